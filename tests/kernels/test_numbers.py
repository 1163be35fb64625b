import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from haversack import _kernels


@given(st.lists(st.integers(-(2**63), 2**63 - 1) | st.integers(0, 99)))
def test_extent(instruction_set, values):
    assert _kernels.numbers.extent(np.array(values, np.int64)) == (min(values, default=0), sum(map(abs, values)))

import numpy as np
import pytest

from benchmarks.contenders import IDXLANG, NUMPY
from benchmarks.workloads import W1, W2, W3


@pytest.mark.parametrize("workload", [W1, W2, W3], ids=lambda workload: workload.name)
def test_the_levels_are_those_of_plain_numpy(workload):
    tiny = workload.tiny()
    levels, expected = (np.array(one.prepare(tiny)()).reshape(tiny.days, -1) for one in (IDXLANG, NUMPY))
    assert np.ptp(expected) > 1
    np.testing.assert_array_equal(levels, expected.round(2))

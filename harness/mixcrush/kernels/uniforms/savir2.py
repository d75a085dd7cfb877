"""Savir2: where a chain of t draws ends, each from 1 to the one before, starting from m."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib
from mixcrush.kernels.uniforms.replications import (
    MAX_GROUP_WORDS,
    is_valid_size,
    merged_chi_square_test,
)

#: Up to here, TestU01's draws in floating point are exact.
MAX_START = 1 << 20
NEGLIGIBLE = 1e-15
BYTES_PER_VALUE, USUAL_BYTES_PER_VALUE = 64, 17  # usually, few ends are likely enough to count


def expected_counts(n: int, m: int, t: int) -> NDArray[np.float64]:
    """Of chains that end at 1, 2, and so on. The test leaves out the ends that are negligible."""
    values = np.arange(m, 0, -1.0)
    # A Markov chain from m, in which each value passes its chance evenly to itself and those below.
    chances = np.zeros(m)
    chances[0] = 1
    for _ in range(t):
        np.add.accumulate(np.divide(chances, values, out=chances), out=chances)
    return n * chances[chances > NEGLIGIBLE][::-1]


def run(stream: Any, N: int, n: int, r: int, m: int, t: int) -> list[float]:
    expected = expected_counts(n, m, t)
    count = partial(lib.savir2_count, stream, n, r, m, t, len(expected))
    return merged_chi_square_test(N, expected, count, first=1)


def supports(N: int, n: int, r: int, m: int, t: int) -> bool:
    return is_valid_size(N, n, r) and 2 <= m <= MAX_START and 1 <= t <= MAX_GROUP_WORDS


def memory(N: int, n: int, r: int, m: int, t: int) -> int:
    return BYTES_PER_VALUE * m


KERNEL = Kernel(run, supports, memory, lambda m, **others: USUAL_BYTES_PER_VALUE * m)

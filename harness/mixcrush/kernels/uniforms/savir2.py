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
BYTES_PER_VALUE = 64


def _probabilities(m: int, t: int) -> NDArray[np.float64]:
    """Of ending at 1, 2, and so on, while that is not negligible."""
    values = np.arange(m, 0, -1, dtype=float)
    chances = np.full(m, 1 / m)
    for _ in range(t - 1):
        chances /= values
        np.cumsum(chances, out=chances)
    return chances[chances > NEGLIGIBLE][::-1]


def run(stream: Any, N: int, n: int, r: int, m: int, t: int) -> list[float]:
    expected = n * _probabilities(m, t)
    count = partial(lib.savir2_count, stream, n, r, m, t, len(expected))
    return merged_chi_square_test(N, expected, count, first=1)


def supports(N: int, n: int, r: int, m: int, t: int) -> bool:
    return is_valid_size(N, n, r) and 2 <= m <= MAX_START and 1 <= t <= MAX_GROUP_WORDS


def memory(N: int, n: int, r: int, m: int, t: int) -> int:
    return BYTES_PER_VALUE * m


KERNEL = Kernel(run, supports, memory)

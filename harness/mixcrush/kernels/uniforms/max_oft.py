"""MaxOft: the largest of t uniforms, by a chi-square test and by an Anderson-Darling test."""

from functools import partial
from typing import Any

import numpy as np

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import chi_square_p_value, uniform_p_value
from mixcrush.kernels.uniforms.anderson_darling import (
    AndersonDarling,
    is_valid_sample,
    sample_memory,
    usual_sample_memory,
)
from mixcrush.kernels.uniforms.replications import MAX_GROUP_WORDS, is_valid_size
from mixcrush.laws.pearson import MIN_EXPECTED, chi_square

BYTES_PER_CLASS = 17


def run(stream: Any, N: int, n: int, r: int, d: int, t: int) -> list[float]:
    test, statistics, p_values = AndersonDarling(n), [], []
    expected, counts, carried = np.full(d, n / d), np.empty(d, np.uint8), np.empty(d, np.int64)
    fill = partial(lib.max_oft_fill, stream, n, r, d, t, pointer(counts), pointer(carried))
    for _ in range(N):
        counts[:] = carried[:] = 0
        p_values.append(test.p_value(fill))
        carried += counts
        statistics.append(chi_square(expected, carried))
    return [chi_square_p_value(statistics, d - 1), uniform_p_value(p_values)]


def supports(N: int, n: int, r: int, d: int, t: int) -> bool:
    return (
        is_valid_size(N, n, r)
        and is_valid_sample(n)
        and 2 <= d <= n / MIN_EXPECTED
        and 1 <= t <= MAX_GROUP_WORDS
    )


def memory(N: int, n: int, r: int, d: int, t: int) -> int:
    return sample_memory(n) + BYTES_PER_CLASS * d


KERNEL = Kernel(
    run, supports, memory, lambda n, d, **others: usual_sample_memory(n) + BYTES_PER_CLASS * d
)

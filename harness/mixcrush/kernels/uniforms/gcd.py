"""GCD: the greatest common divisors of pairs of s-bit numbers."""

from math import pi, sqrt
from typing import Any

import numpy as np

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import chi_square_p_value
from mixcrush.kernels.uniforms.replications import is_valid_size
from mixcrush.laws.pearson import MIN_EXPECTED, chi_square

COPRIME_PROBABILITY = 6 / (pi * pi)
#: With fewer, TestU01 may refuse for the sake of a second statistic, which it never reports.
MIN_PAIRS = 100


def run(stream: Any, N: int, n: int, r: int, s: int) -> list[float]:
    highest = int(1 + sqrt(COPRIME_PROBABILITY * n / MIN_EXPECTED))
    expected = n * COPRIME_PROBABILITY / np.arange(1.0, highest) ** 2
    expected = np.append(expected, n - expected.cumsum()[-1])
    statistics = []
    for _ in range(N):
        counts = np.zeros(highest + 1, np.int64)
        lib.gcd_count(stream, n, r, s, highest, pointer(counts))
        statistics.append(chi_square(expected, counts[1:]))
    return [chi_square_p_value(statistics, highest - 1)]


def supports(N: int, n: int, r: int, s: int) -> bool:
    return is_valid_size(N, n, r) and 1 <= s <= 32 - r and MIN_PAIRS <= n <= 2 ** (1.5 * s)


KERNEL = Kernel(run, supports)

"""Fourier3: the power at each frequency of 2^k bits, summed over N replications."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixcrush.kernels.bits.bit_string import fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import normal_cdf, uniform_p_value

MIN_K, MAX_K = 3, 20


def summed_powers(words: Any, N: int, n: int, r: int, s: int) -> NDArray[np.float64]:
    """Of frequencies 1 to n/4."""
    length = lib.fourier3_length(n)
    powers, workspace = np.zeros(length // 4 + 1), np.empty(lib.fourier3_bytes(n), np.uint8)
    lib.fourier3_add_powers(words, N, n, r, s, pointer(powers), pointer(workspace))
    repeats: int = length // n
    return powers[repeats::repeats] / repeats**2


def run(words: Any, N: int, k: int, r: int, s: int) -> list[float]:
    n = 2**k
    statistics = (summed_powers(words, N, n, r, s) / n - N) / math.sqrt(N * (1 - 2 / n))
    return [uniform_p_value(map(normal_cdf, statistics))]


def supports(N: int, k: int, r: int, s: int) -> bool:
    # For N = 1 a battery would report another of TestU01's statistics.
    return N >= 2 and MIN_K <= k <= MAX_K and fields_fit(r, s)


def memory(k: int, **others: int) -> int:
    bytes_a_frequency = 100  # as Python floats, in the test of their uniformity
    return int(lib.fourier3_bytes(2**k) + bytes_a_frequency * 2**k // 4)


KERNEL = Kernel(run, supports, memory)

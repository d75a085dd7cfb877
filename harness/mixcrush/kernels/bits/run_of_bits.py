"""RunOfBits: the lengths of n runs of zeros and n of ones, and the bits that they take."""

import math
from typing import Any

import numpy as np

from mixcrush.kernels.bits.bit_string import MAX_INT, fields_fit, rounded_log2
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import NOT_COMPUTED, chi_square_p_value, normal_p_value
from mixcrush.laws.pearson import MIN_EXPECTED

MIN_RUNS = 100


def _classes(n: int) -> int:
    return int(1 + rounded_log2(n / MIN_EXPECTED))


def run(words: Any, N: int, n: int, r: int, s: int) -> list[float]:
    classes = _classes(n)
    chances = 0.5 ** np.minimum(np.arange(1, classes + 1), classes - 1)
    expected = n * chances
    lengths, totals = [], []
    for _ in range(N):
        counts = np.zeros((2, classes), np.int64)
        read = lib.run_of_bits_count(words, n, r, s, classes, pointer(counts))
        if not read:
            return [NOT_COMPUTED, NOT_COMPUTED]
        lengths.append(float(np.sum((counts - expected) ** 2 / (expected * (1 - chances)))))
        totals.append((read * s - 4 * n) / math.sqrt(8 * n))
    return [chi_square_p_value(lengths, 2 * (classes - 1)), normal_p_value(totals)]


def supports(N: int, n: int, r: int, s: int) -> bool:
    return N >= 1 and fields_fit(r, s) and MIN_RUNS <= n <= MAX_INT - s


KERNEL = Kernel(run, supports)

"""LongestHeadRun: the longest run of ones in each block of L bits, and in all of them."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixcrush.kernels.bits.bit_string import fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import chi_square_p_value
from mixcrush.laws.pearson import MergedClasses
from mixcrush.laws.tails import Tails, discrete_p_value

SHORTEST_BLOCK = 1000
MIN_BLOCKS = 30  # enough for two classes, since no length has a chance above 1/4
#: Longer runs share a class: no block is long enough to make one likely.
MAX_LENGTH = 128


def _shorter_than(length: int, bits: int) -> float:
    """Runs of this length or more begin at bits/2^(length + 1) places on average, and their number
    is nearly Poisson. This is the chance that there is none."""
    return math.exp(-math.ldexp(bits, -length - 1))


def expected_counts(n: int, bits: int) -> NDArray[np.float64]:
    """Of blocks whose longest run is 0 to MAX_LENGTH."""
    shorter = [_shorter_than(length, bits) for length in range(1, MAX_LENGTH + 1)]
    return n * np.diff([0.0, *shorter, 1.0])


def _overall_p_value(longest: int, bits: int) -> float:
    tails = Tails(_shorter_than(longest + 1, bits), 1 - _shorter_than(longest, bits))
    return discrete_p_value(tails)


def run(words: Any, N: int, n: int, r: int, s: int, L: int) -> list[float]:
    fields = L // s
    classes = MergedClasses(expected_counts(n, fields * s))
    longest = np.empty((N, n), np.int64)
    overall = lib.longest_head_runs(words, N * n, r, s, fields, pointer(longest))
    statistics = [
        classes.chi_square(np.bincount(lengths, minlength=classes.size))
        for lengths in np.minimum(longest, MAX_LENGTH, out=longest)
    ]
    return [
        chi_square_p_value(statistics, classes.degrees),
        _overall_p_value(overall, N * n * fields * s),
    ]


def supports(N: int, n: int, r: int, s: int, L: int) -> bool:
    sizes_fit = N >= 1 and n >= MIN_BLOCKS and N * n <= 2**26
    return sizes_fit and fields_fit(r, s) and L // s * s >= SHORTEST_BLOCK


KERNEL = Kernel(run, supports, lambda N, n, **others: 8 * N * n)

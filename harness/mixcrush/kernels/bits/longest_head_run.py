"""LongestHeadRun: the longest run of ones in each block of L bits, and in all of them."""

import math
import sys
from itertools import accumulate
from typing import Any

import numpy as np

from mixcrush.batteries.testu01 import library
from mixcrush.kernels.bits.bit_string import fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import MergedClasses, chi_square_p_value

SHORTEST_BLOCK = 1000
MIN_BLOCKS = 100  # enough for two classes
LN2 = math.log(2)


def _chances(bits: float) -> list[float]:
    """Of each length of the longest run, by its Gumbel limit, until they are lost in rounding."""
    chances: list[float] = []
    while sum(chances) <= 0.5 or chances[-1] > sys.float_info.epsilon:
        excess = (len(chances) + 1) * LN2 - math.log(bits)
        shorter, no_longer = (math.exp(-math.exp(-x)) for x in (excess, excess + LN2))
        chances.append(no_longer - shorter)
    return chances


def _overall_p_value(longest: int, bits: float) -> float:
    shorter_than = [0.0, *accumulate(_chances(bits))]
    if longest + 1 >= len(shorter_than):
        return float(library().gofw_pDisc(1.0, 0.0))
    return float(library().gofw_pDisc(shorter_than[longest + 1], 1 - shorter_than[longest]))


def run(words: Any, N: int, n: int, r: int, s: int, L: int) -> list[float]:
    fields = L // s
    chances = np.array(_chances(fields * s))
    chances[-1] = 1 - np.cumsum(chances)[-2]
    classes = MergedClasses(n * chances)

    longest = np.empty((N, n), np.int64)
    overall = lib.longest_head_runs(words, N * n, r, s, fields, pointer(longest))
    statistics = [
        classes.chi_square(np.bincount(lengths, minlength=len(chances)))
        for lengths in np.minimum(longest, len(chances) - 1, out=longest)
    ]
    return [
        chi_square_p_value(statistics, classes.degrees),
        _overall_p_value(overall, float(N * n * fields * s)),
    ]


def supports(N: int, n: int, r: int, s: int, L: int) -> bool:
    sizes_fit = N >= 1 and n >= MIN_BLOCKS and N * n <= 2**26
    return sizes_fit and fields_fit(r, s) and L // s * s >= SHORTEST_BLOCK


KERNEL = Kernel(run, supports, lambda N, n, **others: 8 * N * n)

"""RandomWalk1: five statistics of walks that step up for a 1 and down for a 0.

H counts the steps up, M is the highest point, J the time spent above the origin, R counts the
returns to it and C the crossings of it. Their distributions are Feller's.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixcrush.kernels.bits.bit_string import empty_string, fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import chi_square_p_value
from mixcrush.laws.pearson import MergedClasses
from mixcrush.laws.terms import binomial_terms

MAX_STEPS = 2**15 - 1  # positions are kept in 16 bits
MIN_STEPS, MIN_WALKS = 4, 100  # enough for two classes of each statistic
#: Longer walks spread over so many values that fewer of them are enough.
MIN_LONG_STEPS, MIN_LONG_WALKS = 100, 30
#: Only the chances of walks as short as this are round enough for a class to expect exactly 10.
MAX_TIED_STEPS = 62


def expected_counts(n: int, L: int) -> list[NDArray[np.float64]]:
    """Of each value of H, M, J, R and C, from 0 up (Feller, volume 1, chapter III)."""
    half = L // 2
    steps_up = binomial_terms(L)
    # By reflection, the highest point is y as often as a walk ends at y or y + 1.
    highest = steps_up[half + (np.arange(L + 1) + 1) // 2]
    # The chance of being at the origin after 2j steps is 1/2 · 3/4 ··· (2j - 1)/2j.
    at_origin = np.cumprod(np.append(1.0, 1 - 0.5 / np.arange(1, half + 1)))
    time_above = np.zeros(L + 1)
    time_above[::2] = at_origin * at_origin[::-1]  # the arcsine law
    # A walk returns y times with the chance C(L - y, L/2) / 2^(L - y).
    y = np.arange(half)
    returns = np.cumprod(np.append(at_origin[half], 1 - y / (L - y)))
    # It crosses y times twice as often as a walk of L - 1 steps ends at 2y + 1.
    crossings = np.append(2 * binomial_terms(L - 1)[half:], 0.0)
    return [n * chances for chances in (steps_up, highest, time_above, returns, crossings)]


def run(words: Any, N: int, n: int, r: int, s: int, L0: int, L1: int) -> list[float]:
    tests = [MergedClasses(expected) for expected in expected_counts(n, L0)]
    string = empty_string(lib.random_walk1_fields(L0, s), s)
    statistics: list[list[float]] = [[] for _ in tests]
    for _ in range(N):
        counts = np.zeros((len(tests), L0 + 1), np.int64)
        lib.random_walk1_count(words, n, r, s, L0, pointer(string), pointer(counts))
        for classes, row, found in zip(tests, counts, statistics, strict=True):
            found.append(classes.chi_square(row[: classes.size]))
    return [
        chi_square_p_value(found, classes.degrees)
        for classes, found in zip(tests, statistics, strict=True)
    ]


def supports(N: int, n: int, r: int, s: int, L0: int, L1: int) -> bool:
    one_length = L0 == L1 and L0 % 2 == 0 and MIN_STEPS <= L0 <= MAX_STEPS
    fewest = MIN_LONG_WALKS if L0 >= MIN_LONG_STEPS else MIN_WALKS
    if not (N >= 1 and n >= fewest and fields_fit(r, s) and one_length):
        return False
    return L0 > MAX_TIED_STEPS or not any(MergedClasses(e).has_tie for e in expected_counts(n, L0))


KERNEL = Kernel(run, supports)

"""RandomWalk1: five statistics of walks that step up for a 1 and down for a 0.

H counts the steps up, M is the highest point, J the time spent above the origin, R counts the
returns to it and C the crossings of it. Their distributions are Feller's.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixcrush.batteries.testu01 import library
from mixcrush.kernels.bits.bit_string import empty_string, fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import MergedClasses, chi_square_p_value

NEGLIGIBLE_CHANCE = 1e-16  # TestU01 ends each tail at the first term below it
STEP_LIMIT = 2**15  # positions are kept in 16 bits
MIN_STEPS, MIN_WALKS = 4, 100  # enough for two classes of each statistic


def _expected(n: int, L: int) -> list[NDArray[np.float64]]:
    half = L // 2

    def tail(first: float, ratios: Iterable[tuple[int, int]]) -> NDArray[np.float64]:
        terms = np.zeros(half + 1)
        terms[0] = term = first
        for index, (numerator, denominator) in enumerate(ratios, 1):
            if term <= NEGLIGIBLE_CHANCE * n:
                break
            terms[index] = term = term * numerator / denominator
        return terms

    binomial = library().fmass_BinomialTerm1
    level = n * binomial(L, 0.5, 0.5, half)  # the walks that end where they began
    above = tail(level, ((half - i, half + i + 1) for i in range(half)))
    arcsine = tail(
        level, (((half - i) * (2 * i + 1), (i + 1) * (L - 2 * i - 1)) for i in range(half))
    )
    time_above = np.zeros(L + 1)
    time_above[::2] = np.concatenate([arcsine[: (half + 1) // 2], arcsine[half // 2 :: -1]])
    uncrossed = 2 * n * binomial(L - 1, 0.5, 0.5, half)
    return [
        np.concatenate([above[:0:-1], above]),
        np.repeat(above, 2)[1:],
        time_above,
        tail(level, ((L - 2 * i, L - i) for i in range(half))),
        tail(uncrossed, ((half - i - 1, half + i + 1) for i in range(half))),
    ]


def run(words: Any, N: int, n: int, r: int, s: int, L0: int, L1: int) -> list[float]:
    tests = [MergedClasses(expected) for expected in _expected(n, L0)]
    string = empty_string(lib.random_walk1_fields(L0, s), s)
    statistics: list[list[float]] = [[] for _ in tests]
    for _ in range(N):
        counts = np.zeros((len(tests), L0 + 1), np.int64)
        lib.random_walk1_count(words, n, r, s, L0, pointer(string), pointer(counts))
        for classes, row, found in zip(tests, counts, statistics, strict=True):
            found.append(classes.chi_square(row[: len(classes.expected)]))
    return [
        chi_square_p_value(found, classes.degrees)
        for classes, found in zip(tests, statistics, strict=True)
    ]


def supports(N: int, n: int, r: int, s: int, L0: int, L1: int) -> bool:
    one_length = L0 == L1 and L0 % 2 == 0 and MIN_STEPS <= L0 < STEP_LIMIT
    return N >= 1 and n >= MIN_WALKS and fields_fit(r, s) and one_length


KERNEL = Kernel(run, supports)

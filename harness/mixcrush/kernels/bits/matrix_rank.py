"""MatrixRank: the ranks over GF(2) of matrices of L rows and k columns of bits."""

from typing import Any

import numpy as np

from mixcrush.kernels.bits.bit_string import fields_fit, rounded_log2
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import MergedClasses, chi_square_p_value

MAX_SIDE = 2**15
#: Enough square matrices for two classes; each row or column to spare halves the second class.
MIN_MATRICES = 40


def _expected(n: int, L: int, k: int) -> list[float]:
    """From rank 0 up, in logarithms, as TestU01 does: that rounding shows in the p-value."""

    def nonzero(bits: int) -> float:
        return rounded_log2(1 - 2.0**-bits)

    exponents = [rounded_log2(n) - L * k]
    for below in range(min(L, k)):
        rows, columns = L - below, k - below
        step = rows + columns - 1 + nonzero(rows) + nonzero(columns) - nonzero(below + 1)
        exponents.append(exponents[-1] + step)
    return [2.0**exponent for exponent in exponents]


def run(words: Any, N: int, n: int, r: int, s: int, L: int, k: int) -> list[float]:
    classes = MergedClasses(_expected(n, L, k))
    memory = np.empty(lib.matrix_rank_bytes(L, k), np.uint8)
    statistics = []
    for _ in range(N):
        counts = np.zeros(min(L, k) + 1, np.int64)
        lib.matrix_rank_count(words, n, r, s, L, k, pointer(memory), pointer(counts))
        statistics.append(classes.chi_square(counts))
    return [chi_square_p_value(statistics, classes.degrees)]


def supports(N: int, n: int, r: int, s: int, L: int, k: int) -> bool:
    sides_fit = 1 <= L <= MAX_SIDE and 1 <= k <= MAX_SIDE
    return N >= 1 and fields_fit(r, s) and sides_fit and n >> abs(L - k) >= MIN_MATRICES


KERNEL = Kernel(run, supports, lambda L, k, **others: lib.matrix_rank_bytes(L, k))

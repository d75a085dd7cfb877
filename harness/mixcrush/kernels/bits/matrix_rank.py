"""MatrixRank: the ranks over GF(2) of matrices of L rows and k columns of bits."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixcrush.kernels.bits.bit_string import fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import chi_square_p_value
from mixcrush.laws.pearson import MergedClasses

MAX_SIDE = 2**15
#: Enough square matrices for two classes; each row or column to spare halves the second class.
MIN_MATRICES = 40


def expected_counts(n: int, L: int, k: int) -> NDArray[np.float64]:
    """Of each rank from 0 up.

    Counting the matrices of rank x gives the chance 2^-(L-x)(k-x) · Q(L)Q(k) / Q(L-x)Q(k-x)Q(x),
    where Q(j) = (1 - 1/2)(1 - 1/4)...(1 - 2^-j) is the chance that a j × j matrix is invertible.
    """
    Q = np.cumprod(np.append(1.0, 1 - np.ldexp(1.0, -np.arange(1, max(L, k) + 1))))
    x = np.arange(min(L, k) + 1)
    chances = np.ldexp(Q[L] * Q[k] / (Q[L - x] * Q[k - x] * Q[x]), -(L - x) * (k - x))
    return np.asarray(n * chances)


def run(words: Any, N: int, n: int, r: int, s: int, L: int, k: int) -> list[float]:
    classes = MergedClasses(expected_counts(n, L, k))
    memory = np.empty(lib.matrix_rank_bytes(L, k), np.uint8)
    statistics = []
    for _ in range(N):
        counts = np.zeros(min(L, k) + 1, np.int64)
        lib.matrix_rank_count(words, n, r, s, L, k, pointer(memory), pointer(counts))
        statistics.append(classes.chi_square(counts))
    return [chi_square_p_value(statistics, classes.degrees)]


def supports(N: int, n: int, r: int, s: int, L: int, k: int) -> bool:
    sides_fit = 1 <= L <= MAX_SIDE and 1 <= k <= MAX_SIDE
    return (
        N >= 1
        and fields_fit(r, s)
        and sides_fit
        and n >> abs(L - k) >= MIN_MATRICES
        and not MergedClasses(expected_counts(n, L, k)).has_tie
    )


KERNEL = Kernel(run, supports, lambda L, k, **others: lib.matrix_rank_bytes(L, k))

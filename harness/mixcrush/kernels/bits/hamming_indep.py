"""HammingIndep: the joint distribution of the weights of two successive blocks of L bits."""

from typing import Any

import numpy as np

from mixcrush.kernels.bits.bit_string import MAX_INT, fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import chi_square_p_value
from mixcrush.laws.pearson import MIN_EXPECTED, chi_square
from mixcrush.laws.terms import binomial_terms

MAX_BLOCK = 4096
#: With fewer pairs for each bit of a block, no cell may expect enough to be a class.
MIN_PAIRS_PER_BIT = 50


def run(words: Any, N: int, n: int, r: int, s: int, L: int, d: int) -> list[float]:
    weights = binomial_terms(L)
    cells = np.outer(n * weights, weights).ravel()
    is_class = cells >= MIN_EXPECTED
    expected = cells[is_class]
    # The other cells make one more class, or join the last if even together they expect too few.
    cells[is_class] = 0
    rest = np.cumsum(cells, out=cells)[-1]
    if rest >= MIN_EXPECTED:
        expected = np.append(expected, 0.0)
    expected[-1] += rest

    statistics = []
    for _ in range(N):
        counts = np.zeros(len(cells), np.uint32)
        if s == 2 * L:
            lib.hamming_halves_count(words, n, r, L, pointer(counts))
        else:
            lib.hamming_indep_count(words, n, r, s, L, pointer(counts))
        all_but_last = counts[is_class][: len(expected) - 1]
        statistics.append(chi_square(expected, np.append(all_but_last, n - all_but_last.sum())))
    return [chi_square_p_value(statistics, len(expected) - 1)]


def supports(N: int, n: int, r: int, s: int, L: int, d: int) -> bool:
    sizes_fit = (s <= L <= MAX_BLOCK or s == 2 * L) and MIN_PAIRS_PER_BIT * L <= n <= MAX_INT
    return N >= 1 and d == 0 and fields_fit(r, s) and sizes_fit


KERNEL = Kernel(run, supports, lambda L, **others: 17 * (L + 1) ** 2)

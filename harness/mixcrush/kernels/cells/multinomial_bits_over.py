"""MultinomialBitsOver: the n overlapping windows of L bits on a circle of n bits.

With few cells it is SerialOver's chi-square test; with many (`Sparse`) it counts collisions.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixcrush.kernels.bits.bit_string import WORD_BITS
from mixcrush.kernels.cells import collisions
from mixcrush.kernels.cells.poisson import poisson_p_value
from mixcrush.kernels.cells.tally import MAX_POINTS, corrected
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import uniform_p_value
from mixcrush.laws.occupancy import mean_overlapping_collisions
from mixcrush.laws.pearson import chi_square
from mixcrush.laws.tails import chi_square_tails

MIN_BITS = 4 * WORD_BITS
MAX_DENSE_WINDOW = 16
DENSE_BYTES = 2**23


def window_counts(words: Any, n: int, L: int) -> NDArray[np.int64]:
    """One longer window holds several that start side by side, so only the longer are counted."""
    stride = 8 if L <= 8 else 4
    width = L + stride - 1
    longer = np.zeros(2**width, np.uint32)
    lib.multinomial_bits_over_tally(words, n // WORD_BITS, width, stride, pointer(longer))
    counts = np.zeros(2**L, np.int64)
    for start in range(stride):
        counts += longer.reshape(2**start, 2**L, -1).sum(axis=(0, 2), dtype=np.int64)
    return counts


def _dense_uniform(words: Any, n: int, L: int) -> float:
    counts = window_counts(words, n, L)
    shorter = counts[::2] + counts[1::2]
    whole, part = (chi_square(np.full(len(c), n / len(c)), c) for c in (counts, shorter))
    degrees = len(counts) - len(shorter)
    return chi_square_tails(corrected(whole - part, n, degrees), degrees).left


def run(words: Any, N: int, n: int, r: int, s: int, L: int, Sparse: bool) -> list[float]:
    if not Sparse:
        return [uniform_p_value(_dense_uniform(words, n, L) for _ in range(N))]
    arguments = n // WORD_BITS, L, pointer(np.empty(collisions.collisions_memory(n), np.uint8))
    count = sum(lib.multinomial_bits_over_repeats(words, *arguments) for _ in range(N))
    # TestU01's mean takes s for the length of a window, where L might be expected.
    return [poisson_p_value(count, N * mean_overlapping_collisions(n - s + 1, 2**L))]


def supports(N: int, n: int, r: int, s: int, L: int, Sparse: bool) -> bool:
    if N < 1 or (r, s) != (0, WORD_BITS) or n % WORD_BITS or n < MIN_BITS:
        return False
    if Sparse:
        return bool(n <= min(2**L, collisions.MAX_POINTS) and 2**L <= collisions.MAX_CELLS)
    return bool(2 <= L <= MAX_DENSE_WINDOW and 2**L <= n <= MAX_POINTS)


def memory(n: int, Sparse: bool, **others: int) -> int:
    return collisions.collisions_memory(n) if Sparse else DENSE_BYTES


def usual_memory(n: int, Sparse: bool, **others: int) -> int:
    return collisions.usual_memory(n) if Sparse else DENSE_BYTES


KERNEL = Kernel(run, supports, memory, usual_memory)

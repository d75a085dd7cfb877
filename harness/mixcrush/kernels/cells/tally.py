"""What the tests that count the points in every cell share."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixcrush.kernels.cells.numbering import Numbering
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import chi_square_p_value

MAX_CELLS = 2**26  # a section of tally.c in each bucket
MAX_DIRECT_CELLS = 2**16  # one section is counted in place, and touches no workspace
MAX_POINTS = 2**32 - 1
UNTOUCHED_BYTES = 16 * 2**20  # a pool has spare chunks for two partitions, and a tally has one
TABULATED_COUNTS = 6  # times the expected count


def supports_tally(numbering: Numbering, N: int, n: int) -> bool:
    """TestU01 has no test of the sum of several replications, and hashes when points are few."""
    return (
        N == 1
        and numbering.supports(N, n)
        and numbering.cells <= MAX_CELLS
        and numbering.cells <= n <= MAX_POINTS
    )


def tally_memory(cells: int) -> int:
    return 4 * cells + (int(lib.tally_bytes()) - UNTOUCHED_BYTES if cells > MAX_DIRECT_CELLS else 0)


def tally(words: Any, numbering: Numbering, n: int) -> NDArray[np.uint32]:
    cells = numbering.cells
    counts, memory = np.zeros(cells, np.uint32), np.empty(lib.tally_bytes(), np.uint8)
    lib.tally_cells(words, *numbering.arguments(n), cells, pointer(counts), pointer(memory))
    return counts


def pearson(counts: NDArray[np.uint32], n: int, may_tabulate: bool = True) -> float:
    """TestU01 divides each term where it has a table of them, and otherwise their sum."""
    expected = n / len(counts)
    if may_tabulate and TABULATED_COUNTS * expected <= len(counts):
        return float(lib.tally_deviation(pointer(counts), len(counts), expected, expected))
    return float(lib.tally_deviation(pointer(counts), len(counts), expected, 1.0)) / expected


def corrected(statistic: float, n: int, cells: int) -> float:
    """Pearson's statistic has the mean k - 1 of a chi-square, but the variance 2(k - 1)(1 - 1/n).

    Read and Cressie's correction stretches it about its mean to make up for that.
    """
    scale = math.sqrt(1 - 1 / n)
    return (statistic - (cells - 1) * (1 - scale)) / scale


def corrected_p_value(statistic: float, n: int, cells: int, degrees: int) -> float:
    return chi_square_p_value([corrected(statistic, n, cells)], degrees)

"""What the three collision tests share. They cover the sparse case: fewer points than cells."""

import math
from typing import Any

import numpy as np

from mixcrush.kernels.cells.numbering import Numbering
from mixcrush.kernels.cells.poisson import poisson_p_value
from mixcrush.kernels.native import lib, pointer
from mixcrush.laws.occupancy import collisions_p_value, mean_collisions

MAX_CELLS = 2**42  # REPEAT_KEY_BITS in repeats.h
MAX_POINTS = 2**26
MAX_EXPECTED = 4e6  # from 5e6 a replication, TestU01 has no p-value for their sum
#: TestU01's mean for several replications comes from log(n!), and has that number's rounding error.
#: Up to this product of log(n!) and the count's deviation, it moves a p-value by less than 1e-5.
MAX_SENSITIVITY = 5e10
#: BigCrush's N, n and cells are past that bound, but there it moves one by only 3e-6.
MEASURED_SIZE = 20, 20_000_000, math.factorial(14)
USUAL_EXTRA_BYTES = 16 * 2**20  # partly filled chunks, and the first page of each array


def supports_collisions(numbering: Numbering, N: int, n: int) -> bool:
    return (
        numbering.supports(N, n)
        and n <= min(numbering.cells, MAX_POINTS)
        and numbering.cells <= MAX_CELLS
        and n * n / (2 * numbering.cells) < MAX_EXPECTED
    )


def supports_independent_points(numbering: Numbering, N: int, n: int) -> bool:
    return supports_collisions(numbering, N, n) and (
        N == 1
        or (N, n, numbering.cells) == MEASURED_SIZE
        or math.lgamma(n + 1) * math.sqrt(N * mean_collisions(n, numbering.cells)) < MAX_SENSITIVITY
    )


def usual_memory(n: int, **others: int) -> int:
    return 4 * n + USUAL_EXTRA_BYTES


def collisions_memory(n: int, **others: int) -> int:
    return int(lib.collisions_bytes(n))


def count_collisions(words: Any, numbering: Numbering, N: int, n: int) -> int:
    memory = pointer(np.empty(collisions_memory(n), np.uint8))
    return sum(lib.collisions_count(words, *numbering.arguments(n), memory) for _ in range(N))


def independent_points_p_value(words: Any, numbering: Numbering, N: int, n: int) -> float:
    count = count_collisions(words, numbering, N, n)
    if N == 1:
        return collisions_p_value(count, n, numbering.cells)
    return poisson_p_value(count, N * mean_collisions(n, numbering.cells))

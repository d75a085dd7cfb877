"""CollisionOver: collisions among the n overlapping t-tuples of a circle of n digits."""

import math
from typing import Any

from mixcrush.kernels.cells import collisions
from mixcrush.kernels.cells.numbering import OVERLAPPING, Numbering
from mixcrush.kernels.cells.poisson import poisson_p_value
from mixcrush.kernels.kernel import Kernel

SERIES_TERMS = 24


def _collisions_a_cell(density: float) -> float:
    """density - 1 + exp(-density), by its series: the closed form cancels to nothing."""
    return math.fsum((-density) ** j / math.factorial(j) for j in range(2, SERIES_TERMS))


def run(words: Any, N: int, n: int, r: int, d: int, t: int) -> list[float]:
    numbering = Numbering(OVERLAPPING, r, t, d)
    expected = numbering.cells * _collisions_a_cell((n - t + 1) / numbering.cells)
    return [poisson_p_value(collisions.count_collisions(words, numbering, N, n), N * expected)]


def supports(N: int, n: int, r: int, d: int, t: int) -> bool:
    return collisions.supports_collisions(Numbering(OVERLAPPING, r, t, d), N, n)


KERNEL = Kernel(run, supports, collisions.collisions_memory)

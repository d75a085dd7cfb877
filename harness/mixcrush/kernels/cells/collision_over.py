"""CollisionOver: collisions among the n overlapping t-tuples of a circle of n digits."""

from typing import Any

from mixcrush.kernels.cells import collisions
from mixcrush.kernels.cells.numbering import OVERLAPPING, Numbering
from mixcrush.kernels.cells.poisson import poisson_p_value
from mixcrush.kernels.kernel import Kernel
from mixcrush.laws.occupancy import mean_overlapping_collisions


def run(words: Any, N: int, n: int, r: int, d: int, t: int) -> list[float]:
    numbering = Numbering(OVERLAPPING, r, t, d)
    expected = mean_overlapping_collisions(n - t + 1, numbering.cells)
    return [poisson_p_value(collisions.count_collisions(words, numbering, N, n), N * expected)]


def supports(N: int, n: int, r: int, d: int, t: int) -> bool:
    return collisions.supports_collisions(Numbering(OVERLAPPING, r, t, d), N, n)


KERNEL = Kernel(run, supports, collisions.collisions_memory, collisions.usual_memory)

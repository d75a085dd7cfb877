"""CollisionPermut: how many of n tuples of t words repeat the order of an earlier one."""

from typing import Any

from mixcrush.kernels.cells import collisions
from mixcrush.kernels.cells.numbering import ORDERS, Numbering
from mixcrush.kernels.kernel import Kernel


def run(words: Any, N: int, n: int, r: int, t: int) -> list[float]:
    return [collisions.independent_points_p_value(words, Numbering(ORDERS, r, t), N, n)]


def supports(N: int, n: int, r: int, t: int) -> bool:
    return collisions.supports_independent_points(Numbering(ORDERS, r, t), N, n)


KERNEL = Kernel(run, supports, collisions.collisions_memory, collisions.usual_memory)

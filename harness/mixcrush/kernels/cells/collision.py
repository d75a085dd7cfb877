"""Collision: how many of n points of t digits fall in a cell that is already taken."""

from typing import Any

from mixcrush.kernels.cells import collisions
from mixcrush.kernels.cells.numbering import DIGITS, Numbering
from mixcrush.kernels.kernel import Kernel


def run(words: Any, N: int, n: int, r: int, d: int, t: int) -> list[float]:
    return [collisions.independent_points_p_value(words, Numbering(DIGITS, r, t, d), N, n)]


def supports(N: int, n: int, r: int, d: int, t: int) -> bool:
    return collisions.supports_independent_points(Numbering(DIGITS, r, t, d), N, n)


KERNEL = Kernel(run, supports, collisions.collisions_memory, collisions.usual_memory)

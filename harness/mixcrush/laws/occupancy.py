"""Points that fall in equal cells. One that falls in a cell already taken is a collision."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from mixcrush.laws.tails import Tails, discrete_p_value, poisson_tails

#: With more points, TestU01 takes the number of collisions to be Poisson.
MAX_EXACT_POINTS = 100_000
SERIES_TERMS = 24  # exact to a double for up to one point a cell
NEGLIGIBLE = 1e-40
POINTS_AT_ONCE = 16


def partitions(items: int, subsets: int) -> int:
    """Stirling's number of the second kind: the ways to split items into subsets, none empty."""
    onto: int = sum(
        (-1) ** unused * math.comb(subsets, unused) * (subsets - unused) ** items
        for unused in range(subsets + 1)
    )
    return onto // math.factorial(subsets)


def mean_collisions(n: int, cells: int) -> float:
    """n - cells·(1 - (1 - 1/cells)^n) for n <= cells, expanded: the closed form cancels."""
    return math.fsum(math.comb(n, j) / (-cells) ** j * cells for j in range(2, SERIES_TERMS))


def mean_overlapping_collisions(n: int, cells: int) -> float:
    """The limit of that mean, n - cells·(1 - exp(-n/cells)), which overlapping tuples have."""
    return cells * math.fsum((-n / cells) ** j / math.factorial(j) for j in range(2, SERIES_TERMS))


@cache
def _collision_chances(n: int, cells: int) -> NDArray[np.float64]:
    """Of 0 to n collisions, by adding one point at a time."""
    chances, shares = np.zeros(n + 1), np.arange(n, -n - 1, -1) / cells
    chances[0], fewest, most = 1.0, 0, 0
    for start in range(0, n, POINTS_AT_ONCE):
        likely = chances[fewest : most + POINTS_AT_ONCE + 1]
        for placed in range(start, min(start + POINTS_AT_ONCE, n)):
            # After c collisions, placed - c cells are taken.
            colliding = likely * shares[n - placed + fewest :][: len(likely)]
            likely -= colliding
            likely[1:] += colliding[:-1]
        likely[likely < NEGLIGIBLE] = 0
        fewest, most = fewest + np.flatnonzero(likely)[[0, -1]]
    return chances


def collisions_p_value(count: int, n: int, cells: int) -> float:
    """For one sample of independent points, which are no more than the cells."""
    if n <= MAX_EXACT_POINTS:
        chances = _collision_chances(n, cells)
        left, right = float(chances[: count + 1].sum()), float(chances[count:].sum())
        return discrete_p_value(Tails(left, right))
    mean = mean_collisions(n, cells)
    fewer = poisson_tails(count - 1, mean).left if count else 0.0
    # As in TestU01, the right tail is a difference from 1, and so is 0 below about 1e-16.
    return discrete_p_value(Tails(poisson_tails(count, mean).left, 1 - fewer))

"""ClosePairsBitMatch: the most leading bits that two points share in every coordinate."""

import math
import sys
from typing import Any

from mixcrush.batteries.testu01 import library
from mixcrush.kernels.cells import closest
from mixcrush.kernels.kernel import Kernel

EQUAL_POINTS_MATCH = 128  # the bits that TestU01 compares
PAIRS_SOUGHT = 8


def _first_radius(n: int, t: int) -> float:
    """Just short of a power of two, so that it takes in every pair with some length of match."""
    side = 2 * closest.radius_holding(PAIRS_SOUGHT, n, t)
    return float(2.0 ** math.ceil(math.log2(side)) - 2 / closest.SIDE)


def run(words: Any, N: int, n: int, r: int, t: int) -> list[float]:
    search = closest.PairSearch(n, r, t, most=1, by_bits=True)
    radius = max(_first_radius(n, t), 1 / closest.SIDE)
    nearest = min(search.distances(words, radius, fewest=1)[0] for _ in range(N))
    match = -math.frexp(nearest)[1] if nearest else EQUAL_POINTS_MATCH

    longer = 2.0 ** (-t * (match + 1))  # the chance that one pair matches further
    if longer > sys.float_info.epsilon:
        left = math.exp(math.log(1 - longer) * N * n * (n - 1) / 2)
        right = 1 - left
    else:
        right = longer * N * n * (n - 1) / 2
        left = 1 - right
    return [float(library().gofw_pDisc(left, right))]


def supports(N: int, n: int, r: int, t: int) -> bool:
    return (
        closest.supports_search(N, n, r, t)
        and _first_radius(n, t) <= closest.WIDEST_FIRST_RADIUS / 2
    )


KERNEL = Kernel(run, supports, lambda n, t, **others: closest.search_memory(n, t, most=1))

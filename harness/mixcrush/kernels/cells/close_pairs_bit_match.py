"""ClosePairsBitMatch: the most leading bits that two points share in every coordinate."""

import math
from typing import Any

from mixcrush.kernels.cells import closest
from mixcrush.kernels.kernel import Kernel
from mixcrush.laws.tails import Tails, discrete_p_value

EQUAL_POINTS_MATCH = 128  # the bits that TestU01 compares
PAIRS_SOUGHT = 8
#: From here on, TestU01 takes the expected number of such pairs for the chance that there is one.
MIN_FIRST_ORDER_BITS = 52


def _first_radius(n: int, t: int) -> float:
    """Just short of a power of two, so that it takes in every pair with some length of match."""
    side = 2 * closest.radius_holding(PAIRS_SOUGHT, n, t)
    return float(2.0 ** math.ceil(math.log2(side)) - 2 / closest.SIDE)


def _p_value(match: int, t: int, pairs: int) -> float:
    """The pairs count as independent trials, each of which beats the match with the same chance.

    The right tail is the chance that some pair beats it, as TestU01 defines this test.
    """
    bits = t * (match + 1)
    if bits >= MIN_FIRST_ORDER_BITS:
        beaten = math.ldexp(pairs, -bits)
    else:
        beaten = -math.expm1(pairs * math.log1p(-(0.5**bits)))
    return discrete_p_value(Tails(1 - beaten, beaten))


def run(words: Any, N: int, n: int, r: int, t: int) -> list[float]:
    search = closest.PairSearch(n, r, t, most=1, by_bits=True)
    radius = max(_first_radius(n, t), 1 / closest.SIDE)
    nearest = min(search.distances(words, radius, fewest=1)[0] for _ in range(N))
    match = -math.frexp(nearest)[1] if nearest else EQUAL_POINTS_MATCH
    return [_p_value(match, t, pairs=N * math.comb(n, 2))]


def supports(N: int, n: int, r: int, t: int) -> bool:
    return (
        closest.supports_search(N, n, r, t) and _first_radius(n, t) <= closest.MAX_FIRST_RADIUS / 2
    )


def memory(n: int, t: int, **others: int) -> int:
    return closest.search_memory(n, t, most=1) - closest.SELECTION_BYTES * n  # it selects nothing


KERNEL = Kernel(run, supports, memory)

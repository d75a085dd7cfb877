"""CouponCollector: how many draws it takes to see each of d values."""

from functools import cache, partial
from itertools import pairwise
from math import factorial
from typing import Any

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib
from mixcrush.kernels.uniforms.replications import is_valid_size, merged_chi_square_test
from mixcrush.laws.occupancy import partitions
from mixcrush.laws.pearson import MergedClasses

MAX_DRAWS = 61


@cache
def expected_counts(n: int, d: int) -> tuple[float, ...]:
    """Of collections that take d to MAX_DRAWS draws, and then of those that take more."""
    # The sequences of MAX_DRAWS draws whose first ones already hold every value.
    complete = [
        factorial(d) * partitions(draws, d) * d ** (MAX_DRAWS - draws)
        for draws in range(d - 1, MAX_DRAWS + 1)
    ]
    sequences = d**MAX_DRAWS
    return tuple(n * (more - fewer) / sequences for fewer, more in pairwise([*complete, sequences]))


def run(stream: Any, N: int, n: int, r: int, d: int) -> list[float]:
    count = partial(lib.coupon_collector_count, stream, n, r, d)
    return merged_chi_square_test(N, expected_counts(n, d), count, first=d)


def supports(N: int, n: int, r: int, d: int) -> bool:
    return (
        is_valid_size(N, n, r)
        and 2 <= d <= MAX_DRAWS
        and not MergedClasses(expected_counts(n, d)).has_tie
    )


KERNEL = Kernel(run, supports)

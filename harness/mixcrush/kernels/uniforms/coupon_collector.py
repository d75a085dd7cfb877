"""CouponCollector: how many draws it takes to see each of d values."""

from functools import partial
from typing import Any

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib
from mixcrush.kernels.uniforms.replications import is_valid_size, merged_chi_square_test
from mixcrush.kernels.uniforms.stirling import stirling_numbers

MAX_DRAWS = 61


def _expected(n: int, d: int) -> list[float]:
    """For d to MAX_DRAWS draws, and then for more."""
    splits = stirling_numbers(MAX_DRAWS, d)
    collections_per_split = float(n)
    for value in range(1, d + 1):
        collections_per_split *= value / d
    expected = [collections_per_split]
    for earlier_draws in range(d, MAX_DRAWS):
        collections_per_split /= d
        expected.append(collections_per_split * splits[earlier_draws][d - 1])
    return [*expected, n - collections_per_split * splits[MAX_DRAWS][d]]


def run(stream: Any, N: int, n: int, r: int, d: int) -> list[float]:
    count = partial(lib.coupon_collector_count, stream, n, r, d)
    return merged_chi_square_test(N, _expected(n, d), count, first=d)


def supports(N: int, n: int, r: int, d: int) -> bool:
    return is_valid_size(N, n, r) and 2 <= d <= MAX_DRAWS


KERNEL = Kernel(run, supports)

"""SimpPoker: how many distinct values a hand of k cards holds, out of d."""

from functools import partial
from math import prod
from typing import Any

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib
from mixcrush.kernels.uniforms.replications import is_valid_size, merged_chi_square_test
from mixcrush.laws.occupancy import partitions

MAX_VALUES = 127


def expected_counts(n: int, d: int, k: int) -> list[float]:
    """Of hands with 1, 2, ... values: n/d^k · d(d - 1)...(d - values + 1) · S(k, values).

    This is Knuth's formula (The Art of Computer Programming, 3.3.2 D), multiplied out from the
    left: with d = 10 a class often expects just enough, and the order of rounding then matters.
    """
    return [
        prod(range(d, d - values, -1), start=n * float(d) ** -k) * partitions(k, values)
        for values in range(1, min(d, k) + 1)
    ]


def run(stream: Any, N: int, n: int, r: int, d: int, k: int) -> list[float]:
    count = partial(lib.simp_poker_count, stream, n, r, d, k)
    return merged_chi_square_test(N, expected_counts(n, d, k), count, first=1)


def supports(N: int, n: int, r: int, d: int, k: int) -> bool:
    return is_valid_size(N, n, r) and 2 <= d <= MAX_VALUES and 2 <= k <= MAX_VALUES


KERNEL = Kernel(run, supports)

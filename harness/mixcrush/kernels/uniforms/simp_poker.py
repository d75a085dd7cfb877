"""SimpPoker: how many distinct values a hand of k cards holds, out of d."""

from functools import partial
from typing import Any

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib
from mixcrush.kernels.uniforms.replications import is_valid_size, merged_chi_square_test
from mixcrush.kernels.uniforms.stirling import stirling_numbers

MAX_VALUES = 127


def run(stream: Any, N: int, n: int, r: int, d: int, k: int) -> list[float]:
    splits = stirling_numbers(k, min(d, k))[k]
    expected, hands_per_split = [], n * float(d) ** -k
    for distinct in range(1, len(splits)):
        hands_per_split *= d - distinct + 1
        expected.append(hands_per_split * splits[distinct])
    count = partial(lib.simp_poker_count, stream, n, r, d, k)
    return merged_chi_square_test(N, expected, count, first=1)


def supports(N: int, n: int, r: int, d: int, k: int) -> bool:
    return is_valid_size(N, n, r) and 2 <= d <= MAX_VALUES and 2 <= k <= MAX_VALUES


KERNEL = Kernel(run, supports)

"""SumCollector: how many uniforms can be added before their sum exceeds g."""

from functools import partial
from typing import Any

from mixcrush.batteries.testu01 import library
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib
from mixcrush.kernels.uniforms.replications import is_valid_size, merged_chi_square_test

MAX_TERMS = 50
MAX_TARGET = 10


def _probability(terms: int, g: float) -> float:
    """That `terms` uniforms stay within g and the next one does not. The series cancels, so its
    coefficients are TestU01's, and it is added in order."""
    testu01, series = library(), 0.0
    for i in range(int(g) + 1):
        series += (-1) ** i * testu01.num2_Combination(terms + 1, i) * float(g - i) ** terms
    return float((terms + 1 - g) * series / testu01.num2_Factorial(terms + 1))


def run(stream: Any, N: int, n: int, r: int, g: float) -> list[float]:
    expected, total = [], 0.0
    for terms in range(int(g), MAX_TERMS):
        expected.append(n * _probability(terms, g))
        total += expected[-1]
    count = partial(lib.sum_collector_count, stream, n, r, int(g * 2**32), MAX_TERMS)
    return merged_chi_square_test(N, [*expected, max(0.0, n - total)], count, first=int(g))


def supports(N: int, n: int, r: int, g: float) -> bool:
    return is_valid_size(N, n, r) and 1 <= g <= MAX_TARGET


KERNEL = Kernel(run, supports)

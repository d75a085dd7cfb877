"""SumCollector: how many uniforms can be added before their sum exceeds g."""

from fractions import Fraction
from functools import cache, partial
from itertools import pairwise
from math import comb, factorial
from typing import Any

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib
from mixcrush.kernels.uniforms.replications import is_valid_size, merged_chi_square_test
from mixcrush.laws.pearson import MergedClasses

MAX_TERMS = 50
MAX_TARGET = 10


def _stays_within(g: float, terms: int) -> Fraction:
    """The Irwin-Hall law: the chance that this many uniforms add up to at most g.

    Its series cancels, so it is summed in whole numbers.
    """
    top, unit = g.as_integer_ratio()
    series = sum((-1) ** i * comb(terms, i) * (top - i * unit) ** terms for i in range(int(g) + 1))
    return Fraction(series, factorial(terms) * unit**terms)


@cache
def expected_counts(n: int, g: float) -> tuple[float, ...]:
    """Of sums that take floor(g) uniforms, one more, and so on, and last MAX_TERMS or more."""
    at_least = [_stays_within(float(g), terms) for terms in range(int(g), MAX_TERMS + 1)]
    at_least.append(Fraction(0))
    return tuple(float(n * (these - longer)) for these, longer in pairwise(at_least))


def run(stream: Any, N: int, n: int, r: int, g: float) -> list[float]:
    count = partial(lib.sum_collector_count, stream, n, r, int(g * 2**32), MAX_TERMS)
    return merged_chi_square_test(N, expected_counts(n, g), count, first=int(g))


def supports(N: int, n: int, r: int, g: float) -> bool:
    return (
        is_valid_size(N, n, r)
        and 1 <= g <= MAX_TARGET
        and not MergedClasses(expected_counts(n, g)).has_tie
    )


KERNEL = Kernel(run, supports)

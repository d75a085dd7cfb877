"""WeightDistrib: how many of k uniforms fall in an interval."""

from functools import partial
from typing import Any

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib
from mixcrush.kernels.uniforms.interval import splits_words, word_interval
from mixcrush.kernels.uniforms.replications import (
    MAX_GROUP_WORDS,
    is_valid_size,
    merged_chi_square_test,
)
from mixcrush.laws.pearson import MergedClasses
from mixcrush.laws.terms import binomial_terms


def run(stream: Any, N: int, n: int, r: int, k: int, alpha: float, beta: float) -> list[float]:
    count = partial(lib.weight_distrib_count, stream, n, r, k, *word_interval(alpha, beta))
    return merged_chi_square_test(N, n * binomial_terms(k, beta - alpha), count)


def supports(N: int, n: int, r: int, k: int, alpha: float, beta: float) -> bool:
    return (
        is_valid_size(N, n, r)
        and 1 <= k <= MAX_GROUP_WORDS
        and splits_words(alpha, beta)
        and not MergedClasses(n * binomial_terms(k, beta - alpha)).has_tie
    )


KERNEL = Kernel(run, supports)

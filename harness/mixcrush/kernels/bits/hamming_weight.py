"""HammingWeight: the number of ones in each block of L bits."""

from functools import partial
from typing import Any

from mixcrush.kernels.bits.bit_string import fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib
from mixcrush.kernels.uniforms.replications import is_valid_size, merged_chi_square_test
from mixcrush.laws.pearson import MergedClasses
from mixcrush.laws.terms import binomial_terms

MAX_BLOCK = 2**16


def run(words: Any, N: int, n: int, r: int, s: int, L: int) -> list[float]:
    count = partial(lib.hamming_weight_count, words, n, r, s, L)
    return merged_chi_square_test(N, n * binomial_terms(L), count)


def supports(N: int, n: int, r: int, s: int, L: int) -> bool:
    sizes_fit = is_valid_size(N, n, r) and fields_fit(r, s) and max(s, 2) <= L <= MAX_BLOCK
    return sizes_fit and not MergedClasses(n * binomial_terms(L)).has_tie


KERNEL = Kernel(run, supports)

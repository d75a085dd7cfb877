"""Permutation: a chi-square test on the orders of n tuples of t words."""

from math import factorial
from typing import Any

from mixcrush.kernels.cells import tally
from mixcrush.kernels.cells.numbering import ORDERS, Numbering
from mixcrush.kernels.kernel import Kernel


def run(words: Any, N: int, n: int, r: int, t: int) -> list[float]:
    counts = tally.tally(words, Numbering(ORDERS, r, t), n)
    return [tally.corrected_p_value(tally.pearson(counts, n), n, len(counts), len(counts) - 1)]


def supports(N: int, n: int, r: int, t: int) -> bool:
    return tally.supports_tally(Numbering(ORDERS, r, t), N, n)


KERNEL = Kernel(run, supports, lambda t, **others: tally.tally_memory(factorial(t)))

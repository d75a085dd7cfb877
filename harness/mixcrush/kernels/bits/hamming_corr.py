"""HammingCorr: the correlation between the weights of successive blocks of L bits."""

import math
from typing import Any

from mixcrush.kernels.bits.bit_string import fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib
from mixcrush.kernels.shared.statistics import normal_p_value

MAX_BLOCK = 2**15 - 1  # a product of two weights must fit 32 bits


def run(words: Any, N: int, n: int, r: int, s: int, L: int) -> list[float]:
    deviation = L * math.sqrt(n - 1)
    statistics = [lib.hamming_corr_products(words, n, r, s, L) / deviation for _ in range(N)]
    return [normal_p_value(statistics)]


def supports(N: int, n: int, r: int, s: int, L: int) -> bool:
    return N >= 1 and n >= 2 and fields_fit(r, s) and s <= L <= MAX_BLOCK and n * L * L < 2**63


KERNEL = Kernel(run, supports)

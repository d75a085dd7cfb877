"""HammingWeight2: how far the weights of blocks of L bits stand from L/2."""

from typing import Any

from mixcrush.kernels.bits.bit_string import MAX_INT, fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib
from mixcrush.kernels.shared.statistics import chi_square_p_value


def run(words: Any, N: int, n: int, r: int, s: int, L: int) -> list[float]:
    blocks = n // L
    statistics = [lib.hamming_weight2_squares(words, blocks, r, s, L) * (4 / L) for _ in range(N)]
    return [chi_square_p_value(statistics, blocks)]


def supports(N: int, n: int, r: int, s: int, L: int) -> bool:
    return N >= 1 and fields_fit(r, s) and max(s, 2) <= L <= n and L <= MAX_INT


KERNEL = Kernel(run, supports)

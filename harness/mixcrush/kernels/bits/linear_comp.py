"""LinearComp: the number and the sizes of the jumps in the linear complexity of n bits."""

import math
from typing import Any

import numpy as np

from mixcrush.kernels.bits.bit_string import empty_string, fields_fit, read_string, rounded_log2
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import chi_square_p_value, normal_p_value
from mixcrush.laws.pearson import MIN_EXPECTED, chi_square

MIN_BITS = 200  # enough for two classes, and for the moments' terms in 2^-n to vanish


def run(words: Any, N: int, n: int, r: int, s: int) -> list[float]:
    fields = n // s
    bits = fields * s
    odd = bits % 2
    mean = bits / 4 + (4 + odd) / 12
    deviation = math.sqrt(bits / 8 - (2 - odd) / (9 - odd))
    classes = int(rounded_log2(mean / MIN_EXPECTED))

    string = empty_string(fields, s)
    read_string(words, fields, r, s, string)
    limbs, sizes = np.zeros(lib.linear_comp_limbs(bits), np.uint64), np.zeros(classes, np.int64)
    lib.linear_comp_jumps(pointer(string), bits, pointer(limbs), classes, pointer(sizes))

    jumps = int(sizes.sum())
    expected = jumps * 0.5 ** np.minimum(np.arange(1, classes + 1), classes - 1)
    return [
        normal_p_value([(jumps - mean) / deviation]),
        chi_square_p_value([chi_square(expected, sizes)], classes - 1),
    ]


def supports(N: int, n: int, r: int, s: int) -> bool:
    # TestU01 starts a second replication with the polynomials that the first left behind.
    return N == 1 and fields_fit(r, s) and n // s * s >= MIN_BITS


KERNEL = Kernel(run, supports, lambda n, **others: n // 2)

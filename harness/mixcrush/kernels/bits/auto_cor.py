"""AutoCor: how often a bit differs from the one d places on."""

import math
from typing import Any

import numpy as np

from mixcrush.kernels.bits.bit_string import fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import normal_p_value

MAX_LAG = 2**20  # the bits of one lag are moved up after each chunk


def run(words: Any, N: int, n: int, r: int, s: int, d: int) -> list[float]:
    fields = (n - d) // s
    compared = fields * s
    string = np.zeros(d // 8 + lib.auto_cor_spare_bytes(), np.uint8)
    counts = [lib.auto_cor_differences(words, fields, r, s, d, pointer(string)) for _ in range(N)]
    return [normal_p_value([(2 * count - compared) / math.sqrt(compared) for count in counts])]


def supports(N: int, n: int, r: int, s: int, d: int) -> bool:
    return N >= 1 and fields_fit(r, s) and 1 <= d <= min((n - d) // s * s, MAX_LAG)


KERNEL = Kernel(run, supports)

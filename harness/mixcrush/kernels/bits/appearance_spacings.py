"""AppearanceSpacings: Maurer's universal test, on the distances between equal blocks of L bits."""

import math
from typing import Any

import numpy as np

from mixcrush.kernels.bits.bit_string import WORD_BITS, fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import normal_p_value

MAX_BLOCKS = 2**32 - 1
#: For each L, to the digits that TestU01 uses: Maurer's mean and variance of log2(distance), and
#: Coron and Naccache's d and e, which correct the variance of a sum of K terms.
MOMENTS = {
    6: (5.21770525, 2.95403, 0.3489769, 0.3941338),
    7: (6.19625065, 3.12539, 0.3631815, 0.3813210),
    8: (7.18366555, 3.23866, 0.3732189, 0.3730195),
    9: (8.17642476, 3.31120, 0.3800637, 0.3677118),
    10: (9.17232431, 3.35646, 0.3845867, 0.3643695),
    11: (10.1700323, 3.38409, 0.3874942, 0.3622979),
    12: (11.1687649, 3.40065, 0.3893189, 0.3610336),
    13: (12.1680703, 3.41043, 0.3904405, 0.3602731),
    14: (13.1676926, 3.41614, 0.3911178, 0.3598216),
    15: (14.1674884, 3.41943, 0.3915202, 0.3595571),
    16: (15.1673788, 3.42130, 0.3917561, 0.3594040),
}


def run(words: Any, N: int, Q: int, K: int, r: int, s: int, L: int) -> list[float]:
    mean, variance, d, e = MOMENTS[L]
    deviation = math.sqrt((d + e * 2**L / K) * variance / K)
    # Only whole fields are read, though the sum is still divided by K.
    warm_up, terms = (blocks - blocks % max(s // L, 1) for blocks in (Q, K))
    statistics = []
    for _ in range(N):
        last_seen = pointer(np.zeros(2**L, np.uint32))
        total = lib.appearance_spacings_sum(words, warm_up, terms, r, s, L, last_seen)
        statistics.append((total * (1 / (math.log(2) * K)) - mean) / deviation)
    return [normal_p_value(statistics)]


def supports(N: int, Q: int, K: int, r: int, s: int, L: int) -> bool:
    blocks_fit = L in MOMENTS and s < WORD_BITS and (s <= L or s % L == 0)
    return N >= 1 and fields_fit(r, s) and blocks_fit and min(Q, K) >= s and Q + K <= MAX_BLOCKS


KERNEL = Kernel(run, supports)

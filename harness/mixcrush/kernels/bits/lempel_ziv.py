"""LempelZiv: the number of phrases into which LZ78 cuts 2^k bits."""

import math
from typing import Any

import numpy as np

from mixcrush.kernels.bits.bit_string import empty_string, fields_fit, fields_for, read_string
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import normal_p_value

#: For each k, the mean and standard deviation that TestU01's authors found by simulation.
MOMENTS = {
    14: (1799.0, 2.09),
    15: (3286.2, 2.46),
    16: (6041.5, 3.36),
    17: (11171.5, 4.2),
    18: (20761.8, 5.4),
    19: (38760.4, 6.8),
    20: (72654.0, 9.1),
    21: (136677.0, 10.9),
    22: (257949.0, 14.7),
    23: (488257.0, 19.1),
    24: (926658.0, 25.2),
    25: (1762965.0, 33.5),
    26: (3361490.0, 44.546),
    27: (6422497.0, 58.194),
    28: (12293930.0, 75.513),
}


def count_phrases(words: Any, N: int, k: int, r: int, s: int) -> list[int]:
    n = 2**k
    fields = fields_for(n, s)
    # A phrase is at most one bit longer than an earlier one, so none has over sqrt(2n) bits.
    string = empty_string(fields, s, spare_bytes=math.isqrt(2 * n) // 8 + 1)
    trie = np.empty(lib.lempel_ziv_trie_bytes(n) // 8 + 1, np.uint64)
    counts = []
    for _ in range(N):
        read_string(words, fields, r, s, string)
        counts.append(lib.lempel_ziv_phrases(pointer(string), n, pointer(trie)))
    return counts


def run(words: Any, N: int, k: int, r: int, s: int) -> list[float]:
    mean, deviation = MOMENTS[k]
    counts = count_phrases(words, N, k, r, s)
    return [normal_p_value([(count - mean) / deviation for count in counts])]


def supports(N: int, k: int, r: int, s: int) -> bool:
    return N >= 1 and k in MOMENTS and fields_fit(r, s)


def memory(k: int, **others: int) -> int:
    return int(2**k // 8 + lib.lempel_ziv_trie_bytes(2**k))


def usual_memory(k: int, **others: int) -> int:
    """Few of a good generator's phrases are long enough to need a linked node."""
    return int(2**k // 8 + lib.lempel_ziv_trie_bytes(2**k // 8))


KERNEL = Kernel(run, supports, memory, usual_memory)

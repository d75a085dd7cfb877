"""Fourier1: how many frequencies of 2^k bits have less power than 95% of them should."""

import math
from typing import Any

import numpy as np

from mixcrush.kernels.bits.bit_string import empty_string, fields_fit, fields_for, read_string
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.shared.statistics import normal_cdf, uniform_p_value

MIN_K, MAX_K = 5, 20
SHARE = 0.95
#: A power over n is nearly exponential, so this is -log(1 - SHARE), to TestU01's digits.
QUANTILE = 2.995732274
BYTES_PER_BIT = 48


def run(words: Any, N: int, k: int, r: int, s: int) -> list[float]:
    n = 2**k
    fields = fields_for(n, s)
    string = empty_string(fields, s)
    # TestU01 expects as if the highest frequency were counted too.
    mean = SHARE * (n // 2 + 1)
    uniforms = []
    for _ in range(N):
        read_string(words, fields, r, s, string)
        spectrum = np.fft.rfft(2.0 * np.unpackbits(string, count=n) - 1)[:-1]
        weak = int(np.count_nonzero(spectrum.real**2 + spectrum.imag**2 < QUANTILE * n))
        uniforms.append(normal_cdf((weak - mean) / math.sqrt(mean * (1 - SHARE))))
    return [uniform_p_value(uniforms)]


def supports(N: int, k: int, r: int, s: int) -> bool:
    return N >= 1 and MIN_K <= k <= MAX_K and fields_fit(r, s)


KERNEL = Kernel(run, supports, lambda k, **others: BYTES_PER_BIT * 2**k)

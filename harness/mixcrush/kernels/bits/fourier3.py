"""Fourier3: the power at each frequency of 2^k bits, summed over N replications."""

import math
from typing import Any

import numpy as np

from mixcrush.kernels.bits.bit_string import empty_string, fields_fit
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import normal_cdf, uniform_p_value

#: NumPy plans afresh for each call, and transforms neighbouring rows in vector lanes.
BATCH_BITS = 2**17
MIN_K, MAX_K = 3, 20


def run(words: Any, N: int, k: int, r: int, s: int) -> list[float]:
    n = 2**k
    fields = n // s + 1
    batch = max(BATCH_BITS // n, 2)
    string = empty_string(fields, s)
    signs, spectra = np.empty((batch, n)), np.empty((batch, n // 2 + 1), complex)
    powers = np.zeros(n // 4)
    for done in range(0, N, batch):
        rows = min(batch, N - done)
        lib.fourier3_read_signs(words, rows, fields, r, s, n, pointer(string), pointer(signs))
        np.fft.rfft(signs[:rows], out=spectra[:rows])
        lib.fourier3_add_powers(pointer(spectra.view(float)), rows, n, pointer(powers))
    statistics = (powers / n - N) / math.sqrt(N * (1 - 2 / n))
    return [uniform_p_value(map(normal_cdf, statistics))]


def supports(N: int, k: int, r: int, s: int) -> bool:
    # For N = 1 a battery would report another of TestU01's statistics.
    return N >= 2 and MIN_K <= k <= MAX_K and fields_fit(r, s)


KERNEL = Kernel(run, supports, lambda k, **others: 80 * max(2**k, BATCH_BITS))

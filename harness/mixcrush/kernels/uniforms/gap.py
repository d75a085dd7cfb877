"""Gap: how many uniforms pass between two visits to an interval."""

from math import log, log1p
from typing import Any

import numpy as np

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import (
    MIN_EXPECTED,
    NOT_COMPUTED,
    chi_square,
    chi_square_p_value,
)
from mixcrush.kernels.uniforms.interval import splits_words, word_interval
from mixcrush.kernels.uniforms.replications import is_valid_size

MAX_CLASSES = 10**7
BYTES_PER_CLASS = 32


def _longest(n: int, inside: float) -> int:
    """The length from which on gaps share a class, so that every class expects enough."""
    decay = log1p(-inside)
    return min(
        int(log(MIN_EXPECTED / n) / decay), int(1 + log(MIN_EXPECTED / (n * inside)) / decay)
    )


def run(stream: Any, N: int, n: int, r: int, Alpha: float, Beta: float) -> list[float]:
    inside = Beta - Alpha
    longest = _longest(n, inside)
    expected = np.cumprod(np.append(inside * n, np.full(longest, 1.0 - inside)))
    expected[longest] /= inside
    statistics = []
    for _ in range(N):
        counts = np.zeros(longest + 1, np.int64)
        if not lib.gap_count(stream, n, r, *word_interval(Alpha, Beta), longest, pointer(counts)):
            return [0.0 if N == 1 else NOT_COMPUTED]
        statistics.append(chi_square(expected, counts))
    return [chi_square_p_value(statistics, longest)]


def supports(N: int, n: int, r: int, Alpha: float, Beta: float) -> bool:
    return (
        is_valid_size(N, n, r)
        and splits_words(Alpha, Beta)
        and 1 <= _longest(n, Beta - Alpha) < MAX_CLASSES
    )


def memory(N: int, n: int, r: int, Alpha: float, Beta: float) -> int:
    return BYTES_PER_CLASS * _longest(n, Beta - Alpha)


KERNEL = Kernel(run, supports, memory)

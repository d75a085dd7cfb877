"""Gap: how many uniforms pass between two visits to an interval."""

from math import log, log1p
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import NOT_COMPUTED, chi_square_p_value
from mixcrush.kernels.uniforms.interval import splits_words, word_interval
from mixcrush.kernels.uniforms.replications import is_valid_size
from mixcrush.laws.pearson import MIN_EXPECTED, chi_square

MAX_CLASSES = 10**7
BYTES_PER_CLASS = 32


def _longest(n: int, inside: float) -> int:
    """The length from which on gaps share a class, so that every class expects enough."""

    def steps_to_minimum(count: float) -> float:
        """How often a count can shrink by the chance of a miss before it is MIN_EXPECTED."""
        return log(MIN_EXPECTED / count) / log1p(-inside)

    # n gaps have a length of 0 or more, and n·inside of exactly 0.
    return int(min(steps_to_minimum(n), steps_to_minimum(n * inside) + 1))


def expected_counts(n: int, inside: float) -> NDArray[np.float64]:
    """A gap's length is geometric: it is j or more with the chance of j misses in a row."""
    at_least = n * (1 - inside) ** np.arange(_longest(n, inside) + 1.0)
    return np.append(inside * at_least[:-1], at_least[-1])


def run(stream: Any, N: int, n: int, r: int, Alpha: float, Beta: float) -> list[float]:
    expected = expected_counts(n, Beta - Alpha)
    longest = len(expected) - 1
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

"""ClosePairs: the volumes that the smallest distances span should jump as a Poisson process."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixcrush.kernels.cells import closest
from mixcrush.kernels.cells.counted_twice import MAX_M, distances_counted_twice
from mixcrush.kernels.cells.poisson import poisson_p_value
from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.shared.statistics import NOT_COMPUTED
from mixcrush.laws.anderson_darling import anderson_darling_p_value

MAX_JUMPS = 50_000  # TestU01 keeps no more of a replication
MAXIMUM_NORM = 0


def _first_radius(n: int, t: int, m: int) -> float:
    """Wide enough that a good generator seldom needs a second search."""
    return closest.radius_holding(m + 3 * math.sqrt(m) + 3, n, t)


def _spacings_transformed(uniforms: Sequence[float]) -> NDArray[np.float64]:
    """Durbin's transformation: a new sample of uniforms, in which close neighbours stand out."""
    spacings = np.sort(np.diff([0.0, *sorted(uniforms), 1.0]))
    rises = np.diff(spacings, prepend=0.0) * np.arange(len(spacings), 0, -1)
    return np.cumsum(rises[:-1])


def _jump_times(words: Any, search: closest.PairSearch, n: int, t: int, m: int) -> list[float]:
    mean_volume = 2 / (n * (n - 1.0) * 2.0**t)
    distances = search.distances(words, _first_radius(n, t, m), fewest=m)
    again = [distance / closest.SIDE for distance in distances_counted_twice(search.points, m)]
    kept = sorted(distances + again)[:MAX_JUMPS]
    return [math.pow(distance, t) / mean_volume for distance in kept]


def run(words: Any, N: int, n: int, r: int, t: int, p: int, m: int, mNP2S: bool) -> list[float]:
    search = closest.PairSearch(n, r, t, MAX_JUMPS)
    waits, early_jumps = [], []
    for _ in range(N):
        times = _jump_times(words, search, n, t, m)
        waits.append([1 - math.exp(start - end) for start, end in pairwise([0.0, *times[:m]])])
        early_jumps += [time / m for time in times if time <= m]
    if N == 1:
        return [1 - waits[0][0], anderson_darling_p_value(waits[0])]

    # With no early jump at all, TestU01 leaves 0 for mNP2 and -1 for mNP2S.
    p_values = [
        anderson_darling_p_value([each[0] for each in waits]),
        anderson_darling_p_value([anderson_darling_p_value(each) for each in waits]),
        anderson_darling_p_value([wait for each in waits for wait in each]),
        anderson_darling_p_value(early_jumps) if early_jumps else 0.0,
        poisson_p_value(len(early_jumps), N * m),
    ]
    if mNP2S:
        transformed = _spacings_transformed(early_jumps)
        p_values.append(anderson_darling_p_value(transformed) if early_jumps else NOT_COMPUTED)
    return p_values


def supports(N: int, n: int, r: int, t: int, p: int, m: int, mNP2S: bool) -> bool:
    return (
        p == MAXIMUM_NORM
        and 1 < m <= MAX_M
        and closest.supports_search(N, n, r, t)
        and _first_radius(n, t, m) <= closest.MAX_FIRST_RADIUS
    )


def memory(N: int, n: int, t: int, **others: int) -> int:
    bytes_a_jump = 100  # as Python floats, in the lists that the last statistic needs
    return closest.search_memory(n, t, MAX_JUMPS) + N * MAX_JUMPS * bytes_a_jump


def usual_memory(n: int, t: int, **others: int) -> int:
    return closest.search_memory(n, t, MAX_JUMPS) - closest.SELECTION_BYTES * n


KERNEL = Kernel(run, supports, memory, usual_memory)

"""Run: the lengths of the rising, or of the falling, runs among n uniforms."""

from typing import Any

import numpy as np

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.shared.statistics import chi_square_p_value
from mixcrush.kernels.uniforms.replications import is_valid_size

MIN_WORDS = 600
# Knuth, The Art of Computer Programming, volume 2, section 3.3.2 G, to TestU01's nine digits:
# the runs of length 1 to 5 and of 6 or more for each number, and their inverse covariances.
RUNS_PER_WORD = np.array([1 / 6, 5 / 24, 11 / 120, 19 / 720, 29 / 5040, 1 / 840])
INVERSE_COVARIANCE = np.array(
    [
        [4529.35365, 9044.90208, 13567.9452, 18091.2672, 22614.7139, 27892.1588],
        [9044.90208, 18097.0254, 27139.4552, 36186.6493, 45233.8198, 55788.8311],
        [13567.9452, 27139.4552, 40721.3320, 54281.2656, 67852.0446, 83684.5705],
        [18091.2672, 36186.6493, 54281.2656, 72413.6082, 90470.0789, 111580.110],
        [22614.7139, 45233.8198, 67852.0446, 90470.0789, 113261.815, 139475.555],
        [27892.1588, 55788.8311, 83684.5705, 111580.110, 139475.555, 172860.170],
    ]
)
CLASSES = len(RUNS_PER_WORD)


def _statistic(stream: Any, n: int, r: int, up: bool) -> float:
    stretches = np.zeros(CLASSES, np.int64)
    lib.run_count_stretches(stream, n, r, up, pointer(stretches))
    # A run of j or more words holds one more stretch of j words than of j + 1.
    at_least = -np.diff(stretches, prepend=n)
    excess = -np.diff(at_least, append=0) - n * RUNS_PER_WORD
    terms = INVERSE_COVARIANCE * excess[:, np.newaxis] * excess
    return float(terms.cumsum()[-1]) / (n - CLASSES)  # they cancel, so keep TestU01's order


def run(stream: Any, N: int, n: int, r: int, Up: bool) -> list[float]:
    return [chi_square_p_value([_statistic(stream, n, r, Up) for _ in range(N)], CLASSES)]


def supports(N: int, n: int, r: int, Up: bool) -> bool:
    return is_valid_size(N, n, r) and n >= MIN_WORDS


KERNEL = Kernel(run, supports)

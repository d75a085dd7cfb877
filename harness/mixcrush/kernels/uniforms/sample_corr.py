"""SampleCorr: the correlation between uniforms that stand k apart."""

from math import sqrt
from typing import Any

from mixcrush.kernels.kernel import Kernel
from mixcrush.kernels.native import lib
from mixcrush.kernels.shared.statistics import normal_p_value
from mixcrush.kernels.uniforms.replications import MAX_GROUP_WORDS, is_valid_size


def run(stream: Any, N: int, n: int, r: int, k: int) -> list[float]:
    scale = sqrt(12 / (n - k))
    return [normal_p_value([lib.sample_corr_sum(stream, n, r, k) * scale for _ in range(N)])]


def supports(N: int, n: int, r: int, k: int) -> bool:
    return is_valid_size(N, n, r) and n > 2 and 1 <= k < min(n, MAX_GROUP_WORDS)


KERNEL = Kernel(run, supports)

"""The Anderson-Darling test, with the approximation of its law that TestU01's guide describes.

Closer approximations exist, such as Marsaglia's, but their p-values differ by up to 0.0025.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from mixcrush.laws.anderson_darling_tables import CORRECTION, LIMIT, STEP

#: A uniform is kept this far from 0 and 1, where the statistic would be infinite.
MIN_DISTANCE = 2.0**-53


def anderson_darling_statistic(uniforms: ArrayLike) -> float:
    ordered = np.clip(np.sort(uniforms), MIN_DISTANCE, 1 - MIN_DISTANCE)
    n = len(ordered)
    logarithms = np.log(ordered) + np.log1p(-ordered[::-1])
    return float(-n - (np.arange(1, 2 * n, 2) * logarithms).sum() / n)


def _interpolated_cdf(x: float, n: int) -> float:
    """A parabola through the next entry and the two before it; the correction is linear."""
    above = int(x / STEP) + 1
    back = above - x / STEP
    weights = back * (back - 1) / 2, back * (2 - back), (1 - back) * (2 - back) / 2
    limit = sum(w * entry for w, entry in zip(weights, LIMIT[above - 2 : above + 1], strict=True))
    return limit + (back * CORRECTION[above - 1] + (1 - back) * CORRECTION[above]) / n


def anderson_darling_right_tail(x: float, n: int) -> float:
    """P[A² >= x] for a sample of n."""
    if math.isnan(x):
        return x
    if n == 1:  # exact: A² = -1 - log(u(1 - u))
        product = min(4 * math.exp(-1 - x), 1.0)
        return product / (1 + math.sqrt(1 - product))
    if x <= 0:
        return 1.0
    # The two far tails are Sinclair and Spurr's (JASA 83, 1988), formulas 3.6 and 3.5.
    if x <= 0.2:
        log_odds = 1.784 + 0.9936 * x + (0.03287 - 0.2029 / math.sqrt(x)) / x - 2.018 / math.sqrt(x)
        return 1 / (1 + math.exp(log_odds))
    if x > 10:
        return 1.732 * math.exp(-x) / math.sqrt(math.pi * x)
    if x > 5:  # fitted by TestU01's authors
        return math.exp(-1.06 * x) * (math.exp(-0.56) + math.exp(-1.03) / n)
    return min(max(1 - _interpolated_cdf(x, n), 0.0), 1.0)


def anderson_darling_p_value(uniforms: ArrayLike) -> float:
    """Near 0 if the sample, in any order, is far from uniform on [0, 1]."""
    return anderson_darling_right_tail(anderson_darling_statistic(uniforms), np.size(uniforms))

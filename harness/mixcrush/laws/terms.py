"""Single Poisson and binomial probabilities.

A difference of large log-factorials would lose as many digits as they have. These follow Loader
("Fast and accurate computation of binomial probabilities", 2000), and take out of each factorial
what Stirling's formula predicts, so that only small numbers are added.
"""

import math

import numpy as np
from numpy.typing import NDArray

MIN_STIRLING = 20  # from here on, five terms of Stirling's series are exact to a double
MAX_DIRECT_TRIALS = 56  # a double holds each of their binomial coefficients
STIRLING_SERIES = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188)


def _log_stirling_factor(k: float) -> float:
    """The logarithm of k! / (k/e)^k."""
    if k < MIN_STIRLING:
        return math.lgamma(k + 1) + k - k * math.log(k) if k else 0.0
    rest = sum(c * float(k) ** -(2 * i + 1) for i, c in enumerate(STIRLING_SERIES))
    return math.log(2 * math.pi * k) / 2 + rest


def _deviance(k: float, mean: float) -> float:
    """k·log(k/mean) + mean - k. Near the mean that cancels, so there it is a series."""
    if not k:
        return mean
    v = (k - mean) / (k + mean)
    if abs(v) > 0.25:
        return k * math.log(k / mean) + mean - k
    return (k - mean) * v + 2 * k * sum(v**j / j for j in range(29, 1, -2))


def poisson_term(k: float, mean: float) -> float:
    """mean^k·exp(-mean) / k!, where k need not be whole."""
    return math.exp(-_deviance(k, mean) - _log_stirling_factor(k))


def binomial_term(k: int, n: int, chance: float = 0.5) -> float:
    """The probability of k successes in n trials."""
    factors = _log_stirling_factor(n) - _log_stirling_factor(k) - _log_stirling_factor(n - k)
    return math.exp(factors - _deviance(k, n * chance) - _deviance(n - k, n * (1 - chance)))


def binomial_terms(n: int, chance: float = 0.5) -> NDArray[np.float64]:
    """The probabilities of 0 to n successes. For a few fair trials they are exact."""
    if n <= MAX_DIRECT_TRIALS:
        return np.array(
            [math.comb(n, k) * chance**k * (1 - chance) ** (n - k) for k in range(n + 1)]
        )
    # Each follows from its neighbour nearer to the mode.
    mode = min(int((n + 1) * chance), n)
    rises = np.arange(n, 0, -1.0) / np.arange(1, n + 1.0) * (chance / (1 - chance))
    below, above = np.cumprod(1 / rises[:mode][::-1])[::-1], np.cumprod(rises[mode:])
    terms = np.concatenate([below, [1.0], above])
    return terms / math.fsum(terms)

"""The two tails of the normal, chi-square, Poisson and binomial laws.

The tail that lies away from the mean is summed from its largest term outwards, so it keeps its
relative accuracy down to 1e-300. The time grows with the standard deviation: about 0.1 ms for each
thousand.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mixcrush.laws.terms import binomial_term, poisson_term

Floats = NDArray[np.float64]
NEGLIGIBLE = 1e-20
MIN_TERMS_AT_ONCE, MAX_TERMS_AT_ONCE = 2**7, 2**14


class Tails(NamedTuple):
    """P[X <= x] and P[X >= x]. For a count, both include the value itself."""

    left: float
    right: float


def discrete_p_value(tails: Tails) -> float:
    """TestU01's rule for a count: the right tail if that is the smaller, or else 1 - the left.

    A p-value near 0 thus means too many, and one near 1 too few. A count so likely that both tails
    exceed 1/2 gets 1/2, unless its right tail is the smaller.
    """
    return tails.right if tails.right < tails.left else 1 - min(tails.left, 0.5)


def _series(first: float, ratio: Callable[[Floats], Floats], steps: float = math.inf) -> float:
    """The sum of `first` and `steps` falling terms, the i-th being ratio(i) times the last."""
    total, term, done, at_once = 1.0, 1.0, 0, MIN_TERMS_AT_ONCE
    while done < steps and term > NEGLIGIBLE and first:
        terms = term * np.cumprod(ratio(np.arange(done + 1.0, min(done + at_once, steps) + 1)))
        total, term, done = total + terms.sum(), terms[-1], done + len(terms)
        at_once = min(2 * at_once, MAX_TERMS_AT_ONCE)
    return float(first * total)


def normal_tails(z: float) -> Tails:
    """Of the standard normal law."""
    far = math.erfc(abs(z) / math.sqrt(2)) / 2
    return Tails(far, 1 - far) if z < 0 else Tails(1 - far, far)


def _gamma_tails(shape: float, x: float) -> Tails:
    """For a whole or half-whole shape, by Abramowitz and Stegun's 26.4.4 to 26.4.6."""
    if math.isnan(x):
        return Tails(x, x)
    if not 0 < x < math.inf:
        return Tails(float(x > 0), float(x <= 0))
    if x < shape:
        left = _series(poisson_term(shape, x), lambda i: x / (shape + i))
        return Tails(left, 1 - left)
    right = math.erfc(math.sqrt(x)) if shape % 1 else 0.0
    if shape >= 1:
        right += _series(poisson_term(shape - 1, x), lambda i: (shape - i) / x, int(shape) - 1)
    return Tails(1 - right, right)


def chi_square_tails(statistic: float, degrees: int) -> Tails:
    if degrees < 1:
        raise ValueError(f"a chi-square law needs a degree of freedom, not {degrees}")
    return _gamma_tails(degrees / 2, statistic / 2)


def poisson_tails(count: int, mean: float) -> Tails:
    """The k-th event of a Poisson process comes at a time that has the gamma law of shape k."""
    right = _gamma_tails(count, mean).left if count else 1.0
    return Tails(_gamma_tails(count + 1, mean).right, right)


def binomial_tails(count: int, n: int, chance: float = 0.5) -> Tails:
    """Of `count` successes in n trials, for a chance strictly between 0 and 1."""
    term, odds = binomial_term(count, n, chance), chance / (1 - chance)
    if (count, chance) == (n / 2, 0.5):  # rounding must not make one tail the smaller
        return Tails((1 + term) / 2, (1 + term) / 2)
    if count < n * chance:
        left = _series(term, lambda i: (count + 1 - i) / (n - count + i) / odds, count)
        return Tails(left, min(1 - (left - term), 1.0))
    right = _series(term, lambda i: (n - count + 1 - i) / (count + i) * odds, n - count)
    return Tails(min(1 - (right - term), 1.0), right)

"""From the statistics of a test's N replications to the p-value that a battery reports.

For one replication that is 1 minus the distribution function, so it is 0 below about 1e-16.
"""

import math
from collections.abc import Iterable, Sequence

from mixcrush.laws.anderson_darling import anderson_darling_p_value
from mixcrush.laws.tails import chi_square_tails, normal_tails

#: What TestU01 leaves in place of a p-value that it does not compute.
NOT_COMPUTED = -1.0


def chi_square_p_value(statistics: Sequence[float], degrees: int) -> float:
    """For chi-square statistics: the test of their sum."""
    tails = chi_square_tails(math.fsum(statistics), len(statistics) * degrees)
    return 1 - tails.left if len(statistics) == 1 else tails.right


def normal_cdf(statistic: float) -> float:
    return normal_tails(statistic).left


def normal_p_value(statistics: Sequence[float]) -> float:
    """For standard normal statistics: the test of their sum."""
    tails = normal_tails(math.fsum(statistics) / math.sqrt(len(statistics)))
    return 1 - tails.left if len(statistics) == 1 else tails.right


def uniform_p_value(uniforms: Iterable[float]) -> float:
    """For uniform statistics: the Anderson-Darling test."""
    sample = list(uniforms)
    return 1 - sample[0] if len(sample) == 1 else anderson_darling_p_value(sample)

"""From counts and statistics to the p-value that a battery reports, through TestU01's functions."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mixcrush.batteries.testu01 import ffi, library

#: What TestU01 leaves in place of a p-value that it does not compute.
NOT_COMPUTED = -1.0
#: Classes are merged until each expects this many observations.
MIN_EXPECTED = 10.0
_DIGITS = 12  # the precision that TestU01's tests ask of the chi-square distribution


def chi_square(expected: ArrayLike, counts: ArrayLike) -> float:
    """Pearson's statistic over the classes as they are. One that expects nothing must be empty."""
    means, observed = np.ascontiguousarray(expected, float), np.ascontiguousarray(counts, "long")
    if means.shape != observed.shape:
        raise ValueError(f"{observed.shape} counts for {means.shape} classes")
    arrays = ffi.from_buffer("double[]", means.data), ffi.from_buffer("long[]", observed.data)
    return float(library().gofs_Chi2(*arrays, 0, means.size - 1))


class MergedClasses:
    """The classes of a chi-square test, after TestU01 has merged those that expect too little."""

    def __init__(self, expected: ArrayLike) -> None:
        self.expected = np.array(expected, float)
        #: For each of the original classes, the index of the one that it has joined.
        self.location = np.zeros(len(self.expected), "long")
        first, last, classes = (ffi.new("long *", at) for at in (0, len(self.expected) - 1, 0))
        library().gofs_MergeClasses(
            ffi.from_buffer("double[]", self.expected.data),
            ffi.from_buffer("long[]", self.location.data),
            first,
            last,
            classes,
        )
        self.first, self.last = int(first[0]), int(last[0])
        #: Below 1, TestU01's tests read no word and leave NOT_COMPUTED.
        self.degrees = int(classes[0]) - 1

    def chi_square(self, counts: ArrayLike) -> float:
        """`counts` has an entry for each of the original classes."""
        merged = np.bincount(self.location, np.asarray(counts, float), len(self.expected))
        kept = slice(self.first, self.last + 1)
        return chi_square(self.expected[kept], merged[kept])


def binomial_terms(n: int, p: float, q: float) -> NDArray[np.float64]:
    """C(n, k) p^k q^(n-k) for k = 0..n, with TestU01's rounding and its cut-off tails."""
    testu01 = library()
    distribution = testu01.fmass_CreateBinomial(n, p, q)
    terms = np.array([testu01.fmass_BinomialTerm2(distribution, k) for k in range(n + 1)])
    testu01.fmass_DeleteBinomial(distribution)
    return terms


def chi_square_p_value(statistics: Sequence[float], degrees: int) -> float:
    """For the N replications of a chi-square statistic: the test of their sum."""
    if len(statistics) == 1:
        return 1.0 - float(library().fdist_ChiSquare2(degrees, _DIGITS, statistics[0]))
    total_degrees = len(statistics) * degrees
    return float(library().fbar_ChiSquare2(total_degrees, _DIGITS, math.fsum(statistics)))


def normal_cdf(statistic: float) -> float:
    return float(library().fdist_Normal2(statistic))


def normal_p_value(statistics: Sequence[float]) -> float:
    """For the N replications of a standard normal statistic: the test of their sum."""
    if len(statistics) == 1:
        return 1.0 - normal_cdf(statistics[0])
    return float(library().fbar_Normal1(math.fsum(statistics) / math.sqrt(len(statistics))))


def uniform_p_value(uniforms: Iterable[float]) -> float:
    """For the N replications of a uniform statistic: the Anderson-Darling test, or 1 - u of one."""
    testu01 = library()
    ordered = np.clip([0.0, *sorted(uniforms)], 0.0, 1.0)  # TestU01 counts from 1
    count = len(ordered) - 1
    statistics, p_values = (ffi.new("double[]", testu01.gofw_NTestTypes) for _ in range(2))
    testu01.gofw_ActiveTests0(
        ffi.from_buffer("double[]", ordered.data), count, statistics, p_values
    )
    return float(p_values[testu01.gofw_Mean if count == 1 else testu01.gofw_AD])

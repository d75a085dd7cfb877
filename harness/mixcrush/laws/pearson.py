"""Pearson's chi-square statistic, and the merging of classes that expect too little."""

import numpy as np
from numpy.typing import ArrayLike

#: Classes are merged until each expects this many observations.
MIN_EXPECTED = 10.0
#: An expected count this near to MIN_EXPECTED could be rounded to either side of it.
TIE = 1e-9


def chi_square(expected: ArrayLike, counts: ArrayLike) -> float:
    """Over the classes as they are. One that expects nothing must be empty."""
    means, observed = np.asarray(expected, float), np.asarray(counts)
    if means.shape != observed.shape:
        raise ValueError(f"{observed.shape} counts for {means.shape} classes")
    if not (possible := means > 0).all():
        if observed[~possible].any():
            raise ValueError("a class that expects nothing is not empty")
        means, observed = means[possible], observed[possible]
    return float(((observed - means) ** 2 / means).sum())


class MergedClasses:
    """From the first class on, neighbours are joined until together they expect MIN_EXPECTED.

    Those that are left over at the end join the last group.
    """

    def __init__(self, expected: ArrayLike) -> None:
        means = np.asarray(expected, float).tolist()
        #: How many classes there were before merging.
        self.size = len(means)
        #: Whether rounding decided where a group ends, so that TestU01 may group otherwise.
        self.has_tie = False
        starts, totals = [0], [0.0]
        for following, mean in enumerate(means, 1):
            totals[-1] += mean
            if totals[-1] > MIN_EXPECTED - TIE:
                self.has_tie |= totals[-1] < MIN_EXPECTED + TIE
                if totals[-1] >= MIN_EXPECTED:
                    starts.append(following)
                    totals.append(0.0)
        if len(totals) > 1:
            starts[-1:], totals[-2:] = [], [totals[-2] + totals[-1]]
        self.starts, self.expected = np.array(starts), np.array(totals)
        #: At 0 there is nothing to test.
        self.degrees = len(totals) - 1

    def chi_square(self, counts: ArrayLike) -> float:
        """`counts` has an entry for each of the original classes."""
        if np.shape(counts) != (self.size,):
            raise ValueError(f"{np.shape(counts)} counts for {self.size} classes")
        return chi_square(self.expected, np.add.reduceat(counts, self.starts))

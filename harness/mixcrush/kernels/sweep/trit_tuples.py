"""Dependence among successive trits: classes of Hamming weights, or remainders mod 3.

As in Blackman and Vigna's test of Hamming-weight dependencies, the counts of tuples go through an
orthogonal transform, one axis at a time. Each coefficient is then a sum of products that have mean
0 and variance 1, and those that involve a tuple's last trit are uncorrelated.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from mixcrush.generators.blocks import Block
from mixcrush.kernels.native import lib, pointer
from mixcrush.kernels.sweep.fields import words_of
from mixcrush.kernels.sweep.measure import Evidence, Tally, least_of, normal_deviation
from mixcrush.laws.tails import chi_square_tails
from mixcrush.laws.terms import binomial_terms


@cache
def weight_classes(bits: int) -> tuple[int, int, tuple[float, ...]]:
    """The least and greatest weight of the middle class, and the chances of the three classes."""
    below = np.cumsum(binomial_terms(bits))[: bits // 2]
    low = int(np.abs(below - 1 / 3).argmin()) + 1
    outer = float(below[low - 1])
    return low, bits - low, (outer, 1 - 2 * outer, outer)


@cache
def _orders(length: int) -> list[NDArray[np.intp]]:
    """The coefficients that involve the last trit, grouped by how many trits they involve."""
    digits = np.indices((3,) * length, np.int8).reshape(length, -1) > 0
    involved = digits.sum(axis=0, dtype=np.int8) * digits[-1]
    return [np.flatnonzero(involved == count) for count in range(1, length + 1)]


def coefficients(counts: NDArray[np.int64], chances: tuple[float, ...]) -> NDArray[np.float64]:
    root = np.sqrt(chances)[:, None]
    basis = np.linalg.qr(np.vander([-1.0, 0, 1], increasing=True) * root)[0] / root
    sums = counts / np.sqrt(counts.sum())
    for _ in range(round(np.log(len(counts)) / np.log(3))):
        sums = (sums.reshape(3, -1).T @ basis).ravel()
    return sums  # type: ignore[no-any-return]


class TritTuples(Tally):
    def start(self, kind: str, length: int, span: int = 1) -> None:
        self._kind, self._length, self._span = kind, length, span
        if kind == "remainder":
            values = 1 << self.width
            self._chances = tuple((values + 2 - rest) // 3 / values for rest in range(3))
        else:
            *self._middle, self._chances = weight_classes(
                8 if kind == "byte weight" else span * self.width
            )
        self.open(3**length)

    def count(self, values: Block) -> None:
        size = values.nbytes if self._kind == "byte weight" else len(values) // self._span
        trits = pointer(np.empty(size, np.uint8))
        if self._kind == "byte weight":
            lib.sweep_byte_trits(pointer(values.view(np.uint8)), size, trits)
        elif self._kind == "remainder":
            lib.sweep_remainder_trits(*words_of(values), size, trits)
        else:
            lib.sweep_weight_trits(*words_of(values), size, self._span, *self._middle, trits)
        lib.sweep_count_tuples(trits, size, self._length, pointer(self.recent))

    def finish(self) -> list[Evidence]:
        sums = coefficients(self.counts(), self._chances)
        groups = [sums[indices] for indices in _orders(self._length)]
        squares = sum(float(group @ group) for group in groups)
        peaks = (least_of(normal_deviation(np.abs(each).max()), len(each)) for each in groups)
        return [
            Evidence(chi_square_tails(squares, sum(map(len, groups))).right),
            Evidence(least_of(min(peaks), len(groups))),
        ]


MEASURE = TritTuples

"""Each test's expected counts, against a count of every possible outcome."""

import math
from collections import Counter
from itertools import pairwise, product

import numpy as np
import pytest

from mixcrush.kernels.bits import matrix_rank, random_walk1
from mixcrush.kernels.registry import find_kernel
from mixcrush.kernels.uniforms import coupon_collector, gap, savir2, simp_poker, sum_collector
from mixcrush.laws.occupancy import mean_collisions
from tests.kernels.support import GOOD, assert_engines_agree


def assert_counts(expected, outcomes, first=0):
    counts = Counter(outcomes)
    counted = [counts[first + index] for index in range(len(expected))]
    assert list(expected) == pytest.approx(counted, rel=1e-13)


def test_poker_hands_and_collisions():
    values = [len(set(hand)) for hand in product(range(6), repeat=5)]
    assert_counts(simp_poker.expected_counts(6**5, 6, 5), values, first=1)
    assert mean_collisions(5, 6) == pytest.approx(5 - np.mean(values), rel=1e-14)


def test_coupons():
    sequences = list(product(range(3), repeat=8))
    draws = [max(map(each.index, range(3))) + 1 for each in sequences if len(set(each)) == 3]
    assert_counts(coupon_collector.expected_counts(3**8, 3)[:6], draws, first=3)


def test_gaps():
    expected = gap.expected_counts(4**5, 0.25)
    assert_counts(
        expected[:5], (each.index(0) for each in product(range(4), repeat=5) if 0 in each)
    )
    assert expected.sum() == pytest.approx(4**5) and expected.min() >= 10 > 0.75 * expected[-2]


def test_chains_of_draws():
    def end(words):
        value = 4
        for word in words:
            value = 1 + word * value // 12  # every value up to 4 divides 12
        return value

    ends = map(end, product(range(12), repeat=3))
    assert_counts(savir2.expected_counts(12**3, 4, 3), ends, first=1)


def test_sums_of_uniforms():
    """The published mean number of uniforms that it takes to exceed g, for g = 1 and 2."""
    for g, mean in ((1, math.e), (2, math.e**2 - math.e)):
        chances = sum_collector.expected_counts(1, g)
        assert sum(chances) == pytest.approx(1, rel=1e-15)
        assert np.arange(g + 1, g + 1 + len(chances)) @ chances == pytest.approx(mean, rel=1e-15)


@pytest.mark.parametrize(("L", "k"), [(3, 3), (2, 4), (4, 3)])
def test_ranks(L, k):
    def rank(rows):
        span = {0}
        for row in rows:
            span |= {vector ^ row for vector in span}
        return len(span).bit_length() - 1

    ranks = map(rank, product(range(2**k), repeat=L))
    assert_counts(matrix_rank.expected_counts(2 ** (L * k), L, k), ranks)


@pytest.mark.parametrize("L", [4, 10])
def test_walks(L):
    def statistics(steps):
        path = np.cumsum(steps)
        sides = np.sign(path[::2])
        crossings = sum(before != after for before, after in pairwise(sides))
        return steps.count(1), max(0, *path), 2 * sum(sides > 0), sum(path == 0), crossings

    columns = zip(*map(statistics, product((-1, 1), repeat=L)), strict=True)
    for expected, column in zip(random_walk1.expected_counts(2**L, L), columns, strict=True):
        assert_counts(expected, column)


@pytest.mark.parametrize(
    ("n", "d", "k"), [(1000, 10, 3), (10**4, 10, 4), (10**5, 10, 5), (810, 3, 5)]
)
def test_a_poker_class_that_expects_exactly_ten_is_merged_as_in_testu01(n, d, k):
    assert_engines_agree("SimpPoker", GOOD[:1], N=1, n=n, r=0, d=d, k=k)


@pytest.mark.parametrize(
    ("family", "n", "others"),
    [
        ("CouponCollector", 45, {"d": 3}),
        ("SumCollector", 300, {"g": 1.0}),
        ("WeightDistrib", 1000, {"k": 2, "alpha": 0.0, "beta": 0.9}),
        ("MatrixRank", 5120, {"s": 3, "L": 3, "k": 3}),
        ("RandomWalk1", 640, {"s": 6, "L0": 6, "L1": 6}),
    ],
)
def test_other_such_ties_are_left_to_testu01(family, n, others):
    supports = find_kernel(family).supports
    assert supports(N=1, n=n + 1, r=0, **others) and not supports(N=1, n=n, r=0, **others)

"""The general laws, held against arithmetic of 40 digits and more."""

import math
from fractions import Fraction

import pytest
from flint import arb, ctx

from mixcrush.laws.tails import (
    Tails,
    binomial_tails,
    chi_square_tails,
    discrete_p_value,
    normal_tails,
    poisson_tails,
)
from mixcrush.laws.terms import binomial_terms

DEVIATIONS = [-36, -20, -6, -1, -0.01, 0, 0.3, 2, 7, 20, 36]


@pytest.fixture(autouse=True)
def _precision():
    with ctx.workprec(1200):
        yield


def close(expected, rel=1e-11):
    assert all(arb(each).rad() < 1e-320 for each in expected), "the judge is not sure"
    return pytest.approx([float(each) for each in expected], rel=rel, abs=1e-305)


def gamma_right(shape, x):
    with ctx.workprec(1500 + int(2 * shape)):
        if x < shape:
            return 1 - arb(x).gamma_lower(shape, regularized=1)
        return arb(x).gamma_upper(shape, regularized=1)


def test_normal():
    for z in [*DEVIATIONS, -37, 37]:
        right = (z / arb(2).sqrt()).erfc() / 2
        assert list(normal_tails(z)) == close([1 - right, right])


@pytest.mark.parametrize("degrees", [1, 2, 3, 8, 39, 40, 41, 1001, 20_000])
def test_chi_square(degrees):
    near = [degrees + z * math.sqrt(2 * degrees) for z in DEVIATIONS]
    for x in [x for x in [*near, 1e-30, 1e-3, degrees + 1300] if x > 0]:
        right = gamma_right(degrees / 2, x / 2)
        assert list(chi_square_tails(x, degrees)) == close([1 - right, right])


@pytest.mark.parametrize("mean", [1e-9, 0.3, 4, 27.1, 1000, 9000.5])
def test_poisson(mean):
    for count in {0, 1, 25, 150, *(max(round(mean + z * math.sqrt(mean)), 0) for z in DEVIATIONS)}:
        right = 1 - gamma_right(count, mean) if count else 1
        assert list(poisson_tails(count, mean)) == close([gamma_right(count + 1, mean), right])


@pytest.mark.parametrize(("n", "chance"), [(1, 0.5), (7, 0.25), (990, 0.5), (1500, 1 / 64)])
def test_binomial(n, chance):
    hit, out_of = chance.as_integer_ratio()
    ways = [math.comb(n, k) * hit**k * (out_of - hit) ** (n - k) for k in range(n + 1)]
    assert binomial_terms(n, chance).tolist() == close([each / out_of**n for each in ways], 1e-13)
    for count in {0, 1, n // 64, n // 5, n // 2, n // 2 + 1, n - 1, n}:
        exact = [Fraction(sum(part), out_of**n) for part in (ways[: count + 1], ways[count:])]
        assert list(binomial_tails(count, n, chance)) == close([float(each) for each in exact])


@pytest.mark.parametrize("z", DEVIATIONS)
def test_a_huge_binomial_is_normal(z):
    n, deviation = 2**36, 2**17
    count = n // 2 + round(z * deviation)
    left, right = (normal_tails((count - n / 2 + half) / deviation) for half in (0.5, -0.5))
    # The logarithms of the two laws differ by about z^4 / 12n.
    assert list(binomial_tails(count, n)) == close([left.left, right.right], 1e-9 + z**4 / n)


def test_exactly_half_of_fair_trials_has_the_p_value_one_half():
    assert {discrete_p_value(binomial_tails(k, 2 * k)) for k in range(1, 300)} == {0.5}


def test_the_ends_of_the_range():
    assert chi_square_tails(0, 3) == chi_square_tails(-1, 3) == (0, 1)
    assert chi_square_tails(math.inf, 3) == chi_square_tails(1e300, 4) == (1, 0)
    assert all(map(math.isnan, [*chi_square_tails(math.nan, 3), *normal_tails(math.nan)]))
    assert (poisson_tails(0, 0), poisson_tails(1, 0)) == ((1, 1), (1, 0))


def test_a_count_is_judged_by_its_smaller_tail():
    tails = [Tails(1, 1e-30), Tails(0.25, 0.875), Tails(0.6, 0.7), Tails(0.7, 0.6)]
    assert [discrete_p_value(each) for each in tails] == [1e-30, 0.75, 0.5, 0.6]

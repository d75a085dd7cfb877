"""The cheap methods for large N, against whole powers and whole factorisations at small sizes."""

from itertools import product
from math import prod

import pytest
from flint import fmpz, fmpz_poly

from mixcrush.theory import sieve
from mixcrush.theory.factoring import divisors
from mixcrush.theory.large_prime import find_large_prime
from mixcrush.theory.matrix import Matrix, P
from mixcrush.theory.order import full_period, prime_exponents
from mixcrush.theory.period import factor_degrees, find_period
from mixcrush.theory.rows import ROWS
from mixcrush.theory.sieve import primes_below
from mixcrush.theory.subfields import affordable_subfields, subfield_exponents
from tests.theory.test_period import Stopped, stop_after


def primes_of(number):
    return sorted(int(prime) for prime, _ in fmpz(number).factor())


def irreducible_members(N, p):
    members = (Matrix.of(N, *values) for values in product(range(p), repeat=3))
    found = [each for each in members if factor_degrees(each, p) == [N]][:6]
    assert found
    return found


@pytest.mark.parametrize(("p", "N"), [(7, 12), (7, 9), (11, 10), (13, 18), (5, 14)])
def test_a_subfield_gives_what_the_whole_power_gives(p, N):
    primes, decided = primes_of(full_period(N, p)), 0
    for matrix in irreducible_members(N, p):
        whole = prime_exponents(matrix, p, primes)
        for d in divisors(N):
            part = subfield_exponents(matrix, p, d, primes)
            assert part.items() <= whole.items()
            assert set(part) >= {r for r in primes_of(full_period(d, p)) if N // d % r}
            decided += len(part) * (d < N)
    assert decided


def test_a_norm_resumes(monkeypatch):
    matrix = next(row.matrix for row in ROWS if row.name == "mixmax120")
    with monkeypatch.context() as patch, pytest.raises(Stopped):
        stop_after(patch, "compose", 4)
        subfield_exponents(matrix, P, 2, [2])
    made = stop_after(monkeypatch, "compose", 99)
    assert subfield_exponents(matrix, P, 2, [2]) == {2: (63, 57)}
    assert len(made) == 13 - 4


def test_the_cofactor_that_mixmaxs_authors_give_for_n_1260():
    period = find_period(Matrix.of(1260, 15), seconds=4)
    assert period.known_cofactor == 2
    assert period.log10_lower_bound > 18


def test_full_covers_the_small_subfields():
    assert affordable_subfields(3150, P, 0, full=False) == []
    assert affordable_subfields(3150, P, 0, full=True) == [18, 30, 35, 42, 45, 50]
    assert affordable_subfields(7307, P, 10**6, full=True) == []


@pytest.mark.parametrize("p", [2, 7, 1009])
def test_the_sieve_finds_every_prime_below_its_bound(p, monkeypatch):
    monkeypatch.setattr(sieve, "SEGMENT", 1 << 17)
    for d in (2, 3, 8, 9, 13, 18, 20, 21):
        primes = primes_of(fmpz_poly.cyclotomic(d)(p))
        for bound in (100, 10**6, 10**4):
            assert primes_below(d, p, bound) == [r for r in primes if r < bound]


def test_the_sieves_arithmetic_is_exact_up_to_its_limit():
    moduli = sieve.MAX_BOUND - sieve.np.arange(1, 20_000, 2)
    expected = [pow(P, 44851, modulus) for modulus in moduli.tolist()]
    assert (sieve._powers(P, 44851, moduli) % moduli).tolist() == expected


@pytest.mark.parametrize(("p", "N"), [(7, 5), (11, 6), (5, 14), (13, 9)])
def test_a_large_prime_is_claimed_just_where_there_is_one(p, N):
    primes, claims = primes_of(full_period(N, p)), set()
    sieved = primes_of(prod(fmpz_poly.cyclotomic(d)(p) for d in divisors(N) if d * d > N))
    for matrix in irreducible_members(N, p):
        in_period = [r for r, (_, f) in prime_exponents(matrix, p, primes).items() if f]
        for bound, tested in product((20, 100, 10**4, 10**7), ([], primes[-1:])):
            found = find_large_prime(matrix, p, tested, bound)
            others = [r for r in sieved if r not in tested]
            exists = any(r >= bound and r in in_period for r in others)
            assert found == (bound if exists else 1, tuple(r for r in others if r < bound))
            claims.add(exists)
    assert claims == {True, False}


def test_every_row_has_a_proved_period_of_a_million_million_steps():
    assert all(find_period(row.matrix).log10_lower_bound >= 12 for row in ROWS)

"""A lower bound on the period that needs no factoring.

Raise x to the part of q that is accounted for: the Φ_d(p) with d ≤ √N, whole, and the primes of the
other Φ_d(p) below a bound, which a sieve finds. If that power is not 1, the period has a prime
factor beyond the bound.
"""

from collections.abc import Iterable
from math import prod
from typing import NamedTuple

from flint import fmpz_poly

from mixcrush.theory.factoring import divisors
from mixcrush.theory.matrix import Matrix
from mixcrush.theory.order import full_period, long_power, power_seconds, valuation
from mixcrush.theory.polynomial import characteristic_mod
from mixcrush.theory.residues import residues
from mixcrush.theory.sieve import MAX_BOUND, primes_below, sieve_seconds


class LargePrime(NamedTuple):
    #: The period has a prime factor of at least this, which is not a tested one; 1 if unproved.
    bound: int
    #: The primes of q that the sieve found, and that are not among the tested ones.
    untested: tuple[int, ...]


def _sieved_degrees(N: int) -> list[int]:
    return [d for d in divisors(N) if d * d > N]


def _whole_part(N: int, p: int) -> int:
    return prod(int(fmpz_poly.cyclotomic(d)(p)) for d in divisors(N) if d * d <= N)


def affordable_bound(N: int, p: int, seconds: float, full: bool) -> int:
    """A power of ten. The sieve may take `seconds`, and so may the power, unless `full`."""
    bound, degrees = 1, _sieved_degrees(N)
    if not full and power_seconds(N, _whole_part(N, p).bit_length()) > seconds:
        return bound
    while bound < MAX_BOUND and sum(sieve_seconds(d, 10 * bound) for d in degrees) <= seconds:
        bound *= 10
    return bound


def find_large_prime(
    matrix: Matrix, p: int, tested: Iterable[int], bound: int, *, progress: bool = False
) -> LargePrime:
    """For an irreducible characteristic polynomial."""
    N, tested = matrix.N, set(tested)
    sieved = {prime for d in _sieved_degrees(N) for prime in primes_below(d, p, bound)}
    q, exponent = full_period(N, p), _whole_part(N, p)
    for prime in tested | sieved:
        exponent *= prime ** (valuation(q, prime) - valuation(exponent, prime))
    ring = residues(characteristic_mod(matrix, p))
    is_beyond = not long_power(ring, ring.x, exponent, progress).is_one()
    return LargePrime(bound if is_beyond else 1, tuple(sorted(sieved - tested)))

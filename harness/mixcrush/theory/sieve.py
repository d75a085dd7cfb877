"""Every prime of Φ_d(p) below a bound. Such a prime divides d, or is 1 mod d."""

from math import isqrt

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from mixcrush.theory.memo import Memo

#: Below this, a double gives the quotient of a product to within 1.
MAX_BOUND = 10**15
MAX_SIEVING_PRIME, SEGMENT, BATCH = 2000, 1 << 22, 1 << 13
SECONDS_A_CANDIDATE = 1.4e-8

Integers = NDArray[np.int64]


def _spacing(d: int) -> int:
    return d if d % 2 == 0 else 2 * d


def sieve_seconds(d: int, bound: int) -> float:
    return bound / _spacing(d) * SECONDS_A_CANDIDATE


def _powers(base: int, exponent: int, moduli: Integers) -> Integers:
    """Residues between −modulus and modulus. The integer products wrap, and their gap is exact."""
    inverses = 1 / moduli

    def times(a: Integers, b: Integers) -> Integers:
        return a * b - np.rint(inverses * a * b).astype(np.int64) * moduli

    value = first = np.int64(base) % moduli
    for bit in f"{exponent:b}"[1:]:
        value = times(value, value)
        if bit == "1":
            value = times(value, first)
    return value


def _candidates(spacing: int, start: int, stop: int, sieving: list[int]) -> Integers:
    """The numbers k·spacing + 1, for k in this range, that none of the `sieving` primes divides."""
    kept = np.ones(stop - start, bool)
    for prime in sieving:
        if spacing % prime:
            kept[(-pow(spacing, -1, prime) - start) % prime :: prime] = False
    return (np.flatnonzero(kept) + start) * spacing + 1


def _is_cyclotomic_prime(prime: int, d: int, p: int) -> bool:
    """It divides Φ_d(p) just if the order of p is d with the prime's own powers taken out."""
    while d % prime == 0:
        d //= prime
    smaller = (d // int(factor) for factor, _ in fmpz(d).factor())
    return pow(p, d, prime) == 1 and all(pow(p, each, prime) != 1 for each in smaller)


def primes_below(d: int, p: int, bound: int) -> list[int]:
    """For p below 2^63 and a bound up to MAX_BOUND. Each segment is cached, so it resumes."""
    sieving = [r for r in range(2, MAX_SIEVING_PRIME) if all(r % k for k in range(2, isqrt(r) + 1))]
    spacing, memo = _spacing(d), Memo("sieve", p, d)
    state = memo.load("state") or {"next": 1, "found": []}
    end = bound // spacing + 1
    for start in range(state["next"], end, SEGMENT):
        state["next"] = min(start + SEGMENT, end)
        candidates = _candidates(spacing, start, state["next"], sieving)
        for moduli in np.array_split(candidates, len(candidates) // BATCH + 1):
            roots = moduli[_powers(p, d, moduli) % moduli == 1].tolist()
            state["found"] += [each for each in roots if fmpz(each).is_prime()]
        memo.save("state", state)
    possible = {*sieving, *state["found"], *(int(prime) for prime, _ in fmpz(d).factor())}
    return sorted(r for r in possible if r < bound and _is_cyclotomic_prime(r, d, p))

"""The primes of q = (p^N − 1)/(p − 1), as far as a time budget goes.

q is the product of the cyclotomic values Φ_d(p) over the divisors d > 1 of N. Each is factored by
itself, and cached, since other N share it. Steps are chosen by their estimated cost, not by the
clock, so a busy machine finds the same primes.
"""

from flint import fmpz, fmpz_poly

from mixcrush.theory.memo import Memo

# Each round of trial division and elliptic curves looks for factors of this many more bits.
FIRST_BITS, BITS_A_ROUND = 16, 4


def _limbs(number: fmpz) -> float:
    return max(number.bit_length() / 64, 2)


def _round_seconds(number: fmpz, bits: int) -> float:
    curves = 1.5e-3 * 1.26 ** (bits - 32) if bits > FIRST_BITS else 0
    return float(curves * _limbs(number) ** 1.6 + 7e-7 * _limbs(number) ** 2.6)


def _proof_seconds(number: fmpz) -> float:
    return float(2 * (_limbs(number) / 16) ** 3.3)


def cyclotomic_primes(d: int, p: int, seconds: float) -> list[int]:
    """Proved primes of Φ_d(p), by steps of which none should take longer than `seconds`."""
    memo = Memo("factors", p, d)
    known = memo.load("state")
    if not known:
        known = {"primes": [], "rest": {hex(int(fmpz_poly.cyclotomic(d)(p))): FIRST_BITS}}
    primes, rest = known["primes"], known["rest"]  # each number left, and its next round
    waiting = list(rest)
    while waiting:
        name = waiting.pop()
        number, bits = fmpz(int(name, 16)), rest.get(name)
        if bits is None or _round_seconds(number, bits) > seconds:
            continue
        if not number.is_probable_prime():
            parts = [hex(int(part)) for part, _ in number.factor_smooth(bits, 0)]
            del rest[name]
            rest |= {part: bits + BITS_A_ROUND if part == name else FIRST_BITS for part in parts}
            waiting += parts
        elif _proof_seconds(number) <= seconds and number.is_prime():
            del rest[name]
            primes.append(name)
        else:
            continue
        memo.save("state", known)
    return [int(prime, 16) for prime in primes]


def divisors(N: int) -> list[int]:
    """Those above 1, in order."""
    return [d for d in range(2, N + 1) if N % d == 0]


def known_primes(degrees: list[int], p: int, seconds: float) -> list[int]:
    """Distinct proved primes of (p^N − 1)/(p − 1) for any N among the `degrees`, in order."""
    parts = {d for N in degrees for d in divisors(N)}
    return sorted({r for d in parts for r in cyclotomic_primes(d, p, seconds / (2 * len(parts)))})

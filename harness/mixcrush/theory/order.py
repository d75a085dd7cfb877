"""The order of x mod an irreducible characteristic polynomial, one prime of q at a time."""

from math import prod

from flint import fmpz, nmod_poly

from mixcrush.progress import Progress
from mixcrush.theory.matrix import Matrix
from mixcrush.theory.memo import Memo
from mixcrush.theory.polynomial import characteristic_mod
from mixcrush.theory.residues import Residues, product_seconds, residues

PRODUCTS_A_BIT = 1.5
SECONDS_BETWEEN_SAVES = 2
MIN_N_CACHED = 40


def full_period(N: int, p: int) -> int:
    """q = (p^N − 1)/(p − 1)."""
    return int((fmpz(p) ** N - 1) // (p - 1))


def power_seconds(N: int, bits: int) -> float:
    """Roughly what a power takes whose exponent has this many bits."""
    return bits * PRODUCTS_A_BIT * product_seconds(N)


def valuation(number: int, prime: int) -> int:
    count = 0
    while number % prime ** (count + 1) == 0:
        count += 1
    return count


def long_power(ring: Residues, base: nmod_poly, exponent: int, progress: bool) -> nmod_poly:
    """Saved every few seconds."""
    N, p, bits = ring.modulus.degree(), ring.modulus.modulus(), f"{exponent:b}"
    stride = 1 + int(SECONDS_BETWEEN_SAVES / power_seconds(N, 1))
    if len(bits) <= stride:
        return ring.power(base, exponent)
    memo = Memo("power", p, ring.modulus.coeffs(), base.coeffs(), bits)
    done, terms = memo.load("state") or (0, [1])
    value = nmod_poly(terms, p)
    with Progress(f"period, N = {N}", len(bits), done, show=progress) as bar:
        for start in range(done, len(bits), stride):
            part = bits[start : start + stride]
            value = ring.continue_power(value, base, part)
            memo.save("state", [start + len(part), [int(term) for term in value.coeffs()]])
            bar.advance(len(part))
    return value


def _orders(ring: Residues, value: nmod_poly, powers: dict[int, int]) -> dict[int, int]:
    """The exponent of each prime in the order of `value`, which divides the product of `powers`."""
    if len(powers) == 1:
        [(prime, most)] = powers.items()
        for exponent in range(most + 1):
            if value.is_one():
                return {prime: exponent}
            value = ring.power(value, prime)
        raise ArithmeticError("x^q is not 1, so the polynomial is not irreducible")
    found: dict[int, int] = {}
    halves = [dict(list(powers.items())[start::2]) for start in (0, 1)]
    for kept, removed in (halves, halves[::-1]):
        found |= _orders(ring, ring.power(value, prod(r**e for r, e in removed.items())), kept)
    return found


def order_exponents(
    ring: Residues, value: nmod_poly, multiple: int, powers: dict[int, int], progress: bool
) -> dict[int, int]:
    """The same, where the order divides `multiple`, and `powers` are some of its prime powers."""
    rest = multiple // prod(r**e for r, e in powers.items())
    return _orders(ring, long_power(ring, value, rest, progress), powers)


def prime_exponents(
    matrix: Matrix, p: int, primes: list[int], *, progress: bool = False
) -> dict[int, tuple[int, int]]:
    """For each of these primes of q: its exponent in q, and in the period."""
    memo = Memo("order", p, *matrix.reduced(p), primes) if matrix.N >= MIN_N_CACHED else None
    if memo and (known := memo.load("exponents")):
        return {prime: (e, f) for prime, (e, f) in zip(primes, known, strict=True)}
    q, ring = full_period(matrix.N, p), residues(characteristic_mod(matrix, p))
    in_q = {prime: valuation(q, prime) for prime in primes}
    in_period = order_exponents(ring, ring.x, q, in_q, progress)
    exponents = {prime: (in_q[prime], in_period[prime]) for prime in primes}
    if memo:
        memo.save("exponents", list(exponents.values()))
    return exponents

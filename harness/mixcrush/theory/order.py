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


def order_seconds(N: int, p: int) -> float:
    """Roughly what `prime_exponents` takes, however few the primes."""
    return N * p.bit_length() * PRODUCTS_A_BIT * product_seconds(N)


def _valuation(number: int, prime: int) -> int:
    count = 0
    while number % prime ** (count + 1) == 0:
        count += 1
    return count


def _long_power(ring: Residues, exponent: int, progress: bool) -> nmod_poly:
    """x^exponent, saved every few seconds."""
    N, p, bits = ring.modulus.degree(), ring.modulus.modulus(), f"{exponent:b}"
    stride = 1 + int(SECONDS_BETWEEN_SAVES / PRODUCTS_A_BIT / product_seconds(N))
    if len(bits) <= stride:
        return ring.power(ring.x, exponent)
    memo = Memo("power", p, ring.modulus.coeffs(), bits)
    done, terms = memo.load("state") or (0, [1])
    value = nmod_poly(terms, p)
    with Progress(f"period, N = {N}", len(bits), done, show=progress) as bar:
        for start in range(done, len(bits), stride):
            part = bits[start : start + stride]
            value = ring.continue_power(value, ring.x, part)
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


def prime_exponents(
    matrix: Matrix, p: int, primes: list[int], *, progress: bool = False
) -> dict[int, tuple[int, int]]:
    """For each of these primes of q: its exponent in q, and in the period."""
    memo = Memo("order", p, *matrix.reduced(p), primes) if matrix.N >= MIN_N_CACHED else None
    if memo and (known := memo.load("exponents")):
        return {prime: (e, f) for prime, (e, f) in zip(primes, known, strict=True)}
    q, ring = full_period(matrix.N, p), residues(characteristic_mod(matrix, p))
    in_q = {prime: _valuation(q, prime) for prime in primes}
    value = _long_power(ring, q // prod(r**e for r, e in in_q.items()), progress)
    in_period = _orders(ring, value, in_q)
    exponents = {prime: (in_q[prime], in_period[prime]) for prime in primes}
    if memo:
        memo.save("exponents", list(exponents.values()))
    return exponents

"""Tests the primes of q that belong to a subfield, without a power as long as q.

For d dividing N, let q_d = (p^d − 1)/(p − 1). The norm of x down to GF(p^d) is x^(q/q_d), and takes
O(log N) compositions. Its order divides q_d, so the powers that remain have 61·d bits, not 61·N.
"""

from collections.abc import Callable
from math import isqrt

from flint import nmod_poly

from mixcrush.progress import Progress
from mixcrush.theory.factoring import divisors
from mixcrush.theory.matrix import Matrix
from mixcrush.theory.memo import Memo
from mixcrush.theory.order import full_period, order_exponents, power_seconds, valuation
from mixcrush.theory.polynomial import characteristic_mod
from mixcrush.theory.residues import Residues, composition_seconds, residues


def _compositions(N: int, d: int) -> int:
    """About how many the norm takes."""
    return sum(k.bit_length() + k.bit_count() - 2 for k in (d, N // d)) + (N // d).bit_length()


def affordable_subfields(N: int, p: int, seconds: float, full: bool) -> list[int]:
    """The degrees to test, none dividing another. With `full`, they cover every d up to √N."""
    chosen: list[int] = []
    for limit in divisors(N)[:-1]:
        degrees = [d for d in chosen if limit % d] + [limit]
        needed = sum(
            _compositions(N, d) * composition_seconds(N) + power_seconds(N, d * p.bit_length())
            for d in degrees
        )
        if needed > seconds and not (full and limit <= isqrt(N)):
            break
        chosen = degrees
    return chosen


def _norm(ring: Residues, d: int, memo: Memo, bar: Progress) -> nmod_poly:
    """Each composition is saved, so a stopped computation goes on."""
    p, values = ring.modulus.modulus(), dict[str, nmod_poly]()

    def kept(name: str, compute: Callable[[], nmod_poly]) -> nmod_poly:
        if name not in values:
            if (terms := memo.load(name)) is None:
                terms = [int(term) for term in compute().coeffs()]
                memo.save(name, terms)
            values[name] = nmod_poly(terms, p)
            bar.advance()
        return values[name]

    def frobenius(k: int) -> nmod_poly:
        """x^(p^k). Composing with it raises any residue to the power p^k."""
        if k == 1:
            return kept("frobenius-1", lambda: ring.power(ring.x, p))
        unit = d if k > d else 1
        part = unit if k // unit % 2 else k // 2
        return kept(f"frobenius-{k}", lambda: ring.compose(frobenius(k - part), frobenius(part)))

    def product(count: int) -> nmod_poly:
        """Of x^(p^(d·i)) over i below `count`."""
        if count == 1:
            return ring.x
        if count % 2:
            return product(count - 1) * frobenius(d * (count - 1)) % ring.modulus
        half = product(count // 2)
        moved = kept(f"product-{count}", lambda: ring.compose(half, frobenius(d * count // 2)))
        return half * moved % ring.modulus

    return product(ring.modulus.degree() // d)


def subfield_exponents(
    matrix: Matrix, p: int, d: int, primes: list[int], *, progress: bool = False
) -> dict[int, tuple[int, int]]:
    """For those of these primes of q that GF(p^d) decides: the exponent in q, and in the period."""
    N, q_d = matrix.N, full_period(d, p)
    in_q_d = {prime: valuation(q_d, prime) for prime in primes if q_d % prime == 0}
    if not in_q_d:
        return {}
    memo = Memo("norm", p, *matrix.reduced(p), d)
    ring = residues(characteristic_mod(matrix, p))
    with Progress(f"period, N = {N}, GF(p^{d})", _compositions(N, d), show=progress) as bar:
        norm = _norm(ring, d, memo, bar)
    q, exponents = full_period(N, p), {}
    for prime, in_norm in order_exponents(ring, norm, q_d, in_q_d, progress).items():
        in_q = valuation(q, prime)
        # Taking the norm removes this power of the prime from the order, and so can hide it.
        removed = in_q - in_q_d[prime]
        if in_norm or not removed:
            exponents[prime] = in_q, in_norm + removed
    return exponents
